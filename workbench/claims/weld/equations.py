"""The paper's algebra, written out a second time as it is printed and tested against itself."""

from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.special import gamma

from workbench.assessment.evaluate import solution_function
from workbench.bodies.papers.pipe_weld import F_B, I_B
from workbench.claims.base import (
    CONFIRMED,
    GARBLED,
    Outcome,
    in_load,
    off_pct,
    peak,
    within,
)
from workbench.claims.weld import PAPER
from workbench.core.blocks import span
from workbench.datasets.manifest import load_table
from workbench.formulas.conventions import bending_factor

pipe_weld = solution_function("pipe-weld")

# The paper's first pipe, near its limit moment.
R, T, THETA, L_W, MOMENT = 52.87, 8.56, np.radians(69.5), 5.59, 9e6
_A_HAT, _C, _INERTIA, _STEP = 4 * L_W, 4 / np.pi, np.pi * R**3 * T, 1e-5
_EXACT = "0.001 %: an identity, by quadrature or differences"
_POINTS = [(theta, rm_t) for theta in np.radians([20, 45, 69.5, 90]) for rm_t in (5, 10, 20)]


class Metal(NamedTuple):
    E: float
    sigma_y: float
    alpha: float
    n: float


def metals() -> list[Metal]:
    rows = load_table("weld_metals").itertuples()
    return [Metal(row.E, row.sigma_0, row.alpha, row.n) for row in rows]


def example(**changes: Any) -> Any:
    """The solution for the paper's first pipe."""
    base, weld = metals()
    inputs = {"rm": R, "t": T, "theta_deg": np.degrees(THETA), "weld_length": L_W, "moment": MOMENT}
    inputs |= base._asdict() | {f"weld_{name}": value for name, value in weld._asdict().items()}
    return pipe_weld(**inputs | changes)


def _reference_moment(metal: Metal, n: Any) -> Any:
    """M_0i of Eq. B10 to B12, with the exponent n."""
    strength = metal.sigma_y / (metal.alpha * metal.sigma_y / metal.E) ** (1 / n)
    constant = np.sqrt(np.pi) / 2 * gamma(1 + 0.5 / n) / gamma(1.5 + 0.5 / n)
    return 4 * strength * _INERTIA * constant / (np.pi * R)


def _terms(pair: list[Metal], *, exponent: bool = False) -> tuple[list[Any], Any, list[Any]]:
    """Eq. 18 without G_k(θ): the terms above the line, the sum below it, the last factors."""
    above, below, last = [], np.zeros(()), []
    for metal, length in zip(pair, ((_A_HAT - L_W) / 2, L_W / 2), strict=True):
        load, strain = MOMENT * R / (metal.sigma_y * _INERTIA), metal.sigma_y / metal.E
        above.append((MOMENT / _reference_moment(metal, metal.n) / _C) ** metal.n * length)
        below = below + (load**strain if exponent else load * strain) * length / _C
        last.append(1 / (metal.alpha * load ** (metal.n - 1)))
    return above, below, last


def _L_B(pair: list[Metal], theta: float = THETA, *, exponent: bool = False) -> float:
    above, below, last = _terms(pair, exponent=exponent)
    G = 1 / bending_factor(theta)
    return float((above[0] * G ** pair[0].n + above[1] * G ** pair[1].n) / (below * G) * last[0])


def _against_A3(power: int) -> Any:
    found = [
        quad(lambda x, r: 4 * x * F_B(x, r) ** power, 0, theta, (rm_t,))[0]
        for theta, rm_t in _POINTS
    ]
    return off_pct(found, [I_B(*point) for point in _POINTS])


@PAPER.claim(
    "root",
    GARBLED,
    "K of Eq. 5 integrates to the compliance of Eq. 6 and A3.",
    _EXACT,
    where="Eq. 5",
    finding="text",
)
def root() -> Outcome:
    inside, outside = _against_A3(1), _against_A3(2)
    obtained = f"{span(inside, '+.0f')} % off; with F_B outside, {abs(outside).max():.3f} %"
    return Outcome(
        "F_B under the root",
        obtained,
        within(inside, 0.001),
        within(outside, 0.001),
        difference_pct=peak(inside),
    )


