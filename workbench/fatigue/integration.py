"""Growing cracks, many at once, to the first thing that ends each one's life.

The step is in the logarithm of the crack's size, so every life takes about as many. Each step
has a midpoint, which steers the crack's shape and gives the life by Simpson's rule.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.cases.case import Setup
from workbench.core.arrays import Array, Index, Mask, some_of
from workbench.fatigue.counting import with_history_counted
from workbench.materials.growth import GrowthLaw
from workbench.model.body import Body
from workbench.model.cycling import Cycling

ENDINGS = FRACTURE, COLLAPSE, SIZE, RANGE, NO_GROWTH = (
    "fracture",
    "collapse",
    "size",
    "range",
    "no growth",
)
STEP = 0.1  # of ln(size)
_STEEPEST = 3.0  # the change of ln(rate) that a step may bring, in STEPs
_MOST_STEPS = 2000
_HALVINGS = 7
_LARGEST_ARRAY = 400_000  # kinds of cycle times cases, in one go
_LARGEST_R = 0.9999


def K_ranges(cycling: Cycling, body: Body) -> tuple[Array, Array]:
    """ΔK and R for each kind of cycle at each tip; with no cycled load, the steady K."""
    steady = cycling.steady
    held = body.K_at_tips(steady) if steady.acts or not cycling.cycled else 0.0
    if steady.secondary is not None:
        held = held + steady.secondary.opening(body.K_at_tips)
    if not cycling.cycled:
        return np.maximum(held, 0)[None], np.zeros(1)
    pairs = zip(cycling.ends, cycling.cycled, strict=True)
    cycled: Any = sum(ends[:, :, None] * body.K_at_tips(unit) for ends, unit in pairs)
    first, second = cycled + held
    greatest, span = np.maximum(first, second), np.abs(second - first)
    R = np.clip(1 - span / np.maximum(greatest, 1e-300), 0, _LARGEST_R)
    return np.where(greatest > 0, span, 0), R


@dataclass(frozen=True)
class DrivingForce:
    """What makes cracks grow: a law, and the cycles that it is applied to."""

    law: GrowthLaw
    cycling: Cycling

    @classmethod
    def of(cls, setup: Setup) -> "DrivingForce":
        assert setup.law is not None and setup.cycling is not None
        return cls(setup.law, with_history_counted(setup.cycling))

    def rates(self, body: Body) -> Array:
        """For each kind of cycle, its part of the mean growth at each tip."""
        counts = np.reshape(self.cycling.counts, (-1, 1, 1))
        return self.law.rate(*K_ranges(self.cycling, body)) * (counts / counts.sum())

    def slopes(self, body: Body, sizes: Array) -> tuple[Array, Array]:
        """The change of each ln(size), and the cycles, for a unit step of the fastest."""
        relative = self.rates(body.grown_to(*sizes)).sum(axis=0) / sizes
        if self.cycling.constant_shape:  # the deepest point sets the pace
            relative = np.broadcast_to(relative[:1], sizes.shape)
        fastest = relative.max(axis=0)
        return np.where(fastest > 0, relative / fastest, 0), 1 / fastest


@dataclass
class Lives:
    """For each case. `path` holds the cycles and the sizes after each step, if it was asked for."""

    cycles: Array
    sizes: Array
    ending: Index  # a place in ENDINGS
    path: list[tuple[Array, Array]] = field(default_factory=list)


def _nearness(flaws: Flaws, drive: DrivingForce, sizes: Array) -> Array:
    """To each of the first four ENDINGS, which comes at 1."""
    grown = flaws.with_body(flaws.body.grown_to(*sizes))
    stated = np.max(
        [size / until for size, until in zip(sizes, drive.cycling.until, strict=True)], axis=0
    )
    outside = np.zeros(flaws.count)
    for span in grown.body.RANGES:
        if span.rises_with or span.falls_with:
            value = span.of(grown.body)
            outside = np.fmax(outside, np.fmax(value / span.high, span.low / value) * (1 - 2e-9))
    for stress in (stress for stress in flaws.loading.stresses if stress.profile is not None):
        reached = grown.body.depth / stress.known_to * (1 - 2e-6)
        outside = np.fmax(outside, np.where(stress.reaches(grown.body.thickness), 0, reached))
    fracture, collapse = grown.fracture(grown.acting).max(axis=0), grown.collapse(grown.acting)
    collapse = np.max(np.atleast_2d(collapse), axis=0)
    # Where the curve from J has no h1, the range has ended too.
    outside = np.where(np.isnan(fracture), 2, outside)
    return np.nan_to_num(
        np.array(np.broadcast_arrays(fracture, collapse, stated, outside)), posinf=1e9
    )


@dataclass(frozen=True)
class _Step:
    """One step of each crack, as a curve through its start, middle and end."""

    sizes: Array
    cycles: Array
    length: Array
    first_slope: Array
    middle_slope: Array
    paces: Array  # cycles for a unit step, at the three points

    def at(self, share: Array) -> tuple[Array, Array]:
        change = share * self.first_slope + share**2 * (self.middle_slope - self.first_slope)
        start, middle, end = self.paces
        linear, square = 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle
        spent = np.maximum(share * (start + share * (linear / 2 + share * square / 3)), 0)
        return self.sizes * np.exp(self.length * change), self.cycles + self.length * np.where(
            share > 0, spent, 0
        )


def _finish(flaws: Flaws, drive: DrivingForce, step: _Step) -> tuple[Array, Array, Index]:
    """Where within its last step each life ends, and why."""
    inside, outside = np.zeros(flaws.count), np.ones(flaws.count)
    before, after = (_nearness(flaws, drive, step.at(share)[0]) for share in (inside, outside))
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        found = _nearness(flaws, drive, step.at(middle)[0])
        good = found.max(axis=0) < 1
        inside, before = np.where(good, middle, inside), np.where(good, found, before)
        outside, after = np.where(good, outside, middle), np.where(good, after, found)
    shares = np.where(after >= 1, (1 - before) / (after - before), np.inf)
    share = inside + np.clip(shares.min(axis=0), 0, 1) * (outside - inside)
    return *step.at(share), shares.argmin(axis=0)


def _joined(parts: list[_Step]) -> _Step:
    names = vars(parts[0])
    return _Step(
        **{name: np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names}
    )


def grow(flaws: Flaws, drive: DrivingForce, step: float = STEP, keep_path: bool = False) -> Lives:
    count = flaws.count
    sizes = np.array([flaws.each(length) for length in flaws.body.extent])
    start = _nearness(flaws, drive, sizes)
    lives = Lives(np.zeros(count), sizes.copy(), (start >= 1).argmax(axis=0))
    cases, going = np.arange(count), start.max(axis=0) < 1
    cycles, length = np.zeros(count), np.full(count, step / 4)
    slope, pace = drive.slopes(flaws.body, sizes)
    left, driving, last_steps, ended_cases = flaws, drive, list[_Step](), list[Index]()
    for _ in range(_MOST_STEPS):
        if keep_path:
            lives.path.append((lives.cycles.copy(), lives.sizes.copy()))
        stopped: Mask = going & np.isinf(pace)
        lives.cycles[cases[stopped]], lives.ending[cases[stopped]] = (
            np.inf,
            ENDINGS.index(NO_GROWTH),
        )
        if not (going := going & ~stopped).any():
            break
        if not going.all():
            left, driving = left.part(going), some_of(driving, going)
            cases, cycles, length, pace = cases[going], cycles[going], length[going], pace[going]
            sizes, slope = sizes[:, going], slope[:, going]
        middle_slope, middle_pace = driving.slopes(left.body, sizes * np.exp(length / 2 * slope))
        grown = sizes * np.exp(length * middle_slope)
        next_slope, next_pace = driving.slopes(left.body, grown)
        # A crack that stops within the step is taken to run on to its end, which is the safe side.
        paces = np.array([pace, middle_pace, next_pace])
        paces = np.where(np.isfinite(paces), paces, pace)
        change = np.abs(np.log(paces[2] / pace))
        taken = _Step(sizes, cycles, length, slope, middle_slope, paces)
        again = (change > 2 * _STEEPEST * step) & (length > step / 1000)
        going = again | (_nearness(left, driving, grown).max(axis=0) < 1)
        if not going.all():
            last_steps.append(
                _Step(**{name: values[..., ~going] for name, values in vars(taken).items()})
            )
            ended_cases.append(cases[~going])
        cycles = np.where(again, cycles, taken.at(np.ones(len(cases)))[1])
        arrested = np.isinf(middle_pace)
        sizes, slope = np.where(again, sizes, grown), np.where(again, slope, next_slope)
        pace = np.where(again, pace, np.where(arrested, np.inf, next_pace))
        length = np.minimum(
            step, length * np.clip(_STEEPEST * step / np.maximum(change, 1e-9), 0.1, 4)
        )
        lives.cycles[cases[going]], lives.sizes[:, cases[going]] = cycles[going], sizes[:, going]
    else:
        lives.ending[cases[going]] = ENDINGS.index(RANGE)
    if last_steps:
        ended = np.concatenate(ended_cases)
        finishing = replace(some_of(flaws, ended), count=len(ended))
        found = _finish(finishing, some_of(drive, ended), _joined(last_steps))
        lives.sizes[:, ended], lives.cycles[ended], lives.ending[ended] = found
    return lives


def _in_sequence(drive: DrivingForce, body: Body, cycles: Array) -> Array:
    """Lives at the mean rate, corrected for the order of the cycles within the last repeat.

    A history's order is lost in counting, so its most harmful cycles are taken to come first.
    """
    counts = np.array(drive.cycling.counts)
    if len(counts) == 1:
        return cycles
    harm = np.broadcast_to(drive.rates(body)[:, 0], (len(counts), len(cycles)))
    counted = np.broadcast_to(counts[:, None], harm.shape)
    if drive.cycling.history is not None:
        order = np.argsort(-harm / counted, axis=0, kind="stable")
        harm, counted = (np.take_along_axis(values, order, axis=0) for values in (harm, counted))
    harm = harm / harm.sum(axis=0)
    repeats, rest = np.divmod(cycles / counts.sum(), 1)
    done = np.clip(np.nan_to_num((rest - (np.cumsum(harm, axis=0) - harm)) / harm), 0, 1)
    corrected = repeats * counts.sum() + (done * counted).sum(axis=0)
    return np.where(np.isfinite(corrected) & (cycles > 0), corrected, cycles)


def lives_of(
    flaws: Flaws, drive: DrivingForce, *, step: float = STEP, keep_path: bool = False
) -> Lives:
    flaws = flaws.with_body(flaws.body.for_growth())
    width, parts = max(1, _LARGEST_ARRAY // len(drive.cycling.counts)), []
    for first in range(0, flaws.count, width):
        cases = np.arange(first, min(first + width, flaws.count))
        some, driving = replace(some_of(flaws, cases), count=len(cases)), some_of(drive, cases)
        parts.append(grow(some, driving, step, keep_path))
        parts[-1].cycles = _in_sequence(driving, some.body, parts[-1].cycles)
    cycles, sizes, ending = (
        np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in ("cycles", "sizes", "ending")
    )
    return Lives(cycles, sizes, ending, path=parts[0].path)
