"""The steps of a calculation, noted as it runs, so that a sheet shows the sums that were done."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from workbench.core.arrays import Values

_Value = TypeVar("_Value")
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*(?![\w(])")


@dataclass(frozen=True)
class Step:
    """`numbers` is the formula with values in place of its symbols; empty for a look-up."""

    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str


class Note:
    """Notes nothing: what a calculation is given when no sheet is wanted."""

    def step(self, symbol: str, formula: str, value: _Value, unit: str = "") -> _Value:
        """The formula is arithmetic on the inputs and on earlier steps, with ^ for a power."""
        return value

    def look_up(self, symbol: str, source: str, value: _Value, unit: str = "") -> _Value:
        return value


SILENT = Note()


class Working(Note):
    """The steps for one case, at one point of its front."""

    def __init__(self, known: Mapping[str, Values], point: int) -> None:
        self._point = point
        self._known = {name: self._number(value) for name, value in known.items()}
        self.steps: list[Step] = []

    def _number(self, value: object) -> float:
        values = np.ravel(np.asarray(value, dtype=float))
        return float(values[self._point if len(values) > 1 else 0])

    def _add(self, symbol: str, formula: str, numbers: str, value: object, unit: str) -> None:
        step = Step(symbol, formula, numbers, self._number(value), unit)
        if step not in self.steps:
            self.steps.append(step)
        self._known[symbol] = step.value

    def step(self, symbol: str, formula: str, value: _Value, unit: str = "") -> _Value:
        def written(name: re.Match[str]) -> str:
            if name[0] == "π":
                return "π"
            number = self._known[name[0]] + 0
            return f"({number:.5g})" if number < 0 else f"{number:.5g}"

        self._add(symbol, formula, _NAME.sub(written, formula), value, unit)
        return value

    def look_up(self, symbol: str, source: str, value: _Value, unit: str = "") -> _Value:
        self._add(symbol, source, "", value, unit)
        return value
