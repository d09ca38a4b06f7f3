"""What a verdict must assume where the user was silent, apart from units."""

from collections.abc import Iterator, Mapping
from functools import reduce

import numpy as np

from workbench.cases.building import ABOVE_SPECIFIED
from workbench.cases.case import Assumption, Reading, Setup
from workbench.cases.distributions import Distribution
from workbench.cases.given import LIST, Given
from workbench.cases.load_states import cycled_loads, sequence_in, states_of, steady_loads
from workbench.cases.material import strengths_implied
from workbench.cases.vocabulary import ENDS, RESIDUAL_SHARES, Inputs, is_specified
from workbench.core.arrays import Values
from workbench.core.trade import TRADE
from workbench.core.units import conversion, is_per_cent, quantity
from workbench.materials.named_laws import STEADY
from workbench.materials.toughness import CHARPY_HOLDS_TO
from workbench.model.cycling import HOURS_A_YEAR
from workbench.model.loading import WALL_SLACK
from workbench.model.solution import Solution

_A_SLIGHT_VACUUM = 0.01  # MPa; a gauge at rest may read so far below 0


def _shaped(flat: Values, shape: tuple[int, ...]) -> Values:
    """As the user's arrays are, which is how a reading goes through the door."""
    return np.reshape(flat, shape) if np.size(flat) != 1 else np.ravel(flat)[0]


def of_loads(
    solution: Solution, values: Inputs, setup: Setup, uncertain: Mapping[str, Distribution]
) -> Iterator[Assumption]:
    if setup.loading is None:
        return
    if "moment" in uncertain and uncertain["moment"].at_score(-3.0) < 0:
        yield Assumption("A moment that is drawn negative was taken to close the crack.")
    loads = {name: np.atleast_2d(values[name]) for name in solution.loads if name in values}
    loads |= states_of(solution, values, with_then=True) if setup.curve else {}
    if "moment" in loads:
        yield Assumption(
            "A negative moment was taken to close the crack.",
            "the crack is on the side that the moment closes",
            "on the side that it opens",
            Reading(turned=["moment"]),
            loads["moment"].min(axis=0) < 0,
            if_worse=True,
        )
    if "load" in loads:  # a machine that pushes records its load as negative
        yield Assumption(
            "The load is negative, so was taken to close the crack.",
            "the load closes the crack",
            "if it opens it",
            Reading(turned=["load"]),
            loads["load"].max(axis=0) < -loads["load"].min(axis=0),
            if_worse=True,
        )
    least: dict[str, Values] = {"pressure": -_A_SLIGHT_VACUUM, "force": 0.0, "load": 0.0}
    if setup.curve and setup.body.cracked_face:
        least["membrane"] = -setup.material.metals()[0].sigma_y / 2
    pushes = [loads[k].min(axis=0) < least[k] for k in least if k in loads]
    if setup.curve and pushes:
        yield Assumption(
            "Under this external pressure or thrust, buckling was not checked.",
            "it does not buckle",
            where=reduce(np.logical_or, pushes),
        )


def of_cycles(solution: Solution, values: Inputs, shape: tuple[int, ...]) -> Iterator[Assumption]:
    """What a load means that is given beside its own cycles, and what a record stands for."""
    cycled, sequence = cycled_loads(solution, values), sequence_in(values)
    hangs = sequence is not None and sequence.hangs
    for load in (load for load in cycled if load in values and not hangs):
        steady = values[load] + values.get(f"steady_{load}", 0.0)
        yield Assumption(
            f"The {load} of [component] was taken as a peak beside its cycles; in [cycling], peak "
            "or steady says which it is.",
            f"that {load} is a peak",
            "as a steady load under the cycles",
            Reading(values={f"steady_{load}": _shaped(steady, shape)}, without=[load]),
            ~np.isclose(cycled[load], values[load]).any(axis=0) & (values[load] != 0),
        )
    if sequence is None and len(cycled) > 1:
        ways = np.array(np.broadcast_arrays(*(ends[1] - ends[0] for ends in cycled.values())))
        opposed = (ways.min(axis=0) < 0) & (ways.max(axis=0) > 0)
        text = "One load falls as another rises, since their first ends were taken together."
        yield Assumption(text, where=opposed if opposed.size > 1 else opposed[0])
    borne = states_of(solution, values, with_then=False).get("pressure")
    if "growth_pressure" in values and borne is not None:
        yield Assumption(
            "The pressure of [growth] is below the pipe's; it must be that of the whole gas.",
            "the whole gas is at the pressure of [growth]",
            "at the pipe's",
            Reading(without=["growth_pressure"]),
            values["growth_pressure"] < 0.95 * borne.max(axis=0),
        )
    held = steady_loads(solution, values)
    for name in (f"{role}_{load}" for role in ("peak", "then") for load in held if not hangs):
        if name in values:
            part = held[load := name.partition("_")[2]]
            yield Assumption(
                f"{name} was taken as the whole {load}, with its steady part.",
                f"{name} includes the steady {load}",
                "on top of it",
                Reading(values={name: _shaped(values[name] + part, shape)}),
                part != 0,
                if_worse=True,
            )
    peaks = {k: values[f"peak_{k}"] for k in solution.loads if f"peak_{k}" in values}
    if peaks and values.get("growth_law") == STEADY:
        yield Assumption(
            "The crack grows under the steady loads alone, and not under peak.",
            "the peak is too brief to make it grow",
            "with the peak held",
            Reading(values=peaks, without=[f"steady_{load}" for load in peaks]),
            if_worse=True,
        )
    if sequence is not None and sequence.unlisted_swings:
        yield Assumption(
            "The histogram's rows lack a swing from its least to its greatest load, so that was "
            "added, at most once a repeat.",
            "the load swings between the histogram's levels only once a repeat",
        )
    if sequence is not None and hangs:
        (load,) = sequence.loads
        placed = not values.keys().isdisjoint([load, f"peak_{load}"])
        top = "the histogram's largest range" + " above the steady" * (f"steady_{load}" in values)
        yield Assumption(
            f"The histogram has no levels, so each range was taken down from the greatest {load}."
            + f" That is {top}, unless peak = {{ {load} = … }} gives it." * (not placed),
            f"the {load} never passes {top}" * (not placed),
        )
    if sequence and (record := sequence.record) and record.elapsed is not None:
        by_time = float(HOURS_A_YEAR * record.share_recorded / record.elapsed[-1])
        stated = values.get("per_year", by_time)
        yield Assumption(
            f"per_year = {stated:g} was used, though by its timestamps {record.name} comes "
            f"{by_time:.4g} times a year.",
            f"the history comes only {stated:g} times a year" * (stated < by_time),
            where=not 0.9 < stated / by_time < 1.1,
        )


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
    if "temperature" in values and values.keys().isdisjoint(["T0", "T27J"]):
        yield Assumption("temperature was not used for the toughness, which must be that at it.")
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
