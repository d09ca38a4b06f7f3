"""A crack through the middle of a plate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.bodies.plates.plate_wall import (
    NARROWER_THAN_PLATE,
    WIDTH_RANGE,
    plate_section,
    plate_views,
    primary_stresses,
    width_of,
)
from workbench.bodies.results import evaluation
from workbench.core import sketches
from workbench.core.arrays import Array, Values
from workbench.core.working import SILENT, Note
from workbench.model.body import (
    SECTION,
    Collapse,
    Evaluation,
    Reference,
    Section,
    ThroughCrack,
    one_point,
    worst_collapse,
)
from workbench.model.loading import WALL_STRESSES, Loading, WallStress
from workbench.model.material import Material
from workbench.model.solution import Curves, Solution


@dataclass(frozen=True, kw_only=True)
class PlateThrough(ThroughCrack):
    """K, the reference stress and J of a centre crack of length 2c in a plate of width W.

    K = σ √(π c sec(π c/W)) (Feddersen), where σ is the greatest stress through the wall: exact
    for a membrane stress, and safe for bending. The reference stress is
    (Pb + √(Pb² + 9 Pm²)) / (3 (1 − 2c/W)). Without W the plate is endless.

    Sizes in mm; stresses in MPa. Range: 2c/W up to 0.8.

    >>> from workbench import plate_through
    >>> round(plate_through(t=10, c=25, W=100, membrane=100).K, 2)
    33.33

    Feddersen, in Brown and Srawley, "Plane Strain Crack Toughness Testing of High Strength
    Metallic Materials"; the reference stress of BS 7910.
    """

    t: Values
    c: Values
    W: Values | None = None

    SIZES = ("c",)
    RULES = (NARROWER_THAN_PLATE,)
    RANGES = (WIDTH_RANGE,)
    TAKES_WALL_STRESS = True

    @cached_property
    def _of_geometry(self) -> tuple[Values, Values]:
        """The factor for the width, and the K of a unit stress."""
        factor = np.cos(np.pi * self.c / width_of(self.W)) ** -0.5
        return factor, factor * np.sqrt(np.pi * self.c / 1000)

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        stress = 0.0 if loading.stress is None else loading.stress.extremes(self.t)[1]
        note.look_up("σ", "the greatest stress through the wall", stress, "MPa")
        factor, unit_K = self._of_geometry
        note.look_up("f_w", "√sec(π c/W)", factor)
        return one_point(note.step("K", "σ*f_w*sqrt(π*c/1000)", stress * unit_K, "MPa√m"))

    def K_at_tips(self, loadings: Sequence[Loading]) -> list[Array]:
        stresses = [each.stress or WallStress() for each in loadings]
        shares = np.linspace(0, 1, max(stress.points_needed for stress in stresses))
        unit_K = self.K(Loading(stress=WallStress([1.0])))
        return [(stress.at(shares[:, None] * self.t) * unit_K)[None] for stress in stresses]

    @property
    def cracked_face(self) -> None:
        return None

    @property
    def section(self) -> Section:
        return plate_section(self.t, self.W)

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        _, _, whole = primary_stresses(loading, self.t, note)
        lost = note.look_up("α", "2c/W", 2 * self.c / width_of(self.W))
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
        return plate_views(self.t, None, self.c, self.W)


plate_through = Solution(
    PlateThrough,
    name="plate-through",
    title="Centre crack through a plate, any stress through the wall",
    source="feddersen",
    loads=WALL_STRESSES,
    formula=r"K = \sigma\sqrt{\pi c\,\sec(\pi c/W)}",
    curves=[
        Curves(
            "",
            "K / σ√(πc)",
            "K",
            ("2c/W", 0.01, 0.8),
            lambda x, _: {"t": 10, "W": 200, "c": 100 * x, "membrane": np.sqrt(10 / np.pi / x)},
        )
    ],
    example={"t": 20, "c": 25, "W": 140, "membrane": 120},
    options={"profile": None},
    references=["bs7910"],
    notes=["Both K and the reference stress are published closed forms."],
)
