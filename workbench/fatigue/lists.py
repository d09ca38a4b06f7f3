"""The life of each row of a table."""

from collections.abc import Mapping, Sequence

import pandas as pd

from workbench.assessment.lists import Rows, table_of
from workbench.assessment.verdict import breakdown
from workbench.cases.case_file import CaseSource, from_case
from workbench.cases.columns import ColumnChoices
from workbench.cases.given import Given
from workbench.cases.list_results import judge_rows
from workbench.cases.lists import FlawList
from workbench.fatigue.life import grown
from workbench.reading.table import Table


def life_table(
    given: Given, table: Table, extrapolate: bool, choices: ColumnChoices
) -> pd.DataFrame:
    """The refused rows, then the shortest life first; each keeps its index."""
    listed = FlawList(given, table, "life", choices)
    flaws = judge_rows(listed, lambda case: grown(case)[:2], breakdown, extrapolate)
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
