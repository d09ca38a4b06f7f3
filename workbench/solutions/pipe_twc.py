"""Through-wall circumferential crack in a straight pipe under bending."""

from functools import cache

import numpy as np

from workbench.arrays import Array, Values
from workbench.solutions.base import MM_PER_M_ROOT, Finding, Range, Results, Rule, solution
from workbench.solutions.conventions import moment_factor
from workbench.solutions.estimation import elastic_J, epri_J
from workbench.tables.datasets import load_table
from workbench.tables.interpolation import Grid, Scale, linear

_AXES: dict[str, Scale] = {"rm_t": np.log, "theta_pi": linear}
_LARGEST_N = 10


@cache
def _elastic_table(wall: str) -> Grid:
    """f and β_T from one look-up."""
    table = load_table("pipe_twc").query("n == 1")
    columns = (f"f_{wall}", f"beta_T_{wall}")
    grids = [Grid.from_table(table, _AXES, column, positive=False) for column in columns]
    values = np.stack([grid.values for grid in grids], axis=-1)
    return Grid(grids[0].nodes, grids[0].scales, values, positive=False, steps=8)


@cache
def _h1_table(wall: str) -> Grid:
    return Grid.from_table(load_table("pipe_twc"), _AXES | {"n": linear}, f"h1_{wall}")


@solution(
    name="pipe-twc",
    title="Through-wall crack in a straight pipe, bending",
    source="constraint",
    ranges=[
        Range("rm/t", lambda rm, t: rm / t, 5, 30),
        Range("theta_deg", lambda theta_deg: theta_deg, 9, 90),
    ],
    rules=[Rule("the wall must be thinner than the diameter", lambda rm, t: t < 2 * rm)],
    loads=["moment"],
    sizes=["theta_deg"],
    choices={"wall": ["mid", "mean"]},
    notes=["The limit moment is published; f, β_T and h1 are computed."],
    tearing=lambda rm: np.degrees(1 / rm),
)
def pipe_twc(
    *,
    rm: Values,
    t: Values,
    theta_deg: Values,
    moment: Values | None = None,
    E: Values | None = None,
    nu: Values = 0.3,
    sigma_y: Values | None = None,
    alpha: Values | None = None,
    n: Values | None = None,
    wall: str = "mid",
) -> Results:
    """K, the limit moment, T and the GE/EPRI J of a through-wall crack in bending.

    K = M/(π R_m² t) √(π θ R_m) f, M_L by Eq. A.13, T = β_T σ_y M/M_L, and
    J = K(a_eff)²/E′ + α σ_y ε_y θ R_m (1 − θ/π) h1 (M/M_L)^(n+1) for n up to 10.
    Values are those at mid-wall, as in the paper, or with wall="mean" means through the wall.

    rm, t in mm; theta_deg the half angle; moment in N·mm; E, sigma_y in MPa.
    Range: rm/t 5 to 30, theta_deg 9 to 90.

    >>> round(pipe_twc(rm=10, t=2, theta_deg=39.6, sigma_y=300).limit_load)
    149818

    Gintalas and Ainsworth, "A Constraint Correction Method Based on Use of a Single Test
    Specimen".
    """
    theta = np.radians(theta_deg)
    a, limit = theta * rm, moment_factor(theta, rm / t) * rm**2 * t
    f, beta_T = np.moveaxis(_elastic_table(wall)(rm / t, theta / np.pi), -1, 0)
    results: Results = {"F": f, "beta_T": beta_T, "wall": wall}
    if sigma_y is not None:
        results["limit_load"] = limit * sigma_y
    if moment is None:
        return results
    nominal = moment / (np.pi * rm**2 * t) / MM_PER_M_ROOT

    def K_at(length: Values) -> Array:
        f = _elastic_table(wall)(rm / t, length / (np.pi * rm))[..., 0]
        return np.asarray(nominal * np.sqrt(np.pi * length) * f)

    results |= {"K": nominal * np.sqrt(np.pi * a) * f, "T": beta_T * moment / limit}
    if E is not None:
        results["J_elastic"] = elastic_J(results["K"], E, nu)
    if sigma_y is not None:
        results["Lr"] = moment / (limit * sigma_y)
    if E is None or sigma_y is None or alpha is None or n is None:
        return results
    h1 = np.where(n <= _LARGEST_N, _h1_table(wall)(rm / t, theta / np.pi, n), np.nan)
    length_h1, material = a * (1 - theta / np.pi) * h1, (E, nu, sigma_y, alpha, n)
    epri = epri_J(results["K"], K_at, a, np.pi * rm / 2, length_h1, results["Lr"], material)
    epri["findings"].append(Finding(np.isnan(h1), f"J is left out: h1 ends at n = {_LARGEST_N}."))
    return results | epri | {"h1": h1}
