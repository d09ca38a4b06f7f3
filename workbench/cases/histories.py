"""A record of loads, as a plant's historian or a laboratory exports it."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from workbench.cases.case import Assumption
from workbench.cases.columns import (
    DOUBTFUL,
    INPUT,
    LABEL,
    UNITS,
    UNUSED,
    Column,
    ColumnChoices,
    understood,
)
from workbench.cases.headings import load_named, words_and_unit
from workbench.cases.named_files import opened, read_named
from workbench.cases.timing import Times, coverage, in_order, span_in_hours, times_in
from workbench.cases.unused_text import lines_tried
from workbench.cases.vocabulary import unit_for
from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.core.units import fits, is_unit, number_and_unit, quantity, same_unit
from workbench.model.cycling import MOST_LOADS, Record
from workbench.reading.table import Guess, Table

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


def _with(table: Table, named: Mapping[str, Any], **more: Any) -> str:
    """The history as the case would have to give it."""

    def as_toml(value: Any) -> str:
        if not isinstance(value, Mapping):
            return json.dumps(value, ensure_ascii=False, default=str)
        keys = (key if key.isidentifier() else as_toml(key) for key in map(str, value))
        pairs = zip(keys, map(as_toml, value.values()), strict=True)
        return f"{{ {', '.join(f'{key} = {text}' for key, text in pairs)} }}"

    return f"history = {as_toml({'file': Path(table.name).name} | dict(named) | more)}"


def _listed(value: Any) -> list[Any]:
    return [*value] if isinstance(value, list | tuple) else [value]


def _choices(
    head: Table, loads: Collection[str], named: Mapping[str, Any]
) -> tuple[ColumnChoices, str | None]:
    """With the one column that the case picks, if it does."""
    if not isinstance(mapped := named.get("map", {}), Mapping):
        raise InputError('Write the map of a history as { "HEADING" = "load (unit)" }.')
    labels = [head.column(str(label)) for label in _listed(named.get("label", []))]
    numeric = [c for c in head.frame if head.is_numeric(c) and c not in labels]
    chosen = named.get("column", numeric[0] if len(numeric) == 1 and "load" in named else None)
    if chosen is None:
        return ColumnChoices(mapped, labels), None
    chosen = head.column(str(chosen))
    load = named.get("load") or load_named(chosen, words_and_unit(head, chosen)[1], loads)
    return ColumnChoices(({chosen: str(load)} if load else {}) | dict(mapped), labels), chosen


def _refuse_counts(head: Table, columns: Sequence[Column], named: Mapping[str, Any]) -> None:
    for heading in (c.heading for c in columns if c.role not in (INPUT, LABEL)):
        if re.fullmatch(_RULES["count"], squeezed(heading)) and head.is_numeric(heading):
            steps = np.diff(pd.to_numeric(head.frame[heading], errors="coerce").dropna())
            is_running = steps.min(initial=0) >= 0 and (
                steps.max(initial=0) <= 1 or not np.ptp(steps)
            )
            if not is_running:
                raise InputError(
                    f"'{shorten(heading)}' of {head.name} looks like counts of cycles. If so, "
                    f'write histogram = "{Path(head.name).name}" in place of history; if not, '
                    f"{_with(head, named, label=[*_listed(named.get('label', [])), heading])}."
                )


def _load_columns(
    head: Table, loads: Collection[str], named: Mapping[str, Any]
) -> tuple[list[Column], list[Column], list[Column]]:
    """All the columns, the loads among them, and the others that may be loads."""
    choices, chosen = _choices(head, loads, named)
    columns = understood(head, dict.fromkeys(loads, ()), choices)
    _refuse_counts(head, columns, named)
    found = [c for c in columns if c.role == INPUT and named.get("load", c.name) == c.name]
    found = [c for c in found if chosen in (None, c.heading) or c.heading in named.get("map", ())]
    if not found:
        numeric = [heading for heading in head.frame if head.is_numeric(heading)]
        units = {heading: words_and_unit(head, heading)[1] for heading in numeric}
        pairs = [(c, k) for c in numeric for k in loads if fits(units[c], unit_for(k))]
        if not numeric:
            raise InputError(
                f"The history {head.name} has no column of numbers that may be a load."
            )
        first = chosen or [*(c for c, _ in pairs), *numeric][0]
        load = [*(k for c, k in pairs if c == first), *loads][0]
        raise InputError(
            f"The history {head.name} names no load. Say which column is which load, as in "
            f"{_with(head, named, column=first, load=load)}, with its `unit` if the heading has "
            "none."
        )
    if len({c.name for c in found}) < len(found) or len(found) > MOST_LOADS:
        raise InputError(
            f"The history {head.name} must have one column for each load, and at most {MOST_LOADS} "
            f"loads. Pick one, as in {_with(head, {}, column=found[0].heading, load=found[0].name)}."
        )
    others = [
        c
        for c in columns
        if c.role in (INPUT, DOUBTFUL) and c not in found and head.is_numeric(c.heading)
        if any(fits(c.unit, unit_for(k)) for k in loads) or (not c.unit and c.name)
    ]
    if others and chosen is None and "load" not in named:
        heading, labels = others[0].heading, _listed(named.get("label", []))
        mapped = {**named.get("map", {}), heading: "NAME"}
        raise InputError(
            f"'{shorten(heading)}' of {head.name} may be a load. If it is, give its name as in "
            f"{_with(head, named, map=mapped)}; if not, "
            f"{_with(head, named, label=[*labels, heading])}."
        )
    return columns, found, others


def _units_column(head: Table) -> dict[str, str]:
    """Its heading and its one unit, if there is such a column."""
    for heading in (c for c in head.frame if re.fullmatch(_RULES["unit"], squeezed(c))):
        units = [*filter(is_unit, head.frame[heading].dropna().astype(str).unique())]
        if len(units) > 1:
            raise InputError(
                f"The history {head.name} changes its unit: {' and '.join(units[:3])}."
            )
        return dict(zip([heading], units, strict=False))
    return {}


def _with_units(
    found: list[Column], named: Mapping[str, Any], listed: Mapping[str, str]
) -> tuple[list[Column], float]:
    """And the scale, which may bring the unit."""
    scale, unit = number_and_unit(named.get("scale", 1), "The scale of the history")
    if unit == "%":
        scale, unit = scale / 100, ""
    stated = [each for each in (unit, str(named.get("unit", ""))) if each]
    stated += [u for u in listed.values() if len(found) == 1 and fits(u, unit_for(found[0].name))]
    if len(found) > 1 and (stated or scale != 1):
        raise InputError("unit and scale are for a history of one load; put units in the headings.")
    given = [*stated, *filter(None, [found[0].unit])]
    if any(fits(each, unit_for(found[0].name)) and not same_unit(each, given[0]) for each in given):
        raise InputError(f"The history's load is in both {' and '.join(given)}; keep one unit.")
    return [found[0]._replace(unit=given[0]) if given else found[0], *found[1:]], scale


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
                f"one, as in {_with(table, named, tag=str(tags[0]))}."
            )
    return np.arange(len(frame), dtype=np.int32)


def _mostly_twice(times: Times) -> bool:
    hours = times.hours
    back = hours is not None and not (np.diff(hours) >= 0).all()
    return back and hours is not None and len(np.unique(hours)) < 0.6 * len(hours)


def _readings(table: Table, heading: str, rows: Index, named: Mapping[str, Any]) -> Array:
    """NaN where there is none. A word stands for none, unless it may hide a peak."""
    codes = _listed(named.get("missing", []))
    for text, row in table.words.get(heading, {}).items():
        if re.search(_RULES["hides_a_value"], text) and text not in codes:
            raise InputError(
                f"{table.place(row)}: {shorten(heading)} is '{shorten(text)}', which may hide a "
                f"peak. Put in its value; or, for no reading, "
                f"{_with(table, named, missing=[*codes, text])}."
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
                f"{_with(table, named, missing=[*codes, code])}; if it is a real load, "
                "missing = []."
            )
    return values


def _drop_stale(table: Table, rows: Index, values: Array) -> list[str]:
    """Blank each value that is flagged as bad and only repeats the last; give the flags' headings.

    Any other flagged value is kept, since it may be a real peak.
    """
    found = []
    for heading in (c for c in table.frame if re.fullmatch(_RULES["quality"], squeezed(c))):
        cells = table.frame[heading]
        bad = [word for word in cells.dropna().unique() if re.match(_RULES["bad"], str(word))]
        if bad:
            flagged = cells.isin(bad).to_numpy()[rows[1:], None]
            values[1:][flagged & (values[1:] == values[:-1])] = np.nan
            found.append(heading)
    return found


def _frozen(name: str, values: Array, record: Record) -> Iterator[Assumption]:
    """A historian that loses its link holds the last value; a real gauge under load never does."""
    changes = np.flatnonzero(np.append(np.diff(values) != 0, True))
    lengths = np.diff(changes, prepend=-1)
    longest = int(lengths.argmax())
    length, level = int(lengths[longest]), abs(values[changes[longest]])
    noisy = len(np.unique(values[changes[:1000]])) > 20 and length > 10 * np.median(lengths)
    if noisy and length > 0.02 * len(values) and level > 0.05 * np.abs(values).max():
        place = record.place(int(changes[longest]) - length + 1)
        yield Assumption(
            f"From {place}, the {name} is the same for {length:,} readings. That was taken as "
            "quiet service; if the gauge was frozen, blank them.",
            f"the {name} was really steady for {length:,} readings",
        )


def _held(values: Array) -> Array:
    """A load with no reading keeps its last, so that the peaks of the others are not lost."""
    return values if values.shape[1] == 1 else pd.DataFrame(values).ffill().bfill().to_numpy()


def _said(name: str, facts: Mapping[str, Any], share: float) -> list[str]:
    said = []
    if share < 1:
        causes = {"row(s) with no reading": facts["missing"], "gap(s)": facts.get("gaps")}
        how = " and ".join(f"{count:,} {cause}" for cause, count in causes.items() if count)
        said.append(
            f"{100 * (1 - share):.3g} % of {name} is missing: {how}. That time was taken to be "
            "like the rest."
        )
    elif facts["missing"]:
        said.append(f"{facts['missing']:,} row(s) of {name} have no reading, and were left out.")
    if facts.get("interval_hours", 0) > 1:
        hours = facts["interval_hours"]
        said.append(f"{name} has a reading every {hours:.3g} h, so shows no quicker cycle.")
    return said


def understood_history(
    table: Table, loads: Collection[str], named: Mapping[str, Any]
) -> HistoryFile:
    """`named` holds the KEYS that the case gives, and its reading options."""
    labels = [table.column(str(label)) for label in _listed(named.get("label", []))]
    times = times_in(table, labels)
    rows = _of_one_tag(table, times, named)
    head = replace(table, frame=table.frame.iloc[rows[:_HEAD]].drop(columns=times.headings))
    columns, found, others = _load_columns(head, loads, named)
    found, scale = _with_units(found, named, listed_units := _units_column(head))
    values = np.column_stack([_readings(table, each.heading, rows, named) for each in found])
    flags = _drop_stale(table, rows, values)
    read = ~np.isnan(values)
    if read.sum(axis=0).min() < 2:
        raise InputError(f"The history {table.name} needs at least two values of each load.")
    kept, back = in_order(table, times, rows[read.any(axis=1)])
    if back or len(kept) < len(rows):
        places = np.searchsorted(rows, kept)
        values, read = values[places], read[places]
    if not np.ptp(values := _held(values) * scale, axis=0).any():
        raise InputError("The load of the history never changes.")
    gap = span_in_hours(named["gap"], "The gap of the history") if "gap" in named else None
    scarcest = read[:, read.sum(axis=0).argmin()]
    elapsed, facts = coverage(times, kept if scarcest.all() else kept[scarcest], gap)
    if elapsed is not None and not scarcest.all():
        elapsed = elapsed[np.append(0, np.cumsum(scarcest))]
    count = int(scarcest.sum())
    facts = {"readings": count, "missing": len(rows) - count, "out_of_order": back} | facts
    share = count / len(rows)
    if elapsed is not None:
        share = facts["hours_covered"] / (facts["hours_covered"] + facts["hours_missing"])
    assert table.lines is not None
    record = Record(table.name, kept, table.lines, elapsed, share, facts)
    meant = {c.heading: c for c in columns if c.role == LABEL} | {c.heading: c for c in found}
    meant |= {c: Column(c, UNITS) for c, unit in listed_units.items() if unit == found[0].unit}
    meant |= {heading: Column(heading, INPUT, "quality") for heading in flags}
    meant |= {heading: Column(heading, INPUT, "time") for heading in times.headings}
    columns = [meant.get(heading, Column(heading, UNUSED)) for heading in table.frame]
    assumed: list[Any] = [
        *(n for n in table.notes if isinstance(n, Guess)),
        *_said(table.name, facts, share),
    ]
    assumed += lines_tried(table, ())
    for each, readings in zip(found, values.T, strict=True):
        assumed += _frozen(each.name, readings, record)
    if unused := [shorten(each.heading, 30) for each in columns if each.role == UNUSED]:
        assumed.append(f"Of {table.name}, {', '.join(unused)} was not used.")
    for other in (c for c in others if c.role == INPUT and c.name not in {k.name for k in found}):
        text = f"{table.name} records {other.name} too."
        assumed.append(Assumption(text, f"the {other.name} of that record does not act"))
    notes = [f"The rows of {table.name} were put in the order of their times."] * bool(back)
    head = replace(table, frame=table.frame.head(_HEAD).copy())  # the rest need not be kept
    return HistoryFile(head, columns, found, values, record, [*table.notes, *notes], assumed)


def history_file(value: Any, folder: Path, place: str, loads: Collection[str]) -> HistoryFile:
    path, options, _ = opened(value, folder, place, KEYS)
    named = dict(value) if isinstance(value, Mapping) else {"file": value}
    try:
        table = read_named(path, options, "history", next(iter(loads)))
    except InputError as error:
        if "has no header" not in str(error) or "load" not in named:
            raise
        table = read_named(path, replace(options, columns=[str(named["load"])]), "history")
    return understood_history(table, loads, named)
