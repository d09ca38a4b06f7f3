import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.assessment.curves import general_curve
from workbench.assessment.evaluate import solution_function


def changed(case, **values):
    """None removes an input; one that is new goes with the material."""
    component = {key: values.pop(key, value) for key, value in case["component"].items()}
    material = {
        key: value for key, value in (case["material"] | values).items() if value is not None
    }
    return case | {"component": component, "material": material}


@pytest.fixture
def example(checkout):
    return lambda name: tomllib.loads((checkout / f"docs/examples/{name}.toml").read_text("utf-8"))


def test_the_point_and_the_reserve_factor_by_hand(elbow_case):
    found = wb.assess(elbow_case)
    body = wb.elbow(**elbow_case["component"], sigma_y=300)
    assert (found.Lr, found.Kr) == approx((12 / (0.866 * body.limit_load), body.K / 150))
    Lr, Kr = found.reserve_factor * found.Lr, found.reserve_factor * found.Kr
    assert Kr == approx((1 + Lr**4 + Lr**2 / (2 + 2 * Lr**4)) ** -0.5)
    assert found.critical_load == approx(12 * found.reserve_factor)


@pytest.mark.parametrize("curve", ["general", "stress-strain", "J"])
def test_the_verdict_turns_at_the_critical_load_and_size(elbow_case, curve):
    case = elbow_case | {"assessment": {"curve": curve}}
    found = wb.assess(case)
    for name, critical in (("pressure", found.critical_load), ("theta_deg", found.critical_size)):
        verdicts = [
            wb.assess(changed(case, **{name: critical * f})).acceptable for f in (0.9999, 1.0001)
        ]
        assert verdicts == [True, False]


@pytest.mark.parametrize(
    ("name", "changes", "J"),
    [
        ("elbow", {}, "J_epri"),
        ("elbow", {"plane": "stress"}, "J_epri"),
        ("pipe-twc", {}, "J"),
        ("pipe-weld", {}, "J"),
        ("pipe-weld", {"weld_E": 150e3}, "J"),
        ("axial-surface", {}, "J"),
    ],
)
def test_by_the_curve_from_J_failure_is_where_J_reaches_the_toughness(example, name, changes, J):
    case = changed(example(name), K_mat=None, J_R=None, J_mat=40, **changes)
    found, solution = wb.assess(case | {"assessment": {"curve": "J"}}), solution_function(name)
    given = case["component"] | case["material"] | {"phi_deg": found.get("phi_deg")}
    inputs = {key: value for key, value in given.items() if key in solution.inputs}
    there = solution(**inputs | {solution.loads[0]: found.critical_load})[J]
    # The weld paper's estimate lies 11 to 37 % below finite elements, which is allowed for.
    assert 40 / 3 < there < 0.89 * 40 if name == "pipe-weld" else there == approx(40)


@pytest.mark.parametrize(
    ("theta_deg", "k", "basis"), [(52, None, "reference load"), (90, 1, "limit load")]
)
def test_collapse_is_on_the_lower_load(elbow_case, theta_deg, k, basis):
    found = wb.assess(changed(elbow_case, theta_deg=theta_deg, bend_radius=900, K_mat=1e5))
    assert (found.governed_by, found.collapse_basis) == ("collapse", basis)
    load = found.limit_load if k else found.reference_load
    assert found.critical_load == approx(410 / 300 * load)


def test_the_general_curve_is_near_the_older_R6_curve():
    Lr = np.linspace(0, 1, 21)
    older = (1 - 0.14 * Lr**2) * (0.3 + 0.7 * np.exp(-0.65 * Lr**6))
    assert general_curve(Lr, 200e3, 300, 520) == approx(older, rel=0.06)
    N = 0.3 * (1 - 300 / 520)
    at_yield = (0.3 + 0.7 * np.exp(-0.6)) / np.sqrt(1.5)
    assert general_curve(1.2, 200e3, 300, 520) == approx(at_yield * 1.2 ** ((N - 1) / (2 * N)))


def test_a_critical_size_outside_the_range_is_a_bound(elbow_case):
    safe, broken = (wb.assess(changed(elbow_case, pressure=p)) for p in (1, 60))
    assert (safe.critical_size, safe.critical_size_above) == (None, approx(90))
    assert (broken.critical_size, broken.critical_size_below) == (None, approx(22.5))
    assert "outside the range" in safe.warnings[0]


