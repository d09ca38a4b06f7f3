"""Signs that a record of loads misses some of the cycles that the part bore."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from workbench.cases.case import Assumption
from workbench.cases.columns import INPUT, UNUSED, Column
from workbench.cases.headings import words_and_unit
from workbench.cases.timing import A_GAP, Times
from workbench.core.arrays import Array, Index, Mask
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE
from workbench.core.units import CELSIUS, conversion, converted, fits, is_unit, same_unit
from workbench.model.cycling import Record
from workbench.reading.table import Guess, LeftUnread, Table

_RULES = TRADE["histories"]
_MOST_TITLES = 200
_SPARSE = 4  # hours between readings, past which a daily cycle loses its peaks
_LIKE_A_DATE = 30_000  # a spreadsheet's days, or more
_HOT, _NO_READING = 100, 990  # °C: where the usual laws for air end, and codes begin
OPC_GOOD = 192  # the code of quality; the lower ones are bad or uncertain


def lost_troughs(
    table: Table, rows: Index, each: Column, before: Array, after: Array
) -> Iterator[Assumption]:
    """Flagged readings that were left out, but may have been shutdowns."""
    lost = np.isnan(after) & (before <= np.nanmin(after))
    if (spells := int(np.sum(np.diff(lost, prepend=False) & lost))) > 1:
        yield Assumption(
            f"The {each.name} is flagged and at its lowest {spells:,} times, the first at "
            f"{table.place(int(rows[lost.argmax()]))}. That was taken as a dead gauge; if it is "
            "real, make the flags a label.",
            f"those {spells:,} falls of the {each.name} were the gauge's",
        )


def _filled_in(name: str, values: Array, changes: Index, record: Record) -> Iterator[Assumption]:
    """An export draws a line across an outage. However it is rounded, that neither turns nor
    bends as the readings do."""
    rises = np.diff(values[changes]) > 0
    turns = np.concatenate([[0], changes[1:-1][rises[1:] != rises[:-1]], [len(values) - 1]])
    lengths, some = np.diff(turns), turns[1 : -1 : len(turns) // 9999 + 1]
    if not some.size:
        return
    usual = np.median(np.abs(values[some - 1] - 2 * values[some] + values[some + 1]))
    unloaded = 0.05 * np.abs(values).max()
    lines = [
        run
        for run in np.flatnonzero(lengths > max(12, 3 * np.median(lengths)))
        for part in [values[turns[run] + 2 : turns[run + 1] - 1]]
        if np.abs(np.diff(part, 2)).mean() < 0.2 * usual and np.abs(part).mean() > unloaded
    ]
    if (count := int(lengths[lines].sum())) > 0.02 * len(values):
        yield Assumption(
            f"{count:,} readings of the {name} lie on straight lines, the first from "
            f"{record.place(int(turns[lines[0]]))}. If they only fill an outage, blank them.",
            f"those {count:,} readings of the {name} were measured",
        )


def gauge_doubted(name: str, values: Array, record: Record) -> Iterator[Assumption]:
    """A gauge that is quite still may be frozen, dead, or at the end of its scale."""
    changes = np.flatnonzero(np.append(np.diff(values) != 0, True))
    if len(np.unique(values[changes[:1000]])) <= 20:  # made up, or too coarse to tell
        return
    lengths = np.diff(changes, prepend=-1)
    length, last = int(lengths.max()), int(changes[lengths.argmax()])
    if length > max(10 * np.median(lengths), 0.02 * len(values)):
        loaded = bool(abs(values[last]) > 0.05 * np.abs(values).max())
        yield Assumption(
            f"From {record.place(last - length + 1)}, the {name} is the same for {length:,} "
            f"readings. That was taken as {'quiet service' if loaded else 'a shutdown'}; if the "
            "gauge had failed, blank them.",
            f"the {name} was really steady for {length:,} readings" * loaded,
        )
    else:
        yield from _filled_in(name, values, changes, record)
    at_top = values[changes] == values.max()
    if at_top.sum() > 2 and lengths[at_top].sum() > max(0.05 * len(values), 2 * at_top.sum()):
        yield Assumption(
            f"{lengths[at_top].sum():,} readings of {record.name} are exactly its highest {name}.",
            f"the gauge of the {name} never reached the end of its scale",
        )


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


def _may_tell(heading: str, values: int, down: list[str]) -> bool:
    """A column of two values is often a switch, whatever it is called."""
    return values == 2 or (values > 2 and bool(down or re.search(_RULES["of_the_record"], heading)))


def summarised(loads: list[Column]) -> Iterator[Assumption]:
    for load in loads:
        if re.search(_RULES["summary"], heading := shorten(load.heading, 30)):
            yield Assumption(
                f"{heading} was taken as the {load.name} itself, though it may be a summary.",
                f"{heading} shows every peak and trough",
            )


def _held_under_load(marked: Mask, load: Array) -> Index:
    """The first reading of each marked spell in which the load never falls."""
    starts = np.flatnonzero(np.diff(marked, prepend=False) & marked)
    least = np.minimum.reduceat(np.where(marked, np.abs(load), np.inf), starts)
    return starts[least > 0.2 * np.abs(load).max()]


def _is_understood(words: list[str], is_flag: bool) -> bool:
    """One word may be the usual state. Beside a flag for good, every other is taken as bad."""
    if is_flag and any(re.match(_RULES["good"], word) for word in words):
        return True
    states = [word for word in words if not re.search(_RULES["unloaded"], word)]
    return sum(not (is_flag and re.match(_RULES["bad"], word)) for word in states) < 2


def said_beside(
    table: Table, columns: list[Column], record: Record, loads: Mapping[str, Array]
) -> Iterator[Assumption]:
    """What other columns say of the record: a shutdown under load, a quality, or its extremes."""
    for column in columns:
        is_flag = column.role == INPUT and column.name == "quality"
        if not (is_flag or column.role == UNUSED):
            continue
        cells, heading = table.frame[column.heading], shorten(column.heading, 30)
        values = [*cells.dropna().unique()[:1000]]
        words = [] if cells.dtype.kind in "fiubM" else [*map(str, values)]
        down = [word for word in words if re.search(_RULES["unloaded"], word)]
        marked = cells.isin(down).to_numpy()[record.rows] if down else None
        for name, load in loads.items():
            if marked is not None and (held := _held_under_load(marked, load)).size:
                word = shorten(cells.iloc[record.rows[held[0]]], 30)
                yield Assumption(
                    f"'{word}' stands under {heading}, but {held.size:,} time(s) the {name} does "
                    f"not fall there, first at {record.place(int(held[0]))}.",
                    f"the part stayed under load during '{word}'",
                )
                break
        else:
            understood = _is_understood(words, is_flag) if words else OPC_GOOD in values
            if not ((is_flag or down) and understood) and _may_tell(heading, len(values), down):
                yield Assumption(
                    f"{heading} may tell of the record's faults or extremes. If not, make it a "
                    "label.",
                    f"{heading} shows nothing that the load's own column misses",
                )


def _differs(other: str, unit: str) -> bool:
    return bool(unit) and fits(other, unit) and abs(conversion(other, unit, "") - 1) > 1e-6


def reader_doubted(table: Table, unit: str, telling: str = "$^") -> Iterator[Assumption]:
    """What was left unread, and titles that say how to read the loads, which are in `unit`.

    `telling` finds further such titles.
    """
    is_headed = any(same_unit(unit, own) for own in table.units.values() if own)
    titles = {text: line for line, text in reversed(table.skipped)}
    if len(titles) > _MOST_TITLES:
        said = f"{table.name} has more titles and notes than can be read."
        yield Assumption(said, "its notes change nothing")
    for text, line in sorted(titles.items(), key=lambda title: title[1])[:_MOST_TITLES]:
        quoted = f"Line {line} of {table.name} ('{shorten(text, 40)}')"
        stated = re.search(_RULES["unit_in_a_title"], text)
        if stated and is_unit(other := stated[1]) and _differs(other, unit) and not is_headed:
            raise InputError(f"{quoted} gives the unit {other}, but the load is read in {unit}.")
        named = filter(is_unit, re.findall(r"(?<![^\s(\[])(?<!\d )[^\s\d|,;:()\[\]]+", text))
        tells = re.search(_RULES["telling_title"], text) or re.search(telling, text)
        if tells or any(_differs(u, unit) for u in named):
            yield Assumption(f"{quoted} was not heeded.", f"'{shorten(text, 40)}' changes nothing")
    for note in (note for note in table.notes if isinstance(note, Guess)):
        condition = f"the other sheets of {table.name} hold no more of its loads"
        yield Assumption(note, condition * isinstance(note, LeftUnread))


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


def milder_than(
    table: Table, rows: Index, load: Column, columns: list[Column]
) -> Iterator[Assumption]:
    """Of two gauges, the one that was picked may be that of the other side of a pump."""
    own_unit = words_and_unit(table, load.heading)[1]
    for heading in (c.heading for c in columns if c.role == UNUSED and table.is_numeric(c.heading)):
        unit, values = words_and_unit(table, heading)[1], table.numbers(heading)[rows]
        is_alike = fits(unit, load.unit) if unit and load.unit else not (unit or own_unit)
        if not is_alike or not (np.diff(values) < 0).any():  # else it counts rows or time
            continue
        theirs = np.nanstd(values) * (conversion(unit, load.unit, heading) if unit else 1)
        if theirs > 1.1 * np.nanstd(table.numbers(load.heading)[rows]):
            name = shorten(heading, 30)
            yield Assumption(f"{name} varies more than the load.", f"{name} does not act")


def too_hot(table: Table, rows: Index, columns: list[Column]) -> Iterator[Assumption]:
    for heading in (c.heading for c in columns if c.role == UNUSED and table.is_numeric(c.heading)):
        if (unit := words_and_unit(table, heading)[1]) and fits(unit, CELSIUS):
            hottest = converted(
                float(np.fmax.reduce(table.numbers(heading)[rows])), unit, CELSIUS, heading
            )
            if _HOT < hottest < _NO_READING:
                yield Assumption(
                    f"{shorten(heading, 30)} reaches {hottest:.0f} °C.",
                    f"the law and the material's properties hold at {hottest:.0f} °C",
                )
