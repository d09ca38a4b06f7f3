"""Assessing one flaw, or each flaw of an inspection."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.posing import Posing, pose
from workbench.assessment.sampling import failure_probability
from workbench.assessment.verdict import breakdown, case_notes, margins, worst_points
from workbench.cases.batch import Batch
from workbench.cases.case import STATED, Case, CaseSource, load_case
from workbench.cases.columns import ColumnChoices
from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError
from workbench.core.findings import Finding, refuse, that_apply
from workbench.model.glossary import INPUTS
from workbench.model.solution import Result, select
from workbench.reading.table import Table

_ALWAYS_LISTED = ("reserve_factor", "critical_load", "critical_size", "instability_load")


@dataclass(frozen=True, repr=False, eq=False)
class CaseResult(Result):
    """The results of one case by name, as a mapping or as attributes."""

    _case: Case = field(kw_only=True)
    _posing: Posing = field(kw_only=True)

    def as_dict(self) -> dict[str, Any]:
        return dict(self) | {"warnings": list(self.warnings)}


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(CaseResult):
    """The results by name; one that lies outside the solution's range is None."""

    def curve_points(self) -> tuple[Array, Array]:
        """L_r and K_r along the assessment curve of the worst point, down to its cut-off."""
        return curve_points(self._posing)


@np.errstate(all="ignore")
def curve_points(posing: Posing) -> tuple[Array, Array]:
    flaws = posing.flaws
    point = int(worst_points(flaws, flaws.critical_factor())[0])

    def there(values: Any) -> Array:
        return np.broadcast_to(values, (len(flaws.K), np.shape(values)[-1]))[point]

    factors = np.linspace(0, 1 / there(flaws.collapse(1.0))[0], 240)
    return np.append(factors, factors[-1]) * there(flaws.Lr), np.append(
        there(flaws.height(factors)), 0
    )


def _doubtful_material(posing: Posing) -> list[Finding]:
    """Impossible numbers come first, as they would only confuse these checks."""
    impossible = [fault for fault in posing.faults if not fault.out_of_range]
    return [
        *impossible,
        *that_apply(posing.flaws.material.faults()),
        *posing.faults[len(impossible) :],
    ]


def posed_once(case: Case, extrapolate: bool) -> tuple[Posing, list[str]]:
    """The case's own flaw, or the reason that it cannot be judged; and any extrapolation."""
    posing = pose(case, case.given.values)
    notes = refuse(_doubtful_material(posing), extrapolate)
    refuse(breakdown(case, posing.flaws))
    return posing, notes


def first_case(arrays: Mapping[str, Array], always: Sequence[str] = ()) -> dict[str, Any]:
    """As plain values, without those that are NaN, unless they must `always` be listed."""
    values = {name: array[0].item() for name, array in arrays.items()}
    known = {name: None if value != value else value for name, value in values.items()}
    return {name: value for name, value in known.items() if value is not None or name in always}


@np.errstate(all="ignore")
def assess(case: CaseSource, *, extrapolate: bool = False) -> Assessment:
    """Assess the flaw of a case file, or of a mapping with the same content.

    >>> result = assess({
    ...     "solution": "senb",
    ...     "component": {"a": 10, "W": 20, "B": 10, "load": "2 kN"},
    ...     "material": {"E": "200 GPa", "sigma_y": 300, "sigma_u": 520, "K_mat": 100},
    ... })
    >>> result.acceptable, result.governed_by
    (True, 'fracture')
    """
    loaded = load_case(case)
    solution, (posing, notes) = loaded.solution, posed_once(loaded, extrapolate)
    found, size = margins(loaded, posing), solution.sizes[0]
    results = {"solution": solution.name, "curve": posing.flaws.curve, "extrapolated": bool(notes)}
    results |= first_case(found.results, _ALWAYS_LISTED) | {"critical_load_of": posing.leading}
    results["units"] = {"load": posing.load_unit, "size": INPUTS[size].unit}
    if results["critical_size"] is None:
        side = "above" if results["acceptable"] else "below"
        notes.append(
            f"The critical size lies outside the range of {solution.name}: {size} is {side} "
            f"{results[f'critical_size_{side}']:.4g} {INPUTS[size].unit}."
        )
    if loaded.given.uncertain:
        sampled, sampling_notes = failure_probability(loaded, posing, extrapolate)
        results, notes = results | sampled, [*notes, *sampling_notes]
    notes += [finding.about(0, (1,)) for finding in found.findings] + case_notes(loaded)
    return Assessment(results, list(dict.fromkeys(notes)), _case=loaded, _posing=posing)


def listed_flaws(
    case: Case, batch: Batch, extrapolate: bool, judge: Callable[[Index, Posing], None]
) -> pd.DataFrame:
    """Have `judge` store its results for each group of rows that can be posed."""
    own = (*case.solution.inputs, *case.solution.stand_ins)
    # What no row could supply is one error, not one for each row.
    case.solution.check_names([name for name in batch.given_names if name in own])
    if case.given.uncertain:
        batch.notes.append(
            "Distributions stand at their medians; a probability needs a case of its own."
        )
    stated = any(name in batch.columns for name in STATED)

    for rows, given in batch.groups():
        try:
            posing = pose(case, given, len(rows), own_stated_stress=stated)
            good = batch.refuse(rows, _doubtful_material(posing), extrapolate)
            good = good & batch.refuse(rows, breakdown(case, posing.flaws))
            if good.any():
                if not good.all():
                    posing = pose(
                        case, select(given, good), int(good.sum()), own_stated_stress=stated
                    )
                judge(rows[good], posing)
                batch.echo(
                    rows[good],
                    {
                        k: posing.flaws.each(v) if k in INPUTS else v
                        for k, v in posing.inputs.items()
                    },
                )
        except InputError as error:
            batch.errors[rows] = str(error)
    batch.notes += case_notes(case)
    return batch.frame()


@np.errstate(all="ignore")
def assess_table(
    case: Case, table: Table, extrapolate: bool = False, choices: ColumnChoices | None = None
) -> pd.DataFrame:
    given = case.given
    batch = Batch(
        table,
        case.solution,
        case.input_names,
        given.values,
        given.units,
        choices or ColumnChoices(),
    )

    def judge(rows: Index, posing: Posing) -> None:
        found = margins(case, posing)
        batch.store(
            rows, found.results | {"critical_load_of": posing.leading, "curve": posing.flaws.curve}
        )
        batch.warn(rows, found.findings)

    return listed_flaws(case, batch, extrapolate, judge)


def assess_cases(
    case: CaseSource,
    flaws: pd.DataFrame,
    *,
    extrapolate: bool = False,
    columns: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
) -> pd.DataFrame:
    """Assess each row of `flaws`; its cells replace the case's values of the same name.

    `columns` gives the input that a column is, and `labels` the columns that are none. A row that
    cannot be assessed has its reason in the column `error`.
    """
    return assess_table(
        load_case(case), Table.of(flaws), extrapolate, ColumnChoices(columns or {}, labels)
    )
