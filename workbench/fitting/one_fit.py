"""The fit of one group of rows, and what is to be said of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import chdtr

from workbench.core.arrays import Array, Mask
from workbench.core.errors import InputError, NoSolutionError
from workbench.core.names import shorten
from workbench.fitting import censored
from workbench.fitting.by_lmfit import Fitter
from workbench.fitting.expression import evaluate
from workbench.fitting.formula import Formula
from workbench.fitting.least_squares import Solved, UndefinedModelError, free_parameters, refine
from workbench.fitting.measures import percent_errors
from workbench.fitting.minimax import BANDS, solve_minimax
from workbench.fitting.observations import Observations
from workbench.fitting.problem import Factors, Problem, is_finite, lengths_of
from workbench.fitting.regression import Regression, set_against
from workbench.fitting.result import Fit, Runouts, point_of
from workbench.fitting.robust import influential, last_digit, sound_rows
from workbench.fitting.runouts import life_column
from workbench.fitting.settings import AS_WRITTEN, Settings
from workbench.fitting.task import cross_validate
from workbench.fitting.trust import (
    APART,
    LEAST_EXPLAINED,
    between_points,
    confounded,
    explained,
    misses_the_shape,
    run_off,
    uneven_scatter,
)
from workbench.fitting.uncertainty import Uncertainty, logged_misses

_MOST_NAMED = 8  # rows, in a warning

_EXPLAINS_NONE = "The fit explains next to none of the data's variation; try another model."
_IN_LOGARITHMS = "Write log(…) on both sides."
_RAN_OFF = "ran off towards infinity"
_USELESS_DESIGN = 10  # deviations from the mean


def _far_from_zero(problem: Problem) -> str:
    """Advice for a variable such as a year, whose powers and exponentials pass what floats hold."""
    far = [(k, x.min()) for k, x in problem.columns.items() if 0 < 20 * np.ptp(x) < abs(x.min())]
    return "".join(f" Try ({shorten(k)} - {x:.10g}) in place of {shorten(k)}." for k, x in far[:1])


def _undefined(seen: Observations, problem: Problem, x: Array) -> NoSolutionError:
    residuals, jacobian = problem.linearise(x)
    bad = int(np.argmax(~np.isfinite(residuals + jacobian.sum(axis=1))))
    values = {name: column[bad] for name, column in problem.columns.items()}
    values |= {name: x[i] for i, name in enumerate(problem.names) if i not in problem.linear}
    where = ", ".join(f"{shorten(name)} = {value:g}" for name, value in values.items())
    advice = "Change the model, or leave that row out"
    advice += ", or give other starts or bounds" * (not problem.is_linear)
    advice += "." + _far_from_zero(problem)
    return NoSolutionError(
        f"The model turns NaN or infinite at {where} ({seen.place(bad)}); the data "
        f"there are ordinary numbers. {advice}"
    )


def _diagnose(
    problem: Problem, solved: Solved, scale_errors: bool
) -> tuple[Uncertainty, Factors, list[str]]:
    """The covariance of the parameters, and what is wrong with the solution."""
    names, (residuals, jacobian) = problem.names, problem.linearise(solved.x)
    if not is_finite(residuals, jacobian):
        raise UndefinedModelError(solved.x)
    factors, count, found = Factors(jacobian), len(residuals), []
    spare = count - factors.rank
    chi_square = float(residuals @ residuals / spare) if spare else math.nan
    root = factors.to_parameters * (math.sqrt(chi_square) if scale_errors else 1)
    if not solved.converged:
        found.append(
            "The fit did not converge; try other starts or bounds." + _far_from_zero(problem)
        )
    free = free_parameters(problem, solved.x, jacobian, residuals)
    held = [name for i, name in enumerate(names) if i not in free]
    if held:
        found.append(f"At a bound: {', '.join(held)}. The standard errors do not hold there.")
    if tied := confounded(factors, names):
        found.append(
            f"The data cannot tell apart, or do not determine, the parameters {', '.join(tied)}."
            + _far_from_zero(problem)
        )
    elif spare and factors.singular[-1] < 1e-4 and not problem.is_linear:
        errors = lengths_of(root, 1)
        if (
            len(vague := [names[int(i)] for i in np.flatnonzero(errors > 10 * np.abs(solved.x))])
            > 1
        ):
            found.append(f"The data can hardly tell apart the parameters {', '.join(vague)}.")
    if gone := [name for name in run_off(problem, solved.x) if name not in tied]:
        found.append(
            f"{', '.join(gone)} {_RAN_OFF}: the fit does without that term, so the "
            "value means nothing."
        )
    if problem.columns and spare and explained(problem, residuals) < LEAST_EXPLAINED:
        found.append(_EXPLAINS_NONE)
    if count < 2 * len(names) or spare < 2:
        found.append(f"Too few points to trust the error: {count} for {len(names)} parameters.")
    spread = Uncertainty(names, root, [*tied, *held], spare, chi_square, scale_errors)
    return spread, factors, found


@dataclass
class _ByLmfit:
    """lmfit's fit from the start that was found, when first asked for. The start stands only if
    lmfit ends worse."""

    problem: Problem
    start: Solved
    fitter: Fitter
    scale_errors: bool
    result: Any = field(default=None, repr=False)

    def solved(self, to_keep: bool = False) -> Solved:
        problem, start = self.problem, self.start
        free = free_parameters(problem, start.x, *problem.linearise(start.x)[::-1])
        self.result, x = self.fitter(problem, start.x, free, self.scale_errors, to_keep)
        within = (problem.lower <= x).all() and (x <= problem.upper).all()
        allowed = (math.sqrt(problem.cost(start.x)) + problem.rounding()) ** 2 * (1 + 1e-9)
        return replace(start, x=x) if within and problem.cost(x) <= allowed else start

    def __call__(self) -> Any:
        if self.result is None:
            self.solved(to_keep=True)
        return self.result

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"result": None}  # which holds functions made on the spot


def _values(fitted: Regression, x: Array) -> dict[str, float]:
    problem = fitted.task.written
    values = {**problem.fixed, **dict(zip(problem.names, map(float, x), strict=True))}
    return {name: values[name] for name in fitted.formula.parameters}


def _start(fitted: Regression, seen: Observations) -> Solved:
    names = list(fitted.task.written.names)
    given = {names.index(name): x for name, x in fitted.settings.start.items() if name in names}
    try:
        return fitted.task.least_squares(given)
    except UndefinedModelError as error:
        raise _undefined(seen, fitted.task.judged, error.x) from error


def _outliers(fitted: Regression, x: Array, places: Any, set_aside: bool) -> list[dict[str, Any]]:
    if not len(places):
        return []
    predicted = evaluate(fitted.explicit, fitted.columns, _values(fitted, x))
    errors = percent_errors(predicted, fitted.data)
    return [point_of(fitted, place, errors[place]) | {"set_aside": set_aside} for place in places]


def _rows_named(points: list[dict[str, Any]]) -> str:
    more = f" and {len(points) - _MOST_NAMED} more" * (len(points) > _MOST_NAMED)
    return ", ".join(str(point["row"]) for point in points[:_MOST_NAMED]) + more


def _moves_alone(point: dict[str, Any], name: str, value: float, without: float) -> str:
    digits = next((d for d in range(4, 12) if f"{value:.{d - 1}g}" != f"{without:.{d - 1}g}"), 12)
    return (
        f"Row {point['row']} alone moves {name} by more than its standard error: without it, "
        f"{name} is {without:.{digits}g} and not {value:.{digits}g}."
    )


def _pulling(
    fitted: Regression, x: Array, factors: Factors, spread: Uncertainty
) -> tuple[list[dict[str, Any]], list[str]]:
    """The rows that move a parameter by more than its standard error, and a warning."""
    if fitted.task.objective in BANDS or spread.degrees_of_freedom < 2 or spread.undetermined:
        return [], []
    errors = lengths_of(spread.root, 1)
    rows, moved, without = influential(fitted.task.judged, x, factors, errors)
    if not (points := _outliers(fitted, x, rows, set_aside=False)):
        return [], []
    others = f" So may row(s) {_rows_named(points[1:])}." * (len(points) > 1)
    advice = ", or use --objective robust" * (fitted.task.objective != "robust")
    said = _moves_alone(points[0], spread.names[moved], x[moved], without[moved])
    return points, [f"{said}{others} Check that row and the model{advice}."]


def _scatter_against_sigma(spread: Uncertainty, sigma: str | None) -> Iterator[str]:
    chi, spare = spread.reduced_chi_square, spread.degrees_of_freedom
    by_chance = spread.scaled and 0.001 < chdtr(spare, chi * spare) < 0.999
    if sigma and spare and not (0.2 < chi < 5 or by_chance):
        yield f"The reduced χ² is {chi:.3g}, far from 1: the scatter does not agree with {sigma}."


def _by_objective(
    fitted: Regression, seen: Observations, start: Solved, fitter: Fitter, at_once: int
) -> Fit:
    task, settings = fitted.task, fitted.settings
    by_lmfit = _ByLmfit(task.judged, start, fitter, not settings.absolute_sigma)
    solved, solver = start, "direct, then lmfit on first use" if task.judged.is_linear else "lmfit"
    try:
        if len(seen.rows) <= at_once:
            solved, solver = by_lmfit.solved(), "lmfit"
        if settings.objective in BANDS:
            solved = solve_minimax(task.relative, solved.x, settings.objective)
            solver += ", then linear programming"
        spread, factors, found = _diagnose(task.judged, solved, by_lmfit.scale_errors)
    except UndefinedModelError as error:
        raise _undefined(seen, task.judged, error.x) from error
    parameters, converged = _values(fitted, solved.x), solved.converged
    found += _scatter_against_sigma(spread, settings.sigma)
    if settings.objective in ("upper", "lower"):
        unsafe = task.relative.residuals(solved.x) * (-1 if settings.objective == "upper" else 1)
        if unsafe.max() > 1e-12:
            converged = False
            found.append(
                "No fit of this form was found that stays on the safe side of every point."
            )
    found += between_points(fitted.explicit, parameters, fitted.columns, fitted.data)
    outliers, said = _pulling(fitted, solved.x, factors, spread) if converged else ([], [])
    if settings.objective in AS_WRITTEN and not (settings.sigma or settings.weights):
        advice = _IN_LOGARITHMS if fitted.formula.left.kind == "column" else APART
        said += uneven_scatter(task.judged, task.judged.residuals(solved.x), advice)
    if settings.objective in AS_WRITTEN:
        said += misses_the_shape(task.judged, task.judged.residuals(solved.x))
    if (bias := (logged_misses(fitted, parameters) or (0, 0))[0]) > 0.02:
        said.append(
            f"The data lie {100 * math.expm1(bias):.0f} % above this curve on average, as a "
            f"relative fit of wide scatter does; the bands allow for that. {_IN_LOGARITHMS}"
        )
    validation = cross_validate(task, solved.x, factors, fitted.undo)
    return Fit(
        parameters, converged, [*fitted.notes, *found, *said], settings.objective, solver,
        *validation, fitted, spread, by_lmfit, outliers,
    )  # fmt: skip


def _columns_of(seen: Observations, formula: Formula, chosen: Mask) -> dict[str, Array]:
    return {name: seen[name][chosen] for name in (formula.response, *formula.variables)}


def _robustly(whole: Regression, seen: Observations, fitter: Fitter, at_once: int) -> Fit:
    """Least squares of the rows that agree with each other."""
    problem = whole.task.written
    if len(seen.rows) < len(problem.names) + 4:
        raise InputError(
            f"A robust fit of {len(problem.names)} parameters needs {len(problem.names) + 4} rows "
            f"or more, to tell which stand out; there are {len(seen.rows)}."
        )
    try:
        digit = last_digit(whole.measured) * np.abs(whole.left_slope(whole.formula.response))
        kept, x = sound_rows(problem, _start(whole, seen).x, 1.5 * digit * problem.scale)
    except UndefinedModelError as error:
        raise _undefined(seen, problem, error.x) from error
    sound = seen.part(kept)
    fitted = set_against(sound, whole.formula, whole.settings)
    starts = [_start(fitted, sound), refine(fitted.task.judged, x)]
    start = min(starts, key=lambda each: fitted.task.judged.cost(each.x))
    fit = _by_objective(fitted, sound, start, fitter, at_once)
    if kept.all():
        return fit
    x = np.array([fit.parameters[name] for name in problem.names])
    aside = _outliers(whole, x, np.flatnonzero(~kept), set_aside=True)
    said = (
        f"{len(aside)} of {len(kept)} rows stand out from the rest and were set aside: "
        f"{_rows_named(aside)}. They are in no error and no range. If they are sound, the model "
        "does not hold there."
    )
    columns = _columns_of(seen, whole.formula, ~kept)
    return replace(fit, warnings=[said, *fit.warnings], outliers=aside, _aside=columns)


@dataclass(frozen=True)
class _Kept:
    result: Any

    def __call__(self) -> Any:
        return self.result


def _by_likelihood(seen: Observations, formula: Formula, settings: Settings, marks: Array) -> Fit:
    """`marks` is 1 at each run-out."""
    life, ran_out = life_column(seen, formula, marks), np.sort(marks > 0)
    seen = replace(seen, rows=seen.rows[np.argsort(marks, kind="stable")])
    whole = set_against(seen, formula, settings)
    failed, names = seen.part(~ran_out), whole.task.written.names
    if len(failed.rows) <= len(names):
        raise InputError(
            f"{len(failed.rows)} failure(s) cannot fix {len(names)} parameters and the scatter."
        )
    if len(names) > censored.MAX_PARAMETERS or len(marks) > censored.MAX_ROWS:
        raise InputError(
            f"A fit with run-outs takes up to {censored.MAX_PARAMETERS} parameters and "
            f"{censored.MAX_ROWS:,} rows."
        )
    fitted = set_against(failed, formula, settings)
    lives = censored.Lives(whole.task.written, ran_out, life, whole.left_slope(life))
    fitted, start = replace(fitted, task=replace(fitted.task, lives=lives)), _start(fitted, failed)
    if not np.isfinite(lives.problem.cost(start.x)):
        raise NoSolutionError(
            f"{_undefined(seen, lives.problem, start.x)} For a run-out below an endurance limit, "
            "put the load on the left, as in log(stress) ~ log(limit + A*cycles^b)."
        )
    best = censored.likeliest(lives, start.x)
    try:
        spread, factors, found = _diagnose(
            fitted.task.written, Solved(best.x, best.converged), True
        )
    except UndefinedModelError as error:
        raise _undefined(failed, fitted.task.written, error.x) from error
    spread = replace(spread, root=best.root, reduced_chi_square=best.scatter**2)
    parameters, slopes = _values(fitted, best.x), np.sign(lives.slope(best.x))
    converged = best.converged and not spread.undetermined
    if np.ptp(slopes):
        converged = False
        found.append(
            f"The fitted curve turns back in {shorten(life)}, so has no side for a run-out."
        )
    in_logs = any(node.kind in ("log", "log10") for node in formula.left.walk())
    if not (in_logs or censored.is_a_logarithm(formula.response)):
        found.append(
            f"The scatter of {shorten(formula.response)} was taken as the same everywhere. That of "
            "lives usually grows with them: then write log(…) on both sides."
        )
    found += between_points(fitted.explicit, parameters, fitted.columns, fitted.data)
    # The failures' own least squares tell which of them pull.
    alone, alone_factors, of_failures = _diagnose(fitted.task.written, start, True)
    found += uneven_scatter(fitted.task.written, fitted.task.written.residuals(best.x), APART)
    found += misses_the_shape(fitted.task.written, fitted.task.written.residuals(start.x))
    # These two judge a least-squares minimum, which the likeliest curve is not.
    found = [t for t in found if t in of_failures or not (t == _EXPLAINS_NONE or _RAN_OFF in t)]
    outliers = _outliers(
        fitted,
        best.x,
        influential(fitted.task.written, start.x, alone_factors, lengths_of(alone.root, 1))[0],
        False,
    )
    if outliers:
        found.append(
            f"Among the failures, each of these rows moves a parameter by more than its standard "
            f"error: {_rows_named(outliers)}."
        )
    if converged and (pulling := censored.pulling_runout(lives, best)):
        row, moved, without = pulling
        outliers += _outliers(whole, best.x, [row], False)
        said = _moves_alone(outliers[-1], names[moved], best.x[moved], without[moved])
        found.append(f"{said} It is a run-out; check it, and whether the model needs a limit.")
    shares = (
        settings.survival or censored.DEFAULT_SURVIVAL,
        settings.confidence or censored.DEFAULT_CONFIDENCE,
    )
    design = censored.design_curve(lives, best, *shares)
    if converged and design.deviations > _USELESS_DESIGN:
        found.append(
            "The tests fix the curve so loosely that the design curve lies "
            f"{design.deviations:.0f} deviations off. Take a simpler model, or more tests."
        )
    runouts = Runouts(
        settings.censored, life, int(ran_out.sum()), best.scatter, best.log_likelihood, design
    )
    return Fit(
        parameters, converged, [*fitted.notes, *found], "maximum likelihood", "lmfit",
        *cross_validate(fitted.task, best.x, factors, fitted.undo), fitted, spread,
        _Kept(best.lmfit), outliers, (), runouts, _columns_of(seen, formula, ran_out),
    )  # fmt: skip


def fit_rows(
    seen: Observations,
    formula: Formula,
    settings: Settings,
    marks: Array | None,
    fitter: Fitter,
    at_once: int,
) -> Fit:
    """`marks`, if any, tell the table's run-outs. Up to `at_once` rows, lmfit runs now."""
    if marks is not None:
        return _by_likelihood(seen, formula, settings, marks[seen.rows])
    fitted = set_against(seen, formula, settings)
    if settings.objective == "robust":
        return _robustly(fitted, seen, fitter, at_once)
    return _by_objective(fitted, seen, _start(fitted, seen), fitter, at_once)
