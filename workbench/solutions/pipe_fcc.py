"""Fully circumferential inside crack in a pipe under tension (constraint paper, Appendix A.5)."""

from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval

from workbench.arrays import Array, Values
from workbench.solutions.base import MM_PER_M_ROOT, Range, Results, Rule, solution
from workbench.solutions.estimation import elastic_J
from workbench.tables.datasets import load_table
from workbench.tables.interpolation import Grid, linear

BETA_T = (-0.51, -0.4074, 4.0608, -13.768, 27.014, -28.024, 11.33)  # Eq. A.27


def transition_depth(eta: Values) -> Array:
    """α_0 of Eq. A.23, where the limit load changes branch; η is t/R_i."""
    return np.asarray(polyval(eta, (0.366, -0.1994, 0.0504, -0.0055)))


def limit_factor(a_t: Values, eta: Values, sign: int = 1) -> Array:
    """f_L of Eq. A.21 to A.24. The paper prints the second branch with `sign` = −1."""
    depth = a_t * eta
    ratio = (1 + eta) / (1 + depth)
    thickness_term = 2 / np.sqrt(3) * np.log(ratio)
    A = thickness_term / (ratio**2 - 1)
    p = np.minimum(1, depth * (1 + depth * (-0.684 + 0.2475 * depth)) / thickness_term)
    net_area = ((1 + eta) ** 2 - (1 + depth) ** 2) / ((1 + eta) ** 2 - 1)
    shallow = a_t <= transition_depth(eta)
    return np.asarray(
        net_area * np.where(shallow, np.sqrt(1 - p**2) + A * p, np.sqrt(1 + sign * A**2))
    )


@cache
def _f_table() -> Grid:
    return Grid.from_table(load_table("pipe_fcc_f"), {"a_t": linear}, "f")


@solution(
    name="pipe-fcc",
    title="Fully circumferential inside crack in a pipe, tension",
    source="constraint",
    ranges=[
        Range("ri/t", lambda ri, t: ri / t, 4.95, 5.05),
        Range("a/t", lambda a, t: a / t, 0, 0.8),
    ],
    rules=[Rule("the crack must be shallower than the wall", lambda a, t: a < t)],
    loads=["load"],
    sizes=["a"],
    notes=[
        "All published. The paper gives f and β_T for ri/t = 5 only; 1 % either way is allowed."
    ],
)
def pipe_fcc(
    *,
    ri: Values,
    t: Values,
    a: Values,
    load: Values | None = None,
    E: Values | None = None,
    nu: Values = 0.3,
    sigma_y: Values | None = None,
    alpha: Values | None = None,
    n: Values | None = None,
) -> Results:
    """K, the limit load and T of a crack that runs right round the bore.

    K = σ_m √(π a) f (Table 10), P_L = 2π R_m t σ_y f_L, T = β_T σ_y P/P_L. There is no h1, so
    `alpha` and `n` play no part.

    ri, t, a in mm; load in N; E, sigma_y in MPa. Range: ri/t = 5, a/t up to 0.8.

    >>> round(pipe_fcc(ri=30, t=6, a=3.6, sigma_y=300).limit_load)
    178802

    Gintalas and Ainsworth, "A Constraint Correction Method Based on Use of a Single Test
    Specimen".
    """
    area = 2 * np.pi * (ri + t / 2) * t
    limit = limit_factor(a / t, t / ri) * area
    results: Results = {"F": _f_table()(a / t), "beta_T": polyval(a / t, BETA_T)}
    if sigma_y is not None:
        results["limit_load"] = limit * sigma_y
    if load is None:
        return results
    results["K"] = load / area * np.sqrt(np.pi * a) * results["F"] / MM_PER_M_ROOT
    results["T"] = results["beta_T"] * load / limit
    if sigma_y is not None:
        results["Lr"] = load / (limit * sigma_y)
    if E is not None:
        results["J_elastic"] = elastic_J(results["K"], E, nu)
    return results
