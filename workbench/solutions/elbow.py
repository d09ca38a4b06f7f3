"""Through-wall crack at the extrados, where an elbow meets a straight pipe, under pressure."""

from functools import cache

import numpy as np
import pandas as pd

from workbench.arrays import Array, Values
from workbench.materials.laws import RambergOsgood
from workbench.solutions.base import MM_PER_M_ROOT, Finding, Range, Results, Rule, solution
from workbench.solutions.conventions import pressure_factor
from workbench.solutions.estimation import elastic_J, epri_J, k_by_geometry, reference_stress_curve
from workbench.tables.datasets import load_table
from workbench.tables.interpolation import Grid, Scale, linear

_AXES: dict[str, Scale] = {"rm_t": np.log, "bend_rm": np.log, "theta_pi": linear}
GEOMETRY = list(_AXES)
_LARGEST_N = 10


def shape_factor(rm_t: Values, bend_rm: Values, theta_pi: Values) -> Array:
    """F of Eq. A2 to A6."""
    x, y = rm_t, 1 / bend_rm
    a1 = 2.299 - 0.070 * x + 0.002 * x**2 + (-1.215 - 0.133 * x - 0.003 * x**2) * y
    a2 = -0.072 + 1.293 * x - 0.004 * x**2 + (-5.450 + 5.943 * x - 0.010 * x**2) * y
    a3 = 2.414 - 3.060 * x - 0.027 * x**2 + (30.200 - 21.900 * x + 0.120 * x**2) * y
    a4 = 24.500 + 2.180 * x + 0.050 * x**2 + (-35.600 + 22.300 * x - 0.180 * x**2) * y
    return np.asarray(1 + theta_pi * (a1 + theta_pi * (a2 + theta_pi * (a3 + theta_pi * a4))))


def k_formula(rm_t: Values, bend_rm: Values, theta_pi: Values) -> Array:
    """k of Eq. 24 to 29, with the printed coefficients."""
    lam = bend_rm / rm_t
    c1 = 24.928 * lam**2 - 31.940 * lam - 10.139
    c2 = -19.962 * lam**2 + 24.097 * lam + 10.700
    c3 = 4.170 * lam**2 - 4.537 * lam - 1.641
    c4 = -0.412 * lam**2 + 0.524 * lam + 0.652
    return np.asarray(((c1 * theta_pi + c2) * theta_pi + c3) * theta_pi + c4)


@cache
def k_table() -> Grid:
    return Grid.from_table(load_table("elbow_k"), _AXES, "k")


@cache
def h1_table() -> Grid:
    return Grid.from_table(load_table("elbow_h1"), _AXES | {"n": linear}, "h1")


