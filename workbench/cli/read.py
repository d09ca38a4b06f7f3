"""`read`: how a file is understood, column by column, with nothing computed."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import pandas as pd

from workbench.bodies import all_solutions, find_solution
from workbench.cases import named_files
from workbench.cases.case_file import from_case
from workbench.cases.columns import DOUBTFUL, INPUT, UNUSED, Column, advice, understood
from workbench.cases.histograms import understood_histogram
from workbench.cases.histories import understood_history
from workbench.cases.list_results import judge_rows
from workbench.cases.lists import FlawList, known_in_a_list
from workbench.cases.unit_rule import kind_of, us_unit
from workbench.cases.vocabulary import Purpose, unit_for
from workbench.cli.cases import by_row
from workbench.cli.output import Output
from workbench.cli.tables import column_choices, read_options, tensile_options
from workbench.core.blocks import Block, Listing, Text, shown
from workbench.core.errors import InputError
from workbench.core.findings import Remarks
from workbench.core.names import shorten
from workbench.materials.export_file import read_record
from workbench.model.solution import Solution
from workbench.reading.reader import read
from workbench.reading.table import Table
from workbench.report.life_sheet import record_rows

Understood = tuple[Sequence[Column], list[str]]  # the columns, and what would stop a run


def _solutions(arguments: Namespace) -> list[Solution]:
    name = from_case(arguments.case).solution if arguments.case else arguments.solution
    return [find_solution(name)] if name else list(all_solutions().values())


def _list(table: Table, arguments: Namespace) -> Understood:
    given = arguments.case and from_case(arguments.case).in_units(arguments.units)
    grows = not given or any(name.startswith("growth_") for name in given.entries)
    purpose: Purpose = "life" if grows else "assess"
    choices = column_choices(arguments)
    columns = understood(table, known_in_a_list(_solutions(arguments), purpose), choices)
    if stops := [
        f"'{shorten(c.heading)}' {c.why}. {advice(c)}" for c in columns if c.role == DOUBTFUL
    ]:
        return columns, stops
    if not given:
        return columns, []
    try:  # each row goes through the door, and no further
        flaws = FlawList(given, table, purpose, choices)
        rows = judge_rows(flaws, lambda _: ({}, Remarks()), lambda _: (), extrapolate=False)
    except InputError as error:
        return columns, [str(error)]
    return flaws.columns, by_row(rows.error)


def _history(table: Table, arguments: Namespace) -> Understood:
    loads = dict.fromkeys(load for each in _solutions(arguments) for load in each.loads)
    choices = column_choices(arguments)
    file = understood_history(table, [*loads], {"map": choices.inputs, "label": choices.labels})
    table.notes[:] = dict.fromkeys([*file.notes, *(x for x in file.assumed if isinstance(x, str))])
    table.notes += [f"{label}: {text}." for label, text in record_rows(file.record.facts)]
    return file.columns, []


def _histogram(table: Table, arguments: Namespace) -> Understood:
    loads = dict.fromkeys(load for each in _solutions(arguments) for load in each.loads)
    named = {"label": arguments.label} | ({} if arguments.case else {"load": next(iter(loads))})
    return understood_histogram(table, [*loads], named).columns, []


def _profile(table: Table, _: Namespace) -> Understood:
    file = named_files.understood_profile(table)
    used = {column.heading: column for column in (file.depth, file.stress)}
    return [used.get(heading, Column(heading, UNUSED)) for heading in table.frame], []


def _tensile(table: Table, arguments: Namespace) -> Understood:
    record = read_record(table, tensile_options(arguments))
    table.notes[:] = record.warnings
    meant = {record.stress_column: "force or stress", record.strain_column: "strain or travel"}
    found = [Column(c, INPUT if c in meant else UNUSED, meant.get(c, "")) for c in table.frame]
    return [each._replace(unit=table.units.get(each.heading, "")) for each in found], []


def _table(table: Table, _: Namespace) -> Understood:
    kinds = {c: "numbers" if table.is_numeric(c) else "text" for c in table.frame}
    return [Column(c, INPUT, kind, table.units.get(c, "")) for c, kind in kinds.items()], []


_KINDS: dict[str, Any] = {
    "list": (_list, "list"),
    "history": (_history, "history"),
    "histogram": (_histogram, "loads"),
    "profile": (_profile, "loads"),
    "tensile": (_tensile, "table"),
    "table": (_table, "table"),
}


def _unit_said(column: Column, units: object) -> str:
    name = {"depth": "a", "stress": "membrane"}.get(column.name.split(" ")[0], column.name)
    if column.unit or column.role != INPUT or not unit_for(name) or not kind_of(name):
        return column.unit
    return f"none: {us_unit(name) if str(units).lower() == 'us' else unit_for(name)}"


def _plain(cell: Any) -> Any:
    return None if pd.isna(cell) else str(cell) if isinstance(cell, pd.Timestamp) else cell


def run(arguments: Namespace) -> Output:
    understand, kind = _KINDS[arguments.kind]
    table = read(arguments.file, read_options(arguments), kind=kind)
    columns, stops = understand(table, arguments)
    units = arguments.units or (arguments.case and from_case(arguments.case).units)
    described = [
        {"heading": c.heading, "role": c.role, "input": c.name if c.role == INPUT else None}
        | {"unit": c.unit or None, "blank": int(table.frame[c.heading].isna().sum())}
        | {"first": [*map(_plain, table.frame[c.heading][:3])]}
        for c in columns
    ]
    rows = [
        [
            shorten(c.heading, 40),
            d["input"] or c.role,
            _unit_said(c, units),
            d["blank"],
            shorten(shown(d["first"]), 50),
        ]
        for c, d in zip(columns, described, strict=True)
    ]
    blocks: list[Block] = [
        Text(f"{table.name} has {len(table.frame)} row(s)."),
        Listing(["Column", "Read as", "Unit", "Blank", "First cells"], rows),
        Listing(["Line", "Text"], table.skipped[:50], "Skipped"),
        *(Text(note, "caution") for note in table.notes),
    ]
    document = {"rows": len(table.frame), "columns": described, "errors": stops}
    document |= {"skipped": [{"line": line, "text": text} for line, text in table.skipped]}
    return Output(
        document | {"warnings": table.notes},
        blocks,
        2 * bool(stops),
        [f"error: {s}" for s in stops],
    )
