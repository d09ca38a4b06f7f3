"""Finding the table in a file's rows: titles above, the header, a unit row, notes below."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.reading.numbers import holds_number, is_empty

MAX_COLUMNS = 500
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–—%°]|(?i:[mcµμk]?m|in|inch|[kmg]?(n|pa)|[kp]si|bar|lbf?|kips?|s|sec|min|deg|rad"
    r"|[kM]?N[*·. -]?m+|none|ratio|°[cf]|(mm|in|m|n|kj|mpa)[/√*·].{1,8})"
)
_PLAIN = str.maketrans("（）［］％", "()[]%", "\ufeff\u200b")
_SUMMARY = re.compile(
    r"(?i)(grand |sub-?)?(totals?|sum|summe|mean|average|avg|median|min(imum)?|max(imum)?|st\.? "
    r"?d(ev)?"
    r"|notes?|source)\.?( [a-z(][a-z ()]*)?(:.*)?"
)
_LABEL = re.compile(r"[\w#./-]{0,12}\d[\w./-]{0,8}")
_NUMBERED = re.compile(r"#\w{0,3}\d[\w.-]*")  # a label such as #12, which is no comment


def trimmed(cells: Sequence[str]) -> list[str]:
    """Without the empty cells at the end."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return list(cells[:width])


def is_comment(cells: Sequence[str]) -> bool:
    first = cells[0].lstrip()
    return first.startswith(("#", "//")) and not re.match(r"#(N/A|[A-Z/0]+[!?])", first)


def is_summary(cells: Sequence[str]) -> bool:
    """Whether a row calls itself a total or the like; a label such as MAX-1 does not."""
    return bool(_SUMMARY.fullmatch(next(cell.strip() for cell in cells if cell.strip())[:200]))


def _is_rule(cells: Sequence[str]) -> bool:
    return bool(re.fullmatch(r"[-=_:+ ]*[-=_]{3}[-=_:+ ]*", " ".join(cells)[:500]))


def _heading(cell: str) -> str:
    cell = re.sub(r"^'(?=\s*[-=+@])", "", cell)  # the mark that keeps a spreadsheet from running it
    return " ".join(unicodedata.normalize("NFC", cell).translate(_PLAIN).split())


@dataclass(frozen=True)
class Layout:
    """Where the data start, and what the rows above say about the columns."""

    headings: list[str]
    units: list[str]
    numeric: list[int]  # the columns that hold numbers
    start: int  # index of the first data row
    skipped: int  # rows of titles and metadata

    def is_comment(self, cells: Sequence[str]) -> bool:
        return is_comment(cells) and not (
            _NUMBERED.fullmatch(cells[0].strip()) and 0 not in self.numeric
        )

    def is_note(self, cells: Sequence[str], after_gap: bool) -> bool:
        """Whether a row below the data is a note or a total and not a damaged data row."""
        filled = [cell for cell in cells if cell.strip()]
        numbers = sum(holds_number(cells[i]) for i in self.numeric if i < len(cells))
        if not self.numeric or holds_number(filled[0]):
            return False
        if is_summary(cells):
            return True
        if not after_gap and 0 not in self.numeric and _LABEL.fullmatch(cells[0].strip()):
            return False  # a row whose numbers are all missing
        return not numbers and (after_gap or len(filled) != len(self.headings))


def _numeric_columns(rows: Sequence[list[str]]) -> tuple[int, list[int]]:
    """The usual width of a data row, and the columns in which such rows hold numbers."""
    with_numbers = [row for row in rows if not is_comment(row) and any(map(holds_number, row))]
    if not with_numbers:
        return 0, []
    # Weighted by their numbers, so that long metadata cannot outvote a short table.
    widths: Counter[int] = Counter()
    for row in with_numbers:
        widths[len(row)] += sum(map(holds_number, row)) ** 2
    width = widths.most_common(1)[0][0]
    usual = [row for row in with_numbers if len(row) == width]
    numeric = []
    for column in range(width):
        filled = [row[column] for row in usual if not is_empty(row[column])]
        if filled and sum(map(holds_number, filled)) >= len(filled) / 2:
            numeric.append(column)
    return width, numeric


