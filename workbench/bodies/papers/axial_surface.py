"""Inside axial semi-elliptical crack in a cylinder under pressure."""

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.bodies.pipes.pipe_surface import PipeSurface
from workbench.core import sketches
from workbench.core.arrays import Array, Values, absolute
from workbench.core.findings import Finding
from workbench.core.working import SILENT, Note
from workbench.datasets.interpolation import Grid, Scale, linear, logit
from workbench.datasets.manifest import joined, load_columns, load_table
from workbench.formulas import collapse
from workbench.formulas.j_estimates import add_epri_J, elastic_J, k_by_geometry
from workbench.model.body import (
    LIGAMENT,
    LIMIT_LOAD,
    REFERENCE_LOAD,
    SECTION,
    UNCRACKED,
    Body,
    Collapse,
    Evaluation,
    JEstimate,
    Reference,
    Remains,
    Section,
    SurfaceCrack,
    first_collapse,
    pipe_section,
)
from workbench.model.loading import Loading
from workbench.model.material import Material
from workbench.model.ranges import HOLLOW, SHALLOWER_THAN_WALL, Range
from workbench.model.solution import Curves, SaferChoice, Solution

if TYPE_CHECKING:
    import pandas as pd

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
_LOW_H1 = (
    "The published h1 is {:.0f} % below ours here, and so is the plastic J; see source=computed."
)
_HIGH_K = "The published h1 put the reference pressure {:.0f} % above ours; see source=computed."
_NOT_THE_GREATEST = (
    "This K is the deepest point's; nearer the surface it is up to {:.0f} % greater. Give phi_deg, "
    "or use assess, which takes the whole front."
)
_SUSPECT = "h1 here draws on 4.883, which Table 4 prints at both 0° and 22°; one may be a misprint."


def limit_factor(rho: Values, a_t: Values) -> Values:
    """p_L R_m / (σ_y t) of Eq. 5, which normalises h1."""
    A1 = 0.0462 - 0.0569 * rho - 0.013 * rho**2
    A2 = 0.0395 - 0.3413 * rho + 0.0652 * rho**2
    return 2 / np.sqrt(3) * (1 + A1 * a_t + A2 * a_t**2)


def h1_rows() -> "pd.DataFrame":
    """Tables 2 to 4, with the rows n = 1 that follow from F through Eq. 3 to 5."""
    table = load_table("axial_F")
    rho, a_t, F = (table[name].to_numpy() for name in ("rho", "a_t", "F"))
    h1 = np.pi * a_t / (1 - a_t) * (F * limit_factor(rho, a_t)) ** 2 * (1 - _TABLE_NU**2)
    return joined([table.drop(columns="F").assign(n=1.0, h1=h1), load_table("axial_h1")])


@cache
def k_rows() -> "pd.DataFrame":
    """k = p_ref / p_L of the axial crack, by the elbow paper's Eq. 23 at each point"""
    return k_by_geometry(h1_rows(), list(AXES))


@cache
def F_table(source: str = "published") -> Grid:
    return Grid.from_table(
        load_columns("axial_F" + "_computed" * (source == "computed")), AXES, "F"
    )


@cache
def h1_table(source: str = "published") -> Grid:
    rows = load_table("axial_h1_computed") if source == "computed" else h1_rows()
    return Grid.from_table(rows, AXES | {"n": np.log}, "h1")


@cache
def k_table(source: str = "published") -> Grid:
    computed = source == "computed"
    rows = k_by_geometry(load_table("axial_h1_computed"), list(AXES)) if computed else k_rows()
    return Grid.from_table(rows, AXES, "k")


@cache
def _h1_beside_ours(source: str) -> Grid:
    """That source's h1, and the computed one, from one look-up."""
    table = h1_table(source)
    ours = h1_table("computed")(*np.meshgrid(*table.nodes, indexing="ij"))
    return Grid(table.nodes, table.scales, np.stack([table.values, ours], axis=-1))


@cache
def _front_table(source: str) -> Grid:
    """F, k and the computed k at all of FRONT_DEG from one look-up."""
    F = F_table(source)
    points = np.meshgrid(*F.nodes[:3], FRONT_DEG, indexing="ij")
    values = [table(*points) for table in (F, k_table(source), k_table("computed"))]
    return Grid(F.nodes[:3], F.scales[:3], np.stack(values, axis=-1))


