"""The other results that a table gives at the same grid points, which may be smooth together."""

import numpy as np
import pandas as pd

from workbench.core.arrays import Array, Index
from workbench.reading.table import Table

_MOST_GROUPS = 20


class Sisters:
    """The columns beside the value (G0, G1, …), and the value under other labels (i = G0, G1, …).

    `keys` holds the variables of the rows that can be used, and `labels` names those of text.
    """

    def __init__(self, table: Table, value: str, keys: pd.DataFrame, labels: list[str]) -> None:
        others = [c for c in table.frame if c != value and c not in keys and table.is_numeric(c)]
        numbers = table.frame[[value, *others]].apply(pd.to_numeric, errors="coerce")
        self._cells: Array = numbers.to_numpy(float, na_value=np.nan)
        self._point = keys.groupby([c for c in keys if c not in labels]).ngroup()
        self._group = keys.groupby(labels, sort=False).ngroup() if labels else self._point * 0
        self._labels = keys[labels][~self._group.duplicated()].to_numpy()

    def of(self, rows: Index) -> Array:
        """For the rows of one group, a column for each candidate, with NaN where it has no cell."""
        own, columns = self._group[rows[0]], [self._cells[rows, 1:]]
        differences = (self._labels != self._labels[own]).sum(axis=1)
        nearest = np.lexsort([np.abs(np.arange(len(differences)) - own), differences])
        for group in nearest[1 : _MOST_GROUPS + 1]:
            points = self._point[self._group == group]
            cells = pd.Series(self._cells[points.index, 0], index=points.to_numpy())
            columns.append(cells.reindex(self._point[rows]).to_numpy())
        return np.column_stack(columns)
