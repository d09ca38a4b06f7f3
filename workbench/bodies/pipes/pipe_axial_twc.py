"""An axial crack through a pipe's wall."""

from dataclasses import dataclass

import numpy as np

from workbench.bodies.pipes.pipe_wall import (
    ENDS,
    PIPE_LOADS,
    PIPE_OPTIONS,
    SIDES,
    CrackedWall,
)
from workbench.bodies.results import evaluation
from workbench.core import sketches
from workbench.core.arrays import Array, Values
from workbench.core.working import SILENT, Note
from workbench.formulas.influence import Family, opening, through_wall_G
from workbench.model.body import (
    SECTION,
    Collapse,
    Evaluation,
    Reference,
    ThroughCrack,
    worst_collapse,
)
from workbench.model.loading import (
    Loading,
)
from workbench.model.material import Material
from workbench.model.ranges import Range
from workbench.model.solution import Curves, Solution


@dataclass(frozen=True, kw_only=True)
class PipeAxialTWC(CrackedWall, ThroughCrack):
    """K, the reference stress and J of an axial through-wall crack of length 2c.

    K = Σ A_i G_i √(π c), the greatest through the wall, where Σ A_i (x/t)^i is the hoop stress of
    all the loads, with the whole pressure on the faces. x runs from the bore, unless from_side
    says otherwise. `K_mean` is from the mean of J. The reference stress is BS 7910's,
    1.2 M_t Pm + 2 Pb/3, with M_t = √(1 + 1.6 c²/(r_i t)).

    Sizes in mm; force in N; moment in N·mm; pressure and stresses in MPa.
    Range: ri/t 5 to 100, c/√(rm t) up to 5.

    >>> from workbench import pipe_axial_twc
    >>> round(pipe_axial_twc(ri=275, t=16, length=100, pressure=8).K_mean)
    81

    Our own finite elements; the reference stress of BS 7910.
    """

    c: Values
    from_side: str = "inside"

    SIZES = ("c",)
    RANGES = (
        Range("ri/t", lambda b: b.ri / b.t, 5, 100),
        Range("c/√(rm t)", lambda b: b.shell_length, 0, 5, rises_with="c"),
    )
    RULES = ()

    @property
    def family(self) -> Family:
        return "axial", "inside"

    @property
    def cracked_face(self) -> str:
        return self.from_side

    @property
    def shell_length(self) -> Values:
        return self.c / np.sqrt((self.ri + self.t / 2) * self.t)

    def _with_mean(self, loading: Loading, note: Note = SILENT) -> Array:
        loading = loading.turned_round(self.t) if self.from_side == "outside" else loading
        G = through_wall_G("axial", self.ri / self.t, self.shell_length)
        return opening(G, self.stress_on_crack(loading), note, "t") * np.sqrt(np.pi * self.c / 1000)

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        return note.step("K", "σ_G*sqrt(π*c/1000)", self._with_mean(loading, note)[:-1], "MPa√m")

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        Pm, Pb = self.primary_stresses(loading, note)
        M_t = note.step(
            "M_t", "sqrt(1 + 1.6*c^2/(ri*t))", np.sqrt(1 + 1.6 * self.c**2 / (self.ri * self.t))
        )
        stress = note.step("σ_section", "1.2*M_t*Pm + 2*Pb/3", 1.2 * M_t * Pm + 2 * Pb / 3, "MPa")
        return [Collapse(SECTION, stress), self.uncracked(loading, note)]

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return worst_collapse(self, loading, note)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        if loading is None:
            return Evaluation({})
        K = self._with_mean(loading)
        found = evaluation(self, K[:-1], loading, material)
        found.add(K_mean=K[-1], K_inside=K[0], K_outside=K[-2])
        return found

    def sketch(self) -> list[sketches.View]:
        return self.views(None, self.c)


def _in_tension(rho: Values, ri_t: float) -> dict[str, Values]:
    """Under the stress that makes σ √(π c) one."""
    c = 10 * rho * np.sqrt(ri_t + 0.5)
    return {"ri": 10 * ri_t, "t": 10, "c": c, "membrane": np.sqrt(1000 / np.pi / c)}


pipe_axial_twc = Solution(
    PipeAxialTWC,
    name="pipe-axial-twc",
    title="Axial through-wall crack in a pipe, any loads",
    source="workbench",
    loads=PIPE_LOADS,
    formula=r"K = (A_0 G_0 + \dots + A_4 G_4)\sqrt{\pi c}",
    curves=[
        Curves(
            f"uniform stress, {face}",
            "K / σ√(πc)",
            f"K_{face}",
            ("c/√(r_m t)", 0.05, 5),
            _in_tension,
            "r_i/t",
            [5, 20, 100],
        )
        for face in ("inside", "outside")
    ],
    example={"ri": 100, "t": 12, "c": 30, "pressure": 10},
    choices={"from_side": SIDES} | ENDS,
    options=PIPE_OPTIONS,
    tables=["pipe_axial_twc_G"],
    references=["bs7910"],
    notes=["The G_i are computed. The reference stress is BS 7910's."],
)
