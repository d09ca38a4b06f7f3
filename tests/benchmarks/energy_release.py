"""Plastic J along a surface crack against the energy that its growth releases. Needs NGSolve.

A power-law plate in tension, with a/t = 0.6 and a/c = 0.4. Exits 1 if they are 5 % apart.
"""

import sys

import ngsolve as ng
import numpy as np

from workbench.fe.plastic_surface import LoadedCrack
from workbench.fe.resolution import PLASTIC
from workbench.fe.solid import Hardening
from workbench.fe.surface import surface_crack

ALPHA, N, C, WALL, RADIUS, STEP = 1e4, 7, 2.5, 1 / 0.6, 4.0, 0.02
STATIONS = np.linspace(0, 90, 46)


def solved(a):
    """The complementary energy that the crack adds, and J along its front, at unit stress."""
    wall, radius = WALL / a, RADIUS / a
    loaded = LoadedCrack(
        surface_crack(PLASTIC, C, wall, radius, "plate"), {"end": ng.CF((0, 0, 1))}
    )
    solid = loaded.solid()
    for n in (2, 3, 5, N):
        solid.solve(Hardening(ALPHA, n), 1.0)
    work = ng.Integrate(solid.displacement[2] * ng.ds("end"), loaded.crack.body.mesh)
    uncracked = (ALPHA + 1) * wall * np.pi * radius * (C + 6 * (radius + wall))
    return a**3 * (work - uncracked) / (N + 1), a * loaded.J(solid.crack_forces(1.0), STATIONS)


def main():
    (less, before), (more, after) = solved(1 - STEP), solved(1 + STEP)
    # A front that grows in proportion sweeps c da for each radian of φ; the model has one face.
    by_J = np.trapezoid((before + after) / 2, np.radians(STATIONS)) * C / 2
    error = 100 * (by_J / ((more - less) / (2 * STEP)) - 1)
    print(f"At n = {N}, the integral of J is {error:+.1f} % from the rate of release of energy.")
    return int(abs(error) > 5)


if __name__ == "__main__":
    sys.exit(main())
