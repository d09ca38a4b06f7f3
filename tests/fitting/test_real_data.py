"""Laboratory data: error bars, outliers, broken lines, years and dates."""

import math
import pickle
import re
from pathlib import Path

import lmfit
import numpy as np
import pandas as pd
import pint
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import curve_fit

import workbench as wb

FILES = Path(__file__).parents[1] / "faults/fit"


def table(name):
    return wb.read_table(FILES / f"{name}.csv")


def noisy_line(count=20, seed=0):
    x = np.linspace(1, 10, count)
    return {"x": x, "y": 2 + 3 * x + np.random.default_rng(seed).normal(0, 0.5, count)}


PARIS = ("paris", "log10(rate) ~ log10(C*dK^m)", "log(1000*rate) ~ log(1000*C*dK^m)")


@pytest.mark.parametrize("model", [*PARIS, "rate ~ C*dK^m"])
def test_a_sigma_is_that_of_the_rate_as_measured(model):
    rows = table("rates_with_sd")
    (C, m), covariance = curve_fit(lambda x, C, m: C * x**m, rows.dK, rows.rate, [1e-8, 3], rows.sd)
    found = wb.fit(rows, model, sigma="sd")
    assert found.parameters == approx({"C": C, "m": m}, rel=1e-4)
    assert found.stderr["m"] == approx(np.sqrt(covariance[1, 1]), rel=1e-3)
    assert (m, found.stderr["m"]) == approx((2.968, 0.022), abs=5e-4)


@pytest.mark.parametrize("of_the_reading", [False, True])
def test_error_bars_leave_no_bias_in_a_long_record(of_the_reading):
    dK, noise = np.geomspace(8, 50, 4000), np.random.default_rng(0).normal(0, 0.2, 4000)
    true = 1e-8 * dK**3
    rate = true * (np.exp(noise) if of_the_reading else 1 + noise)
    rows = {"dK": dK, "rate": rate, "sd": 0.2 * (rate if of_the_reading else true)}
    assert wb.fit(rows, "paris", sigma="sd").predict({"dK": 20}) == approx(8e-5, rel=0.01)


@pytest.mark.parametrize("heading", ["sd (%)", "SD (% of y)", "sd per cent", "sd_pct"])
def test_a_sigma_in_per_cent_is_a_share(heading):
    rows = noisy_line()
    found, plain = (
        wb.fit(rows | {name: sd}, "y ~ a + b*x", sigma=name)
        for name, sd in ((heading, np.full(20, 5)), ("sd", rows["y"] / 20))
    )
    assert found.reduced_chi_square == approx(plain.reduced_chi_square)
    named = {"Relative displacement SD (mm)": rows["y"] / 20}
    assert wb.fit(rows | named, "y ~ a + b*x", sigma=next(iter(named))).stderr == approx(
        plain.stderr
    )
    as_cov = wb.fit(rows | {"CoV": np.full(20, 0.05)}, "y ~ a + b*x", sigma="CoV")
    assert as_cov.reduced_chi_square == approx(plain.reduced_chi_square)


def test_a_quantity_is_taken_in_its_columns_unit():
    units, dK = pint.UnitRegistry(), np.geomspace(8, 50, 9)
    rows = {"dK (MPa√m)": dK, "rate (mm/cycle)": 1e-8 * dK**3 * (1 + np.sin(dK) / 50)}
    found = wb.fit(rows | {"sd (mm/cycle)": 1e-10 * dK**3}, "paris", sigma="sd")
    at, plain = {"dK": units.Quantity(30, "ksi*in**0.5")}, {"dK": 30 * 1.098843}
    assert found.predict(at) == approx(found.predict(plain), rel=1e-5)
    band = found.prediction_band(at, sigma=units.Quantity(1e-8, "m"))
    assert band.high == approx(found.prediction_band(plain, sigma=1e-5).high, rel=1e-5)
    with pytest.raises(wb.InputError, match="given in kg"):
        found.predict({"dK": units.Quantity(30, "kg")})
    with pytest.raises(wb.InputError, match="fitted with no unit"):
        wb.fit(noisy_line(), "y ~ a + b*x").predict({"x": units.Quantity(3, "in")})


