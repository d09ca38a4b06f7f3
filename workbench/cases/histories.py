"""A record of loads, as a plant's historian or a laboratory exports it."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from workbench.cases.case import Assumption
from workbench.cases.clock_doubts import clock_doubted, missing_time
from workbench.cases.column_doubts import OPC_GOOD, milder_than, said_beside, summarised, too_hot
from workbench.cases.columns import (
    INPUT,
    LABEL,
    UNITS,
    UNUSED,
    Column,
)
from workbench.cases.gauge_doubts import gauge_doubted, lost_troughs
from workbench.cases.headings import words_and_unit
from workbench.cases.history_columns import (
    as_advised,
    listed,
    load_columns,
    units_column,
    with_units,
)
from workbench.cases.named_files import opened, read_named
from workbench.cases.timing import Times, coverage, in_order, span_in_hours, times_in
from workbench.cases.title_doubts import reader_doubted
from workbench.cases.unused_text import lines_tried
from workbench.core.arrays import Array, Index, Mask
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.core.units import fits, is_unit, quantity, same_unit
from workbench.model.cycling import Record
from workbench.reading.reader import ReadOptions
from workbench.reading.table import Table, split_unit

KEYS = ("column", "load", "unit", "scale", "map", "label", "missing", "gap", "tag")
_RULES = TRADE["histories"]

_HEAD = 5000  # rows, that tell what a column is


class HistoryFile(NamedTuple):
    """`values` are in the units of their `loads`, and in the order of time."""

    table: Table
    columns: list[Column]
    loads: list[Column]
    values: Array
    record: Record
    notes: list[str]
    assumed: list[Any]


def _of_one_tag(table: Table, times: Times, named: Mapping[str, Any]) -> Index:
    """An export may list several tags under one another."""
    frame = table.frame
    worded = [c for c in frame if frame[c].dtype.kind not in "fiuM"]
    if "tag" in named:
        for heading in worded:
            if (rows := np.flatnonzero(frame[heading] == str(named["tag"]))).size:
                return rows
        raise InputError(f"No row of {table.name} has the tag '{shorten(named['tag'])}'.")
    for heading in worded:
        tags = frame[heading].dropna().unique()
        is_tag = re.fullmatch(_RULES["tag"], squeezed(heading))
        if 1 < len(tags) < len(frame) / 2 and (is_tag or _mostly_twice(times)):
            raise InputError(
                f"{table.name} holds several records, told apart by '{shorten(heading)}'. Pick "
                f"one, as in {as_advised(table, named, tag=str(tags[0]))}."
            )
    return np.arange(len(frame), dtype=np.int32)


def _mostly_twice(times: Times) -> bool:
    hours = None if times.hours is None else times.hours[:100_000]
    return hours is not None and len(np.unique(hours)) < 0.6 * len(hours)


def _readings(table: Table, heading: str, rows: Index, named: Mapping[str, Any]) -> Array:
    """NaN where there is none. A word stands for none, unless it may hide a peak."""
    codes = listed(named.get("missing", []))
    for text, row in table.words.get(heading, {}).items():
        unit = split_unit(text)[1] or text.strip("([]) ")
        own = words_and_unit(table, heading)[1] or str(named.get("unit", ""))
        is_another = is_unit(unit) and fits(unit, own or unit) and not same_unit(unit, own)
        if is_another and text not in codes:
            raise InputError(
                f"{table.place(row)}: the unit of {shorten(heading)} changes from "
                f"{own or 'none'} to {unit}. Give the whole column in one unit."
            )
        if re.search(_RULES["hides_a_value"], text) and text not in codes:
            raise InputError(
                f"{table.place(row)}: {shorten(heading)} is '{shorten(text)}', which may hide a "
                f"peak. Put in its value; or, for no reading, "
                f"{as_advised(table, named, missing=[*codes, text])}."
            )
    values = table.numbers(heading)[rows]
    numbers = [quantity(c, "1", "missing") for c in codes if c not in table.words.get(heading, ())]
    values[np.isin(values, numbers)] = np.nan
    suspect = np.isin(size := np.abs(values), _RULES["codes"]) | (size > 1e20)
    if suspect.any() and (sound := values[~suspect & ~np.isnan(values)]).size:
        low, high = sound.min(), sound.max()
        far = suspect & ((values < low - (high - low) / 4) | (values > high + (high - low) / 4))
        if far.any() and not (named.get("missing") in ([], ()) and size[far].max() < 1e20):
            code = float(values[far][0])
            raise InputError(
                f"{table.place(int(rows[far][0]))}: {shorten(heading)} is {code:g}, which looks "
                f"like a code for no reading. If it is, write "
                f"{as_advised(table, named, missing=[*codes, code])}; if it is a real load, "
                "missing = []."
            )
    return values


def _is_flag_of(heading: str, load: str) -> bool:
    """A column of quality is the load's if it names it, or names nothing else."""
    found = re.fullmatch(_RULES["quality"], squeezed(heading))
    return found is not None and bool(
        re.fullmatch(_RULES["any_reading"], found[1]) or found[1] in squeezed(load)
    )


