"""A file of growth rates by R: one point a row, or R across the columns."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.headings import words_and_unit
from workbench.cases.named_files import opened, read_named
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import squeezed
from workbench.fitting.laws import columns_for
from workbench.reading.table import Table

_LARGEST_RATE = 0.2  # in any unit; a column of ΔK always passes it


class RateFile(NamedTuple):
    """The rising ΔK and rates of each R, in the file's own units, which it may not give."""

    table: Table
    ratios: list[float] | None
    curves: list[tuple[Array, Array]]
    rate_unit: str
    K_unit: str


def _table(value: Any, folder: Path, place: str) -> Table:
    path, options, _ = opened(value, folder, place, ())
    try:
        table = read_named(path, options, "file")
        across = sum(bool(re.fullmatch(r"(R ?= ?)?[-−]?[\d.,]+", each)) for each in table.frame) > 1
    except InputError as error:  # as where the heading is a row of numbers
        try:
            return read_named(path, replace(options, across=options.across or "R"), "file")
        except InputError:
            raise error from None
    return read_named(path, replace(options, across="R"), "file") if across else table


def _columns(table: Table) -> dict[str, str]:
    numeric = [heading for heading in table.frame if table.is_numeric(heading)]
    words = {heading: words_and_unit(table, heading)[0] for heading in numeric}
    found = {
        role: [heading for heading in numeric if columns_for(role, [words[heading]])]
        for role in ("R", "dK", "rate")
    }
    rest = [heading for heading in numeric if not any(heading in each for each in found.values())]
    for heading in (k for k in rest if re.fullmatch(r"value|column\d|", squeezed(k))):
        is_rate = np.nanmax(table.numbers(heading)) < _LARGEST_RATE
        found["rate" if is_rate else "dK"].append(heading)
    strange = [k for k in rest if not any(k in each for each in found.values())]
    if strange or len(found["R"]) > 1 or (len(found["dK"]), len(found["rate"])) != (1, 1):
        extra = f" It also has '{shorten(strange[0])}'." if strange else ""
        raise InputError(
            f"The table of rates {table.name} needs the columns dK, rate and R, and no other "
            f"numbers; or R across the columns.{extra}"
        )
    return {role: headings[0] for role, headings in found.items() if headings}


def rate_file(value: Any, folder: Path, place: str) -> RateFile:
    table = _table(value, folder, place)
    headings = _columns(table)
    rows, _ = table.complete_rows([*headings.values()])
    dK, rate = (table.numbers(headings[role])[rows] for role in ("dK", "rate"))
    R = table.numbers(headings["R"])[rows] if "R" in headings else np.zeros(len(rows))
    if (bad := np.flatnonzero((dK <= 0) | (rate <= 0) | (R >= 1))).size:
        raise InputError(
            f"{table.place(int(rows[bad[0]]))}: ΔK and the rate must be above 0, and R below 1."
        )
    ratios, curves = np.unique(R).tolist(), []
    for ratio in ratios:
        mine = np.flatnonzero(ratio == R)
        mine = mine[np.argsort(dK[mine], kind="stable")]
        falls = np.flatnonzero((np.diff(dK[mine]) <= 0) | (np.diff(rate[mine]) <= 0))
        if len(mine) < 2 or falls.size:
            raise InputError(
                f"{table.place(int(rows[mine[falls[0] + 1 if falls.size else 0]]))}: each curve "
                "needs two points or more, and its rate must rise with ΔK. For measured points, "
                "fit a law first."
            )
        curves.append((dK[mine], rate[mine]))
    if not curves:
        raise InputError(f"The table of rates {table.name} has no complete row.")
    rate_unit, K_unit = (words_and_unit(table, headings[role])[1] for role in ("rate", "dK"))
    return RateFile(table, ratios if "R" in headings else None, curves, rate_unit, K_unit)
