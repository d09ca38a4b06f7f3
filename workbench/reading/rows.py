"""Telling the data rows of a file from comments, notes, totals and a second table."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.reading.layout import Layout, is_summary, trimmed
from workbench.reading.numbers import holds_number, is_empty
from workbench.reading.table import Table
from workbench.reading.text import Rows

Row = tuple[int, list[str]]


class DataRows:
    """The data rows of a file. `skipped` gathers the lines that were set aside."""

    def __init__(self, layout: Layout, name: str, of_flaws: bool) -> None:
        self.layout, self.name, self.of_flaws = layout, name, of_flaws
        self.skipped: list[Row] = []

    def _is_header(self, cells: list[str]) -> bool:
        layout = self.layout
        if [cell.strip() for cell in cells] == layout.headings:
            return True
        under_numbers = [cells[i] for i in layout.numeric if i < len(cells)]
        words = [cell for cell in under_numbers if not (holds_number(cell) or is_empty(cell))]
        return len(words) == len(layout.numeric) > 1

    def _between_data(self, waiting: list[Row], previous: int, restarts: bool) -> Iterator[Row]:
        """Judge the lines that stand between two rows of data."""
        headings = self.layout.headings
        for line, cells in waiting:
            repeated = [cell.strip() for cell in cells] == headings
            new_header = self._is_header(cells) and line > previous + 1
            if new_header or (restarts and not is_summary(cells)):
                raise InputError(
                    f"{self.name} has a second table from line {waiting[0][0]} "
                    f"('{shorten(' | '.join(waiting[0][1]), 30)}'). Read one at a time with "
                    f"--last-line {previous} or --header-line, or join them and add a column that "
                    "tells them apart."
                )
            # Amid the flaws, a name alone is one that was not sized.
            unsized = self.of_flaws and 0 not in self.layout.numeric and len(cells) == 1
            unsized = unsized and line == previous + 1 and len(cells[0].split()) <= 3
            if (len(cells) == len(headings) > 1 or unsized) and not (repeated or is_summary(cells)):
                yield line, cells + [""] * (len(headings) - len(cells))
            else:
                self.skipped.append((line, cells))

    def rows(self, rows: Rows) -> Iterator[Row]:
        layout, width = self.layout, len(self.layout.headings)
        waiting: list[Row] = []  # notes, unless more data follow
        previous, first = 0, None
        for line, cells in rows:
            if len(cells) == width and cells[0].lstrip("-")[:1].isdigit() and first and not waiting:
                previous = line
                yield line, cells
                continue
            cells = trimmed(cells)
            if not cells:
                continue
            after_gap = line > previous + 1
            repeated = [cell.strip() for cell in cells] == layout.headings
            is_header = repeated or bool(waiting and self._is_header(cells))
            is_flaw = self.of_flaws and not is_header and layout.may_be_flaw(cells, after_gap)
            if layout.is_comment(cells) and not is_flaw:
                self.skipped.append((line, cells))
            elif is_header or (not is_flaw and layout.is_note(cells, after_gap)):
                waiting.append((line, cells))
            else:
                if first is None:  # no data yet, so nothing above is a table
                    previous = line
                yield from self._between_data(waiting, previous, restarts=cells[0] == first)
                waiting, previous, first = [], line, first or cells[0] or " "
                if len(cells) > width:
                    raise InputError(
                        f"{self.name}, line {line} has {len(cells)} cells under {width} headings "
                        f"('{shorten(' | '.join(cells))}'). If the wrong separator or header was "
                        "taken, use --delimiter or --header-line; decimal commas in a "
                        "comma-separated file must be quoted."
                    )
                yield line, cells + [""] * (width - len(cells))
        self.skipped += waiting


def last_is_summary(table: Table) -> bool:
    """Whether the last row calls itself a total or the like, and holds just that of the others."""
    cells = table.frame.iloc[-1].dropna()
    label = next((cell for cell in cells[:1] if isinstance(cell, str)), "")  # not in a remark
    if len(table.frame) < 3 or not re.match(
        r"(?i)\W*(grand |sub-?)?(totals?|sum(me)?|mean|avg|ave(rage)?"
        r"|m(in|ax)(imum)?|median|st\.? ?d(ev)?)\b(?![-_ #]*\d)",
        label,
    ):
        return False
    numbers = table.frame.apply(pd.to_numeric, errors="coerce").astype(float)
    named = table.frame.iloc[:, 0].map(lambda cell: is_summary([f"{cell} "[:50].strip() or "-"]))
    last, others = numbers.iloc[-1].dropna(), numbers.iloc[:-1][~named.iloc[:-1].to_numpy(bool)]
    sums = (
        others[last.index].agg(["sum", "mean", "count", "min", "max", "median", "std"]).to_numpy()
        if len(last)
        else np.ones(0)
    )
    return bool(np.isclose(sums, last.to_numpy(), rtol=0.01).any(axis=0).all())


def ends_with_total(table: Table) -> bool:
    """Whether the last row has no label and holds the sums of the others."""
    frame = table.frame
    if len(frame) < 4:
        return False
    filled = [column for column in frame if frame[column].notna().iloc[-1]]
    if not filled or any(frame[column].dtype.kind != "f" for column in filled):
        return False
    values = frame[filled].to_numpy()
    sums, last = np.nansum(values[:-1], axis=0), values[-1]
    telling = (values[:-1] != 0).sum(axis=0) > 2
    return bool(telling.any() and (np.abs(sums - last) <= 5e-4 * np.abs(last)).all())
