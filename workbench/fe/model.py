"""What describes a model of `compute`: its inputs, grid and table. This needs no NGSolve."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from itertools import product
from typing import Any

from workbench.core.errors import InputError, RangeError
from workbench.core.names import unknown
from workbench.core.units import quantity
from workbench.fe.resolution import FINE, STANDARD, Resolution
from workbench.model.glossary import INPUTS

Row = dict[str, float | str]
Allowed = tuple[float, float] | Sequence[str]


@dataclass(frozen=True)
class Model:
    """One family of cracked bodies."""

    name: str
    table: str
    function: str  # module.function in this package
    method: str
    inputs: Mapping[str, Allowed]  # what the mesh generator is known to cope with
    grid: Sequence[Row]
    checks: Sequence[Row]  # solved again on the fine mesh, to measure the error
    results: Sequence[str]  # the columns whose error is measured
    defaults: Row = field(default_factory=dict)
    meshes: tuple[Resolution, Resolution] = (STANDARD, FINE)  # of the table, and of its checks
    is_result: Callable[[Any, str], bool] | None = None  # which cells count; else all of `results`
    check: Callable[[Any], None] | None = None  # refuses inputs that do not fit together

    def checked(self, given: Mapping[str, str]) -> Row:
        """Some inputs, from text, within what the mesh generator is known to cope with."""
        values: Row = {}
        for name, text in given.items():
            if name not in self.inputs:
                raise unknown(f"input of {self.name}", name, self.inputs)
            low, high = self.inputs[name][0], self.inputs[name][-1]
            if isinstance(low, str) or isinstance(high, str):
                if text not in self.inputs[name]:
                    raise unknown(name, text, map(str, self.inputs[name]))
                values[name] = text
                continue
            values[name] = value = quantity(
                text, INPUTS[name].unit if name in INPUTS else "1", name
            )
            if not low <= value <= high:
                raise RangeError(
                    f"{name} = {value:g} is outside the range of the model, {low:g} to {high:g}."
                )
        return values

    def case(self, given: Mapping[str, str]) -> Row:
        """A whole case, from text."""
        case = self.defaults | self.checked(given)
        if missing := [name for name in self.inputs if name not in case]:
            raise InputError(f"One case of {self.name} needs {', '.join(missing)} too.")
        if self.check is not None:
            self.check(case)
        return {name: case[name] for name in self.inputs}

    def solve(self, case: Row, mesh: Resolution) -> list[Row]:
        """The table's rows for one case."""
        module, function = self.function.split(".")
        rows = getattr(import_module(f"workbench.fe.{module}"), function)(mesh, **case)
        return [{name: case[name] for name in self.inputs} | row for row in rows]


def grid_of(**axes: Sequence[float | str]) -> list[Row]:
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def cases_of(names: str, *cases: Sequence[float | str]) -> list[Row]:
    return [dict(zip(names.split(), case, strict=True)) for case in cases]
