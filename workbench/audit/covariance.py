"""How alike two cells of a table are, by where they lie in its grid."""

from collections.abc import Callable

import numpy as np
from scipy.special import exprel

from workbench.core.arrays import Array

# Each setting's first value and bounds. All but the stretch are logarithms.
_LENGTH = (0.7, np.log(0.3), np.log(300.0))
_STRETCH = (0.0, -4.0, 4.0)
_SHARE = (-9.0, -22.0, 0.0)


def _matern(squared_distance: Array) -> tuple[Array, Array]:
    """The Matérn 5/2 correlation, and −2 times its derivative by the squared distance."""
    r = np.sqrt(5 * squared_distance)
    decay = np.exp(-r)
    return (1 + r + r * r / 3) * decay, 5 / 3 * (1 + r) * decay


def _stretched(x: Array, stretch: Array) -> Array:
    """Still from 0 to 1, but with more room at one end. On a logarithmic axis, a power."""
    return np.asarray(x * exprel(stretch[:, None] * x) / exprel(stretch[:, None]))


class Covariance:
    """A smooth trend, an error that the cells on one line of the grid share, and noise.

    A line, such as h1 over n, often comes from one model, and errs as a whole; so its other cells
    say more of a cell than their distance would. The settings are, for each axis, the trend's
    length, a stretch, and the share and the length of a line's error; and last the share of noise.
    """

    def __init__(self, points: Array) -> None:
        self._x = points.T
        apart = self._x[:, :, None] != self._x[:, None, :]
        count = apart.sum(axis=0)
        # Along a lone axis, a line is the trend itself.
        self._lines = [np.nonzero(count == along) for along in apart] if len(apart) > 1 else []

    def first_and_bounds(self) -> tuple[Array, Array]:
        stretch = _STRETCH if self._lines else (0.0, 0.0, 0.0)
        by_axis = np.repeat([_LENGTH, stretch, _SHARE, _LENGTH], len(self._x), axis=0)
        settings = np.vstack([by_axis, _SHARE])
        return settings[:, 0], settings[:, 1:]

    def __call__(self, settings: Array) -> tuple[Array, Callable[[Array], Array]]:
        """The matrix, and the gradient by the settings of its sum under symmetric weights."""
        length, _, share, line_length = np.exp(settings[:-1]).reshape(4, -1)
        stretch, noise = settings[:-1].reshape(4, -1)[1], np.exp(settings[-1])
        x = _stretched(self._x, stretch)
        steps = x[:, :, None] - x[:, None, :]
        gaps = steps**2
        matrix, slope = _matern(np.tensordot(length**-2, gaps, 1))
        lines = [_matern(gaps[k][at] / line_length[k] ** 2) for k, at in enumerate(self._lines)]
        for k, at in enumerate(self._lines):
            matrix[at] += share[k] * lines[k][0]
        matrix[np.diag_indices(len(matrix))] += noise

        def gradient(weights: Array) -> Array:
            moves = (_stretched(self._x, stretch + 1e-6) - x) / 1e-6
            by_length, by_stretch, by_share, by_line_length = by_axis = np.zeros((4, len(x)))
            pull = weights * slope
            by_length += np.tensordot(gaps, pull, 2) / length**2
            by_stretch -= 2 * (np.einsum("kij,ij->ki", steps, pull) * moves).sum(axis=1) / length**2
            for k, at in enumerate(self._lines):
                by_share[k] = share[k] * weights[at] @ lines[k][0]
                pull = share[k] * weights[at] * lines[k][1] / line_length[k] ** 2
                by_line_length[k] = pull @ gaps[k][at]
                by_stretch[k] -= 2 * (pull * steps[k][at]) @ moves[k, at[0]]
            return np.append(by_axis, noise * np.trace(weights))

        return matrix, gradient
