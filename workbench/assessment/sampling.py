"""Failure probability by seeded Monte Carlo, in blocks so that memory does not grow."""

from typing import Any

import numpy as np
from scipy.special import betaincinv

from workbench.arrays import Mask
from workbench.assessment.diagram import Flaws

CONFIDENCE = 0.95
_BLOCK = 16384


def _interval(least: int, most: int, samples: int) -> list[float]:
    """Clopper and Pearson's exact interval, from the least and the most failures possible."""
    tail = (1 - CONFIDENCE) / 2
    low = betaincinv(least, samples - least + 1, tail) if least else 0.0
    high = betaincinv(most + 1, samples - most, 1 - tail) if most < samples else 1.0
    return [float(low), float(high)]


def _within_range(flaws: Flaws, extrapolate: bool) -> tuple[Mask, int]:
    """The samples that can be assessed, and how many of them are extrapolated."""
    impossible, outside = np.zeros((2, flaws.count), dtype=bool)
    for finding in flaws.screen():
        (outside if finding.out_of_range else impossible)[...] |= finding.where
    return ~impossible & (extrapolate | ~outside), int((outside & ~impossible).sum()) * extrapolate


def failure_probability(flaws: Flaws, extrapolate: bool) -> tuple[dict[str, Any], list[str]]:
    """Samples that cannot be assessed may or may not fail, so they widen the answer into bounds."""
    case = flaws.case
    names = sorted(case.uncertain)  # so that the order in the file does not change the samples
    random = np.random.default_rng(case.seed)
    failures = assessed = extrapolated = 0
    moments = np.zeros((len(names) + 2,) * 2)  # of 1, the normal scores and ln(utilisation)
    for start in range(0, case.samples, _BLOCK):
        scores = random.standard_normal((min(_BLOCK, case.samples - start), len(names)))
        with np.errstate(all="ignore"):
            drawn = {
                name: case.uncertain[name].at_score(scores[:, i]) for i, name in enumerate(names)
            }
            block = Flaws(case, flaws.values | drawn, flaws.curve, len(scores))
            inside, stretched = _within_range(block, extrapolate)
            if not inside.any():
                continue
            block = block.part(inside)
            utilisation = block.utilisation().max(axis=1)
            known = block.usable & ~np.isnan(utilisation)
        failures += int((utilisation[known] >= 1).sum())
        assessed, extrapolated = assessed + int(known.sum()), extrapolated + stretched
        margin = np.log(np.clip(utilisation[known], 1e-3, 1e3))
        columns = np.column_stack([np.ones(len(margin)), scores[inside][known], margin])
        moments += columns.T @ columns

    unknown = case.samples - assessed
    means = moments[0] / max(assessed, 1)
    covariance = (moments / max(assessed, 1) - np.outer(means, means))[1:, 1:]
    slopes = np.linalg.lstsq(covariance[:-1, :-1], covariance[:-1, -1])[0] * np.sqrt(
        np.abs(np.diag(covariance)[:-1])
    )
    shares = slopes**2 / (slopes**2).sum() if (slopes**2).sum() > 1e-20 else np.zeros(len(names))
    results = {
        "failure_probability": (failures + unknown) / case.samples,
        "failure_probability_bounds": [
            failures / case.samples,
            (failures + unknown) / case.samples,
        ],
        "confidence_interval": _interval(failures, failures + unknown, case.samples),
        "samples": case.samples,
        "samples_out_of_range": unknown,
        "seed": case.seed,
        "influence": [
            {"input": names[i], "share": float(shares[i]), "raises_risk": bool(slopes[i] > 0)}
            for i in np.argsort(-shares, kind="stable")
        ],
    }
    notes = []
    if unknown:
        notes.append(
            f"{unknown} of {case.samples} samples are impossible or outside the solution's range. "
            "The failure probability counts them as failures; its lower bound counts them as safe."
        )
    if extrapolated:
        notes.append(
            f"Extrapolated: {extrapolated} of {case.samples} samples are outside the "
            "solution's range."
        )
    if failures < 10:
        notes.append(
            f"Only {failures} sample(s) failed; rely on the confidence interval, or "
            "raise `samples`."
        )
    return results, notes