@pytest.mark.parametrize(("objective", "side"), [("upper", 1), ("lower", -1)])
def test_a_one_sided_fit_of_negative_values_stays_safe_when_rounded(objective, side):
    for seed in range(8):
        rows = noisy_line(seed=seed)
        x, y = rows["x"], -90 - 3 * rows["y"]
        rounded = wb.fit({"x": x, "y": y}, "y ~ a + b*x", objective=objective).export["parameters"]
        assert (side * (rounded["a"] + rounded["b"] * x - y)).min() >= 0


def test_a_sigma_in_another_unit_or_with_a_relative_objective():
    rows = table("paris_with_sigma")
    right = wb.fit(rows, "paris", sigma="sd")
    for heading, sd in (("sd (m/cycle)", rows.sd / 1000), ("sd (%)", 100 * rows.sd / rows.rate)):
        found = wb.fit(
            {"dK": rows.dK, "rate (mm/cycle)": rows.rate, heading: sd}, "paris", sigma="sd"
        )
        assert found.reduced_chi_square == approx(right.reduced_chi_square)
    plain, relative = (
        wb.fit(rows, "rate ~ C*dK^m", sigma="sd", objective=each).parameters
        for each in ("least-squares", "relative")
    )
    assert relative == approx(plain, rel=1e-6)


def test_a_sigma_that_is_not_the_scatter_is_named():
    rows = table("paris_with_sigma")
    assert "far from 1" in wb.fit(rows.assign(sd=rows.sd / 100), "paris", sigma="sd").warnings[0]
    with pytest.raises(wb.InputError, match="as measured"):
        wb.fit(rows.assign(sd=0.1), "paris", sigma="sd")


def test_a_weight_of_zero_leaves_the_row_out():
    rows = table("zero_weight")
    found = wb.fit(rows, "paris", weights="w")
    assert found.parameters == approx(wb.fit(rows[rows.w > 0], "paris").parameters)
    assert "weight 0" in found.warnings[0]
    with pytest.raises(wb.InputError, match="row 1: w is a weight"):
        wb.fit(rows.assign(w=-1), "paris", weights="w")


def test_one_row_that_moves_the_exponent(cli):
    plain = cli("fit --model paris --json", FILES / "paris_one_outlier.csv").json
    robust = cli(
        "fit --model paris --json --objective robust", FILES / "paris_one_outlier.csv"
    ).json
    (row,) = [each["row"] for each in robust["outliers"]]
    without = wb.fit(table("paris_one_outlier").drop(row - 1), "paris")
    assert robust["parameters"] == approx(without.parameters)
    assert robust["parameters"]["m"] == approx(3.09, abs=0.005)
    assert plain["outliers"][0]["row"] == row
    assert f"Row {row} alone moves" in plain["warnings"][0]


def test_the_warning_is_given_just_where_a_row_moves_a_parameter_so_far():
    warned = []
    for seed in range(25):
        rows = pd.DataFrame(noisy_line(8, seed))
        found = wb.fit(rows, "y ~ a + b*x")
        whole, errors = np.polyfit(rows.x, rows.y, 1), [found.stderr["b"], found.stderr["a"]]
        moves = [np.polyfit(*rows.drop(i).T.to_numpy(), 1) - whole for i in rows.index]
        right = np.flatnonzero((np.abs(moves) > errors).any(axis=1)) + 1
        assert sorted(each["row"] for each in found.outliers) == right.tolist()
        warned.append(bool(found.warnings))
    assert 0 < sum(warned) < len(warned)


@pytest.mark.parametrize("model", ["y ~ a + b*x", "y ~ a + b*x^c"])
def test_outliers_that_hide_each_other(model):
    rows = noisy_line()
    rows["y"][-4:] -= 9
    found = wb.fit(rows, model, objective="robust")
    assert [each["row"] for each in found.outliers] == [17, 18, 19, 20]
    assert found.ranges["x"][1] == rows["x"][15]


def test_sound_data_lose_no_row():
    lost = [
        wb.fit(noisy_line(15, s), "y ~ a + b*x", objective="robust").warnings for s in range(15)
    ]
    assert not any("set aside" in text for each in lost for text in each)
    exact = {"x": np.arange(10.0), "y": np.arange(10.0) + 2 * (np.arange(10) == 4)}
    assert [p["row"] for p in wb.fit(exact, "y ~ a + b*x", objective="robust").outliers] == [5]


