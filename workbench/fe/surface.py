"""K along the front of a semi-elliptical surface crack, under crack-face loads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import ngsolve as ng
import numpy as np
from scipy.interpolate import CubicSpline

from workbench.core.arrays import Array
from workbench.fe.body import Body, Placement, at
from workbench.fe.ellipse_mesh import Ellipse, FrontMesh, front_mesh, surround
from workbench.fe.face_loads import intensities, interaction_forces
from workbench.fe.model import Row
from workbench.fe.resolution import HingeResolution, Resolution
from workbench.fe.solid import Supports
from workbench.formulas.conventions import SURFACE_DEPTH, shape_factor

FRONT_STATIONS_DEG = (4, 7, 10, *range(15, 85, 5), 83, 86, 88)
AXIAL_STATIONS_DEG = (22, 45, 73, 90)
FaceLoad = Callable[[Any], Any]  # pressure on the crack faces against depth, in units of a


def level_spline(angles: Array, values: Array) -> CubicSpline:
    level = (1, np.zeros(values.shape[1:]))  # the deepest point lies on a plane of symmetry
    return CubicSpline(angles, values, bc_type=("not-a-knot", level))


def _cylinder(radius: float, orientation: str) -> tuple[Placement, Any]:
    """Flat coordinates bent into a cylinder, and the depth below the cracked face in space.

    `radius` is that of the cracked face, and negative if that is the outside.
    """
    hoop = 2 if orientation == "axial" else 1

    def place(flat: Array) -> Array:
        r, angle = radius + flat[..., 0], flat[..., hoop] / radius
        placed = flat.copy()
        # Measured from the cracked face, so that the small cells at the front keep their digits.
        placed[..., 0] = flat[..., 0] * np.cos(angle) - 2 * radius * np.sin(angle / 2) ** 2
        placed[..., hoop] = r * np.sin(angle)
        return placed

    if hoop == 2:
        return place, ng.x
    return place, float(np.sign(radius)) * ng.sqrt((radius + ng.x) ** 2 + ng.y**2) - radius


@dataclass(frozen=True)
class SurfaceCrack:
    """A quarter of a body with a semi-elliptical crack of depth 1, meshed and supported."""

    body: Body
    core: FrontMesh
    front: Ellipse
    held: Supports
    depth: Any  # below the cracked face, as a function of position
    curvature: float  # of the cracked face, in the plane of the crack

    def along_front(self, forces: Array) -> Array:
        """J at the cell boundaries: the spline whose weighted means equal the domain integrals."""
        core, front, angles = self.core, self.front, self.core.angles
        hats = np.eye(len(angles))
        released = []
        for hat in hats:
            advance = np.zeros_like(self.body.flat)
            weight = np.interp(core.node_angle, angles, hat)[..., None]
            advance[: len(core.cells), ..., :2] = core.node_advance * weight
            released.append(2 * forces @ self.body.motion(self.body.reorient(advance)))
        points, weights = np.polynomial.legendre.leggauss(5)
        halves = np.diff(angles)[:, None] / 2
        phi = (angles[:-1, None] + halves * (1 + points)).ravel()
        stretch = 1 + self.curvature * np.sin(phi)
        area = (halves * weights).ravel() * front.speed(phi) * front.width(phi) * stretch
        hat_values = np.array([np.interp(phi, angles, hat) for hat in hats])
        means = (hat_values * area) @ level_spline(angles, hats)(phi)
        return np.asarray(np.linalg.solve(means, released))


def surface_crack(
    mesh: Resolution,
    c: float,
    wall: float,
    radius: float,
    orientation: str,
    short: bool = False,
    across: int = 2,
) -> SurfaceCrack:
    """For a `plate` or an `embedded` crack, half the width of the block is π `radius`.

    A `short` pipe ends 6 radii past the crack, which is enough where the flow is plastic.
    """
    front, hoop = Ellipse(c), 2 if orientation == "axial" else 1
    flat = orientation in ("embedded", "plate")
    limits = np.array([wall, *[c + 6 * (abs(radius) + wall)] * 2])
    limits[hoop], wrapped = np.pi * abs(radius), 0.0
    if isinstance(mesh, HingeResolution) and not flat:
        # For ovalisation to die out; much longer, and a very thin wall cannot be factorised.
        limits[3 - hoop] += (
            np.sqrt(abs(radius) * wall) * min(2 * abs(radius) / wall, 100) * (not short)
        )
        wrapped = c / limits[1] * mesh.around * (orientation == "circumferential")
    core = front_mesh(front, wall, mesh, wrapped, across, limits[1] if flat else np.inf)
    place, depth = (np.copy, ng.x) if flat else _cylinder(radius, orientation)

    def ellipse(x: Array, y: Array) -> Array:
        return x**2 + (y / c) ** 2 - 1

    body = Body(
        surround(core, front, limits, hoop, abs(radius), mesh),
        place,
        {
            "crack": lambda x, y, z: at(z, 0) & (ellipse(x, y) < 1e-12),
            "ligament": lambda x, y, z: at(z, 0) & (ellipse(x, y) > -1e-12),
            "mirror": lambda x, y, z: at(y, 0),
            "opposite": lambda *flat: at(flat[hoop], limits[hoop]),
            "end": lambda *flat: at(flat[3 - hoop], limits[3 - hoop]),
            "face": lambda x, y, z: at(x, 0),
            "back": lambda x, y, z: at(x, wall),
        },
    )
    held = {
        "axial": Supports(y="mirror", z="ligament|opposite"),
        "circumferential": Supports(y="mirror|opposite", z="ligament"),
        "plate": Supports(y="mirror", z="ligament"),
        "embedded": Supports(y="mirror", z="ligament", x="face"),
    }[orientation]
    # In a large thin body the pin carries the rounding errors, which must not fall on the front.
    held = replace(held, pin=len(core.cells))
    return SurfaceCrack(body, core, front, held, depth, (orientation == "circumferential") / radius)


def stress_intensity(
    mesh: Resolution,
    c: float,
    wall: float,
    radius: float,
    orientation: str,
    loads: Sequence[FaceLoad],
) -> CubicSpline:
    """K against φ for each load, with a = 1. The first load must open the whole front.

    The orientation `embedded` mirrors the crack in the surface of a flat block, which gives
    the elliptical crack whose exact solution proves the model.
    """
    crack = surface_crack(mesh, c, wall, radius, orientation)
    in_tube = np.zeros(len(crack.body.flat), dtype=bool)
    in_tube[: len(crack.core.cells)] = crack.core.node_advance.any(axis=(1, 2, 3, 4))
    pressures = [load(crack.depth) for load in loads]
    if isinstance(mesh, HingeResolution):
        # A hinge all but closes the ends of a long crack, so the load that the others are
        # measured against bears hardest there.
        along = ng.y
        if orientation == "circumferential":
            along = abs(radius) * ng.atan2(ng.y, float(np.sign(radius)) * (radius + ng.x))
        pressures.insert(0, 1 + 10 * (along / c) ** 8)
    forces = interaction_forces(crack.body, crack.held, pressures, in_tube)
    K = intensities(crack.along_front(forces))
    return level_spline(crack.core.angles, K[:, -len(loads) :])


def surface(mesh: Resolution, ri_t: float, a_t: float, a_l: float, orientation: str) -> list[Row]:
    """G_0 … G_4 along the front, with the deep-crack paper's Q.

    The row `maximum_i` is the point where G_i is largest; `surface_half` and `surface_double`
    lie at half and twice the depth of the surface point, to show what that choice is worth.
    """
    c = 1 / (2 * a_l)
    loads: list[FaceLoad] = [lambda depth, i=i: depth**i for i in range(5)]  # type: ignore[misc]
    K = stress_intensity(mesh, c, 1 / a_t, ri_t / a_t, orientation, loads)
    depth_angle = Ellipse(c).angle_at_depth
    scan = np.linspace(depth_angle(SURFACE_DEPTH), np.pi / 2, 3601)
    points = [
        ("surface", scan[0]),
        ("deepest", scan[-1]),
        *((f"maximum_{i}", scan[peak]) for i, peak in enumerate(K(scan).argmax(axis=0))),
        ("surface_half", depth_angle(SURFACE_DEPTH / 2)),
        ("surface_double", depth_angle(SURFACE_DEPTH * 2)),
        *(("front", np.radians(degrees)) for degrees in FRONT_STATIONS_DEG),
    ]
    scale = np.sqrt(shape_factor(a_l) / np.pi)
    return [
        {"point": name, "phi_deg": np.degrees(phi)}
        | {f"G{i}": value * scale for i, value in enumerate(K(phi))}
        for name, phi in points
    ]


def axial_surface(mesh: Resolution, rm_t: float, rho: float, a_t: float) -> list[Row]:
    """F of the axial J paper's Eq. 3: Lamé's hoop stress plus the pressure, on the faces.

    The row φ = 0 holds the surface point, just below the free surface.
    """
    wall, c = 1 / a_t, rho * np.sqrt(rm_t) / a_t
    inner, outer = (rm_t - 0.5) * wall, (rm_t + 0.5) * wall

    def opening(depth: Any) -> Any:
        return 1 + inner**2 / (outer**2 - inner**2) * (1 + outer**2 / (inner + depth) ** 2)

    K = stress_intensity(mesh, c, wall, inner, "axial", [opening])
    angles = [Ellipse(c).angle_at_depth(SURFACE_DEPTH), *np.radians(AXIAL_STATIONS_DEG)]
    return [
        {"phi_deg": degrees, "F": K(phi)[0] / (rm_t * np.sqrt(np.pi))}
        for degrees, phi in zip((0, *AXIAL_STATIONS_DEG), angles, strict=True)
    ]


def embedded_ellipse(mesh: Resolution, a_l: float) -> list[Row]:
    """K / (σ √(π a)) round an elliptical crack in a large block, which is known exactly."""
    c = 1 / (2 * a_l)
    block = 40 * max(1, c)
    K = stress_intensity(mesh, c, block, block, "embedded", [lambda depth: 1])
    return [
        {"phi_deg": degrees, "K": K(np.radians(degrees))[0] / np.sqrt(np.pi)}
        for degrees in (0, *FRONT_STATIONS_DEG, 90)
    ]
