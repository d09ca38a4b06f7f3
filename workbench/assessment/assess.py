"""Assessing one flaw, or an array of them."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.assessment.diagram import Flaws, in_worst_state
from workbench.assessment.other_readings import Measure, Outcome, weighed
from workbench.assessment.results import Result, shaped
from workbench.assessment.sampling import failure_probability
from workbench.assessment.verdict import breakdown, margins, of_method, worst_points
from workbench.cases.case import CheckedCase, Setup
from workbench.cases.case_file import CaseSource, from_case
from workbench.cases.door import make_case
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.findings import Remarks, refuse, texts
from workbench.model.glossary import INPUTS

_ALWAYS_LISTED = ("reserve_factor", "critical_load", "critical_size", "instability_load")


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Result):
    """The results by name; one that lies outside the solution's range is None."""

    def __bool__(self) -> bool:
        """True like any mapping with keys, as programs have always found it; but not in silence."""
        if not np.all(self["acceptable"]):
            text = "This flaw is NOT ACCEPTABLE, but a result is always true; test `.acceptable`."
            warnings.warn(text, stacklevel=2)
        return True

    def curve_points(self) -> tuple[Array, Array]:
        """L_r and K_r along the assessment curve of the worst point, down to its cut-off."""
        return curve_points(self._case)


@np.errstate(all="ignore")
def curve_points(case: CheckedCase) -> tuple[Array, Array]:
    """Of the first flaw, if there are several."""
    flaws = Flaws.of(case.part(slice(1)), 1)
    point = int(worst_points(flaws, flaws.critical_factor())[0])

    def there(values: Any) -> Array:
        return np.broadcast_to(values, (len(flaws.K), np.shape(values)[-1]))[point]

    factors = np.linspace(0, 1 / there(flaws.collapse(1.0))[0], 240)
    Lr = np.append(factors, factors[-1]) * there(flaws.Lr)
    return Lr, np.append(there(flaws.height(factors)), 0)


def _reserve_of(setup: Setup, count: int) -> Outcome:
    flaws = Flaws.of(setup, count)
    reserve, utilisation = flaws.reserves().min(axis=0), flaws.utilisation()
    return Outcome(
        np.where(flaws.usable & ~np.isnan(utilisation), reserve, np.nan), utilisation < 1
    )


def _turns(own: Outcome, other: Outcome) -> Iterator[tuple[Any, str]]:
    yield own.passes & ~other.passes, "NOT ACCEPTABLE ({:.4g})"
    yield ~own.passes & other.passes, "ACCEPTABLE ({:.4g})"


_RESERVE = Measure(_reserve_of, "the reserve factor is {:.4g}", _turns)


def assessed(case: CheckedCase) -> tuple[dict[str, Any], Remarks, CheckedCase]:
    """One entry for each flaw under each name; and the case under the loads that govern."""
    case, loads = in_worst_state(case, case.count)
    flaws = Flaws.of(case, case.count)
    found = margins(case, flaws)
    results, method = found.results, of_method(flaws)
    Lr = results["Lr"] * results["reserve_factor"]
    said = weighed(case, Outcome(results["reserve_factor"], results["acceptable"], Lr), _RESERVE)
    results |= {f"{name}_used": flaws.each(load) for name, load in loads.items()}
    remarks = Remarks([*found.findings, *said.warnings], [*said.assumed, *method], said.conditions)
    return results, remarks, case


def admitted(case: CheckedCase, extrapolate: bool) -> list[str]:
    """Raise the reason that a flaw cannot be judged, or return any warnings of extrapolation."""
    if case.shape and (case.uncertain or not case.count):
        raise InputError("Arrays of flaws must not be empty, and take no distributions.")
    notes = refuse(case.faults, case.shape, extrapolate)
    refuse(breakdown(case), case.shape)
    return notes


@np.errstate(all="ignore")
def assess_case(case: CheckedCase, extrapolate: bool = False) -> Assessment:
    solution, shape, notes = case.solution, case.shape, admitted(case, extrapolate)
    (found, said, case), size = assessed(case), solution.sizes[0]
    results = {"solution": solution.name, "curve": case.curve, "extrapolated": bool(notes)}
    results |= shaped(found, shape, _ALWAYS_LISTED) | {"critical_load_of": case.leading}
    load_unit = INPUTS[case.leading].unit if case.leading in INPUTS else "MPa"
    results["units"] = {"load": load_unit, "size": INPUTS[size].unit}
    if results["critical_size"] is None:
        side = "above" if results["acceptable"] else "below"
        notes.append(
            f"The critical size lies outside the range of {solution.name}: {size} is {side} "
            f"{results[f'critical_size_{side}']:.4g} {INPUTS[size].unit}."
        )
    if case.uncertain:
        sampled, sampling_notes = failure_probability(case, extrapolate)
        results, notes = results | sampled, [*notes, *sampling_notes]
    assumed = texts(said.assumed, shape)
    results |= {"conditions": texts(said.conditions, shape), "assumed": assumed}
    notes += [*texts(said.warnings, shape), *case.notes]
    return Assessment(results, list(dict.fromkeys(notes)), assumed, _case=case)


def assess(case: CaseSource, *, extrapolate: bool = False) -> Assessment:
    """Assess the flaw of a case file, of a mapping with the same content, or of a `Case`.

    >>> result = assess({
    ...     "solution": "senb",
    ...     "component": {"a": 10, "W": 20, "B": 10, "load": "2 kN"},
    ...     "material": {"E": "200 GPa", "sigma_y": 300, "sigma_u": 520, "K_mat": 100},
    ... })
    >>> result.acceptable, result.governed_by
    (True, 'fracture')
    """
    return assess_case(make_case(from_case(case), "assess"), extrapolate)
