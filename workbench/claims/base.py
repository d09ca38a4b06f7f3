"""A paper's testable statements, and how a verdict is reached."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from workbench.claims.trials import Trial
from workbench.core.arrays import Array
from workbench.core.blocks import Block, Equation
from workbench.core.errors import InputError, NoSolutionError
from workbench.fitting.recipe import RecipeRun, recipe_path, run_recipe_file

VERDICTS = CONFIRMED, EXPLAINED, GARBLED, ERRATUM, NOT_REPRODUCED, NEEDS_DATA = (
    "confirmed",
    "explained",
    "garbled text",
    "erratum",
    "not reproduced",
    "needs data",
)
MEANINGS = {
    CONFIRMED: "we find the same, or a result inside the printed bound",
    EXPLAINED: "we find otherwise, and a calculation shows why",
    GARBLED: "our copy of the text is wrong; the print may be right",
    ERRATUM: "the print is wrong, and the correction is shown to work",
    NOT_REPRODUCED: "we find otherwise, and the cause is not shown",
    NEEDS_DATA: "the test needs what was never printed",
}
Exhibit = Callable[[], Iterable[Block]]


class Outcome(NamedTuple):
    """What a check found. `holds` is None where the data to test it do not exist.

    `loads_pct` is the load at a given J by the printed values, over ours, less 1, at each point.
    """

    published: str
    obtained: str
    holds: Any
    holds_if_corrected: Any = False
    holds_if_explained: Any = False
    difference_pct: float | None = None
    loads_pct: Any = ()

    def verdict(self, garbled: bool = False) -> str:
        if self.holds is None:
            return NEEDS_DATA
        if self.holds:
            return CONFIRMED
        if self.holds_if_corrected:
            return GARBLED if garbled else ERRATUM
        return EXPLAINED if self.holds_if_explained else NOT_REPRODUCED


@dataclass(frozen=True)
class Finding:
    """One cause, however many claims show it.

    A finding about a paper has a `title` and three sentences. In `finds`, {difference} is the size
    of that of the claim `measured_by`, and {loads} the range of its claims' effects on the load.
    """

    cause: str
    title: str = ""
    prints: str = ""
    finds: str = ""
    advice: str = ""
    measured_by: str = ""
    solutions: Sequence[str] | None = None  # whose pages name it, if not the paper's own solution
    garbled: bool = False  # it looks like a fault of the text's extraction


@dataclass(frozen=True)
class Checked:
    """A claim with the verdict computed now, and the one on record."""

    id: str
    source: str
    where: str | None  # None for a check of our own, which no paper claims
    statement: str
    published: str
    obtained: str
    difference_pct: float | None
    tolerance: str
    verdict: str
    recorded: str
    finding: str | None
    cause: str | None
    load_effect_pct: float | None  # the worst of the range: positive where the print is unsafe
    load_range_pct: tuple[float, float] | None

    @property
    def changed(self) -> bool:
        return self.verdict != self.recorded or not self.published


def _rounded(value: float) -> float:
    """So that the report's bytes do not follow the last bits of a solver."""
    return float(f"{round(value, 3) + 0:.4g}")


def worst_effect(loads_pct: Sequence[float]) -> float | None:
    """The most unsafe; or if none is by a tenth of a per cent, the furthest from zero."""
    if not loads_pct:
        return None
    return max(loads_pct) if max(loads_pct) >= 0.1 else max(loads_pct, key=abs)


