"""Finding stress and strain in a machine's export, and what is said of a doubtful test."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from workbench import InputError, material
from workbench.materials.export_file import TensileOptions, read_record
from workbench.reading.table import Table

E = 200e3
TRUE_STRESS = np.linspace(0, 660, 400)
TRUE_STRAIN = TRUE_STRESS / E + 0.002 * (TRUE_STRESS / 400) ** 9
STRAIN = np.expm1(TRUE_STRAIN)
STRESS = TRUE_STRESS / (1 + STRAIN)
TRAVEL = STRAIN + 3 * STRESS / E  # with the machine's own stretch
MPA, PER_CENT = {"Stress (MPa)": STRESS}, {"Strain (%)": 100 * STRAIN}


def record(columns, **options):
    return read_record(Table.of(pd.DataFrame(columns)), TensileOptions(**options))


def analysed(stress=STRESS, strain=STRAIN, **options):
    return material(pd.DataFrame({"Stress (MPa)": stress, "Strain (%)": 100 * strain}), **options)


@pytest.mark.parametrize(
    ("columns", "options", "said"),
    [
        ({"STRESS": STRESS}, {}, "read as MPa"),
        ({"Stress": STRESS / 1000}, {"stress_unit": "GPa"}, None),
        ({"Channel (GPa)": STRESS / 1000}, {}, None),
        ({"Load (MPa)": STRESS}, {}, None),
        ({"Stress rate (MPa)": 0 * STRESS} | MPA, {}, None),
        ({"TRUE stress (MPa)": TRUE_STRESS} | MPA, {}, None),
        ({"Stress set": 0 * STRESS} | MPA, {}, None),
        ({"True stress (MPa)": TRUE_STRESS}, {}, None),
        (MPA, {"area": 50}, "area was not used"),
        ({"Stress (MPa)": 2 * STRESS, "y (MPa)": STRESS}, {"stress_column": "y"}, None),
        ({"Kraft": STRESS / 20}, {"area": 50, "force_unit": "kN"}, None),
        ({"Channel (kN)": STRESS / 2000}, {"area": 0.5}, None),
        ({"s (MPa)": 2 * STRESS, "y (N)": 50 * STRESS}, {"area": 50, "force_column": "y"}, None),
    ],
)
def test_the_stress_is_found(columns, options, said):
    found = record(columns | PER_CENT, **options)
    assert found.stress == approx(STRESS)
    assert [said in text for text in found.warnings] == [True] * bool(said)


@pytest.mark.parametrize(
    ("columns", "options", "said"),
    [
        ({"STRAIN": STRAIN}, {}, None),
        ({"Strain": 100 * STRAIN}, {}, "read as per cent"),
        ({"Strain PCT": 100 * STRAIN}, {}, "read as per cent"),
        ({"e (mm/mm)": STRAIN}, {}, None),
        ({"Channel (%)": 100 * STRAIN}, {}, None),
        ({"Channel (mm)": 50 * STRAIN}, {"gauge_length": 50}, None),
        ({"True strain": TRUE_STRAIN}, {}, "taken as a true stress"),
        ({"Strain set (%)": STRAIN > 0.01} | PER_CENT, {}, None),
        ({"LATERAL strain (%)": -30 * STRAIN} | PER_CENT, {}, None),
        ({"DISPLACEMENT": 50 * STRAIN}, {"gauge_length": "5 cm"}, "read as mm"),
        ({"Strain (Extension)": STRAIN}, {}, None),
        ({"Strain (%)": TRAVEL, "y (%)": 100 * STRAIN}, {"strain_column": "y"}, None),
        ({"True strain": TRUE_STRAIN} | PER_CENT, {}, "by its name"),
        ({"CROSSHEAD (%)": 90 * STRAIN} | PER_CENT, {}, "by its name"),
        ({"Strain (%)": 90 * STRAIN, "VIDEO (%)": 100 * STRAIN}, {}, "by its name"),
        ({"Elongation (mm)": STRAIN} | PER_CENT, {}, "by its name"),
        (PER_CENT | {"Elongation (mm)": STRAIN}, {}, "by its name"),
        ({"Elongation (%)": 100 * TRAVEL} | PER_CENT, {}, "highest modulus"),
        (PER_CENT | {"Elongation (%)": 99 * STRAIN}, {}, "highest modulus"),
        ({"Elongation (%)": 103 * STRAIN} | PER_CENT, {}, "highest modulus"),
        ({"Elongation (%)": 40 * STRAIN} | PER_CENT, {}, "highest modulus"),  # stiffer than any
    ],
)
def test_the_strain_is_found(columns, options, said):
    found = record(MPA | columns, **options)
    assert found.strain == approx(STRAIN)
    assert [said in text for text in found.warnings] == [True] * bool(said)


@pytest.mark.parametrize(
    ("unit", "per_strain"),
    [
        *{"fraction": 1, "-": 1, "percent": 100, "µε": 1e6, "με": 1e6, "microstrain": 1e6}.items(),
        *{"mm": 25.4, "in": 1, "inch": 1, "m": 0.0254, "cm": 2.54}.items(),
        *dict.fromkeys(["um", "µm", "μm"], 25400).items(),
    ],
)
def test_the_units_of_strain(unit, per_strain):
    found = record(MPA | {"Strain": per_strain * STRAIN}, strain_unit=unit, gauge_length="1 in")
    assert found.strain == approx(STRAIN)


@pytest.mark.parametrize(
    ("columns", "options", "why"),
    [
        (PER_CENT, {}, "--stress-column"),
        (MPA, {}, "--strain-column"),
        ({"Load": STRESS} | PER_CENT, {"area": 50}, "--force-unit"),
        ({"Load (N)": STRESS} | PER_CENT, {"area": 0}, "area must be above 0"),
        (MPA | {"Extension (mm)": STRAIN}, {}, "--gauge-length"),
        (MPA | {"Extension (mm)": STRAIN}, {"gauge_length": 0}, "^gauge length must be above 0"),
        (MPA | PER_CENT, {"modulus": -1}, "^modulus must be above 0"),
        (MPA | PER_CENT, {"fit_range": (5, 2)}, "two rising strains"),
        (MPA | PER_CENT, {"fit_range": (0, 2)}, "two rising strains"),
        (MPA | {"Strain (%)": 100 * STRESS / E}, {}, "no proof stress"),
        ({"Stress (MPa)": STRESS[::100], "Strain": STRAIN[::100]}, {}, "at least 5 points"),
    ],
)
def test_an_export_that_cannot_be_used_says_what_to_give(columns, options, why):
    with pytest.raises(InputError, match=why):
        material(pd.DataFrame(columns), **options)


def test_the_true_curve_is_the_one_that_the_test_was_made_from():
    found = analysed(modulus="200 GPa", fit_range=(1, 8))
    yielded = found.true_plastic_strain > 0.002
    made = 400 * (found.true_plastic_strain[yielded] / 0.002) ** (1 / 9)
    assert found.true_stress[yielded] == approx(made, rel=0.001)
    assert (found.E, found.fit_range) == (E, (0.01, 0.08))
    assert found.true_plastic_strain[0] < 1e-6
    assert found.fit_error_pct < 0.1
    assert (found.warnings, found.strain_column) == ([], "Strain (%)")
    assert not [name for name in found.as_dict() if name.startswith("_")]
    assert found.as_dict()["measured_to"] == approx(found.true_plastic_strain[-1])


def test_a_given_modulus_takes_the_machines_stretch_out_of_crosshead_travel():
    export = pd.DataFrame(MPA | {"Crosshead (mm)": 50 * TRAVEL})
    assert "crosshead travel" in material(export, gauge_length=50).warnings[0]
    found, own = material(export, gauge_length=50, modulus=E), analysed()
    assert (found.sigma_y, found.n) == approx((own.sigma_y, own.n), rel=0.005)
    (said,) = found.warnings
    assert "slope is 50 GPa" in said


@pytest.mark.parametrize(
    ("on_stress", "on_strain", "cause"),
    [
        (1, 100, "strain may be in per cent"),
        (1, 5.1, "strain may be crosshead"),
        (0.1, 0.8, "may be in ksi, which would give 172 GPa"),
        (1e-3, 1, "unit of stress"),
        (1.26, 1, "unit of stress"),
        (1.24, 1, None),
        (1, 4.9, None),
    ],
)
def test_a_modulus_outside_40_to_250_GPa_has_its_likeliest_cause(on_stress, on_strain, cause):
    elastic = np.linspace(0, 400, 200)
    stress = np.concatenate([elastic, np.linspace(401, 500, 50), [450]])
    strain = np.concatenate([elastic / E, np.linspace(0.0021, 0.1, 51)])
    found = analysed(on_stress * stress, on_strain * strain)
    assert approx(E * on_stress / on_strain) == found.E
    said = [text for text in found.warnings if "cannot be right" in text]
    assert [cause in text for text in said] == [True] * bool(cause)


def test_a_test_that_is_cut_short_sparse_or_noisy_is_warned_of():
    assert "only a lower bound" in analysed(STRESS[:330], STRAIN[:330]).warnings[0]
    assert "E rests on only" in analysed(STRESS[::10], STRAIN[::10]).warnings[0]
    assert not analysed(STRESS[::10], STRAIN[::10], modulus=E).warnings
    noise = 1e-5 * np.resize([1, -1], len(STRAIN))
    assert not analysed(strain=STRAIN + noise).warnings
    assert "badly determined" in analysed(strain=STRAIN + 8 * noise).warnings[0]


def test_the_analysis_of_a_rough_test_does_not_drift(dataframe_regression):
    random, strain = np.random.default_rng(0), np.linspace(0, 0.5, 3000) ** 2
    plateau = np.interp(
        strain, [0.002, 0.003, 0.015, 0.1, 0.2, 0.25], [370, 350, 350, 500, 520, 480]
    )
    tests = {
        "plateau": (np.minimum(E * strain, plateau), strain),
        "stopped": (STRESS, np.minimum(STRAIN, 0.03)),
    }
    numbers = {}
    for name, (stress, strain) in tests.items():
        found = analysed(stress + random.normal(0, 0.2, len(stress)), strain + 3e-4)
        scalars = {k: v for k, v in found.as_dict().items() if isinstance(v, float)}
        curve = {"stress": found.true_stress.mean(), "strain": found.true_plastic_strain.mean()}
        numbers |= {f"{name} {key}": value for key, value in (scalars | curve).items()}
    table = pd.Series(numbers, name="value", dtype=float).reset_index().astype({"index": object})
    dataframe_regression.check(table, default_tolerance={"rtol": 1e-5, "atol": 0})


def test_two_tests_side_by_side():
    columns = {"Stress 1 (MPa)": STRESS, "Strain 1 (%)": 100 * STRAIN}
    columns |= {"Stress 2 (MPa)": 0.85 * STRESS, "Strain 2 (%)": 85 * STRAIN}
    for options in ({}, {"strain_column": "Strain 2 (%)"}):
        with pytest.raises(InputError, match="several tests: Stress 1"):
            record(columns, **options)
    assert record(columns, stress_column="Stress 1 (MPa)").strain_column == "Strain 1 (%)"
    assert record(MPA | {"Stress (ksi)": STRESS / 6.895} | PER_CENT).stress == approx(STRESS)


def test_bare_sizes_beside_us_columns_are_said_to_be_metric():
    columns = {"Load (kip)": STRESS, "Extension (in)": STRAIN}
    bare, given = (
        record(columns, area=area, gauge_length=length).warnings
        for area, length in ((0.2, 2), ("0.2 in^2", "2 in"))
    )
    assert (["so is in mm" in text for text in bare], given) == ([True, True], [])


def test_two_load_cells_beside_one_stress():
    cells = {"Load 1 (kN)": STRESS / 20, "Load 2 (kN)": STRESS / 20}
    assert record(MPA | PER_CENT | cells).stress == approx(STRESS)


@pytest.mark.parametrize(
    "head",
    [
        "True,True\nStress,Strain\nMPa,mm/mm",
        "True stress - true strain curve\nStress (MPa),Strain",
        "Stress (MPa),True strain",
    ],
)
def test_a_true_curve_that_only_a_title_or_its_strain_names(tmp_path, head):
    np.savetxt(
        tmp_path / "t.csv", np.c_[TRUE_STRESS, TRUE_STRAIN], "%.7f", ",", header=head, comments=""
    )
    assert material(tmp_path / "t.csv").sigma_u == approx(STRESS.max(), rel=1e-4)
