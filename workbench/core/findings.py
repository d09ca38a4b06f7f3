"""Things to say about some of many cases."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import anywhere
from workbench.core.errors import InputError, RangeError


class Finding(NamedTuple):
    """Something to say about the cases in `where`. `text` has a field for each of `values`."""

    where: Any
    text: str
    values: Sequence[Any] = ()
    out_of_range: bool = False

    def about(self, case: int, shape: tuple[int, ...]) -> str:
        if not self.values:
            return self.text
        return self.text.format(*(np.broadcast_to(v, shape).flat[case] for v in self.values))

    def summary(self, shape: tuple[int, ...]) -> str:
        """Of the flat cases of an array of this shape."""
        if not shape:
            return self.about(0, (1,))
        flat = (math.prod(shape),)
        cases = np.flatnonzero(np.broadcast_to(self.where, flat))
        if not cases.size:  # there are no cases at all
            return self.text
        text = self.about(int(cases[0]), flat)
        return text + f" ({len(cases)} of {flat[0]} cases; the first has index {cases[0]}.)"

    def error(self, text: str) -> InputError:
        return RangeError(text, can_extrapolate=True) if self.out_of_range else InputError(text)


class Remarks(NamedTuple):
    """All that is said with some results. `conditions` are those on which a verdict turns."""

    warnings: Sequence[Finding] = ()
    assumed: Sequence[Finding] = ()
    conditions: Sequence[Finding] = ()
    refusals: Sequence[Finding] = ()  # of cases that turned out to have no result


def literal(text: str) -> str:
    """A user's text, made safe in a text that has fields."""
    return text.replace("{", "{{").replace("}", "}}")


def that_apply(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if anywhere(finding.where)]


def texts(findings: Iterable[Finding], shape: tuple[int, ...]) -> list[str]:
    """One sentence for each finding that applies, however many the cases."""
    return list(dict.fromkeys(finding.summary(shape) for finding in that_apply(findings)))


def refuse(
    findings: Sequence[Finding], shape: tuple[int, ...], extrapolate: bool = False
) -> list[str]:
    """Raise at the first fault, or return the warnings of an extrapolation."""
    for finding in findings:
        if not (finding.out_of_range and extrapolate):
            raise finding.error(finding.summary(shape))
    return [f"Extrapolated: {finding.summary(shape)}" for finding in findings]
