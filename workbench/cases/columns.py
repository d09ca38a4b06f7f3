"""What each column of a list is: an input, a label, unused, or in doubt. None goes unnamed."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.cases.headings import unit_in, words_and_unit
from workbench.cases.unit_rule import spoken
from workbench.cases.vocabulary import unit_for
from workbench.core.errors import InputError
from workbench.core.names import nearest, shorten, to_type, unknown
from workbench.core.trade import TRADE, choice_meant, grade_meant, input_headed, squeezed
from workbench.core.units import CELSIUS, fits, is_per_cent, is_unit, same_unit, unit_of
from workbench.model.glossary import INPUTS
from workbench.reading.table import Table, split_unit

INPUT, UNITS, LABEL, UNUSED, DOUBTFUL = "input", "units", "label", "not used", "in doubt"
Known = Mapping[str, Sequence[str]]  # each input, with its choices if it has any
_RULES = TRADE["columns"]
_MAY_BE_INPUT = re.compile(_RULES["may_be_input"].replace("\n", ""))
_PHYSICAL = ("mm", "MPa", "N", "N*mm", "MPa√m", "N/mm", "J", "deg", CELSIUS)
# Cells that hold these tell of an input, whatever their heading and whichever the body.
_TELLING = {name: [*forms] for name, forms in _RULES["telling"].items() if name != "grade"}
_MOST_DISTINCT = 2000
_ALL_SLIGHT = "holds no depth above 1 % of the wall"


@dataclass(frozen=True)
class ColumnChoices:
    """The user's word on some columns: the input that each is, or that it is only a label.

    An input may carry the column's unit, as in "a (in)".
    """

    inputs: Mapping[str, str] = field(default_factory=dict)
    labels: Sequence[str] = ()

    def __post_init__(self) -> None:
        if isinstance(self.labels, str):
            object.__setattr__(self, "labels", [self.labels])


class Column(NamedTuple):
    """`name` is its input; for one in doubt, the likeliest if there is any."""

    heading: str
    role: str
    name: str = ""
    unit: str = ""
    why: str = ""  # it is in doubt
    unit_given: bool = False  # with --map
    words: Mapping[str, str] = {}  # what its yes and no stand for


def word_of(cell: object) -> str:
    """A cell of yes or no may have been read as a number."""
    return f"{cell:g}" if isinstance(cell, float) else squeezed(cell)


def _texts(table: Table, heading: str) -> pd.Series:
    """How often each of a column's commonest texts stands in it."""
    cells = table.frame[heading].dropna()
    texts = cells[:0] if cells.dtype.kind in "fiu" else cells
    return texts.astype(str).value_counts().head(_MOST_DISTINCT)


def _share(texts: pd.Series, name: str, choices: Sequence[str]) -> float:
    """Of the cells, that are words for this input."""
    meant = [
        bool(grade_meant(t) if name == "grade" else choice_meant(t, choices)) for t in texts.index
    ]
    return float(texts[meant].sum() / texts.sum()) if any(meant) else 0.0


def _yes_or_no(heading: str, known: Known) -> Column | None:
    """Under "PWHT", none means that there was no treatment, and not that there is no weld."""
    for form, (name, yes, no) in _RULES["yes_or_no"].items():
        if name in known and re.fullmatch(form, squeezed(heading)):
            words = dict.fromkeys(["true", "1", *TRADE["words"]["true"]], yes)
            words |= dict.fromkeys(["false", "0", "none", *TRADE["words"]["false"]], no)
            return Column(heading, INPUT, name, words=words)
    return None


def _named(heading: str, words: str, unit: str, known: Known) -> list[str]:
    """The inputs that a heading names outright, the likeliest first."""
    plain = words.strip().replace(" ", "_")
    if re.fullmatch(_RULES["depth_in_per_cent"], heading.lower()) or re.fullmatch(
        _RULES["depth_over_wall"], words.lower()
    ):
        return ["a_t"] * ("a_t" in known)
    # Alone, T or N may as well be a temperature or a count as t or n.
    foldable = plain not in ("T", "N") or (plain == "T" and fits(unit, "mm"))
    if plain == "Rm" and "sigma_u" in known and not fits(unit, "mm"):  # ISO's tensile strength
        foldable = False
    folded = [name for name in known if foldable and name.lower() == plain.lower()]
    return [name for name in (plain, *folded, input_headed(words)) if name in known]


