"""What a file says in titles, notes and unused columns. It is no input, but is tried as one."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import islice, pairwise
from typing import Any

import numpy as np
import pandas as pd

from workbench.cases.case import Assumption, Reading
from workbench.cases.given import LIST, Entry
from workbench.cases.vocabulary import unit_for
from workbench.core.blocks import shown
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, grade_meant, input_headed
from workbench.core.units import converted, fits, is_per_cent, is_unit, quantity
from workbench.reading.table import Table

_MOST_READINGS = 200
_TELLING = TRADE["columns"]["telling"]
_PHRASES, _FORMS = TRADE["columns"]["phrases"], TRADE["columns"]["numbers"]
_NEGATED = re.compile(_PHRASES["negated"])
_FIND = {
    name: re.compile(
        form.replace("LENGTH", _FORMS["LENGTH"]).replace("NUMBER", _FORMS["NUMBER"]), re.I
    ).findall
    for name, form in _FORMS.items()
}
_OF_THE_PIPE = ("t", "od", "pressure", "sigma_y", "sigma_u", "charpy", "K_mat")
_MOST_INCHES = {"t": 2.5, "od": 80}  # a larger bare number is in mm
Told = dict[str, tuple[Any, str]]  # inputs, each with its value and its standard unit or none


def text_of(table: Table) -> str:
    return "\n".join(dict.fromkeys(text for _, text in [*table.skipped, *table.asides]))


def units_mentioned(table: Table) -> tuple[str, ...]:
    found = re.findall(TRADE["mentioned_units"], text_of(table))
    return tuple(dict.fromkeys(unit.lower().strip("()[] |") for unit in found))


def _numbers(text: str) -> Iterator[tuple[str, str, str]]:
    """Each input that a text gives a number for, with that number and its unit."""
    text = re.sub(r"\d{10,}|\d{3,}/", "", text)  # serial numbers and dates
    text = re.sub(r"(?<=\d)(?:,| \| | )(?=\d{3} ?(?:psi|kPa))", "", text)
    for words, bracketed, number, after, rest in _FIND["after_its_word"](text):
        endings = (" ".join(words.split()[-count:]) for count in (3, 2, 1))
        name = next(filter(None, map(input_headed, endings)), "")
        name = name or "od" * bool(re.search(r"(?i)\bdia(meter)?\W*$", words))
        if name in _OF_THE_PIPE and not is_per_cent(after):
            units = (u for u in (after, bracketed) if is_unit(u) and fits(u, unit_for(name)))
            yield name, number, (unit := next(units, ""))
            for more, own in _FIND["further"](rest):
                yield name, more, own if fits(own, unit_for(name)) else unit
    for diameter, unit, wall in _FIND["diameter_by_wall"](text):
        with suppress(InputError):
            across, thick = quantity(diameter, "1", "od"), quantity(wall, "1", "t")
            if across > 10 * thick:  # else it may be a flaw's size
                unit = unit or ("in" if across <= _MOST_INCHES["od"] else "mm")
                yield from (("od", diameter, unit), ("t", wall, unit))
    for number, unit, of_wall in _FIND["before_its_word"](text):
        if of_wall or unit:
            yield "t" if of_wall else "od", number, unit
    for scale, number in _FIND["nominal_size"](text):
        yield "od", number, "in" if scale.upper() == "NPS" else "mm"
    yield from (("pressure", number, unit) for number, unit in _FIND["pressure"](text))
    before = [(word, number, unit) for number, unit, word in _FIND["size_before_its_word"](text)]
    for word, number, unit in [*_FIND["size_after_its_word"](text), *before]:
        if word.lower() in ("depth", "deep"):
            yield "a_t" if is_per_cent(unit) else "a", number, unit
        elif not is_per_cent(unit):
            yield "length", number, unit


def _may_tell(text: str) -> bool:
    """Whatever its digits are."""
    words = [form for k, forms in _TELLING.items() if k != "grade" for form in forms.values()]
    worded = any(re.search(form, text) for form in [_TELLING["grade"], *words])
    return bool(worded or _FIND["diameter_by_wall"](text) or any(_numbers(text)))


def _told(text: str, names: Collection[str]) -> list[Told]:
    """All that a text tells of, together, for each of an input's values; and each thing alone."""
    found: list[tuple[str, tuple[Any, str]]] = []
    for name, number, unit in _numbers(text):
        with suppress(InputError):
            if name in _MOST_INCHES and not unit:
                unit = "in" if quantity(number, "1", name) <= _MOST_INCHES[name] else "mm"
            # In the standard unit, or this one would cast doubt on the list's bare numbers.
            value = converted(quantity(number, "1", name), unit, unit_for(name), name)
            found.append((name, (value, unit and unit_for(name))))
    text = _NEGATED.sub("", text)
    for name, forms in _TELLING.items():
        if name == "grade":
            words = list(map(grade_meant, re.findall(forms, text)))
        else:
            words = [word for word, form in forms.items() if re.search(form, text)]
        found += [(name, (word, "")) for word in words if word]
    found = [each for each in dict.fromkeys(found) if each[0] in names]
    first = dict(reversed(found))
    others = [first | {name: value} for name, value in found if first[name] != value]
    return [first, *others] * bool(first) + [dict([each]) for each in found if len(first) > 1]


