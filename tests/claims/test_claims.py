import pytest

from workbench import InputError
from workbench.claims import papers
from workbench.claims.base import ERRATUM, GARBLED, Claim, Outcome, within
from workbench.datasets.manifest import datasets, errata

CLAIMS = {f"{c.source}.{c.name}": c for paper in papers().values() for c in paper.claims}


@pytest.mark.parametrize("name", CLAIMS)
def test_the_verdict_is_the_recorded_one(name):
    checked = CLAIMS[name].check()
    assert not checked.changed, checked.obtained
    assert checked.cause or checked.verdict in ("confirmed", "needs data")


def test_each_paper_has_claims_and_each_erratum_has_its_proof():
    assert set(papers()) == {
        entry.source for entry in datasets().values() if entry.kind == "published"
    }
    assert len(CLAIMS) == sum(len(paper.claims) for paper in papers().values())
    assert {e.claim for e in errata()} == {
        name for name, c in CLAIMS.items() if c.recorded in (ERRATUM, GARBLED)
    }


def test_how_a_verdict_is_reached():
    outcomes = [(True, False), (False, True), (False, False, True), (False, False), (None,)]
    verdicts = [Outcome("", "", *holds).verdict() for holds in outcomes]
    assert verdicts == ["confirmed", "erratum", "explained", "not reproduced", "needs data"]
    assert Outcome("", "", False, True).verdict(garbled=True) == "garbled text"
    assert not within([float("nan")], 1)
    assert not within([], 1)


def test_a_check_that_cannot_run_never_passes():
    def broken():
        raise InputError("No such body.")

    assert Claim("elbow", "x", "not reproduced", "", "", broken).check().changed


def test_snapshot(data_regression):
    data_regression.check({name: claim.check().verdict for name, claim in CLAIMS.items()})
