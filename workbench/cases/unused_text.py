"""What a file says in titles, notes and unused columns. It is no input, but is tried as one."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any

from workbench.cases.case import Assumption, Reading
from workbench.cases.given import LIST, Entry
from workbench.cases.vocabulary import unit_for
from workbench.core.names import shorten
from workbench.core.trade import TRADE, grade_meant, input_headed
from workbench.core.units import converted, fits, is_unit
from workbench.reading.table import Table

_MOST_LINES, _MOST_TEXTS = 200, 50
_TELLING, _UNMODELLED = TRADE["columns"]["telling"], TRADE["columns"]["unmodelled"]
_OF_THE_PIPE = ("t", "od", "pressure", "sigma_y", "sigma_u", "charpy", "K_mat")
# As in "MAOP 1200 psig", "WT (mm) | 9.5" and "Wall: | 0.25 | in"; and a pipe's "24 x 0.250".
_NAMED = re.compile(
    r"([a-z][a-z. ]{0,40})(?:[(\[]([^)\]]{1,12})[)\]])?[\s:=|]*(\d*\.?\d+)[\s|]*(?=([^\s|;,]*))",
    re.I,
)
_LENGTH = r"(?<![\w.])(\d*\.?\d+)[ -]?(\"|″|in\b\.?|inch(?:es)?|mm)?"
# As in "24 x 0.250", "0.219 in wall", "42-inch line", "NPS 42" and "1600 psig MAOP".
_SIZED = re.compile(rf"{_LENGTH}(?: ?O\.?D\.?)? ?[x×] ?(\d*\.\d+)", re.I)
_BEFORE_ITS_WORD = re.compile(
    rf"{_LENGTH} ?(n?wt\b|w\.t|wall|thick|o\.?d\b|dia|(?:pipe|main)?line|pipe)", re.I
)
_NOMINAL = re.compile(r"\b(NPS|DN)[ -]?(\d+)\b", re.I)
_PRESSURE = re.compile(r"(?<![\w.])(\d*\.?\d+) ?(psi|bar|[km]pa)g? (?:ma?op|mawp|pressure)", re.I)
_NEGATED = re.compile(
    r"(?i)\b(?:no|not|non|without|away from|clear of)(?! pwht)(?:[ -][a-z]+){1,3}"
)
_MOST_INCHES = {"t": 2.5, "od": 80}  # a larger bare number is in mm


def _size(name: str, number: str, unit: str) -> tuple[str, float, str]:
    return name, float(number), unit or ("in" if float(number) <= _MOST_INCHES[name] else "mm")


def text_of(table: Table) -> str:
    return "\n".join(text for _, text in table.skipped[:_MOST_LINES])


def units_mentioned(table: Table) -> tuple[str, ...]:
    found = re.findall(TRADE["mentioned_units"], text_of(table))
    return tuple(dict.fromkeys(unit.lower().strip("()[] |") for unit in found))


def _said(text: str) -> Iterator[tuple[str, Any, str]]:
    """Each input that a text tells of, with its value and unit."""
    text = re.sub(r"(?<=\d)(?:,| \| )(?=\d{3} ?(?:psi|kPa))", "", text[:500])
    for words, bracketed, number, after in _NAMED.findall(text):
        endings = (" ".join(words.split()[-count:]) for count in (3, 2, 1))
        name = next(filter(None, map(input_headed, endings)), "")
        if (
            name := name or "od" * bool(re.search(r"(?i)\bdia(meter)?\W*$", words))
        ) in _OF_THE_PIPE:
            units = (u for u in (after, bracketed) if is_unit(u) and fits(u, unit_for(name)))
            unit = next(units, "")
            yield _size(name, number, unit) if name in _MOST_INCHES else (name, float(number), unit)
    for diameter, unit, wall in _SIZED.findall(text):
        yield (od := _size("od", diameter, unit))
        yield "t", float(wall), od[2]
    for number, unit, word in _BEFORE_ITS_WORD.findall(text):
        if (is_wall := word.lower().startswith(("w", "n", "t"))) or unit:
            yield _size("t" if is_wall else "od", number, unit)
    for scale, number in _NOMINAL.findall(text):
        yield "od", float(number), "in" if scale.upper() == "NPS" else "mm"
    yield from (("pressure", float(number), unit) for number, unit in _PRESSURE.findall(text))
    text = _NEGATED.sub("", text)
    for name, forms in _TELLING.items():
        if name == "grade":
            told = list(map(grade_meant, re.findall(forms, text)))
        else:
            told = [word for word, form in forms.items() if re.search(form, text)]
        yield from [(name, word, "") for word in told if word][:1]


def _tried(said: tuple[str, Any, str], source: str, where: Any = True) -> Assumption:
    name, value, unit = said
    typed = value if isinstance(value, str) else f"{value:g} {unit}".strip()
    if unit:  # or its unit would cast doubt on the list's bare numbers
        value, unit = converted(value, unit, unit_for(name), name), unit_for(name)
    return Assumption(
        f"{source[0].upper()}{source[1:]} tells of {name} = {typed}, but was not used.",
        f"{name} is the case's",
        f"with {typed}, as in {source}",
        Reading(entries={name: Entry(value, source, unit, LIST)}),
        where,
        if_worse=True,
    )


def lines_tried(table: Table, names: Collection[str]) -> Iterator[Assumption]:
    """A report often heads its list with the pipe's own data, on one line or as a small table."""
    lines = table.skipped[:_MOST_LINES]
    blocks = [
        (line, " ; ".join(map(" ".join, zip(above.split(" | "), text.split(" | "), strict=False))))
        for (_, above), (line, text) in pairwise(lines)
        if " | " in above and not re.search(r"\d", above)
    ]
    if numbered := [
        f"{line} ('{shorten(text, 40)}')" for line, text in lines if re.search(r"\d", text)
    ]:
        more = f" and {len(numbered) - 3} more" * (len(numbered) > 3)
        yield Assumption(f"No input was taken from line {', '.join(numbered[:3])}{more}.")
    found = {said: line for line, text in [*blocks, *lines] for said in _said(text)}
    for said, line in [each for each in found.items() if each[0][0] in names][:_MOST_TEXTS]:
        yield _tried(said, f"line {line} of {table.name}")


