"""From a table and a model to a `Fit`: the one engine behind `refit` and `fit`."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, cast

import lmfit
import numpy as np
import pandas as pd

from workbench.core.arrays import Array
from workbench.core.errors import InputError, NoSolutionError
from workbench.core.names import shorten
from workbench.fitting import lab_doubts, runouts
from workbench.fitting.by_lmfit import Fitter, fit_formula
from workbench.fitting.expression import evaluate
from workbench.fitting.formula import Formula, parse
from workbench.fitting.grouped import GroupedFit
from workbench.fitting.laws import LAWS, law_named, spelt_out
from workbench.fitting.observations import Observations, observe
from workbench.fitting.one_fit import fit_rows
from workbench.fitting.own_model import OwnModel, own_model
from workbench.fitting.ranking import MAX_MODELS, best_of
from workbench.fitting.result import Fit
from workbench.fitting.settings import Bounds, Settings
from workbench.reading.table import Table, Tabular

MAX_GROUPS = 1000
LMFIT_AT_ONCE = 20_000  # rows; on a larger table lmfit runs when its result is first asked for
Model = str | OwnModel


def distinct_labels(table: Table, by: Sequence[str]) -> dict[str, Any]:
    """The grouping columns in which labels such as 1.1 and 1.10 differ only as typed."""
    labels = {name: table.labels(name) for name in by}
    return {k: v for k, v in labels.items() if pd.Series(v).nunique() > table.frame[k].nunique()}


@contextmanager
def _quietly() -> Iterator[None]:
    with (
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore", category=RuntimeWarning),
    ):
        yield


def _formula(
    table: Table, model: Model, settings: Settings, definitions: Mapping[str, str] | None
) -> Formula:
    if isinstance(model, OwnModel):
        return model.formula
    headings = list(table.frame.columns)
    try:
        text, known = spelt_out(model, table)
        return parse(text, headings, {*known, *settings.start, *settings.bounds}, definitions)
    except InputError as error:
        raise InputError(f"{error} {table.layout_advice}".strip()) from error


def _run_out(
    seen: Observations, formula: Formula, settings: Settings
) -> tuple[str | None, Array | None, list[str]]:
    """The column that marks run-outs and its marks, if the fit is by likelihood; and doubts."""
    column = runouts.marking_column(seen.table, formula, settings.censored)
    marks = (
        np.zeros(len(seen.table.frame))
        if column is None
        else runouts.marks_in(seen, formula, column)
    )
    if column is not None and settings.censored is None:
        runouts.check_marks(seen, formula, column, marks[seen.rows])
    doubts = runouts.unmarked(seen, formula, column, marks[seen.rows])
    doubts *= (settings.censored or "").lower() != runouts.NONE
    designed = settings.survival is not None or settings.confidence is not None
    weighted = settings.sigma or (settings.weights and (seen[settings.weights] != 1).any())
    plain = settings.objective == "least-squares" and not weighted
    has_life = runouts.named_life(formula) is not None
    if not (designed or marks[seen.rows].any() or (column and plain and has_life)):
        return None, None, doubts
    if not plain:
        cause = f"The run-outs under {shorten(column)} need" if column else "A design curve needs"
        cause += (
            " a fit by likelihood, with one scatter for all tests, so takes no other objective, no "
            "weights and no sigma."
        )
        if designed or settings.censored or settings.objective == "robust":
            cause += " A weight of 0 leaves out a row that is wrong." * (
                settings.objective == "robust"
            )
            raise InputError(cause + " --censored none counts them as failures." * bool(column))
        # As the releases before did it, whose recipes and searches must still run.
        return None, None, [f"{cause} Here they were FITTED AS FAILURES.", *doubts]
    if not (has_life or marks[seen.rows].any()):
        raise InputError(
            "A design curve lies on the side of shorter lives, and no column of the model is "
            "headed as a life, such as cycles. For other data, see the prediction band."
        )
    if doubts and not (settings.censored and marks[seen.rows].any()):
        settled = f"'{column}'" if marks[seen.rows].any() else runouts.NONE
        raise InputError(f"{doubts[0]} If they did fail, give --censored {settled}.")
    return column, marks, doubts


def fit_table(
    table: Table,
    model: Model,
    settings: Settings,
    by: Sequence[str] = (),
    definitions: Mapping[str, str] | None = None,
    lmfit_at_once: int = LMFIT_AT_ONCE,
) -> Fit | GroupedFit:
    """One fit, or with `by` one for each group of rows."""
    formula = _formula(table, model, settings, definitions)
    fitter = cast(Fitter, model.fit) if isinstance(model, OwnModel) else fit_formula
    settings = replace(
        settings,
        weights=settings.weights and table.column(settings.weights),
        sigma=settings.sigma and table.column(settings.sigma),
    )
    unknowns = int(np.less(*settings.limits(formula.parameters)).sum())
    if not unknowns:
        raise InputError("Every parameter is fixed by equal bounds, so there is nothing to fit.")
    by = list(dict.fromkeys(table.column(name) for name in by))
    runouts.check_lives(table, formula)
    seen, said = observe(table, formula, settings, by)
    column, marks, doubts = _run_out(seen, formula, settings)
    notes = [*table.notes, *formula.notes, *said, *doubts]
    law = LAWS.get(law_named(model) or "") if isinstance(model, str) else None
    if marks is None:
        notes += lab_doubts.fitted_to_the_life(formula)
    if law is not None:
        notes += law.doubts_of_data(
            str(model), [formula.response, *formula.variables], seen[formula.response]
        )
    notes += lab_doubts.of_the_rows(seen, formula, settings, by)
    settings = replace(settings, censored=column)

    def one(part: Observations, notes: list[str]) -> Fit:
        if len(part.rows) < unknowns:
            reason = f"Too few points: {len(part.rows)} cannot fix {unknowns} parameters."
            raise InputError(" ".join([reason, *notes]))
        with _quietly():
            fit = fit_rows(part, formula, settings, marks, fitter, lmfit_at_once)
            if law and (start := law.in_order(fit.parameters)) and settings.allows(start):
                again = replace(settings, start=start)
                fit = fit_rows(part, formula, again, marks, fitter, lmfit_at_once)
            odd = [*lab_doubts.of_the_curve(fit), *lab_doubts.pooled_conditions(fit, part)]
            if law:
                highest = np.max(evaluate(formula.right, fit._columns, fit.parameters))
                odd += law.doubts_of_constants(fit.parameters, float(highest))
        return replace(fit, warnings=[*notes, *fit.warnings, *odd])

    if not by or not seen.rows.size:
        return one(seen, notes)
    keys = table.frame[by].assign(**distinct_labels(table, by)).iloc[seen.rows]
    codes = keys.groupby(by, sort=False).ngroup().to_numpy()
    if codes.max() >= MAX_GROUPS:
        raise InputError(
            f"Grouping by {', '.join(by)} gives more than the limit of {MAX_GROUPS} groups."
        )
    grouped, labels = GroupedFit(by, {}, notes), keys.drop_duplicates().astype(object)
    for code, key in enumerate(labels.itertuples(index=False, name=None)):
        try:
            grouped.groups[key] = one(seen.part(codes == code), [])
        except (InputError, NoSolutionError) as error:
            raise type(error)(f"In the group {grouped.label(key)}: {error}") from error
    return grouped


def _to_be_ranked(
    model: Model, formula: Formula, table: Table, fitted: set[str]
) -> tuple[Model, list[str]]:
    """A law of the load, beside models that give its life, is turned round. Its doubts stay."""
    law = LAWS.get(law_named(model) or "") if isinstance(model, str) else None
    if not (law and law.for_the_life and fitted & {*formula.variables}):
        return model, []
    said = law.doubts_of_data(str(model), [formula.response, *formula.variables], np.empty(0))
    return spelt_out(str(model), table, for_the_life=True)[0], [*said]


def fit_best(
    table: Table, models: Sequence[Model], settings: Settings, by: Sequence[str] = ()
) -> tuple[Fit, Model, Settings]:
    """The fit that predicts best, its model, and the settings that apply to that."""
    if not 2 <= len(models) <= MAX_MODELS:
        raise InputError(f"From 2 to {MAX_MODELS} models can be ranked, not {len(models)}.")
    if by or settings.objective == "robust":
        raise InputError("Models are ranked on the same rows, so not by groups or robustly.")
    formulas = [_formula(table, model, settings, None) for model in models]
    names, fitted = [each.parameters for each in formulas], {each.response for each in formulas}
    settings.limits(list(dict.fromkeys(name for some in names for name in some)))
    own = [
        replace(
            settings,
            start={k: x for k, x in settings.start.items() if k in some},
            bounds={k: ends for k, ends in settings.bounds.items() if k in some},
        )
        for some in names
    ]
    ranked = [_to_be_ranked(*pair, table, fitted) for pair in zip(models, formulas, strict=True)]
    fits = []
    for (model, said), each in zip(ranked, own, strict=True):
        try:
            one = cast(Fit, fit_table(table, model, each))
            fits.append(replace(one, warnings=[*said, *one.warnings]))
        except (InputError, NoSolutionError) as error:
            raise type(error)(f"In the model '{shorten(model, 80)}': {error}") from error
    with _quietly():
        best = best_of(fits)
    place = next(i for i, fit in enumerate(fits) if fit._fitted is best._fitted)
    return best, ranked[place][0], own[place]


def fit(
    table: Tabular,
    model: Any,
    *,
    value: str | None = None,
    objective: str = "least-squares",
    start: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    weights: str | None = None,
    sigma: str | None = None,
    absolute_sigma: bool = False,
    by: str | Sequence[str] = (),
    censored: str | None = None,
    survival: float | None = None,
    confidence: float | None = None,
) -> Fit | GroupedFit:
    """Fit a model such as "k ~ a + b*x**c": columns are variables, other names are parameters.

    `objective` is least-squares, robust, relative, minimax, upper or lower. `bounds` gives
    (low, high) by parameter, None for an open end. `weights` or `sigma` names a column. With `by`,
    each group of rows gets its own fit. Equal bounds fix a parameter. `censored` names the column
    that marks run-outs; `survival` and `confidence` set their design curve.

    Of a list of formulas, the one that predicts best is returned, and its `models` ranks them.

    The model may also be a law by name ("rate ~ paris(dK)"), a Python function or an
    `lmfit.Model`, whose variables name columns; `value` is then the column to fit.

    >>> table = pd.DataFrame({"x": [1, 2, 3, 4, 5], "y": [2.1, 3.9, 6.2, 7.8, 10.1]})
    >>> round(fit(table, "y ~ a + b*x").parameters["b"], 2)
    1.99
    """
    for option, name in {"weights": weights, "sigma": sigma, "censored": censored}.items():
        if np.ndim(cast(Any, name)):
            raise InputError(f"{option}= takes the name of a column; put the values in the table.")
    rows, groups = Table.of(table), [by] if isinstance(by, str) else by
    model = model[0] if isinstance(model, list | tuple) and len(model) == 1 else model
    several = isinstance(model, list | tuple)
    if several and not all(isinstance(each, str) for each in model):
        raise InputError("A list of models holds formulas or the names of laws.")
    if isinstance(model, str) or several:
        if value is not None:
            raise InputError("A formula names its own column on the left of ~, so takes no value=.")
    else:
        unfitted = [
            rows.column(name)
            for name in (*groups, weights, sigma, censored)
            if name not in (None, runouts.NONE)
        ]
        usable = replace(rows, frame=rows.frame.drop(columns=unfitted))
        model = own_model(model, usable, value, start)
        start = {} if isinstance(start, lmfit.Parameters) else start
        bounds = model.bounds | dict(bounds or {})
        start = {
            name: x for name, x in model.start.items() if bounds[name] == model.bounds[name]
        } | dict(start or {})
    starts = {name: float(x) for name, x in (start or {}).items()}
    settings = Settings(
        objective,
        starts,
        bounds or {},
        weights,
        sigma,
        absolute_sigma,
        censored,
        survival,
        confidence,
    )
    if several:
        return fit_best(rows, model, settings, groups)[0]
    return fit_table(rows, model, settings, groups)
