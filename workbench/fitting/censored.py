"""Tests that ran out, fitted by maximum likelihood; and the design curve below the mean.

The residual of the model as written is normal. A run-out counts by the chance of lasting so long.
Where the life is a variable, as in Basquin's law, a failure's density is taken in the life, which
makes the fit the same whichever way round the law is written (Meeker and others, "Modern
Statistical Models and Methods for Estimating Fatigue-Life and Fatigue-Strength Distributions").
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import lmfit
import numpy as np
from scipy.special import log_ndtr, nctdtrit, ndtri

from workbench.core.arrays import Array, Mask
from workbench.fitting.by_lmfit import lmfit_names
from workbench.fitting.expression import slope_along
from workbench.fitting.least_squares import refine
from workbench.fitting.problem import Factors, Problem, lengths_of

DEFAULT_SURVIVAL = DEFAULT_CONFIDENCE = 0.95
MAX_PARAMETERS, MAX_ROWS = 10, 20_000
_STEP = 0.01  # standard errors, for the curvature of the likelihood
_NUDGE = 1e-5  # the same, for the change of the slope
_TRIED = 2  # run-outs, in the search for one that pulls


@dataclass(frozen=True)
class Lives:
    """`problem` is the model as written, over the failures and the run-outs."""

    problem: Problem
    ran_out: Mask
    life: str
    left_slope: Array  # of the left side, by the life

    def rows(self, chosen: Any) -> "Lives":
        return Lives(
            self.problem.rows(chosen), self.ran_out[chosen], self.life, self.left_slope[chosen]
        )

    def slope(self, x: Array) -> Array:
        """Of left − right, by the life."""
        if self.life not in self.problem.columns:
            return self.left_slope
        values = dict(zip(self.problem.names, x, strict=True))
        right = slope_along(self.problem.model, self.life, self.problem.columns, values)
        return np.asarray(self.left_slope - right)

    def log_likelihood(self, x: Array, scatter: float) -> float:
        if (x < self.problem.lower).any() or (x > self.problem.upper).any():
            return -np.inf
        return self.of_misses(self.problem.residuals(x), self.slope(x), scatter)

    def of_misses(self, residuals: Array, slope: Array, scatter: float) -> float:
        """The log likelihood, from the residuals and the `slope`."""
        if scatter <= 0:
            return -np.inf
        slope, out = slope * self.problem.scale / scatter, self.ran_out
        longer = -residuals / scatter * np.sign(slope)  # than the mean
        failures = np.log(np.abs(slope[~out])) - longer[~out] ** 2 / 2 - np.log(2 * np.pi) / 2
        total = float(failures.sum() + log_ndtr(-longer[out]).sum())
        return total if np.isfinite(total) else -np.inf


class Likeliest(NamedTuple):
    """`scatter` and `root`, of the covariance, are freed of the bias of few failures."""

    x: Array
    scatter: float
    root: Array
    converged: bool
    log_likelihood: float
    lmfit: Any


def _curvature(lives: Lives, at: Array, steps: Array) -> tuple[Array, Array]:
    """The gradient and the Hessian of minus the log likelihood, in units of the `steps`.

    The model is taken to first order, so that C and log(C) give the same errors.
    """
    x, problem = at[:-1], lives.problem
    (residuals, jacobian), slope = problem.linearise(x), lives.slope(x)
    nudges = _NUDGE * steps[:-1].T
    turns = np.transpose([lives.slope(x + d) - lives.slope(x - d) for d in nudges]) / (2 * _NUDGE)

    def cost(shift: Array) -> float:
        change = _STEP * steps @ shift
        if (x + change[:-1] < problem.lower).any() or (x + change[:-1] > problem.upper).any():
            return np.inf
        misses = residuals + jacobian @ change[:-1]
        return -lives.of_misses(misses, slope + _STEP * turns @ shift, at[-1] + change[-1])

    unit = np.eye(steps.shape[1])
    hessian = np.empty_like(unit)
    for i, j in combinations_with_replacement(range(len(unit)), 2):
        corners = [a * b * cost(a * unit[i] + b * unit[j]) for a in (1, -1) for b in (1, -1)]
        hessian[i, j] = hessian[j, i] = sum(corners) / (4 * _STEP**2)
    return np.array([cost(u) - cost(-u) for u in unit]) / (2 * _STEP), hessian


def likeliest(lives: Lives, start: Array) -> Likeliest:
    """From the least squares of the failures, by lmfit's simplex."""
    failures = lives.problem.rows(~lives.ran_out)
    count, size = len(failures.target), len(start)
    words = lmfit_names([*lives.problem.names, "scatter"])
    at = np.append(start, np.sqrt(failures.cost(start) / count) + failures.rounding())
    steps = np.zeros((size + 1, size + 1))  # each about a standard error, and independent
    for _ in range(5):
        factors = Factors(failures.linearise(at[:-1])[1])
        steps[:size, : factors.rank] = at[-1] * factors.to_parameters
        steps[size, size] = at[-1] / np.sqrt(2 * count)
        parameters = lmfit.create_params(**dict(zip(words, at, strict=True)))
        result = lmfit.minimize(
            lambda p: (
                -lives.log_likelihood(
                    np.array([p[w].value for w in words[:-1]]), p[words[-1]].value
                )
            ),
            parameters,
            "nelder",
            nan_policy="propagate",
            calc_covar=False,
            reduce_fcn=np.sum,
            max_nfev=600 * len(at),
            options={
                "initial_simplex": np.vstack([at, at + steps.T]),
                "xatol": np.inf,
                "fatol": 1e-10,
            },
        )
        at = np.array([result.params[word].value for word in words])
        gradient, hessian = _curvature(lives, at, steps)
        curved = np.isfinite(hessian).all() and np.linalg.eigvalsh(hessian).min() > 1e-9
        if converged := bool(curved and gradient @ np.linalg.solve(hessian, gradient) < 1e-4):
            break
    root = steps @ np.linalg.inv(np.linalg.cholesky(hessian)).T if curved else np.nan * steps
    unbiased = np.sqrt(count / (count - size))
    for word, error in zip(words, lengths_of(root, 1), strict=True):
        result.params[word].stderr = float(error)
    result.errorbars = converged
    likelihood = lives.log_likelihood(at[:-1], at[-1])
    return Likeliest(
        at[:-1], at[-1] * unbiased, root[:-1] * unbiased, converged, likelihood, result
    )


