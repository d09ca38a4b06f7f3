"""Growth rates from measured crack lengths, by the secant method of ASTM E647."""

import re

import numpy as np
import pandas as pd

from workbench.assessment.posing import pose
from workbench.cases.case import Case
from workbench.cases.columns import ColumnChoices, input_columns
from workbench.cases.growth import Growth
from workbench.core.arrays import some_of
from workbench.core.errors import InputError
from workbench.core.findings import that_apply
from workbench.core.units import converted
from workbench.fatigue.life import driving_force
from workbench.fitting.growth import specimen_column
from workbench.fitting.laws import columns_for
from workbench.materials.growth import AsmeFerritic
from workbench.model.glossary import INPUTS
from workbench.model.naming import overlaid
from workbench.reading.table import Table


@np.errstate(all="ignore")
def rates_from_lengths(case: Case, table: Table, choices: ColumnChoices) -> Table:
    """The case gives the specimen and its loads; the table, the cycles and the crack's size."""
    solution, size = case.solution, case.solution.sizes[0]
    if not case.cycling.loads or case.cycling.sequence:
        raise InputError("The case must give the test's loads in [cycling], as [least, greatest].")
    counts = columns_for("cycles", list(table.frame))
    if len(counts) != 1:
        raise InputError(f"{table.name} needs one column named cycles.")
    names = [*solution.sizes, *(k for k, v in solution.stand_ins.items() if v in solution.sizes)]
    choices = ColumnChoices(choices.inputs, [*choices.labels, counts[0]])
    found = input_columns(table, names, choices)
    if size not in {solution.stand_ins.get(name, name) for name, _ in found.values()}:
        raise InputError(f"{table.name} needs a column for {size}; --map names it.")
    rows, notes = table.complete_rows([counts[0], *found])
    column = specimen_column(table)
    specimens = table.frame[column].to_numpy()[rows] if column else np.zeros(len(rows))
    order = np.lexsort([table.numbers(counts[0])[rows], pd.factorize(specimens)[0]])
    rows, specimens = rows[order], specimens[order]
    sizes = {
        name: converted(table.numbers(heading)[rows], unit, INPUTS[name].unit, heading)
        for heading, (name, unit) in found.items()
    }
    # A test is not an assessment, so the material plays no part.
    any_metal = {"E": 2e5, "sigma_y": 300.0, "sigma_u": 500.0, "K_mat": 100.0}
    of_specimen = {
        k: v
        for k, v in case.given.values.items()
        if k in (*solution.geometry, *solution.stand_ins, *solution.loads, "ends")
        or re.search("_(least|greatest)$", k)
    }
    posing = pose(case, overlaid(of_specimen, sizes, solution.stand_ins) | any_metal, len(rows))
    for fault in that_apply(posing.faults):
        first = int(np.argmax(np.broadcast_to(fault.where, len(rows))))
        raise InputError(f"{table.place(int(rows[first]))}: {fault.about(first, (len(rows),))}")
    body = posing.flaws.body
    extent = np.array([posing.flaws.each(length) for length in body.extent])
    middle = some_of(body, slice(-1)).advanced(*np.diff(extent) / 2)
    drive = driving_force(case, Growth("", "", lambda _: AsmeFerritic()), posing, posing.inputs)
    dK, R = (values[0, 0] for values in drive.ranges(middle))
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
