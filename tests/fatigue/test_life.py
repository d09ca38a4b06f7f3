import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

import workbench as wb
from workbench.bodies import all_solutions
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case
from workbench.fatigue.integration import STEP
from workbench.fatigue.life import life_of

STEEL = {"E": "200 GPa", "sigma_y": 400, "sigma_u": 600, "K_mat": 100}
PARIS = {"law": "paris", "C": 1e-8, "m": 3}
PLATE = {"solution": "plate-through", "component": {"t": 10, "c": 1}, "material": STEEL}
PLATE |= {"cycling": {"membrane": [0, 100], "until_c": 20}, "growth": PARIS}
PIPE = {"ri": 200, "t": 12, "a": 2, "c": 3, "orientation": "axial", "side": "inside"}
SURFACE = PLATE | {"solution": "pipe-surface", "component": PIPE, "cycling": {"pressure": [1, 12]}}


def exact(stress=100, C=1e-8, m=3, first=1, last=20):
    return (first ** (1 - m / 2) - last ** (1 - m / 2)) / (
        C * (stress * (np.pi / 1000) ** 0.5) ** m * (m / 2 - 1)
    )


@pytest.mark.parametrize("m", [2.5, 3, 4])
def test_the_exact_paris_integral(m):
    assert wb.life(PLATE | {"growth": PARIS | {"m": m}}).cycles == approx(exact(m=m), rel=1e-3)


def test_halving_the_step_changes_little():
    whole, half = (
        life_of(make_case(from_case(SURFACE), "life"), step=step) for step in (STEP, STEP / 2)
    )
    assert (whole.cycles, whole.final_c) == approx((half.cycles, half.final_c), rel=1e-3)


def test_a_law_is_converted_whole():
    C = 1e-8 / 25.4 * 1.0988434941**3
    growth = PARIS | {"C": C, "rate_unit": "in/cycle", "K_unit": "ksi√in"}
    assert wb.life(PLATE | {"growth": growth}).cycles == approx(exact(), rel=1e-3)
    with pytest.raises(wb.InputError, match="no metal does"):
        wb.life(PLATE | {"growth": PARIS | {"C": 1e-11}})


def test_blocks_and_a_history_add_their_damage(tmp_path):
    blocks = [{"count": 1, "membrane": [0, 100]}, {"count": 2, "membrane": [30, 80]}]
    (tmp_path / "load.csv").write_text("membrane (MPa)\n0\n100\n30\n80\n30\n80\n0\n")
    for cycling in ({"blocks": blocks}, {"history": str(tmp_path / "load.csv")}):
        found = wb.life(PLATE | {"cycling": cycling | {"until_c": 20}})
        assert found.repeats == approx(exact() / (1 + 2 / 8), rel=2e-3)


def test_growth_in_time():
    growth = {"law": "stress-corrosion", "C": 1e-8, "m": 3, "rate_unit": "mm/hour"}
    case = PLATE | {"component": {"t": 10, "c": 1, "membrane": 100}, "growth": growth}
    assert wb.life(case | {"cycling": {"until_c": 20}}).hours == approx(exact(), rel=1e-3)


def test_the_ways_to_end():
    broken = wb.life(PLATE | {"cycling": {"membrane": [0, 100]}})
    there = PLATE | {"component": {"t": 10, "c": broken.final_c, "membrane": 100}}
    assert broken.ended_by == "fracture"
    assert wb.assess(
        {key: there[key] for key in ("solution", "component", "material")}
    ).reserve_factor == approx(1, rel=1e-3)
    assert wb.life(PLATE | {"growth": PARIS | {"threshold": 6}}).cycles == np.inf
    edge = wb.life(SURFACE | {"cycling": {"pressure": [0, 5]}})
    assert (edge.lower_bound, edge.final_a) == (True, approx(0.8 * 12, rel=1e-3))


def test_the_shape_changes_unless_it_is_held():
    held = wb.life(SURFACE | {"cycling": SURFACE["cycling"] | {"shape": "constant"}})
    free = wb.life(SURFACE)
    assert held.final_a / held.final_c == approx(2 / 3)
    assert free.final_a / free.final_c > 0.7


