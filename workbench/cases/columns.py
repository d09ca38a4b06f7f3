"""Which column of a list of cases is which input. One that looks like an input is never ignored."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from workbench.core.errors import InputError
from workbench.core.names import nearest, shorten, unknown
from workbench.core.units import CELSIUS, fits, is_per_cent
from workbench.reading.table import Table, split_unit

# Headings that can mean one input only.
_PLAINLY = {
    "a": r"(crack|flaw|defect)?depth",
    "length": r"(crack|flaw|defect)length",
    "t": r"wall(thickness)?|thickness|wt",
    "od": r"out(er|side)diameter",
    "pressure": r"(internal)?pressure",
}
_SIZE_OR_LOAD = re.compile(
    r"depth|length|width|height|size|thick|wall|diam|radius|angle|theta|press|stress|sigma|load|force"
    r"|moment|tension|bend|torque|yield|smys|smts|uts|tensile|strength|tough|charpy|cvn|ctod|temp"
    r"|residual|orient|\b(m?a?op|mawp|p|pi|p\d|d|l|h|w|b|m|f|n|r|s|e|a|c|t|2[ac]|[ac]\d|dia|len|wt|od|ri|ro|rm|nps"
    r"|dn|sy|su|side|k[ij]?c|j[i1]c|kmat|hoop|pm|pb|qm)\b"
)
_PHYSICAL = ("mm", "MPa", "N", "N*mm", "MPa√m", "N/mm", "deg", CELSIUS)


@dataclass(frozen=True)
class ColumnChoices:
    """The user's word on some columns: the input that each is, or that it is only a label."""

    inputs: Mapping[str, str] = field(default_factory=dict)
    labels: Sequence[str] = ()


def _name_and_unit(table: Table, column: str) -> tuple[str, str]:
    name, unit = split_unit(column)
    if not unit and name.rstrip().endswith("%"):
        name, unit = name.rstrip("% "), "%"
    return name.replace(" ", "_"), table.units.get(column) or unit


def _input_named(heading: str, names: Collection[str]) -> str:
    if heading in names:
        return heading
    # Alone, T, C or N may as well be a temperature, a constant or a count as t, c or n.
    folded = [n for n in names if n.lower() == heading.lower() and heading not in ("T", "N")]
    squeezed = re.sub(r"[\W_]", "", heading.lower())
    plainly = [n for n, words in _PLAINLY.items() if n in names and re.fullmatch(words, squeezed)]
    return next(iter(folded + plainly + ["a_t"] * (heading == "a/t" and "a_t" in names)), "")


def _looks_like_an_input(table: Table, column: str, names: Collection[str]) -> bool:
    heading, unit = _name_and_unit(table, column)
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).lower()
    if is_per_cent(unit) or any(fits(unit, kind) for kind in _PHYSICAL):
        return True
    cells = table.frame[column].dropna().astype(str).str.lower().str.strip()
    if not table.is_numeric(column):  # words decide nothing, unless they are a solution's choices
        return bool(len(cells) and cells.isin(_CHOICE_WORDS).all())
    return bool(_SIZE_OR_LOAD.search(words) or nearest(heading, names, cutoff=0.8))


_CHOICE_WORDS = (
    *("axial", "longitudinal", "circumferential", "circ", "girth", "inside", "outside", "internal"),
    *("external", "int", "ext", "id", "od"),
)


def input_columns(
    table: Table, names: Collection[str], choices: ColumnChoices, spared: Collection[str] = ()
) -> dict[str, tuple[str, str]]:
    """For each column that is an input, its input and its unit.

    A column named like one of `spared`, such as a result, is carried along without a word.
    """
    mapped = {table.column(column): name for column, name in choices.inputs.items()}
    labels = {table.column(column) for column in choices.labels}
    found, doubtful = {}, []
    for column in (column for column in table.frame.columns if column not in labels):
        heading, unit = _name_and_unit(table, column)
        if column in mapped and mapped[column] not in names:
            raise unknown("input", mapped[column], names)
        heading = "t" if heading == "T" and unit and fits(unit, "mm") else heading
        if name := mapped.get(column) or _input_named(heading, names):
            found[column] = ("a_t" if name == "a" and is_per_cent(unit) else name, unit)
        elif heading not in spared and _looks_like_an_input(table, column, names):
            doubtful.append(column)
    if doubtful:
        near = nearest(split_unit(doubtful[0])[0], names) or "INPUT"
        listed, first = (
            ", ".join(f"'{shorten(c, 30)}'" for c in doubtful[:8]),
            shorten(doubtful[0], 30),
        )
        raise InputError(
            f"In {table.name}, {listed} may be a size, a load or a property, but names no input, "
            f"and would not be used. Say which input it is (--map '{first}={near}'; in Python, "
            f"columns=) or that it is none (--label '{first}'; labels=)."
        )
    if not found:
        raise unknown(
            "input",
            str(table.frame.columns[0]),
            names,
            f"No column of {table.name} names an input.",
        )
    return found
