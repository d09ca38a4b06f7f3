"""How to fit: the objective, starts, bounds and weights, checked against the model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.fitting.minimax import BANDS

OBJECTIVES = ("least-squares", "relative", "minimax", "upper", "lower", "robust")
AS_WRITTEN = ("least-squares", "robust")  # the others judge fit/table − 1
Bounds = Mapping[str, Sequence[float | None]]


@dataclass(frozen=True)
class Settings:
    """How to fit."""

    objective: str = "least-squares"
    start: Mapping[str, float] = field(default_factory=dict)
    bounds: Bounds = field(default_factory=dict)
    weights: str | None = None  # a column: each squared residual counts this many times
    sigma: str | None = None  # a column of standard deviations: the weight is 1/σ²
    absolute_sigma: bool = False  # take those as known, and do not scale the errors by the scatter
    censored: str | None = None  # the column that marks run-outs, or "none"
    survival: float | None = None  # of the design curve
    confidence: float | None = None

    def allows(self, values: Mapping[str, float]) -> bool:
        """Whether the bounds hold these values of all the parameters."""
        (low, high), x = replace(self, start={}).limits(list(values)), np.array([*values.values()])
        return bool(np.all((low <= x) & (x <= high)))

    def limits(self, names: Sequence[str]) -> tuple[Array, Array]:
        """The lower and upper bounds, once the settings have been checked against the model."""
        if self.objective not in OBJECTIVES:
            raise unknown("objective", self.objective, OBJECTIVES)
        if self.weights and self.sigma:
            raise InputError("Give either weights or sigma, not both.")
        if self.absolute_sigma and not (self.sigma and self.objective == "least-squares"):
            raise InputError("absolute_sigma needs a column of sigma, and plain least squares.")
        if (self.weights or self.sigma) and self.objective in BANDS:
            raise InputError(
                f"The objective {self.objective} bounds every point alike, so takes no weights."
            )
        for name, share in (("survival", self.survival), ("confidence", self.confidence)):
            if share is not None and not 0.5 <= share < 1:
                raise InputError(f"The {name} is a share from 0.5 to below 1, such as 0.95.")
        for name in (*self.start, *self.bounds):
            if name not in names:
                raise unknown("parameter", name, names)
        limits = np.tile([-np.inf, np.inf], (len(names), 1))
        for name, row in zip(names, limits, strict=True):
            pair = self.bounds.get(name, (None, None))
            if len(pair) == 2:
                row[:] = [
                    end if given is None else given for given, end in zip(pair, row, strict=True)
                ]
            if len(pair) != 2 or not (row[0] < row[1] or -np.inf < row[0] == row[1] < np.inf):
                raise InputError(
                    f"The bounds of {name} must be a lower and a higher number, or equal to fix it."
                )
            if name in self.start and not (
                row[0] <= self.start[name] <= row[1] and math.isfinite(self.start[name])
            ):
                raise InputError(
                    f"The start {name} = {self.start[name]:g} is not a finite number "
                    "within its bounds."
                )
        return limits[:, 0], limits[:, 1]
