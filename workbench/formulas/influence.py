"""The computed tables of the plates and pipes, as K / √(π a) for each term of a stress."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from workbench.core.arrays import Array, Values, anywhere
from workbench.core.working import SILENT, Note
from workbench.datasets.interpolation import Grid, Scale, linear
from workbench.datasets.manifest import Columns, joined, load_columns, load_table
from workbench.formulas.conventions import STATIONS_DEG, flaw_shape, longest_half_length

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ["G0", "G1", "G2", "G3", "G4"]
LONGEST = 1 / 64  # the least a/c in the tables
_ENDS = [-1, 0]  # the deepest point and the surface point, among the stations
Family = tuple[str, str]  # orientation and side
PLATE: Family = ("plate", "")


def opening(G: Array, terms: Sequence[Values], note: Note = SILENT, depth: str = "a") -> Array:
    """Σ A_i G_i, with the points of the front first; G has the points and the terms last.

    The terms are those of x over the size that `depth` names.
    """
    if G.ndim == 2 and note is SILENT and all(isinstance(term, float) for term in terms):
        return G[:, : len(terms)] @ np.array(terms)  # one case, in a fifth of the time
    by_term = np.moveaxis(G, (-1, -2), (0, 1))
    if (missing := max(map(np.ndim, terms)) + 2 - by_term.ndim) > 0:
        by_term = by_term.reshape(*by_term.shape[:2], *[1] * missing, *by_term.shape[2:])
    used = [i for i, term in enumerate(terms) if not i or anywhere(term)]
    total = by_term[0] * np.asarray(terms[0], dtype=float)
    for i in used[1:]:
        total = total + by_term[i] * np.asarray(terms[i], dtype=float)
    if note is not SILENT:
        for i in used:
            meaning = f"the stress's term in (x/{depth})^{i}"
            note.look_up(
                f"A_{i}",
                "the pipe's bending stress at the face" if i == 5 else meaning,
                terms[i],
                "MPa",
            )
            note.look_up(f"G_{i}", "computed", by_term[i])
        note.step("σ_G", " + ".join(f"A_{i}*G_{i}" for i in used), total, "MPa")
    return total


def _curvature(ri_t: Values) -> Values:
    """An axis on which the plate lies at a finite distance."""
    return -np.cbrt(1 / ri_t)


def _depth(a_t: Values) -> Values:
    return -np.log1p(-a_t)


def unwrapped(family: Family, ri_t: Values, a_t: Values, a_c: Values) -> Values:
    """The table's axis of shape: a/c, but 0 for a crack that reaches round 80 % of the pipe."""
    if family[0] != "circumferential":
        return a_c
    fullest = a_t / longest_half_length(ri_t + (family[1] == "outside"))
    return np.sqrt(np.maximum(a_c**2 - fullest**2, 0))


def _at_surface(a_c: Values) -> Values:
    """How K at the surface point falls with slenderness; the tables are smoother without it."""
    return np.sqrt(a_c / (1 + a_c))


def _with_bending(rows: Columns, family: Family) -> Array:
    """G_0 … G_4, and round a pipe G_b, per unit bending stress at the cracked face."""
    G = [rows[name] for name in COLUMNS]
    if family[0] == "circumferential" and "Gb" in rows:
        G.append(rows["Gb"] * (rows["ri_t"] + 1) / (rows["ri_t"] + (family[1] == "outside")))
    elif family[0] == "circumferential":
        G.append(rows["G0"])
    return np.column_stack(G)


def _of_family(name: str, family: Family, order: list[str]) -> Columns:
    return load_columns(name, order, orientation=family[0], side=family[1])


def _surface_values(rows: Columns, family: Family, geometry: list[str]) -> Array:
    a_c = rows["a_c"]
    scale = np.sqrt(flaw_shape(a_c)) * np.where(rows["phi_deg"] == 0, _at_surface(a_c), 1)
    values = _with_bending(rows, family) / scale[:, None]
    levels = [len(np.unique(rows[name])) for name in geometry]
    return values.reshape(*levels, -1, len(STATIONS_DEG), values.shape[1])


@cache
def _surface_table(family: Family, ends_only: bool) -> Grid:
    plate = load_columns("plate_surface_G", ["a_t", "a_c", "phi_deg"])
    nodes = [np.unique(plate["a_t"]), np.unique(plate["a_c"])]
    values = _surface_values(plate, family, ["a_t"])
    scales: list[Scale] = [_depth, np.log]
    if family != PLATE:  # every wall is a half space to a crack of no depth, and flat in the end
        rows = _of_family("pipe_surface_G", family, ["ri_t", "a_t", "a_c", "phi_deg"])
        pipes = _surface_values(rows, family, ["ri_t", "a_t"])
        pipes = np.concatenate([np.broadcast_to(values[:1], pipes[:, :1].shape), pipes], axis=1)
        values = np.concatenate([pipes, values[None]])
        nodes, scales = [np.append(np.unique(rows["ri_t"]), np.inf), *nodes], [_curvature, *scales]
    return Grid(nodes, scales, values[..., _ENDS, :] if ends_only else values, smooth=True, steps=5)


