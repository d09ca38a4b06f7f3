"""What must hold for every solution."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import workbench as wb
from workbench.assessment.evaluate import solution_function
from workbench.bodies import all_solutions
from workbench.model.glossary import INPUTS, RESULTS

MATERIAL = {"E": 200e3, "sigma_y": 300, "alpha": 1.2, "n": 6}
SPECIMEN = {"a": 6, "W": 20, "B": 10, "load": 8e3}
PIPE = {"rm": 120, "t": 10, "theta_deg": 40}
WALL = {"ri": 100, "t": 10, "a": 3, "pressure": 15}
BODIES = {
    "axial-surface": {"rm": 200, "t": 10, "a": 3, "c": 60, "phi_deg": 50, "pressure": 9},
    "deep-surface": {"ri": 150, "t": 10, "a": 3, "c": 1, "A0": 100},
    "elbow": PIPE | {"bend_radius": 400, "pressure": 10},
    "pipe-axial-twc": {"ri": 200, "t": 10, "c": 30, "pressure": 5},
    "pipe-long": WALL | {"orientation": "circumferential", "side": "outside"},
    "pipe-surface": WALL | {"c": 12, "orientation": "axial", "side": "inside"},
    "plate-surface": {"t": 10, "a": 3, "c": 12, "W": 100, "membrane": 150},
    "plate-through": {"t": 10, "c": 12, "W": 100, "membrane": 150},
    "pipe-fcc": {"ri": 50, "t": 10, "a": 3, "load": 5e5},
    "pipe-twc": PIPE | {"moment": 6e7},
    "pipe-weld": PIPE
    | {"moment": 6e7, "weld_length": 8, "weld_sigma_y": 400, "weld_alpha": 1, "weld_n": 9},
    "senb": SPECIMEN,
    "sent-clamped": SPECIMEN,
    "sent-pin": SPECIMEN,
}
each_body = pytest.mark.parametrize("name", all_solutions())
factors = st.floats(0.05, 20)


def solve(name, **changes):
    return solution_function(name)(**BODIES[name] | MATERIAL | changes)


def load_of(name):
    return all_solutions()[name].loads[0]


@each_body
@given(factor=factors)
def test_K_is_linear_in_the_load(name, factor):
    load = load_of(name)
    assert solve(name, **{load: factor * BODIES[name][load]})["K"] == approx(factor * solve(name).K)


@each_body
@given(scale=factors)
def test_at_equal_stress_J_grows_with_size_and_K_with_its_root(name, scale):
    powers = {"mm": 1, "N": 2, "N*mm": 3}
    scaled = {
        key: value * scale ** powers.get(INPUTS[key].unit, 0)
        for key, value in BODIES[name].items()
        if key in INPUTS
    }
    small, large = solve(name), solve(name, **scaled)
    assert large["K"] == approx(small.K * scale**0.5)
    for key in {"J", "J_elastic", "J_epri"} & set(small):
        assert large[key] == approx(small[key] * scale)


@pytest.mark.parametrize("name", sorted(set(BODIES) - {"deep-surface", "pipe-fcc"}))
@given(n=st.floats(1.5, 10))
def test_J_rises_with_the_load_from_its_elastic_value(name, n):
    load = load_of(name)
    limit = solve(name).get("limit_load") or BODIES[name][load] / solve(name).Lr
    found = solve(name, n=n, **{load: np.linspace(0, 1.5, 30) * limit})
    assert found.J[0] == 0
    assert (np.diff(found.J) > 0).all()
    assert (found.J_elastic <= found.J).all()


@pytest.mark.parametrize(
    ("name", "size", "joint", "result", "jump"),
    [
        ("senb", "a", 0.18 * 20, "limit_load", 1e-3),
        ("sent-pin", "a", 0.545 * 20, "limit_load", 5e-3),
        ("pipe-fcc", "a", 3.28092, "limit_load", 5e-3),
        ("pipe-weld", "theta_deg", 45, "J", 1e-4),
        ("pipe-weld", "theta_deg", 60, "J", 1e-4),
    ],
)
def test_continuous_across_branches(name, size, joint, result, jump):
    before, after = solve(name, **{size: joint + np.array([-1e-5, 1e-5])})[result]
    assert after == approx(before, rel=jump)


@each_body
def test_arrays_give_what_scalars_do(name):
    size = all_solutions()[name].sizes[0]
    values = BODIES[name][size] * np.array([[1.0], [1.1]])
    together = solve(name, **{size: values}, sigma_y=np.array([300, 310, 320]))
    alone = solve(name, **{size: values[1, 0]}, sigma_y=320)
    for key, value in alone.items():
        assert (
            (together[key] == value)
            if isinstance(value, str)
            else together[key][1, 2] == approx(value)
        )
        assert isinstance(value, str) or key in RESULTS


@each_body
def test_out_of_range_is_refused_or_with_extrapolate_warned_of(name):
    size, beyond = all_solutions()[name].sizes[0], {"W": 0.92, "t": 0.82}
    wall = "t" if "t" in BODIES[name] else "W"
    value = 95 if size == "theta_deg" else beyond[wall] * BODIES[name][wall]
    value = {"plate-through": 45, "pipe-axial-twc": 300}.get(name, value)
    changes = {size: value} | ({"c": 2} if name == "deep-surface" else {})
    with pytest.raises(wb.RangeError, match=f"is outside the range of {name}"):
        solve(name, **changes)
    assert solve(name, **changes, extrapolate=True).warnings[0].startswith("Extrapolated")


@each_body
@pytest.mark.parametrize("value", [-1, 0, 1000, np.nan, np.inf, "3 kg"])
def test_an_impossible_crack_is_always_refused(name, value):
    size = all_solutions()[name].sizes[0]
    if (name, value) == ("pipe-axial-twc", 1000):  # a pipe has no end for a crack to pass
        value = -1000
    with pytest.raises(wb.InputError, match=size):
        solve(name, **{size: value}, extrapolate=True)


def test_a_result_that_lacks_an_input_is_left_out():
    assert set(wb.senb(a=5, W=10, B=5, load=100)) == {"F", "beta_T", "K", "T"}


def test_a_bad_row_spoils_no_other():
    cases = pd.DataFrame({"a": [5, 11, "x", 9, 2], "load (kN)": 1})
    found = wb.evaluate_cases("senb", cases, W=10, B=5)
    assert found.K[[0, 4]].tolist() == approx(wb.senb(a=np.array([5, 2]), W=10, B=5, load=1000).K)
    assert found.K[1:4].isna().all()
    for row, cause in ((1, "impossible"), (2, "not a finite number"), (3, "outside the range")):
        assert cause in found.error[row]


def test_snapshot(num_regression):
    results = {f"{name} {key}": value for name in BODIES for key, value in solve(name).items()}
    numbers = {key: [value] for key, value in results.items() if not isinstance(value, str)}
    num_regression.check(numbers, default_tolerance={"rtol": 1e-6, "atol": 0})
