"""Cells as numbers: decimal commas, grouped thousands, Unicode signs and Fortran exponents."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from workbench.errors import InputError

_EMPTY = {"", "-", "--", "—", "–", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "?"}
_SIGNS = str.maketrans("−–‐‑－．", "-----.", "\u200b\ufeff")
_GROUP_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,]*(?:[eEdD][+-]?\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    decimal: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{decimal}]\d*)?")
    for decimal, group in (".,", ",.")
}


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


def decimal_mark(cells: Iterable[str], delimiter: str, name: str) -> str:
    """The decimal mark that the cells show. 1,234 alone shows nothing."""
    votes, doubtful = {".": 0, ",": 0}, {}
    for cell in filter(looks_numeric, cells):
        text = _tidy(cell)
        last = max(".,", key=text.rfind)
        if _EITHER_WAY.fullmatch(text):
            doubtful[last] = text
        elif text.count(last) == 1:
            votes[last] += 1
        elif last in text:
            votes[".,"[last == "."]] += 1
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if "," not in doubtful:
        return "."
    if delimiter == ";" and "." not in doubtful:
        return ","
    raise InputError(
        f"In {name}, '{doubtful[',']}' could hold a decimal comma or a thousands separator; "
        "settle it with --decimal comma or --decimal point."
    )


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


def parse_column(cells: Sequence[str], decimal: str) -> Any:
    """An array of floats if every filled cell is a number, else of floats and text."""
    joined = "\0".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        try:
            plain = cells if decimal == "." else joined.replace(",", ".").split("\0")
            return np.array(plain, dtype=float)
        except ValueError:
            pass
    meaning = {cell: _parse(cell, decimal) for cell in set(cells)}
    has_text = any(isinstance(value, str) for value in meaning.values())
    return np.array([meaning[cell] for cell in cells], dtype=object if has_text else float)
