"""A finished fit: its coefficients, its errors, and whether it can be trusted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtrit

from workbench.core.arrays import Array, Index
from workbench.core.errors import InputError, RangeError
from workbench.fitting import export
from workbench.fitting.expression import Node, differentiate, evaluate
from workbench.fitting.formula import Formula

_ROUNDING_ALLOWANCE = 0.005  # of the peak error


def percent_errors(fitted: Array, data: Array) -> Array:
    """fit/table − 1 in per cent; NaN where the table is zero."""
    return 100 * (fitted / np.where(data == 0, np.nan, data) - 1)


def error_range(errors: Array) -> tuple[float, float]:
    known = errors[~np.isnan(errors)]
    return (float(known.min()), float(known.max())) if known.size else (math.nan, math.nan)


def _outward(value: float, up: bool) -> float:
    """To three significant digits, away from the inside of the range."""
    if not (value and math.isfinite(value)):
        return value
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    return (math.ceil if up else math.floor)(value / step) * step


@dataclass(frozen=True)
class Uncertainty:
    """The covariance of the parameters that were fitted is root @ root.T."""

    names: Sequence[str]
    root: Array
    undetermined: Sequence[str]
    degrees_of_freedom: int
    reduced_chi_square: float
    scaled: bool  # by the scatter; if not, the given sigma were taken as known


@dataclass(frozen=True)
class Fit:
    """Errors are fit/table − 1 in per cent, of the fitted column itself where that can be found."""

    parameters: dict[str, float]
    converged: bool
    warnings: list[str]
    objective: str
    solver: str
    cross_validated_error_pct: float  # the peak error on points left out of the fit
    cross_validation: str
    _formula: Formula = field(repr=False)
    _explicit: Node = field(repr=False)  # gives `_data` from `_columns`
    _quantity: Node = field(repr=False)  # what `_data` is: the column, or the whole left side
    _columns: Mapping[str, Array] = field(repr=False)
    _data: Array = field(repr=False)
    _rows: Index = field(repr=False)  # their numbers in the user's table
    _spread: Uncertainty = field(repr=False)
    _by_lmfit: Callable[[], Any] = field(repr=False)
    _sigma: str | None = field(repr=False)

    @property
    def lmfit(self) -> Any:
        """lmfit's `ModelResult` of the least-squares fit, from which a peak objective went on."""
        return self._by_lmfit()

    @cached_property
    def stderr(self) -> dict[str, float]:
        """0 for a fixed parameter; NaN for one at a bound, or that the data do not determine."""
        spread = self._spread
        errors = zip(spread.names, np.linalg.norm(spread.root, axis=1).tolist(), strict=True)
        unknown = dict.fromkeys(spread.undetermined, math.nan)
        return dict.fromkeys(self.parameters, 0.0) | dict(errors) | unknown

    @property
    def reduced_chi_square(self) -> float:
        return self._spread.reduced_chi_square

    @property
    def stderr_basis(self) -> str:
        if not self._spread.scaled:
            return f"from {self._sigma}, taken as known"
        if self._sigma:
            return f"from {self._sigma}, scaled by the root of the reduced χ²"
        return "from the scatter of the residuals"

    @cached_property
    def correlations(self) -> dict[str, dict[str, float]]:
        """Between each two parameters that have a standard error."""
        names, root = self._spread.names, self._spread.root
        known = [i for i, name in enumerate(names) if self.stderr[name] > 0]
        unit = root[known] / np.linalg.norm(root[known], axis=1, keepdims=True)
        return {
            names[i]: {names[j]: r for j, r in zip(known, row, strict=True) if j != i}
            for i, row in zip(known, np.clip(unit @ unit.T, -1, 1).tolist(), strict=True)
        }

    def confidence_band(self, variables: Mapping[str, Any], level: float = 0.95) -> Array:
        """Half the width of the confidence band round `predict`, to first order."""
        spread, columns = self._spread, {k: np.asarray(variables[k], float) for k in self.ranges}
        value, slopes = differentiate(self._explicit, columns, self.parameters, set(spread.names))
        gradient = np.stack(
            np.broadcast_arrays(value, *(slopes[name] for name in spread.names))[1:], -1
        )
        tail = (1 + level) / 2
        factor = stdtrit(spread.degrees_of_freedom, tail) if spread.scaled else ndtri(tail)
        return np.asarray(factor * np.linalg.norm(gradient @ spread.root, axis=-1))

    @cached_property
    def absolute_error(self) -> tuple[float, float]:
        """The range of fit − table, which judges a quantity that nears zero."""
        return error_range(self._at_data(self.parameters) - self._data)

    @property
    def model(self) -> str:
        return self._formula.text

    @property
    def response(self) -> str:
        """The column that was fitted."""
        return self._formula.response

    @property
    def quantity(self) -> str:
        """What `predict` gives: that column, unless the model cannot be solved for it."""
        return self._quantity.name or "left side"

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The span of each variable in the data: the range of validity."""
        return {name: (float(x.min()), float(x.max())) for name, x in self._columns.items()}

    def _at_data(self, parameters: Mapping[str, float]) -> Array:
        return np.broadcast_to(
            evaluate(self._explicit, self._columns, parameters), self._data.shape
        )

    @cached_property
    def errors_pct(self) -> Array:
        """The error at each row that was fitted."""
        return percent_errors(self._at_data(self.parameters), self._data)

    @property
    def error_min_pct(self) -> float:
        return error_range(self.errors_pct)[0]

    @property
    def error_max_pct(self) -> float:
        return error_range(self.errors_pct)[1]

    @property
    def peak_error_pct(self) -> float:
        return max(abs(self.error_min_pct), abs(self.error_max_pct))

    @property
    def worst_point(self) -> dict[str, Any]:
        worst = int(np.nan_to_num(np.abs(self.errors_pct), nan=-1).argmax())
        return {
            "row": int(self._rows[worst]),
            "at": {name: float(x[worst]) for name, x in self._columns.items()},
            "value": float(self._data[worst]),
            "error_pct": float(self.errors_pct[worst]),
        }

    def predict(self, variables: Mapping[str, Any], *, extrapolate: bool = False) -> Array:
        """The fit at other points, given by column name; refused outside the data's range."""
        columns = {}
        for name, (low, high) in self.ranges.items():
            if name not in variables:
                raise InputError(f"The fit needs a value of {name}.")
            columns[name] = x = np.asarray(variables[name], dtype=float)
            outside = (x < low - 1e-9 * abs(low)) | (x > high + 1e-9 * abs(high))
            if outside.any() and not extrapolate:
                raise RangeError(
                    f"{name} = {x[outside].flat[0]:g} is outside the fitted range, {low:g} "
                    f"to {high:g}."
                )
        return np.asarray(evaluate(self._explicit, columns, self.parameters))

    def quantity_at(self, numbers: Mapping[str, Array]) -> Array:
        """What `predict` estimates, from a table's own columns."""
        return np.asarray(evaluate(self._quantity, numbers, {}))

    def _rounded(self, digits: int) -> dict[str, float]:
        varied = {name: self.parameters[name] for name in self._spread.names}
        return self.parameters | {name: float(f"{x:.{digits}g}") for name, x in varied.items()}

    @cached_property
    def digits(self) -> int:
        """The fewest significant digits that keep the error range, and a one-sided fit's side."""
        low, high = self.error_min_pct, self.error_max_pct
        allowance = max(_ROUNDING_ALLOWANCE * self.peak_error_pct, 1e-9)
        floor = min(0, low) if self.objective == "upper" and low > 0 else low - allowance
        ceiling = max(0, high) if self.objective == "lower" and high < 0 else high + allowance
        exact = self._at_data(self.parameters)
        slack = _ROUNDING_ALLOWANCE * np.abs(exact - self._data).max()
        for digits in range(1, 17):
            fitted = self._at_data(self._rounded(digits))
            least, most = error_range(percent_errors(fitted, self._data))
            at_zeros = np.abs(fitted - exact)[self._data == 0].max(initial=0)
            if (
                np.isfinite(fitted).all()
                and floor <= least
                and most <= ceiling
                and at_zeros <= slack + 1e-12
            ):
                return digits
        return 17

    @cached_property
    def export(self) -> dict[str, Any]:
        """The rounded formula as Python, spreadsheet and LaTeX text, with its own error range."""
        return self.exported()

    def exported(self, suffix: str = "") -> dict[str, Any]:
        """`suffix` ends the Python function's name. A user's own function has no text."""
        rounded = self._rounded(self.digits)
        low, high = error_range(percent_errors(self._at_data(rounded), self._data))
        numbers = {"parameters": rounded, "error_min_pct": low, "error_max_pct": high}
        if self._explicit.function is not None:
            return numbers
        tree = export.with_values(self._explicit, rounded)
        points = {name: x[:: len(x) // 5000 + 1] for name, x in self._columns.items()}
        ends = {name: np.append(x, self.ranges[name]) for name, x in points.items()}
        at_limits = not all(
            np.isfinite(evaluate(node, ends, {})).all()
            for node in tree.walk()
            if node.kind in export.MAY_RAISE
        )
        bounds = _outward(low, up=False), _outward(high, up=True)
        summary = f"Error against the table: {bounds[0]:+.3g} to {bounds[1]:+.3g} %."
        valid = [
            r" \le ".join(
                [export.latex_number(a, 6), export.latex_name(name), export.latex_number(b, 6)]
            )
            for name, (a, b) in self.ranges.items()
        ]
        equation = f"{export.as_latex(self._quantity)} = {export.as_latex(tree)}"
        return numbers | {
            "python": export.as_python(
                tree, (self._quantity.name or "left_side") + suffix, self.ranges, summary, at_limits
            ),
            "spreadsheet": export.as_spreadsheet(tree, self.ranges),
            "spreadsheet_cells": export.spreadsheet_cells(list(self.ranges)),
            "latex": r", \quad ".join([equation, *valid]),
        }

    def as_dict(self) -> dict[str, Any]:
        """What `fit --json` prints."""
        names = (
            "model objective parameters stderr error_min_pct error_max_pct worst_point "
            "cross_validated_error_pct cross_validation digits ranges converged warnings export "
            "solver reduced_chi_square stderr_basis correlations absolute_error"
        )
        return {"points": len(self._data)} | {name: getattr(self, name) for name in names.split()}


@dataclass(frozen=True)
class GroupedFit:
    """One fit for each group of rows, by the values of the grouping columns."""

    by: Sequence[str]
    groups: dict[tuple[Any, ...], Fit]
    notes: Sequence[str] = ()

    def label(self, key: tuple[Any, ...]) -> str:
        shown = (f"{value:.10g}" if isinstance(value, float) else value for value in key)
        return ", ".join(f"{name}={value}" for name, value in zip(self.by, shown, strict=True))

    @property
    def lmfit(self) -> dict[tuple[Any, ...], Any]:
        """lmfit's `ModelResult` for each group."""
        return {key: fit.lmfit for key, fit in self.groups.items()}

    @property
    def solver(self) -> str:
        return next(iter(self.groups.values())).solver

    @property
    def reduced_chi_square(self) -> float:
        """Pooled over the groups."""
        spreads = [f._spread for f in self.groups.values() if f._spread.degrees_of_freedom]
        total = sum(s.degrees_of_freedom for s in spreads)
        return sum(s.reduced_chi_square * s.degrees_of_freedom for s in spreads) / (
            total or math.nan
        )

    @property
    def absolute_error(self) -> tuple[float, float]:
        return error_range(np.array([fit.absolute_error for fit in self.groups.values()]))

    @cached_property
    def exports(self) -> dict[tuple[Any, ...], dict[str, Any]]:
        """Each group's export, with Python functions whose names differ."""
        names = export.identifiers(
            [f"_ {self.label(key)}".replace("-", " minus ") for key in self.groups]
        )
        pairs = zip(self.groups.items(), names, strict=True)
        return {key: fit.exported(f"_{name}") for (key, fit), name in pairs}

    @property
    def converged(self) -> bool:
        return all(fit.converged for fit in self.groups.values())

    @property
    def error_min_pct(self) -> float:
        return min(fit.error_min_pct for fit in self.groups.values())

    @property
    def error_max_pct(self) -> float:
        return max(fit.error_max_pct for fit in self.groups.values())

    @property
    def peak_error_pct(self) -> float:
        return max(fit.peak_error_pct for fit in self.groups.values())

    @property
    def cross_validated_error_pct(self) -> float:
        return float(np.max([fit.cross_validated_error_pct for fit in self.groups.values()]))

    @property
    def warnings(self) -> list[str]:
        each = [
            f"{self.label(key)}: {text}"
            for key, fit in self.groups.items()
            for text in fit.warnings
        ]
        return [*self.notes, *each]

    def as_dict(self) -> dict[str, Any]:
        """As for one fit, with parameters named like "a[n=3]", and each fit under `groups`."""
        first = next(iter(self.groups.values()))
        shared = "error_min_pct error_max_pct cross_validated_error_pct converged warnings"
        shared += " solver reduced_chi_square absolute_error"
        result: dict[str, Any] = {"model": first.model, "objective": first.objective}
        result |= {name: getattr(self, name) for name in shared.split()}
        flat = {
            part: {
                f"{name}[{self.label(key)}]": value
                for key, fit in self.groups.items()
                for name, value in getattr(fit, part).items()
            }
            for part in ("parameters", "stderr")
        }
        result["correlations"] = {
            f"{name}[{label}]": {f"{other}[{label}]": r for other, r in row.items()}
            for key, fit in self.groups.items()
            for label in [self.label(key)]
            for name, row in fit.correlations.items()
        }
        groups = [
            {"group": dict(zip(self.by, k, strict=True))} | f.as_dict()
            for k, f in self.groups.items()
        ]
        return (
            result
            | flat
            | {"digits": max(f.digits for f in self.groups.values()), "groups": groups}
        )
