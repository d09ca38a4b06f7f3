"""A computed table on disk: its rows, the same for the fine-mesh checks, and a record.

The table itself is the state of a run, so a run that is killed resumes from it.
"""

import csv
import io
import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from filelock import FileLock

from workbench.core.errors import InputError
from workbench.core.files import write_files
from workbench.fe.model import Model, Row

FORMAT = 1
Key = tuple[str, ...]
Text = dict[str, str]


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.6g}"


def label(case: Row, fine: bool = False) -> str:
    return (
        " ".join(f"{name}={_text(value)}" for name, value in case.items()) + " (fine mesh)" * fine
    )


class TableStore:
    """The results of one model in one folder."""

    def __init__(self, model: Model, folder: Path) -> None:
        self.model, self.folder = model, folder
        self._meshes = {"mesh": asdict(model.meshes[0]), "fine_mesh": asdict(model.meshes[1])}
        self.has_other_mesh = self._read_record()  # then it is only read
        self._seen = self._stamp()
        self.cases = {fine: self._read(fine) for fine in (False, True)}
        self.failures: dict[str, str] = {}

    def _name(self, fine: bool) -> str:
        return f"{self.model.table}{'_fine' * fine}.csv"

    def key(self, case: Row | Text) -> Key:
        return tuple(_text(case[name]) for name in self.model.inputs)

    def _read_record(self) -> bool:
        """Whether the table was computed with other mesh settings."""
        path = self.folder / f"{self.model.table}.json"
        if not path.exists():
            if any((self.folder / self._name(fine)).exists() for fine in (False, True)):
                raise InputError(
                    f"{self.folder / self._name(False)} has no {path.name} beside it, so it was "
                    "not written by `compute`; choose another folder with --out."
                )
            return False
        try:
            record = json.loads(path.read_text(encoding="utf-8"))
            known = record["format"] == FORMAT
            same = all(record[k] == v for k, v in self._meshes.items())
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} is not a record written by `compute`.") from error
        if not known:
            raise InputError(f"{path} is of a later format; choose another folder with --out.")
        return not same

    def check_mesh(self) -> None:
        """Results of two meshes must not share a table."""
        if self._read_record():
            raise InputError(self.other_mesh)

    @property
    def other_mesh(self) -> str:
        return (
            f"{self.folder / self._name(False)} was computed on another mesh, so takes no more "
            "cases; choose another folder with --out."
        )

    def _read(self, fine: bool) -> dict[Key, list[Text]]:
        path = self.folder / self._name(fine)
        cases: dict[Key, list[Text]] = {}
        if path.exists():
            try:
                for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()):
                    for column in self.model.results:
                        float(row[column])
                    cases.setdefault(self.key(row), []).append(row)
            except (OSError, ValueError, KeyError, TypeError) as error:
                raise InputError(f"{path} is damaged: it lacks a column or a number.") from error
        return cases

    def _stamp(self) -> list[tuple[int, int]]:
        paths = [self.folder / self._name(fine) for fine in (False, True)]
        return [(path.stat().st_mtime_ns, path.stat().st_size) for path in paths if path.exists()]

    def add(self, case: Row, fine: bool, outcome: list[Row] | str) -> None:
        """Save a finished case, or the reason that it failed, with what other runs have saved."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self.folder / f".{self.model.table}.lock"):
                self.check_mesh()
                if self._stamp() != self._seen:
                    self.cases = {each: self.cases[each] | self._read(each) for each in self.cases}
                self._save(case, fine, outcome)
                self._seen = self._stamp()
        except OSError as error:
            raise InputError(
                f"Cannot write to {self.folder}: {error.strerror or error}."
            ) from error

    def _save(self, case: Row, fine: bool, outcome: list[Row] | str) -> None:
        files = {}
        if isinstance(outcome, str):
            self.failures[label(case, fine)] = outcome
        else:
            rows = [{name: _text(value) for name, value in row.items()} for row in outcome]
            self.cases[fine][self.key(case)] = rows
            files[self._name(fine)] = self._csv(self.rows(fine))
        record = json.dumps(self.record(), indent=2, ensure_ascii=False) + "\n"
        write_files(self.folder, {f"{self.model.table}.json": record} | files)

    def rows(self, fine: bool = False) -> list[Text]:
        """All rows, in the order of the grid whatever the order they were solved in."""
        order = {self.key(case): place for place, case in enumerate(self.model.grid)}
        keys = sorted(self.cases[fine], key=lambda key: (order.get(key, len(order)), key))
        return [row for key in keys for row in self.cases[fine][key]]

    @staticmethod
    def _csv(rows: list[Text]) -> str:
        text = io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()

    def _changes(self, column: str) -> Iterable[float]:
        for key, fine_rows in self.cases[True].items():
            for standard, fine in zip(self.cases[False].get(key, []), fine_rows, strict=False):
                if self.model.is_result is None or self.model.is_result(fine, column):
                    yield abs(100 * (float(standard[column]) / float(fine[column]) - 1))

    def record(self) -> dict[str, Any]:
        """How the table was made, and the largest change that the fine mesh makes to it."""
        changes = {
            column: max(self._changes(column), default=None) for column in self.model.results
        }
        return {
            "format": FORMAT,
            "model": self.model.name,
            "method": self.model.method,
            **self._meshes,
            "cases": len(self.cases[False]),
            "cases_on_fine_mesh": len(self.cases[True]),
            "discretisation_error_pct": {k: v and round(v, 2) for k, v in changes.items()},
            "failures": self.failures,
        }
