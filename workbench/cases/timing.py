"""When the readings of a history were taken: their order, the time covered, and the gaps."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from workbench.cases.headings import words_and_unit
from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.model.cycling import HOURS_A_YEAR
from workbench.reading.table import Table

_RULES = TRADE["histories"]
A_GAP = 3  # usual intervals
_GAPS_LISTED = 10
_MS_AN_HOUR = 3.6e6
# A timestamp may be a spreadsheet's days, or Unix's seconds or milliseconds: its 1970, and hours.
_EPOCHS = ((25569, 24.0), (0, 1 / 3600), (0, 1 / _MS_AN_HOUR))


class Times(NamedTuple):
    headings: list[str]
    hours: Array | None = None  # of each row; since 1970 if they are `dated`
    dated: bool = False
    has_unit: bool = True  # else they give only the order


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


def _from_stamps(table: Table, headings: list[str]) -> Times | None:
    frame = table.frame
    of_day = [heading for heading in headings if frame[heading].max().year == 1970]
    if not (dates := [heading for heading in headings if heading not in of_day]):
        return None
    date = max(dates, key=lambda heading: frame[heading].head(5000).nunique())
    hours = _as_hours(table, date)
    for other in (heading for heading in dates if heading != date):
        spans = [frame[heading].max() - frame[heading].min() for heading in (date, other)]
        same_days = frame[other].equals(frame[date].dt.normalize())
        if spans[1] and not same_days and abs(spans[0] - spans[1]) > 0.02 * spans[0]:
            raise InputError(
                f"{table.name} has two clocks, '{shorten(date)}' and '{shorten(other)}'. Set aside "
                f'the one that is not the load\'s, as with label = "{date}" in the history.'
            )
    if of_day and not np.nanmax(hours % 24):  # a date may stand only where it changes
        hours = pd.Series(hours).ffill().to_numpy() + _as_hours(table, of_day[0])
        return Times([date, of_day[0]], hours, True)
    return Times([date], hours, True)


def _run_together(numbers: Array) -> Array | None:
    """The hours since 1970 of timestamps such as 20240131235900."""
    form = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
    first = f"{np.nanmin(numbers):.0f}"
    if len(first) not in form or not "1990" < first < "2100":
        return None
    texts = np.nan_to_num(numbers).astype(np.int64).astype(str)
    stamps = pd.to_datetime(texts, format=form[len(first)], errors="coerce")
    if (stamps.isna() != np.isnan(numbers)).any():
        return None
    return np.asarray((stamps - pd.Timestamp(0)).total_seconds() / 3600)


def _from_numbers(table: Table, heading: str) -> Times | None:
    words, unit = words_and_unit(table, heading)
    words, _, last = re.sub(r"[\W_]+", " ", words).strip().rpartition(" ")
    if _hours_in(last) and not unit and (words or len(last) > 2):
        words, unit = words or "time", last
    else:
        words += last
    is_stamp = re.fullmatch(_RULES["stamp"], squeezed(words))
    if not (is_stamp or re.fullmatch(_RULES["time"], squeezed(words))):
        return None
    if not _hours_in(unit) and (unit or len(words) < 2):  # T may be a temperature
        return None
    numbers = table.frame[heading].to_numpy(float)
    # One that starts again and again is an hour of the day, or the like, and no clock.
    if not (np.diff(numbers) >= 0).all() and len(np.unique(numbers)) < 0.7 * len(numbers):
        return None
    if per_unit := _hours_in(unit):
        return Times([heading], numbers * per_unit)
    if (hours := _run_together(numbers)) is not None:
        return Times([heading], hours, True)
    for zero, per_unit in _EPOCHS if is_stamp else ():
        if 20 < (np.nanmin(numbers) - zero) * per_unit / HOURS_A_YEAR < 100:
            return Times([heading], (numbers - zero) * per_unit, True)
    return Times([heading], numbers, has_unit=False)


def times_in(table: Table, labels: Collection[str] = ()) -> Times:
    """From timestamps, a date beside a time of day, or a number that is headed as a time."""
    kinds = {c: table.frame[c].dtype.kind for c in table.frame if c not in labels}
    stamps = _from_stamps(table, [heading for heading, kind in kinds.items() if kind == "M"])
    if stamps and table.frame[stamps.headings].head(5000).nunique().max() > 1:
        return stamps
    numbered = (_from_numbers(table, heading) for heading, kind in kinds.items() if kind in "fiu")
    return max(filter(None, numbered), key=lambda times: times.has_unit, default=Times([]))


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


def coverage(
    times: Times, rows: Index, gap: float | None
) -> tuple[Array | None, float, dict[str, Any]]:
    """The recorded hours before each of these rows and after the last; the hours in gaps
    that come again and again, such as nights; and the facts to report.

    The last reading, and the one before a `gap`, each stand for one usual interval.
    """
    if times.hours is None or not times.has_unit:
        return None, 0.0, {}
    steps = np.diff(times.hours[rows])
    sampled = steps[:: len(steps) // 100_000 + 1]
    if not (sampled > 0).any():
        return None, 0.0, {}
    usual = float(np.quantile(sampled[sampled > 0], 0.5, method="lower"))
    gaps = np.flatnonzero(steps > (gap or A_GAP * usual) * (1 + 1e-6))
    often = float(np.quantile(sampled, 0.9, method="higher")) if len(sampled) >= 20 else usual
    in_rhythm = float((steps[gaps] - usual)[steps[gaps] <= A_GAP * often].sum()) * (gap is None)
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
    return (
        elapsed,
        in_rhythm,
        {
            "start": _moment(start, times),
            "end": _moment(end, times),
            "interval_hours": usual,
            "hours_covered": float(elapsed[-1]),
            "hours_missing": max(float(np.round(end - start + usual - elapsed[-1], 6)), 0.0),
            "gaps": len(gaps),
            "longest_gaps": listed,
        },
    )
