"""Eq. 24 to 29 refitted, for the report's first page."""

from collections.abc import Iterator

import numpy as np

from workbench.claims.base import refitted
from workbench.claims.elbow import PAPER
from workbench.core.blocks import (
    Block,
    Chart,
    Equation,
    Heading,
    Listing,
    Panel,
    Series,
    Text,
    span,
)
from workbench.datasets.manifest import load_table


def _figure() -> Chart:
    table, fit = load_table("elbow_k"), refitted("elbow_k").fits[""]
    angle, bend = np.meshgrid(np.linspace(0.125, 0.5, 13), np.linspace(2 / 30, 1.2, 13))
    surface = fit.predict({"theta_pi": angle, "bend_rm": bend, "rm_t": 1}, extrapolate=True)
    in_space = [
        Series(angle, bend, "Eq. 24 to 29, refitted", "mesh", 4, surface),
        Series(table.theta_pi, table.bend_rm / table.rm_t, "Table 1", "dots", None, table.k),
    ]
    residuals = [
        Series(rows.bend_rm / rm_t, fit.errors_pct[rows.index], f"$r_m/t$ = {rm_t:g}", "rings", i)
        for i, (rm_t, rows) in enumerate(table.groupby("rm_t"))
    ]
    zero = Series([2 / 30, 1.2], [0, 0], "", "dotted")
    panels = [
        Panel("θ/π", "λ", in_space, "the surface over its points", z_label="k"),
        Panel("λ", "fit / Table 1 − 1 (%)", [*residuals, zero], "residuals", "x"),
    ]
    caption = "The elbow's k. The form knows only λ, and misses most in a thin, tight elbow."
    return Chart("headline-elbow", caption, panels, 2)


@PAPER.headline
def refit_of_k() -> Iterator[Block]:
    run = refitted("elbow_k")
    printed, ours = run.recipe.published, run.fits[""].parameters
    yield Heading("The elbow's reference pressure: Eq. 24 to 29")
    yield Text(
        "Kasivitamnuay and Singhatanadgid fit k, the reference pressure over the limit pressure, "
        "to the 100 cracked elbows of their Table 1. We fit the same form to the same table by "
        "least squares."
    )
    yield Equation(
        r"k = c_1 x^3 + c_2 x^2 + c_3 x + c_4, \quad x = \frac{\theta}{\pi}, \quad "
        r"\lambda = \frac{R\,t}{r_m^2}"
    )
    rows = [
        [f"c_{i}", kind, *(span([values[f"{term}{i}"]], form) for term in "abd")]
        for i in range(1, 5)
        for kind, values, form in (
            ("printed", printed.parameters, ".3f"),
            ("refitted", ours, ".4f"),
        )
    ]
    yield Listing(["", "", "λ²", "λ", "1"], rows, "Each c is a parabola in λ")
    yield _figure()
    rows = [
        [
            "As the paper states it",
            span([printed.error_min_pct or 0, printed.error_max_pct or 0]),
            "–",
        ]
    ]
    for words, name in (
        ("Refitted", "elbow_k"),
        ("The same form, for the least peak error", "elbow_k_minimax"),
        ("Twelve other terms, chosen on this table", "elbow_k_better"),
    ):
        fit = refitted(name).fits[""]
        rows.append([words, span(fit.errors_pct), f"up to {fit.cross_validated_error_pct:.1f}"])
    yield Listing(["Error (%)", "On Table 1", "At points left out of the fit"], rows)
