"""A formula set against some rows: as written, and solved for the fitted column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.fitting.error_bars import bias_of, follows_its_reading
from workbench.fitting.expression import Node, evaluate, slope_along, solve_for, substituted
from workbench.fitting.formula import Formula
from workbench.fitting.observations import Observations, Origins
from workbench.fitting.problem import Problem
from workbench.fitting.settings import AS_WRITTEN, Settings
from workbench.fitting.task import Task


@dataclass(frozen=True)
class Regression:
    formula: Formula
    settings: Settings
    task: Task
    explicit: Node  # gives `data` from `columns`
    undo: Node  # gives it from the left side, as the column ""
    quantity: Node  # what `data` is: the column, or the whole left side
    measured: Array  # the column, in either case
    rows: Index  # their numbers in the user's table
    origins: Origins
    units: Mapping[str, str]
    notes: list[str]

    @property
    def columns(self) -> Mapping[str, Array]:
        return self.task.written.columns

    @property
    def data(self) -> Array:
        return self.task.relative.target

    def left_slope(self, column: str) -> Array:
        columns = {**self.columns, self.formula.response: self.measured}
        return np.asarray(slope_along(self.formula.left, column, columns, {}))


def _root_weights(seen: Observations, formula: Formula, settings: Settings) -> Array:
    """Of the model as written. A σ is that of the column as measured, whatever the left side."""
    if settings.weights:
        return np.asarray(np.sqrt(seen[settings.weights]))
    if not settings.sigma:
        return np.ones(len(seen.rows))
    response, sigma = formula.response, seen[settings.sigma]
    columns = {name: seen[name] for name in formula.left.names("column")}
    spread = sigma * np.abs(slope_along(formula.left, response, columns, {}))
    name = shorten(response)
    seen.require(
        np.isfinite(spread) & (spread > 0), f"the left side has no finite slope at this {name}"
    )
    of_its_log = re.search(
        r"(?i)(?<![a-z])(sd|se|std)?(log|ln|lg)(?!(?!nf\b)[a-z]{2})", settings.sigma
    )
    too_large = np.median(sigma / np.abs(seen[response])) > 2
    if formula.left.kind in ("log", "log10") and (of_its_log or too_large):
        raise InputError(
            f"{shorten(settings.sigma)} seems to be of the logarithm. A σ is that of {name} as "
            f"measured; multiply one of its natural logarithm by {name}, and one of log10 by "
            f"2.303 {name}."
        )
    return np.asarray(1 / spread)


def set_against(seen: Observations, formula: Formula, settings: Settings) -> Regression:
    names, response, notes = formula.parameters, formula.response, []
    lower, upper = settings.limits(names)
    columns, measured = {name: seen[name] for name in formula.variables}, seen[response]
    left = evaluate(formula.left, columns | {response: measured}, {})
    seen.require(
        np.isfinite(left),
        f"the left side of the model is not a number for this {shorten(response)}",
    )
    root_weight, stand_in = _root_weights(seen, formula, settings), Node("column", name="")
    undo, explicit = (solve_for(formula.left, side, response) for side in (stand_in, formula.right))
    data, quantity = measured, Node("column", name=response)
    if (
        undo is None
        or explicit is None
        or not np.allclose(evaluate(undo, columns | {"": left}, {}), data, 1e-6, 0)
    ):
        undo, explicit, data, quantity = stand_in, formula.right, left, formula.left
        notes.append(
            f"The model cannot be solved for {response}, so errors are those of its left side."
        )
    if settings.objective not in AS_WRITTEN:
        fault = f"{shorten(response)} is zero, so has no relative error; use least-squares"
        seen.require(data != 0, fault)
    elif zeros := int(np.sum(data == 0)):
        notes.append(
            f"{zeros} row(s) where {response} is zero are fitted but have no error in per cent."
        )
    free = lower < upper
    fixed = {
        name: float(low) for name, low, varies in zip(names, lower, free, strict=True) if not varies
    }
    varied = [name for name in names if name not in fixed]
    right = substituted(formula.right, fixed)
    written = Problem(right, varied, columns, left, root_weight, lower[free], upper[free], fixed)
    solved_form = right if explicit is formula.right else substituted(explicit, fixed)
    scale: Array = root_weight / np.abs(data)
    if settings.sigma:  # which already says how much each row may be off
        scale = 1 / seen[settings.sigma] if data is measured else root_weight
    relative = replace(written, model=solved_form, target=data, scale=scale)
    as_measured = False
    if settings.sigma and data is measured:
        sigma = seen[settings.sigma]
        follows = follows_its_reading(sigma, measured, columns)
        as_measured = solved_form is not right and not follows
        if follows and solved_form is right:
            notes += bias_of(settings.sigma, sigma, measured)
    task = Task(written, relative, settings.objective, None, as_measured)
    rows = seen.table.row_numbers(seen.rows)
    units = {name: seen.table.units.get(name, "") for name in (response, *columns)}
    return Regression(
        formula,
        settings,
        task,
        explicit,
        undo,
        quantity,
        measured,
        rows,
        seen.origins,
        units,
        notes,
    )
