"""The contract of `Body`, over every registered body and each of its choices."""

from dataclasses import fields, replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

import workbench as wb
from workbench.bodies import all_solutions
from workbench.cases.building import loading_of
from workbench.cases.door import make_case
from workbench.cases.given import from_keywords
from workbench.core.arrays import some_of
from workbench.model.body import (
    ALREADY_THROUGH,
    NO_ENDS,
    NOT_KNOWN,
    UNCRACKED,
    Body,
    Remains,
)
from workbench.model.loading import WallStress

STEEL = {"E": 2e5, "sigma_y": 300, "sigma_u": 520, "K_mat": 80, "plateau": False}


def variants():
    for name, solution in all_solutions().items():
        varied = [key for key in ("orientation", "side") if key in solution.choices]
        for words in product(*(solution.choices[key] for key in varied)):
            values = STEEL | dict(solution.example) | dict(zip(varied, words, strict=True))
            yield pytest.param((solution, values), id="-".join([name, *words]))


@pytest.fixture(params=list(variants()))
def case(request):
    solution, values = request.param
    return make_case(from_keywords(solution.name, values), "assess")


def test_nothing_that_matters_has_a_default():
    for name in ("SIZES", "TIPS", "RULES", "RANGES", "TEARS", "TAKES_WALL_STRESS"):
        assert not hasattr(Body, name)
        assert all(hasattr(each.body, name) for each in all_solutions().values())
    assert {
        "K",
        "collapses",
        "reference",
        "after_ligament_fails",
        "sketch",
    } <= Body.__abstractmethods__


@np.errstate(invalid="ignore")
def test_its_sizes_and_range(case):
    body, name = case.body, case.solution.name
    assert set(body.SIZES) <= {each.name for each in fields(body)}
    assert len({tip.name for tip in body.TIPS}) == len(body.TIPS) == len(body.SIZES)
    assert (body.faults(name), bool(body.scaled(1e3).faults(name))) == ([], True)
    assert body.scaled(0.01).raised_into_range().faults(name) == []
    assert 0 < body.depth <= body.thickness
    assert min(body.front_length, *body.section) > 0
    assert body.cracked_face in (None, "inside", "outside")


def test_K_along_its_front_and_at_its_tips(case):
    body, loading = case.body, case.loading
    K, angles = body.K(loading), body.front_angles()
    assert K.ndim == 2 and (angles is None or len(angles) == len(K))
    assert body.K(loading.scaled(3)) == approx(3 * K)
    assert not body.K(loading.scaled(0)).any()
    (at_tips,) = body.K_at_tips([loading])
    assert at_tips.max(axis=(1, 2)) == approx([K[tip.points].max() for tip in body.TIPS])
    assert body.K(loading.scaled(-1)).max() >= -K.max() * (1 + 1e-9)


def test_K_at_the_tips_adds_with_its_sign(case):
    body, random = case.body, np.random.default_rng(0)
    loads = [name for name in case.solution.loads if name != "profile"]
    sizes = {"force": 1e4, "load": 1e4, "moment": 1e6}
    values = {name: random.normal(size=1) * sizes.get(name, 10) for name in loads}
    whole, *units = body.K_at_tips(
        [loading_of(values, body), *(loading_of({name: 1.0}, body) for name in loads)]
    )
    assert whole == approx(sum(values[k] * K for k, K in zip(loads, units, strict=True)))
    worst = body.K(loading_of(values, body))
    assert whole.max(axis=(1, 2)) == approx([worst[tip.points].max() for tip in body.TIPS])


def test_it_counts_a_stress_in_the_wall_if_it_says_so(case):
    stressed = replace(case.loading.scaled(0), stress=WallStress([np.array([100.0])]))
    assert case.body.K(stressed).any() == case.body.TAKES_WALL_STRESS


def test_each_tip_advances_alone(case):
    body = case.body
    for growth in 0.1 * np.eye(len(body.TIPS)):
        grown = body.advanced(*growth)
        assert type(grown) is type(body)
        assert np.ravel(grown.extent) == approx(np.ravel(body.extent) + growth)
        assert grown.grown_to(*body.extent).K(case.loading) == approx(body.K(case.loading))


def test_every_way_to_collapse(case):
    body, loading = case.body, case.loading
    ways, reference = body.collapses(loading), body.reference(loading).stress
    assert ways[-1].mode == UNCRACKED
    both = zip(
        ways, body.collapses(loading.scaled(2)), body.collapses(loading.scaled(-1)), strict=True
    )
    for way, doubled, reversed_ in both:
        assert doubled.stress == approx(2 * way.stress)
        assert min(way.stress.min(), reversed_.stress.min()) > 0
    assert body.scaled(1.1).collapses(loading)[-1].stress >= ways[-1].stress
    assert body.reference(loading.scaled(2)).stress == approx(2 * reference)


def test_what_a_failed_ligament_leaves(case):
    left = case.body.after_ligament_fails(case.loading)
    if isinstance(left, Remains):
        assert left.body.depth == left.body.thickness == case.body.thickness
        assert left.body.K(left.loading).max() > case.body.K(case.loading).max()
        assert left.body.after_ligament_fails(left.loading) == ALREADY_THROUGH
    else:
        assert left in (NO_ENDS, ALREADY_THROUGH, NOT_KNOWN)


def test_many_cases_are_each_as_one(case):
    many = case.body.scaled(np.array([1.0, 1.05, 1.1]))
    assert some_of(many, [2]).K(case.loading) == approx(many.K(case.loading)[:, 2:])


def test_its_outline(case):
    assert case.body.sketch()


def swept(case, **changes):
    values = {name: entry.value for name, entry in case.given.entries.items()} | changes
    return wb.assess({"solution": case.solution.name, "component": values}).reserve_factor


def test_over_its_whole_range_nothing_worse_raises_the_reserve_and_nothing_jumps(case):
    solution, body = case.solution, case.body
    factors = np.geomspace(0.05, 20, 600)
    outside = np.zeros(len(factors), dtype=bool)
    for fault in body.scaled(factors).faults(solution.name):
        outside |= fault.where
    sizes = {name: getattr(body, name) * factors[~outside] for name in body.SIZES}
    loads = {k: v * factors for k, v in solution.example.items() if k in solution.loads}
    for K_mat in (20, 400):  # by fracture, and by collapse
        for changes in (sizes, loads, {"K_mat": K_mat / factors}):
            steps = np.diff(np.log(swept(case, **{"K_mat": K_mat} | changes)))
            assert steps.max() < 1e-6, (K_mat, [*changes])
            # A jump stands out from the steps beside it; a mere change of slope does not.
            assert (np.minimum(steps[:-2], steps[2:]) - steps[1:-1]).max() < 5e-3, (
                K_mat,
                [*changes],
            )
