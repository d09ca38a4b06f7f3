"""Why one k of Table 1 may be further from ours than two meshes should be."""

from collections.abc import Iterator

import numpy as np

from workbench.bodies.papers.elbow import GEOMETRY, computed_k
from workbench.claims.base import listed, off_pct, refitted
from workbench.claims.elbow import PAPER
from workbench.claims.elbow.reference_pressure import both_k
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
from workbench.datasets.manifest import load_fine, load_table
from workbench.formulas.j_estimates import k_by_geometry


@PAPER.tries("k-table")
def k_table() -> Iterator[Trial]:
    both, legs = both_k(), load_table("elbow_legs")
    errors = off_pct(both.k_computed, both.k)
    worst, whole = both.iloc[np.abs(errors).argmax()], max(errors, key=abs)
    middle = k_by_geometry(legs.assign(h1=legs.h1_mid), ["leg_rm"]).k.iloc[-1]
    left = off_pct(middle, worst.k)
    said = (
        "The paper's J leaves out the two surfaces; with ours at mid-wall, k is "
        f"{listed(left, '+.1f')} % off."
    )
    yield leaves(CONVENTION, said, left, whole, 3)
    shorter = k_by_geometry(legs, ["leg_rm"])
    left = off_pct(shorter.k, worst.k)
    said = (
        f"The paper does not give its legs; with legs of {listed(shorter.leg_rm, 'g')} r_m, k is "
        f"{listed(left, '+.1f')} % off."
    )
    yield leaves(CONVENTION, said, min(left, key=abs), whole, 3)
    by = 100 * 0.0005 / worst.k
    yield moves(ROUNDING, f"Half the last digit is {by:.2f} %.", by, whole, 3)
    fine = k_by_geometry(load_fine("elbow_h1"), GEOMETRY).merge(computed_k(), on=GEOMETRY)
    change = off_pct(fine.k_x, fine.k_y)
    said = (
        f"A finer mesh lowers our k in {np.sum(change < 0)} of {len(change)} elbows, away from "
        "the print."
    )
    yield leaves(MESH, said, whole + change.max(), whole, 3)
    fit = refitted("elbow_k")
    gap = max(
        abs(x - fit.fits[""].parameters[k]) for k, x in fit.recipe.published.parameters.items()
    )
    said = "Our copy of Table 1 gives all twelve printed coefficients of Eq. 26 to 29."
    yield unless(EXTRACTION, gap <= 0.0005, said)
