"""What the headings and the other columns of a record say against its loads."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from workbench.cases.case import Assumption
from workbench.cases.columns import INPUT, UNUSED, Column
from workbench.cases.headings import words_and_unit
from workbench.core.arrays import Array, Index, Mask
from workbench.core.names import shorten
from workbench.core.trade import TRADE
from workbench.core.units import CELSIUS, conversion, converted, fits
from workbench.model.cycling import Record
from workbench.reading.table import Table

_RULES = TRADE["histories"]
_HOT, _NO_READING = 100, 990  # °C: where the usual laws for air end, and codes begin
OPC_GOOD = 192  # the code of quality; the lower ones are bad or uncertain


def _may_tell(heading: str, values: int, down: list[str]) -> bool:
    """A column of two values is often a switch, whatever it is called."""
    return values == 2 or (values > 2 and bool(down or re.search(_RULES["of_the_record"], heading)))


def summarised(loads: list[Column]) -> Iterator[Assumption]:
    for load in loads:
        if re.search(_RULES["summary"], heading := shorten(load.heading, 30)):
            yield Assumption(
                f"{heading} was taken as the {load.name} itself, though it may be a summary.",
                f"{heading} shows every peak and trough",
            )


def _held_under_load(marked: Mask, load: Array) -> Index:
    """The first reading of each marked spell in which the load never falls."""
    starts = np.flatnonzero(np.diff(marked, prepend=False) & marked)
    least = np.minimum.reduceat(np.where(marked, np.abs(load), np.inf), starts)
    return starts[least > 0.2 * np.abs(load).max()]


def _is_understood(words: list[str], is_flag: bool) -> bool:
    """One word may be the usual state. Beside a flag for good, every other is taken as bad."""
    if is_flag and any(re.match(_RULES["good"], word) for word in words):
        return True
    states = [word for word in words if not re.search(_RULES["unloaded"], word)]
    return sum(not (is_flag and re.match(_RULES["bad"], word)) for word in states) < 2


def said_beside(
    table: Table, columns: list[Column], record: Record, loads: Mapping[str, Array]
) -> Iterator[Assumption]:
    """What other columns say of the record: a shutdown under load, a quality, or its extremes."""
    for column in columns:
        is_flag = column.role == INPUT and column.name == "quality"
        if not (is_flag or column.role == UNUSED):
            continue
        cells, heading = table.frame[column.heading], shorten(column.heading, 30)
        values = [*cells.dropna().unique()[:1000]]
        words = [] if cells.dtype.kind in "fiubM" else [*map(str, values)]
        down = [word for word in words if re.search(_RULES["unloaded"], word)]
        marked = cells.isin(down).to_numpy()[record.rows] if down else None
        for name, load in loads.items():
            if marked is not None and (held := _held_under_load(marked, load)).size:
                word = shorten(cells.iloc[record.rows[held[0]]], 30)
                yield Assumption(
                    f"'{word}' stands under {heading}, but {held.size:,} time(s) the {name} does "
                    f"not fall there, first at {record.place(int(held[0]))}.",
                    f"the part stayed under load during '{word}'",
                )
                break
        else:
            understood = _is_understood(words, is_flag) if words else OPC_GOOD in values
            if not ((is_flag or down) and understood) and _may_tell(heading, len(values), down):
                yield Assumption(
                    f"{heading} may tell of the record's faults or extremes. If not, make it a "
                    "label.",
                    f"{heading} shows nothing that the load's own column misses",
                )


def milder_than(
    table: Table, rows: Index, load: Column, columns: list[Column]
) -> Iterator[Assumption]:
    """Of two gauges, the one that was picked may be that of the other side of a pump."""
    own_unit = words_and_unit(table, load.heading)[1]
    for heading in (c.heading for c in columns if c.role == UNUSED and table.is_numeric(c.heading)):
        unit, values = words_and_unit(table, heading)[1], table.numbers(heading)[rows]
        is_alike = fits(unit, load.unit) if unit and load.unit else not (unit or own_unit)
        if not is_alike or not (np.diff(values) < 0).any():  # else it counts rows or time
            continue
        theirs = np.nanstd(values) * (conversion(unit, load.unit, heading) if unit else 1)
        if theirs > 1.1 * np.nanstd(table.numbers(load.heading)[rows]):
            name = shorten(heading, 30)
            yield Assumption(f"{name} varies more than the load.", f"{name} does not act")


def too_hot(table: Table, rows: Index, columns: list[Column]) -> Iterator[Assumption]:
    for heading in (c.heading for c in columns if c.role == UNUSED and table.is_numeric(c.heading)):
        if (unit := words_and_unit(table, heading)[1]) and fits(unit, CELSIUS):
            hottest = converted(
                float(np.fmax.reduce(table.numbers(heading)[rows])), unit, CELSIUS, heading
            )
            if _HOT < hottest < _NO_READING:
                yield Assumption(
                    f"{shorten(heading, 30)} reaches {hottest:.0f} °C.",
                    f"the law and the material's properties hold at {hottest:.0f} °C",
                )
