"""A list's rows through the door, and the results, assumptions and errors gathered for each."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.cases.case import CheckedCase
from workbench.cases.columns import INPUT
from workbench.cases.door import make_case
from workbench.cases.lists import FlawList, taken_from_case
from workbench.cases.load_states import at_greatest
from workbench.cases.material import strengths_implied
from workbench.cases.unit_rule import BareNumberError
from workbench.cases.vocabulary import ENDS, SERVICE, under_own_names
from workbench.core.arrays import Index
from workbench.core.errors import InputError
from workbench.core.findings import Finding, Remarks

# The results for some rows, and what must be said with them.
Judge = Callable[[CheckedCase], tuple[Mapping[str, Any], Remarks]]
Refusals = Callable[[CheckedCase], Sequence[Finding]]
_VERDICTS = ("acceptable", "lasts_service")


class _Results:
    def __init__(self, flaws: FlawList, extrapolate: bool) -> None:
        self.flaws, self.extrapolate, self.errors = flaws, extrapolate, flaws.errors
        self.values: dict[str, Any] = {}
        self.said = {key: [list[str]() for _ in range(flaws.count)] for key in Remarks._fields}
        self.notes, self.units = dict.fromkeys(flaws.notes), dict(flaws.own.rule.units)

    def say(self, key: str, rows: Index, findings: Sequence[Finding], prefix: str = "") -> None:
        for finding in findings:
            for case in np.flatnonzero(np.broadcast_to(finding.where, rows.shape)).tolist():
                said, text = self.said[key][rows[case]], prefix + finding.about(case, rows.shape)
                said += [text] * (text not in said)

    def refuse(self, rows: Index, findings: Sequence[Finding]) -> bool:
        """Record each row's first reason, and say whether there was any."""
        for finding in (each for each in findings if not (each.out_of_range and self.extrapolate)):
            for case in np.flatnonzero(finding.where & (self.errors[rows] == "")).tolist():
                self.errors[rows[case]] = finding.about(case, rows.shape)
        return bool((self.errors[rows] != "").any())

    def store(self, rows: Index, results: Mapping[str, Any]) -> None:
        for name, values in results.items():
            if name not in self.values:
                kind = float if np.asarray(values).dtype.kind == "f" else object
                self.values[name] = np.full(self.flaws.count, np.nan, dtype=kind)
            self.values[name][rows] = values

    def echo(self, rows: Index, case: CheckedCase, results: Mapping[str, Any]) -> None:
        """The sizes, choices and loads that these rows were judged with, as NAME_used."""
        solution = case.solution
        listed = {
            solution.stand_ins.get(each.column.name, each.column.name) for each in self.flaws.cells
        }
        shown = {
            *listed,
            *solution.geometry,
            *solution.loads,
            *["sigma_y", "sigma_u"] * ("grade" in listed),
        }
        inputs = strengths_implied(case.values) | under_own_names(solution, case.values)
        inputs = at_greatest(solution, inputs) | {"solution": solution.name}
        shown -= {name.removesuffix("_used") for name in results if name.endswith("_used")}
        for ends in ([f"{load}_{end}" for end in ENDS] for load in solution.loads):
            if ends[0] in inputs:
                pair = [inputs[name] for name in ends]
                inputs |= {ends[0]: np.minimum(*pair), ends[1]: np.maximum(*pair)}
        plain = (float, str, bool, np.ndarray)
        self.store(
            rows, {f"{k}_used": v for k, v in inputs.items() if k in shown and isinstance(v, plain)}
        )

    def judge(self, rows: Index, judge: Judge, refusals: Refusals) -> None:
        while rows.size:
            given, borrowed = self.flaws.of_rows(rows)
            case = make_case(given, self.flaws.purpose)
            if not (self.refuse(rows, case.faults) or self.refuse(rows, more := refusals(case))):
                break
            rows = rows[self.errors[rows] == ""]
        else:
            return
        results, remarks = judge(case)
        self.refuse(rows, remarks.refusals)
        self.say("warnings", rows, [Finding(True, taken_from_case(name)) for name in borrowed])
        self.say("warnings", rows, [*case.faults, *more], "Extrapolated: ")
        for key in ("assumed", "conditions", "warnings"):
            self.say(key, rows, getattr(remarks, key))
        self.store(rows, results)
        self.echo(rows, case, results)
        self.notes |= dict.fromkeys(case.notes)
        self.units |= {name: unit for name, unit in case.units.items() if unit}
        if case.uncertain:
            self.notes[
                "Distributions stand at their medians; a probability needs a case of its own."
            ] = None

    def frame(self) -> pd.DataFrame:
        """The table's own columns, then the results, what was said of each row, and `error`."""
        flaws, table, failed = self.flaws, self.flaws.table, self.errors != ""
        named = {*flaws.given.entries, *(each.column.name for each in flaws.cells)}
        if flaws.purpose == "assess" or (flaws.purpose == "life" and named & {*SERVICE[1:]}):
            verdict = _VERDICTS[flaws.purpose == "life"]
            self.values.setdefault(verdict, np.zeros(flaws.count, dtype=object))
        added = pd.DataFrame(self.values, index=range(flaws.count)).mask(pd.Series(failed), axis=0)
        for name in (name for name in _VERDICTS if name in added):  # NaN would count as true
            added[name] = added[name].eq(True).astype(bool)
        for key in ("assumed", *["conditions"] * (flaws.purpose != "eval"), "warnings"):
            added[key] = pd.Series(self.said[key], dtype=object)
        added["error"] = self.errors
        given = table.frame.reset_index(drop=True)
        given = given.assign(
            **{c.heading: table.labels(c.heading) for c in flaws.columns if c.role != INPUT}
        )
        given = given.drop(columns=table.from_index)
        names = {name: f"{name}_given" for name in given if name in added}
        while taken := [name for name, new in names.items() if new in given]:
            names |= {name: f"{names[name]}_" for name in taken}
        frame = pd.concat([given.rename(columns=names), added], axis=1)
        frame.attrs = {"notes": [*self.notes], "typed_units": self.units, "skipped": table.skipped}
        return frame if table.index is None else frame.set_axis(table.index)


@np.errstate(all="ignore")
def judge_rows(
    flaws: FlawList, judge: Judge, refusals: Refusals, extrapolate: bool
) -> pd.DataFrame:
    """Each row gets its results or its error; a bad row spoils no other."""
    results = _Results(flaws, extrapolate)
    for rows in flaws.groups():
        try:
            results.judge(rows, judge, refusals)
        except InputError as error:
            bare = error.name if isinstance(error, BareNumberError) else None
            if any(c.column.name == bare and set(c.kinds) <= {"", None} for c in flaws.cells):
                raise  # the whole column is bare, which its heading must mend
            flaws.errors[rows[flaws.errors[rows] == ""]] = str(error)
    return results.frame()
