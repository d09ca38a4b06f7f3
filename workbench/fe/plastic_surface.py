"""J along the front of a surface crack in a power-law or Ramberg-Osgood solid."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import ngsolve as ng
import numpy as np
from scipy.special import beta

from workbench.bodies.papers.axial_surface import limit_factor
from workbench.core.arrays import Array
from workbench.core.errors import NoSolutionError
from workbench.fe.influence import cracked_radius
from workbench.fe.model import Row
from workbench.fe.resolution import NeckResolution, Resolution
from workbench.fe.solid import (
    ELASTIC,
    PLASTIC_DOMINANCE,
    Hardening,
    PlasticSolid,
    elastic_crack_forces,
    solve_elastic,
)
from workbench.fe.surface import AXIAL_STATIONS_DEG, SurfaceCrack, level_spline, surface_crack
from workbench.formulas.conventions import PLASTIC_STATIONS_DEG, SURFACE_DEPTH

EXPONENTS = (3, 5, 7, 10)
LIMIT_EXPONENTS = (16, 28)
BENT = {"bent-plate": "plate", "bent-pipe": "circumferential"}
_PLATE_SIZE = 4  # half the width of the endless plate, over π (c + t)


@dataclass(frozen=True)
class LoadedCrack:
    """A crack of depth 1, under the load at which the uncracked body collapses with σ_y = 1."""

    crack: SurfaceCrack
    tractions: Mapping[str, Any]
    # In bending, σ_zz of the uncracked power-law solid by n. It all but jumps at the neutral axis,
    # which under end tractions moves with the Gauss points, and h1 at n = 10 by 5 % or more.
    uncracked: Callable[[float], Any] | None = None

    def J(self, forces: Array, stations_deg: Sequence[float]) -> Array:
        """At the stations; φ = 0 stands for the surface point."""
        angles = np.maximum(
            np.radians(stations_deg), self.crack.front.angle_at_depth(SURFACE_DEPTH)
        )
        J = level_spline(self.crack.core.angles, self.crack.along_front(forces))(angles)
        if not J.max() > 0:
            raise NoSolutionError("The domain integral is nowhere positive.")
        return np.asarray(J)

    def solid(self) -> PlasticSolid:
        return PlasticSolid(self.crack.body, self.crack.held, self.tractions, by_cell_size=True)

    def _load(self, solid: PlasticSolid, n: float) -> None:
        if self.uncracked is not None:
            solid.load_as(self.uncracked(n))

    def power_law(
        self,
        exponents: Sequence[float],
        stations_deg: Sequence[float],
        solid: PlasticSolid | None = None,
    ) -> list[Array]:
        """J of the elastic solid, then of the law ε = σ^n for each n, all at the unit load."""
        solid, load = solid or self.solid(), 0.5
        self._load(solid, 1)
        solid.solve(ELASTIC, 1)
        found = [self.J(solid.crack_forces(1), stations_deg)]
        for n in exponents:
            self._load(solid, n)
            solid.solve(Hardening(PLASTIC_DOMINANCE, n), load)
            J = self.J(solid.crack_forces(load), stations_deg) / PLASTIC_DOMINANCE / load ** (n + 1)
            load = J.max() ** (-1 / (n + 1))  # keeps the elastic part negligible in the next
            found.append(J)
        return found


def _bent(
    crack: SurfaceCrack, lever: Any, limit_moment: float, peak: Callable[[float], float]
) -> LoadedCrack:
    """Under a moment on the end, of the model's half. `lever` is from the neutral axis, up to ±1.

    The stress there is near that of a hardening solid, so that the end does not give way first.
    `peak` is, by n, the greatest stress of the uncracked power-law solid under that moment.
    """
    end = crack.body.mesh.Boundaries("end")

    def total(field: Any) -> float:
        return float(ng.Integrate(field, crack.body.mesh, definedon=end, order=8))

    stress = lever / ng.sqrt(lever**2 + 0.1)
    stress -= total(stress) / total(ng.CF(1))
    return LoadedCrack(
        crack,
        {"end": ng.CF((0, 0, limit_moment / total(stress * lever) * stress))},
        lambda n: peak(n) * lever * (lever**2 + 1e-12) ** (0.5 / n - 0.5),
    )


def _pipes_peak(bore: float, n: float) -> float:
    """`bore` is the inner radius over the outer."""
    radial = (1 - bore ** (3 + 1 / n)) / (3 + 1 / n)
    return float(4 / 3 * (1 - bore**3) / (2 * beta(1 + 0.5 / n, 0.5) * radial))


def loaded_crack(
    mesh: Resolution,
    orientation: str,
    side: str,
    rm_t: float,
    a_t: float,
    c: float,
    bent: bool = False,
) -> LoadedCrack:
    """An axial crack bears pressure with closed ends; any other, tension, or if `bent` a moment."""
    wall = 1 / a_t
    mesh = mesh.at_depth(a_t)
    if isinstance(mesh, NeckResolution):  # the flow crosses a thin ligament in narrow bands
        mesh = replace(mesh, layers=round(mesh.layers * (1 + 2 * a_t**2)))
    if orientation == "plate":
        # In bending the stress turns sharply at mid-wall, all over the plate.
        across = round(20 * mesh.along_front) if bent else 2
        crack = surface_crack(mesh, c, wall, _PLATE_SIZE * (c + wall), "plate", across=across)
        if bent:
            moment = np.pi * _PLATE_SIZE * (c + wall) * wall / 2
            return _bent(crack, 1 - 2 * ng.x / wall, moment, lambda n: 1 + 0.5 / n)
        return LoadedCrack(crack, {"end": ng.CF((0, 0, 1))})
    inner, outer = (rm_t - 0.5) * wall, (rm_t + 0.5) * wall
    # Quadratic cells lock where they are long beside the wall's bending length √(r_m t).
    mesh = replace(mesh, around=round(mesh.around * np.sqrt(max(1, rm_t / 10))))
    radius = cracked_radius(side, inner, wall)
    crack = surface_crack(mesh, c, wall, radius, orientation, short=True)
    if bent:
        lever = float(np.sign(radius)) * (radius + ng.x) / outer
        moment = 2 / 3 * (outer**3 - inner**3) / outer
        return _bent(crack, lever, moment, partial(_pipes_peak, inner / outer))
    if orientation == "circumferential":
        return LoadedCrack(crack, {"end": ng.CF((0, 0, 1))})
    pressure = float(2 / np.sqrt(3) * np.log(outer / inner))
    cap, normal = pressure * inner**2 / (outer**2 - inner**2), ng.specialcf.normal(3)
    if side == "outside":
        return LoadedCrack(crack, {"back": -pressure * normal, "end": cap * normal})
    # A hydrostatic tension p, added everywhere, frees the bore and the faces and leaves J as it is.
    return LoadedCrack(crack, {"back": pressure * normal, "end": (cap + pressure) * normal})


def _rows(
    stations: Sequence[float], keys: Sequence[Row], values: Sequence[Array], column: str
) -> list[Row]:
    return [
        key | {"phi_deg": degrees, column: value}
        for key, along in zip(keys, values, strict=True)
        for degrees, value in zip(stations, along, strict=True)
    ]


def surface_h1(
    mesh: Resolution,
    orientation: str,
    side: str,
    rm_t: float,
    a_t: float,
    a_c: float,
    bent: bool = False,
) -> list[Row]:
    """h1 in J = α σ_y ε_y a h1 (load / uncracked limit load)^(n+1); n = 1 is elastic, ν = 0.3."""
    loaded = loaded_crack(mesh, orientation, side, rm_t, a_t, 1 / a_c, bent)
    h1 = loaded.power_law(EXPONENTS, PLASTIC_STATIONS_DEG)
    if not isinstance(mesh, NeckResolution):  # too coarse for quadratic cells
        (field,) = solve_elastic(loaded.crack.body, 3, loaded.crack.held, [loaded.tractions])
        forces = elastic_crack_forces(loaded.crack.body, field, ng.Grad(field))
        h1[0] = loaded.J(forces, PLASTIC_STATIONS_DEG)
    return _rows(PLASTIC_STATIONS_DEG, [{"n": n} for n in (1, *EXPONENTS)], h1, "h1")


def plate_h1(mesh: Resolution, a_t: float, a_c: float) -> list[Row]:
    """The same in an endless plate."""
    return surface_h1(mesh, "plate", "inside", np.inf, a_t, a_c)


def plate_bending_h1(mesh: Resolution, a_t: float, a_c: float) -> list[Row]:
    """The same in bending; the uncracked limit is a bending stress of 1.5 σ_y."""
    return surface_h1(mesh, "plate", "inside", np.inf, a_t, a_c, bent=True)


def girth_moment_h1(mesh: Resolution, side: str, rm_t: float, a_t: float, a_c: float) -> list[Row]:
    """The same for a circumferential crack at the top of a bent pipe."""
    return surface_h1(mesh, "circumferential", side, rm_t, a_t, a_c, bent=True)


def _paper_crack(
    mesh: Resolution, rm_t: float, rho: float, a_t: float
) -> tuple[LoadedCrack, float]:
    """The axial paper's crack, and its p_L (Eq. 5) over the uncracked limit pressure."""
    loaded = loaded_crack(mesh, "axial", "inside", rm_t, a_t, rho * np.sqrt(rm_t) / a_t)
    uncracked = 2 / np.sqrt(3) * np.log((rm_t + 0.5) / (rm_t - 0.5))
    return loaded, float(limit_factor(rho, a_t) / rm_t / uncracked)


