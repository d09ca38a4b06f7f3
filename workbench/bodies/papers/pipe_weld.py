"""Through-wall crack in a pipe weld under bending, by Rahman and Brust's thinned section."""

import math
from dataclasses import dataclass, fields
from functools import cache, cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.bodies.pipes.pipe_twc import PipeTWC, bent_pipe_views
from workbench.core import sketches
from workbench.core.arrays import Array, Values, absolute, choose
from workbench.core.findings import Finding
from workbench.core.working import SILENT, Note
from workbench.datasets.manifest import load_table
from workbench.formulas.conventions import (
    bending_factor,
)
from workbench.formulas.j_estimates import elastic_J
from workbench.model.body import (
    LIMIT_LOAD,
    SECTION,
    UNCRACKED,
    Collapse,
    CrackedRound,
    Evaluation,
    JEstimate,
    Reference,
    first_collapse,
    one_point,
)
from workbench.model.loading import Loading
from workbench.model.material import Hardening, Material
from workbench.model.ranges import HOLLOW, Range, Rule
from workbench.model.solution import Curves, Solution

if TYPE_CHECKING:
    import pandas as pd


def _coefficients(rm_t: Values) -> tuple[Values, Values, Values]:
    """A_b, B_b and C_b of Eq. A2."""
    return (
        -3.2654 + rm_t * (1.5278 + rm_t * (-0.0727 + rm_t * 0.0016)),
        11.3632 + rm_t * (-3.9141 + rm_t * (0.1862 - rm_t * 0.0041)),
        -3.1861 + rm_t * (3.8476 + rm_t * (-0.1830 + rm_t * 0.0040)),
    )


def F_B(theta: Values, rm_t: Values) -> Values:
    """The shape factor of Eq. A1; θ in radians."""
    (A, B, C), x = _coefficients(rm_t), theta / np.pi
    return 1 + x * np.sqrt(x) * (A + x * (B + x * C))


def I_B(theta: Values, rm_t: Values) -> Values:
    """The compliance function of Eq. A3 and A4."""
    (A, B, C), x = _coefficients(rm_t), theta / np.pi
    first = A / 7 + x * (B / 9 + x * C / 11)
    second = A**2 / 2.5 + x * (A * B / 1.5 + x * (2 * A * C + B**2) / 3.5)
    root = x * np.sqrt(x)
    third = root**2 * (B * C / 2 + x * C**2 / 4.5)
    return 2 * theta**2 * (1 + 8 * root * first + root**2 * (second + third))


def thickness_factor(theta: Values) -> Values:
    """C in t_e = C t (cos θ/2 − sin θ / 2): 1 up to 2θ = 90°, 4/π from 120° (Eq. 21 and 22)."""
    return 1 + (4 / np.pi - 1) * np.minimum(np.maximum(12 * theta / np.pi - 3, 0), 1)


def section_constant(n: Values) -> Values:
    """4 K̃ / π (Eq. B10 and B12): the power-law moment over the elastic one at equal peak stress."""
    gammaln: Any = math.lgamma
    if isinstance(n, np.ndarray) or not n > 0:
        gammaln = import_module("scipy.special").gammaln  # slow to load
    return 2 / np.sqrt(np.pi) * np.exp(gammaln(1 + 0.5 / n) - gammaln(1.5 + 0.5 / n))


def plastic_over_elastic(stress: Values, thinning: Values, metal: Hardening) -> Values:
    """Plastic over elastic curvature of the thinned section; `thinning` is t/t_e."""
    peak = section_constant(metal.n)
    return metal.alpha / peak * (stress * thinning / (peak * metal.sigma_y)) ** (metal.n - 1)


def rotation_ratio(
    base_ratio: Values, weld_ratio: Values, weld_share: Values, base: Hardening, weld: Hardening
) -> tuple[Values, Values]:
    """φ_p/φ_e (Eq. 17) from each metal's, and its derivative by ln(t/t_e). The share is L_w/â."""
    in_base, in_weld = (1 - weld_share) / base.E, weld_share / weld.E
    first = in_base / (in_base + in_weld) * base_ratio
    second = in_weld / (in_base + in_weld) * weld_ratio
    return first + second, (base.n - 1) * first + (weld.n - 1) * second