@dataclass(frozen=True)
class Claim:
    source: str
    name: str
    recorded: str
    statement: str
    tolerance: str
    test: Callable[[], Outcome]
    where: str | None = None
    finding: tuple[str, Finding] | None = None

    def check(self) -> Checked:
        try:
            found = self.test()
        except (
            InputError,
            NoSolutionError,
        ) as error:  # an altered digit can make a body impossible
            found = Outcome("", f"The check could not run: {error}", False)
        verdict = found.verdict(self.finding is not None and self.finding[1].garbled)
        finding = None if verdict in (CONFIRMED, NEEDS_DATA) else self.finding
        loads = [*map(_rounded, np.ravel(found.loads_pct))]
        return Checked(
            id=f"{self.source}.{self.name}",
            source=self.source,
            where=self.where,
            statement=self.statement,
            published=found.published,
            obtained=found.obtained,
            difference_pct=None if found.difference_pct is None else _rounded(found.difference_pct),
            tolerance=self.tolerance,
            verdict=verdict,
            recorded=self.recorded,
            finding=None if finding is None else f"{self.source}.{finding[0]}",
            cause=None if finding is None else finding[1].cause,
            load_effect_pct=worst_effect(loads),
            load_range_pct=(min(loads), max(loads)) if loads else None,
        )


@dataclass(frozen=True)
class Paper:
    """What the report says of one paper, besides its recipes."""

    source: str
    heading: str
    solution: str  # whose sketch shows the paper's body
    equations: Sequence[Equation]
    findings: dict[str, Finding] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)
    headlines: list[Exhibit] = field(default_factory=list)
    trials: dict[str, Callable[[], Iterable[Trial]]] = field(default_factory=dict)

    def claim(
        self,
        name: str,
        recorded: str,
        statement: str,
        tolerance: str,
        *,
        where: str | None,
        finding: str = "",
    ) -> Callable[[Callable[[], Outcome]], Callable[[], Outcome]]:
        """Register a check. `tolerance` says how close is close enough, and why.

        `where` is the place in the paper, or None for a check of our own. `finding` names the
        cause of a difference, if that is not the finding with the claim's own name.
        """
        key = finding or name
        cause = (key, self.findings[key]) if finding or key in self.findings else None

        def register(test: Callable[[], Outcome]) -> Callable[[], Outcome]:
            about = (name, recorded, statement, tolerance, test, where, cause)
            self.claims.append(Claim(self.source, *about))
            return test

        return register

    def exhibit(self, blocks: Exhibit) -> Exhibit:
        """Register a function that yields tables and figures."""
        self.exhibits.append(blocks)
        return blocks

    def headline(self, blocks: Exhibit) -> Exhibit:
        """Register a refit for the report's first page."""
        self.headlines.append(blocks)
        return blocks

    def tries(self, finding: str) -> Callable[[Callable[[], Iterable[Trial]]], None]:
        """Register the likely causes of a finding that is not reproduced, as they were tried."""
        return lambda trials: self.trials.update({finding: trials})


_BEGUN: dict[str, Future[RecipeRun]] = {}


def begin_refits(names: Iterable[str], pool: Executor) -> None:
    """So that claims can be checked while the recipes run."""
    _BEGUN.update({name: pool.submit(run_recipe_file, recipe_path(name)) for name in names})


@cache
def refitted(name: str) -> RecipeRun:
    """A bundled recipe, run once for both its claims and its report."""
    return _BEGUN.pop(name).result() if name in _BEGUN else run_recipe_file(recipe_path(name))


def off_pct(found: Any, reference: Any) -> Array:
    """found / reference − 1, in per cent."""
    return np.ravel(100 * (np.asarray(found, dtype=float) / np.asarray(reference, dtype=float) - 1))


def in_load(printed: Any, ours: Any, n: Any) -> Array:
    """What a printed J, or h1, does to the load at a given J, in per cent; n is 1 if elastic."""
    return np.ravel(
        100
        * ((np.asarray(ours, float) / np.asarray(printed, float)) ** (1 / (np.asarray(n) + 1)) - 1)
    )


def peak(differences: Any) -> float:
    """The one furthest from zero, with its sign."""
    values = np.ravel(np.asarray(differences, dtype=float))
    return float(values[np.abs(values).round(6).argmax()])


def within(differences: Any, tolerance: Any) -> bool:
    """False for NaN, and for nothing to compare."""
    return bool(np.size(differences) and np.all(np.abs(differences) <= tolerance))


def listed(values: Iterable[float], form: str) -> str:
    return ", ".join(format(value, form) for value in values).replace("-", "−")
