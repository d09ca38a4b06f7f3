"""K and h1 at the deepest point on ever finer meshes, at the corners and centre of each range.

python tests/benchmarks/mesh_study.py           the changes from mesh to mesh, as solved so far
python tests/benchmarks/mesh_study.py solve     solves what mesh_study.csv lacks; it resumes
"""

import csv
import sys
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd

from workbench.fe import resolution as mesh
from workbench.fe.influence_models import fitted_round
from workbench.fe.model import grid_of
from workbench.fe.models import MODELS
from workbench.fe.runner import run_locally
from workbench.fe.store import label

RESULTS = Path(__file__).with_suffix(".csv")
FIELDS = ["model", "case", "level", "seconds", "result", "value", "failure"]
# Cells shrink by about 1.4 each way from one level to the next.
PLASTIC = [
    mesh.PLASTIC,
    mesh.PLASTIC_FINE,
    mesh.PLASTIC_FINEST,
    mesh.HingeResolution(3, 1.66, 1.17, 25, 5, 1.25, 2, 0.6),
]
ELASTIC = [mesh.HINGE, mesh.HINGE_FINE, mesh.HingeResolution(2, 1.8, 1.21, 28, 4, 1.2, 4, 1.5)]


def corners_and_centre(centre, **ends):
    return [dict(zip(ends, centre, strict=True)), *grid_of(**ends)]


def in_pipes(cases):
    families = [("axial", "inside"), ("circumferential", "inside"), ("axial", "outside")]
    return [
        fitted_round({"orientation": orientation, "side": side} | case)
        for orientation, side in families
        for case in cases
    ]


_PLASTIC_CRACK = {"a_t": [0.1, 0.8], "a_c": [0.0625, 1]}
_ELASTIC_CRACK = {"a_t": [0.15, 0.8], "a_c": [1 / 64, 2]}
STUDIES = {
    "plate-surface-h1": (PLASTIC, corners_and_centre((0.45, 0.25), **_PLASTIC_CRACK)),
    "axial-h1": (
        PLASTIC,
        corners_and_centre((10, 1.5, 0.4), rm_t=[5, 20], rho=[0.5, 3], a_t=[0.1, 0.75]),
    ),
    "pipe-surface-h1": (
        PLASTIC,
        in_pipes(corners_and_centre((17, 0.45, 0.25), rm_t=[5, 60], **_PLASTIC_CRACK)),
    ),
    "plate-surface": (ELASTIC, corners_and_centre((0.45, 0.18), **_ELASTIC_CRACK)),
    "pipe-surface": (
        ELASTIC,
        in_pipes(corners_and_centre((25, 0.45, 0.18), ri_t=[2, 1000], **_ELASTIC_CRACK)),
    ),
}


def solved():
    return pd.read_csv(RESULTS) if RESULTS.exists() else pd.DataFrame(columns=FIELDS)


def at_deepest(rows):
    """G_0 of an elastic model, or h1 at each n."""
    deepest = [row for row in rows if row["phi_deg"] == 90]
    if "h1" in deepest[0]:
        return {f"h1 n={row['n']}": row["h1"] for row in deepest}
    return {"G0": deepest[0]["G0"]}


def solve():
    done = set(solved()[["model", "case", "level"]].itertuples(index=False, name=None))
    jobs = [
        (name, case, level)
        for name, (meshes, cases) in STUDIES.items()
        for case in cases
        for level in range(len(meshes))
        if (name, label(case), level) not in done
    ]

    # The finest meshes cost the most, so the centres go first and the other corners last.
    def cost(job):
        meshes, cases = STUDIES[job[0]]
        return (job[2] == len(meshes) - 1 and job[1] != cases[0], meshes is ELASTIC)

    for name, case, level in sorted(jobs, key=cost):
        chosen = STUDIES[name][0][level]
        model, start = replace(MODELS[name], meshes=(chosen, chosen)), time.perf_counter()
        ((_, outcome),) = run_locally(model, [(case, False)], 1)
        key = [name, label(case), level, round(time.perf_counter() - start)]
        if isinstance(outcome, str):
            rows = [[*key, "", "", outcome]]
        else:
            rows = [[*key, k, f"{v:.6g}", ""] for k, v in at_deepest(outcome).items()]
        header = [FIELDS] * (not RESULTS.exists())
        with RESULTS.open("a", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(header + rows)


def summary():
    rows = solved()
    values = rows[rows.result.isin(["G0", "h1 n=10"])]
    by_level = values.pivot_table("value", ["model", "result", "case"], "level")
    steps = 100 * (by_level / by_level.shift(-1, axis=1) - 1)
    print("Per cent that each level lies above the next:")
    print(steps.groupby(["model", "result"]).agg(["count", "min", "max"]).round(2).to_string())
    print("Mean seconds a case:")
    print(values.pivot_table("seconds", "model", "level").round().to_string())
    for row in rows.dropna(subset="failure").itertuples():
        print(f"{row.model} {row.case}, level {row.level}: {row.failure}")


if __name__ == "__main__":
    solve() if sys.argv[1:] == ["solve"] else summary()
