"""Things to say about some of many cases."""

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
        if not shape:
            return self.text.format(*(float(v) for v in self.values)) if self.values else self.text
        cases = np.flatnonzero(np.broadcast_to(self.where, shape))
        text = self.about(int(cases[0]), shape)
        return text + f" ({len(cases)} of {np.prod(shape)} cases; the first has index {cases[0]}.)"

    def error(self, text: str) -> InputError:
        return RangeError(text, can_extrapolate=True) if self.out_of_range else InputError(text)


def that_apply(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if anywhere(finding.where)]


def refuse(findings: Sequence[Finding], extrapolate: bool = False) -> list[str]:
    """For one case: raise at its first fault, or return the warnings of an extrapolation."""
    for finding in findings:
        if not (finding.out_of_range and extrapolate):
            raise finding.error(finding.about(0, (1,)))
    return [f"Extrapolated: {finding.about(0, (1,))}" for finding in findings]
