"""Inputs that invite a wrong number, each with the right result. The files are in faults/."""

from pathlib import Path

import pytest
from pytest import approx

import workbench as wb

FAULTS = Path(__file__).parent / "faults"


def assessed(name):
    return wb.assess(FAULTS / f"assess/{name}.toml")


def test_a_stress_stays_where_it_is_as_the_crack_grows():
    assert assessed("gradient").critical_size == approx(10.1, abs=0.05)


def test_a_given_Lr_follows_a_sampled_load():
    # 0.091 by the given Lr; the ligament's own stress is 0.7 % higher, and governs.
    assert 0.091 <= assessed("uncertain_stress").failure_probability < 0.1


@pytest.mark.parametrize(
    ("name", "most", "mode"),
    [("ligament", 10.3, "ligament"), ("tight_elbow", 54.7, "uncracked body")],
)
def test_the_way_to_collapse_is_named(name, most, mode):
    found = assessed(name)
    assert (found.acceptable, found.collapse_mode) == (False, mode)
    assert 0.8 * most < found.critical_load < 1.001 * most


@pytest.mark.parametrize("name", ["stress_above_strength", "soft_weld"])
def test_not_acceptable(name):
    assert not assessed(name).acceptable


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("tearing_in_inches", "growth_unit"),
        ("modulus_in_GPa", "cannot belong to one material"),
        ("offset_as_alpha", "proof stress at 110"),
    ],
)
def test_a_material_is_checked_as_a_whole(name, message):
    with pytest.raises(wb.InputError, match=message):
        assessed(name)


@pytest.fixture
def listed(cli):
    def run(name, *more):
        return cli(
            "assess --json",
            FAULTS / "assess/line.toml",
            "--cases",
            FAULTS / f"assess/list_{name}",
            *more,
        )

    return run


@pytest.mark.parametrize(
    ("name", "more", "column", "right"),
    [
        ("other_load_name.csv", ["--map", "p (bar)=pressure"], "acceptable", [True, False]),
        ("other_load_name.csv", ["--label", "p (bar)"], "pressure_used", [10, 10]),
        ("full_length.csv", [], "c_used", [35, 120]),
        ("merged_pressure.xlsx", [], "pressure_used", [26, 26, 26]),
        ("hidden_sheet.xlsx", [], "a_used", [7, 6]),
        ("uncalculated_formula.xlsx", [], "acceptable", [True, False]),
        ("ids.csv", [], "id", ["007", "1.10", "12E3"]),
    ],
)
def test_a_list_is_read_as_meant(listed, name, more, column, right):
    assert [row[column] for row in listed(name, *more).json["cases"]] == right


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("other_load_name.csv", "'p (bar)'"),
        ("ditto_marks.csv", "line 3"),
        ("unclosed_quote.csv", "line 2"),
    ],
)
def test_a_doubtful_list_is_refused(listed, name, message):
    assert message in listed(name).json["error"]


@pytest.mark.parametrize(
    ("name", "model", "more", "right"),
    [
        (
            "fit/ramberg_osgood.csv",
            "strain ~ stress/E + (stress/K)^n",
            "",
            {"E": 2e5, "K": 1100, "n": 6},
        ),
        ("fit/forman.csv", "rate ~ C*dK^m/(0.9*Kc - dK)", "", {"m": 3, "Kc": 70}),
        ("fit/sine.csv", "y ~ a*sin(w*x)", "", {"a": 2, "w": 5.2}),
        (
            "fit/step.csv",
            "y ~ a/(1 + exp(-k*(x - m))) + c",
            "--start a=10 k=2 m=500 c=1",
            {"a": 10, "m": 500, "c": 1},
        ),
    ],
)
def test_a_fit_finds_the_true_minimum(cli, name, model, more, right):
    found = cli("fit --json", FAULTS / name, "--model", model, *more.split()).json["parameters"]
    assert {key: abs(found[key]) for key in right} == approx(right, rel=0.03)


def test_known_errors(cli):
    words = ("fit --json --sigma s", FAULTS / "fit/known_sigma.csv", "--model", "y ~ a + b*x")
    assert cli(*words).json["stderr"] == approx({"a": 0.093, "b": 0.024}, abs=1e-3)
    assert cli(*words, "--absolute-sigma").json["stderr"] == approx(
        {"a": 0.465, "b": 0.12}, abs=1e-3
    )


def test_doubtful_tables(cli):
    def fitted(name, model, *more):
        return cli("fit --json", FAULTS / "tables" / name, "--model", model, *more).json

    assert "second table from line 8" in fitted("two_tables.csv", "y ~ b*x")["error"]
    assert fitted("per_cent_cells.csv", "stress ~ a*strain^b")["converged"]
    assert "(line 3): y is '2,125" in fitted("one_text_cell.xlsx", "y ~ b*x")["error"]
    assert fitted("bare_total.csv", "y ~ a + b*x")["parameters"] == approx({"a": 9.99, "b": 2.01})
    power = "stress ~ a*cycles^b"
    assert "--decimal comma" in fitted("grouped_thousands.csv", power)["error"]
    found = fitted("grouped_thousands.csv", power, "--decimal", "comma")
    assert found["ranges"]["cycles"] == [10_000, 500_000]


def test_tables_as_machines_write_them(cli):
    def read(name, *more):
        return cli("read --json --as table", FAULTS / "tables" / name, *more).json

    assert read("dimension_from_row_zero.xlsx")["rows"] == 20
    assert "hidden or filtered" in read("hidden_rows.xlsx")["warnings"][0]
    by_R = read("rate_table_by_R.txt", "--across", "R")["columns"]
    assert [column["first"] for column in by_R[1:]] == [[0, 0.3, 0.6], [2.1, 1.85, 1.5]]
    lengths, case = (
        FAULTS / "tables" / name
        for name in ("lengths_machine_headings.txt", "dense_lengths_mild.toml")
    )
    assert cli("fit --json --model paris", lengths, "--case", case).json["points"] > 2


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("crosshead_and_extensometer", "--gauge-length 50"),
        ("crosshead_only", "--gauge-length 60 --modulus 205000"),
        ("pounds", "--gauge-length 50"),
    ],
)
def test_the_steel_is_found(cli, name, more):
    found = cli(f"material --json --area 78.54 {more}", FAULTS / f"material/{name}.csv").json
    assert (found["E"], found["sigma_y"]) == approx((205e3, 420), rel=0.02)


def test_crosshead_travel_with_a_sound_modulus_is_not_called_wrong():
    test = wb.material(FAULTS / "material/stroke_with_right_modulus.csv", area=50, gauge_length=50)
    assert "205 GPa may be too low" in test.warnings[0]
