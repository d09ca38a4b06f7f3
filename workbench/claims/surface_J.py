"""The optimised reference load of the plates and pipes, on solves that it was not fitted to."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.evaluate import solution_function
from workbench.claims.base import off_pct
from workbench.core.blocks import Block, Chart, Heading, Listing, Panel, Series, Text, span
from workbench.datasets.manifest import load_table
from workbench.formulas.j_estimates import k_by_geometry

_CASE = ["orientation", "side", "rm_t", "a_t", "a_c", "alpha", "n"]
_SIGMA_Y, _E = 300.0, 2e5
_BASES = {"computed": "our reference load", "handbook": "the handbooks"}


def _J(case: Any, loads: Any, Lr_from: str) -> Any:
    """J E / (σ_y² a) at these shares of the uncracked limit load; t = 1."""
    given = {"t": 1, "a": case.a_t, "c": case.a_t / case.a_c, "Lr_from": Lr_from}
    given |= {"E": _E, "sigma_y": _SIGMA_Y, "alpha": case.alpha, "n": case.n}
    if case.orientation == "axial":
        limit = 2 / np.sqrt(3) * np.log((case.rm_t + 0.5) / (case.rm_t - 0.5))
        given["pressure"] = loads * limit * _SIGMA_Y
    else:
        given["membrane"] = loads * _SIGMA_Y
    if case.orientation != "plate":
        given |= {"orientation": case.orientation, "side": case.side, "rm": case.rm_t}
    solution = solution_function("plate-surface" if case.orientation == "plate" else "pipe-surface")
    return solution(**given).J * _E / _SIGMA_Y**2 / case.a_t


@cache
def load_errors() -> pd.DataFrame:
    """The load at which each method reaches the solved J, over the solved load, less 1, in %."""
    solved = load_table("surface_J").groupby([*_CASE, "load"], as_index=False, sort=False).J.max()
    loads, parts = np.geomspace(0.05, 3, 400), []
    for _, rows in solved.groupby(_CASE, sort=False):
        case = next(rows.itertuples())
        for basis in _BASES:
            needed = np.interp(np.log(rows.J), np.log(_J(case, loads, basis)), np.log(loads))
            rows = rows.assign(**{basis: off_pct(np.exp(needed), rows.load)})
        parts.append(rows)
    return pd.concat(parts)


def outside_over_inside() -> pd.DataFrame:
    """k of an outside crack against that of the same crack inside, in per cent."""
    rows = load_table("pipe_surface_h1").query("rm_t == 5 and a_t == 0.6")
    geometry = ["orientation", "side", "a_c"]
    k = k_by_geometry(rows.groupby([*geometry, "n"], as_index=False).h1.max(), geometry)
    inside, outside = (k[k.side == side] for side in ("inside", "outside"))
    return outside.assign(off=off_pct(outside.k, inside.k))


def exhibits() -> Iterator[Block]:
    errors = load_errors()
    yield Heading("The reference load")
    yield Text(
        "Full Ramberg-Osgood solves, at sizes and materials that k was not fitted to. An error "
        "above "
        "zero is unsafe: the method needs more load than the solve to reach the same J."
    )
    families = list(errors.groupby("orientation"))
    panels = [
        Panel(
            "load / uncracked limit load",
            "error in load (%)",
            [
                *(
                    Series(rows.load, rows[basis], label, "rings" if colour else "dots", colour)
                    for colour, (basis, label) in enumerate(_BASES.items())
                ),
                Series([0.2, 1.2], [0, 0], "", "dotted"),
            ],
            str(name),
        )
        for name, rows in families
    ]
    yield Chart("reference-load", "The load at a given J, against finite elements.", panels)
    sides = outside_over_inside().groupby("orientation").off
    table = [
        [
            name,
            *(span(rows[basis]) for basis in _BASES),
            span(sides.get_group(name)) if name in sides.groups else "–",
        ]
        for name, rows in families
    ]
    yield Listing(
        ["Crack", "Our reference load (%)", "The handbooks (%)", "k outside / inside − 1 (%)"],
        table,
    )
