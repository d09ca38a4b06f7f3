"""A list's cells as numbers with their units, or as words."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.case import Assumption, Reading
from workbench.cases.columns import UNITS, Column, word_of
from workbench.cases.given import LIST, Entry
from workbench.cases.headings import words_and_unit
from workbench.cases.vocabulary import unit_for
from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, input_headed, squeezed
from workbench.core.units import fits, is_per_cent, is_unit, number_and_unit, same_unit
from workbench.reading.table import Table, split_unit

_OF_THE_FLAW = TRADE["columns"]["groups"]["of_the_flaw"]
_WORST = {"weld": "as-welded", "orientation": "axial"}  # tried for a blank, whatever stands above


class Cells(NamedTuple):
    """A column's numbers, and each row's kind: its unit, or its word; None if it is blank."""

    column: Column
    numbers: Array | None
    kinds: Any


def cells_of(table: Table, column: Column, errors: Any) -> Cells:
    """A cell that cannot be read leaves its reason in its row of `errors`."""
    cells = table.frame[column.heading]
    blank = cells.isna().to_numpy()
    if not unit_for(column.name):
        if column.name == "weld":  # a word here, and a blank elsewhere
            typed = table.labels(column.heading)
            none = np.array([isinstance(t, str) and squeezed(t) == "none" for t in typed], bool)
            cells, blank = cells.astype(object).mask(none, "none"), blank & ~none
        words = [
            None if gap or not str(cell).strip() else column.words.get(word_of(cell), str(cell))
            for cell, gap in zip(cells, blank, strict=True)
        ]
        return Cells(column, None, np.array(words, dtype=object))
    units = np.full(len(cells), column.unit, dtype=object)
    units[blank] = None
    if cells.dtype.kind in "fiu":
        return Cells(column, cells.to_numpy(float, na_value=np.nan), units)
    numbers = np.full(len(cells), np.nan)
    for row, cell in zip(np.flatnonzero(~blank), cells[~blank], strict=True):
        try:
            numbers[row], own = number_and_unit(cell, shorten(column.heading))
            units[row] = own or column.unit
        except InputError as error:
            errors[row] = errors[row] or str(error)
            unit = split_unit(str(cell).strip())[1] or str(cell).strip()  # of a heading, repeated
            if row and is_unit(unit) and not same_unit(unit, column.unit):
                errors[row + 1 :] = (
                    f"Row {row + 1} gives {shorten(column.heading)} another unit, {unit}. Put the "
                    "unit in each cell, or these rows in a list of their own."
                )
    return Cells(column, numbers, units)


def _belongs_to(table: Table, units: Column, columns: Sequence[Column]) -> list[Column]:
    """The columns that a column of units names, or one of several stands after; else none."""
    subject = re.sub("units?|uom", "", squeezed(units.heading))
    meant = input_headed(subject) or subject
    named = [
        each
        for each in columns
        if subject and each.role != UNITS
        if meant == each.name or subject == squeezed(words_and_unit(table, each.heading)[0])
    ]
    place, several = columns.index(units), sum(each.role == UNITS for each in columns) > 1
    return named or [*columns[place - 1 : place]] * several


def take_units(
    table: Table, units: Column, columns: Sequence[Column], inputs: Sequence[Cells], errors: Any
) -> bool:
    """Give a column of units to its input, or to the bare ones that it fits; say if it was used."""
    words = table.frame[units.heading].map(lambda cell: str(cell).strip(), na_action="ignore")
    own, used = _belongs_to(table, units, columns), False
    numeric = [c for c in inputs if c.numbers is not None and (not own or c.column in own)]
    for unit in words.dropna().unique() if numeric else ():
        rows, says = (
            (words == unit).to_numpy(bool, na_value=False),
            f"{shorten(units.heading)} says",
        )
        fitting = [
            c
            for c in numeric
            if own
            or fits(unit, unit_for(c.column.name))
            or (c.column.name == "a" and is_per_cent(unit))
        ]
        if not (fitting or is_unit(unit)):
            errors[rows] = f"{says} '{shorten(unit)}', which is no unit that is known."
        taken = np.zeros(len(rows), dtype=bool)
        for cells in fitting:
            taken |= (bare := rows & (cells.kinds == ""))
            cells.kinds[bare], used = unit, True
        for cells in fitting:
            for other in (k for k in set(cells.kinds[rows]) if k and not same_unit(k, unit)):
                said = f"{shorten(cells.column.heading)} is in {other}, but {says} {shorten(unit)}."
                errors[rows & (cells.kinds == other) & (bool(own) | ~taken)] = said
    return used


def as_above(cells: Cells, rows: Index, place: str) -> Iterator[Assumption]:
    """For rows that are blank here: a tally often gives a value only where it changes."""
    name, filled = cells.column.name, np.flatnonzero([kind is not None for kind in cells.kinds])
    if not filled.size:
        return
    above = filled[np.maximum(np.searchsorted(filled, rows) - 1, 0)]
    kinds, worst = cells.kinds[above], _WORST.get(name)
    for kind in map(str, dict.fromkeys([*kinds, worst] if worst else kinds)):
        entry = Entry(kind, place, "", LIST)
        if cells.numbers is not None:
            entry = Entry(cells.numbers[above], place, kind, LIST, cells.column.heading)
        yield Assumption(
            f"The blank {name} was not taken from the other rows.",
            f"the blank {name} is as taken",
            f"with {kind}" if kind == worst else "with that of the row above",
            Reading(entries={name: entry}),
            (kinds == kind) | (kind == worst),
            if_worse=True,
        )


def against_the_case(
    table: Table, cells: Cells, rows: Index, own: Mapping[str, Entry], is_load: bool
) -> Iterator[Assumption]:
    """Where a column may not mean what it says, and `own` is what it took the place of."""
    name, heading = cells.column.name, shorten(cells.column.heading, 40)
    other = Reading(entries=own) if own else None
    group = table.groups.get(cells.column.heading, "")
    if group and not (is_unit(group) or re.fullmatch(_OF_THE_FLAW, group[:100])):
        text = f"'{heading}' was taken as {name}, though it stands under '{shorten(group, 40)}'."
        condition = f"'{heading}' is this flaw's {name}" * bool(own)
        yield Assumption(text, condition, "with the case's", other, if_worse=True)
    if is_load and own and cells.numbers is not None:
        yield Assumption(
            f"A {name} of 0 was taken as no load, and not as a missing value.",
            f"the {name} is really 0",
            "with the case's",
            other,
            cells.numbers[rows] == 0,
            if_worse=True,
        )
