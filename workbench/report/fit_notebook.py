"""A fit in a notebook: as tables, and as a figure."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from workbench.fitting.grouped import GroupedFit
from workbench.fitting.recipe import Recipe, RecipeRun
from workbench.reading.table import Table
from workbench.report.charts import as_figure
from workbench.report.fit_charts import fit_chart
from workbench.report.fit_page import fit_blocks
from workbench.report.pages import fragment

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _as_run(result: Any) -> RecipeRun:
    """With the fitted rows for a table."""
    grouped = isinstance(result, GroupedFit)
    fits = result.groups if grouped else {(): result}
    parts = [
        pd.DataFrame({**fit._columns, fit.response: fit._fitted.measured}).assign(
            **dict(zip(result.by if grouped else (), key, strict=True))
        )
        for key, fit in fits.items()
    ]
    rows = np.concatenate([fit._fitted.rows for fit in fits.values()])
    fit, table = (
        next(iter(fits.values())),
        Table(pd.concat(parts, ignore_index=True), kept=rows - 1),
    )
    settings = fit._fitted.settings
    recipe = Recipe(model=fit.model, sigma=settings.sigma, absolute_sigma=settings.absolute_sigma)
    return RecipeRun(recipe, table, result)


def as_html(result: Any) -> str:
    return fragment([*fit_blocks(_as_run(result))])


def figure_of(result: Any) -> "Figure":
    return as_figure(fit_chart("fit", _as_run(result)))
