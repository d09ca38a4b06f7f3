"""Which columns of a table are its inputs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench.core.errors import InputError
from workbench.reading.table import Table


def _is_counter(cells: pd.Series) -> bool:
    return (
        pd.api.types.is_numeric_dtype(cells)
        and cells.iloc[0] in (0, 1)
        and bool((cells.diff().iloc[1:] == 1).all())
    )


def choose_axes(table: Table, value: str, named: Sequence[str] = ()) -> list[str]:
    """The named columns; else the few that span a grid; else every other numeric column.

    Case numbers and other results are thereby left out of a grid.
    """
    if named:
        axes = list(dict.fromkeys(table.column(name) for name in named))
        if value in axes:
            raise InputError(f"{value} is the value, so cannot be a variable too.")
        return axes
    frame = table.frame
    levels = {c: frame[c].nunique() for c in frame.columns if c != value and frame[c].nunique() > 1}
    axes, point, points = [], np.zeros(len(frame), dtype=np.int64), 1
    for column in sorted(levels, key=levels.__getitem__):
        if levels[column] > len(frame) / 2:
            break
        finer = pd.factorize(point * (levels[column] + 1) + pd.factorize(frame[column])[0] + 1)[0]
        if finer.max() + 1 > 1.2 * points:
            axes, point, points = [*axes, column], finer, finer.max() + 1
    if axes and points >= 0.75 * len(frame):
        return [column for column in frame.columns if column in axes]
    numeric = [column for column in levels if table.is_numeric(column)]
    labels = [column for column in axes if column not in numeric]
    inputs = [column for column in numeric if not _is_counter(frame[column])] or numeric
    # A column that rises steadily beside a few labels is the axis; later ones are results.
    first = frame[inputs[0]] if inputs else None
    if (
        first is not None
        and not labels
        and pd.api.types.is_numeric_dtype(first)
        and (first.diff().iloc[1:] > 0).all()
    ):
        return inputs[:1] if frame.columns[-1] != value or len(inputs) == 1 else inputs
    return labels + inputs
