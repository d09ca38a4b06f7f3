"""Which tests were stopped before they failed, and which column holds their lives."""

import re
from typing import Any

import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.fitting.formula import Formula
from workbench.fitting.observations import Observations
from workbench.reading.table import Table, split_unit

NONE = "none"
_WORDS = TRADE["runouts"]


def _is(kind: str, text: str) -> bool:
    return bool(re.fullmatch(_WORDS[kind], squeezed(text)))


def _texts(table: Table, heading: str) -> Any:
    cells = table.frame[heading]
    return (
        cells.map(lambda c: f"{c:g}" if isinstance(c, float) else str(c).strip())
        .where(cells.notna(), "")
        .str.strip("-–")
    )


def _speaks_of_runouts(table: Table, heading: str) -> bool:
    words = [text for text in _texts(table, heading).unique()[:1000] if text]
    out, failed = ([_is(kind, word) for word in words] for kind in ("runout", "failure"))
    plain = any(re.search(_WORDS["remark"], word) for word in words)
    return plain or (any(out) and any(failed) and sum(out) + sum(failed) == len(words))


def named_life(formula: Formula) -> str | None:
    columns = [formula.response, *formula.variables]
    return next((c for c in columns if _is("life", split_unit(c)[0])), None)


def marking_column(table: Table, formula: Formula, named: str | None) -> str | None:
    """The one that is named; else one whose heading or words speak of run-outs."""
    if named is not None:
        return None if named.lower() == NONE else table.column(named)
    others = [c for c in table.frame if c not in (formula.response, *formula.variables)]
    found = [c for c in others if _is("heading", split_unit(c)[0])]
    if not found and named_life(formula):
        worded = [c for c in others if table.frame[c].dtype.kind not in "fiuM"]
        found = [c for c in others if _is("opposite_heading", split_unit(c)[0])] or [
            c for c in worded if _speaks_of_runouts(table, c)
        ]
    if len(found) > 1:
        raise InputError(
            f"Both {' and '.join(map(shorten, found[:2]))} may mark run-outs; name one with "
            "--censored."
        )
    return next(iter(found), None)


def marks_in(seen: Observations, heading: str) -> Array:
    """1 for a run-out and 0 for a failure, for each row of the table."""
    texts, name = _texts(seen.table, heading), split_unit(heading)[0]
    opposite = _is("opposite_heading", name)
    # Under a heading such as "status", a 1 could mean either.
    tells = opposite or _is("heading", name) or not _is("vague_heading", name)
    remarks = texts.str.contains(_WORDS["remark"]).any()

    def meaning(text: str) -> float:
        if re.search(_WORDS["remark"], text) or _is("runout", text) or text in (">", "→"):
            return np.nan if re.search(_WORDS["denial"], text) else 1.0
        if _is("failure", text):
            return 0.0
        if tells and (_is("yes", text) or _is("no", text)):
            return float(_is("yes", text) != opposite)
        return 0.0 if remarks and text and not _is("yes", text) else np.nan

    meanings = {text: meaning(text) for text in texts.iloc[seen.rows].unique() if text}
    # A blank is the other state, where only one is ever written.
    written = set(meanings.values())
    blank = 0.0 if remarks or not written else 1 - written.pop() if len(written) == 1 else np.nan
    marks = texts.map(meanings | {"": blank}).to_numpy(float)
    seen.require(
        ~np.isnan(marks[seen.rows]),
        f"{shorten(heading)} does not say whether this test ran out; write runout or failure",
    )
    return np.asarray(marks)


def life_column(seen: Observations, formula: Formula, marks: Array) -> str:
    """By its heading; else the one in which the run-outs stand highest, the response in a tie."""
    if named := named_life(formula):
        return named
    if not marks.any():
        return formula.response
    return max(
        [formula.response, *formula.variables],
        key=lambda c: bool(np.ptp(seen[c]) and seen[c][marks > 0].min() == seen[c].max()),
    )


def unmarked(seen: Observations, formula: Formula) -> list[str]:
    """Lives do not end at the same round number by chance."""
    if (life := named_life(formula)) is None or not seen.rows.size:
        return []
    longest, lives = seen[life].max(), seen[life]
    tied = int(np.sum(lives == longest))
    if tied < 2 or longest < 1e5 or float(f"{longest:.2g}") != longest:
        return []
    if tied <= np.median(np.unique(lives, return_counts=True)[1]):  # a grid
        return []
    return [
        f"{tied} rows have {shorten(life)} = {longest:g}, and were fitted as failures. If they ran "
        "out, mark them in a column named runout."
    ]
