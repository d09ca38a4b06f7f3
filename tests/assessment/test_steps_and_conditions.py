import numpy as np
import pytest
from pytest import approx

import workbench as wb
from workbench.assessment.steps import working
from workbench.bodies.plates.plate_through import PlateThrough
from workbench.model.body import Evaluation

STRENGTH = {"E": 2e5, "sigma_y": 300, "sigma_u": 520, "plateau": False}
PLATE = {"t": 10, "c": 20, "W": 200, "membrane": 150}
FUNCTIONS = {"sqrt": np.sqrt, "exp": np.exp, "cos": np.cos, "ln": np.log, "π": np.pi}


def assess(component=PLATE, name="plate-through", sections=(), **material):
    case = {"solution": name, "component": component, "material": STRENGTH | material}
    return wb.assess(case | dict(sections))


@pytest.mark.parametrize(
    "toughness",
    [
        {"K_mat": 80},
        {"J_mat": 80},
        {"CTOD": 0.2},
        {"charpy": 30},
        {"charpy": 90, "shelf": "upper"},
        {"T0": "-30 C", "temperature": "0 C"},
        {"T27J": "-30 C", "temperature": "0 C"},
    ],
)
@pytest.mark.parametrize("stress", [220, 260])  # either side of L_r = 1
def test_every_toughness_and_both_parts_of_the_curve_come_out_as_written(toughness, stress):
    more = {"secondary": {"K": 10}, "assessment": {"toughness_factor": 1.5}}
    found = assess(PLATE | {"membrane": stress}, sections=more, **toughness)
    steps = {step.symbol: step for step in working(found._case)}
    for symbol in ("K_mat", "K_r", "f_r", "U_fracture", "U_collapse"):
        assert steps[symbol].numbers
    for step in (step for step in steps.values() if step.numbers):
        assert eval(step.numbers.replace("^", "**"), FUNCTIONS) == approx(step.value, rel=2e-3)
    shown = [steps[symbol].value for symbol in ("K_mat", "K_r", "f_r")]
    assert shown == approx([found.K_mat, found.Kr, found.Kr_curve])


def test_a_stated_Lr_counts_for_collapse_too():
    crack = {"ri": 125, "t": 25, "a": 12, "c": 5, "A0": 50}
    found = assess(crack, "deep-surface", {"assessment": {"Lr": 0.9}}, K_mat=500)
    assert (found.collapse_mode, found.collapse_basis, found.Lr_basis) == ("given",) * 3
    assert found.reserve_factor == approx(410 / 300 / 0.9)


def test_assumptions_that_turn_the_verdict_only_together_are_one_condition():
    # Either other reading leaves a reserve: c in cm, or the membrane stress in kgf/mm².
    crack = {"t": "1 cm", "c": 20, "bending": "0.01 kgf/mm^2", "membrane": 20}
    (said,) = assess(crack, K_mat=140).conditions
    assert said.startswith("if all is as assumed; read the other way, NOT ACCEPTABLE")


def test_tearing_that_never_turns_unstable_has_no_growth_at_instability():
    found = assess(J_R={"C": 30, "m": 0.6, "limit": 1})
    assert ("tearing_at_instability" in found, "instability_load_above" in found) == (False, True)


def test_the_greatest_load_of_tearing_is_found_closely():
    growth = np.linspace(1, 20, 400)
    loads = assess(PLATE | {"c": 20 + growth}, J_mat=30 * growth**0.4).critical_load
    found = assess(J_R={"C": 30, "m": 0.4})
    assert found.instability_load == approx(loads.max(), rel=1e-5)
    assert found.tearing_at_instability == approx(growth[loads.argmax()], abs=0.05)


@pytest.mark.parametrize("c", [20, np.array([20, 30])])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, -0.5) for name in ("J", "limit_load", "F", "k", "reference_stress")),
        *((name, np.nan) for name in ("K", "F", "k", "limit_load", "J_elastic")),
        ("T", np.inf),
    ],
)
def test_a_result_that_is_not_physical_is_refused(monkeypatch, c, name, value):
    monkeypatch.setattr(PlateThrough, "evaluate", lambda *_: Evaluation({name: value}))
    with pytest.raises(wb.RangeError, match="no finite, physical result"):
        wb.plate_through(t=10, c=c)


def test_a_match_says_what_it_is_for():
    found = wb.match("senb", a=1.669, W=10, specimen="sent-clamped", limit_factor=0.9).as_dict()
    assert (found["specimen"], found["limit_factor"]) == ("sent-clamped", 0.9)
    assert found["beta_T"] == approx(wb.senb(a=1.669, W=10, B=1).beta_T)
