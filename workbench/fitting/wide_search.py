"""A wider search for starts, for when the first result is poor.

The constants of a physical law differ by many powers of ten, and are seldom near zero. So this
search keeps each one's sign and moves its logarithm.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import leastsq

from workbench.core.arrays import Array
from workbench.fitting.problem import Problem, is_finite, project

_ROWS = 150
_TRIALS = 500
_REFINED = 14
_STEPS = 60
_FAR = 1e10  # the residual where the model is undefined


def _candidates(problem: Problem) -> Array:
    """Values that a parameter might take: pure numbers, and the scales of the data."""
    pool = [*np.geomspace(0.03, 30, 19), *np.geomspace(0.05, 1, 7)]
    size = float(np.median(np.abs(problem.target))) or 1.0
    for values in problem.columns.values():
        low, high = np.abs(values).min(), np.abs(values).max() or 1.0
        span = float(np.ptp(values)) or high
        pool += [
            *(high * np.array([1.02, 1.1, 1.3, 1.6, 2, 3, 5, 10, 30])),
            *(low * np.array([0.3, 0.7, 0.95])),
        ]
        pool += [*np.abs(np.quantile(values, [0.2, 0.35, 0.5, 0.65, 0.8]))]
        for scale in (span, 1 / span, high / size, size / high):
            pool += [*(scale * np.geomspace(0.03, 100, 6))]
    pool += [size / 3, size, 3 * size]
    return np.array([value for value in pool if 0 < value < np.inf])


def _descend(problem: Problem, start: Array) -> Array:
    """Levenberg-Marquardt on the logarithms of the nonlinear parameters."""
    moved = [i for i in range(len(start)) if i not in problem.linear]
    signs, size = np.where(start[moved] < 0, -1.0, 1.0), np.linalg.norm(problem.residuals(start))
    last: dict[bytes, tuple[Array, Array]] = {}

    def placed(logs: Array) -> Array:
        x = start.copy()
        x[moved] = signs * np.exp(np.clip(logs - 1, -300, 300)) * np.abs(start[moved])
        return np.asarray(np.clip(x, problem.lower, problem.upper))

    def linearise(logs: Array) -> tuple[Array, Array]:
        if logs.tobytes() not in last:
            x, factors = project(problem, placed(logs))
            residuals, jacobian = problem.linearise(x, moved)
            if factors is not None:
                jacobian -= factors.basis @ (factors.basis.T @ jacobian)
            found = residuals / size, jacobian * x[moved] / size
            last.clear()
            last[logs.tobytes()] = (
                found
                if is_finite(*found)
                else (np.full_like(residuals, _FAR), np.ones_like(jacobian))
            )
        return last[logs.tobytes()]

    if not 0 < size < np.inf or len(problem.target) < len(moved):
        return start
    logs = leastsq(
        lambda logs: linearise(logs)[0],
        np.ones(len(moved)),
        Dfun=lambda logs: linearise(logs)[1],
        maxfev=_STEPS,
        ftol=1e-7,
        diag=np.ones(len(moved)),
        factor=0.5,
        full_output=True,
    )[0]
    return project(problem, placed(logs))[0]


def _best(problem: Problem, starts: list[Array], count: int) -> list[Array]:
    projected = [project(problem, np.clip(x, problem.lower, problem.upper))[0] for x in starts]
    costs = np.array([problem.cost(x) for x in projected])
    return [projected[i] for i in np.argsort(costs, kind="stable")[:count] if costs[i] < np.inf]


def _scans(problem: Problem, x: Array, pool: Array) -> Iterator[Array]:
    """For each nonlinear parameter, x with the best two other values of that one alone."""
    values = [*pool[::2], *-pool[::4], *10.0 ** np.arange(-24, 25, 2)]
    if any(node.kind in ("sin", "cos") for node in problem.model.walk()):
        for column in problem.columns.values():  # frequencies and periods, as far as the data tell
            waves, span = np.arange(0.5, len(column) / 2, 0.25), float(np.ptp(column)) or 1.0
            values += [*(2 * np.pi * waves / span), *(waves / span), *(span / waves)]
    for place in range(len(x)):
        if place not in problem.linear:
            changed = np.tile(x, (len(values), 1))
            changed[:, place] = values
            yield from _best(problem, list(changed), 2)


def wide_starts(problem: Problem, so_far: Array | None) -> list[Array]:
    """A few good points to go on from, best first."""
    sample = problem.thinned(_ROWS)
    pool, random = _candidates(sample), np.random.default_rng(1)
    shape = (_TRIALS, len(problem.names))
    trials = list(random.choice(pool, shape) * random.choice([1, 1, 1, -1], shape))
    # Data that span decades hide their small values from an absolute residual.
    views = [sample]
    if sample.target.all() and np.ptp(np.log(np.abs(sample.target * sample.scale))) > 2:
        views.append(replace(sample, scale=1 / np.abs(sample.target)))
    found = []
    for view in views:
        descended = [_descend(view, x) for x in _best(view, trials, _REFINED // len(views))]
        for x in _best(view, descended + ([] if so_far is None else [so_far]), 1):
            descended += [_descend(view, start) for start in _scans(view, x, pool)]
        found += [_descend(sample, x) for x in _best(view, descended, 2)]
    return _best(problem.thinned(2000), found, 3)
