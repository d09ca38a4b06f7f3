"""One module or package for each paper. Any that defines `PAPER` is checked and reported."""

import pkgutil
from functools import cache
from importlib import import_module

from workbench.claims.base import Paper
from workbench.datasets.manifest import sources


@cache
def papers() -> dict[str, Paper]:
    """By source, in the order of the manifest."""
    modules = [import_module(m.name) for m in pkgutil.walk_packages(__path__, f"{__name__}.")]
    found = {m.PAPER.source: m.PAPER for m in modules if hasattr(m, "PAPER")}
    return {source: found[source] for source in sources() if source in found}
