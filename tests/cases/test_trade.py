"""The trade's spellings of units, against their definitions."""

import pint
import pytest
from pytest import approx

from workbench.core.trade import TRADE
from workbench.core.units import CELSIUS, quantity

PINT = pint.UnitRegistry()


@pytest.mark.parametrize("target", TRADE["units"])
def test_the_common_units_are_pints(target):
    standard = target.replace("√m", "*m**0.5")
    for unit, size in TRADE["units"][target].items():
        assert PINT.Quantity(1, unit.replace("fraction", "1")).to(standard).m == approx(
            size, rel=1e-12
        )


@pytest.mark.parametrize(
    ("text", "target", "value"),
    [
        ("114.696 psia", "MPa", 0.689476),
        ("11.01325 bara", "MPa", 1),
        ("10 barg", "MPa", 1),
        ("2 mN*m", "N*mm", 2e9),
        ("2 KNm", "N*mm", 2e6),
        ("1 k-ft", "N*mm", 1355818),
        ("27 Joules", "J", 27),
        ("-20 ℃", CELSIUS, -20),
        ("14 F", CELSIUS, -10),
        ("0.25”", "mm", 6.35),
        ("250 mils", "mm", 6.35),
        ("2 in.", "mm", 50.8),
        ("50 MPa m½", "MPa√m", 50),
    ],
)
def test_a_spelling(text, target, value):
    assert quantity(text, target, "pressure") == approx(value, rel=1e-5)


def test_a_grade_is_named_after_its_yield_stress():
    strengths = {k: [quantity(each, "MPa", k) for each in v] for k, v in TRADE["grades"].items()}
    customary, metric = list(strengths)[:10], list(strengths)[10:]
    for in_ksi, in_MPa in zip(customary, metric, strict=True):
        assert strengths[in_MPa][0] == int(in_MPa[1:])
        assert strengths[in_ksi] == approx(strengths[in_MPa], rel=0.017)  # one steel, rounded
        assert len(in_ksi) == 1 or TRADE["grades"][in_ksi][0] == f"{in_ksi[1:]} ksi"