def thinning_rate(theta: Values) -> Values:
    """d ln(t/t_e) / dθ with C held constant, as Appendix C does; that keeps J continuous."""
    return (np.sin(theta / 2) + np.cos(theta)) / (2 * bending_factor(theta))


@dataclass(frozen=True, kw_only=True)
class PipeWeld(CrackedRound):
    """K, J and the rotations of a cracked weld, with the all-base and all-weld bounds.

    K = M/(π R² t) √(π R θ) F_B, J_e = K²/E_weld (Eq. 4 and 5, so `nu` plays no part), and J_p by
    Eq. 23 and 24. The limit moment is Eq. 20. E, sigma_y, alpha and n are the base metal's.

    rm, t, weld_length in mm; theta_deg the half angle; moment in N·mm; stresses in MPa.
    Range: rm/t 5 to 20, where the cubics of Eq. A2 behave, and theta_deg up to 90.

    >>> from workbench import pipe_weld
    >>> result = pipe_weld(
    ...     rm=52.87, t=8.56, theta_deg=69.5, moment=9e6, weld_length=5.59, E=175760,
    ...     sigma_y=303.3, alpha=30.56, n=3.826, weld_sigma_y=358.5, weld_alpha=11.96, weld_n=9.37)
    >>> round(result.J_elastic, 3), round(result.J_plastic, 2), round(result.L_B, 3)
    (53.675, 456.7, 3.802)

    Rahman and Brust, "An Estimation Method for Evaluating Energy Release Rates of
    Circumferential Through-Wall Cracked Pipe Welds".
    """

    weld_length: Values | None = None
    reduced_length: Values | None = None

    UNDERESTIMATES_J = TAKES_WALL_STRESS = True
    RANGES = (
        Range("rm/t", lambda b: b.rm / b.t, 5, 20),
        Range("theta_deg", lambda b: b.theta_deg, 0, 90, rises_with="theta_deg"),
    )
    RULES = (
        HOLLOW,
        Rule(
            "the thinned section must hold the weld",
            ["reduced_length", "weld_length"],
            lambda b: (
                b.reduced_length is None
                or b.weld_length is None
                or b.reduced_length >= b.weld_length
            ),
        ),
    )

    def _stress(self, loading: Loading) -> Values:
        return loading.moment / (np.pi * self.rm**2 * self.t)

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        stress = note.step("σ_b", "moment/(π*rm^2*t)", self._stress(loading), "MPa")
        theta = note.step("θ", "theta_deg*π/180", self.theta, "rad")
        F = note.look_up("F_B", "Eq. A1 and A2", F_B(theta, self.rm / self.t))
        K = stress * np.sqrt(np.pi * self.rm * theta / 1000) * F
        if loading.stress is not None:
            plain = PipeTWC(rm=self.rm, t=self.t, theta_deg=self.theta_deg)
            K = K + plain.K(Loading(stress=loading.stress))[0]
        return one_point(note.step("K", "σ_b*sqrt(π*rm*θ/1000)*F_B", K, "MPa√m"))

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        whole = note.step(
            "σ_uncracked",
            "abs(moment)/(4*rm^2*t)",
            np.pi / 4 * absolute(self._stress(loading)),
            "MPa",
        )
        note.step("θ", "theta_deg*π/180", self.theta, "rad")
        net = whole / bending_factor(self.theta)
        note.step("σ_limit", "σ_uncracked/(cos(θ/2) - sin(θ)/2)", net, "MPa")
        return [Collapse(SECTION, net, LIMIT_LOAD), Collapse(UNCRACKED, whole)]

    def modulus(self, E: Values, material: Material) -> Values:
        return E if material.weld_E is None else material.weld_E

    @cached_property
    def _of_geometry(self) -> tuple[Values, Values, Values, Values]:
        """F_B, I_B, t/t_e and the limit moment over σ_y."""
        theta, rm_t, net = self.theta, self.rm / self.t, bending_factor(self.theta)
        thinning = 1 / (thickness_factor(theta) * net)
        return F_B(theta, rm_t), I_B(theta, rm_t), thinning, 4 * self.rm**2 * self.t * net

    def least_J(self, loading: Loading, material: Material) -> JEstimate:
        """The softer metal's estimate, raised by as much as finite elements have exceeded it."""
        elastic = elastic_J(self.K(loading)[0], self.modulus(material.metals()[0].E, material), 0)
        plastic: Values = 0.0
        for metal in (material.hardening, material.weld_hardening):
            if metal is not None:
                alone = self.evaluate(
                    loading, Material(metal.E, metal.nu, metal.sigma_y, None, *metal[3:])
                ).numbers
                plastic = np.maximum(plastic, alone["J_all_base"] - alone["J_elastic"])
        on_elastic, on_plastic, on_both = allowances()
        raised = on_elastic * elastic
        # Each bound covers every solve; the first is the closer while the yielding is contained.
        return JEstimate(
            elastic, np.minimum(raised + on_plastic * plastic, on_both * (raised + plastic))
        )

    def cautions(self, loading: Loading) -> list[Finding]:
        text = (
            "The weld paper's estimate falls below finite elements, so the curve is no higher than "
            "that of the softer metal's J, with its elastic part raised {:.2f} times and the whole "
            "up to {:.2f} times."
        )
        return [*super().cautions(loading), Finding(True, text, allowances()[::2])]

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return first_collapse(self, loading, note)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        theta, (F, compliance, thinning, limit) = self.theta, self._of_geometry
        found = Evaluation({"F": F, "I_B": compliance, "t_e": self.t / thinning})
        if (weaker := material.sigma_y) is not None:
            if material.weld_sigma_y is not None:
                weaker = np.minimum(weaker, material.weld_sigma_y)
            found.add(limit_load=weaker * limit)
        if loading is None:
            return found
        stress = self._stress(loading)
        found.add(K=(K := stress * np.sqrt(np.pi * self.rm * theta / 1000) * F))
        K, stress = K * (K > 0), stress * (K > 0)  # a crack that is pressed shut adds nothing
        weld_E = material.E if material.weld_E is None else material.weld_E
        if weld_E is None:
            return found
        found.add(J_elastic=elastic_J(K, weld_E, 0), rotation_elastic=stress * compliance / weld_E)
        base, weld = material.hardening, material.weld_hardening
        if base is None:
            return found

        compliance_rate, rate = 4 * theta * F**2 / compliance, thinning_rate(theta)
        energy = np.pi * self.rm / 2 * compliance * stress**2

        def one_metal_J(metal: Hardening, ratio: Values) -> Values:
            plastic = energy * ratio * (compliance_rate + rate * (metal.n - 1)) / (metal.n + 1)
            return (1000 * K**2 + plastic) / metal.E

        base_ratio = plastic_over_elastic(stress, thinning, base)
        found.add(J_all_base=one_metal_J(base, base_ratio))
        if weld is None:
            return found
        weld_ratio = plastic_over_elastic(stress, thinning, weld)
        found.add(J_all_weld=one_metal_J(weld, weld_ratio))
        if self.weld_length is None:
            return found

        weld_share = 0.25 if self.reduced_length is None else self.weld_length / self.reduced_length
        ratio, ratio_rate = rotation_ratio(base_ratio, weld_ratio, weld_share, base, weld)
        # Eq. 23, with L_B multiplied out. E is that of Eq. 9: the weld's.
        J_plastic = energy * (compliance_rate * ratio + rate * ratio_rate) / (weld_E * (base.n + 1))
        base_term = base.alpha * (stress / base.sigma_y) ** (base.n - 1)
        found.add(
            J=found.numbers["J_elastic"] + J_plastic,
            J_plastic=J_plastic,
            L_B=ratio / choose(base_term > 0, base_term, np.nan),
            H_B=compliance_rate + rate * ratio_rate / ratio,
            rotation_plastic=ratio * found.numbers["rotation_elastic"],
        )
        found.warn(
            found.numbers["J_all_weld"] > found.numbers["J_all_base"] * (1 + 1e-9),
            "At this load the weld is the softer metal, unlike the paper's examples; J_all_weld "
            "is then the upper bound.",
        )
        return found

    def sketch(self) -> list[sketches.View]:
        return bent_pipe_views(
            self, sketches.number(self.t if self.weld_length is None else self.weld_length)
        )


