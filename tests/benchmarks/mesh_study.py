"""K and h1 on three meshes, at the corners and the centre of each range.

python tests/benchmarks/mesh_study.py           the middle mesh's error, as solved so far
python tests/benchmarks/mesh_study.py solve     solves what mesh_study.csv lacks; it resumes
"""

import csv
import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from next_tables import NEXT

from workbench.fe import resolution as mesh
from workbench.fe.influence_models import SIDES, fitted_round
from workbench.fe.model import grid_of
from workbench.fe.models import MODELS
from workbench.fe.runner import run_locally
from workbench.fe.store import label

RESULTS = Path(__file__).with_suffix(".csv")
FIELDS = ["model", "case", "level", "seconds", "result", "value", "failure"]
PLASTIC = [mesh.FLOW_COARSE, mesh.FLOW, mesh.FLOW_FINE]
ELASTIC = [mesh.SLENDER_COARSE, mesh.SLENDER, mesh.SLENDER_FINE]
SHRINKING = 1.4  # of a cell each way, from one mesh to the next


def corners_and_centre(centre, **ends):
    """The deep, long cracks first, since they are the hardest."""
    return [*grid_of(**ends), dict(zip(ends, centre, strict=True))]


def in_pipes(orientation, cases):
    """On each side at half of the corners, so that every two ends meet on both."""
    return [
        fitted_round({"orientation": orientation, "side": SIDES[place.bit_count() % 2]} | case)
        for place, case in enumerate(cases)
    ]


_CRACK = {"a_t": [0.8, 0.1], "a_c": [0.0625, 1]}
_PLATES = corners_and_centre((0.45, 0.25), **_CRACK)
_PIPES = corners_and_centre((0.45, 0.25, 17), **_CRACK, rm_t=[5, 60])
_WIDE = {"a_t": [0.95, 0.06], "a_c": [2**-8, 2]}
_WALLS = corners_and_centre((0.5, 0.18, 45), **_WIDE, ri_t=[2, 1000])
STUDIES = {
    "plate-surface": (ELASTIC, corners_and_centre((0.5, 0.18), **_WIDE)),
    "plate-width": (ELASTIC, corners_and_centre((0.5, 0.18, 0.6), **_WIDE, span=[0.95, 0.25])),
    "pipe-surface": (ELASTIC, in_pipes("axial", _WALLS) + in_pipes("circumferential", _WALLS)),
    "plate-surface-h1": (PLASTIC, _PLATES),
    "plate-bending-h1": (PLASTIC, _PLATES),
    "axial-h1": (
        PLASTIC,
        corners_and_centre((0.4, 1.5, 10), a_t=[0.75, 0.1], rho=[3, 0.5], rm_t=[5, 20]),
    ),
    "pipe-surface-h1": (PLASTIC, in_pipes("axial", _PIPES) + in_pipes("circumferential", _PIPES)),
    "girth-moment-h1": (
        PLASTIC,
        [
            {name: value for name, value in case.items() if name != "orientation"}
            for case in in_pipes("circumferential", _PIPES)
        ],
    ),
}


def solved():
    return pd.read_csv(RESULTS) if RESULTS.exists() else pd.DataFrame(columns=FIELDS)


def results_of(rows):
    """G_0 at both ends of the front; or the deepest and the greatest h1, at n = 1 and 10."""
    table = pd.DataFrame(rows)
    deepest = table[table.phi_deg == 90]
    if "h1" not in table:
        return {"G0": deepest.G0.item(), "G0 at the surface": table.G0[0]}
    return {
        f"{where} h1, n = {n}": part.h1[part.n == n].max()
        for n in (1, 10)
        for where, part in (("deepest", deepest), ("greatest", table))
    }


def solver_seconds():
    """Of the processor, so that other work on the machine does not count."""
    return sum(os.times()[2:4])


def solve(names):
    done = set(solved()[["model", "case", "level"]].itertuples(index=False, name=None))
    jobs = [
        (name, case, level)
        for name, (meshes, cases) in STUDIES.items()
        for case in cases
        for level in range(len(meshes))
        if (name, label(case), level) not in done and name in (names or STUDIES)
    ]
    for name, case, level in sorted(jobs, key=lambda job: job[1]["a_t"] < 0.7):
        chosen = STUDIES[name][0][level]
        model, start = replace((MODELS | NEXT)[name], meshes=(chosen, chosen)), solver_seconds()
        ((_, outcome),) = run_locally(model, [(case, False)], 1)
        key = [name, label(case), level, round(solver_seconds() - start)]
        if isinstance(outcome, str):
            rows = [[*key, "", "", outcome]]
        else:
            rows = [[*key, k, f"{v:.6g}", ""] for k, v in results_of(outcome).items()]
        header = [FIELDS] * (not RESULTS.exists())
        with RESULTS.open("a", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(header + rows)


def extrapolated(coarse, middle, fine):
    """Richardson's limit, at the order that the three show, but at least the second."""
    with np.errstate(all="ignore"):
        ratio = np.fmax(np.abs((middle - coarse) / (fine - middle)), SHRINKING**2)
    return fine + (fine - middle) / (ratio - 1)


def summary():
    rows = solved()
    values = rows.pivot_table("value", ["model", "result", "case"], "level").dropna()
    errors = 100 * (values[1] / extrapolated(values[0], values[1], values[2]) - 1)
    print("Per cent that the middle mesh lies above the limit:")
    print(errors.groupby(["model", "result"]).agg(["count", "min", "max"]).round(2).to_string())
    print("Mean seconds a case:")
    print(rows.pivot_table("seconds", "model", "level").round().to_string())
    for row in rows.dropna(subset="failure").itertuples():
        print(f"{row.model} {row.case}, level {row.level}: {row.failure}")


if __name__ == "__main__":
    solve(sys.argv[2:]) if sys.argv[1:2] == ["solve"] else summary()
