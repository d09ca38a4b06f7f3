"""A case's material: its words, its J-R curve, and the parts that must go together."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from workbench.cases.given import Entry
from workbench.cases.unit_rule import UnitRule
from workbench.cases.vocabulary import TENSILE, TOUGHNESSES, Inputs
from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.core.trade import TRADE, choice_meant, grade_meant
from workbench.core.units import conversion, is_us_customary, quantity, unit_of
from workbench.materials.named_laws import LAWS
from workbench.materials.toughness import KINDS, Tearing, Toughness
from workbench.model.glossary import INPUTS
from workbench.model.material import Material, TrueCurve

_NUMBERS = [each.name for each in fields(Material) if each.name in INPUTS]
_J_R = ("C", "m", "initiation", "limit", "growth_unit")


def read_grade(entry: Entry) -> str:
    if not (grade := grade_meant(entry.value)):
        advice = "Those are line pipe of API 5L; for another steel give sigma_y and sigma_u."
        grades = ", ".join(TRADE["grades"])
        raise InputError(
            f"Unknown grade '{shorten(entry.value)}'; the choices are {grades}. {advice}"
        )
    return grade


def read_plateau(entry: Entry) -> float | bool:
    if word := choice_meant(entry.value, ["true", "false"]):
        return word == "true"
    try:
        if 0 < (strain := quantity(entry.value, "1", "plateau")) <= 0.1:
            return strain
    except InputError:
        pass
    raise InputError(
        f'plateau = {shorten(entry.value)} must be true, false, or a strain such as "2 %".'
    )


def read_tearing(entry: Entry, rule: UnitRule) -> Tearing:
    """J = C Δa^m in N/mm and mm. Its units are those of a whole law, never of half of one."""
    law = entry.value
    if not isinstance(law, Mapping) or not {"C", "m"} <= law.keys():
        raise InputError(
            f"{entry.place} must be a table with C and m, as in {{ C = 250, m = 0.5 }}."
        )
    if strange := [key for key in law if key not in _J_R]:
        raise unknown("key of J_R:", str(strange[0]), _J_R)
    units = [unit_of(law[key]) for key in ("C", "initiation", "limit") if key in law]
    growth_unit, in_us = law.get("growth_unit"), rule.in_us_units
    per_unit = conversion(str(growth_unit or "mm"), "mm", "J_R.growth_unit")
    if growth_unit is None and (any(map(is_us_customary, units)) or (in_us and not units[0])):
        raise InputError(
            "J_R is J = C Δa^m, so C depends on the unit of Δa too, and this case has US units. "
            'Add growth_unit = "in" or "mm" to J_R, and give C with its own unit.'
        )
    lengths_too = per_unit != 1 or rule.system == "us"
    if (lengths_too and not all(units)) or (in_us and not units[0]):
        raise InputError(
            "In this case, give C, initiation and limit of J_R each with its own unit, as in "
            'C = "4000 lbf/in".'
        )
    m = quantity(law["m"], "1", "J_R.m")
    start = quantity(law.get("initiation", 0.2), "mm", "J_R.initiation")
    limit = quantity(law["limit"], "mm", "J_R.limit") if "limit" in law else None
    C = quantity(law["C"], "N/mm", "J_R.C")
    if not (0 < m <= 1 and C > 0 and 0 < start < (np.inf if limit is None else limit)):
        raise InputError(
            "J_R needs C and initiation above 0, m above 0 and at most 1, and a limit beyond "
            "initiation."
        )
    return Tearing(C / per_unit**m, m, start, limit)


def strengths_implied(values: Mapping[str, Any]) -> Inputs:
    """By a tensile test or a grade. A number that is given outright comes before both."""
    found: Inputs = {}
    if (test := values.get(TENSILE)) is not None:
        if clash := {"alpha", "n", "grade"} & values.keys():
            raise InputError(f"The case gives both a curve and {min(clash)}; keep one.")
        found = {name: np.float64(getattr(test, name)) for name in ("E", "sigma_y", "sigma_u")}
    if "grade" in values:
        for name, text in zip(
            ("sigma_y", "sigma_u"), TRADE["grades"][values["grade"]], strict=True
        ):
            found[name] = np.float64(quantity(text, "MPa", name))
    return found


def _plateau(inputs: Inputs) -> Any:
    given, test = inputs.get("plateau"), inputs.get(TENSILE)
    measured = None if test is None else test.plateau_end or False
    if given is False and measured:
        raise InputError("plateau = false, but the measured curve has a yield plateau.")
    return measured if given is None or (given is True and measured) else given


def _toughness(inputs: Inputs) -> Toughness:
    kinds, factor = (
        [name for name in TOUGHNESSES if name in inputs],
        inputs.get("toughness_factor", 1.0),
    )
    if len(kinds) != 1:
        raise InputError(f"An assessment needs one toughness: {', '.join(KINDS)} or J_R.")
    (kind,) = kinds
    master_curve = kind in ("T0", "T27J")
    if master_curve and "temperature" not in inputs:
        raise InputError(f'{kind} needs the service temperature, as in temperature = "-10 C".')
    if "fractile" in inputs and not master_curve:
        raise InputError("fractile goes with T0 or T27J.")
    law = LAWS.get(inputs.get("growth_law", ""))
    if "temperature" in inputs and not (master_curve or kind == "CTOD" or (law and law.scope)):
        raise InputError(
            f"temperature goes with T0 or T27J; it would change nothing here. {kind} must itself "
            "be the value at the service temperature: if it is, leave temperature out."
        )
    if "shelf" in inputs and kind != "charpy":
        raise InputError("shelf goes with charpy.")
    if kind == "J_R":
        return Toughness("J_mat", inputs[kind].J(inputs[kind].initiation), factor=factor)
    temperature, fractile = inputs.get("temperature", 0.0), inputs.get("fractile", 0.05)
    return Toughness(
        kind, inputs[kind], temperature, fractile, inputs.get("shelf") == "upper", factor
    )


def material_of(inputs: Inputs, for_verdict: bool) -> Material:
    material = Material(**{name: inputs[name] for name in _NUMBERS if name in inputs})
    if not for_verdict:
        return material
    test = inputs.get(TENSILE)
    measured = test and TrueCurve(test.true_stress / test.sigma_y, test.true_plastic_strain)
    material = replace(
        material, measured=measured, plateau=_plateau(inputs), toughness=_toughness(inputs)
    )
    material.metals()  # names whatever is missing
    return material


def curve_of(inputs: Inputs, material: Material) -> str:
    hardening, measured = material.hardening is not None, material.measured is not None
    curve: str = inputs.get("curve") or ("stress-strain" if hardening or measured else "general")
    if curve == "stress-strain" and not (hardening or measured):
        raise InputError("The stress-strain curve needs alpha and n, or a measured curve.")
    if curve == "J" and not hardening:
        raise InputError("The curve from J needs alpha and n, as h1 holds for Ramberg-Osgood only.")
    return curve
