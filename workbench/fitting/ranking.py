"""Several models of the same rows, in the order of how well they predict."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.fitting.least_squares import UndefinedModelError
from workbench.fitting.minimax import BANDS
from workbench.fitting.result import Fit
from workbench.fitting.task import left_out

MAX_MODELS = 20
_ONE_BY_ONE, _FOLDS = 30, 10  # up to so many rows, each is left out by itself
_NO_BETTER = 2  # the difference in AICc that says nothing


def _solution(fit: Fit) -> np.ndarray:
    return np.array([fit.parameters[name] for name in fit._spread.names])


def aicc(fit: Fit) -> float:
    """Of the column as measured, so that models with other left sides compare."""
    fitted, spread = fit._fitted, fit._spread
    problem, count = fitted.task.judged, len(fitted.data)
    unknowns = count - spread.degrees_of_freedom + spread.scaled
    if fit.objective in BANDS or count <= unknowns + 1:
        return math.nan
    if fit._runouts:
        likelihood = fit._runouts.log_likelihood
    else:
        squares = problem.cost(_solution(fit)) + problem.rounding() ** 2
        variance = squares / count if spread.scaled else 1
        slope = fitted.left_slope(fit.response) if problem is fitted.task.written else 1
        likelihood = np.log(np.abs(problem.scale * slope)).sum()
        likelihood -= (count * np.log(2 * np.pi * variance) + squares / variance) / 2
    return float(2 * unknowns * count / (count - unknowns - 1) - 2 * likelihood)


def _validated(fit: Fit, in_per_cent: bool) -> float:
    """The root mean square of what it misses the left-out rows by, with the rows' own weights."""
    fitted, count = fit._fitted, len(fit._data)
    try:
        folds = count if count <= _ONE_BY_ONE else _FOLDS
        predicted, rows = left_out(fitted.task, _solution(fit), folds)
    except UndefinedModelError:
        return math.nan
    data, weights = fitted.data[rows], None
    if fitted.settings.sigma or fitted.settings.weights:
        scale = fitted.task.relative.scale if fitted.settings.sigma else fitted.task.written.scale
        weights = (scale[rows] * (data if in_per_cent and fitted.settings.sigma else 1)) ** 2
    misses = 100 * (predicted / data - 1) if in_per_cent else predicted - data
    return float(np.sqrt(np.average(misses**2, weights=weights)))


def best_of(fits: Sequence[Fit]) -> Fit:
    """The one with the least cross-validated error, which lists them all under `models`."""
    first = fits[0]
    for fit in fits:
        if fit.quantity != first.response:
            raise InputError(
                f"Models are ranked by how they predict one column, {shorten(first.response)}; "
                f"'{shorten(fit.model)}' cannot be solved for it."
            )
        if not np.array_equal(fit._fitted.rows, first._fitted.rows):
            raise InputError(
                f"'{shorten(fit.model)}' and '{shorten(first.model)}' fit other rows, so cannot be "
                "ranked. Leave out the rows with empty cells, or fit each by itself."
            )
    in_per_cent = bool((first._data > 0).all() or (first._data < 0).all())
    errors, scores = [_validated(fit, in_per_cent) for fit in fits], [aicc(fit) for fit in fits]
    sound = [score for fit, score in zip(fits, scores, strict=True) if fit.converged]
    least = float(np.fmin.reduce([math.nan, *sound]))

    def rank(place: int) -> tuple[bool, float, float]:
        error, score = np.nan_to_num([errors[place], scores[place]], nan=np.inf)
        return not fits[place].converged, float(f"{error:.6g}"), score

    order = sorted(range(len(fits)), key=rank)
    models: list[dict[str, Any]] = [
        {"model": fits[i].model, "parameters": fits[i].parameters, "converged": fits[i].converged}
        | {"cross_validated_rms": errors[i], "unit": "%" if in_per_cent else first.response}
        | {"cross_validated_error_pct": fits[i].cross_validated_error_pct}
        | {"aicc": scores[i], "delta_aicc": scores[i] - least, "warnings": fits[i].warnings}
        for i in order
    ]
    best, said = fits[order[0]], []
    if models[0]["delta_aicc"] > _NO_BETTER:
        other = next(model["model"] for model in models if model["delta_aicc"] == 0)
        said.append(f"This model predicts best, but AICc prefers '{shorten(other, 80)}'.")
    elif models[1]["converged"] and abs(scores[order[1]] - scores[order[0]]) < _NO_BETTER:
        said.append(f"The data hardly tell this model from '{shorten(models[1]['model'], 80)}'.")
    return replace(best, models=models, warnings=[*said, *best.warnings])
