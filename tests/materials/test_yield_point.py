"""The proof stress, the elastic line and the plateau, on curves of a few straight pieces."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from workbench import InputError, material

E = 200e3
ELASTIC = np.linspace(0, 340, 69)


def analysed(plastic, stress, elastic=ELASTIC, **options):
    stress = np.concatenate([elastic, stress])
    strain = stress / E + np.concatenate([0 * elastic, plastic])
    return material(pd.DataFrame({"Stress (MPa)": stress, "Strain (mm/mm)": strain}), **options)


def test_the_proof_stress_is_where_the_curve_last_crosses_its_line():
    plastic = [0.001, 0.0021, 0.00205, 0.0019, 0.0023, 0.01, 0.05, 0.1, 0.12]
    found = analysed(plastic, [350, 355, 380, 420, 440, 480, 550, 600, 590])
    assert found.sigma_y == approx(425)


def test_an_elastic_line_is_never_fitted_to_points_of_nearly_one_stress():
    """Three readings lie together between 10 and 40 % of yield, so the window must widen."""
    stress = np.array([0, 100, 101, 102, 200, 300, 400, 420, 500, 600, 590.0])
    strain = stress / E + [0, 2e-6, 0, -2e-6, 0, 0, 0.001, 0.003, 0.02, 0.1, 0.12]
    found = material(pd.DataFrame({"Stress (MPa)": stress, "Strain (mm/mm)": strain}))
    assert approx(E, rel=0.001) == found.E


@pytest.mark.parametrize(("end", "found"), [(0.006, False), (0.0075, True), (0.02, True)])
def test_a_plateau_is_half_a_per_cent_long_or_more(end, found):
    plastic = np.linspace(0, 0.12, 1201)
    stress = np.interp(plastic, [end, end + 0.002, 0.1, 0.12], [350, 400, 520, 500])
    assert analysed(plastic, stress).plateau_end == (approx(end, abs=5e-4) if found else None)


@pytest.mark.parametrize(("rise", "is_plateau"), [(0.0009, True), (0.0011, False)])
def test_a_curve_that_never_hardens_again_is_a_plateau_only_if_level(rise, is_plateau):
    plastic = np.linspace(0, 0.1, 1001)
    stress = 350 * (1 + rise * plastic / 0.005)
    assert bool(analysed(plastic, stress).plateau_end) == is_plateau


def test_a_fit_range_of_no_width_is_refused():
    plastic = np.linspace(0, 0.1, 101)
    with pytest.raises(InputError, match="two rising strains"):
        analysed(plastic, 350 + 2000 * plastic, fit_range=(2, 2))


@pytest.mark.parametrize(("upper", "expected"), [(420, 355), (362, 362)])
def test_an_upper_yield_point_that_falls_slowly(upper, expected):
    plastic = np.linspace(0, 0.12, 1201)
    stress = np.interp(plastic, [0.0025, 0.005, 0.02, 0.1, 0.12], [upper, 355, 355, 520, 500])
    found = analysed(plastic, stress)
    assert found.sigma_y == approx(expected)
    assert ("upper yield" in " ".join(found.warnings)) == (upper > expected)


def test_a_pause_is_no_lower_yield_point():
    plastic = np.sort([*np.linspace(0, 0.12, 601), *np.linspace(0.00801, 0.00815, 60)])
    stress = np.interp(plastic, [0, 0.1, 0.12], [350, 400, 390])
    stress -= 25 * ((plastic > 0.008005) & (plastic < 0.00816))
    assert analysed(plastic, stress).sigma_y == approx(351)
