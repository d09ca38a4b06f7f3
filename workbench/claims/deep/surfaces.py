"""The ten-term cubics: as printed, and refitted to the computed G_i."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.bodies.papers.deep_surface import (
    COLUMNS,
    GEOMETRY,
    G_by_point,
    computed_G,
    published_G,
    rounding_error,
)
from workbench.claims.base import (
    CONFIRMED,
    EXPLAINED,
    NEEDS_DATA,
    NOT_REPRODUCED,
    Outcome,
    listed,
    off_pct,
    peak,
    refitted,
    within,
)
from workbench.claims.deep import PAPER
from workbench.core.arrays import Array
from workbench.core.blocks import Block, Chart, Listing, Panel, Series, span
from workbench.datasets.manifest import load_table
from workbench.fitting.result import Fit
from workbench.formulas.conventions import shape_factor

_ORDERS = range(5)


@cache
def compared() -> pd.DataFrame:
    """The computed G_i, with the error of each recipe there and whether a/ℓ was fitted."""
    fitted = load_table("deep_grid").query("parameter == 'a_l'").value
    table = G_by_point().assign(fitted=lambda rows: rows.a_l.isin(fitted))
    return table.assign(**{name: refitted(name).errors_pct for name in ("deep_kij", "deep_G")})


@cache
def printed_point() -> pd.DataFrame:
    rows = compared().query("orientation == 'axial' and point == 'surface'")
    G = published_G(*(rows[name].to_numpy() for name in GEOMETRY))
    printed = G[np.arange(len(rows)), rows.i.to_numpy(int)]
    return rows.assign(printed=printed, off=off_pct(printed, rows.G))


def _peaks(rows: pd.DataFrame, column: str) -> pd.Series:
    return rows[column].abs().groupby(rows.i).max()


def surface_fit(recipe: str, label: str) -> Fit:
    return refitted(recipe).fits[f"orientation=axial, point=surface, {label}"]


@PAPER.claim(
    "refit-error",
    NOT_REPRODUCED,
    "The cubics, refitted by least squares to our own G_i, are within the paper's 8 %.",
    "8.5 %: the printed bound and its rounding, on the paper's own grid",
    where=None,
)
def refit_error() -> Outcome:
    peaks = _peaks(compared().query("point == 'surface' and fitted"), "deep_kij")
    best = refitted("deep_kij_minimax").result.peak_error_pct
    obtained = (
        f"refitted by least squares, G_0 to G_4: {listed(peaks, '.0f')} %; the best possible "
        f"k_ij of an axial crack: {best:.1f} %. The printed k_ij give a negative G_i, "
        "which is over "
        f"100 % off, at {(printed_point().query('fitted').printed < 0).sum()} of the "
        "paper's own points"
    )
    return Outcome("8 %", obtained, within(peaks, 8.5), difference_pct=peak(peaks))


@PAPER.claim(
    "fit-error",
    NEEDS_DATA,
    "The cubics fit the author's finite-element G_i at the surface point to within 8 %.",
    "none: those G_i are not printed",
    where="Slide “Curve fitting for G_i solutions”",
)
def fit_error() -> Outcome:
    best = refitted("deep_kij_minimax").result.peak_error_pct
    return Outcome("8 %", f"on our own G_i the form can reach {best:.1f} %", None)


@cache
def _fronts() -> dict[Any, Array]:
    """φ and G_0 … G_4 along each axial crack."""
    table = (
        load_table("surface_G")
        .query("orientation == 'axial' and not point.str.startswith('max')")
        .sort_values("phi_deg")
    )
    values = table[["phi_deg", *COLUMNS]].to_numpy()
    return {key: values[rows].T for key, rows in table.groupby(GEOMETRY).indices.items()}


def at_angle(rows: pd.DataFrame, degrees: float) -> Array:
    """The computed G_i of each row at one angle from the surface, whatever the crack's shape."""
    fronts = [_fronts()[tuple(key)] for key in rows[GEOMETRY].to_numpy()]
    pairs = zip(fronts, rows.i.astype(int), strict=True)
    return np.array([np.interp(degrees, front[0], front[1 + i]) for front, i in pairs])