def _as_input(heading: str, name: str, unit: str) -> Column:
    return Column(heading, INPUT, "a_t" if name == "a" and is_per_cent(unit) else name, unit)


def _mapped(table: Table, heading: str, word: str, known: Known) -> Column:
    name, unit = split_unit(word.strip())
    if (name := name if name in known else input_headed(name) or name) not in known:
        raise unknown("input", name, known)
    target, headed = unit_for(name), words_and_unit(table, heading)[1]
    if (asked := _yes_or_no(heading, known)) is not None and asked.name == name:
        return asked
    if name == "per_year" and re.search(
        r"(?i)dai|\bd\b|day|hour|\bh(r)?\b|week|month|shift", heading
    ):
        raise InputError(
            f"The column {shorten(heading)} does not count by the year, as per_year does."
        )
    if target and unit:
        if target != "1" and fits(headed, target) and not same_unit(headed, unit):
            raise InputError(
                f"The column {shorten(heading)} is in {spoken(headed)} by its file, and in "
                f"{shorten(unit)} by --map; mend the one that is wrong."
            )
        return _as_input(heading, name, unit)._replace(unit_given=True)
    if target:
        loose = not table.units.get(heading) and not (fits(headed, target) or is_per_cent(headed))
        unit = unit_in(heading, target) if loose else headed
    return _as_input(heading, name, unit * bool(target))


def _unit_within(words: str, name: str) -> str:
    """As in "in, axial" or "psi max". A share that is qualified, as "% remaining", is none."""
    if name == "a" and words == "fraction":
        return words
    if re.search(r"(?i)\d|\b(x|times|thousands?)\b", words):  # a multiple of a unit is not it
        return ""
    found = [w for w in re.split(r"[\s,;]+", words[:60]) if is_unit(w) and fits(w, unit_for(name))]
    return found[0] if len(found) == 1 and not is_per_cent(found[0]) else ""


def _by_heading(table: Table, heading: str, known: Known) -> Column | None:
    words, unit = words_and_unit(table, heading)
    if heading in known:  # sigma_y or theta_deg may only look as if it ended in a unit
        words, unit = heading, table.units.get(heading, "")
    texts = _texts(table, heading)
    if (asked := _yes_or_no(heading, known)) is not None:
        said = table.frame[heading].dropna().map(word_of)
        if (
            said.empty
            or said.isin(asked.words).any()
            or _share(texts, asked.name, known[asked.name])
        ):
            return asked
    for name in _named(heading, words, unit, known):
        if name == "sigma_y" and "grade" in known and _share(texts, "grade", ()) > 0.5:
            return Column(heading, INPUT, "grade")
        if target := unit_for(name):
            if not unit or fits(unit, target) or (name == "a" and is_per_cent(unit)):
                return _as_input(heading, name, unit)
            if _unit_within(unit, name):
                return Column(heading, DOUBTFUL, name, unit, "has more than a unit in its brackets")
            meaning = f"is named like {name}, but {shorten(unit, 20)} is no unit for that"
            plain = not (
                _is_physical(unit) or re.search(rf"%|\d|{_RULES['hints']['']}", unit.lower())
            )
            return Column(heading, DOUBTFUL, name * plain, unit, meaning)
        listed = name == "grade" or (name != "plateau" and bool(known[name]))
        if not listed or table.frame[heading].isna().all() or _share(texts, name, known[name]):
            return Column(heading, INPUT, name)
        if name == "grade" or not (
            table.is_numeric(heading) or texts.index.str.contains(r"\d").all()
        ):
            choices = ", ".join(known[name] or TRADE["grades"])
            why = f"is named like {name}, but holds none of {shorten(choices, 200)}"
            return Column(heading, DOUBTFUL, why=why)
    for name, form in _RULES["by_their_cells"].items():
        if (
            name in known
            and re.fullmatch(form, squeezed(words))
            and _share(texts, name, known[name])
        ):
            return Column(heading, INPUT, name)
    return None


