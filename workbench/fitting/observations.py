"""The columns that a fit reads: as numbers, with dates as days, and each σ in its value's unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Array, Index, Mask
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.units import (
    conversion,
    converted,
    is_per_cent,
    is_quantity,
    same_unit,
    unit_of,
)
from workbench.fitting.formula import Formula
from workbench.fitting.settings import Settings
from workbench.reading.table import Table
from workbench.reading.times import Timestamps, is_ambiguous, is_timestamp

Origins = Mapping[str, np.datetime64]
_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class Observations:
    """Some rows of a table."""

    table: Table
    numbers: Mapping[str, Array]  # whole columns
    origins: Origins  # of those that were dates
    rows: Index

    def __getitem__(self, column: str) -> Array:
        return self.numbers[column][self.rows]

    def part(self, chosen: Mask) -> "Observations":
        return replace(self, rows=self.rows[chosen])

    def place(self, row: int) -> str:
        return self.table.place(int(self.rows[row]))

    def require(self, good: Mask, fault: str) -> None:
        if not np.all(good):
            raise InputError(f"{self.place(int(np.argmin(good)))}: {fault}.")


def _with_a_day(text: str) -> str:
    """A month alone stands for its first day."""
    text = re.sub(r"^(\d{4})[-/](\d\d)$", r"\1-\2-01", text)
    text = re.sub(r"^(\d\d?)[-/](\d{4})$", r"\2/\1/01", text)
    return re.sub(r"^([A-Za-z]{3,9})[- ](\d{4})$", r"1 \1 \2", text)


def _dates(values: Any, name: str) -> np.ndarray | None:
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
    if np.ptp(read) > 50 * 365 * _DAY and not re.search(r"\d{4}", texts[0]):
        raise InputError(f"The dates of {shorten(name)} span too long to go without their century.")
    dates = np.full(len(cells), np.datetime64("NaT", "ms"))
    dates[filled] = read
    return dates


def days_since(start: np.datetime64) -> str:
    return f"days since {np.datetime_as_string(start, 'auto')}"


def _factor(unit: str, wanted: str, place: str) -> float:
    return conversion(unit.removesuffix("/cycle"), wanted.removesuffix("/cycle"), place)


def without_unit(values: Any, name: str, wanted: str, *, difference: bool = False) -> Any:
    """A pint quantity in the unit of its column; anything else as it is."""
    if not is_quantity(values):
        return values
    if not wanted:
        if not values.dimensionless:
            raise InputError(f"{shorten(name)} was fitted with no unit, so takes plain numbers.")
        return values.m_as("")
    unit, numbers = unit_of(values), np.asarray(values.magnitude, float)
    if same_unit(unit, wanted):
        return numbers
    if difference:
        return numbers * _factor(unit, wanted, shorten(name))
    return converted(numbers, unit, wanted, shorten(name))


def as_numbers(values: Any, name: str, origins: Origins) -> Array:
    """Values of a variable, which may be dates if it was fitted as such."""
    if name in origins and (dates := _dates(values, name)) is not None:
        return np.asarray((dates - origins[name]) / _DAY).reshape(np.shape(values))
    is_whole = name in origins and np.asarray(values).dtype.kind in "iu"
    if is_whole and (years := np.intersect1d(values, range(1900, 2101))).size:
        raise InputError(f"{shorten(name)} counts days; give a year as '{years[0]}-01-01'.")
    try:
        if np.asarray(values).dtype.kind not in "mM":
            return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{shorten(name)} must be given as numbers{' or dates' * (name in origins)}.")


def column_of(table: Table, name: str, origins: Origins) -> Array:
    cells = table.frame[name]
    if cells.dtype.kind == "m":
        return np.asarray(cells.to_numpy() / _DAY)
    return as_numbers(cells, name, origins) if name in origins else table.numbers(name)


def _sigma_of(table: Table, heading: str, response: str, numbers: Mapping[str, Array]) -> Array:
    """In the unit of the response; in per cent, or as a CoV, it is a share of that."""
    unit, wanted = (table.units.get(name, "") for name in (heading, response))
    if re.search(r"(?i)(?<![\d ]) ?%|^%|[ _(](pct|per ?cent)\b", heading):
        unit = "%"
    elif not unit and re.match(r"(?i)(c\.?o\.?v|rsd|rel(ative)?)(?![a-z])", heading):
        return np.asarray(numbers[heading] * np.abs(numbers[response]))
    if not unit or same_unit(unit, wanted):
        return numbers[heading]
    if is_per_cent(unit):
        return np.asarray(numbers[heading] / 100 * np.abs(numbers[response]))
    if not wanted:
        return numbers[heading]
    return numbers[heading] * _factor(unit, wanted, f"As a σ of {response}, {heading}")


def observe(
    table: Table, formula: Formula, settings: Settings, by: list[str]
) -> tuple[Observations, list[str]]:
    """The rows that count, and what is to be said of them and of the others."""
    used = [formula.response, *formula.variables, *filter(None, [settings.weights, settings.sigma])]
    origins = {
        name: dates[~np.isnat(dates)].min()
        for name in used
        if (dates := _dates(table.frame[name], name)) is not None
    }
    numbers = {name: column_of(table, name, origins) for name in used}
    rows, notes = table.complete_rows([c for c in table.frame.columns if c in (*used, *by)])
    notes += [
        f"{shorten(name)} was taken as the {days_since(start)}." for name, start in origins.items()
    ]
    notes += [f"{shorten(c)} was taken in days." for c in used if table.frame[c].dtype.kind == "m"]
    seen = Observations(table, numbers, origins, rows)
    if settings.sigma:
        fault = f"{shorten(settings.sigma)} must be positive to serve as a weight"
        seen.require(seen[settings.sigma] > 0, fault)
        numbers[settings.sigma] = _sigma_of(table, settings.sigma, formula.response, numbers)
    if settings.weights:
        weights = seen[settings.weights]
        seen.require(
            weights >= 0, f"{shorten(settings.weights)} is a weight, so cannot be negative"
        )
        if re.search(r"(?i)^(sd|se|σ)\b|std|sigma|dev|err|uncert", settings.weights):
            notes.append(
                f"A larger {shorten(settings.weights)} counted for more. If it is a scatter, give "
                "it as --sigma."
            )
        if not weights.all():
            first = seen.place(int(weights.argmin()))
            notes.append(
                f"Left out {np.sum(weights == 0)} row(s) of weight 0; the first is {first}."
            )
            seen = seen.part(weights > 0)
    return seen, notes
