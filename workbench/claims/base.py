"""A paper's testable statements, and how a verdict is reached."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from workbench.arrays import Array
from workbench.blocks import Block, Equation
from workbench.errors import InputError, NoSolutionError
from workbench.fitting.recipe import RecipeRun, recipe_path, run_recipe_file

VERDICTS = CONFIRMED, ERRATUM, NOT_REPRODUCED, NEEDS_DATA = (
    "confirmed",
    "erratum",
    "not reproduced",
    "needs data",
)
Exhibit = Callable[[], Iterable[Block]]


class Outcome(NamedTuple):
    """What a check found. `holds` is None where the data to test it do not exist."""

    published: str
    obtained: str
    holds: Any
    holds_if_corrected: Any = False

    @property
    def verdict(self) -> str:
        if self.holds is None:
            return NEEDS_DATA
        if self.holds:
            return CONFIRMED
        return ERRATUM if self.holds_if_corrected else NOT_REPRODUCED


@dataclass(frozen=True)
class Checked:
    """A claim with the verdict computed now, and the one on record."""

    id: str
    source: str
    statement: str
    published: str
    obtained: str
    tolerance: str
    verdict: str
    recorded: str

    @property
    def changed(self) -> bool:
        return self.verdict != self.recorded or not self.published


@dataclass(frozen=True)
class Claim:
    source: str
    name: str
    recorded: str
    statement: str
    tolerance: str
    test: Callable[[], Outcome]

    def check(self) -> Checked:
        try:
            found = self.test()
        except (
            InputError,
            NoSolutionError,
        ) as error:  # an altered digit can make a body impossible
            found = Outcome("", f"The check could not run: {error}", False)
        about = (self.statement, found.published, found.obtained, self.tolerance)
        return Checked(
            f"{self.source}.{self.name}", self.source, *about, found.verdict, self.recorded
        )


@dataclass(frozen=True)
class Paper:
    """What the report says of one paper, besides its recipes."""

    source: str
    heading: str
    equations: Sequence[Equation]
    claims: list[Claim] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)

    def claim(
        self, name: str, recorded: str, statement: str, tolerance: str
    ) -> Callable[[Callable[[], Outcome]], Callable[[], Outcome]]:
        """Register a check. `tolerance` says how close is close enough, and why."""

        def register(test: Callable[[], Outcome]) -> Callable[[], Outcome]:
            self.claims.append(Claim(self.source, name, recorded, statement, tolerance, test))
            return test

        return register

    def exhibit(self, blocks: Exhibit) -> Exhibit:
        """Register a function that yields tables and figures."""
        self.exhibits.append(blocks)
        return blocks


@cache
def refitted(name: str) -> RecipeRun:
    """A bundled recipe, run once for both its claims and its report."""
    return run_recipe_file(recipe_path(name))


def off_pct(found: Any, reference: Any) -> Array:
    """found / reference − 1, in per cent."""
    return np.ravel(100 * (np.asarray(found, dtype=float) / np.asarray(reference, dtype=float) - 1))


def within(differences: Any, tolerance: Any) -> bool:
    """False for NaN, and for nothing to compare."""
    return bool(np.size(differences) and np.all(np.abs(differences) <= tolerance))


def listed(values: Iterable[float], form: str) -> str:
    return ", ".join(format(value, form) for value in values).replace("-", "−")
