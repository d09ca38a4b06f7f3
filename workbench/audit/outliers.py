"""Which values of one block of a table break its trend."""

from copy import copy
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from scipy.spatial.distance import cdist

from workbench.audit.trend import Trend
from workbench.core.arrays import Array, Mask

_ALARM = 7.0  # spreads from the trend
_GRID_ALARM = 4.5  # in a grid, where the spread is the worst of several estimates
_FEW_ROWS = 56.0  # over the number of rows, it adds to either
_CORNER = 1.2  # on the alarm level, for each axis
_COINCIDENCE = 1e-3  # a value that equals its neighbour is suspect if chance explains it less often
_LEAST_CHANGE = 0.03
_FLOOR = 0.005  # no table is held to agree with its trend more closely than this
_MOST_SUSPECTS = 10  # in one block
_TRIED = 4  # rows by each measure, in the search for the worst
_NEIGHBOURS = 12
_FAR_WEIGHT = 0.1  # of the whole block in a row's scatter, beside its neighbours


def _nearness(points: Array) -> Array:
    """How much each other row tells of a row's scatter, by the steps of the grid between them."""
    steps = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in points.T])
    gaps = cdist(steps, steps, "sqeuclidean")
    reach = np.sort(gaps, axis=1)[:, [min(_NEIGHBOURS, len(points) - 1)]]
    return np.exp(-gaps / reach) * (gaps > 0)


def _grid_axes(points: Array) -> list[Array]:
    """The axes whose levels recur, if there are two or more."""
    axes = [axis for axis in points.T if 1 < len(np.unique(axis)) <= len(points) / 2]
    return axes if len(axes) > 1 else []


def _repeats(points: Array, values: Array) -> Mask:
    """Values that equal a neighbour's along some axis, if that is rare."""
    repeated = np.zeros(len(values), dtype=bool)
    for axis in range(points.shape[1]):
        others = np.delete(points, axis, axis=1)
        order = np.lexsort([points[:, axis], *others.T])
        same = (np.diff(others[order], axis=0) == 0).all(axis=1) & (np.diff(values[order]) == 0)
        if same.sum() <= max(1, 0.1 * len(values)):
            repeated[order[:-1][same]] = repeated[order[1:][same]] = True
    return np.asarray(repeated & (values != 0))


@dataclass(frozen=True)
class Opinion:
    """For each row, its expected value, the spread of that, and its urgency: 1 is an alarm."""

    expected: Array
    spread: Array
    urgency: Array


