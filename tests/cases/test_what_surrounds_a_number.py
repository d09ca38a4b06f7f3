"""Upper headings, sheet names, comments and the like. Each right value is the flaw typed out."""

from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment
from pytest import approx

import workbench as wb

LINE = Path(__file__).parents[1] / "faults/lists/line.toml"
CASE = wb.Case.load(LINE)
HEADINGS = ["Depth (mm)", "Length (mm)"]


def reserve(**changes):
    return CASE.replace(**changes).assess().reserve_factor


def fails_as(conditions, **meant):
    return f"NOT ACCEPTABLE ({reserve(**meant):.4g})" in " ".join(conditions)


@pytest.fixture
def rows(tmp_path):
    def run(content, case=CASE, **options):
        (tmp_path / "list.csv").write_text(content, "utf-8")
        return wb.assess_cases(case, tmp_path / "list.csv", **options)

    return run


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        page = book.create_sheet(title)
        for line in lines:
            page.append(line)
    book.save(path)
    return book


@pytest.mark.parametrize("group", ["Coating", "Insulation", "Previous run"])
def test_the_thickness_of_another_thing_is_no_wall(rows, group):
    content = f"No,Crack,,{group},\n,Depth (mm),Length (mm),Type,Thickness (mm)\nA,6.5,150,PE,40\n"
    with pytest.raises(wb.InputError, match=f"stands under '{group}'"):
        rows(content)
    found = rows(content, labels="Thickness (mm)")
    assert found.reserve_factor[0] == approx(reserve(a=6.5, length=150))


def test_an_unknown_upper_heading_is_tried_both_ways(rows):
    content = "Crack,,{}\nDepth (mm),Length (mm),Thickness (mm)\n6.5,150,40\n"
    assert fails_as(rows(content.format("Jacket")).conditions[0], a=6.5, length=150)
    assert rows(content.format("Pipe")).assumed[0] == []


@pytest.mark.parametrize(
    ("sheets", "meant"),
    [
        ({"6.4 mm WT": [HEADINGS, [4, 100]]}, {"t": 6.4}),
        ({"Info": [["MAOP", 150, "bar"]], "List": [HEADINGS, [4, 100]]}, {"pressure": 15}),
    ],
)
def test_the_rest_of_a_workbook_is_tried(tmp_path, sheets, meant):
    workbook(tmp_path / "list.xlsx", sheets)
    for source in (tmp_path / "list.xlsx", wb.read_table(tmp_path / "list.xlsx")):
        assert fails_as(wb.assess_cases(LINE, source).conditions[0], a=4, length=100, **meant)


def test_a_comment_may_tell_the_unit(tmp_path):
    book = workbook(tmp_path / "list.xlsx", {"List": [["Depth (mm)", "Length"], [6.5, 8]]})
    book["List"]["B1"].comment = Comment("inches", "")
    book.save(tmp_path / "list.xlsx")
    found = wb.assess_cases(LINE, tmp_path / "list.xlsx")
    assert fails_as(found.conditions[0], a=6.5, length=203.2)


def test_no_sheet_of_flaws_vanishes(cli, tmp_path):
    sheets = {"Body": [HEADINGS, [1, 10], [2, 10]], "Far end": [HEADINGS, [7, 150]]}
    book = workbook(tmp_path / "list.xlsx", sheets)
    assert "--sheet 'Far end'" in cli("assess --json --cases list.xlsx", LINE).json["error"]
    (row,) = cli("assess --json --cases list.xlsx", LINE, "--sheet", "Far end").json["cases"]
    assert row["reserve_factor"] == approx(reserve(a=7, length=150))
    book["Far end"].sheet_state = "hidden"
    book.save(tmp_path / "list.xlsx")
    assert "hidden sheet 'Far end'" in wb.assess_cases(LINE, tmp_path / "list.xlsx").assumed[0][0]


