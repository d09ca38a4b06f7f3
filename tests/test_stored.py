"""What a user saved with a release still opens, whole. The files in stored/ are never edited."""

import shutil
import tomllib
from pathlib import Path

import pytest
from pytest import approx
from scipy.stats import norm

from workbench import InputError, assess, fit_recipe, life

FORMAT_1 = Path(__file__).parent / "stored/format-1"


def test_a_recipe(cli):
    found = cli("fit --json", FORMAT_1 / "recipe.toml").json
    assert found["parameters"]["a1"] == approx(24.928, abs=5e-4)
    assert (found["error_min_pct"], found["error_max_pct"]) == approx((-7.6, 11.4), abs=0.05)


def test_a_saved_fit(cli):
    found = cli("fit --json", FORMAT_1 / "fit/recipe.toml").json
    assert found["objective"] == "relative"
    assert found["parameters"] == approx({"a": 1.12272, "b": 1.74183, "c": 1.83548}, rel=1e-5)


def test_a_case_file():
    found = assess(FORMAT_1 / "case.toml").as_dict()
    assert (found["curve"], found["samples"], found["seed"]) == ("stress-strain", 2000, 3)
    assert (found["critical_load"], found["instability_load"]) == approx((24670, 26285), rel=1e-3)
    low, high = found["confidence_interval"]
    assert low < norm(20e3, 4e3).sf(found["critical_load"]) < high


def test_a_computed_table_resumes_with_nothing_to_solve(cli, tmp_path):
    shutil.copytree(FORMAT_1 / "computed", tmp_path / "grid")
    ran = cli("compute ellipse --out grid --json")
    assert (ran.status, ran.err, len(ran.json["K"])) == (0, "", 110)


@pytest.mark.parametrize(("name", "reader"), [("recipe.toml", fit_recipe), ("case.toml", assess)])
def test_a_later_format_is_refused_by_name(name, reader, tmp_path):
    text = (FORMAT_1 / name).read_text("utf-8").replace("format = 1", "format = 2")
    (tmp_path / name).write_text(text, "utf-8")
    with pytest.raises(InputError, match="format"):
        reader(tmp_path / name)


def test_case_files_with_a_life():
    folder = FORMAT_1.with_name("format-1-life")
    assert life(folder / "hydrogen.toml").ended_by == "fracture"
    found = life(folder / "every-key.toml")
    by_paris = (1 - 4**-0.5) / (1e-8 * (100 * (3.14159 / 1000) ** 0.5) ** 3 / 2)
    assert (found.repeats, found.lasts_service) == (approx(by_paris / 1.25, rel=2e-3), True)


def test_a_case_file_in_us_units_with_files_as_tables():
    path = FORMAT_1.with_name("format-1-units") / "us.toml"
    assert assess(path).reserve_factor == approx(0.904, abs=1e-3)
    assert (life(path).cycles, life(path).history[0]["R"]) == (0, approx(0.8))


def test_case_files_with_records_and_tables_of_rates():
    folder = FORMAT_1.with_name("format-1-histories")
    case = tomllib.loads((folder / "nasgro.toml").read_text("utf-8"))
    paris = case | {"growth": {"law": "paris", "C": 1e-8, "m": 3}}
    assert life(folder / "histogram.toml").cycles == approx(life(paris).cycles, rel=1e-3)
    assert life(case).cycles == approx(life(paris).cycles / (1 - 0.3257) ** 3, rel=1e-3)
    both = life(paris | {"cycling": {"membrane": [0, 100], "bending": [0, 20]}})
    found = life(folder / "history.toml")
    assert (found.cycles_to_leak, found.service) == (approx(both.cycles, rel=1e-3), "lasts")


def test_recipes_with_run_outs_and_of_a_robust_fit():
    folder = FORMAT_1.with_name("format-1-laboratory")
    found = fit_recipe(folder / "lives/recipe.toml")
    assert found.parameters["b"] == approx(-1 / 10.675, rel=1e-4)
    assert [found.censored["design"][name] for name in ("survival", "confidence")] == [0.977, 0.75]
    assert fit_recipe(folder / "rates/recipe.toml").parameters["m"] == approx(3.09, abs=0.005)


def test_a_recipe_with_the_units_of_its_columns():
    per_y = [1 / 2.1, 2 / 3.9, 4 / 8.4, 8 / 15]
    found = fit_recipe(FORMAT_1.with_name("format-1-unit-row") / "recipe.toml")
    assert found.parameters["a"] == approx(sum(per_y) / sum(each**2 for each in per_y))
