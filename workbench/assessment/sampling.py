"""Seeded Monte Carlo, in blocks so that memory does not grow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.cases.case import CheckedCase, Setup
from workbench.cases.door import samples_of
from workbench.core.arrays import Array, Mask

CONFIDENCE = 0.95
_BLOCK = 16384


@dataclass(frozen=True)
class Samples:
    """One block. `scores` are standard normal, with a column for each uncertain input."""

    scores: Array
    judged: Mask  # possible, and within the range or extrapolated on request
    setup: Setup  # of those that are judged
    extrapolated: int
    enlarged: int

    @property
    def flaws(self) -> Flaws:
        return Flaws.of(self.setup, int(self.judged.sum()))


def sample_blocks(case: CheckedCase, extrapolate: bool) -> Iterator[Samples]:
    """A flaw that is only too small for the range is judged at the range's edge."""
    random = np.random.default_rng(case.seed)
    for start in range(0, case.samples, _BLOCK):
        count = min(_BLOCK, case.samples - start)
        scores = random.standard_normal((count, len(case.uncertain)))
        setup, faults = samples_of(case, scores, raised=not extrapolate)
        impossible, outside = np.zeros((2, count), dtype=bool)
        for fault in faults:
            (outside if fault.out_of_range else impossible)[...] |= fault.where
        judged = ~impossible & (extrapolate | ~outside)
        enlarged, extrapolated = (int((judged & some).sum()) for some in (setup.enlarged, outside))
        yield Samples(
            scores, judged, setup if judged.all() else setup.part(judged), extrapolated, enlarged
        )


def interval(least: int, most: int, samples: int) -> list[float]:
    """Clopper and Pearson's exact interval, from the least and the most failures possible."""
    from scipy.special import betaincinv  # slow to load

    tail = (1 - CONFIDENCE) / 2
    low = betaincinv(least, samples - least + 1, tail) if least else 0.0
    high = betaincinv(most + 1, samples - most, 1 - tail) if most < samples else 1.0
    return [float(low), float(high)]


class Tally:
    """What the blocks add up to, and which inputs moved a measure of the risk."""

    def __init__(self, case: CheckedCase) -> None:
        self.names, self.samples, self.seed = sorted(case.uncertain), case.samples, case.seed
        self.assessed = self.extrapolated = self.enlarged = 0
        self._moments = np.zeros((len(self.names) + 2,) * 2)  # of 1, the scores and the risk

    def add(self, block: Samples, known: Mask, risk: Array) -> None:
        """`known` and `risk` are for the judged samples of the block."""
        self.assessed += int(known.sum())
        self.extrapolated += block.extrapolated
        self.enlarged += block.enlarged
        columns = np.column_stack([np.ones(len(risk)), block.scores[block.judged], risk])[known]
        self._moments += columns.T @ columns

    def influence(self) -> list[dict[str, Any]]:
        """Each input's share of the variance that a linear model of the risk explains."""
        moments = self._moments / max(self.assessed, 1)
        covariance = (moments - np.outer(moments[0], moments[0]))[1:, 1:]
        slopes = np.linalg.lstsq(covariance[:-1, :-1], covariance[:-1, -1])[0]
        slopes = slopes * np.sqrt(np.abs(np.diag(covariance)[:-1]))
        shares = slopes**2 / (slopes**2).sum() if (slopes**2).sum() > 1e-20 else 0 * slopes
        return [
            {"input": self.names[i], "share": float(shares[i]), "raises_risk": bool(slopes[i] > 0)}
            for i in np.argsort(-shares, kind="stable")
        ]

    def probability(self, failures: int, doubtful: int = 0) -> dict[str, Any]:
        """Samples that cannot be judged may or may not fail, so the answer has bounds."""
        most = failures + doubtful + self.samples - self.assessed
        return {
            "failure_probability": most / self.samples,
            "failure_probability_bounds": [failures / self.samples, most / self.samples],
            "confidence_interval": interval(failures, most, self.samples),
        }

    def results(self) -> dict[str, Any]:
        counts = {"samples": self.samples, "samples_out_of_range": self.samples - self.assessed}
        return counts | {"seed": self.seed, "influence": self.influence()}

    def notes(self, failures: int | None) -> Sequence[str]:
        of, unknown = f"of {self.samples} samples", self.samples - self.assessed
        outside = f"{of} are outside the solution's range."
        smaller = f"{of} are smaller than the solution's range, and were judged at its edge."
        few = f"Only {failures} sample(s) failed; rely on the confidence interval, or raise"
        texts = {
            f"{unknown} {of} are impossible or outside the solution's range. The failure "
            "probability counts them as failures; its lower bound counts them as safe.": unknown,
            f"Extrapolated: {self.extrapolated} {outside}": self.extrapolated,
            f"{self.enlarged} {smaller}": self.enlarged,
            f"{few} `samples`.": failures is not None and failures < 10,
        }
        return [text for text, applies in texts.items() if applies]


def failure_probability(
    case: CheckedCase, extrapolate: bool
) -> tuple[dict[str, Any], Sequence[str]]:
    tally, failures = Tally(case), 0
    for block in sample_blocks(case, extrapolate):
        if block.judged.any():
            flaws = block.flaws
            utilisation = flaws.utilisation()
            known = flaws.usable & ~np.isnan(utilisation)
            failures += int((utilisation[known] >= 1).sum())
            tally.add(block, known, np.log(np.clip(utilisation, 1e-3, 1e3)))
    return tally.probability(failures) | tally.results(), tally.notes(failures)
