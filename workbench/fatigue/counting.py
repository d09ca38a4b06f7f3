"""From a load's history to kinds of cycle."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.model.cycling import Cycling

_RANGE_BINS, _LEVEL_BINS = 160, 8


def counted(history: Array) -> tuple[Array, Array]:
    """Both ends of each kind of cycle, and how often it occurs, in a history that repeats.

    Cycles are counted by rainflow (ASTM E1049). Very many kinds are gathered into bins, each with
    the fourth-power mean of its ranges and the highest of its levels.

    >>> ends, counts = counted(np.array([0.0, 10, 4, 6]))
    >>> ends.T.tolist(), counts.tolist()
    ([[0.0, 10.0], [4.0, 6.0]], [1.0, 1.0])
    """
    import rainflow

    peak = int(history.argmax())
    closed = np.concatenate([history[peak:], history[: peak + 1]])  # so that no half cycle is left
    closed = closed[np.append(True, np.diff(closed) != 0)]
    if len(closed) < 3:
        raise InputError("The load of the history never changes.")
    turns = closed[np.concatenate([[True], np.diff(np.sign(np.diff(closed))) != 0, [True]])]
    spans, means, halves = np.array(
        [cycle[:3] for cycle in rainflow.extract_cycles(turns.tolist())]
    ).T
    kinds = np.unique(np.column_stack([means - spans / 2, spans]), axis=0, return_inverse=True)[
        1
    ].ravel()
    if kinds.max() >= _RANGE_BINS:
        by_range = np.minimum(np.log(spans.max() / spans) / np.log(1000), 1) * _RANGE_BINS
        by_level = (means - means.min()) / (np.ptp(means) or 1) * _LEVEL_BINS
        kinds = np.unique(
            by_range.astype(int) * (_LEVEL_BINS + 1) + by_level.astype(int), return_inverse=True
        )[1]
    counts, levels = np.bincount(kinds, halves), np.full(kinds.max() + 1, -np.inf)
    np.maximum.at(levels, kinds, means)
    span = (np.bincount(kinds, halves * spans**4) / counts) ** 0.25
    greatest = np.minimum(levels + span / 2, history.max())
    greatest[span.argmax()] = history.max()
    return np.array([greatest - span, greatest]), counts.astype(float)


@lru_cache(maxsize=2)  # each group of a list's rows, and each block of samples, has the same one
def _counted_once(values: bytes) -> tuple[Array, Array]:
    return counted(np.frombuffer(values))


def with_history_counted(cycling: Cycling) -> Cycling:
    if cycling.history is None:
        return cycling
    ends, counts = _counted_once(cycling.history.values.tobytes())
    return replace(cycling, ends=[ends[..., None]], counts=tuple(counts))
