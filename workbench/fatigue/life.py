"""How long a flaw lasts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from workbench.assessment.assess import admitted
from workbench.assessment.diagram import Flaws
from workbench.assessment.margins import Margins, leak_or_break
from workbench.assessment.other_readings import Measure, Outcome, weighed
from workbench.assessment.results import Result, shaped
from workbench.assessment.verdict import material_notes, of_method
from workbench.cases.case import CheckedCase, Setup
from workbench.cases.case_file import CaseSource, from_case
from workbench.cases.door import make_case
from workbench.core.arrays import Array
from workbench.core.findings import Finding, Remarks, refuse, texts, that_apply
from workbench.fatigue.along_a_life import history, spectrum
from workbench.fatigue.driving_force import DrivingForce, unit_K
from workbench.fatigue.endings import COLLAPSE, ENDINGS, FRACTURE, RANGE
from workbench.fatigue.integration import STEP
from workbench.fatigue.law_limits import conditions_of_law, law_cautions, outside_its_R
from workbench.fatigue.population import population
from workbench.fatigue.service import NOT_SHOWN, Service, largest_that_lasts
from workbench.fatigue.through_wall import Course
from workbench.model.cycling import BLOCKS, HISTORY

_MUCH_SHORTER = 0.9
_FEW_REPEATS = 10
_MAY_LEAK = "if it may leak within the service"
_ALWAYS_LISTED = ("cycles", "final_a", "final_c")
_FAILS = [FRACTURE, COLLAPSE]


@dataclass(frozen=True, repr=False, eq=False)
class Life(Result):
    """The results by name. `cycles` is infinite for a crack that does not grow."""

    _band: Sequence[tuple[Array, Array]] = field(kw_only=True, default=())  # lives and depths


def _at_the_end(course: Course) -> dict[str, Any]:
    """The last crack's sizes, and whether it leaks or breaks."""
    flaws, lives, through = course.given.flaws, course.given.lives, course.through
    last, fails = flaws.body.grown_to(*lives.sizes), np.isin(course.ending, _FAILS)
    found = {f"final_{tip.length}": x.copy() for tip, x in zip(last.TIPS, lives.sizes, strict=True)}
    unjudged = np.where(fails, "break", "leak") if last.TEARS else flaws.each("unknown")
    judged = leak_or_break(flaws.with_body(last), with_reserve=False).results
    known = judged.get("leak_or_break", unjudged)
    found["leak_or_break"] = np.where(course.given.at_end_of_law, "unknown", known)
    if through is not None:
        found["final_a"][through.cases] = through.flaws.body.depth
        found["final_c"][through.cases] = through.lives.sizes[0]
        unknown = course.enlarged & (found["leak_or_break"] == "break")
        found["leak_or_break"] = np.where(unknown, "unknown", found["leak_or_break"])
    return found


def _cautions(service: Service) -> Iterator[Finding]:
    course, cycles = service.course, service.cycles
    flaws, lives = course.given.flaws, course.given.lives
    unacceptable = np.isin(np.array(ENDINGS)[lives.ending], _FAILS) & (lives.position == 0)
    yield Finding(
        unacceptable & (cycles == 0), "The flaw is not acceptable as it is, so it has no life."
    )
    yield Finding(
        unacceptable & (cycles > 0), "The flaw is not acceptable as it is: it may leak now."
    )
    yield Finding(
        course.ending == RANGE,
        "The crack reaches the edge of the solution's range, or of its law's, while still "
        "acceptable, so this life is a lower bound.",
    )
    yield Finding(
        course.enlarged,
        "The crack through the wall is shorter than its solution's range, and was started at that "
        "range's edge, so this life is a lower bound.",
    )
    yield Finding(
        np.isinf(cycles),
        "The crack does not grow, or stops. A slightly larger crack or load may grow: check the "
        "margin to the threshold.",
    )
    yield from course.stopped
    yield from law_cautions(course.given)
    if course.through is not None and len(course.through.cases) == flaws.count:
        yield from law_cautions(course.through)
    depth = flaws.body.grown_to(*lives.sizes).depth
    for stress in flaws.loading.stresses:
        text = (
            "The stress was given to a depth of {:.4g} mm; the crack carries it on to {:.4g} mm, "
            "where it may not hold."
        )
        yield Finding(depth > stress.known_to * (1 + 1e-5), text, [stress.known_to, depth])
        yield from stress.cautions(depth)


