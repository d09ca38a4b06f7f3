"""One flaw along its life: its size step by step, and which cycles made it grow."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.core.arrays import Array, picked
from workbench.fatigue.counting import Clock, passes
from workbench.fatigue.driving_force import K_ranges, unit_K
from workbench.fatigue.through_wall import Course, Stage

_CLASSES = 12  # of a spectrum
_MOST_PARTS = 40  # of a life, in each of which the shares are worked out anew


def _path(stage: Stage) -> tuple[Array, Array]:
    lives = stage.lives
    steps = [*lives.path, (lives.position, lives.sizes)]
    positions, sizes = (np.concatenate(part, axis=-1) for part in zip(*steps, strict=True))
    kept = np.append(True, np.diff(sizes, axis=1).any(axis=0)) & np.isfinite(positions)
    return np.minimum(positions[kept], lives.position), sizes[:, kept]


def _steps(stage: Stage, clock: Clock, lengths: list[str]) -> list[dict[str, float]]:
    positions, sizes = _path(stage)
    rows = np.arange(len(positions))
    along = replace(stage.flaws, body=stage.flaws.body.grown_to(*sizes), count=len(rows))
    if along.states is not None:
        state = picked(along.states, along.in_each_state(Flaws.utilisation).argmax(axis=0), rows)
        along = replace(along, loading=state.loading, acting=state.acting)
    body, worst = along.body, (along.fracture(along.acting).argmax(axis=0), rows)
    columns = {stage.drive.cycling.clock: clock.cycles(positions)}
    columns |= dict.fromkeys(lengths, along.each(body.depth))
    columns |= {tip.length: size for tip, size in zip(body.TIPS, sizes, strict=True)}
    columns["K"] = along.acting * along.K.max(axis=0)
    columns["dK"], columns["R"] = stage.drive.largest_cycle(body)
    for name, values in (("Lr", along.acting * along.Lr), ("Kr", along.Kr(along.acting))):
        columns[name] = np.broadcast_to(values, (len(along.K), len(rows)))[worst]
    return [
        dict(zip(columns, map(float, row), strict=True))
        for row in zip(*columns.values(), strict=True)
    ]


def history(course: Course, clock: Clock) -> list[dict[str, float]]:
    """The crack after each step, with its worst point on the diagram under its worst loads."""
    lengths = [tip.length for tip in course.given.flaws.body.TIPS]
    stages = [course.given] if course.through is None else [course.given, course.through]
    return [row for stage in stages for row in _steps(stage, clock, lengths)]


def _by_kind(stage: Stage, sizes: Array, met: Array, weights: Array) -> tuple[Array, Array, Array]:
    """The range, the count in a repeat and the growth of each kind of cycle, at the fastest point.

    Each segment is `met` so many times, and a range is the sum of those of the loads by `weights`.
    """
    law, cycling = stage.drive.law, stage.drive.cycling
    K, found = unit_K(cycling, stage.flaws.body.grown_to(*sizes[:, None])), []
    for tip, point in np.ndindex(*K.shape[1:3]):
        (each,) = K_ranges(cycling, K[:, tip, point].reshape(-1, 1, 1, 1), law.grows_when_shut)
        assert each.spectrum is not None
        ends, counts = each.spectrum
        growth = np.ravel(law.rate(each.dK, each.R, sizes[tip])) * (met @ counts) / sizes[tip]
        found.append((np.abs((ends[1] - ends[0]) @ weights), counts.sum(axis=0), growth))
    return max(found, key=lambda kinds: kinds[2].sum())


def spectrum(stage: Stage, clock: Clock) -> dict[str, Any]:
    """The ranges in classes, each with its count in one repeat and its share of the growth.

    With several loads, a range is that of the leading one that would give today's ΔK by itself.
    """
    cycling, (positions, sizes) = stage.drive.cycling, _path(stage)
    assert cycling.sequence is not None
    units = unit_K(cycling, stage.flaws.body)[1:, 0, :, 0]
    spans = np.ptp(cycling.sequence.corners, axis=0)
    units = units[:, (spans @ np.abs(units)).argmax()]
    leading = int(np.abs(units * spans).argmax())
    weights = units / units[leading] if units[leading] else np.eye(len(units))[leading]
    ranges, counts, _ = _by_kind(stage, sizes[:, 0], np.ones(clock.segments), weights)
    largest = float(ranges.max()) or 1.0
    tops: Any = np.unique(np.round(ranges / largest, 9))
    tops = largest * (tops if len(tops) <= _CLASSES else np.linspace(0, 1, _CLASSES + 1)[1:])

    def in_classes(ranges: Array, values: Array) -> Any:
        return np.bincount(np.searchsorted(tops[:-1] + 1e-8 * largest, ranges), values, len(tops))

    grown = np.zeros(len(tops))
    marks = np.unique(np.linspace(0, len(positions) - 1, _MOST_PARTS + 1).round().astype(int))
    for first, last in pairwise(marks):
        met = passes(positions[[first]], positions[[last]], clock.segments)[:, 0]
        some, _, growth = _by_kind(stage, np.sqrt(sizes[:, first] * sizes[:, last]), met, weights)
        amount = np.log(sizes[:, last] / sizes[:, first]).max()
        grown += in_classes(some, growth) * amount / (growth.sum() or 1)
    rows = zip(tops, in_classes(ranges, counts), grown / (grown.sum() or 1), strict=True)
    return {
        "spectrum_of": cycling.names[leading],
        "spectrum": [
            {"range": float(top), "count": float(count), "share_of_growth": float(share)}
            for top, count, share in rows
            if count or share
        ],
    }
