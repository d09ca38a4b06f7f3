"""NASGRO, a table, a formula; and what each law is for."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case

STEEL = {"E": 2e5, "sigma_y": 400, "sigma_u": 600, "K_mat": 100, "plateau": False}
PLATE = {"solution": "plate-through", "component": {"t": 10, "c": 2}, "material": STEEL}
PLATE["cycling"] = {"membrane": [10, 100], "until_c": 8}
ALUMINIUM = {"E": 72e3, "sigma_y": 365, "sigma_u": 450, "K_mat": 200, "plateau": False}
# 2024-T3 sheet, from Forman and others, DOT/FAA/AR-05/15.
NASGRO = {"law": "nasgro", "C": 8e-9, "n": 3.2, "p": 0.25, "q": 1, "dK1": 1.22, "Kc": 74.3}
NASGRO |= {"Cth_plus": 1.21, "Cth_minus": 0.1, "alpha": 2, "smax_over_flow": 0.3}
NASGRO |= {"rate_unit": "in/cycle", "K_unit": "ksi√in"}
HYDROGEN = {"law": "hydrogen", "hydrogen_fraction": 1, "temperature": "20 C", "pressure": 10}


def law_of(growth, material=STEEL):
    return make_case(from_case(PLATE | {"growth": growth, "material": material}), "life").law


def life(growth, cycling=(), **material):
    changes = {
        "growth": growth,
        "material": STEEL | material,
        "cycling": PLATE["cycling"] | dict(cycling),
    }
    return wb.life(PLATE | changes)


def test_the_worked_example_of_nasgro():
    law = law_of(NASGRO, ALUMINIUM)
    assert np.ravel(law.closure_terms) == approx([0.3257, 0.0819, 0.8592, -0.2668], abs=5e-5)
    assert law.closure(0.1) == approx([0.3422], abs=5e-5)
    assert law.C * law.rate_unit / law.K_unit**law.n == approx([1.503e-7], abs=5e-11)
    assert (law.Kc, law.threshold_at(0.1, 5)) == (
        approx([81.6], abs=0.05),
        approx([2.915], abs=5e-4),
    )
    assert law.rate(10, 0.1, 5) == approx([9.28e-5], abs=5e-8)


def test_both_thresholds_of_nasgro_are_one_curve():
    fourth = law_of(NASGRO, ALUMINIUM)
    assert fourth.threshold_at(0, np.inf) / fourth.K_unit == approx([2.91], abs=5e-3)
    dK0 = 1.22 / (1 - 0.32566) ** 2.21
    third = law_of({k: v for k, v in NASGRO.items() if k != "dK1"} | {"dK0": dK0}, ALUMINIUM)
    R = np.array([-3, -1, -0.2, 0, 0.4, 0.9])
    assert third.threshold_at(R, 5) == approx(fourth.threshold_at(R, 5), rel=1e-4)
    assert fourth.closure(R[:2]) == approx([0.3257 - 2 * 0.0819, 0.3257 - 0.0819], abs=1e-4)
    assert (fourth.closure(0.9), fourth.rate(2.9, 0.1, 5)) == (approx([0.9], abs=2e-3), [0])
    with pytest.raises(wb.InputError, match="needs one threshold"):
        law_of(NASGRO | {"dK0": 2.9}, ALUMINIUM)


@pytest.mark.parametrize(
    "growth", [NASGRO | {"Kc": "14 MPa√m"}, {"law": "forman", "C": 1e-6, "m": 3, "Kc": 14}]
)
def test_a_law_with_its_own_toughness_ends_there(growth):
    found = life(growth, **ALUMINIUM)
    assert (found.ended_by, found.final_c) == ("fracture", approx(1000 * 0.14**2 / np.pi))


@pytest.mark.parametrize(
    ("formula", "law"),
    [
        ("1e-8*dK^3", {"law": "paris", "C": 1e-8, "m": 3}),
        ("1e-8 * dK**1.5 * K_max^1.5", {"law": "walker", "C": 1e-8, "m": 3, "gamma": 0.5}),
        ("1e-6*dK^3/((1 - R)*60 - dK)", {"law": "forman", "C": 1e-6, "m": 3, "Kc": 60}),
    ],
)
@pytest.mark.parametrize("units", [{}, {"rate_unit": "in/cycle", "K_unit": "ksi√in"}])
def test_a_formula_is_the_law_that_it_spells(formula, law, units):
    assert life({"law": "formula", "rate": formula} | units).cycles == approx(
        life(law | units).cycles
    )


def test_a_formula_below_its_threshold_and_past_its_pole():
    law = law_of({"law": "formula", "rate": "1e-6*(dK - 5)^2.5/(40 - K_max)"})
    with np.errstate(all="ignore"):
        assert law.rate(np.array([3, 9, 50.0]), 0) == approx([0, 1e-6 * 32 / 31, 1e9])


@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        ("C*dK^3", "Unknown variable 'C'"),
        ("1e-11*dK^3", "no metal does"),
        ("__import__(1)", "not allowed"),
    ],
)
def test_a_formula_that_is_refused(rate, cause):
    with pytest.raises(wb.InputError, match=cause):
        life({"law": "formula", "rate": rate})


@pytest.fixture
def walker_table(tmp_path):
    def write(R=(0, 0.3, 0.6), rates=(1e-9, 1e-8, 1e-6), across=None):
        R, rate = (grid.ravel() for grid in np.meshgrid(R, rates))
        table = pd.DataFrame({"R": R, "da/dN (m/cycle)": rate})
        table["ΔK (MPa√m)"] = (rate / 1e-11) ** (1 / 3) * (1 - R) ** 0.5
        if across:
            table = table.pivot(
                index="da/dN (m/cycle)", columns="R", values="ΔK (MPa√m)"
            ).reset_index()
        table.to_csv(tmp_path / "rates.csv", index=False)
        return {"law": "table", "file": str(tmp_path / "rates.csv")}

    return write


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize("least", [-50, 0, 17, 60])
def test_a_table_of_walkers_law_is_that_law(walker_table, across, least):
    cycling = {"membrane": [least, 100]}
    walker = life({"law": "walker", "C": 1e-8, "m": 3, "gamma": 0.5}, cycling)
    assert life(walker_table(across=across), cycling).cycles == approx(walker.cycles)


def test_the_edges_of_a_table(walker_table):
    short = life(walker_table(rates=(1e-8, 2e-8)), {"membrane": [0, 100]})
    assert (short.ended_by, short.lower_bound) == ("range", True)
    assert short.final_c == approx(1000 * (2000 ** (1 / 3) / 100) ** 2 / np.pi)
    assert "first slope was carried on" in " ".join(short.warnings)
    case = PLATE | {"growth": walker_table(), "cycling": {"membrane": [80, 100], "until_c": 8}}
    with pytest.raises(wb.RangeError, match=r"R above 0\.6"):
        wb.life(case)
    walker = life({"law": "walker", "C": 1e-8, "m": 3, "gamma": 0.5}, case["cycling"])
    assert wb.life(case, extrapolate=True).cycles == approx(walker.cycles)


def test_a_table_with_R_across_and_no_units(checkout):
    growth = {"law": "table", "file": str(checkout / "tests/faults/tables/rate_table_by_R.txt")}
    with pytest.raises(wb.InputError, match="give rate_unit"):
        law_of(growth)
    law = law_of(growth | {"rate_unit": "m/cycle"})
    assert law.rate(np.array([9, 3.8, 12.5]), np.array([0, 0.3, 0.6])) == approx([1e-5, 1e-6, 1e-4])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dK,rate (mm/cycle)\n5,1e-6\n6,9e-7\n", "row 2 .*must rise"),
        ("dK,rate (mm/cycle),Hz\n5,1e-6,1\n6,2e-6,1\n", "also has 'Hz'"),
        ("dK,rate (mm/cycle),R\n5,1e-6,1\n6,2e-6,1\n", "R below 1"),
        ("dK,rate (mm/cycle)\n5,1e-9\n30,2e-7\n", "no metal does"),
    ],
)
def test_a_table_that_is_refused(tmp_path, text, cause):
    (tmp_path / "rates.csv").write_text(text)
    with pytest.raises(wb.InputError, match=cause):
        life({"law": "table", "file": str(tmp_path / "rates.csv")})


@pytest.mark.parametrize(
    ("growth", "key", "edge"),
    [
        ({"law": "bs7910-air"}, "sigma_y", 700),
        ({"law": "bs7910-simplified-air"}, "sigma_y", 600),
        ({"law": "bs7910-cathodic-850"}, "sigma_y", 600),
        ({"law": "asme-xi-air"}, "E", 235e3),
        (HYDROGEN, "sigma_u", 915),
        ({"law": "bs7910-air"}, "temperature", 100),
        ({"law": "bs7910-marine"}, "temperature", 20),
        ({"law": "asme-xi-air"}, "temperature", 370),
        (HYDROGEN, "temperature", 200),
        (HYDROGEN, "pressure", 103),
    ],
)
def test_each_edge_of_a_scope(growth, key, edge):
    def case(value):
        if key in STEEL:
            return PLATE | {"growth": growth, "material": STEEL | {"sigma_u": 900, key: value}}
        return PLATE | {"growth": growth | {key: f"{value} C" if key == "temperature" else value}}

    assert not wb.life(case(edge)).extrapolated
    with pytest.raises(wb.RangeError, match=f"The law {growth['law']} is for"):
        wb.life(case(edge * 1.01))
    assert wb.life(case(edge * 1.01), extrapolate=True).extrapolated


def test_the_service_temperature_and_R_count_too():
    hot = {k: v for k, v in STEEL.items() if k != "K_mat"} | {"T0": "-60 C", "temperature": "450 C"}
    with pytest.raises(wb.RangeError, match="up to 100 °C; this case has 450"):
        wb.life(PLATE | {"growth": {"law": "bs7910-air"}, "material": hot})
    with pytest.raises(wb.RangeError, match="R below 0"):
        life(HYDROGEN, {"membrane": [-50, 100]})


@pytest.mark.parametrize(("E", "most"), [(2e5, 20), (7e4, 7)])
def test_the_threshold_that_a_modulus_allows(E, most):
    paris = {"law": "paris", "C": 1e-7, "m": 3}
    assert life(paris | {"threshold": most * 0.999}, E=E).cycles > 0
    with pytest.raises(wb.InputError, match="more than any metal"):
        life(paris | {"threshold": most * 1.01}, E=E)


def test_a_slow_law_with_no_unit_is_tried_in_metres():
    slow = {"law": "paris", "C": 3e-10, "m": 3}
    found, in_metres = life(slow), life(slow | {"rate_unit": "m/cycle"})
    assert found.conditions == [
        f"if the law is in mm a cycle; in m, the life is {in_metres.cycles:,.0f} cycles"
    ]
    assert life(slow | {"rate_unit": "mm/cycle"}).conditions == []


@pytest.mark.parametrize("rate", ["1e-8*dK^3*(1 + R^1.5)", "8e-8*(dK*(0.5 + 0.4*R))^3"])
@pytest.mark.parametrize("least", [-10, -120, -150])
def test_compression_never_helps_a_formula(rate, least):
    found, pulled = (
        life({"law": "formula", "rate": rate}, {"membrane": [x, 100]}) for x in (least, 0)
    )
    assert 0 < found.cycles <= pulled.cycles * (1 + 1e-9)


def test_a_formula_that_fails_at_some_R_or_has_a_pole():
    with pytest.raises(wb.InputError, match=r"At R = 0\.6 this formula gives no growth"):
        life({"law": "formula", "rate": "1e-8*dK^3*(0.5 - R)"})
    found = life({"law": "formula", "rate": "1e-6*dK^3/((1 - R)*14 - dK)"})
    assert (found.ended_by, found.final_c) == ("fracture", approx(1000 * 0.14**2 / np.pi, rel=2e-3))


def test_the_pressure_of_hydrogen_is_that_of_the_whole_gas():
    pipe = {"od": 600, "t": 10, "a": 2, "c": 10, "orientation": "axial", "side": "inside"}
    case = {"solution": "pipe-surface", "component": pipe, "material": STEEL}
    case["cycling"] = {"pressure": [3, 7]}
    partial, whole = (wb.life(case | {"growth": HYDROGEN | {"pressure": p}}) for p in (1, 7))
    assert (f"{whole.cycles:,.0f} cycles" in partial.conditions[0], whole.conditions) == (True, [])


def test_a_fit_is_held_to_the_R_of_its_tests(cli, tmp_path):
    dK = np.geomspace(2, 30, 9)
    table = {"dK (MPa√m)": dK, "R": 0.1, "rate (mm/cycle)": 1e-8 * dK**3 * (1 + np.sin(dK) / 20)}
    unfitted = pd.DataFrame({"dK (MPa√m)": [9], "R": 0.7})
    table = pd.concat([pd.DataFrame(table), unfitted]).assign(
        specimen=[*"ABCABCABCA"], weight="low"
    )
    table.to_csv(tmp_path / "rates.csv", index=False)
    cli("fit rates.csv --model paris --out law")
    near, far = (life({"fit": str(tmp_path / "law")}, {"membrane": [x, 100]}) for x in (10, 60))
    assert (near.conditions, "R " in str(near.warnings)) == ([], False)
    assert far.conditions == ["if the law, measured up to R = 0.10, holds at R = 0.60"]
    blocks = [{"membrane": [10, 100], "count": 1}, {"membrane": [80, 100], "count": 1e4}]
    mixed = wb.life(
        PLATE | {"growth": {"fit": str(tmp_path / "law")}, "cycling": {"blocks": blocks}}
    )
    slight = life({"fit": str(tmp_path / "law")}, {"membrane": [2, 20]})
    assert slight.conditions == ["if the law, measured down to ΔK = 2, holds at 1.43 MPa√m"]
    assert mixed.conditions == ["if the law, measured up to R = 0.10, holds at R = 0.80"]


def table_of(tmp_path, text):
    (tmp_path / "rates.csv").write_text(text, "utf-8")
    return {"law": "table", "file": str(tmp_path / "rates.csv")}


def test_cycles_below_a_tables_knee_may_be_above_that_of_their_own_R(tmp_path):
    rows = "dK (MPa√m),R,rate (mm/cycle)\n6,0.1,1e-9\n7,0.1,2e-6\n40,0.1,6e-4\n"
    case = PLATE | {"component": {"t": 10, "c": 5}, "growth": table_of(tmp_path, rows)}

    def with_ripple(least):
        blocks = [{"membrane": [15, 150], "count": 1}, {"membrane": [least, 150], "count": 1e4}]
        return wb.life(case | {"cycling": {"blocks": blocks, "until_c": 9}})

    with pytest.raises(wb.RangeError, match=r"R above 0\.1"):
        with_ripple(118)  # ΔK is 4, and 8.3 by Walker's law
    assert with_ripple(140).ended_by == "size"  # ΔK is 1.25, and at most three times that


def test_a_table_without_R_is_a_condition_at_a_high_one(tmp_path):
    law = table_of(tmp_path, "dK (MPa√m),rate (mm/cycle)\n1,1e-8\n100,1e-2\n")
    near, far = (life(law, {"membrane": [x, 100]}).conditions for x in (19, 21))
    assert (near, far) == ([], ["if the law, whose R is not given, holds at R = 0.21"])


def test_the_top_of_a_table_is_no_failed_ligament(tmp_path):
    law = table_of(tmp_path, "dK (MPa√m),rate (mm/cycle)\n3,3e-7\n12,2e-5\n")
    case = PLATE | {"solution": "plate-surface", "component": {"t": 40, "a": 2, "c": 10}}
    found = wb.life(case | {"growth": law, "cycling": {"membrane": [0, 100], "through_wall": True}})
    assert (found.lower_bound, found.history[-1]["dK"]) == (True, approx(12, rel=1e-3))
    assert (found.final_a < 7, found.leak_or_break) == (True, "unknown")


def test_a_formula_must_grow_at_every_R():
    with pytest.raises(wb.InputError, match=r"At R = 0\.9 this formula gives no growth"):
        life({"law": "formula", "rate": "1e-8*dK^3*(1 - 1.2*R)"}, {"membrane": [270, 300]})


def test_a_threshold_that_few_metals_have_is_a_condition():
    usual, high = (life({"law": "paris", "C": 1e-8, "m": 3, "threshold": x}) for x in (9.9, 10.1))
    assert (usual.conditions, high.conditions) == ([], ["if threshold is really so high"])


def test_the_temperature_of_the_material_counts_for_a_laws_scope():
    assert life({"law": "bs7910-marine"}, temperature="15 C").cycles > 0
    with pytest.raises(wb.RangeError, match="up to 20 °C"):
        life({"law": "bs7910-marine"}, temperature="60 C")


def test_a_peak_that_may_be_held_is_a_condition_of_stress_corrosion():
    law = {"law": "stress-corrosion", "C": 1e-4, "m": 0, "threshold": 10, "rate_unit": "mm/hour"}
    cycling = {"peak": {"membrane": 150}, "steady": {"membrane": 50}, "until_c": 8}
    found = wb.life(PLATE | {"growth": law, "cycling": cycling})
    assert (found.hours, "the life is 60,000 hours" in found.conditions[0]) == (np.inf, True)


def test_a_table_goes_on_by_its_last_slope(tmp_path):
    law = law_of(table_of(tmp_path, "dK (MPa√m),rate (mm/cycle)\n1,1e-8\n10,1e-5\n20,8e-5\n"))
    assert law.rate(np.array([20.0, 40.0]), 0.1) == approx([8e-5, 64e-5])


def test_a_fit_needs_its_file():
    with pytest.raises(wb.InputError, match="needs fit in"):
        life({"law": "fit"})


def test_a_secondary_stress_alone_drives_stress_corrosion():
    law = {"law": "stress-corrosion", "C": 1e-4, "m": 0, "threshold": 5, "rate_unit": "mm/hour"}
    changes = {"growth": law, "cycling": {"until_c": 8}, "secondary": {"membrane": 150}}
    assert wb.life(PLATE | changes).hours == approx(6e4)


def test_the_gas_may_be_at_the_pipes_own_pressure():
    pipe = {"od": 600, "t": 10, "a": 2, "c": 10, "orientation": "axial", "side": "inside"}
    case = PLATE | {"solution": "pipe-surface", "component": pipe, "cycling": {"pressure": [4, 7]}}
    same, lower = (wb.life(case | {"growth": HYDROGEN | {"pressure": x}}) for x in (7, 6.5))
    assert ("whole gas" in str(same.assumed), "whole gas" in str(lower.assumed)) == (False, True)


def test_an_R_that_matters_only_later_in_the_life_is_a_condition(tmp_path):
    law = table_of(tmp_path, "dK (MPa√m),R,rate (mm/cycle)\n6,0.1,1e-9\n7,0.1,2e-6\n40,0.1,6e-4\n")
    blocks = [{"membrane": [15, 150], "count": 1}, {"membrane": [128, 150], "count": 1e4}]
    found = wb.life(PLATE | {"growth": law, "cycling": {"blocks": blocks, "until_c": 10}})
    assert found.conditions == ["if the law, measured up to R = 0.10, holds at R = 0.85"]


def test_a_depth_to_stop_at_is_not_passed_through_the_wall():
    case = PLATE | {"solution": "plate-surface", "component": {"t": 10, "a": 2, "c": 5}}
    cycling = {"membrane": [0, 100], "through_wall": True, "until_a": 8.5}
    found = wb.life(case | {"growth": {"law": "asme-xi-air"}, "cycling": cycling})
    assert (found.final_a, found.lower_bound) == (approx(8), True)


def test_a_tables_R_in_its_title_is_a_condition(tmp_path):
    law = table_of(tmp_path, "Tested at R = -1\ndK (MPa√m),rate (mm/cycle)\n1,1e-8\n100,1e-2\n")
    assert life(law).conditions == ["if 'Tested at R = -1' changes nothing"]


def test_a_fit_that_pools_two_R_is_a_condition(cli, tmp_path):
    dK, R = np.tile(np.geomspace(2, 30, 9), 2), np.repeat([0.1, 0.7], 9)
    rates = {
        "dK (MPa√m)": dK,
        "R": R,
        "rate (mm/cycle)": 1e-8 * dK**3 / (1 - R) * (1 + np.sin(dK) / 20),
    }
    pd.DataFrame(rates).to_csv(tmp_path / "rates.csv", index=False)
    for model, conditions in (
        ("paris", ["if one law holds at every R of its tests"]),
        ("walker", []),
    ):
        cli(f"fit rates.csv --model {model} --out {model}")
        assert life({"fit": str(tmp_path / model)}).conditions == conditions


def test_a_peak_past_the_laws_own_toughness_is_a_condition():
    law = {"law": "forman", "C": 1e-6, "m": 3, "Kc": 40}
    mild, high = (life(law, {"peak": {"membrane": x}}).conditions for x in (240, 270))
    assert (mild, "reaches 42.8 against the law's Kc of 40" in high[0]) == ([], True)


def test_why_a_crack_cannot_go_on_through_the_wall():
    pipe = {"od": 640, "t": 10, "a": 3, "c": 30, "orientation": "circumferential", "side": "inside"}
    case = {"solution": "pipe-surface", "component": pipe, "growth": {"law": "asme-xi-air"}}
    found = wb.life(PLATE | case | {"cycling": {"membrane": [0, 100], "through_wall": True}})
    assert any("ends at the leak: rm/t = 31.5" in text for text in found.warnings)


def test_a_stress_concentration_in_a_list_stops_the_run():
    with pytest.raises(wb.InputError, match="'SCF' may be"):
        wb.life_cases(
            PLATE | {"growth": {"law": "asme-xi-air"}}, pd.DataFrame({"c": [2], "SCF": [2]})
        )


def test_the_peak_on_the_crack_through_the_wall_meets_the_laws_toughness():
    case = PLATE | {"solution": "plate-surface", "component": {"t": 10, "a": 2, "c": 5}}
    case |= {"material": STEEL | {"K_mat": 200}}
    cycling = {"membrane": [0, 80], "peak": {"membrane": 200}, "through_wall": True}
    law = {"law": "forman", "C": 1e-6, "m": 3, "Kc": 45}
    assert "reaches 112" in wb.life(case | {"growth": law, "cycling": cycling}).conditions[0]


def test_the_curves_of_a_relative_fit_are_those_of_the_data(cli, tmp_path):
    dK = np.repeat(np.geomspace(2, 30, 20), 2)
    rates = {"dK (MPa√m)": dK, "rate (mm/cycle)": 1e-8 * dK**3 * np.exp(np.tile([0.4, -0.4], 20))}
    pd.DataFrame(rates).to_csv(tmp_path / "rates.csv", index=False)
    for objective in ("relative", "least-squares"):
        cli(f"fit rates.csv --model paris --objective {objective} --out {objective}")
    for curve in ("mean", "upper"):
        one, other = (
            life({"fit": str(tmp_path / x), "curve": curve}).cycles
            for x in ("relative", "least-squares")
        )
        assert one == approx(other, rel=1e-4)


def test_loads_that_cycle_against_each_other_are_said_to():
    law = {"law": "asme-xi-air"}
    against, along = (str(life(law, {"bending": x}).assumed) for x in ([20, 0], [0, 20]))
    assert ("One load falls" in against, "One load falls" in along) == (True, False)
