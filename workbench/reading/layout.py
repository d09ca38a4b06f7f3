"""Finding the table in a file's rows: titles above, the header, a unit row, notes below."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, input_headed
from workbench.core.units import is_unit
from workbench.reading.numbers import holds_number, is_empty
from workbench.reading.table import split_unit
from workbench.reading.times import is_timestamp

MAX_COLUMNS = 500
# Besides the trade's units: anything in brackets, and those of time, rates and pure numbers.
_UNIT = re.compile(r"[(\[].*[)\]]|(?i:s|sec|min|none|ratio|(mm|in|m|n|kj|mpa)[/√*·].{1,8})")
_QUALIFIERS = TRADE["columns"]["qualifiers"]
_GROUPS = TRADE["columns"]["groups"]
_DASHES = ("-", "–", "—")
_BOUND = re.compile(r"\s*[<>≤≥~≈]=?\s*[\d.]")  # as in ">80"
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


def _is_units(row: list[str]) -> bool:
    """Dashes stand for no unit, but beside a label alone they are a row's missing values."""
    filled = [cell.strip() for cell in row if cell.strip()]
    dashes = sum(cell in _DASHES for cell in filled)
    units = sum(is_unit(cell) or bool(_UNIT.fullmatch(cell)) for cell in filled)
    return dashes == len(filled) or (units > 0 and units + dashes > len(filled) / 2)


def _plain_headings(row: list[str]) -> int:
    parts = [split_unit(_heading(cell)) for cell in row]
    return sum(bool(is_unit(unit) or input_headed(words)) for words, unit in parts)


def _true_header(rows: Sequence[list[str]], header: int, numeric: list[int]) -> int:
    """First rows of data that hold no number, such as "F1, >80, -", look like a header."""

    def is_unmeasured(row: list[str]) -> bool:
        return all(is_empty(row[i]) or _BOUND.match(row[i]) for i in numeric if i < len(row))

    if _is_units(rows[header]) or _plain_headings(rows[header]):
        return header
    for above in range(header - 1, -1, -1):
        row = rows[above]
        wordy = all(
            i < len(row) and not (is_empty(row[i]) or holds_number(row[i])) for i in numeric
        )
        telling = _plain_headings(row) or all(map(is_unmeasured, rows[above + 1 : header + 1]))
        if wordy and telling and not (is_unmeasured(row) or _is_units(row)):
            return above
    return header