def test_three_broken_lines():
    found = wb.fit(table("piecewise_three_lines"), "y ~ y0 + k*x + d*abs(x-x1) + e*abs(x-x2)")
    assert found.converged
    assert sorted([found.parameters["x1"], found.parameters["x2"]]) == approx([8.85, 41], abs=0.05)


@pytest.mark.parametrize(
    "model", ["y ~ a + b*x + d*max(0, x - x1)", "y ~ a + b*min(x, x1) + d*max(x, x1)"]
)
def test_two_broken_lines(model):
    found = wb.fit(table("piecewise_two_lines"), model)
    assert (found.converged, found.parameters["x1"]) == (True, approx(9005, abs=1))
    scope, x = {}, 9500.0
    exec(found.export["python"], scope)
    assert scope["y"](x) == approx(found.predict({"x": x}), rel=1e-3)
    assert ("MAX(" in found.export["spreadsheet"], r"\max" in found.export["latex"]) == (True, True)


def test_the_lower_of_two_lines_needs_no_start():
    x = np.linspace(0, 100, 30)
    y = np.minimum(5 + 2 * x, 120 + 0.3 * x) + np.random.default_rng(1).normal(0, 0.5, 30)
    found = wb.fit({"x": x, "y": y}, "y ~ min(a + b*x, c + d*x)")
    assert sorted(found.parameters.values()) == approx([0.3, 2, 5, 120], rel=0.1)


@pytest.mark.parametrize("model", ["y ~ a + 0,5*x", "y ~ max(a, 0,5*x)", "y ~ exp(a, x)"])
def test_a_decimal_comma_is_no_second_value(model):
    with pytest.raises(wb.InputError, match="point"):
        wb.fit(noisy_line(), model)


def test_a_year_as_the_variable():
    rows = table("exp_of_year")
    found, near = (wb.fit(rows, f"y ~ c + a*exp(b*{x})") for x in ("year", "(year - 2005)"))
    assert (found.converged, found.parameters["b"]) == (True, approx(0.1808, abs=5e-5))
    for name in "bc":
        assert found.parameters[name] == approx(near.parameters[name], rel=1e-6)
        assert found.stderr[name] == approx(near.stderr[name], rel=1e-4)
    assert 0 < found.stderr["a"] < 1e-150


def test_a_growth_too_quick_for_a_year_says_what_to_write():
    year = np.arange(2005.0, 2020)
    rows = {"year": year, "y": 3 + np.exp(0.6 * (year - 2005))}
    with pytest.raises(wb.NoSolutionError, match=r"Try \(year - 2005\)"):
        wb.fit(rows, "y ~ c + a*exp(b*year)")


def test_dates_as_the_variable(cli, tmp_path):
    rows = pd.read_csv(FILES / "dates_as_x.csv", parse_dates=["date"])
    slope = np.polyfit((rows.date - rows.date[0]).dt.days, rows.depth, 1)[0]
    rows.to_excel(tmp_path / "d.xlsx", index=False)
    rows.assign(date=rows.date.dt.strftime("%d.%m.%Y"))[::-1].to_csv(
        tmp_path / "d.csv", index=False
    )
    for source in (FILES / "dates_as_x.csv", "d.xlsx", "d.csv"):
        found = cli("fit --json --out saved --model", "depth ~ a + b*date", source).json
        assert found["parameters"]["b"] == approx(slope)
        assert "days since 2019-03-01" in found["warnings"][0]
    assert cli("fit saved/recipe.toml --json").json["parameters"]["b"] == approx(slope)
    fit = wb.fit(rows, "depth ~ a + b*date")
    assert fit.predict({"date": "2019-03-11"}) == approx(fit.predict({"date": 10}))
    assert fit.predict(rows) == approx(rows.depth * (1 + fit.errors_pct / 100))


def test_dates_that_may_be_read_two_ways():
    rows = {"date": ["01/02/2019", "03/04/2020", "05/08/2021"], "y": [1, 2, 3]}
    with pytest.raises(wb.InputError, match="which part is the day"):
        wb.fit(rows, "y ~ a + b*date")


