"""The one reader behind every command that takes a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, takewhile
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from workbench.core.errors import InputError
from workbench.core.names import shorten, to_type
from workbench.core.units import is_us_customary
from workbench.reading import text
from workbench.reading.columns import DECIMALS, Columns, Readings
from workbench.reading.layout import Layout, find_layout, trimmed
from workbench.reading.numbers import (
    looks_numeric,
)
from workbench.reading.reshape import fill_labels, stack_across
from workbench.reading.rows import DataRows, ends_with_total, last_is_summary
from workbench.reading.table import Guess, Table, size_headed, split_unit
from workbench.reading.workbooks import Around, is_workbook, workbook_rows

_HISTORY_BYTES = 800_000_000
_BLOCK = 20_000
_LONGEST_NOTE = 5000


@dataclass(frozen=True)
class ReadOptions:
    """What settles a file that cannot be told from its content."""

    __pydantic_config__ = {"extra": "forbid"}  # noqa: RUF012 - for the [read] table of a recipe
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    last_line: int | None = None
    columns: Sequence[str] | None = None
    across: str | None = None
    fill_down: bool = False


def _layout(sample: list[tuple[int, list[str]]], name: str, options: ReadOptions) -> Layout:
    rows = [cells for _, cells in sample]
    header = None
    if options.header_line is not None:
        header = next(
            (i for i, (line, _) in enumerate(sample) if line == options.header_line), None
        )
        if header is None:
            raise InputError(f"{name} has no header on line {options.header_line}.")
    if options.columns:
        first = next((i for i, row in enumerate(rows) if any(map(looks_numeric, row))), 0)
        first, skipped = (first, first) if header is None else (header + 1, header)
        named = find_layout([list(options.columns), *rows[first:]], name, 0, across=False)
        return Layout(named.headings, named.units, named.numeric, first, skipped, first)
    return find_layout(rows, name, header, across=options.across is not None)


def _rows(
    path: str | Path, name: str, options: ReadOptions, notes: list[str], limit: int
) -> tuple[text.Rows, str, Around]:
    content = text.read_bytes(path, limit)
    if is_workbook(content):
        rows, around = workbook_rows(content, options.sheet, name, notes)
        return rows, "", around
    encoding = text.find_encoding(content, name, options.encoding, notes)
    return *text.text_rows(content, encoding, options.delimiter, name), Around()


def _blocks(rows: text.Rows, width: int) -> Iterator[tuple[list[int], list[list[str]]]]:
    """Line numbers and columns. Rows kept as lists would keep the garbage collector busy."""
    while True:
        lines, flat = list[int](), list[str]()
        for line, cells in islice(rows, _BLOCK):
            lines.append(line)
            flat += cells
        if not lines:
            return
        yield lines, [flat[place::width] for place in range(width)]


def read(
    path: str | Path,
    options: ReadOptions | None = None,
    value: str | None = None,
    *,
    kind: Literal["table", "list", "loads", "history"] | None = "table",
) -> Table:
    """A table from a file, or from standard input for "-". `value` names stacked cells.

    In a list of flaws or a record of loads, no row is dropped for only looking like a total, and
    no number is guessed at. Without a `kind`, a table with a flaw's depth and length is a list.
    """
    options, notes = options or ReadOptions(), list[str]()
    name = "standard input" if str(path) == "-" else str(path)
    if options.decimal not in (None, *DECIMALS):
        raise InputError("--decimal takes point or comma.")
    limit = _HISTORY_BYTES if kind == "history" else text.MAX_BYTES
    rows, delimiter, around = _rows(path, name, options, notes, limit)
    if kind == "list" and len(around.lists) > 1 and options.sheet is None:
        each = ", then ".join(to_type("sheet", sheet) for sheet in around.lists[:6])
        raise InputError(f"{name} lists flaws on several sheets. Take one at a time: {each}.")
    if (end := options.last_line) is not None:
        rows = takewhile(lambda row: row[0] <= end, rows)
    filled = ((line, kept) for line, cells in rows if (kept := trimmed(cells)))
    sample = list(islice(filled, text.SAMPLE_LINES))
    if not sample:
        raise InputError(f"{name} is empty.")
    layout = _layout(sample, name, options)
    of_flaws = kind == "list" or (
        kind is None and len({*map(size_headed, layout.headings), ""}) > 2
    )
    in_us_units = any(is_us_customary(split_unit(heading)[1]) for heading in layout.headings)
    strict = kind in ("list", "loads", "history") or (of_flaws and in_us_units)
    start = layout.below_header if of_flaws else layout.start
    body, columns = (
        DataRows(layout, name, of_flaws),
        Columns(name, delimiter, options.decimal, strict),
    )
    if kind == "history":
        columns = Readings(name, delimiter, options.decimal, layout.numeric)
    for block in _blocks(body.rows(chain(sample[start:], rows)), len(layout.headings)):
        columns.add(*block)
    del rows, filled  # and with them the file's bytes
    if not columns.lines:
        raise InputError(f"{name} has no rows of data under its header.")
    table = columns.table(layout, notes)
    while of_flaws and last_is_summary(table):
        last = len(table.frame) - 1
        body.skipped.append(
            (columns.lines[last], [str(c) for c in table.frame.iloc[last].dropna()])
        )
        table = table.part(np.arange(last + 1) < last)
        table.frame = table.frame.infer_objects()
    if layout.skipped:
        notes.append(f"Skipped {layout.skipped} line(s) of {name} above the header.")
    dropped = sorted([*body.skipped, *sample[layout.below_header : start]])
    skipped = sample[: layout.skipped] + dropped
    table.skipped = [(n, shorten(" | ".join(cells), _LONGEST_NOTE)) for n, cells in skipped]
    comments = {line: shorten(words, _LONGEST_NOTE) for line, words in around.comments.items()}
    of_rows = enumerate(columns.lines[: len(table.frame)] if comments else ())
    table.comments = {row: comments.pop(line) for row, line in of_rows if line in comments}
    table.asides = [(place, shorten(words, _LONGEST_NOTE)) for place, words in around.asides]
    table.asides += [("a comment", words) for words in comments.values()]
    table.groups = dict(zip(layout.headings, layout.groups, strict=False))
    if dropped:
        line, words = table.skipped[layout.skipped]
        note = f"Dropped {len(dropped)} line(s) of {name} that hold notes and not data"
        notes.append(Guess(f"{note}; the first is line {line} ('{shorten(words, 30)}')."))
    if kind == "history":
        return table
    if ends_with_total(table):
        outcome = "it was kept" if strict else "it was taken as their total and left out"
        notes.append(f"Line {columns.lines[-1]} of {name} is the sum of the rows above; {outcome}.")
        table = table if strict else table.part(np.arange(len(table.frame)) < len(table.frame) - 1)
    fill_labels(table, asked=options.fill_down, of_flaws=of_flaws)
    return stack_across(table, options.across, value)


def read_table(path: str | Path, *, value: str | None = None, **options: Any) -> pd.DataFrame:
    """Read CSV, TSV, whitespace columns, xlsx, xls or ods as people save them.

    The options are delimiter, decimal, encoding, sheet, header_line, last_line, columns, across
    and fill_down; `value` names the cells under `across`. The frame's `attrs` hold its "units" by
    column, "notes" on what was assumed, and the lines "skipped".
    """
    return read(path, ReadOptions(**options), value, kind=None).as_frame()
