"""The optimised reference load of a surface crack, from our computed h1."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from workbench.core.arrays import Array, Values
from workbench.datasets.interpolation import Grid, Scale, linear
from workbench.datasets.manifest import Columns, as_frame, joined, load_columns
from workbench.formulas.conventions import PLASTIC_STATIONS_DEG
from workbench.formulas.j_estimates import optimised_k

if TYPE_CHECKING:
    import pandas as pd

LEAST_RM_T, LEAST_A_C = 5.0, 1 / 16
_MOST_RM_T = 50.0
_PIPES = (("axial", "inside"), ("axial", "outside"), ("circumferential", "inside"))


@cache
def _k_of(orientation: str, side: str) -> Columns:
    """For each geometry in order, from the greatest h1 along the front."""
    geometry = ["rm_t"] * (orientation != "plate") + ["a_t", "a_c"]
    order = [*geometry, "n", "phi_deg"]
    if orientation == "plate":
        rows = load_columns("plate_surface_h1", order)
    else:
        rows = load_columns("pipe_surface_h1", order, orientation=orientation, side=side)
    n = np.unique(rows["n"])
    h1 = rows["h1"].reshape(-1, len(n), len(PLASTIC_STATIONS_DEG))
    k = np.array([optimised_k(n, each) for each in h1.max(axis=2)])
    return {"rm_t": np.inf} | {name: rows[name][:: h1[0].size] for name in geometry} | {"k": k}


def k_rows() -> "pd.DataFrame":
    """k = reference load / uncracked limit load of the surface cracks, from the greatest h1"""
    families = [{"orientation": way, "side": side} for way, side in (*_PIPES, ("plate", "inside"))]
    return joined((as_frame(each | _k_of(**each)) for each in families), ignore_index=True)


@cache
def _table(orientation: str, side: str) -> Grid:
    rows = _k_of("plate", "inside")
    depths, shapes = np.unique(rows["a_t"]), np.unique(rows["a_c"])
    plate = rows["k"].reshape(len(depths), -1)
    nodes = [np.append(0, depths), shapes]
    scales: list[Scale] = [linear, np.log]

    def from_uncracked(k: Array) -> Array:
        return np.insert(k, 0, 1.0, axis=-2)

    if orientation == "plate":
        return Grid(nodes, scales, from_uncracked(plate))
    # Round a pipe, k of an outside crack is within 2 % of that inside.
    side = side if orientation == "axial" else "inside"
    rows = _k_of(orientation, side)
    radii = np.unique(rows["rm_t"])
    pipes = rows["k"].reshape(len(radii), len(depths) - 1, -1)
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
