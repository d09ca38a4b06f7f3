"""K along the front of an inside semi-elliptical crack in a cylinder, under crack-face loads."""

from collections.abc import Callable, Sequence
from typing import Any

import ngsolve as ng
import numpy as np
from scipy.interpolate import CubicSpline

from workbench.arrays import Array
from workbench.errors import NoSolutionError
from workbench.fe.body import Body, Placement, at
from workbench.fe.ellipse_mesh import Ellipse, FrontMesh, front_mesh, surround
from workbench.fe.models import Row
from workbench.fe.resolution import Resolution
from workbench.fe.solid import POISSON, Supports, elastic_crack_forces, nodal_forces, solve_elastic
from workbench.solutions.conventions import SURFACE_DEPTH, shape_factor

FRONT_STATIONS_DEG = (4, 7, 10, *range(15, 85, 5), 83, 86, 88)
AXIAL_STATIONS_DEG = (22, 45, 73, 90)
ORDER = 3
FaceLoad = Callable[[Any], Any]  # pressure on the crack faces against depth, in units of a


def _along_front(
    body: Body, core: FrontMesh, front: Ellipse, forces: Array, stretch: Callable[[Array], Array]
) -> Array:
    """J at the cell boundaries: the spline whose weighted means equal the domain integrals."""
    angles = core.angles
    hats = np.eye(len(angles))
    released = []
    for hat in hats:
        advance = np.zeros_like(body.flat)
        weight = np.interp(core.node_angle, angles, hat)[..., None]
        advance[: len(core.cells), ..., :2] = core.node_advance * weight
        released.append(2 * forces @ body.motion(body.reorient(advance)))
    points, weights = np.polynomial.legendre.leggauss(5)
    halves = np.diff(angles)[:, None] / 2
    phi = (angles[:-1, None] + halves * (1 + points)).ravel()
    area = (halves * weights).ravel() * front.speed(phi) * front.width(phi) * stretch(np.sin(phi))
    hat_values = np.array([np.interp(phi, angles, hat) for hat in hats])
    return np.asarray(np.linalg.solve((hat_values * area) @ _spline(angles, hats)(phi), released))


def _spline(angles: Array, values: Array) -> CubicSpline:
    level = (1, np.zeros(values.shape[1:]))  # the deepest point lies on a plane of symmetry
    return CubicSpline(angles, values, bc_type=("not-a-knot", level))


def _cylinder(radius: float, orientation: str) -> tuple[Placement, Any]:
    """Flat coordinates bent into a cylinder, and the depth below the bore in space."""
    hoop = 2 if orientation == "axial" else 1

    def place(flat: Array) -> Array:
        r, angle = radius + flat[..., 0], flat[..., hoop] / radius
        placed = flat.copy()
        # Measured from the bore, so that the small cells at the front keep their digits.
        placed[..., 0] = flat[..., 0] * np.cos(angle) - 2 * radius * np.sin(angle / 2) ** 2
        placed[..., hoop] = r * np.sin(angle)
        return placed

    return place, ng.x if hoop == 2 else ng.sqrt((radius + ng.x) ** 2 + ng.y**2) - radius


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
    front, hoop = Ellipse(c), 2 if orientation == "axial" else 1
    core = front_mesh(front, wall, mesh)
    limits = np.array([wall, *[c + 6 * (radius + wall)] * 2])
    limits[hoop] = np.pi * radius
    place, depth = (np.copy, ng.x) if orientation == "embedded" else _cylinder(radius, orientation)

    def ellipse(x: Array, y: Array) -> Array:
        return x**2 + (y / c) ** 2 - 1

    body = Body(
        surround(core, front, limits, hoop, radius, mesh),
        place,
        {
            "crack": lambda x, y, z: at(z, 0) & (ellipse(x, y) < 1e-12),
            "ligament": lambda x, y, z: at(z, 0) & (ellipse(x, y) > -1e-12),
            "mirror": lambda x, y, z: at(y, 0),
            "opposite": lambda *flat: at(flat[hoop], limits[hoop]),
            "bore": lambda x, y, z: at(x, 0),
        },
    )
    held = {
        "axial": Supports(y="mirror", z="ligament|opposite"),
        "circumferential": Supports(y="mirror|opposite", z="ligament"),
        "embedded": Supports(y="mirror", z="ligament", x="bore"),
    }[orientation]
    pressures = [ng.CF(load(depth)) for load in loads]
    tractions = [{"crack": ng.CF((0, 0, pressure))} for pressure in pressures]
    fields = solve_elastic(body, ORDER, held, tractions)

    motion = body.quadratic.TestFunction()
    in_tube = np.zeros(len(body.flat), dtype=bool)
    in_tube[: len(core.cells)] = core.node_advance.any(axis=(1, 2, 3, 4))

    def face_work(pressure: Any, field: Any) -> Array:
        slope = ng.CF((pressure.Diff(ng.x), pressure.Diff(ng.y), 0))
        change = slope * motion + pressure * ng.Trace(ng.Grad(motion).Trace())
        return nodal_forces(change * field[2] * ng.ds("crack", bonus_intorder=4))

    forces = np.array(
        [
            elastic_crack_forces(body, fields[0], ng.Grad(field), in_tube)
            + (face_work(pressures[0], field) + face_work(pressure, fields[0])) / 2
            for pressure, field in zip(pressures, fields, strict=True)
        ]
    )
    curved = orientation == "circumferential"
    products = _along_front(body, core, front, forces, lambda x: 1 + curved * x / radius)
    if not (products[:, 0] > 0).all():
        raise NoSolutionError("The domain integral is not positive along the whole front.")
    return _spline(core.angles, products / np.sqrt(products[:, :1] * (1 - POISSON**2)))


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
