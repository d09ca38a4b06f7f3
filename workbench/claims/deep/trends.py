"""What the paper says of the G_i themselves: what moves them, where they peak, and enlargement."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from workbench.bodies.papers.deep_surface import GEOMETRY, G_by_point
from workbench.claims.base import (
    CONFIRMED,
    ERRATUM,
    Outcome,
    listed,
    peak,
)
from workbench.claims.deep import PAPER
from workbench.claims.deep.surfaces import printed_point
from workbench.core.blocks import Block, Chart, Panel, Series, span
from workbench.formulas.conventions import shape_factor

_CURVE = ["orientation", "point", "i"]


def _enlarged(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """The semicircle's G_i and K over those of each deeper crack."""
    keys = [*_CURVE, "ri_t", "a_t"]
    both = rows[rows.a_l > 0.5].merge(rows[rows.a_l == 0.5], on=keys, suffixes=("", "_enlarged"))
    ratio = both[f"{column}_enlarged"] / both[column]
    K_ratio = ratio * np.sqrt(shape_factor(both.a_l.to_numpy()) / shape_factor(0.5))
    return both.assign(G_ratio=ratio, K_ratio=K_ratio)


@cache
def _computed() -> pd.DataFrame:
    return _enlarged(G_by_point(), "G")


@PAPER.claim(
    "strongest-parameter",
    CONFIRMED,
    "G_i depends on a/ℓ more than on a/t or R_i/t.",
    "for every G_i, point and orientation: the mean range of ln G_i along each parameter",
    where="Summary",
)
def strongest_parameter() -> Outcome:
    rows, effects = G_by_point().assign(G=lambda table: np.log(table.G)), {}
    for name in GEOMETRY:
        lines = rows.groupby([*_CURVE, *(other for other in GEOMETRY if other != name)]).G
        effects[name] = (lines.max() - lines.min()).groupby(_CURVE).mean()
    effect = pd.DataFrame(effects)
    first = effect.idxmax(axis=1) == "a_l"
    obtained = (
        f"a/ℓ leads in {first.sum()} of {len(first)}; R_i/t, a/t and a/ℓ change G_i by factors of "
        f"{listed(np.exp(effect.mean()), '.2f')} on average"
    )
    return Outcome("a/ℓ", obtained, first.all())


@PAPER.claim(
    "inner-maximum",
    CONFIRMED,
    "For a/ℓ > 0.5, G_1 to G_4 may be highest between the surface and the deepest point.",
    "each G_i somewhere 3 % above both ends, which is past the mesh error",
    where="Slide “FEA solutions”",
)
def inner_maximum() -> Outcome:
    rows = G_by_point().query("i > 0 and a_l > 0.5")
    G = rows.pivot_table("G", ["i", "orientation", *GEOMETRY], "point")
    excess = 100 * (G.maximum / G[["surface", "deepest"]].max(axis=1) - 1)
    peaks = excess.groupby("i").max()
    obtained = (
        f"up to {listed(peaks, '.0f')} % above the higher end; past 3 % in "
        f"{(excess > 3).mean():.0%} of cases"
    )
    return Outcome("may be", obtained, (peaks > 3).all())


@PAPER.claim(
    "enlarging-G",
    ERRATUM,
    "Enlarging the crack to a semicircle always increases G_i.",
    "none: a ratio above 1, by the printed k_ij wherever they give a positive G_i",
    where="Results and summary",
)
def enlarging_G() -> Outcome:
    rows = _enlarged(printed_point().query("fitted and printed > 0"), "printed")
    uniform = rows[rows.i == 0]
    obtained = (
        f"G_0 is multiplied by {span(uniform.G_ratio, '.2f')}, K by "
        f"{rows.K_ratio.min():.2f} or more"
    )
    return Outcome(
        "always",
        obtained,
        rows.G_ratio.min() > 1,
        rows.K_ratio.min() > 1,
        difference_pct=peak(100 * (rows.G_ratio.min() - 1)),
    )


@PAPER.claim(
    "enlarging-K",
    CONFIRMED,
    "Enlarging the crack to a semicircle is conservative.",
    "none: K must rise under each load (x/a)^i, at each point, in all computed cases",
    where="Slide “Objectives”",
)
def enlarging_K() -> Outcome:
    ratios = _computed().groupby("point").K_ratio
    obtained = "K is multiplied by " + "; ".join(
        f"{span(r, '.2f')} ({point})" for point, r in ratios
    )
    return Outcome(
        "K rises",
        obtained,
        _computed().K_ratio.min() > 1,
        difference_pct=peak(100 * (_computed().K_ratio.min() - 1)),
    )


@PAPER.exhibit
def enlargement() -> Iterator[Block]:
    panels = []
    for name, ri_t, a_t in (("small", 80, 0.01), ("large", 2, 0.8)):
        crack = _computed().query(f"orientation == 'axial' and ri_t == {ri_t} and a_t == {a_t}")
        for point in ("surface", "deepest", "maximum"):
            series = [
                Series(
                    [0.5, *rows.a_l], [1, *rows.K_ratio], f"stress $(x/a)^{i:.0f}$", "line", int(i)
                )
                for i, rows in crack[crack.point == point].groupby("i")
            ]
            panels.append(Panel("a/ℓ", "K enlarged / K", series, f"{name} crack, {point}", log="y"))
    caption = (
        "How far enlarging an axial crack overstates K: a small crack in a thin pipe (a/t = 0.01, "
        "R_i/t = 80) and a large one in a thick pipe (0.8, 2)."
    )
    yield Chart("deep-enlargement", caption, panels)
