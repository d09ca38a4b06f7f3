"""G_0 … G_4 of cracks with a straight front: through a pipe's wall, or endless along it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import ngsolve as ng
import numpy as np
from scipy.interpolate import CubicSpline

from workbench.core.arrays import Array
from workbench.fe import cells
from workbench.fe.body import Body, Selector, at
from workbench.fe.face_loads import intensities, interaction_forces
from workbench.fe.influence import cracked_radius
from workbench.fe.model import Row
from workbench.fe.pipes import bent_pipe
from workbench.fe.resolution import Resolution
from workbench.fe.solid import POISSON, Supports
from workbench.formulas.conventions import WALL_STATIONS

_WALL = np.array([-0.5, -0.45, -0.3, 0, 0.3, 0.45, 0.5])
_FACES: dict[str, Selector] = {
    "crack": lambda x, y, z: at(z, 0) & ((x < 0) | at(x, 0)),
    "ligament": lambda x, y, z: at(z, 0) & ((x > 0) | at(x, 0)),
}


def _released(
    body: Body, held: Supports, loads: Sequence[Any], rings: Array, weights: Sequence[Any]
) -> Array:
    """K_0 K_i / E′ times the area that the front sweeps, for each weight along it and each load."""
    distance = np.abs(body.flat[..., ::2]).max(axis=-1)
    ramp = np.clip((rings[-1] - distance) / (rings[-1] - rings[-3]), 0, 1)
    forces = interaction_forces(body, held, loads, (ramp > 1e-9).any(axis=(1, 2, 3)))
    return np.array(
        [2 * forces @ body.motion((ramp * weight)[..., None] * [1, 0, 0]) for weight in weights]
    )


def _through_wall(
    body: Body, held: Supports, loads: Sequence[Any], rings: Array, curvature: float, c: float
) -> list[Row]:
    """K / √(π c) at the stations through the wall, then (x_t = mean) from the mean of J."""
    hats = np.eye(len(_WALL))
    weights = [np.interp(body.flat[..., 1], _WALL, hat) for hat in hats]
    released = _released(body, held, loads, rings[: max(3, int((rings <= 0.3).sum()))], weights)
    y = np.linspace(-0.5, 0.5, 2001)[:-1] + 1 / 4000
    areas = np.array([np.interp(y, _WALL, hat) for hat in hats]) * (1 + curvature * y) / len(y)
    products = np.linalg.solve(areas @ CubicSpline(_WALL, hats)(y), released)
    local = CubicSpline(_WALL, products)(np.array(WALL_STATIONS) - 0.5)
    G = intensities(np.vstack([local, released.sum(axis=0)])) / np.sqrt(np.pi * c)
    names = ["G0", "G1", "G2", "G3", "G4", "Gb"]
    points = [f"{station:g}" for station in WALL_STATIONS] + ["mean"]
    return [
        {"x_t": point} | dict(zip(names, values, strict=False))
        for point, values in zip(points, G, strict=True)
    ]


def pipe_axial_twc(mesh: Resolution, ri_t: float, rho: float) -> list[Row]:
    """An axial crack of half length ρ √(r_m t), under the face pressures (x/t)^i from the bore."""
    rm = ri_t + 0.5
    c, around = rho * np.sqrt(rm), np.pi * rm
    box = min(0.6 * c, 0.5 * np.sqrt(rm))
    rings = mesh.rings(box, min(0.01, 0.02 * c))
    first, widest = box / mesh.divisions * mesh.growth, around / mesh.around
    growth = mesh.growth**1.5
    section = cells.half_plane(
        rings,
        mesh.divisions,
        behind=cells.graded(-box, -c, first, growth, np.inf),
        ahead=cells.graded(box, 3 * rm**1.5, first, mesh.growth**2, np.inf),
        above=cells.graded(box, around, first, growth, widest),
    )

    def place(flat: Array) -> Array:
        x, y, z = np.moveaxis(flat, -1, 0)
        return np.stack([(rm + y) * np.cos(z / rm) - rm, x, (rm + y) * np.sin(z / rm)], axis=-1)

    boundaries = _FACES | {
        "mirror": lambda x, y, z: at(x, -c),
        "opposite": lambda x, y, z: at(z, around),
    }
    body = Body(cells.extrude(section, _WALL), place, boundaries)
    loads = [(ng.x + 0.5) ** i for i in range(5)]
    return _through_wall(body, Supports(y="mirror", z="ligament|opposite"), loads, rings, 0, c)


def pipe_twc_faces(mesh: Resolution, rm_t: float, theta_pi: float) -> list[Row]:
    """A circumferential crack under the same, and for Gb the pipe's bending (1 at outer fibre)."""
    theta = np.pi * theta_pi
    pipe = bent_pipe(rm_t, theta, mesh, _WALL, tip=0.01)
    depth = ng.sqrt(ng.x**2 + ng.y**2) - rm_t + 0.5
    loads = [*(depth**i for i in range(5)), ng.x / (rm_t + 0.5)]
    return _through_wall(pipe.body, pipe.held, loads, pipe.rings, 1 / rm_t, theta * rm_t)


