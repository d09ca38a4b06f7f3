"""Section 6: the estimate against finite elements."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.bodies.papers.pipe_weld import F_B, against_finite_elements
from workbench.claims.base import (
    CONFIRMED,
    NOT_REPRODUCED,
    Outcome,
    in_load,
    off_pct,
    peak,
    refitted,
    within,
)
from workbench.claims.weld import PAPER
from workbench.claims.weld.equations import example
from workbench.core.arrays import Array
from workbench.core.blocks import Block, Chart, Panel, Series, span
from workbench.datasets.manifest import computation, load_table

_LENGTHS = (2, 4, 8)  # â / L_w
_MOMENT, _J = "M (kN·m)", "J (N/mm)"


@cache
def weld_cases() -> list[pd.DataFrame]:
    """The paper's two pipes, then the first with other exponents."""
    return [rows for _, rows in against_finite_elements().groupby("case", sort=False)]


def elastic_pipes() -> pd.DataFrame:
    """Our own, with the paper's F_B, and by how many per cent its J is off."""
    rows = load_table("pipe_twc").query("n == 1 and rm_t <= 20")
    printed = F_B(np.pi * rows.theta_pi.to_numpy(), rows.rm_t.to_numpy())
    # The paper uses E, the table E′.
    return rows.assign(F_B=printed, off=off_pct(printed**2, rows.f_mean**2 * (1 - 0.3**2)))


def _estimate(rows: pd.DataFrame, length: float) -> Any:
    inputs = {name: rows[name].to_numpy() for name in ("rm", "t", "moment", "n", "weld_n")}
    return example(**inputs, reduced_length=length * rows.weld_length.to_numpy())


def _moments_pct(cases: list[pd.DataFrame], estimate: str) -> Array:
    """The moment at which an estimate reaches the computed J, over the true one, less 1."""
    errors = [
        off_pct(
            np.exp(
                np.interp(np.log(rows.J), np.log(rows[estimate]), np.log(rows.Lr), np.nan, np.nan)
            ),
            rows.Lr,
        )
        for rows in cases
    ]
    return np.concatenate([each[~np.isnan(each)] for each in errors])


@PAPER.claim(
    "lower-bound",
    CONFIRMED,
    "The all-weld estimate is a lower bound on J.",
    "the measured mesh error of the computed J",
    where="Section 6",
)
def lower_bound() -> Outcome:
    rows = against_finite_elements()
    ratio = rows.J / rows.J_all_weld
    holds = 100 * (1 - ratio.min()) <= computation("pipe_weld")["discretisation_error_pct"]["J"]
    return Outcome(
        "J / J_all_weld ≥ 1",
        span(ratio, ".2f"),
        holds,
        difference_pct=peak(100 * (ratio.min() - 1)),
    )


@PAPER.claim(
    "upper-bound",
    NOT_REPRODUCED,
    "The all-base estimate is an upper bound on J.",
    "the measured mesh error of the computed J",
    where="Section 6",
    finding="agreement",
)
def upper_bound() -> Outcome:
    mesh = computation("pipe_weld")["discretisation_error_pct"]["J"]
    own = pd.concat(weld_cases()[:2])  # the paper says this of its two pipes
    # J_p goes as t_e^(1 − n), so Eq. 21 in place of Eq. 22 raises it by (4/π)^(n − 1).
    without_factor = own.J_elastic + own.base_part * (4 / np.pi) ** (own.n - 1)
    ratio, by_eq_21 = own.J / own.J_all_base, own.J / without_factor
    obtained = (
        f"{span(ratio, '.2f')}; without Eq. 22's 4/π, {span(by_eq_21, '.2f')}"
        f"; a finer mesh moves J by {mesh} % at most"
    )
    return Outcome(
        "J / J_all_base ≤ 1",
        obtained,
        100 * (ratio.max() - 1) <= mesh,
        holds_if_explained=100 * (by_eq_21.max() - 1) <= mesh,
        difference_pct=peak(100 * (ratio - 1)),
        loads_pct=_moments_pct(weld_cases()[:2], "J_all_base"),
    )


