"""What is said of a fit: in the terminal, on its own page and in the handbook."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from workbench.blocks import Block, Code, Heading, Listing, Text, shown, shown_point, span
from workbench.fitting.recipe import RecipeRun
from workbench.fitting.result import Fit, GroupedFit
from workbench.fitting.search import Search

_MOST_WARNINGS = 6
_MOST_GROUPS = 12


def error_span(result: Fit | GroupedFit) -> str:
    return span([result.error_min_pct, result.error_max_pct], "+.3g")


def _warnings(texts: Sequence[str]) -> Iterator[Block]:
    for text in texts[:_MOST_WARNINGS]:
        yield Text(text, "caution")
    if len(texts) > _MOST_WARNINGS:
        yield Text(
            f"There are {len(texts) - _MOST_WARNINGS} more warnings; --json lists them all.",
            "caution",
        )


def _valid_for(fit: Fit) -> str:
    return ", ".join(f"{k} {shown(low)} to {shown(high)}" for k, (low, high) in fit.ranges.items())


def _ranges_differ(run: RecipeRun) -> bool:
    return len({_valid_for(fit) for fit in run.fits.values()}) > 1


def _facts(run: RecipeRun) -> Listing:
    result, label = run.result, max(run.fits, key=lambda label: run.fits[label].peak_error_pct)
    fit, worst = run.fits[label], run.fits[label].worst_point
    place = ", ".join(filter(None, [label, shown_point(worst["at"])]))
    rows: list[list[object]] = [
        ["Objective", fit.objective],
        ["Points", sum(len(each.errors_pct) for each in run.fits.values())],
        ["Error, fit/table − 1", f"{error_span(result)} %"],
        ["Worst point", f"{place} (row {worst['row']})"],
        [
            "Cross-validated peak error",
            f"{shown(result.cross_validated_error_pct, 3)} % ({fit.cross_validation})",
        ],
        ["Significant digits needed", max(each.digits for each in run.fits.values())],
        ["Valid for", "each group's own range" if _ranges_differ(run) else _valid_for(fit)],
    ]
    if run.held_out.any():
        rows.insert(
            5, ["Error on held-out rows", f"{span(run.errors_pct[run.held_out], '+.3g')} %"]
        )
    fits = run.fits.values()
    if any(each._data.min() <= 0 <= each._data.max() for each in fits):  # per cent then says little
        misses = [each._at_data(each.parameters) - each._data for each in fits]
        rows.insert(3, ["Error, fit − table", span(np.concatenate(misses), "+.2g")])
    return Listing([], rows)


def _coefficients(run: RecipeRun) -> Listing:
    if isinstance(run.result, GroupedFit):
        names, own_ranges = list(next(iter(run.fits.values())).parameters), _ranges_differ(run)
        rows = [
            [
                label,
                *(shown(fit.parameters[name], max(fit.digits, 4)) for name in names),
                error_span(fit),
                *[_valid_for(fit)] * own_ranges,
            ]
            for label, fit in run.fits.items()
        ]
        headings = ["Group", *names, "Error (%)", *["Valid for"] * own_ranges]
        return Listing(headings, rows, "Coefficients", len(rows) > _MOST_GROUPS)
    fit, printed = run.result, run.recipe.published.parameters
    rows = [
        [
            name,
            shown(value, max(fit.digits, 6)),
            shown(fit.stderr[name], 3),
            *[shown(printed.get(name), 12)] * bool(printed),
        ]
        for name, value in fit.parameters.items()
    ]
    return Listing(["Parameter", "Value", "Standard error", *["Published"] * bool(printed)], rows)


def fit_blocks(run: RecipeRun) -> Iterator[Block]:
    if not run.result.converged:
        yield Text("The fit did not converge. Do not use it.", "bad")
    if run.recipe.note:
        yield Text(run.recipe.note)
    definitions = [f"{name} = {text}" for name, text in run.recipe.define.items()]
    yield Code("\n".join([" ".join(run.recipe.model.split()), *definitions]))
    yield _coefficients(run)
    yield _facts(run)
    yield from _warnings(run.result.warnings)


def search_blocks(search: Search) -> Iterator[Block]:
    rows = [
        [
            step["terms"],
            shown(step["peak_error_pct"], 3),
            shown(step["cross_validated_error_pct"], 3),
            "chosen" * step["chosen"],
        ]
        for step in search.by_terms
    ]
    yield Listing(["Terms", "Peak error (%)", "Cross-validated (%)", ""], rows, "The search")
    yield Text(
        "With the choice of terms cross-validated too, the peak error is "
        f"{shown(search.search_validated_error_pct, 3)} %."
    )


def export_blocks(run: RecipeRun) -> Iterator[Block]:
    for label, fit in run.fits.items():
        export = fit.export
        errors = span([export["error_min_pct"], export["error_max_pct"]], "+.3g")
        yield Heading(
            f"Rounded to {fit.digits} digits: {errors} %" + f" ({label})" * bool(label), 3
        )
        cells = ", ".join(f"{name} in {cell}" for name, cell in export["spreadsheet_cells"].items())
        yield Code(export["python"], "Python")
        yield Code(export["spreadsheet"], f"Spreadsheet, with {cells}")
        yield Code(export["latex"], "LaTeX")


def coefficient_table(run: RecipeRun) -> pd.DataFrame:
    """One row for each parameter of each group."""
    rows = [
        {"group": label, "parameter": name, "value": value, "stderr": fit.stderr[name]}
        | {"published": run.recipe.published.parameters.get(name)}
        for label, fit in run.fits.items()
        for name, value in fit.parameters.items()
    ]
    return pd.DataFrame(rows)
