"""The models of `compute`: the five papers' here, the plates' and pipes' in their own module."""

from collections.abc import Mapping

from workbench.core.errors import RangeError
from workbench.fe.influence_models import DEEP_POINTS, INFLUENCE_MODELS, off_grid
from workbench.fe.model import Model, Row, cases_of, grid_of
from workbench.fe.plastic_models import PLASTIC_MODELS
from workbench.fe.resolution import COARSE, FINE, FINEST, MEDIUM, STANDARD


def _is_own_maximum(row: Mapping[str, str], column: str) -> bool:
    """The place of a flat maximum moves with the mesh, so there only its own G_i compares."""
    return not row["point"].startswith("maximum") or row["point"][-1] == column[-1]


def _check_weld(case: Mapping[str, float]) -> None:
    for name, low, high in (("rm", 3, 50), ("weld_length", 0.2, 10)):
        if not low <= (ratio := case[name] / case["t"]) <= high:
            raise RangeError(
                f"{name}/t = {ratio:g} is outside the range of the model, {low} to {high}."
            )


_SPECIMENS = ["senb", "sent-pin", "sent-clamped"]
_ORIENTATIONS = ["axial", "circumferential"]
# The weld paper's first pipe, and the metals of its Table 1.
_WELD: Row = {
    **{"rm": 52.87, "t": 8.56, "theta_deg": 69.5, "weld_length": 5.59, "E": 175760},
    **{"sigma_y": 303.3, "alpha": 30.56, "n": 3.826},
    **{"weld_sigma_y": 358.5, "weld_alpha": 11.96, "weld_n": 9.37},
}
_WELD_PIPES = [_WELD, _WELD | {"rm": 55.88, "t": 3.81}]
_WELD_EXPONENTS = cases_of("n weld_n", (3, 7), (5, 5), (5, 10), (7, 10))
# The 3D specimens of the constraint paper's Tables 7 and 8; the bodies of its Tables 2 to 6 and 8.
_FREE_SIDED = cases_of(
    "specimen a_W B_W",
    *(("senb", 0.156, 0.1887), ("sent-clamped", 0.426, 0.2945), ("sent-pin", 0.312, 0.2463)),
    *(("senb", 0.147, 1), ("sent-clamped", 0.28, 1), ("sent-pin", 0.23, 1)),
    *(("senb", 0.135, 1), ("sent-clamped", 0.248, 1), ("sent-pin", 0.2, 1)),
)
_PERFECTLY_PLASTIC = [
    *grid_of(body=["senb"], a_W=[0.1078, 0.1669, 0.5], alpha=[1], n=[200]),
    *grid_of(body=["sent-clamped"], a_W=[0.091, 0.1078, 0.4416, 0.5], alpha=[1], n=[200]),
    *grid_of(body=["sent-pin"], a_W=[0.069, 0.1078, 0.294, 0.336], alpha=[1], n=[200]),
    *cases_of("body a_W alpha n", ("pipe-twc", 0.22, 1, 200), ("pipe-fcc", 0.6, 1, 200)),
]
_FURTHEST_PLASTIC: Row = {"body": "sent-pin", "a_W": 0.294, "alpha": 1, "n": 200}  # from the paper