def find_layout(rows: Sequence[list[str]], name: str, header: int | None, across: bool) -> Layout:
    """From the first non-empty rows of a file; `header` is the header's index if it is known."""
    if not any(row[0].strip() and holds_number(row[0]) for row in rows):
        rows = [
            [row[0].replace("#", "No"), *row[1:]] if _NUMBERED.fullmatch(row[0].strip()) else row
            for row in rows
        ]
    width, numeric = _numeric_columns(rows if header is None else rows[header + 1 :])
    if width > MAX_COLUMNS:
        raise InputError(f"{name} has more than the limit of {MAX_COLUMNS} columns.")

    def numbers_in(row: list[str]) -> int:
        return sum(holds_number(row[i]) for i in numeric if i < len(row))

    def texts_in(row: list[str]) -> int:
        return sum(not (is_empty(row[i]) or holds_number(row[i])) for i in numeric if i < len(row))

    def is_wordy(row: list[str]) -> bool:
        return len(row) >= min(2, width) and not numbers_in(row) and not _is_rule(row)

    if header is not None:
        start = header + 1
    elif not numeric:
        header = next((i for i, row in enumerate(rows) if not is_comment(row)), 0)
        start = header + 1
    else:
        clean = (
            i
            for i, row in enumerate(rows)
            if numbers_in(row) > len(numeric) / 2 and not texts_in(row)
        )
        start = next((i for i in clean if not is_comment(rows[i])), min(1, len(rows) - 1))
        # Rows with a damaged or empty cell may stand between the header and the first clean row.
        above = start - 1
        while above >= 0 and (
            numbers_in(rows[above]) or len(rows[above]) < min(2, width) or _is_rule(rows[above])
        ):
            above -= 1
        damaged = [
            i for i in range(above + 1, start) if numbers_in(rows[i]) and not is_comment(rows[i])
        ]
        if above >= 0 and (len(rows[above]) >= width or not damaged):
            header, start = above, min(damaged, default=start)
        else:  # numbers in the header itself, as when a parameter runs across the columns
            header = start - 1
        if across and not rows[start][0].strip() and header < 0:
            header, start = start, start + 1
        if header < 0 or (
            start == header + 1 and not texts_in(rows[header]) and numbers_in(rows[header])
        ):
            if across:
                return find_layout(rows, name, max(header, 0), across)
            raise InputError(
                f"{name} has no header: its first row holds numbers. Add a row of column names, "
                "or give them with --columns."
            )

    def is_units(row: list[str]) -> bool:
        filled = [cell.strip() for cell in row if cell.strip()]
        return sum(bool(_UNIT.fullmatch(cell)) for cell in filled) > len(filled) / 2

    units: list[str] = []
    if start < len(rows) and not numbers_in(rows[start]) and is_units(rows[start]):
        units, start = rows[start], start + 1
    elif (
        header and is_units(rows[header]) and len(rows[header - 1]) >= max(width, len(rows[header]))
    ):
        units, header = rows[header], header - 1
    headings = list(rows[header])
    if is_comment(headings):
        headings[0] = headings[0].lstrip("#/ ") or ("#" if len(headings) <= width else "")
        headings = headings[not headings[0] :]
    if across and start < len(rows) and not rows[start][0].strip() and headings[0].strip():
        header, headings, start = header + 1, list(rows[start]), start + 1
    if across and header and not headings[0].strip():  # labels on one row, the parameter below
        header -= 1
        headings = [
            h if h.strip() else a
            for h, a in zip(headings, rows[header] + [""] * len(headings), strict=False)
        ]
    headings = [_heading(cell) for cell in headings]
    twice = [h for h, count in Counter(headings).items() if h and count > 1]
    if twice:
        raise InputError(f"{name} has two columns named '{shorten(twice[0])}'; rename one.")
    units = [_heading(cell).strip("()[] ") for cell in units] + [""] * len(headings)
    return Layout(headings, units[: len(headings)], numeric, start, header)