def test_a_surface_crack_is_judged_at_its_worst_point(example):
    case = changed(example("axial-surface"), rm=50, a=7.5, c=11.2, pressure=20, K_mat=20)
    along = wb.axial_surface(rm=50, t=10, a=7.5, c=11.2, pressure=20, phi_deg=np.arange(91.0)).K
    found = wb.assess(case)
    assert (found.phi_deg, found.K) == (0, approx(along.max()))


def test_a_measured_curve_gives_what_its_own_law_does(example, checkout, monkeypatch):
    monkeypatch.chdir(checkout / "docs/examples")
    case, test = example("specimen"), wb.material("tensile.csv", area=78.54)
    fitted = {name: getattr(test, name) for name in ("E", "sigma_y", "sigma_u", "alpha", "n")}
    by_law = wb.assess(changed(case, curve=None, area=None, **fitted))
    assert wb.assess(case).reserve_factor == approx(by_law.reserve_factor, rel=0.003)


def test_tearing_against_a_search_over_load_and_growth(example):
    found = wb.assess(example("pipe-twc"))
    growth, moment = np.linspace(0.2, 25, 400)[:, None], np.linspace(1e8, 4e8, 3001)
    inputs = {"rm": 150, "t": 15, "E": 200e3, "sigma_y": 300, "alpha": 1, "n": 5}
    grown = wb.pipe_twc(**inputs, theta_deg=30 + np.degrees(growth / 150), moment=moment)
    borne = (250 * growth**0.45 > grown.J) & (grown.Lr < 410 / 300)
    assert found.instability_load == approx(moment[borne.any(axis=0)].max(), rel=1e-3)
    assert wb.pipe_twc(**inputs, theta_deg=30, moment=found.initiation_load)["J"] == approx(
        250 * 0.2**0.45
    )


def test_each_row_of_an_inspection_is_its_own_assessment(elbow_case):
    flaws = wb.assess_cases(
        elbow_case, pd.DataFrame({"theta_deg": [30, 10, 85], "pressure (bar)": 150})
    )
    assert "outside the range" in flaws.error[1]
    for row in (0, 2):
        alone = wb.assess(changed(elbow_case, theta_deg=int(flaws.theta_deg[row]), pressure=15))
        for name in ("acceptable", "reserve_factor", "critical_size"):
            assert flaws[name][row] == approx(alone[name])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"K_mat": None}, "one toughness"),
        ({"J_mat": 100}, "one toughness"),
        ({"n": None}, "both alpha and n"),
        ({"sigma_u": 200}, "below sigma_y"),
        ({"sigma_u": None}, "needs sigma_u"),
        ({"Kmat": 1}, "did you mean 'K_mat'"),
        ({"pressure": "3 mm"}, "pressure needs a unit like MPa"),
        ({"theta_deg": 100}, "outside the range"),
        ({"Lr": 0.5}, "its own limit load"),
        ({"K_mat": {"distribution": "normal", "mean": 150}}, "needs sd or cov"),
    ],
)
def test_a_bad_case(elbow_case, changes, message):
    with pytest.raises(wb.InputError, match=message):
        wb.assess(changed(elbow_case, **changes))


def test_a_blank_cell_never_passes_in_silence(example):
    rows = pd.DataFrame({"a": [np.nan, 2], "pressure": [9, np.nan]})
    flaws = wb.assess_cases(example("axial-surface"), rows)
    assert (flaws.error[0], flaws.acceptable[0]) == ("a is blank.", False)
    assert "pressure is blank" in flaws.warnings[1][0]
    assert "no column c" in flaws.attrs["notes"][0]


def test_a_weld_is_never_given_more_than_its_solved_load_nor_much_less():
    for row in wb.load_table("pipe_weld").query("0.3 <= Lr <= 1").iloc[::3].to_dict("records"):
        given = {key: value for key, value in row.items() if key in wb.pipe_weld.inputs}
        metals = {
            key: given.pop(key)
            for key in list(given)
            if key not in ("rm", "t", "theta_deg", "weld_length", "moment")
        }
        material = metals | {"sigma_u": 600, "J_mat": row["J"]}
        case = {"solution": "pipe-weld", "component": given, "material": material}
        assert 0.75 < wb.assess(case | {"assessment": {"curve": "J"}}).reserve_factor <= 1 + 1e-6
