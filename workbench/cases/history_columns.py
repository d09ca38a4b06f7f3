"""Which columns of a history are its loads, and in what units."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workbench.cases.columns import (
    DOUBTFUL,
    INPUT,
    LABEL,
    Column,
    ColumnChoices,
    understood,
)
from workbench.cases.headings import load_named, words_and_unit
from workbench.cases.vocabulary import unit_for
from workbench.core.arrays import Index
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.core.units import fits, is_unit, number_and_unit, same_unit
from workbench.model.cycling import MOST_LOADS
from workbench.reading.table import Table

_RULES = TRADE["histories"]


def as_advised(table: Table, named: Mapping[str, Any], **more: Any) -> str:
    """The history as the case would have to give it."""

    def as_toml(value: Any) -> str:
        if not isinstance(value, Mapping):
            return json.dumps(value, ensure_ascii=False, default=str)
        keys = (key if key.isidentifier() else as_toml(key) for key in map(str, value))
        pairs = zip(keys, map(as_toml, value.values()), strict=True)
        return f"{{ {', '.join(f'{key} = {text}' for key, text in pairs)} }}"

    return f"history = {as_toml({'file': Path(table.name).name} | dict(named) | more)}"


def listed(value: Any) -> list[Any]:
    return [*value] if isinstance(value, list | tuple) else [value]


def _choices(
    head: Table, loads: Collection[str], named: Mapping[str, Any]
) -> tuple[ColumnChoices, str | None]:
    """With the one column that the case picks, if it does."""
    if not isinstance(mapped := named.get("map", {}), Mapping):
        raise InputError('Write the map of a history as { "HEADING" = "load (unit)" }.')
    labels = [head.column(str(label)) for label in listed(named.get("label", []))]
    numeric = [c for c in head.frame if head.is_numeric(c) and c not in labels]
    chosen = named.get("column", numeric[0] if len(numeric) == 1 and "load" in named else None)
    if chosen is None:
        return ColumnChoices(mapped, labels), None
    chosen = head.column(str(chosen))
    load = named.get("load") or load_named(chosen, words_and_unit(head, chosen)[1], loads)
    return ColumnChoices(({chosen: str(load)} if load else {}) | dict(mapped), labels), chosen


def _refuse_counts(head: Table, columns: Sequence[Column], named: Mapping[str, Any]) -> None:
    for heading in (c.heading for c in columns if c.role not in (INPUT, LABEL)):
        if re.fullmatch(_RULES["count"], squeezed(heading)) and head.is_numeric(heading):
            steps = np.diff(pd.to_numeric(head.frame[heading], errors="coerce").dropna())
            is_running = steps.min(initial=0) >= 0 and (
                steps.max(initial=0) <= 1 or not np.ptp(steps)
            )
            if not is_running:
                raise InputError(
                    f"'{shorten(heading)}' of {head.name} looks like counts of cycles. If so, "
                    f'write histogram = "{Path(head.name).name}" in place of history; if not, '
                    f"{as_advised(head, named, label=[*listed(named.get('label', [])), heading])}."
                )


def load_columns(
    head: Table, loads: Collection[str], named: Mapping[str, Any]
) -> tuple[list[Column], list[Column], list[Column]]:
    """All the columns, the loads among them, and the others that may be loads."""
    choices, chosen = _choices(head, loads, named)
    columns = understood(head, dict.fromkeys(loads, ()), choices)
    _refuse_counts(head, columns, named)
    found = [c for c in columns if c.role == INPUT and named.get("load", c.name) == c.name]
    found = [c for c in found if chosen in (None, c.heading) or c.heading in named.get("map", ())]
    if not found:
        numeric = [heading for heading in head.frame if head.is_numeric(heading)]
        units = {heading: words_and_unit(head, heading)[1] for heading in numeric}
        pairs = [(c, k) for c in numeric for k in loads if fits(units[c], unit_for(k))]
        if not numeric:
            raise InputError(
                f"The history {head.name} has no column of numbers that may be a load."
            )
        likely = [c for c, _ in pairs] or numeric[:1]
        first = chosen or max(
            likely, key=lambda c: head.frame[c].std() * (units[c] == units[likely[0]])
        )
        load = [*(k for c, k in pairs if c == first), *loads][0]
        raise InputError(
            f"The history {head.name} names no load. Say which column is which load, as in "
            f"{as_advised(head, named, column=first, load=load)}, with its `unit` if the heading "
            "has none."
        )
    if len({c.name for c in found}) < len(found) or len(found) > MOST_LOADS:
        raise InputError(
            f"The history {head.name} must have one column for each load, and at most {MOST_LOADS} "
            "loads. Pick one, as in "
            f"{as_advised(head, {}, column=found[0].heading, load=found[0].name)}."
        )
    others = [
        c
        for c in columns
        if c.role in (INPUT, DOUBTFUL) and c not in found and head.is_numeric(c.heading)
        if any(fits(c.unit, unit_for(k)) for k in loads) or (not c.unit and c.name)
    ]
    if others and chosen is None and "load" not in named:
        heading, labels = others[0].heading, listed(named.get("label", []))
        mapped = {**named.get("map", {}), heading: "NAME"}
        raise InputError(
            f"'{shorten(heading)}' of {head.name} may be a load. If it is, give its name as in "
            f"{as_advised(head, named, map=mapped)}; if not, "
            f"{as_advised(head, named, label=[*labels, heading])}."
        )
    return columns, found, others


def units_column(table: Table, rows: Index) -> dict[str, str]:
    """Its heading and its one unit, if there is such a column."""
    for heading in (c for c in table.frame if re.fullmatch(_RULES["unit"], squeezed(c))):
        units = [*filter(is_unit, map(str, table.frame[heading].iloc[rows].dropna().unique()))]
        if len(units) > 1:
            raise InputError(
                f"The history {table.name} changes its unit: {' and '.join(units[:3])}."
            )
        return dict(zip([heading], units, strict=False))
    return {}


def scale_in(named: Mapping[str, Any], kind: str) -> tuple[float, str]:
    """The factor on a file's loads, and the unit that it may bring."""
    scale, unit = number_and_unit(named.get("scale", 1), f"The scale of the {kind}")
    return (scale / 100, "") if unit == "%" else (scale, unit)


def with_units(
    found: list[Column], named: Mapping[str, Any], in_column: Mapping[str, str]
) -> tuple[list[Column], float]:
    """And the scale, which may bring the unit."""
    scale, unit = scale_in(named, "history")
    stated = [each for each in (unit, str(named.get("unit", ""))) if each]
    stated += [
        u for u in in_column.values() if len(found) == 1 and fits(u, unit_for(found[0].name))
    ]
    if len(found) > 1 and (stated or scale != 1):
        raise InputError("unit and scale are for a history of one load; put units in the headings.")
    given = [*stated, *filter(None, [found[0].unit])]
    if any(fits(each, unit_for(found[0].name)) and not same_unit(each, given[0]) for each in given):
        raise InputError(f"The history's load is in both {' and '.join(given)}; keep one unit.")
    return [found[0]._replace(unit=given[0]) if given else found[0], *found[1:]], scale
