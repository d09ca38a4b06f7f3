"""The two ways from K to an elastic-plastic J: GE/EPRI, and the reference stress."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Array, Values, absolute
from workbench.core.errors import InputError, NoSolutionError
from workbench.materials.laws import Law
from workbench.model.body import (
    Evaluation,
)
from workbench.model.material import Hardening

if TYPE_CHECKING:
    import pandas as pd

_HELD_AT_EDGE = (
    "The effective crack lies past the range of the shape factor, which was held at its last "
    "value there; {} may be too low."
)


def elastic_J(K: Values, E: Values, nu: Values) -> Values:
    """J = K² (1 − ν²) / E in N/mm, from K in MPa√m. Plane stress is ν = 0.

    A crack that is pressed shut has none.
    """
    return 1000 * (K > 0) * K**2 * (1 - nu**2) / E


def effective_crack(
    a: Values, K: Values, sigma_y: Values, n: Values, load_ratio: Values, beta: float = 6
) -> Values:
    """a + (n − 1)/(n + 1) (K/σ_y)² / (β π (1 + (P/P_0)²)); β is 6 in plane strain, else 2."""
    plastic_zone = (n - 1) / (n + 1) * 1000 * (K / sigma_y) ** 2 / (beta * np.pi)
    return a + plastic_zone / (1 + load_ratio**2)


def add_epri_J(
    found: Evaluation,
    K_at: Callable[[Values], Values],
    a: Values,
    largest_a: Values,
    length_h1: Values,
    load_ratio: Values,
    metal: Hardening,
    beta: float = 6,
    name: str = "J",
) -> None:
    """Add J = K(a_eff)²/E′ + α σ_y ε_y (length × h1) (P/P_0)^(n+1) to results that hold K.

    `K_at` gives K for another crack size. Past `largest_a` only its factor √a goes on growing.
    """
    E, nu, sigma_y, alpha, n = metal
    effective = effective_crack(a, found.numbers["K"], sigma_y, n, load_ratio, beta)
    held = np.minimum(effective, np.maximum(a, largest_a))
    contained = elastic_J(K_at(held), E, nu) * effective / held
    fully_plastic = alpha * sigma_y**2 / E * length_h1 * absolute(load_ratio) ** (n + 1)
    fully_plastic = fully_plastic * (found.numbers["K"] > 0)
    found.add(
        **{name: contained + fully_plastic}, J_fully_plastic=fully_plastic, a_effective=effective
    )
    found.add(J_plastic=contained + fully_plastic - found.numbers["J_elastic"])
    found.warn(effective > held, _HELD_AT_EDGE.format(name))


def reference_stress_curve(Lr: Values, law: Law) -> Values:
    """K_r = (E ε_ref/σ_ref + L_r² σ_ref / (2 E ε_ref))^(−1/2)  (elbow paper, Eq. 20).

    >>> from workbench.materials.laws import RambergOsgood
    >>> round(float(reference_stress_curve(1.0, RambergOsgood(alpha=1, n=5))), 4)
    0.6667
    """
    ratio = law.compliance_ratio(Lr)
    return 1 / np.sqrt(ratio + Lr**2 / (2 * ratio))


def optimised_k(n: ArrayLike, h1: ArrayLike) -> float:
    """The k that makes h1 k^(n+1) least dependent on n (elbow paper, Eq. 23).

    `n` must include 1. The sum of squares also falls to zero as k → 0; the wanted k is the
    interior minimum.

    >>> round(optimised_k([1, 3, 5], [2 / 0.9**2, 2 / 0.9**4, 2 / 0.9**6]), 6)
    0.9
    """
    exponents, values = np.asarray(n, dtype=float), np.asarray(h1, dtype=float)
    usable = exponents.shape == values.shape and exponents.ndim == 1 and np.isfinite(values).all()
    if not (usable and (values > 0).all() and exponents.min() == 1 and 1 < exponents.max() < 100):
        raise InputError("Eq. 23 needs one positive h1 for each n, with n = 1 and a larger n.")
    elastic = values[exponents == 1][0]

    def deviation(k: Array) -> Array:
        return np.asarray(
            ((values * k[:, None] ** (exponents + 1) - elastic * k[:, None] ** 2) ** 2).sum(1)
        )

    # Each term vanishes at its own k, so the interior minimum lies among those.
    own = (elastic / values[exponents > 1]) ** (1 / (exponents[exponents > 1] - 1))
    k = np.geomspace(0.99 * own.min(), 1.01 * own.max(), 200)
    for _ in range(4):
        delta = deviation(k)
        dips = 1 + np.flatnonzero((delta[1:-1] <= delta[:-2]) & (delta[1:-1] <= delta[2:]))
        if not dips.size:
            raise NoSolutionError("Eq. 23 has no interior minimum for these h1.")
        best = dips[delta[dips].argmin()]
        k = np.linspace(k[best - 1], k[best + 1], 41)
    return float(k[20])


def k_by_geometry(table: "pd.DataFrame", geometry: list[str]) -> "pd.DataFrame":
    """Eq. 23 for each geometry of a table with the columns n and h1."""
    h1 = table.pivot_table("h1", geometry, "n")
    k = [optimised_k(h1.columns, row) for row in h1.to_numpy()]
    return h1.index.to_frame(index=False).assign(k=k)


def curve_ratio(Sr: ArrayLike, Kr: ArrayLike, Kr_reference: ArrayLike) -> Array:
    """Q of the elbow paper's Eq. 30: the failure load by one curve over that by a reference.

    Both curves are given at the same rising `Sr`. There is one Q for each point of the first
    curve, on the load line through it; NaN where that line misses the reference.

    >>> Sr = np.linspace(0.1, 2, 200)
    >>> float(curve_ratio(Sr, 0.9 / np.hypot(1, Sr / 0.9), 1 / np.hypot(1, Sr))[50].round(4))
    0.9
    """
    x, first, second = (np.asarray(values, dtype=float) for values in (Sr, Kr, Kr_reference))
    if not (x.ndim == 1 and x.shape == first.shape == second.shape):
        raise InputError("Q needs both curves at the same list of load ratios.")
    if not (min(x.min(), first.min(), second.min()) > 0 and (np.diff(x / second) > 0).all()):
        raise InputError("Q needs positive curves that each load line crosses once.")
    crossing = np.interp(np.log(x / first), np.log(x / second), np.log(x), np.nan, np.nan)
    return np.asarray(x / np.exp(crossing))
