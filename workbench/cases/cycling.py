"""The [cycling] of a case: constant cycles, repeated blocks, or a history."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.given import Entry
from workbench.cases.unit_rule import UnitRule
from workbench.cases.vocabulary import ENDS, Inputs
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.findings import Finding
from workbench.core.names import unknown
from workbench.core.units import quantity
from workbench.model.body import Body
from workbench.model.cycling import Cycling, History
from workbench.model.loading import Loading
from workbench.model.solution import Solution

MAX_BLOCKS = 1000
# A term of a stress may fall while the others rise.
_MAY_FALL = ("bending", *(f"{letter}{i}" for letter in "SA" for i in range(1, 5)))


class Blocks(NamedTuple):
    ends: Mapping[str, Array]  # for each load, both ends of each block
    counts: tuple[float, ...]


def read_blocks(entry: Entry, loads: Sequence[str], rule: UnitRule) -> Blocks:
    blocks = entry.value
    listed = isinstance(blocks, list | tuple) and 0 < len(blocks) <= MAX_BLOCKS
    if not (listed and all(isinstance(block, Mapping) for block in blocks)):
        raise InputError(
            f"blocks must list 1 to {MAX_BLOCKS} tables, each with a count and its loads."
        )
    named = [key for key in blocks[0] if key != "count"]
    if strange := [key for block in blocks for key in block if key not in (*loads, "count")]:
        raise unknown("key of a block", str(strange[0]), [*loads, "count"])
    if not named or any(set(block) != {*named, "count"} for block in blocks):
        raise InputError("Each block needs a count, and the same loads as the others.")
    counts = tuple(quantity(block["count"], "1", "count") for block in blocks)
    if min(counts) <= 0:
        raise InputError("The count of a block must be above 0.")

    def ends_of(load: str, number: int, pair: Any) -> list[float]:
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"In [cycling], write {load} as [least, greatest].")
        place = f"{entry.place}, {load} of block {number}"
        ends = [rule.read(f"{load}_greatest", Entry(end, place)) for end in pair]
        if any(map(np.ndim, ends)) or not np.isfinite(ends[0] + ends[1]):
            raise InputError(f"{place} must be two finite numbers.")
        return [float(end) for end in ends]

    ends = {k: [ends_of(k, n, block[k]) for n, block in enumerate(blocks, 1)] for k in named}
    return Blocks({load: np.transpose(pairs) for load, pairs in ends.items()}, counts)


def cycled_loads(solution: Solution, inputs: Mapping[str, Any]) -> dict[str, Array]:
    """For each load that changes, its two ends: for each kind of cycle, for each case."""
    constant = [k for k in solution.loads if any(f"{k}_{end}" in inputs for end in ENDS)]
    if bool(constant) + ("blocks" in inputs) + ("history" in inputs) > 1:
        raise InputError(
            "[cycling] takes one of: loads as [least, greatest], blocks, or a history."
        )
    if "blocks" in inputs:
        return {load: ends[..., None] for load, ends in inputs["blocks"].ends.items()}
    if (history := inputs.get("history")) is not None:
        return {history.load: np.reshape([history.values.min(), history.values.max()], (2, 1, 1))}
    if lone := [f"{k}_{end}" for k in constant for end in ENDS if f"{k}_{end}" not in inputs]:
        raise InputError(f"A cycle has two ends, and {lone[0]} is missing.")
    pairs = {k: np.broadcast_arrays(*(inputs[f"{k}_{end}"] for end in ENDS)) for k in constant}
    return {load: np.reshape(pair, (2, 1, -1)) for load, pair in pairs.items()}


def falling_loads(cycled: Mapping[str, Array]) -> Iterator[Finding]:
    for load, (least, greatest) in cycled.items():
        if len(cycled) == 1 or load not in _MAY_FALL:
            kind = np.argmax((least - greatest).max(axis=-1))
            text = f"In [cycling], {load} runs from {{:g}} down to {{:g}}; write [least, greatest]."
            yield Finding(least[kind] > greatest[kind], text, [least[kind], greatest[kind]])


def cycling_of(
    inputs: Inputs, cycled: Mapping[str, Array], body: Body, loading_of: Callable[[Inputs], Loading]
) -> Cycling:
    until = {tip.length: inputs.get(f"until_{tip.length}", np.inf) for tip in body.TIPS}
    if "until_a_t" in inputs and "a" in until:
        until["a"] = inputs["until_a_t"] * body.thickness
    history: History | None = inputs.get("history")
    return Cycling(
        steady=loading_of(inputs | dict.fromkeys(cycled, 0.0)),
        cycled=[loading_of({"ends": inputs.get("ends"), load: 1.0}) for load in cycled],
        ends=list(cycled.values()),
        counts=inputs["blocks"].counts if "blocks" in inputs else (1.0,),
        history=history,
        is_sequence="blocks" in inputs or history is not None,
        constant_shape=inputs.get("cycling_shape") == "constant",
        until=[until[tip.length] for tip in body.TIPS],
        per_year=inputs.get("per_year"),
        service_cycles=inputs.get("service_cycles"),
        service_years=inputs.get("service_years"),
    )


def check_for_a_life(solution: Solution, inputs: Inputs, cycling: Cycling, steady: bool) -> None:
    if steady and (cycling.cycled or cycling.per_year or cycling.service_cycles):
        raise InputError(
            "This law is for a steady load: [cycling] takes only shape, a size and service_years."
        )
    if not (steady or cycling.cycled):
        raise InputError(
            f"A life needs [cycling]: {solution.loads[0]} = [least, greatest], blocks, "
            "or a history."
        )
    if cycling.service_years and (cycling.service_cycles or not (steady or cycling.per_year)):
        raise InputError("service_years needs per_year, and stands in place of service_cycles.")
    lengths = [tip.length for tip in solution.body.TIPS]
    stated = {name.split("_")[1] for name in inputs if name.startswith("until_")}
    if strange := stated - set(lengths):
        raise InputError(f"{solution.name} has no size {min(strange)}; use until_{lengths[0]}.")
