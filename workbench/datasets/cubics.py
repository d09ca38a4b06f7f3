"""Cubic curves through a table's levels: SciPy's CubicSpline and PchipInterpolator.

Loading scipy.interpolate takes longer than a whole assessment may. A test holds these to SciPy's.
"""

import numpy as np

from workbench.core.arrays import Array


def _spline_slopes(h: Array, secants: Array) -> Array:
    """Not-a-knot: the third derivative has no step at the second node from each end."""
    count = len(h) + 1
    left, right = np.zeros((count, count)), np.zeros((count, count - 1))
    for i in range(1, count - 1):
        left[i, i - 1 : i + 2] = h[i], 2 * (h[i - 1] + h[i]), h[i - 1]
        right[i, i - 1 : i + 1] = 3 * h[i], 3 * h[i - 1]
    for end, next_in in ((0, 1), (-1, -2)):
        near, far = h[end], h[next_in]
        if count == 3:  # a parabola
            left[end, [end, next_in]], right[end, end] = 1, 2
            continue
        left[end, [end, next_in]] = far, near + far
        right[end, [end, next_in]] = np.array([(3 * near + 2 * far) * far, near**2]) / (near + far)
    return np.linalg.solve(left, right) @ secants


def _monotone_slopes(h: Array, secants: Array) -> Array:
    """Fritsch and Butland's harmonic means, and Moler's ends."""
    before, after = secants[:-1], secants[1:]
    first, second = (2 * h[1:] + h[:-1])[:, None], (h[1:] + 2 * h[:-1])[:, None]
    with np.errstate(all="ignore"):
        inner = np.where(
            before * after > 0, (first + second) / (first / before + second / after), 0
        )
    ends = []
    for end, next_in in ((0, 1), (-1, -2)):
        near, far = secants[end], secants[next_in]
        slope = ((2 * h[end] + h[next_in]) * near - h[end] * far) / (h[end] + h[next_in])
        overshoots = (np.sign(near) != np.sign(far)) & (np.abs(slope) > 3 * np.abs(near))
        ends.append(
            np.where(np.sign(slope) != np.sign(near), 0, np.where(overshoots, 3 * near, slope))
        )
    return np.concatenate([ends[0][None], inner, ends[1][None]])


def refined(nodes: Array, values: Array, axis: int, steps: int, monotone: bool) -> Array:
    """The values with each interval of one axis divided into equal steps."""
    moved = np.moveaxis(values, axis, 0)
    flat, h = moved.reshape(len(nodes), -1), np.diff(nodes)
    secants = np.diff(flat, axis=0) / h[:, None]
    slopes_of = _monotone_slopes if monotone else _spline_slopes
    slopes = slopes_of(h, secants) if len(h) > 1 else np.repeat(secants, 2, axis=0)
    s = np.arange(steps)[:, None] / steps
    hermite = np.hstack(
        [1 - s**2 * (3 - 2 * s), s**2 * (3 - 2 * s), s * (1 - s) ** 2, s**2 * (s - 1)]
    )
    ends = np.stack(
        [flat[:-1], flat[1:], h[:, None] * slopes[:-1], h[:, None] * slopes[1:]], axis=1
    )
    along = np.concatenate([(hermite @ ends).reshape(-1, flat.shape[1]), flat[-1:]])
    return np.moveaxis(along.reshape(-1, *moved.shape[1:]), 0, axis)
