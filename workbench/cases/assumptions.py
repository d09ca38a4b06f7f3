"""What a verdict must assume where the user was silent, apart from units."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np

from workbench.cases.building import ABOVE_SPECIFIED
from workbench.cases.case import Assumption, Reading, Setup
from workbench.cases.cycling import cycled_loads
from workbench.cases.distributions import Distribution
from workbench.cases.given import LIST, Given
from workbench.cases.material import strengths_implied
from workbench.cases.vocabulary import ENDS, RESIDUAL_SHARES, Inputs, Purpose, is_specified
from workbench.core.arrays import Values, anywhere
from workbench.core.trade import TRADE
from workbench.core.units import conversion, is_per_cent, quantity
from workbench.materials.toughness import CHARPY_HOLDS_TO
from workbench.model.loading import WALL_SLACK
from workbench.model.solution import Solution


def _shaped(flat: Values, shape: tuple[int, ...]) -> Values:
    """As the user's arrays are, which is how a reading goes through the door."""
    return np.reshape(flat, shape) if np.size(flat) != 1 else np.ravel(flat)[0]


def of_loads(
    solution: Solution, values: Inputs, setup: Setup, uncertain: Mapping[str, Distribution]
) -> Iterator[Assumption]:
    if (loading := setup.loading) is None:
        return
    if "moment" in uncertain and uncertain["moment"].at_score(-3.0) < 0:
        yield Assumption("A moment that is drawn negative was taken to close the crack.")
    if "moment" in values:
        yield Assumption(
            "The moment is negative, so was taken to close the crack.",
            "the crack is on the side that the moment closes",
            "on the side that it opens",
            Reading(turned=["moment"]),
            values["moment"] < 0,
            if_worse=True,
        )
    if "load" in values:  # a machine that pushes records its load as negative
        yield Assumption(
            "The load is negative, so was taken to close the crack.",
            "the load closes the crack",
            "if it opens it",
            Reading(turned=["load"]),
            values["load"] < 0,
            if_worse=True,
        )
    if setup.curve:
        yield Assumption(
            "Under this external pressure or thrust, buckling was not checked.",
            "it does not buckle",
            where=(loading.pressure < 0) | (loading.force < 0),
        )


def of_cycles(
    solution: Solution, values: Inputs, purpose: Purpose, shape: tuple[int, ...]
) -> Iterator[Assumption]:
    """A flaw is judged with each load at its highest second end. Another end may be worse."""
    if not (cycled := cycled_loads(solution, values) if purpose in ("assess", "life") else {}):
        return
    ends = np.array(np.broadcast_arrays(*cycled.values()))  # by load, end, kind of cycle and case
    judged, states = (
        ends[:, 1].max(axis=1),
        [*np.moveaxis(ends.reshape(len(ends), -1, ends.shape[-1]), 1, 0)],
    )
    if any(anywhere(values.get(load, 0) < 0) for load in cycled):  # as [component] has it
        states.append([values.get(load, top) for load, top in zip(cycled, judged, strict=True)])
    text = "The flaw was judged at the cycle's second end, though a load is negative or falls."
    cycles = [name for name in values if name.endswith(ENDS) or name in ("blocks", "history")]
    larger: Any = False
    for state in states:
        pairs = list(zip(state, judged, strict=True))
        larger = reduce(np.logical_or, (np.abs(load) > top for load, top in pairs), larger)
        where = reduce(np.logical_or, ((load < 0) | (load > top) for load, top in pairs))
        if purpose == "assess" and anywhere(where):
            loads = {name: _shaped(load, shape) for name, load in zip(cycled, state, strict=True)}
            other = Reading(values=loads, without=cycles)
            yield Assumption(
                text,
                "the cycle's second end governs",
                "at the other end",
                other,
                where,
                if_worse=True,
            )
    if purpose == "life":
        yield Assumption(text, "it also bears the cycle's other ends", where=larger)


