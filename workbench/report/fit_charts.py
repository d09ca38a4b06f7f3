"""A fit as pictures: the data with the fit, parity, and residuals."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from workbench.core.arrays import Array, Index
from workbench.core.blocks import Chart, Panel, Series, shown
from workbench.fitting.minimax import BANDS
from workbench.fitting.recipe import RecipeRun
from workbench.fitting.result import Fit
from workbench.fitting.search import Search

_MOST_POINTS = 600
_MOST_CURVES = 6
_Item = TypeVar("_Item")


def _drawn_rows(errors: Array) -> Index:
    """An even sample of a large table, with its two worst rows."""
    rows = np.flatnonzero(np.isfinite(errors))
    if len(rows) <= _MOST_POINTS:
        return rows
    sample = np.random.default_rng(0).choice(rows, _MOST_POINTS, replace=False)
    return np.union1d(sample, rows[[errors[rows].argmin(), errors[rows].argmax()]])


def _data_with_fit(fits: Mapping[str, Fit], along: str) -> Panel:
    """Along one variable, for a few groups or a few values of the other variables."""
    curves: list[tuple[str, Fit, pd.DataFrame]] = []
    for group, fit in _spread(list(fits.items())):
        points = pd.DataFrame({**fit._columns, "": fit._data})
        others = [name for name in fit.ranges if name != along]
        lines = points.groupby(others).ngroup() if others else pd.Series(0, points.index)
        if lines.nunique() > len(points) / 3 and others:  # scattered: no line runs through them
            points = points.iloc[:: len(points) // _MOST_POINTS + 1]
            series = [Series(points[along], points[""], "table", "rings")]
            series.append(Series(points[along], fit.predict(points), "fit", "dots", 0))
            return Panel(along, fit.quantity, series, "data and fit")
        for line in _spread(list(range(lines.nunique()))):
            on_line = points[lines == line]
            fixed = [f"{name}={shown(float(on_line[name].iloc[0]), 3)}" for name in others]
            curves.append((", ".join(filter(None, [group, *fixed])), fit, on_line))
    series, chosen = [], _spread(curves)
    first = chosen[0][1]
    every_x, every_y = (np.concatenate([each[k] for *_, each in chosen]) for k in (along, ""))
    log: Any = "x" * _spans_decades(every_x, every_y) + "y" * _spans_decades(every_y, every_x)
    for colour, (label, fit, points) in enumerate(chosen):
        spaced = np.geomspace if "x" in log else np.linspace
        x = spaced(points[along].min(), points[along].max(), 60)
        at, there_and_back = {**points.iloc[0], along: x}, np.append(x, x[::-1])
        points = points.iloc[:: len(points) * _MOST_CURVES // _MOST_POINTS + 1]
        fitted, half = fit.predict(at) + 0 * x, fit.confidence_band(at)
        if np.isfinite(half).all():
            outline = np.append(fitted - half, (fitted + half)[::-1])
            series.append(Series(there_and_back, outline, "", "band", colour))
        if len(chosen) == 1 and fit.objective not in BANDS:
            band = fit.prediction_band(at)
            series.append(Series(x, band.low + 0 * x, "95 % of new readings", "dotted", colour))
            series.append(Series(x, band.high + 0 * x, "", "dotted", colour))
        if fit.censored and fit.converged:
            series.append(Series(x, fit.design_curve(at) + 0 * x, "design curve", "dashed"))
        series.append(Series(x, fitted, label, "line", colour))
        series.append(Series(points[along], points[""], "", "dots", colour))
    for fit in {id(fit): fit for _, fit, _ in chosen if fit._aside}.values():
        name, every = (
            "run-outs" if fit.censored else "set aside",
            len(fit._aside[along]) // _MOST_POINTS + 1,
        )
        if len(fit._aside[along]):
            series.append(
                Series(
                    fit._aside[along][::every],
                    fit.quantity_at(fit._aside)[::every],
                    name,
                    "rings",
                    1,
                )
            )
    title = "data, fit and 95 % band" + ", some curves" * (len(curves) >= _MOST_CURVES)
    return Panel(along, first.quantity, series, title, log)


def _spans_decades(values: Array, beside: Array) -> bool:
    """Or whether those `beside` them do, as in a power law."""
    return bool(values.min() > 0 and any(0 < 30 * x.min() < x.max() for x in (values, beside)))


def _along(fit: Fit) -> str:
    """The variable with the most values; of several, the one that moves the data most."""

    def interest(name: str) -> tuple[int, float]:
        means = pd.Series(fit._data).groupby(fit._columns[name]).mean()
        return len(means), means.std()

    return max(fit.ranges, key=interest)


def _spread(items: list[_Item]) -> list[_Item]:
    places = np.unique(np.linspace(0, len(items) - 1, _MOST_CURVES).round().astype(int))
    return [items[place] for place in places]


def fit_chart(name: str, run: RecipeRun) -> Chart:
    first, panels = next(iter(run.fits.values())), []
    with np.errstate(all="ignore"):
        if first.ranges:
            panels.append(_data_with_fit(run.fits, _along(first)))
        numbered = run.table.row_numbers(np.arange(len(run.held_out)))
        used = np.isin(numbered, np.concatenate([fit._fitted.rows for fit in run.fits.values()]))
        rows = _drawn_rows(np.where(used | run.held_out, run.errors_pct, np.nan))
        data = first.quantity_at({name: x[rows] for name, x in run.numbers.items()})
    errors, held = run.errors_pct[rows], run.held_out[rows]
    fitted, ends = data * (1 + errors / 100), [data.min(), data.max()] if rows.size else [0, 1]
    wide = min(ends[0], fitted.min(initial=np.inf)) > 0 and ends[1] > 100 * ends[0]
    kinds = [(~held, "fitted rows" * bool(held.any()), 0), (held, "held out" * bool(held.any()), 1)]
    parity = [Series(data[on], fitted[on], label, "dots", colour) for on, label, colour in kinds]
    missed = fitted - data if run.recipe.judge_absolute else errors
    residuals = [Series(data[on], missed[on], label, "dots", colour) for on, label, colour in kinds]
    table = f"{first.quantity}, table"
    panels += [
        Panel(
            table,
            f"{first.quantity}, fit",
            [*parity, Series(ends, ends, "", "dotted")],
            "parity",
            "xy" if wide else "",
        ),
        Panel(
            table,
            "fit − table" if run.recipe.judge_absolute else "fit / table − 1 (%)",
            [*residuals, Series(ends, [0, 0], "", "dotted")],
            "residuals",
            "x" if wide else "",
        ),
    ]
    sampled = f" A sample of {_MOST_POINTS} rows, with the worst." * (len(rows) > _MOST_POINTS)
    return Chart(
        f"fit-{name}",
        f"The fit against the table.{sampled}",
        panels,
        typeset=False,
    )


def search_chart(search: Search) -> Chart:
    steps = pd.DataFrame(search.by_terms)
    series = [
        Series(steps.terms, steps.peak_error_pct, "on the table", "line", 0),
        Series(steps.terms, steps.cross_validated_error_pct, "cross-validated", "dashed", 1),
        Series(steps.terms[steps.chosen], steps.peak_error_pct[steps.chosen], "chosen", "squares"),
    ]
    panel = Panel(
        "terms", "peak error (%)", series, log="y" if steps.peak_error_pct.min() > 0 else ""
    )
    return Chart("search", "Error against the number of terms.", [panel], 1)
