"""An endless axial crack in a pipe, or one that runs right round it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.bodies.pipes.pipe_wall import (
    ENDS,
    ORIENTATIONS,
    PIPE_LOADS,
    PIPE_OPTIONS,
    SIDES,
    CrackedWall,
)
from workbench.bodies.results import evaluation
from workbench.core import sketches
from workbench.core.arrays import Array, Values, anywhere
from workbench.core.working import SILENT, Note
from workbench.formulas.influence import COLUMNS, Family, long_G, opening
from workbench.model.body import (
    LIGAMENT,
    Collapse,
    EndlessCrack,
    Evaluation,
    Reference,
    worst_collapse,
)
from workbench.model.loading import Loading
from workbench.model.material import Material
from workbench.model.ranges import Range
from workbench.model.solution import Curves, Solution


@dataclass(frozen=True, kw_only=True)
class PipeLong(CrackedWall, EndlessCrack):
    """K, the reference stress and J of a surface crack with no ends.

    K = Σ A_i G_i √(π a), with the stress on the crack as for pipe-surface. The reference stress
    is BS 7910's: (1.2 Pm for an axial crack, else Pm)/(1 − a/t) + 2 Pb/(3 (1 − a/t)²).

    Sizes in mm; force in N; moment in N·mm; pressure and stresses in MPa.
    Range: ri/t from 2 to the flat plate, a/t up to 0.8.

    >>> from workbench import pipe_long
    >>> round(pipe_long(ri=275, t=16, a=4, pressure=8, orientation="axial", side="inside").K)
    25

    Our own finite elements; the reference stress of BS 7910.
    """

    orientation: str
    side: str

    RANGES = (
        Range("ri/t", lambda b: b.ri / b.t, 2, np.inf),
        Range("a/t", lambda b: b.a / b.t, 0, 0.8, rises_with="a"),
    )

    @property
    def family(self) -> Family:
        return self.orientation, self.side

    def _G(self) -> Array:
        return long_G(self.family, self.ri / self.t, self.a / self.t)

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        if anywhere(loading.moment < 0):  # a moment opens one side or the other of a ring
            loading = replace(loading, moment=np.abs(loading.moment))
        K = opening(self._G(), self.stress_on_crack(loading), note) * np.sqrt(np.pi * self.a / 1000)
        return note.step("K", "σ_G*sqrt(π*a/1000)", K, "MPa√m")

    def K_at_tips(self, loadings: Sequence[Loading]) -> list[Array]:
        sides = [1, -1] if any(anywhere(each.moment) for each in loadings) else [1]
        G, root = self._G(), np.sqrt(np.pi * self.a / 1000)

        def on(side: int, loading: Loading) -> Array:
            return opening(G, self.stress_on_crack(replace(loading, moment=side * loading.moment)))

        return [np.stack([on(side, each) * root for side in sides], axis=1) for each in loadings]

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        (Pm, Pb), left = self.primary_stresses(loading, note), 1 - self.a / self.t
        margin = 1.2 if self.orientation == "axial" else 1
        stress = margin * Pm / left + 2 * Pb / (3 * left**2)
        note.step("σ_ligament", f"{margin}*Pm/(1 - a/t) + 2*Pb/(3*(1 - a/t)^2)", stress, "MPa")
        return [Collapse(LIGAMENT, stress), self.uncracked(loading, note)]

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return worst_collapse(self, loading, note)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        G = self._G()
        found = (
            Evaluation({})
            if loading is None
            else evaluation(self, self.K(loading), loading, material)
        )
        found.add(**{name: G[..., 0, i] for i, name in enumerate(COLUMNS)})
        return found

    def sketch(self) -> list[sketches.View]:
        return self.views(self.a, None)


def _at_depth(orientation: str, a_t: Values, ri_t: float) -> dict[str, Values | str]:
    return {"ri": 10 * ri_t, "t": 10, "a": 10 * a_t, "orientation": orientation, "side": "inside"}


pipe_long = Solution(
    PipeLong,
    name="pipe-long",
    title="Endless surface crack along or round a pipe, any loads",
    source="workbench",
    loads=PIPE_LOADS,
    formula=r"K = (A_0 G_0 + \dots + A_4 G_4)\sqrt{\pi a}",
    curves=[
        Curves(
            f"{orientation}, inside",
            "G_0",
            "G0",
            ("a/t", 0.01, 0.8),
            partial(_at_depth, orientation),
            "r_i/t",
            [2, 5, 20, 100],
        )
        for orientation in ORIENTATIONS
    ],
    example={"ri": 100, "t": 15, "a": 5, "orientation": "axial", "side": "inside", "pressure": 15},
    choices={"orientation": ORIENTATIONS, "side": SIDES} | ENDS,
    options=PIPE_OPTIONS,
    tables=["pipe_long_G", "plate_long_G"],
    references=["bs7910"],
    notes=["The G_i are computed. The reference stress is BS 7910's."],
)
