"""From raw entries to values in standard units. Each name is read one way, by any route."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from workbench.cases.case import Assumption
from workbench.cases.cycling import read_blocks
from workbench.cases.distributions import Distribution, distribution, typed_unit
from workbench.cases.given import FILE, LIST, Entry, Given
from workbench.cases.growth import read_growth
from workbench.cases.material import read_grade, read_plateau, read_tearing
from workbench.cases.unit_rule import UnitRule
from workbench.cases.vocabulary import (
    CHOICES,
    IN_K_UNIT,
    SAMPLING,
    SERVICE,
    SPECIFIED,
    TENSILE,
    Inputs,
    Purpose,
)
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.trade import TRADE, choice_meant
from workbench.core.units import ATMOSPHERE, CELSIUS, converted, is_per_cent, quantity, unit_of
from workbench.model.cycling import HISTOGRAM, HISTORY, SEQUENCES, LoadSequence, Record
from workbench.model.glossary import INPUTS
from workbench.model.loading import Profile
from workbench.model.solution import Solution

MAX_SAMPLES = 1_000_000_000
_SPECIFIED_MINIMUM = TRADE["columns"]["specified_minimum"]
_WHOLE_NUMBERS = {"samples": (100, MAX_SAMPLES), "seed": (0, np.inf)}


def _check_labels(entries: Mapping[str, Entry]) -> None:
    """Arrays are paired by position, and pandas would have paired these by their labels."""
    indexes = {k: e.value.index for k, e in entries.items() if hasattr(type(e.value), "iloc")}
    for (first, index), (second, other) in pairwise(indexes.items()):
        if not index.equals(other):
            raise InputError(f"{first} and {second} have different indexes; align them first.")


def _uncounted(name: str, value: Any) -> Any:
    """Without the word that its key has already, as in service_years = "20 years"."""
    word = {"service_years": "years?|yrs?", "service_cycles": "cycles"}.get(name)
    return re.sub(f" *({word})$", "", value) if word and isinstance(value, str) else value


def _refuse_a_vacuum(pressures: Array, record: Record) -> None:
    if (below := pressures < -1.1 * ATMOSPHERE).any() and below.mean() < 0.5:
        raise InputError(
            f"{record.place(int(below.argmax()))}: the pressure is below a vacuum. Mend that row, "
            "or add missing = THAT VALUE to the history; for a pressure from outside, "
            "missing = []."
        )


@dataclass
class CaseValues:
    """An uncertain input stands in `values` at its median."""

    given: Given
    solution: Solution
    rule: UnitRule
    purpose: Purpose
    values: Inputs = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    uncertain: dict[str, Distribution] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    assumed: list[Any] = field(default_factory=list)

    def read(self) -> "CaseValues":
        entries = self.given.entries
        _check_labels(entries)
        for name, entry in entries.items():
            if self.purpose != "life" and name.startswith("growth_"):
                continue
            if name in INPUTS:
                self._number(name, entry)
            elif name != "J_R":
                self.values[name] = self._other(name, entry)
        if "sigma_y" in entries and re.search(_SPECIFIED_MINIMUM, entries["sigma_y"].heading):
            self.values[SPECIFIED] = True
        strict = not self.solution.allows_bare or any(
            name.startswith(("growth_", *SEQUENCES)) or name.endswith("_least") for name in entries
        )
        self.rule.refuse_doubtful(strict)
        # A law's constants depend on its units, so these wait until the case has shown its own.
        if "J_R" in entries:
            self.values["J_R"] = read_tearing(entries["J_R"], self.rule)
        if self.purpose == "life":
            self._growth()
        master_curve = "T0" in entries or "T27J" in entries
        if (
            master_curve
            and "fractile" not in entries
            and (self.uncertain or entries.keys() & SAMPLING)
        ):
            # Its own scatter is sampled with the rest; the margins stay at the 5 % fractile.
            self.uncertain["fractile"] = Distribution("uniform", 0.0, 1.0)
        return self

    def _growth(self) -> None:
        self.values["growth"] = found = read_growth(self.given, self.values, self.rule.in_us_units)
        self.notes += found.notes
        self.assumed += found.assumed
        if found.scatter is not None:
            name = "growth_scatter" if "growth_factor" in self.values else "growth_factor"
            self.uncertain[name] = found.scatter

    def _number(self, name: str, entry: Entry) -> None:
        if name in ("a", "until_a") and is_per_cent(typed_unit(entry.value) or entry.unit):
            name = f"{name}_t"
            if name in self.given.entries:
                raise InputError("a in per cent and a_t say the same thing; give one of them.")
        elif name in IN_K_UNIT and "growth_K_unit" in self.given.entries:
            entry = entry._replace(
                unit=entry.unit or str(self.given.entries["growth_K_unit"].value)
            )
        self.places[name] = name if entry.origin == LIST else entry.place
        if not isinstance(entry.value, Mapping):
            self.values[name] = self.rule.read(name, entry)
            return
        if self.purpose == "eval" or name.startswith("until_"):
            raise InputError(f"{entry.place} must be a number here, and takes no distribution.")

        def part(key: str, difference: bool) -> Any:
            one = entry._replace(value=entry.value[key], place=f"{entry.place}.{key}")
            units[key] = unit_of(one.value)
            return self.rule.read(name, one, difference=difference)

        units: dict[str, str] = {}
        self.uncertain[name] = distribution(name, entry.value, part, INPUTS[name].unit != CELSIUS)
        self.rule.refuse_half_bare(name, units, entry.place)
        self.values[name] = np.float64(self.uncertain[name].median)

    def _other(self, name: str, entry: Entry) -> Any:
        if choices := self.solution.choices.get(name) or CHOICES.get(name):
            if not (choice := choice_meant(entry.value, choices)):
                raise unknown(name.replace("_", " ", name in CHOICES), str(entry.value), choices)
            return choice
        if name in SERVICE:
            if (number := quantity(_uncounted(name, entry.value), "1", entry.place)) <= 0:
                raise InputError(f"In [cycling], {name} must be above 0.")
            return number
        if name in _WHOLE_NUMBERS:
            (low, high), number = _WHOLE_NUMBERS[name], quantity(entry.value, "1", entry.place)
            if not (low <= number <= high and number.is_integer()):
                span = f"from {low:,}" + f" to {high:,}" * bool(high < np.inf)
                raise InputError(f"{entry.place} must be a whole number {span}.")
            return int(entry.value if isinstance(entry.value, int) else number)
        if name == "blocks":
            return read_blocks(entry, self.solution.loads, self.rule)
        if name in ("grade", "plateau"):
            return (read_grade if name == "grade" else read_plateau)(entry)
        if name in (HISTORY, HISTOGRAM):
            return (self._history if name == HISTORY else self._histogram)(entry)
        if name.startswith("growth_"):
            return entry.value if name == "growth_file" else str(entry.value)
        return self._file(name, entry)

    def _file(self, name: str, entry: Entry) -> Any:
        from workbench.cases import named_files  # brings pandas

        folder = Path() if entry.origin == LIST else self.given.folder
        where, key = (entry.value, folder, entry.place), (name, entry.value, folder)
        if name == TENSILE:
            in_us = self.rule.system == "us"
            test = self.given.file(key, lambda: named_files.tensile_test(*where, in_us))
            self.notes += test._curve_warnings
            return test
        return self._profile(name, self.given.file(key, lambda: named_files.profile_file(*where)))

    def _in_standard(self, load: str, table: Any, column: Any, numbers: Any) -> tuple[float, float]:
        """The factor and the shift of a file's load, without going through all of its numbers."""
        largest = np.abs(numbers).max() or 1.0
        ends = self._column(f"{load}_greatest", table, column, np.array([0, largest]))
        return float((ends[1] - ends[0]) / largest), float(ends[0])

    def _history(self, entry: Entry) -> LoadSequence:
        from workbench.cases.histories import history_file  # brings pandas

        where = entry.value, self.given.folder, entry.place, self.solution.loads
        file = self.given.file((HISTORY, where), lambda: history_file(*where))
        self.notes += file.notes
        self.assumed += file.assumed
        pairs = zip(file.loads, file.values.T, strict=True)
        scales = [self._in_standard(each.name, file.table, each, x) for each, x in pairs]

        def sequence() -> LoadSequence:
            (factors, shifts), names = np.transpose(scales), tuple(c.name for c in file.loads)
            points = file.values * factors
            points += shifts
            all_real = isinstance(entry.value, Mapping) and entry.value.get("missing") in ([], ())
            if "pressure" in names and not all_real:
                _refuse_a_vacuum(points[:, names.index("pressure")], file.record)
            return LoadSequence(HISTORY, names, points, record=file.record)

        return self.given.file((HISTORY, where, scales), sequence)

    def _histogram(self, entry: Entry) -> LoadSequence:
        from workbench.cases.histograms import (
            ends_of,
            histogram_file,
            range_doubted,
        )
        from workbench.cases.title_doubts import reader_doubted
        from workbench.cases.unused_text import lines_tried

        where = entry.value, self.given.folder, entry.place, self.solution.loads
        file = self.given.file((HISTOGRAM, where), lambda: histogram_file(*where))
        self.notes += file.table.notes
        self.assumed += [
            *reader_doubted(file.table, file.unit, TRADE["histogram_words"]["telling"]),
            *range_doubted(file),
            *lines_tried(file.table, ()),
        ]
        counts = next(c.heading for c in file.columns if c.name == "count")
        stated = self.given.entries.get("per_year")
        if (
            stated
            and np.any(np.not_equal(stated.value, 1))
            and re.search(r"(?i)year|\byr\b|annum", counts)
        ):
            text = f"{counts} counts by the year, but per_year is not 1."
            self.assumed.append(
                Assumption(text, "per_year says how often the whole histogram comes")
            )
        column = next(c for c in file.columns if c.name not in ("", "count"))._replace(
            unit=file.unit
        )
        ends, hangs = ends_of(file.sizes), len(file.sizes) == 1
        factor, shift = self._in_standard(file.load, file.table, column, ends)
        points = (ends * factor + shift * (not hangs))[:, None]
        return LoadSequence(HISTOGRAM, (file.load,), points, file.counts, hangs=hangs)

    def _column(self, name: str, table: Any, column: Any, numbers: Any) -> Any:
        from workbench.cases.unused_text import units_mentioned

        place = f"The column {shorten(column.heading)} of {table.name}"
        return self.rule.read(
            name, Entry(numbers, place, column.unit, FILE, "", units_mentioned(table))
        )

    def _orientation(self) -> str:
        """Of a crack in a pipe; none in a plate."""
        if (entry := self.given.entries.get("orientation")) is not None:
            return choice_meant(entry.value, self.solution.choices["orientation"])
        return self.solution.orientation

    def _profile(self, name: str, file: Any) -> Profile:
        from workbench.cases import named_files

        table, in_walls = file.table, file.depth.unit == "1" or is_per_cent(file.depth.unit)
        depth, stress = (table.numbers(each.heading) for each in (file.depth, file.stress))
        if in_walls:
            depth = converted(depth, file.depth.unit, "1", file.depth.heading)
        else:
            depth = self._column(f"{name}_depth", table, file.depth, depth)
        stress = self._column(f"{name}_stress", table, file.stress, stress)
        if (blank := np.flatnonzero(np.isnan(depth + stress))).size:
            raise InputError(f"{table.place(int(blank[0]))} needs both a depth and a stress.")
        order = np.argsort(depth, kind="stable")
        depth, stress = depth[order], stress[order]
        if len(depth) < 2 or depth[0] or not np.diff(depth).all():
            raise InputError(
                f"The profile {table.name} must start at depth 0, a face of the wall, and have a "
                "stress at each of at least two different depths."
            )
        self.notes += table.notes
        self.assumed += named_files.stress_doubted(file, self._orientation())
        return Profile(depth, stress, table.name, in_walls, file.face, file.face_is_headed)
