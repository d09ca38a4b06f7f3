"""The thin layer from keywords to a body, a loading and a material, and back to named results."""

import inspect
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Mask, Values, anywhere
from workbench.core.errors import InputError, RangeError
from workbench.core.findings import Finding, that_apply
from workbench.core.names import unknown
from workbench.core.units import is_per_cent, is_us_customary, quantity, unit_of
from workbench.model.body import (
    Body,
    Evaluation,
)
from workbench.model.glossary import INPUTS, LOAD_UNIT, RESULTS
from workbench.model.loading import Loading, Profile, WallStress, read_profile
from workbench.model.material import Material
from workbench.model.naming import SYNONYMS, Inputs, check_once, resolved, stand_ins
from workbench.model.ranges import Range, out_of_range

MATERIAL = ("E", "nu", "sigma_y", "alpha", "n")
_BLOCK = 8192
_ALWAYS = frozenset(("K", "F", "k", "limit_load", "J_elastic", "reference_stress"))
_NEVER_NEGATIVE = frozenset(("J", "limit_load", "F", "k", "reference_stress"))
_PLAIN = (float, int, np.float64)
_STIFFER_THAN_STRONG = "sigma_y is not far below E; is E in GPa without its unit?"


@dataclass(frozen=True)
class Result(Mapping[str, Any]):
    """A solution's results by name, as `result["K"]` or `result.K`, and its warnings."""

    _values: Mapping[str, Any]
    warnings: Sequence[str] = ()

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"There is no result {name}; it may need a further input.")
        return self._values[name]

    def __repr__(self) -> str:
        return f"Result({dict(self._values)}, warnings={list(self.warnings)})"


def loading_of(body: Body, given: Mapping[str, Any]) -> Loading:
    """The loading that inputs of these names mean for this body."""
    stress = WallStress.of(given, body.thickness)
    if any(f"A{i}" in given for i in range(5)):
        terms = [given.get(f"A{i}", 0.0) for i in range(5)]
        while len(terms) > 1 and not anywhere(terms[-1]):
            terms.pop()
        stress = WallStress(terms, body.depth, given_to=body.depth if terms[1:] else np.inf)
    return Loading(
        pressure=given.get("pressure", 0.0),
        force=given.get("force", given.get("load", 0.0)),
        moment=given.get("moment", 0.0),
        stress=stress,
        face_pressure=given.get("Ap", 0.0),
        closed_ends=given.get("ends") != "open",
    )


class Posed(NamedTuple):
    body: Body
    loading: Loading | None
    material: Material


def check_numbers(inputs: Mapping[str, Any]) -> list[Finding]:
    """The values that their quantity can never take."""
    found = []
    for name, value in inputs.items():
        term = INPUTS.get(name)
        if term is None or (type(value) is np.float64 and term.least <= value <= term.most):
            continue
        bad = (value < term.least) | (value > term.most)
        found.append(
            Finding(~np.isfinite(value), f"{name} = {{:g}} is not a finite number.", [value])
        )
        text = f"{name} = {{:g}} is impossible: it must be {term.rule}.{term.advice}"
        found.append(Finding(bad, text, [value]))
    return that_apply(found)


def to_numbers(name: str, value: Any) -> Values:
    """An input as a number or an array in its own unit."""
    if isinstance(value, str | bool):
        value = quantity(value, INPUTS[name].unit, name)
    try:
        if type(value) in _PLAIN:
            return np.float64(value)
        if hasattr(value, "units") or np.iscomplexobj(value):
            raise TypeError  # NumPy would drop the unit or the imaginary part without a word
        return np.asarray(value, dtype=float)[()]
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a plain number or an array of them.") from error


def kinds_in_us_units(typed: Iterable[tuple[str, str]]) -> set[str]:
    """From inputs and their units: the standard units that a bare number may not mean."""
    kinds = {INPUTS[name].unit for name, unit in typed if name in INPUTS and is_us_customary(unit)}
    return kinds | ({"N", "N*mm"} if "mm" in kinds else set())


def shape_of(inputs: Mapping[str, Any]) -> tuple[int, ...]:
    shapes = {name: value.shape for name, value in inputs.items() if type(value) is np.ndarray}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError as error:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"The shapes of the inputs do not agree: {listed}.") from error


def select(inputs: Mapping[str, Any], cases: Any) -> Inputs:
    """Some of the cases, from inputs that are scalars or one-dimensional."""
    return {name: v[cases] if type(v) is np.ndarray else v for name, v in inputs.items()}


