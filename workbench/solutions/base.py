"""What every solution shares: checked inputs, ranges as data, warnings and results."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from workbench.arrays import Array, Mask, Values
from workbench.errors import InputError, RangeError
from workbench.names import unknown
from workbench.solutions.glossary import INPUTS
from workbench.units import quantity

Inputs = dict[str, Any]
Results = dict[str, Any]
MM_PER_M_ROOT = float(np.sqrt(1000))  # MPa√mm in one MPa√m
_SLACK = 1e-9  # a ratio that meets its limit may miss it by rounding
_BLOCK = 16384
_ALWAYS = ("K", "F", "k", "limit_load", "J_elastic")


def _apply(function: Callable[..., Any], inputs: Mapping[str, Any]) -> Any:
    """Call with the inputs that the function names; None if one of them was not given."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    if any(inputs.get(name) is None for name in names):
        return None
    return function(*(inputs[name] for name in names))


@dataclass(frozen=True)
class Range:
    """The span of a quantity that a solution was made for. `of` names its inputs."""

    name: str
    of: Callable[..., Values]
    low: float
    high: float

    def value(self, inputs: Mapping[str, Any]) -> Any:
        return _apply(self.of, inputs)

    def excludes(self, value: Values) -> Mask:
        low, high = self.low - _SLACK * abs(self.low), self.high + _SLACK * abs(self.high)
        return np.asarray((value < low) | (value > high))

    @property
    def span(self) -> str:
        return f"{self.low:g}" + f" to {self.high:g}" * (self.high > self.low)


@dataclass(frozen=True)
class Rule:
    """What a body must satisfy to exist at all. `holds` names its inputs."""

    text: str
    holds: Callable[..., Any]


@dataclass(frozen=True)
class Finding:
    """Something to say about the cases in `where`. `text` has a field for each of `values`."""

    where: Any
    text: str
    values: Sequence[Any] = ()
    out_of_range: bool = False

    def about(self, case: int, shape: tuple[int, ...]) -> str:
        if not self.values:
            return self.text
        return self.text.format(*(np.broadcast_to(v, shape).flat[case] for v in self.values))

    def summary(self, shape: tuple[int, ...]) -> str:
        cases = np.flatnonzero(np.broadcast_to(self.where, shape))
        text = self.about(int(cases[0]), shape)
        if shape:
            text += f" ({len(cases)} of {np.prod(shape)} cases; the first has index {cases[0]}.)"
        return text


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


def check_numbers(inputs: Mapping[str, Any]) -> list[Finding]:
    """The values that their quantity can never take."""
    found = []
    for name, value in inputs.items():
        if name in INPUTS and value is not None:
            term = INPUTS[name]
            found.append(
                Finding(~np.isfinite(value), f"{name} = {{:g}} is not a finite number.", [value])
            )
            bad = (value <= term.above) | (value >= term.below)
            bad = bad | (value < term.at_least) | (value > term.at_most)
            found.append(
                Finding(bad, f"{name} = {{:g}} is impossible: it must be {term.rule}.", [value])
            )
    return [finding for finding in found if np.any(finding.where)]


def to_numbers(name: str, value: Any) -> Array:
    """An input as an array in its own unit."""
    if isinstance(value, str | bool):
        value = quantity(value, INPUTS[name].unit, name)
    try:
        if hasattr(value, "units") or np.iscomplexobj(value):
            raise TypeError  # NumPy would drop the unit or the imaginary part without a word
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a plain number or an array of them.") from error


def shape_of(inputs: Mapping[str, Any]) -> tuple[int, ...]:
    shapes = {name: value.shape for name, value in inputs.items() if isinstance(value, np.ndarray)}
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError as error:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"The shapes of the inputs do not agree: {listed}.") from error


def select(inputs: Mapping[str, Any], cases: Any) -> Inputs:
    """Some of the cases, from inputs that are scalars or one-dimensional."""
    return {name: v[cases] if np.ndim(v) else v for name, v in inputs.items()}


