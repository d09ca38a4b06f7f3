"""A fit of measured growth rates, seen as a growth law: its scatter and its upper curve."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Index
from workbench.fitting.laws import columns_for, law_named
from workbench.fitting.result import Fit
from workbench.fitting.settings import AS_WRITTEN
from workbench.reading.table import Table

if TYPE_CHECKING:
    from workbench.fitting.recipe import Recipe

GROWTH_LAWS = ("paris", "paris-threshold", "walker", "forman")
SPECIMEN = ("specimen", "curve", "test")  # headings of a column that tells specimens apart
# A rate from a record counts as the share of its specimen's life that it stands for, as in a fit
# of the integrated law. Else the many readings of the last, quick growth would outvote the rest.
WEIGHT = "weight"


@dataclass(frozen=True)
class GrowthFit:
    """`scatter` is the standard deviation of ln(rate) about the mean curve."""

    fit: Fit
    dK: str
    R: str | None
    scatter: float
    between_specimens: float | None  # of each specimen's mean, which is what scatters a life
    rows: Index  # of its table, that were fitted
    to_mean: float = 1.0  # the factor up to the mean curve, from a fit that lies below it

    @property
    def upper_factor(self) -> float:
        """From the fit, up to two standard deviations above the mean."""
        return self.to_mean * float(np.exp(2 * max(self.scatter, self.between_specimens or 0)))

    def as_dict(self) -> dict[str, Any]:
        found, ten = self.fit.parameters, np.log(10)

        doubled = found | {"C": 2 * found.get("C", 0)}
        is_a_factor = np.allclose(self.fit._at_data(doubled) / self.fit._at_data(found), 2)

        def raised(factor: float) -> dict[str, float] | None:
            return found | {"C": found["C"] * factor} if is_a_factor else None

        return {
            "mean": found if self.to_mean == 1 else raised(self.to_mean),
            "upper": raised(self.upper_factor),
            "mean_factor": self.to_mean,
            "upper_factor": self.upper_factor,
            "scatter_log10": self.scatter / ten,
            "between_specimens_log10": self.between_specimens and self.between_specimens / ten,
            "dK_range": self.fit.ranges[self.dK],
        }


def specimen_column(table: Table) -> str | None:
    return next((c for c in table.frame if c.lower() in SPECIMEN), None)


def as_growth_fit(fit: Any, recipe: "Recipe", table: Table) -> GrowthFit | None:
    """If the model is a growth law by name, or gives a rate from ΔK and perhaps R."""
    if not isinstance(fit, Fit):
        return None
    variables = list(fit.ranges)
    if law_named(recipe.model) in GROWTH_LAWS:
        dK, R = variables[:1], variables[1:]
    else:
        dK, R = columns_for("dK", variables), columns_for("R", variables)
        if not (columns_for("rate", [fit.response]) and dK and len(dK + R) == len(variables)):
            return None
    with np.errstate(all="ignore"):
        misses = -np.log1p(fit.errors_pct / 100)
    spare = len(misses) - len(fit.parameters)
    if spare < 1 or not np.isfinite(misses).all() or len(dK) != 1 or len(R) > 1:
        return None
    numbers = table.row_numbers(np.arange(len(table.frame)))
    between, places = None, np.searchsorted(numbers, fit._fitted.rows)
    if column := specimen_column(table):
        rows = table.frame.iloc[places]
        weights = rows[WEIGHT] if recipe.weights == WEIGHT else pd.Series(1.0, rows.index)
        means = (weights * misses).groupby(rows[column]).sum() / weights.groupby(rows[column]).sum()
        between = float(means.std()) if len(means) > 2 else None
    # A relative or a one-sided fit is no mean in logarithms.
    below = max(float(misses.mean()), 0) * (fit.objective not in AS_WRITTEN)
    scatter = float(np.linalg.norm(misses - below) / np.sqrt(spare))
    return GrowthFit(
        fit, dK[0], next(iter(R), None), scatter, between, places, float(np.exp(below))
    )
