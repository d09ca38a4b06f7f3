"""Many cases from a table, where a bad row gets its reason and the others their results."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.bodies import find_solution
from workbench.cases.columns import ColumnChoices, input_columns
from workbench.core.arrays import Index, Mask
from workbench.core.errors import InputError
from workbench.core.findings import Finding
from workbench.core.units import converted, is_per_cent, quantity, unit_of
from workbench.model.glossary import INPUTS, RESULTS
from workbench.model.naming import Inputs, overlaid
from workbench.model.solution import Solution, kinds_in_us_units, select
from workbench.reading.table import Table


class Batch:
    """The rows of a table as inputs, and the results, warnings and errors gathered for them.

    `fixed` are the prepared values for all rows, and `units` those that they were typed in.
    """

    def __init__(
        self,
        table: Table,
        solution: Solution,
        names: Collection[str],
        fixed: Mapping[str, Any],
        units: Mapping[str, str],
        choices: ColumnChoices,
        spared: Collection[str] = (),
    ) -> None:
        self.table, self.count, self._solution = table, len(table.frame), solution
        self.errors = np.full(self.count, "", dtype=object)
        self.warnings: dict[int, list[str]] = {}
        self.results: dict[str, Any] = {}
        self.notes = list(table.notes)
        self.columns: dict[str, Any] = {}
        self.units = dict(units)
        self._fixed = fixed
        self._inputs = input_columns(table, names, choices, spared)
        self._in_us_units = kinds_in_us_units([*units.items(), *self._inputs.values()])
        for column, (name, unit) in self._inputs.items():
            self._adopt(column, name, unit)
        self._mind_blanks()

    def _meant(self, name: str) -> str:
        return self._solution.stand_ins.get(name, name)

    def _adopt(self, column: str, name: str, unit: str) -> None:
        if twin := [other for other in self.columns if self._meant(other) == self._meant(name)]:
            raise InputError(f"{self.table.name} has two columns for {self._meant(twin[0])}.")
        cells = self.table.frame[column]
        if name not in INPUTS:
            self.columns[name] = cells.map(
                lambda cell: np.nan if pd.isna(cell) else str(cell)
            ).to_numpy()
            return
        target, numbers = (
            INPUTS[name].unit,
            pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan),
        )
        bare = np.isfinite(numbers).any()
        if bare and not unit and target in self._in_us_units:
            raise InputError(
                f"The column {column} of {self.table.name} has no unit, so would be read in "
                f"{target}, "
                "though other inputs are in US units. Put its unit in its heading, in brackets."
            )
        self.columns[name] = np.array(converted(numbers, unit, target, name) if bare else numbers)
        self.units |= {name: unit} if unit else {}
        for row in np.flatnonzero(np.isnan(numbers) & cells.notna().to_numpy()):
            cell = cells.iloc[row]
            own = "a_t" if name == "a" and is_per_cent(unit_of(cell)) else name
            try:
                value = quantity(cell, INPUTS[own].unit, name)
                self.columns.setdefault(own, np.full(self.count, np.nan))[row] = value
            except InputError as error:
                self.errors[row] = str(error)

    def _mind_blanks(self) -> None:
        blank: dict[str, Mask] = {}
        for name, cells in self.columns.items():
            blank[self._meant(name)] = blank.get(self._meant(name), True) & pd.isna(cells)
        shared = {self._meant(name) for name in self._fixed}
        for name, where in blank.items():
            rows = np.flatnonzero(where & (self.errors == ""))
            # A flaw that was not measured must not borrow another's size, nor a load become zero.
            if name in self._solution.sizes or (
                name not in shared and name in self._solution.loads
            ):
                self.errors[rows] = f"{name} is blank."
            elif name in shared:
                self.warn(
                    rows, [Finding(True, f"{name} is blank, so the value for all rows was used.")]
                )
        if sizes := [name for name in self._solution.sizes if name in shared - blank.keys()]:
            self.notes.append(
                f"{self.table.name} has no column {', '.join(sizes)}, so all rows share one value."
            )

    @property
    def given_names(self) -> list[str]:
        """One name for each input that the rows or the fixed values give."""
        return list(dict.fromkeys(map(self._meant, [*self._fixed, *self.columns])))

    def groups(self) -> Iterator[tuple[Index, Inputs]]:
        """Rows that give the same inputs and make the same choices, so can be run as arrays."""
        kinds = pd.DataFrame({n: pd.isna(c) if n in INPUTS else c for n, c in self.columns.items()})
        good = np.flatnonzero(self.errors == "")
        grouped = (
            kinds.iloc[good].groupby(list(kinds), dropna=False, sort=False).ngroup().to_numpy()
        )
        for group in np.unique(grouped):
            rows = good[grouped == group]
            try:
                given = dict(
                    (name, cells[rows])
                    if name in INPUTS
                    else self._solution.typed(name, cells[rows[0]])
                    for name, cells in self.columns.items()
                    if not pd.isna(cells[rows[0]])
                )
            except InputError as error:
                self.errors[rows] = str(error)
                continue
            yield rows, overlaid(self._fixed, given, self._solution.stand_ins)

    def warn(self, rows: Index, findings: Sequence[Finding], prefix: str = "") -> None:
        for finding in findings:
            for case in np.flatnonzero(np.broadcast_to(finding.where, rows.shape)):
                text = prefix + finding.about(int(case), rows.shape)
                self.warnings.setdefault(int(rows[case]), []).append(text)

    def refuse(self, rows: Index, findings: Sequence[Finding], extrapolate: bool = False) -> Mask:
        """Record each row's first reason, and say which of the rows are still good."""
        for finding in findings:
            if finding.out_of_range and extrapolate:
                self.warn(rows, [finding], "Extrapolated: ")
                continue
            for case in np.flatnonzero(finding.where & (self.errors[rows] == "")):
                self.errors[rows[case]] = finding.about(int(case), rows.shape)
        return np.asarray(self.errors[rows] == "")

    def store(self, rows: Index, results: Mapping[str, Any]) -> None:
        for name, values in results.items():
            if name not in self.results:
                numeric = np.asarray(values).dtype.kind == "f"
                self.results[name] = np.full(self.count, np.nan, dtype=float if numeric else object)
            self.results[name][rows] = values

    def echo(self, rows: Index, inputs: Inputs) -> None:
        """Record the sizes, choices and loads that these rows were judged with, as NAME_used."""
        solution, listed = self._solution, set(map(self._meant, self.columns))
        names = [n for n in inputs if n in listed or n in solution.geometry or n in solution.loads]
        self.store(rows, {f"{name}_used": inputs[name] for name in names if name != "profile"})

    def frame(self) -> pd.DataFrame:
        """The table's own columns, then the results, `warnings` and `error`."""
        added = pd.DataFrame(self.results, index=range(self.count)).mask(
            pd.Series(self.errors != ""), axis=0
        )
        added["warnings"] = [self.warnings.get(row, []) for row in range(self.count)]
        added["error"] = self.errors
        given = self.table.frame.reset_index(drop=True)
        given = given.assign(**{c: self.table.labels(c) for c in given if c not in self._inputs})
        given = given.rename(columns={name: f"{name}_given" for name in given if name in added})
        frame = pd.concat([given, added], axis=1)
        frame.attrs.update(notes=self.notes, typed_units=self.units)
        return frame


