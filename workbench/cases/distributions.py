"""Uncertain inputs, each a function of a standard normal score."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.core.arrays import Values
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.core.units import quantity, unit_of

_KEYS = {
    "normal": ("mean", "sd", "cov"),
    "lognormal": ("mean", "median", "sd", "cov"),
    "weibull": ("shape", "scale", "location"),
    "uniform": ("low", "high"),
}
_PURE = ("cov", "shape")
_MOST_BARE_COV = 2  # from here on, per cent is the likelier meaning


@dataclass(frozen=True)
class Distribution:
    """origin + size × a standard variable of this kind."""

    kind: str
    origin: float
    size: float
    shape: float = 1.0
    text: str = ""

    def at_score(self, z: Values) -> Values:
        if self.kind in ("normal", "lognormal"):
            return self.origin + self.size * (
                z if self.kind == "normal" else np.exp(self.shape * z)
            )
        from scipy.special import log_ndtr, ndtr  # slow to load

        standard = ndtr(z) if self.kind == "uniform" else (-log_ndtr(-z)) ** (1 / self.shape)
        return self.origin + self.size * standard

    @property
    def median(self) -> float:
        return float(self.at_score(0.0))


def typed_unit(value: Any) -> str:
    """The unit of a value, or of the first size within a distribution that has one."""
    parts = (
        [v for k, v in value.items() if k not in _PURE] if isinstance(value, Mapping) else [value]
    )
    return next(filter(None, map(unit_of, parts)), "")


def distribution(
    name: str, given: Mapping[str, Any], read: Callable[[str, bool], Values], has_zero: bool
) -> Distribution:
    """From a table such as {distribution = "normal", mean = "120 bar", cov = 0.1}.

    `read` gives a key's value in the input's own unit, as a difference if asked.
    """
    kind = str(given.get("distribution", "")).lower()
    if kind not in _KEYS:
        raise unknown(f"distribution of {name}", kind, _KEYS)
    numbers = {}
    for key in (key for key in given if key != "distribution"):
        if key not in _KEYS[kind]:
            raise unknown(f"key of the {kind} distribution of {name}:", str(key), _KEYS[kind])
        pure = key in _PURE
        value = (
            quantity(given[key], "1", f"{name}.{key}")
            if pure
            else read(key, key in ("sd", "scale"))
        )
        if np.ndim(value) or not np.isfinite(value):
            raise InputError(f"{name}.{key} must be one finite number.")
        numbers[key] = float(value)
    if not has_zero and (kind == "lognormal" or "cov" in numbers):
        raise InputError(
            f"{name} has no natural zero, so takes neither cov nor a lognormal; use sd."
        )
    if (cov := numbers.get("cov", 0)) >= _MOST_BARE_COV and not unit_of(given["cov"]):
        raise InputError(
            f"{name}.cov = {cov:g} is a deviation of {cov:g} times the mean. For per cent, write "
            f'cov = "{cov:g} %"; if it is meant, cov = "{100 * cov:g} %".'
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
        return Distribution(kind, low, high - low, text=text)
    if kind == "weibull":
        shape = need("shape")
        return Distribution(kind, numbers.get("location", 0), need("scale"), shape, text)
    spread = need("sd", "cov")
    if kind == "normal":
        mean = need("mean", above_zero=False)
        return Distribution(kind, mean, spread * (abs(mean) if "cov" in numbers else 1), text=text)
    centre = need("mean", "median")
    if "median" in numbers and "sd" in numbers:
        raise InputError(f"The lognormal distribution of {name} takes cov with a median, not sd.")
    sigma = np.sqrt(np.log1p(np.square(spread if "cov" in numbers else spread / centre)))
    median = centre * np.exp(-(sigma**2) / 2) if "mean" in numbers else centre
    return Distribution(kind, 0.0, median, sigma, text)
