"""The [growth] of a case. The units of C are the classic error, so they are checked whole."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workbench.cases.case import Assumption
from workbench.cases.distributions import Distribution
from workbench.cases.given import Given
from workbench.cases.load_states import states_of
from workbench.cases.vocabulary import Inputs
from workbench.core.arrays import Values
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.units import conversion, is_us_customary
from workbench.materials import growth
from workbench.materials.named_laws import LAWS, STEADY, UNIT_KEYS
from workbench.materials.rate_table import RateTable, rate_curves
from workbench.model.glossary import INPUTS
from workbench.model.solution import Solution


class Growth(NamedTuple):
    """A case's law, but for its numbers, since any of those may be sampled."""

    name: str
    text: str
    make: Callable[..., growth.GrowthLaw]
    notes: tuple[str, ...] = ()
    scatter: Distribution | None = None  # of the rate
    rate_unit_given: bool = True
    assumed: tuple[str | Assumption, ...] = ()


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
    rate = rate if steady else re.sub(r"(?i)\s*/\s*cyc(les?)?\.?$", "", rate)
    per_rate = conversion(rate, "mm/hour" if steady else "mm", "rate_unit")
    return per_rate, conversion(K_unit or "MPa√m", "MPa√m", "K_unit")


def _fitted_rate(found: Any, scale: float, per_K: float, dK: Values, R: Values) -> Values:
    return scale * found.fit.predict({found.dK: dK / per_K, found.R or "": R}, extrapolate=True)


def _saved_fit(path: Path, section: Mapping[str, Any]) -> Growth:
    from workbench.fitting.growth import as_growth_fit  # brings lmfit
    from workbench.fitting.laws import columns_for
    from workbench.fitting.recipe import run_recipe_file

    beside = path.with_name("recipe.toml") if path.name == "fit.json" else path
    run = run_recipe_file(path / "recipe.toml" if path.is_dir() else beside)
    found = as_growth_fit(run.result, run.recipe, run.table)
    if found is None or not found.fit.converged:
        raise InputError(f"{path} is not one converged fit of a growth rate against ΔK and R.")
    fit, units = found.fit, list[Any]()
    for key, column in zip(UNIT_KEYS, (found.fit.response, found.dK), strict=True):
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
    scale = per_rate * (found.upper_factor if curve == "upper" else found.to_mean)
    ratios = [found.R] if found.R else columns_for("R", [*run.table.frame])
    tested = [run.table.numbers(each)[found.rows] for each in ratios if run.table.is_numeric(each)]
    no_R = ["The fitted law knows nothing of R; it holds for the R of its tests."] * (not tested)
    numbers = ", ".join(f"{name} = {value:.4g}" for name, value in fit.parameters.items())
    low, high = (per_K * end for end in fit.ranges[found.dK])
    make = partial(
        growth.Fitted,
        curve=partial(_fitted_rate, found, scale, per_K),
        measured=(low, high),
        measured_R=(float(np.nanmin(tested)), float(np.nanmax(tested))) if tested else None,
    )
    text = f"the {curve} curve of {fit.model}; {numbers}; in {units[0]} and {units[1]}"
    pooled = Assumption(
        "The fit has no R, though its tests differ in it; walker would tell them apart.",
        "one law holds at every R of its tests",
        where=bool(tested)
        and not found.R
        and np.nanmax(tested) - np.nanmin(tested) > growth.SAME_R,
    )
    sampled = scatter if curve == "scatter" else None
    return Growth("fit", text, make, (*fit.warnings, *no_R), sampled, assumed=(pooled,))


def _from_table(value: Any, given: Given, words: Mapping[str, str], in_us: bool) -> Growth:
    from workbench.cases.rate_tables import rate_file  # brings pandas

    file = rate_file(value, given.folder, "[growth] file")
    own, name = (file.rate_unit, file.K_unit), file.table.name
    units = [unit or words.get(key) for key, unit in zip(UNIT_KEYS, own, strict=True)]
    if not units[0]:
        raise InputError(
            f'The rates of {name} have no unit; give rate_unit = "m/cycle" or the like.'
        )
    per_rate, per_K = _unit_factors(units[0], units[1], False, in_us)
    stated = [words.get(key, unit) for key, unit in zip(UNIT_KEYS, units, strict=True)]
    if not np.allclose(_unit_factors(stated[0], stated[1], False, False), (per_rate, per_K)):
        raise InputError(f"The units in [growth] are not those of {name}: {' and '.join(own)}.")
    if "threshold" in words and per_K != 1 and "K_unit" not in words:
        raise InputError(f"{name} is in {units[1]}; beside a threshold, say so with K_unit too.")
    curves = rate_curves(
        file.ratios or [0.0], [(per_K * dK, per_rate * x) for dK, x in file.curves]
    )
    make = partial(RateTable, curves=curves, knows_R=file.ratios is not None)
    no_R: list[str | Assumption] = []
    if file.ratios is None:
        titles = [text for _, text in file.table.skipped if re.search(r"\bR ?[=:]", text)]
        heeded = "".join(f"'{shorten(text, 40)}' changes nothing" for text in titles[:1])
        no_R.append(Assumption(f"{name} has no R, so was taken to hold at any R.", heeded))
    text = f"the table of rates {Path(name).name}, in {units[0]} and {units[1] or 'MPa√m'}"
    return Growth("table", text, make, (*file.table.notes,), assumed=(*no_R,))


