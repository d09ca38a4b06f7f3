"""Table 1, its closed form, and the K that goes with it."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from workbench.assessment.evaluate import solution_function
from workbench.bodies.papers.elbow import GEOMETRY, computed_k, k_formula, shape_factor
from workbench.claims.base import (
    CONFIRMED,
    ERRATUM,
    EXPLAINED,
    NOT_REPRODUCED,
    Outcome,
    listed,
    off_pct,
    peak,
    refitted,
    within,
)
from workbench.claims.elbow import PAPER
from workbench.core.blocks import Block, Chart, Panel, Series, span
from workbench.datasets.manifest import load_fine, load_table
from workbench.formulas.conventions import pressure_factor
from workbench.formulas.j_estimates import k_by_geometry

elbow = solution_function("elbow")


@cache
def both_k() -> pd.DataFrame:
    return load_table("elbow_k").merge(computed_k(), on=GEOMETRY, suffixes=("", "_computed"))


def _F_errors(table: pd.DataFrame) -> pd.DataFrame:
    rows = table.query("n == 1")
    return rows.assign(off=off_pct(shape_factor(*(rows[name] for name in GEOMETRY)), rows.F))


@PAPER.claim(
    "k-coefficients",
    CONFIRMED,
    "Eq. 26 to 29 are the least-squares fit of Eq. 24 to Table 1.",
    "0.0005: half the last printed digit",
    where="Eq. 26 to 29",
)
def coefficients() -> Outcome:
    run, table = refitted("elbow_k"), load_table("elbow_k")
    printed = run.recipe.published.parameters
    found = [run.fits[""].parameters[name] for name in printed]
    close = within(np.subtract(found, list(printed.values())), 0.0005)
    return Outcome(
        listed(printed.values(), ".3f"),
        listed(found, ".3f"),
        close,
        difference_pct=peak(off_pct(found, list(printed.values()))),
        loads_pct=off_pct(
            k_formula(*(table[name] for name in GEOMETRY)), run.fits[""].predict(table)
        ),
    )


@PAPER.claim(
    "k-error",
    CONFIRMED,
    "Eq. 24 gives Table 1 to within −7.6 to 11.4 %.",
    "0.05 points: half the last printed digit",
    where="Section 3.2",
)
def error_range() -> Outcome:
    errors, table = refitted("elbow_k").fits[""].errors_pct, load_table("elbow_k")
    rounded = off_pct(k_formula(*(table[name] for name in GEOMETRY)), table.k)
    obtained = f"{span(errors, '+.2f')} %; with the rounded coefficients {span(rounded, '+.2f')} %"
    return Outcome(
        "−7.6 to +11.4 %",
        obtained,
        within([errors.min() + 7.6, errors.max() - 11.4], 0.05),
        difference_pct=peak(off_pct([errors.min(), errors.max()], [-7.6, 11.4])),
    )


@PAPER.claim(
    "k-table",
    NOT_REPRODUCED,
    "Table 1 follows by Eq. 23 from finite-element h1.",
    "3 % everywhere and 1 % in the median: two independent meshes",
    where="Table 1",
)
def k_from_h1() -> Outcome:
    both = both_k()
    errors = off_pct(both.k_computed, both.k)
    median = np.median(np.abs(errors))
    fine = k_by_geometry(load_fine("elbow_h1"), GEOMETRY).merge(computed_k(), on=GEOMETRY)
    return Outcome(
        f"{len(both)} values, {span(both.k, '.3f')}",
        f"computed k differs by {span(errors)} %, by {median:.2f} % in the median, "
        f"{(np.abs(errors) > 3).sum()} past 3 %; a finer mesh moves ours by "
        f"{span(off_pct(fine.k_x, fine.k_y))} %",
        within(errors, 3) and median <= 1,
        difference_pct=peak(errors),
        loads_pct=off_pct(both.k, both.k_computed),
    )


@PAPER.claim(
    "shape-factor",
    EXPLAINED,
    "Appendix A gives K over the range of Table 1.",
    "5 %: usual for a handbook fit; the paper states no bound",
    where="Appendix A",
)
def appendix_K() -> Outcome:
    rows, fine = _F_errors(load_table("elbow_h1")), _F_errors(load_fine("elbow_h1"))
    same, with_E = rows.merge(fine, on=GEOMETRY), off_pct(100 + rows.off, 100 * np.sqrt(1 - 0.3**2))
    return Outcome(
        "Eq. A2 to A6",
        f"{span(rows.off)} % from the computed F, {(rows.off.abs() > 5).sum()} of {len(rows)} past "
        "5 %; a finer mesh moves that by at most "
        f"{(same.off_x - same.off_y).abs().max():.1f} points. Had the paper taken K from J with E "
        f"and not E′, {span(with_E)} %",
        within(rows.off, 5),
        holds_if_explained=within(with_E, 5),
        difference_pct=peak(rows.off),
        loads_pct=off_pct(100, 100 + rows.off),
    )


@PAPER.claim(
    "case-count",
    CONFIRMED,
    "The analyses cover 100 geometries and 500 cases.",
    "exact: a count",
    where="Section 3.1",
)
def case_count() -> Outcome:
    geometries, exponents = len(load_table("elbow_k")), load_table("elbow_h1").n.nunique()
    counts = (geometries, geometries * exponents)
    return Outcome(
        "100, 500",
        listed(counts, "d"),
        counts == (100, 500),
        difference_pct=peak(off_pct(counts, (100, 500))),
    )


@PAPER.claim(
    "table-2-grid",
    NOT_REPRODUCED,
    "The verification cases of Table 2 are among the finite-element cases.",
    "exact: each geometry is in Table 1 or is not",
    where=None,
)
def verification_grid() -> Outcome:
    cases = load_table("elbow_cases").merge(load_table("elbow_k"), on=GEOMETRY, how="left")
    absent = cases[cases.k.isna()]
    obtained = (
        f"{len(absent)} cases, at r_m/t = {listed(absent.rm_t.unique(), 'g')}, have no "
        "row in Table 1"
    )
    return Outcome(f"{len(cases)} cases", obtained, absent.empty)


@PAPER.claim(
    "load-ratio", ERRATUM, "L_r = k S_r (section 4).", "1e-9: an identity", where="Section 4"
)
def load_ratio() -> Outcome:
    table = load_table("elbow_k")
    sizes = {"rm": table.rm_t, "t": 1, "bend_radius": table.bend_rm * table.rm_t}
    Lr = elbow(**sizes, theta_deg=180 * table.theta_pi, pressure=1, sigma_y=1).Lr
    Sr = table.rm_t / pressure_factor(np.pi * table.theta_pi.to_numpy())
    printed, corrected = table.k * Sr / Lr, Sr / table.k / Lr
    return Outcome(
        "k S_r",
        f"k S_r is {span(printed, '.2f')} times the L_r of Eq. 12; S_r / k is "
        f"{span(corrected, '.2f')} times it",
        within(printed - 1, 1e-9),
        within(corrected - 1, 1e-9),
        difference_pct=peak(off_pct(printed, 1)),
        loads_pct=off_pct(1, printed),
    )


@PAPER.exhibit
def k_figure() -> Iterator[Block]:
    both, angles, panels = both_k(), np.linspace(0.125, 0.5, 30), []
    for rm_t in (5, 10, 30):
        series = []
        for colour, bend_rm in enumerate((2, 6)):
            rows, name = (
                both[(both.rm_t == rm_t) & (both.bend_rm == bend_rm)],
                f"$R/r_m$ = {bend_rm}",
            )
            series += [
                Series(rows.theta_pi, rows.k, f"Table 1, {name}", "dots", colour),
                Series(rows.theta_pi, rows.k_computed, f"computed, {name}", "rings", colour),
                Series(angles, k_formula(rm_t, bend_rm, angles), f"Eq. 24, {name}", "line", colour),
            ]
        panels.append(Panel("θ/π", "k", series, f"$r_m/t$ = {rm_t}", y_range=(0.5, 1.45)))
    yield Chart("elbow-k", "k as printed, as recomputed, and by the printed closed form.", panels)
