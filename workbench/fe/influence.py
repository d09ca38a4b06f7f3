"""G_0 … G_4 along the front of a surface crack of any shape, in a pipe or a plate."""

from collections.abc import Sequence
from dataclasses import replace

import ngsolve as ng
import numpy as np

from workbench.core.errors import NoSolutionError
from workbench.fe.ellipse_mesh import Ellipse
from workbench.fe.model import Row
from workbench.fe.resolution import NeckResolution, Resolution
from workbench.fe.surface import FaceLoad, stress_intensity
from workbench.formulas.conventions import STATIONS_DEG, SURFACE_DEPTH, flaw_shape

_POWERS: list[FaceLoad] = [lambda depth, i=i: depth**i for i in range(5)]  # type: ignore[misc]
_HALF_SPACE = 100  # wall, over the larger semi-axis, that stands for a/t = 0
PLATE_SIZE = 8  # half the width of the endless plate, over π (c + t)
_WIDEST = 1000  # its limit, over π t


def cracked_radius(side: str, ri: float, wall: float) -> float:
    """The radius of the cracked face, negative if that is the outside."""
    return ri if side == "inside" else -(ri + wall)


def _rows(
    mesh: Resolution, c: float, wall: float, radius: float, body: str, loads: Sequence[FaceLoad]
) -> list[Row]:
    """One row a station; φ = 0 holds the surface point. Gb is G0 where there is no sixth load."""
    if isinstance(mesh, NeckResolution):  # past a/t = 0.8 the ligament needs more cells
        mesh = replace(mesh, layers=round(mesh.layers * (1 + wall**-9)))
    if c > 5.6 and wall > 2.2:
        # With no hinge to smooth it, K of a slender shallow crack ripples by 4 % on long cells.
        mesh = replace(mesh, along_front=1.4 * mesh.along_front)
    try:
        K = stress_intensity(mesh, c, wall, radius, body, loads)
    except NoSolutionError:
        # Far round a very thin pipe, the slivers that start at a small crack need shorter arcs.
        K = stress_intensity(replace(mesh, around=3 * mesh.around), c, wall, radius, body, loads)
    angles = [Ellipse(c).angle_at_depth(SURFACE_DEPTH), *np.radians(STATIONS_DEG[1:])]
    G = K(angles) * np.sqrt(flaw_shape(1 / c) / np.pi)
    return [
        {"phi_deg": degrees, **{f"G{i}": values[i] for i in range(5)}, "Gb": values[5 % len(loads)]}
        for degrees, values in zip(STATIONS_DEG, G, strict=True)
    ]


def pipe_surface(
    mesh: Resolution, orientation: str, side: str, ri_t: float, a_t: float, a_c: float
) -> list[Row]:
    """Face pressures (x/a)^i, and for Gb the bending stress that is 1 at the outer fibre."""
    wall = 1 / a_t
    radius = cracked_radius(side, ri_t * wall, wall)
    outer_fibre = float(np.sign(radius)) * (ri_t + 1) * wall
    bending: list[FaceLoad] = [lambda depth: (radius + ng.x) / outer_fibre]
    loads = _POWERS + bending * (orientation == "circumferential")
    rows = _rows(mesh, 1 / a_c, wall, radius, orientation, loads)
    return rows if orientation == "circumferential" else [row | {"Gb": 0.0} for row in rows]


def plate_surface(mesh: Resolution, a_t: float, a_c: float, span: float = 0) -> list[Row]:
    """The same in a plate whose ends are free to turn; a/t = 0 is the half space.

    `span` is 2c/W, and 0 for the endless plate.
    """
    c = 1 / a_c
    wall = 1 / a_t if a_t else _HALF_SPACE * max(1, c)
    # A plate that is thousands of walls wide cannot be factorised.
    size = c / span / np.pi if span else min(PLATE_SIZE * (c + wall), _WIDEST * wall)
    rows = _rows(mesh, c, wall, size, "plate", _POWERS)
    return [{name: value for name, value in row.items() if name != "Gb"} for row in rows]
