"""The one door. Whatever the route, its raw values become a checked case here, or are refused."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.bodies import find_solution
from workbench.cases import assumptions
from workbench.cases.building import build
from workbench.cases.case import Assumption, CheckedCase, Reading, Setup
from workbench.cases.given import Given
from workbench.cases.law_checks import check_law
from workbench.cases.material import strengths_implied
from workbench.cases.plausibility import judge_bare_numbers
from workbench.cases.unit_rule import UnitRule
from workbench.cases.values import CaseValues
from workbench.cases.vocabulary import TURNED, Inputs, Purpose, check_names, overlaid
from workbench.core.arrays import Array, anywhere
from workbench.core.errors import InputError
from workbench.core.findings import Finding, literal, that_apply
from workbench.model.glossary import INPUTS

_AS_GIVEN = Reading()
_SMALLEST = 1e-6  # of its median, for a crack size that is drawn at or below zero


def read_values(
    given: Given, purpose: Purpose, reading: Reading = _AS_GIVEN, *, complete: bool = True
) -> CaseValues:
    """The first half: names, words, files and units. A list's case need not be `complete`."""
    solution = find_solution(given.solution)
    check_names(solution, given.entries, purpose, complete)
    return CaseValues(
        given, solution, UnitRule(given.units, given.beside, reading.bare_as), purpose
    ).read()


def _shape_of(values: Mapping[str, Any]) -> tuple[int, ...]:
    shapes = {name: value.shape for name, value in values.items() if type(value) is np.ndarray}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError as error:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"The shapes of the inputs do not agree: {listed}.") from error


def _flat(value: Any, shape: tuple[int, ...]) -> Any:
    return np.broadcast_to(value, shape).reshape(-1) if type(value) is np.ndarray else value


def _as_arrays(values: Inputs) -> Inputs:
    """A verdict works along the front and across the cases, so needs an axis for the cases."""
    return {k: np.atleast_1d(v) if k in INPUTS else v for k, v in values.items()}


