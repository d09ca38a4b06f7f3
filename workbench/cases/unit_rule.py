"""What a number without a unit means. Every number of a case passes through here.

With `units`, it is in that system. Without, it is metric, unless another value of its kind says
otherwise. `plausibility` then judges the number itself.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.given import CASE, FILE, LIST, Entry, Stated
from workbench.cases.vocabulary import ENDS, IN_K_UNIT, load_of
from workbench.core.arrays import Values, anywhere
from workbench.core.errors import InputError
from workbench.core.names import shorten, to_type
from workbench.core.units import (
    CELSIUS,
    US_UNITS,
    conversion,
    is_quantity,
    is_unit,
    is_us_customary,
    number_and_unit,
    scale,
    unit_of,
)
from workbench.model.glossary import INPUTS

_LOADS = ("pressure", "stress", "force", "moment")
WAY_OUT = 'Give it with its unit, or say what bare numbers are: units = "US" or "metric" (--units).'


class BareNumberError(InputError):
    """A number without a unit that could be either."""

    def __init__(self, message: str = "", name: str = "") -> None:
        super().__init__(message)
        self.name = name


class Bare(NamedTuple):
    name: str
    entry: Entry
    typed: Values
    unit: str  # as it was read
    standard: Values

    def flattened(self, shape: tuple[int, ...]) -> "Bare":
        if not np.ndim(self.typed):
            return self
        typed, standard = (np.broadcast_to(v, shape).ravel() for v in (self.typed, self.standard))
        return self._replace(typed=typed, standard=standard)

    @property
    def label(self) -> str:
        """As a sentence calls it."""
        if self.entry.origin == FILE:
            return self.entry.place[0].lower() + self.entry.place[1:]
        return _plain(self.name) if self.name.endswith(ENDS) else self.name


@cache
def _plain(name: str) -> str:
    """The input itself, of which this may be the secondary part or one end of a cycle."""
    return load_of(name).removeprefix("secondary_")


@cache
def kind_of(name: str) -> str:
    """Values of one kind are quoted in one unit; a pressure in bar says nothing of a stress."""
    name, unit = _plain(name), INPUTS[name].unit
    if name in IN_K_UNIT:  # in the law's own unit
        return "threshold"
    if unit != "MPa":
        kinds = {"mm": "size", "N": "force", "N*mm": "moment", "1": "", "deg": "", CELSIUS: ""}
        return "toughness" if name == "CTOD" else kinds.get(unit, "toughness")
    if name in ("pressure", "Ap", "growth_pressure"):
        return "pressure"
    return "modulus" if name in ("E", "weld_E") else "strength" if "sigma_" in name else "stress"


def spoken(*units: str) -> str:
    spelt = ({"in": "inches", "1": "fractions"}.get(unit, unit.replace("*", "·")) for unit in units)
    return " and ".join(dict.fromkeys(spelt))


def us_unit(name: str) -> str:
    return "psi" if kind_of(name) == "pressure" else US_UNITS[INPUTS[name].unit]


def _system(units: object) -> str | None:
    if units is not None and str(units).strip().lower() not in ("us", "metric"):
        raise InputError(f'units must be "US" or "metric", not {shorten(units)}.')
    return None if units is None else str(units).strip().lower()


def _numbers_and_unit(value: Any, place: str) -> tuple[Values, str]:
    if type(value) in (float, np.float64):
        return np.float64(value), ""
    plain = value.magnitude if is_quantity(value) else value
    if isinstance(plain, np.generic) or not (
        isinstance(plain, list | tuple | range) or hasattr(plain, "__array__")
    ):
        number, unit = number_and_unit(value, place)
        return np.float64(number), unit
    try:
        # NumPy would drop a unit, a mask or an imaginary part without a word.
        if hasattr(plain, "units") or hasattr(plain, "unit"):
            raise TypeError
        if isinstance(plain, list | tuple) and any(map(is_quantity, plain)):
            raise TypeError
        numbers = np.asanyarray(plain)
        if numbers.dtype.kind not in "fiu":
            each = [number_and_unit(cell, place) for cell in numbers.ravel().tolist()]
            if len({unit for _, unit in each}) > 1:
                raise InputError(f"The values of {place} must all have the same unit.")
            numbers = np.reshape([number for number, _ in each], numbers.shape)
        numbers = numbers.astype(float, copy=False)
        numbers = numbers.filled(np.nan) if hasattr(numbers, "mask") else numbers
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{place} must be a number or an array of plain numbers.") from error
    return np.asarray(numbers)[()], unit_of(value)


def _unit_in_name(value: Any) -> str:
    """Of a column that was taken from a DataFrame, such as "Depth (in)".

    Its name outlives arithmetic, so this is only what its numbers may be in.
    """
    name = getattr(value, "name", None)
    if not isinstance(name, str):
        return ""
    headed = re.findall(r"[(\[](.{1,20})[)\]]$", name)
    read_with = getattr(value, "attrs", {}).get("units", {}).get(name, "")
    return next(filter(is_unit, filter(None, [read_with, *headed])), "")


class UnitRule:
    """Reads numbers, and remembers which had no unit. `bare_as` reads those another way."""

    def __init__(self, units: Any, beside: Sequence[Stated], bare_as: Mapping[str, str]) -> None:
        self.system, self._bare_as = _system(units), bare_as
        self.stated = list(beside)
        self.bare: list[Bare] = []
        self.units: dict[str, str] = {}  # that each input was read in; none for a bare metric one

    def read(self, name: str, entry: Entry, *, difference: bool = False) -> Values:
        """In the standard unit. A `difference` is converted without the shift of a zero."""
        label, target = name if entry.origin == LIST else entry.place, INPUTS[name].unit
        numbers, unit = _numbers_and_unit(entry.value, label)
        is_bare = not (unit := unit or entry.unit) and kind_of(name)
        if is_bare:
            if named := _unit_in_name(entry.value):
                entry = entry._replace(hints=[named])
            unit = self._bare_as.get(name) or (us_unit(name) if self.system == "us" else "")
        elif unit:
            self.stated.append(Stated(name, unit, entry.origin))
        factor, shift = scale(unit or target * difference, target, label)
        standard = numbers if factor == 1 else numbers * factor
        standard = standard + shift if shift and not difference else standard
        if is_bare and anywhere(numbers):
            if entry.origin == FILE:  # a file's column is judged by its largest value
                largest: Any = np.argmax(np.nan_to_num(np.abs(numbers)))
                self.bare.append(
                    Bare(
                        name,
                        entry,
                        np.ravel(numbers)[largest],
                        unit or target,
                        np.ravel(standard)[largest],
                    )
                )
            else:
                self.bare.append(Bare(name, entry, numbers, unit or target, standard))
        self.units[name] = self.units.get(name) or unit
        return standard

    @property
    def in_us_units(self) -> bool:
        """Whether the case says so, or says nothing and has some."""
        if self.system is not None:
            return self.system == "us"
        return any(is_us_customary(each.unit) for each in self.stated)

    def in_other_units(self, bare: Bare) -> list[Stated]:
        """The values of its kind, its own input's first, that are not in the standard unit."""
        kind, target = kind_of(bare.name), INPUTS[bare.name].unit
        found = [
            each
            for each in self.stated
            if kind_of(each.name) == kind and INPUTS[each.name].unit == target
            if conversion(each.unit, target, each.name) != 1
        ]
        return sorted(found, key=lambda each: _plain(each.name) != _plain(bare.name))

    def _contradicts(self, bare: Bare, strict: bool) -> Stated | None:
        target, origin = INPUTS[bare.name].unit, bare.entry.origin
        in_us = [each for each in self.stated if is_us_customary(each.unit)]
        if origin != FILE:  # inches speak for pounds too
            alike = (target, "mm") if target in ("N", "N*mm") else (target,)
            in_us = [each for each in in_us if INPUTS[each.name].unit in alike]
        if origin == CASE:
            matters = strict and (target == "mm" or kind_of(bare.name) in _LOADS)
            in_us = [each for each in in_us if matters and each.origin == CASE]
        # The cycles of one load are in one unit, and its history in that of the case.
        same_load = [
            each
            for each in (self.in_other_units(bare) if bare.name.endswith(ENDS) else ())
            if _plain(each.name) == _plain(bare.name) and each.origin == CASE
            if origin == FILE or (origin == CASE and each.name.endswith(ENDS))
        ]
        in_us.sort(key=lambda each: _plain(each.name) != _plain(bare.name))
        return next(iter(same_load + in_us), None)

    def refuse_half_bare(self, name: str, units: Mapping[str, str], place: str) -> None:
        """The numbers of one distribution are in one unit. No other reading would show a slip."""
        target = INPUTS[name].unit
        others = [u for u in units.values() if u and conversion(u, target, name) != 1]
        undeclared = self.system is None or target == "1"  # no system says what a share is in
        if undeclared and others and (bare := [k for k, u in units.items() if not u]):
            raise InputError(
                f"{place}.{bare[0]} has no unit, so would be read in {spoken(target)}, though "
                f"{name} is in {spoken(others[0])}. "
                + (WAY_OUT if target != "1" else "Give it in per cent too.")
            )

    def refuse_doubtful(self, strict: bool) -> None:
        """Inches read as millimetres, or ksi as MPa, would make a flaw look harmless.

        Without `strict`, a case's own numbers are left to be assumptions.
        """
        for bare in self.bare if self.stated and self.system is None else ():
            if (other := self._contradicts(bare, strict)) is not None:
                way_out = WAY_OUT
                if bare.entry.origin != CASE:
                    way_out = "Put its unit in its heading, in brackets."
                if bare.entry.origin == LIST:
                    mapped = to_type(
                        "map", f"{bare.entry.heading}={bare.name} ({us_unit(bare.name)})"
                    )
                    way_out = f"Put its unit in its heading, in brackets, or add it as in {mapped}."
                raise BareNumberError(
                    f"{bare.entry.place} has no unit, so would be read in {spoken(bare.unit)}, "
                    f"though {_plain(other.name)} is in {spoken(other.unit)}. {way_out}",
                    bare.name,
                )
