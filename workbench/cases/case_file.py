"""The route of a case file, or of a mapping with the same content."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from workbench.cases.given import Entry, Given
from workbench.cases.vocabulary import CYCLING, ENDS, SAMPLING, TENSILE
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.model.glossary import INPUTS, LOAD_ROLES
from workbench.reading.toml import check_format, read_toml


@runtime_checkable
class Gathers(Protocol):
    """A typed `Case`."""

    def _gathered(self) -> Given: ...


CaseSource = str | PathLike[str] | Mapping[str, Any] | Gathers
SECTIONS = ("component", "material", "secondary", "assessment", "cycling", "growth", "sampling")
_TOP = ("format", "title", "solution", "units")


def tensile_keys() -> list[str]:
    """The options of `material`, which stand beside `curve`."""
    from workbench.materials.export_file import TensileOptions  # these bring pandas
    from workbench.reading.reader import ReadOptions

    return [each.name for options in (TensileOptions, ReadOptions) for each in fields(options)]


def _named(section: str, key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if section == "cycling" and key in LOAD_ROLES:
        if not isinstance(value, Mapping):
            raise InputError(
                f'In [cycling], write {key} as a table: {key} = {{ pressure = "9 MPa" }}.'
            )
        yield from ((f"{key}_{load}", each) for load, each in value.items())
    elif section == "cycling" and key not in CYCLING and isinstance(value, list | tuple):
        if len(value) != 2:
            raise InputError(f"In [cycling], write {shorten(key)} as its two ends, [one, other].")
        yield from ((f"{key}_{end}", each) for end, each in zip(ENDS, value, strict=True))
    elif section == "cycling" and f"{key}_{ENDS[0]}" in INPUTS:
        raise InputError(
            f"In [cycling], write {key} as its two ends, [one, other]. One that does not cycle "
            "belongs in [component]."
        )
    elif section in ("component", "material", "assessment"):
        yield TENSILE if key == "curve" and section != "assessment" else key, value
    else:
        plain = {"secondary": ["weld"], "cycling": CYCLING, "sampling": SAMPLING}.get(section, ())
        yield key if key in plain else f"{section}_{key}", value


def from_content(content: Mapping[str, Any], path: Path | None = None) -> Given:
    name, at = ("the case", "") if path is None else (str(path), f"{path}: ")
    check_format(content, name)
    for key, value in content.items():
        if key not in (*_TOP, *SECTIONS):
            raise unknown(f"key in {name}:", str(key), [*_TOP, *SECTIONS])
        wanted = Mapping if key in SECTIONS else object if key == "format" else str
        if not (isinstance(value, wanted) or value is None):
            kind = f"a table, [{key}]" if key in SECTIONS else "text, in quotes"
            raise InputError(f"In {name}, {key} must be {kind}.")
    if content.get("solution") is None:
        raise InputError(f'In {name}, solution is missing, such as solution = "pipe-surface".')
    entries: dict[str, Entry] = {}
    for section in SECTIONS:
        for key, value in (content.get(section) or {}).items():
            for each, part in _named(section, str(key), value):
                if each in entries:
                    raise InputError(f"{name} gives {key} twice.")
                within = f".{each.partition('_')[2]}" * (section == "cycling" and key in LOAD_ROLES)
                entries[each] = Entry(part, f"{at}[{section}] {key}{within}")
    if TENSILE in entries:
        options = {key: entries.pop(key).value for key in tensile_keys() if key in entries}
        file = entries[TENSILE].value
        named = dict(file) if isinstance(file, Mapping) else {"file": file}
        entries[TENSILE] = entries[TENSILE]._replace(value=named | options)
    if content.get("sampling") is not None:  # even an empty one asks for samples
        entries.setdefault("seed", Entry(0, f"{at}[sampling] seed"))
    folder, title = Path() if path is None else path.parent, content.get("title") or ""
    return Given(content["solution"], entries, content.get("units"), title, folder)


def from_case(source: CaseSource) -> Given:
    if isinstance(source, Gathers):
        return source._gathered()
    if isinstance(source, Mapping):
        return from_content(source)
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"A case is a file's name, a mapping or a Case, not {type(source).__name__}."
        )
    return from_content(read_toml(Path(source)), Path(source))
