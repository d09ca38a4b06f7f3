"""The values and tables that commands are given."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from workbench.errors import InputError
from workbench.names import shorten
from workbench.solutions.derived import any_table, derived_tables
from workbench.tables.datasets import datasets
from workbench.tables.reader import ReadOptions, read
from workbench.tables.table import Table


def pairs(words: Sequence[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for word in words:
        name, sign, value = (part.strip() for part in word.partition("="))
        if not (name and sign and value):
            raise InputError(
                f"'{shorten(word)}' is not of the form name=value; a value with a space needs "
                'quotes, as in moment="9 kN*m".'
            )
        if name in found:
            raise InputError(f"{shorten(name)} is given twice.")
        found[name] = value
    return found


def read_options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**{f.name: getattr(arguments, f.name) for f in fields(ReadOptions)})


def table_named(
    name: str, arguments: Namespace, value: str | None, *, as_printed: bool = False
) -> Table:
    """A file, or else the bundled table of that name."""
    if (name in datasets() or name in derived_tables()) and not Path(name).is_file():
        return Table(any_table(name, as_printed=as_printed), name)
    return read(name, read_options(arguments), value)
