"""Structured cells in flat coordinates, before they are bent into a body.

A quadrilateral is a (3, 3, 2) array of nodes and a hexahedron a (3, 3, 3, 3) one:
corners, edge and face midpoints and the centre, so that cells can be curved.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from workbench.core.arrays import Array


def with_midpoints(lines: Sequence[float] | Array) -> Array:
    """The three node positions of each interval, shape (intervals, 3)."""
    ends = np.asarray(lines, dtype=float)
    return np.stack([ends[:-1], (ends[:-1] + ends[1:]) / 2, ends[1:]], axis=1)


def graded(start: float, stop: float, first: float, growth: float, largest: float) -> list[float]:
    """Grid lines after `start` up to `stop`, with steps that grow from `first` to `largest`."""
    steps = [min(first, largest)]
    while sum(steps) + steps[-1] / 3 < abs(stop - start):
        steps.append(min(steps[-1] * growth, largest))
    fractions = np.cumsum(steps)[:-1] / sum(steps)
    return [*(start + (stop - start) * fractions), stop]


def rectangles(x_lines: Sequence[float] | Array, z_lines: Sequence[float] | Array) -> Array:
    """The quadrilaterals of a tensor grid."""
    x = with_midpoints(x_lines)[:, None, :, None]
    z = with_midpoints(z_lines)[None, :, None, :]
    return np.stack(np.broadcast_arrays(x, z), axis=-1).reshape(-1, 3, 3, 2)


def unit_box(divisions: int) -> Array:
    """The quadrilaterals that fill [-1, 1] x [0, 1], with the crack tip at the origin."""
    return rectangles(np.linspace(-1, 1, 2 * divisions + 1), np.linspace(0, 1, divisions + 1))


def unit_perimeter(divisions: int) -> Array:
    """The edges around `unit_box`, shape (4 divisions, 3, 2): left side, top, right side."""
    side = with_midpoints(np.linspace(0, 1, divisions + 1))
    top = with_midpoints(np.linspace(-1, 1, 2 * divisions + 1))
    parts = [(-np.ones_like(side), side), (top, np.ones_like(top)), (np.ones_like(side), side)]
    return np.concatenate([np.stack(part, axis=-1) for part in parts])


def between(inner: Array, outer: Array) -> Array:
    """Cells that join two sets of edges or faces with straight sides."""
    return np.stack([inner, (inner + outer) / 2, outer], axis=1)


def focused_box(sizes: Sequence[float] | Array, divisions: int) -> Array:
    """Nested rings round the tip; `sizes` are their half widths, smallest first."""
    perimeter = unit_perimeter(divisions)
    rings = [between(inner * perimeter, outer * perimeter) for inner, outer in pairwise(sizes)]
    return np.concatenate([sizes[0] * unit_box(divisions), *rings])


def half_plane(
    sizes: Array,
    divisions: int,
    behind: Sequence[float],
    ahead: Sequence[float],
    above: Sequence[float],
) -> Array:
    """A focused box set into a tensor grid. The three lists hold the lines outside the box."""
    box = sizes[-1]
    x_lines = [*sorted(behind), *np.linspace(-box, box, 2 * divisions + 1), *ahead]
    grid = rectangles(x_lines, [*np.linspace(0, box, divisions + 1), *above])
    outside = np.abs(grid[:, 1, 1]).max(axis=-1) > box
    return np.concatenate([focused_box(sizes, divisions), grid[outside]])


def extrude(quadrilaterals: Array, y_lines: Sequence[float] | Array) -> Array:
    """Hexahedra in (x, y, z) from quadrilaterals in (x, z); y runs along the crack front."""
    x = quadrilaterals[:, None, :, :, None, 0]
    z = quadrilaterals[:, None, :, :, None, 1]
    y = with_midpoints(y_lines)[None, :, None, None, :]
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1).reshape(-1, 3, 3, 3, 3)


def faces(cells: Array) -> Array:
    """The six faces of each cell, shape (cells, 6, 3, 3, ...), wound outwards if right-handed."""
    low = [cells[:, 0].swapaxes(1, 2), cells[:, :, 0], cells[:, :, :, 0].swapaxes(1, 2)]
    high = [cells[:, 2], cells[:, :, 2].swapaxes(1, 2), cells[:, :, :, 2]]
    return np.stack(low + high, axis=1)


def grow(cells: Array, box: Array, larger: Array) -> Array:
    """Add one layer to cells that fill [0, box], so that they fill [0, larger]."""
    every_face = faces(cells).reshape(-1, 3, 3, 3)
    on_side = (np.abs(every_face / box - 1) < 1e-11).all(axis=(1, 2))
    moving = every_face[(on_side & (larger > box)).any(axis=1)]
    return np.concatenate([cells, between(moving, moving * (larger / box))])
