"""Finding a short formula: a sum of products of powers, logarithms and reciprocals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError
from workbench.fitting.engine import LMFIT_AT_ONCE, fit_table
from workbench.fitting.formula import quote
from workbench.fitting.measures import error_range, percent_errors
from workbench.fitting.result import Fit
from workbench.fitting.settings import Settings
from workbench.fitting.subsets import Selection, Subset
from workbench.fitting.task import FOLDS
from workbench.reading.axes import choose_axes
from workbench.reading.table import Table, Tabular

MAX_TERMS = 30
MAX_VARIABLES = 8
_MOST_CANDIDATES = 2500
_LARGEST_POOL = 300
_MOST_ROWS = 400
_MOST_FAMILY_MIXES = 18
_OVERSHOOT = 3  # terms added beyond the wanted number, then taken away again
# Each form of one variable, simplest first: its text, its function, the number of distinct
# values that it needs, and its family.
_FORMS: Sequence[tuple[str, Any, int, str]] = (
    ("{}", lambda x: x, 2, "power"),
    ("log({})", np.log, 3, "log"),
    ("{}^2", np.square, 3, "power"),
    ("{}^-1", np.reciprocal, 3, "reciprocal"),
    ("log({})^2", lambda x: np.log(x) ** 2, 3, "log"),
    ("{}^3", lambda x: x**3, 4, "power"),
    ("sqrt({})", np.sqrt, 3, "root"),
    ("{}^-2", lambda x: x**-2.0, 3, "reciprocal"),
    ("log({})^3", lambda x: np.log(x) ** 3, 4, "log"),
    ("{}^4", lambda x: x**4, 5, "power"),
    ("{}^5", lambda x: x**5, 8, "power"),
    ("{}^6", lambda x: x**6, 10, "power"),
)


@dataclass(frozen=True)
class Search:
    """The chosen fit, and the best form found for each number of terms."""

    fit: Fit
    by_terms: list[dict[str, Any]]
    search_validated_error_pct: float  # the peak error when the choice of form is validated too

    def as_dict(self) -> dict[str, Any]:
        extra = {
            "search": self.by_terms,
            "search_validated_error_pct": self.search_validated_error_pct,
        }
        return self.fit.as_dict() | extra


class _Factor(NamedTuple):
    variable: str
    family: str
    rank: int
    text: str
    values: Array


def _candidates(columns: dict[str, Array]) -> tuple[list[str], Array, list[Index]]:
    """The simplest products of the variables' forms, and the pools of them to search.

    Greedy selection loses its way among thousands of near twins, so besides the simplest of all it
    is run on each pool that takes a single family of forms for each variable.
    """
    forms = []
    for name, x in columns.items():
        levels, crosses_zero = len(np.unique(x)), x.min() <= 0 <= x.max()
        factors = [
            _Factor(name, family, rank + 2, text.format(quote(name)), function(x))
            for rank, (text, function, needs, family) in enumerate(_FORMS)
            if levels >= needs and not (crosses_zero and family == "reciprocal")
        ]
        forms.append([factor for factor in factors if np.isfinite(factor.values).all()])
    subsets = (chosen for count in range(4) for chosen in combinations(forms, count))
    terms = [factors for chosen in subsets for factors in product(*chosen)]
    terms = sorted(terms, key=lambda term: sum(f.rank for f in term))[:_MOST_CANDIDATES]
    ones = np.ones(len(next(iter(columns.values()))))
    design = np.column_stack([math.prod((f.values for f in term), start=ones) for term in terms])
    usable = np.isfinite(np.linalg.norm(design, axis=0)) & design.any(axis=0)
    terms = [term for term, keep in zip(terms, usable, strict=True) if keep]

    families = [
        [
            family
            for family in ("power", "log", "reciprocal")
            if any(f.family == family for f in factors)
        ]
        or [""]
        for factors in forms
    ]
    mixes = sorted(product(*families), key=lambda mix: (mix.count("reciprocal"), mix.count("log")))
    pools = [np.arange(len(terms))]
    for mix in mixes[:_MOST_FAMILY_MIXES]:
        family = dict(zip(columns, mix, strict=True))
        pools.append(
            np.flatnonzero([all(f.family == family[f.variable] for f in t) for t in terms])
        )
    return (
        ["*".join(f.text for f in term) for term in terms],
        design[:, usable],
        [p[:_LARGEST_POOL] for p in pools],
    )


def _scale(data: Array, logarithmic: bool) -> tuple[Array, Array]:
    """The weight of each row that makes residuals relative, and the weighted target."""
    if logarithmic:
        return np.ones(len(data)), np.log(data)
    scale = 1 / np.abs(data) if data.all() else np.full(len(data), 1 / np.abs(data).max())
    return scale, data * scale


def _best_subsets(design: Array, data: Array, logarithmic: bool, most: int) -> list[Subset]:
    scale, target = _scale(data, logarithmic)
    reach = min(most + _OVERSHOOT, len(data) - 1)
    return Selection(design * scale[:, None], target).best_by_size(reach)[:most]


def _validate_search(design: Array, data: Array, logarithmic: bool, terms: int) -> float:
    """Choose and fit the terms again without each fifth of the rows, and predict that fifth."""
    order, errors = np.random.default_rng(0).permutation(len(data)), []
    for held in np.array_split(order, FOLDS):
        kept = np.setdiff1d(order, held)
        subsets = _best_subsets(design[kept], data[kept], logarithmic, terms)
        if not subsets:
            return math.nan
        chosen, (scale, target) = design[:, min(subsets)[1]], _scale(data[kept], logarithmic)
        chosen = chosen / np.linalg.norm(chosen, axis=0)
        predicted = chosen[held] @ np.linalg.lstsq(chosen[kept] * scale[:, None], target)[0]
        errors.append(percent_errors(np.exp(predicted) if logarithmic else predicted, data[held]))
    return max(map(abs, error_range(np.concatenate(errors))))


class _Form(NamedTuple):
    size: int
    score: float
    logarithmic: bool
    terms: list[int]
    pool: int


def search_table(
    table: Table, value: str, most: int, variables: Sequence[str] = (), objective: str | None = None
) -> Search:
    if not 1 <= most <= MAX_TERMS:
        raise InputError(f"The number of terms must be from 1 to {MAX_TERMS}, not {most}.")
    value = table.column(value)
    axes = [
        axis for axis in choose_axes(table, value, variables) if variables or table.is_numeric(axis)
    ]
    if not 1 <= len(axes) <= MAX_VARIABLES:
        raise InputError(
            f"A search needs 1 to {MAX_VARIABLES} variables; name them with --variables."
        )
    numbers = {name: table.numbers(name) for name in (*axes, value)}
    rows, _ = table.complete_rows(list(numbers))
    if len(rows) < 4 or not numbers[value][rows].any():
        raise InputError(f"A search needs at least 4 rows, and a {value} that is not always zero.")
    positive, has_zero = (numbers[value][rows] > 0).all(), not numbers[value][rows].all()
    if len(rows) > _MOST_ROWS:
        # The extreme rows are kept, so that no chosen term is undefined at a row left out.
        ends = [rows[pick(numbers[name][rows])] for name in axes for pick in (np.argmin, np.argmax)]
        rows = np.union1d(np.random.default_rng(0).choice(rows, _MOST_ROWS, replace=False), ends)
    data, most = numbers[value][rows], min(most, max(2, len(rows) // 2))
    prefix = next(
        p
        for p in ("c", "coef", "c_")
        if not any(c.lower().startswith(p) and c[len(p) :].isdigit() for c in table.frame)
    )

    with np.errstate(all="ignore"):
        terms, design, pools = _candidates({name: numbers[name][rows] for name in axes})
        forms = [
            _Form(len(chosen), score, logarithmic, sorted(pool[chosen]), place)
            for logarithmic in ([False, True] if positive else [False])
            for place, pool in enumerate(pools)
            for score, chosen in _best_subsets(design[:, pool], data, logarithmic, most)
        ]
    best = [min(f for f in forms if f.size == size) for size in sorted({f.size for f in forms})]
    settings = Settings(objective or ("least-squares" if has_zero else "minimax"))

    def fitted(form: _Form, source: Table) -> Fit:
        right = " + ".join(
            f"{prefix}{i}*{terms[term]}".rstrip("*") for i, term in enumerate(form.terms)
        )
        result = fit_table(
            source,
            f"{f'log({quote(value)})' if form.logarithmic else quote(value)} ~ {right}",
            settings,
            lmfit_at_once=LMFIT_AT_ONCE * (source is table),  # the trial forms need no ModelResult
        )
        assert isinstance(result, Fit)
        return result

    sample = Table(table.frame.iloc[rows], table.name)
    # The fewest terms that come within 2 % of the best score.
    winner = next(
        form for form in best if form.score <= 1.02 * min(other.score for other in best) + 1e-9
    )
    listed = [
        {"terms": form.size, "model": fit.model, "chosen": form is winner}
        | {
            "peak_error_pct": fit.peak_error_pct,
            "cross_validated_error_pct": fit.cross_validated_error_pct,
        }
        for form in best
        for fit in [fitted(form, sample)]
    ]
    with np.errstate(all="ignore"):
        validated = _validate_search(
            design[:, pools[winner.pool]], data, winner.logarithmic, winner.size
        )
    result = fitted(winner, table)
    if unused := [c for c in table.frame if c not in numbers and not variables]:
        result.warnings.append(
            f"Not taken as variables: {', '.join(unused)}; --variables names others."
        )
    return Search(result, listed, validated)


def search(
    table: Tabular,
    value: str,
    terms: int,
    *,
    variables: Sequence[str] = (),
    objective: str | None = None,
) -> Search:
    """A formula for the column `value` with at most `terms` terms, chosen by cross-validation.

    The variables are the columns that span the table's grid, unless named. The objective is
    minimax, unless named or the table holds a zero.
    """
    return search_table(Table.of(table), value, terms, variables, objective)