@PAPER.claim(
    "agreement",
    NOT_REPRODUCED,
    "With â = 4 L_w the estimate agrees with finite elements (Figs. 7, 8 and 10).",
    "25 % in J, which is about 5 % in moment; the paper gives no figure",
    where="Section 6, Figs. 7, 8 and 10",
)
def agreement() -> Outcome:
    rows, own = against_finite_elements(), pd.concat(weld_cases()[:2])
    errors = off_pct(rows.J_estimate, rows.J)
    obtained = (
        f"estimate {span(off_pct(own.J_estimate, own.J), '+.0f')} % for the paper's pipes, "
        f"{span(errors, '+.0f')} % with other exponents too"
    )
    return Outcome(
        "good agreement",
        obtained,
        within(errors, 25),
        difference_pct=peak(errors),
        loads_pct=_moments_pct(weld_cases(), "J_estimate"),
    )


@PAPER.claim(
    "best-length",
    NOT_REPRODUCED,
    "The best â / L_w is about 4, whatever n_1 and n_2.",
    "3 to 6: 'roughly' 4",
    where="Section 6",
    finding="agreement",
)
def best_length() -> Outcome:
    shares = np.array([fit.parameters["share"] for fit in refitted("weld_length").fits.values()])
    obtained = f"best L_w / â {span(shares, '+.2f')}"
    obtained += "; below zero, no length is long enough" * bool(shares.min() < 0)
    return Outcome(
        "L_w / â = 0.25",
        obtained,
        np.all((shares >= 1 / 6) & (shares <= 1 / 3)),
        difference_pct=peak(off_pct(shares, 0.25)),
    )


@PAPER.claim(
    "shape-factor",
    NOT_REPRODUCED,
    "Eq. 4, 5 and A1 give the elastic J of the cracked pipe.",
    "10 % in J, which is 5 % in K: usual for a handbook fit",
    where="Eq. 4, 5 and A1",
)
def elastic_J() -> Outcome:
    errors = elastic_pipes().off.to_numpy()
    obtained = f"{span(errors, '+.0f')} % from the computed mean J, for R/t 5 to 20"
    return Outcome(
        "F_B of shell theory",
        obtained,
        within(errors, 10),
        difference_pct=peak(errors),
        loads_pct=in_load(100 + errors, 100, 1),
    )


@PAPER.claim(
    "invariance",
    CONFIRMED,
    "L_B hardly changes with the moment over practical loads (Fig. 9).",
    "10 % up to the base metal's limit moment, for â / L_w = 2, 4 and 8",
    where="Section 6, Fig. 9",
)
def invariance() -> Outcome:
    curves = [_estimate(rows[rows.Lr <= 1], k).L_B for rows in weld_cases()[:2] for k in _LENGTHS]
    changes = np.array([100 * (L_B.max() / L_B.min() - 1) for L_B in curves])
    return Outcome(
        "essentially invariant",
        f"changes by {span(changes, '.1f')} %",
        within(changes, 10),
        difference_pct=peak(changes),
    )


def _J_panel(rows: pd.DataFrame, lengths: tuple[int, ...]) -> Panel:
    moment = rows.moment / 1e6
    series = [
        Series(moment, rows.J, "finite elements", "dots"),
        Series(moment, rows.J_all_base, "all base metal", "dashed"),
        Series(moment, rows.J_all_weld, "all weld metal", "dotted"),
        *(
            Series(
                moment, _estimate(rows, k).J, f"estimate, $â/L_w$ = {k}", "line", _LENGTHS.index(k)
            )
            for k in lengths
        ),
    ]
    return Panel(_MOMENT, _J, series, rows.case.iloc[0], from_zero=True)


@PAPER.exhibit
def figures() -> Iterator[Block]:
    own, others = weld_cases()[:2], weld_cases()[2:]
    caption = "The paper's Figs. 7 and 8 again: J against the moment, with its two bounds."
    yield Chart("weld-figs-7-8", caption, [_J_panel(rows, _LENGTHS) for rows in own], 2)
    panels = [
        Panel(
            _MOMENT,
            "$L_B$",
            [
                Series(rows.moment / 1e6, _estimate(rows, k).L_B, f"$â/L_w$ = {k}", "line", colour)
                for colour, k in enumerate(_LENGTHS)
            ],
            rows.case.iloc[0],
            from_zero=True,
        )
        for rows in own
    ]
    yield Chart("weld-fig-9", "The paper's Fig. 9 again: L_B against the moment.", panels, 2)
    caption = (
        "The paper's Fig. 10 again, with exponents of our choice: its own are not in the text."
    )
    yield Chart("weld-fig-10", caption, [_J_panel(rows, (4,)) for rows in others], 4)
