"""The results that stand beside a verdict, each worked out another way."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import workbench as wb
from workbench.assessment.comparison import compare, named_by
from workbench.assessment.curves import general_curve
from workbench.assessment.sampling import interval
from workbench.assessment.steps import working
from workbench.bodies import all_solutions
from workbench.reading.table import Table

STRENGTH = {"E": 2e5, "sigma_y": 300, "sigma_u": 520, "plateau": False}
STEEL = STRENGTH | {"K_mat": 80}
PLATE = {"t": 10, "c": 20, "W": 200, "membrane": 150}
SURFACE = {"t": 10, "a": 4, "c": 20, "W": 200, "membrane": 150}


def assess(component=PLATE, material=STEEL, name="plate-through", **sections):
    return wb.assess({"solution": name, "component": component, "material": material} | sections)


def test_the_drawn_curve_runs_to_the_cut_off_and_drops():
    Lr, Kr = assess().curve_points()
    assert (Lr[0], Lr[-2], Lr[-1], Kr[-1]) == approx((0, 410 / 300, 410 / 300, 0))
    assert Kr[:-1] == approx(general_curve(Lr[:-1], 2e5, 300, 520))


def test_a_very_tough_plate_collapses_at_its_flow_stress():
    found = assess(material=STEEL | {"K_mat": 590})
    assert (found.governed_by, found.critical_load_of) == ("collapse", "membrane")
    assert (found.critical_load, found.collapse_Lr) == approx((410 * 0.8, 150 / 0.8 / 300))
    assert found.critical_size == approx(100 * (1 - 150 / 410))
    assert found.units == {"load": "MPa", "size": "mm"}


def test_an_unloaded_flaw_has_a_critical_load_and_no_end_to_its_reserve():
    found = assess(PLATE | {"membrane": 0})
    assert (found.acceptable, found.reserve_factor, found.Lr, found.K) == (True, np.inf, 0, 0)
    assert found.critical_load == approx(assess().critical_load)
    assert found.critical_size_above == approx(80)


def test_a_secondary_stress_may_leave_no_reserve():
    found = assess(secondary={"K": 81})
    assert (found.acceptable, found.reserve_factor, found.critical_load) == (False, 0, 0)


def test_a_wall_that_fails_with_no_crack_has_no_critical_size():
    found = assess(PLATE | {"membrane": 450})
    assert (found.critical_size, found.critical_size_below) == (None, approx(20 / 1e4))
    assert "c is below 0.002 mm" in " ".join(found.warnings)


@pytest.mark.parametrize(("K_mat", "verdict"), [(80, "leak"), (40, "break")])
def test_leak_or_break_is_the_verdict_on_the_crack_that_is_left(K_mat, verdict):
    steel = STEEL | {"K_mat": K_mat}
    found, left = assess(SURFACE, steel, "plate-surface"), assess(PLATE | {"c": 26}, steel)
    assert (found.leak_or_break, found.through_wall_length) == (verdict, 52)
    assert found.through_wall_reserve_factor == approx(left.reserve_factor)


@pytest.mark.parametrize(("stress", "verdict"), [(10, "unknown"), (150, "break")])
def test_a_crack_that_is_left_too_long_for_the_range_never_leaks(stress, verdict):
    found = assess(SURFACE | {"c": 78, "membrane": stress}, name="plate-surface")
    assert (found.leak_or_break, "through_wall_reserve_factor" in found) == (verdict, False)


def test_tearing_that_is_stable_to_the_end_of_its_curve_is_a_bound():
    law = {"C": 30, "m": 0.6}
    found = assess(material=STRENGTH | {"J_R": law | {"limit": 1}})
    first = assess(material=STRENGTH | {"J_mat": 30 * 0.2**0.6})
    last = assess(PLATE | {"c": 21}, STRENGTH | {"J_mat": 30})
    assert (found.initiation_load, found.instability_load) == (approx(first.critical_load), None)
    assert found.instability_load_above == approx(last.critical_load)
    assert ["still stable" in text for text in found.warnings] == [True]
    free = assess(material=STRENGTH | {"J_R": law})
    growth = free.tearing_at_instability
    torn = assess(PLATE | {"c": 20 + growth}, STRENGTH | {"J_mat": 30 * growth**0.6})
    assert free.instability_load == approx(torn.critical_load)
    assert [f"followed to {growth:.3g} mm" in text for text in free.warnings] == [True]
    surface = assess(SURFACE, STRENGTH | {"J_R": law}, "plate-surface")
    assert "assessed at initiation" in " ".join(surface.warnings)


@pytest.mark.parametrize(("proof", "warned"), [(1.14, False), (1.16, True)])
def test_hardening_that_raises_the_proof_stress_is_warned_of(proof, warned):
    found = assess(material=STEEL | {"alpha": 0.002 * 2e5 / 300 / proof**5, "n": 5})
    assert [f"at {proof} times" in text for text in found.warnings] == [True] * warned


@pytest.mark.parametrize("failures", [0, 1, 30, 99, 100])
def test_the_confidence_interval_is_clopper_and_pearsons(failures):
    exact = stats.binomtest(failures, 100).proportion_ci(0.95)
    assert interval(failures, failures, 100) == approx(list(exact))


def test_samples_that_leave_the_range_are_counted():
    c = {"distribution": "uniform", "low": 20, "high": 95}
    case = {"solution": "plate-through", "component": PLATE | {"c": c, "membrane": 5}}
    case |= {"material": STEEL, "sampling": {"samples": 20_000, "seed": 3}}
    drawn = 20 + 75 * stats.norm.cdf(np.random.default_rng(3).standard_normal(20_000))
    outside, found = int((drawn > 80).sum()), wb.assess(case)
    assert (found.samples, found.seed, found.samples_out_of_range) == (20_000, 3, outside)
    assert found.failure_probability_bounds == [0, outside / 20_000]
    assert found.influence == [{"input": "c", "share": 1, "raises_risk": True}]
    assert [text.split()[:2] for text in found.warnings[1:]] == [
        [str(outside), "of"],
        ["Only", "0"],
    ]
    further = wb.assess(case, extrapolate=True)
    assert further.failure_probability == 0
    assert further.warnings[1].startswith(f"Extrapolated: {outside} of 20000")


def test_a_comparison_ranks_its_errors_and_skips_what_is_missing():
    table = Table.of(pd.DataFrame({"book (m)": [0.1, 0, 0.1, 0.1, np.nan, 0.1, 0.1, 0.1]}))
    ours = pd.DataFrame({"K": [101, 5, 96, 103, 5, 98, 110, 100.5], "J": np.nan, "error": ""})
    found = compare(table, ours, "book (m)", "K", "mm").as_dict()
    worst = found.pop("worst_rows")
    assert [row["row"] for row in worst] == [7, 3, 4, 6, 1]
    assert worst[0] == approx({"row": 7, "given": 100, "result": 110, "error_pct": 10})
    errors = {"min": -4, "max": 10, "median": 0.75, "median_absolute": 2.5}
    assert found == approx({"compared": 6} | {f"error_{k}_pct": v for k, v in errors.items()})
    assert named_by("book = J", table) == ("book (m)", "J")
    with pytest.raises(wb.InputError, match=r"No row has the result J.*further input"):
        compare(table, ours, "book (m)", "J", "mm")
    with pytest.raises(wb.InputError, match="Unknown result"):
        named_by("book=speed", table)


def test_many_cases_give_what_each_does_alone():
    a = np.linspace(2, 15, 20_000)
    found = wb.senb(a=a, W=20, B=10, load=1000)
    assert found.K[::1999] == approx(wb.senb(a=a[::1999], W=20, B=10, load=1000).K)
    assert f"{(a > 12).sum()}" in found.warnings[0].replace(",", "")


def test_the_sensitivity_of_a_match_is_the_slope_of_its_width():
    near, own, far = (
        wb.match("senb", a=a, W=10, specimen="sent-clamped") for a in (1.599, 1.6, 1.601)
    )
    component = [wb.senb(a=a, W=10, B=1, sigma_y=1, load=1) for a in (1.599, 1.601)]
    # W goes as the square of the component's K at its limit load; that part is taken out.
    widths = [
        m.matches[0].W / (c.K / c.Lr) ** 2 for m, c in zip((near, far), component, strict=True)
    ]
    slope = np.log(widths[1] / widths[0]) / (far.beta_T - near.beta_T)
    assert own.matches[0].W_sensitivity_pct == approx(slope, rel=1e-3)
    assert own.matches[0].a == approx(own.matches[0].a_W * own.matches[0].W)


HARDENING = {"alpha": 1.3, "n": 8}
RING = {"orientation": "circumferential", "side": "outside", "force": 2e5, "moment": 1e7}
WELD = {"weld_sigma_y": 280, "weld_alpha": 1.1, "weld_n": 9}
RESIDUAL = {"secondary": {"membrane": 100, "bending": 50}}
VARIED = [
    *((name, {}, {"K_mat": 80}, {}) for name in all_solutions()),
    ("axial-surface", {}, HARDENING | {"J_mat": 40}, RESIDUAL),
    ("axial-surface", {}, HARDENING | {"K_mat": 80}, {"assessment": {"curve": "J"}}),
    ("deep-surface", {"A1": -50}, {"charpy": 30}, {"assessment": {"Lr": 0.9}}),
    ("elbow", {"plane": "stress", "k_from": "formula"}, {"CTOD": 0.2}, {}),
    ("pipe-fcc", {}, {"T27J": "-30 C", "temperature": "0 C"}, RESIDUAL),
    ("pipe-long", RING, {"charpy": 80, "shelf": "upper"}, {}),
    ("pipe-surface", RING, {"T0": "-30 C", "temperature": "0 C"}, RESIDUAL),
    ("pipe-surface", RING | {"c": 200}, {"K_mat": 80, "plateau": True}, {}),
    ("pipe-surface", {"side": "outside", "bending": 40, "c": 150}, {"K_mat": 80}, RESIDUAL),
    ("pipe-twc", {"force": 1e5, "pressure": 2, "bending": 20}, {"K_mat": 200}, RESIDUAL),
    ("pipe-weld", {}, HARDENING | WELD | {"J_mat": 300, "weld_E": 18e4}, RESIDUAL),
    ("plate-surface", {"membrane": 290, "bending": 30}, {"K_mat": 200}, RESIDUAL),
]


def test_the_results_and_the_steps_of_each_body_do_not_drift(dataframe_regression):
    numbers = {}
    for index, (name, changes, material, sections) in enumerate(VARIED):
        component = dict(all_solutions()[name].example) | changes
        found = assess(component, STRENGTH | material, name, **sections)
        steps = {f"step {s.symbol} {s.unit}": s.value for s in working(found._case)}
        counts = {"warnings": len(found.warnings), "assumed": len(found.assumed)}
        for key, value in (dict(found) | steps | counts).items():
            if isinstance(value, float | int):
                numbers[f"{index} {name} {key}"] = value
            elif isinstance(value, str):
                numbers[f"{index} {name} {key} is {value}"] = 0
    table = pd.Series(numbers, name="value", dtype=float).reset_index().astype({"index": object})
    dataframe_regression.check(table, default_tolerance={"rtol": 1e-5, "atol": 1e-9})


@pytest.mark.parametrize("plateau", [False, True])
def test_a_flaw_that_failed_on_the_way_up_stays_failed(plateau):
    """Under a large residual stress and a small primary K, V peaks well before L_r = 0.8."""
    flaw = {
        "orientation": "circumferential",
        "side": "outside",
        "ri": 300,
        "t": 10,
        "a": 7,
        "c": 100,
    }
    steel = {"E": 207e3, "sigma_y": 360, "sigma_u": 460, "K_mat": 265, "plateau": plateau}
    case = {"solution": "pipe-surface", "material": steel, "secondary": {"weld": "as-welded"}}
    found = wb.assess(case | {"component": flaw | {"bending": np.linspace(5, 80, 76)}})
    assert found.critical_load == approx(np.full(76, found.critical_load[0]))
    assert found.acceptable.tolist() == (found.reserve_factor > 1).tolist()
    assert 10 < found.acceptable.sum() < 40
