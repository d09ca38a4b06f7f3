"""A column of dates, as a variable of a fit or an audit."""

import re
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.reading.times import Timestamps, is_ambiguous, is_timestamp

DAY = np.timedelta64(1, "D")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_MONTH_AND_NUMBER = rf"(?i)({_MONTH})[- ]\d\d?|\d\d?[- ]({_MONTH})"


def _with_a_day(text: str) -> str:
    """A month alone stands for its first day."""
    text = re.sub(r"^(\d{4})[-/](\d\d)$", r"\1-\2-01", text)
    text = re.sub(r"^(\d\d?)[-/](\d{4})$", r"\2/\1/01", text)
    return re.sub(r"^([A-Za-z]{3,9})[- ](\d{4})$", r"1 \1 \2", text)


def dates_in(values: Any, name: str) -> np.ndarray | None:
    """None unless they are dates."""
    cells = pd.Series(values if isinstance(values, pd.Series) else np.ravel(values))
    if cells.dtype.kind in "fiu" and (numbers := cells.dropna()).size:
        years = np.round(numbers % 1 * 1e4, 6)
        as_months = (
            numbers.between(1, 13)
            & (years % 1 == 0)
            & years.between(1900, 2100)
            & (years != 2000).any()
        )
        if (is_dated := re.search(r"(?i)dat(e|um)|month|monat", name)) and as_months.all():
            raise InputError(f"{shorten(name)} looks like months and years. Write them as 2024-12.")
        if is_dated and numbers.between(190_001, 210_012).all():  # a month, as 202412
            numbers = 100 * numbers + 1
        if not (numbers.between(19_000_101, 21_001_231) & (numbers % 1 == 0)).all():
            return None
        packed = pd.to_datetime(numbers.astype(int).astype(str), format="%Y%m%d", errors="coerce")
        return None if packed.hasnans else packed.reindex(cells.index).to_numpy("datetime64[ms]")
    if cells.dtype.kind in "fiubm":
        return None
    filled = cells.notna().to_numpy()
    texts = [_with_a_day(str(cell)) for cell in cells[filled]]
    if texts and all(re.fullmatch(_MONTH_AND_NUMBER, text) for text in texts[:50]):
        raise InputError(
            f"In {shorten(name)}, '{texts[0]}' may hold a day or a year. Write it as 2024-12-31, "
            "or as 2024-12."
        )
    if sum(map(is_timestamp, texts[:50])) <= len(texts[:50]) / 2:
        return None
    (stamps := Timestamps()).add(texts)
    read, doubt = stamps.column()
    if all(map(is_ambiguous, texts)):
        doubt = "day"
    if doubt or np.isnat(read).any():
        cell = texts[int(np.isnat(read).argmax())]
        fault = "does not show which part is the day" if doubt else "is no date"
        raise InputError(f"In {shorten(name)}, '{shorten(cell)}' {fault}. Write it as 2024-12-31.")
    if np.ptp(read) > 50 * 365 * DAY and not re.search(r"\d{4}", texts[0]):
        raise InputError(f"The dates of {shorten(name)} span too long to go without their century.")
    dates = np.full(len(cells), np.datetime64("NaT", "ms"))
    dates[filled] = read
    return dates
