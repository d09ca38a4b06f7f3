"""Cycles that are already counted: ranges and counts, with their levels if the file has them."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.case import Assumption
from workbench.cases.columns import INPUT, LABEL, UNUSED, Column
from workbench.cases.headings import load_named, words_and_unit
from workbench.cases.history_columns import scale_in
from workbench.cases.named_files import opened, read_named
from workbench.cases.vocabulary import unit_for
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.trade import TRADE, squeezed
from workbench.core.units import fits, same_unit
from workbench.reading.table import Table

_ROLES = TRADE["histograms"]
_SAYS = TRADE["histogram_words"]
_FORMS = [{"least", "greatest"}, {"range", "mean"}, {"range", "greatest"}, {"range", "least"}]


class HistogramFile(NamedTuple):
    """`sizes` are by the role of their column, in `unit`. A range is never an amplitude."""

    table: Table
    columns: list[Column]
    load: str
    unit: str
    sizes: dict[str, Array]
    counts: Array


def _role(words: str, loads: Collection[str], unit: str) -> str:
    """A load's name alone heads its ranges."""
    if re.search(r"(?i)cumul|exceed", words):
        return ""
    plain = re.sub("|".join(["stress", *(load.lower() for load in loads)]), "", squeezed(words))
    if re.fullmatch(TRADE["histories"]["count"], squeezed(words)) and not unit:
        return "count"
    return next((role for role, form in _ROLES.items() if re.fullmatch(form, plain)), "")


def _check_agreement(table: Table, rows: Mapping[str, Array], form: set[str]) -> None:
    """Columns that say the same must agree, and the edges of bins are no ends of cycles."""
    low, high = ends_of({role: rows[role] for role in form}).reshape(-1, 2).T
    advice = "If min and max are the edges of bins, keep only the upper edge, and head it range."
    meant = {"range": abs(high - low), "amplitude": abs(high - low) / 2, "mean": (high + low) / 2}
    for role in rows.keys() - form:
        off = np.abs((meant | {"least": low, "greatest": high})[role] - rows[role])
        if (wrong := np.flatnonzero(off > 0.02 * meant["range"].max())).size:
            place = table.place(int(wrong[0]))
            raise InputError(f"{place}: its {role} does not agree with its other columns. {advice}")
    widths, steps = high - low, np.diff(np.sort(low))
    alike = np.ptp(widths) < 0.15 * widths.max() and (steps > 0.98 * widths.min()).all()
    joined = np.allclose(np.sort(low)[1:], np.sort(high)[:-1], rtol=0.02)
    if form == _FORMS[0] and len(low) > 2 and (alike or joined):
        raise InputError(
            f"The rows of {table.name} look like bins. {advice} If they are cycles, give their "
            "range and mean."
        )


def understood_histogram(
    table: Table, loads: Collection[str], named: Mapping[str, Any]
) -> HistogramFile:
    labels = named.get("label", [])
    labels = [
        table.column(str(k)) for k in (labels if isinstance(labels, list | tuple) else [labels])
    ]
    picked = table.column(str(named["column"])) if "column" in named else None
    columns, found = list[Column](), dict[str, Column]()
    for heading in table.frame:
        words, unit = words_and_unit(table, heading)
        role = _role(words, loads, unit.strip("-–")) or "range" * (heading == picked)
        role = "amplitude" if role == "range" and re.search(_SAYS["half"], heading) else role
        if heading in labels or not (role or table.is_numeric(heading)) or role == "number":
            columns.append(Column(heading, LABEL if heading in labels else UNUSED))
        elif not role or role in found:
            raise InputError(
                f"'{shorten(heading)}' of {table.name} is none of a histogram's columns: one "
                "each of count (not cumulative), range or amplitude, mean, and a cycle's own min "
                "and max. A bin's upper edge is its range. Head it "
                f'so; or, if it is none of these, add label = "{heading}" to the histogram.'
            )
        else:
            columns.append(found.setdefault(role, Column(heading, INPUT, role, unit)))
    rows = {role: table.numbers(column.heading) for role, column in found.items()}
    if (blank := np.flatnonzero(np.isnan([*rows.values()]).any(axis=0))).size:
        raise InputError(f"{table.place(int(blank[0]))} has an empty cell.")
    counts = rows.pop("count", None)
    if "amplitude" in rows:
        rows.setdefault("range", 2 * rows["amplitude"])
    form = next((form for form in [*_FORMS, {"range"}] if form <= rows.keys()), None)
    if counts is None or form is None:
        raise InputError(
            f"The histogram {table.name} needs a count, and a range or a min and a max."
        )
    if (bad := np.flatnonzero((counts < 0) | (rows.get("range", 0) < 0))).size or not counts.any():
        raise InputError(
            f"{table.place(int(bad[0]) if bad.size else 0)}: a count or a range is not positive."
        )
    _check_agreement(table, rows, form)
    of_load = [column for role, column in found.items() if role != "count"]
    scale, scale_unit = scale_in(named, "histogram")
    units = [u for u in (scale_unit, str(named.get("unit", "")), *(c.unit for c in of_load)) if u]
    if not all(same_unit(unit, units[0]) for unit in units):
        raise InputError(
            f"The histogram {table.name} must have one unit, not {' and '.join(units)}."
        )
    unit = next(iter(units), "")
    load = str(named.get("load") or load_named(" ".join(c.heading for c in of_load), unit, loads))
    if not load:
        likely = [*(k for k in loads if fits(unit, unit_for(k))), *loads][0]
        raise InputError(
            f"The histogram {table.name} does not say which load it counts. Say so, as in "
            f'histogram = {{ file = "{Path(table.name).name}", load = "{likely}" }}.'
        )
    if load not in loads:
        raise unknown("load", load, loads)
    sizes = {role: scale * rows[role][counts > 0] for role in form}
    return HistogramFile(table, columns, load, unit, sizes, counts[counts > 0])


def range_doubted(file: HistogramFile) -> Iterator[Assumption]:
    """A heading that says no more than the load may as well be of amplitudes."""
    for column in file.columns:
        if column.name == "range" and not re.search(_SAYS["whole"], column.heading):
            heading = shorten(column.heading, 30)
            yield Assumption(
                f"{heading} was taken as ranges; its heading may say range or amplitude.",
                f"{heading} holds whole ranges",
            )


def ends_of(sizes: Mapping[str, Array]) -> Array:
    """Both ends of each cycle in turn. Without a level, they hang from 0."""
    span = np.abs(sizes["range"]) if "range" in sizes else sizes["greatest"] - sizes["least"]
    levels = {"greatest": 0.0, "mean": 0.5, "least": 1.0}
    tops = [sizes[role] + share * span for role, share in levels.items() if role in sizes]
    top = tops[0] if tops else 0 * span
    return np.column_stack([top - span, top]).ravel()


def histogram_file(value: Any, folder: Path, place: str, loads: Collection[str]) -> HistogramFile:
    path, options, named = opened(
        value, folder, place, ("column", "load", "unit", "scale", "label")
    )
    return understood_histogram(read_named(path, options, "histogram"), loads, named)