def evaluate_table(
    solution: Solution,
    table: Table,
    fixed: Mapping[str, Any],
    extrapolate: bool = False,
    choices: ColumnChoices | None = None,
) -> pd.DataFrame:
    """One case for each row. `fixed` fills the inputs that a row leaves out."""
    names, fixed = (
        [*solution.inputs, *solution.stand_ins],
        {k: v for k, v in fixed.items() if v is not None},
    )
    solution.check_names(fixed, complete=False)
    prepared = dict(solution.typed(name, value) for name, value in fixed.items())
    units = {name: unit_of(value) for name, value in fixed.items()}
    batch = Batch(table, solution, names, prepared, units, choices or ColumnChoices(), RESULTS)
    solution.check_names(batch.given_names)
    for rows, given in batch.groups():
        try:
            solution.check_names(given)
            with np.errstate(all="ignore"):
                inputs = solution.own_inputs(given)
                good = batch.refuse(
                    rows, solution.screen(given, inputs, solution.pose(inputs)), extrapolate
                )
            results, findings, failed = solution.compute(select(inputs, good))
        except InputError as error:
            batch.errors[rows] = str(error)
            continue
        batch.refuse(rows[good], [Finding(failed, solution.breakdown)])
        batch.warn(rows[good], findings)
        batch.store(rows[good], results)
        batch.echo(rows, inputs)
    return batch.frame()


def evaluate_cases(
    solution: str,
    cases: pd.DataFrame,
    /,
    *,
    extrapolate: bool = False,
    columns: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
    **fixed: Any,
) -> pd.DataFrame:
    """A solution for each row of `cases`; a row that is refused has its reason in `error`.

    `columns` gives the input that a column is, and `labels` the columns that are none.
    """
    choices = ColumnChoices(columns or {}, labels)
    return evaluate_table(find_solution(solution), Table.of(cases), fixed, extrapolate, choices)
