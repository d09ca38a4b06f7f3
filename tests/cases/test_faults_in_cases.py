"""Single cases that invite a wrong number, each with the right result or its refusal."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import workbench as wb

CASES = Path(__file__).parents[1] / "faults/cases"
STEEL = {"E": "207 GPa", "sigma_y": 355, "sigma_u": 490}
LINE = wb.Case.load(CASES.with_name("lists") / "line.toml")


def plate(material, **more):
    component = {"t": 20, "a": 5, "c": 25, "W": 500, "membrane": 200} | more
    return {"solution": "plate-surface", "component": component, "material": STEEL | material}


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("profile_ksi", {"reserve_factor": 0.853}),
        ("profile_from_od", {"reserve_factor": 0.399}),
        ("profile_swapped", {"reserve_factor": 1.032}),
        ("twc_force", {"reserve_factor": 0.931}),
        ("short_front", {"K_mat": 42.4}),
        ("residual_with_compression", {"Kr": 0.746}),
        ("leak_outside_girth", {"through_wall_reserve_factor": 0.930}),
    ],
)
def test_the_right_result(name, right):
    found = wb.assess(CASES / f"{name}.toml")
    assert {key: found[key] for key in right} == approx(right, rel=3e-3)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bare_sizes_with_psi", "0.406 mm is too thin"),
        ("twc_bare_moment", "500 N·mm is all but no load"),
        ("bare_sd", r"a\.sd has no unit"),
        ("cov_ten", 'write cov = "10 %"'),
        ("profile_short", "given to 6 mm of a wall of 20 mm"),
    ],
)
def test_refused_with_its_cause(name, message):
    with pytest.raises(wb.InputError, match=message):
        wb.assess(CASES / f"{name}.toml")


def test_an_outside_girth_crack_breaks():
    assert wb.assess(CASES / "leak_outside_girth.toml").leak_or_break == "break"


def test_us_units_settle_a_refusal(cli):
    found = cli("assess --json --units US", CASES / "bare_sizes_with_psi.toml").json
    assert found["reserve_factor"] == approx(0.904, abs=1e-3)
    found = cli("assess --json --units US", CASES / "bare_sd.toml").json
    assert found["failure_probability"] == approx(0.315, abs=5e-3)


def test_a_bare_stress_among_inches_is_named_with_its_other_reading(cli):
    words = "eval plate-surface t=0.5in a=0.2in length=4in membrane=30"
    found = cli(words, "--json").json
    assert found["K"] == approx(5.93, abs=0.01)
    assert found["assumed"] == [
        "membrane has no unit, so was read in MPa. In ksi, K is 40.87 MPa√m."
    ]
    assert "In ksi" in cli(words).out
    assert cli(words, "--json", "--units", "US").json["K"] == approx(40.87, abs=0.01)


@pytest.mark.parametrize(
    "words",
    [
        ["t=0.8in", "a=0.2in", "c=1in", f"profile={CASES / 'profile_half_bare.csv'}"],
        ["t=0.5in", "membrane=30", "bending=10ksi", "--cases", CASES / "eval_inches.csv"],
    ],
)
def test_a_file_or_a_list_skips_no_guard(cli, words):
    assert "so would be read in MPa" in cli("eval plate-surface --json", *words).json["error"]


@pytest.mark.parametrize("depth", [0.2, np.array([0.2]), [0.2, 0.3], np.float32(0.2)])
def test_an_array_skips_no_guard(depth):
    pipe = {"od": "36 in", "t": "0.406 in", "length": "4 in", "pressure": "840 psi"}
    with pytest.raises(wb.InputError, match="a has no unit"):
        wb.pipe_surface(**pipe, a=depth, orientation="axial", side="inside")


@pytest.mark.parametrize("heading", ["stress_ksi", "stress ksi", "Stress [ksi]"])
def test_each_way_to_head_a_profile(tmp_path, heading):
    (tmp_path / "stress.csv").write_text(f"depth %,{heading}\n0,30\n100,10\n")
    body = {"t": 20, "a": 5, "c": 25}
    linear = wb.plate_surface(**body, membrane="20 ksi", bending="10 ksi").K
    assert approx(linear) == wb.plate_surface(**body, profile=tmp_path / "stress.csv").K


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x/t,Stress/SMYS\n0,1\n1,1\n", "each with its unit"),
        ("x/t,Stress\n0,1\n1,-0.5\n", "share of the yield stress"),
        ("depth,Stress (MPa)\n0,10\n100,400\n", "per cent of it"),
        ("Depth from far side (%),Stress (MPa)\n0,10\n100,400\n", "names no face"),
        ("x/t,Stress (MPa)\n0,10\n0.5,#N/A\n1,400\n", r"line 3\) needs both"),
    ],
)
def test_a_profile_in_doubt_is_refused(tmp_path, content, message):
    (tmp_path / "stress.csv").write_text(content)
    with pytest.raises(wb.InputError, match=message):
        LINE.replace(secondary_profile=tmp_path / "stress.csv").assess()


@pytest.mark.parametrize(
    "top", ["r-ri (mm)", "Distance from root (mm)", "Measured from the inside surface\nx (mm)"]
)
def test_each_way_to_name_the_bore(tmp_path, top):
    (tmp_path / "stress.csv").write_text(f"{top},Stress (MPa)\n0,-100\n9.5,100\n")
    found = LINE.replace(secondary_profile=tmp_path / "stress.csv").assess()
    assert found.Kr == approx(LINE.replace(secondary_bending=100).assess().Kr)


def test_a_profile_that_names_no_face_is_tried_from_the_other(tmp_path):
    (tmp_path / "stress.csv").write_text("x/t,Stress (MPa)\n0,-600\n1,600\n")
    case = LINE.replace(a=3, length=200, K_mat=70)
    found = case.replace(secondary_profile=tmp_path / "stress.csv").assess()
    turned = case.replace(secondary_bending=600).assess().reserve_factor
    assert found.conditions[0].endswith(f"from the inside, NOT ACCEPTABLE ({turned:.4g})")


def test_a_profile_whose_title_has_its_unit(tmp_path):
    (tmp_path / "stress.csv").write_text("Stresses in ksi\nx/t,Stress\n0,90\n1,90\n")
    found = LINE.replace(a=4, secondary_profile=tmp_path / "stress.csv").assess()
    assert "in ksi, NOT ACCEPTABLE" in found.conditions[0]


def test_a_bare_deviation_beside_a_mean_in_another_unit_is_refused():
    with pytest.raises(wb.InputError, match=r"force\.sd has no unit"):
        LINE.replace(force={"distribution": "normal", "mean": "2500 kN", "sd": 1000})


def test_a_cycle_hides_no_negative_load():
    girth = LINE.replace(orientation="circumferential", a=5, length=100, K_mat=50, pressure=4)
    cycling = wb.Cycling(pressure=(1, 4))
    found = girth.replace(moment="-600 kN*m", cycling=cycling).assess()
    assert "on the side that it opens, NOT ACCEPTABLE" in found.conditions[0]
    for load, ends in (("-12 MN", ("0 MN", "1 MN")), (None, ("-12 MN", "1 MN"))):
        found = girth.replace(force=load, cycling=wb.Cycling(force=ends)).assess()
        assert found.reserve_factor == approx(
            girth.replace(force="-12 MN", pressure=4).assess().reserve_factor
        )
    slit = LINE.replace(flaw=wb.PipeAxialTwc(ri=100, t=12, c=30), pressure=10, sigma_y=400)
    found = slit.replace(cycling=wb.Cycling(bending=(-220, 220))).assess()
    assert found.reserve_factor == approx(slit.replace(bending=-220).assess().reserve_factor)


def test_a_stress_that_falls_through_its_cycle_is_judged_at_its_high_end():
    case = plate({"K_mat": 60}, a=14, c=30, membrane=0)
    static = wb.assess(plate({"K_mat": 60}, a=14, c=30, membrane=0, bending=600)).reserve_factor
    case["cycling"] = {"membrane": [0, 50], "bending": [600, 0]}
    assert wb.assess(case).reserve_factor == approx(static)
    assert wb.life(case | {"growth": {"law": "bs7910-air"}}).cycles == 0


@pytest.mark.parametrize(
    ("membrane", "bending", "worst"),
    [([0, 100], [0, -700], (100, -700)), ([200, 210], [400, 0], (200, 400))],
)
def test_a_mild_block_hides_no_end_of_another(membrane, bending, worst):
    static = wb.assess(plate({"K_mat": 80}, membrane=worst[0], bending=worst[1])).reserve_factor
    blocks = [
        {"count": 1, "membrane": membrane, "bending": bending},
        {"count": 100, "membrane": [0, 10], "bending": [0, 20]},
    ]
    case = plate({"K_mat": 80}, membrane=0) | {"cycling": {"blocks": blocks}}
    assert wb.assess(case).reserve_factor == approx(static)
    assert wb.life(case | {"growth": {"law": "bs7910-air"}}).cycles == 0


def test_a_grade_does_not_overrule_a_tensile_test(checkout):
    test = {"curve": checkout / "docs/examples/tensile.csv", "area": 78.54, "K_mat": 100}
    with pytest.raises(wb.InputError, match="both a curve and grade"):
        wb.assess(plate({}) | {"material": test | {"grade": "X80"}})


def test_a_depth_under_one_per_cent_may_be_a_fraction():
    assert "NOT ACCEPTABLE (0.755" in LINE.replace(a="0.7 %", length=200).assess().conditions[0]


@pytest.mark.parametrize(
    ("orientation", "heading", "doubted"),
    [
        ("axial", "Axial stress", True),
        ("axial", "Hoop stress", False),
        ("circumferential", "Hoop stress", True),
        ("circumferential", "Axial stress", False),
        ("axial", "Compressive stress", True),
    ],
)
def test_a_profile_of_another_stress_is_a_condition(tmp_path, orientation, heading, doubted):
    (tmp_path / "stress.csv").write_text(f"x/t,{heading} (MPa)\n0,50\n1,50\n")
    case = LINE.replace(orientation=orientation, secondary_profile=tmp_path / "stress.csv")
    assert bool(case.assess().conditions) == doubted


def test_no_system_of_units_settles_a_bare_deviation_of_a_per_cent():
    with pytest.raises(wb.InputError, match="per cent too"):
        LINE.replace(units="metric", a={"distribution": "normal", "mean": "50 %", "sd": 0.04})


def test_a_profile_past_the_wall_is_named(tmp_path):
    (tmp_path / "stress.csv").write_text("depth (in),Stress (MPa)\n0,50\n1,50\n")
    case = LINE.replace(secondary_profile=tmp_path / "stress.csv", units="metric")
    assert "past the wall" in case.assess().assumed[0]


def test_a_thin_tube_is_answered_and_doubted():
    tube = {"od": 50, "t": 0.7, "a": 0.3, "c": 2, "orientation": "axial", "side": "inside"}
    assert "In inches" in wb.pipe_surface(**tube, pressure=2).assumed[0]


def test_any_body_says_that_its_crack_is_closed():
    assert "K is negative" in wb.senb(a=8, W=20, B=10, load=-4000).warnings[0]
    (once,) = wb.deep_surface(ri=150, t=10, a=3, c=1, A0=-100).warnings
    assert "K is negative" in once


def test_a_temperature_beside_a_CTOD_is_named_as_unused():
    found = wb.assess(plate({"CTOD": 0.2, "temperature": "10 C"}))
    assert found.reserve_factor == wb.assess(plate({"CTOD": 0.2})).reserve_factor
    assert "temperature was not used" in str(found.assumed)


def test_a_deeper_flaw_is_no_stronger_where_its_Lr_falls():
    pipe = {"od": "36 in", "t": "0.406 in", "length": "3 in", "side": "inside", "grade": "X52"}
    found = LINE.replace(**pipe, pressure="840 psi", a_t=[0.4, 0.5, 0.6, 0.7]).assess()
    assert found.Lr == approx([0.749, 0.738, 0.731, 0.742], abs=1e-3)  # as the manual has them
    assert (np.diff(found.collapse_Lr) > 0).all() and (np.diff(found.reserve_factor) < 0).all()


def test_a_cov_in_per_cent_is_a_share():
    case = wb.Case.load(CASES / "cov_per_cent.toml").replace(pressure=13)
    plain = case.replace(a={"distribution": "normal", "mean": 3, "cov": 0.2}).assess()
    assert 0 < case.assess().failure_probability == plain.failure_probability


def normal(mean, cov):
    return {"distribution": "normal", "mean": mean, "cov": cov}


@pytest.mark.parametrize(
    "changes",
    [
        {"sigma_y": normal(480, 0.05), "sigma_u": normal(550, 0.05)},
        {"load_factor": normal(1.05, 0.1)},
    ],
)
def test_a_sample_past_a_bound_is_no_failure(changes):
    assert LINE.replace(samples=5000, **changes).assess().failure_probability < 1e-3


def test_the_verdict_says_that_a_plateau_would_turn_it(cli):
    case = plate({"K_mat": 150, "alpha": 1.166, "n": 12}, membrane=345)
    found = wb.assess(case)
    assert (found.acceptable, found.reserve_factor) == (True, approx(1.024, abs=1e-3))
    assert found.conditions == [
        "if the steel has no yield plateau; with one, NOT ACCEPTABLE (0.9026)"
    ]
    case["material"]["plateau"] = True
    assert wb.assess(case).reserve_factor == approx(0.903, abs=1e-3)
    text = " ".join(cli("life", CASES / "life_plateau_unknown.toml").out.split())
    assert "if the steel has no yield plateau; with one, the life is 0 cycles" in text[:300]


def test_charpy_past_its_range_is_a_condition():
    strong = {"charpy": 100, "sigma_y": 900, "sigma_u": 1000}
    assert "480 MPa" in wb.assess(plate(strong)).conditions[0]
    assert wb.assess(plate({"charpy": 100})).conditions == []
    with pytest.raises(wb.InputError, match="temperature"):
        wb.assess(plate({"charpy": 100, "temperature": "0 C"}))


def test_loads_have_signs():
    girth = LINE.replace(orientation="circumferential", a=5, length=200, K_mat=30)
    opened, closed = (girth.replace(moment=f"{sign}500 kN*m").assess() for sign in "+-")
    assert closed.K < girth.assess().K < opened.K
    assert "the side that the moment closes" in closed.conditions[0]
    for load in ({"force": "-100 kN"}, {"pressure": "-1 barg"}):
        found = girth.replace(**load).assess()
        assert found.K < girth.assess().K
        assert any("buckling" in text for text in found.assumed)


def test_a_girth_crack_nearly_right_round_meets_the_endless_one():
    pipe = {"od": 610, "t": 9.5, "a": "75 %", "orientation": "circumferential", "side": "outside"}
    flaws = wb.PipeSurface(**pipe, length=0.99 * np.pi * 610), wb.PipeLong(**pipe)
    nearly, right_round = (LINE.replace(flaw=f, K_mat=400).assess().reserve_factor for f in flaws)
    assert right_round <= nearly * (1 + 1e-9) < 1.02 * right_round
    either_way = LINE.replace(flaw=flaws[0], moment=[5e8, -5e8]).evaluate().K
    assert either_way[1] == approx(either_way[0])


@pytest.mark.parametrize("name", ["in-us-case", "kN"])
def test_a_later_block_without_its_unit_is_refused(name):
    with pytest.raises(wb.InputError, match="block 2 has no unit"):
        wb.life(CASES / f"later-block-without-unit-{name}.toml")


def test_the_sheet_shows_every_input(cli, tmp_path):
    cli("assess --out sheet", CASES / "profile_ksi.toml")
    page = (tmp_path / "sheet/index.html").read_text("utf-8")
    assert all(word in page for word in ("plateau", "profile_ksi.csv"))
