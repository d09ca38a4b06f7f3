"""What a laboratory's table says against a fit: of its rows, its load ratios and its rates."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.core.units import fits, is_unit, same_unit
from workbench.fitting import runouts
from workbench.fitting.expression import Node, slope_along
from workbench.fitting.formula import Formula
from workbench.fitting.growth import WEIGHT
from workbench.fitting.laws import columns_for
from workbench.fitting.minimax import BANDS
from workbench.fitting.observations import Observations
from workbench.fitting.result import Fit
from workbench.fitting.settings import Settings
from workbench.materials.growth import SAME_R
from workbench.reading.table import split_unit

_MOST_CONDITIONS = 8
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


def _said_invalid(heading: str, texts: list[str]) -> list[str]:
    """Those of a column's distinct cells that speak against their rows."""
    name = squeezed(split_unit(heading)[0])
    if re.fullmatch(_WORDS["rejecting_heading"], name):
        sound = f"{_WORDS['no']}|{_WORDS['sound']}|"
    elif re.fullmatch(_WORDS["keeping_heading"], name):
        refuses = any(re.fullmatch(_WORDS["no"], squeezed(text)) for text in texts)
        sound = f"{_WORDS['yes']}|{_WORDS['sound']}|[✓✔]" + "|" * (refuses or texts == [""])
    else:
        # What stands beside every test describes them all, as "hydraulic grips" does.
        words = _WORDS["remark"] + f"|{_WORDS['mishap']}" * (len(texts) > 1)
        return [t for t in texts if re.search(words, re.sub(_WORDS["denied"], "", t[:300]))]
    return [text for text in texts if not re.fullmatch(sound, squeezed(text) or text)]


def _invalid_rows(seen: Observations, unused: Sequence[str]) -> Iterator[str]:
    for heading in unused:
        cells = seen.table.frame[heading].iloc[seen.rows]
        if cells.dtype.kind in "mM" or (cells.dtype.kind in "fiu" and cells.nunique() > 2):
            continue
        texts = runouts.texts_of(cells)
        if said := _said_invalid(heading, [*texts.unique()[:1000]]):
            marked = texts.isin(said).to_numpy()
            mark = f"'{shorten(said[0])}'" if said[0] else "a blank"
            yield (
                f"{shorten(heading)} may mark {marked.sum()} row(s) as not valid, first with "
                f"{mark} at {seen.place(int(marked.argmax()))}. They were FITTED like the rest; "
                "if they are wrong, delete them or give them a weight of 0."
            )


def _refuse_mixed_units(seen: Observations, unused: Sequence[str]) -> None:
    for heading in (c for c in unused if re.search(_WORDS["unit_heading"], c)):
        of = squeezed(re.sub(_WORDS["unit_heading"], "", heading))
        if of and any(squeezed(split_unit(c)[0]) == of for c in unused):
            continue
        texts = runouts.texts_of(seen.table.frame[heading].iloc[seen.rows]).unique()[:100]
        units = [text for text in texts if text and is_unit(text)]
        # A plant has its unit A and its unit B, which are units of no one kind.
        alike = [unit for unit in units if fits(unit, units[0])]
        if other := [unit for unit in alike if not same_unit(unit, units[0])]:
            raise InputError(
                f"{shorten(heading)} holds both {shorten(units[0])} and {shorten(other[0])}, and a "
                "fit converts no such column. Bring the rows to one unit, write each unit in its "
                f"number's cell, or give --by '{shorten(heading)}'."
            )


def _degrees_as_radians(seen: Observations, formula: Formula) -> Iterator[str]:
    for node in (*formula.left.walk(), *formula.right.walk()):
        if node.kind in ("sin", "cos", "tan") and node.children[0].kind == "column":
            name = node.children[0].name
            if re.search(r"(?i)deg(rees?)?\b|°", f"{name} {seen.table.units.get(name, '')}"):
                yield f"{node.kind} takes radians; multiply {shorten(name)} by pi/180."


def _weights_of_the_reading(seen: Observations, formula: Formula, heading: str) -> Iterator[str]:
    """1/σ² is the weight of a reading, and not of its logarithm. Counts of repeats are of both."""
    weights, values = seen[heading], np.abs(seen[formula.response])
    if formula.left.kind == "column" or not (np.ptp(values) and values.all()):
        return
    power = np.polyfit(np.log(values), np.log(weights), 1)[0]
    is_count = ((weights % 1 == 0).all() and weights.max() < 1000) or len({*weights}) < 3
    if power < -1.5 or not (is_count or heading == WEIGHT):  # as a record's shares of its life are
        yield (
            f"{shorten(heading)} weighs the misses of the model's left side, and not those of "
            f"{shorten(formula.response)} itself. If it is 1/σ², this fit is wrong: give σ as "
            "--sigma."
        )


def _counts_unused(seen: Observations, unused: Sequence[str]) -> Iterator[str]:
    """By its heading; or under any, small whole numbers of which most are 1, and a few more."""
    for heading in unused:
        if seen.table.frame[heading].dtype.kind not in "fiu":
            continue
        counts, name = seen.table.frame[heading].iloc[seen.rows].dropna(), split_unit(heading)[0]
        if counts.empty or not (counts.max() > 1 and (counts % 1 == 0).all()):
            continue
        looks_so = counts.between(1, 100).all() and (counts == 1).mean() > 0.55
        if looks_so or re.fullmatch(_WORDS["count_heading"], squeezed(name)):
            yield (
                f"{shorten(heading)} was not used: each row counted as one test. If it counts "
                "tests, repeat each row as often."
            )


