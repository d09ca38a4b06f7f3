"""The main job: run the recipes, check the claims, gather the exhibits."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from workbench.claims import papers
from workbench.claims.base import Checked, Paper, refitted
from workbench.fitting.recipe import RecipeRun, load_recipe
from workbench.names import unknown
from workbench.tables.datasets import altered_tables, bundled_recipes, datasets, load_table


@dataclass(frozen=True)
class Refit:
    papers: list[Paper]
    fits: dict[str, RecipeRun]
    claims: list[Checked]
    altered: list[str]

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

    def as_dict(self) -> dict[str, Any]:
        return {
            "fits": {name: run.as_dict() for name, run in self.fits.items()},
            "claims": [asdict(claim) for claim in self.claims],
            "failures": self.failures,
        }


def refit(names: Sequence[str] = ()) -> Refit:
    """Everything, or the named recipes and papers. A recipe brings its paper's claims."""
    source_of = {name: load_recipe(path).source for name, path in bundled_recipes().items()}
    for name in names:
        if name not in source_of and name not in papers():
            raise unknown("recipe or paper", name, [*source_of, *papers()])
    recipes = [name for name in source_of if not names or {name, source_of[name]} & set(names)]
    wanted = {*names, *(source_of[name] for name in recipes)}
    chosen = [paper for source, paper in papers().items() if not names or source in wanted]
    for name in datasets():  # a damaged file is bad input, not a finding about a paper
        load_table(name)
    claims = [claim.check() for paper in chosen for claim in paper.claims]
    order = [*papers(), *source_of.values()]
    recipes.sort(key=lambda name: order.index(source_of[name]))
    return Refit(chosen, {name: refitted(name) for name in recipes}, claims, altered_tables())
