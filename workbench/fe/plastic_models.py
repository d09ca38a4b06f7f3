"""The grids of the plastic surface cracks."""

from collections.abc import Sequence

from workbench.fe.influence_models import ORIENTATIONS, SIDES, at_deepest, check_fits, fitted_round
from workbench.fe.model import Allowed, Model, cases_of, grid_of
from workbench.fe.resolution import NECK, NECK_FINE, PLASTIC, PLASTIC_FINE

_DEPTHS = [0.2, 0.4, 0.6, 0.8]
_SHAPES = [0.0625, 0.16, 0.4, 1]
_SIZES: dict[str, Sequence[float]] = {"rm_t": [5, 15, 50], "a_t": _DEPTHS, "a_c": _SHAPES}
_CRACK: dict[str, Allowed] = {"a_t": (0.02, 0.85), "a_c": (0.04, 1.5)}
_PIPE: dict[str, Allowed] = {"orientation": ORIENTATIONS, "side": SIDES, "rm_t": (3, 60), **_CRACK}
_PAPERS_CRACK: dict[str, Allowed] = {"rm_t": (3, 50), "rho": (0.2, 3), "a_t": (0.1, 0.8)}
_LAW: dict[str, Allowed] = {"alpha": (0.01, 100), "n": (1.5, 15)}
_POWER_LAW = "cubic elastic and quadratic power-law solves; domain integral along the front"

PLASTIC_MODELS = [
    Model(
        "pipe-surface-h1",
        "pipe_surface_h1",
        "plastic_surface.surface_h1",
        f"Quarter pipe under pressure (axial crack) or tension; {_POWER_LAW}",
        _PIPE,
        [
            fitted_round(case)
            for case in (
                *grid_of(side=["inside"], orientation=ORIENTATIONS, **_SIZES),
                *grid_of(side=["outside"], orientation=["axial"], **_SIZES),
                # The thickest wall shows that round a pipe, the outside needs no table of its own.
                *grid_of(
                    side=["outside"],
                    orientation=["circumferential"],
                    rm_t=[5],
                    a_t=[0.6],
                    a_c=_SHAPES,
                ),
            )
        ],
        [
            fitted_round(case)
            for case in cases_of(
                "orientation side rm_t a_t a_c",
                ("axial", "inside", 50, 0.8, 0.0625),
                ("axial", "inside", 5, 0.2, 1),
                ("circumferential", "inside", 5, 0.8, 0.0625),
            )
        ],
        ["h1"],
        meshes=(PLASTIC, PLASTIC_FINE),
        is_result=at_deepest,
        check=check_fits,
    ),
    Model(
        "plate-surface-h1",
        "plate_surface_h1",
        "plastic_surface.plate_h1",
        f"Quarter of a plate 25 (c + t) wide, in tension; {_POWER_LAW}",
        _CRACK,
        grid_of(a_t=[0.02, *_DEPTHS], a_c=_SHAPES),
        cases_of("a_t a_c", (0.8, 0.0625)),
        ["h1"],
        meshes=(PLASTIC, PLASTIC_FINE),
        is_result=at_deepest,
    ),
    Model(
        "surface-J",
        "surface_J",
        "plastic_surface.surface_J",
        "The same bodies, off their grids, of a Ramberg-Osgood solid; quadratic solves",
        _PIPE | {"orientation": [*ORIENTATIONS, "plate"]} | _LAW,
        cases_of(
            "orientation side rm_t a_t a_c alpha n",
            ("axial", "inside", 8, 0.3, 0.25, 1, 6),
            ("axial", "inside", 30, 0.7, 0.1, 2, 8),
            ("axial", "inside", 22, 0.1, 0.3, 1.3, 9),
            ("axial", "outside", 35, 0.5, 0.12, 1, 9),
            ("axial", "outside", 7, 0.65, 0.6, 4, 4),
            ("circumferential", "inside", 9, 0.5, 0.1, 1, 6),
            ("circumferential", "inside", 30, 0.72, 0.7, 3, 4),
            ("circumferential", "outside", 20, 0.3, 0.25, 1, 9),
            ("circumferential", "outside", 6, 0.7, 0.2, 2, 7),
            ("plate", "inside", 50, 0.3, 0.1, 1, 8),  # a plate has no use for side and rm_t
            ("plate", "inside", 50, 0.7, 0.25, 2, 5),
            ("plate", "inside", 50, 0.1, 0.7, 1, 9),
        ),
        [],
        ["J"],
        meshes=(PLASTIC, PLASTIC_FINE),
    ),
    Model(
        "axial-h1",
        "axial_h1_computed",
        "plastic_surface.axial_h1",
        "Quarter pipe under pressure, with closed ends; quadratic solves; domain integral",
        _PAPERS_CRACK,
        grid_of(rm_t=[5, 20, 10], rho=[0.5, 1, 2, 3], a_t=[0.1, 0.4, 0.75]),
        cases_of("rm_t rho a_t", (20, 0.5, 0.1), (20, 3, 0.75)),
        ["h1", "limit_from_J"],
        meshes=(NECK, NECK_FINE),
        is_result=at_deepest,
    ),
    Model(
        "axial-J",
        "axial_J",
        "plastic_surface.axial_J",
        "The same pipe, of the axial paper's two Ramberg-Osgood steels; quadratic solves",
        _PAPERS_CRACK | _LAW,
        [
            crack | law
            for law in cases_of("alpha n", (4.22, 4.72), (6.26, 3.46))
            for crack in cases_of(
                "rm_t rho a_t", (5, 0.5, 0.4), (5, 2, 0.75), (20, 1, 0.25), (20, 3, 0.6)
            )
        ],
        [],
        ["J"],
        meshes=(NECK, NECK_FINE),
    ),
]
