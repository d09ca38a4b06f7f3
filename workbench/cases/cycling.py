"""The [cycling] of a case: its blocks, its clock and where its life stops."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from workbench.cases.case import Setup
from workbench.cases.given import Entry
from workbench.cases.load_states import sequence_in
from workbench.cases.unit_rule import UnitRule
from workbench.cases.vocabulary import Inputs
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.core.units import quantity
from workbench.model.body import NOT_KNOWN, Body
from workbench.model.cycling import BLOCKS, HISTORY, HOURS_A_YEAR, Cycling, LoadSequence
from workbench.model.loading import Loading
from workbench.model.solution import Solution

MAX_BLOCKS = 1000


def read_blocks(entry: Entry, loads: Sequence[str], rule: UnitRule) -> LoadSequence:
    blocks = entry.value
    listed = isinstance(blocks, list | tuple) and 0 < len(blocks) <= MAX_BLOCKS
    if not (listed and all(isinstance(block, Mapping) for block in blocks)):
        raise InputError(
            f"blocks must list 1 to {MAX_BLOCKS} tables, each with a count and its loads."
        )
    named = [load for load in loads if load in blocks[0]]
    if strange := [key for block in blocks for key in block if key not in (*loads, "count")]:
        raise unknown("key of a block", str(strange[0]), [*loads, "count"])
    if not named or any(set(block) != {*named, "count"} for block in blocks):
        raise InputError(
            "Each block needs a count, and the same loads as the others. Write a load that is "
            "held in a block as two equal ends, such as [0, 0]."
        )
    counts = np.array([quantity(block["count"], "1", "count") for block in blocks])
    if counts.min() <= 0:
        raise InputError("The count of a block must be above 0.")

    def ends_of(load: str, number: int, pair: Any) -> list[float]:
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"In [cycling], write {load} as its two ends, [one, other].")
        place = f"{entry.place}, {load} of block {number}"
        ends = [rule.read(f"{load}_greatest", Entry(end, place)) for end in pair]
        if any(map(np.ndim, ends)) or not np.isfinite(ends[0] + ends[1]):
            raise InputError(f"{place} must be two finite numbers.")
        return [float(end) for end in ends]

    # Each block starts from its lower end, in whichever order its ends were written.
    points = [
        end
        for number, block in enumerate(blocks, 1)
        for end in sorted(zip(*(ends_of(load, number, block[load]) for load in named), strict=True))
    ]
    return LoadSequence(BLOCKS, tuple(named), np.array(points), counts)


def _repeats_a_year(inputs: Inputs, sequence: LoadSequence | None) -> float | None:
    """A record stands only for the time that it covers."""
    stated, record = inputs.get("per_year"), sequence and sequence.record
    if not record:
        return stated
    if stated is None and record.elapsed is not None:
        return HOURS_A_YEAR / float(record.elapsed[-1])
    return stated and stated / record.share_recorded


def cycling_of(
    inputs: Inputs, cycled: Mapping[str, Array], body: Body, steady: Loading, units: list[Loading]
) -> Cycling:
    until = {tip.length: inputs.get(f"until_{tip.length}", np.inf) for tip in body.TIPS}
    if "until_a_t" in inputs and "a" in until:
        until["a"] = inputs["until_a_t"] * body.thickness
    sequence = sequence_in(inputs)
    return Cycling(
        steady=steady,
        cycled=units,
        names=tuple(cycled),
        ends=[] if sequence else list(cycled.values()),
        sequence=sequence,
        constant_shape=inputs.get("cycling_shape") == "constant",
        through_wall=inputs.get("through_wall") == "true",
        until=[until[tip.length] for tip in body.TIPS],
        repeats_a_year=_repeats_a_year(inputs, sequence) if cycled else HOURS_A_YEAR,
        service_cycles=inputs.get("service_cycles"),
        service_years=inputs.get("service_years"),
    )


def check_for_a_life(solution: Solution, inputs: Inputs, setup: Setup, steady: bool) -> None:
    cycling = setup.cycling
    assert cycling is not None
    if steady and (cycling.cycled or "per_year" in inputs or cycling.service_cycles):
        raise InputError("This law is for a steady load: [cycling] takes no cycles, and no count.")
    if not (steady or cycling.cycled):
        raise InputError(
            f"A life needs [cycling]: {solution.loads[0]} = [least, greatest], blocks, a history "
            "or a histogram."
        )
    if cycling.service_years and (cycling.service_cycles or not cycling.repeats_a_year):
        raise InputError(
            "service_years needs per_year, or a history with timestamps, and stands in place of "
            "service_cycles. `read FILE --as history` shows whether its times were read."
        )
    record = cycling.sequence
    if cycling.service_cycles and record and record.kind == HISTORY and not record.is_proportional:
        raise InputError(
            "Each load of this history has its own number of cycles, so service_cycles is not "
            "plain. Give service_years, with per_year or timestamps."
        )
    if setup.final_states is not None and not cycling.has_service:
        raise InputError(
            "then comes at the end of a service: give service_years or service_cycles."
        )
    if cycling.through_wall and setup.body.after_ligament_fails(cycling.steady) == NOT_KNOWN:
        raise InputError(
            f"{solution.name} knows no stress beyond its crack: leave out through_wall."
        )
    lengths = [tip.length for tip in solution.body.TIPS]
    stated = {name.split("_")[1] for name in inputs if name.startswith("until_")}
    if strange := stated - set(lengths):
        raise InputError(f"{solution.name} has no size {min(strange)}; use until_{lengths[0]}.")
