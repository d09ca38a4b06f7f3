"""Plates and pipes against exact results, printed problems and solves off the grid."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.bodies.plates.plate_surface import PlateSurface
from workbench.bodies.semi_ellipse import UNIT_TENSION
from workbench.claims.surface_J import load_errors
from workbench.claims.surface_K import deep_off_grid_errors, off_grid_errors
from workbench.formulas.conventions import STATIONS_DEG

AXIAL = {"orientation": "axial", "side": "inside"}
LINE = {"od": "36 in", "t": "0.406 in", "a": "25 %", "pressure": "840 psi", "orientation": "axial"}


def test_interpolation_off_the_grid():
    errors = off_grid_errors().query("phi_deg == 90")
    inside, longer = errors[errors.a_c >= 1 / 32], errors[errors.a_c < 1 / 32]
    assert len(inside) >= 40
    assert inside[["G0_pct", "G1_pct"]].abs().max(axis=None) < 2
    assert longer.G0_pct.min() > -2  # towards the endless crack, never on the unsafe side


@pytest.mark.parametrize(
    ("side", "deepest", "endless"), [("inside", 28.79, 35.67), ("outside", 28.28, 34.28)]
)
def test_the_line_pipe_of_another_program(side, deepest, endless):
    """HELPR 2.1.0, by the tables of API 579."""
    assert wb.pipe_surface(**LINE, side=side, length="1.575 in").K_deepest == approx(
        deepest, rel=0.03
    )
    # Theirs is read along a straight line between a/t = 0.2 and 0.4, where K is convex.
    assert approx(endless, rel=0.05) == wb.pipe_long(**LINE, side=side).K


def test_a_shallow_crack_is_the_edge_crack_of_a_half_plane():
    found = wb.pipe_long(ri=1e4, t=100, a=0.1, membrane=1, **AXIAL)
    assert approx(1.1215 * np.sqrt(np.pi * 1e-4), rel=0.005) == found.K


def test_a_thin_pipe_is_a_plate():
    crack = {"t": 10, "a": 5, "c": 10, "membrane": 100, "bending": 30}
    assert (
        approx(wb.plate_surface(**crack).K, rel=0.003)
        == wb.pipe_surface(ri=1e7, **crack, **AXIAL).K
    )


def test_loads_add_and_a_profile_is_its_polynomial(tmp_path):
    pipe = {"ri": 100, "t": 10, "a": 5, "c": 20, "orientation": "circumferential", "side": "inside"}
    loads = {"pressure": 10, "force": 1e5, "moment": 1e7, "S2": 40}
    parts = [wb.pipe_surface(**pipe, **{name: load}).K_deepest for name, load in loads.items()]
    assert wb.pipe_surface(**pipe, **loads).K_deepest == approx(sum(parts))
    x = np.linspace(0, 10, 201)
    pd.DataFrame({"depth": x, "stress": 40 * (x / 10) ** 2}).to_csv(tmp_path / "s.csv", index=False)
    assert wb.pipe_surface(**pipe, profile=tmp_path / "s.csv").K_deepest == approx(
        parts[-1], rel=2e-3
    )


def test_pressure_is_lames_stress_with_the_pressure_on_the_faces():
    pipe, x = {"ri": 30, "t": 10, "a": 4, "c": 10} | AXIAL, np.linspace(0, 0.4, 50)
    stress = 30**2 / (40**2 - 30**2) * (1 + (40 / (30 + 10 * x)) ** 2) + 1
    terms = {f"S{i}": term for i, term in enumerate(np.polyfit(x, stress, 4)[::-1])}
    assert (
        approx(wb.pipe_surface(**pipe, **terms).K, rel=1e-4)
        == wb.pipe_surface(**pipe, pressure=1).K
    )


def test_a_list_may_mix_orientations_and_be_compared(cli, tmp_path):
    rows = pd.DataFrame(
        {"orientation": ["axial", "circumferential"], "side": ["inside", "outside"], "t": [10, 12]}
    )
    crack = {"ri": 100, "a": 4, "c": 10, "pressure": 10}
    ours = np.array([wb.pipe_surface(**row, **crack).K for row in rows.to_dict("records")])
    rows.assign(**crack, book=ours / [1.02, 0.97]).to_csv(tmp_path / "book.csv", index=False)
    found = cli("eval pipe-surface --cases book.csv --against book --out page --json").json
    assert [row["error_pct"] for row in found["cases"]] == approx([2, -3])
    assert found["comparison"]["worst_rows"][0]["row"] == 2


@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.parametrize("ri", [250, 10_000])
def test_a_shallow_ring_crack_is_an_edge_crack_under_every_term(side, ri):
    found = wb.pipe_long(ri=ri, t=10, a=0.1, orientation="circumferential", side=side)
    assert [found[f"G{i}"] for i in range(5)] == approx(
        [1.1215, 0.6829, 0.5255, 0.441, 0.3868], rel=0.005
    )


def test_headings_in_capitals():
    found = wb.evaluate_cases(
        "plate-through", pd.DataFrame({"T (IN)": [1], "C (IN)": [2]}), membrane=1
    )
    assert (found.t_used[0], found.c_used[0]) == approx((25.4, 50.8))


def test_a_bare_size_among_inches_is_refused(checkout):
    crack = LINE | {"orientation": "Longitudinal", "side": "OD", "length": "2 in"}
    assert wb.pipe_surface(**crack).K == wb.pipe_surface(**LINE, side="outside", c="1 in").K
    with pytest.raises(wb.InputError, match="a has no unit"):
        wb.pipe_surface(**crack | {"a": 0.1})
    case = tomllib.loads((checkout / "docs/examples/pipeline.toml").read_text("utf-8"))
    with pytest.raises(wb.InputError, match="membrane has no unit"):
        wb.assess(case | {"secondary": {"membrane": 30}})


def test_the_reference_load_on_solves_that_it_was_not_fitted_to():
    errors = load_errors()
    assert errors.computed.abs().quantile(0.9) < 5
    assert errors.computed.abs().max() < errors.handbook.abs().max() / 3


def test_J_of_a_plate_against_nasas_finite_elements():
    """The example of the TASC 1.0.2 manual: linear to 50.93 ksi, then a power law; J at 18°."""
    stress = np.array([11.7, 22.9, 32.9, 40.2, 42.8, 46, 48.4, 50.1])
    theirs = np.array([5.74, 23.1, 51.3, 86.8, 106, 145, 205, 284])
    plate = {"W": "3.497 in", "t": "0.374 in", "a": "0.248 in", "length": "0.508 in"}
    unit = wb.plate_surface(**plate, membrane="1 ksi", E="10800 ksi", sigma_y="50.93 ksi")
    loads = np.linspace(1, 70, 500)
    Lr = unit.Lr * loads
    strain = np.maximum(Lr, 1) ** 7.52
    front = PlateSurface(W=88.8238, t=9.4996, a=6.2992, c=6.4516).K(UNIT_TENSION)
    there = unit.J_elastic * (np.interp(18, STATIONS_DEG, front) / front.max()) ** 2
    ours = there / 0.175127 * loads**2 * (strain + Lr**2 / (2 * strain))
    assert np.interp(theirs, ours, loads) == approx(stress, rel=0.1)


@pytest.mark.parametrize(
    "second", [{"force": 1}, {"moment": 1}, {"bending": 1e-4}, {"membrane": 1e-4}]
)
@pytest.mark.parametrize(
    ("orientation", "first"), [("axial", {"pressure": 9}), ("circumferential", {"force": 1e6})]
)
def test_a_slight_second_load_makes_no_jump(orientation, first, second):
    crack = {"ri": 100, "t": 10, "a": 7, "c": 40, "orientation": orientation, "side": "inside"}
    both = second | first
    assert wb.pipe_surface(**crack, **both).reference_stress == approx(
        wb.pipe_surface(**crack, **first).reference_stress, rel=1e-4
    )


def test_k_joins_the_uncracked_wall_and_the_handbook_is_still_offered():
    assert wb.plate_surface(t=10, a=1e-4, c=1e-3, membrane=100).reference_stress == approx(
        100, rel=1e-3
    )
    found = wb.pipe_surface(**LINE, side="inside", length="1.575 in", Lr_from="handbook")
    assert found.reference_stress == approx(261.6, abs=0.1)  # HELPR 2.1.0


def test_the_deep_crack_off_its_grid():
    assert deep_off_grid_errors()[["table", "recipe"]].abs().max(axis=None) < 2


@pytest.mark.parametrize(
    ("wall", "columns"),
    [
        ("10 mm", {"depth": [0.3], "length (in)": [6]}),
        ("0.4 in", {"force": [3000], "depth (in)": [0.1], "length (in)": [6]}),
        ("0.4 in", {"moment": [3000], "depth (in)": [0.1], "length (in)": [6]}),
    ],
)
def test_a_bare_column_among_inches_is_refused(wall, columns):
    pipe = {"od": "900 mm", "t": wall, "pressure": "6 MPa"} | AXIAL
    with pytest.raises(wb.InputError, match=f"The column {next(iter(columns))} .* has no unit"):
        wb.evaluate_cases("pipe-surface", pd.DataFrame(columns), **pipe)
