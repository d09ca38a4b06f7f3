"""A model set against data: weighted residuals and their exact Jacobian."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg

from workbench.core.arrays import Array
from workbench.fitting.expression import Node, differentiate, linear_parameters

_BLOCK = 50_000
RANK_TOLERANCE = 1e-13


@dataclass(frozen=True)
class Problem:
    """Residuals are (model − target) × scale."""

    model: Node
    names: Sequence[str]
    columns: Mapping[str, Array]
    target: Array
    scale: Array
    lower: Array
    upper: Array
    fixed: Mapping[str, float] = field(default_factory=dict)  # already put into the model

    @cached_property
    def linear(self) -> list[int]:
        """The unbounded parameters that a linear solve can find, given the others."""
        bounded = np.isfinite(self.lower) | np.isfinite(self.upper)
        free = [name for name, limited in zip(self.names, bounded, strict=True) if not limited]
        return [self.names.index(name) for name in linear_parameters(self.model, free)]

    @property
    def is_linear(self) -> bool:
        return len(self.linear) == len(self.names)

    def rows(self, chosen: Any) -> "Problem":
        columns = {name: values[chosen] for name, values in self.columns.items()}
        return replace(self, columns=columns, target=self.target[chosen], scale=self.scale[chosen])

    def thinned(self, most: int) -> "Problem":
        """At most this many rows, the same ones on every run."""
        if len(self.target) <= most:
            return self
        return self.rows(
            np.sort(np.random.default_rng(0).choice(len(self.target), most, replace=False))
        )

    def linearise(self, x: Array, by: Sequence[int] | None = None) -> tuple[Array, Array]:
        """The residuals, and their derivatives by the parameters `by` (all, if None)."""
        wanted = self.names if by is None else [self.names[i] for i in by]
        values, count = dict(zip(self.names, x, strict=True)), len(self.target)
        residuals, jacobian = np.empty(count), np.empty((count, len(wanted)), order="F")
        for start in range(0, count, _BLOCK):
            block = slice(start, start + _BLOCK)
            columns = {name: column[block] for name, column in self.columns.items()}
            fitted, slopes = differentiate(self.model, columns, values, set(wanted))
            residuals[block] = (fitted - self.target[block]) * self.scale[block]
            for place, name in enumerate(wanted):
                jacobian[block, place] = slopes[name] * self.scale[block]
        return residuals, jacobian

    def residuals(self, x: Array) -> Array:
        return self.linearise(x, ())[0]

    def cost(self, x: Array) -> float:
        total = float(np.sum(self.residuals(x) ** 2))
        return total if np.isfinite(total) else np.inf

    def rounding(self) -> float:
        """The length of a residual vector that is nothing but rounding error."""
        return float(1e-14 * np.linalg.norm(self.target * self.scale))


def lengths_of(matrix: Array, axis: int = 0) -> Array:
    """Norms that hold where the squares would not, as for a·exp(b·year) with a near 1e-160."""
    with np.errstate(all="ignore"):
        lengths = np.linalg.norm(matrix, axis=axis)
        if ((lengths > 1e-140) & (lengths < 1e140)).all():
            return np.asarray(lengths)
        return np.asarray(np.hypot.reduce(matrix, axis=axis, initial=0))


class Factors:
    """The SVD of a Jacobian with columns scaled to unit length, so that units do not matter."""

    def __init__(self, jacobian: Array) -> None:
        lengths = lengths_of(jacobian)
        self.lengths = np.where(lengths > 0, lengths, 1.0)
        basis, triangle = linalg.qr(
            jacobian / self.lengths, mode="economic", overwrite_a=True, check_finite=False
        )
        turn, self.singular, self.directions = np.linalg.svd(triangle)
        self.rank = int(np.sum(self.singular > RANK_TOLERANCE * self.singular.max(initial=0)))
        self.basis = basis @ turn[:, : self.rank]  # orthonormal; spans what the model can change
        # From coordinates in that basis to changes of the parameters.
        self.to_parameters = (
            self.directions[: self.rank].T / self.singular[: self.rank] / self.lengths[:, None]
        )

    def step(self, residuals: Array) -> Array:
        """The change of parameters that best cancels the residuals."""
        return np.asarray(-self.to_parameters @ (self.basis.T @ residuals))


def is_finite(residuals: Array, jacobian: Array | None = None) -> bool:
    """Whether there is a sum of squares, and room to work with its derivatives."""
    return bool(np.isfinite(residuals @ residuals)) and (
        jacobian is None or not jacobian.size or bool(max(jacobian.max(), -jacobian.min()) < 1e300)
    )


def project(problem: Problem, x: Array) -> tuple[Array, Factors | None]:
    """x with the best linear parameters for its other ones."""
    if not problem.linear:
        return x, None
    x = x.copy()
    x[problem.linear] = 0
    residuals, jacobian = problem.linearise(x, problem.linear)
    if not is_finite(residuals, jacobian):
        return x, None
    factors = Factors(jacobian)
    x[problem.linear] = factors.step(residuals)
    return x, factors
