"""Signs in a record's times that it misses some of the cycles that the part bore."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from workbench.cases.case import Assumption
from workbench.cases.columns import UNUSED, Column
from workbench.cases.timing import A_GAP, Times
from workbench.core.arrays import Index
from workbench.core.names import shorten
from workbench.core.trade import TRADE
from workbench.reading.table import Table

_RULES = TRADE["histories"]
_SPARSE = 4  # hours between readings, past which a daily cycle loses its peaks
_LIKE_A_DATE = 30_000  # a spreadsheet's days, or more


def missing_time(name: str, facts: Mapping[str, Any], share: float, flags: list[str]) -> list[Any]:
    said: list[Any] = []
    or_flagged = "".join(f", or flagged under '{shorten(flag)}'" for flag in flags[:1])
    # Readings are often lost just when the plant is down, and that is the largest cycle.
    no_shutdown = f"the gaps in {name} hide no shutdown"
    if share < 1:
        causes = {
            "gap(s)": facts.get("gaps"),
            f"row(s) with no reading{or_flagged}": facts["missing"],
        }
        how = " and ".join(f"{count:,} {cause}" for cause, count in causes.items() if count)
        text = (
            f"{100 * (1 - share):.3g} % of {name} is missing: {how}. That time was taken to be "
            "like the rest."
        )
        said.append(Assumption(text, no_shutdown))
    elif facts["missing"]:
        text = f"{facts['missing']:,} row(s) of {name} have no reading, and were left out."
        said.append(Assumption(text, no_shutdown))
    if facts.get("interval_hours", 0) > 1:
        hours = facts["interval_hours"]
        text = f"{name} has a reading every {hours:.3g} h, so shows no quicker cycle."
        sparse = f"no cycle falls between readings {hours:.3g} h apart" * bool(hours > _SPARSE)
        said.append(Assumption(text, sparse))
    return said


def clock_doubted(
    table: Table, columns: list[Column], times: Times, rows: Index
) -> Iterator[Assumption]:
    """Times that cannot show the gaps, or that show a record of two paces."""
    if times.hours is None:
        for column in (c for c in columns if c.role == UNUSED and _may_be_time(table, c.heading)):
            heading = shorten(column.heading, 30)
            yield Assumption(
                f"{heading} could not be read as a time. Write it as 2024-01-31 23:59, or make it "
                "a label.",
                f"{heading} shows no gap, and the rows are in order",
            )
        return
    steps = np.diff(times.hours[rows])
    if np.mean(steps == 0) > 0.4:
        yield Assumption(
            f"Most rows of {table.name} share their time with others, and kept the file's order.",
            "the rows of one time are in order",
        )
    if not (steps := steps[steps > 0]).size:
        return
    usual, heading = np.median(steps[:: len(steps) // 100_000 + 1]), shorten(times.headings[0], 30)
    if not times.has_unit and np.nanmin(times.hours) > _LIKE_A_DATE:
        yield Assumption(
            f"{heading} has no unit, so gives only the order. If it holds dates, head it "
            "Timestamp.",
            f"{heading} shows no gap, and agrees with per_year",
        )
    elif not times.has_unit and steps.max() > A_GAP * usual:
        yield Assumption(
            f"{heading} has no unit, so gives only the order; its steps are uneven.",
            f"the long steps of {heading} hide no cycle",
        )
    elif np.mean(steps < usual / A_GAP) > 0.05:
        yield Assumption(
            f"Parts of {table.name} were read far more often than the rest.",
            "the sparser readings miss no cycle",
        )


def _may_be_time(table: Table, heading: str) -> bool:
    cells = table.frame[heading].dropna().head(50)
    if cells.nunique() < 2:
        return False
    is_headed = re.search(_RULES["of_a_clock"], heading)
    return bool(is_headed or cells.astype(str).str.contains(r"\d[-:/]\d+[-:/]\d|\d:\d\d").all())