@solution(
    name="elbow",
    title="Through-wall crack between elbow and pipe, internal pressure",
    source="elbow",
    ranges=[
        Range("rm/t", lambda rm, t: rm / t, 5, 30),
        Range("bend_radius/rm", lambda bend_radius, rm: bend_radius / rm, 2, 6),
        Range("theta_deg", lambda theta_deg: theta_deg, 22.5, 90),
    ],
    rules=[
        Rule("the wall must be thinner than the diameter", lambda rm, t: t < 2 * rm),
        Rule("the bend must clear the pipe", lambda bend_radius, rm, t: bend_radius > rm + t / 2),
    ],
    loads=["pressure"],
    sizes=["theta_deg"],
    choices={"k_from": ["table", "formula"], "plane": ["strain", "stress"]},
    notes=[
        "K, the limit pressure and k are published; the h1 of J_epri is computed.",
        "The published K is 2 to 6 % below ours: see the claim elbow.shape-factor.",
    ],
    modulus=lambda given: given["E"] / (1 - given["nu"] ** 2 * (given["plane"] == "strain")),
    tearing=lambda rm: np.degrees(1 / rm),
)
def elbow(
    *,
    rm: Values,
    t: Values,
    bend_radius: Values,
    theta_deg: Values,
    pressure: Values | None = None,
    E: Values | None = None,
    nu: Values = 0.3,
    sigma_y: Values | None = None,
    alpha: Values | None = None,
    n: Values | None = None,
    h1: Values | None = None,
    k_from: str = "table",
    plane: str = "strain",
) -> Results:
    """K, the reference pressure and J of a crack at the extrados of an elbow's end.

    K = (p/2)(r_m/t − 1/2) √(π θ r_m) F (Eq. A1), p_L by Eq. 6, p_ref = k p_L, and J by the
    reference stress (Eq. 18). `J_epri` is Eq. 2 to 5, for n up to 10 or with a given h1.
    k comes from Table 1, or with k_from="formula" from Eq. 24 to 29 (−7.5 to +11.4 %).

    rm, t, bend_radius in mm; theta_deg the half angle; pressure, E, sigma_y in MPa.
    Range: rm/t 5 to 30, bend_radius/rm 2 to 6, theta_deg 22.5 to 90.

    >>> result = elbow(rm=150, t=15, bend_radius=450, theta_deg=45, pressure=12, sigma_y=300)
    >>> round(result.k, 3), round(result.limit_load, 2)
    (0.866, 31.2)

    Kasivitamnuay and Singhatanadgid, "Reference Stress Approach for Fracture Assessment of
    Extrados Circumferential Through-Wall Crack between Elbow and Pipe under Internal Pressure".
    """
    theta = np.radians(theta_deg)
    geometry = (rm / t, bend_radius / rm, theta / np.pi)
    k = k_table()(*geometry) if k_from == "table" else k_formula(*geometry)
    results: Results = {"F": shape_factor(*geometry), "k": k}
    if sigma_y is not None:
        limit = pressure_factor(theta) * sigma_y * t / rm
        results |= {"limit_load": limit, "reference_load": k * limit}
    if pressure is None:
        return results

    def K_at(a: Values) -> Array:
        F = shape_factor(geometry[0], geometry[1], a / (np.pi * rm))
        return np.asarray(pressure / 2 * (rm / t - 0.5) * np.sqrt(np.pi * a) * F / MM_PER_M_ROOT)

    a, nu = theta * rm, nu if plane == "strain" else 0.0
    results["K"] = K = K_at(a)
    if E is not None:
        results["J_elastic"] = elastic_J(K, E, nu)
    if sigma_y is not None:
        results["Lr"] = pressure / (k * limit)
    if E is None or sigma_y is None or alpha is None or n is None:
        return results

    results["Kr_curve"] = reference_stress_curve(results["Lr"], RambergOsgood(alpha, n))
    results["J"] = results["J_elastic"] / results["Kr_curve"] ** 2
    results["J_plastic"] = results["J"] - results["J_elastic"]
    if h1 is None:
        h1 = np.where(n <= _LARGEST_N, h1_table()(*geometry, n), np.nan)
    length_h1, beta = a * (1 - theta / np.pi) * h1, 6 if plane == "strain" else 2
    material = (E, nu, sigma_y, alpha, n)
    epri = epri_J(K, K_at, a, np.pi * rm / 2, length_h1, pressure / limit, material, beta)
    held, untabulated = epri["findings"][0], f"J_epri is left out: h1 ends at n = {_LARGEST_N}."
    return results | {
        "h1": h1,
        "J_epri": epri["J"],
        "J_fully_plastic": epri["J_fully_plastic"],
        "a_effective": epri["a_effective"],
        "findings": [
            Finding(held.where, held.text.replace("; J may", "; J_epri may")),
            Finding(np.isnan(h1), untabulated),
        ],
    }


@cache
def computed_k() -> pd.DataFrame:
    """k by Eq. 23 from the computed h1"""
    return k_by_geometry(load_table("elbow_h1"), GEOMETRY)


DERIVED_TABLES = {"elbow_k_computed": computed_k}
