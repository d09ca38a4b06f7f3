"""A semi-elliptical crack of any shape in a pipe: axial or circumferential, inside or outside."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.bodies.pipes.pipe_axial_twc import PipeAxialTWC
from workbench.bodies.pipes.pipe_twc import PipeTWC
from workbench.bodies.pipes.pipe_wall import (
    ENDS,
    ORIENTATIONS,
    PIPE_LOADS,
    PIPE_OPTIONS,
    SIDES,
    CrackedWall,
)
from workbench.bodies.semi_ellipse import (
    LR_FROM,
    SURFACE_RANGES,
    UNIT_TENSION,
    SemiEllipse,
    surface_curves,
)
from workbench.core import sketches
from workbench.core.arrays import Array, Values, anywhere
from workbench.core.working import SILENT, Note
from workbench.formulas import collapse
from workbench.formulas.influence import Family
from workbench.formulas.reference_load import LEAST_A_C, LEAST_RM_T
from workbench.model.body import (
    LIGAMENT,
    SECTION,
    Collapse,
    Reference,
    Remains,
    worst_collapse,
)
from workbench.model.loading import Loading
from workbench.model.ranges import SHALLOWER_THAN_WALL, Range, Rule
from workbench.model.solution import Solution


def _arc(body: "PipeSurface") -> Values:
    """The share of the circumference that a circumferential crack takes."""
    return body.c / (np.pi * body.face_radius) * (body.orientation == "circumferential")


@dataclass(frozen=True, kw_only=True)
class PipeSurface(CrackedWall, SemiEllipse):
    """K along the front, the reference stress and J of a surface crack in a pipe.

    K = Σ A_i G_i √(π a/Q), Q = 1 + 1.464 min(a/c, c/a)^1.65, where Σ A_i (x/a)^i is the stress of
    all the loads across the uncracked wall, x from the cracked face. Pressure gives Lamé's hoop
    stress, and bears on the faces of an inside crack. The G_i are computed; those given are at the
    deepest point. Below a/c = 1/64, or past 80 % of the circumference, they go over to those of
    pipe-long. J is by the reference stress, for any n. Under pressure (axial crack) or tension that
    stress is the uncracked wall's over k, which is fitted to computed h1.

    Sizes in mm; force in N; moment in N·mm; pressure and stresses in MPa.
    Range: ri/t from 2 to the flat plate, a/t up to 0.8, a/c up to 2.

    >>> from workbench import pipe_surface
    >>> result = pipe_surface(
    ...     od="36 in", t="0.406 in", a="25 %", length="1.575 in", pressure="840 psi",
    ...     orientation="axial", side="inside")
    >>> round(result.K_deepest)
    28

    Our own finite elements; the reference stresses of API 579, Kiefner and Kastner.
    """

    orientation: str
    side: str

    RULES = (
        SHALLOWER_THAN_WALL,
        Rule(
            "the crack is longer than the circumference; use pipe-long",
            ["c", "ri"],
            lambda b: _arc(b) <= 1 + 1e-9,
        ),
    )
    RANGES = (
        Range("ri/t", lambda b: b.ri / b.t, 2, np.inf),
        *SURFACE_RANGES,
        Range("share of the circumference", _arc, 0, 1, rises_with="c"),
    )

    @property
    def family(self) -> Family:
        return self.orientation, self.side

    @property
    def _ri_t(self) -> Values:
        return self.ri / self.t

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        sizes, (Pm, Pb) = (self.t, self.a, self.c), self.primary_stresses(loading, note)
        if self.orientation == "circumferential":
            ligament = collapse.circumferential_ligament(self.face_radius, *sizes, Pm, Pb, note)
            return [Collapse(LIGAMENT, ligament), self.uncracked(loading, note)]
        membrane, bending = loading.linearised(self.t)
        section = collapse.axial_net_section(self.ri, *sizes, Pm, Pb, note, np.abs(bending))
        return [
            Collapse(SECTION, section),
            Collapse(
                LIGAMENT, collapse.axial_ligament(self.ri, *sizes, loading.pressure, membrane, note)
            ),
            self.uncracked(loading, note),
        ]

    @cached_property
    def _as_a_ring(self) -> Values:
        """From 0 at 40 % of the circumference to 1 at 70 %."""
        return np.clip((_arc(self) - collapse.AS_WEAK_AS_A_RING / np.pi) / 0.3, 0, 1)

    def stress_on_crack(self, loading: Loading) -> list[Values]:
        if anywhere(closes := loading.moment < 0):  # a moment opens one side or the other of a ring
            loading = replace(loading, moment=loading.moment * (1 - 2 * self._as_a_ring * closes))
        return super().stress_on_crack(loading)

    def K_at_tips(self, loadings: Sequence[Loading]) -> list[Array]:
        bent = not self._is_axial and any(anywhere(each.moment) for each in loadings)
        sides = [1.0, 1 - 2 * self._as_a_ring] if bent and anywhere(self._as_a_ring) else [1.0]

        def on(side: Values, loading: Loading) -> Array:
            terms = CrackedWall.stress_on_crack(
                self, replace(loading, moment=side * loading.moment)
            )
            return self._K(self._at_ends, terms)

        return [np.stack([on(side, each) for side in sides], axis=1) for each in loadings]

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        """That of a long girth crack rises to that of the crack right round."""
        own = super().reference(loading, note)
        if not anywhere(self._as_a_ring > 0):
            return own
        rise = np.maximum(worst_collapse(self, loading).stress - own.stress, 0)
        rise = rise * self._as_a_ring
        note.look_up("σ_ring", "added on the way to the handbook's stress of a ring", rise, "MPa")
        return Reference(own.stress + rise, own.basis)

    def _split(self, loading: Loading) -> tuple[Values, Loading, Loading]:
        if self.orientation == "axial":
            # Open ends are closed ends with a force that takes the caps' load off again.
            main = np.maximum(loading.pressure, 0)
            caps = (not loading.closed_ends) * np.pi * self.ri**2 * main
            rest = replace(loading, pressure=loading.pressure - main, force=loading.force - caps)
            return main, Loading(pressure=1.0), rest
        tension, rest = loading.without_tension(self.t)
        area = np.pi * self.t * (2 * self.ri + self.t)
        net = tension + loading.force / area
        return np.maximum(net, 0), UNIT_TENSION, replace(rest, force=np.minimum(net, 0) * area)

    @property
    def _uncracked_stress(self) -> Values:
        return np.sqrt(0.75) / np.log1p(self.t / self.ri) if self.orientation == "axial" else 1.0

    def _nearest_in_table(self) -> SemiEllipse | None:
        least_ri, longest = (LEAST_RM_T - 0.5) * self.t, self.a / LEAST_A_C
        if not anywhere((self.ri < least_ri) | (self.c > longest)):
            return None
        c, ri = np.minimum(self.c, longest), np.maximum(self.ri, least_ri)
        return replace(self, c=c, ri=ri)

    def after_ligament_fails(self, loading: Loading) -> Remains:
        half, t = self._half_length_when_through, self.t
        if self.orientation == "axial":
            return Remains(PipeAxialTWC(ri=self.ri, t=t, c=half, from_side=self.side), loading)
        theta = np.degrees(half / self.face_radius)
        through = PipeTWC(rm=self.ri + t / 2, t=t, theta_deg=theta, wall="worst")
        return Remains(through, loading.turned_round(t) if self.side == "outside" else loading)

    def sketch(self) -> list[sketches.View]:
        return self.views(self.a, self.c)


pipe_surface = Solution(
    PipeSurface,
    name="pipe-surface",
    title="Surface crack of any shape in a pipe, any loads",
    source="workbench",
    loads=PIPE_LOADS,
    formula=r"K = (A_0 G_0 + \dots + A_4 G_4)\sqrt{\pi a/Q}",
    curves=[
        curves
        for orientation in ORIENTATIONS
        for curves in surface_curves(
            f"{orientation}, inside, r_i/t = 20", ri=200, orientation=orientation, side="inside"
        )
    ],
    recipes=[
        "ordinary_axial_deepest",
        "ordinary_axial_surface",
        "ordinary_circumferential_deepest",
        "ordinary_circumferential_surface",
        "ordinary_k_axial",
        "ordinary_k_circumferential",
    ],
    example={
        "ri": 100,
        "t": 15,
        "a": 6,
        "c": 24,
        "orientation": "axial",
        "side": "inside",
        "pressure": 20,
    },
    choices={"orientation": ORIENTATIONS, "side": SIDES} | ENDS | LR_FROM,
    options=PIPE_OPTIONS,
    tables=["pipe_surface_G", "pipe_surface_h1"],
    references=["api579", "kiefner", "kastner"],
    notes=["The G_i and k are computed. The collapse checks are the handbooks'."],
)
