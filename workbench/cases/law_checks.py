"""Whether a growth law can be that of this metal, in these conditions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.cases.case import Assumption, Reading, Setup
from workbench.cases.given import Entry
from workbench.cases.vocabulary import Inputs
from workbench.core.arrays import Array, Values
from workbench.core.findings import Finding
from workbench.materials import growth
from workbench.materials.named_laws import LAWS, STEADY, STEEL_MODULI, Scope
from workbench.materials.rate_table import RateTable

# Metals grow alike at equal ΔK/E. At the ΔK/E of steel at 20 MPa√m they grow by 1e-5 to 1e-2 mm a
# cycle; a wrong unit is 1,000 times off or more.
_TYPICAL_K, _STEEL = 20.0, 207e3
_ABSURD_RATES, _TOO_SLOW, _SLOW = (4e-7, 0.2), 1e-6, 5e-6
_ABSURD_SPEEDS = (1e-9, 1e4)  # mm an hour
# Over E, in √m. Thresholds of fatigue lie at 1e-5 to 5e-5, and no toughness passes the second.
_MOST_THRESHOLD, _HIGH_THRESHOLD = {False: 1e-4, True: 1e-3}, 5e-5
_CHECK_UNITS = 'Check the units: rate_unit (such as "m/cycle") and K_unit (such as "N/mm^1.5").'


def _outside(name: str, scope: Scope, values: Inputs, setup: Setup) -> Iterator[Finding]:
    def beyond(where: Any, what: str, value: Values) -> Finding:
        text = f"The law {name} is for {scope.steel}, {what}; this case has {{:.4g}}. Give a law "
        return Finding(where, text + "for this metal, such as paris.", [value], out_of_range=True)

    low, high = STEEL_MODULI
    for metal in setup.material.metals():
        of_steel = f"whose E is {low / 1000:g} to {high / 1000:g} GPa"
        yield beyond(np.less(metal.E, low) | np.greater(metal.E, high), of_steel, metal.E / 1000)
        for key, most in (("sigma_y", scope.sigma_y), ("sigma_u", scope.sigma_u)):
            strength = getattr(metal, key)
            yield beyond(strength > most, f"with {key} up to {most:g} MPa", strength)
    for celsius in (values[k] for k in ("growth_temperature", "temperature") if k in values):
        too_hot = celsius > scope.temperature + 0.1
        yield beyond(too_hot, f"up to {scope.temperature:g} °C", celsius)
    if isinstance(law := setup.law, growth.Hydrogen):
        yield beyond(law.pressure > scope.pressure, f"up to {scope.pressure:g} MPa", law.pressure)


def _rate_near(law: growth.GrowthLaw, typical: Values) -> Array:
    """At that ΔK, or carried to it as its cube from the nearest at which the law is sound."""
    dK = np.minimum(typical, getattr(law, "Kc", np.inf) / 2)
    plain = replace(law, threshold=0.0, factor=1.0)
    if isinstance(law, growth.Fitted):
        dK = np.clip(dK, *law.measured)
    elif isinstance(law, RateTable):
        dK = np.clip(dK, *np.exp(law.curves.measured[0]))
    elif isinstance(law, growth.Formula):  # which may have a pole of its own
        dK = np.where(plain.rate(dK, 0.1) > 1e3, dK / 2, dK)
    return np.atleast_1d(plain.rate(dK, 0.1) * (typical / dK) ** 3)


def _thresholds(values: Inputs) -> dict[str, Values]:
    keys = [key for key in ("threshold", "dK0", "dK1") if f"growth_{key}" in values]
    return {key: values[f"growth_{key}"] for key in keys}


def _too_high(values: Inputs, E: Values, steady: bool) -> Iterator[Finding]:
    for key, threshold in _thresholds(values).items():
        text = (
            f"{key} = {{:.4g}} MPa√m is more than any metal with E = {{:.3g}} GPa has. Give it "
            'with its unit, as in "63 N/mm^1.5".'
        )
        yield Finding(threshold > _MOST_THRESHOLD[steady] * E, text, [threshold, E / 1000])


def _seldom_so_high(values: Inputs, E: Values) -> Iterator[Assumption]:
    for key, threshold in _thresholds(values).items():
        yield Assumption(
            f"{key} is above E/20,000, which few metals reach.",
            f"{key} is really so high",
            where=threshold > _HIGH_THRESHOLD * E,
        )


def check_law(values: Inputs, setup: Setup) -> tuple[list[Finding], list[Assumption]]:
    """The faults, and the doubts where few metals are so slow."""
    law, name, E = setup.law, values["growth"].name, setup.material.metals()[0].E
    assert law is not None
    if (scope := LAWS[name].scope) is not None:
        return [*_outside(name, scope, values, setup)], []
    steady, stated = name == STEADY, values["growth"].rate_unit_given
    faults = [*_too_high(values, E, steady)]
    if "growth_m" in values and not steady:
        faults.append(Finding(values["growth_m"] == 0, "m of a law of fatigue must be above 0."))
    if isinstance(law, growth.Formula):
        for R in (0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99):
            grows = np.any(law.curve(np.geomspace(0.1, 100, 60), R) > 0)
            faults.append(Finding(not grows, f"At R = {R} this formula gives no growth at any ΔK."))
    typical = _TYPICAL_K if steady else _TYPICAL_K * E / _STEEL
    rate = _rate_near(law, typical)
    low, high = _ABSURD_SPEEDS if steady else _ABSURD_RATES
    # One who says the unit may have an odd metal, so is held only to what steel could do.
    sound = (rate > (low * (typical / _TYPICAL_K) ** 4 if stated else _TOO_SLOW)) & (rate < high)
    gives = f"At {{:.3g}} MPa√m this law gives {{:.2g}} mm {'an hour' if steady else 'a cycle'}"
    faults.append(Finding(~sound, f"{gives}, which no metal does. {_CHECK_UNITS}", [typical, rate]))
    slow, text = (
        (rate < _SLOW) & (not steady),
        "This growth law is slow for a metal of this modulus",
    )
    doubts = [] if steady else [*_seldom_so_high(values, E)]
    if stated:
        return faults, [*doubts, Assumption(f"{text}. {_CHECK_UNITS}", where=slow, warned=True)]
    other = Reading(entries={"growth_rate_unit": Entry("m/cycle", "rate_unit")})
    said = f"{text}; with no rate_unit, it was read in mm a cycle."
    doubts.append(Assumption(said, "the law is in mm a cycle", "in m", other, slow, warned=True))
    return faults, doubts