@PAPER.claim(
    "compliance",
    CONFIRMED,
    "Eq. A3 is the integral of Eq. 7, and Eq. C1 its derivative.",
    _EXACT,
    where="Eq. A3 and C1",
)
def compliance() -> Outcome:
    theta, rm_t = np.transpose(_POINTS)
    slope = (I_B(theta + _STEP, rm_t) - I_B(theta - _STEP, rm_t)) / (2 * _STEP)
    errors = np.append(_against_A3(2), off_pct(slope, 4 * theta * F_B(theta, rm_t) ** 2))
    return Outcome(
        "equal",
        f"within {abs(errors).max():.3f} %",
        within(errors, 0.001),
        difference_pct=peak(errors),
    )


@PAPER.claim(
    "yield-strain",
    GARBLED,
    "Eq. 18 gives L_B = 1 for one linear metal.",
    _EXACT,
    where="Eq. 17 and 18",
    finding="text",
)
def yield_strain() -> Outcome:
    linear = [metals()[0]._replace(alpha=1, n=1)] * 2
    printed, corrected = _L_B(linear, exponent=True), _L_B(linear)
    return Outcome(
        "ε_0i as an exponent",
        f"L_B = {printed:.2g}; with ε_0i as a factor, {corrected:.5f}",
        within(off_pct(printed, 1), 0.001),
        within(off_pct([corrected, _L_B(metals())], [1, example().L_B]), 0.001),
        difference_pct=peak(off_pct(printed, 1)),
    )


@PAPER.claim(
    "section-constant",
    GARBLED,
    "Eq. B10 to B12 give the moment at which the weld's outer plastic strain is 1.",
    _EXACT,
    where="Eq. B10 to B12",
    finding="text",
)
def section_constant() -> Outcome:
    base, weld = metals()

    def moment_per_radian(angle: float) -> Any:
        stress = weld.sigma_y * (np.sin(angle) * weld.E / (weld.alpha * weld.sigma_y)) ** (
            1 / weld.n
        )
        return stress * np.sin(angle) * R**2 * T

    integrated = 4 * quad(moment_per_radian, 0, np.pi / 2)[0]
    printed, corrected = off_pct([_reference_moment(weld, n) for n in (base.n, weld.n)], integrated)
    obtained = f"{printed:+.0f} % from the integrated stress; with n_2, {abs(corrected):.3f} %"
    return Outcome(
        "n_1 for both metals",
        obtained,
        within(printed, 0.001),
        within(corrected, 0.001),
        difference_pct=peak(printed),
    )


@PAPER.claim(
    "derivative",
    GARBLED,
    "Eq. C2 to C4 are the derivative of Eq. 18.",
    _EXACT,
    where="Eq. C2 to C4",
    finding="text",
)
def derivative() -> Outcome:
    pair, G = metals(), 1 / bending_factor(THETA)
    differences = (_L_B(pair, THETA + _STEP) - _L_B(pair, THETA - _STEP)) / (2 * _STEP)
    above, A3, last = _terms(pair)
    (A1, A2), n1, n2 = np.multiply(above, last), pair[0].n, pair[1].n

    def slope(k: Any) -> Any:
        return k / 2 * (np.sin(THETA / 2) + np.cos(THETA)) * G ** (k + 1)

    printed = A3 * G * (A1 * slope(n1) + A2 * G**n2) - A1 * slope(1) * (A1 * G**n1 + A2 * G**n2)
    ours = example()
    used = ours.L_B * (ours.H_B - 4 * THETA * ours.F**2 / ours.I_B)
    errors = off_pct([printed / (A3 * G) ** 2, used], differences)
    obtained = (
        f"{errors[0]:+.0f} % from finite differences; as derived here, {abs(errors[1]):.3f} %"
    )
    return Outcome(
        "Eq. C2",
        obtained,
        within(errors[0], 0.001),
        within(errors[1], 0.001),
        difference_pct=peak(errors[0]),
    )


