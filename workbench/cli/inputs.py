"""The values and tables that commands are given."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from workbench.bodies.derived import any_table, derived_tables
from workbench.cases.columns import ColumnChoices
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.datasets.manifest import datasets
from workbench.reading.reader import ReadOptions, read
from workbench.reading.table import Table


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


def listed(arguments: Namespace) -> Table:
    """The table of --cases, in which no row may be passed over."""
    return read(arguments.cases, read_options(arguments), kind="list")


def column_choices(arguments: Namespace) -> ColumnChoices:
    # A heading may hold an equals sign; an input's name cannot.
    mapped = [word.rpartition("=") for word in arguments.map]
    if bad := [word for word, parts in zip(arguments.map, mapped, strict=True) if not all(parts)]:
        raise InputError(f"--map takes COLUMN=INPUT, not '{shorten(bad[0])}'.")
    return ColumnChoices({column: name.strip() for column, _, name in mapped}, arguments.label)


def refuse_without_cases(arguments: Namespace) -> None:
    for name in ("csv", "map", "label", "against"):
        if getattr(arguments, name, None):
            raise InputError(
                f"--{name} goes with --cases"
                + "; use --json for one case." * (name == "csv")
                + "." * (name != "csv")
            )


def table_named(
    name: str, arguments: Namespace, value: str | None, *, as_printed: bool = False
) -> Table:
    """A file, or else the bundled table of that name."""
    if (name in datasets() or name in derived_tables()) and not Path(name).is_file():
        return Table(any_table(name, as_printed=as_printed), name)
    return read(name, read_options(arguments), value)
