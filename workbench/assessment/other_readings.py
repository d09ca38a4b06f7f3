"""What a result would be if each assumption were wrong, and whether its verdict would turn."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.case import Assumption, CheckedCase, Reading, Setup
from workbench.cases.door import read_another_way
from workbench.core.arrays import Array, Values, anywhere
from workbench.core.findings import Finding, Remarks, literal, that_apply

_WORSE = 0.005  # the share by which another reading must be worse, to count as worse


class Outcome(NamedTuple):
    """For each case: the figure that a result is quoted by, and whether it passes."""

    figure: Array
    passes: Any = None
    Lr_at_failure: Values = np.inf


class Measure(NamedTuple):
    """How one kind of result is worked out and spoken of."""

    outcome: Callable[[Setup, int], Outcome]  # of so many cases
    phrase: str  # with a field for the figure
    # From this outcome and the other: where the verdict turns, and to what.
    turns: Callable[[Outcome, Outcome], Iterable[tuple[Any, str]]] = lambda *_: ()
    more_is_safer: bool = True


def _outcome_of(case: CheckedCase, reading: Reading, where: Any, measure: Measure) -> Outcome:
    """NaN but `where` it is asked and possible. A reading that is out of range still warns."""
    possible = np.ones(case.count, dtype=bool) & where
    figure, passes = np.full(len(possible), np.nan), np.zeros(len(possible), dtype=bool)
    if (other := read_another_way(case, reading)) is not None:
        for fault in (fault for fault in other.faults if not fault.out_of_range):
            possible &= np.logical_not(fault.where)
        if possible.any():
            found = measure.outcome(other.part(possible), int(possible.sum()))
            figure[possible], passes[possible] = found.figure, found.passes
    return Outcome(figure, passes)


def _together(assumed: list[Assumption]) -> Assumption:
    readings = [each.other for each in assumed if each.other is not None]
    return Assumption(
        "", "all is as assumed", "read the other way", reduce(Reading.joined, readings)
    )


def weighed(case: CheckedCase, own: Outcome, measure: Measure) -> Remarks:
    """Each assumption with the result of its other reading, and the conditions of the verdict."""
    warned, assumed, conditions, tried = [], [], list[Finding](), []

    def turning(each: Assumption, where: Any, other: Outcome) -> list[Finding]:
        start, known = literal(f"if {each.condition}; {each.otherwise}, "), ~np.isnan(other.figure)
        turns = measure.turns(own, other)
        return [Finding(where & known & turned, start + to, [other.figure]) for turned, to in turns]

    for each in case.assumed:
        where = each.where & (own.Lr_at_failure > 1) if each.past_yield else each.where
        if not anywhere(where):
            continue
        said = [Finding(where, each.text)]
        if each.other is not None:
            other = _outcome_of(case, each.other, where, measure)
            gain = (other.figure - own.figure) * (1 if measure.more_is_safer else -1)
            fails = False if own.passes is None else own.passes & ~other.passes & ~np.isnan(gain)
            worse = (gain < -_WORSE * np.abs(other.figure)) | fails
            known = ~np.isnan(other.figure)
            # The file itself says that it is so, or the reading is possible for the other flaws.
            credible = each.other.entries or (each.other.bare_as and known.any())
            if credible and own.passes is not None:
                worse = worse | ~known
                start = f"if {each.condition}; {each.otherwise}, it cannot be assessed"
                conditions.append(Finding(where & ~known & own.passes, start))
            where = where & worse if each.if_worse else where
            text = literal(f"{each.text} {each.otherwise[0].upper()}{each.otherwise[1:]}, ")
            said = [
                Finding(where & known, f"{text}{measure.phrase}.", [other.figure]),
                Finding(where & ~known, each.text),
            ]
            conditions += turning(each, where, other)
            tried.append(each._replace(where=where & known))
        elif each.condition:
            conditions.append(
                Finding(where & (own.passes is None or own.passes), f"if {each.condition}")
            )
        assumed += said
        warned += said * each.warned
    if len(tried) > 1 and own.passes is not None:  # they may turn it only together
        unturned = ~reduce(np.logical_or, (each.where for each in conditions), np.False_)
        applies = np.array(np.broadcast_arrays(*(x.where & unturned & own.passes for x in tried)))
        applies = applies & (applies.sum(axis=0) > 1)
        for these in np.unique(applies[:, applies.any(axis=0)], axis=1).T:
            every, rows = _together([*compress(tried, these)]), (these == applies.T).all(axis=1)
            assert every.other is not None
            conditions += turning(every, rows, _outcome_of(case, every.other, rows, measure))
    return Remarks(that_apply(warned), that_apply(assumed), that_apply(conditions))
