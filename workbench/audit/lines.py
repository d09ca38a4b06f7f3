"""Faults that a smooth trend can miss, but that break the steady rise or fall of a line."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.core.arrays import Array

SWAPPED = "it seems to have changed places with its neighbour"
SPIKE = "the line is steady without it"
_WINDOW = 5
_SMOOTHER = 10  # times, that the exchange must make the line
_LEAST_CHANGE = 0.06


def _roughness(x: Array, y: Array) -> float:
    return float(np.linalg.norm(y - np.polyval(np.polyfit(x - x.mean(), y, 2), x - x.mean())))


def _mends(x: Array, y: Array, first: int) -> bool:
    """Whether exchanging this cell and the next makes a kinked line steady and smooth."""
    mended = y.copy()
    mended[first : first + 2] = y[first : first + 2][::-1]
    if np.ptp(np.sign(np.diff(mended))):
        return False
    if (y > 0).all():
        y, mended = np.log(y), np.log(mended)
    return _roughness(x, y) > _SMOOTHER * _roughness(x, mended)


def swapped_pairs(points: Array, values: Array) -> Iterator[tuple[int, int]]:
    """Their places, along any line of the grid. Neither is at its end."""
    for axis in range(points.shape[1]):
        others = pd.DataFrame(np.delete(points, axis, 1)).assign(every=0)
        for line in others.groupby([*others]).indices.values():
            if len(rows := np.asarray(line)[np.argsort(points[line, axis])]) < _WINDOW:
                continue
            x, y = points[rows, axis], values[rows]
            steps = np.diff(y)
            against = (steps[1:-1] * steps[:-2] < 0) & (steps[1:-1] * steps[2:] < 0)
            large = np.abs(steps[1:-1]) > _LEAST_CHANGE * np.abs(y[1:-2])
            for first in map(int, np.flatnonzero(against & large) + 1):
                start = min(max(first - 2, 0), len(y) - _WINDOW)
                window = slice(start, max(start + _WINDOW, first + 4))
                if _mends(x[window], y[window], first - start):
                    yield int(rows[first]), int(rows[first + 1])


def _is_steady(y: Array) -> bool:
    return bool((np.diff(y) >= 0).all() or (np.diff(y) <= 0).all())


def _turned_end(x: Array, y: Array) -> float | None:
    """The last cell's expected value, if it turns sharply from a line that had no peak in sight."""
    slopes = np.diff(y) / np.diff(x)
    if not (_is_steady(y[:-1]) and slopes[-1] * slopes[-2] < 0 and slopes[-4] * slopes[-3] > 0):
        return None
    goes_on = 0.8 < slopes[-2] / slopes[-3] < 2 * max(1, slopes[-3] / slopes[-4])
    if not goes_on or abs(y[-1] - y[-2]) < 2 * _LEAST_CHANGE * max(abs(y[-2]), 0.3 * np.ptp(y)):
        return None
    return float(np.polyval(np.polyfit(x[-4:-1], y[-4:-1], 2), x[-1]))


def spikes(points: Array, values: Array) -> Iterator[tuple[int, float]]:
    """In a table of one variable, whose trend a kink may spoil: the place of the one cell that
    turns it back, and the value between its neighbours."""
    if points.shape[1] > 1 or len(values) <= _WINDOW:
        return
    rows = np.argsort(points[:, 0])
    x, y = points[rows, 0], values[rows]
    for way in (1, -1):
        if (expected := _turned_end(x[::way], y[::way])) is not None:
            yield int(rows[::way][-1]), expected
            return
    share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    between = y[:-2] + share * (y[2:] - y[:-2])
    beyond = np.abs(y[1:-1] - (y[2:] + y[:-2]) / 2) - np.abs(y[2:] - y[:-2]) / 2
    # Either cell of a backward step may be the slip. It is the one further from its neighbours.
    places = np.flatnonzero(beyond >= (1 - 1e-9) * beyond.max())
    steady = [place for place in places if _is_steady(np.delete(y, place + 1))]
    for worst in sorted(steady, key=lambda place: -abs(y[place + 1] - between[place]))[:1]:
        # The cell before the last may be a true peak.
        ends = [np.delete(y, end) for end in (0, -1)]
        least = _LEAST_CHANGE * max(abs(between[worst]), 0.3 * np.ptp(y))
        large = beyond[worst] > least / 2 and abs(y[worst + 1] - between[worst]) > least
        if large and not any(map(_is_steady, ends)):
            yield int(rows[worst + 1]), float(between[worst])
