"""Each solution against numbers printed in its paper, or worked by hand from its equations."""

import numpy as np
import pytest
from pytest import approx

import workbench as wb

STEEL = {"E": 200e3, "sigma_y": 300}
ELBOW = {"rm": 150, "t": 15, "bend_radius": 450, "theta_deg": 45}
WELD = {"rm": 52.87, "t": 8.56, "theta_deg": 69.5, "weld_length": 5.59, "moment": 9e6, "E": 175760}
WELD |= {"sigma_y": 303.3, "alpha": 30.56, "n": 3.826}
WELD |= {"weld_sigma_y": 358.5, "weld_alpha": 11.96, "weld_n": 9.37}


def test_elbow_k_is_table_1_at_its_nodes():
    table = wb.load_table("elbow_k")
    found = wb.elbow(
        rm=table.rm_t, t=1, bend_radius=table.bend_rm * table.rm_t, theta_deg=180 * table.theta_pi
    )
    np.testing.assert_allclose(found.k, table.k, rtol=1e-12)


def test_elbow_by_hand():
    found = wb.elbow(**ELBOW, **STEEL, pressure=12, alpha=1, n=5, h1=8)
    a = (0.850667, 30.118, -89.819333, 107.766667)  # Eq. A3 to A6 at r_m/t = 10, R/r_m = 3
    F = 1 + sum(coefficient * 0.25**power for power, coefficient in enumerate(a, 1))
    K = 6 * 9.5 * np.sqrt(np.pi * 0.15 * np.pi / 4) * F
    limit = 2 * 300 * 15 / (np.pi * 150) * (0.75 * np.pi - 2 * np.arcsin(np.sqrt(2) / 4))
    Lr = 12 / (0.866 * limit)
    J = K**2 * 1000 * 0.91 / 200e3 * (1 + Lr**4 + Lr**2 / (2 + 2 * Lr**4))
    assert (found.K, found.limit_load, found.J) == approx((K, limit, J), rel=1e-5)
    assert found.J_fully_plastic == approx(0.45 * 37.5 * np.pi * 0.75 * 8 * (12 / limit) ** 6)
    zone = 4 / 6 * (K / 300) ** 2 * 1000 / (6 * np.pi) / (1 + (12 / limit) ** 2)
    longer = wb.elbow(**ELBOW | {"theta_deg": 45 + np.degrees(zone / 150)}, **STEEL, pressure=12)
    assert found.J_epri == approx(longer.J_elastic + found.J_fully_plastic)


def test_eq_23_finds_the_interior_minimum():
    n, h1 = np.array([1, 3, 5, 7, 10]), np.array([4.7, 6.1, 8.8, 11.0, 17.5])
    k = np.linspace(0.7, 1.1, 40001)
    delta = ((h1 * k[:, None] ** (n + 1) - h1[0] * k[:, None] ** 2) ** 2).sum(axis=1)
    assert wb.optimised_k(n, h1) == approx(k[delta.argmin()], abs=2e-5)
    with pytest.raises(wb.InputError, match="n = 1"):
        wb.optimised_k([3, 5], [1, 2])


def test_weld_and_its_bounds():
    found = wb.pipe_weld(**WELD)
    plastic = [found[name] - found.J_elastic for name in ("J", "J_all_base", "J_all_weld")]
    assert (found.J_elastic, found.L_B, *plastic) == approx(
        (53.675, 3.802, 456.70, 603.55, 7.513), rel=2e-4
    )


def test_a_weld_of_base_metal_is_no_weld():
    found = wb.pipe_weld(**WELD | {"weld_sigma_y": 303.3, "weld_alpha": 30.56, "weld_n": 3.826})
    assert (found.J_all_base, found.J_all_weld) == approx((found.J, found.J))