pipe_weld = Solution(
    PipeWeld,
    name="pipe-weld",
    title="Through-wall crack in a pipe weld, bending",
    source="weld",
    loads=["moment"],
    formula=r"K = \frac{M}{\pi R^2 t}\sqrt{\pi R\theta}\;F_B",
    written_out=[
        "x = rm/t",
        "z = theta_deg/180",
        "A = -3.2654 + 1.5278*x - 0.0727*x^2 + 0.0016*x^3",
        "B = 11.3632 - 3.9141*x + 0.1862*x^2 - 0.0041*x^3",
        "C = -3.1861 + 3.8476*x - 0.1830*x^2 + 0.0040*x^3",
        "F = 1 + A*z^1.5 + B*z^2.5 + C*z^3.5",
    ],
    curves=[
        Curves(
            "",
            symbol,
            result,
            ("θ (degrees)", 1, 90),
            lambda theta, rm_t: {"rm": 10 * rm_t, "t": 10, "theta_deg": theta, "weld_length": 10},
            "R/t",
            [5, 10, 20],
        )
        for symbol, result in (("F_B", "F"), ("I_B", "I_B"))
    ],
    example={"rm": 52.87, "t": 8.56, "theta_deg": 69.5, "weld_length": 5.59, "moment": 6e6},
    options=dict.fromkeys(["weld_E", "weld_sigma_y", "weld_alpha", "weld_n"]),
    allows_bare=True,
    tables=["pipe_weld"],
    notes=["The published method. The limit moment is that of the weaker metal."],
    cautions=[
        "The weld method's K and J can fall well below finite-element values (claims "
        "weld.shape-factor and weld.agreement); an assessment allows for that."
    ],
)


