"""The [growth] of a case file. The units of C are the classic error, so they are checked whole."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workbench.cases.case import Case
from workbench.cases.distributions import Distribution
from workbench.cases.values import typed_unit
from workbench.core.arrays import Values
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.units import conversion, is_us_customary
from workbench.materials import growth
from workbench.model.naming import Inputs

STEADY = "stress-corrosion"
_UNITS = ("rate_unit", "K_unit")
# For each law: what it needs, what else it takes, and its equation.
LAWS: dict[str, tuple[tuple[str, ...], tuple[str, ...], str]] = {
    "paris": (("C", "m"), ("threshold", *_UNITS), "da/dN = C ΔK^m"),
    "walker": (("C", "m", "gamma"), ("threshold", *_UNITS), "da/dN = C (ΔK/(1 − R)^(1 − γ))^m"),
    "forman": (("C", "m", "Kc"), ("threshold", *_UNITS), "da/dN = C ΔK^m/((1 − R) K_c − ΔK)"),
    **{
        f"bs7910-{name}": ((), ("welded", "curve") * (len(stages) > 1), f"BS 7910, {name}")
        for name, stages in growth.BS7910_STAGES.items()
    },
    "asme-xi-air": ((), (), "ASME XI, ferritic steel in air"),
    "hydrogen": (("hydrogen_fraction", "temperature"), ("pressure",), "ASME Code Case 2938"),
    STEADY: (("C", "m", "rate_unit"), ("threshold", "K_unit"), "da/dt = C K^m"),
    "fit": (("fit",), ("curve", *_UNITS), "a saved fit of measured rates"),
}
_NUMBERS = (
    "C",
    "m",
    "gamma",
    "threshold",
    "Kc",
    "hydrogen_fraction",
    "temperature",
    "pressure",
    "factor",
)
# At ΔK = 20 MPa√m metals grow by 1e-5 to 1e-2 mm a cycle; a wrong unit is 1,000 times off or more.
_TYPICAL_K, _ABSURD_RATES, _SLOW_RATE = 20.0, (4e-7, 0.2), 1e-5
_ABSURD_SPEEDS = (1e-9, 1e4)  # mm an hour, at the same K


@dataclass(frozen=True)
class Growth:
    """A case's law, as a function of its named values, since any of them may be sampled."""

    name: str
    text: str
    law: Callable[[Inputs], growth.GrowthLaw]
    notes: list[str] = field(default_factory=list)

    @property
    def steady(self) -> bool:
        """Whether the crack grows with time, in hours, and not with cycles."""
        return self.name == STEADY


def _unit_factors(
    rate_unit: str | None, K_unit: str | None, steady: bool, us_case: bool
) -> tuple[float, float]:
    """mm a cycle (or an hour) in one unit of rate, and MPa√m in one unit of K."""
    in_us = [bool(unit and is_us_customary(unit)) for unit in (rate_unit, K_unit)]
    if (any(in_us) or us_case) and not (rate_unit and K_unit):
        raise InputError(
            "C depends on the units of both the rate and K, and this case has US units. Give "
            'rate_unit and K_unit in [growth], such as "in/cycle" and "ksi√in".'
        )
    rate = re.sub(r"\s+per\s+|\s+a\s+", "/", rate_unit or "mm")
    rate = rate if steady else re.sub(r"\s*/\s*cyc(les?)?\.?$", "", rate)
    return conversion(rate, "mm/hour" if steady else "mm", "rate_unit"), conversion(
        K_unit or "MPa√m", "MPa√m", "K_unit"
    )


def _with_unit(value: Any, unit: str) -> Any:
    """A threshold without a unit is in the law's own unit of K."""
    if isinstance(value, Mapping):
        return {
            k: v if k in ("distribution", "cov", "shape") else _with_unit(v, unit)
            for k, v in value.items()
        }
    return value if typed_unit(value) else f"{value} {unit}"


def _saved_fit(case: Case, notes: list[str]) -> tuple[str, dict[str, Any]]:
    from workbench.fitting.growth import as_growth_fit  # brings lmfit
    from workbench.fitting.recipe import run_recipe_file

    section, path = case.growth, case.folder / str(case.growth["fit"])
    run = run_recipe_file(
        path / "recipe.toml"
        if path.is_dir()
        else path.with_name("recipe.toml")
        if path.name == "fit.json"
        else path
    )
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
    if (curve := section.get("curve", "upper")) not in ("upper", "mean", "scatter"):
        raise unknown("curve of [growth]", str(curve), ["upper", "mean", "scatter"])
    if curve == "scatter":
        spread = found.between_specimens or found.scatter
        case.given.uncertain["growth_factor"] = Distribution(
            f"lognormal: σ of ln {spread:.3g}", lambda z: np.exp(spread * z)
        )
    scale = per_rate * (found.upper_factor if curve == "upper" else 1)

    def rate(dK: Values, R: Values) -> Values:
        return scale * fit.predict({found.dK: dK / per_K, found.R or "": R}, extrapolate=True)

    notes += fit.warnings
    if found.R is None:
        notes.append("The fitted law knows nothing of R; it holds for the R of its tests.")
    measured = tuple(per_K * end for end in fit.ranges[found.dK])
    numbers = ", ".join(f"{name} = {value:.4g}" for name, value in fit.parameters.items())
    text = f"the {curve} curve of {fit.model}; {numbers}; in {units[0]} and {units[1]}"
    return text, {
        "curve": rate,
        "measured": measured,
        "measured_R": found.R and fit.ranges[found.R],
    }