@pytest.mark.parametrize(
    ("name", "sizes", "load", "J", "T"),
    [
        ("senb", {"a": 1.669, "W": 10, "B": 5}, 3665, 4.35, -118.97),
        ("sent_clamped", {"a": 3, "W": 6, "B": 5}, 5196, 4.33, -118.64),
        ("sent_pin", {"a": 2.4696, "W": 7.35, "B": 5}, 7165, 4.35, -118.5),
        ("pipe_fcc", {"ri": 30, "t": 6, "a": 3.6}, 178802, 3.28, -125.6),
    ],
)
def test_columns_of_the_constraint_paper(name, sizes, load, J, T):
    found = getattr(wb, name)(**sizes, **STEEL, load=load)
    assert found.limit_load == approx(load, rel=5e-4)
    # The printed J and T are finite-element values. These bounds only enclose the known gap, so
    # they show no agreement: the claims constraint.table-N-elastic judge that.
    assert found.J_elastic == approx(J, rel=0.057)
    assert found["T"] == approx(T, abs=6.1)


def test_the_through_wall_pipe_of_table_6():
    found = wb.pipe_twc(rm=10, t=2, theta_deg=39.6, moment=149818, **STEEL)
    assert found.limit_load == approx(149818, abs=0.5)
    assert found.J_elastic == approx(11.29, rel=0.05)
    assert found["T"] == approx(-127.4, rel=0.1)


@pytest.mark.parametrize(
    ("name", "reference", "length", "h1"),
    [
        ("senb", 0.728 * 300 * 7.5**2 / 20, 7.5, 0.523),
        ("sent_pin", 1.455 * (np.hypot(1, 1 / 3) - 1 / 3) * 7.5 * 300, 7.5 / 4, 2.17),
    ],
)
def test_published_h1_with_its_own_reference_load(name, reference, length, h1):
    inputs = {
        "a": 2.5,
        "W": 10,
        "B": 1,
        "load": reference,
        "alpha": 2 / 3,
        **STEEL,
        "source": "published",
    }
    assert getattr(wb, name)(**inputs, n=10).J_fully_plastic == approx(2 / 3 * 0.45 * length * h1)
    with pytest.raises(wb.RangeError, match="source=computed"):
        getattr(wb, name)(**inputs, n=9)


def axial(rows, **more):
    return wb.axial_surface(
        rm=rows.rm_t, t=1, a=rows.a_t, c=rows.rho * rows.rm_t**0.5, phi_deg=rows.phi_deg, **more
    )


def test_axial_is_exact_at_the_nodes():
    F, h1 = wb.load_table("axial_F"), wb.load_table("axial_h1")
    np.testing.assert_allclose(axial(F).F, F.F, rtol=1e-9)
    np.testing.assert_allclose(axial(h1, **STEEL, pressure=1, alpha=1, n=h1.n).h1, h1.h1, rtol=1e-9)
    linear = axial(F, **STEEL, pressure=1, alpha=1, n=1)
    np.testing.assert_allclose(linear.J_fully_plastic, linear.J_elastic)
    assert (linear.k.min(), linear.k.max()) == approx((0.80, 1.13), abs=0.005)


def test_axial_h1_stays_positive_where_a_quadratic_does_not():
    inputs = {"rm": 20, "t": 1, "c": 0.5 * 20**0.5, "phi_deg": 0, "pressure": 1, "alpha": 1, "n": 3}
    h1 = wb.axial_surface(**inputs, **STEEL, a=np.linspace(0.1, 0.75, 200)).h1
    assert h1[0] == approx(0.123)
    assert (np.diff(h1) > 0).all()


def test_axial_warnings():
    inputs = {"t": 10, "c": 40, "alpha": 1, "n": 5, **STEEL}
    assert "interpolated" in wb.axial_surface(rm=100, a=4, **inputs).warnings[0]
    assert "effective crack" in " ".join(
        wb.axial_surface(rm=200, a=7.5, pressure=10, **inputs).warnings
    )
    assert wb.axial_surface(rm=200, a=4, pressure=10, **inputs).warnings == []


