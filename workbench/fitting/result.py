"""A finished fit: its coefficients, its errors, and whether it can be trusted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError, RangeError
from workbench.fitting import export
from workbench.fitting.censored import DesignCurve
from workbench.fitting.expression import evaluate
from workbench.fitting.measures import error_range, percent_errors
from workbench.fitting.minimax import BANDS
from workbench.fitting.observations import as_numbers, days_since, without_unit
from workbench.fitting.problem import lengths_of
from workbench.fitting.regression import Regression
from workbench.fitting.uncertainty import Band, Uncertainty, logged_misses, prediction_band, undone
from workbench.reading.table import split_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROUNDING_ALLOWANCE = 0.005  # of the peak error
_MOST_MOVED = 0.01  # of the curve, which wide scatter would let move far


def _outward(value: float, up: bool) -> float:
    """To three significant digits, away from the inside of the range."""
    if not (value and math.isfinite(value)):
        return value
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    return (math.ceil if up else math.floor)(value / step) * step


def point_of(fitted: Regression, place: int, error_pct: float) -> dict[str, Any]:
    return {
        "row": int(fitted.rows[place]),
        "at": {name: float(x[place]) for name, x in fitted.columns.items()},
        "value": float(fitted.data[place]),
        "error_pct": float(error_pct),
    }


class Shown:
    """In a notebook."""

    def _repr_html_(self) -> str:
        from workbench.report.fit_notebook import as_html

        return as_html(self)

    def plot(self) -> "Figure":
        """A Matplotlib figure: the data with the fit and its bands, parity, and the residuals."""
        from workbench.report.fit_notebook import figure_of

        return figure_of(self)


@dataclass(frozen=True)
class Runouts:
    """What a fit by maximum likelihood adds. `scatter` is that of the model's left side."""

    column: str | None  # that marks them
    life: str
    count: int
    scatter: float
    log_likelihood: float
    design: DesignCurve


