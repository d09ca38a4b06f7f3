"""Rows that do not belong: finding them all at once, and the one that moves a fit by itself."""

import contextlib
from dataclasses import replace

import numpy as np
from scipy.special import ndtri, stdtrit

from workbench.core.arrays import Array, Index, Mask
from workbench.fitting.least_squares import UndefinedModelError, refine
from workbench.fitting.problem import Factors, Problem, is_finite, lengths_of

_SAMPLE = 1000  # rows, for the search
_STARTS = {True: 60, False: 14}  # by whether the model is linear
_FALSE_ALARM = 0.01  # the chance that some sound row of a table looks like an outlier


def _misses(problem: Problem, x: Array) -> Array:
    return np.nan_to_num(np.abs(problem.residuals(x)), nan=np.inf)


def _core_size(problem: Problem) -> int:
    """Seven rows in ten must be sound. With fewer, chance alone lines up too many."""
    count = len(problem.target)
    return min(count, max(int(np.ceil(0.7 * count)), len(problem.names) + 3))


def _trimmed(problem: Problem, start: Array) -> Array:
    """Least trimmed squares, by the concentration steps of Rousseeuw and Van Driessen."""
    count, size, random = len(problem.target), _core_size(problem), np.random.default_rng(0)

    def concentrated(rows: Index, steps: int) -> tuple[float, Array, Index]:
        x = start
        for _ in range(steps):
            with contextlib.suppress(UndefinedModelError):
                x = refine(problem.rows(rows), x).x
            misses = _misses(problem, x)
            rows = np.sort(np.argsort(misses, kind="stable")[:size])
        return float(misses[rows] @ misses[rows]), x, rows

    # Outliers at one end of a variable pull hardest, so each end is left out in turn.
    orders = [np.argsort(column, kind="stable") for column in problem.columns.values()]
    subsets = [np.argsort(_misses(problem, start))[:size]]
    subsets += [order[part] for order in orders for part in (slice(size), slice(-size, None))]
    few = min(count, len(start) + 1)
    subsets += [random.choice(count, few, False) for _ in range(_STARTS[problem.is_linear])]
    best = sorted((concentrated(rows, 2) for rows in subsets), key=lambda found: found[0])[:2]
    return min((concentrated(found[2], 3) for found in best), key=lambda found: found[0])[1]


def last_digit(readings: Array) -> float:
    """The step to which they were rounded; 0 if they were not."""
    for power in range(0, -7, -1):
        if np.allclose(readings, readings.round(-power), 1e-12, 0):
            return 10.0**power
    return 0.0


def sound_rows(problem: Problem, start: Array, resolution: Array) -> tuple[Mask, Array]:
    """The rows that the fit of the others predicts, and that fit.

    From the core that fits best, rows are taken back while they lie in its prediction band.
    A row within its `resolution` is always sound, though the core may fit exactly.
    """
    count, x = len(problem.target), _trimmed(problem.thinned(_SAMPLE), start)
    kept = np.zeros(count, dtype=bool)
    kept[np.argsort(_misses(problem, x), kind="stable")[: _core_size(problem)]] = True
    # The core's scatter is that of a normal distribution without its tails.
    edge = ndtri(0.5 + min(kept.mean(), 0.999) / 2)
    trimming = np.sqrt(1 - np.sqrt(2 / np.pi) * edge * np.exp(-(edge**2) / 2) / kept.mean())
    while not kept.all():
        x = refine(problem.rows(kept), x).x
        residuals, jacobian = problem.linearise(x)
        if not is_finite(residuals[kept], jacobian[kept]):
            raise UndefinedModelError(x)
        factors = Factors(jacobian[kept])
        spare = kept.sum() - factors.rank
        scatter = max(np.linalg.norm(residuals[kept]), 1e4 * problem.rows(kept).rounding())
        width = np.hypot(1, lengths_of(jacobian @ factors.to_parameters, 1)) / trimming
        width *= scatter / np.sqrt(spare) * stdtrit(spare, 1 - _FALSE_ALARM / 2 / count)
        if not (back := ~kept & (np.abs(residuals) <= np.maximum(width, resolution))).any():
            break
        kept, trimming = kept | back, 1.0
    return kept, x


def influential(
    problem: Problem, x: Array, factors: Factors, errors: Array
) -> tuple[Index, int, Array]:
    """The rows without which some parameter moves by more than its standard error, worst first;
    and for the worst, which parameter that is, and the fit without the row."""
    residuals = problem.residuals(x)
    leverage = np.minimum(np.einsum("ij,ij->i", factors.basis, factors.basis), 1 - 1e-9)
    pull = residuals / (1 - leverage) * (np.linalg.norm(residuals) > 1e4 * problem.rounding())
    rows = np.argsort(-np.abs(pull) * np.sqrt(leverage), kind="stable")[:200]
    shifts = pull[rows, None] * (factors.basis[rows] @ factors.to_parameters.T)
    moves = np.nan_to_num(np.abs(shifts) / errors)
    order = np.argsort(-moves.max(axis=1).round(6), kind="stable")
    order = order[moves.max(axis=1)[order] > 1]
    if not order.size:
        return rows[:0], 0, x
    without = x + shifts[order[0]]
    if not problem.is_linear:
        scale = np.where(np.arange(len(residuals)) == rows[order[0]], 0, problem.scale)
        without = refine(replace(problem, scale=scale), x).x
    moved = np.nan_to_num(np.abs(without - x) / errors)
    return rows[order] if moved.max() > 1 else rows[:0], int(moved.round(6).argmax()), without
