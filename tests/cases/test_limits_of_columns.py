"""Where a column is still understood, and what a row takes from its case."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.bodies import find_solution
from workbench.cases.columns import DOUBTFUL, INPUT, UNITS, UNUSED, ColumnChoices, understood
from workbench.cases.headings import unit_in, words_and_unit
from workbench.cases.histories import history_file
from workbench.cases.lists import known_in_a_list
from workbench.cases.named_files import profile_file, tensile_test
from workbench.reading.table import Table

KNOWN = known_in_a_list([find_solution("pipe-surface")], "assess")
STEEL = {"E": 2e5, "sigma_y": 300, "sigma_u": 520, "K_mat": 80, "plateau": False}
CASE = {"solution": "plate-surface", "units": "metric", "material": STEEL}
CASE |= {"component": {"t": 10, "a": 3, "c": 12, "membrane": 100}}
LIFE = CASE | {"cycling": {"membrane": [0, 100], "until_a": 3.1}}
LIFE |= {"growth": {"law": "paris", "C": 1e-8, "m": 3, "factor": 2}}


def column(heading, cells, **mapped):
    table = Table.of(pd.DataFrame({heading: cells}))
    return understood(table, KNOWN, ColumnChoices({heading: mapped["to"]} if mapped else {}))[0]


def rows(cells, case=CASE, **options):
    return (wb.life_cases if "growth" in case else wb.assess_cases)(
        case, pd.DataFrame(cells), **options
    )


@pytest.mark.parametrize(
    ("heading", "cells", "role", "name", "unit"),
    [
        ("a/t", [0.3], INPUT, "a_t", ""),
        ("a (%)", [30], INPUT, "a_t", "%"),
        ("a (%)", [1.1, 0.3], INPUT, "a_t", "%"),
        ("a (%)", [1, 0.3], DOUBTFUL, "a_t", "%"),
        ("a (%)", [0, 0], INPUT, "a_t", "%"),
        ("Sigma Y (ksi)", [52], INPUT, "sigma_y", "ksi"),
        ("sigma_y", ["X52", "X60", "400"], INPUT, "grade", ""),
        ("sigma_y", ["X52", "400"], INPUT, "sigma_y", ""),
        ("T (mm)", [10], INPUT, "t", "mm"),
        ("side", [None], INPUT, "side", ""),
        ("side", ["left"], DOUBTFUL, "", ""),
        ("grade", [4], DOUBTFUL, "", ""),
        ("weld", ["G12", "G13"], UNUSED, "", ""),
        ("plateau", [0.02], INPUT, "plateau", ""),
        ("pressure (mm)", [3], DOUBTFUL, "", "mm"),
        ("Kind", ["axial", "dent", "dent"], DOUBTFUL, "orientation", ""),
        ("Kind", ["axial", "dent", "dent", "dent"], UNUSED, "", ""),
        ("Kind", ["inside", "outside"], DOUBTFUL, "side", ""),
        ("Kind", ["as-welded", "heat-treated"], DOUBTFUL, "weld", ""),
        ("Kind", ["X52"], DOUBTFUL, "grade", ""),
        ("Kind", ["senb"], DOUBTFUL, "solution", ""),
        ("Kind", ["A", "B"], UNUSED, "", ""),
        ("Kind", ["mm", "in"], UNITS, "", ""),
        ("Zeta (mm)", [None], UNUSED, "", ""),
        ("Zeta", ["3 mm"], DOUBTFUL, "", "mm"),
        ("Zeta", [3], UNUSED, "", ""),
        ("presure", [3], DOUBTFUL, "pressure", ""),
        ("presure", ["<3"], DOUBTFUL, "pressure", ""),
        ("presure", ["high"], UNUSED, "", ""),
        ("PWHT", ["yes"], INPUT, "weld", ""),
        *(
            (f"Zeta ({unit})", [3], DOUBTFUL, "", unit)
            for unit in ("in", "psi", "kN", "kN*m", "MPa√m", "N/mm", "J", "deg", "°C", "%")
        ),
    ],
)
def test_what_a_column_is(heading, cells, role, name, unit):
    assert column(heading, cells)[1:4] == (role, name, unit)


@pytest.mark.parametrize(
    ("heading", "to", "name", "unit"),
    [
        ("Zeta", " a (in) ", "a", "in"),
        ("Zeta (cm)", "depth", "a", "cm"),
        ("Zeta (%)", "a", "a_t", "%"),
        ("Zeta cm reported", "a", "a", "cm"),
        ("Zeta (cm)", "side", "side", ""),
    ],
)
def test_a_mapped_column_keeps_its_unit_or_takes_the_one_given(heading, to, name, unit):
    assert column(heading, [30], to=to)[1:4] == (INPUT, name, unit)


def test_a_unit_anywhere_in_a_heading():
    headings = ["Stress / MPa", "moment_kN_m", "% Depth", "_mm"]
    found = [words_and_unit(Table(None), heading) for heading in headings]
    assert found == [
        ("Stress", "MPa"),
        ("moment", "kN*m"),
        ("Depth", "%"),
        ("_mm", ""),
    ]
    headings = ["Depth (in) max", "Depth IN wall", "cm depth", "Depth psi cm max"]
    assert [unit_in(heading, "mm") for heading in headings] == ["in", "", "", "cm"]


@pytest.mark.parametrize(
    ("columns", "options", "why"),
    [
        ({"a": [1], "depth": [1]}, {}, "two columns for a: 'a' and 'depth'.*depth"),
        ({"Zeta": [1], "Eta": [1]}, {}, "No column of .* Eta=NAME"),
        ({"a": [1]}, {"columns": {"a": "c"}, "labels": ["a"]}, "two meanings"),
        ({"a": [1]}, {"columns": {"a": "speed"}}, "Unknown input 'speed'"),
        ({"membrane": [1]}, {"case": LIFE}, "membrane_least and membrane_greatest"),
        ({"a (%)": [0.3]}, {}, r"a_t \(fraction\).*a_t \(%\)"),
        ({"membrain": [1], "a": [1]}, {}, "membrain=membrane.*--label membrain"),
    ],
)
def test_columns_that_no_row_can_mend(columns, options, why):
    with pytest.raises(wb.InputError, match=why):
        rows(columns, **options)


@pytest.mark.parametrize(
    "columns",
    [
        {"a": [0.4], "c": [2], "units": ["cm"]},
        {"c": [20], "a": [0.4], "c unit": ["mm"], "a unit": ["cm"]},
        {"a": [0.4], "U1": ["cm"], "c": [20], "U2": ["mm"]},
        {"a": [40], "c (cm)": [2], "a unit": ["%"]},
        {"a": ["4 mm"], "c": [2], "units": ["cm"]},
        {"a": [4], "a_t": [0.39], "length": [40]},
    ],
)
def test_a_column_of_units_finds_its_values(columns):
    found = rows(columns)
    assert (found.a_used[0], found.c_used[0]) == approx((4, 20))
    assert found.assumed[0] == []


def test_a_column_of_units_that_fits_nothing_is_named():
    assert "'units'" in rows({"a": [4], "c": [20], "units": ["kg"]}).assumed[0][0]


def test_a_blank_cell_borrows_a_property_but_never_a_size_or_a_load():
    nan = np.nan
    columns = {"a": [nan, 3, 3, 3], "c": 12, "bending": [1, nan, 1, 1], "K_mat": [9, 9, nan, 60]}
    found = rows(columns)
    assert found.error.tolist() == ["a is blank.", "bending is blank.", "", ""]
    assert found.K_mat[2:].tolist() == [80, 60]
    assert found.acceptable.tolist() == [False, False, True, True]
    for said in (found.assumed, found.warnings):
        assert ["K_mat is blank" in " ".join(texts) for texts in said[2:]] == [True, False]
    assert found.K_mat_given[3] == 60


def test_what_all_rows_share_is_said():
    found = rows({"a": [3], "sigma_y": [350]})
    shared, strength = found.assumed[0]
    assert ("no column c" in shared, "but sigma_u is the case's" in strength) == (True, True)
    assert found.attrs["notes"] == [shared]
    graded = rows({"a (mm)": [3], "c (cm)": [1], "grade": ["L360"]})
    assert (graded.sigma_y_used[0], graded.sigma_u_used[0], graded.assumed[0]) == (360, 460, [])
    assert graded.attrs["typed_units"]["c"] == "cm"


def test_a_row_past_the_range_is_refused_or_extrapolated():
    columns = {"a": [8.5, 11], "c": 12}
    assert "outside the range" in rows(columns).error[0]
    found = rows(columns, extrapolate=True)
    assert (found.error[0], found.warnings[0][0][:14]) == ("", "Extrapolated: ")
    assert "impossible" in found.error[1]


def test_a_row_with_its_own_law_keeps_the_factor_of_the_case_alone():
    found = rows({"a": 3, "c": 12, "growth_law": ["paris", "asme-xi-air"]}, LIFE).sort_index()
    alone = [wb.life(LIFE), wb.life(LIFE | {"growth": {"law": "asme-xi-air", "factor": 2}})]
    assert found.cycles.tolist() == approx([each.cycles for each in alone])
    assert found.membrane_used.tolist() == [100, 100]


def test_a_list_of_lives_has_its_refused_rows_first():
    found = rows({"a": [2, 3, 11], "c": 12}, LIFE)
    assert found.index.tolist() == [2, 1, 0]


@pytest.mark.parametrize(
    ("headings", "unit", "face"),
    [
        ("y (mm),z (MPa)", "mm", None),
        ("Depth (%),Stress", "%", None),
        ("x/t,Hoop", "1", None),
        ("Depth from OD (in),y", "in", "outside"),
        ("depth_from_bore,residual", "", "inside"),
        ("y,Sigma", "", None),
        ("Position,y", "", None),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_profiles_columns_are_told_apart_in_either_order(tmp_path, headings, unit, face, order):
    lines = [headings.split(","), ["0", "90"], ["1", "10"]]
    (tmp_path / "s.csv").write_text("\n".join(",".join(line[::order]) for line in lines))
    found = profile_file("s.csv", tmp_path, "profile")
    assert [found.depth.heading, found.stress.heading] == headings.split(",")
    assert (found.depth.unit, found.face) == (unit, face)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("depth,stress,more\n0,1,1\n10,1,2", "two columns of numbers"),
        ("depth,stress ratio\n0,1\n10,1", "each with its unit"),
        ("depth,stress\n0.5,1\n10,1", "start at depth 0"),
        ("depth,stress\n0,1\n0,2\n10,1", "different depths"),
        ("depth,stress\n0,1\n5,\n10,1", "needs both a depth and a stress"),
        ("depth,stress\n0,1\n2,1", "3 mm deep, and the profile ends at 2 mm"),
        ("depth,stress\n0,1\n9.7,1", "given to 9.7 mm of a wall of 10 mm"),
        ("depth from OD,stress\n0,1\n10,1", "no inside or outside"),
    ],
)
def test_a_profile_that_is_not_one(tmp_path, text, why):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(wb.InputError, match=why):
        wb.assess(CASE | {"component": CASE["component"] | {"profile": str(tmp_path / "s.csv")}})


@pytest.mark.parametrize(
    "text", ["depth,stress\n10,-50\n0,150", "depth (%),stress\n0,150\n50,50\n100,-50"]
)
def test_a_straight_profile_is_membrane_and_bending_stress(tmp_path, text):
    (tmp_path / "s.csv").write_text(text)
    crack = {"t": 10, "a": 3, "c": 12}
    found = wb.assess(CASE | {"component": crack | {"profile": str(tmp_path / "s.csv")}})
    same = wb.assess(CASE | {"component": crack | {"membrane": 50, "bending": 100}})
    assert (found.reserve_factor, found.critical_load_of) == (
        approx(same.reserve_factor),
        "profile",
    )
    assert found.critical_load == approx(150 * same.reserve_factor)


@pytest.mark.parametrize(
    ("text", "keys", "load", "unit", "values"),
    [
        ("time,pressure (bar)\n0,1\n1,5", {}, "pressure", "bar", [1, 5]),
        ("PT7\n1\n5", {"load": "force", "unit": "kN", "scale": 2}, "force", "kN", [2, 10]),
        ("1\n5\n2", {"load": "force"}, "force", "", [1, 5, 2]),
        ("pressure,force\n1,2\n5,6", {"load": "force"}, "force", "", [2, 6]),
        ("pressure,force\n1,2\n5,6", {"column": "force"}, "force", "", [2, 6]),
        ("y,z (kN)\n1,2\n5,6", {"column": "z", "load": "force"}, "force", "kN", [2, 6]),
    ],
)
def test_the_load_of_a_history(tmp_path, text, keys, load, unit, values):
    (tmp_path / "h.csv").write_text(text)
    found = history_file({"file": "h.csv"} | keys, tmp_path, "history", ["pressure", "force"])
    (read,) = found.loads
    assert (read.name, read.unit, found.values.ravel().tolist()) == (load, unit, values)
    others = [each.role for each in found.columns if each != read]
    assert others == [INPUT if "time" in text else UNUSED] * text.partition("\n")[0].count(",")


@pytest.mark.parametrize(
    ("text", "keys", "why"),
    [
        ("force (N),force (kN)\n1,2\n5,6", {}, 'one column for each load.*load = "force"'),
        ("z (kN)\n1\n5", {}, r'no load.*file = "h.csv", column = "z \(kN\)", load = "force"'),
        ("1\n5\n2", {}, 'history = { file = "h.csv", load = "pressure", unit = "MPa" }'),
        ("force\n1", {}, "at least two values"),
        ("force\n1\n2", {"gain": 2}, "key of history: 'gain'.*file, column, load, unit, scale"),
        ("force\n1\n2", {"file": 2}, "name of a file"),
    ],
)
def test_a_history_that_is_not_one(tmp_path, text, keys, why):
    (tmp_path / "h.csv").write_text(text)
    with pytest.raises(wb.InputError, match=why):
        history_file({"file": "h.csv"} | keys, tmp_path, "history", ["pressure", "force"])


def test_a_tensile_test_in_a_us_case_and_its_plateau(tmp_path):
    strain = np.linspace(0, 0.5, 500) ** 2
    ksi = np.minimum(29e3 * strain, np.interp(strain, [0.015, 0.1, 0.2, 0.25], [50, 70, 75, 70]))
    export = pd.DataFrame({"Load (kip)": 0.2 * ksi, "Extension (in)": 2 * strain})
    export.to_csv(tmp_path / "t.csv", index=False)
    keys = {"area": 0.2, "gauge_length": 2, "modulus": 29e3}
    test = tensile_test({"file": "t.csv"} | keys, tmp_path, "curve", in_us=True)
    assert (test.E, test.sigma_y) == approx((29e3 * 6.894757, 50 * 6.894757))
    steel = {"curve": str(tmp_path / "t.csv"), "area": "0.2 in^2", "gauge_length": "2 in"}
    steel["K_mat"] = 80
    for said in ({}, {"plateau": True}):
        found = wb.assess(CASE | {"material": steel | said})
        assert found._case.material.plateau == approx(test.plateau_end)
    for clash, why in (({"plateau": False}, "has a yield plateau"), ({"n": 5}, "a curve and n")):
        with pytest.raises(wb.InputError, match=why):
            wb.assess(CASE | {"material": steel | clash})
