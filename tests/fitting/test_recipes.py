import lmfit
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from workbench import InputError, fit, fit_recipe, load_table
from workbench.claims.base import refitted
from workbench.datasets.manifest import bundled_recipes

PRINTED = [
    24.928,
    -31.940,
    -10.139,
    -19.962,
    24.097,
    10.700,
    4.170,
    -4.537,
    -1.641,
    -0.412,
    0.524,
    0.652,
]


def test_the_published_fit_to_the_printed_digit():
    found = fit_recipe("elbow_k")
    assert [round(value, 3) for value in found.parameters.values()] == PRINTED
    assert (round(found.error_min_pct, 1), round(found.error_max_pct, 1)) == (-7.6, 11.4)


def test_lmfit_and_the_direct_solution_agree():
    """Bounds send a linear model through lmfit's iterations."""
    direct, table = fit_recipe("elbow_k"), load_table("elbow_k")
    bounds = dict.fromkeys(direct.parameters, (-100, 100))
    iterated = fit(
        table.assign(**{"lambda": table.bend_rm / table.rm_t}), direct.model, bounds=bounds
    )
    assert iterated.parameters == approx(direct.parameters, rel=1e-7)


def test_the_better_fits_of_k():
    assert fit_recipe("elbow_k_minimax").peak_error_pct == approx(5.45, abs=0.005)
    better = fit_recipe("elbow_k_better")
    assert len(better.parameters) <= 12
    assert max(better.peak_error_pct, better.cross_validated_error_pct) < 2.5


def test_the_logarithmic_G_holds_at_held_out_aspect_ratios():
    run = refitted("deep_G")
    assert sorted(run.table.frame.a_l[run.held_out].unique()) == [0.75, 1.5, 3]
    assert np.abs(run.errors_pct).max() < 3


@pytest.mark.parametrize("name", bundled_recipes())
def test_snapshot(name, num_regression):
    run = refitted(name)
    some = list(run.fits.values())[:: len(run.fits) // 4 + 1]
    numbers = {"errors_pct": run.errors_pct[:: len(run.errors_pct) // 12 + 1]}
    if run.recipe.objective != "minimax":  # whose coefficients need not be unique
        numbers["coefficients"] = [value for each in some for value in each.parameters.values()]
    else:
        numbers["errors_pct"] = [each.peak_error_pct for each in some]
    num_regression.check(numbers, default_tolerance={"rtol": 1e-5, "atol": 1e-7})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('table = "elbow_k"\nmodle = "k ~ a"', "did you mean 'model'"),
        ('format = 2\ntable = "elbow_k"\nmodel = "k ~ a"', "reads format 1"),
        ('model = "k ~ a"', "either a bundled `table` or a `file`"),
        ("model = k ~ a", "not valid TOML"),
    ],
)
def test_a_bad_recipe(tmp_path, content, message):
    (tmp_path / "bad.toml").write_text(content)
    with pytest.raises(InputError, match=message):
        fit_recipe(tmp_path / "bad.toml")


@pytest.mark.parametrize("name", ["elbow_k", "deep_kij"])
def test_the_papers_fits_are_lmfits_own(name):
    for each in list(refitted(name).fits.values())[:3]:
        assert isinstance(each.lmfit, lmfit.model.ModelResult)
        assert each.lmfit.params.valuesdict() == approx(each.parameters, rel=1e-6, abs=1e-9)
        assert "[[Fit Statistics]]" in each.lmfit.fit_report()


def test_lmfit_ends_at_the_direct_linear_solution():
    table = pd.DataFrame({"x": np.arange(9.0), "y": np.sin(np.arange(9.0))})
    found = fit(table, "y ~ c + b*x + a*x^2")
    assert [found.lmfit.params[name].value for name in "abc"] == approx(
        np.polyfit(table.x, table.y, 2)
    )
    assert found.confidence_band(table) == approx(
        found.lmfit.eval_uncertainty(sigma=0.95), rel=1e-3
    )


def decay(x, amplitude=1.0, time=2.0):
    return amplitude * np.exp(-x / time)


@pytest.mark.parametrize("model", [decay, lmfit.Model(decay)])
def test_a_function_or_a_model_of_ones_own(model):
    table = pd.DataFrame({"x": np.arange(8.0), "y": 5 * np.exp(-np.arange(8.0) / 3)})
    assert fit(table, model).parameters == approx({"amplitude": 5, "time": 3})


def test_the_forms_beside_the_poor_ones():
    assert fit_recipe("axial_F_better").peak_error_pct < 3
    assert np.abs(fit_recipe("pipe_twc_beta_T_better").absolute_error).max() < 0.02


@pytest.mark.parametrize(
    "name", [name for name in bundled_recipes() if name.startswith("ordinary")]
)
def test_our_own_forms_hold_on_and_off_the_grid(name):
    assert np.nanmax(np.abs(refitted(name).errors_pct)) < 3
