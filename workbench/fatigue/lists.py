"""The life of each row of a table."""

from collections.abc import Mapping, Sequence

import pandas as pd

from workbench.assessment.lists import Rows, table_of
from workbench.assessment.verdict import breakdown
from workbench.cases.case import CheckedCase
from workbench.cases.case_file import CaseSource, from_case
from workbench.cases.columns import ColumnChoices
from workbench.cases.given import Given
from workbench.cases.list_results import judge_rows
from workbench.cases.lists import FlawList
from workbench.core.findings import Finding
from workbench.fatigue.life import beyond_the_law, grown
from workbench.reading.table import Table


def life_table(
    given: Given, table: Table, extrapolate: bool, choices: ColumnChoices
) -> pd.DataFrame:
    """The refused rows, then the shortest life first; each keeps its index."""
    listed = FlawList(given, table, "life", choices)

    def refusals(case: CheckedCase) -> list[Finding]:
        return [*breakdown(case), *beyond_the_law(case)]

    flaws = judge_rows(listed, lambda case: grown(case)[:2], refusals, extrapolate)
    clock = "hours" if "hours" in flaws else "cycles"
    return flaws.sort_values(clock, na_position="first", kind="stable") if clock in flaws else flaws


def life_cases(
    case: CaseSource,
    flaws: Rows,
    *,
    extrapolate: bool = False,
    columns: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
) -> pd.DataFrame:
    """The life of each row of `flaws`, shortest first; as for `assess_cases`."""
    choices = ColumnChoices(columns or {}, labels)
    return life_table(from_case(case), table_of(flaws), extrapolate, choices)
