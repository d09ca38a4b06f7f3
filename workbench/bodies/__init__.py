"""One module for each cracked body. A `Solution` defined in any of them is found by name."""

import pkgutil
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from workbench.core.names import unknown

if TYPE_CHECKING:
    from workbench.model.solution import Solution


@cache
def body_modules() -> list[ModuleType]:
    found = pkgutil.walk_packages(__path__, f"{__name__}.")
    return [import_module(module.name) for module in found]


@cache
def all_solutions() -> "dict[str, Solution]":
    from workbench.model.solution import Solution

    found = [v for each in body_modules() for v in vars(each).values() if isinstance(v, Solution)]
    return {solution.name: solution for solution in sorted(found, key=lambda s: s.name)}


def find_solution(name: str) -> "Solution":
    if (name := str(name).strip().lower()) not in all_solutions():
        raise unknown("solution", name, all_solutions())
    return all_solutions()[name]
