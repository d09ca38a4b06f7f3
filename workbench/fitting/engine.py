"""From a table and a model to a `Fit`: the one engine behind `refit` and `fit`."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from workbench.arrays import Array, Index, Mask
from workbench.errors import InputError, NoSolutionError
from workbench.fitting.expression import Node, evaluate, solve_for
from workbench.fitting.formula import Formula, parse
from workbench.fitting.least_squares import (
    Solved,
    UndefinedModelError,
    free_parameters,
    solve_least_squares,
)
from workbench.fitting.minimax import BANDS, solve_minimax
from workbench.fitting.problem import Factors, Problem, is_finite
from workbench.fitting.result import Fit, GroupedFit, error_range, percent_errors
from workbench.fitting.trust import between_points, confounded
from workbench.names import shorten, unknown
from workbench.tables.table import Table

OBJECTIVES = ("least-squares", "relative", "minimax", "upper", "lower")
MAX_GROUPS = 1000
FOLDS = 5
_VALIDATION_ROWS = 5000
Bounds = Mapping[str, Sequence[float | None]]


@dataclass(frozen=True)
class Settings:
    """How to fit."""

    objective: str = "least-squares"
    start: Mapping[str, float] = field(default_factory=dict)
    bounds: Bounds = field(default_factory=dict)
    weights: str | None = None  # a column: each squared residual counts this many times
    sigma: str | None = None  # a column of standard deviations: the weight is 1/σ²

    def limits(self, names: Sequence[str]) -> tuple[Array, Array]:
        """The lower and upper bounds, once the settings have been checked against the model."""
        if self.objective not in OBJECTIVES:
            raise unknown("objective", self.objective, OBJECTIVES)
        if self.weights and self.sigma:
            raise InputError("Give either weights or sigma, not both.")
        if (self.weights or self.sigma) and self.objective in BANDS:
            raise InputError(
                f"The objective {self.objective} bounds every point alike, so takes no weights."
            )
        for name in (*self.start, *self.bounds):
            if name not in names:
                raise unknown("parameter", name, names)
        limits = np.tile([-np.inf, np.inf], (len(names), 1))
        for name, row in zip(names, limits, strict=True):
            pair = self.bounds.get(name, (None, None))
            if len(pair) == 2:
                row[:] = [
                    end if given is None else given for given, end in zip(pair, row, strict=True)
                ]
            if len(pair) != 2 or not row[0] < row[1]:
                raise InputError(f"The bounds of {name} must be a lower and a higher number.")
            if name in self.start and not (
                row[0] <= self.start[name] <= row[1] and math.isfinite(self.start[name])
            ):
                raise InputError(
                    f"The start {name} = {self.start[name]:g} is not a finite number "
                    "within its bounds."
                )
        return limits[:, 0], limits[:, 1]


@dataclass(frozen=True)
class _Task:
    """The model as written, and the same solved for the fitted column with relative residuals."""

    written: Problem
    relative: Problem
    objective: str

    @property
    def judged(self) -> Problem:
        return self.written if self.objective == "least-squares" else self.relative

    def rows(self, chosen: Index) -> "_Task":
        return _Task(self.written.rows(chosen), self.relative.rows(chosen), self.objective)

    def solve(self, given: Mapping[int, float], quick: bool = False) -> Solved:
        if quick and self.objective in BANDS:
            return solve_minimax(self.relative, np.array(list(given.values())), self.objective)
        if self.judged.model is not self.written.model and not quick:
            # The written form is often linear, and so finds the start for the solved one.
            given, quick = dict(enumerate(solve_least_squares(self.written, given).x)), True
        solved = solve_least_squares(self.judged, given, quick)
        return (
            solve_minimax(self.relative, solved.x, self.objective)
            if self.objective in BANDS
            else solved
        )


def _cross_validate(
    task: _Task, x: Array, factors: Factors, formula: Formula, undo: Node
) -> tuple[float, str]:
    """The peak error at points that were left out of the fit."""
    count, judged, data = len(task.written.target), task.judged, task.relative.target
    if count <= len(x):
        return math.nan, "too few points"
    if judged.is_linear and task.objective not in BANDS:
        leverage = np.einsum("ij,ij->i", factors.basis, factors.basis)
        if leverage.max() > 1 - 1e-9:
            return math.nan, "some point cannot be left out"
        predicted = judged.target + judged.residuals(x) / judged.scale / (1 - leverage)
        if judged is task.written:
            predicted = evaluate(undo, {**judged.columns, "": predicted}, {})
        return max(map(abs, error_range(percent_errors(predicted, data)))), "leave-one-out"
    order = np.random.default_rng(0).permutation(count)[:_VALIDATION_ROWS]
    folds = count if count <= 3 * FOLDS else FOLDS
    peaks = []
    for held in np.array_split(order, folds):
        try:
            refit = task.rows(np.setdiff1d(order, held)).solve(dict(enumerate(x)), quick=True).x
        except UndefinedModelError:
            return math.nan, "the model is undefined when points are left out"
        rest = task.relative.rows(held)
        predicted = evaluate(
            rest.model, rest.columns, dict(zip(formula.parameters, refit, strict=True))
        )
        peaks.append(
            np.abs(percent_errors(predicted, rest.target))[rest.target != 0].max(initial=0)
        )
    return float(np.max(peaks)), "leave-one-out" if folds == count else f"{folds}-fold"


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
    task: _Task, solved: Solved, names: Sequence[str]
) -> tuple[dict[str, float], Factors, list[str]]:
    """Standard errors, and what is wrong with the solution."""
    residuals, jacobian = task.judged.linearise(solved.x)
    if not is_finite(residuals, jacobian):
        raise UndefinedModelError(solved.x)
    factors, count, found = Factors(jacobian), len(residuals), []
    spare = count - factors.rank
    spread = np.sqrt(residuals @ residuals / spare) if spare else np.nan
    stderr = dict(
        zip(names, map(float, spread * np.linalg.norm(factors.to_parameters, axis=1)), strict=True)
    )
    if not solved.converged:
        found.append("The fit did not converge; try other starts or bounds.")
    free = free_parameters(task.judged, solved.x, jacobian, residuals)
    held = [name for i, name in enumerate(names) if i not in free]
    if held:
        found.append(f"At a bound: {', '.join(held)}. The standard errors do not hold there.")
    if tied := confounded(factors, names):
        found.append(
            f"The data cannot tell apart, or do not determine, the parameters {', '.join(tied)}."
        )
    elif spare and factors.singular[-1] < 1e-4 and not task.judged.is_linear:
        vague = [n for n, x in zip(names, solved.x, strict=True) if stderr[n] > 10 * abs(x)]
        if len(vague) > 1:
            found.append(f"The data can hardly tell apart the parameters {', '.join(vague)}.")
    if count < 2 * len(names) or spare < 2:
        found.append(f"Too few points to trust the error: {count} for {len(names)} parameters.")
    return stderr | dict.fromkeys([*tied, *held], math.nan), factors, found


def _fit_rows(
    table: Table,
    numbers: Mapping[str, Array],
    rows: Index,
    formula: Formula,
    settings: Settings,
    notes: list[str],
) -> Fit:
    names, response = formula.parameters, formula.response
    if len(rows) < len(names):
        reason = f"Too few points: {len(rows)} cannot fix {len(names)} parameters."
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
    written = Problem(formula.right, names, columns, left, root_weight, *settings.limits(names))
    relative = replace(written, model=explicit, target=data, scale=root_weight / np.abs(data))
    task = _Task(written, relative, settings.objective)
    try:
        solved = task.solve({names.index(name): value for name, value in settings.start.items()})
        stderr, factors, found = _diagnose(task, solved, names)
    except UndefinedModelError as error:
        raise _undefined(table, rows, task.judged, error.x) from error
    parameters = dict(zip(names, map(float, solved.x), strict=True))
    converged = solved.converged
    if settings.objective in ("upper", "lower"):
        unsafe = relative.residuals(solved.x) * (-1 if settings.objective == "upper" else 1)
        if unsafe.max() > 1e-12:
            converged = False
            found.append(
                "No fit of this form was found that stays on the safe side of every point."
            )
    found += between_points(explicit, parameters, columns, data)
    validation = _cross_validate(task, solved.x, factors, formula, undo)
    return Fit(
        parameters, stderr, converged, notes + found, settings.objective, *validation,
        formula, explicit, quantity, columns, data, rows,
    )  # fmt: skip


def fit_table(
    table: Table,
    model: str,
    settings: Settings,
    by: Sequence[str] = (),
    definitions: Mapping[str, str] | None = None,
) -> Fit | GroupedFit:
    """One fit, or with `by` one for each group of rows."""
    try:
        formula = parse(
            model, list(table.frame.columns), {*settings.start, *settings.bounds}, definitions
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
            return _fit_rows(table, numbers, rows, formula, settings, notes)
        keys = table.frame[by].iloc[rows]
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
                    table, numbers, rows[codes == code], formula, settings, []
                )
            except (InputError, NoSolutionError) as error:
                raise type(error)(f"In the group {grouped.label(key)}: {error}") from error
        return grouped


def fit(
    table: pd.DataFrame,
    model: str,
    *,
    objective: str = "least-squares",
    start: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    weights: str | None = None,
    sigma: str | None = None,
    by: str | Sequence[str] = (),
) -> Fit | GroupedFit:
    """Fit a model such as "k ~ a + b*x**c": columns are variables, other names are parameters.

    `objective` is least-squares, relative, minimax, upper or lower. `bounds` gives (low, high) by
    parameter, None for an open end. `weights` or `sigma` names a column. With `by`, each group
    of rows gets its own fit.

    >>> table = pd.DataFrame({"x": [1, 2, 3, 4, 5], "y": [2.1, 3.9, 6.2, 7.8, 10.1]})
    >>> round(fit(table, "y ~ a + b*x").parameters["b"], 2)
    1.99
    """
    settings = Settings(objective, start or {}, bounds or {}, weights, sigma)
    return fit_table(Table.of(table), model, settings, [by] if isinstance(by, str) else by)
