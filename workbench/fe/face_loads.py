"""Several pressures on the faces of one crack, solved with one factorisation."""

from collections.abc import Sequence
from typing import Any

import ngsolve as ng
import numpy as np

from workbench.core.arrays import Array, Mask
from workbench.core.errors import NoSolutionError
from workbench.fe.body import Body
from workbench.fe.solid import POISSON, Supports, elastic_crack_forces, nodal_forces, solve_elastic

ORDER = 3


def interaction_forces(body: Body, held: Supports, loads: Sequence[Any], in_domain: Mask) -> Array:
    """For each load, the nodal forces whose work on an advance of the front is K_0 K_i / E′.

    The boundary `crack` lies in the plane z = 0. Only the cells `in_domain` may move.
    """
    pressures = [ng.CF(load) for load in loads]
    tractions = [{"crack": ng.CF((0, 0, pressure))} for pressure in pressures]
    fields = solve_elastic(body, ORDER, held, tractions)
    motion = body.quadratic.TestFunction()

    def face_work(pressure: Any, field: Any) -> Array:
        slope = ng.CF((pressure.Diff(ng.x), pressure.Diff(ng.y), 0))
        change = slope * motion + pressure * ng.Trace(ng.Grad(motion).Trace())
        return nodal_forces(change * field[2] * ng.ds("crack", bonus_intorder=4))

    return np.array(
        [
            elastic_crack_forces(body, fields[0], ng.Grad(field), in_domain)
            + (face_work(pressures[0], field) + face_work(pressure, fields[0])) / 2
            for pressure, field in zip(pressures, fields, strict=True)
        ]
    )


def intensities(products: Array) -> Array:
    """K of each load (last axis) from K_0 K_i / E′. The first load must open the whole front."""
    if not (products[..., 0] > 0).all():
        raise NoSolutionError("The domain integral is not positive along the whole front.")
    return np.asarray(products / np.sqrt(products[..., :1] * (1 - POISSON**2)))