@PAPER.claim(
    "linear-limit",
    CONFIRMED,
    "With n = α = 1 in both metals, Eq. 23 gives J_p = J_e.",
    _EXACT,
    where=None,
)
def linear_limit() -> Outcome:
    found = example(theta_deg=np.array([10, 30, 45]), alpha=1, n=1, weld_alpha=1, weld_n=1)
    ratio = found.J_plastic / found.J_elastic
    return Outcome(
        "1",
        span(ratio, ".5f"),
        within(off_pct(ratio, 1), 0.001),
        difference_pct=peak(off_pct(ratio, 1)),
    )


@PAPER.claim(
    "closed-form",
    CONFIRMED,
    "Eq. 23 is the integral of Eq. 10.",
    "2 %: the paper takes L_B as constant under the integral",
    where="Eq. 23",
)
def closed_form() -> Outcome:
    def work(theta: float) -> float:
        moments = np.linspace(0, MOMENT, 801)
        rotation = example(theta_deg=np.degrees(theta), moment=moments).rotation_plastic
        return float(np.trapezoid(rotation, moments))

    integral = (work(THETA + _STEP) - work(THETA - _STEP)) / (2 * _STEP) / (2 * R * T)
    J = example().J_plastic
    obtained = f"{J:.1f} N/mm against {integral:.1f} by quadrature, at 9 kN·m"
    return Outcome(
        "equal",
        obtained,
        within(off_pct(J, integral), 2),
        difference_pct=peak(off_pct(J, integral)),
        loads_pct=in_load(J, integral, metals()[0].n),
    )


def _beam() -> tuple[float, float, float, float, float]:
    """The curvatures of segments AB, BC and CD, and C_1 and C_3 of Eq. B14 and B16."""
    base, weld = metals()
    thinning = 1 / (_C * bending_factor(THETA))
    whole, thinned, in_weld = (
        float((MOMENT * factor / _reference_moment(metal, metal.n)) ** metal.n / R)
        for metal, factor in ((base, 1), (base, thinning), (weld, thinning))
    )
    C1 = -(_A_HAT / 2 * (whole - thinned) + L_W / 2 * thinned) + L_W / 2 * in_weld
    return whole, thinned, in_weld, C1, L_W / 2 * (in_weld - thinned)


@PAPER.claim(
    "beam-slopes",
    CONFIRMED,
    "Eq. B14, B16 and B18 make the slope continuous.",
    _EXACT,
    where="Appendix B",
)
def beam_slopes() -> Outcome:
    whole, thinned, in_weld, C1, C3 = _beam()
    outer = [whole * _A_HAT / 2 + C1, thinned * L_W / 2 + C3]
    jumps = off_pct(outer, [thinned * _A_HAT / 2 + C3, in_weld * L_W / 2])
    return Outcome(
        "no jump",
        f"jumps of {abs(jumps).max():.3f} %",
        within(jumps, 0.001),
        difference_pct=peak(jumps),
    )


@PAPER.claim(
    "beam-support",
    GARBLED,
    "Eq. B15 gives no deflection at the support.",
    _EXACT,
    where="Eq. B15",
    finding="text",
)
def beam_support() -> Outcome:
    (whole, thinned, in_weld, C1, _), L = _beam(), 20 * R
    products = L * (_A_HAT * (whole - thinned) + L_W * (thinned - in_weld))
    needed = -(whole * L**2 / 8 + C1 * L / 2)
    printed, corrected = off_pct([-whole * L**2 / 8 + products / d for d in (2, 4)], needed)
    obtained = (
        f"C_2 is {printed:+.0f} % off at L = 20 R; with 4 in place of 2, {abs(corrected):.3f} %"
    )
    return Outcome(
        "L â / 2 and L L_w / 2",
        obtained,
        within(printed, 0.001),
        within(corrected, 0.001),
        difference_pct=peak(printed),
    )
