"""Goodall's collapse pressure of an uncracked elbow against our own model. Needs NGSolve.

The crack is too short to matter. Exits 1 if the formula lies above the model's upper bound.
"""

import sys

import numpy as np

from workbench.bodies.papers.elbow import uncracked_factor
from workbench.fe.pipes import elbow_body
from workbench.fe.resolution import COARSE
from workbench.fe.solid import Hardening, PlasticSolid
from workbench.formulas.conventions import pressure_factor

THETA, RM_T = 0.03 * np.pi, 10


def main():
    ratios = []
    for bend_rm in (2, 6):
        elbow = elbow_body(RM_T, bend_rm, THETA, COARSE)
        solid, bound = PlasticSolid(elbow.body, elbow.held, elbow.tractions), 1.0
        for n in (3, 5, 8, 12, 18):
            solid.solve(Hardening(1e4, n), 0.8 * bound)
            bound = solid.upper_bound()
        ratios.append(uncracked_factor(bend_rm) / (bound * pressure_factor(THETA)))
        print(
            f"R/rm = {bend_rm}: Goodall's pressure is {ratios[-1]:.3f} of the model's", flush=True
        )
    return int(max(ratios) > 1)


if __name__ == "__main__":
    sys.exit(main())