def _checked_keys(section: Mapping[str, Any]) -> str:
    if not section:
        raise InputError('A life needs a [growth] section, such as law = "bs7910-air".')
    name = str(section.get("law", "fit" if "fit" in section else "")).strip().lower()
    if name not in LAWS:
        raise unknown("growth law", name, LAWS)
    needs, takes, _ = LAWS[name]
    if strange := [key for key in section if key not in ("law", "factor", *needs, *takes)]:
        raise unknown(f"key of the law {name}:", strange[0], [*needs, *takes, "factor"])
    if missing := [key for key in needs if key not in section]:
        raise InputError(f"The law {name} needs {', '.join(missing)} in [growth].")
    return name


def check_rate(found: Growth, given: Inputs) -> None:
    """Refuse the user's own constants, at their medians, if no metal could grow so."""
    if "growth_C" not in given and found.name != "fit":
        return
    values = {name: float(np.median(x)) for name, x in given.items() if name.startswith("growth_")}
    inputs = values | {"growth_threshold": 0.0, "growth_factor": 1.0}
    law = found.law(inputs)
    dK = min(_TYPICAL_K, values.get("growth_Kc", np.inf) / 2)
    dK = float(np.clip(dK, *law.measured)) if isinstance(law, growth.Fitted) else dK
    rate = float(law.rate(np.float64(dK), 0.1)) * (_TYPICAL_K / dK) ** 3
    low, high = _ABSURD_SPEEDS if found.steady else _ABSURD_RATES
    each = "an hour" if found.steady else "a cycle"
    gives = f"At {_TYPICAL_K:g} MPa√m this law gives {rate:.2g} mm {each}"
    advice = 'Check the units of C: rate_unit (such as "m/cycle") and K_unit (such as "N/mm^1.5").'
    if not low < rate < high:
        raise InputError(f"{gives}, which no metal does. {advice}")
    if rate < _SLOW_RATE and not found.steady:
        found.notes.append(f"{gives}, which is slow for a metal. {advice}")


def read_growth(case: Case) -> Growth:
    """Its numbers join the case's values, as growth_C and so on."""
    section, given, notes = case.growth, case.given, list[str]()
    name = _checked_keys(section)
    text, settings = LAWS[name][2], dict[str, Any]()
    kind: Callable[..., growth.GrowthLaw] = growth.AsmeFerritic
    if "C" in section:
        rate_unit, K_unit = (section.get(key) and str(section[key]) for key in _UNITS)
        per_rate, per_K = _unit_factors(rate_unit, K_unit, name == STEADY, given.in_us_units)
        kind, settings = (
            growth.Forman if name == "forman" else growth.Paris,
            {"rate_unit": per_rate, "K_unit": per_K},
        )
        text += f", in {rate_unit or 'mm/cycle'} and {K_unit or 'MPa√m'}"
    elif name.startswith("bs7910"):
        welded, curve = section.get("welded", True), section.get("curve", "upper")
        if not isinstance(welded, bool) or curve not in ("upper", "mean"):
            raise InputError(
                'In [growth], welded is true or false, and curve is "upper" or "mean".'
            )
        kind = growth.BS7910
        settings = {
            "environment": name.removeprefix("bs7910-"),
            "welded": welded,
            "upper": curve == "upper",
        }
        text += f": the {curve} curve{' for welds' * welded}" * bool(LAWS[name][1])
    elif name == "fit":
        kind, (text, settings) = growth.Fitted, _saved_fit(case, notes)
    for key in (key for key in _NUMBERS if key in section):
        in_K = key in ("threshold", "Kc") and "K_unit" in section
        given.add(
            f"growth_{key}", _with_unit(section[key], section["K_unit"]) if in_K else section[key]
        )

    def law(inputs: Inputs) -> growth.GrowthLaw:
        numbers = {key: inputs[f"growth_{key}"] for key in _NUMBERS if f"growth_{key}" in inputs}
        if name != "hydrogen":
            return kind(**settings, **numbers)
        if (pressure := numbers.get("pressure", inputs.get("pressure"))) is None:
            raise InputError(
                "The hydrogen law needs the pressure of the gas: give pressure in [growth]."
            )
        gas = {"share": numbers["hydrogen_fraction"], "celsius": numbers["temperature"]}
        return growth.Hydrogen(**gas, pressure=pressure, factor=numbers.get("factor", 1.0))

    return Growth(name, text, law, notes)