def outcomes(flaws: Flaws, service: Service) -> Margins:
    """The named results of some lives, and what must be said with them."""
    course, clock, cycling = service.course, service.clock, service.clock.cycling
    moments = {"": course.position}
    if cycling.through_wall:
        moments["_to_leak"] = course.to_leak
    if service.final is not None:
        moments["_bearing_then"] = np.minimum(service.final.position, course.position)
    results: dict[str, Any] = dict.fromkeys(_ALWAYS_LISTED, np.full(flaws.count, np.nan))
    for name, position in moments.items():
        results[cycling.clock + name] = clock.cycles(position)
        results |= {f"years{name}": clock.years(position)} if cycling.repeats_a_year else {}
    if cycling.sequence is not None:
        results["repeats"] = service.cycles / clock.a_repeat
    results |= {"ended_by": course.ending, "lower_bound": course.lower_bound} | _at_the_end(course)
    if cycling.has_service:
        results |= {"lasts_service": service.lasts, "service": service.verdict}
    findings = [*_cautions(service), *flaws.body.cautions(flaws.loading), *material_notes(flaws)]
    return Margins(results, that_apply(findings))


def _of_the_method(service: Service) -> tuple[list[Finding], list[Finding]]:
    """What it assumes, and the conditions of its verdict."""
    cycling, assumed, conditions = (
        service.clock.cycling,
        [],
        [*conditions_of_law(service.course)],
    )
    served = service.lasts & cycling.has_service
    if (sequence := cycling.sequence) is not None and len(sequence.points) > 2:
        order = {BLOCKS: "in the order given", HISTORY: "in their recorded order"}
        taken = order.get(sequence.kind, "evenly mixed")
        text = (
            f"The life is only {{:.2g}} times the {sequence.kind}, whose cycles were taken {taken}."
        )
        repeats = service.cycles / service.clock.a_repeat
        assumed.append(Finding((repeats > 0) & (repeats < _FEW_REPEATS), text, [repeats]))
        conditions.append(Finding(served & (repeats < 2), f"if the cycles come {taken}"))
    flaws = service.course.given.flaws
    K = unit_K(cycling, flaws.body.grown_to(*map(flaws.each, flaws.body.extent)))[1:]
    idle = ~K.any(axis=(0, 1, 2)) & bool(cycling.cycled)
    conditions.append(
        Finding(idle, "if the crack lies as given; the loads that cycle give it no K")
    )
    for course in service.courses:
        lives = course.given.lives
        popped = (lives.ending == ENDINGS.index(FRACTURE)) & (course.position > lives.position)
        assumed.append(Finding(popped, "The ligament fractures, and the crack was taken to stop."))
        conditions.append(Finding(popped, "if the crack stops once its ligament has fractured"))
    return assumed, [*conditions, Finding(served & service.leaks, _MAY_LEAK)]


def _life_of(setup: Setup, count: int) -> Outcome:
    service = Service.of(setup, count)
    return Outcome(np.where(Flaws.of(setup, count).usable, service.cycles, np.nan), service.lasts)


def _turns(phrase: str, own: Outcome, other: Outcome) -> Iterator[tuple[Any, str]]:
    """A life is its own verdict, so a much shorter one counts as much as a missed service."""
    shorter = other.figure < _MUCH_SHORTER * own.figure
    yield shorter | (other.passes & ~own.passes), phrase
    yield own.passes & ~other.passes & ~shorter, f"{phrase} and does NOT last the service"


def beyond_the_law(case: CheckedCase) -> list[Finding]:
    flaws = Flaws.of(case, case.count)
    body = flaws.body.for_growth()
    return outside_its_R(DrivingForce.of(case), body.grown_to(*map(flaws.each, body.extent)))