@dataclass(frozen=True)
class Fit(Shown):
    """Errors are fit/table − 1 in per cent, of the fitted column itself where that can be found.

    Run-outs, and the rows that a robust fit sets aside, are in no error and no range.
    """

    parameters: dict[str, float]
    converged: bool
    warnings: list[str]
    objective: str
    solver: str
    cross_validated_error_pct: float  # the peak error on points left out of the fit
    cross_validation: str
    _fitted: Regression = field(repr=False)
    _spread: Uncertainty = field(repr=False)
    _by_lmfit: Callable[[], Any] = field(repr=False)
    outliers: Sequence[dict[str, Any]] = field(default=(), repr=False)
    models: Sequence[dict[str, Any]] = field(default=(), repr=False)  # of several, best first
    _runouts: Runouts | None = field(default=None, repr=False)
    _aside: Mapping[str, Array] = field(default_factory=dict, repr=False)  # those rows' columns

    @property
    def _columns(self) -> Mapping[str, Array]:
        return self._fitted.columns

    @property
    def _data(self) -> Array:
        return self._fitted.data

    @property
    def lmfit(self) -> Any:
        """lmfit's `ModelResult` of the least-squares fit, from which a peak objective went on; with
        run-outs, its `MinimizerResult`."""
        return self._by_lmfit()

    @cached_property
    def stderr(self) -> dict[str, float]:
        """0 for a fixed parameter; NaN for one at a bound, or that the data do not determine."""
        spread = self._spread
        errors = zip(spread.names, lengths_of(spread.root, 1).tolist(), strict=True)
        unknown = dict.fromkeys(spread.undetermined, math.nan)
        return dict.fromkeys(self.parameters, 0.0) | dict(errors) | unknown

    @property
    def reduced_chi_square(self) -> float:
        return self._spread.reduced_chi_square

    @property
    def stderr_basis(self) -> str:
        if self._runouts:
            return "from the curvature of the likelihood"
        if not self._spread.scaled:
            return f"from {self._fitted.settings.sigma}, taken as known"
        if self._fitted.settings.sigma:
            return f"from {self._fitted.settings.sigma}, scaled by the root of the reduced χ²"
        return "from the scatter of the residuals"

    @cached_property
    def correlations(self) -> dict[str, dict[str, float]]:
        """Between each two parameters that have a standard error."""
        names, root = self._spread.names, self._spread.root
        known = [i for i, name in enumerate(names) if self.stderr[name] > 0]
        unit = root[known] / lengths_of(root[known], 1)[:, None]
        return {
            names[i]: {names[j]: r for j, r in zip(known, row, strict=True) if j != i}
            for i, row in zip(known, np.clip(unit @ unit.T, -1, 1).tolist(), strict=True)
        }

    def _at(self, variables: Mapping[str, Any], extrapolate: bool) -> dict[str, Array]:
        columns = {}
        for name, (low, high) in self.ranges.items():
            key = name if name in variables else split_unit(name)[0]
            if key not in variables:
                raise InputError(f"The fit needs a value of {name}.")
            given = without_unit(variables[key], name, self._fitted.units[name])
            columns[name] = x = as_numbers(given, name, self._fitted.origins)
            outside = (x < low - 1e-9 * abs(low)) | (x > high + 1e-9 * abs(high))
            if outside.any() and not extrapolate:
                raise RangeError(
                    f"{name} = {x[outside].flat[0]:g} is outside the fitted range, {low:g} "
                    f"to {high:g}."
                )
        return columns

    def predict(self, variables: Mapping[str, Any], *, extrapolate: bool = False) -> Array:
        """The fit at other points, given by column name; refused outside the data's range."""
        columns = self._at(variables, extrapolate)
        return np.asarray(evaluate(self._fitted.explicit, columns, self.parameters))

    def confidence_band(self, variables: Mapping[str, Any], level: float = 0.95) -> Array:
        """Half the width of the confidence band round `predict`, to first order."""
        at = self._at(variables, True)
        value, error = self._spread.of(self._fitted.explicit, at, self.parameters)
        bias = (logged_misses(self._fitted, self.parameters) or (0, 0))[0]
        widened = np.abs(value * np.expm1(bias)) + self._spread.factor(level) * error * np.exp(bias)
        return np.asarray(widened)

    def prediction_band(
        self,
        variables: Mapping[str, Any],
        level: float = 0.95,
        *,
        sigma: Any = None,
        extrapolate: bool = False,
    ) -> Band:
        """The `low` and `high` ends of where a new reading will fall.

        Its `sigma` is in the unit of the reading. Without one it has the rows' median weight; or
        their median share of the reading, if their σ are more alike as shares.
        """
        if self.objective in BANDS:
            raise InputError("A prediction band needs a fit of the mean, as by least squares.")
        if sigma is not None and not (self._fitted.settings.sigma and self._fitted.quantity.name):
            raise InputError("sigma= goes with a fit that was given a column of sigma.")
        sigma = without_unit(sigma, "sigma", self._fitted.units[self.response], difference=True)
        at, own = (
            self._at(variables, extrapolate),
            None if sigma is None else as_numbers(sigma, "sigma", {}),
        )
        return prediction_band(self._fitted, self._spread, self.parameters, at, level, own)

    def design_curve(self, variables: Mapping[str, Any], *, extrapolate: bool = False) -> Array:
        """As `predict`, on the curve that the stated share of lives exceeds."""
        if self._runouts is None:
            raise InputError("A design curve needs a column of run-outs, or a survival.")
        at = self._at(variables, extrapolate)
        right, life, design = self._fitted.formula.right, self._runouts.life, self._runouts.design
        mean = evaluate(right, at, self.parameters)
        moved = mean + design.shift
        if design.life_margin:
            later = evaluate(right, at | {life: at[life] * design.life_margin}, self.parameters)
            moved = np.where((later - moved) * design.shift > 0, later, moved)
        found = undone(self._fitted, at, mean, moved)
        return np.asarray(np.maximum(found, 0) if self._data.min() > 0 else found)

    @cached_property
    def censored(self) -> dict[str, Any] | None:
        """The run-outs, the scatter and the design curve of a fit by maximum likelihood."""
        if (found := self._runouts) is None:
            return None
        lives, fitted = self._fitted.task.lives, self._fitted
        assert lives is not None
        x = np.array([self.parameters[name] for name in lives.problem.names])
        life = fitted.columns.get(found.life, fitted.measured)
        # One deviation of the left side, as a change of ln(life).
        spreads = found.scatter / np.abs(life * (lives.slope(x) * lives.problem.scale)[: len(life)])
        even = np.ptp(spreads) < 1e-6 * spreads.max()
        design = asdict(found.design)
        design["life_factor"] = math.exp(-design["deviations"] * spreads[0]) if even else None
        return {
            "column": found.column,
            "life": found.life,
            "failures": len(life),
            "runouts": found.count,
            "scatter": found.scatter,
            "scatter_log10_life": float(spreads[0] / math.log(10)) if even else None,
            "design": design,
        }

    @cached_property
    def absolute_error(self) -> tuple[float, float]:
        """The range of fit − table, which judges a quantity that nears zero."""
        return error_range(self._at_data(self.parameters) - self._data)

    @property
    def model(self) -> str:
        return self._fitted.formula.text

    @property
    def response(self) -> str:
        """The column that was fitted."""
        return self._fitted.formula.response

    @property
    def quantity(self) -> str:
        """What `predict` gives: that column, unless the model cannot be solved for it."""
        return self._fitted.quantity.name or "left side"

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The span of each variable in the data: the range of validity."""
        return {name: (float(x.min()), float(x.max())) for name, x in self._columns.items()}

    def _at_data(self, parameters: Mapping[str, float]) -> Array:
        return np.broadcast_to(
            evaluate(self._fitted.explicit, self._columns, parameters), self._data.shape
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
        # A peak objective has several worst points alike; the first stands for them.
        sizes = np.nan_to_num(np.abs(self.errors_pct), nan=-1)
        worst = int(np.argmax(sizes >= sizes.max() - 1e-4 * abs(sizes.max())))
        return point_of(self._fitted, worst, self.errors_pct[worst])

    def quantity_at(self, numbers: Mapping[str, Array]) -> Array:
        """What `predict` estimates, from a table's own columns."""
        return np.asarray(evaluate(self._fitted.quantity, numbers, {}))

    def _rounded(self, digits: int) -> dict[str, float]:
        varied = {name: self.parameters[name] for name in self._spread.names}
        return self.parameters | {name: float(f"{x:.{digits}g}") for name, x in varied.items()}

    @cached_property
    def digits(self) -> int:
        """The fewest significant digits that keep the error range, and a one-sided fit's side."""
        low, high = self.error_min_pct, self.error_max_pct
        allowance = max(_ROUNDING_ALLOWANCE * self.peak_error_pct, 1e-9)
        floor, ceiling, exact = low - allowance, high + allowance, self._at_data(self.parameters)
        side = {"upper": 1, "lower": -1}.get(self.objective, 0)
        side *= bool((side * (exact - self._data) > 0).all())
        slack = _ROUNDING_ALLOWANCE * np.abs(exact - self._data).max()
        most_moved = _MOST_MOVED * np.fmax(abs(exact), abs(self._data))
        if self._data.min() < 0 < self._data.max():  # then nothing is a share of its own value
            most_moved = np.maximum(most_moved, _MOST_MOVED * np.std(self._data))
        for digits in range(1, 17):
            fitted = self._at_data(self._rounded(digits))
            least, most = error_range(percent_errors(fitted, self._data))
            at_zeros = np.abs(fitted - exact)[self._data == 0].max(initial=0)
            if (
                np.isfinite(fitted).all()
                and (side * (fitted - self._data) >= 0).all()
                and floor <= least
                and most <= ceiling
                and (np.abs(fitted - exact) <= most_moved)[self._data != 0].all()
                and at_zeros <= slack + 1e-12
            ):
                return digits
        return 17

    @cached_property
    def export(self) -> dict[str, Any]:
        """The rounded formula as Python, spreadsheet and LaTeX text, with its own error range."""
        return self.exported()

    @property
    def _days(self) -> dict[str, str]:
        return {name: days_since(start) for name, start in self._fitted.origins.items()}

    def exported(self, suffix: str = "") -> dict[str, Any]:
        """`suffix` ends the Python function's name. A user's own function has no text."""
        rounded = self._rounded(self.digits)
        low, high = error_range(percent_errors(self._at_data(rounded), self._data))
        numbers = {"parameters": rounded, "error_min_pct": low, "error_max_pct": high}
        if self._fitted.explicit.function is not None:
            return numbers
        tree = export.with_values(self._fitted.explicit, rounded)
        points = {name: x[:: len(x) // 5000 + 1] for name, x in self._columns.items()}
        ends = {name: np.append(x, self.ranges[name]) for name, x in points.items()}
        at_limits = not all(
            np.isfinite(evaluate(node, ends, {})).all()
            for node in tree.walk()
            if node.kind in export.MAY_RAISE
        )
        bounds = _outward(low, up=False), _outward(high, up=True)
        summary = f"Error against the table: {bounds[0]:+.3g} to {bounds[1]:+.3g} %."
        summary += " This is the mean curve, and no design curve." * bool(self._runouts)
        summary += "".join(f" A date counts in {days}." for days in self._days.values())
        valid = [
            r" \le ".join(
                [export.latex_number(a, 6), export.latex_name(name), export.latex_number(b, 6)]
            )
            for name, (a, b) in self.ranges.items()
        ]
        equation = f"{export.as_latex(self._fitted.quantity)} = {export.as_latex(tree)}"
        return numbers | {
            "python": export.as_python(
                tree,
                (self._fitted.quantity.name or "left_side") + suffix,
                self.ranges,
                summary,
                at_limits,
            ),
            "spreadsheet": export.as_spreadsheet(tree, self.ranges, self._days),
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
        found = {"points": len(self._data) + (self._runouts.count if self._runouts else 0)}
        more = {"censored": self.censored, "models": list(self.models)}
        return (
            found
            | {name: getattr(self, name) for name in names.split()}
            | {"outliers": list(self.outliers)}
            | {name: value for name, value in more.items() if value}
        )
