"""Rules of the door that only one kind of input meets."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.bodies import find_solution
from workbench.cases.case_file import from_case
from workbench.cases.columns import INPUT, ColumnChoices, understood
from workbench.cases.door import make_case, samples_of
from workbench.cases.lists import known_in_a_list
from workbench.cases.unused_text import _told
from workbench.reading.table import Table

STEEL = {"E": 2e5, "sigma_y": 400, "sigma_u": 550, "K_mat": 80, "plateau": False}
SIZES = {"t": 10, "a": 3, "c": 12}
PLATE = {"solution": "plate-surface", "units": "metric", "material": STEEL}
PLATE["component"] = SIZES | {"membrane": 100}
PIPE = {"od": 600, "orientation": "circumferential", "side": "outside"} | SIZES


def column(solution, heading, cells):
    known = known_in_a_list([find_solution(solution)], "assess")
    return understood(Table.of(pd.DataFrame({heading: cells})), known, ColumnChoices())[0]


def test_words_of_an_input_that_the_solution_fixes():
    fixed, free = (column(each, "Kind", ["ID", "OD"]) for each in ("axial-surface", "pipe-surface"))
    assert ("fixed for this" in fixed.why, "fixed for this" in free.why) == (True, False)


def test_a_capital_T_alone_may_be_a_temperature():
    assert column("pipe-surface", "T", [20.0]).role != INPUT


def test_a_slight_bare_load_is_tried_in_the_unit_of_its_neighbour():
    """Of the first bodies, which take a bare number beside another unit."""
    specimen = {"a": 8, "W": 20, "B": 10, "load": 20}
    case = {"solution": "sent-pin", "component": specimen, "material": STEEL}
    for unit in ("kip", "lbf"):
        found = wb.assess(case | {"cycling": {"peak": {"load": f"0.001 {unit}"}}})
        assert any(x.startswith("load") and f"In {unit}," in x for x in found.assumed)


def test_a_series_is_tried_in_the_unit_of_its_name():
    depth = pd.Series([0.3, 0.35], name="Depth (cm)")
    assert "In cm, K is" in wb.plate_surface(t=100, a=depth, c=120, membrane=100).assumed[0]


def test_a_temperature_may_stand_beside_a_ctod():
    steel = {k: x for k, x in STEEL.items() if k != "K_mat"} | {"CTOD": 0.2}
    plain, cold = (wb.assess(PLATE | {"material": steel | x}) for x in ({}, {"temperature": "0 C"}))
    assert cold.reserve_factor == plain.reserve_factor
    assert "temperature was not used" in cold.assumed[0]


def test_a_profile_takes_its_reading_options(tmp_path):
    (tmp_path / "p.csv").write_text("0,100\n10,100\n")
    profile = {"file": str(tmp_path / "p.csv"), "columns": ["depth (mm)", "stress (MPa)"]}
    found = wb.assess(PLATE | {"component": SIZES | {"profile": profile}})
    assert found.reserve_factor == approx(wb.assess(PLATE).reserve_factor)


def test_a_blank_length_is_not_the_cases():
    rows = pd.DataFrame({"a": [2, 3], "length": [20, None]})
    assert wb.assess_cases(PLATE, rows).error.tolist() == ["", "c is blank."]


def test_rows_with_their_own_strength_name_the_grade_that_stays():
    steel = {"E": 2e5, "grade": "X52", "K_mat": 80, "plateau": False}
    found = wb.assess_cases(PLATE | {"material": steel}, pd.DataFrame({"sigma_y": [300]}))
    assert "grade is the case's" in str(found.assumed.item())


def test_a_sample_is_held_at_the_most_that_its_input_can_be():
    spread = {"distribution": "normal", "mean": 0.45, "sd": 0.04}
    case = make_case(from_case(PLATE | {"material": STEEL | {"nu": spread}}), "assess")
    assert np.ravel(samples_of(case, np.array([[0.0], [3.0]]), False)[0].material.nu) == approx(
        [0.45, 0.5]
    )


def test_a_limit_of_tearing_is_named_in_its_error():
    steel = {k: x for k, x in STEEL.items() if k != "K_mat"}
    steel["J_R"] = {"C": 300, "m": 0.5, "limit": "2 kg"}
    case = {"solution": "plate-through", "component": {"t": 10, "c": 9, "membrane": 100}}
    with pytest.raises(wb.InputError, match=r"(^| )J_R\.limit\b"):
        wb.assess(case | {"material": steel})


@pytest.mark.parametrize(("notes", "ending"), [(3, "B3')."), (5, "B3') and 2 more.")])
def test_the_lines_that_gave_no_input_are_counted(tmp_path, notes, ending):
    lines = [f"#B{number}" for number in range(1, notes + 1)]
    (tmp_path / "l.csv").write_text("\n".join([*lines, "a,c", *["2,10"] * 9]))
    (said,) = (x for x in wb.assess_cases(PLATE, tmp_path / "l.csv").assumed.iloc[0] if "line" in x)
    assert said.endswith(ending)


FIRST = ["senb", "sent-pin", "sent-clamped", "pipe-fcc", "pipe-twc", "pipe-weld", "elbow"]


@pytest.mark.parametrize("name", [*FIRST, "axial-surface", "deep-surface"])
def test_the_first_bodies_assume_a_unit_where_later_ones_refuse(name):
    given = dict(find_solution(name).example)
    wall = "W" if "W" in given else "t"
    found = getattr(wb, name.replace("-", "_"))(**given | {wall: f"{given[wall] / 25.4} in"})
    assert "no unit" in " ".join(found.assumed)


def test_a_peak_that_is_milder_on_top_of_the_steady_load_is_no_assumption():
    def said(steady):
        cycling = {"steady": {"membrane": steady}, "peak": {"membrane": 150}}
        return str(wb.assess(PLATE | {"component": SIZES, "cycling": cycling}).assumed)

    assert ("whole membrane" in said(20), "whole membrane" in said(-20)) == (True, False)


def test_a_rows_grade_gives_its_own_tensile_strength():
    def said(**columns):
        return str(
            wb.assess_cases(PLATE, pd.DataFrame({"sigma_y": [300]} | columns)).assumed.item()
        )

    assert ("sigma_u is the" in said(), "own sigma_y, and" in said(grade=["X42"])) == (True, False)


def test_a_bare_zero_is_zero_in_every_unit():
    loads = {"pressure": "5 MPa", "force": 0}
    case = {"solution": "pipe-surface", "component": PIPE | loads, "material": STEEL}
    assert not wb.assess(case).assumed


@pytest.mark.parametrize(("wall", "mm"), [(2.5, 63.5), (2.6, 2.6)])
def test_a_bare_wall_in_a_title_is_in_inches_up_to_two_and_a_half(wall, mm):
    (told,) = _told(f"wall {wall}", ["t"])
    assert told["t"][0] == approx(mm)


def test_a_given_load_ratio_is_said_not_to_follow_the_crack():
    crack = {"ri": 125, "t": 25, "a": 12, "c": 5, "A0": 100, "Lr": 0.9}
    found = wb.assess({"solution": "deep-surface", "component": crack, "material": STEEL})
    assert "not the crack size" in " ".join(found.warnings)


def test_the_worst_point_is_that_under_the_critical_load():
    """Today the secondary bending at the surface is the worse; at failure, the deepest point."""
    case = PLATE | {"component": SIZES | {"a": 6, "c": 20, "membrane": 5}}
    found = wb.assess(case | {"secondary": {"bending": 80}, "material": STEEL | {"K_mat": 40}})
    today = wb.plate_surface(t=10, a=6, c=20, membrane=5, bending=80)
    assert today.phi_deg < 30 < found.phi_deg


def test_a_peak_of_one_load_is_borne_at_each_end_of_another():
    cycling = {"bending": [0, 150], "peak": {"membrane": 120}}
    found = wb.assess(PLATE | {"component": SIZES, "cycling": cycling})
    both = wb.assess(PLATE | {"component": SIZES | {"membrane": 120, "bending": 150}})
    assert found.reserve_factor == approx(both.reserve_factor)


def test_no_weld_has_no_residual_stress():
    plain, none = (wb.assess(PLATE | x) for x in ({}, {"secondary": {"weld": "none"}}))
    assert none.reserve_factor == plain.reserve_factor


def test_a_title_may_give_the_pressure():
    assert _told("MAOP 70 bar", ["pressure"])[0]["pressure"][0] == approx(7)


def test_a_heat_treated_weld_keeps_three_tenths_of_yield():
    named, typed = ({"secondary": x} for x in ({"weld": "heat-treated"}, {"membrane": 120}))
    assert wb.assess(PLATE | named).Kr == approx(wb.assess(PLATE | typed).Kr)


def test_a_life_ends_under_the_worse_end_of_its_cycle():
    """Here that is the end at which the leading load is least."""
    case = PLATE | {"solution": "plate-through", "component": {"t": 10, "c": 5}}
    case |= {
        "growth": {"law": "asme-xi-air"},
        "cycling": {"membrane": [20, 0], "bending": [0, 150]},
    }
    found = wb.life(case)
    last = {"t": 10, "c": found.final_c, "bending": 150}
    at_the_end = wb.assess(PLATE | {"solution": "plate-through", "component": last})
    assert at_the_end.reserve_factor == approx(1, rel=1e-3)


def test_a_secondary_profile_acts_by_itself(tmp_path):
    (tmp_path / "p.csv").write_text("depth (mm),stress (MPa)\n0,100\n10,100\n")
    listed, typed = ({"secondary": x} for x in ({"profile": tmp_path / "p.csv"}, {"membrane": 100}))
    assert wb.assess(PLATE | listed).Kr == approx(wb.assess(PLATE | typed).Kr)
