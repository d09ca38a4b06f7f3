"""Values that may carry a unit, converted to mm, N, MPa, degrees, °C and MPa√m."""

import math
import re
from decimal import Decimal
from functools import cache, lru_cache
from numbers import Real
from typing import Any

from workbench.core.arrays import Values
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE

CELSIUS = "°C"
ATMOSPHERE = 0.101325  # MPa
US_UNITS: dict[str, str] = TRADE["us_units"]
_LONGEST_UNIT = 60
_VALUE = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_FRACTION = re.compile(
    r'(?:(\d{1,9})[ -])?(\d{1,2})/(2|4|8|16|32|64)\s*(?i:(in\.?|inch|inches|["″”])?)'
)
# No one who writes psi or pounds means a decimal comma.
_GROUPED = re.compile(r"(?i)[1-9]\d{0,2}(?:,\d{3})+(?=(?:\.\d*)?\s*(?:psi|ksi|lb|ft|in[-*. ]lb))")
# Names with plain exponents only, so that Pint is never handed arithmetic.
_FACTOR = r"[A-Za-zµμ°%_]+(?:\^-?\d(?:\.\d)?)?"
_DEGREES = {"c": (1.0, 0.0), "f": (5 / 9, -32 * 5 / 9), "k": (1.0, -273.15)}


@cache
def _registry() -> Any:
    import pint  # slow to load, and only rare units need it

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def _spelt(unit: str) -> str:
    if any(unit in units for units in TRADE["units"].values()):
        return unit
    unit = unit[:_LONGEST_UNIT]
    for pattern, replacement in TRADE["spellings"]:
        unit = re.sub(pattern, replacement, unit.strip())
    return unit.strip()


def _degrees(unit: str) -> tuple[float, float] | None:
    found = re.fullmatch(
        r"(?:°|º|deg(?:rees?)?)?[ _.]*(c(?:elsius)?|f(?:ahrenheit)?|k(?:elvin)?)",
        unit.replace("℃", "c").replace("℉", "f").lower(),
    )
    return found and _DEGREES[found[1][0]]


@lru_cache(maxsize=1024)
def is_us_customary(unit: str) -> bool:
    return bool(re.search(TRADE["us_customary"], _spelt(unit)))


def same_unit(first: str, second: str) -> bool:
    return _spelt(first) == _spelt(second) or (_degrees(first) or 1) == _degrees(second)


def is_per_cent(unit: str) -> bool:
    return bool(unit) and _spelt(unit) == "%"


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether this is one of the trade's units. A lone C, F or K may as well be a name."""
    if not re.fullmatch(r"[^\d\s+.,:/-](?!.*\d\d).{0,15}", text) or text == "fraction":
        return False
    degrees = _degrees(text) is not None and not (len(text) == 1 and text.isascii())
    return degrees or any(_spelt(text) in units for units in TRADE["units"].values())


def _by_pint(spelt: str, target: str) -> float | None:
    """None for a unit of another kind."""
    if not re.fullmatch(rf"{_FACTOR}(?:[*/]{_FACTOR})*", spelt):
        raise ValueError(spelt)
    given, wanted = (
        _registry().Quantity(1.0, u) for u in (spelt, _spelt(target) * (target != "1"))
    )
    # Root units tell an angle from a pure number, which dimensions do not.
    if given.to_root_units().units != wanted.to_root_units().units:
        return None
    return float(given.to(wanted.units).magnitude)


@lru_cache(maxsize=1024)
def scale(unit: str, target: str, name: str) -> tuple[float, float]:
    """The factor and the shift from `unit` to `target`; `name` is the quantity, for the error."""
    if target == CELSIUS:
        if (degrees := _degrees(unit)) is None:
            raise InputError(f'{name} is a temperature, so needs C, F or K with it, as in "-20 C".')
        return degrees
    if unit in ("", target) or (target == "1" and unit in ("-", "–")):
        return 1.0, 0.0
    if wanted := _degrees(target):  # a column of a fit, whose zero may be another
        per_degree, shift = scale(unit, CELSIUS, name)
        return per_degree / wanted[0], (shift - wanted[1]) / wanted[0]
    try:
        factor = TRADE["units"].get(target, {}).get(_spelt(unit)) or _by_pint(_spelt(unit), target)
    except Exception as error:  # Pint's parser raises many kinds
        raise InputError(f"{name} has the unit '{shorten(unit)}', which is not known.") from error
    if factor is None:
        needs = "is a pure number" if target == "1" else f"needs a unit like {target}"
        raise InputError(f"{name} {needs}, but was given in {shorten(unit)}.")
    return float(factor), -ATMOSPHERE * bool(re.fullmatch(TRADE["absolute_pressure"], unit))


def conversion(unit: str, target: str, name: str) -> float:
    """The factor alone, as for a difference."""
    return scale(unit, target, name)[0]


def converted(values: Values, unit: str, target: str, name: str) -> Any:
    """Numbers in `unit` as numbers in `target`. Only a temperature must have a unit."""
    factor, shift = scale(unit, target, name)
    return values * factor + shift if shift else values if factor == 1 else values * factor


def fits(unit: str, target: str) -> bool:
    """Whether this is a unit of the same kind as `target`."""
    try:
        return bool(unit) and conversion(unit, target, "") > 0
    except InputError:
        return False


def _parts(text: str) -> tuple[str, str] | None:
    text = text.strip().replace("−", "-")
    if fraction := _FRACTION.fullmatch(text):
        return str(int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])), "in" * bool(
            fraction[4]
        )
    if grouped := _GROUPED.match(text):
        text = grouped[0].replace(",", "") + text[grouped.end() :]
    found = _VALUE.fullmatch(text)
    return found and (found[1], found[2])


def is_quantity(value: object) -> bool:
    """Whether this is Pint's, of whichever registry."""
    return hasattr(type(value), "magnitude") and hasattr(type(value), "units")


def unit_of(value: Any) -> str:
    """The unit that a value carries, if any."""
    if is_quantity(value):
        return f"{value.units:~C}".replace("Δ", "") or "1"
    if isinstance(value, list | tuple) or bool(getattr(value, "shape", ())):
        return next((unit_of(first) for first in value), "")  # of many, all must have the first's
    return (isinstance(value, str) and (_parts(value) or ("", ""))[1]) or ""


def number_and_unit(value: object, name: str) -> tuple[float, str]:
    """A finite number and its unit, from a number or from text such as "120 bar"."""
    if is_quantity(value):
        return number_and_unit(value.magnitude, name)[0], unit_of(value)  # type: ignore[attr-defined]
    if isinstance(value, bool) or not isinstance(value, Real | Decimal | str):
        raise InputError(f"{name} must be a number, not {shorten(repr(value))}.")
    parts = _parts(
        value if isinstance(value, str) else str(value if isinstance(value, int) else float(value))
    )
    if parts is None or parts[1].startswith((",", ".")) or not math.isfinite(float(parts[0])):
        advice = " Write decimals with a point, and no thousands separator."
        advice *= bool(parts and parts[1].startswith((",", ".")))
        raise InputError(f"{name} = '{shorten(value)}' is not a finite number.{advice}")
    return float(parts[0]), parts[1]


def quantity(value: object, target: str, name: str) -> float:
    """A finite number in the unit `target`.

    >>> round(quantity("9 kN*m", "N*mm", "moment")), round(quantity("3/8 in", "mm", "t"), 3)
    (9000000, 9.525)
    """
    number = converted(*number_and_unit(value, name), target, name)
    if not math.isfinite(number):
        raise InputError(f"{name} = '{shorten(value)}' is not a finite number.")
    return number
