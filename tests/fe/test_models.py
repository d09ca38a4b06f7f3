"""Small real solves."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ellipe

ng = pytest.importorskip("ngsolve", reason="NGSolve has no wheel for this platform")

from workbench import load_table, pipe_surface, plate_surface
from workbench.fe.models import MODELS
from workbench.fe.pipes import bent_pipe
from workbench.fe.plastic_surface import loaded_crack
from workbench.fe.resolution import NECK_COARSE, STANDARD, Resolution
from workbench.fe.solid import Hardening, PlasticSolid
from workbench.fe.specimens import specimen_body
from workbench.fe.straight_front import PLASTIC_DOMINANCE
from workbench.formulas.conventions import epri_load

COARSE = Resolution(1, 2.5, 2.0, 5, 1, 1.0)


def test_a_shallow_edge_crack_has_the_K_and_T_of_a_half_plane():
    body, stress = (
        specimen_body("sent-clamped", 0.01, STANDARD, tip=0.001),
        float(epri_load("sent-clamped", 0.01)),
    )
    J, displacement = body.elastic(3)
    assert np.sqrt(J.mean / 0.91 / (np.pi * 0.01)) / stress == approx(1.1215, rel=0.002)
    assert body.t_stresses(displacement, [0])[0] / stress == approx(-0.526, rel=0.005)
    assert J.domain_spread < 0.001


def test_the_power_law_J_is_the_rate_of_release_of_energy():
    """J = ∂(work)/∂a / (n + 1), which owes nothing to the domain integral."""

    def work(a):
        cracked = specimen_body("sent-pin", a, COARSE, tip=0.05)
        solid = PlasticSolid(cracked.body, cracked.held, cracked.tractions)
        for n in (3, 5, 7, 10):
            solid.solve(Hardening(PLASTIC_DOMINANCE, n), 1.0)
        stretch = ng.Integrate(
            solid.displacement[2], cracked.body.mesh, definedon=cracked.body.mesh.Boundaries("end")
        )
        force = float(epri_load("sent-pin", a))
        return (
            2
            * force
            * stretch
            / PLASTIC_DOMINANCE
            * (float(epri_load("sent-pin", 0.25)) / force) ** 11
        )

    released = (work(0.252) - work(0.248)) / 0.004 / 11
    committed = load_table("specimen").query("specimen == 'sent-pin' and a_W == 0.25 and n == 10")
    assert released / (0.75 * 0.25) == approx(committed.h1.item(), rel=0.05)


def test_an_elbow_reproduces_its_committed_rows(cli):
    found = cli("compute elbow rm_t=5 bend_rm=2 theta_pi=0.25 --json").json
    committed = load_table("elbow_h1").query("rm_t == 5 and bend_rm == 2 and theta_pi == 0.25")
    assert list(found) == list(committed)
    assert found["h1"] == approx(committed.h1.tolist(), rel=1e-3)


def test_a_surface_crack_reproduces_its_committed_rows():
    case = {"orientation": "axial", "ri_t": 10, "a_t": 0.4, "a_l": 0.5}
    found = pd.DataFrame(MODELS["surface"].solve(case, STANDARD))
    committed = load_table("surface_G").merge(pd.DataFrame([case]))
    np.testing.assert_allclose(found.filter(like="G"), committed.filter(like="G"), rtol=2e-3)


def test_a_coarse_pipe_comes_near_the_committed_f_and_T():
    cracked = bent_pipe(5, 0.2 * np.pi, COARSE, np.linspace(-0.5, 0.5, 5), tip=0.01)
    J, displacement = cracked.elastic(3)
    committed = load_table("pipe_twc").query("rm_t == 5 and theta_pi == 0.2 and n == 1")
    assert J.mean / (np.pi * 0.8) == approx(committed.h1_mean.item(), rel=0.03)
    assert cracked.t_stresses(displacement, [-0.25, 0, 0.25])[1] == approx(
        committed.beta_T_mid.item(), rel=0.05
    )


@pytest.mark.parametrize("a_l", [0.025, 0.5, 1, 2, 4])
def test_the_committed_ellipse_is_within_1_percent_of_irwins_solution(a_l):
    rows, c = load_table("embedded_ellipse").query(f"a_l == {a_l}"), 1 / (2 * a_l)
    phi, minor, major = np.radians(rows.phi_deg), min(1, c), max(1, c)
    exact = np.sqrt(minor / major) * (np.cos(phi) ** 2 + (c * np.sin(phi)) ** 2) ** 0.25
    np.testing.assert_allclose(rows.K, exact / ellipe(1 - (minor / major) ** 2), rtol=0.01)


def test_a_slender_shallow_crack_nears_the_edge_crack_from_below():
    G0 = load_table("plate_surface_G").query("a_t == 0 and phi_deg == 90").sort_values("a_c").G0
    assert 1.11 < G0.iloc[0] < 1.1215 * 1.003
    assert (np.diff(G0) < 0.005).all()


def test_the_table_of_plates_and_pipes_is_what_the_model_gives():
    case = {"orientation": "axial", "side": "outside", "ri_t": 10, "a_t": 0.55, "a_c": 0.5}
    stored = load_table("pipe_surface_G").merge(pd.DataFrame([case]))
    solved = pd.DataFrame(MODELS["pipe-surface"].solve(case, MODELS["pipe-surface"].meshes[0]))
    assert solved.G0.to_numpy() == approx(stored.G0, rel=1e-4)


@pytest.mark.parametrize(
    ("orientation", "side"), [("plate", "inside"), ("circumferential", "outside")]
)
def test_the_stresses_of_a_bent_power_law_solid(orientation, side):
    """At every n they carry the end's moment, and at n = 1 they give the elastic table's K."""
    loaded = loaded_crack(NECK_COARSE, orientation, side, 5, 0.25, 1.5, bent=True)
    mesh = loaded.crack.body.mesh

    def moment(stress):
        return ng.Integrate(stress * ng.x, mesh, definedon=mesh.Boundaries("end"), order=30)

    for n in (1, 3, 10):
        force = ng.Integrate(loaded.uncracked(n), mesh, definedon=mesh.Boundaries("end"), order=30)
        centre = 2 if orientation == "plate" else 22
        about_axis = moment(loaded.uncracked(n)) - centre * force
        assert about_axis == approx(moment(loaded.tractions["end"][2]), rel=0.002)
    sizes = {"t": 4, "a": 1, "c": 1.5}
    if orientation == "plate":
        K = plate_surface(**sizes, bending=1.5).K_deepest
    else:
        limit = 4 / 3 * (22**3 - 18**3)
        K = pipe_surface(**sizes, rm=20, orientation=orientation, side=side, moment=limit).K_deepest
    assert loaded.power_law([], [90])[0] == approx(910 * K**2, rel=0.015)
