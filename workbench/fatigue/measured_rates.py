"""Growth rates from a test's record of crack lengths, and that record beside the fitted law."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.cases.case import CheckedCase
from workbench.cases.columns import INPUT, ColumnChoices, refuse_doubtful, understood
from workbench.cases.door import make_case, read_values
from workbench.cases.given import LIST, Entry, Given
from workbench.cases.vocabulary import ENDS, load_of, overlaid
from workbench.core.arrays import Array, Mask, some_of
from workbench.core.errors import InputError
from workbench.core.names import to_type
from workbench.fatigue.driving_force import K_ranges, unit_K
from workbench.fatigue.reduction import Rates, reduced, started_at
from workbench.fitting.growth import WEIGHT, GrowthFit, specimen_column
from workbench.fitting.laws import columns_for
from workbench.reading.table import Table

_BETWEEN_READINGS = 8  # points, at which the fitted law is integrated


class Specimen(NamedTuple):
    """Its readings of the first size; and ΔK and R at close sizes, from `start` to `end`."""

    name: str
    cycles: Array
    size: Array
    start: float
    end: float
    along: tuple[Array, Array, Array]

    def predicted(self, law: GrowthFit) -> Array:
        """The cycles at which the law reaches each size `along` the record."""
        size, dK, R = self.along
        pace = 1 / law.fit.predict({law.dK: dK, law.R or "": R}, extrapolate=True)
        return self.start + np.append(0, np.cumsum(np.diff(size) * (pace[1:] + pace[:-1]) / 2))


class Measured(NamedTuple):
    rates: Table
    specimens: list[Specimen]
    methods: list[str]


def _readings(
    given: Given, table: Table, choices: ColumnChoices
) -> tuple[CheckedCase, Array, np.ndarray, list[str]]:
    """A case with a size for each reading; the cycles and the specimen of each; and notes."""
    own = read_values(given, "describe", complete=False)
    solution, size = own.solution, own.solution.sizes[0]
    if not any(name.endswith(ENDS) for name in given.entries):
        raise InputError("The case must give the test's loads in [cycling], as [least, greatest].")
    counts = [table.column(k) for k, name in choices.inputs.items() if name == "cycles"]
    if len(counts := counts or columns_for("cycles", list(table.frame))) != 1:
        mapped = to_type("map", f"{table.frame.columns[0]}=cycles")
        raise InputError(f"{table.name} needs one column of cycles; name it, as with {mapped}.")
    if re.search(
        r"(?i)(?<!\d)1[, ]?000|10 ?\^|\b10?e\d|thousand|million|\b[km]ilo|\b[km] ?cyc|\([km]\)",
        counts[0],
    ):
        raise InputError(f"'{counts[0]}' of {table.name} counts in multiples; give whole cycles.")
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
    # A test is not an assessment, so of the material only the yield stress plays a part.
    kept = (*solution.geometry, *solution.stand_ins, *solution.loads, "ends", "sigma_y", "grade")
    of_specimen = {k: v for k, v in given.entries.items() if load_of(k) in kept}
    entries = overlaid(solution, of_specimen, sizes)
    case = make_case(replace(given, entries=entries, beside=own.rule.stated), "describe")
    for fault in case.faults:
        first = int(np.argmax(np.broadcast_to(fault.where, len(rows))))
        raise InputError(f"{table.place(int(rows[first]))}: {fault.about(first, (len(rows),))}")
    notes += [each.text for each in case.assumed]
    return case, table.numbers(counts[0])[rows], specimens, notes


def _driving(case: CheckedCase, sizes: Array) -> tuple[Array, Array, Mask]:
    """ΔK and R at the first tip, and whether the ligament is still elastic.

    E647 counts no part of a cycle that is in compression, so R is then 0.
    """
    assert case.cycling is not None and case.loading is not None
    body = some_of(case.body, slice(1)).grown_to(*sizes)
    (found,) = K_ranges(case.cycling, unit_K(case.cycling, body))
    worst = found.dK[0, 0].argmax(axis=0), np.arange(sizes.shape[1])
    dK, R = found.dK[0, 0][worst], found.R[0, 0][worst]
    stress = np.atleast_2d(body.collapses(case.loading)[0].stress).max(axis=0)
    elastic = stress < (np.inf if case.material.sigma_y is None else case.material.sigma_y)
    return dK / (1 - np.minimum(R, 0)), np.maximum(R, 0), elastic | np.zeros(len(R), dtype=bool)


def _specimen(case: CheckedCase, name: str, cycles: Array, size: Array, rates: Rates) -> Specimen:
    places = np.arange(len(rates.cycles))
    fine = np.linspace(0, places[-1], _BETWEEN_READINGS * places[-1] + 1)
    sizes = np.array([np.interp(fine, places, np.maximum.accumulate(x)) for x in rates.smoothed])
    dK, R, _ = _driving(case, sizes)
    start, end = rates.cycles[[0, -1]].tolist()
    return Specimen(name, cycles, size, start, end, (sizes[0], dK, R))


@np.errstate(all="ignore")
def rates_from_lengths(given: Given, table: Table, choices: ColumnChoices) -> Measured:
    """The case gives the specimen and its loads; the table, the cycles and the crack's size."""
    case, cycles, names, notes = _readings(given, table, choices)
    extent = np.array([np.broadcast_to(length, len(cycles)) for length in case.body.extent])
    frames, specimens, methods, still, yielded = [], [], dict[str, None](), 0, 0
    for name in pd.unique(names):
        counted, sizes = (
            cycles[mine := pd.isna(names) if pd.isna(name) else names == name],
            extent[:, mine],
        )
        moments, first, repeats = np.unique(counted, return_index=True, return_counts=True)
        means = np.add.reduceat(sizes, first, axis=1) / repeats
        if 2 * len(moments) < len(counted) + 1 < 99 * len(moments) and not specimen_column(table):
            raise InputError(
                f"{table.name} has most counts of cycles more than once. If it holds several "
                "tests, tell them apart by a column headed specimen."
            )
        if (np.maximum.accumulate(means[0]) - means[0]).max() > np.ptp(means[0]) / 2 > 0:
            raise InputError(
                f"In {table.name}, the crack shrinks by more than half of all its growth. Mend "
                "that reading; or, for several tests, add a column headed specimen."
            )
        if start := started_at(moments, means[0]):
            notes.append(
                f"The crack hardly grew before {moments[start]:,.0f} cycles; those readings were "
                "left out as its initiation."
            )
            counted, sizes = counted[first[start] :], sizes[:, first[start] :]
            moments, means = moments[start:], means[:, start:]
        if not len((rates := reduced(moments, means)).rate):
            continue
        dK, R, elastic = _driving(case, rates.sizes)
        grew = rates.rate > 0
        still, yielded = still + (~grew).sum(), yielded + (grew & ~elastic).sum()
        columns = {"dK (MPa√m)": dK, "R": R, "rate (mm/cycle)": rates.rate}
        columns[WEIGHT] = rates.stands_for / rates.stands_for.sum()
        columns |= {"specimen": name} if specimen_column(table) else {}
        frames.append(pd.DataFrame(columns)[grew & elastic])
        specimens.append(
            _specimen(case, str(name) * ("specimen" in columns), counted, sizes[0], rates)
        )
        averaged = ", on means of neighbouring readings" * (len(rates.cycles) < len(moments))
        methods[f"The rates are by the {rates.method} method of ASTM E647{averaged}."] = None
    if not sum(map(len, frames)):
        raise InputError(
            f"{table.name} shows no growth that stands out from its noise, below yield."
        )
    notes += [f"{still} interval(s) in which the crack did not grow were left out."] * bool(still)
    notes += [f"{yielded} rate(s) were left out, where the ligament had yielded."] * bool(yielded)
    units = {"dK (MPa√m)": "MPa√m", "rate (mm/cycle)": "mm/cycle"}
    frame, notes = pd.concat(frames, ignore_index=True), [*table.notes, *notes]
    return Measured(
        Table(frame, f"the rates from {table.name}", units, notes), specimens, [*methods]
    )
