"""Assessing one flaw, or each flaw of an inspection."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workbench.arrays import Array
from workbench.assessment.case import Case, load_case
from workbench.assessment.diagram import Flaws, refuse
from workbench.assessment.margins import margins, units_of
from workbench.assessment.sampling import failure_probability
from workbench.errors import InputError
from workbench.solutions.base import Finding, Result
from workbench.solutions.batch import Batch
from workbench.tables.table import Table

CaseSource = str | Path | Mapping[str, Any]
_ALWAYS_LISTED = ("reserve_factor", "critical_load", "critical_size", "instability_load")


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Result):
    """The results by name; one that lies outside the solution's range is None."""

    _flaws: Flaws = field(kw_only=True)

    def as_dict(self) -> dict[str, Any]:
        return dict(self) | {"warnings": list(self.warnings)}

    def curve_points(self) -> tuple[Array, Array]:
        """L_r and K_r along the assessment curve of the worst point, down to its cut-off."""
        flaws = self._flaws
        if not flaws.Lr.all():  # the curve is drawn through multiples of the load
            name = next(
                (n for n in ("Lr", "reference_stress") if n in flaws.values),
                flaws.case.solution.loads[0],
            )
            flaws = flaws.changed(**{name: np.array(1.0)})
        point = int(flaws.reserve_factors().argmin())
        factors = np.linspace(0, flaws.Lr_max[0, point] / flaws.collapse_Lr[0, point], 240)
        heights = [flaws.height(factor)[0, point] for factor in factors]
        return np.append(factors, factors[-1]) * flaws.Lr[0, point], np.append(heights, 0)


def _case_warnings(case: Case, curve: str) -> list[str]:
    notes = []
    if case.tensile is not None:
        notes += [text for text in case.tensile.warnings if not text.startswith("Ramberg")]
        if case.tensile.plateau_end and curve == "general":
            notes.append(
                "This material has a yield plateau, for which the general curve is unsafe "
                "near Lr = 1."
            )
    if case.solution.front is not None and (
        ignored := {"phi_deg", "point", "source"} & case.values.keys()
    ):
        notes.append(f"{', '.join(sorted(ignored))} was not used: the whole front is assessed.")
    return notes + list(case.solution.cautions)


def _breakdown(flaws: Flaws) -> list[Finding]:
    unusable = ~flaws.usable
    return [Finding(unusable, flaws.case.solution.breakdown)] * bool(
        unusable.any()
    ) + flaws.untabulated()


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
    flaws = Flaws.of(loaded, loaded.values)
    notes = refuse(flaws.screen(), extrapolate)
    refuse(_breakdown(flaws), extrapolate=False)
    arrays, findings = margins(flaws)
    notes += [finding.about(0, (1,)) for finding in findings if np.any(finding.where)]
    results: dict[str, Any] = {"solution": loaded.solution.name, "curve": flaws.curve}
    for name, values in arrays.items():
        value = values[0].item()
        if not (isinstance(value, float) and np.isnan(value)):
            results[name] = value
        elif name in _ALWAYS_LISTED:
            results[name] = None
    results["units"] = units_of(flaws)
    if results["critical_size"] is None:
        side = "above" if results["acceptable"] else "below"
        notes.append(
            f"The critical size lies outside the range of {loaded.solution.name}: "
            f"{loaded.solution.sizes[0]} "
            f"is {side} {results[f'critical_size_{side}']:.4g} {results['units']['size']}."
        )
    if "instability_load_above" in results:
        notes.append("Tearing is still stable where the J-R curve or the solution's range ends.")
    if loaded.uncertain:
        sampled, sampling_notes = failure_probability(flaws, extrapolate)
        results, notes = results | sampled, notes + sampling_notes
    return Assessment(results, _case_warnings(loaded, flaws.curve) + notes, _flaws=flaws)


def assess_table(case: Case, table: Table, extrapolate: bool = False) -> pd.DataFrame:
    batch = Batch(table, case.input_names, case.values, case.solution.sizes)
    # What no row could supply is one error, not one for each row.
    case.solution.check_names(
        [n for n in (*case.values, *batch.columns) if n in case.solution.inputs]
    )
    if case.uncertain:
        batch.notes.append(
            "Distributions stand at their medians; a probability needs a case of its own."
        )
    for rows, given in batch.groups():
        try:
            flaws = Flaws.of(case, given, len(rows))
            for check in (Flaws.screen, _breakdown):
                if rows.size:
                    good = batch.refuse(rows, check(flaws), extrapolate)
                    flaws, rows = flaws.part(good), rows[good]
            if rows.size:
                results, findings = margins(flaws)
                batch.store(rows, results | {"curve": flaws.curve})
                batch.warn(rows, findings)
                batch.notes += [
                    text for text in _case_warnings(case, flaws.curve) if text not in batch.notes
                ]
        except InputError as error:
            batch.errors[rows] = str(error)
    return batch.frame()


def assess_cases(
    case: CaseSource, flaws: pd.DataFrame, *, extrapolate: bool = False
) -> pd.DataFrame:
    """Assess each row of `flaws`; its cells replace the case's values of the same name.

    A row that cannot be assessed has its reason in the column `error`.
    """
    return assess_table(load_case(case), Table.of(flaws), extrapolate)
