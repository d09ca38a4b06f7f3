"""Growth rates from measured crack lengths, by the secant method of ASTM E647."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.cases.columns import INPUT, ColumnChoices, refuse_doubtful, understood
from workbench.cases.door import make_case, read_values
from workbench.cases.given import LIST, Entry, Given
from workbench.cases.vocabulary import ENDS, overlaid
from workbench.core.arrays import some_of
from workbench.core.errors import InputError
from workbench.core.names import to_type
from workbench.fatigue.integration import K_ranges
from workbench.fitting.growth import specimen_column
from workbench.fitting.laws import columns_for
from workbench.reading.table import Table


@np.errstate(all="ignore")
def rates_from_lengths(given: Given, table: Table, choices: ColumnChoices) -> Table:
    """The case gives the specimen and its loads; the table, the cycles and the crack's size."""
    own = read_values(given, "describe", complete=False)
    solution, size = own.solution, own.solution.sizes[0]
    if not any(name.endswith(ENDS) for name in given.entries):
        raise InputError("The case must give the test's loads in [cycling], as [least, greatest].")
    counts = [table.column(k) for k, name in choices.inputs.items() if name == "cycles"]
    if len(counts := counts or columns_for("cycles", list(table.frame))) != 1:
        mapped = to_type("map", f"{table.frame.columns[0]}=cycles")
        raise InputError(f"{table.name} needs one column of cycles; name it, as with {mapped}.")
    names = [*solution.sizes, *(k for k, v in solution.stand_ins.items() if v in solution.sizes)]
    of_sizes = {column: name for column, name in choices.inputs.items() if name != "cycles"}
    known = dict.fromkeys([*names, "length"], ())
    columns = understood(table, known, ColumnChoices(of_sizes, [*choices.labels, *counts]))
    if "length" not in names:  # a specimen's one size is called its crack length
        columns = [c._replace(name=size) if c.name == "length" else c for c in columns]
    refuse_doubtful(table, columns)
    if len(named := [c.name for c in columns if c.role == INPUT]) > len(set(named)):
        raise InputError(f"{table.name} has two columns for one size; set one aside with --label.")
    found = {column.heading: column for column in columns if column.role == INPUT}
    if size not in {solution.stand_ins.get(column.name, column.name) for column in found.values()}:
        raise InputError(f"{table.name} needs a column for {size}; --map names it.")
    rows, notes = table.complete_rows([counts[0], *found])
    column = specimen_column(table)
    specimens = table.frame[column].to_numpy()[rows] if column else np.zeros(len(rows))
    order = np.lexsort([table.numbers(counts[0])[rows], pd.factorize(specimens)[0]])
    rows, specimens = rows[order], specimens[order]
    sizes = {
        each.name: Entry(
            table.numbers(heading)[rows],
            f"The column {heading} of {table.name}",
            each.unit,
            LIST,
            heading,
        )
        for heading, each in found.items()
    }
    # A test is not an assessment, so the material plays no part.
    kept = (*solution.geometry, *solution.stand_ins, *solution.loads, "ends")
    of_specimen = {k: v for k, v in given.entries.items() if k in kept or k.endswith(ENDS)}
    entries = overlaid(solution, of_specimen, sizes)
    case = make_case(replace(given, entries=entries, beside=own.rule.stated), "describe")
    for fault in case.faults:
        first = int(np.argmax(np.broadcast_to(fault.where, len(rows))))
        raise InputError(f"{table.place(int(rows[first]))}: {fault.about(first, (len(rows),))}")
    notes += [each.text for each in case.assumed]
    extent = np.array([np.broadcast_to(length, len(rows)) for length in case.body.extent])
    middle = some_of(case.body, slice(-1)).advanced(*np.diff(extent) / 2)
    assert case.cycling is not None
    dK, R = (values[0, 0] for values in K_ranges(case.cycling, middle))
    rate, same = (
        np.diff(extent[0]) / np.diff(table.numbers(counts[0])[rows]),
        specimens[1:] == specimens[:-1],
    )
    grew = same & (rate > 0) & np.isfinite(rate)
    if skipped := int((same & ~grew).sum()):
        notes.append(f"{skipped} interval(s) in which the crack did not grow were left out.")
    frame = pd.DataFrame({"dK (MPa√m)": dK, "R": R, "rate (mm/cycle)": rate})
    frame = frame.assign(specimen=specimens[1:]) if column else frame
    units = {"dK (MPa√m)": "MPa√m", "rate (mm/cycle)": "mm/cycle"}
    return Table(
        frame[grew].reset_index(drop=True),
        f"the rates from {table.name}",
        units,
        [*table.notes, *notes],
    )
