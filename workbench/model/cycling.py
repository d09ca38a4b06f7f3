"""How the loads change, and for how long the flaw must bear them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Array, Index, Values
from workbench.model.loading import Loading

HOURS_A_YEAR = 8766
MOST_LOADS = 4  # that may vary together in a history
BLOCKS, HISTORY, HISTOGRAM = SEQUENCES = "blocks", "history", "histogram"


class Record(NamedTuple):
    """What a history's file says beside its loads."""

    name: str
    rows: Index  # of each reading, from 0
    lines: Index  # of each row
    elapsed: Array | None  # the recorded hours before each reading, and after the last
    share_recorded: float  # of the time from its start to its end
    facts: Mapping[str, Any]

    def place(self, reading: int) -> str:
        row = self.rows[reading]
        return f"{self.name}, row {row + 1} (line {self.lines[row]})"


class LoadSequence:
    """Loads that repeat, the same for every case. `points` has a column for each of `loads`.

    A history's points are in the order of time. Otherwise each pair of them is a cycle, of which
    there are so many `counts`. A histogram without levels `hangs` from the greatest load.
    """

    def __init__(
        self,
        kind: str,
        loads: tuple[str, ...],
        points: Array,
        counts: Array | None = None,
        record: Record | None = None,
        hangs: bool = False,
    ) -> None:
        self.kind, self.loads, self.points = kind, loads, points
        self.counts, self.record, self.hangs = counts, record, hangs
        self.counted: dict[Any, Any] = {}  # its cycles, once they are counted

    @cached_property
    def axes(self) -> tuple[Array, Array]:
        """Matrices from the loads to uncorrelated ones of unit spread, and from weights on the
        loads to weights on those. Loads that keep their proportion leave one axis."""
        spans = np.ptp(self.points, axis=0)
        spans = np.where(spans > 0, spans, 1)
        if len(self.loads) == 1:
            return 1 / spans[None], spans[None]
        variances, axes = np.linalg.eigh(np.cov(self.points.T) / np.outer(spans, spans))
        kept = np.flatnonzero(variances >= 1e-12 * variances[-1])[::-1]
        spreads, axes = np.sqrt(np.maximum(variances[kept], 1e-300)), axes[:, kept]
        return axes / spreads / spans[:, None], axes * spreads * spans[:, None]

    @property
    def is_proportional(self) -> bool:
        return self.axes[0].shape[1] == 1

    @cached_property
    def unlisted_swings(self) -> list[tuple[int, int, float]]:
        """Of a histogram: a least and a greatest point, and how often the load must go between
        them beyond what its rows say. That is over all rows, and without the rare ones."""
        if self.kind != HISTOGRAM or self.counts is None or self.hangs:
            return []
        load, counts, found = self.points[:, 0], np.repeat(self.counts, 2), {}
        spans = np.repeat(np.abs(load[1::2] - load[::2]), 2)
        for some in filter(len, (np.flatnonzero(counts >= least) for least in (0, 0.5, 1))):
            low, high = some[load[some].argmin()], some[load[some].argmax()]
            needed = min(1.0, *(counts[load == load[end]].sum() for end in (low, high)))
            listed = counts[spans >= (load[high] - load[low]) * (1 - 1e-3)].sum() / 2
            if needed > listed + 1e-9:
                found[int(low), int(high)] = float(needed - listed)
        return [(*ends, count) for ends, count in found.items()]

    @cached_property
    def corners(self) -> Array:
        """The points that all the others lie between."""
        spread = self.points @ self.axes[0]
        if self.is_proportional:
            return self.points[[spread.argmax(), spread.argmin()]]
        if spread.shape[1] > MOST_LOADS or len(spread) < 12:
            return np.unique(self.points, axis=0)
        from scipy.spatial import ConvexHull  # slow to load

        return self.points[ConvexHull(spread, qhull_options="QJ").vertices]


@dataclass(frozen=True)
class Cycling:
    """Without `cycled` loads the crack grows under the `steady` one, and time counts.

    `cycled` is the loading of one unit of each load that changes. Each of those has its two
    `ends` for each case, unless they follow a `sequence`.
    """

    steady: Loading
    cycled: list[Loading]
    names: tuple[str, ...]
    ends: list[Array]
    sequence: LoadSequence | None
    constant_shape: bool
    through_wall: bool
    until: list[Values]  # the length at which to stop, for each tip
    repeats_a_year: float | None  # of the cycle or the sequence; or hours
    service_cycles: float | None
    service_years: float | None

    @property
    def clock(self) -> str:
        return "cycles" if self.cycled else "hours"

    @property
    def has_service(self) -> bool:
        return bool(self.service_cycles or self.service_years)
