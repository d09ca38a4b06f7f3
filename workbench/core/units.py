"""Values that may carry a unit, converted to mm, N, MPa, degrees, °C and MPa√m."""

import math
import re
from functools import cache, lru_cache
from typing import Any

from workbench.core.arrays import Values
from workbench.core.errors import InputError
from workbench.core.names import shorten

CELSIUS = "°C"
_VALUE = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_FRACTION = re.compile(r'(?:(\d+)[ -])?(\d{1,2})/(2|4|8|16|32|64)\s*(in|inch|inches|"|″)')
# No one who writes psi or pounds means a decimal comma.
_GROUPED = re.compile(r"(?i)[1-9]\d{0,2}(?:,\d{3})+(?=(?:\.\d*)?\s*(?:psi|ksi|lb|ft|in[-*. ]lb))")
# Names with plain exponents only, so that Pint is never handed arithmetic.
_FACTOR = r"[A-Za-zµμ°%_]+(?:\^-?\d(?:\.\d)?)?"
_UNIT = re.compile(rf"{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR})*")
_SPELLINGS = (
    (r"\*\*", "^"),
    (r'^["″]$', "in"),
    (r"(?<=[a-z])\.(?![\w])", ""),
    (r"(?i)\b(psi|ksi|bar|[km]pa)\s*(?:g|\(g\)|gauge|gage)$", r"\1"),
    (r"[·⋅×]|(?<=[A-Za-z])[.-](?=[A-Za-z])", "*"),
    (r"(?i)\*?\s*(?:√|sqrt|root)\s*\(?([a-z]+)\)?", r"*\1^0.5"),
    (r"\^?\(?(-?)([13])/2\)?", lambda found: f"^{found[1]}{int(found[2]) / 2}"),
    (r"(?<=[mn])(-?[01]\.5)\b", r"^\1"),
    (r"²|(?<=[mn])2\b", "^2"),
    (r"\b([kM]?N|MPa)(m|mm)\b", r"\1*\2"),
    (r"(?i)\bmpa\b", "MPa"),  # millipascals are never meant
    (r"(?i)\bgpa\b", "GPa"),
    (r"(?i)\bkpa\b", "kPa"),
    (r"(?i)\bkn\b", "kN"),
    (
        r"(?i)\b(psi|ksi|bar|lbf|lbs?|kips?|kgf?|deg|in|inch|inches|ft|mils?)\b",
        lambda found: found[1].lower(),
    ),
    (r"\b(ft|in)(lbf?|lbs|kips?)\b", r"\1*\2"),
    # Nothing here is a mass, and a mil is no angle.
    (r"\blbs?\b", "lbf"),
    (r"\bkg\b", "kgf"),
    (r"\bmils?\b", "thou"),
    (r"\b[Mm]si\b", "Mpsi"),
    (r"\bMM\b", "mm"),
    (r"^°$", "deg"),
    (r"(?i)^(?:%|pct|per ?cent)\s*(?:of)?\s*(?:the)?\s*(?:wt|t|wall)?$", "%"),
)
_DEGREES = {"c": (1.0, 0.0), "f": (5 / 9, -32.0), "k": (1.0, -273.15)}
_US_CUSTOMARY = re.compile(r"\b(in|inch|inches|ft|feet|foot|thou|[kM]?psi|ksi|lbf|kips?)\b")


@cache
def _registry() -> Any:
    import pint  # slow to load, and most runs name no unit

    return pint.UnitRegistry()


def _spelt_for_pint(unit: str) -> str:
    for pattern, replacement in _SPELLINGS:
        unit = re.sub(pattern, replacement, unit.strip())
    return unit.strip()


def is_us_customary(unit: str) -> bool:
    return bool(_US_CUSTOMARY.search(_spelt_for_pint(unit[:60])))


def _temperature_scale(unit: str, name: str) -> tuple[float, float]:
    found = re.fullmatch(
        r"(?:°|º|deg(?:rees?)?)?[ _]*(c(?:elsius)?|f(?:ahrenheit)?|k(?:elvin)?)", unit.lower()
    )
    if found is None:
        raise InputError(f'{name} is a temperature, so needs C, F or K with it, as in "-20 C".')
    return _DEGREES[found[1][0]]


@lru_cache(maxsize=256)
def conversion(unit: str, target: str, name: str) -> float:
    """The factor from `unit` to `target`; `name` is the quantity, for the error."""
    if target == CELSIUS:
        return _temperature_scale(unit, name)[0]
    if unit == target or (target == "1" and unit in ("", "-", "–")):
        return 1.0
    spelt = _spelt_for_pint(unit[:60])
    try:
        if not _UNIT.fullmatch(spelt):
            raise ValueError(spelt)
        given = _registry().Quantity(1.0, spelt)
    except Exception as error:  # Pint's parser raises many kinds
        raise InputError(f"{name} has the unit '{shorten(unit)}', which is not known.") from error
    wanted = _registry().Quantity(1.0, "" if target == "1" else _spelt_for_pint(target))
    # Root units tell an angle from a pure number, which dimensions do not.
    if given.to_root_units().units != wanted.to_root_units().units:
        needs = "is a pure number" if target == "1" else f"needs a unit like {target}"
        raise InputError(f"{name} {needs}, but was given in {shorten(unit)}.")
    return float(given.to(wanted.units).magnitude)


def converted(values: Values, unit: str, target: str, name: str) -> Any:
    """Numbers in `unit` as numbers in `target`. Only a temperature must have a unit."""
    if target == CELSIUS:
        factor, zero = _temperature_scale(unit, name)
        return (values + zero) * factor
    return values * conversion(unit, target, name) if unit else values


def fits(unit: str, target: str) -> bool:
    """Whether this is a unit of the same kind as `target`."""
    try:
        return bool(unit) and conversion(unit, target, "") > 0
    except InputError:
        return False


def is_per_cent(unit: str) -> bool:
    return _spelt_for_pint(unit[:60]) == "%"


def _parts(value: object) -> tuple[str, str] | None:
    text = str(value).strip().replace("−", "-")
    if fraction := _FRACTION.fullmatch(text):
        return str(int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])), "in"
    if grouped := _GROUPED.match(text):
        text = grouped[0].replace(",", "") + text[grouped.end() :]
    found = _VALUE.fullmatch(text)
    return found and (found[1], found[2])


def unit_of(value: object) -> str:
    """The unit that a value was typed with, if any."""
    return (isinstance(value, str) and (_parts(value) or ("", ""))[1]) or ""


def quantity(value: object, target: str, name: str, *, difference: bool = False) -> float:
    """A finite number in the unit `target`, from a number or from text such as "120 bar".

    A `difference` of temperatures is converted without the shift of the zero.

    >>> round(quantity("9 kN*m", "N*mm", "moment")), round(quantity("3/8 in", "mm", "t"), 3)
    (9000000, 9.525)
    """
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"{name} must be a number, not {shorten(repr(value))}.")
    parts = _parts(value)
    if parts is None or parts[1].startswith((",", ".")):
        advice = " Write decimals with a point, and no thousands separator." if parts else ""
        raise InputError(f"{name} = '{shorten(value)}' is not a finite number.{advice}")
    number, unit = float(parts[0]), parts[1]
    number = (
        number * conversion(unit or target, target, name)
        if difference
        else converted(number, unit, target, name)
    )
    if not math.isfinite(number):
        raise InputError(f"{name} = '{shorten(value)}' is not a finite number.")
    return number
