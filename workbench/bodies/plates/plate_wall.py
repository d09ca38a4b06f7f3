"""What cracks in a plate share: its width, its stresses and its sketch."""

import numpy as np

from workbench.core import sketches
from workbench.core.arrays import Values, absolute
from workbench.core.working import Note
from workbench.formulas import collapse
from workbench.model.body import (
    UNCRACKED,
    Collapse,
    Section,
)
from workbench.model.loading import Loading
from workbench.model.ranges import Range, Rule

WIDTH_RANGE = Range("2c/W", lambda b: 2 * b.c / width_of(b.W), 0, 0.8, rises_with="c")
NARROWER_THAN_PLATE = Rule(
    "the crack must be shorter than the plate is wide",
    ["c", "W"],
    lambda b: 2 * b.c < width_of(b.W),
)


def width_of(W: Values | None) -> Values:
    return np.inf if W is None else W


def primary_stresses(loading: Loading, t: Values, note: Note) -> tuple[Values, Values, Collapse]:
    membrane, bending = loading.linearised(t)
    Pm = note.look_up("Pm", "the membrane stress", absolute(membrane), "MPa")
    Pb = note.look_up("Pb", "the bending stress", absolute(bending), "MPa")
    stress = note.step(
        "σ_uncracked", "(Pb + sqrt(Pb^2 + 9*Pm^2))/3", collapse.with_bending(Pm, Pb), "MPa"
    )
    return Pm, Pb, Collapse(UNCRACKED, stress)


def plate_views(t: Values, a: Values | None, c: Values, W: Values | None) -> list[sketches.View]:
    depth, width = (None if size is None else sketches.number(size) for size in (a, W))
    half = sketches.number(c)
    plan = sketches.loaded_strip(min(width or 8 * half, 16 * half), (-half, half), "σ")
    return [plan, sketches.crack_plane(sketches.number(t), depth, half, "cracked face", width)]


def plate_section(t: Values, W: Values | None) -> Section:
    return Section(width_of(W) * t, width_of(W) * t**2 / 6)
