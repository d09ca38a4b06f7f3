"""What a file of loads says in its titles, or holds in parts that were not read."""

import re
from collections.abc import Iterator

from workbench.cases.case import Assumption
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE
from workbench.core.units import conversion, fits, is_unit, same_unit
from workbench.reading.table import Guess, LeftUnread, Table

_RULES = TRADE["histories"]
_MOST_TITLES = 200


def _differs(other: str, unit: str) -> bool:
    return bool(unit) and fits(other, unit) and abs(conversion(other, unit, "") - 1) > 1e-6


def reader_doubted(table: Table, unit: str, telling: str = "$^") -> Iterator[Assumption]:
    """What was left unread, and titles that say how to read the loads, which are in `unit`.

    `telling` finds further such titles.
    """
    is_headed = any(same_unit(unit, own) for own in table.units.values() if own)
    titles = {text: line for line, text in reversed(table.skipped)}
    if len(titles) > _MOST_TITLES:
        said = f"{table.name} has more titles and notes than can be read."
        yield Assumption(said, "its notes change nothing")
    for text, line in sorted(titles.items(), key=lambda title: title[1])[:_MOST_TITLES]:
        quoted = f"Line {line} of {table.name} ('{shorten(text, 40)}')"
        stated = re.search(_RULES["unit_in_a_title"], text)
        if stated and is_unit(other := stated[1]) and _differs(other, unit) and not is_headed:
            raise InputError(f"{quoted} gives the unit {other}, but the load is read in {unit}.")
        named = filter(is_unit, re.findall(r"(?<![^\s(\[])(?<!\d )[^\s\d|,;:()\[\]]+", text))
        tells = re.search(_RULES["telling_title"], text) or re.search(telling, text)
        if tells or any(_differs(u, unit) for u in named):
            yield Assumption(f"{quoted} was not heeded.", f"'{shorten(text, 40)}' changes nothing")
    for note in (note for note in table.notes if isinstance(note, Guess)):
        condition = f"the other sheets of {table.name} hold no more of its loads"
        yield Assumption(note, condition * isinstance(note, LeftUnread))
