"""The J-R curve of a case file. Its units are those of a whole law, never of half of one."""

from typing import Any

from pydantic import Field

from workbench.core.errors import InputError
from workbench.core.units import conversion, is_us_customary, quantity, unit_of
from workbench.materials.toughness import Tearing
from workbench.reading.documents import Strict, validated


class _Resistance(Strict):
    C: float | str
    m: float = Field(gt=0, le=1)
    initiation: float | str | None = None
    limit: float | str | None = None
    growth_unit: str | None = None


def tearing_law(given: Any, name: str, in_us_units: bool) -> Tearing:
    """J = C Δa^m in N/mm and mm, from C in any unit of J and Δa in `growth_unit`."""
    law = validated(_Resistance, given, f"J_R of {name}")
    lengths = [value for value in (law.initiation, law.limit) if value is not None]
    units = [unit_of(value) for value in (law.C, *lengths)]
    per_unit = conversion(law.growth_unit or "mm", "mm", "J_R.growth_unit")
    if law.growth_unit is None and (
        any(map(is_us_customary, units)) or (in_us_units and not units[0])
    ):
        raise InputError(
            "J_R is J = C Δa^m, so C depends on the unit of Δa too, and this case has US units. "
            'Add growth_unit = "in" or "mm" to J_R.'
        )
    if (per_unit != 1 and not all(units)) or (in_us_units and not units[0]):
        raise InputError(
            f'With growth_unit = "{law.growth_unit}", give C, initiation and limit of J_R '
            "each with "
            'its own unit, as in C = "4000 lbf/in".'
        )
    tearing = Tearing(
        quantity(law.C, "N/mm", "J_R.C") / per_unit**law.m,
        law.m,
        quantity(0.2 if law.initiation is None else law.initiation, "mm", "J_R.initiation"),
        None if law.limit is None else quantity(law.limit, "mm", "J_R.limit"),
    )
    too_short = tearing.limit is not None and tearing.limit <= tearing.initiation
    if tearing.C <= 0 or tearing.initiation <= 0 or too_short:
        raise InputError("J_R needs C and initiation above 0, and a limit beyond initiation.")
    return tearing
