"""Each column of Tables 1 to 8 beside what the appendix gives for it."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.solutions import find_solution
from workbench.solutions.specimens import PRINTED_SIGMA_Y, printed_cases

MATERIAL: dict[str, Any] = {"E": 200e3, "nu": 0.3, "sigma_y": PRINTED_SIGMA_Y}
# The paper's closed forms are said to agree "very closely" with its finite elements.
J_TOLERANCE_PCT, T_TOLERANCE_MPA = 3, 5


def geometry(column: Any) -> dict[str, Any]:
    """A column's sizes as inputs of its solution."""
    if column.solution == "pipe-twc":
        return {"rm": column.W, "t": column.B, "theta_deg": column.a}
    if column.solution == "pipe-fcc":
        return {"ri": column.B - column.W, "t": column.W, "a": column.a}
    return {"a": column.a_W * column.W, "W": column.W, "B": column.B}


def _calculated(column: Any) -> dict[str, float]:
    solution, sizes = find_solution(column.solution), geometry(column)
    load = column.Lr * solution(**sizes, **MATERIAL).limit_load
    found = solution(**sizes, **MATERIAL, **{solution.loads[0]: load})
    depth = column.a_W * (180 if column.solution == "pipe-twc" else column.W)
    return {
        "our_a": depth,
        "our_load": load,
        "our_J": found.J_elastic,
        "our_T": found.get("T", np.nan),
    }


@cache
def columns(as_printed: bool = False) -> pd.DataFrame:
    table = printed_cases(as_printed)
    return table.join(pd.DataFrame([_calculated(column) for column in table.itertuples()]))


def pipe_column() -> Any:
    return next(columns().query("table == 6 and solution == 'pipe-twc'").itertuples())
