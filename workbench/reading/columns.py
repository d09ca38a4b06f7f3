"""The cells of a file, parsed a block of rows at a time into columns."""

import re
from array import array
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.progress import tell
from workbench.core.units import is_unit, same_unit
from workbench.reading.layout import Layout
from workbench.reading.numbers import (
    decimal_mark,
    holds_number,
    parse_column,
    shows_decimal_point,
)
from workbench.reading.table import Guess, Table, split_unit
from workbench.reading.times import Timestamps, is_timestamp

MAX_ROWS = 5_000_000
MAX_READINGS = 20_000_000  # of a history, which is kept more tightly
_MOST_TYPED = 300_000  # rows whose cells are also kept as they were typed
_LABELS = re.compile(
    r"(?i)(?:.*[ _])?(id|tag|name|label|no\.?|number|serial|specimen|flaw|joint|heat|lot)"
)
DECIMALS = {"point": ".", ".": ".", "comma": ",", ",": ","}


class Columns:
    """The parsed cells of a file, gathered a block of rows at a time."""

    def __init__(self, name: str, delimiter: str, given: str | None, strict: bool) -> None:
        self.strict = strict
        self.name, self.delimiter, self.certain = name, delimiter, given is not None
        self.decimal, self.shown = DECIMALS.get(given or "", "."), False
        self.lines = array("i")
        self.parsed: list[list[tuple[Any, str]]] = []
        self.typed: list[list[list[str]]] = []

    def add(self, lines: list[int], columns: list[list[str]]) -> None:
        self.lines.extend(lines)
        if len(self.lines) > self.most_rows:
            raise InputError(f"{self.name} has more than the limit of {self.most_rows:,} rows.")
        tell(f"{len(self.lines):,} rows of {self.name} read")
        if not (self.certain or self.shown):
            self._find_decimal(columns)
        self.parsed.append(
            [parse_column(c, self.decimal, self.certain, self.shown) for c in columns]
        )
        self.typed = [*self.typed, columns] if len(self.lines) <= _MOST_TYPED else []

    @property
    def most_rows(self) -> int:
        return MAX_ROWS

    def _find_decimal(self, columns: list[list[str]]) -> None:
        joined = "\0".join(map("\0".join, columns))
        if not self.delimiter:  # a workbook's numbers have points, which says nothing of its text
            self.shown = "," not in joined
        elif "," in joined or (
            self.delimiter == ";" and "." in joined and not shows_decimal_point(joined)
        ):
            cells = {cell for column in columns for cell in column}
            if any(holds_number(cell) and ("," in cell or "." in cell) for cell in cells):
                self.decimal = decimal_mark(cells, self.delimiter, self.name, self.strict)
                self.shown = self.decimal == "," or "," in joined
        else:
            self.shown = shows_decimal_point(joined)

    def column(self, place: int, heading_unit: str) -> tuple[Any, str]:
        """A column's cells and its unit, which the cells themselves may carry."""
        parts = [block[place] for block in self.parsed]
        units = {unit for _, unit in parts}
        if len(units) == 1 and (not heading_unit or units <= {"", heading_unit}):
            return np.concatenate([cells for cells, _ in parts]), heading_unit or units.pop()
        mixed = [
            f"{cell} {unit}" if unit and not pd.isna(cell) else cell
            for cells, unit in parts
            for cell in cells
        ]
        return np.array(mixed, dtype=object), heading_unit

    def table(self, layout: Layout, notes: list[str]) -> Table:
        found, units, typed = {}, {}, {}
        for place, (heading, unit) in enumerate(zip(layout.headings, layout.units, strict=True)):
            stated, headed = unit.strip("-–—"), split_unit(heading)[1]
            if is_unit(stated) and is_unit(headed) and not same_unit(stated, headed):
                raise InputError(
                    f"In {self.name}, the heading '{shorten(heading)}' stands over the unit "
                    f"{stated}; keep the one that is right."
                )
            stated = stated or headed
            cells, carried = self.column(place, stated)
            if not heading and pd.isna(cells).all():
                continue
            heading = heading or f"column {place + 1}"
            found[heading], units[heading] = cells, carried or unit
            if carried != stated:
                notes.append(f"The cells of {shorten(heading)} are in {carried}, and were kept so.")
            if self.typed:
                typed[heading] = np.array(
                    [c for block in self.typed for c in block[place]], dtype=object
                )
        table = Table(
            pd.DataFrame(found, copy=False),
            self.name,
            units,
            notes,
            np.array(self.lines),
            typed=typed,
        )
        for heading, cells in typed.items():
            padded = any(re.fullmatch(r"\s*0\d+\s*", cell) for cell in cells[:2000])
            if (padded or _LABELS.fullmatch(heading)) and (
                labels := table.labels(heading)
            ).dtype == object:
                table.frame[heading] = labels
        return table


class Readings(Columns):
    """Of a history. Timestamps become times, and a word among numbers is kept but once."""

    def __init__(self, name: str, delimiter: str, given: str | None, numeric: list[int]) -> None:
        super().__init__(name, delimiter, given, strict=True)
        self.words = {place: dict[str, int]() for place in numeric}
        self.times: dict[int, Timestamps] = {}
        self.doubts: list[str] = []

    @property
    def most_rows(self) -> int:
        return MAX_READINGS

    def add(self, lines: list[int], columns: list[list[str]]) -> None:
        for place, cells in enumerate(columns if not self.lines else ()):
            filled = [cell for cell in cells[:50] if cell.strip()]
            if sum(map(is_timestamp, filled)) > len(filled) / 2:
                self.times[place] = Timestamps()
        for place, stamps in self.times.items():
            stamps.add(columns[place])
            columns[place] = ["0"]
        first = len(self.lines)
        super().add(lines, columns)
        self.typed = []
        for place, words in self.words.items():
            cells, unit = self.parsed[-1][place]
            if cells.dtype == object:
                for row, cell in enumerate(cells.tolist()):
                    if isinstance(cell, str) and not holds_number(cell):
                        words.setdefault(cell, first + row)
                        cells[row] = np.nan
                with suppress(ValueError):  # else some have units of their own
                    self.parsed[-1][place] = cells.astype(float), unit

    def column(self, place: int, heading_unit: str) -> tuple[Any, str]:
        if place not in self.times:
            return super().column(place, heading_unit)
        stamps, first = self.times[place].column()
        said = f"The dates of {self.name} were read with the {first} first, which covers less time."
        self.doubts += [Guess(said)] * bool(first)
        return stamps, ""

    def table(self, layout: Layout, notes: list[str]) -> Table:
        table = super().table(layout, notes)
        notes += self.doubts
        self.parsed = []
        table.words = {layout.headings[place]: words for place, words in self.words.items()}
        return table
