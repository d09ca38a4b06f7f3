"""The least peak error, on both sides or on one, by linear programming on the linearised model."""

import numpy as np
from scipy.optimize import linprog

from workbench.core.arrays import Array
from workbench.fitting.least_squares import Solved
from workbench.fitting.problem import Factors, Problem, is_finite, lengths_of

# The band that the residuals must stay in, as multiples of the peak. A one-sided fit keeps a
# thousandth of its peak in hand, so that its coefficients can be rounded and stay safe.
BANDS = {"minimax": (-1.0, 1.0), "upper": (1e-3, 1.0), "lower": (-1.0, -1e-3)}
_UNSAFE_PENALTY = 1e3
_STEPS = 100
_ROWS_AT_ONCE = 600


def _merit(residuals: Array, band: tuple[float, float]) -> float:
    """The peak, plus a heavy penalty for crossing to the unsafe side."""
    if not is_finite(residuals):
        return np.inf
    low, high = band
    peak = max(0.0, residuals.max() if high == 1 else 0, -residuals.min() if low == -1 else 0)
    unsafe = max(0.0, low * peak - residuals.min(), residuals.max() - high * peak)
    return float(peak + _UNSAFE_PENALTY * unsafe)


def _best_step(
    problem: Problem,
    x: Array,
    residuals: Array,
    factors: Factors,
    band: tuple[float, float],
    reach: float,
) -> Array | None:
    """The step in the orthonormal basis. Large tables add their worst rows until none is left."""
    size, count = np.abs(residuals).max(), len(residuals)
    stretch = np.sqrt(count)
    scaled, (low, high) = residuals / size, band
    change = factors.to_parameters * (size * stretch)
    limits = np.concatenate([change, -change])
    room = np.concatenate([problem.upper - x, x - problem.lower])
    lengths = lengths_of(limits, 1)
    bounded = np.isfinite(room) & (lengths > 0)
    limits = np.pad(limits[bounded] / lengths[bounded, None], ((0, 0), (0, 2)))
    active = np.unique(np.linspace(0, count - 1, min(count, _ROWS_AT_ONCE)).astype(int))
    for _ in range(60):
        basis, ones = factors.basis[active] * stretch, np.ones((len(active), 1))
        answer = linprog(
            np.concatenate([np.zeros(factors.rank), [1, _UNSAFE_PENALTY]]),
            A_ub=np.block([[basis, -high * ones, -ones], [-basis, low * ones, -ones], [limits]]),
            b_ub=np.concatenate(
                [-scaled[active], scaled[active], room[bounded] / lengths[bounded]]
            ),
            bounds=[(-reach, reach)] * factors.rank + [(0, None)] * 2,
        )
        if not answer.success:
            return None
        step, (peak, unsafe) = answer.x[:-2], answer.x[-2:]
        after = scaled + factors.basis @ (step * stretch)
        excess = np.maximum(after - high * peak, low * peak - after) - unsafe
        excess[active] = 0
        worst = np.flatnonzero(excess > 1e-7)
        if not worst.size:
            return np.asarray(step * size * stretch)
        worst = worst[np.argsort(excess[worst])[::-1]]
        # The worst rows are often neighbours, so a spread of the rest is added too.
        active = np.union1d(
            active, np.concatenate([worst[:60], worst[:: max(1, len(worst) // 60)]])
        )
    return None


def solve_minimax(problem: Problem, start: Array, objective: str) -> Solved:
    """From a least-squares start, within a trust region unless the model is linear."""
    band, x, reach = BANDS[objective], start, 100.0
    for _ in range(_STEPS):
        residuals, jacobian = problem.linearise(x)
        if not is_finite(residuals, jacobian):
            break
        if np.linalg.norm(residuals) <= 10 * problem.rounding():
            return Solved(x, True)
        factors, merit = Factors(jacobian), _merit(residuals, band)
        step = _best_step(problem, x, residuals, factors, band, reach)
        if step is None:
            break
        trial = np.clip(x + factors.to_parameters @ step, problem.lower, problem.upper)
        if problem.is_linear:
            return Solved(trial, True)
        predicted = residuals + factors.basis @ step
        promised = merit - _merit(predicted, band)
        if promised < 1e-5 * merit or reach < 1e-9:
            return Solved(x, True)
        trial = _projected(problem, trial, predicted)
        gained = merit - _merit(problem.residuals(trial), band)
        if gained < 0.25 * promised:
            # Curvature takes a step along the safe edge just over it; one more step comes back.
            trial = _corrected(problem, trial, band, reach)
            gained = merit - _merit(problem.residuals(trial), band)
        if gained > 0:
            x = trial
        taken = np.abs(step).max() / (np.abs(residuals).max() * np.sqrt(len(residuals)))
        reach = taken / 3 if gained < 0.25 * promised else max(reach, 2 * taken)
    return Solved(x, False)


def _projected(problem: Problem, x: Array, wanted: Array) -> Array:
    """The parameters near x that come nearest the wanted residuals: the linear ones, else all.

    In b·x^c, b must follow c along a curve that the units of x bend; this takes the bend out.
    """
    moved = list(problem.linear) or list(range(len(x)))
    for _ in range(1 if problem.linear else 3):
        residuals, jacobian = problem.linearise(x, moved)
        if not is_finite(residuals, jacobian):
            break
        x = x.copy()
        x[moved] += Factors(jacobian).step(residuals - wanted)
        x = np.clip(x, problem.lower, problem.upper)
    return x


def _corrected(problem: Problem, x: Array, band: tuple[float, float], reach: float) -> Array:
    residuals, jacobian = problem.linearise(x)
    if not is_finite(residuals, jacobian) or not residuals.any():
        return x
    factors = Factors(jacobian)
    step = _best_step(problem, x, residuals, factors, band, reach / 10)
    return (
        x
        if step is None
        else np.clip(x + factors.to_parameters @ step, problem.lower, problem.upper)
    )
