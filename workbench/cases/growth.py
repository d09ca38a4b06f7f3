"""The [growth] of a case. The units of C are the classic error, so they are checked whole."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.distributions import Distribution
from workbench.cases.given import Given
from workbench.cases.vocabulary import Inputs
from workbench.core.arrays import Values
from workbench.core.errors import InputError
from workbench.core.findings import Finding
from workbench.core.names import shorten, unknown
from workbench.core.units import conversion, is_us_customary
from workbench.materials import growth
from workbench.materials.growth import LAWS, STEADY
from workbench.model.glossary import INPUTS

_UNITS = ("rate_unit", "K_unit")
# At ΔK = 20 MPa√m metals grow by 1e-5 to 1e-2 mm a cycle; a wrong unit is 1,000 times off or more.
_TYPICAL_K, _ABSURD_RATES, _SLOW_RATE = 20.0, (4e-7, 0.2), 1e-5
_ABSURD_SPEEDS = (1e-9, 1e4)  # mm an hour, at the same K
_CHECK_UNITS = (
    'Check the units of C: rate_unit (such as "m/cycle") and K_unit (such as "N/mm^1.5").'
)


class Growth(NamedTuple):
    """A case's law, but for its numbers, since any of those may be sampled."""

    name: str
    text: str
    make: Callable[..., growth.GrowthLaw]
    notes: tuple[str, ...] = ()
    scatter: Distribution | None = None  # of the rate


def _unit_factors(rate_unit: Any, K_unit: Any, steady: bool, us_case: bool) -> tuple[float, float]:
    """mm a cycle (or an hour) in one unit of rate, and MPa√m in one unit of K."""
    in_us = [bool(unit and is_us_customary(unit)) for unit in (rate_unit, K_unit)]
    if (any(in_us) or us_case) and not (rate_unit and K_unit):
        raise InputError(
            "C depends on the units of both the rate and K, and this case has US units. Give "
            f'rate_unit and K_unit in [growth], such as "in/{"hour" if steady else "cycle"}" and '
            '"ksi√in".'
        )
    rate = re.sub(r"\s+per\s+|\s+a\s+", "/", rate_unit or "mm")
    rate = rate if steady else re.sub(r"\s*/\s*cyc(les?)?\.?$", "", rate)
    per_rate = conversion(rate, "mm/hour" if steady else "mm", "rate_unit")
    return per_rate, conversion(K_unit or "MPa√m", "MPa√m", "K_unit")


def _fitted_rate(found: Any, scale: float, per_K: float, dK: Values, R: Values) -> Values:
    return scale * found.fit.predict({found.dK: dK / per_K, found.R or "": R}, extrapolate=True)


def _saved_fit(path: Path, section: Mapping[str, Any]) -> Growth:
    from workbench.fitting.growth import as_growth_fit  # brings lmfit
    from workbench.fitting.recipe import run_recipe_file

    beside = path.with_name("recipe.toml") if path.name == "fit.json" else path
    run = run_recipe_file(path / "recipe.toml" if path.is_dir() else beside)
    found = as_growth_fit(run.result, run.recipe.model, run.table)
    if found is None or not found.fit.converged:
        raise InputError(f"{path} is not one converged fit of a growth rate against ΔK and R.")
    fit, units = found.fit, list[Any]()
    for key, column in zip(_UNITS, (found.fit.response, found.dK), strict=True):
        units.append(run.table.units.get(column) or section.get(key))
        if not units[-1]:
            raise InputError(
                f"The column {shorten(column)} of {path} has no unit; give {key} in [growth]."
            )
    per_rate, per_K = _unit_factors(units[0], units[1], False, False)
    stated = _unit_factors(
        section.get("rate_unit", units[0]), section.get("K_unit", units[1]), False, False
    )
    if not np.allclose(stated, (per_rate, per_K)):
        raise InputError(f"The units in [growth] are not those of {path}: {' and '.join(units)}.")
    curve, spread = section.get("curve", "upper"), found.between_specimens or found.scatter
    scatter = Distribution("lognormal", 0.0, 1.0, spread, f"lognormal: σ of ln {spread:.3g}")
    scale = per_rate * (found.upper_factor if curve == "upper" else 1)
    no_R = ["The fitted law knows nothing of R; it holds for the R of its tests."] * (not found.R)
    numbers = ", ".join(f"{name} = {value:.4g}" for name, value in fit.parameters.items())
    low, high = (per_K * end for end in fit.ranges[found.dK])
    make = partial(
        growth.Fitted,
        curve=partial(_fitted_rate, found, scale, per_K),
        measured=(low, high),
        measured_R=fit.ranges[found.R] if found.R else None,
    )
    text = f"the {curve} curve of {fit.model}; {numbers}; in {units[0]} and {units[1]}"
    return Growth(
        "fit", text, make, (*fit.warnings, *no_R), scatter if curve == "scatter" else None
    )


