"""Through-wall crack in a pipe weld under bending, by Rahman and Brust's thinned section."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import gammaln

from workbench.arrays import Array, Values
from workbench.solutions.base import MM_PER_M_ROOT, Finding, Range, Results, Rule, solution
from workbench.solutions.conventions import bending_factor
from workbench.solutions.estimation import elastic_J
from workbench.tables.datasets import load_table


class Metal(NamedTuple):
    E: Values
    sigma_y: Values
    alpha: Values
    n: Values


def _coefficients(rm_t: Values) -> tuple[Values, Values, Values]:
    """A_b, B_b and C_b of Eq. A2."""
    return (
        -3.2654 + rm_t * (1.5278 + rm_t * (-0.0727 + rm_t * 0.0016)),
        11.3632 + rm_t * (-3.9141 + rm_t * (0.1862 - rm_t * 0.0041)),
        -3.1861 + rm_t * (3.8476 + rm_t * (-0.1830 + rm_t * 0.0040)),
    )


def F_B(theta: Values, rm_t: Values) -> Array:
    """The shape factor of Eq. A1; θ in radians."""
    (A, B, C), x = _coefficients(rm_t), theta / np.pi
    return np.asarray(1 + x * np.sqrt(x) * (A + x * (B + x * C)))


def I_B(theta: Values, rm_t: Values) -> Array:
    """The compliance function of Eq. A3 and A4."""
    (A, B, C), x = _coefficients(rm_t), theta / np.pi
    first = A / 7 + x * (B / 9 + x * C / 11)
    second = A**2 / 2.5 + x * (A * B / 1.5 + x * (2 * A * C + B**2) / 3.5)
    root = x * np.sqrt(x)
    third = root**2 * (B * C / 2 + x * C**2 / 4.5)
    return np.asarray(2 * theta**2 * (1 + 8 * root * first + root**2 * (second + third)))


def thickness_factor(theta: Values) -> Array:
    """C in t_e = C t (cos θ/2 − sin θ / 2): 1 up to 2θ = 90°, 4/π from 120° (Eq. 21 and 22)."""
    return np.asarray(np.interp(theta, [np.pi / 4, np.pi / 3], [1, 4 / np.pi]))


def section_constant(n: Values) -> Array:
    """4 K̃ / π (Eq. B10 and B12): the power-law moment over the elastic one at equal peak stress."""
    return np.asarray(2 / np.sqrt(np.pi) * np.exp(gammaln(1 + 0.5 / n) - gammaln(1.5 + 0.5 / n)))


def plastic_over_elastic(stress: Values, thinning: Values, metal: Metal) -> Array:
    """Plastic over elastic curvature of the thinned section; `thinning` is t/t_e."""
    peak = section_constant(metal.n)
    return np.asarray(
        metal.alpha / peak * (stress * thinning / (peak * metal.sigma_y)) ** (metal.n - 1)
    )


def rotation_ratio(
    base_ratio: Array, weld_ratio: Array, weld_share: Values, base: Metal, weld: Metal
) -> tuple[Array, Array]:
    """φ_p/φ_e (Eq. 17) from each metal's, and its derivative by ln(t/t_e). The share is L_w/â."""
    in_base, in_weld = (1 - weld_share) / base.E, weld_share / weld.E
    first = in_base / (in_base + in_weld) * base_ratio
    second = in_weld / (in_base + in_weld) * weld_ratio
    return first + second, (base.n - 1) * first + (weld.n - 1) * second


def thinning_rate(theta: Values) -> Array:
    """d ln(t/t_e) / dθ with C held constant, as Appendix C does; that keeps J continuous."""
    return np.asarray((np.sin(theta / 2) + np.cos(theta)) / (2 * bending_factor(theta)))


