"""Many cases from a table, where a bad row gets its reason and the others their results."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.arrays import Array, Index, Mask
from workbench.errors import InputError
from workbench.names import nearest, shorten, unknown
from workbench.solutions import find_solution
from workbench.solutions.base import Finding, Inputs, Solution, select
from workbench.solutions.glossary import INPUTS
from workbench.tables.table import Table, split_unit
from workbench.units import conversion, quantity


class Batch:
    """The rows of a table as inputs, and the results, warnings and errors gathered for them."""

    def __init__(
        self, table: Table, names: Sequence[str], fixed: Mapping[str, Any], sizes: Sequence[str]
    ) -> None:
        self.table, self.count = table, len(table.frame)
        self.errors = np.full(self.count, "", dtype=object)
        self.warnings: dict[int, list[str]] = {}
        self.results: dict[str, Any] = {}
        self.notes = list(table.notes)
        self.columns: dict[str, Any] = {}
        self._fixed = fixed
        for column in table.frame.columns:
            self._adopt(str(column), names)
        if not self.columns:
            first = str(table.frame.columns[0])
            raise unknown("input", first, names, f"No column of {table.name} names an input.")
        for name in (name for name in fixed if name in self.columns):
            blank = np.flatnonzero(pd.isna(self.columns[name]) & (self.errors == ""))
            if name in sizes:  # a flaw that was not measured must not borrow another's size
                self.errors[blank] = f"{name} is blank."
            else:
                self.warn(
                    blank, [Finding(True, f"{name} is blank, so the value for all rows was used.")]
                )
        if shared := [name for name in sizes if name in fixed and name not in self.columns]:
            self.notes.append(
                f"{table.name} has no column {', '.join(shared)}, so all rows share one value."
            )

    def _adopt(self, column: str, names: Sequence[str]) -> None:
        plain = split_unit(column)[0].replace(" ", "_")
        name = (
            plain if plain in names else next((n for n in names if n.lower() == plain.lower()), "")
        )
        if not name:
            if near := nearest(plain, set(names) - set(self.table.frame.columns), cutoff=0.8):
                self.notes.append(
                    f"Column '{shorten(column)}' is not an input and was not used; did you "
                    f"mean '{near}'?"
                )
            return
        if name in self.columns:
            raise InputError(f"{self.table.name} has two columns for {name}.")
        cells = self.table.frame[column]
        if name in INPUTS:
            self.columns[name] = self._numbers(name, cells, self.table.units.get(column, ""))
        else:
            self.columns[name] = cells.map(
                lambda cell: np.nan if pd.isna(cell) else str(cell)
            ).to_numpy()

    def _numbers(self, name: str, cells: pd.Series, unit: str) -> Array:
        factor = conversion(unit, INPUTS[name].unit, name) if unit else 1.0
        numbers = pd.to_numeric(cells, errors="coerce").to_numpy(float) * factor
        for row in np.flatnonzero(np.isnan(numbers) & cells.notna().to_numpy()):
            try:
                numbers[row] = quantity(cells.iloc[row], INPUTS[name].unit, name)
            except InputError as error:
                self.errors[row] = str(error)
        return np.asarray(numbers)

    def groups(self) -> Iterator[tuple[Index, Inputs]]:
        """Rows that give the same inputs and make the same choices, so can be run as arrays."""
        kinds = pd.DataFrame({n: pd.isna(c) if n in INPUTS else c for n, c in self.columns.items()})
        good = np.flatnonzero(self.errors == "")
        grouped = (
            kinds.iloc[good].groupby(list(kinds), dropna=False, sort=False).ngroup().to_numpy()
        )
        for group in np.unique(grouped):
            rows = good[grouped == group]
            given = {
                name: cells[rows] if name in INPUTS else cells[rows[0]]
                for name, cells in self.columns.items()
                if not pd.isna(cells[rows[0]])
            }
            yield rows, dict(self._fixed) | given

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

    def frame(self) -> pd.DataFrame:
        """The table's own columns, then the results, `warnings` and `error`."""
        added = pd.DataFrame(self.results, index=range(self.count)).mask(
            pd.Series(self.errors != ""), axis=0
        )
        added["warnings"] = [self.warnings.get(row, []) for row in range(self.count)]
        added["error"] = self.errors
        given = self.table.frame.reset_index(drop=True)
        given = given.rename(columns={name: f"{name}_given" for name in given if name in added})
        frame = pd.concat([given, added], axis=1)
        frame.attrs["notes"] = self.notes
        return frame


def evaluate_table(
    solution: Solution, table: Table, fixed: Mapping[str, Any], extrapolate: bool = False
) -> pd.DataFrame:
    """One case for each row. `fixed` fills the inputs that a row leaves out."""
    batch = Batch(table, solution.inputs, fixed, solution.sizes)
    solution.prepare({name: 1 for name in solution.inputs if name in INPUTS} | dict(fixed))
    solution.check_names([*fixed, *batch.columns])
    for rows, given in batch.groups():
        try:
            inputs = solution.prepare(given)
            good = batch.refuse(rows, solution.screen(inputs), extrapolate)
            results, findings, failed = solution.compute(select(inputs, good))
        except InputError as error:
            batch.errors[rows] = str(error)
            continue
        batch.refuse(rows[good], [Finding(failed, solution.breakdown)])
        batch.warn(rows[good], findings)
        batch.store(rows[good], results)
    return batch.frame()


def evaluate_cases(
    solution: str, cases: pd.DataFrame, /, *, extrapolate: bool = False, **fixed: Any
) -> pd.DataFrame:
    """A solution for each row of `cases`; a row that is refused has its reason in `error`."""
    return evaluate_table(find_solution(solution), Table.of(cases), fixed, extrapolate)