def cells_tried(
    table: Table, heading: str, names: Collection[str], is_through: bool
) -> Iterator[Assumption]:
    """Of a column of remarks, such as "axial, in the seam"."""
    if (cells := table.frame[heading]).dtype.kind in "fiumM":
        return
    cells, source = cells.astype(str), f"the column '{shorten(heading, 40)}'"
    found: dict[tuple[str, Any, str], list[str]] = {}
    for text in cells.dropna().unique():
        for said in (said for said in _said(text) if said[0] in names):
            found.setdefault(said, []).append(text)
    for said, texts in [*found.items()][:_MOST_TEXTS]:
        yield _tried(said, source, cells.isin(texts).to_numpy(bool))
    affirmed = cells.str.replace(_NEGATED, "", regex=True)
    answers = cells.str.strip().str.lower()
    for kind, form in _UNMODELLED.items():
        where = affirmed.str.contains(form, na=False)
        if re.search(form, heading.replace("_", " ")):
            where |= answers.isin(["true", "x", *TRADE["words"]["true"]])
        elif kind == "a buried flaw" and re.search(r"(?i)surface.?(breaking|connected)", heading):
            where |= answers.isin(["false", *TRADE["words"]["false"]])
        if not (is_through and kind == "a through-wall crack"):
            yield Assumption(
                f"The column '{shorten(heading, 40)}' tells that the flaw is {kind}.",
                f"the flaw is not {kind}",
                where=where.to_numpy(bool),
            )
