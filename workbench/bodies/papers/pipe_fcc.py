"""Fully circumferential inside crack in a pipe under tension (constraint paper, Appendix A.5)."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from workbench.bodies.pipes.pipe_long import PipeLong
from workbench.core import sketches
from workbench.core.arrays import Array, Values, absolute, choose, polynomial
from workbench.core.working import SILENT, Note
from workbench.datasets.interpolation import Grid, linear
from workbench.datasets.manifest import load_columns
from workbench.formulas.j_estimates import elastic_J
from workbench.model.body import (
    LIMIT_LOAD,
    SECTION,
    UNCRACKED,
    Collapse,
    EndlessCrack,
    Evaluation,
    Reference,
    Section,
    first_collapse,
    one_point,
    pipe_section,
)
from workbench.model.loading import Loading
from workbench.model.material import Material
from workbench.model.ranges import Range
from workbench.model.solution import Curves, Solution

BETA_T = (-0.51, -0.4074, 4.0608, -13.768, 27.014, -28.024, 11.33)  # Eq. A.27


def transition_depth(eta: Values) -> Values:
    """α_0 of Eq. A.23, where the limit load changes branch; η is t/R_i."""
    return polynomial(eta, (0.366, -0.1994, 0.0504, -0.0055))


def limit_factor(a_t: Values, eta: Values, sign: int = 1) -> Values:
    """f_L of Eq. A.21 to A.24. The paper prints the second branch with `sign` = −1."""
    depth = a_t * eta
    ratio = (1 + eta) / (1 + depth)
    thickness_term = 2 / np.sqrt(3) * np.log(ratio)
    A = thickness_term / (ratio**2 - 1)
    p = np.minimum(1, depth * (1 + depth * (-0.684 + 0.2475 * depth)) / thickness_term)
    net_area = ((1 + eta) ** 2 - (1 + depth) ** 2) / ((1 + eta) ** 2 - 1)
    shallow = a_t <= transition_depth(eta)
    return net_area * choose(shallow, np.sqrt(1 - p**2) + A * p, np.sqrt(1 + sign * A**2))


@cache
def _f_table() -> Grid:
    return Grid.from_table(load_columns("pipe_fcc_f"), {"a_t": linear}, "f")


@dataclass(frozen=True, kw_only=True)
class PipeFCC(EndlessCrack):
    """K, the limit load and T of a crack that runs right round the bore.

    K = σ_m √(π a) f (Table 10), P_L = 2π R_m t σ_y f_L, T = β_T σ_y P/P_L. There is no h1, so
    `alpha` and `n` play no part.

    ri, t, a in mm; load in N; E, sigma_y in MPa. Range: ri/t = 5, a/t up to 0.8.

    >>> from workbench import pipe_fcc
    >>> round(pipe_fcc(ri=30, t=6, a=3.6, sigma_y=300).limit_load)
    178802

    Gintalas and Ainsworth, "A Constraint Correction Method Based on Use of a Single Test
    Specimen".
    """

    ri: Values
    t: Values

    RANGES = (
        Range("ri/t", lambda b: b.ri / b.t, 4.95, 5.05),
        Range("a/t", lambda b: b.a / b.t, 0, 0.8, rises_with="a"),
    )

    @property
    def cracked_face(self) -> str:
        return "inside"

    @property
    def section(self) -> Section:
        return pipe_section(self.ri + self.t / 2, self.t)

    def _limit_factor(self) -> Values:
        return np.minimum(limit_factor(self.a / self.t, self.t / self.ri), 1)

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        stress = note.step(
            "σ_m", "load/(2*π*(ri + t/2)*t)", loading.force / self.section.area, "MPa"
        )
        F = note.look_up("F", "Table 10", _f_table()(self.a / self.t))
        K = stress * np.sqrt(np.pi * self.a / 1000) * F
        if loading.stress is not None:
            K = K + self._general().K(Loading(stress=loading.stress))[0]
        return one_point(note.step("K", "σ_m*sqrt(π*a/1000)*F", K, "MPa√m"))

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        stress = note.step(
            "σ_uncracked",
            "abs(load)/(2*π*(ri + t/2)*t)",
            absolute(loading.force) / self.section.area,
            "MPa",
        )
        factor = note.look_up("f_L", "Eq. A.21 to A.24", self._limit_factor())
        net = note.step("σ_limit", "σ_uncracked/f_L", stress / factor, "MPa")
        return [Collapse(SECTION, net, LIMIT_LOAD), Collapse(UNCRACKED, stress)]

    def _general(self) -> PipeLong:
        return PipeLong(
            ri=self.ri, t=self.t, a=self.a, orientation="circumferential", side="inside"
        )

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return first_collapse(self, loading, note)

    @cached_property
    def _of_geometry(self) -> tuple[Values, Values, Values, Values]:
        """F, β_T, the limit load over σ_y, and the K of a unit load."""
        area, F = self.section.area, _f_table()(self.a / self.t)
        unit_K = np.sqrt(np.pi * self.a / 1000) * F / area
        return F, polynomial(self.a / self.t, BETA_T), self._limit_factor() * area, unit_K

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        F, beta_T, limit, unit_K = self._of_geometry
        found = Evaluation({"F": F, "beta_T": beta_T})
        if material.sigma_y is not None:
            found.add(limit_load=limit * material.sigma_y)
        if loading is None:
            return found
        K = loading.force * unit_K
        found.add(K=K, T=beta_T * loading.force / limit)
        if material.sigma_y is not None:
            found.add(Lr=absolute(loading.force) / (limit * material.sigma_y))
        if material.E is not None:
            found.add(J_elastic=elastic_J(K, material.E, material.nu))
        return found

    def sketch(self) -> list[sketches.View]:
        return self._general().views(self.a, None, load="")


pipe_fcc = Solution(
    PipeFCC,
    name="pipe-fcc",
    title="Fully circumferential inside crack in a pipe, tension",
    source="constraint",
    loads=["load"],
    formula=r"K = \frac{P}{2\pi R_m t}\sqrt{\pi a}\;f",
    curves=[
        Curves(
            "r_i/t = 5",
            symbol,
            result,
            ("a/t", 0.001, 0.8),
            lambda a_t, _: {"ri": 50, "t": 10, "a": 10 * a_t},
        )
        for symbol, result in (("f", "F"), ("β_T", "beta_T"))
    ],
    recipes=["pipe_fcc_f"],
    example={"ri": 50, "t": 10, "a": 3, "load": 5e5},
    allows_bare=True,
    tables=["pipe_fcc_f"],
    notes=[
        "All published. The paper gives f and β_T for ri/t = 5 only; 1 % either way is allowed."
    ],
)
