"""How near a growing crack is to each thing that ends a life."""

from dataclasses import dataclass

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.core.arrays import Array, Mask
from workbench.fatigue.driving_force import DrivingForce

ENDINGS = FRACTURE, COLLAPSE, SIZE, RANGE, NO_GROWTH = (
    "fracture",
    "collapse",
    "size",
    "range",
    "no growth",
)
_LONGEST_UNSEEN = 0.45  # of ln(size)


def _on_the_diagram(flaws: Flaws) -> Array:
    collapse = np.atleast_2d(flaws.collapse(flaws.acting)).max(axis=0)
    return np.array([flaws.each(flaws.fracture(flaws.acting).max(axis=0)), flaws.each(collapse)])


def nearness(flaws: Flaws, drive: DrivingForce, sizes: Array, placed: Mask | None = None) -> Array:
    """To each of the first four ENDINGS, which comes at 1.

    The diagram is the costly part, so with `placed` only those cases are put on it.
    """
    grown = flaws.with_body(body := flaws.body.grown_to(*sizes))
    stated = np.max(
        [size / until for size, until in zip(sizes, drive.cycling.until, strict=True)], 0
    )
    outside = np.zeros(flaws.count)
    for span in body.RANGES:
        if span.rises_with or span.falls_with:
            value = span.of(body)
            outside = np.fmax(outside, np.fmax(value / span.high, span.low / value) * (1 - 2e-9))
    for stress in (stress for stress in flaws.loading.stresses if stress.profile is not None):
        reached = body.depth / stress.known_to * (1 - 2e-6)
        outside = np.fmax(outside, np.where(stress.reaches(body.thickness), 0, reached))
    on_diagram = np.zeros((2, flaws.count))
    if placed is None or placed.all():
        on_diagram = grown.in_each_state(_on_the_diagram).max(axis=1)
    elif placed.any():
        on_diagram[:, placed] = grown.part(placed).in_each_state(_on_the_diagram).max(axis=1)
    fracture, collapse = on_diagram
    if drive.law.HAS_AN_END:
        ends = drive.greatest(body, lambda law, each: law.ends(each.dK, each.R)).max(axis=1)
        fracture, outside = np.maximum(fracture, ends[0]), np.fmax(outside, ends[1])
    # Where the curve from J has no h1, the range has ended too.
    outside = np.where(np.isnan(fracture), 2, outside)
    return np.nan_to_num(np.array([fracture, collapse, stated, outside]), posinf=1e9)


@dataclass(frozen=True)
class Watch:
    """Each crack's last place on the diagram, to tell when it must be placed again."""

    utilisation: Array  # by fracture and by collapse
    trend: Array  # its rise with ln(size)
    unseen: Array  # the growth in ln(size) since

    @classmethod
    def starting(cls, near: Array) -> "Watch":
        return cls(near[:2], np.full_like(near[:2], 1e3), np.zeros(near.shape[1]))

    def is_due(self, further: Array) -> Mask:
        unseen = self.unseen + further
        foreseen = self.utilisation + (3 * self.trend + 0.05) * unseen
        return (foreseen.max(axis=0) > 1) | (unseen > _LONGEST_UNSEEN)

    def after(self, further: Array, placed: Mask, near: Array) -> "Watch":
        unseen = self.unseen + further
        trend = np.maximum(near[:2] - self.utilisation, 0) / unseen
        return Watch(
            np.where(placed, near[:2], self.utilisation),
            np.where(placed, trend, self.trend),
            np.where(placed, 0, unseen),
        )
