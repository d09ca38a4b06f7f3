"""Finding the least-squares minimum, with exact derivatives and the linear parameters apart."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import lmfit
import numpy as np

from workbench.core.arrays import Array
from workbench.fitting.kinks import at_kink, branches_apart, kinks_in
from workbench.fitting.problem import Factors, Problem, is_finite, lengths_of, project
from workbench.fitting.trust import is_poor
from workbench.fitting.wide_search import wide_starts

_EVALUATIONS = 1500
_SEARCH_ROWS = 2000
_TRIAL_STARTS = 250
_REFINED_STARTS = 6


@dataclass(frozen=True)
class Solved:
    x: Array
    converged: bool


class UndefinedModelError(ArithmeticError):
    """The model is not a number at these parameters, and no others were found where it is."""

    def __init__(self, x: Array) -> None:
        self.x = x


def _minimise(
    linearise: Callable[[Array], tuple[Array, Array]],
    start: Array,
    lower: Array,
    upper: Array,
    budget: int,
) -> Array:
    """lmfit's trust-region solver, on parameters and residuals scaled to be of order one."""
    residuals, jacobian = linearise(start)
    if not is_finite(residuals, jacobian):
        return start
    size = float(np.linalg.norm(residuals)) or 1.0
    # A parameter that starts at or near zero takes its unit from its effect on the residuals.
    effect = lengths_of(jacobian)
    unit = np.where(
        (np.abs(start) > 1e-30) | (np.abs(start) * effect > 1e-3 * size),
        np.abs(start),
        np.where(effect > 0, size / effect, 1.0),
    )
    parameters = lmfit.Parameters()
    for i, (value, low, high) in enumerate(
        zip(start / unit, lower / unit, upper / unit, strict=True)
    ):
        parameters.add(f"p{i}", value=value, min=low, max=high)
    last: dict[bytes, tuple[Array, Array]] = {}
    best: list[Any] = [np.inf, start]

    def scaled(trial: lmfit.Parameters) -> tuple[Array, Array]:
        x = np.array([parameter.value for parameter in trial.values()]) * unit
        if x.tobytes() not in last:
            last.clear()
            residuals, jacobian = linearise(x)
            if not is_finite(residuals, jacobian):
                residuals = np.full_like(residuals, np.inf)  # the solver then takes a shorter step
            elif (cost := residuals @ residuals) <= best[0]:
                best[:] = cost, x
            last[x.tobytes()] = residuals / size, jacobian * (unit / size)
        return last[x.tobytes()]

    # If the solver gives up, the best point so far is judged like any other.
    with contextlib.suppress(ValueError, np.linalg.LinAlgError):
        lmfit.minimize(
            lambda trial: scaled(trial)[0],
            parameters,
            method="least_squares",
            jac=lambda trial: scaled(trial)[1],
            nan_policy="propagate",
            max_nfev=budget,
            calc_covar=False,
            ftol=1e-14,
            xtol=1e-14,
            gtol=1e-14,
        )
    return np.asarray(best[1])


def _by_projection(problem: Problem, start: Array, budget: int) -> Array:
    """Variable projection (Golub and Pereyra, with Kaufman's Jacobian)."""
    others = [i for i in range(len(start)) if i not in problem.linear]

    def completed(values: Array) -> tuple[Array, Factors | None]:
        x = start.copy()
        x[others] = values
        return project(problem, x)

    def linearise(values: Array) -> tuple[Array, Array]:
        x, factors = completed(values)
        residuals, jacobian = problem.linearise(x, others)
        if factors is not None:
            jacobian -= factors.basis @ (factors.basis.T @ jacobian)
        return residuals, jacobian

    limits = problem.lower[others], problem.upper[others]
    return completed(_minimise(linearise, start[others], *limits, budget))[0]


def _trial_starts(problem: Problem, given: Mapping[int, float]) -> list[Array]:
    """Starts built from pure numbers and the scales of the data, so that units do not matter."""
    pool = [1.0, -1.0, 0.5, -0.5, 2.0, -2.0, 4.0, 0.1]
    for values in [*problem.columns.values(), problem.target]:
        span = float(np.ptp(values)) or 1.0
        low, middle, high = np.quantile(values, [0.2, 0.5, 0.8])
        pool += [factor / span for factor in (1, -1, 5, -5)]
        pool += [
            low,
            middle,
            high,
            span / 10,
            span,
            -span,
            values.max() + span,
            values.min() - span,
        ]
    random = np.random.default_rng(0)
    starts = random.choice(pool, (_TRIAL_STARTS, len(problem.names)))
    starts[0] = 1
    for i, (low, high) in enumerate(zip(problem.lower, problem.upper, strict=True)):
        outside = (starts[:, i] <= low) | (starts[:, i] >= high)
        if np.isfinite(high - low):
            starts[outside, i] = random.uniform(low, high, outside.sum())
        else:
            starts[outside, i] = np.where(
                np.isfinite(low), low + abs(starts[outside, i]), high - abs(starts[outside, i])
            )
    starts[:, list(given)] = list(given.values())
    starts[:, problem.linear] = 0
    return list({start.tobytes(): start for start in starts}.values())


