"""Curves with known properties, damaged as test machines damage them.

tests/benchmarks/tensile.py does the same against real exports.
"""

import numpy as np
import pandas as pd
import pytest

from workbench import InputError, material
from workbench.materials.tensile import _loading_only

E, SIGMA_Y, N = 200e3, 400.0, 9.0


def smooth_test():
    true_stress = np.linspace(0, 660, 1500)
    strain = np.expm1(true_stress / E + 0.002 * (true_stress / SIGMA_Y) ** N)
    return pd.DataFrame({"Stress (MPa)": true_stress / (1 + strain), "Strain (%)": 100 * strain})


def plateau_test():
    strain = np.linspace(0, 0.25, 6000)
    hardening = np.interp(strain, [0.015, 0.05, 0.1, 0.2, 0.25], [350, 450, 500, 520, 480])
    return pd.DataFrame(
        {"Stress (MPa)": np.minimum(E * strain, hardening), "Strain (%)": 100 * strain}
    )


def assert_as_made(found):
    assert (found.E, found.sigma_y, found.n) == pytest.approx((E, SIGMA_Y, N), rel=0.01)
    assert found.sigma_u == pytest.approx(smooth_test()["Stress (MPa)"].max(), rel=1e-6)
    # alpha goes with the proof stress that was found.
    assert found.alpha * found.sigma_y / found.E == pytest.approx(
        0.002 * (found.sigma_y / SIGMA_Y) ** N, rel=0.03
    )


def test_a_smooth_curve():
    found = material(smooth_test())
    assert_as_made(found)
    assert (found.warnings, found.plateau_end) == ([], None)
    assert found.true_plastic_strain[-1] == pytest.approx(1 / N, rel=0.1)  # Considère


def test_force_and_a_zero_offset():
    stress, strain = smooth_test().to_numpy().T
    export = pd.DataFrame({"Load (kN)": stress * 0.05, "Strain (mm/mm)": strain / 100 + 0.0007})
    found = material(export, area="0.5 cm^2")
    assert_as_made(found)
    assert found.zero_offset == pytest.approx(0.0007, abs=1e-5)
    with pytest.raises(InputError, match="--area"):
        material(export)


def test_an_unloading_loop_changes_nothing():
    test = smooth_test()
    stress, strain = test.iloc[1100]
    drop = np.r_[np.linspace(0, 400, 50), np.linspace(400, 0, 50)]
    loop = pd.DataFrame({"Stress (MPa)": stress - drop, "Strain (%)": strain - 100 * drop / E})
    assert_as_made(material(pd.concat([test[:1100], loop, test[1100:]])))


def test_an_extensometer_that_stops_early():
    test = smooth_test()
    found = material(test.assign(**{"Strain (%)": test["Strain (%)"].clip(upper=3)}))
    assert_as_made(found)
    assert "extensometer stops" in found.warnings[0]
    made = SIGMA_Y * (found.true_plastic_strain[-1] / 0.002) ** (1 / N)
    assert found.true_stress[-1] == pytest.approx(made, rel=0.01)


def test_a_plateau_is_found_and_the_fit_is_called_bad():
    found = material(plateau_test())
    assert (found.sigma_y, found.sigma_u) == pytest.approx((350, 520), rel=1e-3)
    assert found.plateau_end == pytest.approx(0.015 - 350 / E, abs=0.0015)
    assert "describes this curve badly" in found.warnings[0]


@pytest.mark.parametrize(
    ("compliance", "stress_factor", "cause"), [(8, 1, "crosshead"), (0, 1 / 6.895, "ksi")]
)
def test_a_modulus_that_cannot_be_right_says_why(compliance, stress_factor, cause):
    stress, strain = smooth_test().to_numpy().T
    export = pd.DataFrame(
        {"stress": stress * stress_factor, "Strain (%)": strain + compliance * 100 * stress / E}
    )
    assert any("cannot be right" in text and cause in text for text in material(export).warnings)


@pytest.mark.parametrize(("place", "readings"), [(1400, 1), (1450, 12), (1499, 1)])
def test_a_spike_is_no_strength(place, readings):
    test = smooth_test()
    strength = test["Stress (MPa)"].max()
    test.loc[place : place + readings - 1, "Stress (MPa)"] = 1.04 * strength
    found = material(test)
    assert found.sigma_u == pytest.approx(strength, rel=1e-3)
    assert f"{readings} reading(s)" in found.warnings[0]


def test_an_upper_yield_point_is_no_spike():
    test = plateau_test()
    test.loc[:46, "Stress (MPa)"] = E * test["Strain (%)"][:47] / 100
    assert test["Stress (MPa)"][:60].max() > 380
    assert "spike" not in " ".join(material(test).warnings)


def test_two_tests_in_one_file():
    with pytest.raises(InputError, match="second test starts at reading 1,501"):
        material(pd.concat([smooth_test(), 1.1 * smooth_test()]))


def test_a_reload_is_left_out_until_it_regains_its_stress():
    stress = np.array([0, 400, 450, 500, 300, 460, 495, 510.0])
    strain = np.array([0, 2, 10, 20, 19, 20.1, 20.5, 30]) / 1000
    assert _loading_only(stress, strain)[0].tolist() == [0, 400, 450, 500, 495, 510]


def test_a_given_modulus_does_not_hide_a_wrong_area():
    def with_area(share):
        return material(smooth_test() * [1 / share, 1], modulus=E)

    assert "25 % above the given modulus" in with_area(0.8).warnings[0]
    assert not with_area(0.95).warnings[:-1]


