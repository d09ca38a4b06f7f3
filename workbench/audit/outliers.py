"""Which values of one block of a table break its trend."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from scipy.spatial.distance import cdist

from workbench.audit.slips import likely_slip
from workbench.audit.trend import Trend
from workbench.core.arrays import Array, Mask

COPIED = "breaks the trend and equals its neighbour; one was perhaps copied from the other"
_ALARM = 7.0  # spreads from the trend
_COINCIDENCE = 1e-3  # a value that equals its neighbour is suspect if chance explains it less often
_LEAST_CHANGE = 0.03
_FLOOR = 0.005  # no table is held to agree with its trend more closely than this
_MOST_SUSPECTS = 10  # in one block
_NEIGHBOURS = 12
_FAR_WEIGHT = 0.1  # of the whole block in a row's scatter, beside its neighbours


def _nearness(points: Array) -> Array:
    """How much each other row tells of a row's scatter, by the steps of the grid between them."""
    steps = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in points.T])
    gaps = cdist(steps, steps, "sqeuclidean")
    reach = np.sort(gaps, axis=1)[:, [min(_NEIGHBOURS, len(points) - 1)]]
    return np.exp(-gaps / reach) * (gaps > 0)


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


class Examination:
    """One block of rows, from which suspects are set aside one at a time."""

    def __init__(self, points: Array, values: Array) -> None:
        self.points, self.values = points, values
        self.sign = 1.0 if np.median(values) >= 0 else -1.0
        self.odd = values * self.sign <= 0
        self.trusted = np.ones(len(values), dtype=bool)
        self.repeated = _repeats(points, values)
        self._nearness = _nearness(points)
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
        trend = Trend.learn(self.points[usual], self.values[usual])
        expected = trend.predict(self.points, self.values, usual)[0][self.odd]
        at_zero = np.abs(expected) < 0.1 * np.ptp(self.values)
        return bool(np.where(odd == 0, at_zero, np.abs(expected - odd) < np.abs(odd) / 2).all())

    def _distances(self, trusted: Mask) -> tuple[Array, Array, Array]:
        """Each row's expected value, its spread and its distance, by a trend of the trusted."""
        assert self.trend is not None
        expected, spread = self.trend.predict(self.points, self.modelled, trusted)
        scaled = np.abs(self.modelled - expected) / spread
        # A table is rough in its steep corners and smooth elsewhere, so the scatter is local.
        weights = self._nearness[:, trusted] + _FAR_WEIGHT * _NEIGHBOURS / trusted.sum()
        spread = spread * np.sqrt(weights @ scaled[trusted] ** 2 / weights.sum(axis=1)) + 1e-12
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
        self.trend = Trend.learn(self.points[trusted], self.modelled[trusted], start)

    def _urgency(self, expected: Array, spread: Array, distance: Array) -> Array:
        """How far each row is on the way to an alarm, which is 1."""
        # Few rows say little about their own scatter.
        urgency = distance / (_ALARM * (1 + 8 / self.trusted.sum()))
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

    def suspects(self) -> Iterator[tuple[int, float, str, float]]:
        """Each suspect's place in the block, its expected value, the reason and its score."""
        self._learn(self.trusted)
        undoubted = self.trusted.copy()
        # A fault also distorts its neighbours and the scatter, and one fault can hide another;
        # so the worst few are set aside in turn, and then judged by the rest.
        quiet = 0
        for _ in range(min(_MOST_SUSPECTS, max(1, int(self.trusted.sum()) // 5))):
            worst = int(
                np.where(undoubted, self._urgency(*self._distances(undoubted)), -1).argmax()
            )
            undoubted[worst] = False
            self._learn(undoubted)
            if self._urgency(*self._distances(undoubted))[worst] > 1:
                self.trusted[worst], quiet = False, 0
            elif (quiet := quiet + 1) == 2:
                break
        self._learn(self.trusted)
        expected, spread, distance = self._distances(self.trusted)
        urgency = self._urgency(expected, spread, distance)
        for row in map(int, np.flatnonzero(~self.trusted & (urgency > 1))):
            reason = likely_slip(self.values[row], expected[row], spread[row])
            if self.repeated[row]:
                reason = COPIED
            yield row, float(expected[row]), reason, float(urgency[row])
