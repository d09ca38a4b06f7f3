"""Through-wall crack at the extrados, where an elbow meets a straight pipe, under pressure."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np

from workbench.core import sketches
from workbench.core.arrays import Array, Values, absolute, choose
from workbench.core.working import SILENT, Note
from workbench.datasets.interpolation import Grid, Scale, linear
from workbench.datasets.manifest import load_columns, load_table
from workbench.formulas.conventions import pressure_factor
from workbench.formulas.j_estimates import (
    add_epri_J,
    elastic_J,
    k_by_geometry,
    reference_stress_curve,
)
from workbench.materials.laws import RambergOsgood
from workbench.model.body import (
    LIMIT_LOAD,
    REFERENCE_LOAD,
    SECTION,
    UNCRACKED,
    Collapse,
    CrackedRound,
    Evaluation,
    Reference,
    first_collapse,
    one_point,
)
from workbench.model.loading import Loading
from workbench.model.material import Material
from workbench.model.ranges import HOLLOW, Range, Rule
from workbench.model.solution import Curves, Solution

if TYPE_CHECKING:
    import pandas as pd

_AXES: dict[str, Scale] = {"rm_t": np.log, "bend_rm": np.log, "theta_pi": linear}
GEOMETRY = list(_AXES)
_LARGEST_N = 10


def shape_factor(rm_t: Values, bend_rm: Values, theta_pi: Values) -> Values:
    """F of Eq. A2 to A6."""
    x, y = rm_t, 1 / bend_rm
    a1 = 2.299 - 0.070 * x + 0.002 * x**2 + (-1.215 - 0.133 * x - 0.003 * x**2) * y
    a2 = -0.072 + 1.293 * x - 0.004 * x**2 + (-5.450 + 5.943 * x - 0.010 * x**2) * y
    a3 = 2.414 - 3.060 * x - 0.027 * x**2 + (30.200 - 21.900 * x + 0.120 * x**2) * y
    a4 = 24.500 + 2.180 * x + 0.050 * x**2 + (-35.600 + 22.300 * x - 0.180 * x**2) * y
    return 1 + theta_pi * (a1 + theta_pi * (a2 + theta_pi * (a3 + theta_pi * a4)))


def k_formula(rm_t: Values, bend_rm: Values, theta_pi: Values) -> Values:
    """k of Eq. 24 to 29, with the printed coefficients."""
    lam = bend_rm / rm_t
    c1 = 24.928 * lam**2 - 31.940 * lam - 10.139
    c2 = -19.962 * lam**2 + 24.097 * lam + 10.700
    c3 = 4.170 * lam**2 - 4.537 * lam - 1.641
    c4 = -0.412 * lam**2 + 0.524 * lam + 0.652
    return ((c1 * theta_pi + c2) * theta_pi + c3) * theta_pi + c4


@cache
def k_table() -> Grid:
    return Grid.from_table(load_columns("elbow_k"), _AXES, "k")


@cache
def h1_table() -> Grid:
    return Grid.from_table(load_columns("elbow_h1"), _AXES | {"n": linear}, "h1")


def uncracked_factor(bend_rm: Values) -> Values:
    """p r_m / (σ_y t) at which the hoop stress of a torus reaches σ_y at its intrados (Goodall)."""
    return (1 - 1 / bend_rm) / (1 - 0.5 / bend_rm)


@dataclass(frozen=True, kw_only=True)
class Elbow(CrackedRound):
    """K, the reference pressure and J of a crack at the extrados of an elbow's end.

    K = (p/2)(r_m/t − 1/2) √(π θ r_m) F (Eq. A1), p_L by Eq. 6, p_ref = k p_L, and J by the
    reference stress (Eq. 18). `J_epri` is Eq. 2 to 5, for n up to 10 or with a given h1.
    k comes from Table 1, or with k_from="formula" from Eq. 24 to 29 (−7.5 to +11.4 %).

    rm, t, bend_radius in mm; theta_deg the half angle; pressure, E, sigma_y in MPa.
    Range: rm/t 5 to 30, bend_radius/rm 2 to 6, theta_deg 22.5 to 90.

    >>> from workbench import elbow
    >>> result = elbow(rm=150, t=15, bend_radius=450, theta_deg=45, pressure=12, sigma_y=300)
    >>> round(result.k, 3), round(result.limit_load, 2)
    (0.866, 31.2)

    Kasivitamnuay and Singhatanadgid, "Reference Stress Approach for Fracture Assessment of
    Extrados Circumferential Through-Wall Crack between Elbow and Pipe under Internal Pressure".
    """

    bend_radius: Values
    h1: Values | None = None
    k_from: str = "table"
    plane: str = "strain"

    TAKES_WALL_STRESS = False
    RANGES = (
        Range("rm/t", lambda b: b.rm / b.t, 5, 30),
        Range("bend_radius/rm", lambda b: b.bend_radius / b.rm, 2, 6),
        Range("theta_deg", lambda b: b.theta_deg, 22.5, 90, rises_with="theta_deg"),
    )
    RULES = (
        HOLLOW,
        Rule(
            "the bend must clear the pipe",
            ["bend_radius", "rm", "t"],
            lambda b: b.bend_radius > b.rm + b.t / 2,
        ),
    )

    @property
    def _ratios(self) -> tuple[Values, Values, Values]:
        return self.rm / self.t, self.bend_radius / self.rm, self.theta_deg / 180

    @cached_property
    def _F(self) -> Values:
        return shape_factor(*self._ratios)

    @cached_property
    def _k(self) -> Values:
        return k_table()(*self._ratios) if self.k_from == "table" else k_formula(*self._ratios)

    def _K(self, pressure: Values, half_length: Values, F: Values) -> Values:
        return pressure / 2 * (self.rm / self.t - 0.5) * np.sqrt(np.pi * half_length / 1000) * F

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        F = note.look_up("F", "Eq. A2 to A6", self._F)
        half_length = note.step("c", "theta_deg*π/180*rm", self.extent[0], "mm")
        K = self._K(loading.pressure, half_length, F)
        return one_point(note.step("K", "pressure/2*(rm/t - 0.5)*sqrt(π*c/1000)*F", K, "MPa√m"))

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        hoop = note.step(
            "σ_h", "abs(pressure)*rm/t", absolute(loading.pressure) * self.rm / self.t, "MPa"
        )
        note.step("θ", "theta_deg*π/180", self.theta, "rad")
        net = hoop / pressure_factor(self.theta)
        note.step("σ_limit", "σ_h*π/(2*(π - θ - 2*asin(sin(θ)/2)))", net, "MPa")
        k = note.look_up("k", "Table 1" if self.k_from == "table" else "Eq. 24 to 29", self._k)
        intrados = hoop / uncracked_factor(self.bend_radius / self.rm)
        note.step(
            "σ_uncracked", "σ_h*(1 - rm/(2*bend_radius))/(1 - rm/bend_radius)", intrados, "MPa"
        )
        return [
            Collapse(SECTION, note.step("σ_k", "σ_limit/k", net / k, "MPa"), REFERENCE_LOAD),
            Collapse(SECTION, net, LIMIT_LOAD),
            Collapse(UNCRACKED, intrados),
        ]

    def modulus(self, E: Values, material: Material) -> Values:
        return super().modulus(E, material) if self.plane == "strain" else E

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return first_collapse(self, loading, note)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        F, k = self._F, self._k
        found, hardening = Evaluation({"F": F, "k": k}), material.hardening
        if material.sigma_y is not None:
            limit = pressure_factor(self.theta) * material.sigma_y * self.t / self.rm
            found.add(limit_load=limit, reference_load=k * limit)
        if loading is None:
            return found
        (a,), pressure, nu = self.extent, loading.pressure, material.nu * (self.plane == "strain")
        found.add(K=(K := self._K(pressure, a, F)))
        if material.E is not None:
            found.add(J_elastic=(J_elastic := elastic_J(K, material.E, nu)))
        if material.sigma_y is not None:
            found.add(Lr=(Lr := absolute(pressure) / (k * limit)))
        if hardening is None:
            return found

        def K_at(length: Values) -> Values:
            return self._K(
                pressure, length, shape_factor(*self._ratios[:2], length / (np.pi * self.rm))
            )

        h1 = self.h1
        if h1 is None:
            h1 = choose(hardening.n <= _LARGEST_N, h1_table()(*self._ratios, hardening.n), np.nan)
        length_h1, beta = a * (1 - self.theta_deg / 180) * h1, 6 if self.plane == "strain" else 2
        largest, metal = np.pi * self.rm / 2, hardening._replace(nu=nu)
        add_epri_J(found, K_at, a, largest, length_h1, pressure / limit, metal, beta, "J_epri")
        found.warn(np.isnan(h1), f"J_epri is left out: h1 ends at n = {_LARGEST_N}.")
        curve = reference_stress_curve(Lr, RambergOsgood(hardening.alpha, hardening.n))
        found.add(
            h1=h1,
            Kr_curve=curve,
            J=J_elastic / curve**2,
            J_plastic=J_elastic / curve**2 - J_elastic,
        )
        return found

    def sketch(self) -> list[sketches.View]:
        rm, t, bend, theta = map(
            sketches.number, (self.rm, self.t, self.bend_radius, self.theta_deg)
        )
        section = sketches.pipe_section(rm, t, *sketches.through_arc(rm, t, theta), load="p")
        return [sketches.elbow_side(rm, t, bend, theta), section]


elbow = Solution(
    Elbow,
    name="elbow",
    title="Through-wall crack between elbow and pipe, internal pressure",
    source="elbow",
    loads=["pressure"],
    formula=r"K = \frac{p}{2}\left(\frac{r_m}{t} - \frac{1}{2}\right)\sqrt{\pi\theta r_m}\;F,"
    r"\quad p_{ref} = k\,p_L",
    written_out=[
        "x = rm/t",
        "y = rm/bend_radius",
        "z = theta_deg/180",
        "a1 = 2.299 - 0.070*x + 0.002*x^2 + (-1.215 - 0.133*x - 0.003*x^2)*y",
        "a2 = -0.072 + 1.293*x - 0.004*x^2 + (-5.450 + 5.943*x - 0.010*x^2)*y",
        "a3 = 2.414 - 3.060*x - 0.027*x^2 + (30.200 - 21.900*x + 0.120*x^2)*y",
        "a4 = 24.500 + 2.180*x + 0.050*x^2 + (-35.600 + 22.300*x - 0.180*x^2)*y",
        "F = 1 + a1*z + a2*z^2 + a3*z^3 + a4*z^4",
    ],
    curves=[
        Curves(
            "R/r_m = 3",
            factor,
            factor,
            ("θ (degrees)", 22.5, 90),
            lambda theta, rm_t: {
                "rm": 150,
                "t": 150 / rm_t,
                "bend_radius": 450,
                "theta_deg": theta,
            },
            "r_m/t",
            [5, 10, 20, 30],
        )
        for factor in ("F", "k")
    ],
    recipes=["elbow_k", "elbow_k_better"],
    example={"rm": 150, "t": 15, "bend_radius": 450, "theta_deg": 45, "pressure": 12},
    choices={"k_from": ["table", "formula"], "plane": ["strain", "stress"]},
    allows_bare=True,
    tables=["elbow_k", "elbow_h1"],
    references=["goodall"],
    notes=[
        "K, the limit pressure and k are published; the h1 of J_epri is computed.",
        "The published K is 2 to 6 % below ours.",
        "limit_load is that of the cracked section; the elbow itself may collapse sooner, which "
        "an assessment checks.",
    ],
)


@cache
def computed_k() -> "pd.DataFrame":
    """k by Eq. 23 from the computed h1"""
    return k_by_geometry(load_table("elbow_h1"), GEOMETRY)


DERIVED_TABLES = {"elbow_k_computed": computed_k}
