"""One model against one set of rows, in both its forms, and its error on rows left out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Array, Index
from workbench.fitting.expression import Node, evaluate
from workbench.fitting.least_squares import Solved, UndefinedModelError, refine, solve_least_squares
from workbench.fitting.minimax import BANDS, solve_minimax
from workbench.fitting.problem import Factors, Problem
from workbench.fitting.result import error_range, percent_errors

FOLDS = 5
_VALIDATION_ROWS = 5000


@dataclass(frozen=True)
class Task:
    """The model as written, and the same solved for the fitted column with relative residuals."""

    written: Problem
    relative: Problem
    objective: str

    @property
    def judged(self) -> Problem:
        return self.written if self.objective == "least-squares" else self.relative

    def rows(self, chosen: Index) -> "Task":
        return Task(self.written.rows(chosen), self.relative.rows(chosen), self.objective)

    def least_squares(self, given: Mapping[int, float]) -> Solved:
        """The start for lmfit: the direct solution of a linear model, else the best of a search."""
        written, relative = self.written, self.relative
        settled = written.model is relative.model or len(given) == len(written.names)
        if settled and self.judged.model is written.model:
            return solve_least_squares(self.judged, given)
        # Of log(y) ~ log(C x^m) and y ~ C x^m, the one with more linear parameters is the easier.
        easier = relative if len(relative.linear) > len(written.linear) else written
        solved = solve_least_squares(easier, given)
        if easier is self.judged:
            return solved
        return solve_least_squares(self.judged, dict(enumerate(solved.x)), trusted=True)

    def refit(self, x: Array) -> Array:
        """From parameters that are close already."""
        if self.objective in BANDS:
            return solve_minimax(self.relative, x, self.objective).x
        return refine(self.judged, x).x


def cross_validate(task: Task, x: Array, factors: Factors, undo: Node) -> tuple[float, str]:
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
            refit = task.rows(np.setdiff1d(order, held)).refit(x)
        except UndefinedModelError:
            return math.nan, "the model is undefined when points are left out"
        rest = task.relative.rows(held)
        predicted = evaluate(rest.model, rest.columns, dict(zip(rest.names, refit, strict=True)))
        peaks.append(
            np.abs(percent_errors(predicted, rest.target))[rest.target != 0].max(initial=0)
        )
    return float(np.max(peaks)), "leave-one-out" if folds == count else f"{folds}-fold"
