"""What a laboratory's table says against a fit: of its rows, its load ratios and its rates."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.fitting import runouts
from workbench.fitting.expression import slope_along
from workbench.fitting.formula import Formula
from workbench.fitting.laws import columns_for
from workbench.fitting.observations import Observations
from workbench.fitting.result import Fit
from workbench.fitting.settings import Settings
from workbench.materials.growth import SAME_R
from workbench.reading.table import split_unit

_WORDS = TRADE["validity"] | {answer: TRADE["runouts"][answer] for answer in ("yes", "no")}


def _unlogged_rates(seen: Observations, formula: Formula, settings: Settings) -> Iterator[str]:
    plain = settings.objective == "least-squares" and not (settings.sigma or settings.weights)
    if plain and formula.left.kind == "column" and columns_for("rate", [formula.response]):
        rates = seen[formula.response]
        if 0 < 30 * rates.min(initial=np.inf) < rates.max(initial=0):
            yield "The highest rates alone fix this fit. Write log(…) on both sides."


def _pooled_ratios(seen: Observations, formula: Formula, by: Sequence[str]) -> Iterator[str]:
    if not (runouts.named_life(formula) or columns_for("rate", [formula.response])):
        return
    unused = [c for c in seen.table.frame if c not in (*formula.variables, *by)]
    for column in filter(seen.table.is_numeric, columns_for("R", unused)):
        ratios = pd.to_numeric(seen.table.frame[column].iloc[seen.rows], errors="coerce")
        if ratios.max() - ratios.min() > SAME_R:
            yield (
                f"Tests at {shorten(column)} from {ratios.min():g} to {ratios.max():g} were fitted "
                f"as one. Give --by '{column}', or a law that has R."
            )


def _says_invalid(heading: str, cell: object) -> bool:
    name, text = (
        squeezed(split_unit(heading)[0]),
        f"{cell:g}" if isinstance(cell, float) else str(cell),
    )
    if re.fullmatch(_WORDS["keeping_heading"], name):
        return not re.fullmatch(f"{_WORDS['yes']}|{_WORDS['sound']}", squeezed(text))
    if re.fullmatch(_WORDS["rejecting_heading"], name):
        return not re.fullmatch(f"{_WORDS['no']}|{_WORDS['sound']}|", squeezed(text))
    return bool(re.search(_WORDS["remark"], text[:300]))


def _invalid_rows(seen: Observations, unused: Sequence[str]) -> Iterator[str]:
    for heading in unused:
        cells = seen.table.frame[heading].iloc[seen.rows]
        if cells.dtype.kind in "mM" or (cells.dtype.kind in "fiu" and cells.nunique() > 2):
            continue
        said = [cell for cell in cells.dropna().unique()[:1000] if _says_invalid(heading, cell)]
        if said:
            marked = cells.isin(said).to_numpy()
            yield (
                f"{shorten(heading)} may mark {marked.sum()} row(s) as not valid, first with "
                f"'{shorten(str(said[0]))}' at {seen.place(int(marked.argmax()))}. They were "
                "FITTED like the rest; delete them, or give them a weight of 0."
            )


def of_the_rows(
    seen: Observations, formula: Formula, settings: Settings, by: Sequence[str]
) -> Iterator[str]:
    yield from _unlogged_rates(seen, formula, settings)
    yield from _pooled_ratios(seen, formula, by)
    used = (*seen.numbers, *by)
    yield from _invalid_rows(seen, [c for c in seen.table.frame if c not in used])
    for life in filter(runouts.headed_as_life, formula.left.names("column")[1:]):
        yield (
            f"The errors are those of {shorten(formula.response)}, the first column on the left. "
            f"Those of {shorten(life)} may be far larger; write it first to see them."
        )


def of_the_curve(fit: Fit) -> Iterator[str]:
    """No rate of growth falls as the range of K rises, and no life rises with its stress."""
    roles = {"dK": -1} if columns_for("rate", [fit.response]) else {}
    roles |= {"stress": 1, "strain": 1} if runouts.headed_as_life(fit.response) else {}
    for role, wrong_way in roles.items() if fit.quantity == fit.response else ():
        for name in columns_for(role, [*fit.ranges]):
            loads = fit._columns[name]
            slopes = slope_along(fit._fitted.explicit, name, fit._columns, fit.parameters)
            if (wrong := wrong_way * slopes * loads > 1e-6 * np.abs(fit._data)).any():
                yield (
                    f"The fitted {shorten(fit.response)} {'rises' if wrong_way > 0 else 'falls'} "
                    f"as {shorten(name)} rises, from {loads[wrong].min():.4g} to "
                    f"{loads[wrong].max():.4g}, which is not how metals behave. Check those rows, "
                    "or take a simpler model."
                )
