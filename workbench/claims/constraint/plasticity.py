"""The plastic J that needs no hardening curve, and the limit loads."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from workbench.bodies.specimens.edge_cracked import PRINTED_SIGMA_Y
from workbench.claims.base import CONFIRMED, NOT_REPRODUCED, Outcome, listed, off_pct, peak, within
from workbench.claims.constraint import PAPER
from workbench.claims.constraint.columns import MATERIAL, columns
from workbench.core.blocks import Block, Chart, Listing, Panel, Series, span
from workbench.datasets.manifest import load_table

J_UNIT = PRINTED_SIGMA_Y**2 / MATERIAL["E"]  # N/mm for each mm of W
_COLLAPSED = 10  # J over its elastic value
_IN_LOAD = "3 % in load: our perfect plasticity is n = 200, by deformation theory"


def loading_curve(body: str, a_W: float, n: float = 200) -> pd.DataFrame:
    table = load_table("loading_curve")
    return table[(table.body == body) & (table.a_W == a_W) & (table.n == n)]


def load_at(curve: pd.DataFrame, column: str, value: float) -> float:
    return float(np.interp(np.log(value), np.log(curve[column]), curve.Lr))


@cache
def limit_loads() -> pd.DataFrame:
    """The computed collapse load of each perfectly plastic body, over the appendix's."""
    curves = load_table("loading_curve").query("n == 200").groupby(["body", "a_W"], sort=False)
    rows = [(*key, load_at(curve, "J_over_elastic", _COLLAPSED)) for key, curve in curves]
    return pd.DataFrame(rows, columns=["body", "a_W", "limit"])


@cache
def perfectly_plastic() -> pd.DataFrame:
    rows = columns().dropna(subset="J_epp").drop_duplicates(["solution", "a_W"])
    curves = [loading_curve(row.solution, row.a_W) for row in rows.itertuples()]
    pairs = list(zip(rows.itertuples(), curves, strict=True))
    return rows.assign(
        load=[load_at(curve, "J", row.J_epp / row.W / J_UNIT) for row, curve in pairs],
        J=[
            np.exp(np.interp(r.Lr, c.Lr, np.log(c.J), right=np.inf)) * r.W * J_UNIT
            for r, c in pairs
        ],
    )


@PAPER.claim(
    "load-parameter",
    CONFIRMED,
    "At its limit load the SENB with a/W = 0.5, n = 20 and α = 0.1 has J_pl = 4.38 N/mm, so m = "
    "342.",
    "5 %: two independent meshes; W = 10 mm, as in the paper's other SENB",
    where="Section 4.2.2",
)
def load_parameter() -> Outcome:
    curve = loading_curve("senb", 0.5, 20)
    J = np.exp(np.interp(1, curve.Lr, np.log(curve.J))) * 10 * J_UNIT
    errors = off_pct([J, 5 * PRINTED_SIGMA_Y / J], [4.38, 342])
    obtained = f"{J:.2f}, {5 * PRINTED_SIGMA_Y / J:.0f}"
    return Outcome(
        "4.38, 342",
        obtained,
        within(errors, 5),
        difference_pct=peak(errors),
        loads_pct=off_pct(1, load_at(curve, "J", 4.38 / 10 / J_UNIT)),
    )


@PAPER.claim(
    "perfectly-plastic-values",
    NOT_REPRODUCED,
    "The perfectly plastic J_pl of Tables 2 to 5 are reached at the printed loads.",
    _IN_LOAD,
    where="Tables 2 to 5",
    finding="perfect-plasticity",
)
def perfectly_plastic_values() -> Outcome:
    rows = perfectly_plastic()
    errors = off_pct(rows.load, rows.Lr)
    obtained = f"we reach them at {span(errors)} % of those loads"
    return Outcome(
        f"{listed(rows.J_epp, 'g')} N/mm",
        obtained,
        within(errors, 3),
        difference_pct=peak(errors),
        loads_pct=off_pct(rows.Lr, rows.load),
    )


@PAPER.claim(
    "limit-loads",
    CONFIRMED,
    "The appendix does not overstate the limit loads of the specimens or of the two pipes.",
    _IN_LOAD,
    where=None,
)
def limit_loads_are_safe() -> Outcome:
    found = limit_loads().limit
    obtained = f"they collapse at {span(found, '.3f')} times those loads"
    return Outcome(
        "1 or more",
        obtained,
        found.min() >= 0.97,
        difference_pct=peak(off_pct(found, 1)),
        loads_pct=off_pct(1, found),
    )


@PAPER.exhibit
def collapse() -> Iterator[Block]:
    rows, panels = perfectly_plastic(), []
    for name, printed in rows.groupby("solution", sort=False):
        series = []
        for colour, row in enumerate(printed.itertuples()):
            curve = loading_curve(name, row.a_W).query("Lr >= 0.6")
            series += [
                Series(curve.Lr, curve.J * row.W * J_UNIT, f"a/W = {row.a_W:g}", "line", colour),
                Series([row.Lr], [row.J_epp], "", "squares", colour),
            ]
        panels.append(
            Panel("$L_r$", "J (N/mm)", series, name, y_range=(0, 25), legend="upper left")
        )
    caption = "Perfectly plastic J against the load: ours (lines) and the printed values (squares)."
    yield Chart("constraint-collapse", caption, panels)
    caption = f"Computed limit load (J = {_COLLAPSED} J_el) over the appendix's"
    yield Listing(
        ["Body", "a/W or θ/π", "Ratio"], limit_loads().round(4).to_numpy().tolist(), caption, True
    )
