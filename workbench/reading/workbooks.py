"""The rows of a workbook's sheet as text: xlsx, xls, xlsb and ods."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.trade import TRADE
from workbench.reading import formats
from workbench.reading.numbers import holds_number
from workbench.reading.table import Guess, LeftUnread, size_headed
from workbench.reading.text import SAMPLE_LINES, Rows

MAX_WORKBOOK_BYTES = 100_000_000  # once unzipped
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SHORT_SHEET = 60  # rows; a longer one is a table of its own, and no cover
Cells = list[list[str]]


class Around(NamedTuple):
    """What else a workbook holds."""

    asides: Sequence[tuple[str, str]] = ()  # each text with its place
    lists: Sequence[str] = ()  # this sheet, and the others that list flaws
    comments: Mapping[int, str] = {}  # by line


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


def _first_rows(book: Any, visible: bool = True) -> dict[str, Cells]:
    """Of each sheet that is visible, or of each that is not."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    return {
        page.name: [
            cells
            for row in book.get_sheet_by_name(page.name).to_python(nrows=SAMPLE_LINES)
            if any(cells := [*map(_text, row)])
        ]
        for page in book.sheets_metadata
        if page.typ == SheetTypeEnum.WorkSheet
        if visible == (page.visible == SheetVisibleEnum.Visible)
    }


def _chosen_sheet(book: Any, pages: dict[str, Cells], name: str, notes: list[str]) -> str:
    numbers = {title: sum(map(holds_number, chain(*rows))) for title, rows in pages.items()}
    hidden = ", ".join(f"'{title}'" for title in book.sheet_names if title not in numbers)
    if hidden and not any(numbers.values()):
        raise InputError(
            f"No visible sheet of {name} holds numbers; --sheet picks the hidden {hidden}."
        )
    title = max(numbers, key=numbers.__getitem__)
    if others := ", ".join(f"'{each}'" for each in numbers if numbers[each] and each != title):
        text = f"{name} has several sheets of numbers; '{title}' was read, and not {others}."
        notes.append(LeftUnread(f"{text} --sheet picks another."))
    return title


def _sizes_listed(rows: Cells) -> set[str]:
    """The headings of a flaw's sizes that stand over numbers."""
    return {
        cell
        for place, row in enumerate(rows[:_SHORT_SHEET])
        for column, cell in enumerate(row)
        if size_headed(cell) or "depth" in cell.lower()
        for below in rows[place + 1 : place + 4]
        if column < len(below) and holds_number(below[column])
    }


def _lists_flaws(rows: Cells, like: Cells) -> bool:
    """A length alone may be that of a joint of pipe."""
    sizes = _sizes_listed(rows)
    headed = {size_headed(heading) for heading in sizes}
    worded = "" in headed and any("length" in cell.lower() for cell in chain(*rows[:_SHORT_SHEET]))
    return "a" in headed or worded or not sizes.isdisjoint(_sizes_listed(like))


def _around(title: str, pages: dict[str, Cells], comments: dict[int, str]) -> Around:
    others = {each: rows for each, rows in pages.items() if each != title}
    lists = [each for each, rows in others.items() if _lists_flaws(rows, pages.get(title, []))]
    asides = [("the name of the sheet", title)]
    for each, rows in others.items():
        foreign = each in lists or re.search(TRADE["columns"]["not_of_this_pipe"], each)
        if len(rows) <= _SHORT_SHEET and not foreign:
            place = f"the sheet '{shorten(each, 40)}'"
            asides += [(place, " | ".join(filter(None, row))) for row in rows]
    return Around(asides, [title, *lists], {row + 1: text for row, text in comments.items()})


def workbook_rows(
    content: bytes, sheet: str | None, name: str, notes: list[str]
) -> tuple[Rows, Around]:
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
        if sheet is not None and sheet not in book.sheet_names:
            raise unknown(f"sheet of {name}", sheet, book.sheet_names)
        pages = _first_rows(book)
        title = _chosen_sheet(book, pages, name, notes) if sheet is None else sheet
        for each, rows in _first_rows(book, visible=False).items():
            if sheet is None and _lists_flaws(rows, pages[title]):
                notes.append(Guess(f"The hidden sheet '{shorten(each)}' of {name} was not read."))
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
    return enumerate(cells, 1), _around(title, pages, marks.comments)
