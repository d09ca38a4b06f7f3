"""From a table and a model to a `Fit`: the one engine behind `refit` and `fit`."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, cast

import lmfit
import numpy as np
import pandas as pd

from workbench.core.arrays import Array, Index, Mask
from workbench.core.errors import InputError, NoSolutionError
from workbench.core.names import shorten
from workbench.fitting.by_lmfit import Fitter, fit_formula
from workbench.fitting.expression import Node, evaluate, solve_for, substituted
from workbench.fitting.formula import Formula, parse
from workbench.fitting.laws import spelt_out
from workbench.fitting.least_squares import Solved, UndefinedModelError, free_parameters
from workbench.fitting.minimax import BANDS, solve_minimax
from workbench.fitting.own_model import OwnModel, own_model
from workbench.fitting.problem import Factors, Problem, is_finite
from workbench.fitting.result import Fit, GroupedFit, Uncertainty
from workbench.fitting.settings import Bounds, Settings
from workbench.fitting.task import Task, cross_validate
from workbench.fitting.trust import LEAST_EXPLAINED, between_points, confounded, explained, run_off
from workbench.reading.table import Table

MAX_GROUPS = 1000
LMFIT_AT_ONCE = 20_000  # rows; on a larger table lmfit runs when its result is first asked for


def _undefined(table: Table, rows: Index, problem: Problem, x: Array) -> NoSolutionError:
    residuals, jacobian = problem.linearise(x)
    bad = int(np.argmax(~np.isfinite(residuals + jacobian.sum(axis=1))))
    values = {name: column[bad] for name, column in problem.columns.items()}
    values |= {name: x[i] for i, name in enumerate(problem.names) if i not in problem.linear}
    where = ", ".join(f"{shorten(name)} = {value:g}" for name, value in values.items())
    advice = "Change the model" + ", or give other starts or bounds" * (not problem.is_linear)
    return NoSolutionError(
        f"The model turns NaN or infinite at {where} ({table.place(int(rows[bad]))}); the data "
        f"there are ordinary numbers. {advice}."
    )


def _diagnose(
    problem: Problem, solved: Solved, scale_errors: bool
) -> tuple[Uncertainty, Factors, list[str]]:
    """The covariance of the parameters, and what is wrong with the solution."""
    names, (residuals, jacobian) = problem.names, problem.linearise(solved.x)
    if not is_finite(residuals, jacobian):
        raise UndefinedModelError(solved.x)
    factors, count, found = Factors(jacobian), len(residuals), []
    spare = count - factors.rank
    chi_square = float(residuals @ residuals / spare) if spare else math.nan
    root = factors.to_parameters * (math.sqrt(chi_square) if scale_errors else 1)
    if not solved.converged:
        found.append("The fit did not converge; try other starts or bounds.")
    free = free_parameters(problem, solved.x, jacobian, residuals)
    held = [name for i, name in enumerate(names) if i not in free]
    if held:
        found.append(f"At a bound: {', '.join(held)}. The standard errors do not hold there.")
    if tied := confounded(factors, names):
        found.append(
            f"The data cannot tell apart, or do not determine, the parameters {', '.join(tied)}."
        )
    elif spare and factors.singular[-1] < 1e-4 and not problem.is_linear:
        errors = np.linalg.norm(root, axis=1)
        if (
            len(vague := [names[int(i)] for i in np.flatnonzero(errors > 10 * np.abs(solved.x))])
            > 1
        ):
            found.append(f"The data can hardly tell apart the parameters {', '.join(vague)}.")
    if gone := [name for name in run_off(problem, solved.x) if name not in tied]:
        found.append(
            f"{', '.join(gone)} ran off towards infinity: the fit does without that term, so the "
            "value means nothing."
        )
    if problem.columns and spare and explained(problem, residuals) < LEAST_EXPLAINED:
        found.append("The fit explains next to none of the data's variation; try another model.")
    if count < 2 * len(names) or spare < 2:
        found.append(f"Too few points to trust the error: {count} for {len(names)} parameters.")
    spread = Uncertainty(names, root, [*tied, *held], spare, chi_square, scale_errors)
    return spread, factors, found


def _by_lmfit(
    problem: Problem, solved: Solved, fitter: Fitter, scale_errors: bool
) -> tuple[Any, Solved]:
    """lmfit's fit from the start that was found; the start stands only if lmfit ends worse."""
    free = free_parameters(problem, solved.x, *problem.linearise(solved.x)[::-1])
    result, x = fitter(problem, solved.x, free, scale_errors)
    within = (problem.lower <= x).all() and (x <= problem.upper).all()
    allowed = (math.sqrt(problem.cost(solved.x)) + problem.rounding()) ** 2 * (1 + 1e-9)
    return result, replace(solved, x=x) if within and problem.cost(x) <= allowed else solved


