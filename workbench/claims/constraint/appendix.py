"""The closed forms of the appendix, and the numbers quoted in the text."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from workbench.assessment.evaluate import solution_function
from workbench.bodies.papers import pipe_fcc
from workbench.bodies.specimens.edge_cracked import (
    PRINTED_SIGMA_Y,
    PUBLISHED_A_W,
    PUBLISHED_H1,
    PUBLISHED_N,
    SPECIMENS,
    printed_beta_T,
)
from workbench.claims.base import (
    CONFIRMED,
    ERRATUM,
    EXPLAINED,
    NOT_REPRODUCED,
    Outcome,
    in_load,
    listed,
    off_pct,
    peak,
    within,
)
from workbench.claims.constraint import PAPER
from workbench.claims.constraint.columns import J_TOLERANCE_PCT, T_TOLERANCE_MPA, columns
from workbench.core.arrays import Array
from workbench.core.blocks import Block, Chart, Listing, Panel, Series, span
from workbench.datasets.manifest import load_fine, load_table
from workbench.formulas.conventions import epri_length, epri_load

senb = solution_function("senb")
sent_clamped = solution_function("sent-clamped")

_HALF_DIGIT = "half the last printed digit"


@cache
def computed_specimens() -> pd.DataFrame:
    """The finite-element specimens beside the appendix."""
    parts = []
    for name, rows in load_table("specimen").query("n == 1").groupby("specimen", sort=False):
        specimen, x = SPECIMENS[name], rows.a_W.to_numpy()
        nominal = specimen.limit(x) * (6 if name == "senb" else 1)  # stress over σ_y at P_L
        printed = np.where(x <= specimen.deepest_beta, specimen.beta_T(x), np.nan)
        parts.append(
            rows.assign(f_printed=specimen.f(x), beta=rows.T_stress * nominal, beta_printed=printed)
        )
    return pd.concat(parts)


def plane_specimens() -> pd.DataFrame:
    return columns()[columns().plane_strain]


def left_by_their_own(rows: pd.DataFrame, ours: Any, theirs: Any) -> Array:
    """Our differences from the closed forms, less those of the paper's finite elements where it
    has any."""
    own, left = plane_specimens().assign(off=np.asarray(theirs)), np.array(ours, dtype=float)
    for name, some in own.groupby("solution"):
        mine, known = (rows.specimen == name).to_numpy(), some.groupby("a_W").off.mean()
        left[mine] -= np.interp(rows.a_W[mine], known.index, known, 0, 0)
    return left


def h1_at_printed_point(table: pd.DataFrame) -> pd.Series:
    rows = table[(table.a_W == PUBLISHED_A_W) & (table.n == PUBLISHED_N)]
    return rows.set_index("specimen").h1[list(PUBLISHED_H1)]


@PAPER.claim(
    "shape-factors",
    NOT_REPRODUCED,
    "Eq. A.4, Eq. A.10 and Table 9 give f, for a/W 0.05 to 0.8.",
    "1.5 %: the closed forms' own accuracy and the mesh error",
    where="Section 4.1 and appendix",
    finding="beta-T",
)
def shape_factors() -> Outcome:
    rows = computed_specimens()
    errors = off_pct(rows.f, rows.f_printed)
    own = plane_specimens()
    theirs, ours = in_load(own.our_J, own.J_el, 1), in_load(own.J_el, own.computed_J, 1)
    return Outcome(
        "the closed forms",
        f"computed f differs by {span(errors, '+.2f')} %; that of the paper's own finite elements "
        f"by {span(theirs)} %, and ours is {span(ours)} % from those",
        within(errors, 1.5),
        holds_if_explained=within(left_by_their_own(rows, errors, theirs), 1.5),
        difference_pct=peak(errors),
        loads_pct=errors,
    )


@PAPER.claim(
    "beta-T",
    NOT_REPRODUCED,
    "Eq. A.5, A.8 and A.12 give β_T over their stated ranges.",
    f"{T_TOLERANCE_MPA / PRINTED_SIGMA_Y:.3f}, which is {T_TOLERANCE_MPA} MPa at the paper's σ_y",
    where="Section 4.1 and appendix",
)
def beta_T() -> Outcome:
    rows = computed_specimens().dropna()
    differences = (rows.beta - rows.beta_printed).groupby(rows.specimen, sort=False)
    obtained = "; ".join(f"{name} {span(values, '+.3f')}" for name, values in differences)
    obtained += "; the per cent is of the largest β_T"
    close = within(rows.beta - rows.beta_printed, T_TOLERANCE_MPA / PRINTED_SIGMA_Y)
    own = plane_specimens()
    theirs, ours = own["T"] - own.our_T, own.computed_T - own["T"]
    in_MPa = (rows.beta - rows.beta_printed) * PRINTED_SIGMA_Y
    return Outcome(
        "the polynomials",
        f"computed β_T differs: {obtained}. The paper's own finite-element T is {span(theirs)} MPa "
        f"from the polynomials, and ours is {span(ours)} MPa from that",
        close,
        holds_if_explained=within(left_by_their_own(rows, in_MPa, theirs), T_TOLERANCE_MPA),
        difference_pct=peak(100 * (rows.beta - rows.beta_printed) / rows.beta.abs().max()),
    )


@PAPER.claim(
    "finite-element-T",
    CONFIRMED,
    "The T of the plane strain specimens in Tables 1 to 8 are finite-element values.",
    f"{T_TOLERANCE_MPA} MPa, as for the closed forms",
    where="Tables 1 to 8",
)
def finite_element_T() -> Outcome:
    computed, differences = computed_specimens().groupby("specimen"), []
    for name, printed in printed_beta_T().groupby("solution"):
        ours = CubicSpline(*computed.get_group(name)[["a_W", "beta"]].to_numpy().T)
        differences += list((ours(printed.a_W) - printed.beta_T) * PRINTED_SIGMA_Y)
    obtained = f"computed T differs by {span(differences)} MPa; the per cent is of σ_y"
    return Outcome(
        f"{len(differences)} depths",
        obtained,
        within(differences, T_TOLERANCE_MPA),
        difference_pct=peak(100 * np.array(differences) / PRINTED_SIGMA_Y),
    )


_H1_TOLERANCE = "11 %, which at n = 10 is 1 % in load"


def _h1_outcome(name: str, remark: str = "", explained: bool = False) -> Outcome:
    found, fine = (
        h1_at_printed_point(load_table("specimen"))[name],
        h1_at_printed_point(load_fine("specimen"))[name],
    )
    error = off_pct(found, PUBLISHED_H1[name])[0]
    load = in_load(PUBLISHED_H1[name], found, PUBLISHED_N)[0]
    return Outcome(
        f"{PUBLISHED_H1[name]:g}",
        f"{found:.3f}, or {load:.1f} % in load; on the fine mesh {fine:.3f}{remark}",
        within(error, 11),
        holds_if_explained=explained,
        difference_pct=peak(off_pct(PUBLISHED_H1[name], found)),
        loads_pct=load,
    )


@PAPER.claim(
    "h1",
    EXPLAINED,
    "GE/EPRI's h1 of the SENB at a/W = 0.25 and n = 10.",
    _H1_TOLERANCE,
    where="Section 4.2.1",
)
def h1() -> Outcome:
    pads = load_table("senb_pad")
    remark = f"; with load pads of {listed(pads.pad_W, 'g')} W it is {listed(pads.h1, '.3f')}"
    return _h1_outcome("senb", remark, np.abs(off_pct(pads.h1, PUBLISHED_H1["senb"])).min() <= 11)


@PAPER.claim(
    "h1-sent",
    NOT_REPRODUCED,
    "GE/EPRI's h1 of SENT(P) at a/W = 0.25 and n = 10.",
    _H1_TOLERANCE,
    where="Section 4.2.1",
)
def h1_sent() -> Outcome:
    return _h1_outcome("sent-pin")


@PAPER.claim(
    "sent-plastic-factor",
    ERRATUM,
    "Eq. 2 with h1 = 2.17 gives the plastic J of SENT(P).",
    "a factor of 2: half way, in ratio, between two readings that differ by a/W = 1/4",
    where="Eq. 2",
)
def sent_plastic_factor() -> Outcome:
    x, name = PUBLISHED_A_W, "sent-pin"
    corrected = PUBLISHED_H1[name] / h1_at_printed_point(load_table("specimen"))[name]
    loads = (epri_load(name, x) / SPECIMENS[name].limit(x)) ** (PUBLISHED_N + 1)
    printed = corrected * (1 - x) / epri_length(name, x) * loads
    obtained = f"{printed:.2f} times the computed J; with a/W and P_0, {corrected:.2f} times"
    return Outcome(
        "no factor a/W",
        obtained,
        within(np.log2(printed), 1),
        within(np.log2(corrected), 1),
        difference_pct=peak(off_pct(printed, 1)),
        loads_pct=in_load(printed, 1, PUBLISHED_N),
    )


@PAPER.claim(
    "table-9-origin",
    ERRATUM,
    "Table 9 starts at the f of an edge crack in a half plane.",
    "0.001: the last printed digit",
    where="Table 9",
)
def table_9_origin() -> Outcome:
    printed, used = (load_table("sent_clamped_f", as_printed=flag).f[0] for flag in (True, False))
    limit = float(SPECIMENS["sent-pin"].f(0.0))
    obtained = f"{limit:.3f} by Eq. A.10; {load_table('pipe_fcc_f').f[0]} in Table 10"
    return Outcome(
        f"{printed}",
        obtained,
        within(printed - limit, 0.001),
        within(used - limit, 0.001),
        difference_pct=peak(off_pct(printed, limit)),
        # At a/W = 0 there is no crack, so this is half way to the table's next value.
        loads_pct=off_pct(
            *(np.mean([f, load_table("sent_clamped_f").f[1]]) for f in (used, printed))
        ),
    )


@PAPER.claim(
    "stray-width",
    ERRATUM,
    "Eq. A.10 gives the J_el of the pin-loaded specimens in Table 4.",
    f"{J_TOLERANCE_PCT} %, as for the tables",
    where="Eq. A.10",
)
def stray_width() -> Outcome:
    rows = columns().query("table == 4 and solution == 'sent-pin'")
    printed, corrected = (off_pct(J, rows.J_el) for J in (rows.our_J * rows.W, rows.our_J))
    return Outcome(
        f"{listed(rows.J_el, 'g')} N/mm",
        f"{listed(rows.our_J * rows.W, '.0f')}; without the W, {listed(rows.our_J, '.2f')}",
        within(printed, J_TOLERANCE_PCT),
        within(corrected, J_TOLERANCE_PCT),
        difference_pct=peak(printed),
        loads_pct=[in_load(rows.our_J * W, rows.J_el, 1) for W in (rows.W, rows.W / 1000)],  # mm, m
    )


@PAPER.claim(
    "fcc-sign",
    ERRATUM,
    "Eq. A.21 is continuous at α_0 and gives Table 8's limit load.",
    "0.05 % in the load; 0.5 % in the jump, as α_0 is a fit",
    where="Eq. A.21",
)
def fcc_sign() -> Outcome:
    pipe = next(columns().query("solution == 'pipe-fcc'").itertuples())
    eta = pipe.W / (pipe.B - pipe.W)
    depths = pipe_fcc.transition_depth(eta) + np.array([-1e-9, 1e-9])
    texts, holds, loads = [], [], []
    for sign in (-1, 1):
        before, after = np.asarray(pipe_fcc.limit_factor(depths, eta, sign))
        area = 2 * np.pi * (pipe.B - pipe.W / 2) * pipe.W
        load = pipe_fcc.limit_factor(pipe.a_W, eta, sign) * area * PRINTED_SIGMA_Y
        loads.append(load)
        texts.append(f"{load:.0f} N and a jump of {100 * abs(after / before - 1):.1f} %")
        holds.append(within(off_pct([load, after], [pipe.P_L, before]), [0.05, 0.5]))
    return Outcome(
        f"{pipe.P_L:.0f} N",
        "; with the plus sign, ".join(texts),
        holds[0],
        holds[1],
        difference_pct=peak(off_pct(loads[0], pipe.P_L)),
        loads_pct=off_pct(loads[0], pipe.P_L),
    )


@PAPER.claim(
    "branches",
    CONFIRMED,
    "The two branches of Eq. A.2, and those of Eq. A.7, meet.",
    "0.5 %: their constants are rounded",
    where=None,
)
def branches() -> Outcome:
    joints = (("senb", 0.18), ("sent-pin", 0.545))
    jumps = [
        off_pct(SPECIMENS[name].limit(x + 1e-9), SPECIMENS[name].limit(x))[0] for name, x in joints
    ]
    return Outcome(
        "no jump", f"{listed(jumps, '+.2f')} %", within(jumps, 0.5), difference_pct=peak(jumps)
    )


@PAPER.claim(
    "equal-beta",
    CONFIRMED,
    "SENB and SENT(C) have the same β_T near a/W = 0.1 (section 6.1).",
    "0.01 in a/W, as for a match",
    where="Section 6.1",
)
def equal_beta() -> Outcome:
    crossing = brentq(
        lambda x: SPECIMENS["senb"].beta_T(x) - SPECIMENS["sent-clamped"].beta_T(x), 0, 0.5
    )
    return Outcome(
        "0.1078",
        f"{crossing:.4f}",
        within(crossing - 0.1078, 0.01),
        difference_pct=peak(off_pct(crossing, 0.1078)),
    )


@PAPER.claim(
    "quoted-loads",
    CONFIRMED,
    "The limit loads quoted in sections 6.1 and 7.2, in N.",
    f"{_HALF_DIGIT}; for 33652.3, of the width 21.6 that it is calculated from",
    where="Sections 6.1 and 7.2",
)
def quoted_loads() -> Outcome:
    shallow = senb(a=1.078, W=10, B=5, sigma_y=300).limit_load
    found = [
        shallow,
        1.02 * shallow,
        sent_clamped(a=0.1078 * 18.15, W=18.15, B=5, sigma_y=300).limit_load,
        0.99 * sent_clamped(a=0.091 * 21.6, W=21.6, B=5, sigma_y=300).limit_load,
        senb(a=5, W=10, B=10, sigma_y=407).limit_load,
        senb(a=12.5, W=25, B=12.5, sigma_y=458.5).limit_load,
    ]
    printed = [4152.4, 4235.5, 28047.8, 33652.3, 3580, 12620]
    close = within(np.subtract(found, printed), [0.05] * 3 + [found[3] * 0.05 / 21.6, 5, 5])
    return Outcome(
        listed(printed, "g"),
        listed(found, ".1f"),
        close,
        difference_pct=peak(off_pct(found, printed)),
        loads_pct=off_pct(printed, found),
    )


@PAPER.claim(
    "plane-stress-ratio",
    CONFIRMED,
    "The SENT(C) limit load is 1.154 times its plane stress value, B (W − a) σ_y.",
    "0.001: the last printed digit",
    where="Section 7.2",
)
def plane_stress_ratio() -> Outcome:
    ratio = sent_clamped(a=1, W=2, B=1, sigma_y=1).limit_load
    return Outcome(
        "1.154",
        f"{ratio:.4f}",
        within(ratio - 1.154, 0.001),
        difference_pct=peak(off_pct(ratio, 1.154)),
    )


@PAPER.exhibit
def constraint_figures() -> Iterator[Block]:
    computed, printed, series = computed_specimens(), printed_beta_T(), []
    for colour, (name, specimen) in enumerate(SPECIMENS.items()):
        x = np.linspace(0, specimen.deepest_beta, 40)
        ours, theirs = computed[computed.specimen == name], printed[printed.solution == name]
        series += [
            Series(x, specimen.beta_T(x), f"{name}, appendix", "line", colour),
            Series(theirs.a_W, theirs.beta_T, f"{name}, tables", "dots", colour),
            Series(ours.a_W, ours.beta, f"{name}, computed", "rings", colour),
        ]
    x = np.linspace(0, 0.8, 40)
    series.append(Series(x, polyval(x, pipe_fcc.BETA_T), "pipe-fcc, appendix", "dashed"))
    caption = "β_T of the specimens: the appendix, the paper's finite elements, and ours."
    yield Chart("constraint-beta-T", caption, [Panel("a/W", r"$\beta_T$", series)], 1)

    groups = list(enumerate(load_table("pipe_twc").query("n == 1").groupby("rm_t")))
    panels = [
        Panel(
            "θ/π",
            label,
            [
                Series(rows.theta_pi, rows[column], f"$R_m/t$ = {rm_t:g}", "line", i)
                for i, (rm_t, rows) in groups
            ],
        )
        for column, label in (("f_mid", "f"), ("beta_T_mid", r"$\beta_T$"))
    ]
    yield Chart("constraint-pipe", "The computed through-wall pipe at mid-wall.", panels, 2)
    names = ["specimen", "a_W", "f", "f_printed", "beta", "beta_printed"]
    headings = ["Specimen", "a/W", "f computed", "f appendix", "β_T computed", "β_T appendix"]
    rows = computed[names].round(4).to_numpy().tolist()
    yield Listing(headings, rows, "The computed specimens beside the appendix", folded=True)
