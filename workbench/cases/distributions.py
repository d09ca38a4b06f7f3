"""Uncertain inputs, each a function of a standard normal score."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr

from workbench.core.arrays import Array, Values
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.core.units import CELSIUS, number_and_unit, scale

_KEYS = {
    "normal": ("mean", "sd", "cov"),
    "lognormal": ("mean", "median", "sd", "cov"),
    "weibull": ("shape", "scale", "location"),
    "uniform": ("low", "high"),
}


@dataclass(frozen=True)
class Distribution:
    text: str
    at_score: Callable[[Values], Values | Array]

    @property
    def median(self) -> float:
        return float(self.at_score(0.0))


def distribution(name: str, unit: str, given: Mapping[str, Any]) -> Distribution:
    """From a case file's table, such as {distribution = "normal", mean = "120 bar", cov = 0.1}."""
    kind = str(given.get("distribution", "")).lower()
    if kind not in _KEYS:
        raise unknown(f"distribution of {name}", kind, _KEYS)
    numbers = {}
    for key in (key for key in given if key != "distribution"):
        if key not in _KEYS[kind]:
            raise unknown(f"key of the {kind} distribution of {name}:", key, _KEYS[kind])
        target, place = "1" if key in ("cov", "shape") else unit, f"{name}.{key}"
        number, typed = number_and_unit(given[key], place)
        factor, shift = scale(typed or target, target, place)
        numbers[key] = number * factor + shift * (key not in ("sd", "scale"))

    if unit == CELSIUS and (kind == "lognormal" or "cov" in numbers):
        raise InputError(
            f"{name} has no natural zero, so takes neither cov nor a lognormal; use sd."
        )

    def need(*keys: str, above_zero: bool = True) -> float:
        present = [key for key in keys if key in numbers]
        if len(present) != 1:
            raise InputError(f"The {kind} distribution of {name} needs {' or '.join(keys)}, once.")
        if above_zero and numbers[present[0]] <= 0:
            raise InputError(f"{name}.{present[0]} must be above 0, not {numbers[present[0]]:g}.")
        return numbers[present[0]]

    text = f"{kind}: " + ", ".join(f"{key} {value:.6g}" for key, value in numbers.items())
    if kind == "uniform":
        low, high = need("low", above_zero=False), need("high", above_zero=False)
        if not low < high:
            raise InputError(f"The uniform distribution of {name} needs low below high.")
        return Distribution(text, lambda z: low + (high - low) * ndtr(z))
    if kind == "weibull":
        shape, size, location = need("shape"), need("scale"), numbers.get("location", 0)
        return Distribution(text, lambda z: location + size * (-log_ndtr(-z)) ** (1 / shape))
    spread = need("sd", "cov")
    if kind == "normal":
        mean = need("mean", above_zero=False)
        return Distribution(
            text, lambda z: mean + z * spread * (abs(mean) if "cov" in numbers else 1)
        )
    centre = need("mean", "median")
    if "median" in numbers and "sd" in numbers:
        raise InputError(f"The lognormal distribution of {name} takes cov with a median, not sd.")
    sigma = np.sqrt(np.log1p(np.square(spread if "cov" in numbers else spread / centre)))
    median = centre * np.exp(-(sigma**2) / 2) if "mean" in numbers else centre
    return Distribution(text, lambda z: median * np.exp(sigma * z))
