"""What a reader copies from a solution's page gives the solution's own numbers."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.assessment.evaluate import solution_function
from workbench.assessment.steps import working_of_body
from workbench.bodies import all_solutions
from workbench.cases.door import make_case
from workbench.cases.given import from_keywords
from workbench.report.solution_page import _table_csv

WRITTEN = {name: each for name, each in all_solutions().items() if each.written_out}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_factor_as_it_is_written_out(name):
    curves = WRITTEN[name].curves[0]
    for value in curves.values:
        inputs = curves.inputs(np.linspace(*curves.along[1:], 5), value)
        names = {word: getattr(np, word) for word in ("pi", "sqrt", "sin", "cos", "tan")} | inputs
        exec("\n".join(WRITTEN[name].written_out).replace("^", "**"), names)
        last = WRITTEN[name].written_out[-1].split()[0]
        assert names[last] == approx(solution_function(name)(**inputs)[curves.result], rel=1e-12)


def test_a_table_to_download_has_its_misprint_put_right():
    first = pd.read_csv(io.StringIO(_table_csv("sent_clamped_f")[0])).iloc[0]
    assert (first.f, first.f_as_printed) == (1.122, 0.122)


def test_a_K_that_is_not_the_greatest_says_so():
    crack = {"rm": 100, "t": 20, "a": 15, "c": 22.37, "pressure": 30}
    surface, deepest = wb.axial_surface(**crack, phi_deg=0), wb.axial_surface(**crack)
    assert f"up to {100 * (surface.K / deepest.K - 1):.0f} % greater" in " ".join(deepest.warnings)


@pytest.mark.parametrize("name", all_solutions())
def test_each_curve_of_a_page_lies_within_the_range(name):
    for curves in all_solutions()[name].curves:
        along = np.linspace(*curves.along[1:], 5)
        function = getattr(wb, name.replace("-", "_"))
        lines = [function(**curves.inputs(along, x))[curves.result] for x in curves.values]
        assert along[0] < along[-1]
        assert np.ptp(lines, axis=1).min() > 0


@pytest.mark.parametrize("name", all_solutions())
def test_a_worked_example_reaches_its_bodys_K(name):
    case = make_case(from_keywords(name, all_solutions()[name].example, None), "eval")
    steps = {step.symbol: step.value for step in working_of_body(case)}
    assert steps["K"] == approx(case.body.K(case.loading).max())


def test_the_curves_of_a_surface_crack_are_of_its_two_ends():
    results = [curves.result for curves in all_solutions()["plate-surface"].curves]
    assert results == ["K_deepest", "K_surface"]


def test_the_elbows_curves_are_those_of_its_table():
    tabulated = set(wb.load_table("elbow_k").rm_t)
    assert all(set(curves.values) <= tabulated for curves in all_solutions()["elbow"].curves)