def _beside_uniform(printed: Any, ours: Any, G0: Any) -> Array:
    """The load at a given K, under the stress 1 + (x/a)^i: a higher term never comes alone."""
    return off_pct(G0 + ours, G0 + printed)


@PAPER.claim(
    "printed-G0",
    CONFIRMED,
    "The printed k_ij give G_0, with Q = 1 + 4.593 (a/ℓ)^1.65 continued past a/ℓ = 0.5.",
    "8 %: the paper's bound, on its own grid; the paper does not define Q",
    where="Slide “Fitting parameters”",
)
def printed_G0() -> Outcome:
    rows = printed_point().query("i == 0 and fitted")
    swapped = np.sqrt(shape_factor(4.0) / shape_factor(1 / 16))  # c/a in place of a/c
    obtained = (
        f"{span(rows.off)} % from the computed G_0; with the usual swap to c/a, K would be "
        f"{swapped:.1f} times larger at a/ℓ = 4"
    )
    return Outcome(
        "the k_ij of G_0",
        obtained,
        within(rows.off, 8),
        difference_pct=peak(rows.off),
        loads_pct=off_pct(rows.G, rows.printed),
    )


@PAPER.claim(
    "printed-higher-G",
    NOT_REPRODUCED,
    "The printed k_ij give G_1 to G_4.",
    "8 %: the paper's bound; these depend strongly on the convention for the surface point",
    where="Slide “Fitting parameters”",
    finding="surface-point",
)
def printed_higher_G() -> Outcome:
    rows = printed_point().query("i > 0 and fitted")
    obtained = "; ".join(f"G_{i:.0f} {span(part.off, '+.0f')} %" for i, part in rows.groupby("i"))
    uniform = rows.merge(
        printed_point().query("i == 0").rename(columns={"G": "G0"})[[*GEOMETRY, "G0"]]
    )
    # The angle was chosen after the comparison; the paper does not state its own.
    moved, first = at_angle(rows, 1.5), rows.i.to_numpy() == 1
    rounding = rounding_error(rows.a_t.to_numpy(), rows.a_l.to_numpy())
    close = within(rows.printed - moved, 0.08 * moved + rounding)
    obtained += (
        f". At 1.5° from the surface, G_1 {span(off_pct(rows.printed, moved)[first], '+.0f')} %, "
        "and "
        f"{'all' if close else 'not all'} are within 8 % plus the rounding of the k_ij"
    )
    return Outcome(
        "the k_ij of G_1 to G_4",
        obtained,
        within(rows.off, 8),
        holds_if_explained=close,
        difference_pct=peak(rows.off),
        loads_pct=_beside_uniform(uniform.printed, uniform.G, uniform.G0),
    )


@PAPER.claim(
    "positive",
    EXPLAINED,
    "The printed k_ij give a positive G_i throughout their range.",
    "none: a pressure on the faces cannot close the crack",
    where="Slide “Fitting parameters”",
)
def positive() -> Outcome:
    radii = load_table("deep_axial_kij").ri_t.unique()
    ri_t, a_t, a_l = np.meshgrid(
        radii, np.linspace(0.01, 0.8, 40), np.linspace(0.5, 4, 71), indexing="ij"
    )
    G = published_G(ri_t, a_t, a_l)
    worst = np.unravel_index(G.argmin(), G.shape)
    radius, depth, shape = (values[worst[:3]] for values in (ri_t, a_t, a_l))
    ours = computed_G("axial", "surface", radius, depth, shape, np.ones(5))[0]
    obtained = (
        f"G_{worst[3]} falls to {span([G.min()], '.4f')} at a/ℓ = {a_l[worst[:3]]:.1f}, "
        "and some G_i "
        "is negative "
        f"for R_i/t = {listed(radii[G.min(axis=(1, 2, 3)) < 0], 'g')}; rounding the k_ij to four "
        f"decimals can alone move a G_i by {rounding_error(0.8, 4.0):.4f}"
    )
    # Whether the form does the same with no rounding, on values that are all positive.
    refit = compared().query("orientation == 'axial' and point == 'surface' and not fitted")
    dip = (refit.G * (1 + refit.deep_kij / 100)).min()
    return Outcome(
        "G_i > 0",
        f"{obtained}; the same cubics fitted to our G_i are negative at "
        f"{(refit.deep_kij < -100).sum()} points between the paper's",
        G.min() > 0,
        holds_if_explained=dip < 0 and G.min() > dip - rounding_error(depth, shape),
        difference_pct=peak(off_pct(G[worst], ours[worst[3]])),
        loads_pct=_beside_uniform(G[worst], ours[worst[3]], ours[0]),
    )