@solution(
    name="pipe-weld",
    title="Through-wall crack in a pipe weld, bending",
    source="weld",
    ranges=[
        Range("rm/t", lambda rm, t: rm / t, 5, 20),
        Range("theta_deg", lambda theta_deg: theta_deg, 0, 90),
    ],
    rules=[
        Rule("the wall must be thinner than the diameter", lambda rm, t: t < 2 * rm),
        Rule(
            "the thinned section must hold the weld",
            lambda reduced_length, weld_length: reduced_length >= weld_length,
        ),
    ],
    loads=["moment"],
    sizes=["theta_deg"],
    notes=["The published method. The limit moment is that of the weaker metal."],
    cautions=[
        "The weld method's K and J can fall well below finite-element values (claims "
        "weld.shape-factor and weld.agreement); compare with pipe-twc for the weaker metal."
    ],
    modulus=lambda given: given["E"] if given["weld_E"] is None else given["weld_E"],
    tearing=lambda rm: np.degrees(1 / rm),
)
def pipe_weld(
    *,
    rm: Values,
    t: Values,
    theta_deg: Values,
    moment: Values | None = None,
    weld_length: Values | None = None,
    weld_E: Values | None = None,
    weld_sigma_y: Values | None = None,
    weld_alpha: Values | None = None,
    weld_n: Values | None = None,
    reduced_length: Values | None = None,
    E: Values | None = None,
    nu: Values = 0.3,
    sigma_y: Values | None = None,
    alpha: Values | None = None,
    n: Values | None = None,
) -> Results:
    """K, J and the rotations of a cracked weld, with the all-base and all-weld bounds.

    K = M/(π R² t) √(π R θ) F_B, J_e = K²/E_weld (Eq. 4 and 5, so `nu` plays no part), and J_p by
    Eq. 23 and 24. The limit moment is Eq. 20. E, sigma_y, alpha and n are the base metal's.

    rm, t, weld_length in mm; theta_deg the half angle; moment in N·mm; stresses in MPa.
    Range: rm/t 5 to 20, where the cubics of Eq. A2 behave, and theta_deg up to 90.

    >>> result = pipe_weld(
    ...     rm=52.87, t=8.56, theta_deg=69.5, moment=9e6, weld_length=5.59, E=175760,
    ...     sigma_y=303.3, alpha=30.56, n=3.826, weld_sigma_y=358.5, weld_alpha=11.96, weld_n=9.37)
    >>> round(result.J_elastic, 3), round(result.J_plastic, 2), round(result.L_B, 3)
    (53.675, 456.7, 3.802)

    Rahman and Brust, "An Estimation Method for Evaluating Energy Release Rates of
    Circumferential Through-Wall Cracked Pipe Welds".
    """
    theta = np.radians(theta_deg)
    F, compliance, net_section = F_B(theta, rm / t), I_B(theta, rm / t), bending_factor(theta)
    thinning = 1 / (thickness_factor(theta) * net_section)
    results: Results = {"F": F, "I_B": compliance, "t_e": t / thinning}
    if sigma_y is not None:
        weaker = sigma_y if weld_sigma_y is None else np.minimum(sigma_y, weld_sigma_y)
        results["limit_load"] = 4 * weaker * rm**2 * t * net_section
    if moment is None:
        return results
    stress = moment / (np.pi * rm**2 * t)
    results["K"] = K = stress * np.sqrt(np.pi * rm * theta) * F / MM_PER_M_ROOT
    weld_E = E if weld_E is None else weld_E
    if weld_E is None:
        return results
    results["J_elastic"] = elastic_J(K, weld_E, 0)
    results["rotation_elastic"] = stress * compliance / weld_E
    if E is None or sigma_y is None or alpha is None or n is None:
        return results

    compliance_rate, rate = 4 * theta * F**2 / compliance, thinning_rate(theta)

    def plastic_J(ratio: Values, ratio_rate: Values, modulus: Values, exponent: Values) -> Values:
        """Eq. 23, with L_B multiplied out so that zero load needs no special case."""
        energy = np.pi * rm / 2 * compliance * stress**2 / (modulus * (exponent + 1))
        return np.asarray(energy * (compliance_rate * ratio + rate * ratio_rate))

    def one_metal_J(metal: Metal, ratio: Array) -> Values:
        return elastic_J(K, metal.E, 0) + plastic_J(ratio, (metal.n - 1) * ratio, metal.E, metal.n)

    base = Metal(E, sigma_y, alpha, n)
    base_ratio = plastic_over_elastic(stress, thinning, base)
    results["J_all_base"] = one_metal_J(base, base_ratio)
    if weld_sigma_y is None or weld_alpha is None or weld_n is None:
        return results
    weld = Metal(weld_E, weld_sigma_y, weld_alpha, weld_n)
    weld_ratio = plastic_over_elastic(stress, thinning, weld)
    results["J_all_weld"] = one_metal_J(weld, weld_ratio)
    if weld_length is None:
        return results

    weld_share = 0.25 if reduced_length is None else weld_length / reduced_length
    ratio, ratio_rate = rotation_ratio(base_ratio, weld_ratio, weld_share, base, weld)
    J_plastic = plastic_J(ratio, ratio_rate, weld_E, n)  # E is that of Eq. 9: the weld's
    base_term = alpha * (stress / sigma_y) ** (n - 1)
    undermatched = results["J_all_weld"] > results["J_all_base"] * (1 + 1e-9)
    return results | {
        "J": results["J_elastic"] + J_plastic,
        "J_plastic": J_plastic,
        "L_B": ratio / np.where(base_term > 0, base_term, np.nan),
        "H_B": compliance_rate + rate * ratio_rate / ratio,
        "rotation_plastic": ratio * results["rotation_elastic"],
        "findings": [
            Finding(
                undermatched,
                "At this load the weld is the softer metal, unlike the paper's examples; "
                "J_all_weld is then the upper bound.",
            )
        ],
    }


@cache
def against_finite_elements() -> pd.DataFrame:
    """The computed weld J beside the estimate, its bounds, and the parts that â weighs"""
    table = load_table("pipe_weld")
    inputs = {name: table[name].to_numpy() for name in table if name in pipe_weld.inputs}
    estimate = pipe_weld(**inputs)
    # With one E, Eq. 23 is linear in L_w/â: these are its values at 0 and at 1.
    base_part = estimate.J_all_base - estimate.J_elastic
    weld_part = pipe_weld(**inputs, reduced_length=inputs["weld_length"]).J_plastic
    case = [f"R/t {r.rm / r.t:.0f}, n {r.n:g} and {r.weld_n:g}" for r in table.itertuples()]
    return table.assign(
        case=case,
        J_estimate=estimate.J,
        **{name: estimate[name] for name in ("J_elastic", "J_all_base", "J_all_weld")},
        base_part=base_part,
        weld_part=weld_part,
    )


DERIVED_TABLES = {"weld_comparison": against_finite_elements}
