"""A result or a verdict for each row of a table."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from workbench.assessment.assess import assessed
from workbench.assessment.evaluate import evaluated
from workbench.assessment.verdict import breakdown
from workbench.cases.case import CheckedCase
from workbench.cases.case_file import CaseSource, from_case
from workbench.cases.columns import ColumnChoices
from workbench.cases.given import Given, from_keywords
from workbench.cases.list_results import judge_rows
from workbench.cases.lists import FlawList
from workbench.core.findings import Remarks
from workbench.model.glossary import RESULTS
from workbench.reading.reader import read
from workbench.reading.table import Table

Rows: TypeAlias = pd.DataFrame | str | PathLike[str]


def table_of(rows: Rows) -> Table:
    return (
        read(Path(rows), kind="list")
        if isinstance(rows, str | PathLike)
        else Table.of(rows, with_index=True)
    )


def evaluate_table(
    given: Given, table: Table, extrapolate: bool, choices: ColumnChoices
) -> pd.DataFrame:
    flaws = FlawList(given, table, "eval", choices, RESULTS)
    return judge_rows(flaws, evaluated, lambda _: (), extrapolate)


def evaluate_cases(
    solution: str,
    cases: Rows,
    /,
    *,
    extrapolate: bool = False,
    columns: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
    units: str | None = None,
    **fixed: Any,
) -> pd.DataFrame:
    """A solution for each row of `cases`; a row that is refused has its reason in `error`.

    `columns` gives the input that a column is, and `labels` the columns that are none. `fixed`
    fills the inputs that a row leaves out.
    """
    given, choices = from_keywords(solution, fixed, units), ColumnChoices(columns or {}, labels)
    return evaluate_table(given, table_of(cases), extrapolate, choices)


def assess_table(
    given: Given, table: Table, extrapolate: bool, choices: ColumnChoices
) -> pd.DataFrame:
    def judge(case: CheckedCase) -> tuple[dict[str, Any], Remarks]:
        results, said, _ = assessed(case)
        return results | {"critical_load_of": case.leading, "curve": case.curve}, said

    return judge_rows(FlawList(given, table, "assess", choices), judge, breakdown, extrapolate)


def assess_cases(
    case: CaseSource,
    flaws: Rows,
    *,
    extrapolate: bool = False,
    columns: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
) -> pd.DataFrame:
    """Assess each row of a DataFrame or a file; its cells replace the case's values.

    `columns` gives the input that a column is, and `labels` the columns that are none. A row that
    cannot be assessed has its reason in the column `error`, and is not `acceptable`.
    """
    choices = ColumnChoices(columns or {}, labels)
    return assess_table(from_case(case), table_of(flaws), extrapolate, choices)
