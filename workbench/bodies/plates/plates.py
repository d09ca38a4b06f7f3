"""Flat plates: a surface crack, and a crack through the middle."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.bodies.pipes.pipe_wall import (
    evaluation,
    worst_collapse,
)
from workbench.bodies.semi_ellipse import LR_FROM, SURFACE_RANGES, UNIT_TENSION, SemiEllipse
from workbench.core import sketches
from workbench.core.arrays import Array, Values, anywhere
from workbench.core.working import SILENT, Note
from workbench.formulas import collapse
from workbench.formulas.influence import PLATE, Family
from workbench.formulas.reference_load import LEAST_A_C
from workbench.model.body import (
    LIGAMENT,
    SECTION,
    SHALLOWER_THAN_WALL,
    UNCRACKED,
    Body,
    Collapse,
    Evaluation,
    Range,
    Reference,
    Rule,
    one_point,
)
from workbench.model.loading import WALL_STRESSES, Loading, WallStress
from workbench.model.material import Material
from workbench.model.solution import Solution

_WIDTH_RANGE = Range("2c/W", lambda b: 2 * b.c / _width(b.W), 0, 0.8, rises_with="c")
_NARROWER = Rule(
    "the crack must be shorter than the plate is wide", ["c", "W"], lambda b: 2 * b.c < _width(b.W)
)


def _width(W: Values | None) -> Values:
    return np.inf if W is None else W


def _primary_stresses(loading: Loading, t: Values, note: Note) -> tuple[Values, Values, Collapse]:
    membrane, bending = loading.linearised(t)
    Pm = note.look_up("Pm", "the membrane stress", np.abs(membrane), "MPa")
    Pb = note.look_up("Pb", "the bending stress", np.abs(bending), "MPa")
    stress = note.step(
        "σ_uncracked", "(Pb + sqrt(Pb^2 + 9*Pm^2))/3", collapse.with_bending(Pm, Pb), "MPa"
    )
    return Pm, Pb, Collapse(UNCRACKED, stress)


def _views(t: Values, a: Values | None, c: Values, W: Values | None) -> list[sketches.View]:
    depth, width = (None if size is None else sketches.number(size) for size in (a, W))
    half = sketches.number(c)
    plan = sketches.loaded_strip(min(width or 8 * half, 16 * half), (-half, half), "σ")
    return [plan, sketches.crack_plane(sketches.number(t), depth, half, "cracked face", width)]


@dataclass(frozen=True, kw_only=True)
class PlateThrough(Body):
    """K, the reference stress and J of a centre crack of length 2c in a plate of width W.

    K = σ √(π c sec(π c/W)) (Feddersen), where σ is the greatest stress through the wall: exact
    for a membrane stress, and safe for bending. The reference stress is
    (Pb + √(Pb² + 9 Pm²)) / (3 (1 − 2c/W)). Without W the plate is endless.

    Sizes in mm; stresses in MPa. Range: 2c/W up to 0.8.

    >>> round(plate_through(t=10, c=25, W=100, membrane=100).K, 2)
    33.33

    Feddersen, in Brown and Srawley, "Plane Strain Crack Toughness Testing of High Strength
    Metallic Materials"; the reference stress of BS 7910.
    """

    t: Values
    c: Values
    W: Values | None = None

    SIZES = ("c",)
    RULES = (_NARROWER,)
    RANGES = (_WIDTH_RANGE,)
    TEARS = True

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        stress = 0.0 if loading.stress is None else loading.stress.extremes(self.t)[1]
        note.look_up("σ", "the greatest stress through the wall", stress, "MPa")
        factor = note.look_up("f_w", "√sec(π c/W)", np.cos(np.pi * self.c / _width(self.W)) ** -0.5)
        K = stress * factor * np.sqrt(np.pi * self.c / 1000)
        return one_point(note.step("K", "σ*f_w*sqrt(π*c/1000)", K, "MPa√m"))

    def secondary_K(self, stress: WallStress) -> Array:
        return self.K(Loading(stress=stress))

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        _, _, whole = _primary_stresses(loading, self.t, note)
        lost = note.look_up("α", "2c/W", 2 * self.c / _width(self.W))
        net = note.step("σ_section", "σ_uncracked/(1 - α)", whole.stress / (1 - lost), "MPa")
        return [Collapse(SECTION, net), whole]

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return worst_collapse(self, loading, note)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        return (
            Evaluation({})
            if loading is None
            else evaluation(self, self.K(loading), loading, material)
        )

    def sketch(self) -> list[sketches.View]:
        return _views(self.t, None, self.c, self.W)


@dataclass(frozen=True, kw_only=True)
class PlateSurface(SemiEllipse):
    """K along the front, the reference stress and J of a surface crack in a plate of width W.

    K = Σ A_i G_i f_w √(π a/Q), Q = 1 + 1.464 min(a/c, c/a)^1.65, where Σ A_i (x/a)^i is the stress
    across the uncracked wall, x from the cracked face. The G_i are computed for an endless plate;
    those given are at the deepest point. f_w = √sec((π c/W) √(a/t)) is Newman and Raju's. Below
    a/c = 1/64 the G_i go over to those of an edge crack. J is by the reference stress, for any n.
    In tension that stress is the membrane stress over k, which is fitted to computed h1.

    Sizes in mm; stresses in MPa. Range: a/t up to 0.8, a/c up to 2, 2c/W up to 0.8.

    >>> round(plate_surface(t=20, a=5, c=25, W=500, membrane=150, bending=50).K_deepest)
    27

    Our own finite elements; Newman and Raju, "An Empirical Stress-Intensity Factor Equation for
    the Surface Crack"; the reference stress of Willoughby and Davey.
    """

    W: Values | None = None

    RULES = (SHALLOWER_THAN_WALL, _NARROWER)
    RANGES = (*SURFACE_RANGES, _WIDTH_RANGE)

    @property
    def family(self) -> Family:
        return PLATE

    @property
    def _ri_t(self) -> Values:
        return np.inf

    def stress_on_crack(self, loading: Loading) -> list[Values]:
        return [0.0] if loading.stress is None else loading.stress.over(self.a)

    def _width_factor(self) -> Values:
        return (
            1.0
            if self.W is None
            else np.cos(np.pi * self.c / self.W * np.sqrt(self.a / self.t)) ** -0.5
        )

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        Pm, Pb, whole = _primary_stresses(loading, self.t, note)
        ligament = collapse.plate_ligament(self.t, self.a, self.c, _width(self.W), Pm, Pb, note)
        return [Collapse(LIGAMENT, ligament), whole]

    def _split(self, loading: Loading) -> tuple[Values, Loading, Loading]:
        tension, rest = loading.without_tension(self.t)
        return tension, UNIT_TENSION, rest

    def _nearest_in_table(self) -> SemiEllipse | None:
        if self.W is None and not anywhere(self.a / self.c < LEAST_A_C):
            return None
        return replace(self, W=None, c=np.minimum(self.c, self.a / LEAST_A_C))

    def through_wall(self) -> Body:
        return PlateThrough(t=self.t, c=self._half_length_when_through, W=self.W)

    def sketch(self) -> list[sketches.View]:
        return _views(self.t, self.a, self.c, self.W)


plate_surface = Solution(
    PlateSurface,
    name="plate-surface",
    title="Surface crack of any shape in a plate, any stress through the wall",
    source="workbench",
    loads=WALL_STRESSES,
    example={"t": 20, "a": 8, "c": 25, "W": 140, "membrane": 150},
    choices=LR_FROM,
    further={"profile": None},
    tables=["plate_surface_G", "plate_surface_h1"],
    allows_bare=False,
    references=["newman", "willoughby"],
    notes=[
        "The G_i and k are computed. The width factor and the collapse checks are the handbooks'."
    ],
)
plate_through = Solution(
    PlateThrough,
    name="plate-through",
    title="Centre crack through a plate, any stress through the wall",
    source="feddersen",
    loads=WALL_STRESSES,
    example={"t": 20, "c": 25, "W": 140, "membrane": 120},
    further={"profile": None},
    allows_bare=False,
    references=["bs7910"],
    notes=["Both K and the reference stress are published closed forms."],
)
