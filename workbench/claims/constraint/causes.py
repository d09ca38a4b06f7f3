"""Why the paper's plastic J may lie below ours."""

from collections.abc import Iterator

import numpy as np

from workbench.bodies.specimens.edge_cracked import (
    PRINTED_SIGMA_Y,
    PUBLISHED_A_W,
    PUBLISHED_H1,
    PUBLISHED_N,
    SPECIMENS,
)
from workbench.claims.base import off_pct
from workbench.claims.constraint import PAPER
from workbench.claims.constraint.appendix import (
    computed_specimens,
    h1_at_printed_point,
    left_by_their_own,
    plane_specimens,
)
from workbench.claims.constraint.columns import T_TOLERANCE_MPA
from workbench.claims.constraint.plasticity import J_UNIT, load_at, loading_curve, perfectly_plastic
from workbench.claims.trials import (
    CONVENTION,
    EXTRACTION,
    MESH,
    OPEN,
    ROUNDING,
    RULED_OUT,
    Trial,
    leaves,
    moves,
    unless,
)
from workbench.core.blocks import span
from workbench.datasets.manifest import computation, load_fine, load_table
from workbench.formulas.conventions import epri_load


@PAPER.tries("beta-T")
def closed_forms() -> Iterator[Trial]:
    rows, own = computed_specimens().dropna(), plane_specimens()
    whole = (rows.beta - rows.beta_printed) * PRINTED_SIGMA_Y
    left = left_by_their_own(rows, whole, own["T"] - own.our_T)
    worst = rows.iloc[np.abs(left).argmax()]
    said = (
        f"The paper's own finite elements part from the closed forms as ours do, but none is at "
        f"a/W = {worst.a_W:g}, where T of the {worst.specimen} is {np.abs(left).max():.0f} MPa off."
    )
    yield leaves(CONVENTION, said, left, whole, T_TOLERANCE_MPA)
    by = 0.0005 * PRINTED_SIGMA_Y / (1 - rows.a_W)
    said = f"Half a third decimal in each coefficient moves T by {by.max():.1f} MPa at most."
    yield moves(ROUNDING, said, by, whole, T_TOLERANCE_MPA)
    mesh = computation("specimen")["discretisation_error_pct"]["T_stress"]
    by = mesh / 100 * rows.beta.abs().max() * PRINTED_SIGMA_Y
    yield moves(MESH, f"A finer mesh moves T by {mesh} % at most.", by, whole, T_TOLERANCE_MPA)
    near = (own["T"] - own.our_T).abs() <= T_TOLERANCE_MPA
    said = (
        f"Our copy of the polynomials gives {near.sum()} of the paper's {len(near)} values of T "
        f"within {T_TOLERANCE_MPA} MPa, but a slip in a high power would show only in a deep crack."
    )
    yield Trial(EXTRACTION, OPEN, said)


@PAPER.tries("h1-sent")
def h1_sent() -> Iterator[Trial]:
    name, x = "sent-pin", PUBLISHED_A_W
    printed = PUBLISHED_H1[name]
    ours, fine = (h1_at_printed_point(load("specimen"))[name] for load in (load_table, load_fine))
    whole = off_pct(ours, printed)
    other = ours * (SPECIMENS[name].limit(x) / epri_load(name, x)) ** (PUBLISHED_N + 1)
    said = f"On the appendix's limit load in place of GE/EPRI's, our h1 is {other:.2f}."
    yield leaves(CONVENTION, said, off_pct(other, printed), whole, 11)
    by = 100 * 0.005 / printed
    yield moves(ROUNDING, f"Half the last digit is {by:.1f} %.", by, whole, 11)
    yield leaves(MESH, f"On the fine mesh it is {fine:.3f}.", off_pct(fine, printed), whole, 11)
    # tests/benchmarks/handbooks.py holds the two to each other.
    yield Trial(EXTRACTION, RULED_OUT, "GE/EPRI's own table has the same digits.")


@PAPER.tries("perfect-plasticity")
def perfect_plasticity() -> Iterator[Trial]:
    rows = perfectly_plastic()
    errors = off_pct(rows.load, rows.Lr)
    worst, whole = rows.iloc[np.abs(errors).argmax()], max(errors, key=abs)
    J, body = worst.J_epp / worst.W / J_UNIT, (worst.solution, worst.a_W)
    left = off_pct(2 * worst.load - load_at(loading_curve(*body, 100), "J", J), worst.Lr)[0]
    said = (
        "We take n = 200 for perfect plasticity; carried on from n = 100, the limit is "
        f"{span([left])} % off."
    )
    yield leaves(CONVENTION, said, left, whole, 3)
    said = (
        "The paper uses incremental plasticity, and takes the least J of 40 contours, which must "
        "lower it. We have deformation theory only."
    )
    yield Trial(CONVENTION, OPEN, said)
    by = 100 * 0.0005 / worst.Lr + abs(
        off_pct(load_at(loading_curve(*body), "J", J * (1 + 0.005 / worst.J_epp)), worst.load)[0]
    )
    yield moves(ROUNDING, f"The last digits of the load and of J make {by:.2f} %.", by, whole, 3)
    left = off_pct(load_at(load_fine("loading_curve"), "J", J), worst.Lr)[0]
    yield leaves(MESH, f"On the finer mesh the worst load is {span([left])} % off.", left, whole, 3)
    said = (
        f"{np.sum(errors < 0)} of the {len(errors)} values lie to the same side, which is no slip "
        "of a digit."
    )
    yield unless(EXTRACTION, np.mean(errors < 0) > 0.75, said)