def _fit_rows(
    table: Table,
    numbers: Mapping[str, Array],
    rows: Index,
    formula: Formula,
    settings: Settings,
    notes: list[str],
    fitter: Fitter,
    at_once: int,
) -> Fit:
    names, response = formula.parameters, formula.response
    unknowns = int(np.less(*settings.limits(names)).sum())
    if not unknowns:
        raise InputError("Every parameter is fixed by equal bounds, so there is nothing to fit.")
    if len(rows) < unknowns:
        reason = f"Too few points: {len(rows)} cannot fix {unknowns} parameters."
        raise InputError(" ".join([reason, *notes]))
    picked = {name: values[rows] for name, values in numbers.items()}

    def require(good: Mask, fault: str) -> None:
        if not np.all(good):
            raise InputError(f"{table.place(int(rows[np.argmin(good)]))}: {fault}.")

    left = evaluate(formula.left, picked, {})
    require(
        np.isfinite(left),
        f"the left side of the model is not a number for this {shorten(response)}",
    )
    root_weight = np.ones(len(rows))
    if weighting := settings.weights or settings.sigma:
        require(
            picked[weighting] > 0, f"{shorten(weighting)} must be positive to serve as a weight"
        )
        root_weight = np.sqrt(picked[weighting]) if settings.weights else 1 / picked[weighting]

    columns = {name: picked[name] for name in formula.variables}
    stand_in = Node("column", name="")
    undo, explicit = (solve_for(formula.left, side, response) for side in (stand_in, formula.right))
    data, quantity = picked[response], Node("column", name=response)
    if (
        undo is None
        or explicit is None
        or not np.allclose(evaluate(undo, columns | {"": left}, {}), data, 1e-6, 0)
    ):
        undo, explicit, data, quantity = stand_in, formula.right, left, formula.left
        notes = [
            *notes,
            f"The model cannot be solved for {response}, so errors are those of its left side.",
        ]
    if settings.objective != "least-squares":
        require(
            data != 0, f"{shorten(response)} is zero, so has no relative error; use least-squares"
        )
    elif zeros := int(np.sum(data == 0)):
        notes = [
            *notes,
            f"{zeros} row(s) where {response} is zero are fitted but have no error in per cent.",
        ]
    lower, upper = settings.limits(names)
    free = lower < upper
    fixed = {
        name: float(low) for name, low, varies in zip(names, lower, free, strict=True) if not varies
    }
    varied = [name for name in names if name not in fixed]
    right = substituted(formula.right, fixed)
    written = Problem(right, varied, columns, left, root_weight, lower[free], upper[free], fixed)
    solved_form = right if explicit is formula.right else substituted(explicit, fixed)
    relative = replace(written, model=solved_form, target=data, scale=root_weight / np.abs(data))
    task, scaled = Task(written, relative, settings.objective), not settings.absolute_sigma
    try:
        solved = task.least_squares(
            {varied.index(name): x for name, x in settings.start.items() if name in varied}
        )
        by_lmfit = cache(partial(_by_lmfit, task.judged, solved, fitter, scaled))
        solver = "direct, then lmfit on first use" if task.judged.is_linear else "lmfit"
        if len(rows) <= at_once:
            solved, solver = by_lmfit()[1], "lmfit"
        if settings.objective in BANDS:
            solved = solve_minimax(relative, solved.x, settings.objective)
            solver += ", then linear programming"
        spread, factors, found = _diagnose(task.judged, solved, scaled)
    except UndefinedModelError as error:
        raise _undefined(table, rows, task.judged, error.x) from error
    values = fixed | dict(zip(varied, map(float, solved.x), strict=True))
    parameters = {name: values[name] for name in names}
    if settings.sigma and not 0.2 < spread.reduced_chi_square < 5 and not scaled:
        found.append(
            f"The reduced χ² is {spread.reduced_chi_square:.3g}, far from 1: the scatter does not "
            f"agree with {settings.sigma}."
        )
    converged = solved.converged
    if settings.objective in ("upper", "lower"):
        unsafe = relative.residuals(solved.x) * (-1 if settings.objective == "upper" else 1)
        if unsafe.max() > 1e-12:
            converged = False
            found.append(
                "No fit of this form was found that stays on the safe side of every point."
            )
    found += between_points(explicit, parameters, columns, data)
    validation = cross_validate(task, solved.x, factors, undo)
    return Fit(
        parameters, converged, notes + found, settings.objective, solver, *validation,
        formula, explicit, quantity, columns, data, table.row_numbers(rows), spread,
        lambda: by_lmfit()[0], settings.sigma,
    )  # fmt: skip


