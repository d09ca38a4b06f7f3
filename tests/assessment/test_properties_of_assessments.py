"""What must hold of every assessment, on seeded cases round each body's example."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import workbench as wb
from workbench.assessment.steps import working
from workbench.bodies import all_solutions
from workbench.model.glossary import INPUTS

US = {
    "mm": (25.4, "in"),
    "MPa": (6.894757293, "ksi"),
    "N": (4.4482216153, "lb"),
    "N*mm": (1355.8179483, "ft-lb"),
    "MPa√m": (1.0988434941, "ksi√in"),
}
OF_METAL = ("weld_sigma_y", "weld_alpha", "weld_n", "weld_E")
each_case = pytest.mark.parametrize(
    ("name", "seed"), [(name, seed) for name in all_solutions() for seed in range(3)]
)


def values_of(name, seed):
    solution, random = all_solutions()[name], np.random.default_rng(seed)
    values = {"E": 2e5, "sigma_y": 300, "sigma_u": 520} | dict(solution.example)
    values["K_mat"] = random.uniform(30, 200)
    values |= {"alpha": 1.3, "n": 8} if seed % 2 or "weld_n" in values else {}
    values[solution.loads[0]] *= random.uniform(0.6, 1.3)
    if name == "pipe-surface" and seed:
        values |= {"side": "outside", "force": 1e5}
        values |= {"orientation": "circumferential", "moment": 2e7} if seed > 1 else {}
    return values


def assess(name, values, **more):
    metal = ("E", "sigma_y", "sigma_u", "alpha", "n", "K_mat", *OF_METAL)
    material = {key: value for key, value in values.items() if key in metal}
    component = {key: value for key, value in values.items() if key not in metal}
    return wb.assess({"solution": name, "component": component, "material": material} | more)


def scaled(values, names, factor):
    return values | {key: factor * values[key] for key in names if key in values}


@each_case
def test_nothing_worse_raises_the_reserve(name, seed):
    solution, values = all_solutions()[name], values_of(name, seed)
    before = assess(name, values).reserve_factor
    for names, factor in (
        (solution.loads, 1.05),
        (solution.sizes, 1.05),
        (["K_mat"], 0.9),
        (["sigma_u"], 0.95),
        (["sigma_y", "sigma_u", "weld_sigma_y"], 0.95),
    ):
        assert assess(name, scaled(values, names, factor)).reserve_factor <= before * (1 + 1e-9), (
            names
        )


@each_case
def test_at_the_critical_load_or_size_the_reserve_is_one(name, seed):
    solution, values = all_solutions()[name], values_of(name, seed)
    found = assess(name, values)
    assert assess(
        name, scaled(values, solution.loads, found.reserve_factor)
    ).reserve_factor == approx(1, rel=1e-6)
    # The deep crack's stress is written in x/a, so the same coefficients would be another field.
    if found.critical_size is not None and "A1" not in values:
        larger = scaled(values, solution.sizes, found.critical_size / values[solution.sizes[0]])
        assert assess(name, larger).reserve_factor == approx(1, rel=1e-5)


@each_case
def test_us_units_give_the_same(name, seed):
    values = values_of(name, seed)
    typed = {
        key: f"{values[key] / US[INPUTS[key].unit][0]} {US[INPUTS[key].unit][1]}"
        for key in values
        if key in INPUTS and INPUTS[key].unit in US
    }
    assert assess(name, values | typed).reserve_factor == approx(
        assess(name, values).reserve_factor, rel=1e-6
    )


@pytest.mark.parametrize("name", all_solutions())
def test_with_only_the_load_uncertain_the_probability_is_exact(name):
    values, load = values_of(name, 0), all_solutions()[name].loads[0]
    values = {
        key: value
        for key, value in values.items()
        if key == load or key not in all_solutions()[name].loads
    }
    median = 0.9 * assess(name, values).critical_load
    spread = {"distribution": "lognormal", "median": median, "cov": 0.1}
    found = assess(name, values | {load: spread}, sampling={"samples": 20_000})
    assert found.failure_probability == approx(
        norm.sf(-np.log(0.9) / np.log(1.01) ** 0.5), abs=0.01
    )


@each_case
def test_each_step_of_the_sheet_comes_out_as_written(name, seed):
    found = assess(name, values_of(name, seed))
    steps = working(found._case)
    functions = {key: getattr(np, key) for key in ("sqrt", "exp", "sin", "cos", "log")}
    functions |= {"π": np.pi, "asin": np.arcsin, "acos": np.arccos, "ln": np.log}
    for step in (step for step in steps if step.numbers):
        assert eval(step.numbers.replace("^", "**"), functions) == approx(
            step.value, rel=2e-3, abs=1e-6
        ), step
    values = {step.symbol: step.value for step in steps}
    assert (values["L_r"], values["K_r"]) == approx((found.Lr, found.Kr))


def test_secondary_stress_raises_Kr_and_leaves_Lr():
    values = values_of("plate-surface", 0)
    plain, welded = (
        assess("plate-surface", values, **more) for more in ({}, {"secondary": {"membrane": 100}})
    )
    assert welded.Lr == plain.Lr
    assert welded.K_secondary == approx(plain.K * 100 / values["membrane"])
    assert welded.Kr > (welded.K + welded.K_secondary) / welded.K_mat


def test_partial_factors_are_the_same_as_worse_inputs():
    values, factors = (
        values_of("pipe-surface", 0),
        {"load_factor": 1.2, "size_factor": 1.1, "toughness_factor": 1.3},
    )
    worse = scaled(scaled(scaled(values, ["pressure"], 1.2), "ac", 1.1), ["K_mat"], 1 / 1.3)
    assert assess("pipe-surface", values, assessment=factors).reserve_factor == approx(
        assess("pipe-surface", worse).reserve_factor
    )
