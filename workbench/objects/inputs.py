"""What the typed inputs share. They hold values as typed; the door makes sense of them."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, fields
from os import PathLike
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from workbench.cases.door import read_values
from workbench.cases.given import Entry, from_keywords
from workbench.cases.unit_rule import UnitRule
from workbench.core.units import is_quantity, unit_of
from workbench.model.glossary import INPUTS


class _Quantity(Protocol):
    @property
    def magnitude(self) -> Any: ...


# A number, text with a unit, an array, a quantity of Pint, or a distribution.
Value = ArrayLike | _Quantity | Mapping[str, Any]
File = str | PathLike[str] | Mapping[str, Any]


def same(first: Any, second: Any) -> bool:
    """Equality that arrays can take part in."""
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(same(first[k], second[k]) for k in first)
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        return len(first) == len(second) and all(map(same, first, second))
    if is_quantity(first) and is_quantity(second):
        return unit_of(first) == unit_of(second) and same(first.magnitude, second.magnitude)
    return not (is_quantity(first) or is_quantity(second)) and bool(np.array_equal(first, second))


class _FrozenTable(dict[str, Any]):
    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("A case is frozen; make another with replace().")

    __setitem__ = __delitem__ = __ior__ = update = setdefault = pop = popitem = clear = _refuse

    def __reduce__(self) -> Any:
        return frozen, (dict(self),)


def frozen(value: Any) -> Any:
    """A copy that cannot change behind the back of the case that has read it."""
    if isinstance(value, Mapping):
        return _FrozenTable({key: frozen(item) for key, item in value.items()})
    if isinstance(value := copy.deepcopy(value), np.ndarray):
        value.flags.writeable = False
    return value


@dataclass(frozen=True, repr=False, eq=False)
class Inputs:
    """One part of a case. None leaves an input out."""

    def __post_init__(self) -> None:
        for name, value in self._values().items():
            object.__setattr__(self, name, frozen(value))
        self._check()

    def _check(self) -> None:
        """What a bare number means is settled with the whole case; what is no number, here."""
        rule = UnitRule("metric", (), {})
        for name, value in self._values().items():
            if name in INPUTS and not isinstance(value, Mapping):
                rule.read(name, Entry(value, name))

    def _values(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: value for name, value in values.items() if value is not None}

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self._values().items())
        return f"{type(self).__name__}({listed})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and same(self._values(), other._values())

    def __hash__(self) -> int:
        return hash((type(self), *self._values()))


class Section(Inputs):
    """One whose keys are not the door's own names, so are checked with the whole case."""

    def _check(self) -> None:
        pass


class Flaw(Inputs):
    """A cracked body."""

    _solution: ClassVar[str]

    def _check(self) -> None:
        read_values(from_keywords(self._solution, self._values(), "metric"), "describe")