def _formula_rate(tree: Any, per_rate: float, per_K: float, dK: Values, R: Values) -> Values:
    from workbench.fitting.expression import evaluate

    return per_rate * evaluate(tree, {"dK": dK / per_K, "R": R, "K_max": dK / per_K / (1 - R)}, {})


def _with_own_constants(name: str, section: Mapping[str, Any], text: str, in_us: bool) -> Growth:
    rate_unit, K_unit = map(section.get, UNIT_KEYS)
    per_rate, per_K = _unit_factors(rate_unit, K_unit, name == STEADY, in_us)
    kind = {"forman": growth.Forman, "nasgro": growth.Nasgro}.get(name, growth.Paris)
    make: Callable[..., growth.GrowthLaw] = partial(kind, rate_unit=per_rate, K_unit=per_K)
    if name == "formula":
        from workbench.fitting.formula import parse_expression  # brings pandas

        tree = parse_expression(section["rate"], ["dK", "R", "K_max"])
        make = partial(growth.Formula, curve=partial(_formula_rate, tree, per_rate, per_K))
        text += f" {shorten(section['rate'], 300)}"
    if name == "nasgro" and ("dK0" in section) == ("dK1" in section):
        raise InputError(
            "NASGRO needs one threshold: dK1, at R near 1 (version 4), or dK0, at R = 0."
        )
    text += f", in {rate_unit or 'mm/cycle'} and {K_unit or 'MPa√m'}"
    return Growth(name, text, make, rate_unit_given=rate_unit is not None)


def read_growth(given: Given, values: Inputs, in_us_units: bool) -> Growth:
    section = {k.removeprefix("growth_"): v for k, v in values.items() if k.startswith("growth_")}
    if not section:
        raise InputError('A life needs a [growth] section, such as law = "bs7910-air".')
    if (name := section.get("law", "fit" * ("fit" in section))) not in LAWS:
        raise unknown("growth law", name, LAWS)
    needs, takes, text, _ = LAWS[name]
    if strange := [key for key in section if key not in ("law", "factor", *needs, *takes)]:
        raise unknown(f"key of the law {name}:", strange[0], [*needs, *takes, "factor"])
    if missing := [key for key in needs if key not in section]:
        raise InputError(f"The law {name} needs {', '.join(missing)} in [growth].")
    words = {key: value for key, value in section.items() if isinstance(value, str)}
    if name == "fit":
        return given.file(words, lambda: _saved_fit(given.folder / words["fit"], words))
    if name == "table":
        key = words | {"threshold": ""} if "threshold" in section else words
        file, in_us = section["file"], in_us_units
        return given.file((file, key, in_us), lambda: _from_table(file, given, key, in_us))
    if "rate_unit" in (*needs, *takes):
        return _with_own_constants(name, section, text, in_us_units)
    if name.startswith("bs7910"):
        welded, curve = words.get("welded", "true") == "true", words.get("curve", "upper")
        if curve == "scatter":
            raise InputError('The curve of BS 7910 is "upper" or "mean".')
        text += f": the {curve} curve{' for welds' * welded}" * bool(takes)
        place = name.removeprefix("bs7910-")
        make = partial(growth.BS7910, environment=place, welded=welded, upper=curve == "upper")
        return Growth(name, text, make)
    return Growth(name, text, growth.Hydrogen if name == "hydrogen" else growth.AsmeFerritic)


def law_of(solution: Solution, inputs: Inputs) -> growth.GrowthLaw:
    found: Growth = inputs["growth"]
    numbers = {
        name.removeprefix("growth_"): value
        for name, value in inputs.items()
        if name.startswith("growth_") and name in INPUTS
    }
    factor = numbers.pop("factor", 1.0) * numbers.pop("scatter", 1.0)
    celsius = numbers.pop("temperature", None)
    if found.name != "hydrogen":
        return found.make(**numbers, factor=factor)
    borne = states_of(solution, inputs, with_then=False).get("pressure")
    pressure = numbers.get("pressure", borne if borne is None else np.maximum(borne.max(axis=0), 0))
    if pressure is None:
        raise InputError(
            "The hydrogen law needs the pressure of the gas: give pressure in [growth]."
        )
    share = numbers["hydrogen_fraction"]
    return found.make(share=share, celsius=celsius, pressure=pressure, factor=factor)
