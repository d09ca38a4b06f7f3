"""A user's own `lmfit.Model` or Python function, in place of a formula."""

import contextlib
import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dill
import lmfit
import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.fitting.by_lmfit import set_start
from workbench.fitting.expression import Node
from workbench.fitting.formula import Formula
from workbench.fitting.problem import Problem
from workbench.reading.table import Table, matching_columns


class _PickledWhole:
    """By dill, as lmfit saves its own models: pickle takes no lambda and no sum of models."""

    def __reduce__(self) -> Any:
        return _restored, (type(self), dill.dumps(vars(self), recurse=True))


def _restored(kind: type, state: bytes) -> Any:
    return kind(**dill.loads(state))


@dataclass(frozen=True, eq=False)
class _Call(_PickledWhole):
    """The model as a function of its variables, then its parameters."""

    model: Any
    working: Any  # lmfit's parameters
    variables: Sequence[str]
    names: Sequence[str]

    def __call__(self, *arguments: Any) -> Any:
        for name, number in zip(self.names, arguments[len(self.variables) :], strict=True):
            self.working[name].value = float(number)
        try:
            self.working.update_constraints()
            at = dict(zip(self.variables, arguments, strict=False))
            return np.asarray(self.model.eval(self.working, **at), float)
        except ArithmeticError:
            return np.full(np.shape(arguments[0]), np.nan)


@dataclass(frozen=True)
class OwnModel(_PickledWhole):
    """The model as a formula of one opaque call, with the starts and bounds that it carries."""

    model: Any
    parameters: Any  # lmfit's, with the model's hints and constraints
    variables: Mapping[str, str]  # the column of each independent variable
    formula: Formula
    start: dict[str, float]
    bounds: dict[str, tuple[float, float]]

    def fit(
        self, problem: Problem, start: Array, free: list[int], scale_errors: bool, _: bool
    ) -> tuple[Any, Array]:
        """The `ModelResult` of the user's own model, and its parameters in the problem's order."""
        parameters = self.parameters.copy()
        for place, name in enumerate(problem.names):
            limits = problem.lower[place], problem.upper[place]
            set_start(parameters[name], start[place], *limits, free=place in free or not free)
        for name, value in problem.fixed.items():
            set_start(parameters[name], value, -np.inf, np.inf, free=False)
        columns = {word: problem.columns[name] for word, name in self.variables.items()}
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            result = self.model.fit(
                problem.target, parameters, problem.scale, scale_covar=scale_errors, **columns
            )
        return result, np.array([result.params[name].value for name in problem.names])


def _as_model(function: Callable[..., Any], columns: Sequence[str]) -> Any:
    """Arguments that name columns are variables; the rest are parameters."""
    try:
        names = list(inspect.signature(function).parameters)
        variables = [name for name in names if matching_columns(name, columns, any_case=False)]
        if not variables:
            raise ValueError(f"none of its arguments names a column ({', '.join(columns)})")
        return lmfit.Model(function, variables)
    except (TypeError, ValueError) as error:
        raise InputError(f"This function cannot be fitted: {error}.") from error


def own_model(given: Any, table: Table, value: str | None, start: Any) -> OwnModel:
    """`value` is the column to fit; it may be left out where no other column is unused."""
    if not (isinstance(given, lmfit.Model) or callable(given)):
        raise InputError("A model is a formula such as 'y ~ a*x', a function or an lmfit.Model.")
    columns = list(table.frame.columns)
    model = given if isinstance(given, lmfit.Model) else _as_model(given, columns)
    optional = getattr(model, "independent_vars_defvals", {})  # such as a built-in's `form`
    variables = {
        word: table.column(word)
        for word in model.independent_vars
        if word not in optional or matching_columns(word, columns)
    }
    spare = [c for c in columns if c not in variables.values() and table.is_numeric(c)]
    if value is None and len(spare) != 1:
        raise InputError(f"Name the column to fit with value=; it may be {', '.join(spare)}.")
    response = spare[0] if value is None else table.column(value)
    parameters = start.copy() if isinstance(start, lmfit.Parameters) else model.make_params()
    if not isinstance(start, lmfit.Parameters):
        rows = table.complete_rows([response, *variables.values()])[0]
        at = {word: table.numbers(name)[rows] for word, name in variables.items()}
        with contextlib.suppress(NotImplementedError, TypeError, ValueError, IndexError):
            for name, guessed in model.guess(table.numbers(response)[rows], **at).items():
                if guessed.vary and "value" not in model.param_hints.get(name, {}):
                    parameters[name].set(value=guessed.value)
    names = [name for name, parameter in parameters.items() if parameter.expr is None]
    working = parameters.copy()
    for name in names:  # the engine keeps to the bounds, and its differences may step past them
        working[name].set(min=-np.inf, max=np.inf)
    operands = [Node("column", name=name) for name in variables.values()]
    operands += [Node("parameter", name=name) for name in names]
    right = Node("call", tuple(operands), function=_Call(model, working, [*variables], names))
    formula = Formula(f"{response} ~ {model.name}", Node("column", name=response), right)
    starts = {name: parameters[name].value for name in names if np.isfinite(parameters[name].value)}
    bounds = {
        name: (each.min, each.max) if each.vary else (each.value, each.value)
        for name in names
        for each in [parameters[name]]
    }
    return OwnModel(model, parameters, variables, formula, starts, bounds)
