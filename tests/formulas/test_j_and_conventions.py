import numpy as np
import pytest
from pytest import approx
from scipy.special import ellipe

from workbench.core.errors import InputError
from workbench.formulas import conventions, j_estimates
from workbench.formulas.influence import PLATE, long_G, surface_G, unwrapped
from workbench.formulas.reference_load import k_rows, optimised_factor
from workbench.materials.laws import RambergOsgood


@pytest.mark.parametrize("ratio", [0.1, 0.5, 1])
def test_Q_is_the_square_of_the_elliptic_integral(ratio):
    """Newman and Raju give 0.13 % on its root as the error of their fit."""
    Q = conventions.flaw_shape(ratio)
    assert approx(ellipe(1 - ratio**2), rel=0.0013) == Q**0.5
    assert (Q, conventions.flaw_shape(1 / ratio)) == approx([1 + 1.464 * ratio**1.65] * 2)


def test_the_worked_limit_loads_of_an_edge_crack():
    tension, bending = (conventions.epri_load(name, 0.25) for name in ("sent-pin", "senb"))
    assert tension * 355 * 20 == approx(5584, abs=0.5)
    assert bending * 355 * 20**2 == approx(29.1e3, abs=50)  # the moment, over a span of 4 W
    assert conventions.epri_load("sent-clamped", 0.25) == approx(0.75 * 2 / np.sqrt(3))


def test_the_limit_moment_of_a_whole_pipe_is_its_plastic_modulus():
    assert conventions.moment_factor(0, 5) * 50**2 * 10 == approx((110**3 - 90**3) / 6)


def test_J_from_K_and_none_for_a_crack_that_is_shut():
    J = j_estimates.elastic_J(np.array([150.8, 0.5, -150.8]), 207e3, 0.3)
    assert approx([100, 100 * (0.5 / 150.8) ** 2, 0], rel=2 * 0.05 / 150.8) == J


@pytest.mark.parametrize(("beta", "zone"), [({}, 1 / 6), ({"beta": 2}, 1 / 2)])
def test_irwins_plastic_zone_fades_with_the_load(beta, zone):
    found = j_estimates.effective_crack(5, 60, 300, 9, 2, **beta)
    assert found == approx(5 + 0.8 * zone * 40 / np.pi / 5)


def test_the_reference_stress_curve():
    ratio = 1 + 2 * 0.8**4
    found = j_estimates.reference_stress_curve(0.8, RambergOsgood(alpha=2, n=5))
    assert found**-2 == approx(ratio + 0.32 / ratio)


@pytest.mark.parametrize("k", [0.5, 0.9, 1.3])
def test_an_exact_reference_load_is_recovered(k):
    n = np.array([1, 2, 5, 10])
    assert j_estimates.optimised_k(n, 0.4 / k ** (n + 1)) == approx(k, rel=1e-6)


@pytest.mark.parametrize(
    ("n", "h1"),
    [([1, 3], [1]), ([1, 3], [1, 0]), ([1, 3], [1, np.inf]), ([1], [1]), ([1, 100], [1, 2])],
)
def test_h1_that_can_give_no_reference_load(n, h1):
    with pytest.raises(InputError, match="one positive h1"):
        j_estimates.optimised_k(n, h1)


def test_a_curve_shrunk_towards_the_origin_has_that_ratio_of_loads():
    Sr = np.linspace(0.1, 2, 400)
    Q = j_estimates.curve_ratio(Sr, 0.9 / np.hypot(1, Sr / 0.9), 1 / np.hypot(1, Sr))
    assert Q[:300] == approx(0.9, rel=1e-4)
    assert np.isnan(Q[-1])  # that load line misses the reference
    for Kr, why in ((Sr[1:], "same list"), (0 * Sr, "positive curves")):
        with pytest.raises(InputError, match=why):
            j_estimates.curve_ratio(Sr, Kr, 1 / Sr)


def test_k_is_its_table_at_the_nodes_and_one_with_no_crack():
    for (orientation, side), rows in k_rows().groupby(["orientation", "side"]):
        rm_t, a_t, a_c = (rows[name].to_numpy() for name in ("rm_t", "a_t", "a_c"))
        shape = unwrapped((orientation, side), rm_t - 0.5, a_t, a_c)
        assert optimised_factor(orientation, side, rm_t, a_t, shape) == approx(rows.k.to_numpy())
        assert optimised_factor(orientation, side, rm_t, 0 * a_t, a_c) == approx(1)


def test_past_its_table_k_is_that_of_the_edge():
    def k(orientation="axial", side="outside", rm_t=10.0, shape=0.5):
        return float(optimised_factor(orientation, side, rm_t, 0.5, shape))

    assert k(shape=2) == k(shape=1) != k(shape=0.99)
    assert k(shape=0.01) == k(shape=1 / 16) != k(shape=0.063)
    assert k(rm_t=500) == k(rm_t=50) != k(rm_t=49)
    assert k(rm_t=3) == k(rm_t=5) != k(rm_t=5.1)
    assert k("circumferential", rm_t=np.inf) == approx(k("plate"))
    assert k("circumferential") == k("circumferential", "inside")


@pytest.mark.parametrize("family", [PLATE, ("axial", "inside"), ("axial", "outside")])
def test_past_the_longest_tabulated_crack_G_goes_over_to_the_endless_one(family):
    last, halfway, endless = surface_G(family, 10, 0.5, np.array([1 / 64, 1 / 128, 1e-9]))[:, -1]
    assert endless == approx(long_G(family, 10, 0.5)[0])
    assert halfway == approx(last / 4 + 3 * endless / 4)


@pytest.mark.parametrize("a_c", [0.005, 0.3])
def test_the_ends_of_a_front_are_the_same_alone(a_c):
    crack = ("circumferential", "outside"), 40, 0.45, a_c
    assert surface_G(*crack, ends_only=True) == approx(surface_G(*crack)[[-1, 0]])
