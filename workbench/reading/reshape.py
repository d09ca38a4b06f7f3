"""Tables laid out as in papers: repeated labels left blank, a parameter across the columns."""

import re

import numpy as np
import pandas as pd

from workbench.core.errors import InputError
from workbench.reading.table import Guess, Table, size_headed

_LEVEL = re.compile(r"(?:(.+?)\s*=\s*)?([-+−]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(?:°|deg)?")


def fill_labels(table: Table, *, asked: bool, of_flaws: bool) -> None:
    """Fill blank labels from the row above: if asked, or where the blanks can mean nothing else."""
    frame = table.frame
    blank = frame.isna().to_numpy()
    leading = np.logical_and.accumulate(blank[:, :-1], axis=1)
    count = int(leading.sum(axis=1).max(initial=0))
    if not count or leading[0, 0]:
        return
    labels = list(frame.columns[:count])
    filled = frame[labels].ffill()
    if not asked:
        nested = (leading[:, :count] == blank[:, :count]).all() and leading[:, 0].mean() >= 0.5
        keys = pd.concat([filled, frame.iloc[:, count]], axis=1)
        if not nested or keys.duplicated().any() or (of_flaws and any(map(size_headed, labels))):
            return
    frame[labels] = filled
    for label in set(labels) & set(table.typed):
        table.typed[label] = (
            pd.Series(table.typed[label])
            .mask(lambda cells: cells.str.strip() == "")
            .ffill()
            .to_numpy()
        )
    note = f"Blank cells of {', '.join(labels)} were taken to repeat the label above."
    table.notes.append(note if asked else Guess(note))


def stack_across(table: Table, parameter: str | None, value: str | None) -> Table:
    """One row for each cell under a heading that is a level of the parameter.

    Headings such as "n = 3" name the parameter themselves; bare numbers need `parameter`.
    """
    levels = {c: found for c in table.frame.columns if (found := _LEVEL.fullmatch(c))}
    named = {found[1] for found in levels.values()}
    if parameter is None:
        if value is None or len(levels) < 2 or len(named) > 1 or None in named:
            return table
        parameter = named.pop()
    elif len(levels) < 2:
        raise InputError(f"--across needs headings that are numbers, and {table.name} has none.")
    labels = [column for column in table.frame.columns if column not in levels]
    value = value or "value"
    if len({*labels, parameter, value}) < len(labels) + 2:
        raise InputError(f"{table.name} already has a column named {parameter} or {value}.")
    rows = np.repeat(np.arange(len(table.frame)), len(levels))
    numbers = [float(found[2].replace(",", ".").replace("−", "-")) for found in levels.values()]
    frame = table.frame[labels].iloc[rows].reset_index(drop=True)
    frame[parameter] = np.tile(numbers, len(table.frame))
    frame[value] = table.frame[list(levels)].to_numpy().ravel()
    note = (
        f"The {len(levels)} columns of {parameter} were stacked as {value}; rows count its cells."
    )
    lines = None if table.lines is None else table.lines[rows]
    return Table(frame, table.name, table.units, [*table.notes, note], lines)
