"""The names that the door knows: which a case takes, and which stand in for one another."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any, Literal, TypeVar

import numpy as np

from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.materials.named_laws import LAWS
from workbench.materials.toughness import KINDS
from workbench.model.cycling import SEQUENCES
from workbench.model.glossary import INPUTS, LOAD_ROLES
from workbench.model.loading import WALL_STRESSES
from workbench.model.solution import Solution

# "describe" takes every key of a case, as `assess` does, but needs no more than `eval`.
Purpose = Literal["eval", "describe", "assess", "life"]
_Value = TypeVar("_Value")
Inputs = dict[str, Any]  # values by name, in standard units; they do not leave this package

ENDS = ("least", "greatest")
STATED_STRESS = ("Lr", "reference_stress")
TENSILE = "material curve"  # `curve` in [material], whose own name is that of [assessment]
TURNED = "turned loads"  # among the values, those whose sign another reading reverses
IN_K_UNIT = ("growth_threshold", "growth_Kc", "growth_dK0", "growth_dK1")
SPECIFIED = "sigma_y is specified"  # among the values, where its column's heading says so
TOUGHNESSES = (*KINDS, "J_R")
MATERIAL = ("sigma_u", *TOUGHNESSES, "temperature", "fractile", "plateau", "shelf", TENSILE)
ASSESSMENT = ("curve", "load_factor", "size_factor", "toughness_factor", *STATED_STRESS)
SECONDARY = (*(f"secondary_{key}" for key in (*WALL_STRESSES, "K", "profile")), "weld")
SERVICE = ("per_year", "service_cycles", "service_years")
CYCLING = (*SEQUENCES, "cycling_shape", *SERVICE, "until_a", "until_c", "through_wall")
GROWTH = tuple(
    f"growth_{key}"
    for key in dict.fromkeys(
        ["law", *(key for law in LAWS.values() for key in (*law.needs, *law.takes)), "factor"]
    )
)
SAMPLING = ("samples", "seed")
# Uniform residual stress over σ_y (BS 7910). After heat treatment it is the value for a flaw
# across the weld, which is the higher; no credit is taken for relaxation under load.
RESIDUAL_SHARES = {"as-welded": 1.0, "heat-treated": 0.3}
CHOICES: dict[str, Sequence[str]] = {
    "weld": [*RESIDUAL_SHARES, "none"],
    "shelf": ["lower", "upper"],
    "curve": ["general", "stress-strain", "J"],
    "cycling_shape": ["free", "constant"],
    "growth_law": [*LAWS],
    "growth_curve": ["upper", "mean", "scatter"],
    "through_wall": ["true", "false"],
    "growth_welded": ["true", "false"],
}
# A radius of any kind is this share of its value, and this share of the wall, from the mean one.
_TO_MEAN_RADIUS = {"rm": (1, 0), "ri": (1, 0.5), "od": (0.5, -0.5), "bore": (0.5, 0.5)}
_BELONG_TO = {"shelf": ["charpy"], "temperature": ["T0", "T27J"], "fractile": ["T0", "T27J"]}


@cache
def names_for(solution: Solution, purpose: Purpose) -> dict[str, None]:
    """In order, and quick to look in."""
    names = [*solution.inputs, *solution.stand_ins, "grade"]
    if purpose != "eval":
        names += [*MATERIAL, *["weld_sigma_u"] * ("weld_sigma_y" in names), *ASSESSMENT, *SECONDARY]
        names += [f"{load}_{end}" for load in solution.loads for end in ENDS]
        names += [f"{role}_{load}" for load in solution.loads for role in LOAD_ROLES]
        names += [*CYCLING, *GROWTH, *SAMPLING]
    return dict.fromkeys(names)


def section_and_key(name: str) -> tuple[str, str]:
    """Where a case file has a name. [component], [material] and [assessment] are one here."""
    stem, _, end = name.rpartition("_")
    if end in ENDS:
        return "cycling", stem
    if (role := name.partition("_")[0]) in LOAD_ROLES and role != name:
        return f"cycling.{role}", name.removeprefix(f"{role}_")
    for section, names in (
        ("secondary", SECONDARY),
        ("cycling", CYCLING),
        ("growth", GROWTH),
        ("sampling", SAMPLING),
    ):
        if name in names or name.startswith(f"{section}_"):
            return section, name.removeprefix(f"{section}_")
    return "", "curve" if name == TENSILE else name


def load_of(name: str) -> str:
    """The load of which this is an end of a cycle, or a part such as its peak; else the name."""
    section, key = section_and_key(name)
    return key if name.endswith(ENDS) or section.startswith("cycling.") else name


def check_names(
    solution: Solution, names: Collection[str], purpose: Purpose, complete: bool = True
) -> None:
    known, meant = names_for(solution, purpose), dict[str, str]()
    for name in names:
        if name not in known:
            if name.rpartition("_")[2] == "units":
                raise InputError("units belongs at the top of the case, above every [section].")
            section, key = ("", name) if purpose == "eval" else section_and_key(name)
            keys = dict.fromkeys(k for s, k in map(section_and_key, known) if s == section)
            raise unknown(
                f"key of [{section}]" if section else f"input of {solution.name}", key, keys
            )
        first = meant.setdefault(solution.stand_ins.get(name, name), name)
        if first != name and {first, name} != {"a", "a_t"}:  # reports often give both of those
            raise InputError(f"{first} and {name} say the same thing; give one of them.")
    if complete and not solution.required <= meant.keys():
        missing = [name for name in solution.inputs if name in solution.required - meant.keys()]
        needs = ", ".join(f"{name} ({solution.meaning(name)})" for name in missing)
        raise InputError(f"{solution.name} needs {needs}.")


def replaced_by(solution: Solution, new: Collection[str], old: Collection[str]) -> set[str]:
    """Those of the `old` names that the `new` ones take the place of, as `length` does of `c`."""

    def slot(name: str) -> str:
        if name in TOUGHNESSES:
            return "toughness"
        return "Lr" if name in STATED_STRESS else solution.stand_ins.get(name, name)

    slots = set(map(slot, new)) | ({"sigma_y", "sigma_u"} if "grade" in new else set())
    if "toughness" in slots:
        slots |= {name for name, kinds in _BELONG_TO.items() if not set(kinds) & set(new)}
    return {name for name in old if slot(name) in slots}


def overlaid(
    solution: Solution, old: Mapping[str, _Value], new: Mapping[str, _Value]
) -> dict[str, _Value]:
    """The `new` inputs, and the `old` ones that they leave standing."""
    dropped = replaced_by(solution, new, old)
    return {name: value for name, value in old.items() if name not in dropped} | dict(new)


def under_own_names(solution: Solution, values: Mapping[str, Any]) -> Inputs:
    """With each stand-in turned into the input that it stands for."""
    inputs, others = dict(values), solution.stand_ins
    for name in sorted(others.keys() & values.keys(), key=lambda name: name not in _TO_MEAN_RADIUS):
        value, meant = inputs.pop(name), others[name]
        if name in _TO_MEAN_RADIUS:
            share, walls = _TO_MEAN_RADIUS[name]
            value = share * value + (walls - 0.5 * (meant == "ri")) * inputs["t"]
        elif meant == "a":
            value = np.maximum(value * inputs[solution.body.WALL], inputs.get("a", -np.inf))
        elif meant == "c":
            value = value / 2
        elif meant == "theta_deg":  # along the mean radius
            value = np.degrees(value / 2 / inputs["rm"])
        inputs[meant] = value
    return inputs


def is_specified(values: Inputs) -> bool:
    """Whether the yield stress is a specified minimum, and not the steel's own."""
    return SPECIFIED in values or ("grade" in values and "sigma_y" not in values)


def unit_for(name: str) -> str:
    """The standard unit of a name; none for a word or a file."""
    return INPUTS[name].unit if name in INPUTS else ""
