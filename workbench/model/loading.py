"""A loading: primary loads and secondary stress. It is fixed in the wall, and knows no crack."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import comb, inf
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Array, Values, anywhere, choose, polynomial
from workbench.core.findings import Finding, literal

TERMS = 5  # of a stress polynomial
WALL_STRESSES = ("membrane", "bending", *(f"S{i}" for i in range(TERMS)))
_POOR_FIT = 0.05  # of the largest stress on the crack
_PROFILE_POINTS = 41
WALL_SLACK = 0.02  # of the wall, by which a profile may miss its far face


@cache
def _fitting(count: int) -> tuple[Array, Array]:
    """Chebyshev's points on 0 to 1, and the matrix from values there to a quartic's terms."""
    points = (1 - np.cos(np.pi * np.arange(count) / (count - 1))) / 2
    return points, np.linalg.pinv(np.vander(points, TERMS, increasing=True))


def quartic(stress: Callable[[Array], Array], depth: Values, count: int = TERMS) -> Array:
    """The coefficients of (x/depth)^i, on a new first axis, that follow a stress over 0 to depth.

    Anything else that the stress depends on must have no more dimensions than `depth`.
    """
    points, to_coefficients = _fitting(count)
    values = stress(np.multiply.outer(points, depth))
    return (to_coefficients @ values.reshape(count, -1)).reshape(TERMS, *values.shape[1:])


class Profile(NamedTuple):
    """Stress against depth, joined by straight lines."""

    depth: Array
    stress: Array
    name: str
    in_walls: bool = False  # the depth is a share of the wall, and not in mm
    face: str | None = None  # that the depth runs from, if not from the cracked one
    face_is_certain: bool = False


@dataclass(frozen=True)
class WallStress:
    """Stress across the crack's plane in the uncracked wall: Σ c_i (x/unit)^i, plus a profile."""

    coefficients: Sequence[Values] = (0.0,)
    unit: Values = 1.0
    profile: Profile | None = None
    profile_factor: Values = 1.0
    # The profile's own depth d lies at x = origin + step d; a negative step runs from the far face.
    origin: Values = 0.0
    step: Values = 1.0
    given_to: Values = inf  # the depth past which the polynomial is a guess

    def reaches(self, wall: Values) -> Any:
        """Where a profile, if there is one, is given right through the wall."""
        return self.profile is None or self.known_to >= (1 - WALL_SLACK) * wall

    def scaled(self, factor: Values) -> "WallStress":
        terms = [factor * term for term in self.coefficients]
        return replace(self, coefficients=terms, profile_factor=factor * self.profile_factor)

    def turned_round(self, wall: Values) -> "WallStress":
        """The same stress, with x from the other face."""
        terms = replace(self, profile=None).over(wall)
        turned = [
            (-1) ** i * sum(comb(k, i) * terms[k] for k in range(i, len(terms)))
            for i in range(len(terms))
        ]
        return replace(
            self, coefficients=turned, unit=wall, origin=wall - self.origin, step=-self.step
        )

    def _profile_at(self, x: Array) -> Array:
        assert self.profile is not None
        return np.interp((x - self.origin) / self.step, self.profile.depth, self.profile.stress)

    def _for_each_case(self, depth: Values) -> Values:
        others = (self.unit, self.profile_factor, self.origin, self.step, *self.coefficients)
        return depth + np.zeros(np.broadcast_shapes(*map(np.shape, others)))

    def _fitted(self, depth: Values) -> Array:
        return quartic(self._profile_at, depth + 0 * self.origin * self.step, _PROFILE_POINTS)

    def at(self, x: Array) -> Array:
        total = polynomial(x / self.unit, self.coefficients) + np.zeros_like(x)
        return total if self.profile is None else total + self.profile_factor * self._profile_at(x)

    def over(self, depth: Values) -> list[Values]:
        """The coefficients of (x/depth)^i. A profile is fitted over just that depth."""
        ratio = depth / self.unit
        terms = [term * ratio**i if i else term for i, term in enumerate(self.coefficients)]
        if self.profile is None:
            return terms
        return added(terms, [self.profile_factor * term for term in self._fitted(depth)])

    @property
    def points_needed(self) -> int:
        """Evenly spaced through the wall, to find the least and the greatest stress."""
        straight = self.profile is None and len(self.coefficients) < 3
        return len(self.coefficients) if straight else _PROFILE_POINTS

    def extremes(self, depth: Values) -> tuple[Values, Values]:
        """The least and the greatest stress from the cracked face to this depth."""
        if self.points_needed == 1:
            return self.coefficients[0], self.coefficients[0]
        if self.points_needed == 2:
            ends = self.coefficients[0], polynomial(depth / self.unit, self.coefficients)
            return np.minimum(*ends), np.maximum(*ends)
        depth = self._for_each_case(depth)
        along = self.at(np.multiply.outer(np.linspace(0, 1, _PROFILE_POINTS), depth))
        return along.min(axis=0), along.max(axis=0)

    def linearised(self, wall: Values) -> tuple[Values, Values]:
        """The membrane and bending stress with the same force and moment through the wall."""
        if self.profile is None and len(self.coefficients) == 1:
            return self.coefficients[0], 0.0
        terms = self.over(wall)
        membrane = sum(term / (i + 1) for i, term in enumerate(terms))
        return membrane, sum(term * (3 / (i + 1) - 6 / (i + 2)) for i, term in enumerate(terms))

    @property
    def known_to(self) -> Values:
        """The depth to which the stress is given, from the cracked face on."""
        if self.profile is None:
            return self.given_to
        start, end = self.origin, self.origin + self.step * self.profile.depth[-1]
        reaches_face = np.minimum(start, end) <= WALL_SLACK * self.unit
        return np.minimum(self.given_to, choose(reaches_face, np.maximum(start, end), 0.0))

    def cautions(self, depth: Values) -> list[Finding]:
        """Whether a quartic follows the profile over the crack."""
        if self.profile is None:
            return []
        terms = self._fitted(depth)
        shares = np.linspace(0, 1, 201).reshape(-1, *[1] * (terms.ndim - 1))
        true = self._profile_at(shares * depth)
        misfit = np.abs(polynomial(shares, list(terms)) - true).max(axis=0)
        share = misfit / np.maximum(np.abs(true).max(axis=0), 1e-300)
        name = literal(self.profile.name)
        text = (
            f"The profile {name} is fitted poorly over the crack's depth of {{:.4g}} mm: a quartic "
            "misses it by {:.0f} % of its largest stress, and K may be off by as much."
        )
        return [Finding(share > _POOR_FIT, text, [depth, 100 * share])]


