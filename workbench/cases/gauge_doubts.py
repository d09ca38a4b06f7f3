"""Signs in the readings that a gauge missed some of the cycles that the part bore."""

from collections.abc import Iterator

import numpy as np

from workbench.cases.case import Assumption
from workbench.cases.columns import Column
from workbench.core.arrays import Array, Index
from workbench.model.cycling import Record
from workbench.reading.table import Table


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
