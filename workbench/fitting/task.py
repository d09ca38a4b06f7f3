"""One model against one set of rows, in both its forms, and its error on rows left out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.core.arrays import Array, Index
from workbench.fitting.censored import Lives, likeliest
from workbench.fitting.expression import Node, evaluate
from workbench.fitting.least_squares import Solved, UndefinedModelError, refine, solve_least_squares
from workbench.fitting.measures import percent_errors
from workbench.fitting.minimax import BANDS, solve_minimax
from workbench.fitting.problem import Factors, Problem
from workbench.fitting.settings import AS_WRITTEN

FOLDS = 5
_VALIDATION_ROWS = 5000


@dataclass(frozen=True)
class Task:
    """The model as written, and the same solved for the fitted column with relative residuals."""

    written: Problem
    relative: Problem
    objective: str
    lives: Lives | None = None  # the same rows, then the run-outs
    as_measured: bool = False  # each miss counts in the column's own σ, whatever the left side

    @property
    def judged(self) -> Problem:
        as_written = self.objective in AS_WRITTEN and not self.as_measured
        return self.written if as_written else self.relative

    def rows(self, chosen: Index) -> "Task":
        lives = self.lives and self.lives.rows(
            np.append(chosen, np.flatnonzero(self.lives.ran_out))
        )
        written, relative = self.written.rows(chosen), self.relative.rows(chosen)
        return replace(self, written=written, relative=relative, lives=lives)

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
        if self.lives is None:
            return refine(self.judged, x).x
        if len(self.written.target) <= len(x):
            raise UndefinedModelError(x)
        return likeliest(self.lives, x).x


def left_out(task: Task, x: Array, folds: int) -> tuple[Array, Index]:
    """What the fit of the other rows predicts for some rows, and which those are."""
    order = np.random.default_rng(0).permutation(len(task.written.target))[:_VALIDATION_ROWS]
    predicted = []
    for held in np.array_split(order, folds):
        refit, rest = task.rows(np.setdiff1d(order, held)).refit(x), task.relative.rows(held)
        values = dict(zip(rest.names, refit, strict=True))
        predicted.append(np.broadcast_to(evaluate(rest.model, rest.columns, values), held.shape))
    return np.concatenate(predicted), order


def cross_validate(task: Task, x: Array, factors: Factors, undo: Node) -> tuple[float, str]:
    """The peak error at points that were left out of the fit."""
    count, judged, data = len(task.written.target), task.judged, task.relative.target
    if count <= len(x):
        return math.nan, "too few points"
    folds = count
    if judged.is_linear and task.objective not in BANDS and task.lives is None:
        leverage = np.einsum("ij,ij->i", factors.basis, factors.basis)
        if leverage.max() > 1 - 1e-9:
            return math.nan, "some point cannot be left out"
        predicted = judged.target + judged.residuals(x) / judged.scale / (1 - leverage)
        if judged is task.written:
            predicted = evaluate(undo, {**judged.columns, "": predicted}, {})
    else:
        folds = count if count <= (3 * FOLDS if task.lives is None else FOLDS) else FOLDS
        try:
            predicted, rows = left_out(task, x, folds)
        except UndefinedModelError:
            return math.nan, "the model is undefined when points are left out"
        data = data[rows]
    errors = np.abs(percent_errors(predicted, data))[data != 0]
    peak = float(errors.max()) if errors.size else math.nan
    return peak, "leave-one-out" if folds == count else f"{folds}-fold"
