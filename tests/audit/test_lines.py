"""Faults that break a steady line."""

import numpy as np
import pandas as pd
import pytest

from workbench import audit
from workbench.audit.lines import swapped_pairs

X, Y = (each.ravel() for each in np.meshgrid(np.linspace(0.1, 0.8, 8), [1.0, 2, 3, 4, 5]))
F = np.round(1 + 2.5 * X**1.7 * (1 + Y / 10), 3)


@pytest.mark.parametrize("first", [2, 11, 20, 37])
def test_both_cells_are_named_with_each_others_value(first):
    typed = F.copy()
    typed[[first, first + 1]] = F[[first + 1, first]]
    found = audit(pd.DataFrame({"x": X, "y": Y, "F": typed}), "F").suspects
    assert {each.row - 1: each.expected for each in found} == {k: F[k] for k in (first, first + 1)}


def test_scatter_is_seldom_taken_for_a_swap():
    x = np.arange(20_000.0)
    noisy = (1 + x % 20 / 10) * (1 + np.random.default_rng(0).normal(0, 0.05, len(x)))
    assert len([*swapped_pairs(x[:, None], noisy)]) < 10


@pytest.mark.parametrize(("place", "typed"), [(8, 72.2), (8, 37.2), (4, 23.5), (5, 34.0)])
def test_a_slip_in_a_table_that_starts_level(place, typed):
    strengths = [38, 38, 34.8, 33.6, 32.5, 31, 29.1, 28.2, 27.2, 26.3, 25.5]
    table = pd.DataFrame({"T": [-20, 100, 200, 300, 400, 500, 600, 650, 700, 750, 800]})
    slipped = table.assign(Sy=[*strengths[:place], typed, *strengths[place + 1 :]])
    (found,) = (each for each in audit(slipped, "Sy").suspects if each.row > 2)
    assert found.value == typed
    assert found.expected == pytest.approx(strengths[place], rel=0.02)


@pytest.mark.parametrize("typed", [True, False])
def test_dates_as_the_variable(typed):
    dates = pd.date_range("2015-01-20", periods=14, freq="200D")
    wall = np.round(12 - 0.11 * np.arange(14), 2)
    wall[6] = 13.14
    rows = pd.DataFrame({"date": dates.strftime("%Y-%m-%d") if typed else dates, "wall": wall})
    (suspect,) = audit(rows, "wall").suspects
    assert (suspect.row, suspect.at) == (7, {"date": "2018-05-04"})
    assert suspect.expected == pytest.approx(11.34, abs=0.02)


def test_a_date_beside_a_variable_is_none():
    x = np.linspace(0.1, 0.8, 12)
    rows = pd.DataFrame({"x": x, "F": np.round(1 + 2.5 * x**1.7, 3) * (1 + 0.3 * (x == x[5]))})
    rows = rows.sample(frac=1, random_state=0).reset_index(drop=True)
    rows.insert(0, "tested", pd.date_range("2024-01-01", periods=12).strftime("%Y-%m-%d"))
    found = audit(rows.assign(operator="A"), "F")
    assert [each.at for each in found.suspects] == [{"x": x[5]}]


@pytest.mark.parametrize("place", [4, 6, 7])
def test_the_sound_cell_before_a_low_one_is_not_accused(place):
    x = np.arange(1, 11) / 10
    F = np.round(1.1 * np.exp(2.2 * x) * (1 - 0.3 * (x == x[place])), 3)
    assert [each.row for each in audit(pd.DataFrame({"x": x, "F": F}), "F").suspects] == [place + 1]


def test_a_last_cell_that_turns_back():
    F = [1.122, 1.189, 1.367, 1.66, 2.112, 2.826, 4.026, 5.974, 4.507]
    (found,) = audit(pd.DataFrame({"x": np.arange(9) / 10, "F": F}), "F").suspects
    assert (found.row, found.expected) == (9, pytest.approx(9.014, rel=0.1))


def test_two_columns_at_once_are_refused(cli):
    assert "one column at a time" in cli("audit axial_h1 --value h1 --value n").err