MODELS = {
    model.name: model
    for model in (
        Model(
            "specimen",
            "specimen",
            "specimens.specimen",
            "Plane strain slab; cubic elastic solve for f and T, quadratic power-law solves for h1",
            {"specimen": _SPECIMENS, "a_W": (0.02, 0.9)},
            grid_of(
                specimen=_SPECIMENS, a_W=[0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
            ),
            cases_of("specimen a_W", ("senb", 0.25), ("sent-pin", 0.25), ("sent-clamped", 0.6)),
            ["h1", "f", "T_stress"],
        ),
        Model(
            "elbow",
            "elbow_h1",
            "pipes.elbow",
            "Half of a 90° elbow with two legs; quadratic elastic and power-law solves; mean J",
            {"rm_t": (3, 50), "bend_rm": (1.5, 10), "theta_pi": (0.03, 0.6)},
            grid_of(
                rm_t=[5, 10, 20, 30], bend_rm=[2, 3, 4, 5, 6], theta_pi=[0.125, 0.25, 0.3, 0.4, 0.5]
            ),
            cases_of(
                "rm_t bend_rm theta_pi", (5, 2, 0.125), (10, 3, 0.25), (30, 2, 0.5), (30, 6, 0.125)
            ),
            ["h1", "F"],
        ),
        Model(
            "elbow-legs",
            "elbow_legs",
            "pipes.elbow_legs",
            "The elbow whose k differs most from the paper's, with legs of other lengths",
            {"rm_t": (3, 50), "bend_rm": (1.5, 10), "theta_pi": (0.03, 0.6), "leg_rm": (3, 40)},
            grid_of(rm_t=[20], bend_rm=[2], theta_pi=[0.5], leg_rm=[5, 10, 20]),
            [],
            ["h1"],
        ),
        Model(
            "pipe-twc",
            "pipe_twc",
            "pipes.pipe_twc",
            "Quarter pipe in bending; cubic elastic solve for f and T, quadratic power-law solves",
            {"rm_t": (3, 50), "theta_pi": (0.03, 0.6)},
            grid_of(rm_t=[5, 10, 15, 20, 30], theta_pi=[0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5]),
            cases_of("rm_t theta_pi", (5, 0.2), (30, 0.5)),
            ["h1_mid", "h1_mean", "f_mid", "f_mean", "beta_T_mid", "beta_T_mean"],
        ),
        Model(
            "pipe-weld",
            "pipe_weld",
            "pipes.pipe_weld",
            "Quarter pipe of two Ramberg-Osgood metals in bending; quadratic solves; mean J",
            {
                **{"rm": (1e-3, 1e5), "t": (1e-3, 1e5), "theta_deg": (5, 110)},
                **{"weld_length": (1e-3, 1e5), "E": (1e3, 1e6)},
                **{"sigma_y": (1, 1e4), "alpha": (1e-3, 1e3), "n": (1, 20)},
                **{"weld_sigma_y": (1, 1e4), "weld_alpha": (1e-3, 1e3), "weld_n": (1, 20)},
            },
            [*_WELD_PIPES, *(_WELD | exponents for exponents in _WELD_EXPONENTS)],
            _WELD_PIPES,
            ["J"],
            defaults=_WELD,
            check=_check_weld,
        ),
        Model(
            "surface",
            "surface_G",
            "surface.surface",
            "Quarter cylinder, elastic, cubic; five face loads; interaction domain integral",
            {"orientation": _ORIENTATIONS, "ri_t": (1, 200), "a_t": (0.005, 0.9), "a_l": (0.05, 6)},
            grid_of(
                orientation=_ORIENTATIONS,
                ri_t=[2, 5, 10, 20, 40, 80],
                a_t=[0.01, 0.1, 0.2, 0.4, 0.6, 0.8],
                a_l=[0.5, 0.75, 1, 1.5, 2, 3, 4],
            ),
            cases_of(
                "orientation ri_t a_t a_l",
                ("axial", 2, 0.8, 0.5),
                ("axial", 10, 0.4, 2),
                ("circumferential", 80, 0.8, 1),
                ("circumferential", 5, 0.6, 4),
            ),
            ["G0", "G1", "G2", "G3", "G4"],
            defaults={"orientation": "axial"},
            is_result=_is_own_maximum,
        ),
        Model(
            "axial-surface",
            "axial_F",
            "surface.axial_surface",
            "Quarter cylinder, elastic, cubic; hoop stress and pressure on the faces",
            {"rm_t": (3, 50), "rho": (0.2, 3), "a_t": (0.1, 0.8)},
            grid_of(rm_t=[5, 10, 20], rho=[0.5, 1, 2, 3], a_t=[0.1, 0.4, 0.75]),
            cases_of("rm_t rho a_t", (5, 0.5, 0.75), (20, 3, 0.75)),
            ["F"],
            meshes=(FINE, FINEST),  # long deep cracks bend the wall, which STANDARD resolves to 3 %
        ),
        Model(
            "ellipse",
            "embedded_ellipse",
            "surface.embedded_ellipse",
            "The surface crack's mesh, mirrored in a block 40 times its size; uniform face load",
            {"a_l": (0.01, 6)},
            grid_of(a_l=[0.025, 0.5, 1, 2, 4]),
            grid_of(a_l=[0.5]),
            ["K"],
        ),
        Model(
            "senb-pad",
            "senb_pad",
            "constraint.senb_pad",
            "The specimen's slab at a/W = 0.25 and n = 10, with load pads of other widths",
            {"pad_W": (0.05, 0.5)},
            grid_of(pad_W=[0.1, 0.2, 0.3]),
            [],
            ["h1"],
        ),
        Model(
            "specimen-3d",
            "specimen_3d",
            "constraint.specimen_3d",
            "Half a specimen with free sides; cubic elastic solve; J and T in the middle",
            {"specimen": _SPECIMENS, "a_W": (0.05, 0.8), "B_W": (0.1, 2)},
            _FREE_SIDED,
            [],
            ["J_mid", "T_mid"],
            meshes=(COARSE, STANDARD),
        ),
        Model(
            "loading-curve",
            "loading_curve",
            "constraint.loading_curve",
            "Ramberg-Osgood solves up to collapse, by deformation theory; n = 200 stands for "
            "perfect plasticity",
            {
                "body": [*_SPECIMENS, "pipe-twc", "pipe-fcc"],
                **{"a_W": (0.05, 0.8), "alpha": (0.01, 10), "n": (3, 200)},
            },
            [
                {"body": "senb", "a_W": 0.5, "alpha": 0.1, "n": 20},
                *_PERFECTLY_PLASTIC,
                _FURTHEST_PLASTIC | {"n": 100},
            ],
            [_FURTHEST_PLASTIC],
            ["J"],
            meshes=(MEDIUM, STANDARD),
        ),
        *INFLUENCE_MODELS,
        *PLASTIC_MODELS,
    )
}
MODELS["surface-off-grid"] = off_grid(MODELS["surface"], DEEP_POINTS)
