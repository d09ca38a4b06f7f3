"""A semi-elliptical surface crack in a plate."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.bodies.plates.plate_through import PlateThrough
from workbench.bodies.plates.plate_wall import (
    NARROWER_THAN_PLATE,
    WIDTH_RANGE,
    plate_section,
    plate_views,
    primary_stresses,
    width_of,
)
from workbench.bodies.semi_ellipse import (
    LR_FROM,
    SURFACE_RANGES,
    UNIT_TENSION,
    SemiEllipse,
    surface_curves,
)
from workbench.core import sketches
from workbench.core.arrays import Values, anywhere
from workbench.core.working import SILENT, Note
from workbench.formulas import collapse
from workbench.formulas.influence import PLATE, Family
from workbench.formulas.reference_load import LEAST_A_C
from workbench.model.body import (
    LIGAMENT,
    Collapse,
    Remains,
    Section,
)
from workbench.model.loading import WALL_STRESSES, Loading
from workbench.model.ranges import SHALLOWER_THAN_WALL
from workbench.model.solution import Solution


@dataclass(frozen=True, kw_only=True)
class PlateSurface(SemiEllipse):
    """K along the front, the reference stress and J of a surface crack in a plate of width W.

    K = Σ A_i G_i f_w √(π a/Q), Q = 1 + 1.464 min(a/c, c/a)^1.65, where Σ A_i (x/a)^i is the stress
    across the uncracked wall, x from the cracked face. The G_i are computed for an endless plate;
    those given are at the deepest point. f_w = √sec((π c/W) √(a/t)) is Newman and Raju's. Below
    a/c = 1/64 the G_i go over to those of an edge crack. J is by the reference stress, for any n.
    In tension that stress is the membrane stress over k, which is fitted to computed h1.

    Sizes in mm; stresses in MPa. Range: a/t up to 0.8, a/c up to 2, 2c/W up to 0.8.

    >>> from workbench import plate_surface
    >>> round(plate_surface(t=20, a=5, c=25, W=500, membrane=150, bending=50).K_deepest)
    27

    Our own finite elements; Newman and Raju, "An Empirical Stress-Intensity Factor Equation for
    the Surface Crack"; the reference stress of Willoughby and Davey.
    """

    W: Values | None = None

    RULES = (SHALLOWER_THAN_WALL, NARROWER_THAN_PLATE)
    RANGES = (*SURFACE_RANGES, WIDTH_RANGE)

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

    @property
    def cracked_face(self) -> None:
        return None

    @property
    def section(self) -> Section:
        return plate_section(self.t, self.W)

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        Pm, Pb, whole = primary_stresses(loading, self.t, note)
        ligament = collapse.plate_ligament(self.t, self.a, self.c, width_of(self.W), Pm, Pb, note)
        return [Collapse(LIGAMENT, ligament), whole]

    def _split(self, loading: Loading) -> tuple[Values, Loading, Loading]:
        tension, rest = loading.without_tension(self.t)
        return tension, UNIT_TENSION, rest

    def _nearest_in_table(self) -> SemiEllipse | None:
        if self.W is None and not anywhere(self.a / self.c < LEAST_A_C):
            return None
        return replace(self, W=None, c=np.minimum(self.c, self.a / LEAST_A_C))

    def after_ligament_fails(self, loading: Loading) -> Remains:
        return Remains(PlateThrough(t=self.t, c=self._half_length_when_through, W=self.W), loading)

    def sketch(self) -> list[sketches.View]:
        return plate_views(self.t, self.a, self.c, self.W)


plate_surface = Solution(
    PlateSurface,
    name="plate-surface",
    title="Surface crack of any shape in a plate, any stress through the wall",
    source="workbench",
    loads=WALL_STRESSES,
    formula=r"K = f_w(A_0 G_0 + \dots + A_4 G_4)\sqrt{\pi a/Q}",
    curves=surface_curves("endless plate"),
    recipes=["ordinary_plate_deepest", "ordinary_plate_surface", "ordinary_k_plate"],
    example={"t": 20, "a": 8, "c": 25, "W": 140, "membrane": 150},
    choices=LR_FROM,
    options={"profile": None},
    tables=["plate_surface_G", "plate_surface_h1"],
    references=["newman", "willoughby"],
    notes=[
        "The G_i and k are computed. The width factor and the collapse checks are the handbooks'."
    ],
)