@cache
def allowances() -> tuple[float, float, float]:
    """Factors that cover our finite elements: on J_elastic, then on J_plastic or on the sum."""
    pipes = load_table("pipe_twc").query("n == 1 and rm_t <= 20")
    printed = F_B(np.pi * pipes.theta_pi.to_numpy(), pipes.rm_t.to_numpy())
    on_elastic = float((pipes.f_mean**2 * (1 - 0.3**2) / printed**2).max())
    welds = against_finite_elements()
    raised = on_elastic * welds.J_elastic
    on_plastic, on_both = (welds.J - raised) / welds.base_part, welds.J / (raised + welds.base_part)
    return on_elastic, float(on_plastic.max()), float(on_both.max())


@cache
def against_finite_elements() -> "pd.DataFrame":
    """The computed weld J beside the estimate, its bounds, and the parts that â weighs"""
    table = load_table("pipe_weld")
    metals, sizes = (
        {f.name: table[f.name].to_numpy() for f in fields(kind) if f.name in table}
        for kind in (Material, PipeWeld)
    )
    loading, material = Loading(moment=table.moment.to_numpy()), Material(**metals)
    estimate = PipeWeld(**sizes).evaluate(loading, material).numbers
    # With one E, Eq. 23 is linear in L_w/â: these are its values at 0 and at 1.
    base_part = estimate["J_all_base"] - estimate["J_elastic"]
    all_weld = PipeWeld(**sizes, reduced_length=sizes["weld_length"])
    weld_part = all_weld.evaluate(loading, material).numbers["J_plastic"]
    case = [f"R/t {r.rm / r.t:.0f}, n {r.n:g} and {r.weld_n:g}" for r in table.itertuples()]
    return table.assign(
        case=case,
        J_estimate=estimate["J"],
        **{name: estimate[name] for name in ("J_elastic", "J_all_base", "J_all_weld")},
        base_part=base_part,
        weld_part=weld_part,
    )


DERIVED_TABLES = {"weld_comparison": against_finite_elements}
