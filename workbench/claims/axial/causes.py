"""Why the printed F and h1 may differ from ours."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from workbench.claims.axial import PAPER
from workbench.claims.axial.plastic import both_h1
from workbench.claims.axial.printed import both_F
from workbench.claims.base import in_load, listed, off_pct
from workbench.claims.trials import (
    CONVENTION,
    EXTRACTION,
    MESH,
    OPEN,
    ROUNDING,
    Trial,
    leaves,
    moves,
    unless,
)
from workbench.core.blocks import span
from workbench.datasets.manifest import computation, load_fine, load_table
from workbench.formulas.conventions import SURFACE_DEPTH

_CRACK = ["rm_t", "rho", "a_t"]
_FIRST_CELL = np.radians(22.5)  # the paper's first station


def _over_first_cell(front: Any) -> float:
    """Our F from the mean of J that a domain integral takes at the end of such a cell.

    Between our stations F keeps its ratio to that of an ellipse in an endless body.
    """
    a_c = float((front.a_t / (front.rho * np.sqrt(front.rm_t))).iloc[0])

    def speed(phi: Any) -> Any:
        return np.hypot(np.sin(phi), a_c * np.cos(phi))

    stations = np.maximum(np.radians(front.phi_deg), np.arcsin(SURFACE_DEPTH * min(a_c, 1 / a_c)))
    phi = np.linspace(0, _FIRST_CELL, 200)
    J = np.interp(phi, stations, front.F_computed**2 / speed(stations)) * speed(phi)
    return float(np.sqrt(np.average(J, weights=(1 - phi / _FIRST_CELL) * speed(phi))))


@PAPER.tries("table-1-surface")
def table_1() -> Iterator[Trial]:
    rows = both_F().sort_values([*_CRACK, "phi_deg"])
    surface, inner = rows[rows.phi_deg == 0], rows[rows.phi_deg > 0]
    left = off_pct(surface.F, [_over_first_cell(front) for _, front in rows.groupby(_CRACK)])
    said = (
        "Against our J averaged over a first cell of 22.5°, the surface point is "
        f"{span(left, '+.0f')} % off: that takes away the excess of a long crack, but deepens the "
        "shortfall of a short one."
    )
    yield leaves(CONVENTION, said, left, surface.off.min(), 3)  # the unsafe side
    at_22, at_45 = (rows[rows.phi_deg == degrees] for degrees in (22, 45))
    left = off_pct(
        at_22.F, at_22.F_computed + (at_45.F_computed.to_numpy() - at_22.F_computed) / 46
    )
    said = (
        f"With 22.5° for the printed 22°, that column is {span(left)} % off, and not "
        f"{span(at_22.off)} %."
    )
    yield leaves(CONVENTION, said, left, at_22.off, 3)
    by = 100 * 0.0005 / rows.F
    yield moves(ROUNDING, f"Half the last digit is {by.max():.1f} % at most.", by, rows.off, 3)
    mesh = computation("axial_F_computed")["discretisation_error_pct"]["F"]
    yield moves(MESH, f"A finer mesh moves ours by {mesh} % at most.", mesh, rows.off, 3)
    past = int((surface.off.abs() > 3).sum())
    said = (
        f"At the surface {past} of {len(surface)} values differ, and smoothly with the crack's "
        "shape."
    )
    yield unless(EXTRACTION, past > len(surface) / 2, said)
    worst = inner.loc[inner.off.idxmin()]
    said = (
        f"F = {worst.F} at {worst.phi_deg:g}° (ρ = {worst.rho:g}, a/t = {worst.a_t:g}) stands "
        f"alone, where we find {worst.F_computed:.3f}; it may be a slip of a digit."
    )
    yield Trial(EXTRACTION, OPEN, said)


@PAPER.tries("h1-tables")
def h1_tables() -> Iterator[Trial]:
    rows = both_h1().query("phi_deg > 0")
    left = rows.in_load - rows.groupby(_CRACK).in_load.transform(lambda x: (x.min() + x.max()) / 2)
    said = (
        f"With the best other limit pressure for each crack, the loads are still {span(left)} % "
        "apart."
    )
    yield leaves(CONVENTION, said, left, rows.in_load, 3)
    left = off_pct(100 + rows.in_load, 100 * (1 - 0.5 / rows.rm_t))
    said = f"With the inside radius for R_m in Eq. 5, they are {span(left)} % apart."
    yield leaves(CONVENTION, said, left, rows.in_load, 3)
    by = in_load(
        rows.h1, rows.h1 + 10 ** np.floor(np.log10(np.maximum(rows.h1, 1))) * 0.0005, rows.n
    )
    yield moves(ROUNDING, f"Half the last digit is {by.max():.2f} % in load.", by, rows.in_load, 3)
    fine = rows.merge(
        load_fine("axial_h1_computed"), on=[*_CRACK, "n", "phi_deg"], suffixes=("", "_fine")
    )
    left = in_load(fine.h1_fine, fine.h1, fine.n)
    said = (
        f"On a finer mesh the two cracks that were solved again are {span(left)} % apart, and "
        f"not {span(fine.in_load)} %."
    )
    yield leaves(MESH, said, left, fine.in_load, 3)
    past = int((rows.in_load < -3).sum())
    said = f"{past} values differ, all to one side and in all three tables."
    yield unless(
        EXTRACTION, rows[rows.in_load < -3].n.nunique() == 3 and rows.in_load.max() < 3, said
    )


@PAPER.tries("repeated-value")
def repeated_value() -> Iterator[Trial]:
    crack = load_table("axial_h1").query("rm_t == 5 and rho == 0.5 and a_t == 0.4")
    h1 = crack.pivot_table("h1", "n", "phi_deg")
    rises = (h1[22] / h1[0]).iloc[:-1]
    said = (
        f"With the same surface point, the paper's h1 at 22° is {listed(rises, '.2f')} times it "
        "for n = 3 and 7."
    )
    yield unless(CONVENTION, rises.min() > 1.1, said)
    yield unless(ROUNDING, rises.min() - 1 > 0.001 / 4.883, "That is far more than the last digit.")
    ours = both_h1().query("h1 == 4.883").h1_computed
    said = f"The finding rests on the paper's own trend; our h1 are {listed(ours, '.2f')}."
    yield unless(
        MESH,
        off_pct(ours.max(), ours.min())[0]
        > computation("axial_h1_computed")["discretisation_error_pct"]["h1"],
        said,
    )
    yield Trial(
        EXTRACTION, OPEN, "A cell copied into its neighbour may be the extraction's or the print's."
    )
