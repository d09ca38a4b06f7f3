"""A user's table in memory, whatever file or DataFrame it came from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from workbench.core.arrays import Array, Index, Mask
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.trade import input_headed
from workbench.core.units import fits, is_quantity, is_unit, quantity, unit_of
from workbench.reading.numbers import holds_number, number_and_unit

Tabular: TypeAlias = pd.DataFrame | Mapping[str, Any]
_KNOWN_BY_ROWS = 200
_UNIT_SUFFIX = re.compile(r"(.*?\S)(?:\s*\[([^\[\]]*)\]|\s+\((.*)\))")
_CLOSE_SUFFIX = re.compile(r"(.*?\S)(?:\((.*)\)|, *(.*))")  # a unit only if it is a known one


class Guess(str):
    """A reader's note on something that it had to choose, and that could change a result."""


class LeftUnread(Guess):
    """On a part of the file that may hold more of the same."""


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name and unit.

    >>> split_unit("Load (kN)"), split_unit("Depth(in)"), split_unit("f(0)")
    (('Load', 'kN'), ('Depth', 'in'), ('f(0)', ''))
    """
    found = _UNIT_SUFFIX.fullmatch(heading[:300])
    if found is None:
        found = _CLOSE_SUFFIX.fullmatch(heading[:300])
        if found is None or not is_unit((found[2] or found[3] or "").strip()):
            return heading, ""
    return found[1], next(unit for unit in found.groups()[1:] if unit is not None).strip()


def size_headed(heading: str) -> str:
    """The size of a flaw that a heading plainly names, or none."""
    words = re.sub(r"(?i)[_ ](in|mm)$", "", split_unit(heading)[0])
    name = words if words in ("a", "c", "2c", "theta_deg") else input_headed(words)
    return name if name in ("a", "c", "2c", "length", "theta_deg") else ""


def matching_columns(name: str, columns: Iterable[str], *, any_case: bool = True) -> list[str]:
    """The columns that `name` may mean: exactly, without their unit, or in another letter case."""
    options = list(columns)

    def folded(text: str) -> str:
        return re.sub(r"[\s_-]+", " ", text).casefold()

    tests = [lambda c: c == name, lambda c: split_unit(c)[0] == name]
    if any_case:
        tests += [lambda c: folded(name) in (folded(c), folded(split_unit(c)[0]))]
    return next((found for test in tests if (found := list(filter(test, options)))), [])


def _heading_of(column: object) -> str:
    """pandas keeps a heading of two rows, such as a name over its unit, as a tuple."""
    if not isinstance(column, tuple):
        return str(column)
    parts = [str(part) for part in column if not re.fullmatch(r"Unnamed: .*|nan|", str(part))]
    return " ".join(f"({p})" if place and is_unit(p) else p for place, p in enumerate(parts))


def _frame_of(columns: Mapping[str, Any]) -> pd.DataFrame:
    """Series are matched by their index, as pandas does; a pint quantity keeps its unit."""
    units = {name: unit_of(cells) for name, cells in columns.items() if is_quantity(cells)}
    plain = {name: cells.magnitude if name in units else cells for name, cells in columns.items()}
    try:
        frame = pd.DataFrame(plain)
    except (ValueError, TypeError) as error:
        raise InputError(f"The columns must be flat arrays of one length: {error}.") from error
    frame.attrs["units"] = units
    return frame


@dataclass
class Table:
    """Columns by heading. A column that is not all numbers keeps its text cells as text."""

    frame: pd.DataFrame
    name: str = "the table"
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what the reader skipped or assumed
    lines: Index | None = None  # of each row in its file
    kept: Index | None = None  # the place of each row in the table that this is a part of
    typed: dict[str, Any] = field(default_factory=dict)  # each column's cells as the file has them
    skipped: list[tuple[int, str]] = field(default_factory=list)  # lines that are no row of it
    asides: list[tuple[str, str]] = field(default_factory=list)  # a workbook's other text, by place
    comments: dict[int, str] = field(default_factory=dict)  # of a workbook, by row
    words: dict[str, dict[str, int]] = field(default_factory=dict)  # blanked, with their first row
    groups: dict[str, str] = field(default_factory=dict)  # the words that stand over a heading
    index: Any = None  # of the DataFrame that it was made from
    from_index: list[str] = field(default_factory=list)  # columns that were levels of that index
    lost_units: list[str] = field(default_factory=list)  # of columns that a DataFrame once had

    @classmethod
    def of(cls, data: "Table | Tabular", with_index: bool = False) -> "Table":
        """`with_index` makes a column of each level of the index that has a name."""
        if isinstance(data, Table):
            return data
        if isinstance(data, Mapping):
            data = _frame_of(data)
        if not isinstance(data, pd.DataFrame):
            raise InputError(
                "A table must be a pandas DataFrame or a dictionary of arrays, not "
                f"{type(data).__name__}."
            )
        frame = data.set_axis([*map(_heading_of, data.columns)], axis=1).reset_index(drop=True)
        if frame.columns.has_duplicates:
            twice = frame.columns[frame.columns.duplicated()][0]
            raise InputError(f"The table has two columns named '{shorten(twice)}'.")
        levels = {
            str(name): data.index.get_level_values(place).to_numpy()
            for place, name in enumerate(data.index.names)
            if with_index and name is not None and str(name) not in frame
        }
        frame = frame.assign(**levels)
        table = cls(frame, notes=list(data.attrs.get("notes", [])), index=data.index)
        table.from_index = [*levels]
        table.skipped = list(data.attrs.get("skipped", []))
        table.asides = list(data.attrs.get("asides", []))
        table.groups = dict(data.attrs.get("groups", {}))
        if comments := data.attrs.get("comments"):
            table.comments = {k: comments[n] for k, n in enumerate(data.index) if n in comments}
        read_with = dict(data.attrs.get("units", {}))
        table.units = {c: read_with.get(c) or split_unit(c)[1] for c in frame.columns}
        # pandas does not rename a column in `attrs`, so its cells must say which it has become.
        for old in (name for name, unit in read_with.items() if unit and name not in frame):
            cells, new = data.attrs.get("cells", {}).get(old, {}), set(frame) - set(read_with)
            rows = np.flatnonzero(data.index.isin(list(cells)))
            were = [cells[label] for label in data.index[rows]]
            same = [c for c in new if were and frame[c].iloc[rows].astype(str).tolist() == were]
            table.units |= {c: read_with[old] for c in same if not table.units[c]}
            table.lost_units += [read_with[old]] * bool(new and not same)
        return table

    def as_frame(self) -> pd.DataFrame:
        """With what `of` needs in its `attrs`."""
        head = self.frame.head(_KNOWN_BY_ROWS)
        cells = {c: head[c].dropna().astype(str).to_dict() for c in head if self.units.get(c)}
        self.frame.attrs.update(units=self.units, notes=self.notes, skipped=self.skipped)
        self.frame.attrs.update(cells=cells, asides=self.asides, groups=self.groups)
        self.frame.attrs.update(comments=self.comments)
        return self.frame

    def column(self, name: str) -> str:
        """The heading that `name` means."""
        found = matching_columns(name, self.frame.columns)
        if len(found) > 1:
            raise InputError(
                f"'{shorten(name)}' could mean any of {', '.join(found)} in {self.name}."
            )
        if not found:
            raise unknown(f"column of {self.name}", name, self.frame.columns, self.layout_advice)
        return found[0]

    @property
    def layout_advice(self) -> str:
        numbers = sum(
            bool(re.fullmatch(r"[-+]?[\d.,]+°?", heading)) for heading in self.frame.columns
        )
        return "If a parameter runs across the columns, name it with --across." * (numbers >= 2)

    def place(self, row: int) -> str:
        line = "" if self.lines is None else f" (line {self.lines[row]})"
        return f"{self.name}, row {self.row_numbers(row)}{line}"

    def row_numbers(self, rows: Any) -> Any:
        """As the user counts them, whatever has been filtered out since."""
        return (rows if self.kept is None else self.kept[rows]) + 1

    def part(self, rows: Mask) -> "Table":
        return replace(
            self,
            frame=self.frame[rows].reset_index(drop=True),
            lines=None if self.lines is None else self.lines[rows],
            kept=self.row_numbers(np.flatnonzero(rows)) - 1,
            typed={name: cells[rows] for name, cells in self.typed.items()},
            comments={
                new: self.comments[old]
                for new, old in enumerate(np.flatnonzero(rows).tolist() if self.comments else ())
                if old in self.comments
            },
        )

    def labels(self, column: str) -> Any:
        """A column as it was typed: as numbers only if they would be written the same again."""
        cells = self.frame[column]
        if column not in self.typed:
            return cells.array
        typed = np.array([cell.strip() or None for cell in self.typed[column]], dtype=object)
        filled = [cell for cell in typed if cell is not None]
        if cells.dtype.kind == "f" and len(filled) == cells.count():
            if filled == [f"{x:.0f}" for x in cells.dropna() if x.is_integer() and abs(x) < 1e15]:
                return cells.astype("Int64").array if cells.hasnans else cells.to_numpy(int)
            if filled == [repr(x) for x in cells.dropna().tolist()]:
                return cells.to_numpy()
        return typed

    def is_numeric(self, column: str) -> bool:
        """Whether most of the filled cells are numbers."""
        cells = self.frame[column].dropna()
        if cells.dtype.kind in "fiu":
            return len(cells) > 0
        return len(cells) > 0 and bool(np.mean([holds_number(str(c)) for c in cells[:5000]]) > 0.5)

    def _common_unit(self, column: str, texts: Index) -> str:
        """The unit for cells that carry their own: the heading's, or the first if all do."""
        cells = self.frame[column]
        units = [number_and_unit(str(cells.iloc[row]))[1] for row in texts]
        unit = self.units.get(column) or (units[0] if len(texts) == cells.count() else "")
        if not all(fits(each, unit) for each in set(units)):
            return ""
        if not self.units.get(column):
            self.units[column] = unit
            self.notes.append(f"The cells of {shorten(column)} were converted to {unit}.")
        return unit

    def numbers(self, column: str) -> Array:
        """A column as numbers, with NaN for empty cells. Any other text is an error."""
        cells = self.frame[column]
        values = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
        bad = np.flatnonzero(~np.isfinite(values) & cells.notna().to_numpy())
        if bad.size and (unit := self._common_unit(column, bad)):
            values = values.copy()
            values[bad] = [quantity(cells.iloc[row], unit, column) for row in bad]
            return np.asarray(values)
        if bad.size:
            raise InputError(
                f"{self.place(int(bad[0]))}: {shorten(column)} is '{shorten(cells.iloc[bad[0]])}', "
                "which is not a finite number."
            )
        return np.asarray(values)

    def complete_rows(self, columns: Sequence[str]) -> tuple[Index, list[str]]:
        """The rows with all of these cells filled, and a note that counts the others."""
        empty = self.frame[list(columns)].isna().to_numpy()
        dropped = np.flatnonzero(empty.any(axis=1))
        notes = []
        if dropped.size:
            column = columns[int(empty[dropped[0]].argmax())]
            labels = column == self.frame.columns[0] and dropped.size > 1
            notes.append(
                f"Dropped {dropped.size} of {len(empty)} rows for an empty cell; the first is "
                f"{self.place(int(dropped[0]))}, column {shorten(column)}."
                + " If a blank label repeats the one above, use --fill-down."
                * labels
            )
        return np.flatnonzero(~empty.any(axis=1)), notes
