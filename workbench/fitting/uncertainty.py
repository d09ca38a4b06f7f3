"""How well the data fix a fit: the covariance of its parameters, and the bands round it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.fitting.expression import Node, differentiate, evaluate, slope_along
from workbench.fitting.regression import Regression


class Band(NamedTuple):
    low: Array
    high: Array


@dataclass(frozen=True)
class Uncertainty:
    """The covariance of the parameters that were fitted is root @ root.T."""

    names: Sequence[str]
    root: Array
    undetermined: Sequence[str]
    degrees_of_freedom: int
    reduced_chi_square: float
    scaled: bool  # by the scatter; if not, the given sigma were taken as known

    def factor(self, level: float) -> float:
        """The standard errors to each side that hold this share."""
        if not 0 < level < 1:
            raise InputError(f"The level is a share between 0 and 1, such as 0.95, not {level:g}.")
        tail = (1 + level) / 2
        return float(stdtrit(self.degrees_of_freedom, tail) if self.scaled else ndtri(tail))

    def of(
        self, model: Node, columns: Mapping[str, Array], parameters: Mapping[str, float]
    ) -> tuple[Array, Array]:
        """A model's value and its standard error, to first order."""
        value, slopes = differentiate(model, columns, parameters, set(self.names))
        value, *gradient = np.broadcast_arrays(value, *(slopes[name] for name in self.names))
        return value, np.linalg.norm(np.stack(gradient, -1) @ self.root, axis=-1)


def undone(fitted: Regression, columns: Mapping[str, Array], mean: Array, moved: Array) -> Array:
    """The column where the left side has `moved` off its `mean`.

    Past a pole, as of 1/y, it has no bound; and past a fold, as of y² or √y, it stops at zero.
    """
    left, response = fitted.formula.left, fitted.formula.response
    centre, end = (evaluate(fitted.undo, {**columns, "": x}, {}) for x in (mean, moved))
    if not fitted.quantity.name:
        return np.asarray(end)
    side = np.sign(slope_along(left, response, {**columns, response: centre}, {}) * (moved - mean))
    back, at_zero = (evaluate(left, {**columns, response: y}, {}) for y in (end, np.zeros(())))
    with np.errstate(invalid="ignore"):
        sound = np.isclose(back, moved, 1e-6, 1e-6 * np.abs(moved - mean))
        sound &= (end - centre) * side >= 0
        folded = (at_zero == 0) & (side * centre < 0)
        return np.asarray(np.where(sound, end, np.where(folded, 0, side * np.inf)))[()]


def logged_misses(
    fitted: Regression, parameters: Mapping[str, float]
) -> tuple[float, float] | None:
    """The mean and the deviation of ln(table/fit), for a relative fit.

    A miss above the data counts for more than one as far below, so such a fit lies low.
    """
    if fitted.task.objective != "relative" or fitted.settings.sigma:
        return None
    ratios = fitted.data / evaluate(fitted.explicit, fitted.columns, parameters)
    if not (ratios > 0).all() or (spare := len(ratios) - len(fitted.task.written.names)) < 1:
        return None
    logs, weights = np.log(ratios), fitted.task.written.scale**2
    mean = float(np.average(logs, weights=weights))
    return mean, float(np.sqrt(weights @ (logs - mean) ** 2 / np.median(weights) / spare))


def prediction_band(
    fitted: Regression,
    spread: Uncertainty,
    parameters: Mapping[str, float],
    columns: Mapping[str, Array],
    level: float,
    sigma: Array | None,
) -> Band:
    """Taken where the scatter is even, so that a fit in logarithms has a lopsided band."""
    task, formula = fitted.task, fitted.formula
    as_written = task.judged is task.written
    value, error = spread.of(formula.right if as_written else fitted.explicit, columns, parameters)
    if logged := logged_misses(fitted, parameters):
        reach = spread.factor(level) * np.hypot(error / value, logged[1])
        ends = [value * np.exp(logged[0] + sign * reach) for sign in (-1, 1)]
        return Band(np.minimum(*ends), np.maximum(*ends))
    scatter: Any
    if sigma is None and fitted.settings.sigma and fitted.quantity.name:
        own = np.abs(fitted.data * task.relative.scale) ** -1  # each σ as a share of its reading
        if np.ptp(np.log(own)) < np.ptp(np.log(task.judged.scale)):
            sigma = np.median(own) * np.abs(evaluate(fitted.explicit, columns, parameters))
    if sigma is not None:
        at = {**columns, formula.response: evaluate(fitted.explicit, columns, parameters)}
        slope = slope_along(formula.left, formula.response, at, {}) if as_written else 1
        scatter = np.abs(sigma * slope)
    elif as_written or fitted.settings.sigma:
        scatter = np.median(1 / task.judged.scale)
    else:
        scatter = np.abs(value) / np.median(task.judged.scale * np.abs(fitted.data))
    if spread.scaled and (sigma is None or fitted.settings.sigma):
        scatter = scatter * np.sqrt(spread.reduced_chi_square)
    ends = [value + sign * spread.factor(level) * np.hypot(error, scatter) for sign in (-1, 1)]
    if as_written:
        ends = [undone(fitted, columns, value, end) for end in ends]
    return Band(np.minimum(*ends), np.maximum(*ends))
