"""The optimised reference load of a surface crack, from our computed h1."""

from functools import cache

import numpy as np
import pandas as pd

from workbench.core.arrays import Array, Values
from workbench.datasets.interpolation import Grid, Scale, linear
from workbench.datasets.manifest import load_table
from workbench.formulas.j_estimates import k_by_geometry

LEAST_RM_T, LEAST_A_C = 5.0, 1 / 16
_MOST_RM_T = 50.0
_GEOMETRY = ["orientation", "side", "rm_t", "a_t", "a_c"]


@cache
def k_rows() -> pd.DataFrame:
    """k = reference load / uncracked limit load of the ordinary flaws, from the greatest h1"""
    plate = load_table("plate_surface_h1").assign(orientation="plate", side="inside", rm_t=np.inf)
    pipes = load_table("pipe_surface_h1").query("side == 'inside' or orientation == 'axial'")
    both = pd.concat([pipes, plate])
    return k_by_geometry(both.groupby([*_GEOMETRY, "n"], as_index=False).h1.max(), _GEOMETRY)


@cache
def _table(orientation: str, side: str) -> Grid:
    rows = k_rows().query("orientation == 'plate'")
    depths, shapes = np.unique(rows.a_t), np.unique(rows.a_c)
    plate = rows.k.to_numpy().reshape(len(depths), -1)
    nodes = [np.append(0, depths), shapes]
    scales: list[Scale] = [linear, np.log]

    def from_uncracked(k: Array) -> Array:
        return np.insert(k, 0, 1.0, axis=-2)

    if orientation == "plate":
        return Grid(nodes, scales, from_uncracked(plate))
    # Round a pipe, k of an outside crack is within 2 % of that inside.
    side = side if orientation == "axial" else "inside"
    rows = k_rows()[(k_rows().orientation == orientation) & (k_rows().side == side)]
    radii = np.unique(rows.rm_t)
    pipes = rows.k.to_numpy().reshape(len(radii), len(depths) - 1, -1)
    # Below a/t = 0.2 the crack no longer feels the pipe's curvature, and k goes as in the plate.
    pipes = np.concatenate([pipes[:, :1] * plate[0] / plate[1], pipes], axis=1)
    if orientation == "circumferential":
        radii, pipes = np.append(radii, np.inf), np.concatenate([pipes, plate[None]])
    return Grid([radii, *nodes], [lambda rm_t: -(rm_t**-0.5), *scales], from_uncracked(pipes))


def optimised_factor(
    orientation: str, side: str, rm_t: Values, a_t: Values, shape: Values
) -> Values:
    """A crack deeper than long is taken as a semicircle, and a thinner pipe as rm/t = 50.

    Both are on the safe side: the one is larger, and the other bulges more.
    """
    table, shape = _table(orientation, side), np.minimum(np.maximum(shape, LEAST_A_C), 1)
    if orientation == "plate":
        return table(a_t, shape)
    thinnest = _MOST_RM_T if orientation == "axial" else np.inf
    return table(np.minimum(np.maximum(rm_t, LEAST_RM_T), thinnest), a_t, shape)