def _flagged(cells: "pd.Series[Any]") -> Mask:
    words = [*cells.dropna().unique()]
    if cells.dtype.kind == "f" and OPC_GOOD in words:
        bad = [code for code in words if code < OPC_GOOD]
    elif good := [word for word in words if re.match(_RULES["good"], str(word))]:
        states = [word for word in words if re.search(_RULES["unloaded"], str(word))]
        bad = [word for word in words if word not in (*good, *states)]
    else:
        bad = [word for word in words if re.match(_RULES["bad"], str(word))]
    return cells.isin(bad).to_numpy()


def _drop_flagged(
    table: Table, rows: Index, loads: Mapping[str, Array], labels: Collection[str]
) -> list[str]:
    """Blank the values that are flagged as bad, and give the headings of the flags.

    Those beyond all the good ones stay, since they may be real. But low ones that are all alike
    are a dead gauge's, and only one of them stays.
    """
    found = []
    for heading, (name, load) in product(table.frame, loads.items()):
        if heading in labels or not _is_flag_of(heading, name):
            continue
        found.append(heading)
        flagged = _flagged(table.frame[heading])[rows]
        if flagged.any():
            good = load[~flagged]
            low = np.flatnonzero(flagged & (load < np.fmin.reduce(good, initial=np.inf)))
            kept = low if low.size and np.ptp(load[low]) else low[:1]
            flagged[kept] = False
            load[flagged & ~(load > np.fmax.reduce(good, initial=-np.inf))] = np.nan
    return found


def _held(values: Array) -> Array:
    """A load with no reading keeps its last, so that the peaks of the others are not lost."""
    return values if values.shape[1] == 1 else pd.DataFrame(values).ffill().bfill().to_numpy()


