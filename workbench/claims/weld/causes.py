"""Why the paper's J may lie below our finite elements."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.bodies.papers.pipe_weld import F_B
from workbench.claims.base import listed, off_pct
from workbench.claims.trials import (
    CONVENTION,
    EXTRACTION,
    MESH,
    OPEN,
    ROUNDING,
    Trial,
    leaves,
    moves,
    unless,
)
from workbench.claims.weld import PAPER
from workbench.claims.weld.examples import elastic_pipes, weld_cases
from workbench.core.arrays import Array
from workbench.core.blocks import span
from workbench.datasets.manifest import computation


def _rounding_pct(theta: Array, rm_t: Array) -> Array:
    """The most that half the last digit of each coefficient of Eq. A2 moves F_B²."""
    x = theta / np.pi
    moved = 0.00005 * (1 + rm_t + rm_t**2 + rm_t**3) * x**1.5 * (1 + x + x**2)
    return off_pct((F_B(theta, rm_t) + moved) ** 2, F_B(theta, rm_t) ** 2)


@PAPER.tries("agreement")
def agreement() -> Iterator[Trial]:
    rows = pd.concat(weld_cases())
    whole = off_pct(rows.J_estimate, rows.J)
    # With â = 4 L_w the weld weighs a quarter, and each metal's J_p goes as t_e^(1 − n).
    plastic = 0.75 * rows.base_part * (4 / np.pi) ** (rows.n - 1)
    plastic += 0.25 * rows.weld_part * (4 / np.pi) ** (rows.weld_n - 1)
    left = off_pct(rows.J_elastic + plastic, rows.J)
    said = (
        f"Without Eq. 22's 4/π the estimate is {span(left, '+.0f')} % off: less unsafe for some "
        "cracks, and far too high for others."
    )
    yield leaves(CONVENTION, said, left, whole, 25)
    left = np.concatenate(
        [off_pct(r.J_estimate / r.J_estimate.iloc[0], r.J / r.J.iloc[0]) for r in weld_cases()]
    )
    said = f"With our elastic J in place of that of F_B and E, it is {span(left, '+.0f')} % off."
    yield leaves(CONVENTION, said, left, whole, 25)
    by = _rounding_pct(np.radians(rows.theta_deg.to_numpy()), (rows.rm / rows.t).to_numpy())
    said = (
        f"The last digits of Eq. A2 can move J by {by.max():.0f} %; both sides use the same metals."
    )
    yield moves(ROUNDING, said, by, whole, 25)
    mesh = computation("pipe_weld")["discretisation_error_pct"]["J"]
    yield moves(MESH, f"A finer mesh moves J by {mesh} % at most.", mesh, whole, 25)
    said = (
        "The corrected equations meet their identities, but Figs. 7, 8 and 10, which would show "
        "the paper's own J, are not in our copy."
    )
    yield Trial(EXTRACTION, OPEN, said)


@PAPER.tries("shape-factor")
def shape_factor() -> Iterator[Trial]:
    rows = elastic_pipes()
    for what, left in (
        ("With E′ for the paper's E", off_pct(rows.F_B**2, rows.f_mean**2)),
        ("Against our J at mid-wall", off_pct(rows.F_B**2, rows.f_mid**2 * (1 - 0.3**2))),
    ):
        yield leaves(CONVENTION, f"{what}, it is {span(left, '+.0f')} % off.", left, rows.off, 10)
    by = _rounding_pct(np.pi * rows.theta_pi.to_numpy(), rows.rm_t.to_numpy())
    said = (
        "At R/t = 5, where the gap is widest, Eq. A2's last digits move J by "
        f"{by[rows.rm_t == 5].max():.1f} %."
    )
    yield moves(ROUNDING, said, by, rows.off, 10)
    mesh = 2 * computation("pipe_twc")["discretisation_error_pct"]["f_mean"]
    yield moves(MESH, f"A finer mesh moves J by {mesh:.1f} % at most.", mesh, rows.off, 10)
    gaps = rows.groupby("rm_t").off.min()
    said = (
        f"The gap closes as the wall thins, as it must for shell theory: {listed(gaps, '+.0f')} % "
        f"at R/t = {listed(gaps.index, 'g')}."
    )
    yield unless(EXTRACTION, gaps.is_monotonic_increasing, said)