@pytest.mark.parametrize(
    ("content", "row", "meant"),
    [
        ("a,length,MAOP (bar)\n7,150,0\n", 0, {"a": 7, "length": 150}),
        ("a,length,In seam\n4,80,0\n4,80,1\n", 1, {"a": 4, "length": 80, "weld": "as-welded"}),
    ],
)
def test_a_zero_or_a_one_may_be_a_word(rows, content, row, meant):
    conditions = rows(content).conditions
    assert fails_as(conditions[row], **meant)
    assert conditions.map(len).sum() == 1


def test_a_weaker_row_has_a_lower_tensile_strength(rows):
    tough, content = CASE.replace(K_mat=200), "a,length,SMYS (MPa),MAOP (bar)\n4,120,290,95\n"
    as_X42 = tough.replace(a=4, length=120, grade="X42", pressure=9.5).assess().reserve_factor
    (condition,) = rows(content, tough).conditions[0]
    assert float(condition.split("(")[-1][:-1]) == approx(as_X42, abs=0.01)


def test_a_bare_Rm_is_no_radius(rows):
    with pytest.raises(wb.InputError, match="Rm=sigma_u"):
        rows("a,length,Rm\n6,150,460\n")


def test_rows_that_look_like_something_else(rows):
    again = rows("Tag,a (mm),c (mm)\nF1,2,10\nTag,a (in),c (in)\nF3,0.28,3\n")
    assert "another unit, in" in again.error[2]
    named = rows("ID,a,length\nF1,2,150\nF2,7,20\nMAX-1,7,150\n")
    assert named.reserve_factor[2] == approx(reserve(a=7, length=150))
    assert "cannot be assessed" in rows("a,length\n0.28,6\n0.38,6\n").conditions[1][0]


def test_a_row_on_the_other_face_of_a_bent_wall(rows):
    found = rows("a,Side\n2,External\n2,Internal\n", CASE.replace(secondary_bending=-50))
    assert found.conditions.tolist() == [[], ["if that stress is the same from either face"]]


def test_a_column_that_is_taken_alone_may_or_may_not_have_been_converted(tmp_path):
    (tmp_path / "list.csv").write_text("Depth (in),Length\n,in\n0.28,6\n")
    table = wb.read_table(tmp_path / "list.csv")
    found = CASE.replace(a=table["Depth (in)"] * 25.4).assess()
    assert found.reserve_factor == approx([reserve(a=7.112)])
    found = CASE.replace(a=5.9, length=table["Length"]).assess()
    assert fails_as(found.conditions, a=5.9, length=152.4)


def test_an_array_of_depths_below_one_may_be_in_inches():
    found = CASE.replace(a=np.array([0.28, 0.15]), length=np.array([6, 3])).assess()
    assert fails_as(found.conditions, a=7.112, length=152.4)


def test_the_unit_of_a_column_that_was_dropped_says_nothing(tmp_path):
    (tmp_path / "list.csv").write_text("a,length,Joint (ft)\n2,50,40\n")
    found = wb.assess_cases(LINE, wb.read_table(tmp_path / "list.csv")[["a", "length"]])
    assert (found.reserve_factor[0], found.assumed[0]) == (approx(reserve()), [])


def test_a_bare_index_is_tried_and_does_not_overrule_the_case():
    found = wb.assess_cases(LINE, pd.DataFrame({"t": [6.4], "a": 4, "c": 50}).set_index("t"))
    assert found.t_used.iloc[0] == 9.5
    assert fails_as(found.conditions.iloc[0], a=4, c=50, t=6.4)


def test_a_decimal_is_a_number():
    assert wb.senb(a=Decimal(10), W=20, B=10, load=1e3).K == wb.senb(a=10, W=20, B=10, load=1e3).K