def test_deep_crack_by_hand():
    found = wb.deep_surface(ri=100, t=10, a=4, c=1, A0=100, A1=50, Ap=10)
    terms = [1, 0.4, 2, 0.16, 4, 0.8, 0.064, 8, 1.6, 0.32]
    G0 = np.dot(
        terms, [0.6429, 0.0903, 1.1921, 0.4776, -0.3126, -0.2355, -0.0813, 0.0337, 0.0538, -0.1048]
    )
    G1 = np.dot(
        terms, [0.1375, 0.0416, 0.1457, 0.1475, -0.0709, -0.0795, -0.0747, 0.0090, 0.0147, -0.0093]
    )
    K = (110 * G0 + 50 * G1) * np.sqrt(np.pi * 0.004 / (1 + 4.593 * 2**1.65))
    assert (found.G0, found.G1, found.K, found.source) == (
        approx(G0),
        approx(G1),
        approx(K),
        "published",
    )
    semicircle = wb.deep_surface(ri=100, t=10, a=4, c=4, A0=100, A1=50, Ap=10)
    assert found.enlargement_ratio == approx(semicircle.K / K)


def test_deep_crack_warns_of_a_negative_G():
    found = wb.deep_surface(
        ri=800, t=10, a=np.linspace(0.1, 8, 30), c=np.linspace(0.1, 8, 30) / 7, A4=1
    )
    assert found.G4.min() < 0
    assert "not physical" in found.warnings[0]


@pytest.mark.parametrize("orientation", ["axial", "circumferential"])
def test_the_maximum_under_a_mixed_load_is_not_the_sum_of_maxima(orientation):
    def K(point, **loads):
        inputs = {
            "ri": 100,
            "t": 10,
            "a": 4,
            "c": 1,
            "orientation": orientation,
            "source": "computed",
        }
        return wb.deep_surface(**inputs, point=point, **loads).K

    mixed = {"A0": 100, "A2": 300}
    assert max(K("surface", **mixed), K("deepest", **mixed)) < K("maximum", **mixed)
    assert K("maximum", **mixed) < 0.95 * (K("maximum", A0=100) + K("maximum", A2=300))


def test_the_bend_specimens_beta_T_is_warned_of_where_it_fails():
    computed = wb.load_table("specimen").query("specimen == 'senb' and n == 1 and a_W >= 0.5")
    for row in computed.itertuples():
        found = wb.senb(a=row.a_W, W=1, B=1, sigma_y=1)
        error = row.T_stress * 6 * found.limit_load - found.beta_T
        assert ("Eq. A.5" in " ".join(found.warnings)) == (error > 0.02)
    matching = wb.match("sent-pin", a=7, W=10, specimen="senb")
    assert matching.matches[-1].a_W > 0.6
    assert "Eq. A.5" in matching.warnings[-1]


def test_the_axial_F_is_warned_of_where_it_is_well_below_the_computed_one():
    rows = wb.load_table("axial_F_computed").query("rm_t != 10")
    sizes = {"rm": rows.rm_t, "t": 1, "a": rows.a_t, "c": rows.rho * np.sqrt(rows.rm_t)}
    found = wb.evaluate_cases("axial-surface", rows[["phi_deg"]].assign(**sizes))
    ratio, warned = (
        found.F.to_numpy() / rows.F,
        found.warnings.map(" ".join).str.contains("11 %").to_numpy(),
    )
    assert ratio[warned].min() == approx(0.89, abs=0.005)
    assert ratio[~warned].min() > 0.95


def test_the_computed_source_of_the_axial_crack():
    crack = {"rm": 200, "t": 10, "a": 1, "c": 0.5 * 2000**0.5, "pressure": 9, "alpha": 1, "n": 10}
    printed, ours = (
        wb.axial_surface(**crack, **STEEL, source=s) for s in ("published", "computed")
    )
    row = wb.load_table("axial_h1_computed").query("rm_t == 20 and rho == 0.5 and a_t == 0.1")
    assert ours.h1 == approx(row.query("n == 10 and phi_deg == 90").h1.item())
    assert f"{100 * (1 - printed.h1 / ours.h1):.0f} % below ours" in printed.warnings[0]
    assert not ours.warnings


def test_the_axial_papers_fully_plastic_J_at_n_1_is_the_elastic_one():
    node = {"rm": 100, "t": 20, "a": 8, "c": 2000**0.5, "pressure": 30}
    found = wb.axial_surface(**node, E=2e5, sigma_y=300, alpha=1, n=1)
    assert found.J_fully_plastic == approx(found.J_elastic, rel=1e-6)
