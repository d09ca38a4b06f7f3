"""Inputs as engineers have them: any radius, a full length, a depth in per cent of the wall."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from workbench.core.errors import InputError

Inputs = dict[str, Any]  # a user's values by name; they become a body, a loading and a material
# Each input that a body may have, and the other names that can stand for it.
_STAND_INS = {
    "rm": ("ri", "od"),
    "ri": ("rm", "od"),
    "a": ("a_t",),
    "c": ("length", "2c"),
    "theta_deg": ("length", "2c"),
    "load": ("force",),
}
_TO_MEAN_RADIUS = {"rm": (1, 0), "ri": (1, 0.5), "od": (0.5, -0.5)}  # of the value, and of t


def stand_ins(inputs: Collection[str]) -> dict[str, str]:
    """The input that each other name stands for."""
    return {other: name for name in inputs for other in _STAND_INS.get(name, ())}


def overlaid(base: Mapping[str, Any], over: Mapping[str, Any], others: Mapping[str, str]) -> Inputs:
    """`base` with the values of `over`; a `length` there replaces a `c` here."""
    replaced = {others.get(name, name) for name in over}
    return {k: v for k, v in base.items() if others.get(k, k) not in replaced} | dict(over)


def check_once(names: Collection[str], others: Mapping[str, str]) -> None:
    meant: dict[str, str] = {}
    for name in names:
        if (first := meant.setdefault(others.get(name, name), name)) != name:
            raise InputError(f"{first} and {name} say the same thing; give one of them.")


def resolved(given: Mapping[str, Any], others: Mapping[str, str], wall: str) -> Inputs:
    """With each stand-in turned into the input that it stands for."""
    inputs = dict(given)
    for name in sorted(others.keys() & given.keys(), key=lambda name: name not in _TO_MEAN_RADIUS):
        value, meant = inputs.pop(name), others[name]
        if name in _TO_MEAN_RADIUS:
            share, walls = _TO_MEAN_RADIUS[name]
            value = share * value + (walls - 0.5 * (meant == "ri")) * inputs["t"]
        elif meant == "a":
            value = value * inputs[wall]
        elif meant == "c":
            value = value / 2
        elif meant == "theta_deg":  # along the mean radius
            value = np.degrees(value / 2 / inputs["rm"])
        inputs[meant] = value
    return inputs


# As inspection reports have them.
SYNONYMS = {
    **dict.fromkeys(["longitudinal", "long"], "axial"),
    **dict.fromkeys(["circ", "girth"], "circumferential"),
    **dict.fromkeys(["internal", "int", "id", "inner"], "inside"),
    **dict.fromkeys(["external", "ext", "od", "outer"], "outside"),
}
