"""Inside semi-elliptical crack that is at least as deep as it is half long (a/ℓ ≥ 0.5)."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.arrays import Array, Values
from workbench.errors import RangeError
from workbench.solutions.base import MM_PER_M_ROOT, Finding, Range, Results, Rule, solution
from workbench.solutions.conventions import SURFACE_DEPTH, shape_factor
from workbench.solutions.estimation import elastic_J
from workbench.tables.datasets import load_table
from workbench.tables.interpolation import Grid, linear

GEOMETRY = ["ri_t", "a_t", "a_l"]
COLUMNS = [f"G{i}" for i in range(5)]
# k_pq multiplies (a/t)^p (a/ℓ)^q.
COEFFICIENTS = ["k00", "k10", "k01", "k20", "k02", "k11", "k30", "k03", "k12", "k21"]
_ROUNDING = 0.00005  # half the last printed digit of each k_ij
_NOT_POSITIVE = (
    "The printed coefficients give a G_i that is not positive here, which is not physical; "
    "source=computed has no such fault."
)
_BETWEEN = (
    "Between a/ℓ = 2 and 4 the printed cubics had no data, and those of G_1 to G_4 dip; "
    "source=computed does not."
)
_CLOSED = "K is negative: these stresses close the crack here."


def cubic_terms(a_t: Values, a_l: Values) -> Array:
    """The ten terms that the k_ij multiply, along a new last axis."""
    x, y = np.broadcast_arrays(a_t, a_l)
    xx, yy = x * x, y * y
    terms = [np.ones_like(x), x, y, xx, yy, x * y, xx * x, yy * y, x * yy, xx * y]
    return np.moveaxis(np.array(terms), 0, -1)


@cache
def _printed_coefficients() -> tuple[Array, Array]:
    """ln(R_i/t); and the k_ij of the first level, then their steps from each level to the next."""
    table = load_table("deep_axial_kij").sort_values(["ri_t", "i"])
    by_level = table[COEFFICIENTS].to_numpy().reshape(-1, len(COLUMNS), len(COEFFICIENTS))
    return np.log(np.unique(table.ri_t)), np.diff(by_level, axis=0, prepend=0)


def published_G(ri_t: Values, a_t: Values, a_l: Values) -> Array:
    """G_0 … G_4 (last axis) at the surface point of an axial crack, linear in ln(R_i/t)."""
    levels, coefficients = _printed_coefficients()
    ri_t, a_t, a_l = np.broadcast_arrays(ri_t, a_t, a_l)
    # The share of each step between two levels that lies below the case; the end steps run on.
    shares = (np.log(ri_t).ravel() - levels[:-1, None]) / np.diff(levels)[:, None]
    shares[1:] = np.maximum(shares[1:], 0)
    shares[:-1] = np.minimum(shares[:-1], 1)
    parts = coefficients @ cubic_terms(a_t.ravel(), a_l.ravel()).T
    G = parts[0] + np.einsum("sic,sc->ic", parts[1:], shares)  # cases innermost, for speed
    return np.asarray(np.moveaxis(G.reshape(5, *ri_t.shape), 0, -1))


def rounding_error(a_t: Values, a_l: Values) -> Array:
    """The most that printing the k_ij to four decimals can move a G_i."""
    return np.asarray(_ROUNDING * cubic_terms(a_t, a_l).sum(axis=-1))


@cache
def _computed(orientation: str, point: str) -> tuple[Grid, Array]:
    """G at one end of the front, or at all its stations, and the φ of those stations."""
    table = load_table("surface_G")
    points = ["surface", "front", "deepest"] if point == "maximum" else [point]
    table = table[(table.orientation == orientation) & table.point.isin(points)]
    table = table.sort_values([*GEOMETRY, "phi_deg"])
    nodes = [np.unique(table[name]) for name in GEOMETRY]
    values = table[COLUMNS].to_numpy().reshape(*map(len, nodes), -1, 5)
    return Grid(nodes, [np.log, linear, np.log], values), table.phi_deg.to_numpy()[
        : values.shape[3]
    ]


def computed_G(
    orientation: str, point: str, ri_t: Values, a_t: Values, a_l: Values, stresses: Array
) -> tuple[Array, Array]:
    """G_0 … G_4 (last axis) and φ at a point; the maximum is that of K under `stresses`."""
    grid, angles = _computed(orientation, point)
    along_front = grid(ri_t, a_t, a_l)
    worst = np.einsum("...si,...i->...s", along_front, stresses).argmax(axis=-1)
    along_front = np.broadcast_to(along_front, worst.shape + along_front.shape[-2:])
    G = np.take_along_axis(along_front, worst[..., None, None], axis=-2)[..., 0, :]
    surface = np.degrees(np.arcsin(SURFACE_DEPTH * np.minimum(2 * a_l, 1 / (2 * a_l))))
    return G, np.where((worst == 0) & (point != "deepest"), surface, angles[worst])


def _stresses(*coefficients: Values) -> Array:
    return np.stack(np.broadcast_arrays(*coefficients), axis=-1).astype(float)


def _K(G: Array, stresses: Array, a: Values, a_l: Values) -> Array:
    opening = np.einsum("...i,...i->...", G, stresses)
    return np.asarray(opening * np.sqrt(np.pi * a / shape_factor(a_l)) / MM_PER_M_ROOT)


def _worst_point(
    *, ri: Array, t: Array, a: Array, c: Array, orientation: str, shape: str, **given: Any
) -> Results:
    stresses = _stresses(given["A0"] + given["Ap"], *(given[f"A{i}"] for i in range(1, 5)))
    a_l = np.minimum(a / (2 * c), 0.5 if shape == "semicircle" else np.inf)
    G, phi = computed_G(orientation, "maximum", ri / t, a / t, a_l, stresses)
    return {"K": _K(G, stresses, a, a_l)[..., None], "phi_deg": phi[..., None]}


@solution(
    name="deep-surface",
    title="Deep inside semi-elliptical crack, any stress through the wall",
    source="deep",
    ranges=[
        Range("ri/t", lambda ri, t: ri / t, 2, 80),
        Range("a/t", lambda a, t: a / t, 0.01, 0.8),
        Range("a/(2c)", lambda a, c: a / (2 * c), 0.5, 4),
    ],
    rules=[Rule("the crack must be shallower than the wall", lambda a, t: a < t)],
    loads=["A0", "A1", "A2", "A3", "A4", "Ap"],
    sizes=["a", "c"],
    choices={
        "point": ["surface", "deepest", "maximum"],
        "orientation": ["axial", "circumferential"],
        "source": ["published", "computed"],
        "shape": ["actual", "semicircle"],
    },
    notes=[
        "The paper prints the surface point of an axial crack only; the rest, and the worst "
        "point that an assessment uses, is computed."
    ],
    has_limit_load=False,
    front=_worst_point,
)
def deep_surface(
    *,
    ri: Values,
    t: Values,
    a: Values,
    c: Values,
    A0: Values = 0.0,
    A1: Values = 0.0,
    A2: Values = 0.0,
    A3: Values = 0.0,
    A4: Values = 0.0,
    Ap: Values = 0.0,
    point: str = "surface",
    orientation: str = "axial",
    source: str | None = None,
    shape: str = "actual",
    E: Values | None = None,
    nu: Values = 0.3,
    sigma_y: Values | None = None,
    alpha: Values | None = None,
    n: Values | None = None,
) -> Results:
    """G_0 … G_4 and K under the stress A0 + A1 (x/a) + … + A4 (x/a)⁴, x from the bore.

    K = ((A0 + Ap) G_0 + A1 G_1 + … + A4 G_4) √(π a/Q), with Q = 1 + 4.593 (a/ℓ)^1.65 and ℓ = 2c.
    `source` is published where the paper prints the case, else computed. The point "maximum" is
    where K is largest under the given stresses. shape="semicircle" enlarges the crack to c = a
    first. No paper gives a limit load, so `sigma_y`, `alpha` and `n` play no part.

    ri, t, a, c in mm; stresses in MPa. Range: ri/t 2 to 80, a/t 0.01 to 0.8, a/ℓ 0.5 to 4.

    >>> result = deep_surface(ri=100, t=10, a=4, c=1, A0=100)
    >>> round(result.G0, 3), result.source
    (2.018, 'published')

    Azuma, "Stress intensity factor solutions for circumferential and axial semi-elliptical
    surface cracks with large aspect ratios in pipes".
    """
    printed = (point, orientation) == ("surface", "axial")
    source = source or ("published" if printed else "computed")
    if source == "published" and not printed:
        raise RangeError(
            "The paper prints only the surface point of an axial crack; use source=computed."
        )
    stresses = _stresses(A0 + Ap, A1, A2, A3, A4)
    a_l = np.minimum(a / (2 * c), 0.5 if shape == "semicircle" else np.inf)
    results: Results = {"source": source, "point": point, "orientation": orientation}
    findings = []
    if source == "published":
        G, enlarged = (published_G(ri / t, a / t, ratio) for ratio in (a_l, 0.5))
        dips = (a_l > 2.001) & (a_l < 3.999) & stresses[..., 1:].any(axis=-1)
        findings += [Finding(G.min(axis=-1) <= 0, _NOT_POSITIVE), Finding(dips, _BETWEEN)]
    else:
        G, results["phi_deg"] = computed_G(orientation, point, ri / t, a / t, a_l, stresses)
        enlarged, _ = computed_G(orientation, point, ri / t, a / t, 0.5, stresses)
    K = _K(G, stresses, a, a_l)
    results |= {
        "K": K,
        "Q": shape_factor(a_l),
        **dict(zip(COLUMNS, np.moveaxis(G, -1, 0), strict=True)),
    }
    results["enlargement_ratio"] = np.where(K > 0, _K(enlarged, stresses, a, 0.5) / K, np.nan)
    if E is not None:
        results["J_elastic"] = elastic_J(np.maximum(K, 0), E, nu)
    return results | {"findings": [*findings, Finding(K < 0, _CLOSED)]}


@cache
def G_by_point() -> pd.DataFrame:
    """The computed G_i, one a row, at the surface point, the deepest point and their own maximum"""
    table = load_table("surface_G").query("point != 'front'")
    rows = table.melt(["orientation", *GEOMETRY, "point", "phi_deg"], COLUMNS, "i", "G")
    rows["i"] = rows.i.str[1].astype(float)
    rows.loc[rows.point == "maximum_" + rows.i.astype(int).astype(str), "point"] = "maximum"
    rows = rows[rows.point.isin(["surface", "deepest", "maximum"])]
    order = ["orientation", "point", "i", *GEOMETRY]
    return rows.sort_values(order)[[*order, "phi_deg", "G"]].reset_index(drop=True)


DERIVED_TABLES = {"deep_G": G_by_point}
