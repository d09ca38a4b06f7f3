"""What the cracks in a pipe share: the stress that its loads put across the crack."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.core import sketches
from workbench.core.arrays import Values, anywhere
from workbench.core.working import Note
from workbench.formulas import collapse
from workbench.formulas.influence import Family
from workbench.model.body import (
    UNCRACKED,
    Body,
    Collapse,
    Section,
    pipe_section,
)
from workbench.model.loading import TERMS, WALL_STRESSES, Loading, added, quartic

ORIENTATIONS, SIDES = ["axial", "circumferential"], ["inside", "outside"]
PIPE_LOADS = ["pressure", "force", "moment", *WALL_STRESSES]
PIPE_OPTIONS = {"ends": "closed", "profile": None}
ENDS = {"ends": ["closed", "open"]}


@dataclass(frozen=True, kw_only=True)
class CrackedWall(Body):
    """A pipe with a crack that starts from one face of its wall."""

    ri: Values
    t: Values

    TAKES_WALL_STRESS = True

    @property
    @abstractmethod
    def family(self) -> Family:
        """The crack's orientation, and the side that x is measured from."""

    @property
    def cracked_face(self) -> str:
        return self.family[1]

    @property
    def section(self) -> Section:
        return pipe_section(self.ri + self.t / 2, self.t)

    @property
    def _is_axial(self) -> bool:
        return self.family[0] == "axial"

    @property
    def _is_inside(self) -> bool:
        return self.family[1] == "inside"

    @property
    def face_radius(self) -> Values:
        return self.ri if self._is_inside else self.ri + self.t

    def _cap_stress(self, pressure: Values) -> Values:
        return pressure * self.ri**2 / (self.t * (2 * self.ri + self.t))

    def _tension(self, loading: Loading) -> Values:
        """The axial stress of the force and the end caps."""
        area = np.pi * self.t * (2 * self.ri + self.t)
        return loading.force / area + loading.closed_ends * self._cap_stress(loading.pressure)

    def _bending(self, loading: Loading, radius: Values) -> Values:
        return loading.moment * radius / (np.pi / 4 * ((self.ri + self.t) ** 4 - self.ri**4))

    @cached_property
    def _hoop_stress(self) -> list[Values]:
        """Lamé's, of a unit pressure and over the crack: the caps' stress times 1 + (r_o/r)²."""
        inwards = self.depth / self.face_radius * (1 if self._is_inside else -1)
        falling = quartic(lambda share: 1 / (1 + share) ** 2, inwards)
        caps = self._cap_stress(1.0)
        at_face = caps * ((self.ri + self.t) / self.face_radius) ** 2
        return added([caps], [at_face * term for term in falling])

    def stress_on_crack(self, loading: Loading) -> list[Values]:
        """The coefficients of (x/depth)^i; round a pipe, a sixth is that of the pipe's bending."""
        terms = [loading.pressure * self._is_inside + loading.face_pressure]
        if loading.stress is not None:
            terms = added(terms, loading.stress.over(self.depth))
        if not self._is_axial:
            terms = added(terms, [self._tension(loading)])
            if anywhere(loading.moment):
                terms = added(terms, [*[0.0] * TERMS, self._bending(loading, self.face_radius)])
        elif anywhere(loading.pressure):
            terms = added(terms, [loading.pressure * term for term in self._hoop_stress])
        return terms

    def primary_stresses(self, loading: Loading, note: Note) -> tuple[Values, Values]:
        """Pm and Pb across the crack's plane. The pipe's bending counts as membrane stress."""
        membrane, bending = loading.linearised(self.t)
        if self._is_axial:
            Pm = np.abs(loading.pressure * self.ri / self.t + membrane)
            Pb = np.abs(loading.pressure) / 2 + np.abs(bending)
            sources = "p r_i/t, with any membrane stress", "p/2, with any bending stress"
        else:
            on_faces = loading.pressure * self._is_inside * self.depth / self.t
            Pm = np.abs(self._tension(loading) + membrane + on_faces)
            Pm = Pm + np.abs(self._bending(loading, self.ri + self.t))
            Pb = np.abs(bending)
            sources = (
                "of the force, caps, faces and moment, with any membrane stress",
                "the bending stress",
            )
        return note.look_up("Pm", sources[0], Pm, "MPa"), note.look_up("Pb", sources[1], Pb, "MPa")

    def uncracked(self, loading: Loading, note: Note) -> Collapse:
        membrane, bending = loading.linearised(self.t)
        hoop, axial = (membrane, 0.0) if self._is_axial else (0.0, membrane)
        return Collapse(
            UNCRACKED, collapse.uncracked_pipe(self.ri, self.t, loading, hoop, axial, bending, note)
        )

    def views(self, a: Values | None, c: Values | None, load: str = "p") -> list[sketches.View]:
        ri, t, face = map(sketches.number, (self.ri, self.t, self.face_radius))
        depth, half = (None if size is None else sketches.number(size) for size in (a, c))
        reach = (depth or t) * (1 if self._is_inside else -1)
        crack = (
            sketches.radial_slit(face, reach)
            if self._is_axial
            else sketches.surface_arc(face, reach, half)
        )
        section = sketches.pipe_section(ri + t / 2, t, crack, load=load)
        return [section, sketches.crack_plane(t, depth, half, self.family[1])]
