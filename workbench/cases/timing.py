"""When the readings of a history were taken: their order, the time covered, and the gaps."""

import re
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.headings import words_and_unit
from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.reading.table import Table

_RULES = TRADE["histories"]
_A_GAP = 3  # usual intervals
_GAPS_LISTED = 10
_MS_AN_HOUR = 3.6e6


class Times(NamedTuple):
    headings: list[str]
    hours: Array | None = None  # of each row; since 1970 if they are `dated`
    dated: bool = False


def _hours_in(unit: str) -> float | None:
    return next(
        (h for form, h in _RULES["hours"].items() if re.fullmatch(form, unit.lower())), None
    )


def span_in_hours(text: Any, place: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+) *([a-z]+)", str(text).strip().lower())
    if found is None or not (hours := _hours_in(found[2])):
        raise InputError(f'{place} must be a time with its unit, such as "6 h".')
    return float(found[1]) * hours


def _as_hours(table: Table, heading: str) -> Array:
    stamps = table.frame[heading].to_numpy("datetime64[ms]")
    return np.where(np.isnat(stamps), np.nan, stamps.view(np.int64) / _MS_AN_HOUR)


def times_in(table: Table) -> Times:
    """From timestamps, a date beside a time of day, or a number with a unit of time."""
    frame = table.frame
    stamped = [heading for heading in frame if frame[heading].dtype.kind == "M"]
    of_day = [heading for heading in stamped if frame[heading].max().year == 1970]
    if dates := [heading for heading in stamped if heading not in of_day]:
        hours = _as_hours(table, dates[0])
        if of_day and not np.nanmax(hours % 24):
            return Times([dates[0], of_day[0]], hours + _as_hours(table, of_day[0]), True)
        return Times(dates[:1], hours, True)
    for heading in (heading for heading in frame if frame[heading].dtype.kind in "fiu"):
        words, unit = words_and_unit(table, heading)
        words, _, last = re.sub(r"[\W_]+", " ", words).strip().rpartition(" ")
        if _hours_in(last) and not unit and (words or len(last) > 2):
            words, unit = words or "time", last
        else:
            words += last
        if re.fullmatch(_RULES["time"], squeezed(words)) and (per_unit := _hours_in(unit)):
            numbers = frame[heading].to_numpy(float)
            # One that starts again is an hour of the day, or the like, and no clock.
            if (np.diff(numbers) >= 0).all() or frame[heading].is_unique:
                return Times([heading], numbers * per_unit)
    return Times([])


def in_order(table: Table, times: Times, rows: Index) -> tuple[Index, int]:
    """These rows by their times, and how many of them had stepped back."""
    if times.hours is None:
        return rows, 0
    steps = np.diff(hours := times.hours[rows])
    if np.isnan(hours).any():
        raise InputError(
            f"{table.place(int(rows[np.isnan(hours).argmax()]))} has a reading, but no time that "
            f"can be read in {shorten(times.headings[0])}."
        )
    back = int((steps < 0).sum())
    return rows[np.argsort(hours, kind="stable")] if back else rows, back


def _moment(hours: Any, times: Times) -> str | float:
    return str(np.datetime64(round(hours * 3600), "s")) if times.dated else float(hours)


def coverage(times: Times, rows: Index, gap: float | None) -> tuple[Array | None, dict[str, Any]]:
    """The recorded hours before each of these rows and after the last, and the facts to report.

    The last reading, and the one before a `gap`, each stand for one usual interval.
    """
    if times.hours is None:
        return None, {}
    steps = np.diff(times.hours[rows])
    sampled = steps[:: len(steps) // 100_000 + 1]
    if not (sampled > 0).any():
        return None, {}
    usual = float(np.quantile(sampled[sampled > 0], 0.5, method="lower"))
    gaps = np.flatnonzero(steps > (gap or _A_GAP * usual) * (1 + 1e-6))
    longest = np.sort(gaps[np.argsort(-steps[gaps], kind="stable")[:_GAPS_LISTED]])
    listed = [
        {"from": _moment(times.hours[rows[k]], times), "hours": float(steps[k] - usual)}
        for k in longest
    ]
    steps[gaps] = np.minimum(steps[gaps], usual)
    elapsed = np.zeros(len(rows) + 1)
    np.cumsum(steps, out=elapsed[1:-1])
    elapsed[-1] = elapsed[-2] + usual
    start, end = np.nanmin(times.hours), np.nanmax(times.hours)
    return elapsed, {
        "start": _moment(start, times),
        "end": _moment(end, times),
        "interval_hours": usual,
        "hours_covered": float(elapsed[-1]),
        "hours_missing": max(float(np.round(end - start + usual - elapsed[-1], 6)), 0.0),
        "gaps": len(gaps),
        "longest_gaps": listed,
    }