def test_the_prediction_band_is_the_textbooks():
    rows = noisy_line()
    x, line = rows["x"], stats.linregress(rows["x"], rows["y"])
    scatter = np.std(rows["y"] - line.intercept - line.slope * x, ddof=2)
    leverage = 1 / 20 + (3 - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    half, mean = (
        stats.t.ppf(0.95, 18) * scatter * np.sqrt(1 + leverage),
        line.intercept + 3 * line.slope,
    )
    ends = np.array([mean - half, mean + half])
    assert wb.fit(rows, "y ~ a + b*x").prediction_band({"x": 3}, 0.9) == approx(ends)
    in_logs = wb.fit(rows | {"y": np.exp(rows["y"])}, "log(y) ~ a + b*x")
    assert in_logs.prediction_band({"x": 3}, 0.9) == approx(np.exp(ends))
    weighted = wb.fit(rows | {"s": np.full(20, 7.0)}, "y ~ a + b*x", sigma="s")
    assert weighted.prediction_band({"x": 3}, 0.9) == approx(ends)
    assert np.ptp(weighted.prediction_band({"x": 3}, 0.9, sigma=70)) > 18 * half
    with pytest.raises(wb.RangeError):
        weighted.prediction_band({"x": 30})


def test_several_models_are_ranked(cli, tmp_path):
    x = np.linspace(1, 10, 25)
    y = 2 * x**1.7 * np.exp(np.random.default_rng(0).normal(0, 0.05, 25))
    pd.DataFrame({"x": x, "y": y}).to_csv(tmp_path / "t.csv", index=False)
    models = ["y ~ a + b*x", "log(y) ~ log(C*x^m)", "y ~ a + b*x + c*x^2"]
    flags = [word for model in models for word in ("--model", model)]
    found = cli("fit t.csv --json --out saved --start m=2", *flags).json
    assert [each["model"] for each in found["models"]] == [models[i] for i in (1, 2, 0)]
    assert cli("fit saved/recipe.toml --json").json["parameters"] == approx(found["parameters"])
    line = np.polyval(np.polyfit(np.log(x), np.log(y), 1), np.log(x))
    likelihood = stats.lognorm.logpdf(y, np.std(np.log(y) - line), scale=np.exp(line)).sum()
    assert found["models"][0]["aicc"] == approx(6 + 24 / 21 - 2 * likelihood)
    misses = [
        np.polyval(np.polyfit(np.delete(x, i), np.delete(y, i), 1), x[i]) / y[i] - 1
        for i in range(25)
    ]
    assert found["models"][2]["cross_validated_rms"] == approx(100 * math.hypot(*misses) / 5)
    assert "best first" in cli("fit t.csv", *flags).out


def test_models_of_other_columns_or_rows_are_not_ranked():
    rows = noisy_line() | {"z": np.append(np.nan, np.arange(19.0) % 3)}
    with pytest.raises(wb.InputError, match="one column"):
        wb.fit(rows, ["y ~ a*x", "x ~ a*y"])
    with pytest.raises(wb.InputError, match="other rows"):
        wb.fit(rows, ["y ~ a*x", "y ~ a*x + b*z"])


def test_a_dictionary_as_the_table():
    metres = pint.UnitRegistry().Quantity([1.0, 2, 3, 4], "m")
    assert wb.fit({"x": metres, "y": [2, 4, 6, 8]}, "y ~ b*x").parameters == approx({"b": 2})
    with pytest.raises(wb.InputError, match="one length"):
        wb.fit({"x": [1, 2, 3], "y": [1, 2]}, "y ~ b*x")


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("y ~ a + b*x", {"objective": "robust"}),
        ("y ~ a + b*x", {"by": "<b>g"}),
        ("log(y) ~ a + b*log(x)", {"censored": "out"}),
        (lambda x, a=1, b=1: a + b * x, {"value": "y"}),
        (lmfit.models.LinearModel() + lmfit.models.ExponentialModel(), {"value": "y"}),
    ],
)
def test_a_fit_pickles_and_shows_itself(model, options):
    rows = noisy_line() | {"<b>g": ["<i>", "v"] * 10, "out": [0] * 19 + [1]}
    rows["y"][3] += 9
    found = wb.fit(rows, model, **options)
    copy = pickle.loads(pickle.dumps(found))
    assert repr(copy.as_dict()) == repr(found.as_dict())
    assert copy.lmfit
    page = copy._repr_html_()
    assert ("<table" in page, "<b>g" in page, "<style" in page) == (True, False, False)
    assert len(copy.plot().axes) == 3


