"""`eval`: K, the limit load, T and J of a body, with no verdict."""

import inspect
import math
from functools import cache
from typing import Any

import numpy as np

from workbench.assessment.other_readings import Measure, Outcome, weighed
from workbench.assessment.results import Result
from workbench.bodies import find_solution
from workbench.cases.case import CheckedCase, Setup
from workbench.cases.door import make_case
from workbench.cases.given import from_keywords
from workbench.core.arrays import Mask, Values, anywhere, choose
from workbench.core.errors import RangeError
from workbench.core.findings import Finding, Remarks, refuse, texts, that_apply
from workbench.model.body import Evaluation
from workbench.model.solution import Solution

_BLOCK = 8192  # cases at a time, which keeps the temporaries in the processor's cache
_ALWAYS = frozenset(("K", "F", "k", "limit_load", "J_elastic"))
_NEVER_NEGATIVE = frozenset(("J", "limit_load", "F", "k", "reference_stress"))
_OF_WHOLE_WALL = ("reference_stress", "Lr", "Kr_curve", "J", "J_plastic")
_STIFFER_THAN_STRONG = "sigma_y is not far below E; is E in GPa without its unit?"
Evaluated = tuple[dict[str, Any], list[Finding], Any]  # results, warnings, and where they failed


def _evaluation(setup: Setup) -> Evaluation:
    body, loading, material = setup.body, setup.loading, setup.material
    found = body.evaluate(loading, material)
    found.warn(found.numbers.get("K", 0) < 0, "K is negative: these stresses close the crack.")
    if material.E is not None and material.sigma_y is not None:
        found.warn((material.sigma_y > material.E / 10) & (material.E != 1), _STIFFER_THAN_STRONG)
    if loading and loading.stress and loading.stress.profile:
        short = np.logical_not(loading.stress.reaches(body.thickness))
        for name in (name for name in _OF_WHOLE_WALL if name in found.numbers):
            found.numbers[name] = choose(short, np.nan, found.numbers[name])
        found.warn(short, "L_r and J are left out: they need the profile right through the wall.")
    return found


def _one(setup: Setup) -> Evaluated:
    found, failed = _evaluation(setup), False
    results: dict[str, Any] = {}
    for name, value in found.numbers.items():
        if math.isfinite(number := float(value)):
            results[name] = number
            failed = failed or (number < 0 and name in _NEVER_NEGATIVE)
        else:  # NaN marks a result that is left out, with a warning
            failed = failed or name in _ALWAYS or math.isinf(number)
    return results | found.labels, found.findings and that_apply(found.findings), failed


def _many(setup: Setup, count: int) -> Evaluated:
    numbers: dict[str, Any] = {}
    warned: dict[str, tuple[Mask, list[Any]]] = {}
    failed = np.zeros(count, dtype=bool)
    for start in range(0, max(count, 1), _BLOCK):
        block = slice(start, start + _BLOCK)
        part = _evaluation(setup.part(block) if count > _BLOCK else setup)
        for finding in part.findings:
            if finding.text not in warned:
                warned[finding.text] = (
                    np.zeros(count, bool),
                    [np.zeros(count) for _ in finding.values],
                )
            where, quoted = warned[finding.text]
            for whole, value in zip(
                [where, *quoted], [finding.where, *finding.values], strict=True
            ):
                whole[block] = value
        for name, value in part.numbers.items():
            if name not in numbers:
                numbers[name] = np.full(count, np.nan) if start else np.empty(count)
            numbers[name][block] = value
            failed[block] |= ~np.isfinite(value) if name in _ALWAYS else np.isinf(value)
            if name in _NEVER_NEGATIVE:
                failed[block] |= value < 0
    findings = [Finding(where, text, quoted) for text, (where, quoted) in warned.items()]
    return numbers | part.labels, that_apply(findings), failed


def _K_of(setup: Setup, count: int) -> Outcome:
    return Outcome(np.broadcast_to(_many(setup, count)[0].get("K", np.nan), count))


_K = Measure(_K_of, "K is {:.4g} MPa√m", more_is_safer=False)


@np.errstate(all="ignore")
def evaluated(case: CheckedCase) -> tuple[dict[str, Values | str], Remarks]:
    results, findings, failed = _many(case, case.count) if case.shape else _one(case)
    refusals = [Finding(failed, case.solution.breakdown)] if anywhere(failed) else []
    assumed = weighed(case, Outcome(results.get("K", np.nan)), _K).assumed if case.assumed else ()
    return results, Remarks(findings, assumed, (), refusals)


def evaluate_case(case: CheckedCase, extrapolate: bool = False) -> Result:
    shape = case.shape
    warnings = refuse(case.faults, shape, extrapolate) if case.faults else []
    results, said = evaluated(case)
    if said.refusals:
        raise RangeError(said.refusals[0].summary(shape))
    if shape:
        results = {k: v if isinstance(v, str) else np.reshape(v, shape) for k, v in results.items()}
    warnings += texts(said.warnings, shape) if said.warnings else ()
    return Result(results, warnings, texts(said.assumed, shape) if said.assumed else [], _case=case)


class SolutionFunction:
    """A solution to call with its inputs by name, as numbers, text with units, or arrays."""

    def __init__(self, solution: Solution) -> None:
        self._solution, self.__doc__ = solution, solution.body.__doc__
        keyword, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
        defaults = solution.defaults | {"units": None, "extrapolate": False}
        self.__signature__ = inspect.Signature(  # for help()
            [
                inspect.Parameter(name, keyword, default=defaults.get(name, empty))
                for name in [*solution.inputs, "units", "extrapolate"]
            ]
        )

    def __call__(
        self, *, units: str | None = None, extrapolate: bool = False, **inputs: Any
    ) -> Result:
        given = from_keywords(self._solution.name, inputs, units)
        return evaluate_case(make_case(given, "eval"), extrapolate)

    def __getattr__(self, name: str) -> Any:
        """Its `inputs`, `loads`, `example` and so on."""
        return getattr(object.__getattribute__(self, "_solution"), name)

    def __repr__(self) -> str:
        return repr(self._solution)

    def __reduce__(self) -> Any:
        return solution_function, (self._solution.name,)


@cache
def solution_function(name: str) -> SolutionFunction:
    return SolutionFunction(find_solution(name))