class Examination:
    """One block of rows, from which suspects are set aside one at a time."""

    def __init__(self, points: Array, values: Array) -> None:
        self.points, self.values = points, values
        self.sisters: Array = np.empty((len(values), 0))
        self.sign = 1.0 if np.median(values) >= 0 else -1.0
        self.odd = values * self.sign <= 0
        self.trusted = np.ones(len(values), dtype=bool)
        self.undoubted = self.trusted  # without the worst few, even if they raise no alarm
        self.corner = ((points == points.min(axis=0)) | (points == points.max(axis=0))).all(axis=1)
        self.repeated = _repeats(points, values)
        self._nearness, self._grid_axes = _nearness(points), _grid_axes(points)
        self.trend: Trend | None = None
        self.logarithmic, self.modelled = False, values
        if self.odd.sum() <= max(1, len(values) // 50) and not self._really_reaches_zero():
            self.logarithmic, self.trusted = True, ~self.odd
            self.modelled = np.log(np.where(self.odd, 1, np.abs(values)))

    def _really_reaches_zero(self) -> bool:
        """Whether the few values of the other sign, or zero, just continue the trend."""
        if not self.odd.any():
            return False
        usual, odd = ~self.odd, self.values[self.odd]
        trend = Trend.learn(self.points[usual], self.values[usual], self.sisters[usual])
        expected = trend.predict(self.points, self.values, self.sisters, usual)[0][self.odd]
        at_zero = np.abs(expected) < 0.1 * np.ptp(self.values)
        return bool(np.where(odd == 0, at_zero, np.abs(expected - odd) < np.abs(odd) / 2).all())

    def _scatter(self, scaled: Array, trusted: Mask) -> Array:
        """The size of the errors round each row."""
        # A table is rough in its steep corners and smooth elsewhere, so the scatter is local.
        weights = self._nearness[:, trusted] + _FAR_WEIGHT * _NEIGHBOURS / trusted.sum()
        squares = scaled[trusted] ** 2
        mean_square = weights @ squares / weights.sum(axis=1)
        # One level of an axis, such as the highest n, may be rougher than those beside it.
        for axis in self._grid_axes:
            level = weights * (axis[:, None] == axis[trusted])
            level[trusted, np.arange(len(squares))] = 0
            mean_square = np.maximum(mean_square, level @ squares / (level.sum(axis=1) + 1e-12))
        return np.asarray(np.sqrt(mean_square))

    def _distances(self, trusted: Mask) -> tuple[Array, Array, Array]:
        """Each row's expected value, its spread and its distance, by a trend of the trusted."""
        assert self.trend is not None
        expected, spread = self.trend.predict(self.points, self.modelled, self.sisters, trusted)
        scaled = np.abs(self.modelled - expected) / spread
        spread = spread * self._scatter(scaled, trusted) + 1e-12
        if self.logarithmic:
            natural = self.sign * np.exp(expected)
            distance = np.where(
                self.odd, 1000, np.abs(self.modelled - expected) / np.hypot(spread, _FLOOR)
            )
            return natural, np.abs(natural) * spread, distance
        return (
            expected,
            spread,
            np.abs(self.modelled - expected) / np.hypot(spread, _FLOOR * np.abs(expected)),
        )

    def _learn(self, trusted: Mask) -> None:
        start = self.trend if len(self.values) > 60 else None
        self.trend = Trend.learn(
            self.points[trusted], self.modelled[trusted], self.sisters[trusted], start
        )

    def _urgency(self, expected: Array, spread: Array, distance: Array) -> Array:
        """How far each row is on the way to an alarm, which is 1."""
        # Few rows say little about their own scatter.
        alarm = (_GRID_ALARM if self._grid_axes else _ALARM) + _FEW_ROWS / self.trusted.sum()
        # In a corner the trend is carried on along every axis at once, and can miss a bend.
        urgency = distance / alarm / np.where(self.corner, _CORNER ** len(self._grid_axes), 1)
        for row in np.flatnonzero(self.repeated):
            last_digit = 10.0 ** int(
                Decimal(f"{self.values[row]:.6g}").normalize().as_tuple().exponent
            )
            log_chance = (
                np.log(last_digit / (spread[row] * np.sqrt(2 * np.pi))) - distance[row] ** 2 / 2
            )
            urgency[row] = max(urgency[row], np.sqrt(max(0, log_chance / np.log(_COINCIDENCE))))
        size = (
            np.abs(expected)
            if self.logarithmic
            else np.maximum(np.abs(expected), 0.3 * self.values.std())
        )
        return np.where(np.abs(self.values - expected) > _LEAST_CHANGE * size, urgency, 0)

    def beside(self, sisters: Array) -> "Examination":
        """The examination so far, to go on with these sister columns in its trend."""
        other = copy(self)
        other.sisters, other.trusted = sisters, self.trusted.copy()
        return other

    def opinion(self, trusted: Mask) -> Opinion:
        expected, spread, distance = self._distances(trusted)
        return Opinion(expected, spread, self._urgency(expected, spread, distance))

    def _worst(self, trusted: Mask) -> int:
        """A fault swells the scatter that it is judged by, so the likely ones are tried without."""
        assert self.trend is not None
        expected, spread = self.trend.predict(self.points, self.modelled, self.sisters, trusted)
        measures = self.opinion(trusted).urgency, np.abs(self.modelled - expected) / spread
        ranked = [np.argsort(-np.where(trusted, m, -1), kind="stable")[:_TRIED] for m in measures]
        likely = [row for row in np.unique(ranked) if trusted[row]]
        rows = np.arange(len(trusted))
        return int(max(likely, key=lambda row: self.opinion(trusted & (rows != row)).urgency[row]))

    def suspects(self) -> tuple[list[int], Opinion]:
        """The places of the suspects in the block, and what the other rows say of them."""
        self._learn(self.trusted)
        undoubted = self.undoubted = self.trusted.copy()
        # A fault also distorts its neighbours and the scatter, and one fault can hide another;
        # so the worst few are set aside in turn, and then judged by the rest.
        quiet = 0
        for _ in range(min(_MOST_SUSPECTS, max(1, int(self.trusted.sum()) // 5))):
            worst = self._worst(undoubted)
            undoubted[worst] = False
            self._learn(undoubted)
            if self.opinion(undoubted).urgency[worst] > 1:
                self.trusted[worst], quiet = False, 0
            elif (quiet := quiet + 1) == 2:
                break
        self._learn(self.trusted)
        opinion = self.opinion(self.trusted)
        return np.flatnonzero(~self.trusted & (opinion.urgency > 1)).tolist(), opinion
