"""The one reader behind every command that takes a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import InputError
from workbench.names import shorten
from workbench.tables import text
from workbench.tables.layout import Layout, find_layout, is_comment, trimmed
from workbench.tables.numbers import decimal_mark, looks_numeric, parse_column
from workbench.tables.reshape import fill_labels, stack_across
from workbench.tables.table import Table, split_unit

MAX_ROWS = 5_000_000
_BLOCK = 20_000
_DECIMALS = {"point": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class ReadOptions:
    """What settles a file that cannot be told from its content."""

    __pydantic_config__ = {"extra": "forbid"}  # noqa: RUF012 - for the [read] table of a recipe
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    columns: Sequence[str] | None = None
    across: str | None = None
    fill_down: bool = False


class _Body:
    """The data rows of a file, with comments, repeated headers and closing notes set aside."""

    def __init__(self, layout: Layout, name: str) -> None:
        self.layout, self.name = layout, name
        self.skipped: list[int] = []

    def rows(self, rows: text.Rows) -> Iterator[tuple[int, list[str]]]:
        layout, width = self.layout, len(self.layout.headings)
        waiting: list[tuple[int, list[str]]] = []  # notes, unless more data follow
        previous = 0
        for line, cells in rows:
            if len(cells) == width and cells[0][:1].isdigit() and not waiting:
                previous = line
                yield line, cells
                continue
            cells = trimmed(cells)
            if not cells:
                continue
            if is_comment(cells) or [cell.strip() for cell in cells] == layout.headings:
                self.skipped.append(line)
            elif layout.is_note(cells, after_gap=line > previous + 1):
                waiting.append((line, cells))
            else:
                for earlier, kept in waiting:
                    if len(kept) == width > 1:
                        yield earlier, kept
                    else:
                        self.skipped.append(earlier)
                waiting, previous = [], line
                if len(cells) > width:
                    raise InputError(
                        f"{self.name}, line {line} has {len(cells)} cells under {width} headings "
                        f"('{shorten(' | '.join(cells))}'). If the wrong separator or header was "
                        "taken, use --delimiter or --header-line; decimal commas in a "
                        "comma-separated file must be quoted."
                    )
                yield line, cells + [""] * (width - len(cells))
        self.skipped += [line for line, _ in waiting]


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
        return Layout(named.headings, named.units, named.numeric, first, skipped)
    return find_layout(rows, name, header, across=options.across is not None)


def _rows(
    path: str | Path, name: str, options: ReadOptions, notes: list[str]
) -> tuple[text.Rows, str]:
    content = text.read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        return text.workbook_rows(content, options.sheet, name, notes), ""
    encoding = text.find_encoding(content, name, options.encoding, notes)
    return text.text_rows(content, encoding, options.delimiter, name)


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


def read(path: str | Path, options: ReadOptions | None = None, value: str | None = None) -> Table:
    """A table from a file, or from standard input for "-". `value` names stacked cells."""
    options, notes = options or ReadOptions(), list[str]()
    name = "standard input" if str(path) == "-" else str(path)
    if options.decimal not in (None, *_DECIMALS):
        raise InputError("--decimal takes point or comma.")
    rows, delimiter = _rows(path, name, options, notes)
    filled = ((line, kept) for line, cells in rows if (kept := trimmed(cells)))
    sample = list(islice(filled, text.SAMPLE_LINES))
    if not sample:
        raise InputError(f"{name} is empty.")
    layout = _layout(sample, name, options)
    body = _Body(layout, name)
    data = body.rows(chain(sample[layout.start :], rows))
    decimal = _DECIMALS.get(options.decimal or "", "" if delimiter else ".")
    lines: list[int] = []
    parts: list[list[Any]] = []
    for numbers, columns in _blocks(data, len(layout.headings)):
        lines += numbers
        if len(lines) > MAX_ROWS:
            raise InputError(f"{name} has more than the limit of {MAX_ROWS:,} rows.")
        if not decimal and "," in "".join(map("".join, columns)):
            decimal = decimal_mark({cell for column in columns for cell in column}, delimiter, name)
        parts.append([parse_column(column, decimal or ".") for column in columns])
    if not lines:
        raise InputError(f"{name} has no rows of data under its header.")

    found, units = {}, {}
    for place, (heading, unit) in enumerate(zip(layout.headings, layout.units, strict=True)):
        cells = np.concatenate([part[place] for part in parts])
        if heading or not pd.isna(cells).all():
            heading = heading or f"column {place + 1}"
            found[heading], units[heading] = (
                cells,
                unit.strip("-–—") or split_unit(heading)[1] or unit,
            )
    if layout.skipped:
        notes.append(f"Skipped {layout.skipped} line(s) of {name} above the header.")
    if body.skipped:
        notes.append(
            f"Dropped {len(body.skipped)} line(s) of {name} that hold notes and not data; "
            f"the first is line {min(body.skipped)}."
        )
    table = Table(pd.DataFrame(found), name, units, notes, np.array(lines))
    fill_labels(table, asked=options.fill_down)
    return stack_across(table, options.across, value)


def read_table(path: str | Path, *, value: str | None = None, **options: Any) -> pd.DataFrame:
    """Read CSV, TSV, whitespace columns or xlsx as people save them.

    The options are delimiter, decimal, encoding, sheet, header_line, columns, across and
    fill_down; `value` names the cells under `across`. The frame's `attrs` hold its "units" by
    column, and "notes" on what was skipped or assumed.
    """
    table = read(path, ReadOptions(**options), value)
    table.frame.attrs.update(units=table.units, notes=table.notes)
    return table.frame