def understood_history(
    table: Table, loads: Collection[str], named: Mapping[str, Any]
) -> HistoryFile:
    """`named` holds the KEYS that the case gives, and its reading options."""
    labels = [table.column(str(label)) for label in listed(named.get("label", []))]
    times = times_in(table, labels)
    rows = _of_one_tag(table, times, named)
    head = replace(table, frame=table.frame.iloc[rows[:_HEAD]].drop(columns=times.headings))
    columns, found, others = load_columns(head, loads, named)
    found, scale = with_units(found, named, listed_units := units_column(table, rows))
    values = np.column_stack([_readings(table, each.heading, rows, named) for each in found])
    has_flags = any(_is_flag_of(c, each.heading) for c, each in product(table.frame, found))
    unflagged = values.copy() if has_flags else values
    flags = _drop_flagged(
        table, rows, {c.heading: values[:, i] for i, c in enumerate(found)}, labels
    )
    read = ~np.isnan(values)
    if read.sum(axis=0).min() < 2:
        raise InputError(f"The history {table.name} needs at least two values of each load.")
    lost = [
        doubt
        for i, each in enumerate(found)
        for doubt in lost_troughs(table, rows, each, unflagged[:, i], values[:, i])
    ]
    del unflagged
    kept, back = in_order(table, times, rows[read.any(axis=1)])
    if back or len(kept) < len(rows):
        places = np.searchsorted(rows, kept)
        values, read = values[places], read[places]
    if not np.ptp(values := _held(values) * scale, axis=0).any():
        raise InputError("The load of the history never changes.")
    gap = span_in_hours(named["gap"], "The gap of the history") if "gap" in named else None
    scarcest = read[:, read.sum(axis=0).argmin()]
    elapsed, in_rhythm, facts = coverage(times, kept if scarcest.all() else kept[scarcest], gap)
    if elapsed is not None and not scarcest.all():
        elapsed = elapsed[np.append(0, np.cumsum(scarcest))]
    count = int(scarcest.sum())
    facts = {"readings": count, "missing": len(rows) - count, "out_of_order": back} | facts
    share = of_a_repeat = count / len(rows)
    if elapsed is not None:
        share = facts["hours_covered"] / (span := facts["hours_covered"] + facts["hours_missing"])
        # One who says per_year knows the record's own rhythm, but not what it lacks.
        of_a_repeat = max(share, min(of_a_repeat, share + in_rhythm / span))
    assert table.lines is not None
    record = Record(table.name, kept, table.lines, elapsed, of_a_repeat, facts)
    meant = {c.heading: c for c in columns if c.role == LABEL} | {c.heading: c for c in found}
    meant |= {c: Column(c, UNITS) for c, unit in listed_units.items() if unit == found[0].unit}
    meant |= {heading: Column(heading, INPUT, "quality") for heading in flags}
    meant |= {heading: Column(heading, INPUT, "time") for heading in times.headings}
    if "tag" in named:
        tags = [c for c in table.frame if table.frame[c].iloc[rows[0]] == str(named["tag"])]
        meant |= {heading: Column(heading, LABEL) for heading in tags}
    columns = [meant.get(heading, Column(heading, UNUSED)) for heading in table.frame]
    assumed: list[Any] = [
        *reader_doubted(table, found[0].unit),
        *clock_doubted(table, columns, times, kept),
        *missing_time(table.name, facts, share, flags),
    ]
    assumed += [
        *lines_tried(table, ()),
        *lost,
        *said_beside(table, columns, record, {c.name: values[:, i] for i, c in enumerate(found)}),
        *summarised(found),
        *too_hot(table, rows, columns),
        *milder_than(table, rows, found[0], columns),
    ]
    for each, readings in zip(found, values.T, strict=True):
        assumed += gauge_doubted(each.name, readings, record)
    if unused := [shorten(each.heading, 30) for each in columns if each.role == UNUSED]:
        assumed.append(f"Of {table.name}, {', '.join(unused)} was not used.")
    left_out = set(loads) - {each.name for each in found}
    for other in others:
        if other.name not in left_out and left_out.isdisjoint(other.heading.lower().split()):
            continue
        name = other.name if other.role == INPUT else shorten(other.heading, 30)
        text = f"{table.name} records {name} too."
        assumed.append(Assumption(text, f"the {name} of that record does not act"))
    notes = [f"The rows of {table.name} were put in the order of their times."] * bool(back)
    head = replace(table, frame=table.frame.head(_HEAD).copy())  # the rest need not be kept
    return HistoryFile(head, columns, found, values, record, [*table.notes, *notes], assumed)


def _how_to_head(path: Path, options: ReadOptions, named: Mapping[str, Any]) -> str:
    """Of numbers in several columns. The first may count the points, or be a load itself."""
    said, columns = (
        f"{path.name} has no header, and is not one number a line.",
        ["point", named["load"]],
    )
    with suppress(InputError):
        table = read_named(path, replace(options, columns=columns), "history")
        if (np.diff(table.numbers("point")) > 0).all():
            return f"{said} Name its columns, as in {as_advised(table, named, columns=columns)}."
    return (
        f"{said} Write its loads one under another, in their order; or, for one cycle a line, head "
        "its columns max, min and count, and give it as a histogram."
    )


def history_file(value: Any, folder: Path, place: str, loads: Collection[str]) -> HistoryFile:
    path, options, _ = opened(value, folder, place, KEYS)
    named = dict(value) if isinstance(value, Mapping) else {"file": value}
    try:
        table = read_named(path, options, "history", next(iter(loads)))
    except InputError as error:
        if "has no header" not in str(error) or "load" not in named:
            raise
        try:
            table = read_named(path, replace(options, columns=[str(named["load"])]), "history")
        except InputError as again:
            raise InputError(_how_to_head(path, options, named)) from again
    return understood_history(table, loads, named)
