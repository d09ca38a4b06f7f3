import pytest
from pytest import approx

import workbench as wb


@pytest.mark.parametrize(
    ("a", "specimen", "factor", "a_W", "W"),
    [
        (1.669, "sent-clamped", 1, 0.5005, 6.29),
        (1.669, "sent-clamped", 0.95, 0.4419, 7.38),
        (1.669, "sent-pin", 1, 0.3499, 7.38),
        (1.078, "sent-pin", 1, 0.156, 13.1),
        (1.669, "senb", 1, 0.1669, 10),
    ],
)
def test_a_match_has_the_components_T_and_K(a, specimen, factor, a_W, W):
    found = wb.match("senb", a=a, W=10, specimen=specimen, limit_factor=factor).matches[0]
    assert (found.a_W, found.W) == approx((a_W, W), rel=4e-3)

    def at_limit(solution, share, **sizes):
        result = solution(**sizes, B=1, load=share * solution(**sizes, B=1, sigma_y=300).limit_load)
        return result.K, result["T"]

    matched = at_limit(getattr(wb, specimen.replace("-", "_")), factor, a=found.a, W=found.W)
    assert matched == approx(at_limit(wb.senb, 1, a=a, W=10))


def test_every_root_is_given():
    found = wb.match("senb", a=7.5, W=10, specimen="senb")
    shallow, deep = (root.a_W for root in found.matches)
    assert (shallow < 0.7, deep) == (True, approx(0.75))
    assert wb.senb(a=shallow, W=1, B=1).beta_T == approx(found.beta_T)


def test_a_flat_curve_is_called_ill_determined():
    assert "ill-determined" in wb.match("senb", a=1.078, W=10, specimen="sent-pin").warnings[0]


def test_no_match_and_no_T():
    with pytest.raises(wb.NoSolutionError, match="No sent-clamped specimen can match"):
        wb.match("senb", a=5, W=10, specimen="sent-clamped")
    with pytest.raises(wb.InputError, match="no T-stress"):
        wb.match("elbow", rm=10, t=1, bend_radius=30, theta_deg=45, specimen="senb")
