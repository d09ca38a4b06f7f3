import numpy as np
import pytest
from pytest import approx
from scipy import stats

import workbench as wb


def with_input(case, section, **values):
    return case | {section: case[section] | values}


@pytest.mark.parametrize(
    ("given", "exact"),
    [
        ({"distribution": "normal", "mean": 150, "sd": 30}, stats.norm(150, 30)),
        (
            {"distribution": "lognormal", "median": 120, "cov": 0.3},
            stats.lognorm(np.log(1.09) ** 0.5, scale=120),
        ),
        (
            {"distribution": "weibull", "shape": 4, "scale": 100, "location": 20},
            stats.weibull_min(4, 20, 100),
        ),
        ({"distribution": "uniform", "low": 60, "high": 160}, stats.uniform(60, 100)),
    ],
)
def test_one_uncertain_toughness_has_an_exact_answer(elbow_case, given, exact):
    fixed = wb.assess(elbow_case)
    found = wb.assess(with_input(elbow_case, "material", K_mat=given))
    probability = exact.cdf(fixed.K / fixed.Kr_curve)
    assert found.failure_probability == approx(
        probability, abs=4 * np.sqrt(probability / found.samples)
    )
    interval = stats.binomtest(
        round(found.failure_probability * found.samples), found.samples
    ).proportion_ci()
    assert found.confidence_interval == approx(list(interval))


def test_two_lognormals_have_an_exact_answer_and_exact_shares():
    case = {
        "solution": "deep-surface",
        "component": {
            "ri": 100,
            "t": 10,
            "a": 4,
            "c": 2,
            "A0": {"distribution": "lognormal", "median": 2, "cov": 0.1},
        },
        "material": {
            "E": 2e5,
            "sigma_y": 300,
            "sigma_u": 500,
            "K_mat": {"distribution": "lognormal", "median": 0.2, "cov": 0.2},
        },
    }
    found, variances = wb.assess(case), np.log1p([0.2**2, 0.1**2])
    assert found.failure_probability == approx(
        stats.norm.cdf(np.log(found.Kr) / variances.sum() ** 0.5), rel=0.08
    )
    assert [(each["input"], each["raises_risk"]) for each in found.influence] == [
        ("K_mat", False),
        ("A0", True),
    ]
    assert [each["share"] for each in found.influence] == approx(
        variances / variances.sum(), abs=0.01
    )
    assert wb.assess(case).failure_probability == found.failure_probability
    assert (
        wb.assess(case | {"sampling": {"seed": 7}}).failure_probability != found.failure_probability
    )


def test_samples_out_of_range_become_bounds(elbow_case):
    found = wb.assess(
        with_input(
            elbow_case, "component", theta_deg={"distribution": "uniform", "low": 10, "high": 100}
        )
    )
    failing, unknown = (90 - wb.assess(elbow_case).critical_size) / 90, 10 / 90
    assert found.failure_probability_bounds == approx([failing, failing + unknown], abs=0.005)
    assert found.failure_probability == found.failure_probability_bounds[1]
    assert "outside the solution's range" in found.warnings[0]
    assert "smaller than the solution's range, and were judged at its edge" in found.warnings[1]
