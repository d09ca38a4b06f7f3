"""What is said of a fit: in the terminal, on its own page and in the handbook."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from workbench.core.blocks import Block, Code, Heading, Listing, Text, shown, shown_point, span
from workbench.core.names import shorten
from workbench.fitting.grouped import GroupedFit
from workbench.fitting.growth import as_growth_fit
from workbench.fitting.recipe import RecipeRun
from workbench.fitting.result import Fit
from workbench.fitting.search import Search

_MOST_WARNINGS = 6
_MOST_GROUPS = 12
_MOST_PAIRS = 4
_STRONG = 0.9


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


def _strong_correlations(fit: Fit) -> str:
    """Parameters so tied cannot be rounded, or quoted with their errors, one at a time."""
    pairs = [(a, b, r) for a, row in fit.correlations.items() for b, r in row.items() if a < b]
    strong = sorted((p for p in pairs if abs(p[2]) > _STRONG), key=lambda p: -round(abs(p[2]), 6))
    listed = "; ".join(f"{a} with {b} {span([r], '+.3f')}" for a, b, r in strong[:_MOST_PAIRS])
    return listed + f"; {len(strong) - _MOST_PAIRS} more" * (len(strong) > _MOST_PAIRS)


def _points(run: RecipeRun) -> str:
    fits = run.fits.values()
    count = sum(len(fit.errors_pct) for fit in fits)
    if not all(fit.censored for fit in fits):
        return str(count)
    return f"{count} failures, and {sum(len(fit._aside[fit.response]) for fit in fits)} run-outs"


def _design(label: str, fit: Fit) -> Listing:
    assert fit.censored is not None
    found, design = fit.censored, fit.censored["design"]
    marked = f"marked under {shorten(found['column'])}; " if found["column"] else ""
    rows = [
        [
            "Run-outs",
            found["runouts"] and f"{marked}their {shorten(found['life'])} is a lower bound",
        ],
        ["Scatter of the left side", shown(found["scatter"], 3)],
        [
            "Scatter of log10 life",
            found["scatter_log10_life"] and shown(found["scatter_log10_life"], 3),
        ],
        [
            "Design curve",
            f"{100 * design['survival']:.6g} % survival at {100 * design['confidence']:.6g} % "
            f"confidence: {design['deviations']:.3g} deviations, or "
            f"{span([design['shift']], '+.4g')} on the left side",
        ],
        [
            "Or, where that is lower",
            design["life_margin"] and f"the mean life over {design['life_margin']:.3g}",
        ],
        [
            f"Its {shorten(found['life'])}",
            design["life_factor"] and f"{design['life_factor']:.3g} times the mean",
        ],
        ["Its parameters", design["parameters"] and shown_point(design["parameters"], 6)],
    ]
    return Listing([], [row for row in rows if row[1]], label)


def _ranking(fit: Fit) -> Listing:
    rows = [
        [
            model["model"] + " (did not converge)" * (not model["converged"]),
            len(model["parameters"]),
            shown(model["cross_validated_rms"], 3),
            shown(round(model["delta_aicc"], 1)),
            len(model["warnings"]),
        ]
        for model in fit.models
    ]
    error = f"Cross-validated r.m.s. ({shorten(fit.models[0]['unit'], 20)})"
    headings = ["Model", "Parameters", error, "AICc above the least", "Warnings"]
    return Listing(headings, rows, "The models, best first; what follows is of the first")


def _facts(run: RecipeRun) -> Listing:
    result, label = (
        run.result,
        max(run.fits, key=lambda label: round(run.fits[label].peak_error_pct, 6)),
    )
    fit, worst = run.fits[label], run.fits[label].worst_point
    place = ", ".join(filter(None, [label, shown_point(worst["at"])]))
    rows: list[list[object]] = [
        ["Objective", f"{fit.objective}, by {fit.solver}"],
        ["Points", _points(run)],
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
    crosses_zero = any(each._data.min() <= 0 <= each._data.max() for each in run.fits.values())
    if crosses_zero or run.recipe.judge_absolute:  # per cent then says little
        rows.insert(2, ["Error, fit − table", span(result.absolute_error, "+.2g")])
    if run.recipe.sigma:
        rows += [["Reduced χ²", shown(result.reduced_chi_square, 4)]]
        advice = "; --absolute-sigma takes them as known" * (not run.recipe.absolute_sigma)
        rows += [["Standard errors", fit.stderr_basis + advice]]
    if growth := as_growth_fit(result, run.recipe, run.table):
        facts = growth.as_dict()
        rows.append(["Scatter of log10 rate", shown(facts["scatter_log10"], 3)])
        if between := facts["between_specimens_log10"]:
            rows.append(["Of that, between specimens", shown(between, 3)])
        if growth.to_mean > 1:
            rows.append(["Mean curve", f"{shown(growth.to_mean, 4)} times this fit"])
        upper = f"{shown(growth.upper_factor, 4)} times this fit, two standard deviations up"
        rows.append(["Upper curve", upper])
    if pairs := _strong_correlations(fit):
        rows.append([f"Correlations past {_STRONG}" + ", that group" * bool(label), pairs])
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
    if isinstance(run.result, Fit) and run.result.models:
        yield _ranking(run.result)
    if run.recipe.note:
        yield Text(run.recipe.note)
    definitions = [f"{name} = {text}" for name, text in run.recipe.define.items()]
    model = next(iter(run.fits.values())).model
    yield Code("\n".join([" ".join(model.split()), *definitions]))
    yield _coefficients(run)
    yield _facts(run)
    yield from (_design(k, fit) for k, fit in run.fits.items() if fit.censored and fit.converged)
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


def _exports(run: RecipeRun) -> list[dict[str, Any]]:
    return [run.result.export] if isinstance(run.result, Fit) else [*run.result.exports.values()]


def export_text(run: RecipeRun, kind: str) -> str:
    """Every group's formula in one text that stands alone."""
    texts = [export[kind] for export in _exports(run)]
    if isinstance(run.result, Fit):
        return str(texts[0])
    head, mark = "import math\n\n\n" * (kind == "python"), "%" if kind == "latex" else "#"
    return head + "\n\n".join(
        f"{mark} {shorten(label, 200)}\n{text.removeprefix(head)}"
        for label, text in zip(run.fits, texts, strict=True)
    )


def export_blocks(run: RecipeRun) -> Iterator[Block]:
    for (label, fit), export in zip(run.fits.items(), _exports(run), strict=True):
        errors = span([export["error_min_pct"], export["error_max_pct"]], "+.3g")
        yield Heading(
            f"Rounded to {fit.digits} digits: {errors} %" + f" ({label})" * bool(label), 3
        )
        cells = ", ".join(
            f"{name} in {cell}" + (f" as {fit._days[name]}" if name in fit._days else "")
            for name, cell in export["spreadsheet_cells"].items()
        )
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
