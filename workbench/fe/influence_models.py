"""The grids of the plates' and pipes' elastic tables, and the random points that test them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.core.errors import RangeError
from workbench.fe.model import Model, Row, cases_of, grid_of
from workbench.fe.resolution import HINGE, HINGE_FINE
from workbench.formulas.conventions import longest_half_length

ORIENTATIONS = ["axial", "circumferential"]
SIDES = ["inside", "outside"]
_G = ["G0", "G1", "G2", "G3", "G4"]
_RADII = [2, 4, 10, 25, 75, 250, 1000]
_DEPTHS = [0.15, 0.35, 0.55, 0.7, 0.8]
_SHAPES = [2.0**power for power in range(-6, 2)]
_LONG_DEPTHS = [0.01, 0.1, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8]


def longest(case: Mapping[str, Any]) -> float:
    """The largest c/a that fits round the pipe."""
    if case["orientation"] == "axial":
        return np.inf
    ri_t = case["ri_t"] if "ri_t" in case else case["rm_t"] - 0.5
    return float(longest_half_length(ri_t + (case["side"] == "outside"))) / case["a_t"]


def fitted_round(case: Row) -> Row:
    """The case with its nominal c drawn in, smoothly, so that the crack fits round the pipe."""
    return case | {"a_c": float(f"{np.hypot(float(case['a_c']), 1 / longest(case)):.6g}")}


def check_fits(case: Mapping[str, Any]) -> None:
    if 1 / case["a_c"] > longest(case) * (1 + 1e-5):
        raise RangeError("The crack runs round more than 80 % of the pipe; use pipe-long.")


def _random(seed: int, count: int, **spans: tuple[float, float]) -> list[Row]:
    """Points that are even in a/t, and in the logarithm of everything else."""
    generator = np.random.default_rng(seed)

    def draw(name: str, low: float, high: float) -> float:
        share = generator.random()
        value = low + (high - low) * share if name == "a_t" else low * (high / low) ** share
        return float(f"{value:.3g}")

    return [{name: draw(name, *span) for name, span in spans.items()} for _ in range(count)]


def _in_turn(families: list[Row], points: list[Row]) -> list[Row]:
    return [families[place % len(families)] | point for place, point in enumerate(points)]


def off_grid(model: Model, points: list[Row]) -> Model:
    """The same model at points that no table, interpolation or fit has seen."""
    name, table = f"{model.name}-off-grid", f"{model.table}_off_grid"
    return replace(model, name=name, table=table, grid=points, checks=[])


def at_deepest(row: Mapping[str, str], column: str) -> bool:
    return row["phi_deg"] == "90"


def _inside_wall(row: Mapping[str, str], column: str) -> bool:
    return row["x_t"] in ("0.5", "mean")


_FAMILIES = grid_of(orientation=ORIENTATIONS, side=SIDES)
_PIPE_SURFACE = Model(
    "pipe-surface",
    "pipe_surface_G",
    "influence.pipe_surface",
    "Quarter cylinder, elastic, cubic; face loads; interaction domain integral",
    {
        **{"orientation": ORIENTATIONS, "side": SIDES},
        **{"ri_t": (1.5, 1000), "a_t": (0.01, 0.85), "a_c": (1 / 256, 3)},
    },
    [
        fitted_round(case)
        for case in grid_of(
            orientation=ORIENTATIONS,
            side=SIDES,
            ri_t=_RADII,
            a_t=_DEPTHS,
            a_c=_SHAPES,
        )
    ],
    [
        fitted_round(case)
        for case in cases_of(
            "orientation side ri_t a_t a_c",
            ("axial", "inside", 2, 0.8, 1 / 32),
            ("axial", "inside", 250, 0.8, 1 / 32),
            ("axial", "inside", 1000, 0.15, 2),
            ("axial", "outside", 2, 0.8, 2),
            ("axial", "outside", 2, 0.15, 1 / 32),
            ("circumferential", "inside", 2, 0.8, 1 / 32),
            ("circumferential", "inside", 2, 0.15, 2),
            ("circumferential", "outside", 1000, 0.8, 1 / 32),
        )
    ],
    _G,
    meshes=(HINGE, HINGE_FINE),
    is_result=at_deepest,
    check=check_fits,
)
_PLATE_SURFACE = Model(
    "plate-surface",
    "plate_surface_G",
    "influence.plate_surface",
    "Quarter of a plate 50 (c + t) wide, elastic, cubic; face loads; interaction domain integral",
    {"a_t": (0, 0.85), "a_c": (1 / 256, 3)},
    grid_of(a_t=[0, *_DEPTHS], a_c=_SHAPES),
    cases_of("a_t a_c", (0.8, 1 / 32), (0.8, 2), (0, 1 / 32)),
    _G,
    meshes=(HINGE, HINGE_FINE),
    is_result=at_deepest,
)
_PIPE_POINTS = [
    *_in_turn(_FAMILIES, _random(1, 64, ri_t=(2, 500), a_t=(0.02, 0.8), a_c=(1 / 32, 2))),
    # Longer than the table: these test the passage to the endless crack.
    *_in_turn(_FAMILIES, _random(2, 12, ri_t=(10, 200), a_t=(0.2, 0.8), a_c=(1 / 200, 1 / 64))),
]

INFLUENCE_MODELS = [
    _PIPE_SURFACE,
    off_grid(
        _PIPE_SURFACE, [case for case in _PIPE_POINTS if 1 / float(case["a_c"]) < longest(case)]
    ),
    _PLATE_SURFACE,
    off_grid(_PLATE_SURFACE, _random(3, 12, a_t=(0.02, 0.8), a_c=(1 / 32, 2))),
    Model(
        "pipe-long",
        "pipe_long_G",
        "straight_cracks.pipe_long",
        "Half a ring in plane strain, or half a pipe; elastic, cubic; face loads",
        {"orientation": ORIENTATIONS, "side": SIDES, "ri_t": (1, 1000), "a_t": (0.005, 0.9)},
        [
            *grid_of(orientation=["axial"], side=SIDES, ri_t=_RADII[:-1], a_t=_LONG_DEPTHS),
            *grid_of(orientation=["circumferential"], side=SIDES, ri_t=_RADII, a_t=_LONG_DEPTHS),
        ],  # a deeply cracked ring of ri/t = 1000 is too floppy to solve, and as good as a strip
        cases_of(
            "orientation side ri_t a_t",
            ("axial", "inside", 2, 0.8),
            ("axial", "outside", 250, 0.8),
            ("circumferential", "inside", 2, 0.8),
            ("circumferential", "outside", 250, 0.8),
        ),
        _G,
    ),
    Model(
        "plate-long",
        "plate_long_G",
        "straight_cracks.plate_long",
        "A strip with an edge crack, in plane strain and free to bend; elastic, cubic; face loads",
        {"a_t": (0.005, 0.9)},
        grid_of(a_t=_LONG_DEPTHS),
        grid_of(a_t=[0.8]),
        _G,
    ),
    Model(
        "pipe-axial-twc",
        "pipe_axial_twc_G",
        "straight_cracks.pipe_axial_twc",
        "Quarter pipe, elastic, cubic; face loads; interaction domain integral through the wall",
        {"ri_t": (3, 150), "rho": (0.02, 6)},
        grid_of(ri_t=[5, 10, 20, 50, 100], rho=[0.02, 0.06, 0.15, 0.3, 0.6, 1, 1.5, 2.2, 3.3, 5]),
        cases_of("ri_t rho", (5, 5), (100, 5), (5, 0.02)),
        ["G0", "G1"],
        is_result=_inside_wall,
    ),
    Model(
        "pipe-twc-faces",
        "pipe_twc_G",
        "straight_cracks.pipe_twc_faces",
        "Quarter pipe, elastic, cubic; face loads; interaction domain integral through the wall",
        {"rm_t": (3, 50), "theta_pi": (0.005, 0.6)},
        grid_of(rm_t=[5, 10, 20, 30], theta_pi=[0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5]),
        cases_of("rm_t theta_pi", (5, 0.05), (30, 0.5)),
        ["G0", "G1"],
        is_result=_inside_wall,
    ),
]
DEEP_POINTS = _in_turn(
    grid_of(orientation=ORIENTATIONS), _random(4, 20, ri_t=(2, 80), a_t=(0.01, 0.8), a_l=(0.5, 4))
)
