"""Fracture Workbench: a handbook of fracture solutions for cracked pipes that checks itself.

The names below, and each solution by its name with underscores (`elbow`, `pipe_weld`, …), are
the public interface. They load on first use, so that importing the package is quick.
"""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from workbench.core.errors import InputError, NoSolutionError, RangeError

__version__ = "0.2.0"

_HOMES = {
    "assess": "assessment.assess",
    "assess_cases": "assessment.assess",
    "audit": "audit.cells",
    "curve_ratio": "formulas.j_estimates",
    "evaluate_cases": "cases.batch",
    "fit": "fitting.engine",
    "fit_recipe": "fitting.recipe",
    "life": "fatigue.life",
    "life_cases": "fatigue.life",
    "load_table": "datasets.manifest",
    "match": "assessment.matching",
    "material": "materials.tensile",
    "optimised_k": "formulas.j_estimates",
    "read_table": "reading.reader",
    "search": "fitting.search",
}
__all__ = ["InputError", "NoSolutionError", "RangeError", *_HOMES]  # noqa: PLE0604


class _Package(ModuleType):
    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the subpackage `audit` must not hide the function of that name.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package


def _solutions() -> dict[str, Any]:
    found = import_module("workbench.bodies").all_solutions()
    return {name.replace("-", "_"): solution for name, solution in found.items()}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"workbench.{_HOMES[name]}"), name)
    is_module = any((Path(__file__).parent / f"{name}{end}").exists() for end in ("", ".py"))
    if not name.startswith("_") and not is_module and name in _solutions():
        return _solutions()[name]
    raise AttributeError(f"module 'workbench' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted([*__all__, *_solutions()])
