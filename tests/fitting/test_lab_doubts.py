"""What a laboratory's table says against its own fit."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb

DK = np.geomspace(8, 40, 24)
RATES = {"dK": DK, "rate": 1e-8 * DK**3 * np.exp(np.random.default_rng(1).normal(0, 0.1, 24))}
STRESS = np.linspace(400, 200, 8)
CYCLES = 1e5 * (STRESS / 400) ** -5 * np.exp(np.random.default_rng(2).normal(0, 0.1, 8))


def said(rows, model, **options):
    return " ".join(wb.fit(rows, model, **options).warnings)


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("Valid", "yes", "no"),
        ("Valid (E647)", "Y", "N"),
        ("valid", 1, 0),
        ("E647 valid", "✓", "✗"),
        ("Validity check", "x", None),
        ("Fixture", "no overload", "overload"),
        ("valid", True, False),
        ("Exclude", None, "x"),
        ("outlier", 0.0, 1.0),
        ("Remarks", "fine", "INVALID"),
        ("Notes", None, "broke in grip"),
    ],
)
def test_rows_marked_as_not_valid(heading, usual, odd):
    marks = [odd if row in (4, 9) else usual for row in range(24)]
    assert "2 row(s) as not valid" in (text := said(RATES | {heading: marks}, "paris"))
    assert "row 5" in text
    assert "not valid" not in said(RATES | {heading: [usual] * 24}, "paris")
    weights = [float(mark == usual) for mark in marks]
    assert "not valid" not in said(RATES | {heading: marks, "w": weights}, "paris", weights="w")


def test_a_peak_in_place_of_a_range():
    rows = {"Kmax": DK, "rate": RATES["rate"], "R": np.full(24, 0.5)}
    assert "seems to be a peak" in said(rows, "rate ~ paris(Kmax)")
    assert "seems to be a peak" in said(rows | {"R": DK / 80}, "rate ~ walker(Kmax, R)")
    assert "seems to be a peak" not in said(rows, "rate ~ paris(Kmax*(1 - R))")
    assert "seems to be a peak" in said({"Smax": STRESS, "N": CYCLES}, "Smax ~ basquin(N)")


def test_a_range_of_stress_and_reversals_need_one_step():
    assert "are for amplitudes" in said({"Stress range (MPa)": STRESS, "N": CYCLES}, "basquin")
    both = {"Stress range": 2 * STRESS, "Stress amplitude": STRESS, "N": CYCLES}
    assert wb.fit(both, "basquin").response == "Stress amplitude"
    with pytest.raises(wb.InputError, match=r"basquin\(0.5\*Reversals\)"):
        wb.fit({"stress": STRESS, "Reversals": CYCLES}, "basquin")


def test_a_rate_that_falls_and_a_life_that_rises():
    broken = "log(rate) ~ a + m*log(dK) + d*max(0, log(dK) - x1)"
    falling = RATES | {"rate": RATES["rate"] * np.minimum(1, 25 / DK) ** 6}
    assert "falls as dK rises, from 26" in said(falling, broken)
    assert "falls as" not in said(RATES, "paris")
    life = "log(cycles) ~ A + k*log(stress)"
    assert "rises as stress rises" in said({"stress": STRESS, "cycles": CYCLES[::-1]}, life)
    assert "rises as" not in said({"stress": STRESS, "cycles": CYCLES}, life)


def test_a_model_that_misses_the_shape():
    threshold = RATES | {"rate": RATES["rate"] * (1 - (7.5 / DK) ** 3) / (1 - DK / 45)}
    assert "misses their shape" in said(threshold, "paris")


@pytest.mark.parametrize("count", [10, 30])
def test_sound_scatter_is_seldom_taken_for_a_shape(count):
    x, random = np.linspace(1, 5, count), np.random.default_rng(0)
    lines = [{"x": x, "y": 3 * x + random.normal(0, 0.2, count)} for _ in range(100)]
    assert sum("their shape" in said(rows, "y ~ a + b*x") for rows in lines) <= 2


def test_a_spreadsheet_says_how_its_dates_count():
    rows = {"date": [f"2020-{month:02}-15" for month in range(1, 9)], "wall": STRESS}
    found = wb.fit(rows, "wall ~ a + b*date")
    assert "A2 is date in days since 2020-01-15" in found.export["spreadsheet"]
    assert found.parameters["a"] == approx(400, rel=0.01)
    with pytest.raises(wb.InputError, match="a day or a year"):
        wb.fit(rows | {"date": [f"Mar-{year}" for year in range(11, 19)]}, "wall ~ a + b*date")


def test_columns_that_say_nothing_against_a_row():
    others = {"Fixture": ["hydraulic grips"] * 24, "raw": [[1, 2]] * 24, "Valid": [None] * 24}
    assert "not valid" not in said(pd.DataFrame(RATES | others), "paris")


def test_a_law_keeps_its_doubts_when_it_is_ranked():
    rows = {"Stress range": STRESS, "N": CYCLES}
    found = wb.fit(rows, ["basquin", "log(N) ~ A + k*`Stress range`^3"])
    assert "sigma_f" in found.parameters
    assert "are for amplitudes" in " ".join(found.warnings)


def test_ranges_are_no_stress_strain_curve():
    rows = {"Stress range": STRESS, "Strain amplitude": STRESS / 4e5 + (STRESS / 1400) ** 5}
    with pytest.raises(wb.InputError, match="plainly the stress"):
        wb.fit(rows, "ramberg-osgood")
    assert "for amplitudes" in said(rows, "`Strain amplitude` ~ ramberg-osgood(`Stress range`)")


def test_repeats_at_set_stresses_are_no_shape():
    stress, random = np.repeat([400.0, 300, 200], 15), np.random.default_rng(0)
    lives = 1e5 * (stress / 400) ** -5 * np.exp(random.normal(0, 0.4, 45))
    assert "their shape" not in said({"stress": stress, "cycles": lives}, "basquin")


@pytest.mark.parametrize(("warmest", "warned"), [(80, False), (-20, True)])
def test_an_upper_shelf_in_any_scale_of_temperature(warmest, warned):
    T = np.linspace(-120, warmest, 16)
    energy = 100 + 90 * np.tanh((T + 30) / 25) + np.random.default_rng(0).normal(0, 0.5, 16)
    for rows, model in (({"T": T}, "1.8*T + 32"), ({"T": T + 273.15}, "T - 273.15")):
        text = said(rows | {"energy": energy}, f"energy ~ charpy({model})")
        assert ("upper shelf" in text) == warned


def test_the_mean_curve_of_a_relative_fit(cli, tmp_path):
    rates = 1e-8 * DK**3 * np.exp(np.random.default_rng(1).normal(0, 0.5, 24))
    pd.DataFrame({"dK": DK, "rate": rates}).to_csv(file := tmp_path / "rates.csv", index=False)
    found = cli("fit", file, "--model", "paris", "--objective", "relative", "--json").json
    mean = found["growth"]["mean"]
    assert np.log(rates / (mean["C"] * DK ** mean["m"])).mean() == approx(0, abs=1e-9)
    assert mean["C"] > 1.1 * found["parameters"]["C"]


def test_tests_of_two_kinds_that_were_pooled():
    gas = np.tile(["air", "H2"], 12)
    assert "kinds under Gas" not in said(RATES | {"Gas": gas}, "paris")
    rows = RATES | {"Gas": gas, "rate": RATES["rate"] * np.where(gas == "H2", 2, 1)}
    assert "2 kinds under Gas" in said(rows, "paris")
    assert "kinds under" not in said(rows, "paris", by="Gas")


@pytest.mark.parametrize("units", [["ft-lb", "J"], ["°C", "°F"], ["ksi", "MPa"]])
def test_a_column_of_units_that_differ(units):
    with pytest.raises(wb.InputError, match="holds both"):
        wb.fit(RATES | {"Unit": np.tile(units, 12)}, "paris")
    for alike in ([units[0]] * 2, ["A", "B"], [1, 2]):
        assert wb.fit(RATES | {"Unit": np.tile(alike, 12)}, "paris").converged


def test_error_bars_that_are_unused_or_in_per_cent():
    assert "sd was not used" in said(RATES | {"sd": RATES["rate"] / 10}, "paris")
    with pytest.raises(wb.InputError, match="seems to be in per cent"):
        wb.fit(RATES | {"CoV": np.full(24, 10)}, "paris", sigma="CoV")


def test_the_sine_of_degrees():
    rows = {"theta (deg)": DK, "F": np.sin(np.radians(DK)) + DK / 999}
    assert "takes radians" in said(rows, "F ~ a*sin(theta)")
    assert "takes radians" not in said(rows, "F ~ a*sin(theta*pi/180)")


@pytest.mark.parametrize("model", ["basquin", "stress ~ A*N^b", "log(stress) ~ A + b*log(N)"])
def test_a_load_that_is_fitted_to_its_life(model):
    rows = {"stress": STRESS, "N": CYCLES}
    assert "fits the stress to the life" in said(rows, model)
    assert "to the life" not in said(rows, model, survival=0.95)
    assert "to the life" not in said(rows, "log(N) ~ A + k*log(stress)")


def test_scatter_that_peaks_in_a_transition():
    T, random = np.linspace(-100, 60, 18), np.random.default_rng(0)
    shape = np.tanh((T + 20) / 30)
    tests = [105 + 95 * shape + random.normal(0, 25 - 20 * shape**2) for _ in range(20)]
    assert sum("too narrow" in said({"T": T, "energy": each}, "charpy") for each in tests) >= 17
    even = [105 + 95 * shape + random.normal(0, 8, 18) for _ in range(20)]
    assert sum("too narrow" in said({"T": T, "energy": each}, "charpy") for each in even) <= 6


@pytest.mark.parametrize("words", ["retested run-out", "previous runout", "Runout, re-tested"])
def test_a_retested_runout_may_have_failed(words):
    status = ["failed", words, *["failed"] * 5, "run-out"]
    with pytest.raises(wb.InputError, match="row 2: Status does not say"):
        wb.fit({"stress": STRESS, "N": CYCLES, "Status": status}, "basquin")


@pytest.mark.parametrize("option", ["censored", "sigma", "weights"])
def test_an_array_in_place_of_a_columns_name(option):
    with pytest.raises(wb.InputError, match="name of a column"):
        wb.fit(RATES, "paris", **{option: DK > 20})


@pytest.mark.parametrize("heading", ["w", "weight"])
def test_weights_of_a_rate_are_not_those_of_its_logarithm(heading):
    rows = RATES | {heading: (0.15 * RATES["rate"]) ** -2}
    assert "give σ as --sigma" in said(rows, "paris", weights=heading)
    assert "give σ" not in said(rows, "rate ~ C*dK^m", weights=heading)
    assert "give σ" not in said(RATES | {heading: np.tile([1, 3], 12)}, "paris", weights=heading)


def test_a_constant_named_C_that_is_no_factor(cli, tmp_path):
    pd.DataFrame(RATES).to_csv(file := tmp_path / "rates.csv", index=False)
    found = cli("fit --json", file, "--model", "log(rate) ~ C + m*log(dK)").json
    assert (found["growth"]["mean"], found["growth"]["upper"]) == (found["parameters"], None)


def test_ordinary_fits_that_draw_no_doubt(cli, tmp_path):
    rows = {"S": DK % 7 + 1, "a": DK, "K": (DK % 7 + 1) * DK**0.5 * (1 + DK / 99)}
    assert "where a parameter" not in said(rows, "K ~ S*sqrt(a)*(c0 + c1*a)")
    assert "to the life" not in said({"time": DK, "strain": RATES["rate"]}, "strain ~ A*time^m")
    sizes = {"Thickness": DK, "Thickness unit": np.tile(["mm", "in"], 12)}
    assert said(RATES | sizes, "paris") == said(RATES, "paris")
    lives = pd.DataFrame({"stress": STRESS, "cycles": CYCLES, "runout": "no"}).to_csv(index=False)
    (file := tmp_path / "sn.csv").write_text(f"Run-out limit: 1e7 cycles\n{lives}")
    assert cli("fit --model basquin", file).status == 0


def test_the_bands_of_a_relative_fit_allow_for_its_bias():
    dK, random = np.geomspace(8, 40, 400), np.random.default_rng(0)
    rows = {"dK": dK, "rate": 1e-8 * dK**3 * np.exp(random.normal(0, 0.4, 400))}
    found, at, true = wb.fit(rows, "paris", objective="relative"), {"dK": 18}, 1e-8 * 18**3
    assert found.prediction_band(at) == approx(true * np.exp([-0.784, 0.784]), rel=0.08)
    assert found.predict(at) < 0.85 * true < true < found.predict(at) + found.confidence_band(at)
    assert "above this curve" in " ".join(found.warnings)


def test_a_count_of_specimens_that_is_not_used():
    rows = RATES | {"Number of specimens": np.tile([1, 3], 12)}
    assert "each row counted as one" in said(rows, "paris")
    for heading, counts in (("Number in State", [2, 3]), ("x", [1, 1, 1, 4])):
        assert "each row counted" in said(RATES | {heading: np.resize(counts, 24)}, "paris")
    assert "each row counted" not in said(RATES | {"Lab": np.resize([1, 2], 24)}, "paris")
    assert "each row counted" not in said(rows, "paris", weights="Number of specimens")


@pytest.mark.parametrize("model", ["log(rate) ~ a + b*log(dK)", "log(rate) ~ log(a*dK^b)"])
def test_a_column_in_a_parameters_place(model):
    assert "where a parameter usually" in said(RATES | {"a (mm)": DK**2}, model)
    assert "where a parameter" not in said(RATES | {"a (mm)": DK**2}, "rate ~ C*a*dK^b + a*k")


def test_a_saved_fit_keeps_its_row_of_units(cli, tmp_path):
    rows = pd.DataFrame(RATES | {"sd": 10}).to_csv(index=False, header=False)
    (file := tmp_path / "rates.csv").write_text(f"dK,rate,sd (1s)\nMPa*m^0.5,mm/cycle,%\n{rows}")
    first = cli("fit --model paris --sigma sd --out law --json", file).json
    again = cli("fit law/recipe.toml --json").json
    assert again["stderr"] == approx(first["stderr"])
    assert again["parameters"]["m"] == approx(
        np.polyfit(np.log(DK), np.log(RATES["rate"]), 1)[0], rel=2e-3
    )


@pytest.mark.parametrize(("unit", "factor"), [("reversals", "0.5"), ("x10^3", "1e3")])
def test_a_multiplier_in_a_row_of_units(unit, factor, cli, tmp_path):
    rows = pd.DataFrame({"S": STRESS, "N": CYCLES, "R": -1}).to_csv(index=False, header=False)
    (file := tmp_path / "sn.csv").write_text(f"Stress,Life,R\nksi,{unit},-\n{rows}")
    assert f"basquin({factor}*Life)" in cli("fit --model basquin", file).err


def test_rounding_never_moves_a_curve_within_its_scatter():
    for seed in range(30):
        rates = 1e-8 * DK**3 * np.exp(np.random.default_rng(seed).normal(0, 0.5, 24))
        found = wb.fit({"dK": DK, "rate": rates}, "paris")
        C, m = found.export["parameters"].values()
        assert approx(found.predict({"dK": DK}), rel=0.03) == C * DK**m
