"""From crack length against cycles to a law."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from workbench.fatigue.reduction import _noise, reduced, seven_point

CASE = """solution = "plate-through"
component = { t = 10, c = 5 }
cycling = { membrane = [0, 100] }
"""


def cycles_to(c):
    return 2 * (5**-0.5 - c**-0.5) / (1e-8 * (100 * (np.pi / 1000) ** 0.5) ** 3)


@pytest.fixture
def fitted(cli, tmp_path):
    def run(case=CASE, **columns):
        pd.DataFrame(columns).to_csv(tmp_path / "test.csv", index=False)
        (tmp_path / "case.toml").write_text(case)
        return cli("fit test.csv --case case.toml --model paris --json").json

    return run


def test_the_worked_seven_points():
    """Of the first of Virkler's panels."""
    cycles = np.array([0, 5529, 10408, 15408, 20095, 24532, 28443.0])
    ((size,),), (rate,) = seven_point(cycles, np.linspace(9, 10.2, 7)[None])
    assert (size, rate) == (approx(9.599, abs=5e-4), approx(4.252e-5, abs=5e-9))


@pytest.mark.parametrize(("readings", "noise"), [(60, 0), (60, 0.03), (500, 0.05), (20_000, 0.2)])
def test_close_noisy_readings_give_the_law_of_clean_ones(fitted, readings, noise):
    cycles = np.linspace(0, cycles_to(20), readings)
    clean = (5**-0.5 - cycles / cycles_to(np.inf) * 5**-0.5) ** -2
    c = clean + noise * np.random.default_rng(readings).normal(size=readings)
    law = fitted(cycles=cycles, c=c)["parameters"]
    assert law["m"] == approx(3, abs=0.06)
    assert law["C"] * 18 ** law["m"] == approx(1e-8 * 18**3, rel=0.015)


def test_readings_rounded_to_a_tenth_and_taken_twice(fitted):
    c = np.geomspace(5, 20, 400)
    law = fitted(cycles=cycles_to(c).round(-3), c=c.round(1))["parameters"]
    assert law["C"] * 18 ** law["m"] == approx(1e-8 * 18**3, rel=0.015)


def test_rates_of_a_yielded_ligament_are_left_out(fitted):
    c = np.geomspace(5, 20, 12)
    case = CASE.replace("c = 5", "c = 5, W = 60") + "material = { sigma_y = 200 }"
    found = fitted(case, cycles=cycles_to(c), c=c)
    assert "2 rate(s) were left out, where the ligament had yielded." in found["warnings"]


def test_two_tests_need_telling_apart(fitted):
    c = np.tile(np.geomspace(5, 20, 30), 2)
    cycles = cycles_to(c) * np.repeat([1, 3.1], 30)
    assert "headed specimen" in fitted(cycles=cycles, c=c)["error"]
    records = fitted(cycles=cycles, c=c, specimen=np.repeat(["A", "B"], 30))["growth"]["records"]
    assert [each["fitted_cycles"] / each["measured_cycles"] for each in records] == approx(
        [3.1**0.5, 3.1**-0.5], rel=0.01
    )


def test_the_noise_of_unevenly_spaced_readings():
    random = np.random.default_rng(0)
    cycles = np.cumsum(random.uniform(0.1, 2, 20_000))
    assert _noise(cycles, cycles + random.normal(0, 0.05, 20_000)) == approx(0.05, rel=0.02)


def test_each_rate_stands_for_the_cycles_between_two_readings():
    cycles = np.linspace(0, cycles_to(7), 30)
    found = reduced(cycles, ((5**-0.5 - cycles / cycles_to(np.inf) * 5**-0.5) ** -2)[None])
    assert (len(found[2]), found[2]) == (30, approx(cycles[1]))


def test_the_open_ends_of_a_tested_pipe_count(fitted):
    pipe = 'solution = "pipe-twc"\ncycling = { pressure = [0, 10] }\n'
    pipe += 'component = { rm = 100, t = 10, theta_deg = 20, ends = "ENDS" }'
    record = {"cycles": [0, 100, 180, 240, 280], "theta_deg": [20, 23, 26, 29, 32]}
    shut, free = (
        fitted(pipe.replace("ENDS", x), **record)["parameters"] for x in ("closed", "open")
    )
    assert free["C"] / shut["C"] == approx((1 + 95**2 / 2000) ** shut["m"], rel=1e-3)


@pytest.mark.parametrize("noise", [0, 0.03])
def test_the_wait_for_a_crack_at_its_notch_is_no_growth(fitted, noise):
    c = np.append(np.full(20, 5.0), np.linspace(5, 20, 40))
    cycles = np.append(np.linspace(0, 190e3, 20), 200e3 + cycles_to(c[20:]))
    law = fitted(cycles=cycles, c=c + noise * np.random.default_rng(0).normal(size=60))
    assert law["parameters"]["m"] == approx(3, abs=0.15)
    assert "its initiation" in " ".join(law["warnings"])
