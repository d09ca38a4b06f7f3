"""SENB and SENT in plane strain: a slab one cell thick, solved by the same code as the pipes."""

import ngsolve as ng
import numpy as np

from workbench.fe import cells
from workbench.fe.body import Body, at
from workbench.fe.model import Row
from workbench.fe.resolution import Resolution
from workbench.fe.solid import POISSON, Supports
from workbench.fe.straight_front import CrackedBody
from workbench.solutions.conventions import epri_length, epri_load

EXPONENTS = (1, 2, 3, 5, 7, 10, 13)
# Half the SENB's load pad, over W. A line load would punch into a power-law solid.
HALF_PAD = 0.05
# The supports stand HALF_PAD / 2 further out, so that the moment at the crack is P S / 4.
HALF_LENGTH = {"senb": 2 + HALF_PAD / 2, "sent-pin": 6.0, "sent-clamped": 2.5}


def specimen_body(specimen: str, a: float, mesh: Resolution, tip: float) -> CrackedBody:
    """Half a specimen, W = B = σ_y = 1, under GE/EPRI's reference load."""
    length, ligament = HALF_LENGTH[specimen], 1 - a
    box = min(0.6 * a, 0.6 * ligament, HALF_PAD)
    box = box if box == HALF_PAD else min(box, HALF_PAD / 2)
    divisions = 2 * mesh.divisions
    rings, first, growth = mesh.rings(box, tip * box), box / divisions, np.sqrt(mesh.growth)
    widest = ligament / mesh.around
    near = [] if box == HALF_PAD else cells.graded(box, HALF_PAD, first, growth, widest)
    near += cells.graded(HALF_PAD, ligament + HALF_PAD, first * growth, growth, widest)
    section = cells.half_plane(
        rings,
        divisions,
        behind=cells.graded(-box, -a, first * growth, mesh.growth, 1),
        ahead=cells.graded(box, ligament, first * growth, growth, widest),
        above=near + cells.graded(near[-1], length, widest, mesh.growth, 1),
    )
    body = Body(
        cells.extrude(section, [-0.5, 0.5]),
        lambda flat: flat,
        {
            "sides": lambda x, y, z: at(np.abs(y), 0.5),
            "ligament": lambda x, y, z: at(z, 0) & ((x > 0) | at(x, 0)),
            "pad": lambda x, y, z: at(x, ligament) & ((z < HALF_PAD) | at(z, HALF_PAD)),
            "end": lambda x, y, z: at(z, length),
        },
    )
    force = float(epri_load(specimen, a))
    tractions = {"end": ng.CF((0, 0, force))}
    if specimen == "senb":
        tractions = {"pad": ng.CF((-force / 2 / HALF_PAD, 0, 0)), "end": ng.CF((force / 2, 0, 0))}
    held = Supports(y="sides", z="ligament", grip="end" if specimen == "sent-clamped" else "")
    return CrackedBody(body, rings, held, tractions)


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
    plastic = specimen_body(specimen, a_W, mesh, tip=0.05).fully_plastic(EXPONENTS[1:], length)
    # GE/EPRI's n = 1 is incompressible: the same K, with 1 - ν² = 3/4.
    h1 = [(0.75 * K**2, elastic.domain_spread), *((J.mean, J.domain_spread) for J in plastic)]
    return [
        {"n": n, "h1": J / length} | shared | {"domain_spread_pct": 100 * spread}
        for n, (J, spread) in zip(EXPONENTS, h1, strict=True)
    ]
