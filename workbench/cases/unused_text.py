"""What a file says in titles, notes and unused columns, which may tell against the case."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from workbench.cases.case import Assumption, Reading
from workbench.cases.material import strengths_implied
from workbench.cases.vocabulary import SPECIFIED, unit_for
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, grade_meant, input_headed
from workbench.core.units import converted, number_and_unit
from workbench.reading.table import Table, split_unit

_MOST_LINES = 200
_TELLING = TRADE["columns"]["telling"]
_OF_A_LINE_PIPE = ("t", "od", "pressure", "sigma_y", "sigma_u", "grade")


def text_of(table: Table) -> str:
    return "\n".join(text for _, text in table.skipped[:_MOST_LINES])


def units_mentioned(table: Table) -> tuple[str, ...]:
    found = re.findall(TRADE["mentioned_units"], text_of(table))
    return tuple(dict.fromkeys(unit.lower().strip("()[] |") for unit in found))


def _strengths(grade: str) -> dict[str, Any]:
    return dict(strengths_implied({"grade": grade})) | {SPECIFIED: True}


def _stated(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """As in "MAOP: 150 bar", or "WT (mm) | 9.5" and "WT | 9.5 | mm"."""
    cells = [cell.strip() for cell in re.split("[|:=]", text) if cell.strip()]
    for heading, value, after in zip(cells, cells[1:], [*cells[2:], ""], strict=False):
        words, unit = split_unit(heading)
        if (name := words if words in _OF_A_LINE_PIPE else input_headed(words)) == "grade":
            if grade := grade_meant(value):
                yield name, _strengths(grade)
        elif name in _OF_A_LINE_PIPE:
            for each in (unit, *[after] * (not unit), ""):
                try:
                    number, own = number_and_unit(value, name)
                    yield name, {name: converted(number, own or each, unit_for(name), name)}
                    break
                except InputError:
                    continue


def values_stated(table: Table, listed: Collection[str]) -> Iterator[Assumption]:
    """A report often heads its list with the pipe's own data. The case's are used, and tried."""
    for line, text in table.skipped[:_MOST_LINES]:
        for name, values in _stated(text):
            if {name, *values}.isdisjoint(listed):
                where = f"line {line} of {table.name} ('{shorten(text, 40)}')"
                yield Assumption(
                    f"{name} is the case's, and not that of {where}.",
                    f"{name} is the case's",
                    f"with that of line {line}",
                    Reading(values=values),
                    if_worse=True,
                )


def _told(cell: object, name: str) -> str:
    """The choice that a phrase tells of, or none."""
    text = str(cell)[:500]
    if name == "grade":
        return next(filter(None, map(grade_meant, re.findall(_TELLING["grade"], text))), "")
    return next((word for word, form in _TELLING[name].items() if re.search(form, text)), "")


def words_told(table: Table, heading: str, names: Collection[str]) -> Iterator[Assumption]:
    """A remark such as "axial, in the seam" is no input, but what it says is tried."""
    cells = table.frame[heading]
    if cells.dtype.kind in "fiubmM":
        return
    distinct = cells.dropna().astype(str).unique()
    for name in (name for name in _TELLING if name in names):
        told = cells.astype(str).map({text: _told(text, name) for text in distinct})
        for word in filter(None, told.dropna().unique()):
            yield Assumption(
                f"'{shorten(heading, 40)}' tells of {name} = {word}, but was not used.",
                f"{name} is the case's",
                f"with {word}, as '{shorten(heading, 40)}' tells",
                Reading(values=_strengths(word) if name == "grade" else {name: word}),
                (told == word).to_numpy(bool, na_value=False),
                if_worse=True,
            )
