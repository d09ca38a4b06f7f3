"""tests/benchmarks/nist.py measures the engine against certified values."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import curve_fit
from scipy.stats import linregress

from workbench import InputError, NoSolutionError, RangeError, fit, load_table, search


@pytest.fixture
def noisy():
    x = np.linspace(1, 10, 30)
    return pd.DataFrame(
        {"x": x, "y": (2 + 3 * x**0.7) * np.random.default_rng(1).normal(1, 0.01, 30)}
    )


def test_a_line_agrees_with_scipy(noisy):
    found, line = fit(noisy, "y ~ a + b*x"), linregress(noisy.x, noisy.y)
    assert found.parameters == approx({"a": line.intercept, "b": line.slope})
    assert found.stderr == approx({"a": line.intercept_stderr, "b": line.stderr})
    left_out = [
        np.polyval(np.polyfit(*noisy.drop(i).T.to_numpy(), 1), noisy.x[i]) for i in noisy.index
    ]
    assert found.cross_validated_error_pct == approx(100 * (left_out / noisy.y - 1).abs().max())


@pytest.mark.parametrize("options", [{"objective": "relative"}, {"sigma": "s"}, {"weights": "w"}])
def test_a_weighted_nonlinear_fit_agrees_with_scipy(noisy, options):
    best, covariance = curve_fit(
        lambda x, a, b, c: a + b * x**c, noisy.x, noisy.y, [2, 3, 0.7], noisy.y
    )
    found = fit(noisy.assign(s=noisy.y / 100, w=noisy.y**-2), "y ~ a + b*x^c", **options)
    assert list(found.parameters.values()) == approx(best, rel=1e-5)
    assert list(found.stderr.values()) == approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert (found.converged, found.warnings) == (True, [])


def test_the_objectives_on_a_constant_have_closed_forms():
    table = pd.DataFrame({"y": [1.0, 2, 2, 4]})
    exact = {
        "least-squares": 2.25,
        "relative": 2.25 / 1.5625,
        "minimax": 1.6,
        "upper": 4,
        "lower": 1,
    }
    assert {name: fit(table, "y ~ a", objective=name).parameters["a"] for name in exact} == approx(
        exact, rel=0.004
    )  # a one-sided fit keeps a thousandth of its peak error in hand


@pytest.mark.parametrize(
    "model", ["y ~ a + b*x + c*x^2", "y ~ a + b*x^c", "log(y) ~ a + b*log(x) + c*x"]
)
def test_minimax_equioscillates_and_one_sided_fits_keep_their_side(noisy, model):
    best = fit(noisy, model, objective="minimax")
    assert (np.abs(best.errors_pct) > best.peak_error_pct * (1 - 1e-5)).sum() >= 4
    upper, lower = (fit(noisy, model, objective=side) for side in ("upper", "lower"))
    assert 0 <= upper.error_min_pct < 0.002 * upper.error_max_pct
    assert 0.002 * lower.error_min_pct < lower.error_max_pct <= 0
    assert upper.export["error_min_pct"] >= 0 >= lower.export["error_max_pct"]


@pytest.mark.parametrize("objective", ["least-squares", "relative", "minimax", "upper"])
@pytest.mark.parametrize(
    "model",
    ["y ~ a + b*x^c", "y ~ a - b*exp(-x/c)", "log(y) ~ log(a + b*x^c)", "y ~ a + b*x + c*x^3"],
)
def test_pascals_and_megapascals_give_the_same_fit(noisy, model, objective):
    small, large = (fit(noisy * unit, model, objective=objective) for unit in (1, 1e6))
    assert large.errors_pct == approx(small.errors_pct, abs=1e-4)
    assert [text[:40] for text in large.warnings] == [text[:40] for text in small.warnings]


def test_groups(noisy):
    both = pd.concat([noisy.assign(g="p"), noisy.assign(g="q", y=2 * noisy.y)])
    found, slope = fit(both, "y ~ b*x", by="g").as_dict(), fit(noisy, "y ~ b*x").parameters["b"]
    assert found["parameters"] == approx({"b[g=p]": slope, "b[g=q]": 2 * slope})


@pytest.mark.parametrize(
    ("model", "options", "rows", "warning"),
    [
        ("y ~ a + b*x^c", {"bounds": {"c": (0.9, 2)}}, 30, "At a bound: c"),
        (
            "y ~ a*x + b*x + c",
            {},
            30,
            "cannot tell apart, or do not determine, the parameters a, b",
        ),
        ("y ~ a*b*x", {}, 30, "tell apart"),
        ("y ~ a + b*x + c*x^2", {}, 4, "Too few points"),
    ],
)
def test_a_fit_that_cannot_be_trusted_says_why(noisy, model, options, rows, warning):
    assert any(warning in text for text in fit(noisy[:rows], model, **options).warnings)


def test_a_curve_that_swings_between_the_points():
    x = np.linspace(-1, 1, 11)
    runge = pd.DataFrame({"x": x, "y": 1 / (1 + 25 * x**2)})
    found = fit(runge, "y ~ " + " + ".join(f"c{i}*x^{i}" for i in range(0, 11, 2)))
    assert any("between the data points" in text for text in found.warnings)


def test_a_model_that_turns_nan_is_blamed_and_not_the_data(noisy):
    with pytest.raises(NoSolutionError, match=r"The model turns NaN .* x = 1 .* ordinary numbers"):
        fit(noisy, "y ~ a*sqrt(x - 5)")


def test_an_empty_cell_is_counted_and_text_is_refused(noisy):
    assert (
        "Dropped 1 of 30" in fit(noisy.assign(y=noisy.y.mask(noisy.x == 1)), "y ~ b*x").warnings[0]
    )
    with pytest.raises(InputError, match="row 1: y is 'oops'"):
        fit(noisy.assign(y=["oops", *noisy.y[1:]]), "y ~ b*x")


def test_a_fit_does_not_extrapolate_in_silence(noisy):
    found = fit(noisy, "y ~ b*x")
    with pytest.raises(RangeError, match="x = 11 is outside the fitted range, 1 to 10"):
        found.predict({"x": 11})
    assert found.predict({"x": 11}, extrapolate=True) == approx(11 * found.parameters["b"])


@pytest.mark.parametrize(("terms", "error"), [(12, 2.5), (16, 1)])
def test_search_on_the_elbow_table(terms, error):
    found = search(load_table("elbow_k"), "k", terms)
    assert len(found.fit.parameters) <= terms
    assert found.fit.peak_error_pct < error < found.by_terms[0]["peak_error_pct"]
