"""Whether flaws last their service, and bear at its end what comes `then`."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.assessment.margins import critical_scale, scale_limits
from workbench.cases.case import Setup
from workbench.core.arrays import Array, Mask
from workbench.fatigue.counting import Clock
from workbench.fatigue.driving_force import DrivingForce
from workbench.fatigue.integration import STEP
from workbench.fatigue.through_wall import Course, course_of

LASTS, NOT_SHOWN, FAILS = "lasts", "not shown to last", "does not last"


class Service(NamedTuple):
    """`final` is the life of the same flaws if they had to bear the last loads at every size. It
    is as long as the service just where they bear those at its end."""

    course: Course
    final: Course | None
    clock: Clock

    @classmethod
    def of(cls, setup: Setup, count: int, step: float = STEP, keep_path: bool = False) -> "Service":
        flaws, drive, final = Flaws.of(setup, count), DrivingForce.of(setup), None
        if setup.final_states is not None:
            final = course_of(replace(flaws, states=setup.final_states), drive, step=step)
        course = course_of(flaws, drive, step=step, keep_path=keep_path)
        return cls(course, final, Clock(drive.cycling))

    @property
    def cycles(self) -> Array:
        return self.clock.cycles(self.course.position)

    @property
    def courses(self) -> list[Course]:
        return [self.course] if self.final is None else [self.course, self.final]

    @property
    def lasts(self) -> Mask:
        return np.all([self.clock.lasts(each.position) for each in self.courses], axis=0)

    @property
    def fails(self) -> Mask:
        """A lower bound that is short of the service neither lasts nor fails."""
        short = [~self.clock.lasts(each.position) & ~each.lower_bound for each in self.courses]
        return np.any(short, axis=0)

    @property
    def leaks(self) -> Mask:
        """Within the service or under its last loads, where a life goes on through the wall."""
        early = [~self.clock.lasts(x.to_leak) & ~np.isnan(x.to_leak) for x in self.courses]
        return np.any(early, axis=0) & self.clock.cycling.through_wall

    @property
    def verdict(self) -> Array:
        return np.where(self.lasts, LASTS, np.where(self.fails, FAILS, NOT_SHOWN))


def largest_that_lasts(setup: Setup) -> float | None:
    """The factor on one flaw's size, at its shape, below which every flaw lasts the service."""
    flaws = Flaws.of(setup, 1)
    low, high = (float(limit[0]) for limit in scale_limits(flaws))
    critical, found = critical_scale(flaws)
    high = float(critical[0]) if found[0] else high
    for _ in range(3):
        scales = np.geomspace(low, high, 16)
        lasts = Service.of(replace(setup, body=setup.body.scaled(scales)), len(scales)).lasts
        if not lasts[0] or lasts.all():
            return high if lasts[0] else None
        low, high = scales[lasts.argmin() - 1], scales[lasts.argmin()]
    return float(low)
