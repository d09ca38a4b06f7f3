"""The least-squares fit itself: an `lmfit.Model`, fitted by lmfit from the start that was found."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any

import lmfit
import numpy as np

from workbench.core.arrays import Array
from workbench.fitting.export import identifiers
from workbench.fitting.expression import differentiate, evaluate
from workbench.fitting.problem import Problem

# Names that lmfit's own functions, or the interpreter behind its constraints, have taken.
_TAKEN = (
    *("data", "weights", "params", "method", "verbose", "sigma_", "dscale", "self", "print"),
    *("execfile", "eval", "exec", "iter_cb", "fit_kws", "nan_policy", "max_nfev"),
)
_TRANSFORM_RESOLUTION = 1e-6  # lmfit's map of a bounded parameter loses what is nearer a bound
Fitter = Callable[[Problem, Array, list[int], bool, bool], tuple[Any, Array]]


def lmfit_names(names: list[str]) -> list[str]:
    return identifiers(names, _TAKEN, ascii_only=True)


def main_variable(problem: Problem) -> str | None:
    """The variable with the most distinct values, along which lmfit's `plot` draws."""
    sample = problem.thinned(2000).columns
    return max(sample, key=lambda name: len(np.unique(sample[name])), default=None)


def set_start(parameter: Any, value: float, low: float, high: float, *, free: bool) -> None:
    low, high = (
        end if abs(value - end) > _TRANSFORM_RESOLUTION else side
        for end, side in ((low, -np.inf), (high, np.inf))
    )
    parameter.set(min=-np.inf, max=np.inf)
    parameter.set(value=float(value), min=low, max=high, vary=free)


def fit_formula(
    problem: Problem, start: Array, free: list[int], scale_errors: bool, to_keep: bool
) -> tuple[Any, Array]:
    """lmfit's `ModelResult` if it is `to_keep`, and its parameters in the problem's order.

    lmfit plots against one variable only, so the others are keyword arguments that default to the
    data's own: `result.eval(x=…, y=…)` takes any of them.
    """
    columns = problem.columns or {"row": np.arange(1.0, len(problem.target) + 1)}
    along = main_variable(problem) or "row"
    spelt = lmfit_names([*problem.names, *columns])
    names = dict(zip(spelt, problem.names, strict=False))
    variables = dict(zip(columns, spelt[len(names) :], strict=True))

    def formula(**given: Any) -> Array:
        at = {name: given.get(word, columns[name]) for name, word in variables.items()}
        at = {name: np.asarray(values, dtype=float) for name, values in at.items()}
        fitted = evaluate(problem.model, at, {name: given[word] for word, name in names.items()})
        return np.asarray(fitted + np.zeros_like(at[along]))

    def jacobian(parameters: Any, data: Array, weights: Array, **_: Any) -> Array:
        values = {name: parameters[word].value for word, name in names.items()}
        varied = [name for word, name in names.items() if parameters[word].vary]
        slopes = differentiate(problem.model, columns, values, set(varied))[1]
        return np.column_stack([-weights * slopes[name] for name in varied])

    def residuals(parameters: Any, data: Array, weights: Array) -> Array:
        return (data - formula(**parameters.valuesdict())) * weights

    parameters = lmfit.Parameters()
    for place, word in enumerate(names):
        parameters.add(word, 0.0)
        limits = problem.lower[place], problem.upper[place]
        set_start(parameters[word], start[place], *limits, free=place in free or not free)
    given = {"nan_policy": "propagate", "max_nfev": 200, "scale_covar": scale_errors}
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        if to_keep:
            model = _as_model(formula, variables[along], list(names))
            given |= {variables[along]: columns[along], "fit_kws": {"Dfun": jacobian}}
            result = model.fit(problem.target, parameters, problem.scale, **given)
        else:  # the same steps, without the four copies of the parameters that a Model makes
            data = (problem.target, problem.scale)
            result = lmfit.minimize(residuals, parameters, args=data, Dfun=jacobian, **given)
    return result if to_keep else None, np.array([result.params[word].value for word in names])


def _as_model(formula: Callable[..., Array], variable: str, parameters: list[str]) -> Any:
    keyword = inspect.Parameter.KEYWORD_ONLY
    arguments = [inspect.Parameter(word, keyword) for word in (variable, *parameters)]
    others = inspect.Parameter("other_variables", inspect.Parameter.VAR_KEYWORD)
    formula.__signature__ = inspect.Signature([*arguments, others])  # type: ignore[attr-defined]
    return lmfit.Model(formula, [variable], nan_policy="propagate")
