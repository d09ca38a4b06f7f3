"""Names for the array types used throughout, and helpers that are as quick on one number."""

from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Index = NDArray[np.integer[Any]]
Values = float | Array
absolute: Callable[[Any], Any] = abs  # ten times as quick as NumPy's on one number
_Part = TypeVar("_Part")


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


def _each_array(thing: _Part, change: Callable[[Any], Any]) -> _Part:
    found: Any = thing
    if isinstance(thing, np.ndarray) and thing.ndim:
        found = change(thing)
    elif isinstance(thing, list):
        found = [_each_array(item, change) for item in thing]
    elif is_dataclass(thing) and not isinstance(thing, type):
        parts = {f.name: _each_array(getattr(thing, f.name), change) for f in fields(thing)}
        found = replace(thing, **parts)
    return found


def some_of(thing: _Part, cases: Any) -> _Part:
    """Some of the cases of an array, or of every array within a dataclass."""
    return _each_array(thing, lambda array: array[..., cases] if array.shape[-1] > 1 else array)


def picked(thing: _Part, rows: Index, cases: Index) -> _Part:
    """Like `some_of`, with one of the `rows` for each case where an array has several."""

    def pick(array: Array) -> Array:
        if array.ndim == 1:
            return some_of(array, cases)
        return array[rows * (len(array) > 1), cases * (array.shape[1] > 1)]

    return _each_array(thing, pick)
