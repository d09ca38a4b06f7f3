"""The order of cycles, the other readings of a life, and a fitted law's scatter."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.cases.case_file import from_case
from workbench.cases.columns import ColumnChoices
from workbench.cases.door import make_case, samples_of
from workbench.core.progress import listening
from workbench.fatigue.counting import _bins
from workbench.fatigue.measured_rates import rates_from_lengths
from workbench.reading.table import Table

STEEL = {"E": 2e5, "sigma_y": 400, "sigma_u": 600, "K_mat": 100, "plateau": False}
PARIS = {"law": "paris", "C": 1e-8, "m": 3}
PLATE = {"solution": "plate-through", "component": {"t": 10, "c": 1}, "material": STEEL}
PLATE |= {"cycling": {"membrane": [0, 100], "until_c": 4}, "growth": PARIS}


def exact(first=1, last=4):
    return 2 * (first**-0.5 - last**-0.5) / (1e-8 * (100 * (np.pi / 1000) ** 0.5) ** 3)


def test_each_flaw_of_an_array_meets_the_blocks_in_their_order():
    blocks = [{"count": 1e6, "membrane": [99, 100]}, {"count": 2e6, "membrane": [0, 100]}]
    c = np.array([1.0, 2])
    changes = {"component": {"t": 10, "c": c}, "cycling": {"blocks": blocks, "until_c": 4}}
    assert wb.life(PLATE | changes).cycles == approx(1e6 + exact(c), rel=1e-4)


@pytest.mark.parametrize(("order", "cycles"), [(1, 35), (-1, 5)])
def test_the_cycles_of_a_history_come_in_their_order(tmp_path, order, cycles):
    loads = np.concatenate([[1, 2] * 30, [0, 100] * 10][::order])
    (tmp_path / "h.csv").write_text("\n".join(["membrane (MPa)", *map(str, loads)]))
    until = (1 - 4.99 / exact(1, np.inf)) ** -2  # five of the large cycles
    found = wb.life(PLATE | {"cycling": {"history": str(tmp_path / "h.csv"), "until_c": until}})
    assert found.cycles == approx(cycles, abs=1.1)
    assert "in their recorded order" in found.assumed[0]


def test_a_tough_plate_ends_by_collapse():
    changes = {"component": {"t": 10, "c": 1, "W": 40}, "cycling": {"membrane": [0, 250]}}
    found = wb.life(PLATE | changes | {"material": STEEL | {"K_mat": 590}})
    assert (found.ended_by, found.final_c) == ("collapse", approx(10))


@pytest.mark.parametrize(("ends", "caps"), [("closed", 200**2 / (210**2 - 200**2)), ("open", 0)])
def test_a_cycle_of_pressure_pulls_on_the_caps_of_closed_ends_alone(ends, caps):
    ring = {"ri": 200, "t": 10, "a": 3, "orientation": "circumferential", "side": "inside"}
    case = PLATE | {"solution": "pipe-long", "component": ring | {"ends": ends}}
    found = wb.life(case | {"cycling": {"pressure": [0, 10], "until_a": 3.1}})
    assert found.history[0]["dK"] == approx(wb.pipe_long(**ring, membrane=10 * (caps + 1)).K)


def test_a_much_shorter_life_by_another_reading_is_a_condition():
    def conditions(size, **cycling):
        changes = {"component": {"t": "10 mm", "c": size}, "cycling": PLATE["cycling"] | cycling}
        return wb.life(PLATE | changes).conditions

    (said,) = conditions(0.1, until_c="0.4 cm")
    assert (said.startswith("if c is in mm"), f"{exact():,.0f}"[:5] in said) == (True, True)
    assert conditions(1e-4, until_c="2 cm")
    assert not conditions("1 mm", until_c="0.4 cm")


def test_sampling_reports_its_progress():
    factor, calls = {"distribution": "uniform", "low": 1, "high": 2}, []
    case = PLATE | {"growth": PARIS | {"factor": factor}, "sampling": {"samples": 100}}
    with listening(calls.append):
        wb.life(case)
    assert calls == ["100 of 100 lives"]


@pytest.mark.parametrize("factor", [{}, {"factor": 3}])
def test_the_scatter_of_a_fit_multiplies_its_mean_rate(cli, tmp_path, factor):
    dK, misses = np.repeat([5.0, 10, 20, 40], 2), np.tile([0.2, -0.2], 4)
    rates = {"dK (MPa√m)": dK, "rate (mm/cycle)": 1e-8 * dK**3 * np.exp(misses)}
    pd.DataFrame(rates).to_csv(tmp_path / "rates.csv", index=False)
    assert cli("fit rates.csv --model paris --out law").status == 0
    growth = {"fit": str(tmp_path / "law"), "curve": "scatter"} | factor
    case = make_case(from_case(PLATE | {"growth": growth}), "life")
    law = samples_of(case, np.array([[1.0]]), raised=False)[0].law
    expected = factor.get("factor", 1) * 1e-5 * np.exp(np.sqrt(8 * 0.2**2 / 6))
    assert law.rate(np.array([10.0]), 0) == approx([expected])
    assert law.measured == approx((5, 40))
    assert ["nothing of R" in note for note in case.notes] == [True]


def test_rates_from_whole_lengths_keep_specimens_apart_and_count_what_is_left_out():
    lengths = {"specimen": [*"AAABB"], "cycles": [0, 100, 200, 0, 100]}
    lengths["length (mm)"] = [18, 22, 22, 38, 42]
    given = from_case({key: PLATE[key] for key in ("solution", "component", "cycling")})
    found = rates_from_lengths(given, Table.of(pd.DataFrame(lengths)), ColumnChoices()).rates
    dK, R, rate, _, specimen = (found.frame[column].tolist() for column in found.frame)
    assert dK == approx(100 * np.sqrt(np.pi * np.array([0.01, 0.02])))
    assert (R, rate, specimen) == ([0, 0], [0.02, 0.02], ["A", "B"])
    assert found.notes[-1].startswith("1 interval")


def test_a_crack_that_grows_by_neither_reading_has_no_condition():
    changes = {"component": {"t": "1 cm", "c": 1}, "growth": PARIS | {"threshold": 9}}
    found = wb.life(PLATE | changes | {"cycling": {"membrane": [0, 45]}})
    assert (found.cycles, found.conditions, len(found.assumed)) == (np.inf, [], 1)


@pytest.mark.parametrize(("K_mat", "verdict"), [(100, "leak"), (20, "break")])
def test_the_last_surface_crack_of_a_life_leaks_or_breaks(K_mat, verdict):
    case = {"solution": "plate-surface", "component": {"t": 10, "a": 3, "c": 12}}
    case |= {"material": STEEL | {"K_mat": K_mat}, "cycling": {"membrane": [0, 100], "until_a": 4}}
    assert wb.life(PLATE | case).leak_or_break == verdict


def test_a_bin_holds_no_cycles_of_unlike_range_or_level():
    random = np.random.default_rng(0)
    spans, levels = random.uniform(1, 100, 20_000), random.uniform(0, 1, 20_000)
    cycles = pd.DataFrame({"range": np.log(spans), "level": levels}).groupby(_bins(spans, levels))
    widths = (cycles.max() - cycles.min()).max()
    assert (widths["range"] < 0.2, widths["level"] < 1 / 12) == (True, True)


def test_a_tip_that_opens_and_shuts_by_turns_does_not_end_the_life():
    case = PLATE | {"solution": "plate-surface", "component": {"t": 20, "a": 2, "c": 5}}
    cycling = {"bending": [0, 100], "steady": {"membrane": -80}, "until_c": 15}
    found = wb.life(case | {"cycling": cycling})
    assert (found.ended_by, len(found.history) < 1000) == ("size", True)