def long_crack_body(
    mesh: Resolution, orientation: str, radius: float, a: float, tip: float
) -> tuple[Body, Array, Supports]:
    """Half a ring, or half a pipe cracked right round; t = 1. An infinite radius is the strip."""
    flat_strip = bool(np.isinf(radius))
    radius, ring = (
        1.0 if flat_strip else radius,
        orientation == "circumferential" and not flat_strip,
    )
    size, box = abs(radius), 0.6 * min(a, 1 - a)
    rings = mesh.rings(box, tip * box)
    first = box / mesh.divisions * mesh.growth
    length = 6 * (size + 1) if ring or flat_strip else np.pi * size
    # Long curved cells lock in a thin wall.
    widest = np.inf if ring or flat_strip else length / mesh.around / 2 / max(1, size / 5) ** 0.5
    section = cells.half_plane(
        rings,
        mesh.divisions,
        behind=cells.graded(-box, -a, first, mesh.growth, 1),
        ahead=cells.graded(box, 1 - a, first, mesh.growth, 1),
        above=cells.graded(box, length, first, mesh.growth, widest),
    )
    span = np.pi * size if ring else 1.0

    def place(flat: Array) -> Array:
        placed = flat + np.array([a, 0, 0])
        if not flat_strip:
            hoop = 1 if ring else 2
            depth, angle = placed[..., 0].copy(), flat[..., hoop] / radius
            placed[..., 0] = depth * np.cos(angle) - 2 * radius * np.sin(angle / 2) ** 2
            placed[..., hoop] = (radius + depth) * np.sin(angle)
        return placed

    boundaries = _FACES | {
        "sides": lambda x, y, z: at(y, 0) | at(y, span),
        "opposite": lambda x, y, z: at(z, length),
    }
    lines = np.linspace(0, span, mesh.around + 1 if ring else 2)
    body = Body(cells.extrude(section, lines), place, boundaries)
    held = Supports(y="sides", z="ligament" if ring or flat_strip else "ligament|opposite")
    return body, rings, held


def _ring_depth(body: Body, radius: float, a: float) -> Any:
    """The depth below the cracked face as it was meshed, with the slope of the true depth.

    Round a thin pipe, quadratic cells stray from the circle by as much as a shallow crack is deep.
    """
    flat, placed = ng.GridFunction(body.quadratic), ng.GridFunction(body.quadratic)
    flat.vec.FV().NumPy()[:] = body.coefficients(body.flat)
    placed.vec.FV().NumPy()[:] = body.coefficients(body.place(body.flat))
    true, meshed = (
        ng.sqrt((radius + x) ** 2 + y**2) for x, y in ((ng.x, ng.y), (placed[0], placed[1]))
    )
    return flat[0] + a + float(np.sign(radius)) * (true - meshed)


def pipe_long(mesh: Resolution, orientation: str, side: str, ri_t: float, a_t: float) -> list[Row]:
    """K / √(π a) of an endless axial crack, or of one right round, under (x/a)^i; t = 1.

    `ri_t` = inf is the strip with an edge crack, free to bend.
    """
    a, radius = a_t, cracked_radius(side, ri_t, 1)
    ring, size = orientation == "circumferential" and np.isfinite(radius), abs(radius)
    if ring:  # its section is repeated round the pipe, so it is divided more sparingly
        mesh = replace(mesh, divisions=mesh.divisions - 1, growth=mesh.growth**1.5)
    body, rings, held = long_crack_body(mesh, orientation, radius, a, 0.003)
    span = np.pi * size if ring else 1.0
    sign = float(np.sign(radius))
    depth = _ring_depth(body, radius, a) if ring else ng.x
    loads = [(depth / a) ** i for i in range(5)]
    weights: list[Any] = [1.0]
    if ring:  # bending opens the front as the cosine of the angle, whose square has the mean 1/2
        loads.append((radius + ng.x) / (sign * (ri_t + 1)))
        weights.append(2 * np.cos(body.flat[..., 1] / size))
    products = _released(body, held, loads, rings, weights) / (span * (1 + ring * a / radius))
    G = intensities(products[0]) / np.sqrt(np.pi * a)
    row: Row = {f"G{i}": G[i] for i in range(5)}
    if ring:
        return [row | {"Gb": products[1, 5] / (G[0] * np.pi * a * (1 - POISSON**2))}]
    return [row | {"Gb": G[0] * (orientation == "circumferential")}]


def plate_long(mesh: Resolution, a_t: float) -> list[Row]:
    """The limit of `pipe_long` as the wall grows flat."""
    (row,) = pipe_long(mesh, "axial", "inside", np.inf, a_t)
    return [{name: value for name, value in row.items() if name != "Gb"}]
