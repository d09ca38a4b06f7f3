"""Inside axial semi-elliptical crack in a cylinder under pressure."""

from functools import cache

import numpy as np
import pandas as pd

from workbench.arrays import Array, Values
from workbench.solutions.base import MM_PER_M_ROOT, Finding, Range, Results, Rule, solution
from workbench.solutions.estimation import elastic_J, epri_J, k_by_geometry
from workbench.tables.datasets import load_table
from workbench.tables.interpolation import Grid, Scale, linear, logit

AXES: dict[str, Scale] = {"rm_t": np.log, "rho": np.log, "a_t": logit, "phi_deg": linear}
FRONT_DEG = np.array([0, 11, 22, 33.5, 45, 59, 73, 81.5, 90])
_TABLE_NU = 0.3  # the paper does not state it
_DEEPEST = 0.75
_BETWEEN = (
    "The paper has rm/t = 5 and 20 only and warns against other values; this one is "
    "interpolated in ln(rm/t)."
)
_ROUND = (
    "Past a/c = 0.2, Table 1's F is up to 11 % below finite-element values at the ends of the "
    "front (claims axial.table-1 and axial.table-1-surface)."
)
_SUSPECT = "h1 here draws on 4.883, which Table 4 prints at both 0° and 22°; one may be a misprint."


def limit_factor(rho: Values, a_t: Values) -> Array:
    """p_L R_m / (σ_y t) of Eq. 5."""
    A1 = 0.0462 - 0.0569 * rho - 0.013 * rho**2
    A2 = 0.0395 - 0.3413 * rho + 0.0652 * rho**2
    return np.asarray(2 / np.sqrt(3) * (1 + A1 * a_t + A2 * a_t**2))


def h1_rows() -> pd.DataFrame:
    """Tables 2 to 4, with the rows n = 1 that follow from F through Eq. 3 to 5."""
    table = load_table("axial_F")
    rho, a_t, F = (table[name].to_numpy() for name in ("rho", "a_t", "F"))
    h1 = np.pi * a_t / (1 - a_t) * (F * limit_factor(rho, a_t)) ** 2 * (1 - _TABLE_NU**2)
    return pd.concat([table.drop(columns="F").assign(n=1.0, h1=h1), load_table("axial_h1")])


@cache
def k_rows() -> pd.DataFrame:
    """k = p_ref / p_L of the axial crack, by the elbow paper's Eq. 23 at each point"""
    return k_by_geometry(h1_rows(), list(AXES))


@cache
def F_table() -> Grid:
    return Grid.from_table(load_table("axial_F"), AXES, "F")


@cache
def h1_table() -> Grid:
    return Grid.from_table(h1_rows(), AXES | {"n": np.log}, "h1")


@cache
def k_table() -> Grid:
    return Grid.from_table(k_rows(), AXES, "k")


@cache
def _front_table() -> Grid:
    """F and k at all of FRONT_DEG from one look-up."""
    points = np.meshgrid(*F_table().nodes[:3], FRONT_DEG, indexing="ij")
    values = np.stack([F_table()(*points), k_table()(*points)], axis=-1)
    return Grid(F_table().nodes[:3], F_table().scales[:3], values)


def _doubts(rm_t: Values, a_c: Values) -> list[Finding]:
    return [Finding((rm_t > 5.005) & (rm_t < 19.98), _BETWEEN), Finding(a_c > 0.2, _ROUND)]


def _front(
    *, rm: Array, t: Array, a: Array, c: Array, pressure: Array, sigma_y: Array, **_: object
) -> Results:
    rho = c / np.sqrt(rm * t)
    F, k = np.moveaxis(_front_table()(rm / t, rho, a / t), -1, 0)
    limit = (limit_factor(rho, a / t) * sigma_y * t / rm)[..., None]
    K = (pressure * rm / t * np.sqrt(np.pi * a) / MM_PER_M_ROOT)[..., None] * F
    found = _doubts(rm / t, a / c)
    return {
        "K": K,
        "limit_load": limit,
        "reference_load": k * limit,
        "phi_deg": FRONT_DEG,
        "findings": found,
    }


