"""One module for each cracked body. A `Solution` defined in any of them is found by name."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from workbench.names import unknown

if TYPE_CHECKING:
    from workbench.solutions.base import Solution


@cache
def all_solutions() -> "dict[str, Solution]":
    from workbench.solutions.base import Solution

    modules = [import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)]
    found = [v for module in modules for v in vars(module).values() if isinstance(v, Solution)]
    return {solution.name: solution for solution in sorted(found, key=lambda s: s.name)}


def find_solution(name: str) -> "Solution":
    if name not in all_solutions():
        raise unknown("solution", name, all_solutions())
    return all_solutions()[name]
