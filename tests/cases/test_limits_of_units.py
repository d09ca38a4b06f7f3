"""Where a unit comes from, and which value or key an error names."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.bodies import find_solution
from workbench.cases.case_file import from_case
from workbench.cases.columns import ColumnChoices, understood
from workbench.cases.door import make_case
from workbench.cases.lists import FlawList
from workbench.cases.named_files import profile_file
from workbench.cases.vocabulary import replaced_by
from workbench.core.trade import TRADE
from workbench.reading.table import Table

STEEL = {"E": 2e5, "sigma_y": 300, "sigma_u": 520, "K_mat": 80, "plateau": False}
CRACK = {"t": 10, "a": 3, "c": 12}
CASE = {"solution": "plate-surface", "component": CRACK | {"membrane": 100}, "material": STEEL}
PARIS = {"law": "paris", "C": 1e-8, "m": 3}
LIFE = CASE | {"cycling": {"membrane": [0, 100]}, "growth": PARIS}


def made(case):
    return make_case(from_case(case), "life" if "growth" in case else "assess")


@pytest.mark.parametrize(
    ("case", "why"),
    [
        (CASE | {"title": 3}, "title must be text"),
        (CASE | {"solution": ["senb"]}, "solution must be text"),
        (CASE | {"material": "steel"}, r"must be a table, \[material\]"),
        (CASE | {"solution": None}, "solution is missing"),
        (CASE | {"material": STEEL | {"t": 3}}, "gives t twice"),
        (CASE | {"units": "imperial"}, '"US" or "metric", not imperial'),
        (CASE | {"component": CRACK | {"profile": 3}}, r"^\[component\] profile must be the name"),
        (CASE | {"component": CASE["component"] | {"t": "1 in"}}, "mm, though t is in inches"),
        (LIFE | {"growth": PARIS | {"K_unit": "kg"}}, "K_unit"),
        (LIFE | {"growth": PARIS | {"rate_unit": "kg"}}, "rate_unit"),
        (LIFE | {"growth": {"law": "bs7910-air", "curve": "scatter"}}, '"upper" or "mean"'),
        (LIFE | {"growth": {}}, r"needs a \[growth\] section"),
        (LIFE | {"cycling": {}}, r"needs \[cycling\]: membrane ="),
    ],
)
def test_the_error_names_what_is_wrong(case, why):
    with pytest.raises(wb.InputError, match=why):
        made(case)


@pytest.mark.parametrize("attribute", ["unit", "units"])
def test_an_array_of_another_library_never_loses_its_unit(attribute):
    array = np.array([0.1, 0.2]).view(type("WithUnit", (np.ndarray,), {attribute: "in"}))
    with pytest.raises(wb.InputError, match="array of plain numbers"):
        wb.plate_through(t=10, c=array)


@pytest.mark.parametrize("term", ["bending", "S1", "S2", "S3", "S4"])
def test_a_term_of_a_stress_may_fall_while_another_rises(term):
    assert not made(LIFE | {"cycling": {"membrane": [0, 100], term: [5, 0]}}).faults


@pytest.mark.parametrize(("word", "welded"), [(True, True), ("true", True), ("no", False)])
def test_each_way_to_say_that_a_law_is_for_welds(word, welded):
    case = made(LIFE | {"growth": {"law": "bs7910-air", "welded": word}})
    assert (case.law.welded, case.law_text.endswith("for welds")) == (welded, welded)


@pytest.mark.parametrize(
    "given",
    [
        {"distribution": "normal", "mean": 80, "sd": 8},
        {"distribution": "lognormal", "mean": 80, "cov": 0.1},
        {"distribution": "weibull", "shape": 4, "scale": 80},
        {"distribution": "uniform", "low": 70, "high": 90},
    ],
)
def test_a_distribution_is_written_out_for_the_sheet(given):
    (_, kind), *numbers = given.items()
    text = made(CASE | {"material": STEEL | {"K_mat": given}}).uncertain["K_mat"].text
    assert text == f"{kind}: " + ", ".join(f"{key} {value}" for key, value in numbers)


def test_a_checked_case_prints_without_its_raw_values():
    assert not [name for name in ("given=", "values=", "units=") if f" {name}" in repr(made(CASE))]


def test_each_bare_number_of_an_array_is_judged_by_itself():
    pipe = {"ri": 8, "t": np.array([0.2, 3]), "a": 0.1, "orientation": "axial", "side": "inside"}
    (fault,) = made(CASE | {"solution": "pipe-long", "component": pipe | {"pressure": 1}}).faults
    assert fault.where.tolist() == [True, False]


def test_one_stated_stress_replaces_another():
    old = ["Lr", "reference_stress", "a"]
    for new in old[:2]:
        assert replaced_by(find_solution("deep-surface"), [new], old) == set(old[:2])


@pytest.mark.parametrize("kind", [object, "string"])
def test_a_blank_in_a_column_of_units_leaves_its_row_bare(kind):
    cells = pd.DataFrame({"a": [0.4, 4], "c": [2, 20], "units": ["cm", None], "K_mat": 70})
    found = wb.assess_cases(CASE | {"units": "metric"}, cells.astype({"units": kind}))
    assert [*found.a_used, *found.c_used, *found.K_mat_used] == approx([4, 4, 20, 20, 70, 70])


def test_a_bare_column_is_doubted_where_its_file_had_inches():
    table = Table.of(pd.DataFrame({"a": [2.0], "c": [9.0]}))
    table.lost_units.append("in")
    listed = FlawList(from_case(CASE), table, "assess", ColumnChoices())
    (doubt, *_) = make_case(listed.of_rows(np.array([0]))[0], "assess").assumed
    assert doubt.other.bare_as == {"a": "in", "c": "in"}


@pytest.mark.parametrize(("heading", "unit"), [("Zeta_in", "in"), ("Zeta in cm", "cm")])
def test_a_mapped_column_keeps_the_unit_that_ends_its_heading(heading, unit):
    table = Table.of(pd.DataFrame({heading: [1]}))
    assert understood(table, {"a": ()}, ColumnChoices({heading: "a"}))[0].unit == unit


def test_a_row_of_units_serves_a_heading_in_words(tmp_path):
    (tmp_path / "list.csv").write_text("Depth,Length\ncm,cm\n0.4,4\n")
    found = wb.assess_cases(CASE | {"units": "metric"}, tmp_path / "list.csv")
    assert (found.a_used[0], found.c_used[0]) == approx((4, 20))


def test_a_profiles_depth_over_an_unknown_length_is_refused(tmp_path):
    (tmp_path / "s.csv").write_text("x/L,stress\n0,1\n1,2\n")
    with pytest.raises(wb.InputError, match="may be x/t"):
        profile_file("s.csv", tmp_path, "profile")


def test_a_unit_outweighs_the_words_of_a_profiles_heading(tmp_path):
    (tmp_path / "s.csv").write_text("y,axial (mm)\n90,0\n10,5\n")
    assert profile_file("s.csv", tmp_path, "profile").stress.heading == "y"


def test_a_slight_load_that_pulls_says_nothing_of_buckling():
    pipe = {"ri": 200, "t": 10, "a": 3, "orientation": "axial", "side": "inside"}
    pipe |= {"pressure": 0.5, "force": "0.5 N"}
    assert not made(CASE | {"solution": "pipe-long", "component": pipe}).assumed


@pytest.mark.parametrize("state", ["as-welded", "heat-treated"])
def test_every_word_for_the_state_of_a_weld_tells_of_it(state):
    for word in (word for word in TRADE["words"][state] if len(word) > 1):
        (column,) = understood(
            Table.of(pd.DataFrame({"Kind": [word]})), {"weld": ()}, ColumnChoices()
        )
        assert column.name == "weld"
