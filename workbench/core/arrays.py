"""Names for the array types used throughout, and helpers that are as quick on one number."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Index = NDArray[np.integer[Any]]
Values = float | Array


def anywhere(where: Any) -> bool:
    return bool(where.any() if isinstance(where, np.ndarray) else where)


def choose(where: Any, chosen: Any, otherwise: Any) -> Any:
    """NumPy's `where`."""
    if isinstance(where, np.ndarray):
        return np.where(where, chosen, otherwise)
    return chosen if where else otherwise


def polynomial(x: Values, coefficients: Sequence[Values]) -> Any:
    """c_0 + c_1 x + c_2 x² + …"""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total
