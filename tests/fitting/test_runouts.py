"""Fatigue tests that were stopped unbroken."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

import workbench as wb

FILE = Path(__file__).parents[1] / "faults/fit/sn_with_runouts.csv"
TESTS = pd.read_csv(FILE)
OUT = (TESTS.runout == "yes").to_numpy()
LIFE = "log(cycles) ~ A + k*log(stress/300)"


@pytest.fixture(scope="module")
def likeliest():
    """A, k and the scatter of ln(cycles), written out plainly."""

    def cost(p):
        lives = stats.norm(p[0] + p[1] * np.log(TESTS.stress / 300), np.exp(p[2]))
        logs = np.log(TESTS.cycles)
        return -np.where(OUT, lives.logsf(logs), lives.logpdf(logs)).sum()

    A, k, spread = optimize.minimize(cost, [14, -9, 0], tol=1e-9).x
    return A, k, np.exp(spread)


def test_the_life_as_the_response(likeliest):
    found = wb.fit(TESTS, LIFE)
    assert [*found.parameters.values()] == approx(likeliest[:2], rel=1e-5)
    assert found.lmfit.params["scatter"].value == approx(likeliest[2], rel=1e-4)
    assert found.censored["scatter"] == approx(likeliest[2] * np.sqrt(13 / 11), rel=1e-4)
    assert (found.censored["failures"], found.censored["runouts"]) == (13, 5)


def test_against_the_package_reliability():
    """Its version 0.9.0 gives these with Fit_Lognormal_Power."""
    found = wb.fit(TESTS, LIFE).lmfit.params
    assert (found["k"].value, found["scatter"].value) == approx((-10.67511, 0.566233), rel=1e-5)
    assert found["k"].stderr == approx(0.8726, rel=1e-3)


def test_basquin_is_the_same_law_the_other_way_round(cli, likeliest):
    found, life = cli("fit --model basquin --json --out saved", FILE).json, wb.fit(TESTS, LIFE)
    assert found["parameters"]["b"] == approx(1 / likeliest[1], rel=1e-5)
    assert found["stderr"]["b"] == approx(life.stderr["k"] / likeliest[1] ** 2, rel=1e-3)
    assert found["censored"]["scatter_log10_life"] == approx(
        life.censored["scatter_log10_life"], rel=1e-4
    )
    design = found["censored"]["design"]
    # Each holds over its own variable's range, and those end at other places.
    assert design["life_factor"] == approx(life.censored["design"]["life_factor"], rel=0.05)
    sigma_f, b = design["parameters"]["sigma_f"], design["parameters"]["b"]
    assert (300 / sigma_f) ** (1 / b) / 2 == approx(life.design_curve({"stress": 300}), rel=0.05)
    assert cli("fit saved/recipe.toml --json").json["parameters"] == approx(found["parameters"])


def test_the_tolerance_factor_of_the_tables():
    """Natrella, Experimental Statistics, table A-7: 2.911 for ten results, at 95 % and 95 %."""
    rows = {"cycles": np.geomspace(1e5, 9e5, 10)}
    found = wb.fit(rows, "log(cycles) ~ A", survival=0.95, confidence=0.95)
    logs = np.log(rows["cycles"])
    assert found.censored["design"]["deviations"] == approx(2.911, abs=0.001)
    assert found.design_curve({}) == approx(
        np.exp(logs.mean() - 2.911 * logs.std(ddof=1)), rel=1e-3
    )


@pytest.mark.parametrize(
    ("heading", "out", "failed"),
    [
        ("Run-out?", "x", None),
        ("runout", True, False),
        ("censored", 1, 0),
        ("Status", "RO", "F"),
        ("remarks", "Run out, taken off", "broke at the toe"),
        ("fracture", False, True),
        ("failed", None, "yes"),
    ],
)
def test_the_ways_to_mark_a_run_out(heading, out, failed, likeliest):
    rows = TESTS[["stress", "cycles"]].assign(**{heading: [out if o else failed for o in OUT]})
    for options in ({}, {"censored": heading}):
        assert wb.fit(rows, LIFE, **options).parameters["k"] == approx(likeliest[1], rel=1e-5)


def test_a_life_with_no_telling_heading(likeliest):
    rows = TESTS.set_axis(["y", "x", "stop"], axis=1)
    found = wb.fit(rows, "log(y) ~ a + b*log(x)", censored="stop")
    assert found.parameters["b"] == approx(1 / likeliest[1], rel=1e-5)


@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        (
            TESTS.assign(runout=TESTS.runout.replace("yes", "maybe")),
            {},
            "row 14: runout does not say",
        ),
        (
            TESTS[["stress", "cycles"]].assign(status=1 * OUT),
            {"censored": "status"},
            "does not say",
        ),
        (TESTS, {"objective": "robust"}, "--censored none"),
        (TESTS, {"survival": 95}, "such as 0.95"),
        (TESTS.tail(7), {}, r"2 failure\(s\)"),
    ],
)
def test_what_is_refused(rows, options, said):
    with pytest.raises(wb.InputError, match=said):
        wb.fit(rows, "basquin", **options)


def test_failures_at_one_level_fix_no_slope():
    assert not wb.fit(TESTS[(TESTS.stress == 400) | OUT], LIFE).converged


def test_run_outs_that_are_not_marked():
    assert "fitted as failures" in wb.fit(TESTS[["stress", "cycles"]], "basquin").warnings[0]
    assert wb.fit(TESTS, "basquin", censored="none").parameters["b"] == approx(-0.096, abs=5e-4)


COUNTED = TESTS[["stress"]].assign(cycles=TESTS.cycles + OUT * 37 * np.arange(len(OUT)))


@pytest.mark.parametrize(
    ("heading", "out", "failed"),
    [
        ("Comment", "test stopped", None),
        ("Status", "running", "ruptured"),
        ("Status", "in progress", "failed"),
        ("Result", "no crack", "cracked at the toe"),
        ("End", "discontinued at 1e7", "failure"),
        ("Note", "UB", "batch 2"),
    ],
)
def test_words_for_a_test_that_was_stopped(heading, out, failed, likeliest):
    found = wb.fit(COUNTED.assign(**{heading: [out if o else failed for o in OUT]}), LIFE)
    assert found.parameters["k"] == approx(likeliest[1], rel=1e-3)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (COUNTED, "1e.07 or nearly"),
        (COUNTED.assign(cycles=TESTS.cycles * np.linspace(1, 2, 18), Status=OUT * 1), "Status was"),
    ],
)
def test_no_design_curve_while_run_outs_are_in_doubt(rows, said):
    assert "fitted as failures" in wb.fit(rows, LIFE).warnings[0]
    with pytest.raises(wb.InputError, match=said):
        wb.fit(rows, LIFE, survival=0.95)
    assert wb.fit(rows, LIFE, survival=0.95, censored="none").censored["runouts"] == 0


@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        (COUNTED.assign(Status=["?", *np.where(OUT, "run-out", "failed")[1:]]), {}, "does not say"),
        (COUNTED.assign(Notes=np.where(OUT, "stopped at 25% load drop", "failed")), {}, "not say"),
        (TESTS.assign(w=1 / 18), {"weights": "w", "survival": 0.9}, "no weights"),
        (TESTS.assign(sd=TESTS.cycles / 10), {"sigma": "sd", "censored": "runout"}, "no sigma"),
        (COUNTED.assign(cycles=np.where(OUT, ">1e7", TESTS.cycles)), {}, "the number alone"),
    ],
)
def test_what_would_misplace_a_design_curve(rows, options, said):
    with pytest.raises(wb.InputError, match=said):
        wb.fit(rows, LIFE, **options)


@pytest.mark.parametrize("marked", [slice(3), slice(-3, None)])
def test_a_growth_rate_is_no_life(marked):
    rows = pd.DataFrame({"dK": np.geomspace(10, 50, 12), "censored": 0})
    rows["rate"] = 1e-8 * rows.dK**3 * np.exp(0.1 * np.sin(rows.dK))
    rows.loc[rows.index[marked], ["censored", "rate"]] = 1, rows.rate[marked].max()
    with pytest.raises(wb.InputError, match="limit of detection"):
        wb.fit(rows, "paris")


def test_a_life_is_known_by_its_unit():
    rows = TESTS.rename(columns={"cycles": "Rupture (h)"})
    assert wb.fit(rows, "log(stress) ~ A + k*log(`Rupture (h)`)").censored["life"] == "Rupture (h)"


@pytest.mark.parametrize(
    "other",
    [
        {"ro": np.arange(13) + 50.0},
        {"failure": ["toe", "root"] * 6 + ["toe"]},
        {"Medium": ["running water", "air"] * 6 + ["air"]},
    ],
)
def test_columns_that_only_sound_like_marks(other):
    rows = TESTS.loc[~OUT, ["stress", "cycles"]]
    assert wb.fit(rows.assign(**other), LIFE).parameters == wb.fit(rows, LIFE).parameters


def test_a_pump_that_is_running_ends_no_test():
    rows = {"time": [1, 2, 3, 4], "loss": [1, 2, 3, 4.1], "pump": ["running", "stopped"] * 2}
    assert wb.fit(rows, "loss ~ a*time").censored is None


@pytest.mark.parametrize(
    ("heading", "size"), [("cycles (x10^6)", 1e6), ("kcycles", 1e3), ("Reversals to failure", 0.5)]
)
def test_other_units_of_life_in_a_named_law(heading, size):
    rows = TESTS.assign(cycles=TESTS.cycles / size).rename(columns={"cycles": heading})
    with pytest.raises(wb.InputError, match="multiplier") as refusal:
        wb.fit(rows, f"stress ~ basquin(`{heading}`)")
    advised = wb.fit(rows, str(refusal.value).split("'")[-2])
    assert advised.parameters == approx(wb.fit(TESTS, "basquin").parameters, rel=1e-4)


BROKEN = TESTS.loc[~OUT, ["stress", "cycles"]]
SHORTER = (BROKEN.cycles < BROKEN.groupby("stress").cycles.transform("median")).to_numpy()


@pytest.mark.parametrize(
    ("heading", "marked", "other"),
    [
        ("Failure location", "thread run-out", "head fillet"),
        ("Origin", "S", "F"),
        ("Runout (mils)", 1, 0),
        ("Remarks", "stopped", "fractured"),
    ],
)
def test_marks_beside_short_lives_are_not_believed(heading, marked, other):
    rows = BROKEN.assign(**{heading: [marked if short else other for short in SHORTER]})
    with pytest.raises(wb.InputError, match="not the longest"):
        wb.fit(rows, LIFE)
    assert wb.fit(rows, LIFE, censored=heading).censored["runouts"] == SHORTER.sum()


UNEVEN = TESTS[["stress"]].assign(cycles=TESTS.cycles * (1 + OUT * np.arange(len(OUT)) / 97))


@pytest.mark.parametrize(
    ("heading", "out", "failed"),
    [("Failed", "✗", "✓"), ("cens", 0, 1), ("Bemerkung", "Durchläufer", None), ("x", "DNB", "B")],
)
def test_any_mark_beside_the_longest_lives_stops_a_design_curve(heading, out, failed):
    rows = UNEVEN.assign(**{heading: [out if o else failed for o in OUT]})
    with pytest.raises(wb.InputError, match="sets the longest tests apart"):
        wb.fit(rows, LIFE, survival=0.95)


@pytest.mark.parametrize(
    ("heading", "out", "failed"), [("Failed", "F", "T"), ("Censored (1=failed, 0=runout)", 0, 1)]
)
def test_marks_that_their_heading_explains(heading, out, failed):
    rows = UNEVEN.assign(**{heading: [out if o else failed for o in OUT]})
    assert wb.fit(rows, LIFE).censored["runouts"] == 5


def test_the_elastic_term_is_the_flatter():
    cycles = np.geomspace(100, 1e7, 12)
    strain = 0.005 * (2 * cycles) ** -0.09 + 0.4 * (2 * cycles) ** -0.55
    found = wb.fit({"strain": strain, "cycles": cycles}, "coffin-manson").parameters
    assert found == approx({"elastic": 0.005, "b": -0.09, "plastic": 0.4, "c": -0.55}, rel=1e-4)
    rows, swapped = {"strain": strain, "cycles": cycles}, {"b": -0.5, "c": -0.1}
    bounded = wb.fit(rows, "coffin-manson", start=swapped, bounds={"b": (-1, 0)})
    assert bounded.parameters == approx(found, rel=1e-4)
    held = wb.fit(rows, "coffin-manson", bounds={"b": (-1, -0.3)})
    assert any("same curve has elastic = 0.005, b = -0.09" in text for text in held.warnings)


def test_a_transition_has_a_positive_width_within_any_bounds():
    temperature = np.linspace(-100, 60, 12)
    rows = {"temperature": temperature, "energy": 80 + 70 * np.tanh((temperature + 20) / 30)}
    fit = wb.fit(rows, "charpy", start={"B": -60, "C": -25, "T0": -15}, bounds={"A": (0, None)})
    assert fit.parameters == approx({"A": 80, "B": 70, "T0": -20, "C": 30})


def test_marks_that_are_reversed():
    with pytest.raises(wb.InputError, match="head it failed"):
        wb.fit(TESTS[["stress", "cycles"]].assign(Censor=1 - OUT), LIFE)


def test_a_design_curve_that_bends_keeps_its_margin_in_life():
    def strain(cycles):
        return 0.005 * (2 * cycles) ** -0.09 + 0.4 * (2 * cycles) ** -0.55

    median = np.repeat(np.geomspace(200, 1e7, 20), 2)
    rows = {"strain": strain(median), "cycles": median * 10 ** (0.15 * (-1) ** np.arange(40))}
    lives = np.geomspace(300, 1e6, 5)
    design = wb.fit(rows, "coffin-manson", survival=0.95).design_curve({"cycles": lives})
    assert (design < strain(lives * 10 ** (1.645 * 0.15))).all()


@pytest.mark.parametrize(("heading", "size"), [("Strain (%)", 0.01), ("Strain (µε)", 1e-6)])
def test_other_units_of_strain_in_a_named_law(heading, size):
    stress = np.linspace(100, 600, 12)
    rows = {heading: (stress / 2e5 + (stress / 900) ** 8) / size, "stress": stress}
    with pytest.raises(wb.InputError, match="multiplier") as refusal:
        wb.fit(rows, "ramberg-osgood")
    advised = wb.fit(rows, str(refusal.value).split("'")[-2])
    assert advised.parameters == approx({"E": 2e5, "K": 900, "n": 8}, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_a_charpy_curve_rises_with_a_positive_width(seed):
    T = np.linspace(-100, 150, 14)
    energy = 55 + 50 * np.tanh((T - 20) / 50) + np.random.default_rng(seed).normal(0, 3, 14)
    found = wb.fit({"energy": energy, "temperature": T}, "charpy").parameters
    assert (found["B"], found["C"]) == approx((50, 50), rel=0.25)


@pytest.mark.parametrize("unit", ["%/h", "/hr", "1/h"])
def test_a_creep_rate_is_no_life(unit):
    rows = {"stress": [10, 20, 30, 40, 50], f"creep ({unit})": [1, 30, 250, 1000, 3200]}
    with pytest.raises(wb.InputError, match="headed as a life"):
        wb.fit(rows, "log(creep) ~ a + n*log(stress)", survival=0.95)


def test_constants_that_are_not_the_usual_ones():
    found = wb.fit(BROKEN.rename(columns={"stress": "range"}), "range ~ basquin(cycles)")
    assert "twice the usual" in " ".join(found.warnings)
    stress = np.linspace(300, 700, 9)
    rows = {"strain": 100 * (stress / 2e5 + (stress / 900) ** 8), "stress": stress}
    assert "per cent" in " ".join(wb.fit(rows, "ramberg-osgood").warnings)


def test_a_time_of_treatment_is_no_life():
    rows = BROKEN.rename(columns={"cycles": "y"}).assign(**{"soak (h)": np.arange(13) % 3 + 1})
    with pytest.raises(wb.InputError, match="headed as a life"):
        wb.fit(rows, "log(y) ~ A + k*log(stress) + c*log(soak)", survival=0.95)
    rows = rows.rename(columns={"y": "Nf"})
    found = wb.fit(rows, "log(stress) ~ A + c*log(soak) + k*log(Nf)", survival=0.95)
    assert found.censored["life"] == "Nf"


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (TESTS[["stress"]].assign(cycles=TESTS.cycles / 1e6), "share the longest"),
        (TESTS.assign(cycles=TESTS.cycles.mask(OUT)), "lacks a number"),
    ],
)
def test_run_outs_in_millions_or_with_no_life(rows, said):
    with pytest.raises(wb.InputError, match=said):
        wb.fit(rows, LIFE, survival=0.95)


def test_an_envelope_has_no_prediction_band():
    with pytest.raises(wb.InputError, match="fit of the mean"):
        wb.fit(BROKEN, LIFE, objective="lower").prediction_band({"stress": 300})


def test_a_strength_that_rises_with_life():
    assert (
        "b is not negative"
        in wb.fit(BROKEN.assign(stress=1e5 / BROKEN.stress), "basquin").warnings[-1]
    )


@pytest.fixture
def example(checkout):
    return pd.read_csv(checkout / "docs/examples/sn.csv")


def test_a_runout_that_moves_the_fit_is_named(example):
    assert not wb.fit(example, LIFE).warnings
    example.loc[13, "cycles"] *= 10
    found, without = wb.fit(example, LIFE), wb.fit(example.drop(13), LIFE)
    name = re.search(r"Row 14 alone moves (\w+)", found.warnings[0])[1]
    assert f"is {without.parameters[name]:.4g} and not" in found.warnings[0]
    assert [point["row"] for point in found.outliers] == [14]


def test_a_blank_is_a_runout_only_beside_the_longest_lives(example):
    rows = example.assign(runout=np.where(example.index < 13, "no", None))
    assert wb.fit(rows, LIFE).censored["runouts"] == 5
    rows.loc[1, "runout"] = None
    with pytest.raises(wb.InputError, match=r"row 2.*does not say whether"):
        wb.fit(rows, LIFE)


def test_a_strange_word_is_blamed_before_a_blank(example):
    marks = [None, None, "void", *[None] * 10, *["Y"] * 5]
    with pytest.raises(wb.InputError, match=r"row 3\b"):
        wb.fit(example.assign(runout=marks), LIFE)


def test_a_search_or_another_objective_still_runs_and_says_what_it_did(example):
    for found in (
        wb.search(example, "cycles", 2).fit,
        wb.fit(example, "basquin", objective="relative"),
    ):
        assert "FITTED AS FAILURES" in " ".join(found.warnings)


def test_a_weight_of_zero_drops_a_test_from_a_design_curve(example):
    dropped = wb.fit(example.assign(w=1 * (example.index != 4)), LIFE, weights="w")
    assert dropped.parameters == approx(wb.fit(example.drop(4), LIFE).parameters, rel=1e-4)


def test_a_runout_below_an_endurance_limit_gets_advice_that_works():
    stress = np.repeat([400.0, 340, 300, 270, 250], 2)
    cycles = 10 ** (8.1 - 1.33 * np.log10(stress - 237) + np.tile([0.05, -0.05], 5))
    rows = {"stress": [*stress, 230], "cycles": [*cycles, 1e7], "runout": [0] * 10 + [1]}
    with pytest.raises(wb.NoSolutionError, match="load on the left") as error:
        wb.fit(rows, "log10(cycles) ~ A - k*log10(stress - S0)")
    advised = wb.fit(rows, str(error.value).rpartition("as in ")[2].rstrip("."))
    assert advised.parameters["limit"] == approx(237, rel=0.03)


@pytest.mark.parametrize("rows", [13, 18])
@pytest.mark.parametrize("right", ["log(C*stress^k)", "log(C) + k*log(stress)"])
def test_the_errors_do_not_depend_on_how_the_line_is_written(example, rows, right):
    found, plain = (
        wb.fit(example[:rows], model, survival=0.977) for model in (f"log(cycles) ~ {right}", LIFE)
    )
    assert found.stderr["k"] == approx(plain.stderr["k"], rel=1e-3)
    at = {"stress": 400}
    assert found.design_curve(at) == approx(plain.design_curve(at), rel=1e-3)
    if rows == 13:
        line = stats.linregress(np.log(example.stress[:13]), np.log(example.cycles[:13]))
        assert found.stderr["k"] == approx(line.stderr, rel=1e-3)


def test_blanks_beside_the_longest_lives_under_any_heading(example):
    rows = {"stress": example.stress, "Y": example.cycles, "failed": ["x"] * 13 + [None] * 5}
    assert wb.fit(rows, LIFE.replace("cycles", "Y"), censored="failed").censored["runouts"] == 5
    forgotten = pd.DataFrame(rows)[:13]
    forgotten.loc[0, ["stress", "failed"]] = 450, None
    with pytest.raises(wb.InputError, match="does not say whether"):
        wb.fit(forgotten, LIFE.replace("cycles", "Y"), censored="failed")


def test_no_design_life_is_negative(example):
    found = wb.fit(example[:13], "cycles ~ A + k*stress", survival=0.95)
    assert found.design_curve({"stress": 400}) == 0


def test_a_life_that_is_a_logarithm_already_is_not_divided(example):
    rows = example.assign(logN=np.log10(example.cycles)).drop(columns="cycles")
    found, plain = wb.fit(rows, "log(stress) ~ A + k*logN"), wb.fit(example, "basquin")
    assert found.design_curve({"logN": 6}) == approx(plain.design_curve({"cycles": 1e6}), rel=1e-3)


@pytest.mark.parametrize("rows", [13, 18])
def test_a_line_has_one_design_curve_whichever_way_round(example, rows):
    by_stress, by_life = (wb.fit(example[:rows], x, survival=0.95) for x in ("basquin", LIFE))
    factors = [fit.censored["design"]["life_factor"] for fit in (by_stress, by_life)]
    assert factors[0] == approx(factors[1], rel=2e-3)


@pytest.mark.parametrize(("model", "end"), [(LIFE, "high"), ("basquin", "low")])
@pytest.mark.parametrize("options", [{}, {"survival": 0.977}])
def test_lives_that_scatter_more_at_a_low_stress(model, end, options):
    stress, spread = np.repeat([400.0, 350, 300, 260], 15), np.repeat([0.08, 0.12, 0.2, 0.4], 15)
    noise = np.random.default_rng(0).normal(size=60)

    def said(scatter):
        cycles = 1e5 * (stress / 400) ** -8 * 10 ** (scatter * noise)
        return " ".join(wb.fit({"stress": stress, "cycles": cycles}, model, **options).warnings)

    assert (f"as wide at {end} values" in said(spread), "as wide" in said(0.2)) == (True, False)


def test_an_unknown_remark_beside_uneven_long_lives(example):
    rows = example.drop(columns="runout").assign(Notes=[None] * 13 + ["removed from test"] * 5)
    rows.loc[13:, "cycles"] = [5_100_000, 6_300_000, 7_700_000, 9_200_000, 12_400_000]
    with pytest.raises(wb.InputError, match="Notes sets the longest tests apart"):
        wb.fit(rows, LIFE, survival=0.95)


@pytest.mark.parametrize("rows", [TESTS, TESTS[~OUT].drop(columns="runout")])
def test_basquin_is_ranked_with_models_of_the_life(rows):
    curved = "log(cycles) ~ A + k*log(stress/300) + q*log(stress/300)^2"
    ranked = wb.fit(rows, ["basquin", curved, LIFE]).models
    (basquin,) = (each for each in ranked if "b" in each["parameters"])
    (line,) = (each for each in ranked if each["model"] == LIFE)
    assert 1 / basquin["parameters"]["b"] == approx(line["parameters"]["k"], rel=1e-4)
    assert basquin["aicc"] == approx(line["aicc"], abs=1e-3)
    assert basquin["cross_validated_rms"] == approx(line["cross_validated_rms"], rel=1e-3)


@pytest.mark.parametrize("mark", ['">"#,##0', '0"+"', "run-out, not broken", "see the log book"])
def test_runouts_that_only_a_format_or_a_comment_marks(mark, cli, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["stress", "cycles"])
    for row, (stress, cycles) in enumerate(zip(TESTS.stress, TESTS.cycles, strict=True)):
        book.active.append([stress, round(cycles * (1 + 0.0137 * row))])
        cell = book.active.cell(row + 2, 2)
        if OUT[row] and "0" in mark:
            cell.number_format = mark
        elif OUT[row]:
            cell.comment = openpyxl.comments.Comment(mark, "")
    book.save(file := tmp_path / "sn.xlsx")
    assert "has the mark" in cli("fit --model basquin --survival 0.95", file).err
    with pytest.raises(wb.InputError, match="has the mark"):
        wb.fit(wb.read_table(file), "basquin", survival=0.95)


@pytest.mark.parametrize(
    ("sign", "note"), [("*", ""), ("", "Tested in air\nThe last five did not fail\n")]
)
def test_runouts_that_only_a_footnote_marks(sign, note, cli, tmp_path):
    rows = TESTS[["stress"]].assign(cycles=(TESTS.cycles * (1 + 0.0137 * TESTS.index)).round())
    rows.insert(0, "Specimen", [f"A-{row}{sign * int(out)}" for row, out in enumerate(OUT)])
    (file := tmp_path / "sn.csv").write_text(rows.to_csv(index=False) + note)
    assert "fitted as failures" in cli("fit --model basquin --survival 0.95", file).err
    assert cli("fit --model basquin --survival 0.95 --censored none", file).status == 0