@dataclass(frozen=True)
class Solution:
    """A cracked body. Call it with its inputs by name, as scalars or arrays."""

    formula: Callable[..., Results]  # unchecked; it may return a list of `Finding` as "findings"
    name: str
    title: str
    source: str
    ranges: Sequence[Range]
    rules: Sequence[Rule]
    loads: Sequence[str]  # the inputs that K is linear in
    sizes: Sequence[str]  # the inputs that grow with the crack, the depth or angle first
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    notes: Sequence[str] = ()  # where its numbers come from
    cautions: Sequence[str] = ()  # what our checks found that every assessment must carry
    has_limit_load: bool = True
    # The E′ of its own J = K²/E′, from its inputs.
    modulus: Callable[[Inputs], Any] = lambda given: given["E"] / (1 - given["nu"] ** 2)
    front: Callable[..., Results] | None = None  # K and loads at points along a curved front
    tearing: Callable[..., Values] | None = None  # growth of the size for 1 mm of tearing

    def __post_init__(self) -> None:
        object.__setattr__(self, "__doc__", self.formula.__doc__)
        object.__setattr__(self, "__wrapped__", self.formula)  # for help() and doctest
        object.__setattr__(self, "__module__", self.formula.__module__)

    def __repr__(self) -> str:
        return f"<solution {self.name}>"

    @cached_property
    def defaults(self) -> Inputs:
        parameters = inspect.signature(self.formula).parameters.values()
        return {p.name: p.default for p in parameters if p.default is not p.empty}

    @cached_property
    def inputs(self) -> list[str]:
        return list(inspect.signature(self.formula).parameters)

    def size_per_mm(self, inputs: Inputs) -> Any:
        return None if self.tearing is None else _apply(self.tearing, inputs)

    def check_names(self, names: Sequence[str]) -> None:
        for name in names:
            if name not in self.inputs:
                raise unknown(f"input of {self.name}", name, self.inputs)
        missing = [name for name in self.inputs if name not in (*names, *self.defaults)]
        if missing:
            needs = ", ".join(f"{name} ({INPUTS[name].meaning})" for name in missing)
            raise InputError(f"{self.name} needs {needs}.")

    def prepare(self, given: Mapping[str, Any]) -> Inputs:
        """Every input by name: numbers as arrays in their own unit, defaults filled in."""
        given = {name: value for name, value in given.items() if value is not None}
        self.check_names(list(given))
        inputs = self.defaults | given
        for name, value in inputs.items():
            if name in self.choices and value is not None:
                inputs[name] = str(value).strip().lower()
                if inputs[name] not in self.choices[name]:
                    raise unknown(name, str(value), self.choices[name])
            elif value is not None:
                inputs[name] = to_numbers(name, value)
        return inputs

    def screen(self, inputs: Inputs) -> list[Finding]:
        """What is impossible, then what is out of range."""
        found = check_numbers(inputs)
        with np.errstate(all="ignore"):
            for rule in self.rules:
                if (holds := _apply(rule.holds, inputs)) is not None:
                    code = rule.holds.__code__
                    names = code.co_varnames[: code.co_argcount]
                    listed = ", ".join(f"{name} = {{:g}}" for name in names)
                    text = f"{listed} is impossible: {rule.text}."
                    found.append(Finding(~np.asarray(holds), text, [inputs[n] for n in names]))
            for span in self.ranges:
                if (value := span.value(inputs)) is not None:
                    text = (
                        f"{span.name} = {{:.6g}} is outside the range of {self.name}, {span.span}."
                    )
                    found.append(Finding(span.excludes(value), text, [value], out_of_range=True))
        return [finding for finding in found if np.any(finding.where)]

    def compute(self, inputs: Inputs) -> tuple[Results, list[Finding], Mask]:
        """Results and warnings of prepared inputs, and the cases that have no usable result."""
        shape = shape_of(inputs)
        count = int(np.prod(shape))
        flat = {
            k: np.broadcast_to(v, shape).reshape(-1) if np.ndim(v) else v for k, v in inputs.items()
        }
        results: Results = {}
        warned: dict[str, Mask] = {}
        failed = np.zeros(count, dtype=bool)
        for start in range(0, max(count, 1), _BLOCK):  # blocks keep the temporaries in cache
            block = slice(start, start + _BLOCK)
            with np.errstate(all="ignore"):
                part = self.formula(**select(flat, block))
            for finding in part.pop("findings", ()):
                warned.setdefault(finding.text, np.zeros(count, dtype=bool))[block] = finding.where
            for name, value in part.items():
                if isinstance(value, str):
                    results[name] = value
                    continue
                if name not in results:
                    results[name] = np.empty(count)
                results[name][block] = value
                # NaN elsewhere marks a result that is left out, with a warning.
                failed[block] |= ~np.isfinite(value) if name in _ALWAYS else np.isinf(value)
                if name in ("J", "limit_load", "F", "k"):
                    failed[block] |= value < 0
        shaped = {k: v if isinstance(v, str) else v.reshape(shape) for k, v in results.items()}
        findings = [Finding(m.reshape(shape), text) for text, m in warned.items() if m.any()]
        return shaped, findings, failed.reshape(shape)

    @property
    def breakdown(self) -> str:
        return f"The formulas of {self.name} give no finite, physical result for these inputs."

    def __call__(self, *, extrapolate: bool = False, **given: Any) -> Result:
        inputs = self.prepare(given)
        shape = shape_of(inputs)
        warnings = []
        for finding in self.screen(inputs):
            if not finding.out_of_range:
                raise InputError(finding.summary(shape))
            if not extrapolate:
                raise RangeError(finding.summary(shape))
            warnings.append(f"Extrapolated: {finding.summary(shape)}")
        results, findings, failed = self.compute(inputs)
        if failed.any():
            raise RangeError(Finding(failed, self.breakdown).summary(shape))
        if not shape:
            results = {k: v if isinstance(v, str) else float(v) for k, v in results.items()}
            results = {k: v for k, v in results.items() if isinstance(v, str) or np.isfinite(v)}
        return Result(results, warnings + [finding.summary(shape) for finding in findings])


def solution(**description: Any) -> Callable[[Callable[..., Results]], Solution]:
    """Turn a formula with keyword inputs into a `Solution`."""
    return lambda formula: Solution(formula, **description)