def _in_its_group(table: Table, column: Column) -> Column:
    """The thickness under "Coating" is no wall."""
    group = table.groups.get(column.heading, "")
    if column.role == INPUT and re.search(_RULES["groups"]["of_another_thing"], group):
        return column._replace(role=DOUBTFUL, why=f"stands under '{shorten(group, 40)}'")
    return column


def _is_physical(unit: str) -> bool:
    return is_per_cent(unit) or any(fits(unit, kind) for kind in _PHYSICAL)


def _by_cells(table: Table, heading: str, known: Known, taken: Collection[str]) -> Column | None:
    """A column of text whose words may be an input's."""
    texts = _texts(table, heading)
    if texts.empty:
        return None
    for name, choices in (_TELLING | {"grade": [], "solution": known.get("solution", [])}).items():
        forms = _RULES["telling"].get(name, {})
        forms = [forms] if isinstance(forms, str) else forms.values()
        holds = [any(re.search(form, text) for form in forms) for text in texts.index]
        share = _share(texts[texts.index.str.len() > 1], name, choices)
        if name not in taken and max(share, texts[holds].sum() / texts.sum()) >= 1 / 3:
            why = f"holds words that tell of {name}"
            why += ", which is fixed for this solution" * (name not in known and name != "solution")
            return Column(heading, DOUBTFUL, name * (name in known and share > 0), why=why)
    return None


def _likeliest(words: str, unit: str, known: Known, taken: Collection[str]) -> str:
    def takes(name: str) -> bool:
        as_share = is_per_cent(unit) and name == "a"
        return bool(unit_for(name)) and (as_share or not unit or fits(unit, unit_for(name)))

    free = [name for name in known if name not in taken and takes(name)]
    hinted = [name for name, form in _RULES["hints"].items() if re.search(form, words)]
    if hinted:  # the first alone, since "wall loss" is no wall even where the depth is known
        return hinted[0] * (hinted[0] in free)
    return nearest(words, free, cutoff=0.8) or ""


def _tells_of_units(cell: str) -> bool:
    parts = re.split(r"[\s/,;&]+", cell[:100])
    return bool(re.fullmatch(_RULES["systems_of_units"], cell)) or any(map(is_unit, parts))


def _unnamed(table: Table, heading: str, known: Known, taken: Collection[str]) -> Column:
    words, unit = words_and_unit(table, heading)
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", words)).lower().strip()
    texts, plainly_none = _texts(table, heading), re.search(_RULES["no_input"], words)
    units, says_unit = (
        [*map(is_unit, texts.index.str.strip())],
        re.search(r"\b(units?|u ?o ?m)\b", words),
    )
    if any(units) and (says_unit or np.mean(units) > 0.5) and not plainly_none:
        return Column(heading, UNITS)
    if says_unit and not plainly_none and any(map(_tells_of_units, texts.index)):
        return Column(heading, DOUBTFUL, why="tells of units; give each column its own")
    telling = table.is_numeric(heading) and re.search(_RULES["plainly_measured"], words)
    if table.frame[heading].isna().all() or (
        plainly_none and not (table.units.get(heading) or telling)
    ):
        return Column(heading, UNUSED)
    measured = bool(
        table.is_numeric(heading) or texts.index.str.match(r"\s*[<>≤≥~]?[-\d.]+(?:\s|$)").any()
    )
    if not measured and (by_cells := _by_cells(table, heading, known, taken)):
        return by_cells
    unit = unit or next((u for u in map(unit_of, texts.index[:20]) if is_unit(u) and measured), "")
    worded = _MAY_BE_INPUT.search(words) or nearest(words, known, cutoff=0.8)
    if (
        (unit and _is_physical(unit))
        or (worded and measured)
        or re.search(_RULES["may_be_choice"], words)
    ):
        likeliest = _likeliest(words, unit, known, taken) * measured
        return Column(heading, DOUBTFUL, likeliest, unit, "may be a size, a load or a property")
    return Column(heading, UNUSED)


