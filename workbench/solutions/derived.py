"""Tables worked out from the stored ones, for recipes to fit. A solution module lists its own."""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module

import pandas as pd

from workbench import solutions
from workbench.datasets.manifest import datasets, load_table
from workbench.names import unknown


@cache
def derived_tables() -> dict[str, Callable[[], pd.DataFrame]]:
    """By name, from each module's DERIVED_TABLES. A function's docstring is the table's title."""
    names = [module.name for module in pkgutil.iter_modules(solutions.__path__)]
    modules = [import_module(f"{solutions.__name__}.{name}") for name in names]
    return {k: v for module in modules for k, v in getattr(module, "DERIVED_TABLES", {}).items()}


def any_table(name: str, *, as_printed: bool = False) -> pd.DataFrame:
    """A stored or a derived table."""
    if name in datasets():
        return load_table(name, as_printed=as_printed)
    if name not in derived_tables():
        raise unknown("dataset", name, [*datasets(), *derived_tables()])
    return derived_tables()[name]().copy()