def free_parameters(problem: Problem, x: Array, jacobian: Array, residuals: Array) -> list[int]:
    """The parameters that no bound is holding."""
    effect, size = lengths_of(jacobian), np.linalg.norm(residuals) + problem.rounding()
    near = 1e-6 * np.maximum(np.abs(x), size / np.where(effect > 0, effect, np.inf))
    return [int(i) for i in np.flatnonzero((x - problem.lower > near) & (problem.upper - x > near))]


def _polish(problem: Problem, x: Array) -> Solved:
    """Gauss-Newton steps, which go on gaining digits after the cost has stopped showing it."""
    best = (np.inf, x)
    for _ in range(40):
        residuals, jacobian = problem.linearise(x)
        if not is_finite(residuals, jacobian):
            break
        free = free_parameters(problem, x, jacobian, residuals)
        if not free:
            return Solved(x, True)
        factors = Factors(jacobian[:, free])
        # What a step could still remove, as a share of the residuals, is the test of convergence.
        noise = problem.rounding() + 1e-15 * np.linalg.norm(np.abs(jacobian) @ np.abs(x))
        removable = np.linalg.norm(factors.basis.T @ residuals) / (
            np.linalg.norm(residuals) + 1e5 * noise + 1e-300
        )
        if removable > 0.95 * best[0]:
            break
        best, x = (removable, x), x.copy()
        x[free] += factors.step(residuals)
        x = np.clip(x, problem.lower, problem.upper)
        if problem.cost(x) > (np.linalg.norm(residuals) + noise) ** 2 * (1 + 1e-9):
            break
    if best[0] >= 1e-4 and np.isfinite(best[0]) and kinks_in(problem):
        return Solved(*at_kink(problem, best[1]))
    return Solved(best[1], bool(best[0] < 1e-4))


def _solve_linear(problem: Problem) -> Solved:
    """One factorisation, then refinement with the gradient summed in extended precision."""
    offset, jacobian = problem.linearise(np.zeros(len(problem.names)))
    if not is_finite(offset, jacobian):
        raise UndefinedModelError(np.ones(len(problem.names)))
    factors = Factors(jacobian)
    x = factors.step(offset)
    if factors.rank and factors.singular[factors.rank - 1] > 1e-7:
        wide = jacobian.astype(np.longdouble)
        gradient = (wide.T @ (wide @ x + offset)).astype(float)
        x -= factors.to_parameters @ (factors.to_parameters.T @ gradient)
    return Solved(x, True)


def refine(problem: Problem, start: Array) -> Solved:
    """From a start that is close, as it is when refitting part of the data."""
    if problem.is_linear:
        return _solve_linear(problem)
    return _polish(problem, _by_projection(problem, start, 50))


def _finished(problem: Problem, found: list[Array]) -> Solved | None:
    """The best of some rough minima, taken to the last digit."""
    costs = [problem.cost(x) for x in found]
    if not np.isfinite(min(costs, default=np.inf)):
        return None
    # Among equal minima the first is kept: it has the order and signs of the user's starts.
    good_enough = min(costs) * (1 + 1e-7) + (100 * problem.rounding()) ** 2
    x = next(x for x, cost in zip(found, costs, strict=True) if cost <= good_enough)
    solved = _polish(problem, x)
    if not solved.converged:
        limits = problem.lower, problem.upper
        solved = _polish(problem, _minimise(problem.linearise, x, *limits, _EVALUATIONS // 10))
    return solved


def _broken_lines(problem: Problem, start: Array) -> list[Array]:
    """A model with kinks has a minimum for each way to share the rows among its branches."""
    trials = [
        project(apart, start)[0] if apart.is_linear else _by_projection(apart, start, 12)
        for apart in branches_apart(problem)
    ]
    best = sorted(trials, key=problem.cost)[:_REFINED_STARTS]
    return [_by_projection(problem, x, 50) for x in best if np.isfinite(problem.cost(x))]


def solve_least_squares(
    problem: Problem, given: Mapping[int, float], trusted: bool = False
) -> Solved:
    """The least sum of squares, from the given starts and a search for the missing ones.

    Starts that are `trusted` solve the same model in another form. From others, a poor result
    sets off a wider search.
    """
    if problem.is_linear:
        return _solve_linear(problem)
    limits, sample = (problem.lower, problem.upper), problem.thinned(_SEARCH_ROWS)
    first = np.clip([given.get(i, 1.0) for i in range(len(problem.names))], *limits)
    found = []
    if len(given) == len(problem.names):
        found.append(_minimise(sample.linearise, first, *limits, _EVALUATIONS))
    starts = [] if trusted else _trial_starts(sample, given)
    costs = [sample.cost(project(sample, start)[0]) for start in starts]
    budget = _EVALUATIONS if len(starts) == 1 else _EVALUATIONS // 15
    for place in np.argsort(costs, kind="stable")[:_REFINED_STARTS]:
        if np.isfinite(costs[place]):
            found.append(_by_projection(sample, starts[place], budget))
    if not trusted and len(given) < len(problem.names):
        found += _broken_lines(sample, first)
    solved = _finished(problem, found)
    if solved is None or not solved.converged or (not trusted and is_poor(sample, solved.x)):
        so_far = [] if solved is None else [solved.x]
        wider = wide_starts(sample, next(iter(so_far), None))
        solved = _finished(problem, so_far + [_by_projection(sample, x, 150) for x in wider])
    if solved is None:
        raise UndefinedModelError(first)
    return solved
