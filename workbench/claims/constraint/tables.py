"""Tables 1 to 8, cell by cell."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from workbench.claims.base import (
    CONFIRMED,
    ERRATUM,
    EXPLAINED,
    NEEDS_DATA,
    NOT_REPRODUCED,
    Outcome,
    in_load,
    listed,
    off_pct,
    peak,
    within,
)
from workbench.claims.constraint import PAPER
from workbench.claims.constraint.columns import (
    J_TOLERANCE_PCT,
    T_TOLERANCE_MPA,
    columns,
    pipe_column,
)
from workbench.core.arrays import Array
from workbench.core.blocks import Block, Listing, span

_LENGTHS = {"senb": 4, "sent-pin": 12, "sent-clamped": 5}  # H/W
_LOAD_VERDICTS = {6: ERRATUM, 8: ERRATUM}


def _misfits(rows: pd.DataFrame) -> pd.DataFrame:
    load = (rows.our_load - rows.P_L).abs() > np.maximum(0.0005 * rows.P_L, 0.5)
    return rows[load | ((rows.our_a - rows.a).abs() > np.maximum(0.0005 * rows.a, 0.005))]


def loads(table: int) -> Outcome:
    printed, used = (columns(flag).query(f"table == {table}") for flag in (True, False))
    obtained = listed(printed.our_load, ".0f")
    if not printed.our_load.equals(used.our_load):
        obtained += f"; corrected, {listed(used.our_load, '.0f')}"
    return Outcome(
        listed(printed.P_L, ".0f"),
        obtained,
        _misfits(printed).empty,
        _misfits(used).empty,
        difference_pct=peak(off_pct(printed.P_L, printed.our_load)),
        loads_pct=off_pct(printed.P_L, printed.our_load),
    )


def _close(J: Array, T: Array) -> bool:
    return within(J, J_TOLERANCE_PCT) and within(T, T_TOLERANCE_MPA)


def _differences(rows: pd.DataFrame, by: str) -> tuple[Array, Array]:
    return off_pct(rows[f"{by}_J"], rows.J_el), (rows[f"{by}_T"] - rows["T"]).to_numpy()


def elastic(table: int) -> Outcome:
    """Table 7 is all 3D, of which the paper claims no agreement with the appendix."""
    rows = columns().query(f"table == {table} and solution != 'pipe-twc'")
    rows = rows if table == 7 else rows[rows.plane_strain | (rows.solution == "pipe-fcc")]
    (J, T), ours = _differences(rows, "our"), _differences(rows, "computed")
    by_ours = f"by our finite elements J_el {span(ours[0])} %, T {span(ours[1])} MPa"
    printed = f"J_el {listed(rows.J_el, 'g')}; T {listed(rows['T'], 'g')}"
    if table == 7:
        return Outcome(
            printed,
            by_ours,
            _close(*ours),
            difference_pct=peak(ours[0]),
            loads_pct=in_load(rows.J_el, rows.computed_J, 1),
        )
    obtained = f"by the appendix J_el {span(J)} %, T {span(T)} MPa; {by_ours}"
    return Outcome(
        printed,
        obtained,
        _close(J, T),
        holds_if_explained=_close(*ours),
        difference_pct=peak(J),
        loads_pct=in_load(rows.our_J, rows.J_el, 1),
    )


@PAPER.claim(
    "finite-element-J",
    CONFIRMED,
    "The J_el and T of all specimens, in plane strain and in 3D, are finite-element values.",
    f"{J_TOLERANCE_PCT} % and {T_TOLERANCE_MPA} MPa, as for the closed forms",
    where="Tables 1 to 8",
)
def finite_element_values() -> Outcome:
    J, T = _differences(columns()[columns().solution.isin(_LENGTHS)], "computed")
    obtained = f"our J_el differs by {span(J)} %, and our T by {span(T)} MPa"
    return Outcome(
        f"{len(J)} specimens",
        obtained,
        _close(J, T),
        difference_pct=peak(J),
        loads_pct=in_load(100, 100 + J, 1),
    )


for _table in range(1, 9):
    PAPER.claim(
        f"table-{_table}-load",
        _LOAD_VERDICTS.get(_table, CONFIRMED),
        f"In Table {_table}, a = α W, and P_L is L_r times the appendix's limit load.",
        "0.05 %, or half the last digit: the printed sizes are rounded",
        where=f"Table {_table}",
    )(partial(loads, _table))
    PAPER.claim(
        f"table-{_table}-elastic",
        CONFIRMED if _table == 7 else EXPLAINED,
        f"In Table {_table}, the finite-element J_el and T "
        + (
            "are those of the middle of 3D specimens."
            if _table == 7
            else "agree with the appendix."
        ),
        f"{J_TOLERANCE_PCT} % and {T_TOLERANCE_MPA} MPa, for 'very close'",
        where=f"Section 4.1 and Table {_table}",
        finding="beta-T" * (_table != 7),
    )(partial(elastic, _table))


@PAPER.claim(
    "lengths",
    NOT_REPRODUCED,
    "Each specimen has the H/W for which the appendix holds.",
    "0.05 %: the printed rounding",
    where=None,
)
def lengths() -> Outcome:
    rows = columns()[columns().solution.isin(_LENGTHS)]
    wrong = rows[np.abs(off_pct(rows.H / rows.W, rows.solution.map(_LENGTHS))) > 0.05]
    named = [f"{r.specimen} of Table {r.table} has {r.H / r.W:.1f}" for r in wrong.itertuples()]
    return Outcome(
        "SENB 4, SENT(P) 12, SENT(C) 5",
        "; ".join(named) or "all do",
        wrong.empty,
        difference_pct=peak(off_pct(rows.H / rows.W, rows.solution.map(_LENGTHS))),
    )


@PAPER.claim(
    "pipe-point",
    CONFIRMED,
    "The through-wall pipe of Tables 6 and 7 has these J_el and T at mid-wall.",
    "5 % and 10 %: two independent 3D meshes, and T is the harder to extract",
    where="Tables 6 and 7",
)
def pipe_point() -> Outcome:
    pipe = pipe_column()
    return Outcome(
        f"{pipe.J_el} N/mm, {pipe.T} MPa".replace("-", "−"),
        f"{pipe.our_J:.2f} N/mm, {pipe.our_T:.1f} MPa".replace("-", "−"),
        within(off_pct([pipe.our_J, pipe.our_T], [pipe.J_el, pipe.T]), [5, 10]),
        difference_pct=peak(off_pct([pipe.our_J, pipe.our_T], [pipe.J_el, pipe.T])),
        loads_pct=in_load(pipe.J_el, pipe.our_J, 1),
    )


@PAPER.claim(
    "equal-values",
    CONFIRMED,
    "The matched bodies of Tables 2 to 8 have equal J_el and T.",
    "2 %: for 'matched'",
    where="Tables 2 to 8",
)
def equal_values() -> Outcome:
    thin_3d = (columns().table == 7) & (columns().B == 5)  # shown as not matching
    groups = columns()[(columns().table > 1) & ~thin_3d].groupby("table")[["J_el", "T"]]
    spread = (100 * (groups.max() - groups.min()) / groups.mean().abs()).max()
    return Outcome(
        "equal",
        f"J_el within {spread.J_el:.1f} %, T within {spread['T']:.1f} %",
        within(spread, 2),
        difference_pct=peak(spread),
    )


@PAPER.claim(
    "plastic-trends",
    CONFIRMED,
    "Lower T gives higher J_pl (Table 1), perfect plasticity higher J_pl than hardening (Tables 2 "
    "to 5), and corrected specimens the J_pl of their reference.",
    "the order of the printed values; 5 % for 'agreement'",
    where="Sections 5 to 7",
)
def plastic_trends() -> Outcome:
    rows = columns()
    falling = rows.query("table == 1").sort_values("T").J_eph.is_monotonic_decreasing
    perfect = (rows.J_epp / rows.J_eph).dropna()
    reference = rows[
        np.where(rows.table < 7, rows.specimen == "SENB", rows.specimen.isin(["TWC", "FCC"]))
    ]
    corrected = rows[rows.specimen.str.endswith("-c")]
    errors = off_pct(corrected.J_eph, corrected.table.map(reference.set_index("table").J_eph))
    return Outcome(
        "as stated",
        f"J_pl {'falls' if falling else 'does not fall'} as T rises; perfectly plastic over "
        f"hardening {span(perfect, '.2f')}; corrected specimens {span(errors)} %",
        falling and perfect.min() > 1 and within(errors, 5),
        difference_pct=peak(errors),
    )


@PAPER.claim(
    "plastic-values",
    NEEDS_DATA,
    "The J_pl with hardening, in Tables 1 to 8 and section 7.2, follow from the paper's materials.",
    "none: the hardening curve is only a figure",
    where="Tables 1 to 8",
)
def plastic_values() -> Outcome:
    ratio = columns().J_eph / columns().J_el
    obtained = f"not computed; they are {span(ratio, '.1f')} times J_el"
    return Outcome(f"{span(columns().J_eph, 'g')} N/mm", obtained, None)


@PAPER.exhibit
def cells() -> Iterator[Block]:
    names = [
        "table",
        "specimen",
        "a_W",
        "P_L",
        "our_load",
        "J_el",
        "our_J",
        "computed_J",
        "T",
        "our_T",
        "computed_T",
    ]
    headings = [
        "Table",
        "Body",
        "α",
        "P_L",
        "P_L here",
        "J_el",
        "appendix",
        "computed",
        "T",
        "appendix",
        "computed",
    ]
    rows = columns(True)[names].round(
        {"our_load": 0, "our_J": 2, "our_T": 1, "computed_J": 2, "computed_T": 1}
    )
    caption = "Tables 1 to 8 as printed, beside the solutions (N, N/mm, MPa)"
    yield Listing(headings, rows.to_numpy().tolist(), caption, folded=True)
