"""What is given beside the cycles, against the exact life of a crack in an endless plate."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.stats import norm

import workbench as wb

STEEL = {"E": 2e5, "sigma_y": 400, "sigma_u": 600, "K_mat": 100, "plateau": False}
PARIS = {"law": "paris", "C": 1e-8, "m": 3}
CYCLING = {"membrane": [25, 125], "until_c": 4}
EXACT = 1 / (1e-8 * (100 * (np.pi / 1000) ** 0.5) ** 3)  # from 1 mm to 4 mm


def life(cycling=CYCLING, growth=PARIS, name="plate-through", sections=(), **component):
    case = {"solution": name, "component": {"t": 10, "c": 1} | component, "material": STEEL}
    return wb.life(case | {"cycling": cycling, "growth": growth} | dict(sections))


def test_each_row_of_the_history_lies_on_the_exact_life():
    found = life()
    rows = pd.DataFrame(found.history)
    K = 125 * np.sqrt(np.pi * rows.c / 1000)
    expected = {"cycles": 2 * EXACT * (1 - rows.c**-0.5), "c": rows.c, "K": K, "dK": 0.8 * K}
    expected |= {"R": 0.2, "Lr": 125 / 400, "Kr": K / 100}
    pd.testing.assert_frame_equal(rows, pd.DataFrame(expected), rtol=1e-4)
    assert (rows.c.iloc[0], rows.c.iloc[-1], found.final_c) == approx((1, 4, 4))
    assert (np.diff(rows.c) > 0).all()
    assert (found.final_a, found.lower_bound, found.leak_or_break) == (None, False, "leak")
    assert (found.solution, found.curve, found.extrapolated) == ("plate-through", "general", False)
    assert (found.warnings, found.conditions, found.assumed) == ([], [], [])


def test_years_and_the_largest_flaw_that_lasts_them():
    found = life(CYCLING | {"per_year": 1e4, "service_years": 100})
    assert (found.years, found.lasts_service) == (approx(EXACT / 1e4, rel=1e-4), False)
    assert found.largest_c == approx((1e6 / (2 * EXACT) + 0.5) ** -2, rel=0.01)
    never = life(CYCLING | {"service_cycles": 1e12})
    assert (never.largest_c, "No flaw" in never.warnings[0]) == (None, True)


def test_a_surface_crack_grows_as_the_rates_at_its_two_tips_say():
    def slopes(a, state):
        K = wb.plate_surface(t=10, a=a, c=state[0], membrane=100)
        return [(K.K_surface / K.K_deepest) ** 3, 1 / (1e-8 * K.K_deepest**3)]

    c, cycles = solve_ivp(slopes, (1, 6), [4, 0], rtol=1e-5).y[:, -1]
    found = life({"membrane": [0, 100], "until_a": "60 %"}, name="plate-surface", a=1, c=4)
    assert (found.final_a, found.final_c, found.cycles) == approx((6, c, cycles), rel=1e-3)


def test_a_life_that_ends_by_fracture_ends_at_the_critical_size():
    found = life({"membrane": [25, 125]})
    case = {"solution": "plate-through", "material": STEEL}
    critical = wb.assess(case | {"component": {"t": 10, "c": 1, "membrane": 125}}).critical_size
    assert (found.ended_by, found.leak_or_break) == ("fracture", "break")
    assert found.final_c == approx(critical, rel=1e-5)


@pytest.mark.parametrize(
    ("cycling", "growth", "component", "cycles", "said"),
    [
        (CYCLING, PARIS | {"threshold": 6}, {}, np.inf, "does not grow"),
        ({"membrane": [-125, -25]}, PARIS, {}, np.inf, "does not grow"),
        ({"membrane": [25, 125]}, PARIS, {"c": 500}, 0, "no life"),
        ({"membrane": [0, 10]}, PARIS, {"W": 2.5}, 0, "lower bound"),
    ],
)
def test_a_life_of_nothing_or_for_ever_says_why(cycling, growth, component, cycles, said):
    found = life(cycling, growth, **component)
    assert found.cycles == approx(cycles, abs=1)
    assert [said in text for text in found.warnings] == [True]


@pytest.mark.parametrize(("order", "spent"), [(1, 0), (-1, 1e6)])
def test_a_life_within_one_repeat_depends_on_the_order_of_the_blocks(order, spent):
    blocks = [{"count": 2e6, "membrane": [25, 125]}, {"count": 1e6, "membrane": [124, 125]}]
    found = life({"blocks": blocks[::order], "until_c": 4})
    assert (found.cycles, found.repeats * 3e6) == approx([EXACT + spent] * 2, rel=1e-4)


def test_the_lives_of_samples_are_those_of_their_own_rates():
    factor = {"distribution": "lognormal", "median": 1, "cov": 0.5}
    sampling = {"sampling": {"samples": 2000, "seed": 5}}
    found = life(CYCLING | {"service_cycles": 3e5}, PARIS | {"factor": factor}, sections=sampling)
    scores = np.random.default_rng(5).standard_normal(2000)
    lives = found.cycles / np.exp(np.log(1.25) ** 0.5 * scores)
    shares = (0.001, 0.01, 0.05, 0.5, 0.95, 0.99)
    assert found.cycles_quantiles == approx(
        {str(share): np.quantile(lives, share, method="lower") for share in shares}
    )
    assert found.failure_probability_bounds == [np.mean(lives < 3e5)] * 2
    curve = pd.DataFrame(found.failure_curve)
    assert curve.cycles.iloc[[0, -1]].tolist() == approx([lives.min(), lives.max()])
    failed = [np.mean(lives <= cycles * (1 + 1e-9)) for cycles in curve.cycles]
    assert curve.probability.tolist() == approx(failed)
    assert found.influence == [{"input": "growth_factor", "share": 1, "raises_risk": True}]
    assert (found.samples_lower_bound, found.warnings) == (0, [])


def test_samples_that_start_or_end_outside_the_range_may_or_may_not_fail():
    c = {"distribution": "uniform", "low": 1, "high": 9}
    cycling = {"membrane": [0, 10], "service_cycles": 1e12}
    found = life(cycling, sections={"sampling": {"samples": 200}}, c=c, W=20)
    outside = int((1 + 8 * norm.cdf(np.random.default_rng(0).standard_normal(200)) > 8).sum())
    assert (found.samples_out_of_range, found.samples_lower_bound) == (outside, 200 - outside)
    assert (found.failure_probability_bounds, found.cycles_quantiles["0.05"]) == ([0, 1], 0)
    assert f"{200 - outside} of 200 lives end at the edge" in " ".join(found.warnings)
