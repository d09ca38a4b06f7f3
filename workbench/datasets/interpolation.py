"""Interpolation on a complete grid: exact at the nodes, positive, and without overshoot.

The logarithm of the values is refined by monotone cubics (PCHIP), one axis at a time, and the
refined grid is then read multilinearly. Neither step can leave the range of a cell's corners.
A `smooth` table, such as our own finite elements give, is refined by cubic splines instead.
"""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from workbench.core.arrays import Array, Index, Values
from workbench.datasets import cubics

Scale = Callable[[Any], Any]
_SMALL = 0.05
_FEW = 100
_BLOCK = 8192  # cases at a time, so that the work stays in the processor's cache


def linear(x: Values) -> Values:
    return x


def logit(x: Values) -> Values:
    """The natural scale for a depth ratio: most quantities go as powers of a and of t − a."""
    return np.log(x / (1 - x))


def _placed(line: list[float], x: float) -> tuple[int, float]:
    """The cell of a line that holds x, or the nearest, and how far along that cell it lies."""
    first = bisect_left(line, x, 1, len(line) - 1) - 1
    return first, (x - line[first]) / (line[first + 1] - line[first])


def _summed(values: Array, corners: Index, weights: Array) -> Array:
    if len(corners) <= _FEW:
        return np.einsum("ck,ckv->cv", weights, values[corners])
    from scipy.sparse import csr_array  # slow to load, and five times as quick on many

    starts = np.arange(len(corners) + 1, dtype=np.int32) * corners.shape[1]
    shape = (len(corners), len(values))
    return csr_array((weights.ravel(), corners.ravel(), starts), shape=shape) @ values


class Grid:
    """Values on the nodes of scaled axes. Further dimensions of `values` come out whole.

    Beyond the last node the end slope is continued; callers check their ranges first.
    """

    def __init__(
        self,
        nodes: Sequence[Array],
        scales: Sequence[Scale],
        values: Array,
        *,
        positive: bool = True,
        smooth: bool = False,
        steps: int = 4,
    ) -> None:
        self.nodes, self.scales, self.values = nodes, scales, values
        self._positive, self._steps = positive and not smooth, steps
        # Like a logarithm, but for the small values that may pass through zero.
        refined = np.arcsinh(values / _SMALL) if smooth else np.log(values) if positive else values
        self._lines = []
        for axis, (points, scale) in enumerate(zip(nodes, scales, strict=True)):
            scaled = scale(points)
            between = np.arange((len(points) - 1) * steps + 1) / steps
            self._lines.append(np.interp(between, np.arange(len(points)), scaled))
            refined = cubics.refined(scaled, refined, axis, steps, monotone=not smooth)
        self._extra = refined.shape[len(nodes) :]
        self._refined = np.ascontiguousarray(_SMALL * np.sinh(refined) if smooth else refined)
        self._flat = self._refined.reshape(-1, int(np.prod(self._extra)))
        self._listed = [line.tolist() for line in self._lines]

    @classmethod
    def from_table(
        cls, table: Any, axes: Mapping[str, Scale], column: str, **options: Any
    ) -> "Grid":
        """The grid of one column of a table that has one row at each node."""
        nodes = [np.unique(np.asarray(table[name], float)) for name in axes]
        values = np.asarray(table[column], float)[np.lexsort([table[name] for name in axes][::-1])]
        return cls(nodes, list(axes.values()), values.reshape([len(n) for n in nodes]), **options)

    def _at_point(self, coordinates: Sequence[Values]) -> Array:
        cell, weights = [], [1.0]
        for line, scale, point in zip(self._listed, self.scales, coordinates, strict=True):
            first, upper = _placed(line, float(scale(point)))
            weights = [weight * share for weight in weights for share in (1 - upper, upper)]
            cell.append(slice(first, first + 2))
        value = np.dot(weights, self._refined[tuple(cell)].reshape(len(weights), -1)).reshape(
            self._extra
        )[()]
        return np.exp(value) if self._positive else value

    def __call__(self, *coordinates: Values) -> Array:
        if all(isinstance(x, float | int) for x in coordinates):
            return self._at_point(coordinates)
        arrays = np.broadcast_arrays(*coordinates)
        if arrays[0].size == 1:
            value = self._at_point([array.flat[0] for array in arrays])
            return np.reshape(value, arrays[0].shape + self._extra)
        # A first axis that is the same for all, such as a pipe's radius, is read but once.
        fixed = np.size(coordinates[0]) == 1 and arrays[0].size > len(self._flat) / len(
            self._lines[0]
        )
        flat = self._slice_at(arrays[0].flat[0]) if fixed else self._flat
        points = [
            np.ravel(x if np.size(x) == 1 else y) for x, y in zip(coordinates, arrays, strict=True)
        ]
        result = np.empty((arrays[0].size, flat.shape[1]))
        for start in range(0, len(result), _BLOCK):
            block = slice(start, start + _BLOCK)
            some = [p[block] if len(p) > 1 else p for p in points]
            result[block] = _summed(flat, *self._weights(some, int(fixed)))
        if self._positive:
            np.exp(result, out=result)
        return result.reshape(arrays[0].shape + self._extra)

    def _slice_at(self, point: float) -> Array:
        """The refined values over the other axes, at this point of the first."""
        first, upper = _placed(self._listed[0], float(self.scales[0](point)))
        below, above = self._refined[first : first + 2]
        return np.reshape(below + upper * (above - below), (-1, self._flat.shape[1]))

    def _weights(self, points: Sequence[Array], skipped: int) -> tuple[Index, Array]:
        """The corners of each point's cell, and their weights, over all but the first few axes."""
        count = max(map(len, points))
        first = np.zeros(count, dtype=np.int32)
        offsets, weights = np.zeros(1, dtype=np.int32), np.ones((1, count))
        for lines, scale, point in [*zip(self._lines, self.scales, points, strict=True)][skipped:]:
            x = scale(point)
            cell = np.searchsorted(lines[1:-1], x).astype(np.int32)
            upper = weights * ((x - lines[cell]) / np.diff(lines)[cell])
            weights = np.concatenate([weights - upper, upper])
            first = first * len(lines) + cell
            offsets = np.concatenate([offsets * len(lines), offsets * len(lines) + 1])
        return first[:, None] + offsets, weights.T

    def leave_one_out(self, axis: int) -> Array:
        """Errors in per cent when each inner level of an axis is predicted from the others.

        The gap is then twice as wide as in use, so this overstates the interpolation error.
        """
        errors = []
        for level in range(1, len(self.nodes[axis]) - 1):
            others = [np.delete(n, level) if k == axis else n for k, n in enumerate(self.nodes)]
            left_out = [n[[level]] if k == axis else n for k, n in enumerate(self.nodes)]
            rest = np.delete(self.values, level, axis)
            grid = Grid(others, self.scales, rest, positive=self._positive, steps=self._steps)
            predicted = grid(*np.meshgrid(*left_out, indexing="ij"))
            errors.append(100 * (predicted / np.take(self.values, [level], axis) - 1).ravel())
        return np.concatenate(errors) if errors else np.empty(0)
