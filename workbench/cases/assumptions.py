"""What a verdict must assume where the user was silent, apart from units."""

from collections.abc import Iterator, Mapping

import numpy as np

from workbench.cases.building import ABOVE_SPECIFIED
from workbench.cases.case import Assumption, Reading, Setup
from workbench.cases.cycling import cycled_loads
from workbench.cases.given import LIST, Given
from workbench.cases.vocabulary import RESIDUAL_SHARES, Inputs, is_specified
from workbench.core.units import is_per_cent
from workbench.materials.toughness import CHARPY_HOLDS_TO
from workbench.model.solution import Solution


def of_loads(solution: Solution, values: Inputs, setup: Setup) -> Iterator[Assumption]:
    if (loading := setup.loading) is None:
        return
    cycled = cycled_loads(solution, values) if setup.cycling else {}
    for load, ends in cycled.items() if setup.curve else ():
        least = np.minimum(values.get(load, 0), ends[0].min(axis=0))
        yield Assumption(
            f"The flaw was judged at the greatest {load}, and not at the larger, negative one.",
            f"it also bears the negative {load}, which was not judged",
            where=-least > np.maximum(values.get(load, 0), ends[1].max(axis=0)),
        )
    if "moment" not in cycled:
        yield Assumption(
            "The moment is negative, so was taken to close the crack.",
            "the crack is on the side that the moment closes",
            "on the side that it opens",
            Reading(turned=["moment"]),
            loading.moment < 0,
            if_worse=True,
        )
    if setup.curve:
        squeezed = (loading.pressure < 0) | (loading.force < 0)
        yield Assumption(
            "Under this external pressure or thrust, buckling was not checked.", where=squeezed
        )


def of_per_cent(given: Given, values: Inputs, units: Mapping[str, str]) -> Iterator[Assumption]:
    listed = any(entry.origin == LIST for k, entry in given.entries.items() if k in ("a", "a_t"))
    if listed and "a" not in values and is_per_cent(units.get("a_t", "")):
        yield Assumption(
            "A depth of less than 1 % of the wall was taken as it stands.",
            "so slight a depth is in per cent",
            "as a fraction of the wall",
            Reading(values={"a_t": 100 * values["a_t"]}),  # a spreadsheet holds 70 % as 0.7
            values["a_t"] < 0.01,
        )


def of_material(solution: Solution, values: Inputs, setup: Setup) -> Iterator[Assumption]:
    material, specified = setup.material, is_specified(values)
    if material.plateau is None:
        yield Assumption(
            "The steel was taken to have no yield plateau; say plateau = true or false.",
            "the steel has no yield plateau",
            "with one",
            Reading(values={"plateau": True}),
            if_worse=True,
            past_yield=True,
            warned=True,
        )
    if "charpy" in values and values.get("shelf") != "upper":
        yield Assumption(
            f"The relation from Charpy energy to K_mat holds for sigma_y below {CHARPY_HOLDS_TO} "
            "MPa, and was used above it; give a measured toughness.",
            f"the Charpy relation holds above sigma_y = {CHARPY_HOLDS_TO} MPa",
            where=np.greater(material.metals()[0].sigma_y, CHARPY_HOLDS_TO),
        )
    if "CTOD" in values and "temperature" in values:
        yield Assumption("temperature was not used: CTOD must itself be the value at it.")
    if "weld_sigma_y" in solution.inputs and "weld_sigma_y" not in values:
        text = "No weld metal is given, so the weld is taken to be as strong as the pipe."
        yield Assumption(text, warned=True)
    if share := RESIDUAL_SHARES.get(values.get("weld", "")):
        real = "That sigma_y must be the real yield stress, not a specified minimum."
        raised = f"For this, the specified minimum was raised by {ABOVE_SPECIFIED:g} MPa."
        yield Assumption(
            f"The {values['weld']} residual stress is uniform, {share:g} times sigma_y, with no "
            f"relaxation. {raised if specified else real}",
            warned=True,
        )
    if "grade" in values and (given := [k for k in ("sigma_y", "sigma_u") if k in values]):
        yield Assumption(f"{' and '.join(given)} as given stood in place of the grade's.")


def of_method(solution: Solution, values: Inputs) -> Iterator[Assumption]:
    if (choice := solution.safer_choice) is not None and choice.name not in values:
        yield Assumption(
            f"{choice.name} was not given, so {choice.default_is}.",
            choice.default_is,
            f"with {choice.name} = {choice.value}",
            Reading(values={choice.name: choice.value}),
            if_worse=True,
        )
