"""What a route gathers: raw values, each with its unit and its place. Nothing here is checked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from workbench.core.errors import InputError
from workbench.core.names import shorten

CASE, LIST, FILE = "case", "list", "file"
_Content = TypeVar("_Content")


class Entry(NamedTuple):
    """A number, text, an array, a distribution or a file's name, as the user gave it."""

    value: Any
    place: str  # such as "line.toml: [component] a"
    unit: str = ""  # from a heading; one in the value itself comes first
    origin: str = CASE
    heading: str = ""  # of its column
    hints: Sequence[str] = ()  # the units that its file's titles and notes mention


class Stated(NamedTuple):
    """A unit that the user wrote for an input."""

    name: str
    unit: str
    origin: str


@dataclass(frozen=True)
class Given:
    """`entries` are under the names of the vocabulary."""

    solution: str
    entries: Mapping[str, Entry]
    units: str | None = None  # "US" or "metric", if the user said
    title: str = ""
    folder: Path = Path()  # where the case's files lie
    beside: Sequence[
        Stated
    ] = ()  # the units of the other rows, and of the values that they replace
    nominal: Mapping[str, Any] | None = None  # the numbers that a given Lr was written for
    assumed: Sequence[Any] = ()  # by the route itself: each a sentence, or an Assumption
    _files: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def file(self, key: object, read: Callable[[], _Content]) -> _Content:
        """What `read` gives, once for all the rows and readings of a case."""
        if repr(key) not in self._files:
            self._files[repr(key)] = read()
        return self._files[repr(key)]

    def in_units(self, units: str | None) -> "Given":
        """With the units of --units."""
        if units is not None and str(self.units or units).lower() != units.lower():
            raise InputError(f"The case says units = {shorten(self.units)}; leave out --units.")
        return replace(self, units=units or self.units)


def from_keywords(solution: str, values: Mapping[str, Any], units: str | None = None) -> Given:
    """The route of Python's keywords, and of `name=value` words."""
    entries = {name: Entry(value, name) for name, value in values.items() if value is not None}
    return Given(solution, entries, units)
