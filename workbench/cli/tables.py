"""The tables that commands are given."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path

from workbench.bodies.derived import any_table, derived_tables
from workbench.cases.columns import ColumnChoices
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.datasets.manifest import datasets
from workbench.materials.export_file import TensileOptions
from workbench.reading.reader import ReadOptions, read
from workbench.reading.table import Table


def read_options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**{f.name: getattr(arguments, f.name) for f in fields(ReadOptions)})


def tensile_options(arguments: Namespace) -> TensileOptions:
    return TensileOptions(**{f.name: getattr(arguments, f.name) for f in fields(TensileOptions)})


def listed(arguments: Namespace) -> Table:
    """The table of --cases, in which no row may be passed over."""
    return read(arguments.cases, read_options(arguments), kind="list")


def column_choices(arguments: Namespace) -> ColumnChoices:
    # A heading may hold an equals sign; an input's name cannot.
    mapped = [word.rpartition("=") for word in arguments.map]
    if bad := [word for word, parts in zip(arguments.map, mapped, strict=True) if not all(parts)]:
        raise InputError(f"--map takes COLUMN=INPUT, not '{shorten(bad[0])}'.")
    return ColumnChoices({column: name.strip() for column, _, name in mapped}, arguments.label)


def table_named(
    name: str, arguments: Namespace, value: str | None, *, as_printed: bool = False
) -> Table:
    """A file, or else the bundled table of that name."""
    if (name in datasets() or name in derived_tables()) and not Path(name).is_file():
        return Table(any_table(name, as_printed=as_printed), name)
    return read(name, read_options(arguments), value)
