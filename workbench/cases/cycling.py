"""The [cycling] of a case: constant cycles, repeated blocks, or a history counted by rainflow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from workbench.cases.columns import ColumnChoices, input_columns
from workbench.cases.values import CaseValues, typed_unit
from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.units import converted, quantity
from workbench.model.glossary import INPUTS
from workbench.model.solution import Solution
from workbench.reading.reader import read

ENDS = ("least", "greatest")
MAX_BLOCKS = 1000
_RANGE_BINS, _LEVEL_BINS = 160, 8
_SETTINGS = {
    "per_year": "1",
    "service_cycles": "1",
    "service_years": "1",
    "until_a": "mm",
    "until_c": "mm",
}
# A term of a stress may fall while the others rise.
_MAY_FALL = ("bending", *(f"{letter}{i}" for letter in "SA" for i in range(1, 5)))


@dataclass(frozen=True)
class Cycling:
    """The loads of constant cycles are among the case's values, as LOAD_least and LOAD_greatest.

    Those of a repeated sequence are here: for each load, both ends of each kind of cycle.
    """

    loads: Sequence[str] = ()
    sequence: Mapping[str, Array] = field(default_factory=dict)
    counts: Array = field(default_factory=lambda: np.ones(1))
    in_order: bool = True  # the kinds follow one another as listed
    constant_shape: bool = False
    until: Mapping[str, float] = field(default_factory=dict)  # "a", "a_t" or "c"
    per_year: float | None = None
    service_cycles: float | None = None
    service_years: float | None = None
    notes: Sequence[str] = ()


def _pair(load: str, value: Any) -> Sequence[Any]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"In [cycling], write {load} as [least, greatest].")
    if bool(typed_unit(value[0])) != bool(typed_unit(value[1])) and 0 not in value:
        raise InputError(f"In [cycling], give both ends of {load} with their unit, or neither.")
    return value


def _check_order(load: str, least: float, greatest: float, alone: bool) -> None:
    if least > greatest and (alone or load not in _MAY_FALL):
        raise InputError(
            f"In [cycling], {load} runs from {least:g} down to {greatest:g}; write [least, "
            "greatest]."
        )


def _blocks(blocks: Any, loads: Sequence[str], into: CaseValues) -> tuple[dict[str, Array], Array]:
    if not (
        isinstance(blocks, list)
        and 0 < len(blocks) <= MAX_BLOCKS
        and all(isinstance(b, Mapping) for b in blocks)
    ):
        raise InputError(
            f"blocks must list 1 to {MAX_BLOCKS} tables, each with a count and its loads."
        )
    named = [key for key in blocks[0] if key != "count"]
    if strange := [key for block in blocks for key in block if key not in (*loads, "count")]:
        raise unknown("key of a block", strange[0], [*loads, "count"])
    if not named or any(set(block) != {*named, "count"} for block in blocks):
        raise InputError("Each block needs a count, and the same loads as the others.")
    counts = np.array([quantity(block["count"], "1", "count") for block in blocks])
    if counts.min() <= 0:
        raise InputError("The count of a block must be above 0.")
    sequence = {}
    for load in named:
        pairs = [_pair(load, block[load]) for block in blocks]
        ends = [[quantity(end, INPUTS[load].unit, load) for end in pair] for pair in pairs]
        for least, greatest in ends:
            _check_order(load, least, greatest, len(named) == 1)
        sequence[load] = np.transpose(ends)
        into.units.setdefault(load, typed_unit(pairs[0][1]))
    return sequence, counts


def counted(history: Array) -> tuple[Array, Array]:
    """Both ends of each kind of cycle, and how often it occurs, in a history that repeats.

    Cycles are counted by rainflow (ASTM E1049). Very many kinds are gathered into bins, each with
    the fourth-power mean of its ranges and the highest of its levels.

    >>> ends, counts = counted(np.array([0.0, 10, 4, 6]))
    >>> ends.T.tolist(), counts.tolist()
    ([[0.0, 10.0], [4.0, 6.0]], [1.0, 1.0])
    """
    import rainflow

    peak = int(history.argmax())
    closed = np.concatenate([history[peak:], history[: peak + 1]])  # so that no half cycle is left
    closed = closed[np.append(True, np.diff(closed) != 0)]
    if len(closed) < 3:
        raise InputError("The load of the history never changes.")
    turns = closed[np.concatenate([[True], np.diff(np.sign(np.diff(closed))) != 0, [True]])]
    spans, means, halves = np.array(
        [cycle[:3] for cycle in rainflow.extract_cycles(turns.tolist())]
    ).T
    kinds = np.unique(np.column_stack([means - spans / 2, spans]), axis=0, return_inverse=True)[
        1
    ].ravel()
    if kinds.max() >= _RANGE_BINS:
        by_range = np.minimum(np.log(spans.max() / spans) / np.log(1000), 1) * _RANGE_BINS
        by_level = (means - means.min()) / (np.ptp(means) or 1) * _LEVEL_BINS
        kinds = np.unique(
            by_range.astype(int) * (_LEVEL_BINS + 1) + by_level.astype(int), return_inverse=True
        )[1]
    counts, levels = np.bincount(kinds, halves), np.full(kinds.max() + 1, -np.inf)
    np.maximum.at(levels, kinds, means)
    span = (np.bincount(kinds, halves * spans**4) / counts) ** 0.25
    greatest = np.minimum(levels + span / 2, history.max())
    greatest[span.argmax()] = history.max()
    return np.array([greatest - span, greatest]), counts.astype(float)


def _history(
    path: Path, loads: Sequence[str], into: CaseValues, notes: list[str]
) -> tuple[dict[str, Array], Array]:
    table = read(path, kind="loads")
    found = input_columns(
        table, loads, ColumnChoices(), spared=[c.split(" (")[0] for c in table.frame]
    )
    if len(found) > 1:
        raise InputError(
            f"The history {path} has the loads {', '.join(found)}; rainflow counts one."
        )
    ((column, (load, unit)),) = found.items()
    values = table.numbers(column)
    if not unit and (into.in_us_units or into.units.get(load, "") not in ("", INPUTS[load].unit)):
        raise InputError(f"The column {shorten(column)} of {path} needs its unit, in brackets.")
    rows, dropped = table.complete_rows([column])
    unused = [shorten(name, 20) for name in table.frame if name != column]
    notes += [
        *table.notes,
        *dropped,
        *[f"Of {path}, {', '.join(unused)} was not used."] * (len(unused) > 1),
    ]
    if len(rows) < 2:
        raise InputError(f"The history {path} needs at least two values of {load}.")
    into.units.setdefault(load, unit)
    ends, counts = counted(converted(values[rows], unit, INPUTS[load].unit, load))
    return {load: ends}, counts


def read_cycling(
    section: Mapping[str, Any], solution: Solution, folder: Path, into: CaseValues
) -> Cycling:
    """Constant cycles are gathered `into` the case's values."""
    others = ["blocks", "history", "shape", *_SETTINGS]
    if strange := [key for key in section if key not in (*solution.loads, *others)]:
        raise unknown("key of [cycling]", strange[0], [*solution.loads, *others])
    loads, notes = [key for key in section if key in solution.loads], list[str]()
    if bool(loads) + ("blocks" in section) + ("history" in section) > 1:
        raise InputError(
            "[cycling] takes one of: loads as [least, greatest], blocks, or a history."
        )
    for load in loads:
        for end, value in zip(ENDS, _pair(load, section[load]), strict=True):
            into.add(f"{load}_{end}", value)
        _check_order(
            load, into.values[f"{load}_least"], into.values[f"{load}_greatest"], len(loads) == 1
        )
    counts: Array
    sequence, counts = dict[str, Array](), np.ones(1)
    if "blocks" in section:
        sequence, counts = _blocks(section["blocks"], solution.loads, into)
    elif "history" in section:
        sequence, counts = _history(folder / str(section["history"]), solution.loads, into, notes)
    if (shape := str(section.get("shape", "free")).lower()) not in ("free", "constant"):
        raise unknown("shape", shape, ["free", "constant"])
    settings = CaseValues()
    for key in ("until_a", "until_c"):
        if isinstance(section.get(key), Mapping):
            raise InputError(f"{key} is a stated size, and takes no distribution.")
        if key in section:
            settings.add(key[-1], section[key])
    if into.in_us_units and (bare := [key for key, unit in settings.units.items() if not unit]):
        raise InputError(f"until_{bare[0]} needs its unit, as this case has US units.")
    numbers = {
        key: quantity(section[key], "1", key)
        for key in _SETTINGS
        if key in section and key[0] != "u"
    }
    if low := [key for key, value in (numbers | settings.values).items() if value <= 0]:
        raise InputError(f"In [cycling], {low[0]} must be above 0.")
    return Cycling(
        loads or list(sequence),
        sequence,
        counts,
        "history" not in section,
        shape == "constant",
        settings.values,
        notes=notes,
        **numbers,
    )
