"""What a case's [growth] means."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.cases.case_file import from_case
from workbench.cases.columns import ColumnChoices
from workbench.fatigue.measured_rates import rates_from_lengths
from workbench.reading.table import Table

STEEL = {"E": "200 GPa", "sigma_y": 400, "sigma_u": 600, "K_mat": 100, "plateau": False}
SPAN = 10 * 1000**0.5  # 10 MPa√m in N/mm^1.5


def rate(growth, R=0.5):
    """At ΔK = 10 MPa√m, from the life over a very short way."""
    span = 10 / np.sqrt(np.pi * 0.01)
    cycling = {"membrane": [R * span / (1 - R), span / (1 - R)], "until_c": 10.0001}
    case = {"solution": "plate-through", "component": {"t": 10, "c": 10}, "material": STEEL}
    return 1e-4 / wb.life(case | {"cycling": cycling, "growth": growth}).cycles


@pytest.mark.parametrize(
    ("growth", "R", "expected"),
    [
        ({"law": "bs7910-simplified-air"}, 0.5, 1.648e-5),
        ({"law": "bs7910-air"}, 0.1, 2.045e-5),
        ({"law": "bs7910-air", "curve": "mean", "factor": 3}, 0.1, 3 * 5.86e-13 * SPAN**2.88),
        ({"law": "bs7910-marine", "welded": False}, 0.1, 8.55e-14 * SPAN**3.42),
        ({"law": "asme-xi-air"}, 0.5, 7.97e-6 * 3.88 / 3.78),
        ({"law": "walker", "C": 1e-8, "m": 3, "gamma": 0.5}, 0.5, 2.83e-5),
        ({"law": "forman", "C": 1e-6, "m": 3, "Kc": 100}, 0.5, 2.5e-5),
        ({"law": "paris", "C": 1e-8, "m": 3}, -1, 1e-5),  # the whole range counts
        (
            {"law": "hydrogen", "hydrogen_fraction": 1, "temperature": "293 K", "pressure": 10},
            0.5,
            6.04e-5,
        ),
    ],
)
def test_a_life_grows_at_the_worked_rate(growth, R, expected):
    assert rate(growth, R) == approx(expected, rel=1e-3)  # three figures are printed


def test_the_upper_curve_of_a_fit_is_two_standard_deviations_up(cli, tmp_path):
    dK, misses = np.repeat([5.0, 10, 20, 40], 2), np.tile([0.2, -0.2], 4)
    rates = {"dK (MPa√m)": dK, "rate (mm/cycle)": 1e-8 * dK**3 * np.exp(misses)}
    pd.DataFrame(rates).to_csv(tmp_path / "rates.csv", index=False)
    assert cli("fit rates.csv --model paris --out law").status == 0
    law, deviation = {"fit": str(tmp_path / "law")}, np.sqrt(8 * 0.2**2 / (8 - 2))
    assert rate(law | {"curve": "mean"}) == approx(1e-5, rel=1e-3)
    assert rate(law) == approx(1e-5 * np.exp(2 * deviation), rel=1e-3)


def test_the_worked_secant_rate():
    """Points 4 and 5 of the first of Virkler's panels; ΔK is at their mean length."""
    case = {"solution": "plate-through", "component": {"t": 2.54, "c": 9, "W": 152.4}}
    case |= {"cycling": {"membrane": [12.07, 60.35]}}
    lengths = Table.of(pd.DataFrame({"cycles": [20095, 15408], "c (mm)": [9.8, 9.6]}))
    measured = rates_from_lengths(from_case(case), lengths, ColumnChoices())
    ((dK, R, found, _),) = measured.rates.frame.values
    assert found == approx(4.267e-5, abs=5e-9)
    assert (dK, R) == approx((48.28 * np.sqrt(np.pi * 0.0097 / np.cos(np.pi * 9.7 / 152.4)), 0.2))
