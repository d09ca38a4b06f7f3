"""Why the printed G_1 to G_4 may differ from ours."""

from collections.abc import Iterator

import numpy as np

from workbench.bodies.papers.deep_surface import COLUMNS, rounding_error
from workbench.claims.base import off_pct
from workbench.claims.deep import PAPER
from workbench.claims.deep.surfaces import at_angle, printed_point
from workbench.claims.trials import (
    CONVENTION,
    EXTRACTION,
    MESH,
    ROUNDING,
    Trial,
    leaves,
    moves,
    unless,
)
from workbench.core.blocks import span
from workbench.datasets.manifest import computation


@PAPER.tries("surface-point")
def surface_point() -> Iterator[Trial]:
    rows = printed_point().query("i > 0 and fitted")
    moved = at_angle(rows, 1.5)
    left, count = off_pct(rows.printed, moved), int((rows.off.abs() > 8).sum())
    said = (
        f"With our point at 1.5° from the surface they are {span(left, '+.0f')} % off; "
        f"{np.sum(np.abs(left) > 8)} of {len(rows)} are past 8 %, and not {count}."
    )
    yield leaves(CONVENTION, said, left, rows.off, 8)
    by = 100 * rounding_error(rows.a_t.to_numpy(), rows.a_l.to_numpy()) / rows.G
    both = np.abs(left) - by * rows.G / moved
    said = (
        f"Allowing for the four decimals of the k_ij leaves {np.sum(rows.off.abs() - by > 8)} past "
        f"8 %; with our point at 1.5° as well, it leaves {np.sum(both > 8)}."
    )
    yield moves(ROUNDING, said, by, rows.off, 8)
    mesh = max(computation("surface_G")["discretisation_error_pct"][name] for name in COLUMNS)
    yield moves(MESH, f"A finer mesh moves ours by {mesh} % at most.", mesh, rows.off, 8)
    alike = (rows.off.abs() > 8).groupby([rows.ri_t, rows.i]).any()
    said = (
        f"{alike.sum()} of the {len(alike)} printed rows of k_ij differ in this way, not one or "
        "two."
    )
    yield unless(EXTRACTION, alike.mean() > 0.75, said)