def grown(
    case: CheckedCase, step: float = STEP, keep_path: bool = False
) -> tuple[dict[str, Any], Remarks, Service]:
    """One entry for each flaw under each name."""
    flaws, service = Flaws.of(case, case.count), Service.of(case, case.count, step, keep_path)
    found, phrase = outcomes(flaws, service), f"the life is {{:,.0f}} {service.clock.cycling.clock}"
    Lr: Any = np.inf  # with more than one way to end, a plateau is always tried
    if service.final is None and service.course.through is None:
        last = flaws.with_body(flaws.body.for_growth().grown_to(*service.course.given.lives.sizes))
        each = last.in_each_state(lambda x: x.each(np.atleast_2d(x.acting * x.Lr).max(axis=0)))
        Lr = each.max(axis=0)
    own = Outcome(service.cycles, service.lasts, Lr)
    said = weighed(case, own, Measure(_life_of, phrase, partial(_turns, phrase)))
    assumed, conditions = _of_the_method(service)
    remarks = Remarks(
        [*found.findings, *said.warnings],
        [*said.assumed, *of_method(flaws), *that_apply(assumed)],
        [*said.conditions, *that_apply(conditions)],
    )
    return found.results, remarks, service


def _of_one_flaw(case: CheckedCase, service: Service, notes: list[str]) -> dict[str, Any]:
    cycling, results = service.clock.cycling, dict[str, Any]()
    if cycling.has_service:
        scale = largest_that_lasts(case)
        for tip, length in zip(case.body.TIPS, case.unfactored.extent, strict=True):
            results[f"largest_{tip.length}"] = scale and float(scale * np.ravel(length)[0])
        if scale is None:
            notes.append("No flaw of this shape within the solution's range lasts the service.")
        if service.verdict[0] == NOT_SHOWN:
            results["lasts_service"] = None
    if cycling.sequence is not None:
        results |= spectrum(service.course.given, service.clock)
    return results | {"history": history(service.course, service.clock)}


@np.errstate(all="ignore")
def life_of(case: CheckedCase, extrapolate: bool = False, step: float = STEP) -> Life:
    shape, notes = case.shape, admitted(case, extrapolate)
    notes += refuse(beyond_the_law(case), shape, extrapolate)
    found, said, service = grown(case, step, keep_path=not shape)
    results: dict[str, Any] = {"solution": case.solution.name, "law": case.law_text}
    results |= {"curve": case.curve, "extrapolated": bool(notes)}
    results |= shaped(found, shape, _ALWAYS_LISTED)
    if (sequence := service.clock.cycling.sequence) is not None and sequence.record is not None:
        results["record"] = dict(sequence.record.facts)
    if not shape:
        results |= _of_one_flaw(case, service, notes)
    band: Sequence[tuple[Array, Array]] = ()
    if case.uncertain:
        sampled, sampling_notes, band = population(case, extrapolate)
        results, notes = results | sampled, [*notes, *sampling_notes]
        if leaking := sampled.get("leak_probability"):
            text = f"{_MAY_LEAK}, as {100 * leaking:.3g} % of the samples do"
            said = said._replace(conditions=[*said.conditions, Finding(True, text)])
    assumed = texts(said.assumed, shape)
    results |= {"conditions": texts(said.conditions, shape), "assumed": assumed}
    notes += [*texts(said.warnings, shape), *case.notes]
    return Life(results, list(dict.fromkeys(notes)), assumed, _case=case, _band=band)


def life(case: CaseSource, *, extrapolate: bool = False) -> Life:
    """The life of the flaw of a case file, of a mapping with the same content, or of a `Case`.

    >>> result = life({
    ...     "solution": "plate-through",
    ...     "component": {"t": 10, "c": 1},
    ...     "material": {"E": "200 GPa", "sigma_y": 400, "sigma_u": 600, "K_mat": 100},
    ...     "cycling": {"membrane": [0, 100], "until_c": 4},
    ...     "growth": {"law": "paris", "C": 1e-8, "m": 3},
    ... })
    >>> round(result.cycles, -2), result.ended_by
    (567900.0, 'size')
    """
    return life_of(make_case(from_case(case), "life"), extrapolate)