@pytest.mark.parametrize(
    ("head", "certain"),
    [
        ("Depth from OD to ID (mm)", True),
        ("Distance from OD towards bore (mm)", True),
        ("Depth OD to ID (mm)", True),
        ("Measured from outside to inside\nDepth (mm)", True),
        ("Inside or not: depth OD to ID (mm)", False),
        ("Data from root pass model\nDepth (mm)", False),
    ],
)
def test_the_face_that_a_profile_runs_from(tmp_path, head, certain):
    (tmp_path / "stress.csv").write_text(f"{head},stress (MPa)\n0,400\n9.5,-400\n")
    found = CASE.replace(a=4, length=100, secondary_profile=tmp_path / "stress.csv").assess()
    meant = {"a": 4, "length": 100, "secondary_bending": 400}
    assert found.acceptable != certain
    assert found.reserve_factor == approx(reserve(**meant)) or fails_as(found.conditions, **meant)


def test_declared_units_leave_the_doubts_that_they_cannot_settle():
    girth = {"orientation": "circumferential", "a": 6, "length": 150}
    found = CASE.replace(units="metric", moment=900, **girth).assess()
    assert fails_as(found.conditions, moment="900 kN*m", **girth)
    sizes = {"od": "610 mm", "t": "9.5 mm", "a": "6 mm", "length": "120 mm", "weld": "PWHT"}
    sizes |= {"sigma_y": "448 MPa", "sigma_u": "531 MPa"}
    found = CASE.replace(**sizes, K_mat="99 MPa√m").replace(units="US", CTOD=0.05).assess()
    assert fails_as(found.conditions, CTOD="0.05 mm", **sizes)


SENB = {"solution": "senb", "component": {"a": 8, "W": 20, "B": 10, "load": 7360}}
SENB["material"] = {"E": 2e5, "sigma_y": 400, "sigma_u": 550, "alpha": 1, "n": 8, "K_mat": 45}


def test_a_plateau_lowers_the_curve_from_J_before_yield():
    case = SENB | {"assessment": {"curve": "J"}}
    right = wb.assess(case | {"material": SENB["material"] | {"plateau": True}}).reserve_factor
    assert f"NOT ACCEPTABLE ({right:.4g})" in wb.assess(case).conditions[0]


def test_a_negative_load_may_be_the_machines_sign():
    pushed, pulled = (
        wb.assess(SENB | {"component": SENB["component"] | {"load": load}}) for load in (-8e3, 8e3)
    )
    assert f"NOT ACCEPTABLE ({pulled.reserve_factor:.4g})" in pushed.conditions[0]
    assert CASE.replace(pressure="-60 bar").assess().conditions == ["if it does not buckle"]


@pytest.mark.parametrize("command", ["assess", "life"])
def test_a_case_file_holds_one_flaw(cli, tmp_path, command):
    text = LINE.read_text("utf-8").replace("a = 2", "a = [2, 3]")
    more = '[cycling]\npressure = ["0 bar", "80 bar"]\n[growth]\nlaw = "bs7910-air"\n'
    (tmp_path / "case.toml").write_text(text + more)
    assert "a has several values" in cli(f"{command} case.toml --json").json["error"]


def test_a_comment_on_a_flaw_is_tried_for_that_flaw(tmp_path):
    book = workbook(tmp_path / "list.xlsx", {"List": [HEADINGS, [2, 150], [2, 150]]})
    book["List"]["A3"].comment = Comment("field depth 7.5 mm", "")
    book.save(tmp_path / "list.xlsx")
    for source in (tmp_path / "list.xlsx", wb.read_table(tmp_path / "list.xlsx")):
        first, second = wb.assess_cases(LINE, source).conditions
        assert (first, fails_as(second, a=7.5, length=150)) == ([], True)


@pytest.mark.parametrize("over", ["Coating", "Crack,Crack,Coating"])
def test_a_short_upper_row(rows, over):
    with pytest.raises(wb.InputError, match="stands under 'Coating'"):
        rows(f"{over}\na (mm),length (mm),Thickness (mm),Remarks\n6.5,150,40,x\n")


