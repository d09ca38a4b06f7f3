"""Broken lines: models with min, max or abs, whose sum of squares has corners."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from workbench.core.arrays import Array
from workbench.fitting.expression import CHOOSERS, Node, apply, number
from workbench.fitting.problem import Factors, Problem, project

_SHARINGS = 32  # tried for each kink
_MOST_SHARINGS = 120


def kinks_in(problem: Problem) -> list[Node]:
    """Those that a parameter moves."""
    kinks = (n for n in problem.model.walk() if n.kind in (*CHOOSERS, "abs"))
    return list(dict.fromkeys(node for node in kinks if node.names("parameter")))


def _switched(node: Node, switches: dict[Node, str]) -> Node:
    """With a column of ones and zeros to choose each kink's branch."""
    children = tuple(_switched(child, switches) for child in node.children)
    if node not in switches:
        return replace(node, children=children)
    on = Node("column", name=switches[node])
    first, second = children if len(children) == 2 else (children[0], apply("neg", children[0]))
    return apply("+", apply("*", on, first), apply("*", apply("-", number(1), on), second))


def branches_apart(problem: Problem) -> Iterator[Problem]:
    """Smooth problems, each of which gives every branch the rows on one side of some value."""
    kinks = [kink for kink in kinks_in(problem) if kink.names("column")]
    switches = {kink: f"~{place}" for place, kink in enumerate(kinks)}
    model, random = _switched(problem.model, switches), np.random.default_rng(0)
    count = min(_SHARINGS * len(kinks) ** 2, _MOST_SHARINGS)
    shares = [random.permutation(np.linspace(0.04, 0.96, count)) for _ in kinks]
    for trial in range(count):
        columns = dict(problem.columns)
        for (kink, name), share in zip(switches.items(), shares, strict=True):
            along = problem.columns[str(random.choice(kink.names("column")))]
            below = along <= np.quantile(along, share[trial])
            columns[name] = 1.0 * (below == random.choice([True, False]))
        yield replace(problem, model=model, columns=columns)


def at_kink(problem: Problem, x: Array) -> tuple[Array, bool]:
    """Where a break falls on a row, the least sum has no zero slope. So it is found by the simplex
    method, and holds if a fresh simplex gains nothing."""
    moved = [i for i in range(len(x)) if i not in problem.linear]
    residuals, jacobian = problem.linearise(x)
    start, cost = x, problem.cost(x)
    # Steps of about a standard error, in directions that the data tell apart.
    root = Factors(jacobian).to_parameters[moved] * np.sqrt(cost / len(residuals))
    steps = (
        root @ np.linalg.svd(root / np.abs(root).max(1, keepdims=True, initial=1e-300), False)[2].T
    )

    def placed(shares: Array) -> Array:
        trial = start.copy()
        trial[moved] += steps @ shares
        return project(problem, np.clip(trial, problem.lower, problem.upper))[0]

    here = np.zeros(steps.shape[1])
    for size in (0.3, -0.03, 0.3, -0.03) if cost and here.size else ():
        simplex = np.vstack([here, here + size * np.eye(here.size)])
        options = {"initial_simplex": simplex, "xatol": 1e-5, "fatol": np.inf}
        found = minimize(
            lambda u: problem.cost(placed(u)), here, method="Nelder-Mead", options=options
        )
        gained, cost, here = 1 - found.fun / cost, found.fun, found.x
        if gained < 1e-7 and np.abs(here).max() < 100:
            return placed(here), True
    return placed(here), False
