"""Tables worked out from the stored ones, for recipes to fit. A solution module lists its own."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from workbench.bodies import body_modules
from workbench.core.names import unknown
from workbench.datasets.manifest import datasets, load_table

if TYPE_CHECKING:
    import pandas as pd


@cache
def derived_tables() -> dict[str, Callable[[], "pd.DataFrame"]]:
    """By name, from each module's DERIVED_TABLES. A function's docstring is the table's title."""
    return {k: v for m in body_modules() for k, v in getattr(m, "DERIVED_TABLES", {}).items()}


def any_table(name: str, *, as_printed: bool = False) -> "pd.DataFrame":
    """A stored or a derived table."""
    if name in datasets():
        return load_table(name, as_printed=as_printed)
    if name not in derived_tables():
        raise unknown("dataset", name, [*datasets(), *derived_tables()])
    return derived_tables()[name]().copy()
