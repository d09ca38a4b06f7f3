"""SENB and SENT in plane strain: a slab one cell thick, solved by the same code as the pipes."""

import ngsolve as ng
import numpy as np

from workbench.core.arrays import Array
from workbench.fe import cells
from workbench.fe.body import Body, at
from workbench.fe.model import Row
from workbench.fe.resolution import Resolution
from workbench.fe.solid import POISSON, Supports
from workbench.fe.straight_front import CrackedBody
from workbench.formulas.conventions import epri_length, epri_load

EXPONENTS = (1, 2, 3, 5, 7, 10, 13)
# Half the SENB's load pad, over W. A line load would punch into a power-law solid.
HALF_PAD = 0.05
HALF_LENGTH = {"senb": 2.0, "sent-pin": 6.0, "sent-clamped": 2.5}


def specimen_body(
    specimen: str,
    a: float,
    mesh: Resolution,
    tip: float,
    *,
    half_pad: float = HALF_PAD,
    full_moment: bool = False,
    W: float = 1.0,
    layers: Array | None = None,
) -> CrackedBody:
    """Half a specimen, B = σ_y = 1, under GE/EPRI's reference load; sizes are shares of W.

    With `layers` through the thickness its sides are free; without, it is in plane strain.
    The SENB's pad takes a little off the moment under it, which a plastic hinge feels and an
    elastic crack tip does not. `full_moment` moves the supports out until it is P S / 4 again.
    """
    length, ligament = HALF_LENGTH[specimen] + half_pad / 2 * full_moment, 1 - a
    box = min(0.6 * a, 0.6 * ligament, half_pad)
    box = box if box == half_pad else min(box, half_pad / 2)
    divisions = 2 * mesh.divisions
    rings, first, growth = mesh.rings(box, tip * box), box / divisions, np.sqrt(mesh.growth)
    widest = ligament / mesh.around
    near = [] if box == half_pad else cells.graded(box, half_pad, first, growth, widest)
    near += cells.graded(half_pad, ligament + half_pad, first * growth, growth, widest)
    section = cells.half_plane(
        rings,
        divisions,
        behind=cells.graded(-box, -a, first * growth, mesh.growth, 1),
        ahead=cells.graded(box, ligament, first * growth, growth, widest),
        above=near + cells.graded(near[-1], length, widest, mesh.growth, 1),
    )
    body = Body(
        cells.extrude(section * W, [-0.5, 0.5] if layers is None else layers),
        lambda flat: flat,
        {
            "sides": lambda x, y, z: at(np.abs(y), 0.5),
            "ligament": lambda x, y, z: at(z, 0) & ((x > 0) | at(x, 0)),
            "pad": lambda x, y, z: at(x / W, ligament) & ((z / W < half_pad) | at(z / W, half_pad)),
            "end": lambda x, y, z: at(z / W, length),
        },
    )
    force = float(epri_load(specimen, a))
    tractions = {"end": ng.CF((0, 0, force))}
    if specimen == "senb":
        tractions = {"pad": ng.CF((-force / 2 / half_pad, 0, 0)), "end": ng.CF((force / 2, 0, 0))}
    grip, free_sides = "end" * (specimen == "sent-clamped"), layers is not None
    held = Supports(y="sides" * (not free_sides), z="ligament", grip=grip, mid_plane=free_sides)
    return CrackedBody(body, rings * W, held, tractions)


def specimen(mesh: Resolution, specimen: str, a_W: float) -> list[Row]:
    """f as the constraint paper defines it, T over the nominal stress, and GE/EPRI's h1."""
    sharp = specimen_body(specimen, a_W, mesh, tip=0.001)
    elastic, displacement = sharp.elastic(3)
    force = float(epri_load(specimen, a_W))
    stress = 6 * force if specimen == "senb" else force
    K = np.sqrt(elastic.mean / (1 - POISSON**2))
    shared: Row = {
        "f": K / stress / (1 if specimen == "senb" else np.sqrt(np.pi * a_W)),
        "T_stress": sharp.t_stresses(displacement, [0])[0] / stress,
    }
    length = float(epri_length(specimen, a_W))
    blunt = specimen_body(specimen, a_W, mesh, tip=0.05, full_moment=specimen == "senb")
    plastic = blunt.fully_plastic(EXPONENTS[1:], length)
    # GE/EPRI's n = 1 is incompressible: the same K, with 1 - ν² = 3/4.
    h1 = [(0.75 * K**2, elastic.domain_spread), *((J.mean, J.domain_spread) for J in plastic)]
    return [
        {"n": n, "h1": J / length} | shared | {"domain_spread_pct": 100 * spread}
        for n, (J, spread) in zip(EXPONENTS, h1, strict=True)
    ]
