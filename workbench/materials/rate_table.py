"""A growth law that is a table: a curve of rate against ΔK for each R."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Array, Index, Values
from workbench.materials.growth import GrowthLaw


class RateCurves(NamedTuple):
    """ln ΔK for each R and ln rate. Each curve is carried on by its end slopes to the others'."""

    R: Array
    log_rate: Array
    log_dK: Array
    measured: Array  # the least and the greatest ln ΔK of each curve


def _carried_on(x: Array, known_x: Array, known_y: Array) -> Array:
    place = np.clip(np.searchsorted(known_x, x) - 1, 0, len(known_x) - 2)
    return known_y[place] + (x - known_x[place]) * (np.diff(known_y) / np.diff(known_x))[place]


def rate_curves(ratios: Sequence[float], curves: Sequence[tuple[Array, Array]]) -> RateCurves:
    """From the rising ΔK and rates of each R, in rising order."""
    rates = np.unique(np.log(np.concatenate([rate for _, rate in curves])))
    spans = [_carried_on(rates, np.log(rate), np.log(dK)) for dK, rate in curves]
    measured = np.log([dK[[0, -1]] for dK, _ in curves])
    return RateCurves(np.array(ratios), rates, np.array(spans), measured)


@dataclass(frozen=True, kw_only=True)
class RateTable(GrowthLaw):
    """Straight lines in logarithms; between two R, Walker's law at each rate (Harter's T-method).

    Below the least R its curve holds, and below the least ΔK the first slope goes on.
    """

    curves: RateCurves
    knows_R: bool

    TAKES_NEGATIVE_R = HAS_AN_END = True

    def _between(self, R: Values) -> tuple[Index, Index, Array]:
        """The two curves on either side, and the share of the second."""
        known = -np.log1p(-self.curves.R)
        if len(known) == 1:
            first = np.zeros(np.shape(R), dtype=int)
            return first, first, 0.0 * first
        level = np.maximum(-np.log1p(-R), known[0])
        lower = np.clip(np.searchsorted(known, level) - 1, 0, len(known) - 2)
        return lower, lower + 1, (level - known[lower]) / np.diff(known)[lower]

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        dK, R = np.broadcast_arrays(dK, R)
        span, top = np.log(np.maximum(dK, 1e-30)), self.curves.R[-1]
        (lower, upper, share), table = self._between(np.minimum(R, top)), self.curves.log_dK
        if self.knows_R:  # past the last curve, the shift is that of the slowest rates
            further = self._between(R)[2] - share
            span = span + further * np.maximum(table[lower, 0] - table[upper, 0], 0)

        def node(place: Index) -> Array:
            return (1 - share) * table[lower, place] + share * table[upper, place]

        rates = self.curves.log_rate
        left, right = np.zeros_like(lower), np.full_like(lower, len(rates) - 1)
        for _ in range(int(np.ceil(np.log2(len(rates))))):
            middle = (left + right) // 2
            passed = node(middle) <= span
            left, right = np.where(passed, middle, left), np.where(passed, right, middle)
        slope = np.diff(rates)[left] / (node(left + 1) - node(left))
        return np.exp(np.minimum(rates[left] + slope * (span - node(left)), 20))

    def ends(self, dK: Values, R: Values) -> tuple[Values, Values]:
        lower, upper, share = self._between(np.minimum(R, self.curves.R[-1]))
        last = self.curves.measured[:, 1]
        return 0.0, dK / np.exp((1 - share) * last[lower] + share * last[upper])

    @property
    def R_range(self) -> tuple[float, float]:
        return -np.inf, float(self.curves.R[-1]) if self.knows_R else np.inf
