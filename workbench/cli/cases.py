"""Printing a table of cases, for `eval`, `assess` and `life`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from workbench.cli.output import Output
from workbench.core.blocks import Block, Code, Text
from workbench.core.names import shorten
from workbench.core.units import US_UNITS
from workbench.model.glossary import INPUTS, RESULTS
from workbench.model.solution import Solution
from workbench.reading.documents import safe_csv
from workbench.report.own_units import OwnUnits

_MOST_MESSAGES = 20
_SAID = ("assumed", "conditions", "warnings")
_SIZES = ("final_a", "final_c", "tearing_at_instability")
_LOADS = r"(critical|limit|reference|initiation|instability)_load(_above)?"


def by_row(texts: pd.Series) -> list[str]:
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


def _in_own_units(cases: pd.DataFrame, solution: Solution) -> pd.DataFrame:
    """Unless all are in standard units, each result takes its unit into its heading."""
    units, size = OwnUnits(cases.attrs["typed_units"]), solution.sizes[0]
    leading = set(cases.get("critical_load_of", pd.Series([solution.loads[0]])).dropna())
    kinds: dict[str, tuple[str, ...]] = {
        name: (term.unit,) for name, term in RESULTS.items()
    } | dict.fromkeys(_SIZES, ("mm", "a", "c"))
    kinds |= {f"critical_size{end}": (INPUTS[size].unit, size) for end in ("", "_above", "_below")}
    kinds |= {f"{name}_used": (term.unit, name) for name, term in INPUTS.items()}
    loads = [name for name in cases if re.fullmatch(_LOADS, name)]
    kinds = {name: kind for name, kind in kinds.items() if name in cases and name not in loads}
    if len(leading) == 1 and (load := min(leading)) in INPUTS:
        kinds |= dict.fromkeys(loads, (INPUTS[load].unit, load))
    if all(units.unit(*kind) in ("", kind[0]) for kind in kinds.values()):
        return cases
    kinds = {name: kind for name, kind in kinds.items() if kind[0] in US_UNITS}
    converted = {
        name: units.number(cases[name].astype(float), *kind) for name, kind in kinds.items()
    }
    return cases.assign(**converted).rename(
        columns={name: f"{name} ({units.unit(*kind)})" for name, kind in kinds.items()}
    )


def _skipped(cases: pd.DataFrame) -> list[str]:
    lines = [f"Skipped line {n}: {shorten(text, 200)}" for n, text in cases.attrs["skipped"]]
    more = len(lines) - _MOST_MESSAGES
    return lines[:_MOST_MESSAGES] + [f"{more} more lines; --json names them all."] * (more > 0)


def _conditions(cases: pd.DataFrame) -> list[str]:
    """Those of the flaws that pass come first."""
    if "conditions" not in cases:
        return []
    if "acceptable" not in cases:
        return by_row(cases.conditions.map(lambda row: [f"That is so {text}." for text in row]))
    rows = cases.sort_values("acceptable", ascending=False, kind="stable")
    words = rows.acceptable.map({True: "ACCEPTABLE", False: "NOT ACCEPTABLE"})
    said = [
        [f"{word} {text}." for text in row]
        for word, row in zip(words, rows.conditions, strict=True)
    ]
    return by_row(pd.Series(said, rows.index, dtype=object))


def _readable(
    cases: pd.DataFrame, solution: Solution, hidden: Sequence[str], closing: Sequence[Block]
) -> Iterator[Block]:
    table = _in_own_units(cases, solution) if len(cases) else cases
    kept = [new for old, new in zip(cases, table, strict=True) if old not in (*_SAID, *hidden)]
    table = table[list(dict.fromkeys(kept))].set_axis(cases.index + 1)
    if "conditions" in cases and cases.conditions.map(bool).any():
        table["verdict"] = cases.conditions.map(
            lambda said: "ON A CONDITION" * bool(said)
        ).to_numpy()
    if not cases.error.any():
        table = table.drop(columns="error")
    yield Code(table.to_string(na_rep="–", float_format="{:.5g}".format))
    said = {text for row in cases.assumed for text in row}
    warnings = cases.warnings.map(lambda row: [text for text in row if text not in said])
    notes = [note for note in cases.attrs["notes"] if note not in said]
    yield from (Text(text, "caution") for text in [*notes, *by_row(warnings)])
    yield from (Text(text) for text in _skipped(cases))
    yield from (Text(f"Assumed. {text}", "unsure") for text in by_row(cases.assumed))
    yield from (Text(text, "unsure") for text in _conditions(cases))
    yield from closing


def cases_output(
    cases: pd.DataFrame,
    solution: Solution,
    as_csv: bool,
    hidden: Sequence[str] = (),
    closing: Sequence[Block] = (),
    more: Mapping[str, Any] | None = None,
) -> Output:
    """`hidden` columns are left out of the readable table only."""

    def document() -> dict[str, Any]:
        rows = cases.to_dict("records")
        return {
            "cases": [row | {"error": row["error"] or None} for row in rows],
            "warnings": cases.attrs["notes"],
            "skipped": [{"line": line, "text": text} for line, text in cases.attrs["skipped"]],
            **(more or {}),
        }

    errors = [f"error: {line}" for line in by_row(cases.error)]
    if as_csv:
        return Output(
            document,
            [Code(safe_csv(cases))],
            2 * bool(errors),
            [*cases.attrs["notes"], *_skipped(cases), *_conditions(cases), *errors],
        )
    return Output(document, _readable(cases, solution, hidden, closing), 2 * bool(errors), errors)
