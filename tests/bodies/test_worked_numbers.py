"""The handbooks' worked numbers, and each body's loads and closed forms written out."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import workbench as wb
from workbench.bodies.papers import axial_surface, elbow, pipe_fcc, pipe_weld
from workbench.bodies.specimens.edge_cracked import SPECIMENS

PIPE = {"ri": 300, "t": 20}
RING = {"orientation": "circumferential", "side": "inside"}
AXIAL = {"orientation": "axial", "side": "inside"}


def series(x, *coefficients):
    return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))


@pytest.mark.parametrize(
    ("name", "crack", "printed"),
    [
        ("pipe_long", AXIAL | {"a": 5}, 240.0),
        ("pipe_long", RING | {"a": 5}, 200.0),
        ("pipe_axial_twc", {"c": 25}, 194.4),
        ("pipe_surface", RING | {"a": 5, "c": 25, "Lr_from": "handbook"}, 153.7),
        ("pipe_surface", AXIAL | {"a": 5, "c": 25, "Lr_from": "handbook"}, 156.3),
    ],
)
def test_the_worked_reference_stresses(name, crack, printed):
    found = getattr(wb, name)(**PIPE, **crack, membrane=150)
    assert found.reference_stress == approx(printed, abs=0.05)


def test_the_worked_plate_of_newman_and_raju():
    """Their equation is within 5 % of their own finite elements."""
    found = wb.plate_surface(t=20, a=5, c=25, W=500, membrane=150, bending=50)
    assert (found.K_deepest, found.K_surface) == approx((26.91, 14.24), rel=0.05)


def test_the_width_of_a_plate():
    crack = {"t": 20, "c": 25, "membrane": 150}
    narrow, endless = (wb.plate_surface(**crack, a=5, **width).K for width in ({"W": 80}, {}))
    assert narrow / endless == approx(np.cos(np.pi * 25 / 80 * 0.5) ** -0.5)
    through = wb.plate_through(**crack, W=80, bending=-50)
    assert approx(200 * np.sqrt(np.pi * 0.025 / np.cos(np.pi * 25 / 80))) == through.K
    assert through.reference_stress == approx((50 + np.hypot(50, 450)) / 3 / (1 - 50 / 80))


def test_the_worked_edge_crack():
    specimen = wb.sent_pin(a=5, W=20, B=1, load=150 * 20)
    assert approx(1.494, abs=5e-4) == specimen.F
    assert approx(28.09, abs=0.005) == specimen.K
    # Brown and Srawley's polynomials, beside our computed table.
    strip = {"ri": 1e9, "t": 20, "a": 5} | AXIAL
    found = [wb.pipe_long(**strip, **{load: 1}).K for load in ("membrane", "bending")]
    assert found / np.sqrt(np.pi * 0.005) == approx([1.501, 1.080], rel=0.01)


def test_the_worked_limit_pressure_of_an_elbow():
    assert elbow.uncracked_factor(930 / 310) * 355 * 20 / 310 == approx(18.32, abs=0.005)


@pytest.mark.parametrize(("side", "on_faces"), [("inside", 10 * 5 / 20), ("outside", 0)])
def test_pressure_pulls_a_ring_crack_by_the_caps_and_the_faces(side, on_faces):
    area, inertia = np.pi * (320**2 - 300**2), np.pi / 4 * (320**4 - 300**4)
    Pm = (10 * np.pi * 300**2 + 1e6) / area + on_faces + 20 + 1e8 * 320 / inertia
    loads = {"pressure": 10, "force": 1e6, "moment": -1e8, "membrane": 20, "bending": -30}
    found = wb.pipe_long(**PIPE, **RING | {"side": side}, a=5, **loads)
    assert found.reference_stress == approx(Pm / 0.75 + 2 * 30 / (3 * 0.75**2))


@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.parametrize("ends", ["closed", "open"])
def test_pressure_opens_a_ring_crack_as_a_uniform_stress_does(side, ends):
    crack = PIPE | RING | {"a": 5, "side": side}
    stress = 10 * 300**2 / (320**2 - 300**2) * (ends == "closed") + 10 * (side == "inside")
    found = wb.pipe_long(**crack, pressure=10, ends=ends)
    assert approx(stress * wb.pipe_long(**crack, membrane=1).K) == found.K


def test_pressure_across_an_axial_crack_is_membrane_and_bending_stress():
    Pm, Pb, loads = 150 + 20, 5 + 30, {"pressure": 10, "membrane": 20, "bending": -30}
    long = wb.pipe_long(**PIPE, **AXIAL, a=5, **loads)
    assert long.reference_stress == approx(1.2 * Pm / 0.75 + 2 * Pb / (3 * 0.75**2))
    through = wb.pipe_axial_twc(**PIPE, c=100, **loads)
    assert through.reference_stress == approx(1.2 * np.sqrt(1 + 16 / 6) * Pm + 2 * Pb / 3)


def test_an_outside_crack_has_lames_stress_and_no_pressure_on_its_faces():
    crack, x = {"ri": 30, "t": 10, "a": 4} | AXIAL | {"side": "outside"}, np.linspace(0, 0.4, 50)
    stress = 30**2 / (40**2 - 30**2) * (1 + (40 / (40 - 10 * x)) ** 2)
    terms = {f"S{i}": term for i, term in enumerate(np.polyfit(x, stress, 4)[::-1])}
    assert approx(wb.pipe_long(**crack, **terms).K, rel=1e-4) == wb.pipe_long(**crack, pressure=1).K


@pytest.mark.parametrize("x", [0.1, 0.17, 0.19, 0.54, 0.55, 0.75])
def test_the_specimens_of_the_constraint_papers_appendix(x):
    senb, pin, clamped = (SPECIMENS[name] for name in ("senb", "sent-pin", "sent-clamped"))
    gamma, b = 3.404 / np.sqrt(3), 1 - x
    notch = 2 * series(x, 1.12, 1.13, -3.194) if x <= 0.18 else 2.44
    deep = np.sqrt((0.794 - b) ** 2 + 0.5876 * b**2) - (0.794 - b)
    assert [senb.limit(x), pin.limit(x), clamped.limit(x)] == approx(
        [
            notch * b**2 / np.sqrt(3) / 4,
            gamma * (series(x, 1, -1, -1.232, 1) / 1.702 if x <= 0.545 else deep),
            2 / np.sqrt(3) * b,
        ]
    )
    h, bracket = np.pi * x / 2, 1.99 - x * b * series(x, 2.15, -3.93, 2.7)
    assert [senb.f(x), pin.f(x)] == approx(
        [
            np.sqrt(x) * bracket / ((1 + 2 * x) * b**1.5),
            np.sqrt(np.tan(h) / h) / np.cos(h) * (0.752 + 2.02 * x + 0.37 * (1 - np.sin(h)) ** 3),
        ]
    )
    assert [senb.beta_T(x), pin.beta_T(x), clamped.beta_T(x)] == approx(
        [
            series(x, -0.9893, 4.8784, -9.6956, 11.434, -5.9061),
            series(x, -0.5889, -0.0128, 0.5512, 4.651, -4.6703),
            series(x, -0.5889, 0.1022, 1.588, -2.7591, 1.4230),
        ]
    )


def test_the_ring_crack_of_the_constraint_papers_appendix():
    assert pipe_fcc.transition_depth(2) == approx(series(2, 0.366, -0.1994, 0.0504, -0.0055))
    beta_T = series(0.7, -0.51, -0.4074, 4.0608, -13.768, 27.014, -28.024, 11.33)
    assert wb.pipe_fcc(ri=50, t=10, a=7).beta_T == approx(beta_T)
    log = 2 / np.sqrt(3) * np.log(2 / 1.2)  # at a/t = 0.2, in a wall as thick as the bore's radius
    p, A = series(0.2, 0, 1, -0.684, 0.2475) / log, log / ((2 / 1.2) ** 2 - 1)
    assert pipe_fcc.limit_factor(0.2, 1) == approx((4 - 1.44) / 3 * (np.sqrt(1 - p**2) + A * p))


def test_the_limit_pressure_of_the_axial_paper():
    first, second = series(2, 0.0462, -0.0569, -0.013), series(2, 0.0395, -0.3413, 0.0652)
    expected = 2 / np.sqrt(3) * series(0.6, 1, first, second)
    assert axial_surface.limit_factor(2, 0.6) == approx(expected)


@pytest.mark.parametrize("rm_t", [5, 20])
def test_the_welds_compliance_is_the_integral_of_its_K(rm_t):
    integral = quad(lambda theta: 4 * theta * pipe_weld.F_B(theta, rm_t) ** 2, 0, 1.3)[0]
    assert pipe_weld.I_B(1.3, rm_t) == approx(integral)


@pytest.mark.parametrize("n", [1, 4.5, np.array([9.0])])
def test_the_welds_section_constant_is_the_moment_of_a_power_law(n):
    moment = 4 * quad(lambda angle: np.sin(angle) ** (1 + 1 / np.sum(n)), 0, np.pi / 2)[0]
    assert pipe_weld.section_constant(n) == approx(moment / np.pi)


def test_the_welds_thinned_section():
    found = pipe_weld.thickness_factor(np.radians([20, 45, 52.5, 60, 80]))
    assert found == approx([1, 1, 0.5 + 2 / np.pi, 4 / np.pi, 4 / np.pi])


def test_the_published_polynomials_do_not_drift(num_regression):
    rm_t, bend, theta = (
        each.ravel() for each in np.meshgrid([5.0, 12, 20], [2.0, 4, 6], [0.125, 0.3, 0.5])
    )
    numbers = {
        "elbow F": elbow.shape_factor(rm_t, bend, theta),
        "elbow k": elbow.k_formula(rm_t, bend, theta),
        "weld F": pipe_weld.F_B(np.pi * theta, rm_t),
    }
    num_regression.check(numbers, default_tolerance={"rtol": 1e-9, "atol": 0})
