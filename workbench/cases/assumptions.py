"""What a verdict must assume where the user was silent, apart from units."""

from collections.abc import Iterator

import numpy as np

from workbench.cases.building import ABOVE_SPECIFIED
from workbench.cases.case import Assumption, Reading, Setup
from workbench.cases.vocabulary import RESIDUAL_SHARES, Inputs
from workbench.materials.toughness import CHARPY_HOLDS_TO
from workbench.model.solution import Solution


def of_loads(setup: Setup) -> Iterator[Assumption]:
    if (loading := setup.loading) is None:
        return
    if setup.cycling is None:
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


def of_material(solution: Solution, values: Inputs, setup: Setup) -> Iterator[Assumption]:
    material, specified = setup.material, "grade" in values and "sigma_y" not in values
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
    if "weld_sigma_y" in solution.inputs and "weld_sigma_y" not in values:
        text = "No weld metal is given, so the weld is taken to be as strong as the pipe."
        yield Assumption(text, warned=True)
    if share := RESIDUAL_SHARES.get(values.get("weld", "")):
        real = "That sigma_y must be the real yield stress, not a specified minimum."
        raised = f"For this, the grade's minimum was raised by {ABOVE_SPECIFIED:g} MPa."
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