def _columns_as_constants(formula: Formula) -> Iterator[str]:
    """In a + b*x or a*x^b, a column that is headed a takes the parameter's place."""

    def operands(node: Node, kinds: Sequence[str]) -> list[Node]:
        if node.kind not in kinds:
            return [node]
        return [each for child in node.children for each in operands(child, kinds)]

    right = formula.right.children[0] if formula.right.kind in ("log", "log10") else formula.right
    for term in operands(right, ("+", "-")) if len(formula.variables) > 1 else ():
        factors = operands(term, ("*",))
        is_bare = not any(
            each.names("parameter") and each.kind not in ("^", "exp") for each in factors
        )
        if is_bare and factors[0].kind == "column" and len(split_unit(factors[0].name)[0]) == 1:
            yield (
                f"The column {shorten(factors[0].name)} stands where a parameter usually does. If "
                "one was meant, give it another name."
            )


def fitted_to_the_life(formula: Formula) -> Iterator[str]:
    """Least squares of a load on its scattered life flatten the line."""
    life, load = runouts.named_life(formula) or "", shorten(split_unit(formula.response)[0])
    is_life = life in formula.variables and (
        runouts.counts_cycles(life) or re.search("(?i)life|rupture|fail|^t_?r", life)
    )
    if is_life and re.search(TRADE["runouts"]["load"], load):
        yield (
            f"This fits the {load} to the life. For tests to failure, --survival fits the life to "
            f"the {load}, as ASTM E739 does, which gives shorter lives at a low {load}."
        )


def of_the_rows(
    seen: Observations, formula: Formula, settings: Settings, by: Sequence[str]
) -> Iterator[str]:
    yield from _unlogged_rates(seen, formula, settings)
    yield from _pooled_ratios(seen, formula, by)
    unused = [c for c in seen.table.frame if c not in (*seen.numbers, *by)]
    _refuse_mixed_units(seen, unused)
    yield from _invalid_rows(seen, unused)
    if settings.weights and seen.rows.size:
        yield from _weights_of_the_reading(seen, formula, settings.weights)
    if noted := np.intersect1d(seen.rows, [*seen.table.comments]).astype(int).tolist():
        yield (
            f"{len(noted)} row(s) have a comment or a mark that was not heeded, first "
            f"'{shorten(seen.table.comments[noted[0]])}' at {seen.table.place(noted[0])}."
        )
    for line, text in seen.table.skipped[:1000]:
        if re.search(_WORDS["remark"], re.sub(_WORDS["denied"], "", text[:300])):
            yield f"Line {line} says '{shorten(text)}', but every row was fitted."
            break
    yield from _counts_unused(seen, unused)
    yield from _columns_as_constants(formula)
    yield from _degrees_as_radians(seen, formula)
    for heading in unused if not (settings.sigma or settings.weights) else ():
        if re.fullmatch(_WORDS["sigma_heading"], squeezed(split_unit(heading)[0])):
            yield f"{shorten(heading)} was not used. If it holds error bars, give it as --sigma."
    for life in filter(runouts.headed_as_life, formula.left.names("column")[1:]):
        yield (
            f"The errors are those of {shorten(formula.response)}, the first column on the left. "
            f"Those of {shorten(life)} may be far larger; write it first to see them."
        )


def pooled_conditions(fit: Fit, seen: Observations) -> Iterator[str]:
    """An unused column of a few values, such as an environment, that explains much of the scatter
    (by one-way analysis of variance)."""
    problem, table = fit._fitted.task.judged, seen.table
    if fit.objective in BANDS or not fit.converged:
        return
    misses = problem.residuals(np.array([fit.parameters[name] for name in problem.names]))
    misses, count = misses - misses.mean(), len(misses)
    if (total := misses @ misses) < (1e4 * problem.rounding()) ** 2:
        return
    numbers = table.row_numbers(seen.rows)
    places = seen.rows[np.searchsorted(numbers, fit._fitted.rows)]
    for heading in (c for c in table.frame if c not in seen.numbers):
        try:
            codes, levels = pd.factorize(table.frame[heading].array[places], use_na_sentinel=False)
        except TypeError:  # cells such as lists are no labels
            continue
        if not 1 < len(levels) <= min(_MOST_CONDITIONS, count / 3):
            continue
        share = min(np.sum(np.bincount(codes, misses) ** 2 / np.bincount(codes)) / total, 1 - 1e-12)
        between, within = len(levels) - 1, count - len(levels)
        if share > 0.4 and fdtrc(between, within, share / between / (1 - share) * within) < 0.002:
            yield (
                f"Rows of {len(levels)} kinds under {shorten(heading)} were fitted as one, and "
                f"that makes {100 * share:.0f} % of the scatter. The fit is unsafe for the worst "
                f"kind; give --by '{shorten(heading)}', or put it in the model."
            )
            return


def of_the_curve(fit: Fit) -> Iterator[str]:
    """No rate of growth falls as the range of K rises, and no life rises with its stress."""
    roles = {"dK": -1} if columns_for("rate", [fit.response]) else {}
    if fit.response != "n" and runouts.headed_as_life(fit.response):  # n is an exponent too
        roles |= {"stress": 1} | ({"strain": 1} if runouts.counts_cycles(fit.response) else {})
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
