"""A cracked body: geometry alone, which can answer for any loading and any material.

Values are scalars or arrays of cases. What varies along the front has its points on a first axis.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from workbench.core.arrays import Array, Values, anywhere
from workbench.core.findings import Finding
from workbench.core.sketches import View
from workbench.core.working import SILENT, Note
from workbench.model.loading import Loading
from workbench.model.material import Material
from workbench.model.ranges import HOLLOW, SHALLOWER_THAN_WALL, Range, Rule, out_of_range

MM_PER_M_ROOT = float(np.sqrt(1000))  # MPa√mm in one MPa√m
LIGAMENT, SECTION, UNCRACKED = "ligament", "section", "uncracked body"
LIMIT_LOAD, REFERENCE_LOAD = "limit load", "reference load"
# Where a failed ligament leaves no crack to judge, and why.
NO_ENDS, ALREADY_THROUGH, NOT_KNOWN = "no ends", "already through", "not known"


class Tip(NamedTuple):
    """A part of the front that grows. The fastest of its `points` sets its pace."""

    name: str
    length: str  # what the results call the length that it adds to
    points: slice


DEEPEST = Tip("deepest", "a", slice(-1, None))
SURFACE = Tip("surface", "c", slice(0, 1))
ENDS = Tip("ends", "c", slice(None))


class Section(NamedTuple):
    """Of the uncracked body: a force over `area`, or a moment over `modulus`, is a stress."""

    area: Values
    modulus: Values


def pipe_section(rm: Values, t: Values) -> Section:
    return Section(2 * np.pi * rm * t, np.pi * rm**2 * t)


class Remains(NamedTuple):
    """The crack that a failed ligament leaves, and the same loading as that crack measures x."""

    body: "Body"
    loading: Loading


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
    """The contract. A body's fields are its inputs, and its docstring is its solution's.

    Whatever could be wrong in silence has no default. A loading is signed and fixed in the wall,
    and the body finds its own worst point for either sign.
    """

    SIZES: ClassVar[tuple[str, ...]]  # the fields that grow with the crack, the depth first
    TIPS: ClassVar[tuple[Tip, ...]]
    RULES: ClassVar[Sequence[Rule]]
    RANGES: ClassVar[Sequence[Range]]
    TEARS: ClassVar[bool]  # whether stable tearing can be followed
    TAKES_WALL_STRESS: ClassVar[bool]  # whether K counts `loading.stress`, as a secondary one needs
    WALL: ClassVar[str] = "t"  # the field that a depth in per cent is a share of
    POINT_CHOICES: ClassVar[tuple[str, ...]] = ()  # by which `eval` picks a point of the front
    UNDERESTIMATES_J: ClassVar[bool] = False  # so that every curve must allow for `least_J`

    @abstractmethod
    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        """K of the primary loads at each point of the front, in MPa√m."""

    @abstractmethod
    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        """Every way to collapse; the uncracked body is the last."""

    @abstractmethod
    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        """The reference stress for L_r and J."""

    @abstractmethod
    def after_ligament_fails(self, loading: Loading) -> Remains | str:
        """What the crack becomes, or NO_ENDS, ALREADY_THROUGH or NOT_KNOWN."""

    @abstractmethod
    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        """Every result that the inputs allow."""

    @abstractmethod
    def sketch(self) -> list[View]:
        """The outline of one case."""

    @property
    @abstractmethod
    def depth(self) -> Values:
        """How far the crack reaches into the wall."""

    @property
    @abstractmethod
    def front_length(self) -> Values:
        """The length of front that samples the toughness."""

    @property
    @abstractmethod
    def cracked_face(self) -> str | None:
        """The face that x is measured from, "inside" or "outside"; None if it is no pipe."""

    @property
    @abstractmethod
    def section(self) -> Section: ...

    @property
    def thickness(self) -> Values:
        return getattr(self, self.WALL)

    @property
    def extent(self) -> tuple[Values, ...]:
        """The length in mm that each tip adds to."""
        return tuple(getattr(self, tip.length) for tip in self.TIPS)

    def advanced(self, *growth: Values) -> Self:
        """The same body, with each tip so many mm further on."""
        moved = zip(self.SIZES, self.extent, growth, strict=True)
        return replace(self, **{name: length + more for name, length, more in moved})

    def grown_to(self, *extent: Values) -> Self:
        return self.advanced(*(new - old for new, old in zip(extent, self.extent, strict=True)))

    def scaled(self, factor: Values) -> Self:
        """The same crack at another size; a surface crack keeps its shape."""
        return self.advanced(*((factor - 1) * length for length in self.extent))

    def K_at_tips(self, loadings: Sequence[Loading]) -> list[Array]:
        """For each loading: by tip, by each point that may drive that tip, and by case.

        Each point is the same for all of them, so that these K add with their signs. A body whose
        `K` picks the worse of two faces or sides must list both here.
        """
        return [np.array([K[tip.points] for tip in self.TIPS]) for K in map(self.K, loadings)]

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

    def cautions(self, loading: Loading) -> list[Finding]:
        """What an assessment must carry about this body's numbers."""
        return [caution for stress in loading.stresses for caution in stress.cautions(self.depth)]

    def for_growth(self) -> "Body":
        """The same crack as a body whose range lets its shape change."""
        return self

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
class ThroughCrack(Body):
    """A crack through the wall, which grows at both ends alike."""

    TIPS = (ENDS,)
    TEARS = True

    @property
    def depth(self) -> Values:
        return self.thickness

    @property
    def front_length(self) -> Values:
        return 2 * self.thickness

    def after_ligament_fails(self, loading: Loading) -> str:
        return ALREADY_THROUGH


