"""A body as the handbook lists it: its name, its inputs and where its numbers come from."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

from workbench.model.body import Body
from workbench.model.glossary import INPUTS, LOAD_UNIT, RESULTS
from workbench.model.ranges import Range

MATERIAL = ("E", "nu", "sigma_y", "alpha", "n")
# Each input that a body may have, and the other names that can stand for it.
_STAND_INS = {
    "rm": ("ri", "od", "bore"),
    "ri": ("rm", "od", "bore"),
    "a": ("a_t",),
    "c": ("length", "2c"),
    "theta_deg": ("length", "2c"),
    "load": ("force",),
}


class SaferChoice(NamedTuple):
    """A default that follows a paper, where another choice may give less reserve."""

    name: str
    value: str
    default_is: str  # completes "ACCEPTABLE if …"


class Curves(NamedTuple):
    """A factor of the body, for its page: one `result` against x, for each value of a parameter.

    `inputs` gives the body's inputs for the array x and one such value.
    """

    title: str
    symbol: str
    result: str
    along: tuple[str, float, float]  # the name of x, and its ends
    inputs: Callable[[Any, Any], Mapping[str, Any]]
    parameter: str = ""
    values: Sequence[Any] = (None,)


@dataclass(frozen=True, eq=False)
class Solution:
    """A module that defines one is found by name, and needs no other mention."""

    body: type[Body]
    name: str
    title: str
    source: str
    loads: Sequence[str]  # the inputs that K is linear in; margins are quoted on the first given
    example: Mapping[str, Any]
    formula: str  # of K, in LaTeX
    curves: Sequence[Curves]
    written_out: Sequence[str] = ()  # its factor from the inputs, line by line, to copy
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)  # other inputs, with their defaults
    J_ranges: Sequence[Range] = ()  # of the material, where J is asked for
    tables: Sequence[str] = ()  # the bundled tables that it rests on
    recipes: Sequence[str] = ()  # the closed forms of those tables
    references: Sequence[str] = ()  # the other works that it draws on, by their key in the manifest
    takes_stated_stress: bool = False  # whether a case may give its own Lr
    # The first release's bodies took a bare size or load among US units, so go on taking one.
    allows_bare: bool = False
    safer_choice: SaferChoice | None = None
    notes: Sequence[str] = ()  # where its numbers come from
    cautions: Sequence[str] = ()  # what our checks found that every result must carry

    def __repr__(self) -> str:
        return f"<solution {self.name}>"

    def __reduce__(self) -> Any:
        """By its name, so that a result which holds it can be pickled."""
        return pkgutil.resolve_name, (f"{self.body.__module__}:{self.name.replace('-', '_')}",)

    @property
    def orientation(self) -> str:
        """Of a crack in a pipe, unless an input says otherwise; none in a plate."""
        if {"rm", "ri"}.isdisjoint(self.geometry):
            return ""
        fixed = "axial" if "axial" in self.name else "circumferential"
        return str(self.defaults.get("orientation", fixed))

    @cached_property
    def geometry(self) -> list[str]:
        return [each.name for each in fields(self.body)]

    @cached_property
    def defaults(self) -> dict[str, Any]:
        own = {each.name: each.default for each in fields(self.body) if each.default is not MISSING}
        return own | dict.fromkeys([*self.loads, *MATERIAL]) | {"nu": 0.3} | dict(self.options)

    @cached_property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys([*self.geometry, *self.loads, *self.options, *MATERIAL]))

    @cached_property
    def required(self) -> frozenset[str]:
        return frozenset(self.inputs) - self.defaults.keys()

    @cached_property
    def stand_ins(self) -> dict[str, str]:
        """The input that each other name stands for."""
        return {other: name for name in self.inputs for other in _STAND_INS.get(name, ())}

    @cached_property
    def result_units(self) -> dict[str, str]:
        load = INPUTS[self.loads[0]].unit
        return {name: term.unit.replace(LOAD_UNIT, load) for name, term in RESULTS.items()}

    @property
    def sizes(self) -> Sequence[str]:
        return self.body.SIZES

    @property
    def ranges(self) -> list[Range]:
        return [*self.body.RANGES, *self.J_ranges]

    @property
    def class_name(self) -> str:
        """Of its typed object."""
        return self.name.title().replace("-", "")

    @property
    def method(self) -> str:
        """Its equations and range in words: the body's docstring, up to the example."""
        return inspect.cleandoc(self.body.__doc__ or "").partition(">>>")[0]

    def meaning(self, name: str) -> str:
        if name in self.choices:
            return " or ".join(self.choices[name])
        return INPUTS[name].meaning if name in INPUTS else "a file of depth and stress"

    @property
    def breakdown(self) -> str:
        return f"The formulas of {self.name} give no finite, physical result for these inputs."