def _unless_fractions(table: Table, column: Column) -> Column:
    """A spreadsheet holds 70 % as 0.7, and a heading in per cent may be all that is left."""
    if (column.role, column.name) != (INPUT, "a_t") or not is_per_cent(column.unit):
        return column
    cells = table.frame[column.heading]
    slight = 0 < pd.to_numeric(cells, errors="coerce").max() <= 1 and not column.unit_given
    if slight and not any("%" in str(cell) for cell in table.typed.get(column.heading, cells)):
        return column._replace(role=DOUBTFUL, why=_ALL_SLIGHT)
    return column


def understood(
    table: Table, known: Known, choices: ColumnChoices, spared: Collection[str] = ()
) -> list[Column]:
    """A column named like one of `spared`, such as a result, is never in doubt."""
    found = {
        table.column(str(name)): Column(table.column(str(name)), LABEL) for name in choices.labels
    }
    for name, word in choices.inputs.items():
        if (heading := table.column(str(name))) in found:
            raise InputError(f"The column {shorten(heading)} is given two meanings.")
        found[heading] = _mapped(table, heading, str(word), known)
    for heading in (heading for heading in table.frame if heading not in found):
        if (column := _by_heading(table, heading, known)) is not None:
            found[heading] = _in_its_group(table, column)
    taken = {column.name for column in found.values() if column.role == INPUT}
    for heading in (heading for heading in table.frame if heading not in found):
        is_spared = split_unit(heading)[0] in spared
        found[heading] = (
            Column(heading, UNUSED) if is_spared else _unnamed(table, heading, known, taken)
        )
    return [_unless_fractions(table, found[heading]) for heading in table.frame]


def advice(column: Column) -> str:
    """What to do with a column that is in doubt."""
    heading, name, label = column.heading, column.name, to_type("label", column.heading)
    if column.why == _ALL_SLIGHT:
        share, typed = (to_type("map", f"{heading}=a_t ({unit})") for unit in ("fraction", "%"))
        return f"If 0.7 means 70 %, add {share}; if it means 0.7 %, {typed}."
    if not name:
        other = to_type("map", f"{heading}=NAME")
        return f"If it is no input, add {label}; if it is, mend it or add {other} with its name."
    target, meaning = (
        unit_for(name),
        re.split("[;,]", INPUTS[name].meaning)[0] if name in INPUTS else name,
    )
    mapped = to_type("map", f"{heading}={name}")
    if target and column.unit and not _is_physical(column.unit):  # its unit is never ours to guess
        unit = _unit_within(column.unit, name)
        mapped = to_type("map", f"{heading}={name}{'_t' * (unit == 'fraction')} ({unit or 'UNIT'})")
        meaning += (
            f", as a {unit} of the wall"
            if unit == "fraction"
            else f", in {spoken(unit) or 'some UNIT'}"
        )
    return f"If it is the {meaning}, add {mapped}; if it is no input, {label}."


def refuse_doubtful(table: Table, columns: Sequence[Column]) -> None:
    if doubtful := [column for column in columns if column.role == DOUBTFUL]:
        said = [f"'{shorten(c.heading)}' {c.why}. {advice(c)}" for c in doubtful[:12]]
        raise InputError(
            f"In {table.name}, {' '.join(said)} In Python, these are columns= and labels=."
        )
    if not any(column.role == INPUT for column in columns):
        raise InputError(
            f"No column of {table.name} names an input. Say which is which, as in "
            f"{to_type('map', f'{columns[-1].heading}=NAME')}; `show SOLUTION` lists the names."
        )
