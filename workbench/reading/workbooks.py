"""The rows of a workbook's sheet as text: xlsx, xls, xlsb and ods."""

import io
import re
import zipfile
from typing import Any

from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.reading import formats
from workbench.reading.numbers import holds_number
from workbench.reading.table import Guess
from workbench.reading.text import SAMPLE_LINES, Rows

MAX_WORKBOOK_BYTES = 100_000_000  # once unzipped
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Cells = list[list[str]]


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


def _without_dimensions(archive: zipfile.ZipFile) -> bytes:
    """Some programs state a sheet's size from row 0, which no reader takes."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as mended:
        for part in archive.namelist():
            mended.writestr(part, re.sub(rb"<dimension [^>]*/>", b"", archive.read(part)))
    return copy.getvalue()


def _is_sized_from_zero(archive: zipfile.ZipFile) -> bool:
    sheets = [part for part in archive.namelist() if part.startswith("xl/worksheets/")]
    starts = (archive.open(part).read(4000) for part in sheets if part.endswith(".xml"))
    return any(re.search(rb'<dimension ref="[A-Z]*0', start) for start in starts)


def _fill_merged(cells: Cells, spans: list[formats.Span]) -> None:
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
        text = f"{name} has several sheets of numbers; '{title}' was read. --sheet picks another."
        notes.append(Guess(text))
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
        if archive and _is_sized_from_zero(archive):
            content = _without_dimensions(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        title = _chosen_sheet(book, sheet, name, notes)
        page, parts = book.get_sheet_by_name(title), archive.namelist() if archive else []
        cells = [[_text(cell) for cell in row] for row in page.to_python(skip_empty_area=False)]
        if "content.xml" in parts:
            marks = formats.of_ods(content, title, len(cells), max(map(len, cells), default=0))
        elif "xl/workbook.xml" in parts:
            marks = formats.of_xlsx(content, title)
        elif not archive:
            marks = formats.of_xls(content, title)
        else:
            marks = formats.Marks()
            notes.append(Guess(f"The number formats of {name} were not read; save it as xlsx."))
    except InputError:
        raise
    except Exception as error:  # the parsers raise many kinds
        raise InputError(
            f"{name} is not a readable xlsx, xls or ods workbook; it may be damaged, or have a "
            "password."
        ) from error
    for (row, column), text in marks.texts.items():
        _put(cells, row, column, text)
    _fill_merged(cells, [*(page.merged_cell_ranges or ()), *marks.merged])
    if hidden := sorted(
        row + 1 for row in marks.hidden_rows if row < len(cells) and any(cells[row])
    ):
        notes.append(
            f"{len(hidden)} row(s) of {name} are hidden or filtered out, and were read like the "
            f"others; the first is line {hidden[0]}."
        )
    return enumerate(cells, 1)
