"""Cells as numbers: decimal commas, grouped thousands, Unicode signs and Fortran exponents."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from workbench.core.errors import InputError
from workbench.core.units import is_unit

_EMPTY = {"", "-", "--", "—", "–", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "?"}
_SIGNS = str.maketrans("−–‐‑－．", "-----.", "\u200b\ufeff")
_GROUP_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,]*(?:[eEdD][+-]?\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    decimal: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{decimal}]\d*)?")
    for decimal, group in (".,", ",.")
}
_WITH_UNIT = re.compile(r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^\d.,\s].*)")
_PLAIN_POINT = re.compile(r"\.(?:\d{1,2}|\d{4,})(?![\d.])|(?<![\d.])0?\.\d|\d{4}\.|\.\d+[eEdD]")
_ADVICE = "settle it with --decimal comma or --decimal point"


def _tidy(cell: str) -> str:
    return _GROUP_SPACE.sub("", cell.translate(_SIGNS).strip().removeprefix("'"))


def is_empty(cell: str) -> bool:
    return cell.strip().casefold() in _EMPTY


def looks_numeric(cell: str) -> bool:
    text = _tidy(cell[:100])
    if not _NUMERIC.fullmatch(text):
        return False
    marks = text.count(".") + text.count(",")
    return marks < 2 or any(pattern.fullmatch(text) for pattern in _GROUPED.values())


def number_and_unit(cell: str) -> tuple[str, str]:
    """The two parts of a cell such as "0.5 %"; any other cell, and no unit."""
    found = _WITH_UNIT.fullmatch(cell[:100].strip())
    if found and is_unit(found[2].removesuffix("/cycle")) and looks_numeric(found[1]):
        return found[1], found[2]
    return cell, ""


def holds_number(cell: str) -> bool:
    return looks_numeric(number_and_unit(cell)[0])


def shows_decimal_point(text: str) -> bool:
    """Whether some point in these cells cannot be a thousands separator."""
    return bool(_PLAIN_POINT.search(text))


def decimal_mark(cells: Iterable[str], delimiter: str, name: str, strict: bool) -> str:
    """The decimal mark that the cells show. 1,234 alone shows nothing.

    Semicolons speak for a decimal comma, which is not enough where the reading must be `strict`.
    """
    votes, doubtful = {".": 0, ",": 0}, {}
    for cell in filter(holds_number, cells):
        text = _tidy(number_and_unit(cell)[0])
        last = max(".,", key=text.rfind)
        if _EITHER_WAY.fullmatch(text):
            doubtful[last] = text
        elif text.count(last) == 1:
            votes[last] += 1
        elif last in text:
            votes[".,"[last == "."]] += 1
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if delimiter == ";" and "." not in doubtful and not (strict and doubtful):
        return ","
    if "," not in doubtful and delimiter != ";":
        return "."
    mark = "," if "," in doubtful else "."
    raise InputError(
        f"In {name}, '{doubtful[mark]}' could hold a decimal {'comma' if mark == ',' else 'point'} "
        f"or a thousands separator; {_ADVICE}."
    )


def _doubtful_cells(cells: set[str], decimal: str, shown: bool) -> set[str]:
    """The cells like 1,234 that their own column would read otherwise than the file does.

    `shown` says that other cells of the file show the decimal mark.
    """
    texts = {cell: _tidy(cell) for cell in cells if looks_numeric(cell)}
    either = {cell: text for cell, text in texts.items() if _EITHER_WAY.fullmatch(text)}
    plain = [_parse(cell, decimal) for cell in texts if cell not in either]
    sizes = [abs(value) for value in plain if isinstance(value, float) and value]
    doubtful = set()
    for cell, text in either.items():
        small = abs(float(text.replace(",", ".")))
        if decimal in text:  # 950, 1.200, 1.500 are whole numbers more likely than not
            if not shown and sizes and min(sizes) > 30 * small:
                doubtful.add(cell)
        elif not shown or str in map(type, plain) or (sizes and max(sizes) < 30 * small):
            doubtful.add(cell)
    return doubtful


def _parse(cell: str, decimal: str) -> float | str:
    if is_empty(cell):
        return np.nan
    text, other = _tidy(cell), ".,"[decimal == "."]
    if _GROUPED[decimal].fullmatch(text):
        text = text.replace(other, "")
    if other in text or text.count(decimal) > 1 or not _NUMERIC.fullmatch(text):
        stripped = cell.strip()
        # A number with the wrong mark must not be read later as if it had the right one.
        return (
            f"{stripped} (the file's decimal mark is '{decimal}')"
            if looks_numeric(cell)
            else stripped
        )
    return float(text.replace(",", ".").replace("d", "e").replace("D", "e"))


def parse_column(cells: Sequence[str], decimal: str, certain: bool, shown: bool) -> tuple[Any, str]:
    """An array of floats if every filled cell is a number, else of floats and text; and the unit
    that every cell carries, if there is one.

    A `certain` decimal mark was given by the user; one that is `shown`, by the file's other cells.
    """
    joined = "\0".join(cells)
    settled = certain or shown or decimal not in joined
    if settled and "_" not in joined and (decimal == "." or "." not in joined):
        try:
            plain = cells if decimal == "." else joined.replace(",", ".").split("\0")
            return np.array(plain, dtype=float), ""
        except ValueError:
            pass
    parts = {cell: number_and_unit(cell) for cell in set(cells)}
    units = {unit for cell, (_, unit) in parts.items() if not is_empty(cell)}
    numbers = {number for number, _ in parts.values()}
    doubtful = set() if certain else _doubtful_cells(numbers, decimal, shown)
    meaning: dict[str, float | str] = {}
    for cell, (number, unit) in parts.items():
        value = (
            f"{number} (a thousand or not? Give --decimal)"
            if number in doubtful
            else _parse(number, decimal)
        )
        meaning[cell] = f"{value} {unit}" if unit and len(units) > 1 else value
    has_text = any(isinstance(value, str) for value in meaning.values())
    values = np.array([meaning[cell] for cell in cells], dtype=object if has_text else float)
    return values, units.pop() if len(units) == 1 else ""
