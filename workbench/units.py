"""Values that may carry a unit, converted to mm, N, MPa, degrees and MPa√m."""

import math
import re
from functools import cache, lru_cache
from typing import Any

from workbench.errors import InputError
from workbench.names import shorten

_VALUE = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
# Names with plain exponents only, so that Pint is never handed arithmetic.
_FACTOR = r"[A-Za-zµμ°%_]+(?:\^-?\d(?:\.\d)?)?"
_UNIT = re.compile(rf"{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR})*")
_SPELLINGS = (
    (r"\*\*", "^"),
    (r"[·⋅×]|(?<=[A-Za-z])[.-](?=[A-Za-z])", "*"),
    (r"\*?\s*(?:√|sqrt)\s*\(?([a-z]+)\)?", r"*\1^0.5"),
    (r"\^\(?1/2\)?", "^0.5"),
    (r"²|(?<=[mn])2\b", "^2"),
    (r"\b([kM]?N)(m|mm)\b", r"\1*\2"),
    (r"(?i)\bmpa\b", "MPa"),  # millipascals are never meant
    (r"(?i)\bgpa\b", "GPa"),
    (r"(?i)\bkn\b", "kN"),
    (r"(?i)\b(psi|ksi|bar|lbf|deg)\b", lambda found: found[1].lower()),
    (r"\bMM\b", "mm"),
    (r"^°$", "deg"),
)


@cache
def _registry() -> Any:
    import pint  # slow to load, and most runs name no unit

    return pint.UnitRegistry()


def _spelt_for_pint(unit: str) -> str:
    for pattern, replacement in _SPELLINGS:
        unit = re.sub(pattern, replacement, unit)
    return unit.strip()


@lru_cache(maxsize=256)
def conversion(unit: str, target: str, name: str) -> float:
    """The factor from `unit` to `target`; `name` is the quantity, for the error."""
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


def quantity(value: object, target: str, name: str) -> float:
    """A finite number in the unit `target`, from a number or from text such as "120 bar".

    >>> round(quantity("9 kN*m", "N*mm", "moment"))
    9000000
    """
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"{name} must be a number, not {shorten(repr(value))}.")
    found = _VALUE.fullmatch(str(value).strip().replace("−", "-"))
    if found is None or found[2].startswith((",", ".")):
        advice = " Write decimals with a point." if found else ""
        raise InputError(f"{name} = '{shorten(value)}' is not a finite number.{advice}")
    number = float(found[1]) * (conversion(found[2], target, name) if found[2] else 1)
    if not math.isfinite(number):
        raise InputError(f"{name} = '{shorten(value)}' is not a finite number.")
    return number
