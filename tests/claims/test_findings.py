import re

import pytest
from pytest import approx

import workbench as wb
from workbench.claims import papers
from workbench.claims.base import worst_effect
from workbench.claims.constraint.columns import columns
from workbench.claims.findings import ranked
from workbench.claims.trials import CAUSES, ENOUGH, IN_PART, RULED_OUT, leaves, moves


@pytest.fixture(scope="module")
def claims():
    return {c.id: c for paper in papers().values() for c in (each.check() for each in paper.claims)}


@pytest.fixture(scope="module")
def findings(claims):
    return ranked(papers().values(), [*claims.values()])


@pytest.mark.parametrize(
    ("name", "ratio"),
    [
        ("constraint.table-9-origin", (1.122 + 1.159) / (0.122 + 1.159)),
        ("constraint.fcc-sign", 132663 / 178802),
        ("constraint.h1-sent", (3.007 / 2.17) ** (1 / 11)),
        ("constraint.sent-plastic-factor", 2.56 ** (-1 / 11)),
        ("elbow.load-ratio", 1 / 0.608**2),
        ("axial.table-1", 0.9914 / 0.904),
    ],
)
def test_the_effect_on_the_load(claims, name, ratio):
    assert claims[name].load_effect_pct == approx(100 * (ratio - 1), rel=0.005)


def test_the_effect_of_a_low_h1_is_that_on_the_solutions_pressure(claims):
    """Far past the limit load, where J is all plastic."""
    crack = {"rm": 200, "t": 10, "a": 7.5, "c": 30 * 20**0.5, "phi_deg": 90}
    crack |= {"E": 2e5, "sigma_y": 300, "alpha": 1, "n": 10}
    raised = 30 * (1 + claims["axial.h1-tables"].load_effect_pct / 100)
    printed = wb.axial_surface(**crack, pressure=raised, source="published").J
    assert printed == approx(wb.axial_surface(**crack, pressure=30, source="computed").J, rel=0.01)


def test_the_unsafe_come_first(findings, claims):
    effects = [each.load_effect_pct for each in findings]
    unsafe, safe = ([x for x in effects if x is not None and sign * x > 0] for sign in (1, -1))
    assert effects == [*sorted(unsafe, reverse=True), *sorted(safe), *[None] * effects.count(None)]
    assert claims["elbow.case-count"].load_effect_pct is None
    assert (worst_effect([-75, 12]), worst_effect([-90, 0.002])) == (12, -90)


def test_each_finding_has_three_sentences_and_each_open_one_its_causes(findings):
    for found in findings:
        for sentence in found.sentences.values():
            assert re.fullmatch(r"[A-Z][^{}]+\.", sentence)
            assert not re.search(r"(?<!Eq)\. [A-Z]", sentence)
        assert set(found.solutions) <= {name.replace("_", "-") for name in dir(wb)}
        tried = {trial.cause for trial in found.trials}
        assert tried == (set(CAUSES) if found.verdict == "not reproduced" else set()), found.id


def test_how_a_cause_is_judged():
    outcomes = [leaves("", "", left, [-10, 4], 3).outcome for left in (2, -6, 12, -9.5, -12)]
    assert outcomes == [ENOUGH, IN_PART, IN_PART, RULED_OUT, RULED_OUT]
    assert [moves("", "", by, [-10, 4], 3).outcome for by in (0.1, 8)] == [RULED_OUT, ENOUGH]


def test_our_specimens_give_the_papers_own_finite_elements():
    """A span that is 1.25 % too long puts the bend specimen's J 2.5 % off."""
    rows = columns()[columns().solution.str.startswith("sen")]
    assert rows.computed_J.to_numpy() == approx(rows.J_el.to_numpy(), rel=0.01)
