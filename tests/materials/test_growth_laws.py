"""Each law of growth against worked numbers, and against its equation written out."""

import numpy as np
import pytest
from pytest import approx

from workbench.materials.growth import (
    BS7910,
    AsmeFerritic,
    Fitted,
    Forman,
    Hydrogen,
    Paris,
    fugacity,
)

PER_MPA_ROOT_M = 1000**0.5  # N/mm^1.5
# King, OTH 511: A of the mean, A two standard deviations above it, and m, for stages A and B.
LOW_R_IN_AIR, HIGH_R_IN_AIR = (1.21e-26, 4.37e-26, 8.16), (4.80e-18, 2.10e-17, 5.10)
KING = [
    ("air", 0.49, LOW_R_IN_AIR, (3.98e-13, 6.77e-13, 2.88)),
    ("air", 0.5, HIGH_R_IN_AIR, (5.86e-13, 1.29e-12, 2.88)),
    ("marine", 0.49, (3.0e-14, 8.55e-14, 3.42), (1.27e-7, 1.93e-7, 1.30)),
    ("marine", 0.5, (5.37e-14, 1.72e-13, 3.42), (5.67e-7, 7.48e-7, 1.11)),
    ("cathodic-850", 0.49, LOW_R_IN_AIR, (5.16e-12, 1.32e-11, 2.67)),
    ("cathodic-850", 0.5, HIGH_R_IN_AIR, (6.0e-12, 2.02e-11, 2.67)),
    ("cathodic-1100", 0.49, LOW_R_IN_AIR, (5.51e-8, 9.24e-8, 1.40)),
    ("cathodic-1100", 0.5, HIGH_R_IN_AIR, (5.25e-8, 1.02e-7, 1.40)),
]


def same(values):
    return approx(values, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("law", "printed"),
    [
        (BS7910(environment="simplified-air"), "1.648e-05"),
        (BS7910(environment="air"), "2.045e-05"),
        (Hydrogen(share=1, pressure=10, celsius=293 - 273.15), "6.04e-05"),
        (Paris(C=1e-8, m=3, gamma=0.5), "2.83e-05"),
        (Forman(C=1e-6, m=3, Kc=100), "2.5e-05"),
        # The worked number has ASME's coefficient, 3.78e-9; ours is JSME's.
        (AsmeFerritic(factor=3.78 / 3.88), "7.97e-06"),
    ],
)
def test_the_worked_rates(law, printed):
    assert f"{law.rate(10, 0.5):.{printed.index('e') - 2}e}" == printed


@pytest.mark.parametrize(("environment", "R", "first", "second"), KING)
@pytest.mark.parametrize("upper", [False, True])
def test_bs7910_is_the_lower_of_two_lines(environment, R, first, second, upper):
    span = np.array([70.0, 3000])  # one in each stage
    law = BS7910(environment=environment, welded=False, upper=upper)
    expected = [first[upper] * span[0] ** first[2], second[upper] * span[1] ** second[2]]
    assert law.rate(span / PER_MPA_ROOT_M, R) == same(expected)


@pytest.mark.parametrize("environment", ["air", "marine", "cathodic-850", "cathodic-1100"])
def test_a_weld_grows_as_at_a_high_R(environment):
    dK = np.array([3.0, 30, 90])
    unwelded = BS7910(environment=environment, welded=False, upper=True).rate(dK, 0.7)
    assert BS7910(environment=environment).rate(dK, 0.0) == same(unwelded)


@pytest.mark.parametrize(("place", "A"), [("air", 5.21e-13), ("marine", 2.3e-12)])
@pytest.mark.parametrize("upper", [False, True])
def test_the_simplified_laws_are_one_line_at_any_R(place, A, upper):
    law = BS7910(environment=f"simplified-{place}", welded=False, upper=upper)
    assert law.rate(500 / PER_MPA_ROOT_M, np.array([0.1, 0.7])) == same([A * 500**3] * 2)


@pytest.mark.parametrize(
    "environment",
    ["air", "cathodic-850", "cathodic-1100", "simplified-air", "marine", "simplified-marine"],
)
def test_the_threshold_is_63_but_free_corrosion_has_none(environment):
    rates = BS7910(environment=environment).rate(np.array([1, 62.9, 63.1]) / PER_MPA_ROOT_M, 0.5)
    corrodes = environment.endswith("marine")
    assert (rates > 0).tolist() == [corrodes, corrodes, True]


@pytest.mark.parametrize("R", [0, 0.3, 0.9])
def test_the_asme_law_in_air(R):
    assert AsmeFerritic().rate(25, R) == same(3.88e-9 * 25.72 * (2.88 - R) ** -3.07 * 25**3.07)


def test_the_fugacity_of_the_reference_gas():
    assert fugacity(1, 106, 293 - 273.15) == approx(211, abs=0.5)


@pytest.mark.parametrize(("dK", "branch"), [(2, "air"), (9, "low"), (40, "high")])
def test_each_branch_of_the_hydrogen_law(dK, branch):
    R, share, pressure, kelvin = 0.3, 0.2, 8, 323.15
    severity = share * pressure / 106 * np.exp(15.84 * (pressure - 106) / (8.314 * kelvin))
    in_metres = {
        "air": 6.89e-12 * dK**3,
        "low": 3.5e-14 * (1 + 0.4286 * R) / (1 - R) * dK**6.5 * severity**0.5,
        "high": 1.5e-11 * (1 + 2 * R) / (1 - R) * dK**3.66,
    }
    law = Hydrogen(share=share, pressure=pressure, celsius=50)
    assert law.rate(dK, R) == same(1000 * in_metres[branch])


def test_walkers_law_lies_between_the_range_and_the_peak():
    rates = [Paris(C=1e-8, m=3, gamma=gamma).rate(10, 0.75) for gamma in (1, None, 0)]
    assert rates == same([1e-5, 1e-5, 1e-8 * 40**3])


def test_a_factor_multiplies_and_nothing_grows_up_to_the_threshold():
    law = Paris(C=1e-8, m=3, factor=2, threshold=5)
    assert law.rate(np.array([4.9, 5, 10]), 0) == same([0, 0, 2e-5])
    assert Paris(C=1e-8, m=3).rate(0.1, 0) == same(1e-11)


def test_formans_law_in_other_units_and_past_its_pole():
    law = Forman(C=1e-6, m=3, Kc=200, rate_unit=25.4, K_unit=2)
    assert law.rate(20, 0.2) == same(25.4e-6 * 10**3 / (0.8 * 100 - 10))
    assert law.rate(161, 0.2) > 1e6


def test_a_fitted_formula_that_fails_gives_no_growth_below_its_data_and_failure_above():
    law = Fitted(curve=lambda dK, R: R * (dK - 5) * (50 - dK), measured=(8, 40), measured_R=None)
    slow, at_root, within, fast = law.rate(np.array([4.0, 50, 10, 60]), 0.5)
    assert (slow, at_root, within) == (0, 0, 100)
    assert fast > 1e6