def test_dates_packed_into_numbers():
    days = pd.date_range("2015-01-13", periods=8, freq="200D")
    rows = {"date": days.strftime("%Y%m%d").astype(int), "wall": 12 - 0.2 * np.arange(8)}
    found = wb.fit(rows, "wall ~ a + b*date")
    assert found.parameters["b"] == approx(-0.001)
    assert "days since 2015-01-13" in found.export["python"]
    with pytest.raises(wb.InputError, match="2016-01-01"):
        found.predict({"date": 2016}, extrapolate=True)


@pytest.mark.parametrize(
    ("left", "undo", "low", "high"),
    [
        ("1/y", lambda z: 1 / z, None, np.inf),
        ("sqrt(y)", np.square, 0, None),
        ("y^2", np.sqrt, 0, None),
    ],
)
def test_a_band_that_reaches_a_pole_or_a_fold(left, undo, low, high):
    x = np.linspace(0.1, 5, 12)
    sides = x + 0.8 * (np.arange(12) % 2)
    plain = wb.fit({"x": x, "z": sides}, "z ~ a + b*x").prediction_band({"x": 0.1})
    assert plain.low < 0
    band = wb.fit({"x": x, "y": undo(sides)}, f"{left} ~ a + b*x").prediction_band({"x": 0.1})
    assert [*band] == approx([undo(plain.high) if end is None else end for end in (low, high)])


def test_a_last_digit_makes_no_outlier():
    y = np.arange(15) / 10 + 5
    y[[2, 7, 11]] += 0.1
    rows = {"x": np.arange(15), "y": y.round(1)}
    assert not wb.fit(rows, "y ~ a + b*x", objective="robust").outliers


def test_a_sigma_headed_with_a_per_cent_sign():
    rows = {"x": [1, 2, 3, 4], "y": [1.1, 19, 310, 3900]}
    fits = [wb.fit(rows | {s: [10] * 4}, "y ~ a*x^b", sigma=s) for s in ("sd %", "sd (%)")]
    assert fits[0].parameters == fits[1].parameters


def test_dates_that_could_be_read_two_ways():
    rows = {"date": ["01/13/2015", "08/01/2017", "02/17/2021"], "wall": [12, 11, 10]}
    with pytest.raises(wb.InputError, match="which part is the day"):
        wb.fit(rows, "wall ~ a + b*date").predict({"date": ["06/01/2020"]})
    with pytest.raises(wb.InputError, match="century"):
        wb.fit(rows | {"date": ["13-Mar-65", "14-Mar-75", "15-Mar-85"]}, "wall ~ a + b*date")


def test_a_band_keeps_a_relative_sigma_relative():
    x = np.geomspace(1, 100, 30)
    rows = {"x": x, "y": x**2 * (1 + 0.05 * (-1) ** np.arange(30)), "e (%)": 0 * x + 5}
    found = wb.fit(rows, "y ~ a*x^b", sigma="e (%)")
    at = {"x": [2, 90]}
    assert found.prediction_band(at).high / found.predict(at) == approx([1.11, 1.11], abs=0.01)


def test_a_scatter_given_as_a_weight_and_a_heading_without_its_unit():
    rows = {"time (h)": [1, 2, 3], "y": [2, 4, 6], "Std dev": [1, 2, 3]}
    found = wb.fit(rows, "y ~ b*time", weights="Std dev")
    assert "--sigma" in found.warnings[0]
    assert found.predict({"time": 2.5}) == approx(5)


@pytest.mark.parametrize("digits", [1, 3])
def test_error_bars_from_two_gauges_that_are_shares_of_their_readings(digits):
    dK, shares = np.geomspace(8, 50, 4000), np.tile([0.2, 0.25], 2000)
    rate = 1e-8 * dK**3 * np.exp(np.random.default_rng(0).normal(0, shares))
    rows = {"dK": dK, "rate": rate, "sd": [float(f"{x:.{digits}g}") for x in shares * rate]}
    assert wb.fit(rows, "paris", sigma="sd").predict({"dK": 20}) == approx(8e-5, rel=0.01)
    plain = wb.fit(rows, "rate ~ C*dK^m", sigma="sd")
    said = float(re.search(r"some (\d+) % low", " ".join(plain.warnings))[1])
    assert 100 * (1 - plain.predict({"dK": 20}) / 8e-5) == approx(said, abs=3)


