"""Each conversion to K_mat against worked numbers, and against its equation written out."""

import numpy as np
import pytest
from pytest import approx

from workbench.core.findings import that_apply
from workbench.materials.laws import MeasuredCurve
from workbench.materials.toughness import Setting, Tearing, Toughness

STEEL = Setting(sigma_y=355, sigma_u=490, modulus=207e3 / 0.91, wall=20, front=25)


@pytest.mark.parametrize(
    ("toughness", "changes", "printed"),
    [
        (Toughness("T0", -30, temperature=-10), {}, 78.8),
        (Toughness("T0", -30, temperature=-10, fractile=0.5), {}, 132.8),
        (Toughness("T0", -30, temperature=-10, fractile=0.95), {}, 182.6),
        (Toughness("T0", -20), {"front": 50}, 69.5),
        (Toughness("T27J", -20, temperature=-13 + 20), {}, 78.8),  # T0 is −13 with the margin
        (Toughness("charpy", 27), {}, 64.8),
        (Toughness("charpy", 27), {"wall": 5}, 69.6),  # the cap
        (Toughness("charpy", 100, upper_shelf=True), {}, 147.7),
        (Toughness("J_mat", 100), {}, 150.8),
        (Toughness("CTOD", 0.2), {}, 164.8),
    ],
)
def test_the_worked_conversions(toughness, changes, printed):
    assert toughness.K(STEEL._replace(**changes)) == approx(printed, abs=0.05)


def test_the_master_curve_is_a_weibull_distribution_of_shape_four():
    K = Toughness("T0", 10, temperature=-25, fractile=0.3).K(STEEL._replace(front=80))
    scale = 11 + 77 * np.exp(-0.019 * 35)
    assert 1 - np.exp(-80 / 25 * ((K - 20) / scale) ** 4) == approx(0.3)


def test_no_credit_is_taken_for_a_short_front_or_past_50_degrees_above_T0():
    assert Toughness("T0", -20).K(STEEL._replace(front=2)) == Toughness("T0", -20).K(STEEL)
    below, at, above = Toughness("T0", np.array([-49.9, -50, -90])).K(STEEL)
    assert below < at == above


@pytest.mark.parametrize(
    ("above", "said"), [(50.5, "above T0"), (50, None), (-50, None), (-50.5, "below T0")]
)
@pytest.mark.parametrize(("kind", "value"), [("T0", 0), ("T27J", -7)])
def test_a_temperature_far_from_T0_is_noted(kind, value, above, said):
    notes = that_apply(Toughness(kind, value, temperature=above).notes())
    assert [(said in note.text, *note.values) for note in notes] == [(True, 50.5)] * bool(said)


@pytest.mark.parametrize(
    ("ratio", "fitted"), [(0.3, False), (0.31, True), (0.97, True), (0.98, False)]
)
def test_CTOD_has_its_fitted_constraint_factor_within_the_fit_alone(ratio, fitted):
    m = 1.517 / ratio**0.3188 if fitted else 1.5
    steel = STEEL._replace(sigma_y=500 * ratio, sigma_u=500)
    assert Toughness("CTOD", 0.1).K(steel) == approx(Toughness("J_mat", m * 50 * ratio).K(steel))


def test_the_charpy_relations_written_out():
    thick = STEEL._replace(wall=16 * 25)
    assert Toughness("charpy", np.array([1.0, 25])).K(thick) == approx([20, 40])
    assert Toughness("charpy", 200).K(STEEL) == approx(0.54 * 200 + 55)
    J = 0.53 * 60**1.28 * 0.2 ** (0.133 * 60**0.256)
    upper = Toughness("charpy", 60, upper_shelf=True)
    assert upper.K(STEEL) == approx(Toughness("J_mat", J).K(STEEL))


def test_a_partial_factor_divides_K_and_not_J():
    assert Toughness("J_mat", 100, factor=2).K(STEEL) == approx(150.8 / 2, abs=0.025)


@pytest.mark.parametrize(("kind", "most"), [("CTOD", 10), ("charpy", 750)])
def test_a_value_beyond_any_test_is_a_fault(kind, most):
    (fault,) = Toughness(kind, np.array([most, most + 0.1])).faults()
    assert fault.where.tolist() == [False, True]
    assert f"{kind} = {most + 0.1:g}" in fault.about(1, (2,))


@pytest.mark.parametrize(
    ("toughness", "words"),
    [
        (Toughness("CTOD", 0.2), "deeply notched"),
        (Toughness("charpy", 27), "INSTA"),
        (Toughness("charpy", 27, upper_shelf=True), "Lucon"),
        (Toughness("T0", 0, fractile=0.2), "the 20 % fractile"),
        (Toughness("T27J", 0), "margin of 25"),
    ],
)
def test_a_conversion_says_what_it_assumes(toughness, words):
    (said,) = that_apply(toughness.assumptions())
    assert words in said.about(0, ())
    assert ("margin" in said.text) == (toughness.kind == "T27J")


def test_the_worked_J_R_curve():
    J = Tearing(C=400, m=0.5, initiation=0.2, limit=None).J(0.2 + 297.1 / (355 + 490))
    assert approx(297.1, abs=0.05) == J  # where it meets the line 2 σ_f (Δa − 0.2)
    assert Toughness("J_mat", J).K(STEEL) == approx(260.0, abs=0.05)


def test_a_measured_curve_is_elastic_before_its_data_and_bears_nothing_after():
    curve = MeasuredCurve(np.array([0.8, 1.2]), np.array([0.001, 0.011]), yield_strain=0.002)
    ratios = curve.compliance_ratio(np.array([0, 0.5, 0.9, 1.3]))
    assert ratios == approx([1, 1, 1 + 0.0035 / (0.9 * 0.002), np.inf])
