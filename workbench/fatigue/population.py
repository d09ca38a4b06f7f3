"""The lives of a case's samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from workbench.assessment.sampling import Tally, sample_blocks
from workbench.cases.case import CheckedCase
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.progress import tell
from workbench.fatigue.service import Service

QUANTILES = (0.001, 0.01, 0.05, 0.5, 0.95, 0.99)
MAX_LIVES = 10_000_000
_BAND_LIVES = 400


def population(
    case: CheckedCase, extrapolate: bool
) -> tuple[dict[str, Any], Sequence[str], Sequence[tuple[Array, Array]]]:
    """A sample that cannot be judged has no life, and one that leaves the range ends there."""
    if case.samples > MAX_LIVES:
        raise InputError(f"A life takes at most {MAX_LIVES:,} samples, not {case.samples:,}.")
    tally, band = Tally(case), list[tuple[Array, Array]]()
    lives, bounded, failures, not_shown, leaks = list[Array](), 0, 0, 0, 0
    for block in sample_blocks(case, extrapolate):
        lives.append(np.zeros(len(block.judged)))
        if block.judged.any():
            found = Service.of(block.setup, int(block.judged.sum()), keep_path=not band)
            lives[-1][block.judged] = cycles = found.cycles
            bounded += int(found.course.lower_bound.sum())
            failures += int(found.fails.sum())
            leaks += int(found.leaks.sum())
            not_shown += int((~found.lasts & ~found.fails).sum())
            shortest = found.clock.cycles(found.final.position) if found.final else cycles
            tally.add(block, np.ones(len(cycles), bool), -np.log(np.clip(shortest, 1, 1e15)))
            band = band or [
                (found.clock.cycles(position[:_BAND_LIVES]), sizes[0, :_BAND_LIVES])
                for position, sizes in found.course.given.lives.path
            ]
        tell(f"{sum(map(len, lives)):,} of {case.samples:,} lives")
    assert case.cycling is not None
    clock, ordered = case.cycling.clock, np.sort(np.concatenate(lives))
    results: dict[str, Any] = {
        f"{clock}_quantiles": {
            f"{q:g}": float(np.quantile(ordered, q, method="lower")) for q in QUANTILES
        }
    }
    finite = ordered[np.isfinite(ordered) & (ordered > 0)]
    marks = np.unique(np.geomspace(finite[0], finite[-1], 40)) if finite.size else np.zeros(1)
    failed = np.searchsorted(ordered, marks, side="right") / len(ordered)
    results["failure_curve"] = [
        {clock: n, "probability": p} for n, p in zip(marks.tolist(), failed.tolist(), strict=True)
    ]
    if served := case.cycling.has_service:
        results |= tally.probability(failures, not_shown)
        results |= {"leak_probability": leaks / case.samples} if case.cycling.through_wall else {}
    results |= tally.results() | {"samples_lower_bound": bounded}
    notes = [*tally.notes(failures if served else None)]
    if bounded:
        text = (
            f"{bounded} of {case.samples} lives end at the edge of the range, and count as ending "
        )
        short = (
            f" {not_shown} of those are not shown to last: the failure probability counts them, "
            "and its lower bound does not."
        )
        notes.append(f"{text}there." + short * bool(served and not_shown))
    return results, notes, band
