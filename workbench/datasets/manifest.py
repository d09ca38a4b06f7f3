"""The bundled tables, their sources and their errata."""

import contextlib
import csv
import hashlib
import json
import math
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import unknown

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Any]
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?"
_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries data/ and fits/ inside the package; a checkout has them beside it.
ROOT = _PACKAGE if (_PACKAGE / "data").is_dir() else _PACKAGE.parent
DATA = ROOT / "data"


@dataclass(frozen=True)
class Source:
    """A paper."""

    authors: str
    title: str
    published: str = ""

    @property
    def short(self) -> str:
        """The authors' surnames, and the year where it is known."""
        names = [name.split()[-1] for name in re.split(r", | and ", self.authors)]
        authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        return authors + "".join(
            f" ({year})" for year in re.findall(r"\b[12]\d{3}\b", self.published)[-1:]
        )

    @property
    def citation(self) -> str:
        return f"{self.authors}, “{self.title}”" + f", {self.published}" * bool(self.published)


@dataclass(frozen=True)
class Dataset:
    """A table's entry in the manifest."""

    kind: str
    file: str
    source: str
    title: str
    columns: Mapping[str, str]
    table: str = ""
    note: str = ""
    grid: Sequence[str] = ()
    rows_each: int = 1
    sha256: str = ""


@dataclass(frozen=True)
class Erratum:
    """A correction to a paper, with its evidence."""

    claim: str
    source: str
    where: str
    printed: str
    used: str
    evidence: str
    solutions: Sequence[str] = ()
    garbled: bool = False  # our copy of the text is at fault, and the print may be right
    table: str = ""
    row: Mapping[str, float | str] = field(default_factory=dict)
    column: str = ""


def _toml(name: str) -> dict[str, Any]:
    try:
        return tomllib.loads((DATA / name).read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {DATA / name}: {error}.") from error


@cache
def sources() -> dict[str, Source]:
    return {name: Source(**entry) for name, entry in _toml("manifest.toml")["sources"].items()}


@cache
def datasets() -> dict[str, Dataset]:
    return {name: Dataset(**entry) for name, entry in _toml("manifest.toml")["tables"].items()}


@cache
def errata() -> list[Erratum]:
    return [Erratum(**entry) for entry in _toml("errata.toml")["erratum"]]


def bundled_recipes() -> dict[str, Path]:
    paths = sorted((ROOT / "fits").glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path for path in paths}


def _entry(name: str) -> Dataset:
    if name not in datasets():
        raise unknown("dataset", name, datasets())
    return datasets()[name]


def _check_grid(columns: Columns, entry: Dataset) -> None:
    levels, codes = zip(
        *(np.unique(columns[k], return_inverse=True) for k in entry.grid), strict=True
    )
    shape = [len(each) for each in levels]
    counts = np.bincount(np.ravel_multi_index(codes, shape), minlength=math.prod(shape))
    for place in np.flatnonzero(counts != entry.rows_each)[:1]:
        point = zip(entry.grid, levels, np.unravel_index(place, shape), strict=True)
        where = ", ".join(f"{axis} = {each[level]}" for axis, each, level in point)
        raise InputError(
            f"{entry.file} has {counts[place]} rows at {where}, where it needs {entry.rows_each}."
        )


def _numbers(cells: Sequence[str], file: str, column: str) -> Array:
    with contextlib.suppress(ValueError):
        if np.isfinite(numbers := np.array(cells, dtype=float)).all():
            return numbers
    bad = next(row for row, cell in enumerate(cells, 1) if not re.fullmatch(_NUMBER, cell.strip()))
    raise InputError(f"{file}, row {bad}: {column} is not a number.")


@cache
def _read(name: str, fine: bool) -> Columns:
    entry = _entry(name)
    path = DATA / (entry.file.replace(".csv", "_fine.csv") if fine else entry.file)
    try:
        headings, *rows = filter(None, csv.reader(path.read_text("utf-8-sig").splitlines()))
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(f"Cannot read {entry.file}: {str(error).strip()}.") from error
    if headings != list(entry.columns) or set(map(len, rows)) != {len(headings)}:
        raise InputError(f"{entry.file} must have the columns {', '.join(entry.columns)}.")
    columns = {
        column: np.array(cells) if unit == "text" else _numbers(cells, entry.file, column)
        for (column, unit), cells in zip(
            entry.columns.items(), zip(*rows, strict=True), strict=True
        )
    }
    if entry.grid and not fine:
        _check_grid(columns, entry)
    return columns


def load_columns(
    name: str, order: Sequence[str] = (), *, as_printed: bool = False, **where: Any
) -> Columns:
    """A bundled table's columns: of the rows `where` some have these values, sorted by `order`.

    This needs no pandas, which takes longer to load than a whole `eval` may.
    """
    columns = {column: cells.copy() for column, cells in _read(name, fine=False).items()}

    def rows(values: Mapping[str, float | str]) -> Any:
        return np.all([columns[key] == value for key, value in values.items()], axis=0)

    for erratum in errata():
        if erratum.table == name and not as_printed:
            columns[erratum.column][rows(erratum.row)] = float(erratum.used)
    chosen = (
        np.lexsort([columns[key] for key in order[::-1]])
        if order
        else np.arange(len(next(iter(columns.values()))))
    )
    chosen = chosen[rows(where)[chosen]] if where else chosen
    return {column: cells[chosen] for column, cells in columns.items()}


def as_frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns)


def joined(tables: "Iterable[pd.DataFrame]", ignore_index: bool = False) -> "pd.DataFrame":
    """pandas.concat, for the modules that load pandas only when they must."""
    import pandas as pd

    return pd.concat(tables, ignore_index=ignore_index)


def load_table(name: str, *, as_printed: bool = False) -> "pd.DataFrame":
    """A bundled table, checked against the manifest, with its errata applied.

    >>> float(load_table("sent_clamped_f").f[0])
    1.122
    >>> float(load_table("sent_clamped_f", as_printed=True).f[0])
    0.122
    """
    return _table(name, as_printed).copy()


@cache
def _table(name: str, as_printed: bool) -> "pd.DataFrame":
    return as_frame(load_columns(name, as_printed=as_printed))


def load_fine(name: str) -> "pd.DataFrame":
    """The cases of a computed table that were solved again on the fine mesh."""
    return as_frame(_read(name, fine=True))


def stored_text(name: str) -> str:
    """A table's file as it is stored: for a published one, the digits as printed."""
    return (DATA / _entry(name).file).read_text(encoding="utf-8")


def computation(name: str) -> dict[str, Any]:
    """The method, mesh and measured error behind a computed table."""
    path = (DATA / _entry(name).file).with_suffix(".json")
    return dict(json.loads(path.read_text(encoding="utf-8")))


def altered_tables() -> list[str]:
    """The published tables whose digits are no longer those that were checked against the text."""
    return [
        name
        for name, entry in datasets().items()
        if entry.sha256 and hashlib.sha256(stored_text(name).encode()).hexdigest() != entry.sha256
    ]