@PAPER.exhibit
def errors_by_point() -> Iterator[Block]:
    rows = [
        [f"{orientation}, {point}", name, kind, *_peaks(part, recipe).round(1)]
        for (orientation, point), group in compared().groupby(["orientation", "point"])
        for recipe, name in (("deep_kij", "cubic"), ("deep_G", "logarithmic"))
        for kind, part in (("fitted", group[group.fitted]), ("held out", group[~group.fitted]))
    ]
    caption = "Peak error (%) against the computed G_i, at the a/ℓ fitted and at those held out"
    yield Listing(["Crack, point", "Form", "a/ℓ", *COLUMNS], rows, caption)

    rows = []
    for i, part in printed_point().query("fitted").groupby("i"):
        refit = part.G * (1 + part.deep_kij / 100)
        gap = part.printed - refit
        rows.append(
            [
                f"G{i:.0f}",
                span(part.G, ".3g"),
                span(gap, "+.4f"),
                span([part.off.median()]),
            ]
        )
    headings = [
        "",
        "Computed",
        "Printed less refitted surface",
        "Printed over computed − 1, median (%)",
    ]
    yield Listing(headings, rows, "The printed surfaces against ours: axial crack, surface point")


@PAPER.exhibit
def against_aspect_ratio() -> Iterator[Block]:
    a_l, panels = np.linspace(0.5, 4, 60), []
    at = {"ri_t": 10.0, "a_t": 0.4, "a_l": a_l}
    for i in _ORDERS:
        rows = printed_point().query(f"i == {i} and ri_t == 10 and a_t == 0.4")
        series = [
            Series(a_l, published_G(10.0, 0.4, a_l)[:, i], "printed cubic", "dashed"),
            Series(
                a_l,
                surface_fit("deep_kij", f"i={i}, ri_t=10").predict(at),
                "refitted cubic",
                "line",
                1,
            ),
            Series(a_l, surface_fit("deep_G", f"i={i}").predict(at), "logarithmic form", "line", 0),
            Series(rows.a_l[rows.fitted], rows.G[rows.fitted], "computed, fitted", "dots"),
            Series(rows.a_l[~rows.fitted], rows.G[~rows.fitted], "computed, held out", "rings"),
        ]
        panels.append(Panel("a/ℓ", f"$G_{i}$", series))
    caption = (
        "G_i against a/ℓ at the surface point of an axial crack, for R_i/t = 10 and a/t = 0.4."
    )
    yield Chart("deep-G", caption, panels)


@PAPER.exhibit
def surface_convention() -> Iterator[Block]:
    G = (
        load_table("surface_G")
        .query("point != 'front'")
        .set_index(["point", "orientation", *GEOMETRY])
        .sort_index()
    )
    rows = [
        [
            name,
            *(
                span(off_pct(G.loc[point, column], G.loc["surface", column]), "+.0f")
                for column in COLUMNS
            ),
        ]
        for name, point in (("half as deep", "surface_half"), ("twice as deep", "surface_double"))
    ]
    caption = "Change (%) if the surface point, at 5 % of the crack's local width, were moved"
    yield Listing(["Surface point", *COLUMNS], rows, caption)
