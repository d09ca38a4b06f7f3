"""The shape factor, and what the printed tables and equations show by themselves."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.evaluate import solution_function
from workbench.audit.cells import audit
from workbench.bodies.papers.axial_surface import AXES, F_table, h1_rows, h1_table
from workbench.claims.axial import PAPER
from workbench.claims.base import (
    CONFIRMED,
    GARBLED,
    NOT_REPRODUCED,
    Outcome,
    in_load,
    listed,
    off_pct,
    peak,
    refitted,
    within,
)
from workbench.core.blocks import Block, Chart, Listing, Panel, Series, span
from workbench.datasets.interpolation import Grid
from workbench.datasets.manifest import computation, load_table
from workbench.formulas.j_estimates import effective_crack

axial_surface = solution_function("axial-surface")

_CRACK: dict[str, Any] = {
    "rm": 50,
    "t": 10,
    "a": 4,
    "c": 30,
    "E": 200e3,
    "sigma_y": 400,
    "alpha": 1,
    "n": 7,
}
_F_TOLERANCE = "3 %: two independent 3D meshes"


@cache
def both_F() -> pd.DataFrame:
    both = load_table("axial_F").merge(
        load_table("axial_F_computed"), on=list(AXES), suffixes=("", "_computed")
    )
    return both.assign(off=off_pct(both.F, both.F_computed))


def _F_outcome(rows: pd.DataFrame) -> Outcome:
    mesh = computation("axial_F_computed")["discretisation_error_pct"]["F"]
    obtained = (
        f"{span(rows.off)} % from the computed F, {rows.off.abs().median():.1f} % in the median, "
        f"{(rows.off.abs() > 3).sum()} past 3 %; a finer mesh moves ours by {mesh} % at most"
    )
    return Outcome(
        f"{len(rows)} values",
        obtained,
        within(rows.off, 3),
        difference_pct=peak(rows.off),
        loads_pct=off_pct(rows.F_computed, rows.F),
    )


@PAPER.claim(
    "table-1",
    NOT_REPRODUCED,
    "Table 1 gives F from 22° to the deepest point.",
    _F_TOLERANCE,
    where="Table 1",
    finding="table-1-surface",
)
def inner_F() -> Outcome:
    return _F_outcome(both_F().query("phi_deg > 0"))


@PAPER.claim(
    "table-1-surface",
    NOT_REPRODUCED,
    "Table 1 gives F at the surface point.",
    f"{_F_TOLERANCE}; K has no limit there, so the two conventions differ too",
    where="Table 1",
)
def surface_F() -> Outcome:
    return _F_outcome(both_F().query("phi_deg == 0"))


@PAPER.claim("case-count", CONFIRMED, "There are 96 analyses.", "exact: a count", where="Section 2")
def case_count() -> Outcome:
    count = len(h1_rows().drop_duplicates(["rm_t", "rho", "a_t", "n"]))
    return Outcome("96", str(count), count == 96, difference_pct=peak(off_pct(count, 96)))


@PAPER.claim(
    "h1-range",
    CONFIRMED,
    "h1 in Tables 2 to 4 runs from 0.1 to 50.",
    "half the last printed digit",
    where="Section 4.1",
)
def h1_range() -> Outcome:
    h1 = load_table("axial_h1").h1
    return Outcome(
        "0.1 to 50",
        span(h1, "g"),
        within([h1.min() - 0.1, h1.max() - 50], [0.05, 0.5]),
        difference_pct=peak(off_pct([h1.min(), h1.max()], [0.1, 50])),
    )


@PAPER.claim(
    "repeated-value",
    NOT_REPRODUCED,
    "Table 4 has h1 = 4.883 at both 0° and 22° (R_m/t = 5, ρ = 0.5, a/t = 0.4).",
    "the audit's alarm level; the text cannot tell the true value",
    where="Table 4",
)
def repeated_value() -> Outcome:
    suspects = [
        s for s in audit(load_table("axial_h1").query("n == 10"), "h1").suspects if s.value == 4.883
    ]
    named = [f"the trend gives {s.expected:.2g} at {s.at['phi_deg']:g}°" for s in suspects]
    return Outcome(
        "4.883 twice",
        "; ".join(named) or "both follow the trend",
        not suspects,
        difference_pct=peak(off_pct(4.883, [s.expected for s in suspects] or 4.883)),
        loads_pct=in_load(4.883, [s.expected for s in suspects], 10),
    )


@PAPER.claim(
    "quadratic-interpolation",
    NOT_REPRODUCED,
    "A parabola, which the paper uses in n, would serve between the tabulated a/t too.",
    "h1 must stay positive",
    where=None,
)
def quadratic_interpolation() -> Outcome:
    h1 = load_table("axial_h1").pivot_table("h1", "a_t", ["rm_t", "rho", "n", "phi_deg"])
    between = np.vander(np.linspace(0.1, 0.75, 131), 3) @ np.polyfit(h1.index, h1.to_numpy(), 2)
    least = between.min(axis=0)
    rm_t, rho, n, phi = h1.columns[least.argmin()]
    obtained = (
        f"down to {span([least.min()], '.2f')}, at R_m/t = {rm_t:g}, ρ = {rho:g}, n = {n:g}, "
        f"φ = {phi:g}°; negative on {(least < 0).sum()} of {len(least)} curves"
    )
    return Outcome("h1 > 0", obtained, least.min() > 0)


@PAPER.claim(
    "load-symbol",
    GARBLED,
    "The plastic zone of Eq. 8, scaled by 1 / (1 + (ρ/ρ_L)²), is GE/EPRI's.",
    "1e-9: an identity with the constraint paper's Eq. 4 to 6, at the limit load and twice that",
    where="Eq. 8",
    finding="text",
)
def load_symbol() -> Outcome:
    loads = np.array([1.0, 2.0])
    found = axial_surface(**_CRACK, pressure=loads * axial_surface(**_CRACK).limit_load)
    zone = effective_crack(0, found.K, _CRACK["sigma_y"], _CRACK["n"], 0)
    corrected, wanted = (found.a_effective - _CRACK["a"]) / zone, 1 / (1 + loads**2)
    # ρ_L is defined nowhere, so the printed form gets the one that suits it best.
    rho = _CRACK["c"] / np.sqrt(_CRACK["rm"] * _CRACK["t"])
    trials = [off_pct(1 / (1 + (rho / rho_L) ** 2), wanted) for rho_L in np.geomspace(0.1, 10, 400)]
    printed = min(trials, key=lambda errors: np.abs(errors).max())
    return Outcome(
        "ρ/ρ_L",
        f"no ρ_L brings it nearer than {abs(peak(printed)):.0f} %; with p/p_L the factors are "
        f"{listed(corrected, '.2f')}",
        within(printed, 1e-7),
        within(corrected - wanted, 1e-9),
        difference_pct=peak(printed),
    )


@PAPER.claim(
    "modulus",
    GARBLED,
    "At small loads Eq. 7 returns the J_e of Eq. 3.",
    "0.01 %: an identity",
    where="Eq. 7",
    finding="text",
)
def modulus() -> Outcome:
    found = axial_surface(**_CRACK, pressure=0.01)
    printed = axial_surface(**_CRACK, pressure=0.01, nu=0).J
    errors = off_pct([printed, found.J], found.J_elastic)
    obtained = f"{errors[0]:+.1f} % in plane strain; with E′, {errors[1]:.2f} %"
    return Outcome(
        "K² / E",
        obtained,
        within(errors[0], 0.01),
        within(errors[1], 0.01),
        difference_pct=peak(errors[0]),
    )


@PAPER.exhibit
def interpolation() -> Iterator[Block]:
    rows = []
    for name, grid in (("F", F_table()), ("h1", h1_table())):
        for axis, symbol in list(enumerate(["R_m/t", "ρ", "a/t", "φ", "n"]))[1 : len(grid.nodes)]:
            errors = grid.leave_one_out(axis)
            rows.append([name, symbol, f"{np.median(np.abs(errors)):.1f}", span(errors)])
    caption = "Leave-one-out error of the interpolation; the gap is twice that in use"
    yield Listing(["Table", "Level left out", "Median (%)", "Range (%)"], rows, caption)

    computed = load_table("axial_F_computed")
    middle, ends = computed.query("rm_t == 10"), computed.query("rm_t != 10")
    points, inner = [middle[name].to_numpy() for name in AXES], middle.phi_deg.to_numpy() > 0
    estimates = {
        "our own F at 5 and 20, interpolated": Grid.from_table(ends, AXES, "F")(*points),
        "Table 1, interpolated": F_table()(*points),
        "our closed form of F": refitted("axial_F").fits[""].predict(middle),
    }
    rows = [
        [name, span(off_pct(F, middle.F)[inner]), span(off_pct(F, middle.F)[~inner])]
        for name, F in estimates.items()
    ]
    caption = "What R_m/t = 10 costs: error against F computed there"
    yield Listing(["Estimate", "22° to 90° (%)", "Surface point (%)"], rows, caption)


@PAPER.exhibit
def along_the_front() -> Iterator[Block]:
    table, phi, panels = h1_rows().query("rm_t == 5 and rho == 0.5"), np.linspace(0, 90, 31), []
    for a_t, depth in table.groupby("a_t"):
        series = []
        for colour, (n, rows) in enumerate(depth.groupby("n")):
            series += [
                Series(phi, h1_table()(5, 0.5, a_t, phi, n), f"n = {n:g}", "line", colour),
                Series(rows.phi_deg, rows.h1, "", "dots", colour),
            ]
        panels.append(Panel("φ (degrees)", "$h_1$", series, f"a/t = {a_t:g}", from_zero=True))
    caption = (
        "h1 along the front for R_m/t = 5 and ρ = 0.5: the tables (dots) and their interpolation."
    )
    yield Chart("axial-h1", caption, panels)


@PAPER.exhibit
def against_finite_elements() -> Iterator[Block]:
    inner, surface = [], []
    for i, (a_t, rows) in enumerate(both_F().groupby("a_t")):
        ends, rest = rows.query("phi_deg == 0"), rows.query("phi_deg > 0")
        inner.append(Series(rest.phi_deg + 1.5 * (i - 1), rest.off, f"a/t = {a_t:g}", "rings", i))
        surface.append(Series(a_t / (ends.rho * np.sqrt(ends.rm_t)), ends.off, "", "rings", i))
    label = "Table 1 / computed − 1 (%)"
    panels = [
        Panel("φ (degrees)", label, inner, "below the surface"),
        Panel("a/c", label, surface, "surface point", "x"),
    ]
    caption = (
        "Table 1 against the computed F, for all 24 geometries. The end of a long crack is sharp, "
        "and K falls so steeply into it that the place of the surface point decides its value."
    )
    yield Chart("axial-F", caption, panels, 2)
