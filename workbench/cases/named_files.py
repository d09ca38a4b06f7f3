"""The files that a case names: how each is opened; a stress profile and a tensile test."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from workbench.cases.case import Assumption
from workbench.cases.columns import INPUT, Column
from workbench.cases.headings import unit_in, words_and_unit
from workbench.cases.unused_text import text_of
from workbench.cases.vocabulary import unit_for
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.units import fits, is_per_cent, unit_of
from workbench.reading.documents import Strict, validated
from workbench.reading.reader import ReadOptions, read
from workbench.reading.table import Table

if TYPE_CHECKING:
    from workbench.materials.tensile import TensileProperties

_READING = [each.name for each in fields(ReadOptions)]
_OF_STRESS, _OF_DEPTH = r"stress|sigma|σ|hoop|axial|residual|^s$", r"depth|dist|posit|^[xz]\b"
_A_RATIO = r"(?i)/|ratio|normali[sz]ed|relative|fraction"
_ALONG_THE_CRACK = {"axial": "axial|longit", "circumferential": "hoop|circ|tangent|θ"}
_NO_OPENING = r"radial|shear|strain|temp|min\w* princ"
_FACES = {
    "inside": r"(?i)\b(i\.?d|in(ner|side|ternal)|bore|root|r ?[-−] ?r ?i)\b",
    "outside": r"(?i)\b(o\.?d|out(er|side)|external|cap|r ?o ?[-−] ?r)\b",
}


class _Options(Strict):
    read: ReadOptions


def opened(
    value: Any, folder: Path, place: str, more: Collection[str]
) -> tuple[Path, ReadOptions, dict[str, Any]]:
    """From a file's name, or a table of `file`, reading options and `more`."""
    named = dict(value) if isinstance(value, Mapping) else {"file": value}
    if strange := [key for key in named if key not in ("file", *_READING, *more)]:
        raise unknown(f"key of {place}:", str(strange[0]), ["file", *more, *_READING])
    if not isinstance(named.get("file"), str | PathLike):
        raise InputError(f"{place} must be the name of a file.")
    options = {key: named[key] for key in _READING if key in named}
    rest = {key: named[key] for key in more if key in named}
    return folder / named["file"], validated(_Options, {"read": options}, place).read, rest


def read_named(path: Path, options: ReadOptions, key: str, load: str = "") -> Table:
    """The reader's advice names flags, which a file within a case takes as keys."""
    try:
        return read(path, options, kind="history" if key == "history" else "loads")
    except InputError as error:
        if not (flags := re.findall(r"--([a-z][a-z-]+)", str(error))):
            raise
        example = {"decimal": '"point"', "columns": '["depth (mm)", "stress (MPa)"]'}
        option = f"{flags[0].replace('-', '_')} = {example.get(flags[0], '…')}"
        if load and flags[0] == "columns":
            option = f'load = "{load}", unit = "{unit_for(load)}"'
        said = f'{error} In a case, that is {key} = {{ file = "{path.name}", {option} }}'
        other = ' if decimals follow a point, and "comma" if they follow a comma'
        raise InputError(f"{said}{other * (flags[0] == 'decimal')}.") from error


class ProfileFile(NamedTuple):
    """As the file has it. A depth whose unit is "1" or per cent is a share of the wall."""

    table: Table
    depth: Column
    stress: Column
    face: str | None
    face_is_headed: bool


def _faces_in(text: str) -> list[str]:
    """Those between "from" and "to"."""
    text = re.split(r"(?i)\b(?:to|towards?)\b", re.split(r"(?i)\bfrom\b", text)[-1])[0]
    return [face for face, form in _FACES.items() if re.search(form, text)]


def _face_named(table: Table, heading: str) -> tuple[str | None, bool]:
    """The face that the depth runs from, and whether its heading leaves no doubt of it."""
    words = heading.replace("_", " ")
    for text in (words, *re.findall(r"(?i)\bfrom\b(?: \S+){1,3}", text_of(table))):
        if faces := _faces_in(text):
            return faces[0], text == words and len(faces) == 1
    if re.search(r"(?i)\bfrom (?!(the )?(crack|flaw|surface|face|mouth))", words):
        raise InputError(
            f"In the profile {table.name}, '{shorten(heading)}' names no face that is known. Head "
            "it 'depth from inside' or 'depth from outside', or 'depth' for the cracked face."
        )
    return None, False


def understood_profile(table: Table) -> ProfileFile:
    headings = [column for column in table.frame if table.is_numeric(column)]
    if len(headings) != 2:
        raise InputError(
            f"The profile {table.name} must have two columns of numbers: depth and stress."
        )

    def likeness_to_stress(heading: str) -> int:
        words, unit = words_and_unit(table, heading)
        by_unit = fits(unit, "MPa") - (fits(unit, "mm") or is_per_cent(unit))
        by_words = [bool(re.search(form, words.lower())) for form in (_OF_STRESS, _OF_DEPTH)]
        return 3 * by_unit + 2 * by_words[0] - by_words[1]

    depth, stress = sorted(headings, key=likeness_to_stress)
    words, unit = words_and_unit(table, depth)
    if not unit and re.search(r"(?i)/\s*(t|w|b|wt|wall|thickness)\b|normali[sz]ed", words):
        unit = "1"
    if ("/" in words and unit != "1") or re.search(_A_RATIO, words_and_unit(table, stress)[0]):
        raise InputError(
            f"The profile {table.name} needs a depth and a stress, each with its unit in its "
            "heading, as in 'depth (in)'; a depth may be x/t."
        )
    side, headed = _face_named(table, depth)
    meaning = "depth" + f" from the {side} face" * bool(side)
    return ProfileFile(
        table,
        Column(depth, INPUT, meaning, unit or unit_in(depth, "mm")),
        Column(stress, INPUT, "stress", words_and_unit(table, stress)[1] or unit_in(stress, "MPa")),
        side,
        headed,
    )


def stress_doubted(file: ProfileFile, orientation: str) -> Iterator[Assumption]:
    """Its heading or a title may name another stress than that which opens this crack."""
    heading, name = file.stress.heading, file.table.name
    if re.search(
        rf"(?i){_NO_OPENING}|{_ALONG_THE_CRACK.get(orientation, '$^')}",
        heading,
    ):
        yield Assumption(
            f"'{shorten(heading)}' of {name} was taken as the stress across the crack's plane.",
            f"'{shorten(heading)}' is the stress that opens this crack",
        )
    said = f"{heading}\n{text_of(file.table)}"
    if re.search("(?i)compress", said) and not re.search(r"(?i)compress\w*\W+(is )?neg", said):
        yield Assumption(
            f"Tension was taken as positive in {name}.", f"tension is positive in {name}"
        )


def profile_file(value: Any, folder: Path, place: str) -> ProfileFile:
    path, options, _ = opened(value, folder, place, ())
    return understood_profile(read_named(path, options, "profile"))


def tensile_test(value: Any, folder: Path, place: str, in_us: bool) -> "TensileProperties":
    from workbench.materials.export_file import TensileOptions
    from workbench.materials.tensile import analyse  # brings lmfit, which most cases do without

    class Test(Strict):
        test: TensileOptions

    path, options, named = opened(value, folder, place, [f.name for f in fields(TensileOptions)])
    for key, unit in (("area", "in^2"), ("gauge_length", "in"), ("modulus", "ksi")):
        if in_us and key in named and not unit_of(named[key]):
            named[key] = f"{named[key]} {unit}"
    return analyse(read(path, options), validated(Test, {"test": named}, place).test)
