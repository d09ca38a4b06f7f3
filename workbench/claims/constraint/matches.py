"""Section 2's three steps, repeated for every specimen that the paper sized."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.matching import match
from workbench.bodies.specimens.edge_cracked import PRINTED_SIGMA_Y
from workbench.claims.base import (
    EXPLAINED,
    Outcome,
    listed,
    off_pct,
    peak,
)
from workbench.claims.constraint import PAPER
from workbench.claims.constraint.columns import (
    MATERIAL,
    T_TOLERANCE_MPA,
    columns,
    computed_specimen,
    geometry,
)
from workbench.core.arrays import Array, Mask
from workbench.core.blocks import Block, Listing, span

_REFERENCES = {2: "SENB", 3: "SENB", 4: "SENB", 5: "SENB", 6: "TWC", 8: "FCC"}


def _computed_match(printed: Any, J: float, T: float, by: str) -> dict[str, float]:
    """The same three steps with our finite-element f and T in place of the closed forms."""
    K, beta_T = computed_specimen(printed.solution)
    roots = beta_T.solve(T / PRINTED_SIGMA_Y / printed.Lr, extrapolate=False)
    x = min(roots, key=lambda root: abs(root - printed.a_W), default=np.nan)
    unit_J = (K(x) * printed.Lr * PRINTED_SIGMA_Y) ** 2 * (1 - MATERIAL["nu"] ** 2) / MATERIAL["E"]
    return {f"{by}_a_W": x, f"{by}_W": J / unit_J}


@cache
def matches() -> pd.DataFrame:
    """The plane strain specimens of the paper, each with our nearest match."""
    rows = []
    for table, name in _REFERENCES.items():
        bodies = columns().query(f"table == {table}")
        reference = next(bodies[bodies.specimen == name].itertuples())
        for printed in bodies[bodies.plane_strain & (bodies.specimen != name)].itertuples():
            found = match(
                reference.solution,
                specimen=printed.solution,
                limit_factor=printed.Lr,
                **geometry(reference),
            ).matches
            ours = found[int(np.argmin([abs(root.a_W - printed.a_W) for root in found]))]
            rows.append(
                {"table": table, "specimen": printed.specimen, "a_W": printed.a_W}
                | {"our_a_W": ours.a_W, "W": printed.W, "our_W": ours.W}
                | {"sensitivity": ours.W_sensitivity_pct}
                | _computed_match(printed, reference.computed_J, reference.computed_T, "computed")
                | _computed_match(printed, reference.J_el, reference.T, "aimed")
                | _computed_match(printed, reference.J_el, printed.T, "own")
                | {"T_gap": printed.T - reference.T}
            )
    return pd.DataFrame(rows)


def _agreement(rows: pd.DataFrame, by: str) -> tuple[str, Mask, Array]:
    depth, width = rows[f"{by}_a_W"] - rows.a_W, off_pct(rows[f"{by}_W"], rows.W)
    text = f"a/W differs by {span(depth, '+.3f')}, W by {span(width, '+.0f')} %"
    return text, np.asarray((depth.abs() <= 0.01) & (np.abs(width) <= 5)), width


def sizes(tables: list[int]) -> Outcome:
    rows = matches().loc[lambda all_rows: all_rows.table.isin(tables)]
    (text, close, width), ours = _agreement(rows, "our"), _agreement(rows, "computed")
    aimed = _agreement(rows, "aimed")
    # The paper stops where two T are nearly equal; what is left of the gap moves the size too.
    others = rows[~aimed[1]]
    rest = _agreement(others, "own")[1] & (others.T_gap.abs() <= T_TOLERANCE_MPA)
    obtained = (
        f"by the appendix {text}; by our computed f and T, {ours[0]}, and {ours[1].sum()} of "
        f"{len(rows)} agree; aimed at the paper's J_el and T of the body to be matched, "
        f"{aimed[0]}, and {aimed[1].sum()} agree"
    )
    if len(others):
        obtained += (
            f"; {rest.sum()} more at the T that the paper reached, which is "
            f"{listed(others.T_gap.abs(), '.1f')} MPa from its aim"
        )
    return Outcome(
        f"{len(rows)} specimens",
        obtained,
        close.all(),
        holds_if_explained=rest.all(),
        difference_pct=peak(width),
    )


for _name, _tables, _what in (
    ("specimen-matches", [2, 3, 4, 5], "The SENT sizes of Tables 2 to 5"),
    ("pipe-matches", [6], "The specimens that match the through-wall pipe in Table 6"),
    ("fcc-matches", [8], "The plane strain specimens that match the pipe in Table 8"),
):
    PAPER.claim(
        _name,
        EXPLAINED,
        f"{_what} follow from the three steps of section 2.",
        "0.01 in a/W and 5 % in W: about what a workshop and a precrack achieve",
        where="Section 2",
        finding="flat-beta",
    )(partial(sizes, _tables))


@PAPER.exhibit
def matched_sizes() -> Iterator[Block]:
    rows = (
        matches()
        .drop(columns=["aimed_a_W", "aimed_W", "own_a_W", "own_W", "T_gap"])
        .round({"our_a_W": 4, "our_W": 2, "sensitivity": 0, "computed_a_W": 4, "computed_W": 2})
        .to_numpy()
        .tolist()
    )
    headings = ["Table", "Specimen", "a/W", "appendix", "W", "appendix", "W per 0.01 of β_T (%)"]
    headings += ["a/W computed", "W computed"]
    yield Listing(
        headings, rows, "Matching specimens, as printed and by the three steps (mm)", folded=True
    )
