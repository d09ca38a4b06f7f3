"""Timestamps as plants export them. Which part of a date comes first is left open until
the whole column has been seen."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from workbench.core.arrays import Array

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_DATE = r"\d{1,4}[-./ ](?:\d{1,2}|[a-z]{3,9})[-./ ]\d{1,4}|[a-z]{3,9}\.? \d{1,2},? \d{4}"
_CLOCK = (
    r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:z|utc|gmt)?(?: ?([-+]\d\d):?(\d\d)?)?"
)
_STAMP = re.compile(rf"(?i)\s*(?:({_DATE})(?:[T, ]+|$))?({_CLOCK})?\s*")
_OTHER_SPELLINGS = (
    (r"(?<=[\dMm]) (?![AaPp][Mm]\s*$)[A-Z]{1,3}T\s*$", ""),  # a zone's name: local time
    (r"^\s*(\d\d)([A-Za-z]{3})(\d{4}):", r"\1-\2-\3 "),  # SAS
    (r"^\s*[A-Za-z]{3} ([A-Za-z]{3}) +(\d+) ([\d:]{8}) (\d{4})", r"\2-\1-\4 \3"),  # C's ctime
    (rf"(?i)^\s*({_DATE})[T _]+(\d\d?)[-.](\d\d)[-.](\d\d)", r"\1 \2:\3:\4"),
    (rf"(?i)^\s*({_DATE})[T _]+(\d\d?)[-.:](\d\d)", r"\1 \2:\3"),
)
_FIRST = ("day", "month", "year")
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


@lru_cache(maxsize=20_000)
def _midnight(date: str, first: str) -> float:
    """In seconds since 1970; NaN if there is no such day."""
    parts = re.findall(r"\d+|[a-z]+", date.lower())
    if parts[0].isdigit() and (
        len(parts[0]) == 4 or (first == "year" and len(parts[2]) < 3 and parts[1].isdigit())
    ):
        parts = parts[::-1]
    elif parts[0].isalpha() or (first == "month" and not parts[1].isalpha()):
        parts = [parts[1], parts[0], parts[2]]
    day, month, year = parts
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        year = {2: "20" if year < "70" else "19", 4: ""}[len(year)] + year
        return float(np.datetime64(f"{year}-{number:02}-{int(day):02}", "s").astype(int))
    except (ValueError, KeyError):
        return np.nan


@lru_cache(maxsize=100_000)
def _since_midnight(clock: str) -> float:
    found = re.fullmatch(_CLOCK, clock.lower())
    assert found is not None
    hour, minute, second, half, zone, zone_minutes = found.groups("")
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    ahead = int(zone or 0) * 60 + int(zone[:1] + (zone_minutes or "0"))
    seconds = (hours * 60 + int(minute) - ahead) * 60 + float(second.replace(",", ".") or 0)
    return seconds if hours <= 24 and int(minute) < 60 else np.nan


def _respelt(cell: str) -> str:
    for form, usual in _OTHER_SPELLINGS:
        cell = re.sub(form, usual, cell)
    return cell


def _seconds(cell: str) -> tuple[float, ...]:
    """With each part of the date first."""
    found = _STAMP.fullmatch(cell[:60]) or _STAMP.fullmatch(_respelt(cell[:60]))
    if found is None or not (found[1] or found[2]):
        return (np.nan,) * len(_FIRST)
    clock = _since_midnight(found[2].strip()) if found[2] else 0.0
    if not found[1]:
        return (clock,) * len(_FIRST)
    return tuple(_midnight(found[1], first) + clock for first in _FIRST)


def is_timestamp(cell: str) -> bool:
    """A date, a time of day, or both."""
    return not np.isnan(_seconds(cell)).all()


def is_ambiguous(cell: str) -> bool:
    """As 06/01/2020 is, with no other date beside it."""
    day_first, month_first, _ = _seconds(cell)
    return abs(day_first - month_first) > 0


class Timestamps:
    """A column, a block of cells at a time. A time of day alone falls on 1 January 1970."""

    def __init__(self) -> None:
        self._blocks: list[Sequence[Array]] = []

    def add(self, cells: Sequence[str]) -> None:
        if _ISO.match(cells[0]):
            stamps = pd.to_datetime(pd.Series(cells), format="ISO8601", utc=True, errors="coerce")
            seconds = (stamps - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
            if not np.isnan(seconds).any():
                self._blocks.append([seconds] * len(_FIRST))
                return
        self._blocks.append([*np.array([*map(_seconds, cells)]).T.copy()])

    def column(self) -> tuple[np.ndarray, str]:
        """The times; and which part of a date was taken first, if the cells allow several.

        Then it is the reading that covers less time, since that brings more cycles a year.
        """
        ways = [[block[way] for block in self._blocks] for way in range(len(_FIRST))]
        unread = [sum(np.isnan(part).sum() for part in way) for way in ways]
        spans = [
            np.ptp([f.reduce(part) for part in way for f in (np.fmin, np.fmax)]) for way in ways
        ]
        possible = [way for way, count in enumerate(unread) if count == min(unread)]
        chosen = min(possible, key=spans.__getitem__)
        doubt = _FIRST[chosen] * any(spans[way] > spans[chosen] for way in possible)
        self._blocks = []
        parts = [np.rint(part * 1e3).astype("datetime64[ms]") for part in ways[chosen]]
        del ways
        return np.concatenate(parts), doubt