@solution(
    name="axial-surface",
    title="Inside axial semi-elliptical crack, internal pressure",
    source="axial",
    ranges=[
        Range("rm/t", lambda rm, t: rm / t, 5, 20),
        Range("c/√(rm t)", lambda c, rm, t: c / np.sqrt(rm * t), 0.5, 3),
        Range("a/t", lambda a, t: a / t, 0.1, _DEEPEST),
        Range("n", lambda n: n, 1, 10),
    ],
    rules=[
        Rule("the crack must be shallower than the wall", lambda a, t: a < t),
        Rule("the wall must be thinner than the diameter", lambda rm, t: t < 2 * rm),
    ],
    loads=["pressure"],
    sizes=["a", "c"],
    notes=[
        "F, h1 and the limit pressure are published; k is fitted to h1 by the elbow paper's Eq. 23."
    ],
    front=_front,
)
def axial_surface(
    *,
    rm: Values,
    t: Values,
    a: Values,
    c: Values,
    phi_deg: Values = 90.0,
    pressure: Values | None = None,
    E: Values | None = None,
    nu: Values = 0.3,
    sigma_y: Values | None = None,
    alpha: Values | None = None,
    n: Values | None = None,
) -> Results:
    """K, the limit pressure and the GE/EPRI J at a point of the front.

    K = (p R_m/t) √(π a) F (Eq. 3), p_L by Eq. 5, and
    J = K(a_eff)²/E′ + α σ_y ε_y (t − a) h1 (p/p_L)^(n+1) (Eq. 7 and 8). The effective crack keeps
    its length; past a/t = 0.75 its F is held at the table's edge, with a warning.

    rm, t, a, c in mm; phi_deg 0 at the surface; pressure, E, sigma_y in MPa.
    Range: rm/t 5 to 20, c/√(rm t) 0.5 to 3, a/t 0.1 to 0.75, n 1 to 10.

    >>> round(axial_surface(rm=200, t=10, a=4, c=2000**0.5, phi_deg=90).F, 3)
    1.629

    Kim, Kim, Park and Kim, "Engineering J-Integral Estimation for Internal Axial Surface Cracks
    in Cylinders (I)".
    """
    rm_t, rho, a_t = rm / t, c / np.sqrt(rm * t), a / t
    findings = _doubts(rm_t, a / c)
    F, k = F_table()(rm_t, rho, a_t, phi_deg), k_table()(rm_t, rho, a_t, phi_deg)
    results: Results = {"F": F, "k": k, "phi_deg": phi_deg, "findings": findings}
    if sigma_y is not None:
        limit = limit_factor(rho, a_t) * sigma_y / rm_t
        results |= {"limit_load": limit, "reference_load": k * limit}
    if pressure is None:
        return results
    nominal = pressure * rm_t / MM_PER_M_ROOT
    results["K"] = K = nominal * np.sqrt(np.pi * a) * F
    if E is not None:
        results["J_elastic"] = elastic_J(K, E, nu)
    if sigma_y is not None:
        results["Lr"] = pressure / (k * limit)
    if E is None or sigma_y is None or alpha is None or n is None:
        return results

    def K_at(depth: Values) -> Array:
        return np.asarray(
            nominal * np.sqrt(np.pi * depth) * F_table()(rm_t, rho, depth / t, phi_deg)
        )

    h1 = h1_table()(rm_t, rho, a_t, phi_deg, n)
    epri = epri_J(
        K, K_at, a, _DEEPEST * t, (t - a) * h1, pressure / limit, (E, nu, sigma_y, alpha, n)
    )
    near_suspect = (
        (rm_t < 19.98) & (rho < 0.999) & (np.abs(a_t - 0.425) < 0.324) & (phi_deg < 45) & (n > 7)
    )
    findings += [*epri.pop("findings"), Finding(near_suspect, _SUSPECT)]
    return results | epri | {"h1": h1}


DERIVED_TABLES = {"axial_k": k_rows}
