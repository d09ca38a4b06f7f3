"""What makes cracks grow: each tip's own K at both ends of each cycle, and a law."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.case import Setup
from workbench.core.arrays import Array, Values, some_of
from workbench.fatigue.counting import Spectrum, directions, spectrum_of
from workbench.materials.growth import GrowthLaw
from workbench.model.body import Body
from workbench.model.cycling import BLOCKS, Cycling
from workbench.model.loading import Loading

_LEAST_R, _LARGEST_R = -100.0, 0.9999
_NO_LOAD = np.zeros((2, 1, 1, 1, 1))  # by end, kind of cycle, tip, point and case
Rate = Callable[[GrowthLaw, Array, Array, Array], Values]  # from ΔK, R and the length


class Ranges(NamedTuple):
    """ΔK and R of each kind of cycle, at some of the tips, points and cases."""

    where: Any  # an index into those three axes
    dK: Array
    R: Array
    spectrum: Spectrum | None


def unit_K(cycling: Cycling, body: Body) -> Array:
    """The K that is held, then that of one unit of each cycled load; by tip, point and case."""
    steady, secondary = cycling.steady, cycling.steady.secondary
    others = [replace(steady, secondary=None)] * (steady.acts or not cycling.cycled)
    stressed = None if secondary is None else secondary.stress
    others += [Loading(stress=stressed)] * (stressed is not None)
    found = body.K_at_tips([*cycling.cycled, *others])
    held: Values = 0.0 if secondary is None else secondary.opening(found.pop() if stressed else 0.0)
    held = held + sum(found[len(cycling.cycled) :])
    return np.array(np.broadcast_arrays(held, *found[: len(cycling.cycled)]))


def K_ranges(cycling: Cycling, K: Array, shut_too: bool = False) -> Iterator[Ranges]:
    """From `unit_K`. With no cycled load, the steady K stands for ΔK."""

    def between(where: Any, first: Array, second: Array, spectrum: Spectrum | None) -> Ranges:
        greatest, span = np.maximum(first, second), np.abs(second - first)
        R = np.clip(1 - span / np.maximum(greatest, 1e-300), _LEAST_R, _LARGEST_R)
        return Ranges(where, span if shut_too else span * (greatest > 0), R, spectrum)

    held, units, sequence = K[0], K[1:], cycling.sequence
    if sequence is None:
        pairs = zip(cycling.ends, units, strict=True)
        first, second = held + sum((ends[:, None, None, None] * K for ends, K in pairs), _NO_LOAD)
        yield between(..., first * bool(cycling.cycled), second, None)
        return
    groups: list[tuple[Any, tuple[float, ...]]] = [(..., ())]
    if not sequence.is_proportional:
        along = directions(sequence, units)
        each, group = np.unique(along.reshape(len(along), -1), axis=1, return_inverse=True)
        group = group.reshape(held.shape)
        groups = [(np.nonzero(group == k), tuple(way)) for k, way in enumerate(each.T.tolist())]
    for where, direction in groups:
        spectrum = spectrum_of(sequence, direction)
        ends = np.tensordot(spectrum.ends, np.array([unit[where] for unit in units]), 1)
        first, second = ends + held[where]
        yield between(where, first, second, spectrum)


@dataclass(frozen=True)
class DrivingForce:
    law: GrowthLaw
    cycling: Cycling

    @classmethod
    def of(cls, setup: Setup) -> "DrivingForce":
        assert setup.law is not None and setup.cycling is not None
        return cls(setup.law, setup.cycling)

    def each_range(self, body: Body, measure: Callable[[GrowthLaw, Ranges, Array], Array]) -> Array:
        """What `measure` gives from the law, the cycles and the tip's length, on a first axis of
        its own; then by tip, point and case. `body` must have a size for each case."""
        K, found = unit_K(self.cycling, body), None
        lengths = np.broadcast_to(np.array(body.extent)[:, None], K.shape[1:])
        for ranges in K_ranges(self.cycling, K, self.law.grows_when_shut):
            if ranges.where is ...:
                return measure(self.law, ranges, lengths)
            some = measure(some_of(self.law, ranges.where[-1]), ranges, lengths[ranges.where])
            found = np.zeros((len(some), *lengths.shape)) if found is None else found
            found[(slice(None), *ranges.where)] = some
        assert found is not None
        return found

    def growth(self, body: Body, rate: Rate = GrowthLaw.rate) -> Array:
        """In mm, by segment and tip, at its fastest point; by the law's own or another `rate`."""

        def measure(law: GrowthLaw, ranges: Ranges, lengths: Array) -> Array:
            rates: Any = rate(law, ranges.dK, ranges.R, lengths)
            spectrum = ranges.spectrum
            return rates if spectrum is None else np.tensordot(spectrum.counts, rates, 1)

        found, sequence = self.each_range(body, measure), self.cycling.sequence
        if sequence is not None and sequence.kind == BLOCKS and not sequence.is_proportional:
            # Each point has swings of its own, so a block's two segments go to one point.
            fastest = (found[::2] + found[1::2]).argmax(axis=2, keepdims=True).repeat(2, axis=0)
            found = np.take_along_axis(found, fastest, 2)
        return found[:, :, 0] if found.shape[2] == 1 else found.max(axis=2)

    def greatest(self, body: Body, of: Callable[[GrowthLaw, Ranges], tuple[Values, ...]]) -> Array:
        """Of each of several things, over all cycles and points; then by tip and case."""

        def measure(law: GrowthLaw, ranges: Ranges, _: Array) -> Array:
            return np.array(np.broadcast_arrays(*of(law, ranges), ranges.dK)[:-1]).max(axis=1)

        return self.each_range(body, measure).max(axis=2)

    def largest_cycle(self, body: Body) -> Array:
        """Its ΔK and R at the first tip, for each case."""

        def measure(_: GrowthLaw, ranges: Ranges, lengths: Array) -> Array:
            kind = ranges.dK.argmax(axis=0)[None]
            return np.concatenate([np.take_along_axis(x, kind, 0) for x in (ranges.dK, ranges.R)])

        found = self.each_range(body, measure)[:, 0]
        return np.take_along_axis(found, found[:1].argmax(axis=1)[:, None], 1)[:, 0]