@pytest.mark.parametrize(
    "over",
    [
        ",Ultrasonic test report",
        "Cracks discovered in the north line,,March",
        "Client,Acme Pipelines,Inspector,J Glover",
    ],
)
@pytest.mark.parametrize("remark", ["burial depth 1200 mm", "re-inspect at least yearly"])
def test_ordinary_titles_and_remarks_are_no_condition(rows, over, remark):
    found = rows(f"{over}\nRemark,a (mm),length (mm),t (mm)\n{remark},5.5,150,12.7\n")
    assert (found.acceptable[0], found.conditions[0]) == (True, [])


def test_a_tally_and_a_legend_are_not_of_the_flaws(tmp_path):
    sheets = {"List": [HEADINGS, [4, 80], [4, 80]], "Joints": [["Joint", "Length (m)"], [1, 12]]}
    workbook(tmp_path / "list.xlsx", sheets | {"Legend": [["HAZ", "heat affected zone"]]})
    assert wb.assess_cases(LINE, tmp_path / "list.xlsx").conditions.tolist() == [[], []]


def test_an_index_with_units_is_an_input():
    flaws = pd.DataFrame({"t": ["6.4 mm"], "a": 4, "c": 50}).set_index("t")
    assert wb.assess_cases(LINE, flaws).t_used.iloc[0] == 6.4


def test_a_whole_low_pressure_has_no_point_to_doubt():
    assert CASE.replace(a=4, length=100, pressure="10 psi").assess().conditions == []


def test_a_label_still_tells_of_another_kind_of_flaw(rows):
    found = rows("a,Kind\n2,Hook crack\n2,Dent w/ crack\n", labels=["Kind"])
    assert found.conditions.tolist() == [[], ["if the flaw is not in a dent or a gouge"]]
    girth = wb.Case(wb.PipeTwc(od=324, t=9.5, length=150), CASE.loading, CASE.material)
    found = rows("length,Direction\n150,Axial\n150,Circ.\n", girth, labels=["Direction"])
    assert found.conditions.tolist() == [["if the flaw is not axial"], []]


@pytest.mark.parametrize("walls", ["9.5 / 6.4 mm", "9.5 mm, 6.4 mm", "9.5 mm and 6.4 mm"])
def test_each_of_several_walls_is_tried(tmp_path, walls):
    sheets = {"Cover": [["Wall thickness", walls]], "List": [HEADINGS, [4, 100]]}
    workbook(tmp_path / "list.xlsx", sheets)
    found = wb.assess_cases(LINE, tmp_path / "list.xlsx")
    assert fails_as(found.conditions[0], a=4, length=100, t=6.4)


def test_a_stress_belongs_to_the_plane_that_it_was_given_for(rows):
    found = rows("a,orientation\n2,axial\n2,girth\n", CASE.replace(membrane=20))
    assert found.conditions.tolist() == [[], ["if that stress is the same across either plane"]]


def test_a_bending_stress_may_be_the_pipes_or_the_walls(rows):
    with pytest.raises(wb.InputError, match="may be a size, a load"):
        rows("a,Bending stress (MPa)\n2,130\n")


@pytest.mark.parametrize("orientation", ["axial", "circumferential"])
@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.parametrize("bending", [-300, 200])
def test_under_bending_a_deeper_crack_is_no_stronger(orientation, side, bending):
    sizes = {"a": np.linspace(3, 7.5, 12)[:, None], "length": np.array([45, 88, 200])}
    found = CASE.replace(**sizes, orientation=orientation, side=side, bending=bending).assess()
    assert (np.diff(found.reserve_factor, axis=0) < 1e-3).all()


@pytest.mark.parametrize("note", ["MAOP uprated to 150 bar", "MAOP increased from 80 to 150 bar"])
def test_a_note_of_a_change(rows, note):
    found = rows(f"{note}\n\nid,a,length\nF1,4,100\n")
    assert fails_as(found.conditions[0], a=4, length=100, pressure=15)


def test_a_large_compressive_stress_may_buckle_a_pipe():
    found = CASE.replace(orientation="circumferential", pressure=None, membrane=-300).assess()
    assert found.conditions == ["if it does not buckle"]
