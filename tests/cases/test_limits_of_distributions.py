import numpy as np
import pytest
from pytest import approx
from scipy import stats

from workbench.cases.distributions import distribution
from workbench.core.errors import InputError

SCORES = np.array([-3.0, 0, 0.7, 2.5])


def made(kind, has_zero=True, **keys):
    return distribution("x", {"distribution": kind} | keys, lambda key, _: keys[key], has_zero)


@pytest.mark.parametrize(
    ("kind", "keys", "exact"),
    [
        ("normal", {"mean": -8, "sd": 0.5}, stats.norm(-8, 0.5)),
        ("Normal", {"mean": -8, "cov": 0.25}, stats.norm(-8, 2)),
        ("lognormal", {"median": 3, "cov": 0.5}, stats.lognorm(np.log(1.25) ** 0.5, scale=3)),
        ("weibull", {"shape": 4, "scale": 60}, stats.weibull_min(4, scale=60)),
        ("weibull", {"shape": 4, "scale": 60, "location": 20}, stats.weibull_min(4, 20, 60)),
        ("uniform", {"low": -5, "high": -2}, stats.uniform(-5, 3)),
    ],
)
def test_each_distribution_has_its_own_quantiles(kind, keys, exact):
    found = made(kind, **keys)
    assert found.at_score(SCORES) == approx(exact.ppf(stats.norm.cdf(SCORES)))
    assert found.median == approx(exact.median())


@pytest.mark.parametrize("spread", [{"sd": 40}, {"cov": 0.4}, {"cov": "40 %"}])
def test_a_lognormal_has_the_mean_and_the_deviation_that_were_given(spread):
    scores, weights = np.polynomial.hermite_e.hermegauss(40)
    values = made("lognormal", mean=100, **spread).at_score(scores)
    moments = [np.average(each, weights=weights) for each in (values, (values - 100) ** 2)]
    assert moments == approx([100, 40**2])


@pytest.mark.parametrize(
    ("kind", "keys", "why"),
    [
        ("gumbel", {}, "gumbel"),
        ("normal", {"mean": 1, "scale": 1}, "scale"),
        ("normal", {"mean": np.inf, "sd": 1}, "one finite number"),
        ("normal", {"mean": [1, 2], "sd": 1}, "one finite number"),
        ("normal", {"mean": 1, "sd": 0}, "sd must be above 0"),
        ("normal", {"mean": 1, "sd": 1, "cov": 0.1}, "sd or cov, once"),
        ("normal", {"mean": 1, "cov": 2}, '"2 %"; if it is meant, cov = "200 %"'),
        ("normal", {"mean": 1, "cov": 0.1, "has_zero": False}, "no natural zero"),
        ("lognormal", {"mean": 1, "sd": 1, "has_zero": False}, "no natural zero"),
        ("lognormal", {"median": 1, "sd": 1}, "cov with a median"),
        ("uniform", {"low": 1, "high": 1}, "low below high"),
        ("weibull", {"scale": 1}, "needs shape"),
    ],
)
def test_a_distribution_that_is_not_one(kind, keys, why):
    with pytest.raises(InputError, match=why):
        made(kind, **keys)


@pytest.mark.parametrize(("cov", "meant"), [(1.99, 1.99), ("300 %", 3)])
def test_a_wide_scatter_is_taken_if_it_cannot_be_per_cent(cov, meant):
    assert made("normal", mean=1, cov=cov).at_score(1) == approx(1 + meant)
