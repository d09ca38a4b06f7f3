"""Fracture Workbench: a handbook of fracture solutions for cracked pipes that checks itself.

The public interface is the names below, and for each body a function (`pipe_surface`) and a class
(`PipeSurface`). They load on first use, so that importing the package is quick.
"""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from workbench.core.errors import InputError, NoSolutionError, RangeError

if TYPE_CHECKING:  # for editors; a test holds these to _HOMES
    from workbench.assessment.assess import assess as assess
    from workbench.assessment.lists import assess_cases as assess_cases
    from workbench.assessment.lists import evaluate_cases as evaluate_cases
    from workbench.assessment.matching import match as match
    from workbench.datasets.manifest import load_table as load_table
    from workbench.fatigue.life import life as life
    from workbench.fatigue.lists import life_cases as life_cases
    from workbench.fitting.engine import fit as fit
    from workbench.fitting.recipe import fit_recipe as fit_recipe
    from workbench.fitting.search import search as search
    from workbench.formulas.j_estimates import curve_ratio as curve_ratio
    from workbench.formulas.j_estimates import optimised_k as optimised_k
    from workbench.materials.tensile import material as material
    from workbench.objects.case import Case as Case
    from workbench.objects.parts import *  # noqa: F403
    from workbench.reading.reader import read_table as read_table
    from workbench.report.handbook import refit as refit

__version__ = "0.2.0"

_HOMES = {
    "assess": "assessment.assess",
    "assess_cases": "assessment.lists",
    "audit": "audit.cells",
    "Case": "objects.case",
    "curve_ratio": "formulas.j_estimates",
    "evaluate_cases": "assessment.lists",
    "fit": "fitting.engine",
    "fit_recipe": "fitting.recipe",
    "life": "fatigue.life",
    "life_cases": "fatigue.lists",
    "load_table": "datasets.manifest",
    "match": "assessment.matching",
    "material": "materials.tensile",
    "optimised_k": "formulas.j_estimates",
    "read_table": "reading.reader",
    "refit": "report.handbook",
    "search": "fitting.search",
    **dict.fromkeys(["Cycling", "Growth", "Loading", "Material"], "objects.parts"),
}


class _Package(ModuleType):
    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the module `audit` or `refit` must not hide the function of that name.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package


def _bodies() -> dict[str, str]:
    """The solution that each function and each class is of."""
    names = import_module("workbench.bodies").all_solutions()
    functions = {name.replace("-", "_"): name for name in names}
    return functions | {each.class_name: name for name, each in names.items()}


def _found(name: str) -> Any:
    if name == "__all__":
        return __dir__()
    if name in _HOMES:
        return getattr(import_module(f"workbench.{_HOMES[name]}"), name)
    is_module = {name, f"{name}.py"} & {path.name for path in Path(__file__).parent.iterdir()}
    if name.startswith("_") or is_module or name not in _bodies():
        raise AttributeError(f"module 'workbench' has no attribute '{name}'")
    if name[0].isupper():
        return getattr(import_module("workbench.objects.parts"), name)
    return import_module("workbench.assessment.evaluate").solution_function(_bodies()[name])


def __getattr__(name: str) -> Any:
    globals()[name] = _found(name)
    return globals()[name]


def __dir__() -> list[str]:
    errors = (InputError, NoSolutionError, RangeError)
    return sorted([*(error.__name__ for error in errors), *_HOMES, *_bodies()])
