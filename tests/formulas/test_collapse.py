"""The reference stresses against worked numbers, and against their equations written out."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from workbench.formulas import collapse
from workbench.model.loading import Loading


def folias(shell):
    """API 579, Annex 9C."""
    above = 1.02 + 0.4411 * shell**2 + 0.006124 * shell**4
    return np.sqrt(above / (1 + 0.02642 * shell**2 + 1.533e-6 * shell**4))


def test_the_worked_reference_stresses():
    found = [
        collapse.plate_ligament(20, 5, 25, np.inf, 150, 50),
        collapse.plate_ligament(20, 5, 25, 2 * (25 + 20), 150, 50),  # pin-ended
        collapse.axial_net_section(300, 20, 5, 25, 150, 0),
        collapse.circumferential_ligament(300, 20, 5, 25, 150, 0),
        150 * collapse.bulging_factor(1.818 * 25 / np.sqrt(300 * 20)),  # through the wall
    ]
    assert found == approx([198.1, 232.0, 156.3, 153.7, 161.7], abs=0.05)
    assert found[2] / 150 == approx(1.042, abs=5e-4)  # M_s


def test_the_worked_edge_crack_pinned_and_restrained():
    endless = 1e12
    pinned = collapse.plate_ligament(20, 5, endless, 2 * endless, 150, 0)
    restrained = collapse.plate_ligament(20, 5, endless, np.inf, 150, 0)
    assert (pinned, restrained) == approx((277.5, 200.0), abs=0.05)


@pytest.mark.parametrize(("W", "alpha", "free"), [(360, 0.25 / 1.8, 0.25), (70, 12.5 / 70, 1)])
def test_a_plate_loses_its_restraint_as_it_narrows(W, alpha, free):
    B = 50 + free * 3 * alpha * 150
    stress = (B + np.hypot(B, 3 * 150 * (1 - alpha))) / (3 * (1 - alpha) ** 2)
    assert collapse.plate_ligament(20, 5, 25, W, 150, 50) == approx(stress)


def test_bending_alone_collapses_at_one_and_a_half_times_first_yield():
    assert collapse.with_bending(0, np.array([150, -150])) == approx([100, 100])


@pytest.mark.parametrize("shell", [0.5, 4, 20])
def test_the_bulging_factor(shell):
    assert collapse.bulging_factor(shell) == approx(folias(shell))


@pytest.mark.parametrize(("a", "c"), [(10, 40), (16, 80), (19.5, 40)])
def test_the_axial_net_section_with_bending(a, c):
    alpha, area = a / 20 / (1 + 20 / c), np.pi * a / 80
    M_s = 1 / (1 - area + area / folias(1.818 * c / np.sqrt(300 * a)))
    bent = 90 * max(0, 1 - 20 * (a / 2 / c) ** 0.75 * alpha**3)
    stress = (bent + np.hypot(bent, 3 * M_s * 150 * (1 - alpha) ** 2)) / (3 * (1 - alpha) ** 2)
    assert collapse.axial_net_section(300, 20, a, c, 150, 90) == approx(stress)


@pytest.mark.parametrize("c", [10, 60, 110, 170, 260, 500, 4000])
def test_the_ligament_of_an_axial_crack_fails_over_its_worst_part(c):
    def factor(share):
        lost = 0.8 * quad(lambda s: np.sqrt(1 - s * s), 0, share)[0] / share
        return (1 - lost / folias(1.818 * share * c / np.sqrt(300 * 20))) / (1 - lost)

    worst = max(map(factor, np.linspace(0.1, 1, 7)))
    assert collapse.axial_ligament(300, 20, 16, c, 10, -200) == approx(worst * 40)


def test_kastners_stress_with_bending():
    x, h, alpha = 0.6, 0.8, 0.6 / (1 + 20 / 240)
    tension = (np.pi * (1 - x) + 2 * x * np.sin(h)) / ((1 - x) * (np.pi - x * h))
    stress = 150 * tension + 2 * 50 / (3 * (1 - alpha) ** 2)
    assert collapse.circumferential_ligament(300, 20, 12, 240, 150, 50) == approx(stress)


@pytest.mark.parametrize("c", [380, 600, 940])
def test_a_long_circumferential_crack_is_as_weak_as_a_ring(c):
    assert collapse.circumferential_ligament(300, 20, 5, c, 150, 0) == approx(200, rel=1e-9)


AREA, PLASTIC_MODULUS = np.pi * (60**2 - 50**2), (120**3 - 100**3) / 6
HOOP = 10 / np.log(1.2)


@pytest.mark.parametrize(
    ("loading", "stresses", "expected"),
    [
        (Loading(pressure=10), {}, np.sqrt(3) / 2 * HOOP),
        (Loading(force=-70 * AREA), {}, 70),
        (Loading(force=30 * AREA, moment=-70 * PLASTIC_MODULUS), {}, 100),
        (Loading(force=30 * AREA), {"axial": 50}, 80),
        (Loading(), {"hoop": 80, "axial": 30}, np.sqrt(80**2 - 80 * 30 + 30**2)),  # Mises
        (Loading(pressure=10), {"hoop": 20, "axial": 10}, np.sqrt(3) / 2 * (HOOP + 20)),
        (Loading(10, force=10 * np.pi * 50**2, closed_ends=False), {}, np.sqrt(3) / 2 * HOOP),
        (Loading(), {"bending": -90}, 60),
    ],
)
def test_the_limit_loads_of_a_whole_pipe(loading, stresses, expected):
    assert collapse.uncracked_pipe(50, 10, loading, **stresses) == approx(expected)


@pytest.mark.parametrize("theta", [0.05, 0.7, 1.5])
@pytest.mark.parametrize(("tension", "bending"), [(0, 80), (80, 0), (60, 50), (5, 90), (90, 5)])
def test_the_net_section_of_a_through_wall_crack_is_in_equilibrium(theta, tension, bending):
    flow = collapse.through_wall_section(theta, tension, bending)
    pressed = (np.pi - theta - np.pi * tension / flow) / 2  # the half angle that is compressed
    assert pressed > 0
    assert flow * (np.sin(pressed) - np.sin(theta) / 2) == approx(bending, abs=1e-8)


def test_an_unloaded_section_has_no_stress():
    found = collapse.through_wall_section(0.0, np.array([0.0, 0.5]), 0.0)
    assert found == approx([0, 0.5])
