"""With other numbers to read, each verdict that finds a paper right, or mends it, must turn."""

import dataclasses
import inspect
from itertools import product

import numpy as np
import pandas as pd
import pytest

from workbench.assessment.results import Result
from workbench.claims import papers
from workbench.claims.base import NEEDS_DATA, NOT_REPRODUCED

CLAIMS = {f"{c.source}.{c.name}": c for paper in papers().values() for c in paper.claims}
FAVOURABLE = [
    name for name, claim in CLAIMS.items() if claim.recorded not in (NEEDS_DATA, NOT_REPRODUCED)
]
JUDGES = ("off_pct", "within", "peak", "span", "listed", "Outcome")


def altered(value, random):
    """The same kind of thing, with other numbers in it."""
    if isinstance(value, pd.DataFrame):
        column = random.choice(value.select_dtypes("number").columns)
        table = value.assign(**{column: altered(value[column], random)})
        return table if random.random() < 0.8 else table.iloc[: len(table) // 2]
    if isinstance(value, float | np.ndarray | pd.Series):
        factors = np.exp(random.normal(0, random.choice([0.3, 3]), np.shape(value)))
        return value * factors + (random.random() < 0.2)
    if isinstance(value, Result):
        return dataclasses.replace(value, _values=altered(dict(value), random))
    if isinstance(value, dict):
        return {key: altered(item, random) for key, item in value.items()}
    if isinstance(value, tuple | list):
        items = [altered(item, random) for item in value]
        return type(value)(*items) if hasattr(value, "_fields") else type(value)(items)
    if callable(value) and not inspect.isclass(value):
        return lambda *some, **named: altered(value(*some, **named), random)
    if inspect.ismodule(value) or dataclasses.is_dataclass(value):
        return Altered(value, random)
    return value


class Altered:
    def __init__(self, real, random):
        self._real, self._random = real, random

    def __getattr__(self, name):
        return altered(getattr(self._real, name), self._random)


def names_in(code, scope):
    """What the code reads, itself or through the plain private functions of its module."""
    private = [scope.get(name) for name in code.co_names if name.startswith("_")]
    inner = [each for each in code.co_consts if inspect.iscode(each)]
    inner += [f.__code__ for f in private if inspect.isfunction(f) and f.__globals__ is scope]
    return [*code.co_names, *(name for each in inner for name in names_in(each, scope))]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", FAVOURABLE)
def test_the_verdict_turns(name):
    claim = CLAIMS[name]
    assert not claim.check().changed  # and every cache now holds the true numbers
    test = getattr(claim.test, "func", claim.test)
    scope = test.__globals__
    sources = [
        key
        for key in dict.fromkeys(names_in(test.__code__, scope))
        if key in scope and key not in (*JUDGES, "np", "pd")
        if callable(scope[key]) or isinstance(scope[key], dict) or inspect.ismodule(scope[key])
    ]
    for seed, source in product(range(40), sources):
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(scope, source, altered(scope[source], np.random.default_rng(seed)))
            try:
                outcome = claim.test()
            except (ValueError, LookupError, AttributeError, TypeError, StopIteration):
                continue  # a crash is no verdict
        if outcome.verdict(claim.finding and claim.finding[1].garbled) != claim.recorded:
            return
    pytest.fail(f"No change to {sources} turns the verdict.")
