"""How a fit's error is measured."""

import math

import numpy as np

from workbench.core.arrays import Array


def percent_errors(fitted: Array, data: Array) -> Array:
    """fit/table − 1 in per cent; NaN where the table is zero."""
    return 100 * (fitted / np.where(data == 0, np.nan, data) - 1)


def error_range(errors: Array) -> tuple[float, float]:
    known = errors[~np.isnan(errors)]
    return (float(known.min()), float(known.max())) if known.size else (math.nan, math.nan)
