"""The ordinary flaws against exact results, printed problems and solves off the grid."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.claims.ordinary import off_grid_errors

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
        deepest, rel=0.02
    )
    # Theirs is read along a straight line between a/t = 0.2 and 0.4, where K is convex.
    assert wb.pipe_long(**LINE, side=side).K == approx(endless, rel=0.05)


def test_a_shallow_crack_is_the_edge_crack_of_a_half_plane():
    found = wb.pipe_long(ri=1e4, t=100, a=0.1, membrane=1, **AXIAL)
    assert found.K == approx(1.1215 * np.sqrt(np.pi * 1e-4), rel=0.005)


def test_a_thin_pipe_is_a_plate():
    crack = {"t": 10, "a": 5, "c": 10, "membrane": 100, "bending": 30}
    assert wb.pipe_surface(ri=1e7, **crack, **AXIAL).K == approx(
        wb.plate_surface(**crack).K, rel=0.003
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
    assert wb.pipe_surface(**pipe, pressure=1).K == approx(
        wb.pipe_surface(**pipe, **terms).K, rel=1e-4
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