@dataclass(frozen=True)
class Solution:
    """A cracked body by name. Call it with its inputs by name, as scalars or arrays."""

    body: type[Body]
    name: str
    title: str
    source: str
    loads: Sequence[str]  # the inputs that K is linear in; margins are quoted on the first given
    example: Mapping[str, Any]
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)  # other inputs, with their defaults
    J_ranges: Sequence[Range] = ()  # of the material, where J is asked for
    tables: Sequence[str] = ()  # the bundled tables that it rests on
    references: Sequence[str] = ()  # the other works that it draws on, by their key in the manifest
    takes_stated_stress: bool = False  # whether a case may give its own Lr
    allows_bare: bool = True  # False refuses a size or load without a unit among US ones
    notes: Sequence[str] = ()  # where its numbers come from
    cautions: Sequence[str] = ()  # what our checks found that every result must carry

    def __post_init__(self) -> None:
        keyword, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
        defaults = self.defaults | {"extrapolate": False}
        arguments = [
            inspect.Parameter(name, keyword, default=defaults.get(name, empty))
            for name in [*self.inputs, "extrapolate"]
        ]
        object.__setattr__(self, "__signature__", inspect.Signature(arguments))  # for help()
        object.__setattr__(self, "__doc__", self.body.__doc__)

    def __repr__(self) -> str:
        return f"<solution {self.name}>"

    @cached_property
    def geometry(self) -> list[str]:
        return [each.name for each in fields(self.body)]

    @cached_property
    def defaults(self) -> Inputs:
        own = {each.name: each.default for each in fields(self.body) if each.default is not MISSING}
        return own | dict.fromkeys([*self.loads, *MATERIAL]) | {"nu": 0.3} | dict(self.options)

    @cached_property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys([*self.geometry, *self.loads, *self.options, *MATERIAL]))

    @cached_property
    def stand_ins(self) -> dict[str, str]:
        return stand_ins(self.inputs)

    @cached_property
    def _own_names(self) -> frozenset[str]:
        return frozenset(self.inputs)

    @cached_property
    def _required(self) -> frozenset[str]:
        return self._own_names - self.defaults.keys()

    @cached_property
    def _of_material(self) -> list[str]:
        return [each.name for each in fields(Material) if each.name in self.inputs]

    @cached_property
    def _always_loaded(self) -> bool:
        return any(self.defaults[name] is not None for name in self.loads)

    @cached_property
    def _load_names(self) -> frozenset[str]:
        return frozenset([*self.loads, "profile"])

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

    def check_names(self, names: Collection[str], complete: bool = True) -> None:
        for name in names:
            if name not in self._own_names and name not in self.stand_ins:
                raise unknown(f"input of {self.name}", name, [*self.inputs, *self.stand_ins])
        check_once(names, self.stand_ins)
        meant = {self.stand_ins.get(name, name) for name in names}
        missing = [name for name in self.inputs if name in self._required - meant]
        if missing and complete:
            needs = ", ".join(f"{name} ({self.meaning(name)})" for name in missing)
            raise InputError(f"{self.name} needs {needs}.")

    def refuse_bare(self, units: Mapping[str, str]) -> None:
        """Inches read as millimetres, or ksi as MPa, would make a flaw look harmless."""
        kinds = kinds_in_us_units(units.items())
        for name, unit in units.items():
            plain = re.sub(r"^secondary_|_least$|_greatest$", "", name)
            matters = INPUTS[name].unit == "mm" or plain in self.loads
            if matters and not unit and INPUTS[name].unit in kinds:
                raise InputError(
                    f"{name} has no unit, so would be read in {INPUTS[name].unit}, though other "
                    "inputs are in US units. Give it with its unit."
                )

    def meaning(self, name: str) -> str:
        if name in self.choices:
            return " or ".join(self.choices[name])
        return INPUTS[name].meaning if name in INPUTS else "a file of depth and stress"

    def typed(self, name: str, value: Any) -> tuple[str, Any]:
        """One input in its own unit; a depth in per cent changes its name."""
        if name in self.choices:
            choice = str(value).strip().lower()
            if (choice := SYNONYMS.get(choice, choice)) not in self.choices[name]:
                raise unknown(name, str(value), self.choices[name])
            return name, choice
        if name == "profile":
            if not isinstance(value, Profile | str | Path):
                raise InputError("profile must be the name of a file of depth and stress.")
            return name, value if isinstance(value, Profile) else read_profile(value)
        if name == "a" and isinstance(value, str) and is_per_cent(unit_of(value)):
            name = "a_t"
        return name, to_numbers(name, value)

    def prepare(self, given: Mapping[str, Any]) -> Inputs:
        """The inputs that were given, checked by name, with numbers in their own units."""
        given = {name: value for name, value in given.items() if value is not None}
        if not self._required <= given.keys() <= self._own_names:
            self.check_names(given.keys())
        if not self.allows_bare:
            texts = {name: v for name, v in given.items() if type(v) is str and name in INPUTS}
            if texts and any(map(is_us_customary, units := [*map(unit_of, texts.values())])):
                bare = {k: "" for k, v in given.items() if k in INPUTS and type(v) in _PLAIN and v}
                typed = {k: unit for k, unit in zip(texts, units, strict=True) if texts[k] != "0"}
                self.refuse_bare(bare | typed)
        return dict(self.typed(name, value) for name, value in given.items())

    def own_inputs(self, inputs: Inputs) -> Inputs:
        """With the stand-ins turned into the body's own names."""
        if self.stand_ins.keys().isdisjoint(inputs):
            return inputs
        return resolved(inputs, self.stand_ins, self.body.WALL)

    def pose(self, inputs: Inputs) -> Posed:
        """The typed parts, from prepared inputs under the body's own names."""
        body = self.body(**{name: inputs[name] for name in self.geometry if name in inputs})
        loaded = self._always_loaded or not self._load_names.isdisjoint(inputs)
        material = Material(**{name: inputs[name] for name in self._of_material if name in inputs})
        return Posed(body, loading_of(body, inputs) if loaded else None, material)

    def screen(
        self, given: Inputs, inputs: Inputs, posed: Posed, with_J: bool = True
    ) -> list[Finding]:
        """What is impossible, then what is out of range."""
        found = check_numbers(given)
        if inputs is not given:
            found += check_numbers({k: v for k, v in inputs.items() if k not in given})
        found += posed.body.faults(self.name)
        for stress in posed.loading.stresses if posed.loading else ():
            if stress.profile is not None:
                text = "The crack is {:.4g} mm deep, and the profile ends at {:.4g} mm."
                depth, end = posed.body.depth, stress.profile.depth[-1]
                found += that_apply([Finding(depth > end * (1 + 1e-6), text, [depth, end], True)])
        return found + (out_of_range(self.J_ranges, posed.material, self.name) if with_J else [])

    def _evaluated(self, posed: Posed) -> Evaluation:
        found, material = posed.body.evaluate(posed.loading, posed.material), posed.material
        if material.E is not None and material.sigma_y is not None:
            found.warn(
                (material.sigma_y > material.E / 10) & (material.E != 1), _STIFFER_THAN_STRONG
            )
        return found

    def compute(self, inputs: Inputs) -> tuple[dict[str, Values | str], list[Finding], Mask]:
        """Results and warnings for arrays of cases, and the cases that have no usable result."""
        shape = shape_of(inputs)
        count = math.prod(shape)
        flat = {
            name: np.broadcast_to(value, shape).reshape(-1) if type(value) is np.ndarray else value
            for name, value in inputs.items()
        }
        numbers: dict[str, Any] = {}
        warned: dict[str, tuple[Mask, list[Any]]] = {}
        failed = np.zeros(count, dtype=bool)
        for start in range(0, max(count, 1), _BLOCK):  # blocks keep the temporaries in cache
            block = slice(start, start + _BLOCK)
            with np.errstate(all="ignore"):
                part = self._evaluated(self.pose(select(flat, block)))
            for finding in part.findings:
                if finding.text not in warned:
                    warned[finding.text] = (
                        np.zeros(count, bool),
                        [np.zeros(count) for _ in finding.values],
                    )
                where, quoted = warned[finding.text]
                for whole, value in zip(
                    [where, *quoted], [finding.where, *finding.values], strict=True
                ):
                    whole[block] = value
            for name, value in part.numbers.items():
                if name not in numbers:
                    numbers[name] = np.full(count, np.nan) if start else np.empty(count)
                numbers[name][block] = value
                failed[block] |= ~np.isfinite(value) if name in _ALWAYS else np.isinf(value)
                if name in _NEVER_NEGATIVE:
                    failed[block] |= value < 0
        findings = [
            Finding(where.reshape(shape), text, [value.reshape(shape) for value in quoted])
            for text, (where, quoted) in warned.items()
        ]
        results = {name: value.reshape(shape) for name, value in numbers.items()}
        return results | part.labels, that_apply(findings), failed.reshape(shape)

    def _one_case(self, posed: Posed) -> tuple[dict[str, Any], list[Finding], bool]:
        found, results, failed = self._evaluated(posed), dict[str, Any](), False
        for name, value in found.numbers.items():
            if math.isfinite(number := float(value)):
                results[name] = number
                failed = failed or (number < 0 and name in _NEVER_NEGATIVE)
            else:  # NaN marks a result that is left out, with a warning
                failed = failed or name in _ALWAYS or math.isinf(number)
        return results | found.labels, that_apply(found.findings), failed

    @property
    def breakdown(self) -> str:
        return f"The formulas of {self.name} give no finite, physical result for these inputs."

    def __call__(self, *, extrapolate: bool = False, **given: Any) -> Result:
        prepared = self.prepare(given)
        shape, warnings = shape_of(prepared), []
        with np.errstate(all="ignore"):
            inputs = self.own_inputs(prepared)
            posed = self.pose(inputs)
            for finding in self.screen(prepared, inputs, posed):
                if not (finding.out_of_range and extrapolate):
                    raise finding.error(finding.summary(shape))
                warnings.append(f"Extrapolated: {finding.summary(shape)}")
            results, findings, failed = self.compute(inputs) if shape else self._one_case(posed)
        if anywhere(failed):
            raise RangeError(Finding(failed, self.breakdown).summary(shape))
        return Result(results, warnings + [finding.summary(shape) for finding in findings])