@dataclass(frozen=True, kw_only=True)
class EndlessCrack(Body):
    """A surface crack with no ends. No more than twice the wall of its front counts."""

    a: Values

    SIZES = ("a",)
    TIPS = (DEEPEST,)
    RULES = (SHALLOWER_THAN_WALL,)
    TEARS = False
    TAKES_WALL_STRESS = True

    @property
    def depth(self) -> Values:
        return self.a

    @property
    def front_length(self) -> Values:
        return 2 * self.thickness

    def after_ligament_fails(self, loading: Loading) -> str:
        return NO_ENDS


@dataclass(frozen=True, kw_only=True)
class SurfaceCrack(Body):
    """A semi-ellipse, whose front is listed from the surface to the deepest point."""

    t: Values
    a: Values
    c: Values

    SIZES = ("a", "c")
    TIPS = (DEEPEST, SURFACE)
    TEARS = False
    TAKES_WALL_STRESS = True

    @property
    def depth(self) -> Values:
        return self.a

    @property
    def front_length(self) -> Values:
        return np.minimum(np.maximum(2 * self.c, 2 * self.a), 2 * self.t)


@dataclass(frozen=True, kw_only=True)
class CrackedRound(ThroughCrack):
    """A through-wall crack that runs round a pipe."""

    rm: Values
    t: Values
    theta_deg: Values

    SIZES = ("theta_deg",)
    RULES: ClassVar[Sequence[Rule]] = (HOLLOW,)

    @property
    def theta(self) -> Values:
        return self.theta_deg * (np.pi / 180)

    @property
    def cracked_face(self) -> str:
        return "inside"

    @property
    def section(self) -> Section:
        return pipe_section(self.rm, self.t)

    @property
    def extent(self) -> tuple[Values, ...]:
        return (self.theta * self.rm,)

    def advanced(self, *growth: Values) -> Self:
        return replace(self, theta_deg=self.theta_deg + growth[0] / self.rm * (180 / np.pi))


def first_collapse(body: Body, loading: Loading, note: Note = SILENT) -> Reference:
    """The reference stress of a body whose paper gives one load to normalise by."""
    first = body.collapses(loading, note)[0]
    return Reference(first.stress, first.basis or first.mode)


def worst_collapse(body: Body, loading: Loading, note: Note = SILENT) -> Reference:
    """The greatest of the handbook's reference stresses."""
    stresses = [each.stress for each in body.collapses(loading, note)]
    return Reference(reduce(np.maximum, stresses), "handbook")


def one_point(K: Values) -> Array:
    """The K of a straight front, as a front of one point."""
    return np.asarray(K)[None]