def of_per_cent(
    values: Inputs, units: Mapping[str, str], shape: tuple[int, ...]
) -> Iterator[Assumption]:
    if "a" not in values and is_per_cent(units.get("a_t", "")):
        yield Assumption(
            "A depth of less than 1 % of the wall was taken as it stands.",
            "so slight a depth is in per cent",
            "as a fraction of the wall",
            Reading(
                values={"a_t": _shaped(100 * values["a_t"], shape)}
            ),  # a spreadsheet holds 70 % as 0.7
            values["a_t"] < 0.01,
        )


def of_thousands(
    values: Inputs, units: Mapping[str, str], shape: tuple[int, ...]
) -> Iterator[Assumption]:
    """Much of the world writes 1440 psi as 1.440."""
    for name in (f"pressure{end}" for end in ("", *ENDS)):
        if (unit := units.get(name, "")) and (one := conversion(unit, "MPa", name)) < 0.01:
            typed = values[name] / one
            yield Assumption(
                f"A {name} of less than 1 bar was taken as it stands.",
                f"the point in {name} marks decimals",
                "if it marks thousands",
                Reading(values={name: _shaped(1000 * values[name], shape)}),
                (typed > 1) & (np.round(typed, 6) % 1 > 0) & (values[name] < min(0.1, 1000 * one)),
                if_worse=True,
            )


def of_profiles(values: Inputs, setup: Setup) -> Iterator[Assumption]:
    """A path through a pipe's wall is as often drawn from the other face."""
    for name in (name for name in ("profile", "secondary_profile") if name in values):
        profile = values[name]
        end = profile.depth[-1] / (1 if profile.in_walls else setup.body.thickness)
        past = (
            f"{profile.name} runs on past the wall; it was taken to be for this wall all the same."
        )
        yield Assumption(past, where=np.asarray(end) > 1 + 5 * WALL_SLACK)
        if (face := profile.face or setup.body.cracked_face) and not profile.face_is_certain:
            taken = f"the {profile.face or 'cracked'} face"
            other = "inside" if face == "outside" else "outside"
            yield Assumption(
                f"The depth of {profile.name} was taken from {taken}; its heading may say "
                "'from inside' or 'from outside'.",
                f"the depth of {profile.name} runs from {taken}",
                f"from the {other}",
                Reading(values={name: profile._replace(face=other)}),
                np.asarray(end) >= 1 - WALL_SLACK,
                if_worse=True,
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
            past_yield=setup.curve == "general",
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


def of_listed_strength(values: Inputs, given: Given) -> Iterator[Assumption]:
    """A row of a weaker steel has a lower tensile strength too, in the proportion of the grades."""
    listed = {name for name, entry in given.entries.items() if entry.origin == LIST}
    own = {} if given.nominal is None else strengths_implied(given.nominal) | dict(given.nominal)
    if listed & {"sigma_y", "sigma_u", "grade"} == {"sigma_y"} and "sigma_y" in own:
        grades = sorted([quantity(x, "MPa", "") for x in pair] for pair in TRADE["grades"].values())
        row, case = (np.interp(x["sigma_y"], *np.transpose(grades)) for x in (values, own))
        lower = np.maximum(own.get("sigma_u", np.nan) * row / case, values["sigma_y"])
        yield Assumption(
            "The row gives its own sigma_y, and sigma_u is the case's.",
            "sigma_u is the case's",
            "with one as much lower as its grade's",
            Reading(values={"sigma_u": lower}),
            row < case,
            if_worse=True,
        )


def of_method(solution: Solution, values: Inputs) -> Iterator[Assumption]:
    if (choice := solution.safer_choice) is not None and choice.name not in values:
        yield Assumption(
            f"{choice.name} was not given, so {choice.default_is}.",
            choice.default_is,
            f"with {choice.name} = {choice.value}",
            Reading(values={choice.name: choice.value}),
            if_worse=True,
        )