def tried(told: Told, source: str, where: Any = True) -> Assumption:
    names = ", ".join(sorted(told))
    listed = ", ".join(
        f"that {name}" if np.ndim(value) else f"{name} = {shown(value)} {unit}".strip()
        for name, (value, unit) in sorted(told.items())
    )
    return Assumption(
        f"{source[0].upper()}{source[1:]} tells of {names}, but was not used.",
        f"{source} is wrong about {names}",
        f"with {listed}",
        Reading(entries={k: Entry(value, source, unit, LIST) for k, (value, unit) in told.items()}),
        where,
        if_worse=True,
    )


def lines_tried(table: Table, names: Collection[str]) -> Iterator[Assumption]:
    """A report often heads its list with the pipe's own data, on one line or as a small table."""
    numbered = [
        f"{n} ('{shorten(text, 40)}')" for n, text in table.skipped if re.search(r"\d", text)
    ]
    covers = {place for place, text in table.asides if "'" in place and re.search(r"\d", text)}
    yield from (Assumption(f"No input was taken from {place}.") for place in sorted(covers))
    if numbered:
        more = f" and {len(numbered) - 3} more" * (len(numbered) > 3)
        yield Assumption(f"No input was taken from line {', '.join(numbered[:3])}{more}.")
    placed = [*((f"line {line}", text) for line, text in table.skipped), *table.asides]
    lines = [(place, text) for text, place in {t: p for p, t in placed[::-1]}.items()][::-1]
    for place, text in lines:
        if re.search(_PHRASES["redefines_a_column"], text):
            said = f"In {table.name}, {place} ('{shorten(text, 40)}') was not heeded."
            yield Assumption(said, f"{place} does not change what a column means")
    blocks = [
        (place, " ; ".join(map(" ".join, zip(above.split(" | "), text.split(" | "), strict=False))))
        for (_, above), (place, text) in pairwise(placed)
        if " | " in above and not re.search(r"\d", above)
    ]
    found = {repr(told): (told, p) for p, text in [*blocks, *lines] for told in _told(text, names)}
    for told, place in islice(found.values(), _MOST_READINGS):
        yield tried(told, f"{place} of {table.name}")
    if len(found) > _MOST_READINGS:
        said = f"The titles and notes of {table.name} tell of more inputs than can be tried."
        yield Assumption(said, "they hold nothing worse than the case")


def cells_tried(
    cells: pd.Series, heading: str, names: Collection[str], other_flaws: Mapping[str, str]
) -> Iterator[Assumption]:
    """Of a column of remarks, such as "axial, in the seam"."""
    source = f"the column '{shorten(heading, 40)}'"
    if cells.dtype.kind in "fiu" and cells.dropna().isin([0, 1]).all():
        cells = cells.map({0: "no", 1: "yes"})
    elif cells.dtype.kind in "fiumM":
        return
    cells = cells.astype(object).fillna("").astype(str)
    answers = cells.str.strip().str.lower()
    # Under a heading such as "Long seam" or "Leak", yes says what the heading says.
    cells = cells.mask(
        answers.isin(["true", "x", *TRADE["words"]["true"]]), heading.replace("_", " ")
    )
    # Rows that differ only in their numbers are tried in one go.
    alike: dict[Any, tuple[Told, Any]] = {}
    forms, kinds = pd.factorize(cells.str.replace(r"\d", "9", regex=True))  # ids have few forms
    telling = np.flatnonzero(np.array([*map(_may_tell, kinds)], dtype=bool)[forms])
    for text, among in (some := cells.iloc[telling]).groupby(some).indices.items():
        rows = telling[among]
        for place, told in enumerate(_told(text, names)):
            kind = place, *sorted((k, v if isinstance(v, str) else u) for k, (v, u) in told.items())
            if kind not in alike:
                filled = {
                    k: (v if isinstance(v, str) else np.full(len(cells), v), u)
                    for k, (v, u) in told.items()
                }
                alike[kind] = filled, np.zeros(len(cells), dtype=bool)
            alike[kind][1][rows] = True
            for name in (name for name, (value, _) in told.items() if not isinstance(value, str)):
                alike[kind][0][name][0][rows] = told[name][0]
    yield from (tried(told, source, where) for told, where in alike.values())
    affirmed = [_NEGATED.sub("", text) for text in kinds]
    for other, form in other_flaws.items():
        where = np.array([bool(re.search(form, text)) for text in affirmed], dtype=bool)[forms]
        if other == "a buried flaw" and re.search(r"(?i)surface.?(breaking|connected)", heading):
            where |= answers.isin(["false", *TRADE["words"]["false"]]).to_numpy()
        if where.any():
            yield Assumption(
                f"The column '{shorten(heading, 40)}' tells that the flaw is {other}.",
                f"the flaw is not {other}",
                where=where,
            )