def _groups(over: list[str], width: int) -> list[str]:
    """A merged cell holds up to the next. A full row of different words may as well be data."""
    if not 0 < len(over) <= width or any(holds_number(c) or c.strip()[-1:] == ":" for c in over):
        return []
    cells = [*map(_heading, over), *[""] * (width - len(over))]
    if any(re.search(_GROUPS["of_a_title"], cell[:200]) for cell in cells):
        return []
    for place in range(1, width):
        cells[place] = cells[place] or cells[place - 1]
    if all(over) and len(set(over)) == len(over):
        plain = [len(c.split()) < 3 and re.search(_GROUPS["of_another_thing"], c) for c in cells]
        return [cell if is_plain else "" for cell, is_plain in zip(cells, plain, strict=True)]
    return cells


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
    below_header: int  # index of the first row under the headings and their units
    groups: Sequence[str] = ()  # the words over each heading, as "Coating" over "Thickness"
    stamped: Sequence[int] = ()  # the columns that hold timestamps

    def numbers_in(self, cells: Sequence[str]) -> int:
        return sum(holds_number(cells[i]) for i in self.numeric if i < len(cells))

    def may_be_flaw(self, cells: Sequence[str], after_gap: bool) -> bool:
        """In a list, whatever it calls itself: a row with a number, a label or several cells."""
        filled = [cell.strip() for cell in cells if cell.strip()]
        if len(cells) > len(self.headings) or _is_rule(cells):
            return False
        if self.numbers_in(cells) or _LABEL.fullmatch(filled[0]):
            return True
        named = len(filled[0].split()) <= 3 and re.search(r"\d", filled[0])  # as "Crack 4"
        is_note = after_gap or is_comment(cells) or is_summary(cells)
        return bool(len(filled) > 1 or named) and not is_note

    def is_comment(self, cells: Sequence[str]) -> bool:
        return is_comment(cells) and not (
            _NUMBERED.fullmatch(cells[0].strip()) and 0 not in self.numeric
        )

    def is_note(self, cells: Sequence[str], after_gap: bool) -> bool:
        """Whether a row below the data is a note or a total and not a damaged data row."""
        filled = [cell for cell in cells if cell.strip()]
        numbers = self.numbers_in(cells)
        if not self.numeric or holds_number(filled[0]):
            return False
        if is_summary(cells):
            return True
        if any(is_timestamp(cells[k]) for k in self.stamped if k < len(cells)):
            return False  # a time with no reading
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
    first = next((i for i, row in enumerate(rows[:-1]) if all(map(holds_number, row))), None)
    if across and first is not None and len(rows[first]) == len(rows[first + 1]) - 1:
        # In white space, the levels stand above all the columns but that of the labels.
        rows, header = [*rows[:first], ["", *rows[first]], *rows[first + 1 :]], first
        return replace(find_layout(rows, name, header, across=False), skipped=first)
    width, numeric = _numeric_columns(rows if header is None else rows[header + 1 :])
    if width > MAX_COLUMNS:
        raise InputError(f"{name} has more than the limit of {MAX_COLUMNS} columns.")

    def numbers_in(row: list[str]) -> int:
        return sum(holds_number(row[i]) for i in numeric if i < len(row))

    def texts_in(row: list[str]) -> int:
        return sum(not (is_empty(row[i]) or holds_number(row[i])) for i in numeric if i < len(row))

    def is_wordy(row: list[str]) -> bool:
        return len(row) >= min(2, width) and not numbers_in(row) and not _is_rule(row)

    stamped: list[int] = []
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
        above, stamped = start - 1, [k for k, cell in enumerate(rows[start]) if is_timestamp(cell)]

        def is_data(row: list[str]) -> bool:
            return bool(numbers_in(row)) or any(
                is_timestamp(row[k]) for k in stamped if k < len(row)
            )

        while above >= 0 and (
            is_data(rows[above]) or len(rows[above]) < min(2, width) or _is_rule(rows[above])
        ):
            above -= 1
        damaged = [
            i for i in range(above + 1, start) if is_data(rows[i]) and not is_comment(rows[i])
        ]
        if above >= 0 and (len(rows[above]) >= width or not damaged):
            header = _true_header(rows, above, numeric)
            start = min(damaged, default=start) if header == above else header + 1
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

    units: list[str] = []
    below = header + 1
    if start < len(rows) and not numbers_in(rows[start]) and _is_units(rows[start]):
        units, start, below = rows[start], start + 1, start + 1
    elif (
        header
        and _is_units(rows[header])
        and len(rows[header - 1]) >= max(width, len(rows[header]))
    ):
        units, header = rows[header], header - 1
    headings, titles = list(rows[header]), None
    over = rows[header - 1] if header > 0 else []
    if not units and 1 < len(over) <= len(headings) and all(is_unit(c) for c in over if c):
        units, titles = over, header - 1
    elif any(upper := [bool(re.fullmatch(_QUALIFIERS, cell.strip())) for cell in over]):
        for place in (k for k, is_one in enumerate(upper[: len(headings)]) if is_one):
            if input_headed(split_unit(headings[place])[0]) or "%" in headings[place]:
                headings[place] = f"{over[place]} {headings[place]}"
    if is_comment(headings):
        headings[0] = headings[0].lstrip("#/ ") or ("#" if len(headings) <= width else "")
        headings = headings[not headings[0] :]
    if across and start < len(rows) and not rows[start][0].strip() and headings[0].strip():
        header, headings, start = header + 1, list(rows[start]), start + 1
        below = start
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
    return Layout(
        headings,
        units[: len(headings)],
        numeric,
        start,
        header if titles is None else titles,
        min(below, start),
        _groups(over, len(headings)) if titles is None else (),
        stamped,
    )
