"""The claims that differ, gathered by their cause and ranked by what they do to a load."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from workbench.claims.base import VERDICTS, Checked, Finding, Paper, worst_effect
from workbench.claims.trials import Trial
from workbench.core.blocks import span


@dataclass(frozen=True)
class Found:
    """A finding about a paper, with its claims as they were checked."""

    paper: Paper
    name: str
    claims: Sequence[Checked]

    @property
    def id(self) -> str:
        return f"{self.paper.source}.{self.name}"

    @property
    def about(self) -> Finding:
        return self.paper.findings[self.name]

    @property
    def verdict(self) -> str:
        """The gravest among its claims."""
        return max((claim.verdict for claim in self.claims), key=VERDICTS.index)

    @property
    def _loads(self) -> list[float]:
        return [end for claim in self.claims for end in claim.load_range_pct or ()]

    @property
    def load_effect_pct(self) -> float | None:
        return worst_effect(self._loads)

    @property
    def solutions(self) -> Sequence[str]:
        return [self.paper.solution] if self.about.solutions is None else self.about.solutions

    @property
    def sentences(self) -> dict[str, str]:
        wanted = f"{self.paper.source}.{self.about.measured_by or self.name}"
        claim = next((c for c in self.claims if c.id == wanted), self.claims[0])
        size = abs(claim.difference_pct or 0)
        finds = self.about.finds.format(
            difference=f"{size:.{int(size < 10)}f}", loads=span(self._loads, "+.0f")
        )
        return {
            "paper_prints": self.about.prints,
            "we_find": finds,
            "what_to_do": self.about.advice,
        }

    @cached_property
    def trials(self) -> list[Trial]:
        return [*self.paper.trials.get(self.name, list)()]

    def as_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "cause": self.about.cause,
            "claims": [claim.id for claim in self.claims],
            "title": self.about.title,
            "load_effect_pct": self.load_effect_pct,
            **self.sentences,
            "causes_tried": [trial._asdict() for trial in self.trials],
        }


def ranked(papers: Iterable[Paper], claims: Sequence[Checked]) -> list[Found]:
    """The unsafe ones first, then the safe, each by size; last, those with no effect on a load."""
    found = [
        Found(paper, name, own)
        for paper in papers
        for name in paper.findings
        if (own := [c for c in claims if c.where and c.finding == f"{paper.source}.{name}"])
    ]

    def rank(each: Found) -> tuple[int, float]:
        effect = each.load_effect_pct
        return (2, 0) if effect is None else (effect <= 0, -abs(effect))

    return sorted(found, key=rank)
