"""Growing cracks, many at once, to the first thing that ends each one's life.

The step is in the logarithm of the crack's size, so every life takes about as many. Each step
has a midpoint, which steers the crack's shape and gives the life by Simpson's rule. A step goes
at the mean rate of the cycles that it will meet, and is then laid along them in their order.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.core.arrays import Array, Index, Mask, Values, some_of
from workbench.fatigue.counting import Clock, advanced, passes, spectrum_of
from workbench.fatigue.driving_force import DrivingForce
from workbench.fatigue.endings import ENDINGS, NO_GROWTH, RANGE, Watch, nearness

STEP = 0.1  # of ln(size)
_STEEPEST = 3.0  # the change of ln(rate) that a step may bring, in STEPs
# What a jump in the rates, as at a threshold, may cost: of the life so far, and of a size.
_LIFE_ERROR, _SIZE_ERROR = 1e-3, 2e-3
_SHORTEST = 1e-4  # of a STEP
_PATIENCE, _CHATTERING = 300, 0.02  # after so many steps, the shortest rises to this
_MOST_STEPS = 5000
_HALVINGS = 7
_MANY = 500  # cases, from which it pays not to put each on the diagram at every step
_WIDEST = 8192  # cases in one go; more fall out of the cache
_LARGEST_ARRAY = 400_000  # kinds of cycle times cases, in one go


@dataclass
class Lives:
    """For each case. A position is that of `Clock`; `path` holds it and the sizes after each step,
    if it was asked for."""

    position: Array
    sizes: Array
    ending: Index  # a place in ENDINGS
    path: list[tuple[Array, Array]] = field(default_factory=list)


def _relative_growth(flaws: Flaws, drive: DrivingForce, sizes: Array) -> Array:
    """The change of ln(size) in each segment, at each tip."""
    found = drive.growth(flaws.body.grown_to(*sizes)) / sizes
    if drive.cycling.constant_shape:
        return np.broadcast_to(found.max(axis=1, keepdims=True), found.shape)
    return found


@dataclass(frozen=True)
class _Step:
    """One step of each crack, as a curve through its start, middle and end."""

    sizes: Array
    position: Array
    length: Array
    first_slope: Array  # of each ln(size), for a unit step of the fastest
    middle_slope: Array
    paces: Array  # segments for a unit step, at the three points
    harm: Array  # of each segment, over that of their mean

    def sizes_at(self, share: Values) -> Array:
        change = share * self.first_slope + share**2 * (self.middle_slope - self.first_slope)
        return self.sizes * np.exp(self.length * change)

    def position_at(self, share: Values) -> Array:
        start, middle, end = self.paces
        linear, square = 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle
        spent = self.length * share * (start + share * (linear / 2 + share * square / 3))
        return advanced(self.position, self.harm, np.where(spent > 0, spent, 0))

    def of(self, cases: Any) -> "_Step":
        return _Step(**{name: values[..., cases] for name, values in vars(self).items()})


def _step(
    flaws: Flaws, drive: DrivingForce, sizes: Array, position: Array, length: Array, growth: Array
) -> tuple[_Step, Array, Array]:
    """From the `growth` at its start. Also that at its end, and its error over that allowed."""
    mix: Any = None
    if len(growth) > 1:
        mix = passes(position, advanced(position, growth.max(axis=1), length), len(growth))
        mix = (mix / mix.sum(axis=0))[:, None]

    def slope_and_pace(growth: Array) -> tuple[Array, Array]:
        mean = growth[0] if mix is None else (mix * growth).sum(axis=0)
        fastest = mean.max(axis=0)
        return np.where(fastest > 0, mean / fastest, 0), 1 / fastest

    slope, pace = slope_and_pace(growth)
    midway = _relative_growth(flaws, drive, sizes * np.exp(length / 2 * slope))
    middle_slope, middle_pace = slope_and_pace(midway)
    # A crack that stops within the step is taken to run on to its end, which is the safe side.
    stops = np.isinf(middle_pace)
    middle_slope = np.where(stops, slope, middle_slope)
    last = _relative_growth(flaws, drive, sizes * np.exp(length * middle_slope))
    last_slope, last_pace = slope_and_pace(last)
    paces = np.array([pace, np.where(stops, pace, middle_pace), last_pace])
    paces[2] = np.where(np.isinf(last_pace), paces[1], last_pace)
    harm = np.ones((1, len(pace)))
    if mix is not None:
        tip = middle_slope.argmax(axis=0)[None, None]
        weighted = zip((1, 4, 1), (growth, midway, last), paces, strict=True)
        harm = np.take_along_axis(np.sum([w * g * p for w, g, p in weighted], axis=0), tip, 1)[:, 0]
        harm = harm / (mix[:, 0] * harm).sum(axis=0)
    bend = np.abs(paces[0] - 2 * paces[1] + paces[2]) * length / 3
    errors = [
        np.abs(np.log(paces[2] / pace)) / (2 * _STEEPEST * STEP),
        np.sqrt(bend / (_LIFE_ERROR * (position + length * paces[1]))),
        np.sqrt(np.abs(slope - 2 * middle_slope + last_slope).max(axis=0) * length / _SIZE_ERROR),
    ]
    taken = _Step(sizes, position, length, slope, middle_slope, paces, harm)
    return taken, last, np.nan_to_num(np.max(errors, axis=0))


def _finish(flaws: Flaws, drive: DrivingForce, step: _Step) -> tuple[Array, Array, Index, Mask]:
    """Where within its last step each life ends, and why; and those that had ended before it."""
    inside, outside = np.zeros(flaws.count), np.ones(flaws.count)
    after = nearness(flaws, drive, step.sizes_at(outside))
    placed = ~(after[:2].max(axis=0) < 1) | (after[3] == 2)
    before = nearness(flaws, drive, step.sizes, placed)
    missed = before.max(axis=0) >= 1
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        found = nearness(flaws, drive, step.sizes_at(middle), placed)
        good = found.max(axis=0) < 1
        inside, before = np.where(good, middle, inside), np.where(good, found, before)
        outside, after = np.where(good, outside, middle), np.where(good, after, found)
    shares = np.where(after >= 1, (1 - before) / (after - before), np.inf)
    share = inside + np.clip(shares.min(axis=0), 0, 1) * (outside - inside)
    return step.sizes_at(share), step.position_at(share), shares.argmin(axis=0), missed


def _joined(parts: list[_Step]) -> _Step:
    names = vars(parts[0])
    return _Step(
        **{name: np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names}
    )


def _grow(
    flaws: Flaws,
    drive: DrivingForce,
    start: Array,
    step: float,
    keep_path: bool,
    at_every_step: bool,
) -> Lives:
    sizes = np.array([flaws.each(length) for length in flaws.body.extent])
    near = nearness(flaws, drive, sizes)
    watch = Watch.starting(near)
    lives = Lives(start.copy(), sizes.copy(), (near >= 1).argmax(axis=0))
    cases, going = np.arange(flaws.count), near.max(axis=0) < 1
    position, length = start, np.full(flaws.count, step / 4)
    growth = _relative_growth(flaws, drive, sizes)
    left, driving, last_steps, ended_cases = flaws, drive, list[_Step](), list[Index]()
    for count in range(_MOST_STEPS):
        # A tip that opens and shuts by turns would keep the steps short for ever.
        shortest = step * min(_SHORTEST * 2 ** min(max(count - _PATIENCE, 0) / 20, 20), _CHATTERING)
        if keep_path:
            lives.path.append((lives.position.copy(), lives.sizes.copy()))
        stopped = going & ~(growth > 1e-100).any(axis=(0, 1))
        lives.position[cases[stopped]] = np.inf
        lives.ending[cases[stopped]] = ENDINGS.index(NO_GROWTH)
        if not (going := going & ~stopped).any():
            break
        if not going.all():
            left, driving = left.part(going), some_of(driving, going)
            watch = some_of(watch, going)
            cases, position, length = cases[going], position[going], length[going]
            sizes, growth = sizes[:, going], growth[..., going]
        taken, later, error = _step(left, driving, sizes, position, length, growth)
        again, grown = (error > 1) & (length > 1.05 * shortest), taken.sizes_at(1.0)
        further, stops = length * ~again, ~(later > 1e-100).any(axis=(0, 1))
        placed = ~again & (at_every_step | stops | watch.is_due(further))
        near = nearness(left, driving, grown, placed)
        going, watch = again | (near.max(axis=0) < 1), watch.after(further, placed, near)
        if not going.all():
            last_steps.append(taken.of(~going))
            ended_cases.append(cases[~going])
        position = np.where(again, position, taken.position_at(1.0))
        sizes, growth = np.where(again, sizes, grown), np.where(again, growth, later)
        length = np.clip(length * np.clip(0.6 / error, 0.1, 4), shortest, step)
        lives.position[cases[going]], lives.sizes[:, cases[going]] = (
            position[going],
            sizes[:, going],
        )
    else:
        lives.ending[cases[going]] = ENDINGS.index(RANGE)
    if last_steps:
        ended = np.concatenate(ended_cases)
        finishing = replace(some_of(flaws, ended), count=len(ended))
        found = _finish(finishing, some_of(drive, ended), _joined(last_steps))
        lives.sizes[:, ended], lives.position[ended], lives.ending[ended], missed = found
        if missed.any() and not at_every_step:
            some = replace(some_of(flaws, ended := ended[missed]), count=len(ended))
            anew = _grow(some, some_of(drive, ended), start[ended], step, False, True)
            lives.sizes[:, ended], lives.position[ended] = anew.sizes, anew.position
            lives.ending[ended] = anew.ending
    return lives


def lives_of(
    flaws: Flaws,
    drive: DrivingForce,
    start: Values = 0.0,
    *,
    step: float = STEP,
    keep_path: bool = False,
) -> Lives:
    """From a `start` in the sequence of loads. The `path` is that of the first cases alone."""
    flaws, sequence = flaws.with_body(flaws.body.for_growth()), drive.cycling.sequence
    kinds = 1 if sequence is None else spectrum_of(sequence).ends.shape[1]
    width = int(np.clip(_LARGEST_ARRAY // (kinds + 2 * Clock(drive.cycling).segments), 1, _WIDEST))
    parts = []
    for first in range(0, flaws.count, width):
        cases = np.arange(first, min(first + width, flaws.count))
        some, driving = replace(some_of(flaws, cases), count=len(cases)), some_of(drive, cases)
        starts, few = flaws.each(start)[cases], len(cases) < _MANY
        parts.append(_grow(some, driving, starts, step, keep_path and not first, few))
    position, sizes, ending = (
        np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in ("position", "sizes", "ending")
    )
    return Lives(position, sizes, ending, path=parts[0].path)
