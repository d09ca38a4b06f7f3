"""A likely cause of a difference, tried."""

from typing import Any, NamedTuple

import numpy as np

CAUSES = CONVENTION, ROUNDING, MESH, EXTRACTION = (
    "a convention",
    "rounding",
    "our mesh",
    "the extraction",
)
RULED_OUT, IN_PART, ENOUGH, OPEN = "ruled out", "accounts for part", "would account for it", "open"
_A_PART = 0.9  # of the difference, or less, is left by a cause that accounts for part of it


class Trial(NamedTuple):
    cause: str
    outcome: str
    evidence: str


def leaves(cause: str, evidence: str, left: Any, whole: Any, tolerance: float) -> Trial:
    """Judged by what is `left` of the `whole` difference, on the side where that is greatest."""
    worst = float(np.ravel(whole)[np.abs(np.ravel(whole)).argmax()])
    helps = np.max(np.sign(worst) * np.asarray(left)) < _A_PART * abs(worst)
    within = np.abs(left).max() <= tolerance
    outcome = ENOUGH if helps and within else IN_PART if helps or within else RULED_OUT
    return Trial(cause, outcome, evidence)


def moves(cause: str, evidence: str, by: Any, whole: Any, tolerance: float) -> Trial:
    """For a cause that may move each difference `by` so much, either way."""
    size = np.abs(whole)
    return leaves(cause, evidence, np.maximum(size - np.abs(by), 0), size, tolerance)


def unless(cause: str, ruled_out: Any, evidence: str) -> Trial:
    return Trial(cause, RULED_OUT if ruled_out else OPEN, evidence)
