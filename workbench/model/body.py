"""A cracked body: geometry alone, which can answer for any loading and any material.

Values are scalars or arrays of cases. What varies along the front has its points on a first axis.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from workbench.core.arrays import Array, Values, anywhere
from workbench.core.errors import InputError
from workbench.core.findings import Finding
from workbench.core.sketches import View
from workbench.core.working import SILENT, Note
from workbench.model.loading import Loading, WallStress
from workbench.model.material import Material

MM_PER_M_ROOT = float(np.sqrt(1000))  # MPa√mm in one MPa√m
LIGAMENT, SECTION, UNCRACKED = "ligament", "section", "uncracked body"
LIMIT_LOAD, REFERENCE_LOAD = "limit load", "reference load"
_SLACK = 1e-9  # a ratio that meets its limit may miss it by rounding


@dataclass(frozen=True)
class Range:
    """The span of a ratio that a solution was made for, and the crack sizes above and below it."""

    name: str
    of: Callable[[Any], Values]
    low: float
    high: float
    rises_with: str = ""
    falls_with: str = ""

    def excludes(self, value: Values) -> Any:
        low, high = self.low - _SLACK * abs(self.low), self.high + _SLACK * abs(self.high)
        return (value < low) | (value > high)

    @property
    def span(self) -> str:
        if np.isinf(self.high):
            return f"{self.low:g} and above"
        return f"{self.low:g}" + f" to {self.high:g}" * (self.high > self.low)


@dataclass(frozen=True)
class Rule:
    """What a body must satisfy to exist at all; `sizes` are those that a message quotes."""

    text: str
    sizes: Sequence[str]
    holds: Callable[[Any], Any]


SHALLOWER_THAN_WALL = Rule(
    "the crack must be shallower than the wall", ["a", "t"], lambda b: b.a < b.t
)
HOLLOW = Rule("the wall must be thinner than the diameter", ["rm", "t"], lambda b: b.t < 2 * b.rm)


class Collapse(NamedTuple):
    """One way to fail by flow, as the yield stress at which the loading would just cause it."""

    mode: str
    stress: Values
    basis: str = ""  # LIMIT_LOAD or REFERENCE_LOAD, where the stress comes from such a load


class Reference(NamedTuple):
    """The stress that L_r is made of, and where it comes from."""

    stress: Values
    basis: Any  # one text, or one for each case


class JEstimate(NamedTuple):
    elastic: Values
    total: Values
    findings: Sequence[Finding] = ()


@dataclass
class Evaluation:
    """What `eval` reports. A number that is NaN is left out, with a finding that says why."""

    numbers: dict[str, Values]
    labels: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def add(self, **numbers: Values) -> None:
        self.numbers.update(numbers)

    def warn(self, where: Any, text: str) -> None:
        if anywhere(where):
            self.findings.append(Finding(where, text))


@dataclass(frozen=True, kw_only=True)
class Body(ABC):
    """Its fields are the inputs that describe it; its docstring is the solution's."""

    SIZES: ClassVar[tuple[str, ...]]  # the fields that grow with the crack, the depth first
    RULES: ClassVar[Sequence[Rule]] = ()
    RANGES: ClassVar[Sequence[Range]] = ()
    WALL: ClassVar[str] = "t"  # the field that a depth in per cent is a share of
    POINT_CHOICES: ClassVar[
        tuple[str, ...]
    ] = ()  # fields by which `eval` picks a point of the front
    TEARS: ClassVar[bool] = False  # whether stable tearing can be followed
    ENDLESS: ClassVar[bool] = (
        False  # a surface crack with no ends, whose ligament's failure is a break
    )
    UNDERESTIMATES_J: ClassVar[bool] = False  # so that every curve must allow for `least_J`

    @abstractmethod
    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        """Every result that the inputs allow."""

    @abstractmethod
    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        """K of the primary loads at each point of the front, in MPa√m."""

    @abstractmethod
    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        """Every way to collapse; the uncracked body is one of them."""

    @abstractmethod
    def sketch(self) -> list[View]:
        """Of one case."""

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        """The reference stress for J: unless a body knows better, that of its first collapse."""
        first = self.collapses(loading, note)[0]
        return Reference(first.stress, first.basis or first.mode)

    def loading(self, given: Mapping[str, Any]) -> Loading:
        """The loading that inputs of these names mean for this body."""
        return Loading(
            pressure=given.get("pressure", 0.0),
            force=given.get("force", given.get("load", 0.0)),
            moment=given.get("moment", 0.0),
            stress=WallStress.of(given, self.thickness),
            closed_ends=given.get("ends") != "open",
        )

    def front_angles(self) -> Array | None:
        """φ in degrees at each point of a curved front."""
        return None

    def J(self, loading: Loading, material: Material) -> JEstimate | None:
        """The body's own elastic-plastic J at each point, if it has one."""
        found = self.evaluate(loading, material)
        total = found.numbers.get("J_epri", found.numbers.get("J"))
        return (
            None if total is None else JEstimate(found.numbers["J_elastic"], total, found.findings)
        )

    def least_J(self, loading: Loading, material: Material) -> JEstimate:
        """A J on the safe side of a method that is known to be low."""
        raise NotImplementedError

    def modulus(self, E: Values, material: Material) -> Values:
        """The E′ of its own J = K²/E′."""
        return E / (1 - material.nu**2)

    def secondary_K(self, stress: WallStress) -> Array:
        """K of a stress through the wall, at each point or at the worst."""
        raise InputError(
            "This body has no K for a stress through its wall; give the secondary K itself."
        )

    def cautions(self, loading: Loading) -> list[Finding]:
        """What an assessment must carry about this body's numbers."""
        return [caution for stress in loading.stresses for caution in stress.cautions(self.depth)]

    def for_growth(self) -> "Body":
        """The same crack as a body whose range lets its shape change."""
        return self

    def through_wall(self) -> "Body | None":
        """The crack that remains when the ligament has failed."""
        return None

    @property
    def thickness(self) -> Values:
        return getattr(self, self.WALL)

    @property
    def depth(self) -> Values:
        """How far the crack reaches into the wall."""
        return getattr(self, "a", self.thickness)

    @property
    def front_length(self) -> Values:
        """The length of front that samples the toughness: both tips, or at most twice the wall."""
        return 2 * self.thickness

    @property
    def extent(self) -> tuple[Values, ...]:
        """The SIZES as lengths in mm."""
        return tuple(getattr(self, name) for name in self.SIZES)

    def grown_to(self, *extent: Values) -> Self:
        return replace(self, **dict(zip(self.SIZES, extent, strict=True)))

    def scaled(self, factor: Values) -> Self:
        """The same crack at another size; a surface crack keeps its shape."""
        return self.grown_to(*(factor * length for length in self.extent))

    def tips(self, loading: Loading) -> Array:
        """The K that drives each length of the extent."""
        return self.K(loading).max(axis=0, keepdims=True)

    def secondary_tips(self, stress: WallStress) -> Array:
        return self.secondary_K(stress).max(axis=0, keepdims=True)

    def faults(self, solution: str) -> list[Finding]:
        """What is impossible, then what is out of range."""
        found = []
        for rule in self.RULES:
            if anywhere(broken := np.logical_not(rule.holds(self))):
                listed = ", ".join(f"{name} = {{:g}}" for name in rule.sizes)
                sizes = [getattr(self, name) for name in rule.sizes]
                found.append(Finding(broken, f"{listed} is impossible: {rule.text}.", sizes))
        return found + out_of_range(self.RANGES, self, solution)

    def raised_into_range(self) -> Self:
        """Each crack size that is only too small for the range, enlarged to the range's edge."""
        body = self
        for span in (*self.RANGES, *self.RANGES):  # raising one size may call for raising another
            value = span.of(body)
            for name, factor in (
                (span.rises_with, span.low / value),
                (span.falls_with, value / span.high),
            ):
                if name:
                    body = replace(body, **{name: getattr(body, name) * np.fmax(factor, 1)})
        return body


@dataclass(frozen=True, kw_only=True)
class CrackedRound(Body):
    """A through-wall crack that runs round a pipe."""

    rm: Values
    t: Values
    theta_deg: Values

    SIZES = ("theta_deg",)
    RULES: ClassVar[Sequence[Rule]] = (HOLLOW,)
    TEARS = True

    @property
    def theta(self) -> Values:
        return self.theta_deg * (np.pi / 180)

    @property
    def extent(self) -> tuple[Values, ...]:
        return (self.theta * self.rm,)

    def grown_to(self, *extent: Values) -> Self:
        return replace(self, theta_deg=extent[0] / self.rm * (180 / np.pi))


def out_of_range(ranges: Sequence[Range], of: Any, solution: str) -> list[Finding]:
    found = []
    for span in ranges:
        value = span.of(of)
        if value is not None and anywhere(outside := span.excludes(value)):
            text = f"{span.name} = {{:.6g}} is outside the range of {solution}, {span.span}."
            found.append(Finding(outside, text, [value], out_of_range=True))
    return found


def one_point(K: Values) -> Array:
    """The K of a straight front, as a front of one point."""
    return np.asarray(K)[None]
