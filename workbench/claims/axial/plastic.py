"""Tables 2 to 4, the limit pressure and Eq. 7, against our own plastic solves."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from workbench.assessment.evaluate import solution_function
from workbench.bodies.papers.axial_surface import AXES, limit_factor
from workbench.claims.axial import PAPER
from workbench.claims.base import (
    CONFIRMED,
    EXPLAINED,
    NOT_REPRODUCED,
    Outcome,
    in_load,
    listed,
    off_pct,
    peak,
    within,
)
from workbench.core.blocks import Block, Chart, Panel, Series, span
from workbench.datasets.interpolation import Grid
from workbench.datasets.manifest import computation, load_table

axial_surface = solution_function("axial-surface")

_IN_LOAD = "3 % in load, the (n + 1)th root of the ratio: two independent 3D meshes"


def _in_load(h1: pd.Series, reference: pd.Series, n: pd.Series) -> pd.Series:
    return 100 * ((h1 / reference) ** (1 / (n + 1)) - 1)


@cache
def both_h1() -> pd.DataFrame:
    keys = [*AXES, "n"]
    both = load_table("axial_h1").merge(
        load_table("axial_h1_computed"), on=keys, suffixes=("", "_computed")
    )
    return both.assign(
        off=off_pct(both.h1, both.h1_computed), in_load=_in_load(both.h1, both.h1_computed, both.n)
    )


@PAPER.claim(
    "h1-tables",
    NOT_REPRODUCED,
    "Tables 2 to 4 give h1 from 22° to the deepest point.",
    _IN_LOAD,
    where="Tables 2 to 4",
)
def h1_tables() -> Outcome:
    rows, mesh = (
        both_h1().query("phi_deg > 0"),
        computation("axial_h1_computed")["discretisation_error_pct"]["h1"],
    )
    obtained = (
        f"{span(rows.off, '+.0f')} % from ours, {rows.off.median():+.0f} % in the median; in load "
        f"{span(rows.in_load)} %, {(rows.in_load.abs() > 3).sum()} past 3 %; a finer mesh moves "
        f"ours by {mesh} % at most"
    )
    return Outcome(
        f"{len(rows)} values",
        obtained,
        within(rows.in_load, 3),
        difference_pct=peak(rows.in_load),
        loads_pct=in_load(rows.h1, rows.h1_computed, rows.n),
    )


@PAPER.claim(
    "limit-pressure",
    EXPLAINED,
    "Eq. 5 is within 4 % of finite-element limit pressures.",
    "4 %: the paper's bound",
    where="Section 3.2, Fig. 4",
)
def limit_pressure() -> Outcome:
    deepest = load_table("axial_h1_computed").query("rm_t != 10 and phi_deg == 90")
    at_7, at_10 = (deepest[deepest.n == n] for n in (7, 10))
    # The load at which the J of two exponents agree nears the limit load as 1/n, from below.
    sooner, later = (at_7.h1.to_numpy() / at_10.h1.to_numpy()) ** (1 / 3), at_10.limit_from_J
    first, second = np.log(10 / 7) / 3, np.log(28 / 16) / 12  # the mean 1/n of each pair
    limit = later * (later / sooner) ** (second / (first - second))
    errors, carried_on = off_pct(1, later), off_pct(1, limit)
    obtained = (
        f"{span(errors)} % from ours at n = 16 and 28, {(np.abs(errors) > 4).sum()} of "
        f"{len(errors)} past 4 %; with ours carried on to perfect plasticity, {span(carried_on)} %"
    )
    return Outcome(
        "4 %",
        obtained,
        within(errors, 4),
        holds_if_explained=within(carried_on, 4),
        difference_pct=peak(errors),
        loads_pct=carried_on,
    )


@PAPER.claim(
    "validation",
    NOT_REPRODUCED,
    "Eq. 7 agrees with finite elements for n = 4.72 and 3.46.",
    "5 % in the pressure at a given J, at the deepest point",
    where="Section 4.2",
    finding="h1-tables",
)
def validation() -> Outcome:
    errors, shares = [], np.geomspace(0.05, 3, 400)
    for _, rows in (
        load_table("axial_J").query("phi_deg == 90").groupby(["rm_t", "rho", "a_t", "n"])
    ):
        case = rows.iloc[0]
        sizes = {"rm": case.rm_t, "t": 1, "a": case.a_t, "c": case.rho * np.sqrt(case.rm_t)}
        pressure = shares * limit_factor(case.rho, case.a_t) / case.rm_t
        J = axial_surface(
            **sizes, pressure=pressure, E=1000, sigma_y=1, alpha=case.alpha, n=case.n
        ).J
        needed = np.interp(np.log(rows.J), np.log(1000 * J / case.a_t), np.log(shares))
        errors += list(off_pct(np.exp(needed), rows.p_pL))
    obtained = f"it needs {span(errors)} % more pressure than our solves to reach their J"
    return Outcome(
        "good agreement", obtained, within(errors, 5), difference_pct=peak(errors), loads_pct=errors
    )


@PAPER.claim(
    "repeated-computed",
    NOT_REPRODUCED,
    "Our h1 is 4.883 at both points where Table 4 prints it.",
    _IN_LOAD,
    where=None,
    finding="repeated-value",
)
def repeated_computed() -> Outcome:
    rows = both_h1().query("h1 == 4.883")
    obtained = f"{listed(rows.h1_computed, '.2f')} at {listed(rows.phi_deg, 'g')} degrees"
    return Outcome(
        "4.883 twice",
        obtained,
        within(rows.in_load, 3),
        difference_pct=peak(rows.off),
        loads_pct=in_load(rows.h1, rows.h1_computed, rows.n),
    )


@PAPER.claim(
    "between-radii",
    CONFIRMED,
    "h1 at R_m/t = 10 follows from that at 5 and 20.",
    _IN_LOAD,
    where=None,
    finding="h1-tables",
)
def between_radii() -> Outcome:
    table, axes = load_table("axial_h1_computed"), AXES | {"n": np.log}
    middle = table.query("rm_t == 10 and phi_deg > 0")
    between = Grid.from_table(table.query("rm_t != 10"), axes, "h1")(
        *(middle[name].to_numpy() for name in axes)
    )
    errors = _in_load(pd.Series(between, middle.index), middle.h1, middle.n)
    return Outcome(
        "our own h1 at 10",
        f"{span(errors)} % in load",
        within(errors, 3),
        difference_pct=peak(errors),
        loads_pct=in_load(between, middle.h1, middle.n),
    )


@PAPER.exhibit
def against_plastic_solves() -> Iterator[Block]:
    depths = list(enumerate(both_h1().query("phi_deg == 90").groupby("a_t")))
    panels = [
        Panel(
            "n",
            label,
            [
                Series(rows.n + 0.2 * (i - 1), rows[name], f"a/t = {a_t:g}", "rings", i)
                for i, (a_t, rows) in depths
            ],
            "deepest point",
        )
        for name, label in (
            ("off", "printed / computed − 1 (%)"),
            ("in_load", "the same in load (%)"),
        )
    ]
    yield Chart("axial-h1-computed", "Tables 2 to 4 against the computed h1.", panels, 2)
