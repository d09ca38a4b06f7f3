"""Section 4: the reference-stress curve against the finite-element one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.evaluate import solution_function
from workbench.bodies.papers.elbow import GEOMETRY, computed_k
from workbench.claims.base import (
    CONFIRMED,
    EXPLAINED,
    NOT_REPRODUCED,
    Outcome,
    listed,
    off_pct,
    peak,
    within,
)
from workbench.claims.elbow import PAPER
from workbench.core.arrays import Array
from workbench.core.blocks import Block, Chart, Listing, Panel, Series, Text, span
from workbench.datasets.manifest import load_table
from workbench.formulas.j_estimates import curve_ratio, reference_stress_curve
from workbench.materials.laws import RambergOsgood

elbow = solution_function("elbow")

PRINTED_RANGE, PRINTED_MEANS = (0.89, 1.07), (0.97, 0.95, 0.93, 0.92)
_TOLERANCE = "0.02: the printed rounding, and the median 1 % allowed between the two sets of k"
_LR = np.arange(1, 71) / 20


@dataclass(frozen=True)
class Assumptions:
    """What the paper does not state."""

    alpha: float = 1
    plane: str = "strain"
    k: str = "table"
    largest_Lr: float = 2
    own_K: bool = False
    effective_J_e: bool = False


REAL_CRACK, BY_EQ_3 = Assumptions(), Assumptions(effective_J_e=True)
_VARIANTS = {
    "J_e of the real crack": REAL_CRACK,
    "α = 0.5": Assumptions(alpha=0.5),
    "α = 2": Assumptions(alpha=2),
    "plane stress": Assumptions(plane="stress"),
    "k from Eq. 24": Assumptions(k="formula"),
    "k from the computed h1": Assumptions(k="computed"),
    "K from the computed F": Assumptions(own_K=True),
    "k and K both computed": Assumptions(k="computed", own_K=True),
    "J_e of the effective crack (Eq. 3)": BY_EQ_3,
    "L_r up to 1.5": Assumptions(largest_Lr=1.5),
    "L_r up to 3": Assumptions(largest_Lr=3),
}


def _curves(cases: pd.DataFrame, assumed: Assumptions) -> tuple[Array, Array, Array]:
    """S_r, and K_r by reference stress and by finite elements; one row a case."""
    rm, bend_rm, theta_pi, n = (cases[name].to_numpy()[:, None] for name in (*GEOMETRY, "n"))
    body = {
        "rm": rm,
        "t": 1,
        "bend_radius": bend_rm * rm,
        "theta_deg": 180 * theta_pi,
        "sigma_y": 1,
    }
    unloaded = elbow(**body, k_from="formula" if assumed.k == "formula" else "table")
    Sr = _LR * (cases.k.to_numpy()[:, None] if assumed.k == "computed" else unloaded.k)
    material = {"E": 1, "alpha": assumed.alpha, "n": n, "plane": assumed.plane}
    found = elbow(**body, **material, pressure=Sr * unloaded.limit_load)
    scale = (cases.F.to_numpy()[:, None] / found.F) ** 2 if assumed.own_K else 1
    effective = scale * (found.J_epri - found.J_fully_plastic)
    elastic = effective if assumed.effective_J_e else scale * found.J_elastic
    by_reference = reference_stress_curve(_LR, RambergOsgood(assumed.alpha, n))
    return Sr, np.asarray(by_reference), np.sqrt(elastic / (effective + found.J_fully_plastic))


@cache
def Q_study(assumed: Assumptions) -> pd.DataFrame:
    """For each case with n > 1, the least and greatest Q, and the one furthest from 1."""
    cases = load_table("elbow_h1").query("n > 1").merge(computed_k(), on=GEOMETRY)
    Q = np.array([curve_ratio(*case) for case in zip(*_curves(cases, assumed), strict=True)])
    Q = Q[:, assumed.largest_Lr >= _LR]
    low, high = np.nanmin(Q, axis=1), np.nanmax(Q, axis=1)
    return cases.assign(low=low, high=high, furthest=np.where(high - 1 > 1 - low, high, low))


def _ends(study: pd.DataFrame) -> Array:
    return np.array([study.low.min(), study.high.max()])


def _means(study: pd.DataFrame) -> Array:
    return np.asarray(study.groupby("n").furthest.mean())


def _inside(ends: Array, bound: Sequence[float], rounding: float) -> bool:
    return bool(bound[0] - rounding <= ends.min() and ends.max() <= bound[1] + rounding)


def Q_range(assumed: Assumptions) -> Outcome:
    ends = _ends(Q_study(assumed))
    return Outcome(
        span(PRINTED_RANGE, ".2f"),
        span(ends, ".3f"),
        _inside(ends, PRINTED_RANGE, 0.005),
        difference_pct=peak(off_pct(ends, PRINTED_RANGE)),
    )


def Q_averages(assumed: Assumptions) -> Outcome:
    means = _means(Q_study(assumed))
    return Outcome(
        listed(PRINTED_MEANS, ".2f"),
        listed(means, ".3f"),
        within(means - PRINTED_MEANS, 0.02),
        difference_pct=peak(off_pct(means, PRINTED_MEANS)),
    )


def _worst_of_group_1(assumed: Assumptions) -> tuple[Any, str, bool]:
    group = Q_study(assumed).merge(load_table("elbow_cases").query("group == 1"))
    worst = group.loc[(group.furthest - 1).abs().idxmax()]
    same = (worst.n, worst.theta_pi) == (10, 0.125) and within(worst.furthest - 0.91, 0.02)
    return worst, f"{worst.furthest:.3f}, at n = {worst.n:g} and θ/π = {worst.theta_pi:g}", same


def worst_of_group_1(assumed: Assumptions) -> Outcome:
    """The paper does not say whether its study took k from Table 1 or from Eq. 24."""
    worst, by_table, holds = _worst_of_group_1(assumed)
    _, by_formula, explained = _worst_of_group_1(replace(assumed, k="formula"))
    return Outcome(
        "0.91",
        f"{by_table}; with k from Eq. 24, {by_formula}",
        holds,
        holds_if_explained=explained,
        difference_pct=peak(off_pct(worst.furthest, 0.91)),
    )


for _name, _test, _statement, _tolerance, _recorded, _own in (
    (
        "q-range",
        Q_range,
        "Q lies between 0.89 and 1.07 in all cases",
        "inside the printed bound",
        CONFIRMED,
        CONFIRMED,
    ),
    (
        "q-averages",
        Q_averages,
        "The average Q for n = 3, 5, 7 and 10",
        _TOLERANCE,
        CONFIRMED,
        NOT_REPRODUCED,
    ),
    (
        "q-group-1",
        worst_of_group_1,
        "In group 1, Q is furthest from 1 at n = 10 and θ/π = 0.125",
        _TOLERANCE,
        EXPLAINED,
        NOT_REPRODUCED,
    ),
):
    PAPER.claim(
        f"{_name}-eq-3",
        _recorded,
        f"{_statement}, with J_e of the effective crack (Eq. 3).",
        _tolerance,
        where="Section 4",
        finding="q-study",
    )(partial(_test, BY_EQ_3))
    PAPER.claim(
        _name,
        _own,
        f"{_statement}, with J_e of the real crack.",
        _tolerance,
        where=None,
        finding="q-study",
    )(partial(_test, REAL_CRACK))


@PAPER.claim(
    "abstract-sign",
    EXPLAINED,
    "The failure load deviates from the finite-element one by −7 % to 11 %.",
    "inside the printed bound",
    where="Abstract and conclusion",
)
def abstract_sign() -> Outcome:
    deviation = 100 * (_ends(Q_study(BY_EQ_3)) - 1)
    return Outcome(
        "−7 to +11 %",
        f"Q − 1 is {span(deviation)} %, and 1 − Q is {span(-deviation)} %",
        _inside(deviation, (-7, 11), 0.5),
        holds_if_explained=_inside(-deviation, (-7, 11), 0.5),
        difference_pct=peak(deviation - np.clip(deviation, -7, 11)),
    )


@PAPER.exhibit
def assumptions() -> Iterator[Block]:
    yield Text(
        "The paper does not say how its Q study was set up. The verdicts take α = 1, plane strain, "
        "k from Table 1, K from Appendix A, the computed h1 and L_r up to 2, and average each "
        "case's Q furthest from 1. In K_r = √(J_e/J) the paper's J_e is that of the effective "
        "crack "
        "(Eq. 3). An assessment takes J_e of the real crack; that is a check of our own, and the "
        "variants below start from it."
    )
    rows = [["printed", span(PRINTED_RANGE, ".2f"), listed(PRINTED_MEANS, ".2f")]]
    for name, assumed in _VARIANTS.items():
        rows.append(
            [name, span(_ends(Q_study(assumed)), ".3f"), listed(_means(Q_study(assumed)), ".3f")]
        )
    least = Q_study(REAL_CRACK).groupby("n").low.mean()
    rows.append(["averaging each case's least Q", rows[1][1], listed(least, ".3f")])
    yield Listing(["Assumption", "Q", "Average for n = 3, 5, 7, 10"], rows, "How far Q moves")


def _panel(cases: pd.DataFrame, varied: str, symbol: str, title: str) -> Panel:
    series = []
    for colour, (value, Sr, reference, elements) in enumerate(
        zip(cases[varied], *_curves(cases, REAL_CRACK), strict=True)
    ):
        kept, name = Sr <= 2, f"{symbol} = {value:g}"
        series += [
            Series(Sr[kept], elements[kept], f"finite elements, {name}", "line", colour),
            Series(Sr[kept], reference[kept], f"reference stress, {name}", "dashed", colour),
        ]
    return Panel("$S_r = p/p_L$", "$K_r$", series, title, from_zero=True)


@PAPER.exhibit
def failure_curves() -> Iterator[Block]:
    cases = load_table("elbow_cases")
    panels = [
        _panel(rows, "theta_pi", "θ/π", f"n = {n:g}")
        for n, rows in cases.query("group == 1").groupby("n")
    ]
    yield Chart("elbow-fig-3", "The paper's Fig. 3 again: r_m/t = 5 and R/r_m = 3.", panels, 4)
    for number, (n, group) in enumerate(cases.query("group == 2").groupby("n"), start=4):
        panels = [
            _panel(rows, "bend_rm", "$R/r_m$", f"$r_m/t$ = {rm_t:g}")
            for rm_t, rows in group.groupby("rm_t")
        ]
        caption = (
            f"The paper's Fig. {number} again: θ/π = 0.3 and n = {n:g}. r_m/t = 15 is interpolated."
        )
        yield Chart(f"elbow-fig-{number}", caption, panels, 4)
