"""The bundled tables, their sources and their errata."""

import hashlib
import json
import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.errors import InputError
from workbench.core.names import unknown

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


def _check_grid(frame: pd.DataFrame, entry: Dataset) -> None:
    axes = list(entry.grid)
    counts = frame.groupby(axes).size()
    complete = len(counts) == math.prod(frame[axes].nunique())
    if complete and (counts == entry.rows_each).all():
        return
    every_point = pd.MultiIndex.from_product([frame[axis].unique() for axis in axes], names=axes)
    found = frame[axes].value_counts().reindex(every_point, fill_value=0)
    point, count = next((p, c) for p, c in found.items() if c != entry.rows_each)
    where = ", ".join(f"{axis} = {value}" for axis, value in zip(axes, point, strict=True))
    raise InputError(f"{entry.file} has {count} rows at {where}, where it needs {entry.rows_each}.")


@cache
def _read(name: str, fine: bool) -> pd.DataFrame:
    entry = _entry(name)
    path = DATA / (entry.file.replace(".csv", "_fine.csv") if fine else entry.file)
    try:
        frame = pd.read_csv(path, index_col=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {entry.file}: {str(error).strip()}.") from error
    if list(frame.columns) != list(entry.columns):
        raise InputError(f"{entry.file} must have the columns {', '.join(entry.columns)}.")
    for column, unit in entry.columns.items():
        if unit != "text":
            frame[column] = pd.to_numeric(frame[column], errors="coerce").astype(float)
            if (bad := np.flatnonzero(~np.isfinite(frame[column]))).size:
                raise InputError(f"{entry.file}, row {bad[0] + 1}: {column} is not a number.")
    if entry.grid and not fine:
        _check_grid(frame, entry)
    return frame


def load_table(name: str, *, as_printed: bool = False) -> pd.DataFrame:
    """A bundled table, checked against the manifest, with its errata applied.

    >>> float(load_table("sent_clamped_f").f[0])
    1.122
    >>> float(load_table("sent_clamped_f", as_printed=True).f[0])
    0.122
    """
    frame = _read(name, fine=False).copy()
    for erratum in errata():
        if erratum.table == name and not as_printed:
            rows = np.all([frame[key] == value for key, value in erratum.row.items()], axis=0)
            frame.loc[rows, erratum.column] = float(erratum.used)
    return frame


def load_fine(name: str) -> pd.DataFrame:
    """The cases of a computed table that were solved again on the fine mesh."""
    return _read(name, fine=True).copy()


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