def test_an_extensometer_that_slips_back():
    test = smooth_test()
    test.loc[700:, "Strain (%)"] -= 0.05
    assert "steps back by 0.05 % at 30" in material(test).warnings[0]


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("heading", ["Plastic strain", "eps_p"])
def test_a_plastic_strain_is_no_total_strain(heading, named):
    rows = smooth_test().rename(columns={"Strain (%)": heading})
    with pytest.raises(InputError, match="needs the total strain"):
        material(rows, strain_column=heading if named else None)


@pytest.mark.parametrize(
    "title",
    [
        "Area,50,mm^2",
        "Cross-section (mm²): 50",
        "Specimen area = 0.0775 in^2",
        "S0,50.0,mm2",
        "Diameter,7.979,mm",
        "Width (mm),12.5\nThickness (mm),4",
        "Area after fracture (mm^2),21\nArea (mm^2),50",
    ],
)
def test_an_area_against_the_files_own(title, tmp_path):
    stress, strain = smooth_test().to_numpy().T
    rows = pd.DataFrame({"Time (s)": range(1500), "Load (N)": 50 * stress, "Strain (%)": strain})
    (file := tmp_path / "test.csv").write_text(f"{title}\n\n{rows.to_csv(index=False)}", "utf-8")
    assert "gives the area as 50 mm^2" in " ".join(material(file, area=40).warnings)
    assert "gives the area" not in " ".join(material(file, area=50).warnings)


def test_a_record_of_compression():
    with pytest.raises(InputError, match="compression"):
        material(-smooth_test())


@pytest.mark.parametrize(
    ("title", "extra"),
    [
        ("Engineering and true stress-strain data", {"True stress (MPa)": 1.0}),
        ("True strain control,Off", {}),
        ("True stress at break (MPa),812", {}),
    ],
)
def test_an_engineering_curve_beside_words_of_true_values(title, extra, tmp_path):
    rows = smooth_test().assign(Time=range(1500), **extra)
    (file := tmp_path / "test.csv").write_text(f"{title}\n\n{rows.to_csv(index=False)}", "utf-8")
    assert_as_made(material(file))


@pytest.mark.parametrize(
    "headings",
    [
        ("Stress (MPa)", "eps_true"),
        ("Stress (MPa)", "Strain (true)"),
        ("Cauchy stress (MPa)", "Logarithmic strain"),
        ("Contrainte vraie (MPa)", "Déformation vraie"),
        ("Real stress (MPa)", "Log strain"),
    ],
)
def test_a_true_curve_by_any_name(headings):
    stress, strain = smooth_test().to_numpy().T
    true = np.column_stack([stress * (1 + strain / 100), np.log1p(strain / 100)])
    assert_as_made(material(pd.DataFrame(true, columns=headings)))


@pytest.mark.parametrize(("name", "unit", "area"), [("load", "N", 1), ("stress", "MPa", None)])
def test_a_raw_and_a_corrected_column(name, unit, area):
    stress, strain = smooth_test().to_numpy().T
    raw, corrected = {f"Raw {name} ({unit})": stress + 25}, {f"Corrected {name} ({unit})": stress}
    with pytest.raises(InputError, match="Name the right one"):
        material(pd.DataFrame(raw | corrected | {"Strain (%)": strain}), area=area)
    found = material(pd.DataFrame(corrected | raw | {"Strain (%)": strain}), area=area)
    assert_as_made(found)
    assert (found.stress_column, "not the higher Raw" in found.warnings[0]) == (*corrected, True)


def test_a_load_cell_that_was_not_zeroed():
    stress, strain = smooth_test().to_numpy().T
    rows = {"Stress (MPa)": np.pad(stress, (0, 6)), "Strain (%)": np.pad(strain, (0, 6), "edge")}
    assert material(pd.DataFrame(rows)).warnings == []
    rows["Stress (MPa)"] += 25
    assert "25 MPa both before" in material(pd.DataFrame(rows)).warnings[0]


@pytest.mark.parametrize("dip", [0, 1])
def test_a_slip_while_the_load_dips(dip):
    rows = smooth_test()
    rows.loc[820:, "Strain (%)"] -= 0.12
    rows.loc[820, "Stress (MPa)"] -= dip
    assert "steps back by 0.12 %" in " ".join(material(rows).warnings)


def test_an_extensometer_that_sticks():
    rows = smooth_test()
    strain = rows["Strain (%)"].to_numpy()
    steps = np.diff(strain, prepend=0)
    steps[780:890] = 0
    stuck = rows.assign(**{"Strain (%)": np.cumsum(steps)})
    assert "extensometer stuck" in " ".join(material(stuck).warnings)
    noisy = strain + np.random.default_rng(0).normal(0, 0.003, len(strain))
    assert "extensometer" not in " ".join(material(rows.assign(**{"Strain (%)": noisy})).warnings)


@pytest.mark.parametrize("title", ["True stress vs true strain at 20 C", "Wahre Spannung bei 20 C"])
def test_a_true_curve_by_a_title_with_its_temperature(title, tmp_path):
    stress, strain = smooth_test().to_numpy().T / [[1], [100]]
    rows = pd.DataFrame({"Stress (MPa)": stress * (1 + strain), "Strain (-)": np.log1p(strain)})
    (file := tmp_path / "test.csv").write_text(f"{title}\n{rows.to_csv(index=False)}")
    assert_as_made(material(file))


def test_lines_drawn_beside_the_curve_are_no_rivals():
    rows = smooth_test()
    rows["R-O fit (MPa)"] = rows["Max shear stress (MPa)"] = 0.6 * rows["Stress (MPa)"]
    assert_as_made(material(rows))


def test_a_coarse_extensometer_is_not_stuck():
    rows = smooth_test()
    rows["Strain (%)"] = (rows["Strain (%)"] / 0.02).round() * 0.02
    assert "stuck" not in " ".join(material(rows).warnings)
