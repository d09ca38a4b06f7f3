"""Printing a table of cases, for `eval` and `assess`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from workbench.blocks import Block, Code, Text
from workbench.cli.output import Output
from workbench.tables.documents import safe_csv

_MOST_MESSAGES = 20


def _by_row(texts: pd.Series) -> list[str]:
    rows = defaultdict(list)
    for row, text in texts.explode().dropna().items():
        if text:
            rows[text].append(row + 1)
    lines = [
        f"Row {found[0]}{f' and {len(found) - 1} more' * (len(found) > 1)}: {text}"
        for text, found in rows.items()
    ]
    more = len(lines) - _MOST_MESSAGES
    return lines[:_MOST_MESSAGES] + [f"{more} more; --csv or --json gives them all."] * (more > 0)


def _readable(
    cases: pd.DataFrame, hidden: Sequence[str], closing: Sequence[Block]
) -> Iterator[Block]:
    table = cases.drop(columns=["warnings", *hidden], errors="ignore").set_axis(cases.index + 1)
    if not cases.error.any():
        table = table.drop(columns="error")
    yield Code(table.to_string(na_rep="–", float_format="{:.5g}".format))
    yield from (Text(text, "caution") for text in [*cases.attrs["notes"], *_by_row(cases.warnings)])
    yield from closing


def cases_output(
    cases: pd.DataFrame, as_csv: bool, hidden: Sequence[str] = (), closing: Sequence[Block] = ()
) -> Output:
    """`hidden` columns are left out of the readable table only."""

    def document() -> dict[str, Any]:
        rows = cases.to_dict("records")
        return {
            "cases": [row | {"error": row["error"] or None} for row in rows],
            "warnings": cases.attrs["notes"],
        }

    errors = [f"error: {line}" for line in _by_row(cases.error)]
    if as_csv:
        return Output(
            document, [Code(safe_csv(cases))], 2 * bool(errors), [*cases.attrs["notes"], *errors]
        )
    return Output(document, _readable(cases, hidden, closing), 2 * bool(errors), errors)
