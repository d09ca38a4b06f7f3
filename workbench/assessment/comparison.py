"""A solution's results beside the values in a user's own table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.core.units import converted
from workbench.model.glossary import RESULTS
from workbench.reading.table import Table

_WORST_ROWS = 5


@dataclass(frozen=True)
class Comparison:
    """Errors are ours/theirs − 1, in per cent; NaN for a row that lacks either value."""

    column: str
    result: str
    unit: str
    ours: Array
    theirs: Array
    errors_pct: Array

    def as_dict(self) -> dict[str, Any]:
        known = np.flatnonzero(np.isfinite(self.errors_pct))
        errors = self.errors_pct[known]
        worst = known[np.argsort(-np.abs(errors), kind="stable")[:_WORST_ROWS]]
        return {
            "compared": len(known),
            "error_min_pct": errors.min(),
            "error_max_pct": errors.max(),
            "error_median_pct": np.median(errors),
            "error_median_absolute_pct": np.median(np.abs(errors)),
            "worst_rows": [
                {"row": int(row) + 1, "given": self.theirs[row], "result": self.ours[row]}
                | {"error_pct": self.errors_pct[row]}
                for row in worst
            ],
        }


def named_by(against: str, table: Table) -> tuple[str, str]:
    """The column and the result of "COLUMN" or "COLUMN=RESULT"."""
    column, sign, result = against.rpartition("=")
    if not sign or against in table.frame:
        column, result = against, "K"
    if result.strip() not in RESULTS:
        raise unknown("result", result, RESULTS)
    return table.column(column.strip()), result.strip()


def compare(table: Table, cases: pd.DataFrame, column: str, result: str, unit: str) -> Comparison:
    """`unit` is that of the result, to which the column is converted if it names its own."""
    if result not in cases or cases[result].isna().all():
        reason = next((text for text in cases.error if text), "It may need a further input.")
        raise InputError(f"No row has the result {result}, so nothing can be compared. {reason}")
    ours, theirs = cases[result].to_numpy(float), table.numbers(column)
    theirs = converted(theirs, table.units.get(column, ""), unit, column)
    errors = 100 * (ours / np.where(theirs == 0, np.nan, theirs) - 1)
    if np.isnan(errors).all():
        raise InputError(f"No row has both {result} and a value of {column} other than zero.")
    return Comparison(column, result, unit, ours, theirs, errors)
