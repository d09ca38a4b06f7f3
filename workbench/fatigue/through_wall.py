"""A life to its very end: a surface crack, and then the crack through the wall that it leaves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.core.arrays import Array, Index, Mask, some_of
from workbench.core.findings import Finding
from workbench.fatigue.driving_force import DrivingForce
from workbench.fatigue.endings import COLLAPSE, ENDINGS, FRACTURE, RANGE, SIZE
from workbench.fatigue.integration import STEP, Lives, lives_of

_LIGAMENT_FAILS = [ENDINGS.index(each) for each in (FRACTURE, COLLAPSE, RANGE)]
_AT_ITS_END = 0.999


class Stage(NamedTuple):
    """Some of the `cases`, from their first size."""

    cases: Index
    flaws: Flaws
    drive: DrivingForce
    lives: Lives

    @property
    def at_end_of_law(self) -> Mask:
        """Where its rates ran out, which says nothing of the ligament."""
        if not self.drive.law.HAS_AN_END:
            return np.zeros(self.flaws.count, bool)
        last = self.flaws.body.grown_to(*self.lives.sizes)
        ends = self.drive.greatest(last, lambda law, each: law.ends(each.dK, each.R))
        return np.asarray(ends[1].max(axis=0) >= _AT_ITS_END)


@dataclass(frozen=True)
class Course:
    """The flaws as they were given, and those that went `through` the wall."""

    given: Stage
    through: Stage | None
    enlarged: Mask  # the through cracks that had to start at the edge of their range
    stopped: Sequence[Finding] = ()  # why some could not go on through the wall

    def _at_end(self, name: str) -> Array:
        found = getattr(self.given.lives, name).copy()
        if self.through is not None:
            found[self.through.cases] = getattr(self.through.lives, name)
        return found

    @property
    def position(self) -> Array:
        return self._at_end("position")

    @property
    def ending(self) -> Array:
        return np.array(ENDINGS)[self._at_end("ending").astype(int)]

    @property
    def to_leak(self) -> Array:
        """The position; NaN where a life ends at a stated size first."""
        lives = self.given.lives
        if self.given.flaws.body.TEARS:
            return np.zeros(len(lives.position))
        return np.where(lives.ending == ENDINGS.index(SIZE), np.nan, lives.position)

    @property
    def lower_bound(self) -> Mask:
        return (self.ending == RANGE) | (self.enlarged & np.isfinite(self.position))


def course_of(
    flaws: Flaws, drive: DrivingForce, *, step: float = STEP, keep_path: bool = False
) -> Course:
    first = flaws.with_body(flaws.body.for_growth())
    lives = lives_of(first, drive, step=step, keep_path=keep_path)
    given, enlarged = (
        Stage(np.arange(flaws.count), first, drive, lives),
        np.zeros(flaws.count, bool),
    )
    if not drive.cycling.through_wall:
        return Course(given, None, enlarged)
    last = first.with_body(first.body.grown_to(*lives.sizes))
    if isinstance(left := last.through_the_wall(), str):
        return Course(given, None, enlarged)
    body = left.body.raised_into_range()
    goes_on = np.isin(lives.ending, _LIGAMENT_FAILS)
    goes_on &= ~given.at_end_of_law & np.greater_equal(drive.cycling.until[0], last.body.thickness)
    known = left.with_body(body).usable
    stopped = []
    for fault in body.faults("the crack through the wall"):
        known = known & ~fault.where
        stopped.append(
            Finding(goes_on & fault.where, f"The life ends at the leak: {fault.text}", fault.values)
        )
    for stress in flaws.loading.stresses:
        known = known & stress.reaches(body.thickness)
    if not (goes_on := goes_on & known).any():
        return Course(given, None, enlarged, stopped)
    cycling, tips = drive.cycling, [tip.length for tip in first.body.TIPS]
    cycling = replace(
        cycling,
        steady=last.carried(cycling.steady),
        cycled=[last.carried(unit) for unit in cycling.cycled],
        until=[cycling.until[tips.index(tip.length)] for tip in body.TIPS],
    )
    some, driving = (
        left.with_body(body).part(goes_on),
        some_of(replace(drive, cycling=cycling), goes_on),
    )
    later = lives_of(some, driving, lives.position[goes_on], step=step, keep_path=keep_path)
    enlarged = goes_on & (body.extent[0] > left.body.extent[0] * (1 + 1e-9))
    return Course(given, Stage(np.flatnonzero(goes_on), some, driving, later), enlarged, stopped)
