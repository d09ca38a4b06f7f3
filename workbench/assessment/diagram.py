"""Flaws on the failure assessment diagram: a body, a loading and a material, for many cases.

Every value has one entry or one for each case; along a front, the points come first.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, TypeVar

import numpy as np

from workbench.assessment.curves import general_curve, interaction_rho, interaction_V, peak_of_V
from workbench.cases.case import Setup
from workbench.core.arrays import Array, Mask, Values, picked, some_of
from workbench.core.errors import InputError
from workbench.formulas.j_estimates import reference_stress_curve
from workbench.materials.laws import MeasuredCurve
from workbench.materials.toughness import Setting
from workbench.model.body import (
    Body,
    Collapse,
    JEstimate,
    Reference,
)
from workbench.model.loading import Loading, LoadStates
from workbench.model.material import Material, Metal

# The interaction with secondary stress fades towards L_r = 1.05, so a flaw may be worse off on
# its way up to a load than at it.
_ON_THE_WAY = (0.8, 0.88, 0.96)
_AT_ONCE = 8192  # states times cases
_Setup = TypeVar("_Setup", bound=Setup)


def bisect(is_inside: Callable[[Array], Mask], inside: Array, outside: Array, steps: int) -> Array:
    """The last point found inside, on the way from `inside` to `outside`."""
    for _ in range(steps):
        middle = (inside + outside) / 2
        good = is_inside(middle)
        inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
    return inside


def _height_from(J: JEstimate) -> Array:
    return np.where(J.elastic == 0, 1, np.sqrt(J.elastic / J.total))


@dataclass(frozen=True)
class Flaws:
    """Cases that share a kind of body and of curve, with the partial factors applied."""

    body: Body
    loading: Loading
    material: Material
    curve: str
    count: int
    acting: Values = 1.0  # the factor on `loading` that really acts
    states: LoadStates | None = None  # if `loading` is only one of several that they must bear

    @classmethod
    def of(cls, setup: Setup, count: int) -> "Flaws":
        assert setup.loading is not None
        parts = setup.body, setup.loading, setup.material
        return cls(*parts, setup.curve, count, setup.acting, setup.states)

    def part(self, cases: Mask) -> "Flaws":
        return replace(some_of(self, cases), count=int(cases.sum()))

    def with_body(self, body: Body) -> "Flaws":
        return replace(self, body=body)

    def through_the_wall(self) -> "Flaws | str":
        """What a failed ligament leaves, or why there is nothing to judge."""
        if isinstance(remains := self.body.after_ligament_fails(self.loading), str):
            return remains
        states = self.states and replace(self.states, loading=self.carried(self.states.loading))
        curve = self.curve.replace("J", "stress-strain")
        return replace(self, body=remains.body, loading=remains.loading, curve=curve, states=states)

    def carried(self, loading: Loading) -> Loading:
        """Any loading, as the crack that a failed ligament leaves measures it."""
        remains = self.body.after_ligament_fails(loading)
        return loading if isinstance(remains, str) else remains.loading

    def in_each_state(self, measure: Callable[["Flaws"], Array]) -> Array:
        """What `measure` gives for each case, with an axis of states before that of the cases."""
        if (states := self.states) is None:
            return measure(self)[..., None, :]
        alone, at_once, found = replace(self, states=None), max(1, _AT_ONCE // self.count), []
        for first in range(0, states.count, at_once):
            several = min(at_once, states.count - first)
            rows, cases = np.divmod(np.arange(several * self.count), self.count)
            state = picked(states, first + rows, cases)
            some = alone if several == 1 else some_of(alone, cases)
            each = measure(
                replace(some, loading=state.loading, acting=state.acting, count=len(rows))
            )
            found.append(each.reshape(*each.shape[:-1], several, self.count))
        return np.concatenate(found, axis=-2)

    def each(self, values: Any) -> Any:
        """One value for each case."""
        return np.broadcast_to(values, self.count)

    @cached_property
    def metals(self) -> list[Metal]:
        return self.material.metals()

    @cached_property
    def sigma_y(self) -> Values:
        """Of the weaker metal, as is the flow stress."""
        return reduce(np.minimum, (metal.sigma_y for metal in self.metals))

    @cached_property
    def flow_stress(self) -> Values:
        return reduce(np.minimum, (metal.flow_stress for metal in self.metals))

    @cached_property
    def K(self) -> Array:
        return self.body.K(self.loading)

    @cached_property
    def K_secondary(self) -> Values | None:
        if (secondary := self.loading.secondary) is None:
            return None
        stressed = secondary.stress is not None
        return secondary.opening(self.body.K(Loading(stress=secondary.stress)) if stressed else 0.0)

    @cached_property
    def setting(self) -> Setting:
        body, metals = self.body, self.metals
        tensile = reduce(np.minimum, (metal.sigma_u for metal in metals))
        modulus = body.modulus(metals[0].E, self.material)
        return Setting(self.sigma_y, tensile, modulus, body.thickness, body.front_length)

    @cached_property
    def K_mat(self) -> Values:
        assert self.material.toughness is not None
        return self.material.toughness.K(self.setting)

    @cached_property
    def reference(self) -> Reference:
        return self.body.reference(self.loading)

    @cached_property
    def collapses(self) -> list[Collapse]:
        found = self.body.collapses(self.loading)
        stated = self.loading.stated_stress
        return found if stated is None else [*found, Collapse("given", stated, "given")]

    @cached_property
    def collapse_stress(self) -> Values:
        return reduce(np.maximum, (each.stress for each in self.collapses))

    @cached_property
    def Lr(self) -> Values:
        return self.reference.stress / self.sigma_y

    @property
    def usable(self) -> Mask:
        """Where the body gave physical numbers, as it may not when extrapolated."""
        sound = np.isfinite(self.K + self.Lr + self.collapse_stress + self.K_mat)
        for each in self.collapses:
            sound = sound & (each.stress >= 0)
        sound = sound & (self.loading.may_close | (self.K.max(axis=0) >= 0))
        return self.each(sound.all(axis=0))

    def own_J(self, factor: Values) -> JEstimate:
        found = self.body.J(self.loading.scaled(factor), self.material)
        if found is None:
            raise InputError("This body has no J for these inputs; choose another curve.")
        return found

    def _height_for(self, metal: Metal, factor: Values) -> Values:
        Lr = factor * self.reference.stress / metal.sigma_y
        heights = []
        if self.curve == "stress-strain" and metal.law is not None:
            heights.append(reference_stress_curve(Lr, metal.law))
        # Neither Ramberg-Osgood nor the J that rests on it can follow a plateau.
        measured = bool(heights) and isinstance(metal.law, MeasuredCurve)
        if (metal.plateau is not None and not measured) or not (heights or self.curve == "J"):
            heights.append(general_curve(Lr, metal.E, metal.sigma_y, metal.sigma_u, metal.plateau))
        return reduce(np.minimum, [1.0, *heights])

    def height(self, factor: Values) -> Values:
        """The curve, before its cut-off, under `factor` times the primary loads."""
        heights = [self._height_for(metal, factor) for metal in self.metals]
        if self.curve == "J":
            heights.append(_height_from(self.own_J(factor)))
        if self.body.UNDERESTIMATES_J:
            heights.append(
                _height_from(self.body.least_J(self.loading.scaled(factor), self.material))
            )
        return reduce(np.minimum, heights)

    @cached_property
    def chi(self) -> Values:
        """K_s L_r / K_p, which does not change with the load.

        K_p/L_r stands for the K at which the section yields. Where the primary loads close the
        crack, or all but miss it, that is still no less than a fifth of σ_y √(π a).
        """
        assert self.K_secondary is not None
        least = 0.2 * self.sigma_y * np.sqrt(np.pi * reduce(np.minimum, self.body.extent) / 1000)
        return self.K_secondary / np.fmax(np.abs(self.K) / self.Lr, least)

    def Kr(self, factor: Values) -> Array:
        """With secondary stress, by the safer of the two usual forms of the interaction."""
        primary, secondary = factor * self.K, self.K_secondary
        if secondary is None:
            return np.maximum(primary, 0) / self.K_mat
        primary, Lr = np.maximum(primary, 0), factor * self.Lr
        by_V = (primary + interaction_V(Lr, self.chi) * secondary) / self.K_mat
        return np.maximum(by_V, (primary + secondary) / self.K_mat + interaction_rho(Lr, self.chi))

    def fracture(self, factor: Values) -> Array:
        """K_r over the curve at each point."""

        def at(factor: Values) -> Array:
            Kr = self.Kr(factor)
            return np.where(Kr > 0, Kr / self.height(factor), 0)

        if self.K_secondary is None:
            return at(factor)
        stages = [
            np.fmin(factor, Lr / self.Lr)
            for Lr in (peak_of_V(self.chi), *_ON_THE_WAY)
            if np.any(factor * self.Lr > Lr)
        ]
        return reduce(np.maximum, map(at, [factor, *stages]))

    def collapse(self, factor: Values) -> Values:
        return factor * self.collapse_stress / self.flow_stress

    def utilisation(self, factor: Values | None = None) -> Array:
        """Below 1 inside the curve and its cut-off, at the worst point of each flaw.

        Without a `factor` on its `loading`, also in the worst of its states.
        """
        if factor is None and self.states is not None:
            return self.in_each_state(Flaws.utilisation).max(axis=0)
        factor = self.acting if factor is None else factor
        return self.each(np.maximum(self.fracture(factor), self.collapse(factor)).max(axis=0))

    def critical_factor(self) -> Array:
        """The factor on `loading` that brings each flaw to the curve or the cut-off."""
        elastic = np.maximum(np.maximum(self.K, 0) / self.K_mat, self.collapse(1.0))
        beyond = self.each(1 / elastic.max(axis=0))
        loaded = np.isfinite(beyond)
        outside = np.log(np.where(loaded, beyond, 1))
        found = bisect(lambda x: self.utilisation(np.exp(x)) < 1, outside - 12, outside, steps=44)
        # Secondary stress may be enough by itself.
        return np.where(loaded, np.where(found > outside - 12, np.exp(found), 0), np.inf)

    def reserves(self) -> Array:
        """The reserve factor on load, in each state."""

        def reserve(flaws: Flaws) -> Array:
            factor = flaws.critical_factor()
            return np.where(factor > 0, factor / flaws.acting, 0)

        return self.in_each_state(reserve)


def in_worst_state(case: _Setup, count: int) -> tuple[_Setup, dict[str, Values]]:
    """With the loading that leaves the least reserve; and its loads, if there was a choice."""
    if (states := case.states) is None:
        return case, {}
    worst = Flaws.of(case, count).reserves().argmin(axis=0)
    loads = picked(states.loads, worst, np.arange(count))
    return case.in_state(worst), dict(zip(states.names, loads, strict=True))