def axial_h1(mesh: Resolution, rm_t: float, rho: float, a_t: float) -> list[Row]:
    """h1 of the axial paper's Eq. 4, and two estimates of the limit pressure over its Eq. 5.

    `limit_upper` is the upper bound from the flow at the largest n. `limit_from_J` is the load
    at which the deepest J of the two largest n agree, which tends to the limit as n grows.
    """
    loaded, ratio = _paper_crack(mesh, rm_t, rho, a_t)
    stations, exponents = (0, *AXIAL_STATIONS_DEG), (*EXPONENTS, *LIMIT_EXPONENTS)
    J = loaded.power_law(exponents, stations, solid := loaded.solid())
    from_J = (J[-2][-1] / J[-1][-1]) ** (1 / (exponents[-1] - exponents[-2]))
    limits: Row = {"limit_upper": solid.upper_bound() / ratio, "limit_from_J": from_J / ratio}
    kept = (1, *EXPONENTS)
    h1 = [along * ratio ** (n + 1) / (1 / a_t - 1) for n, along in zip(kept, J, strict=False)]
    return [row | limits for row in _rows(stations, [{"n": n} for n in kept], h1, "h1")]


def _loading_curve(
    loaded: LoadedCrack,
    law: Hardening,
    unit: float,
    stations: Sequence[float],
    name: str,
) -> list[Row]:
    solid, shares, J = loaded.solid(), (0.2, 0.4, 0.55, 0.7, 0.85, 1.0, 1.2), []
    for share in shares:
        solid.solve(law, share * unit)
        J.append(loaded.J(solid.crack_forces(share * unit), stations))
    return _rows(stations, [{name: share} for share in shares], J, "J")


def axial_J(
    mesh: Resolution, rm_t: float, rho: float, a_t: float, alpha: float, n: float
) -> list[Row]:
    """J E / (σ_y² a) of a Ramberg-Osgood solid against p / p_L (the axial paper's Eq. 5)."""
    loaded, ratio = _paper_crack(mesh, rm_t, rho, a_t)
    return _loading_curve(loaded, Hardening(alpha, n), ratio, (0, 45, 90), "p_pL")


def surface_J(
    mesh: Resolution,
    orientation: str,
    side: str,
    rm_t: float,
    a_t: float,
    a_c: float,
    alpha: float,
    n: float,
) -> list[Row]:
    """J E / (σ_y² a) of a Ramberg-Osgood solid against the load over the uncracked limit load."""
    body = BENT.get(orientation, orientation)
    loaded = loaded_crack(mesh, body, side, rm_t, a_t, 1 / a_c, orientation in BENT)
    law = Hardening(alpha, n)
    return _loading_curve(loaded, law, 1.0, PLASTIC_STATIONS_DEG, "load")