@pytest.mark.parametrize("heading", ["T (degC)", "T (°C)", "T (°F)", "T (K)"])
def test_a_temperature_is_converted_with_its_zero(heading):
    celsius, units = np.linspace(-40, 40, 9), pint.UnitRegistry()
    own = {"F": 1.8 * celsius + 32, "K": celsius + 273.15}.get(heading[-2], celsius)
    found = wb.fit({heading: own, "y": celsius + np.sin(celsius) / 1e6}, "y ~ a + b*T")
    for value, unit in ((14, "degF"), (-10, "degC"), (263.15, "K")):
        assert found.predict({"T": units.Quantity(value, unit)}) == approx(-10)


@pytest.mark.parametrize("form", ["%Y-%m", "%m/%Y", "%b %Y"])
def test_months_as_dates(form):
    dates = pd.to_datetime(["2010-03-01", "2012-09-01", "2016-01-01", "2024-12-01"])
    rows = {"date": dates.strftime(form), "wall": 10 - (dates - dates[0]).days / 2000}
    assert wb.fit(rows, "wall ~ t0 - r*date").parameters["r"] == approx(1 / 2000)
    packed = rows | {"date": dates.strftime("%Y%m").astype(int)}
    assert wb.fit(packed, "wall ~ t0 - r*date").parameters["r"] == approx(1 / 2000)
    with pytest.raises(wb.InputError, match="months and years"):
        wb.fit(rows | {"date": dates.strftime("%m.%Y").astype(float)}, "wall ~ t0 - r*date")


def test_rates_fitted_without_logarithms_draw_a_hint():
    rows = table("paris_with_sigma")
    plain, logged = (" ".join(wb.fit(rows, x).warnings) for x in ("rate ~ C*dK^m", "paris"))
    assert ("highest rates" in plain, "highest rates" in logged) == (True, False)


def test_scatter_that_grows_with_the_reading_is_warned_of():
    years, noise = np.linspace(1, 20, 40), np.random.default_rng(0).normal(0, 0.2, 40)
    rows = {"years": years, "depth": 0.3 * years * (1 + noise)}
    plain, advised = (
        wb.fit(rows, "depth ~ b*years", objective=x) for x in ("least-squares", "relative")
    )
    assert "as wide at high values" in " ".join(plain.warnings)
    assert advised.prediction_band({"years": 20}).high == approx(6 * (1 + 2 * 0.2), rel=0.1)
    assert not wb.fit(rows | {"depth": 0.3 * years + noise}, "depth ~ b*years").warnings


def test_pooled_ratios_are_warned_of():
    dK, R = np.tile(np.geomspace(5, 30, 9), 2), np.repeat([0.1, 0.7], 9)
    rows = {"dK": dK, "R": R, "rate": 1e-8 * dK**3 / (1 - R) * (1 + np.sin(dK) / 20)}
    assert "R from 0.1 to 0.7 were fitted as one" in wb.fit(rows, "paris").warnings[0]
    assert "as one" not in str(
        [wb.fit(rows, "walker").warnings, wb.fit(rows, "paris", by="R").warnings]
    )


@pytest.mark.parametrize(("hottest", "warned"), [(0, True), (80, False)])
def test_a_transition_that_never_reaches_its_shelf(hottest, warned):
    T = np.linspace(-80, hottest, 15)
    rows = {"temperature": T, "energy": 100 + 95 * np.tanh((T - 5) / 30) + np.sin(T)}
    assert ("upper shelf" in " ".join(wb.fit(rows, "charpy").warnings)) == warned


def test_whose_errors_a_larson_miller_fit_gives():
    T, stress = np.repeat([800.0, 850, 900], 4), np.tile([60.0, 90, 130, 200], 3)
    hours = 10 ** ((30e3 - 5e3 * np.log10(stress)) / T - 20 + np.sin(stress) / 10)
    rows, right = {"T": T, "stress": stress, "hours": hours}, " ~ a + b*log10(stress)"
    first, last = (wb.fit(rows, x + right) for x in ("(20+log10(hours))*T", "T*(20+log10(hours))"))
    assert "errors are those of T" in last.warnings[0]
    assert "errors are those of" not in " ".join(first.warnings)


def test_a_sigma_that_is_headed_as_of_the_logarithm():
    rows = {"S": [1, 2, 3, 4.0], "N": [9e5, 1e5, 4e4, 1e4], "sd logN": [0.1] * 4}
    with pytest.raises(wb.InputError, match=r"by 2\.303 N"):
        wb.fit(rows, "log10(N) ~ A + k*log10(S)", sigma="sd logN")
