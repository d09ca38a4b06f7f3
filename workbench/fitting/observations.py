"""The columns that a fit reads: as numbers, with dates as days, and each σ in its value's unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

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
from workbench.reading.dates import DAY, dates_in
from workbench.reading.table import Table

Origins = Mapping[str, np.datetime64]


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
    if name in origins and (dates := dates_in(values, name)) is not None:
        return np.asarray((dates - origins[name]) / DAY).reshape(np.shape(values))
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
        return np.asarray(cells.to_numpy() / DAY)
    return as_numbers(cells, name, origins) if name in origins else table.numbers(name)


def _sigma_of(table: Table, heading: str, response: str, numbers: Mapping[str, Array]) -> Array:
    """In the unit of the response; in per cent, or as a CoV, it is a share of that."""
    unit, wanted = (table.units.get(name, "") for name in (heading, response))
    if re.search(r"(?i)(?<![\d ]) ?%|^%|[ _(](pct|per ?cent)\b", heading):
        unit = "%"
    elif not unit and re.match(r"(?i)(c\.?o\.?v|rsd|rel(ative)?)(?![a-z])", heading):
        if np.nanmedian(numbers[heading]) > 1:
            raise InputError(f"{shorten(heading)} seems to be in per cent; put (%) in its heading.")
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
        if (dates := dates_in(table.frame[name], name)) is not None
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
        if re.search(r"(?i)^(r?sd|se|σ|cov)\b|std|sigma|dev|err|uncert", settings.weights):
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