def pulling_runout(lives: Lives, best: Likeliest) -> tuple[int, int, Array] | None:
    """The run-out without which a parameter moves most, if by more than its standard error; that
    parameter; and the fit without it. Only those that outlast the mean most are tried."""
    longer = -lives.problem.residuals(best.x) * np.sign(lives.slope(best.x))
    out, errors = np.flatnonzero(lives.ran_out), lengths_of(best.root, 1)
    found = []
    for row in out[np.argsort(-longer[out], kind="stable")[:_TRIED]]:
        without = likeliest(lives.rows(np.arange(len(longer)) != row), best.x).x
        moves = np.abs(without - best.x) / errors
        found.append((moves.max(), int(row), int(moves.round(6).argmax()), without))
    worst = max(found, key=lambda each: each[0], default=None)
    return worst[1:] if worst and worst[0] > 1 else None


@dataclass(frozen=True)
class DesignCurve:
    """The mean curve, moved by `shift` on its left side: that is `deviations` times the scatter.

    `parameters` give the same curve in the model's own form, where some do. Where the life is a
    variable and the curve bends in its logarithm, the scatter may as well be even in the life. The
    curve is then also moved to lives `life_margin` times shorter, and the lower of the two counts.
    """

    survival: float
    confidence: float
    deviations: float
    shift: float
    parameters: dict[str, float] | None
    life_margin: float | None = None


def is_a_logarithm(heading: str) -> bool:
    return heading.lower().startswith(("log", "ln", "lg"))


def _at_fitted_lives(lives: Lives, x: Array, jacobian: Array) -> Array:
    """The Jacobian. A straight line in log life is as uncertain whichever way round it is written,
    if that is taken at its own lives and not at the measured ones."""
    problem, life = lives.problem, lives.life
    if life not in problem.columns:
        return jacobian
    measured, logged = problem.columns[life], is_a_logarithm(life)
    slopes = lives.slope(x) * (1 if logged else measured)
    if np.ptp(slopes) > 1e-6 * abs(slopes[0]):
        return jacobian
    longer = problem.residuals(x) / slopes
    fitted = measured + longer if logged else measured * np.exp(longer)
    return replace(problem, columns={**problem.columns, life: fitted}).linearise(x)[1]


def design_curve(lives: Lives, best: Likeliest, survival: float, confidence: float) -> DesignCurve:
    """A one-sided tolerance limit, by the noncentral t, with the failures alone to fix the scatter.

    It runs parallel to the mean, as far off as the least certain row needs.
    """
    problem = lives.problem
    residuals, jacobian = problem.linearise(best.x)
    doubt = (
        lengths_of(_at_fitted_lives(lives, best.x, jacobian) @ best.root, 1).max() / best.scatter
    )
    spare = int((~lives.ran_out).sum()) - len(best.x)
    deviations = float(doubt * nctdtrit(spare, ndtri(survival) / doubt, confidence))
    shift = -float(np.sign(np.median(lives.slope(best.x)))) * deviations * best.scatter
    if lives.life in problem.columns and not is_a_logarithm(lives.life):
        failed = ~lives.ran_out
        slopes = np.abs(problem.columns[lives.life] * lives.slope(best.x))[failed]
        # Where the curve is all but level, a miss in the load says nothing of the life.
        if 1e-6 < np.ptp(slopes) / slopes.max() < 0.95:
            misses = residuals[failed]
            in_life = best.scatter * np.linalg.norm(misses / slopes) / np.linalg.norm(misses)
            margin = float(np.exp(deviations * in_life))
            return DesignCurve(survival, confidence, deviations, shift, None, margin)
    moved = replace(problem, target=problem.target + residuals + shift)
    x = refine(moved, best.x).x if np.isfinite(shift) else best.x
    exact = np.abs(moved.residuals(x)).max() < 1e-6 * abs(shift)
    values = {**problem.fixed, **dict(zip(problem.names, x.tolist(), strict=True))}
    return DesignCurve(survival, confidence, deviations, shift, values if exact else None)