def test_secondary_stress_raises_R():
    case = PLATE | {
        "growth": PARIS | {"law": "walker", "gamma": 0.5},
        "secondary": {"membrane": 100},
    }
    assert wb.life(case).cycles == approx(exact() * 0.5**1.5, rel=1e-3)


def test_an_uncertain_C_gives_the_exact_quantiles():
    growth = PARIS | {"C": {"distribution": "lognormal", "median": 1e-8, "cov": 0.3}}
    found = wb.life(PLATE | {"growth": growth, "sampling": {"samples": 5000}})
    assert found.cycles_quantiles["0.05"] == approx(
        exact() * np.exp(norm.ppf(0.05) * np.log(1.09) ** 0.5), rel=0.03
    )


def test_the_largest_flaw_that_lasts():
    found = wb.life(PLATE | {"cycling": PLATE["cycling"] | {"service_cycles": exact(first=4)}})
    assert found.largest_c == approx(4, rel=5e-3)


def test_a_list_comes_shortest_first():
    found = wb.life_cases(PLATE, pd.DataFrame({"c": [1, 5, 2]}))
    assert found.cycles.tolist() == approx([exact(first=c) for c in (5, 2, 1)], rel=1e-3)


@pytest.mark.parametrize("name", all_solutions())
def test_every_body_grows_and_has_a_sheet(name, cli, tmp_path):
    solution = all_solutions()[name]
    given, load = dict(solution.example), solution.loads[0]
    metal = {
        key: given.pop(key)
        for key in list(given)
        if key.startswith("weld_") and key != "weld_length"
    }
    metal |= {"alpha": 1, "n": 8} if metal else {}
    sections = {
        "component": given,
        "cycling": {load: [0, given.pop(load) / 2]},
        "material": STEEL | metal,
        "growth": PARIS,
    }
    lines = [
        f"{section}.{key} = {value!r}"
        for section, values in sections.items()
        for key, value in values.items()
    ]
    (tmp_path / "case.toml").write_text("\n".join([f"solution = '{name}'", *lines]))
    assert 0 < cli("life case.toml --out sheet --json").json["cycles"] < np.inf
    assert "<img" in (tmp_path / "sheet/index.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("residual", "depth", "theirs", "longer"), [(0, 43.7, 56_211, 1.113), (12, 29.6, 23_037, 1.081)]
)
def test_beside_another_programs_life(checkout, residual, depth, theirs, longer):
    """HELPR 2.1.0's demonstration, to its last depth, with our K raised to its printed ones."""
    case = wb.Case.load(checkout / "docs/examples/hydrogen-life.toml").replace(secondary_K=residual)

    def at(a_t):
        return case.replace(a_t=a_t, length=[f"{6.3 * each} in" for each in a_t], K_mat="100 MPa√m")

    depths = np.linspace(0.25, depth / 100, 30)
    middles = (depths[1:] + depths[:-1]) / 2
    printed = np.interp(middles, [0.25, 0.4, 0.499], [28.79, 55 - 12, 55])
    steps = at(depths[:-1]).replace(
        until_a=[f"{0.406 * each} in" for each in depths[1:]],
        load_factor=printed / at(middles).evaluate().K,
    )
    assert steps.life().cycles.sum() == approx(theirs, rel=0.02)
    assert case.life().cycles / theirs == approx(longer, abs=0.005)  # as the manual has it


def test_a_law_from_measured_lengths(cli, tmp_path):
    c = np.geomspace(1, 20, 40)
    pd.DataFrame({"cycles": exact(last=c), "c": c}).to_csv(tmp_path / "test.csv", index=False)
    case = "solution = 'plate-through'\ncomponent = {t = 10, c = 1}\n"
    case += "cycling = {membrane = [0, 100], until_c = 30}\n"
    case += "material = {E = 2e5, sigma_y = 400, sigma_u = 600, K_mat = 100}\n"
    (tmp_path / "case.toml").write_text(case)
    assert cli("fit test.csv --case case.toml --model paris --out law --json").json["growth"][
        "mean"
    ] == approx({"C": 1e-8, "m": 3}, rel=5e-3)
    (tmp_path / "case.toml").write_text(case + "growth = {fit = 'law'}")
    found = wb.life(tmp_path / "case.toml")
    assert found.cycles == approx(exact(last=30), rel=5e-3)
    assert "extrapolated" in found.warnings[0]
