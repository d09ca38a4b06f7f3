"""Solves the tables that are to replace those of data/computed, into next_tables/. It resumes.

python tests/benchmarks/next_tables.py               how many cases each still lacks
python tests/benchmarks/next_tables.py MODEL...      solves those, on one core

A table takes the place of the old one, with its model, once it is whole.
"""

import sys
from dataclasses import replace
from pathlib import Path

from workbench.fe.influence_models import ORIENTATIONS, SIDES, fitted_round
from workbench.fe.model import grid_of
from workbench.fe.models import MODELS
from workbench.fe.resolution import FLOW, FLOW_FINE, SLENDER, SLENDER_FINE
from workbench.fe.runner import pending, run_locally
from workbench.fe.store import TableStore, label

FOLDER = Path(__file__).with_suffix("")
_CRACKS = {"a_t": [0.1, 0.25, 0.45, 0.65, 0.8], "a_c": [0.0625, 0.125, 0.25, 0.5, 1]}
_RADII = {"axial": [5, 10, 22, 60], "circumferential": [5, 14, 60]}


def _on_neck(name, **changes):
    return replace(MODELS[name], **{"meshes": (FLOW, FLOW_FINE), "checks": []} | changes)


def _pipes(orientation):
    cases = grid_of(orientation=[orientation], side=SIDES, rm_t=_RADII[orientation], **_CRACKS)
    return [fitted_round(case) for case in cases]


def _without(name, mapping):
    return {key: value for key, value in mapping.items() if key != name}


_PLATE = _on_neck("plate-surface-h1", grid=grid_of(a_t=[0.02, *_CRACKS["a_t"]], a_c=_CRACKS["a_c"]))
_PIPE = _on_neck("pipe-surface-h1", grid=[case for way in ORIENTATIONS for case in _pipes(way)])
_DEPTHS = [0.06, 0.15, 0.35, 0.55, 0.7, 0.8, 0.89, 0.95]
_SHAPES = [*(2.0**power for power in range(-8, 1)), 1.41421, 2.0]


def _elastic(name, grid, **inputs):
    inputs = MODELS[name].inputs | {"a_t": (MODELS[name].inputs["a_t"][0], 0.95)} | inputs
    meshes = SLENDER, SLENDER_FINE
    return replace(MODELS[name], meshes=meshes, checks=[], grid=grid, inputs=inputs)


_WALLS = grid_of(orientation=ORIENTATIONS, side=SIDES, ri_t=[2, 4, 10, 25, 75, 250, 1000])
_ELASTIC = [
    _elastic("plate-surface", grid_of(a_t=[0, *_DEPTHS], a_c=_SHAPES)),
    _elastic(
        "pipe-surface",
        [
            fitted_round(wall | crack)
            for wall in _WALLS
            for crack in grid_of(a_t=_DEPTHS, a_c=_SHAPES)
        ],
    ),
    replace(
        _elastic(
            "plate-surface",
            grid_of(span=[0.25, 0.5, 0.7, 0.85, 0.95], a_t=[0, *_DEPTHS], a_c=_SHAPES),
            span=(0.05, 0.95),
        ),
        name="plate-width",
        table="plate_width_G",
        method="Quarter of a plate of finite width, free to turn; "
        + MODELS["plate-surface"].method.partition(" wide, ")[2],
    ),
]
NEXT = {
    model.name: model
    for model in (
        *_ELASTIC,
        _PLATE,
        replace(
            _PLATE,
            name="plate-bending-h1",
            table="plate_bending_h1",
            function="plastic_surface.plate_bending_h1",
            method=_PLATE.method.replace("tension", "bending"),
        ),
        _PIPE,
        replace(
            _PIPE,
            name="girth-moment-h1",
            table="girth_moment_h1",
            function="plastic_surface.girth_moment_h1",
            method="Quarter pipe in bending; " + _PIPE.method.partition("; ")[2],
            inputs=_without("orientation", _PIPE.inputs),
            grid=[_without("orientation", case) for case in _pipes("circumferential")],
            check=None,
        ),
    )
}


def solve(model):
    store = TableStore(model, FOLDER)
    for (case, fine), outcome in run_locally(model, pending(store), 1):
        store.add(case, fine, outcome)
        print(model.name, label(case, fine), outcome * isinstance(outcome, str) or "", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        solve(NEXT[name])
    for name, model in NEXT.items():
        print(f"{name:24} lacks {len(pending(TableStore(model, FOLDER)))} of {len(model.grid)}")
