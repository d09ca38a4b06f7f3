"""The main job: run the recipes, check the claims, gather the exhibits."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from workbench.claims import papers
from workbench.claims.base import VERDICTS, Checked, Paper, begin_refits, refitted
from workbench.claims.findings import Found, ranked
from workbench.core.names import unknown
from workbench.core.parallel import workers
from workbench.datasets.manifest import altered_tables, bundled_recipes, datasets, load_table
from workbench.fitting.recipe import RecipeRun, load_recipe


@dataclass(frozen=True)
class Refit:
    papers: list[Paper]
    fits: dict[str, RecipeRun]
    claims: list[Checked]
    altered: list[str]
    whole: bool = True  # no names were given, so the solutions belong in its report too

    @property
    def failures(self) -> list[str]:
        """Why this run must not be trusted; empty if it may."""
        changed = [
            f"Claim {claim.id} is recorded as '{claim.recorded}' but is now '{claim.verdict}': "
            f"{claim.obtained}"
            for claim in self.claims
            if claim.changed
        ]
        edited = [
            f"The published table {datasets()[name].file} no longer has the digits in the manifest."
            for name in self.altered
        ]
        lost = [name for name, run in self.fits.items() if not run.result.converged]
        return changed + edited + [f"The recipe {name} did not converge." for name in lost]

    @cached_property
    def findings(self) -> list[Found]:
        return ranked(self.papers, self.claims)

    def counts(self, source: str | None = None) -> dict[str, int]:
        """Claims that are confirmed or need data, and findings of each other kind."""
        claims = [c for c in self.claims if c.where and source in (None, c.source)]
        verdicts = [c.verdict for c in claims if c.finding is None]
        verdicts += [each.verdict for each in self.findings if source in (None, each.paper.source)]
        return {verdict: verdicts.count(verdict) for verdict in VERDICTS}

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.counts().items())
        return f"<refit of {len(self.fits)} recipes; {counts}>"

    def as_dict(self) -> dict[str, Any]:
        return {
            "fits": {name: run.as_dict() for name, run in self.fits.items()},
            "claims": [asdict(claim) for claim in self.claims],
            "findings": {each.id: each.as_dict() for each in self.findings},
            "counts": self.counts(),
            "failures": self.failures,
        }


def run_checks(names: Sequence[str] = ()) -> Refit:
    """Everything, or the named recipes and papers. A recipe brings its paper's claims."""
    loaded = {name: load_recipe(path) for name, path in bundled_recipes().items()}
    source_of = {name: recipe.source for name, recipe in loaded.items()}
    for name in names:
        if name not in source_of and name not in papers():
            raise unknown("recipe or paper", name, [*source_of, *papers()])
    recipes = [name for name in source_of if not names or {name, source_of[name]} & set(names)]
    wanted = {*names, *(source_of[name] for name in recipes)}
    chosen = [paper for source, paper in papers().items() if not names or source in wanted]
    for name in datasets():  # a damaged file is bad input, not a finding about a paper
        load_table(name)
    order = [*papers(), *source_of.values()]
    recipes.sort(key=lambda name: order.index(source_of[name]))
    with workers(in_parallel=not names) as pool:
        longest_first = sorted(recipes, key=lambda name: -len(loaded[name].by))
        begin_refits(() if names else longest_first, pool)
        claims = [claim.check() for paper in chosen for claim in paper.claims]
        fits = {name: refitted(name) for name in recipes}
    return Refit(chosen, fits, claims, altered_tables(), not names)