def distinct_labels(table: Table, by: Sequence[str]) -> dict[str, Any]:
    """The grouping columns in which labels such as 1.1 and 1.10 differ only as typed."""
    labels = {name: table.labels(name) for name in by}
    return {k: v for k, v in labels.items() if pd.Series(v).nunique() > table.frame[k].nunique()}


def fit_table(
    table: Table,
    model: str | OwnModel,
    settings: Settings,
    by: Sequence[str] = (),
    definitions: Mapping[str, str] | None = None,
    lmfit_at_once: int = LMFIT_AT_ONCE,
) -> Fit | GroupedFit:
    """One fit, or with `by` one for each group of rows."""
    if isinstance(model, OwnModel):
        formula, fitter = model.formula, cast(Fitter, model.fit)
    else:
        headings, fitter = list(table.frame.columns), fit_formula
        try:
            text, known = spelt_out(model, headings)
            formula = parse(
                text, headings, {*known, *settings.start, *settings.bounds}, definitions
            )
        except InputError as error:
            raise InputError(f"{error} {table.layout_advice}".strip()) from error
    settings = replace(
        settings,
        weights=settings.weights and table.column(settings.weights),
        sigma=settings.sigma and table.column(settings.sigma),
    )
    settings.limits(formula.parameters)
    used = [formula.response, *formula.variables, *filter(None, [settings.weights, settings.sigma])]
    numbers = {name: table.numbers(name) for name in used}
    by = list(dict.fromkeys(table.column(name) for name in by))
    rows, dropped = table.complete_rows([c for c in table.frame.columns if c in (*used, *by)])
    notes = [*table.notes, *formula.notes, *dropped]
    with (
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore", category=RuntimeWarning),
    ):
        if not by or not rows.size:
            return _fit_rows(table, numbers, rows, formula, settings, notes, fitter, lmfit_at_once)
        keys = table.frame[by].assign(**distinct_labels(table, by)).iloc[rows]
        codes = keys.groupby(by, sort=False).ngroup().to_numpy()
        if codes.max() >= MAX_GROUPS:
            raise InputError(
                f"Grouping by {', '.join(by)} gives more than the limit of {MAX_GROUPS} groups."
            )
        grouped = GroupedFit(by, {}, notes)
        for code, key in enumerate(
            keys.drop_duplicates().astype(object).itertuples(index=False, name=None)
        ):
            try:
                grouped.groups[key] = _fit_rows(
                    table,
                    numbers,
                    rows[codes == code],
                    formula,
                    settings,
                    [],
                    fitter,
                    lmfit_at_once,
                )
            except (InputError, NoSolutionError) as error:
                raise type(error)(f"In the group {grouped.label(key)}: {error}") from error
        return grouped


def fit(
    table: pd.DataFrame,
    model: str | Callable[..., Any] | Any,
    *,
    value: str | None = None,
    objective: str = "least-squares",
    start: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    weights: str | None = None,
    sigma: str | None = None,
    absolute_sigma: bool = False,
    by: str | Sequence[str] = (),
) -> Fit | GroupedFit:
    """Fit a model such as "k ~ a + b*x**c": columns are variables, other names are parameters.

    `objective` is least-squares, relative, minimax, upper or lower. `bounds` gives (low, high) by
    parameter, None for an open end. `weights` or `sigma` names a column. With `by`, each group
    of rows gets its own fit. Equal bounds fix a parameter.

    The model may also be a law by name ("rate ~ paris(dK)"), a Python function or an
    `lmfit.Model`, whose variables name columns; `value` is then the column to fit.

    >>> table = pd.DataFrame({"x": [1, 2, 3, 4, 5], "y": [2.1, 3.9, 6.2, 7.8, 10.1]})
    >>> round(fit(table, "y ~ a + b*x").parameters["b"], 2)
    1.99
    """
    rows, groups = Table.of(table), [by] if isinstance(by, str) else by
    if isinstance(model, str):
        if value is not None:
            raise InputError("A formula names its own column on the left of ~, so takes no value=.")
    else:
        unfitted = [rows.column(name) for name in (*groups, weights, sigma) if name]
        usable = replace(rows, frame=rows.frame.drop(columns=unfitted))
        model = own_model(model, usable, value, start)
        start = {} if isinstance(start, lmfit.Parameters) else start
        bounds = model.bounds | dict(bounds or {})
        start = {
            name: x for name, x in model.start.items() if bounds[name] == model.bounds[name]
        } | dict(start or {})
    starts = {name: float(x) for name, x in (start or {}).items()}
    settings = Settings(objective, starts, bounds or {}, weights, sigma, absolute_sigma)
    return fit_table(rows, model, settings, groups)
