"""Finding the cells that break a table's own trend. Nothing is changed."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import islice, product
from typing import Any

import numpy as np
import pandas as pd

from workbench.audit.lines import SPIKE, SWAPPED, spikes, swapped_pairs
from workbench.audit.sisters import Sisters
from workbench.audit.slips import COPIED
from workbench.audit.verdicts import suspects_of
from workbench.core.arrays import Array, Index, Mask
from workbench.core.errors import InputError
from workbench.reading.axes import choose_axes
from workbench.reading.dates import DAY, dates_in
from workbench.reading.table import Table

MAX_ROWS = 20_000
MIN_ROWS = 5
_BLOCK = 400  # rows modelled together
_MOST_MISSING = 100


@dataclass(frozen=True)
class Suspect:
    """A cell to look at. `row` counts data rows from 1; `score` is 1 at the alarm level."""

    row: int
    value: float | str | None
    expected: float | None
    reason: str
    at: dict[str, Any]
    score: float


@dataclass(frozen=True)
class Audit:
    """The suspects, worst first, and the grid points that have no row."""

    suspects: list[Suspect]
    missing: list[dict[str, Any]]
    variables: list[str]
    warnings: list[str]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def _coordinate(x: Array) -> Array:
    """From 0 to 1, on the scale that spaces the levels more evenly: linear or logarithmic."""
    levels, rank = np.unique(x, return_inverse=True)
    if len(levels) == 1:
        return np.zeros(len(x))
    even = np.linspace(0, 1, len(levels))
    scales = [levels, np.log(levels)] if levels[0] > 0 else [levels]
    spread = [(scale - scale[0]) / np.ptp(scale) for scale in scales]
    return np.asarray(min(spread, key=lambda s: np.abs(s - even).max())[rank])


def _blocks(points: Array, rows: Index, core: Mask) -> Iterator[tuple[Index, Mask]]:
    """Overlapping parts small enough to model; each row is in the core of exactly one."""
    if len(rows) <= _BLOCK:
        yield rows, core
        return
    axis = int(np.argmax([len(np.unique(column)) for column in points[rows].T]))
    order = np.argsort(points[rows, axis], kind="stable")
    rows, core, half, overlap = rows[order], core[order], len(rows) // 2, min(len(rows) // 8, 60)
    lower = np.arange(len(rows)) < half
    yield from _blocks(points, rows[: half + overlap], (core & lower)[: half + overlap])
    yield from _blocks(points, rows[half - overlap :], (core & ~lower)[half - overlap :])


def _missing_points(keys: pd.DataFrame) -> tuple[list[dict[str, Any]], list[str]]:
    levels = [
        sorted(keys[column].unique().tolist(), key=lambda v: (isinstance(v, str), v))
        for column in keys
    ]
    present = set(keys.itertuples(index=False, name=None))
    total = math.prod(map(len, levels))
    if len(levels) < 2 or total == len(present):
        return [], []
    if total > 2 * len(present):
        return [], ["The rows do not form a grid, so no point is reported as missing."]
    absent = islice((point for point in product(*levels) if point not in present), _MOST_MISSING)
    note = f"{total - len(present)} point(s) of the grid have no row."
    return [dict(zip(keys.columns, point, strict=True)) for point in absent], [note]


def _with_days(
    table: Table, value: str, named: Sequence[str]
) -> tuple[Table, Callable[[Any], dict[str, Any]]]:
    """With its dates as days; and a function that puts them back in a point, as they were typed."""
    others = [c for c in map(table.column, named or table.frame) if c != value]
    texts = [c for c in others if table.frame[c].dtype.kind == "M" or not table.is_numeric(c)]
    if not named and any(table.frame[c].nunique() > 1 for c in others if c not in texts):
        texts = []  # beside a variable, a date only says when the row was measured
    days, typed = {}, {}
    for name in texts:
        with suppress(InputError):  # dates that cannot be read stay labels
            if (dates := dates_in(table.frame[name], name)) is not None:
                days[name] = (dates - np.nanmin(dates)) / DAY + 2  # so never a count of the rows
                typed[name] = dict(zip(days[name], table.frame[name].astype(str), strict=True))

    def shown(point: Any) -> dict[str, Any]:
        return {name: typed[name][x] if name in typed else x for name, x in point.items()}

    return replace(table, frame=table.frame.assign(**days)) if days else table, shown


def audit_table(table: Table, value: str, variables: Sequence[str] = ()) -> Audit:
    value = table.column(value)
    if len(table.frame) > MAX_ROWS:
        raise InputError(
            f"An audit takes at most {MAX_ROWS:,} rows; {table.name} has {len(table.frame):,}."
        )
    if not table.is_numeric(value):
        raise InputError(f"The column {value} of {table.name} does not hold numbers.")
    table, shown_dates = _with_days(table, value, variables)
    axes = choose_axes(table, value, variables)
    numeric = {axis: table.numbers(axis) for axis in axes if table.is_numeric(axis)}
    if not numeric:
        raise InputError(f"{table.name} has no column of numbers for {value} to follow a trend in.")
    rows, notes = table.complete_rows(axes)
    keys, cells = table.frame[axes].assign(**numeric).iloc[rows], table.frame[value]
    values = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
    found: list[Suspect] = []

    def report(row: int, expected: float | None, reason: str, score: float) -> None:
        shown = (
            float(values[row])
            if np.isfinite(values[row])
            else None
            if pd.isna(cells.iloc[row])
            else str(cells.iloc[row])
        )
        at = shown_dates(keys.loc[[row]].to_dict("records")[0])
        found.append(
            Suspect(
                int(row) + 1, shown, expected, reason, {str(k): v for k, v in at.items()}, score
            )
        )

    first_row = (
        pd.Series(rows, index=keys.index)
        .groupby([keys[axis] for axis in axes])
        .transform("first")
        .to_numpy()
    )
    for row, first in zip(rows, first_row, strict=True):
        if not np.isfinite(values[row]):
            report(row, None, "the value is empty or is not a number", 1.0)
        elif row != first:
            how = "the same" if values[row] == values[first] else "another"
            report(
                row,
                float(values[first]),
                f"duplicate of the grid point in row {first + 1}, with {how} value",
                1.0,
            )

    usable = rows[(rows == first_row) & np.isfinite(values[rows])]
    labels = [axis for axis in axes if axis not in numeric]
    groups = (
        keys.loc[usable].groupby(labels).ngroup().to_numpy() if labels else np.zeros(len(usable))
    )
    sisters, unchecked = Sisters(table, value, keys.loc[usable], labels), 0
    for group in np.unique(groups):
        members = usable[groups == group]
        if len(members) < MIN_ROWS:
            unchecked += len(members)
            continue
        points = np.column_stack([_coordinate(x[members]) for x in numeric.values()])
        beside = sisters.of(members)
        for pair in swapped_pairs(points, values[members]):
            for row, other in (members[[*pair]], members[[*pair]][::-1]):
                report(row, float(values[other]), SWAPPED, 1.0)
        for block, core in _blocks(
            points, np.arange(len(members)), np.ones(len(members), dtype=bool)
        ):
            if core.any() and np.ptp(values[members[block]]) > 0:
                for place, expected, reason, score in suspects_of(
                    points[block], values[members[block]], beside[block]
                ):
                    row = members[block[place]]
                    if np.sum(values[max(row - 1, 0) : row + 2] == values[row]) > 1:
                        reason = COPIED  # from the next row of the file
                    if core[place] and all(each.row != row + 1 for each in found):
                        report(row, expected, reason, score)
        for place, expected in spikes(points, values[members]):
            if all(each.row != members[place] + 1 for each in found):
                report(members[place], expected, SPIKE, 1.0)
    if unchecked == len(usable):
        raise InputError(
            f"An audit needs at least {MIN_ROWS} distinct points to find a trend."
            + "".join(
                f" {name} is not all plain numbers, so parts the rows into groups."
                for name in labels[:1]
            )
        )
    if unchecked:
        notes.append(
            f"{unchecked} row(s) are in groups of fewer than {MIN_ROWS}, and were not checked."
        )
    missing, grid_notes = _missing_points(keys)
    return Audit(
        sorted(found, key=lambda s: -s.score),
        [*map(shown_dates, missing)],
        axes,
        [*table.notes, *notes, *grid_notes],
    )


def audit(table: pd.DataFrame, value: str, *, variables: Sequence[str] = ()) -> Audit:
    """The cells of the column `value` that break the table's trend, and faults of its grid.

    The variables are the columns that span the grid, unless named. Other columns of numbers, and
    the rows under other labels, help to predict a cell if they bend as its own column does.

    >>> from workbench import load_table
    >>> audit(load_table("sent_clamped_f", as_printed=True), "f").suspects[0].value
    0.122
    """
    return audit_table(Table.of(table), value, variables)