@dataclass(frozen=True, kw_only=True)
class AxialSurface(SurfaceCrack):
    """K, the limit pressure and the GE/EPRI J at a point of the front.

    K = (p R_m/t) √(π a) F (Eq. 3), p_L by Eq. 5, and
    J = K(a_eff)²/E′ + α σ_y ε_y (t − a) h1 (p/p_L)^(n+1) (Eq. 7 and 8). The effective crack keeps
    its length; past a/t = 0.75 its F is held at the table's edge, with a warning.

    rm, t, a, c in mm; phi_deg 0 at the surface; pressure, E, sigma_y in MPa.
    Range: rm/t 5 to 20, c/√(rm t) 0.5 to 3, a/t 0.1 to 0.75, n 1 to 10.

    >>> from workbench import axial_surface
    >>> round(axial_surface(rm=200, t=10, a=4, c=2000**0.5, phi_deg=90).F, 3)
    1.629

    Kim, Kim, Park and Kim, "Engineering J-Integral Estimation for Internal Axial Surface Cracks
    in Cylinders (I)".
    """

    rm: Values
    phi_deg: Values = 90.0
    source: str = "published"

    RULES = (SHALLOWER_THAN_WALL, HOLLOW)
    RANGES = (
        Range("rm/t", lambda b: b.rm / b.t, 5, 20),
        Range("c/√(rm t)", lambda b: b.c / np.sqrt(b.rm * b.t), 0.5, 3, rises_with="c"),
        Range("a/t", lambda b: b.a / b.t, 0.1, _DEEPEST, rises_with="a"),
    )
    POINT_CHOICES = ("phi_deg",)

    @property
    def cracked_face(self) -> str:
        return "inside"

    @property
    def section(self) -> Section:
        return pipe_section(self.rm, self.t)

    @property
    def _ratios(self) -> tuple[Values, Values, Values]:
        return self.rm / self.t, self.c / np.sqrt(self.rm * self.t), self.a / self.t

    @cached_property
    def _along_front(self) -> Array:
        """F, k and the computed k at each of FRONT_DEG."""
        return np.moveaxis(_front_table(self.source)(*self._ratios), (-1, -2), (0, 1))

    def _general(self) -> PipeSurface:
        sizes: dict[str, Any] = {"ri": self.rm - self.t / 2, "t": self.t, "a": self.a, "c": self.c}
        return PipeSurface(**sizes, orientation="axial", side="inside")

    def _limit_factor(self) -> Values:
        """Eq. 5, but never above the uncracked pipe's."""
        return np.minimum(limit_factor(*self._ratios[1:]), 2 / np.sqrt(3))

    def front_angles(self) -> Array:
        return FRONT_DEG[:, None]

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        F = note.look_up("F", self.source, self._along_front[0])
        K = loading.pressure * self.rm / self.t * np.sqrt(np.pi * self.a / 1000) * F
        if loading.stress is not None:  # the paper has none, so its greatest K counts all along
            K = K + self._general().K(Loading(stress=loading.stress)).max(axis=0)
        return note.step("K", "pressure*rm/t*sqrt(π*a/1000)*F", K, "MPa√m")

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        hoop, ri = absolute(loading.pressure) * self.rm / self.t, self.rm - self.t / 2
        factor = note.look_up("f_L", "Eq. 5's p_L r_m/(σ_y t)", limit_factor(*self._ratios[1:]))
        net = note.step("σ_limit", "abs(pressure)*rm/t/f_L", hoop / factor, "MPa")
        k = note.look_up("k", "Kasivitamnuay's Eq. 23, from h1", self._along_front[1])
        return [
            Collapse(SECTION, note.step("σ_k", "σ_limit/k", net / k, "MPa"), REFERENCE_LOAD),
            Collapse(SECTION, hoop / self._limit_factor(), LIMIT_LOAD),
            Collapse(
                LIGAMENT,
                collapse.axial_ligament(ri, self.t, self.a, self.c, loading.pressure, 0.0, note),
            ),
            Collapse(UNCRACKED, collapse.uncracked_pipe(ri, self.t, loading, note=note)),
        ]

    def J(self, loading: Loading, material: Material) -> JEstimate | None:
        return Body.J(replace(self, phi_deg=self.front_angles()), loading, material)

    def cautions(self, loading: Loading) -> list[Finding]:
        rm_t, found = self.rm / self.t, super().cautions(loading)
        if self.source == "computed":
            return found
        between = Finding((rm_t > 5.005) & (rm_t < 19.98), _BETWEEN)
        if loading.acts:
            _, k, ours = self._along_front
            above = 100 * (k.min(axis=0) / ours.min(axis=0) - 1)
            found = [*found, Finding(above > 3, _HIGH_K, [above])]
        return [between, Finding(self.a / self.c > 0.2, _ROUND), *found]

    def after_ligament_fails(self, loading: Loading) -> Remains:
        return self._general().after_ligament_fails(loading)

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return first_collapse(self, loading, note)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        (rm_t, rho, a_t), phi, hardening = self._ratios, self.phi_deg, material.hardening
        F, k = (table(self.source)(rm_t, rho, a_t, phi) for table in (F_table, k_table))
        found = Evaluation({"F": F, "k": k, "phi_deg": phi}, findings=self.cautions(Loading()))
        if material.sigma_y is not None:
            limit = limit_factor(rho, a_t) * material.sigma_y / rm_t
            found.add(
                limit_load=self._limit_factor() * material.sigma_y / rm_t, reference_load=k * limit
            )
        if loading is None:
            return found
        pressure = loading.pressure
        found.add(K=(K := pressure * rm_t * np.sqrt(np.pi * self.a / 1000) * F))
        ahead = 100 * (self._along_front[0].max(axis=0) / F - 1)
        found.findings.append(Finding((phi == 90) & (ahead > 1), _NOT_THE_GREATEST, [ahead]))
        if material.E is not None:
            found.add(J_elastic=elastic_J(K, material.E, material.nu))
        if material.sigma_y is not None:
            found.add(Lr=absolute(pressure) / (k * limit))
        if hardening is None:
            return found

        def K_at(depth: Values) -> Values:
            F = F_table(self.source)(rm_t, rho, depth / self.t, phi)
            return pressure * rm_t * np.sqrt(np.pi * depth / 1000) * F

        both = _h1_beside_ours(self.source)(rm_t, rho, a_t, phi, hardening.n)
        found.add(h1=(h1 := both[..., 0]))
        found.findings.append(
            Finding(h1 < 0.9 * both[..., 1], _LOW_H1, [100 * (1 - h1 / both[..., 1])])
        )
        length_h1 = (self.t - self.a) * h1
        add_epri_J(found, K_at, self.a, _DEEPEST * self.t, length_h1, pressure / limit, hardening)
        near = (rm_t < 19.98) & (rho < 0.999) & (np.abs(a_t - 0.425) < 0.324) & (phi < 45)
        found.warn(near & (hardening.n > 7) & (self.source == "published"), _SUSPECT)
        return found

    def sketch(self) -> list[sketches.View]:
        return self._general().sketch()