def added(first: Sequence[Values], second: Sequence[Values]) -> list[Values]:
    """The coefficients of the sum of two polynomials."""
    common = [a + b for a, b in zip(first, second, strict=False)]
    return common + list(max(first, second, key=len)[len(common) :])


@dataclass(frozen=True)
class Secondary:
    """Residual or thermal stress. It drives the crack, but cannot cause collapse."""

    stress: WallStress | None = None
    K: Values = 0.0

    def opening(self, of_stress: Values) -> Values:
        """From the K of its stress. Where it would close the crack, no credit is taken for it."""
        return np.maximum(of_stress + self.K, 0)


@dataclass(frozen=True)
class Loading:
    """Loads add. A body takes those that it names."""

    pressure: Values = 0.0
    force: Values = 0.0
    moment: Values = 0.0
    stress: WallStress | None = None
    face_pressure: Values = 0.0  # on the crack's faces alone
    closed_ends: bool = True
    stated_stress: Values | None = None  # a reference stress that the user gave for these loads
    secondary: Secondary | None = None

    def scaled(self, factor: Values) -> "Loading":
        """With the primary loads multiplied; the secondary stress stays."""
        return replace(
            self,
            pressure=factor * self.pressure,
            force=factor * self.force,
            moment=factor * self.moment,
            stress=None if self.stress is None else self.stress.scaled(factor),
            face_pressure=factor * self.face_pressure,
            stated_stress=None if self.stated_stress is None else factor * self.stated_stress,
        )

    def turned_round(self, wall: Values) -> "Loading":
        """The same loading, with x from the other face."""
        secondary = self.secondary
        if secondary is not None and secondary.stress is not None:
            secondary = replace(secondary, stress=secondary.stress.turned_round(wall))
        stress = None if self.stress is None else self.stress.turned_round(wall)
        return replace(self, stress=stress, secondary=secondary)

    @property
    def acts(self) -> bool:
        """Whether any primary load is other than zero."""
        loads = [self.pressure, self.force, self.moment, self.face_pressure]
        if self.stress is not None:
            loads += [*self.stress.coefficients, self.stress.profile is not None]
        return any(map(anywhere, loads))

    @property
    def may_close(self) -> Any:
        """Where some load could press a crack shut."""
        pushes = (self.pressure < 0) | (self.force < 0) | (self.moment < 0)
        return pushes | (self.stress is not None)

    def without_tension(self, wall: Values) -> tuple[Values, "Loading"]:
        """The membrane stress, where it pulls, and the loads that are left."""
        if self.stress is None:
            return 0.0, self
        tension = np.maximum(self.stress.linearised(wall)[0], 0)
        left = replace(self.stress, coefficients=added(self.stress.coefficients, [-tension]))
        return tension, replace(self, stress=left)

    def linearised(self, wall: Values) -> tuple[Values, Values]:
        return (0.0, 0.0) if self.stress is None else self.stress.linearised(wall)

    @property
    def stresses(self) -> list[WallStress]:
        """The primary and the secondary stress through the wall, where there are any."""
        both = (self.stress, self.secondary.stress if self.secondary else None)
        return [stress for stress in both if stress is not None]


@dataclass(frozen=True)
class LoadStates:
    """All the loadings that a flaw must bear, such as both ends of a cycle.

    A load that differs between them has a row for each, and then its cases.
    """

    count: int
    loading: Loading
    acting: Values
    leading_load: Values
    names: tuple[str, ...]
    loads: list[Values]  # under those names, without the partial factor
