"""The loads that a flaw must bear: both ends of its cycles, its peaks, and what comes then."""

from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from workbench.cases.vocabulary import ENDS, Inputs, load_of
from workbench.core.arrays import Array, Values, anywhere
from workbench.core.errors import InputError
from workbench.model.cycling import SEQUENCES, LoadSequence
from workbench.model.solution import Solution


def sequence_in(inputs: Mapping[str, Any]) -> LoadSequence | None:
    return next((inputs[kind] for kind in SEQUENCES if kind in inputs), None)


def cycled_loads(solution: Solution, inputs: Mapping[str, Any]) -> dict[str, Array]:
    """For each load that changes, its value at each end that may be the worst, for each case."""
    constant = [k for k in solution.loads if any(f"{k}_{end}" in inputs for end in ENDS)]
    if bool(constant) + sum(kind in inputs for kind in SEQUENCES) > 1:
        raise InputError(
            "[cycling] takes one of: loads as [least, greatest], blocks, a history or a histogram."
        )
    if (sequence := sequence_in(inputs)) is not None:
        return dict(zip(sequence.loads, sequence.corners.T[..., None], strict=True))
    if lone := [f"{k}_{end}" for k in constant for end in ENDS if f"{k}_{end}" not in inputs]:
        raise InputError(f"A cycle has two ends, and {lone[0]} is missing.")
    pairs = {k: np.broadcast_arrays(*(inputs[f"{k}_{end}"] for end in ENDS)) for k in constant}
    return {load: np.reshape(pair, (2, -1)) for load, pair in pairs.items()}


def in_written_order(values: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """A cycle's ends are kept in the order written. So where one was written falling, a `new`
    greatest takes the place of its first end, and a new least of its second.

    A load that did not cycle yet is greatest when the others are.
    """
    falls = {
        load: bool(np.all(values[f"{load}_least"] > values[f"{load}_greatest"]))
        for load in (load_of(name) for name in values if name.endswith("_least"))
        if np.any(
            values[f"{load}_least"] != values.get(f"{load}_greatest", values[f"{load}_least"])
        )
    }

    def place(name: str) -> str:
        ends = [f"{load_of(name)}_{end}" for end in ENDS]
        if name not in ends:
            return name
        if load_of(name) not in falls and len({*falls.values()}) > 1:
            raise InputError(
                f"The case's loads cycle against each other, so {name} cannot tell which way its "
                f"load goes. Let {load_of(name)} cycle in the case too."
            )
        return ends[name == ends[0]] if falls.get(load_of(name), any(falls.values())) else name

    return {place(name): value for name, value in new.items()}


def steady_loads(solution: Solution, inputs: Mapping[str, Any]) -> dict[str, Values]:
    """What is added to both ends. A load of [component] that also cycles is a peak instead."""
    cycled, sequence = cycled_loads(solution, inputs), sequence_in(inputs)
    found = {
        load: (0.0 if load in cycled else inputs.get(load, 0.0)) + inputs.get(f"steady_{load}", 0.0)
        for load in solution.loads
        if load in cycled or not inputs.keys().isdisjoint([load, f"steady_{load}"])
    }
    if sequence is not None and sequence.hangs:  # its cycles run down from 0
        (load,) = sequence.loads
        peaks = [inputs[name] for name in (load, f"peak_{load}") if name in inputs]
        found[load] = reduce(np.maximum, peaks, found[load] - sequence.points.min())
    return found


def _distinct(states: Array, alone: bool) -> Array:
    """By load, state and case; the greatest first. A load that acts `alone` is worse than any part
    of itself, so only its extremes count."""
    acting = np.flatnonzero(states.any(axis=(1, 2)))
    leading = states[acting[0] if acting.size else 0]
    if alone and len(acting) < 2:
        least, most = leading.argmin(axis=0), leading.argmax(axis=0)
        order = np.where(-leading.min(axis=0) > leading.max(axis=0), [least, most], [most, least])
        order = order[: 1 + anywhere(leading.min(axis=0) * leading.max(axis=0) < 0)]
        return np.take_along_axis(states, order[None], 1)
    places = {states[:, place].tobytes(): place for place in range(len(leading))}
    states = states[:, [*places.values()]]
    order = np.argsort(-np.abs(leading[[*places.values()]]), axis=0, kind="stable")
    return np.take_along_axis(states, order[None], 1)


def _peaks(
    solution: Solution, inputs: Mapping[str, Any], cycled: Collection[str], roles: Sequence[str]
) -> list[Inputs]:
    """Each table whole, and each load of it alone; with and without the component's own peaks."""
    own, tables = {k: inputs[k] for k in cycled if k in inputs}, list[Inputs]()
    for role in roles:
        table = {k: inputs[f"{role}_{k}"] for k in solution.loads if f"{role}_{k}" in inputs}
        # One term of a polynomial means nothing by itself.
        alone = [{k: load} for k, load in table.items() if len(table) > 1 and not k[-1].isdigit()]
        tables += [table, *alone] * bool(table)
    return [*tables, own, *(own | table for table in tables)] if own else tables


def states_of(solution: Solution, inputs: Mapping[str, Any], with_then: bool) -> dict[str, Array]:
    """For each load, a row of cases for each state; none if the loads are just the component's.

    A peak is the whole of its load, and may come at any end of the others' cycles.
    """
    cycled = cycled_loads(solution, inputs)
    peaks = _peaks(solution, inputs, cycled, ["peak", *["then"] * with_then])
    if not (cycled or peaks or any(f"steady_{load}" in inputs for load in solution.loads)):
        return {}
    steady = steady_loads(solution, inputs)
    names = [k for k in solution.loads if k in steady or any(k in each for each in peaks)]
    ends = {k: np.atleast_2d(steady.get(k, 0.0) + cycled.get(k, 0.0)) for k in names}
    every = np.broadcast_arrays(*(each.get(k, ends[k]) for k in names for each in (ends, *peaks)))
    states = np.reshape(every, (len(names), -1, every[0].shape[-1]))
    return dict(zip(names, _distinct(states, "profile" not in inputs), strict=True))


def at_greatest(solution: Solution, inputs: Mapping[str, Any]) -> Inputs:
    """With the loads of the state in which the leading one is greatest."""
    states = states_of(solution, inputs, with_then=False)
    first = {load: rows[0] if rows.shape[1] > 1 else rows[0, 0] for load, rows in states.items()}
    return dict(inputs) | first
