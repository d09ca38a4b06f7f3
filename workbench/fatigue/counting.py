"""From blocks, a history or a histogram to kinds of cycle, and when each of them comes.

One repeat of a sequence is cut into segments, and a position in a life is counted in those.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Array, Index, Mask, Values
from workbench.fatigue.rainflow import cycles_in
from workbench.model.cycling import BLOCKS, HISTOGRAM, Cycling, LoadSequence

_SEGMENTS = 256  # of a history, each of two readings or more
_MOST_KINDS = 2000  # more cycles than this are gathered into bins
_LEVEL_BINS = 12
_LEAST_SHARE = 1e-6  # of the spread of K, that a load must give to be counted


class Spectrum(NamedTuple):
    ends: Array  # by end, kind of cycle and load
    counts: Array  # by segment and kind


def _bins(spans: Array, levels: Array) -> Index:
    """Near the top, where a threshold decides, each cycle is alone. Further down, a bin has at most
    a tenth as many as lie above it, and ranges within 2 % to 20 % of each other."""
    order = np.argsort(-spans)
    by_rank = np.log(np.arange(1, len(spans) + 1)) // 0.1
    by_range = 25 * np.log1p(2 * np.log(spans[order[0]] / spans[order])) // 1
    starts = np.flatnonzero(np.append(True, np.diff(by_rank + by_range) > 0))
    group, levels = (
        np.repeat(np.arange(len(starts)), np.diff(starts, append=len(spans))),
        levels[order],
    )
    low, high = np.minimum.reduceat(levels, starts), np.maximum.reduceat(levels, starts)
    per_level = _LEVEL_BINS * (1 - 1e-9) / np.where(high > low, high - low, 1)
    bins = np.empty(len(spans), dtype=int)
    bins[order] = group * _LEVEL_BINS + ((levels - low[group]) * per_level[group]).astype(int)
    return (np.cumsum(np.bincount(bins) > 0) - 1)[bins]


def _gathered(ends: Array, signal: Array, counts: Array, segment: Index, segments: int) -> Spectrum:
    """`signal` is what was counted, at both `ends` of each cycle; the lower end comes first."""
    if not len(counts):
        return Spectrum(np.zeros((2, 1, ends.shape[2])), np.zeros((segments, 1)))
    kind: Index
    if len(counts) <= _MOST_KINDS:
        alike, kind = np.unique(np.hstack([*ends]), axis=0, return_inverse=True)
        kinds, kind = np.array(np.hsplit(alike, 2)), kind.ravel()
    else:
        spans = signal[1] - signal[0]
        kind = _bins(spans, signal[0] + signal[1])

        def mean(values: Array) -> Array:
            return np.bincount(kind, counts * values) / np.bincount(kind, counts)

        low, high = (np.transpose([mean(load) for load in end.T]) for end in ends)
        # The mean of the cubes of the ranges is kept, since most laws go about as that.
        wider = (np.cbrt(mean(spans * spans * spans)) / mean(spans) - 1)[:, None] * (high - low) / 2
        kinds = np.array([low - wider, high + wider])
    width = kinds.shape[1]
    together: Any = np.bincount(segment * width + kind, counts, minlength=segments * width)
    return Spectrum(kinds, together.reshape(segments, width))


def _of_blocks(counts: Array, signal: Array) -> tuple[Index, Index, Array, Index]:
    """A block's last cycle joins the swings between the blocks, in a segment of its own.

    A block with a count below 1 comes in only that share of the repeats.
    """
    first = 2 * np.arange(len(counts))
    found, below = [(first, first + 1, np.maximum(counts - 1, 0), first)], 0.0
    for share in np.unique(np.minimum(counts, 1)):
        present = np.flatnonzero(np.repeat(counts >= share, 2))
        one, other, halves = cycles_in(signal[present])
        one, other = present[one], present[other]
        found.append((one, other, halves * (share - below), np.minimum(one, other) // 2 * 2 + 1))
        below = share
    one, other, number, segment = map(np.concatenate, zip(*found, strict=True))
    return one, other, number, segment


def _segments(sequence: LoadSequence) -> int:
    points = len(sequence.points)
    return {HISTOGRAM: 1, BLOCKS: points}.get(sequence.kind, min(points // 2, _SEGMENTS))


def spectrum_of(sequence: LoadSequence, direction: tuple[float, ...] = ()) -> Spectrum:
    """Cycles are counted in K, whose `direction` weighs the loads; or in the first that varies."""
    if direction in sequence.counted:
        return sequence.counted[direction]
    points, counts, segments = sequence.points, sequence.counts, _segments(sequence)
    signal = points @ direction if direction else points[:, (np.ptp(points, axis=0) > 0).argmax()]
    if counts is None:
        one, other, counts = cycles_in(signal)
        segment = np.minimum(one, other) * segments // len(points)
    elif sequence.kind == BLOCKS:
        one, other, counts, segment = _of_blocks(counts, signal)
    else:
        one, other = np.arange(len(points)).reshape(-1, 2).T
        for swing in sequence.unlisted_swings:
            one, other, counts = map(np.append, (one, other, counts), swing)
        segment = 0 * one
    ends = np.where(signal[one] < signal[other], [one, other], [other, one])
    real = (counts > 0) & (signal[one] != signal[other])
    ends, counts, segment = ends[:, real], counts[real], segment[real]
    signal = signal[ends]
    del one, other  # a long history must fit in memory
    found = _gathered(points[ends], signal, counts, segment, segments)
    sequence.counted[direction] = found
    return found


def directions(sequence: LoadSequence, weights: Array) -> Array:
    """Of the K of one unit of each load, which is on the first axis; rounded, to count but few.

    Each weight is rounded in proportion to itself, since a small load may have most of the cycles;
    and the finer, the more the loads cancel.
    """
    spreads = np.linalg.norm(sequence.axes[1], axis=1).reshape(-1, *[1] * (weights.ndim - 1))
    parts = weights * spreads
    together = np.linalg.norm(np.tensordot(sequence.axes[1].T, weights, 1), axis=0)
    left = np.clip(1.5 * together / np.maximum(np.abs(parts).sum(axis=0), 1e-300), 1e-3, 1)
    step = 2 ** np.floor(np.log2(left)) / (16 if len(sequence.points) > _MOST_KINDS else 200)
    largest = np.take_along_axis(parts, np.abs(parts).argmax(axis=0)[None], 0)
    shares = parts / np.where(largest == 0, 1, largest)
    rounded = np.exp(step * np.rint(np.log(np.maximum(np.abs(shares), 1e-300)) / step))
    counts = np.abs(shares) > _LEAST_SHARE
    return np.where(counts, np.sign(shares) * rounded / np.where(spreads > 0, spreads, 1), 0)


class Clock:
    """The cycles and the years that have passed at a position."""

    def __init__(self, cycling: Cycling) -> None:
        self.cycling, sequence = cycling, cycling.sequence
        if sequence is None:
            cycles = np.ones(1)
        elif sequence.counts is None:
            cycles = spectrum_of(sequence).counts.sum(axis=1)
        elif sequence.kind == BLOCKS:
            last = np.minimum(sequence.counts, 1)
            cycles = np.column_stack([sequence.counts - last, last]).ravel()
        else:
            cycles = sequence.counts.sum(keepdims=True)
        self.segments, self.a_repeat = len(cycles), float(cycles.sum())
        self._cycles = self._time = np.append(0, np.cumsum(cycles)) / self.a_repeat
        if sequence and sequence.record and (elapsed := sequence.record.elapsed) is not None:
            starts = -(-np.arange(self.segments + 1) * len(sequence.points) // self.segments)
            self._time = elapsed[starts] / elapsed[-1]

    def _repeats(self, position: Values, shares: Array) -> Array:
        if self.segments == 1:
            return np.asarray(position)
        whole, rest = np.divmod(position, self.segments)
        within = np.interp(rest, np.arange(self.segments + 1), shares)
        return np.where(np.isfinite(position), whole + within, position)

    def cycles(self, position: Values) -> Array:
        return self.a_repeat * self._repeats(position, self._cycles)

    def years(self, position: Values) -> Array:
        return self._repeats(position, self._time) / (self.cycling.repeats_a_year or np.nan)

    def lasts(self, position: Values) -> Mask:
        """The service, or any time at all if there is none."""
        if self.cycling.service_years:
            return self.years(position) >= self.cycling.service_years
        if self.cycling.service_cycles:
            return self.cycles(position) >= self.cycling.service_cycles
        return np.greater(position, 0)


def passes(start: Array, end: Array, segments: int) -> Array:
    """How often each segment is gone through between two positions."""
    (whole, rest), (later, over) = np.divmod(start, segments), np.divmod(end, segments)
    each = np.arange(segments)[:, None]
    return later - whole + np.clip(over - each, 0, 1) - np.clip(rest - each, 0, 1)


def advanced(position: Array, harm: Array, amount: Array) -> Array:
    """The first position by which so much more harm is done, where each segment does its `harm`."""
    if len(harm) == 1:
        return position + amount / harm[0]
    cases, done = np.arange(harm.shape[1]), np.cumsum(harm, axis=0)
    whole, rest = np.divmod(position, len(harm))
    segment = np.nan_to_num(rest).astype(int)
    wanted = done[segment, cases] - harm[segment, cases] * (1 + segment - rest) + amount
    repeats = np.ceil(wanted / done[-1]) - 1
    wanted = np.clip(wanted - repeats * done[-1], 1e-300, done[-1])
    segment = (done < wanted).sum(axis=0)
    within = 1 - (done[segment, cases] - wanted) / harm[segment, cases]
    return np.where(amount > 0, (whole + repeats) * len(harm) + segment + within, position)
