"""Lists of flaws as they come from the field. Each right value is that of the flaw typed out."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import workbench as wb

LISTS = Path(__file__).parents[1] / "faults/lists"
LINE = LISTS / "line.toml"
DEEP = {"a": 6.65, "length": 200}  # 70 % of the wall


def typed_out(**changes):
    return wb.Case.load(LINE).replace(**changes).assess().reserve_factor


@pytest.fixture
def listed(cli, tmp_path):
    def run(content, *more, case=LINE):
        path = LISTS / content
        if "\n" in content:
            (path := tmp_path / "list.csv").write_text(content, "utf-8")
        return cli("assess --json", case, "--cases", path, *more)

    return run


def reserves(ran):
    return [row.get("reserve_factor") for row in ran.json["cases"]]


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("per_cent_wt.csv", [0.755]),
        ("per_cent_first.csv", [1.845]),
        ("per_cent_format.xlsx", [1.795, 0.755]),
        ("unit_no_space.csv", [0.759]),
        ("unit_row.csv", [0.759]),
        ("units_column.csv", [0.759]),
        ("unit_in_format.xlsx", [1.782, 0.759]),
        ("maop_text.csv", [0.841]),
        ("grade.csv", [1.256, 0.957]),
        ("weld.csv", [0.138]),
        ("thk.csv", [0.876]),
        ("row_as_note.csv", [1.795, 0.755]),
    ],
)
def test_the_list_is_understood(listed, name, right):
    ran = listed(f"list_{name}")
    assert (ran.status, reserves(ran)) == (0, approx(right, abs=2e-3))
    assert not any(row["conditions"] for row in ran.json["cases"])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *[(each, 70) for each in ("%WT", "% Wall", "Depth % wt", "depth_pct", "Peak depth [%]")],
        *[(each, 6.65 / 25.4) for each in ("depth_in", '"Depth, in"', "Depth [inches]", "a / in")],
        ("Depth (mils)", 6650 / 25.4),
        ("a/t", 0.7),
        ("Depth/WT", 0.7),
        *[(each, 6.65 / 25.4) for each in ("Depth″", "DepthIn", "DEPTHINCHES")],
        ("Depth", "70%"),
        ("Depth", "0.665 cm"),
    ],
)
def test_each_way_to_write_a_depth(listed, heading, cell):
    assert reserves(listed(f"{heading},Length (mm)\n{cell},200\n")) == approx([typed_out(**DEEP)])


@pytest.mark.parametrize(
    ("heading", "cell", "same"),
    [
        ("NWT", 8, {"t": 8}),
        ("tnom", 8, {"t": 8}),
        ("Pmax (bar)", 100, {"pressure": 10}),
        ("MAOP (psia)", 1014.696, {"pressure": "1000 psi"}),
        ("YS", 300, {"sigma_y": 300}),
        ("SMYS", "X42", {"sigma_y": "42 ksi", "sigma_u": "60 ksi"}),
        ("Grade", "API 5L L360NB", {"sigma_y": 360, "sigma_u": 460}),
        ("charpy (ft-lb)", 20, {"charpy": 27.11636}),
        ("plateau", "yes", {"plateau": True}),
        ("Direction", "Circ.", {"orientation": "circumferential"}),
        ("Surface", "I.D.", {"side": "inside"}),
        ("weld", "PWHT", {"weld": "heat-treated"}),
        *[("PWHT", cell, {"weld": "as-welded"}) for cell in ("None", "No", 0)],
        *[("PWHT", cell, {"weld": "heat-treated"}) for cell in ("Y", 1, "PWHT")],
        ("A/C", "C", {"orientation": "circumferential"}),
        ("Int/Ext", "I", {"side": "inside"}),
        ("Internal", "Yes", {"side": "inside"}),
        ("WT (in)", "3/8", {"t": 9.525}),
        ("Inside diameter (mm)", 500, {"od": 519}),
    ],
)
def test_a_column_replaces_the_value_of_the_case(listed, heading, cell, same):
    ran = listed(f"a (mm),length (mm),{heading}\n4,100,{cell}\n")
    assert reserves(ran) == approx([typed_out(a=4, length=100, **same)], rel=1e-5)


def test_none_is_a_state_of_weld_and_no_blank(cli, tmp_path):
    wb.Case.load(LINE).replace(weld="as-welded").save(tmp_path / "welded.toml")
    for rows in ("4,100,none\n", "4,100,None\n4,100,PWHT\n"):
        (tmp_path / "list.csv").write_text(f"a,length,weld\n{rows}")
        ran = cli("assess --json welded.toml --cases list.csv")
        assert reserves(ran)[0] == approx(typed_out(a=4, length=100))


def test_where_units_are_mixed_every_result_is_headed_by_its_own(cli, tmp_path):
    (tmp_path / "list.csv").write_text("a (mm),length (in)\n4,4\n")
    assert "critical_size (mm)" in cli("assess --cases list.csv", LINE).out


def test_each_row_may_be_another_body(listed):
    ran = listed("solution,a (mm),length (mm)\npipe-surface,4,100\npipe-long,4,\n")
    case = {"od": 610, "t": 9.5, "a": 4, "orientation": "axial", "side": "outside"}
    endless = wb.Case(wb.PipeLong(**case), wb.Loading(pressure=8), wb.Case.load(LINE).material)
    assert reserves(ran) == approx([typed_out(a=4, length=100), endless.assess().reserve_factor])
    (row,) = listed("solution,a (mm),length (mm)\nplate-surface,4,100\n").json["cases"]
    assert "The case gives pressure" in row["error"]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *[
            ("Cv", 20),
            ("Mb", 300),
            ("SF", 1.5),
            ("Q (ksi)", 20),
            ("Kind", "X42"),
            ("Type", "Circ."),
        ],
        *[("Pressure at elevation", 9), ("Material", "A106"), ("Location", "HAZ"), ("Sch", 10)],
        *[("In weld", "Y"), ("Units", "imperial"), ("Units", "in/MPa"), ("Pipe", "5L X42 ERW")],
    ],
)
def test_a_column_that_may_be_an_input_stops_the_run(listed, heading, cell):
    content = f"a (mm),length (mm),{heading}\n4,100,{cell}\n"
    ran = listed(content)
    assert (ran.status, f"'{heading}'" in ran.json["error"]) == (2, True)
    (row,) = listed(content, "--label", heading).json["cases"]
    assert row["reserve_factor"] == approx(typed_out(a=4, length=100))
    assert row["assumed"] == []


def test_any_other_column_is_named_in_each_row(listed):
    rows = listed("Joint,a (mm),length (mm)\n10,4,100\n20,2,50\n").json["cases"]
    assert [row["assumed"] for row in rows] == [["Taken for no input, and not used: 'Joint'."]] * 2


@pytest.mark.parametrize(
    ("name", "case", "errors"),
    [
        ("list_bare_cell.csv", "line", [None, "has no unit"]),
        ("list_direction.csv", "girth", [None, "'oblique'"]),
        ("list_first_row_dashes.csv", "line", ["a is blank", None]),
        ("list_first_row_text.csv", "line", ["'>80'", None, None]),
        ("error_cell.xls", "workbooks", [None, "#DIV/0!"]),
        ("formula_zero.xlsx", "workbooks", [None, "no saved value"]),
    ],
)
def test_a_bad_row_is_an_error_and_not_acceptable(listed, name, case, errors):
    ran = listed(name, case=LISTS / f"{case}.toml")
    assert ran.status == 2
    for row, error in zip(ran.json["cases"], errors, strict=True):
        if error:
            assert (error in row["error"], row["acceptable"]) == (True, False)
        else:
            assert row["reserve_factor"] > 0


@pytest.mark.parametrize("name", ["plain.xlsx", "plain.xls", "sections.xlsx"])
def test_a_cell_shown_in_per_cent(listed, name):
    ran = listed(f"percent_{name}", case=LISTS / "workbooks.toml")
    assert reserves(ran) == approx([1.408, 0.625], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "message"),
    [("fractions", "no depth above 1 %"), ("semicolon_psi", "'1,160' could hold")],
)
def test_what_could_be_either_is_refused(listed, name, message):
    assert message in listed(f"list_{name}.csv").json["error"]


def test_a_moment_in_the_wrong_unit_is_no_safe_row(listed, checkout):
    (row,) = listed("list_bare_moment.csv", case=checkout / "docs/examples/pipe-twc.toml").json[
        "cases"
    ]
    assert "300 N·mm is all but no load" in row["error"]


@pytest.mark.parametrize("first", ["Note: dig first", "# 2", "Total", "Max", "", "mm"])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_no_first_cell_hides_a_flaw(listed, first, place):
    rows = ["ok,20,50", "ok,20,50"]
    rows.insert(place, f"{first},70,200")
    ran = listed("\n".join(["Comment,Depth (%),Length (mm)", *rows, ""]))
    assert reserves(ran)[place] == approx(typed_out(**DEEP))


def test_each_other_line_is_named_as_skipped(listed):
    found = listed("Run of 2024\nid,Depth (%),Length (mm)\nF1,20,50\nF2,70,200\n").json
    assert len(found["cases"]) == 2
    assert found["skipped"] == [{"line": 1, "text": "Run of 2024"}]


def test_a_frame_keeps_its_index_and_a_failed_row_is_false():
    flaws = pd.DataFrame({"Depth (%)": [5, 20, 90, 70], "Length (mm)": [9, 50, 200, 200]})[1:]
    rows = wb.assess_cases(LINE, flaws)
    assert rows.acceptable.to_dict() == {1: True, 2: False, 3: False}
    assert not wb.assess_cases(LINE, flaws[:2]).acceptable.all()


def test_a_renamed_column_keeps_the_unit_of_its_file():
    flaws = wb.read_table(LISTS / "list_unit_row_short.csv")
    rows = wb.assess_cases(LINE, flaws.rename(columns={"D": "a", "L": "length"}))
    assert rows.reserve_factor[0] == approx(0.759, abs=1e-3)


def test_the_index_and_a_heading_of_two_rows_are_read():
    flaws = pd.DataFrame({"id": ["F1"], "a": [4], "length": [100], "WT (mm)": [8]})
    rows = wb.assess_cases(LINE, flaws.set_index(["id", "WT (mm)"]))
    assert (rows.reserve_factor.iloc[0], rows.assumed.iloc[0]) == (
        typed_out(a=4, length=100, t=8),
        [],
    )
    assert "WT (mm)" not in rows
    two_rows = pd.DataFrame({("Depth", "%"): [70], ("Length", "mm"): [200]})
    assert wb.assess_cases(LINE, two_rows).reserve_factor[0] == approx(typed_out(**DEEP))


@pytest.mark.parametrize(
    "content",
    [
        ",Half\nDepth (%),Length (mm)\n70,100\n",
        "%,cm\nDepth,Length\n70,20\n",
        "t,Depth,Depth unit,Length (mm)\n9.5,0.665,cm,200\n",
        "Depth (%),Length,UoM\n70,20,cm\n20,2,tbc\n",
        "Client: Acme\nTool: UT 2\nRun: 3 of 4\nDepth (%),Length (mm)\n70,200\n",
    ],
)
def test_each_place_for_a_unit(listed, content):
    assert reserves(listed(content))[0] == approx(typed_out(**DEEP))


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("a,Length (mm),Length unit\n4,8,in\n", "is in mm, but Length unit says in"),
        ("a (mm),Length (mm),Units\n4,8,in\n", "is in mm, but Units says in"),
        ("a,length,Units\n4,80,mm\n4,8,tbc\n", "'tbc', which is no unit"),
        ("id,a (mm),length (mm)\nF1,4,80\n,in,in\nF2,0.3,8\n", "another unit, in"),
        ("id,a,length\nF1,4,80\nCrack 4,,\n", "a is blank"),
    ],
)
def test_a_row_in_doubt_is_an_error(listed, content, error):
    assert error in listed(content).json["cases"][-1]["error"]


def test_map_does_not_overrule_the_file(listed):
    ran = listed("Depth (in),length (in)\n0.2,4\n", "--map", "Depth (in)=a (mm)")
    assert "is in inches by its file" in ran.json["error"]


@pytest.mark.parametrize(
    ("content", "meant"),
    [
        ("Lengths in inches\nDepth (%),Length\n70,8\n", {"a": 6.65, "length": 203.2}),
        ("Depth (%),Length\n70,8\n\nAll sizes in inches\n", {"a": 6.65, "length": 203.2}),
        ("Depth (%),Length (mm)\n0.7,200\n30,50\n", DEEP),
        ("MAOP: 150 bar\na,length\n4,100\n", {"a": 4, "length": 100, "pressure": 15}),
        *[
            (f"{title}\n\nid,a,length\nF1,4,100\n", {"a": 4, "length": 100, "pressure": "2000 psi"})
            for title in (
                "MAOP 2000 psig",
                "MAOP: 2,000 psig",
                "MAOP,2000,psig",
                "OD: 610 mm  MAOP: 2000 psi",
                "Client,MAOP (psi)\nAcme,2000",
            )
        ],
        (
            'Pipe: 24" x 0.220"\nid,a,length\nF1,4,100\n',
            {"a": 4, "length": 100, "t": 5.588, "od": 609.6},
        ),
        ("a,length,Pipe\n4,100,610 x 5.6\n", {"a": 4, "length": 100, "t": 5.6}),
        ("a,length,WT\n4,100,\n1,10,5.6\n", {"a": 4, "length": 100, "t": 5.6}),
        ("a,length,PWHT\n4,100,\n1,10,Yes\n", {"a": 4, "length": 100, "weld": "as-welded"}),
        ("WT,5.6,mm\n\nid,a,length\nF1,4,100\n", {"a": 4, "length": 100, "t": 5.6}),
        ("Grade,A\n\nid,a,length\nF1,4,100\n", {"a": 4, "length": 100, "grade": "A"}),
        ("a,length,Comment\n4,100,in the seam\n", {"a": 4, "length": 100, "weld": "as-welded"}),
        ("a,length,Remark\n4,100,old Gr. A pup\n", {"a": 4, "length": 100, "grade": "A"}),
    ],
)
def test_what_the_file_says_elsewhere_is_a_condition(listed, content, meant):
    row = listed(content).json["cases"][0]
    assert row["acceptable"]
    assert row["conditions"][0].endswith(f"NOT ACCEPTABLE ({typed_out(**meant):.4g})")


def test_a_blank_is_tried_with_the_value_above_it(listed):
    rows = listed("a,length,WT\n1,10,5.6\n4,100,\n1,10,12\n4,100,\n").json["cases"]
    assert [bool(row["conditions"]) for row in rows] == [False, True, False, False]


@pytest.mark.parametrize(
    ("units", "content", "other"),
    [
        ("metric", "All in inches\nDepth,Length\n0.28,8\n", "in inches"),
        ("metric", "Depth,Length (in)\n0.28,8\n", "in inches"),
        ("US", "Depth (mm),Length (mm),MAOP\n4,100,150\n", "in bar"),
        ("US", "All in mm\nDepth (%),Length (mm),WT\n40,100,3.9\n", "in mm"),
    ],
)
def test_declared_units_do_not_silence_the_list(listed, tmp_path, units, content, other):
    case = wb.Case.load(LINE).replace(od="610 mm", t="9.5 mm", a="2 mm", length="50 mm")
    case = case.replace(sigma_y="448 MPa", sigma_u="531 MPa", K_mat="100 MPa√m")
    case = case.replace(units=units)
    case.save(tmp_path / "case.toml")
    (row,) = listed(content, case=tmp_path / "case.toml").json["cases"]
    assert f"{other}, NOT ACCEPTABLE" in row["conditions"][0]


def test_a_kind_of_flaw_that_the_body_is_not(listed):
    rows = listed("a,length,Note\n2,50,crack in dent\n2,50,indented text\n").json["cases"]
    assert [row["conditions"] for row in rows] == [["if the flaw is not in a dent or a gouge"], []]


def test_of_two_columns_for_one_input_neither_is_favoured(listed):
    error = listed("a,length,Nom. WT,Actual WT\n4,100,9.5,6\n").json["error"]
    assert "--label 'Nom. WT' or --label 'Actual WT'" in error


def test_a_flaw_right_through_the_wall_of_the_title(listed):
    (row,) = listed("WT: 6.4 mm\na,length\n6.5,30\n").json["cases"]
    assert row["conditions"][0].endswith("it cannot be assessed")


def test_one_row_s_remarks_are_no_condition_of_another(listed):
    content = "a,length,comment\n5,100,axial in seam weld\n3,30,x\n"
    first, second = listed(content, case=LISTS / "girth.toml").json["cases"]
    assert (bool(first["conditions"]), second["conditions"]) == (True, [])


@pytest.mark.parametrize("name", ["t", "n", "Distance (m)", "side", "cycle"])
def test_an_index_that_may_be_a_count_is_named_and_not_used(name):
    rows = wb.assess_cases(LINE, pd.DataFrame([DEEP], pd.Index([20], name=name)))
    assert rows.reserve_factor[20] == approx(typed_out(**DEEP))
    assert f"'{name}'" in rows.assumed[20][0]


def test_a_title_that_agrees_with_the_case_is_no_condition(listed):
    (row,) = listed("MAOP: 80 bar\nWall: 9.5 mm\na,length\n4,100\n").json["cases"]
    assert (len(row["assumed"]), row["conditions"]) == (1, [])
    assert row["assumed"][0].startswith("No input was taken from line 1 ('MAOP: 80 bar'), 2")


@pytest.mark.parametrize(
    ("title", "meant"),
    [
        *[
            (t, {"od": 914.4, "t": 7.62})
            for t in ("36 in OD x 0.3 in WT", '36" x 0.300"', "914.4 mm x 7.62 mm")
        ],
        *[(t, {"od": 1066.8}) for t in ("42-inch mainline", "NPS 42", "Pipe diameter (in),42")],
        *[(t, {"t": 5.588}) for t in ("0.22 in wall", "0.22 WT", "WT,0.22")],
        *[(t, {"pressure": 15}) for t in ("150 barg MAOP", "(MAOP 150 bar)", "MAOP is 150 bar")],
        ("WT 7/32 in", {"t": 5.55625}),
        ("Pipe 610 x 5 mm", {"t": 5}),
    ],
)
def test_each_way_for_a_title_to_name_the_pipe(listed, title, meant):
    (row,) = listed(f"{title}\n\nid,a,length\nF1,4,100\n").json["cases"]
    assert row["conditions"][0].endswith(
        f"NOT ACCEPTABLE ({typed_out(a=4, length=100, **meant):.4g})"
    )


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("Leak", "Y", "N"),
        ("On long seam", "Y", "N"),
        ("Comment", "Lack of fusion", "Crack"),
        ("In dent", "Yes", ""),
        ("Surface breaking", "No", "Yes"),
        ("Interacting", "TRUE", "FALSE"),
        ("Comment", "no 3 in dent", "no dent"),
        ("Comment", "in weld", "not in weld"),
        *[("Comment", each, "PWHT") for each in ("seam without PWHT", "non-PWHT", "PWHT: no")],
        ("Comment", "X70 to Gr. A transition", "wall 5 %"),
        ("Comment", "wall 6 mm; MAOP 10 bar", "MAOP 10 bar"),
        ("Pipe", "24 x 7/32", "24 x 3/8"),
        ("Line", "NPS 42", "NPS 24"),
    ],
)
def test_a_flag_or_a_remark_concerns_its_own_row(listed, heading, yes, no):
    rows = listed(f"a,length,{heading}\n4,100,{yes}\n4,100,{no}\n").json["cases"]
    assert [bool(row["conditions"]) for row in rows] == [True, False]


def test_a_remark_is_tried_however_long_the_list_and_whatever_its_columns(listed):
    walls = [*(9.5 + k / 100 for k in range(80)), 5.6]
    rows = "".join(f"4,100,,measured WT {wall} mm\n" for wall in walls)
    found = listed(f"a,length,WT,Comment\n{rows}").json["cases"]
    assert [bool(row["conditions"]) for row in found] == [False] * 80 + [True]
    assert found[-1]["conditions"][0].endswith(f"({typed_out(a=4, length=100, t=5.6):.4g})")
    own, blank = listed("WT 5.6 mm\nid,a,length,WT\nA,4,100,9.5\nB,4,100,\n").json["cases"]
    assert (own["conditions"], bool(blank["conditions"])) == ([], True)


def test_a_title_that_redefines_a_column_is_a_condition(listed):
    (row,) = listed("Lengths are half lengths\nid,a,length\nF1,4,100\n").json["cases"]
    assert row["conditions"] == ["if line 1 does not change what a column means"]


def test_an_index_with_a_trade_s_name_is_that_input():
    rows = wb.assess_cases(LINE, pd.DataFrame([DEEP | {"WT": 12}]).set_index("WT"))
    assert rows.reserve_factor.iloc[0] == approx(typed_out(**DEEP, t=12))


def test_an_index_is_the_depth_where_nothing_else_is():
    rows = wb.assess_cases(LINE, pd.DataFrame([DEEP]).set_index("a"))
    assert rows.reserve_factor.iloc[0] == approx(typed_out(**DEEP))


def test_read_table_sets_aside_true_summaries_only(tmp_path):
    def read(text):
        (tmp_path / "table.csv").write_text(text)
        return wb.read_table(tmp_path / "table.csv")

    rows = "id,a,c\nA,1,4\nB,2,9\nC,3,5\n"
    assert read(f"{rows}Min,1,4\nMax,3,9\nMean,2,6\n").a.tolist() == [1, 2, 3]
    assert read(f"{rows}Max,7,200\n").a.tolist() == [1, 2, 3, 7]
    assert len(read("n,a,c,note\n1001,9,20,\n1002,2,200,\n1003,9,200,max of cluster\n")) == 3
    assert read("a,c,K\n1,4,5\n2,5,6\n3,4,4\nMax,5,6\n").a.dtype == float
    assert read("depth;length;K\n1,250;10;3\n2,500;20;4\n").depth.tolist() == [1.25, 2.5]
    assert [*read("Residual\nx,y\n1,2\n2,3\n")] == ["x", "y"]


def test_a_name_alone_amid_the_flaws_is_one_that_was_not_sized(listed):
    rows = listed("id,a,length\nSCC-A,4,80\nSCC-B,,\nSCC-C,4,80\nEnd of report\n").json["cases"]
    assert [row["error"] for row in rows] == [None, "a is blank.", None]


def test_a_size_that_no_column_gives_may_be_in_an_unused_one(listed):
    (row,) = listed("length,Q7\n100,9\n").json["cases"]
    assert row["conditions"] == ["if no unused column holds a"]


def test_a_specified_minimum_is_raised_for_residual_stress(listed):
    by_grade = listed("a,length,weld,Grade\n2,50,as-welded,L360\n")
    assert reserves(listed("a,length,weld,SMYS,SMTS\n2,50,as-welded,360,460\n")) == reserves(
        by_grade
    )
    assert reserves(listed("a,length,weld,YS,UTS\n2,50,as-welded,360,460\n")) > reserves(by_grade)


def test_one_large_row_lifts_no_doubt_from_the_others(listed, checkout):
    case = checkout / "docs/examples/pipe-twc.toml"
    slight, large = listed("id,moment\nA,300\nB,1500\n", case=case).json["cases"]
    assert "all but no load" in slight["error"]
    assert "in kN·m, NOT ACCEPTABLE" in large["conditions"][0]


def test_a_row_is_no_average_for_its_first_letters(listed):
    assert len(reserves(listed("id,a,length\nA,5,99\nB,5,99\nAvenue 3,5,99\n"))) == 3


def test_a_failed_row_does_not_last(checkout):
    rows = wb.life_cases(
        checkout / "docs/examples/pipeline-life.toml", pd.DataFrame({"a (%)": [99]})
    )
    assert rows.lasts_service.tolist() == [False]


def test_the_sheet_names_a_flaw_too_deep_to_assess(cli, tmp_path):
    (tmp_path / "list.csv").write_text("id,Depth (%),Length (mm)\nmild,20,50\ndeepest,90,200\n")
    cli("assess --cases list.csv --out sheet", LINE)
    page = (tmp_path / "sheet/index.html").read_text("utf-8")
    assert 0 < page.index("deepest") < page.index("mild")


@pytest.mark.parametrize(
    ("content", "meant"),
    [
        ("a,length,Remark\n4,200,re-measured: depth 6.65 mm\n", DEEP),
        ("a,length,Remark\n4,200,dig found it 70 % deep\n", DEEP),
        ("a,length,Remark\n6.65,20,8 in long on the dig\n", {"a": 6.65, "length": 203.2}),
        (f"a,length,Remark\n4,100,{'seen again; ' * 60}MAOP 150 bar\n", {"pressure": 15}),
        (f"{'Report of a run; ' * 20}MAOP 150 bar\n\nid,a,length\nF1,4,100\n", {"pressure": 15}),
        ("id,a,length\nF1,4,100\n" + "# nothing\n" * 300 + "# MAOP 150 bar\n", {"pressure": 15}),
        ("a,length,MAOP (psi)\n4,100,2.175\n", {"pressure": "2175 psi"}),
    ],
    ids=range(7),
)
def test_what_is_told_anywhere_is_tried(listed, content, meant):
    row = listed(content).json["cases"][0]
    right = typed_out(**{"a": 4, "length": 100} | meant)
    assert row["acceptable"] and right < 1
    assert f"NOT ACCEPTABLE ({right:.4g})" in " ".join(row["conditions"])


def test_a_remark_in_the_index_is_tried():
    flaws = pd.DataFrame({"Remark": ["70 % deep"], "a": [4], "length": [200]}).set_index("Remark")
    (condition,) = wb.assess_cases(LINE, flaws).conditions.iloc[0]
    assert f"({typed_out(**DEEP):.4g})" in condition


def test_a_size_that_is_only_a_least_value(listed):
    rows = listed("a,Qualifier,length\n4,>,100\n4,=,100\n").json["cases"]
    assert [bool(row["conditions"]) for row in rows] == [True, False]


def test_more_notes_than_can_be_tried_are_a_condition(listed):
    notes = "".join(f"# MAOP {bar / 10} bar\n" for bar in range(100, 305))
    (row,) = listed(f"id,a,length\nF1,2,20\n{notes}", "--delimiter", ",").json["cases"]
    assert "nothing worse than the case" in " ".join(row["conditions"])
