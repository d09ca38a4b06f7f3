"""Section 2's three steps, repeated for every specimen that the paper sized."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import pandas as pd

from workbench.assessment.matching import match
from workbench.blocks import Block, Listing, span
from workbench.claims.base import NOT_REPRODUCED, Outcome, off_pct, within
from workbench.claims.constraint import PAPER
from workbench.claims.constraint.columns import columns, geometry

_REFERENCES = {2: "SENB", 3: "SENB", 4: "SENB", 5: "SENB", 6: "TWC", 8: "FCC"}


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
            )
    return pd.DataFrame(rows)


def sizes(tables: list[int]) -> Outcome:
    rows = matches()[matches().table.isin(tables)]
    depth, width = rows.our_a_W - rows.a_W, off_pct(rows.our_W, rows.W)
    obtained = f"a/W differs by {span(depth, '+.3f')}, W by {span(width, '+.0f')} %"
    return Outcome(f"{len(rows)} specimens", obtained, within(depth, 0.01) and within(width, 5))


for _name, _tables, _what in (
    ("specimen-matches", [2, 3, 4, 5], "The SENT sizes of Tables 2 to 5"),
    ("pipe-matches", [6], "The specimens that match the through-wall pipe in Table 6"),
    ("fcc-matches", [8], "The plane strain specimens that match the pipe in Table 8"),
):
    PAPER.claim(
        _name,
        NOT_REPRODUCED,
        f"{_what} follow from the three steps of section 2.",
        "0.01 in a/W and 5 % in W: about what a workshop and a precrack achieve",
    )(partial(sizes, _tables))


@PAPER.exhibit
def matched_sizes() -> Iterator[Block]:
    rows = matches().round({"our_a_W": 4, "our_W": 2, "sensitivity": 0}).to_numpy().tolist()
    headings = ["Table", "Specimen", "a/W", "a/W here", "W", "W here", "W per 0.01 of β_T (%)"]
    yield Listing(headings, rows, "Matching specimens, as printed and by the three steps (mm)")