@cache
def _long_table(family: Family) -> Grid:
    strip = load_columns("plate_long_G", ["a_t"])
    values, depths = _with_bending(strip, family)[:, None], strip["a_t"]
    if family == PLATE:
        return Grid([depths], [_depth], values, smooth=True, steps=12)
    rows = _of_family("pipe_long_G", family, ["ri_t", "a_t"])
    pipes = _with_bending(rows, family).reshape(-1, *values.shape)
    nodes = [np.append(np.unique(rows["ri_t"]), np.inf), depths]
    return Grid(
        nodes, [_curvature, _depth], np.concatenate([pipes, values[None]]), smooth=True, steps=12
    )


def long_G(family: Family, ri_t: Values, a_t: Values) -> Array:
    """Of an endless crack, as a front of one point."""
    return _long_table(family)(*[ri_t] * (family != PLATE), a_t)


def surface_G(
    family: Family, ri_t: Values, a_t: Values, a_c: Values, ends_only: bool = False
) -> Array:
    """At each station of a semi-ellipse, or at its deepest and surface points alone.

    Past the longest crack of the table, the deepest point goes over to the endless crack's value.
    """
    shape = unwrapped(family, ri_t, a_t, a_c)
    G = _surface_table(family, ends_only)(
        *[ri_t] * (family != PLATE), a_t, np.maximum(shape, LONGEST)
    )
    surface, deepest = (1, 0) if ends_only else (0, -1)
    G[..., surface, :] *= np.asarray(_at_surface(a_c))[..., None]
    if anywhere(shape < LONGEST):
        # Faster than the true approach, so as to stay on the safe side of it.
        share = np.asarray(1 - np.minimum(shape / LONGEST, 1) ** 2)[..., None]
        endless = long_G(family, ri_t, a_t)[..., 0, :]
        rises = endless[..., :1] > G[..., deepest, :1]
        G[..., deepest, :] += rises * share * (endless - G[..., deepest, :])
    return G


@cache
def _through_wall_table(orientation: str) -> Grid:
    axial = orientation == "axial"
    axes = ["ri_t", "rho"] if axial else ["rm_t", "theta_pi"]
    rows = load_columns("pipe_axial_twc_G" if axial else "pipe_twc_G", [*axes, "x_t"])
    nodes = [np.unique(rows[name]) for name in axes]
    values = np.column_stack([rows[k] for k in COLUMNS]).reshape(*map(len, nodes), -1, len(COLUMNS))
    return Grid(nodes, [np.log, np.log if axial else linear], values, smooth=True, steps=8)


def through_wall_G(orientation: str, radius_t: Values, length: Values) -> Array:
    """K / √(π c) at each station from the bore outwards, and last from the mean of J.

    A crack that is shorter than any in the table has the values of the shortest.
    """
    table = _through_wall_table(orientation)
    return table(radius_t, np.maximum(length, table.nodes[1][0]))


def ends_of_front() -> "pd.DataFrame":
    """G_0 and G_1 at both ends of a surface crack's front, on and off the grid"""
    parts = [
        load_table(f"{body}_surface_G{suffix}").assign(off_grid=float(bool(suffix)))
        for body in ("pipe", "plate")
        for suffix in ("", "_off_grid")
    ]
    # Every pipe is a half space to a crack of no depth.
    pipes = parts[0][["orientation", "side", "ri_t"]].drop_duplicates()
    parts.append(pipes.merge(parts[2].query("a_t == 0"), how="cross"))
    rows = joined(parts).query("phi_deg in (0, 90) and a_c >= 1 / 32")
    # The ends of a deep crack that runs far round a pipe are pressed shut.
    far_round = (rows.orientation == "circumferential") & (
        rows.a_t / rows.a_c > np.pi / 4 * rows.ri_t
    )
    rows = rows[~(far_round & (rows.phi_deg == 0))]
    rows = rows.fillna({"orientation": "plate", "side": "either"})
    rows["point"] = np.where(rows.phi_deg == 0, "surface", "deepest")
    keys = ["orientation", "side", "point", "off_grid", "ri_t", "a_t", "a_c"]
    both = [rows[keys].assign(i=i, G=rows[f"G{i}"]) for i in (0, 1)]
    return joined(both, ignore_index=True)
