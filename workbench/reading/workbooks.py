"""The rows of a workbook's sheet as text: xlsx, xls, xlsb and ods."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.reading.numbers import holds_number
from workbench.reading.text import SAMPLE_LINES, Rows

MAX_WORKBOOK_BYTES = 100_000_000  # once unzipped
UNCALCULATED = "a formula with no saved value; recalculate and save"
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
Cells = list[list[str]]
Span = tuple[tuple[int, int], tuple[int, int]]  # the first and last (row, column), from 0


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None else str(value)


def _put(cells: Cells, row: int, column: int, text: str) -> None:
    cells += [[] for _ in range(row + 1 - len(cells))]
    cells[row] += [""] * (column + 1 - len(cells[row]))
    cells[row][column] = text


def _per_cent(value: float) -> str:
    """As the sheet shows it: 0.4 under the heading "Depth (%)" would be read as 0.4 %."""
    return f"{100 * value:.12g}%"


def _mend_xlsx(content: bytes, title: str, cells: Cells) -> None:
    """What the values alone hide: errors, formulas that were never calculated, and per cent."""
    import openpyxl

    saved, typed = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=flag)[title]
        for flag in (True, False)
    )
    for page in (saved, typed):
        page.reset_dimensions()  # some programs write a wrong size
    for row, pair in enumerate(zip(saved.iter_rows(), typed.iter_rows(), strict=True)):
        for column, (cell, source) in enumerate(zip(*pair, strict=True)):
            if cell.data_type == "e":
                _put(cells, row, column, f"the error {cell.value}")
            elif source.data_type == "f" and cell.value is None and cell.data_type == "n":
                _put(cells, row, column, UNCALCULATED)
            elif isinstance(cell.value, int | float) and re.search(
                r"(?<!\\)%$", cell.number_format or ""
            ):
                _put(cells, row, column, _per_cent(cell.value))


def _mend_ods(archive: zipfile.ZipFile, title: str, cells: Cells) -> Iterator[Span]:
    """The same for an ods file; yields its merged cells, which calamine does not report."""
    tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{_TABLE}table")
    row = 0
    for line in next(t for t in tables if t.get(f"{_TABLE}name") == title).iter(
        f"{_TABLE}table-row"
    ):
        column, height = 0, int(line.get(f"{_TABLE}number-rows-repeated", 1))
        for cell in line:
            down, across, width = (
                int(cell.get(f"{_TABLE}number-{word}", 1))
                for word in ("rows-spanned", "columns-spanned", "columns-repeated")
            )
            kind, shown = cell.get(f"{_OFFICE}value-type"), "".join(cell.itertext())
            text = _per_cent(float(cell.get(f"{_OFFICE}value", 0))) if kind == "percentage" else ""
            if cell.get(f"{_TABLE}formula") and (not kind or shown.startswith(("#", "Err:"))):
                text = f"the error {shown}" if shown else UNCALCULATED
            for i in range(min(height, len(cells)) * width if text else 0):
                _put(cells, row + i // width, column + i % width, text)
            if down > 1 or across > 1:
                yield (row, column), (row + down - 1, column + across - 1)
            column += width
        row += height


def _fill_merged(cells: Cells, spans: list[Span]) -> None:
    """A merged cell holds for its whole span; but a title across the columns is no heading."""
    height, width = len(cells), max(map(len, cells), default=0)
    for (top, left), (bottom, right) in spans:
        text = cells[top][left] if top < height and left < len(cells[top]) else ""
        columns = range(left, min(right + 1, width) if holds_number(text) else left + 1)
        for row in range(top, min(bottom + 1, height) if text else top):
            # A title or a note that is merged downwards stays one line.
            if row == top or any(cells[row]):
                for column in columns:
                    _put(cells, row, column, text)


def _chosen_sheet(book: Any, sheet: str | None, name: str, notes: list[str]) -> str:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    if sheet is not None:
        if sheet not in book.sheet_names:
            raise unknown(f"sheet of {name}", sheet, book.sheet_names)
        return sheet
    pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    numbers = {
        page.name: sum(
            holds_number(_text(cell))
            for row in book.get_sheet_by_name(page.name).to_python(nrows=SAMPLE_LINES)
            for cell in row
        )
        for page in pages
        if page.visible == SheetVisibleEnum.Visible
    }
    hidden = ", ".join(f"'{page.name}'" for page in pages if page.name not in numbers)
    if hidden and not any(numbers.values()):
        raise InputError(
            f"No visible sheet of {name} holds numbers; --sheet picks the hidden {hidden}."
        )
    title: str = max(numbers, key=numbers.__getitem__)
    if sum(map(bool, numbers.values())) > 1:
        notes.append(
            f"{name} has several sheets of numbers; '{title}' was read. --sheet picks another."
        )
    return title


def workbook_rows(content: bytes, sheet: str | None, name: str, notes: list[str]) -> Rows:
    """The rows of the named sheet, or of the visible one with the most numbers."""
    from python_calamine import CalamineWorkbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(_ZIP) else None
        if archive and sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"{name} unpacks to more than the limit of {MAX_WORKBOOK_BYTES // 10**6} MB; "
                "save it as CSV."
            )
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        title = _chosen_sheet(book, sheet, name, notes)
        page, parts = book.get_sheet_by_name(title), archive.namelist() if archive else []
        cells = [[_text(cell) for cell in row] for row in page.to_python(skip_empty_area=False)]
        spans = list(page.merged_cell_ranges or ())
        if archive and "content.xml" in parts:
            spans += _mend_ods(archive, title, cells)
        elif "xl/workbook.xml" in parts:
            with warnings.catch_warnings(action="ignore"):
                _mend_xlsx(content, title, cells)
    except InputError:
        raise
    except Exception as error:  # the parsers raise many kinds
        raise InputError(
            f"{name} is not a readable xlsx, xls or ods workbook; it may be damaged, or have a "
            "password."
        ) from error
    _fill_merged(cells, spans)
    return enumerate(cells, 1)
