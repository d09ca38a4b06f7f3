"""From one specimen's crack length against cycles to rates, by ASTM E647."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Array

_CLOSE = 0.04  # of the crack's length; readings further apart are too curved for a parabola
_FEWEST = 13  # readings, for the seven-point method
_CLEAR_OF_NOISE = 10  # E647 asks for intervals of ten times the precision of a reading
SECANT, SEVEN_POINT = "secant", "seven-point"


class Rates(NamedTuple):
    """Sizes are by tip and reading. `cycles` and `smoothed` are the readings, once averaged."""

    sizes: Array
    rate: Array
    stands_for: Array  # so many cycles
    method: str
    cycles: Array
    smoothed: Array


def secant(cycles: Array, sizes: Array) -> tuple[Array, Array]:
    """The sizes midway between readings, and the rate of the first of them."""
    return (sizes[:, 1:] + sizes[:, :-1]) / 2, np.diff(sizes[0]) / np.diff(cycles)


def seven_point(cycles: Array, sizes: Array) -> tuple[Array, Array]:
    """The fitted sizes and the slope at the middle of a parabola through each seven readings."""
    N, a = (np.lib.stride_tricks.sliding_window_view(x, 7, axis=-1) for x in (cycles, sizes))
    half = (N[:, -1] - N[:, 0]) / 2
    u = (N - N[:, 3:4]) / half[:, None]
    terms = np.einsum("wtp,swp->tsw", np.linalg.pinv(u[..., None] ** np.arange(3)), a)
    return terms[0], terms[1, 0] / half


def _noise(cycles: Array, size: Array) -> float:
    """Of one reading, from how far each lies off the line between its neighbours."""
    share = np.diff(cycles)[:-1] / (cycles[2:] - cycles[:-2])
    misses = size[1:-1] - (1 - share) * size[:-2] - share * size[2:]
    return float(np.sqrt(np.mean(misses**2 / (1 + share**2 + (1 - share) ** 2))))


def _averaged(cycles: Array, sizes: Array) -> tuple[Array, Array]:
    """Neighbours together, until the growth between means is ten times their noise."""
    from scipy.optimize import isotonic_regression

    rising, wanted = (
        isotonic_regression(sizes[0]).x.tolist(),
        _CLEAR_OF_NOISE * _noise(cycles, sizes[0]),
    )
    starts = [0]
    for place, size in enumerate(rising):
        if (size - rising[starts[-1]]) * (place - starts[-1]) ** 0.5 > wanted:
            starts.append(place)
    counts = np.diff(starts, append=len(cycles))
    return np.add.reduceat(cycles, starts) / counts, np.add.reduceat(sizes, starts, axis=1) / counts


def started_at(cycles: Array, size: Array) -> int:
    """The reading from which the crack grew. A record may begin with its initiation at a notch."""
    if len(size) < _FEWEST:
        return 0
    step = max(3 * _noise(cycles, size), 0.005 * size[0])
    grown = np.minimum.accumulate(size[::-1])[::-1] - np.median(size[:3])
    first, third = np.searchsorted(grown, [step, 3 * step]).clip(max=len(size) - 1)
    waited = cycles[max(first - 1, 0)] - cycles[0] > 2 * (cycles[third] - cycles[first - 1])
    return int(first) if first > 2 and waited else 0


def reduced(cycles: Array, sizes: Array) -> Rates:
    """`cycles` must rise. Close readings take the seven-point method, sparse ones the secant."""

    def close(size: Array) -> bool:
        return len(size) >= _FEWEST and np.log(size.max() / size.min()) < _CLOSE * len(size)

    if close(sizes[0]):
        cycles, sizes = _averaged(cycles, sizes)
    (between, rate), stands_for = secant(cycles, sizes), np.diff(cycles)
    if not close(sizes[0]):
        return Rates(between, rate, stands_for, SECANT, cycles, sizes)
    # No parabola reaches the three intervals at each end, and the first are much of the life.
    inner = (*seven_point(cycles, sizes), (cycles[6:] - cycles[:-6]) / 6)
    between, rate, stands_for = (
        np.concatenate([ends[..., :3], middle, ends[..., -3:]], axis=-1)
        for ends, middle in zip((between, rate, stands_for), inner, strict=True)
    )
    return Rates(between, rate, stands_for, SEVEN_POINT, cycles, sizes)