def _spikes(setup: Setup) -> Iterator[Finding]:
    """A reading far from the others that would have broken even a sound wall."""
    cycling = setup.cycling
    if cycling is None or (sequence := cycling.sequence) is None or sequence.record is None:
        return
    strength = setup.material.metals()[0].sigma_u
    for name, unit, readings in zip(cycling.names, cycling.cycled, sequence.points.T, strict=True):
        place = int(np.abs(readings).argmax())
        if abs(readings[place]) > 3 * np.median(np.abs(readings[:: len(readings) // 9999 + 1])):
            stress = (
                abs(readings[place]) * setup.body.collapses(unit)[-1].stress / setup.load_factor
            )
            text = (
                f"{literal(sequence.record.place(place))}: this {name} would stress a sound wall "
                "to {:.4g} MPa, past its strength. Mend that row; or, if it is a code for no "
                "reading, add missing = THAT VALUE to the history."
            )
            yield Finding(stress > strength, text, [stress])


def _implausible(setup: Setup) -> Iterator[Finding]:
    """What points to a wrong unit or a missing part. A sample's tail is not asked this."""
    yield from setup.material.faults()
    yield from _spikes(setup)
    assert setup.loading is not None
    if (stress := setup.loading.stress) is not None and stress.profile is not None:
        wall = setup.body.thickness
        text = (
            "The profile is given to {:.4g} mm of a wall of {:.4g} mm, and L_r needs it right "
            "through. Extend it; or, if it is a residual or thermal stress, move it to [secondary]."
        )
        yield Finding(~np.array(stress.reaches(wall)), text, [stress.known_to, wall], True)


@np.errstate(all="ignore")
def make_case(given: Given, purpose: Purpose, reading: Reading = _AS_GIVEN) -> CheckedCase:
    """What spoils every case is raised; `faults` has the reason of each that is bad alone."""
    read = read_values(given, purpose, reading)
    solution, rule, for_verdict = read.solution, read.rule, purpose in ("assess", "life")
    values = read.values | dict(reading.values)
    values |= {TURNED: reading.turned} if reading.turned else {}
    if shape := _shape_of(values):
        values = {name: _flat(value, shape) for name, value in values.items()}
        rule.bare = [each.flattened(shape) for each in rule.bare]
    numbers = _as_arrays(values) if for_verdict else values
    setup, faults = build(solution, numbers, purpose, read.places, given.nominal)
    absurd, assumed = judge_bare_numbers(
        rule,
        setup.unfactored,
        loaded=setup.loading is not None,
        strict=not solution.allows_bare,
        for_verdict=for_verdict,
    )
    assumed += [Assumption(x) if isinstance(x, str) else x for x in [*given.assumed, *read.assumed]]
    assumed += [
        *assumptions.of_loads(solution, values, setup, read.uncertain),
        *assumptions.of_per_cent(values, rule.units, shape),
        *assumptions.of_profiles(values, setup),
    ]
    notes = read.notes
    if for_verdict:
        absurd += that_apply(_implausible(setup))
        assumed += [
            *assumptions.of_cycles(solution, values, shape),
            *assumptions.of_material(solution, values, setup),
            *assumptions.of_listed_strength(values, given),
            *assumptions.of_method(solution, values),
            *assumptions.of_thousands(values, rule.units, shape),
        ]
        if ignored := sorted(values.keys() & solution.body.POINT_CHOICES):
            notes.append(f"{', '.join(ignored)} was not used: the whole front is assessed.")
        notes += solution.cautions
    if setup.law is not None:
        too_odd, doubts = check_law(numbers, setup)
        absurd, assumed = absurd + that_apply(too_odd), assumed + doubts
    return CheckedCase(
        **vars(setup),
        solution=solution,
        shape=shape,
        faults=sorted([*faults, *absurd], key=lambda fault: fault.out_of_range),
        assumed=[each for each in assumed if anywhere(each.where)],
        notes=notes,
        uncertain=read.uncertain,
        samples=values.get("samples", 100_000),
        seed=values.get("seed", 0),
        law_text=values["growth"].text if purpose == "life" else "",
        given=given,
        purpose=purpose,
        values=values,
        units=rule.units,
    )


def read_another_way(case: CheckedCase, reading: Reading) -> CheckedCase | None:
    """None if no case could be meant that way."""
    own = {name: entry for name, entry in case.given.entries.items() if name not in reading.without}
    entries = overlaid(case.solution, own, reading.entries)
    try:
        return make_case(replace(case.given, entries=entries), case.purpose, reading)
    except InputError:
        return None


def samples_of(case: CheckedCase, scores: Array, raised: bool) -> tuple[Setup, list[Finding]]:
    """The route of a sample. `scores` are standard normal, a column for each name in order.

    A tail that passes what an input can be is held there: no crack or no margin is not a failure.
    """
    solution, drawn = case.solution, strengths_implied(case.values) | case.values
    for name, column in zip(sorted(case.uncertain), scores.T, strict=True):
        term, is_size = INPUTS[name], solution.stand_ins.get(name, name) in solution.sizes
        least = _SMALLEST * case.values[name] if is_size else term.at_least
        drawn[name] = np.clip(case.uncertain[name].at_score(column), least, term.at_most)
    for metal in ("", "weld_"):  # no steel yields above its own strength
        if {f"{metal}sigma_y", f"{metal}sigma_u"} <= drawn.keys():
            drawn[f"{metal}sigma_y"] = np.minimum(
                drawn[f"{metal}sigma_y"], drawn[f"{metal}sigma_u"]
            )
    implied = drawn.keys() - case.values.keys() - case.uncertain.keys()
    drawn = _as_arrays({name: value for name, value in drawn.items() if name not in implied})
    return build(solution, drawn, case.purpose, {}, case.values, case.unfactored, raised)