def read_growth(given: Given, values: Inputs, in_us_units: bool) -> Growth:
    section = {k.removeprefix("growth_"): v for k, v in values.items() if k.startswith("growth_")}
    if not section:
        raise InputError('A life needs a [growth] section, such as law = "bs7910-air".')
    if (name := section.get("law", "fit" * ("fit" in section))) not in LAWS:
        raise unknown("growth law", name, LAWS)
    needs, takes, text = LAWS[name]
    if strange := [key for key in section if key not in ("law", "factor", *needs, *takes)]:
        raise unknown(f"key of the law {name}:", strange[0], [*needs, *takes, "factor"])
    if missing := [key for key in needs if key not in section]:
        raise InputError(f"The law {name} needs {', '.join(missing)} in [growth].")
    words = {key: value for key, value in section.items() if isinstance(value, str)}
    if name == "fit":
        return given.file(words, lambda: _saved_fit(given.folder / words["fit"], words))
    if "C" in section:
        rate_unit, K_unit = map(words.get, _UNITS)
        per_rate, per_K = _unit_factors(rate_unit, K_unit, name == STEADY, in_us_units)
        kind = growth.Forman if name == "forman" else growth.Paris
        text += f", in {rate_unit or 'mm/cycle'} and {K_unit or 'MPa√m'}"
        return Growth(name, text, partial(kind, rate_unit=per_rate, K_unit=per_K))
    if name.startswith("bs7910"):
        welded, curve = words.get("welded", "true") == "true", words.get("curve", "upper")
        if curve == "scatter":
            raise InputError('The curve of BS 7910 is "upper" or "mean".')
        text += f": the {curve} curve{' for welds' * welded}" * bool(takes)
        place = name.removeprefix("bs7910-")
        make = partial(growth.BS7910, environment=place, welded=welded, upper=curve == "upper")
        return Growth(name, text, make)
    return Growth(name, text, growth.Hydrogen if name == "hydrogen" else growth.AsmeFerritic)


def law_of(inputs: Inputs) -> growth.GrowthLaw:
    found: Growth = inputs["growth"]
    numbers = {
        name.removeprefix("growth_"): value
        for name, value in inputs.items()
        if name.startswith("growth_") and name in INPUTS
    }
    factor = numbers.pop("factor", 1.0) * numbers.pop("scatter", 1.0)
    if found.name != "hydrogen":
        return found.make(**numbers, factor=factor)
    if (pressure := numbers.get("pressure", inputs.get("pressure"))) is None:
        raise InputError(
            "The hydrogen law needs the pressure of the gas: give pressure in [growth]."
        )
    share, celsius = numbers["hydrogen_fraction"], numbers["temperature"]
    return found.make(share=share, celsius=celsius, pressure=pressure, factor=factor)


def rate_checks(law: growth.GrowthLaw, steady: bool) -> tuple[list[Finding], list[str]]:
    """Where no metal could grow by the user's own constants, and a note where few could."""
    if not isinstance(law, growth.Paris | growth.Fitted):
        return [], []
    dK = np.minimum(_TYPICAL_K, getattr(law, "Kc", np.inf) / 2)
    dK = np.clip(dK, *law.measured) if isinstance(law, growth.Fitted) else dK
    rate = np.atleast_1d(
        replace(law, threshold=0.0, factor=1.0).rate(dK, 0.1) * (_TYPICAL_K / dK) ** 3
    )
    low, high = _ABSURD_SPEEDS if steady else _ABSURD_RATES
    gives = (
        f"At {_TYPICAL_K:g} MPa√m this law gives {{:.2g}} mm {'an hour' if steady else 'a cycle'}"
    )
    absurd = Finding(
        ~((rate > low) & (rate < high)), f"{gives}, which no metal does. {_CHECK_UNITS}", [rate]
    )
    slow = rate[(rate > low) & (rate < _SLOW_RATE * (not steady))]
    note = f"{gives}, which is slow for a metal. {_CHECK_UNITS}"
    return [absurd], [note.format(least) for least in np.sort(slow)[:1]]
