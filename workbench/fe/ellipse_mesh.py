"""Structured cells round a quarter of an elliptical crack of depth 1 and half length c.

Flat coordinates: x into the wall, y along the surface, z normal to the crack plane. The front
is x = sin φ, y = c cos φ. Each section of the mesh lies in a plane normal to the front, and is
scaled by the local width of the crack, so that slender cracks mesh as well as round ones.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq

from workbench.core.arrays import Array, Values
from workbench.fe import cells
from workbench.fe.resolution import HingeResolution, NeckResolution, Resolution

_RING_GROWTH = 2.5


@dataclass(frozen=True)
class Ellipse:
    """The crack front."""

    c: float

    @property
    def minor(self) -> float:
        return min(1.0, self.c)

    @property
    def major(self) -> float:
        return max(1.0, self.c)

    def point(self, phi: Values) -> Array:
        return np.stack([np.sin(phi), self.c * np.cos(phi)], axis=-1)

    def speed(self, phi: Values) -> Array:
        """Length of front per radian of φ."""
        return np.asarray(np.hypot(np.cos(phi), self.c * np.sin(phi)))

    def normal(self, phi: Values) -> Array:
        outward = np.stack([self.c * np.sin(phi), np.cos(phi)], axis=-1)
        return np.asarray(outward / self.speed(phi)[..., None])

    def width(self, phi: Values) -> Array:
        """Distance from the front, along its normal, to the major axis."""
        return self.speed(phi) * self.minor / self.major

    def angle_at_depth(self, widths: float) -> float:
        """The φ that lies this many local widths below the free surface."""
        return float(np.arcsin(widths * self.minor / self.major))


@dataclass(frozen=True)
class FrontMesh:
    """Cells that fill a box round the crack, and how each node follows an advancing front."""

    cells: Array
    box: Array
    angles: Array  # φ of the cell boundaries along the front
    node_angle: Array
    node_advance: Array  # (x, y) motion when the front advances by its local width


def _front_angles(
    front: Ellipse, corner: float, density: float, near_surface: float, wrapped: float, across: int
) -> Array:
    """Cell boundaries: close at the free surface and where the front turns sharply."""
    fine = np.geomspace(1e-7, np.pi / 4, 600)
    phi = np.unique(np.concatenate([[0], fine, np.pi / 2 - fine, [np.pi / 2]]))
    turned = np.arctan2(front.c * np.sin(phi), np.cos(phi))
    count = 2.5 * phi + 2.0 * turned + near_surface * np.log1p(phi / front.angle_at_depth(0.02))
    if front.c < 1:
        count -= 1.2 * (1 - front.c) * np.log(np.pi / 2 - phi + front.c)
    count = density * (count - count[0]) + wrapped * (1 - np.cos(phi))
    marks = [0.0, float(np.interp(corner, phi, count)), count[-1]]
    parts = [
        np.linspace(a, b, max(least, round(b - a)) + 1)[1:]
        for (a, b), least in zip(pairwise(marks), (across, 2), strict=True)
    ]
    angles = np.interp(np.concatenate([[0], *parts]), count, phi)
    angles[len(parts[0])] = corner
    return np.asarray(angles)


def _even_sections(
    width: Array, reach: Array, tube: float, margin: float, mesh: Resolution
) -> Array:
    """Rings round the tip in each plane normal to the front, each side divided evenly."""
    divisions = mesh.divisions - 1
    inner = cells.focused_box(tube * 3.0 ** np.arange(-3, 1), divisions)
    sections = [inner * width[:, None, None, None, None]]
    count = max(2, int(np.ceil(np.log(margin / tube / width.min()) / np.log(_RING_GROWTH))))
    to_axis = int(np.ceil(np.log(1 / tube) / np.log(_RING_GROWTH)))
    count, perimeter = max(count, to_axis), cells.unit_perimeter(divisions)

    def ring_edge(step: int) -> Array:
        start = (tube * width)[:, None, None]
        left = start * tube ** -min(1, step / to_axis)
        right = start * (reach[:, None, None] / start) ** (step / count)
        top = start * (margin / start) ** (step / count)
        side, up = perimeter[..., 0], perimeter[..., 1]
        return np.stack([side * np.where(side < 0, left, right), up * top], axis=-1)

    for step in range(count):
        ring: Any = np.stack([ring_edge(step), ring_edge(step + 1)], axis=2)
        ring = np.insert(ring, 1, ring.mean(axis=2), axis=2)
        sections.append(ring[:, divisions if step >= to_axis else 0 :])
    return np.concatenate(sections, axis=1)


def _hinge_sections(
    width: Array, reach: Array, tube: float, margin: float, mesh: HingeResolution
) -> Array:
    """The same, with the cells ahead of the tip drawn down towards a thin ligament.

    One tall cell along the back face would act as a splint across the hinge, and make K of a
    long crack with a/t = 0.8 some 5 % too low.
    """
    across, up = np.linspace(-1, 1, 2 * mesh.divisions + 1), np.linspace(0, 1, mesh.layers + 1)
    start, neck = (tube * width)[:, None], mesh.neck if isinstance(mesh, NeckResolution) else 1
    to_axis = int(np.ceil(np.log(1 / tube) / np.log(mesh.ring_ratio)))
    beyond = max(1, round(np.log(margin / width.min()) / np.log(mesh.ring_ratio)))

    def edges(left: Array, right: Array, top: Array) -> Array:
        """Left side, top and right side of one ring, as (sections, edges, 3 nodes, 2)."""
        thin = np.minimum(1, right / top)
        lines = [
            (-left + 0 * up, top * up),
            (across * np.where(across < 0, left, right), top + 0 * across),
            (right + 0 * up, top * up * thin ** (1 - up**neck)),
        ]
        corners = [np.stack(line, axis=-1) for line in lines]
        starts = np.concatenate([line[:, :-1] for line in corners], axis=1)
        ends = np.concatenate([line[:, 1:] for line in corners], axis=1)
        return np.stack([starts, (starts + ends) / 2, ends], axis=2)

    sizes = [start * 3.0**step for step in range(-mesh.tip_rings, 1)]
    rings = [edges(size, size, size) for size in sizes]
    for step in range(1, to_axis + beyond + 1):
        left = start * tube ** -min(1, step / to_axis)
        top = left * (margin / left) ** (max(0, step - to_axis) / beyond)
        share = np.log(top / start) / np.log(margin / start)
        rings.append(edges(left, start * (reach[:, None] / start) ** share, top))
    sections = [cells.rectangles(across, up) * sizes[0][..., None, None, None]]
    for step, (inner, outer) in enumerate(pairwise(rings), -mesh.tip_rings):
        ring = np.stack([inner, (inner + outer) / 2, outer], axis=2)
        sections.append(ring[:, mesh.layers if step >= to_axis else 0 :])
    return np.concatenate(sections, axis=1)


def front_mesh(
    front: Ellipse,
    wall: float,
    mesh: Resolution,
    wrapped: float = 0,
    across: int = 2,
    edge: float = np.inf,
) -> FrontMesh:
    """Cells out to a box 1.5 minor semi-axes beyond the crack, or to a near back wall or edge.

    A crack that wraps round a pipe gets `wrapped` more cells along its length. Beyond
    the crack's end, the wall is at least `across` cells thick.
    """
    margin = 1.5 * front.minor
    ends = ((1, wall), (front.c, edge))
    box = np.array(
        [*(far if far < tip + 1.6 * margin else tip + margin for tip, far in ends), margin]
    )

    def aim(phi: float) -> float:
        (dx, dy), (nx, ny) = box[:2] - front.point(phi), front.normal(phi)
        return float(dx * ny - dy * nx)

    corner = brentq(aim, 0, np.pi / 2, xtol=1e-15)
    near_surface = mesh.near_surface if isinstance(mesh, HingeResolution) else 1.2
    if isinstance(mesh, NeckResolution) and front.c > 1:
        wrapped += mesh.middle * (1 - front.c**-0.5)
    angles = _front_angles(front, corner, mesh.along_front, near_surface, wrapped, across)
    phi = cells.with_midpoints(angles).ravel()
    point, normal, width = front.point(phi), front.normal(phi), front.width(phi)
    reach = ((box[:2] - point) / np.maximum(normal, 1e-30)).min(axis=1)
    tube = min(0.5, 0.5 * float((reach / width).min()))

    if isinstance(mesh, HingeResolution):
        section = _hinge_sections(width, reach, tube, margin, mesh)
    else:
        section = _even_sections(width, reach, tube, margin, mesh)
    offset, z = section[..., 0], section[..., 1]

    def spread(values: Array) -> Array:
        return values[:, None, None, None]

    # The normals of a round crack all meet at its centre; fan their feet out along the axis.
    along_major = [1.0, 0.0] if front.c < 1 else [0.0, 1.0]
    fan = max(0.0, 0.3 - (1 - (front.minor / front.major) ** 2)) * point * along_major
    inward = np.maximum(0, (-offset / spread(width) - tube) / (1 - tube))
    plane = spread(point) + offset[..., None] * spread(normal) + inward[..., None] * spread(fan)
    distance = np.maximum(np.abs(offset), z) / spread(tube * width)
    advance = np.clip((1 - distance) / (1 - 1 / 9), 0, 1)[..., None] * spread(
        normal * width[:, None]
    )

    def swept(values: Array) -> Array:
        grouped = values.reshape(len(angles) - 1, 3, *values.shape[1:])
        return np.moveaxis(grouped, 1, 4).reshape(-1, 3, 3, 3, *values.shape[4:])

    nodes = np.concatenate([plane, z[..., None]], axis=-1)
    node_angle = np.broadcast_to(spread(phi), z.shape)
    return FrontMesh(swept(nodes), box, angles, swept(node_angle), swept(advance))


def surround(
    core: FrontMesh, front: Ellipse, limits: Array, hoop_axis: int, radius: float, mesh: Resolution
) -> Array:
    """Grow the core out to `limits`: evenly at first, then round the cylinder, then along it."""
    filled, box = core.cells, core.box
    crack, growth = np.array([1, front.c, 0]), mesh.growth**2
    widest = np.pi * radius / mesh.around * 1.5

    def extend(larger: Array) -> None:
        nonlocal filled, box
        filled, box = cells.grow(filled, box, larger), larger

    while box[0] < limits[0] or box[2] * growth < widest:
        larger = crack + box[2] * growth
        extend(np.where(larger + box[2] > limits, limits, larger))
    for axis, largest in ((hoop_axis, widest), (3 - hoop_axis, np.inf)):
        if box[axis] < limits[axis]:
            first = min(box[1:] - crack[1:]) * (growth - 1) if axis == hoop_axis else widest
            for line in cells.graded(box[axis], limits[axis], first, growth, largest):
                extend(np.where(np.arange(3) == axis, line, box))
    return filled
