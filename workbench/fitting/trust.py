"""Reasons not to trust a fit: parameters that cannot be told apart, and wild curves."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.spatial import KDTree
from scipy.special import fdtrc

from workbench.core.arrays import Array, Index
from workbench.core.names import shorten
from workbench.fitting.expression import Node, evaluate
from workbench.fitting.problem import Factors, Problem, is_finite, lengths_of

_SWING = 0.25  # of the data's whole range
_MOST_PAIRS = 3000
APART = "For that end, fit its rows by themselves."
LEAST_EXPLAINED = 0.1  # of the variance about the mean
_BETWEEN = np.linspace(0, 1, 13)


def confounded(factors: Factors, names: Sequence[str]) -> list[str]:
    """The parameters that take part in a change which the data cannot see."""
    unseen = np.linalg.norm(factors.directions[factors.rank :], axis=0)
    return [name for name, share in zip(names, unseen, strict=True) if share > 1e-4]


def _wide_in_the_middle(problem: Problem, residuals: Array) -> list[str]:
    """As in a transition between two shelves, where that is usual and needs less proof."""
    fitted = problem.target + residuals / problem.scale
    middle = np.abs(fitted - (fitted.max() + fitted.min()) / 2) < 0.35 * np.ptp(fitted)
    if min(counts := (middle.sum(), (~middle).sum())) < 3:
        return []
    inner, outer = (np.sqrt(np.mean(residuals[rows] ** 2)) for rows in (middle, ~middle))
    ratio = inner / max(outer, problem.rounding())
    is_transition = any(node.kind == "tanh" for node in problem.model.walk())
    # In a transition this warns of one even scatter in five, so as to miss few uneven ones.
    least, chance = (1.3, 1) if is_transition else (2, 0.002)
    if ratio < least or fdtrc(*counts, ratio**2) > chance:
        return []
    return [
        f"The scatter is {ratio:.2g} times as wide at middling values as at the ends, so the bands "
        "are too narrow there. Give each row its --sigma."
    ]


def uneven_scatter(problem: Problem, residuals: Array, advice: str) -> list[str]:
    """Between the thirds with the least and the greatest fitted value (Goldfeld and Quandt)."""
    count = len(residuals) // 3
    if count < 3 or np.linalg.norm(residuals) < 1e4 * problem.rounding():
        return []
    order = np.argsort(problem.target + residuals / problem.scale, kind="stable")
    low, high = (float(np.linalg.norm(residuals[part])) for part in (order[:count], order[-count:]))
    ratio = max(low, high) / max(min(low, high), problem.rounding())
    if count < 4 or ratio < 2 or fdtrc(count - 1, count - 1, ratio**2) > 0.01:
        return _wide_in_the_middle(problem, residuals)
    wide, narrow = ("high", "low") if high > low else ("low", "high")
    return [
        f"The scatter is {ratio:.2g} times as wide at {wide} values as at {narrow} ones, so the "
        f"bands, and any design curve, are too narrow there. " + (advice if high > low else APART)
    ]


def misses_the_shape(problem: Problem, residuals: Array) -> list[str]:
    """Of one variable: neighbouring residuals that are far more alike than scatter would make them
    (von Neumann's ratio), after the repeats at one value are put in a random order."""
    count = len(residuals)
    if (
        len(problem.columns) != 1
        or count < 10
        or np.linalg.norm(residuals) < 1e4 * problem.rounding()
    ):
        return []
    ((name, x),) = problem.columns.items()

    def likeness(along: Array) -> float:
        ordered = residuals[np.lexsort([np.random.default_rng(0).random(count), along])]
        return float(1 - np.sum(np.diff(ordered) ** 2) / (2 * ordered @ ordered))

    # Where the fitted column was set, as a stress is, its repeats form a sawtooth along the other.
    was_set = len(np.unique(problem.target)) < len(np.unique(x))
    if min(map(likeness, [x, *[problem.target] * was_set])) < max(0.4, 2.3 / np.sqrt(count)):
        return []
    return [
        f"The data leave the curve in a pattern along {shorten(name)}, and not at random: the "
        "model misses their shape. Go by the errors in per cent; the standard errors and the "
        "bands do not hold."
    ]


def explained(problem: Problem, residuals: Array) -> float:
    """The share of the data's weighted variance that the fit accounts for."""
    mean = np.average(problem.target, weights=(problem.scale / problem.scale.max()) ** 2)
    total = float(np.sum(((problem.target - mean) * problem.scale) ** 2))
    return (
        1 - float(residuals @ residuals) / total if total > (100 * problem.rounding()) ** 2 else 1.0
    )


def run_off(problem: Problem, x: Array) -> list[str]:
    """The parameters that could as well be a million times larger, but not smaller."""
    sample, gone = problem.thinned(_MOST_PAIRS), []
    cost = sample.cost(x) + (100 * sample.rounding()) ** 2 if not problem.is_linear else 0
    for place, name in enumerate(problem.names):
        if place not in problem.linear:
            larger, smaller = (
                x * np.where(np.arange(len(x)) == place, f, 1) for f in (1e6, 1e-200)
            )
            if sample.cost(larger) < cost * (1 + 1e-4) < sample.cost(smaller):
                gone.append(name)
    return gone


def _has_trend(problem: Problem, residuals: Array) -> bool:
    """Whether neighbouring residuals are more alike than noise would make them."""
    if np.linalg.norm(residuals) < 1e4 * problem.rounding():
        return False
    for along in (*problem.columns.values(), problem.target):
        ordered = residuals[np.argsort(along, kind="stable")]
        if ordered[1:] @ ordered[:-1] > (ordered @ ordered) / np.sqrt(len(ordered)):
            return True
    return False


def is_poor(problem: Problem, x: Array) -> bool:
    """Whether another minimum is worth looking for."""
    residuals, jacobian = problem.linearise(x)
    if not is_finite(residuals, jacobian):
        return True
    factors = Factors(jacobian)
    scatter = np.linalg.norm(residuals) / np.sqrt(max(1, len(residuals) - len(x)))
    vague = scatter * lengths_of(factors.to_parameters, 1) > np.abs(x) / 2
    values = dict(zip(problem.names, x, strict=True))
    return bool(
        factors.rank < len(x)
        or vague.any()
        or explained(problem, residuals) < 0.9
        or _has_trend(problem, residuals)
        or between_points(problem.model, values, problem.columns, problem.target)
    )


def _neighbours(points: Array) -> tuple[Index, Index]:
    """Pairs of points next to each other along the lines of a grid, or else nearest ones."""
    first, second = [], []
    for axis in range(points.shape[1]):
        others = np.delete(points, axis, axis=1)
        order = np.lexsort([points[:, axis], *others.T])
        in_line = (others[order][1:] == others[order][:-1]).all(axis=1)
        first.append(order[:-1][in_line])
        second.append(order[1:][in_line])
    if sum(map(len, first)) < len(points) / 2:
        scaled = points / np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)
        _, nearest = KDTree(scaled).query(scaled, k=min(len(points), 4))
        first, second = [np.repeat(nearest[:, 0], nearest.shape[1] - 1)], [nearest[:, 1:].ravel()]
    stride = max(1, sum(map(len, first)) // _MOST_PAIRS)
    return np.concatenate(first)[::stride], np.concatenate(second)[::stride]


def between_points(
    model: Node, values: Mapping[str, float], columns: Mapping[str, Array], data: Array
) -> list[str]:
    """What the fitted curve does between neighbouring data points that the data do not."""
    if not columns:
        return []
    stride = max(1, len(data) // _MOST_PAIRS)
    rows = np.column_stack(list(columns.values()))[::stride]
    points, kept = np.unique(rows, axis=0, return_index=True)
    if len(points) < 2:
        return []
    first, second = _neighbours(points)
    path = points[first, None] + _BETWEEN[:, None] * (points[second] - points[first])[:, None]
    along = dict(zip(columns, np.moveaxis(path, -1, 0), strict=True))

    def on_path(node: Node) -> Array:
        return np.broadcast_to(evaluate(node, along, values), path.shape[:2])

    curve, measured = on_path(model), data[::stride][kept]
    ends = curve[:, [0, -1]]
    undefined = ~np.isfinite(curve)
    for node in model.walk():
        if node.kind == "/" and node.children[1].names("parameter"):
            denominator = on_path(node.children[1])
            undefined |= denominator * denominator[:, :1] < 0
    one_sign = (np.sign(data) == np.sign(data[0])).all() and data[0] != 0
    beyond = np.maximum(curve - ends.max(axis=1)[:, None], ends.min(axis=1)[:, None] - curve)
    faults = {
        "is not a number, or has a pole,": undefined,
        "changes sign, which the data never do,": one_sign & (curve * data[0] < 0),
        "swings far outside its neighbouring values": beyond
        > _SWING * np.ptp(measured) + 1e-9 * abs(measured).max(),
    }
    for fault, where in faults.items():
        if where.any():
            pair, step = np.argwhere(where)[0]
            place = ", ".join(f"{shorten(name)} = {x[pair, step]:.4g}" for name, x in along.items())
            return [f"The fitted curve {fault} between the data points, near {place}."]
    return []
