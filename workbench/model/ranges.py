"""What a body must satisfy to exist at all, and the span that its solution was made for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.core.arrays import Values, anywhere
from workbench.core.findings import Finding

_SLACK = 1e-9  # a ratio that meets its limit may miss it by rounding


@dataclass(frozen=True)
class Range:
    """The span of a ratio that a solution was made for, and the crack sizes above and below it."""

    name: str
    of: Callable[[Any], Values]
    low: float
    high: float
    rises_with: str = ""
    falls_with: str = ""

    def excludes(self, value: Values) -> Any:
        low, high = self.low - _SLACK * abs(self.low), self.high + _SLACK * abs(self.high)
        return (value < low) | (value > high)

    @property
    def span(self) -> str:
        if np.isinf(self.high):
            return f"{self.low:g} and above"
        return f"{self.low:g}" + f" to {self.high:g}" * (self.high > self.low)


@dataclass(frozen=True)
class Rule:
    """What a body must satisfy to exist at all; `sizes` are those that a message quotes."""

    text: str
    sizes: Sequence[str]
    holds: Callable[[Any], Any]


SHALLOWER_THAN_WALL = Rule(
    "the crack must be shallower than the wall", ["a", "t"], lambda b: b.a < b.t
)
HOLLOW = Rule("the wall must be thinner than the diameter", ["rm", "t"], lambda b: b.t < 2 * b.rm)


def out_of_range(ranges: Sequence[Range], of: Any, solution: str) -> list[Finding]:
    found = []
    for span in ranges:
        value = span.of(of)
        if value is not None and anywhere(outside := span.excludes(value)):
            text = f"{span.name} = {{:.6g}} is outside the range of {solution}, {span.span}."
            found.append(Finding(outside, text, [value], out_of_range=True))
    return found