def _at_depth(rm_t: float, a_t: Values, rho: float) -> dict[str, Values]:
    return {"rm": 10 * rm_t, "t": 10, "a": 10 * a_t, "c": 10 * rho * rm_t**0.5, "phi_deg": 90}


axial_surface = Solution(
    AxialSurface,
    name="axial-surface",
    title="Inside axial semi-elliptical crack, internal pressure",
    source="axial",
    loads=["pressure"],
    formula=r"K = \frac{p\,R_m}{t}\sqrt{\pi a}\;F, \quad \rho = \frac{c}{\sqrt{R_m t}}",
    curves=[
        Curves(
            f"deepest point, R_m/t = {rm_t}",
            "F",
            "F",
            ("a/t", 0.1, 0.75),
            partial(_at_depth, rm_t),
            "ρ",
            [0.5, 1, 2, 3],
        )
        for rm_t in (5, 20)
    ],
    recipes=["axial_F", "axial_F_better", "axial_k"],
    example={"rm": 100, "t": 20, "a": 8, "c": 45, "pressure": 30},
    choices={"source": ["published", "computed"]},
    J_ranges=[Range("n", lambda material: material.n, 1, 10)],
    allows_bare=True,
    safer_choice=SaferChoice("source", "computed", "the paper's own F and h1 hold"),
    tables=["axial_F", "axial_h1", "axial_F_computed", "axial_h1_computed"],
    references=["elbow", "kiefner"],
    notes=[
        "F, h1 and the limit pressure are published; k is fitted to h1 by Kasivitamnuay's Eq. 23.",
        "With source=computed, F and h1 are our own.",
    ],
)

DERIVED_TABLES = {"axial_k": k_rows}
