"""The lives of a case's samples."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from workbench.assessment.sampling import Tally, sample_blocks
from workbench.cases.case import CheckedCase
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.fatigue.integration import ENDINGS, RANGE, DrivingForce, lives_of

QUANTILES = (0.001, 0.01, 0.05, 0.5, 0.95, 0.99)
MAX_LIVES = 10_000_000
_BAND_LIVES = 400
Progress = Callable[[int, int], None]


def population(
    case: CheckedCase, extrapolate: bool, progress: Progress | None
) -> tuple[dict[str, Any], Sequence[str], Sequence[tuple[Array, Array]]]:
    """A sample that cannot be judged has no life, and one that leaves the range ends there."""
    if case.samples > MAX_LIVES:
        raise InputError(f"A life takes at most {MAX_LIVES:,} samples, not {case.samples:,}.")
    tally, lives, bounded, band = Tally(case), [], [], list[tuple[Array, Array]]()
    for block in sample_blocks(case, extrapolate):
        cycles, lower_bound = np.zeros(len(block.judged)), ~block.judged
        if block.judged.any():
            found = lives_of(block.flaws, DrivingForce.of(block.setup), keep_path=not band)
            cycles[block.judged], lower_bound[block.judged] = (
                found.cycles,
                found.ending == ENDINGS.index(RANGE),
            )
            tally.add(
                block, np.ones(len(found.cycles), bool), -np.log(np.clip(found.cycles, 1, 1e15))
            )
            band = band or [(n[:_BAND_LIVES], sizes[0, :_BAND_LIVES]) for n, sizes in found.path]
        lives.append(cycles)
        bounded.append(lower_bound)
        if progress:
            progress(sum(map(len, lives)), case.samples)
    cycles, lower_bound = np.concatenate(lives), np.concatenate(bounded)
    cycling, ordered = DrivingForce.of(case).cycling, np.sort(cycles)
    clock = cycling.clock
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
    failures, unjudged = None, case.samples - tally.assessed
    if service := cycling.service:
        failures = int(((cycles < service) & ~lower_bound).sum())
        results |= tally.probability(
            failures, int(((cycles < service) & lower_bound).sum()) - unjudged
        )
    results |= tally.results() | {"samples_lower_bound": int(lower_bound.sum()) - unjudged}
    notes = [*tally.notes(failures)]
    if count := results["samples_lower_bound"]:
        notes.append(
            f"{count} of {case.samples} lives end at the edge of the range, and count as ending "
            "there."
        )
    return results, notes, band
