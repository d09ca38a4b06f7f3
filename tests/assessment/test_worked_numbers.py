"""Worked numbers of the diagram: σ_y 355, σ_u 490 and E 207,000 MPa throughout."""

import numpy as np
import pytest
from pytest import approx

import workbench as wb
from workbench.assessment.curves import general_curve, interaction_rho, interaction_V

STRENGTH = {"E": 207e3, "sigma_y": 355, "sigma_u": 490}
STEEL = STRENGTH | {"K_mat": 100, "plateau": False}


def plate(Lr=0.6, K=30, material=STEEL, **sections):
    """A centre crack in an endless plate, with this L_r and this primary K."""
    stress = 355 * Lr
    component = {"t": 20, "c": 1000 / np.pi * (K / stress) ** 2, "membrane": stress}
    case = {"solution": "plate-through", "component": component, "material": material}
    return wb.assess(case | sections)


@pytest.mark.parametrize(
    ("Lr", "plateau", "printed"), [(0.8, False, 0.784), (1.1, False, 0.332), (1, True, 0.257)]
)
def test_the_general_curve_and_its_cut_off(Lr, plateau, printed):
    found = plate(Lr, material=STEEL | {"plateau": plateau})
    assert (found.Lr, found.Kr_curve, found.Lr_max) == approx((Lr, printed, 1.190), abs=5e-4)


def test_a_plateau_leaves_the_curve_high_until_yield():
    assert general_curve(0.99, **STRENGTH, plateau=0.02) == approx((1 + 0.99**2 / 2) ** -0.5)
    stretch = 1 + 207e3 * 0.02 / 355
    exponent = (1 - 1 / (0.3 * (1 - 355 / 490))) / 2
    past = (stretch + 1 / (2 * stretch)) ** -0.5 * 1.1**exponent
    assert general_curve(1.1, **STRENGTH, plateau=0.02) == approx(past)


@pytest.mark.parametrize(("sigma_y", "mu"), [(200, 0.6), (690, 0.3)])
def test_mu_is_at_most_six_tenths(sigma_y, mu):
    expected = (0.3 + 0.7 * np.exp(-mu * 0.9**6)) / np.sqrt(1.405)
    assert general_curve(0.9, 207e3, sigma_y, 800) == approx(expected)


def test_a_metal_that_does_not_harden_bears_nothing_past_yield():
    assert general_curve(1.001, 207e3, 355, 355) == 0


def test_secondary_stress_counts_by_the_safer_of_rho_and_V():
    rho, V = interaction_rho(0.6, 40 * 0.6 / 30), interaction_V(0.6, 40 * 0.6 / 30)
    assert rho == approx(0.0808, abs=5e-5)
    assert approx((1.155, 0.762), abs=5e-4) == (V, (30 + V * 40) / 100)
    assert plate(secondary={"K": 40}).Kr == approx(0.781, abs=5e-4)
    brittle = STEEL | {"K_mat": 20}  # where ρ is the smaller allowance
    assert plate(material=brittle, secondary={"K": 40}).Kr == approx((30 + V * 40) / 20)


@pytest.mark.parametrize(("Lr", "share"), [(0.1, 1), (0.8, 1), (0.9, 0.6), (1.05, 0), (1.2, 0)])
def test_rho_fades_towards_collapse(Lr, share):
    plateau = 0.1 * 4**0.714 - 0.007 * 4**2 + 0.00003 * 4**5
    assert interaction_rho(Lr, 4) == approx(share * plateau)


def test_rho_is_held_from_chi_5_2_at_what_rounds_to_a_quarter():
    before, at, beyond = interaction_rho(0.5, np.array([5.1, 5.2, 9]))
    assert beyond == 0.25
    assert before < at == beyond == approx(0.25, abs=0.005)


def test_V_fades_towards_collapse():
    found = interaction_V(np.array([0.5, 1, 1.04, 1.06, 2]), 2)
    assert found == approx([1 + 0.1 + 0.08, 1.1, 1.02, 1, 1])


def test_a_secondary_stress_that_closes_the_crack_gets_no_credit():
    assert plate(secondary={"membrane": -100}).Kr == approx(0.3)


@pytest.mark.parametrize(
    ("weld", "material", "residual"),
    [
        ("as-welded", STEEL, 355),
        ("heat-treated", STEEL, 0.3 * 355),
        ("as-welded", {"E": 207e3, "grade": "L360", "K_mat": 100}, 360 + 69),  # API 579
    ],
)
def test_the_residual_stress_of_a_weld(weld, material, residual):
    found = plate(material=material, secondary={"weld": weld})
    assert found.K_secondary == approx(30 * residual / (0.6 * 355))


def test_where_the_primary_load_all_but_misses_the_crack_chi_is_bounded():
    crack = {"t": 20, "c": 10, "membrane": -200}
    case = {"solution": "plate-through", "component": crack, "material": STEEL}
    K = np.sqrt(np.pi / 100)
    found = wb.assess(case | {"secondary": {"K": 20}})
    assert found.Kr == approx(0.2 + interaction_rho(200 / 355, 20 / (355 * K)))
    missed = wb.assess(case | {"component": crack | {"bending": 200}, "secondary": {"K": 20}})
    assert missed.Kr == approx(0.2 + interaction_rho(missed.Lr, 20 / (0.2 * 355 * K)))


@pytest.mark.parametrize(("a", "length"), [(17, 70), (5, 50 + 2 * 15)])
def test_the_through_wall_crack_is_the_longer_of_bs7910s_and_api_579s(a, length):
    component = {"t": 20, "a": a, "c": 25, "W": 500, "membrane": 150}
    case = {"solution": "plate-surface", "component": component, "material": STEEL}
    assert wb.assess(case, extrapolate=True).through_wall_length == approx(length)


def test_the_worked_critical_sizes_of_a_proof_test():
    """With K = 1.12 S √(π a), in a metal so strong that it stays elastic."""
    component = {"t": 20, "c": 5, "membrane": 1.12 * np.array([450, 300]) / 100}
    material = STEEL | {"K_mat": 1, "sigma_y": 1000, "sigma_u": 1200}
    found = wb.assess({"solution": "plate-through", "component": component, "material": material})
    assert found.critical_size == approx([12.5, 28.2], abs=0.05)


@pytest.mark.parametrize(
    ("toughness", "printed"),
    [
        ({"J_mat": 100}, 150.8),
        ({"CTOD": 0.2}, 164.8),
        ({"charpy": 27}, 64.8),
        ({"charpy": 100, "shelf": "upper"}, 147.7),
        ({"T27J": "-20 C", "temperature": "7 C"}, 78.8),
        ({"T0": "-20 C", "temperature": "0 C", "fractile": 0.5}, 132.8),
    ],
)
def test_a_case_gives_its_toughness_to_the_conversion(toughness, printed):
    component = {"t": 20, "c": 5, "membrane": 150}
    case = {"solution": "plate-through", "component": component, "material": STRENGTH | toughness}
    front = 40 if {"T0", "T27J"} & toughness.keys() else 25  # both tips sample the metal
    expected = 20 + (printed - 20) * (25 / front) ** 0.25
    assert wb.assess(case).K_mat == approx(expected, abs=0.05)
