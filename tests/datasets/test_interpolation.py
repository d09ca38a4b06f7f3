import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline, PchipInterpolator

from workbench.datasets import cubics
from workbench.datasets.interpolation import Grid, linear


@given(st.lists(st.floats(1e-3, 1e3), min_size=12, max_size=12))
def test_exact_at_nodes_and_between_the_corners_of_each_cell(numbers):
    values, x, y = np.reshape(numbers, (4, 3)), np.array([1.0, 2, 5, 9]), np.array([0.0, 1, 3])
    grid = Grid([x, y], [np.log, linear], values)
    np.testing.assert_allclose(grid(x[:, None], y), values, rtol=1e-9)
    for i, j in np.ndindex(3, 2):
        inside = grid(np.linspace(*x[i : i + 2], 9)[:, None], np.linspace(*y[j : j + 2], 9))
        corners = values[i : i + 2, j : j + 2]
        assert (
            corners.min() * (1 - 1e-9) <= inside.min() <= inside.max() <= corners.max() * (1 + 1e-9)
        )


def test_a_power_law_is_exact_and_leave_one_out_sees_a_bump():
    x = np.array([1.0, 2, 4])
    assert Grid([x], [np.log], x**2.5)(3.0) == pytest.approx(3**2.5)
    assert Grid([x], [np.log], x**2.5 * [1, 1.25, 1]).leave_one_out(0) == pytest.approx([-20])


@pytest.mark.parametrize("levels", [2, 3, 4, 9])
@pytest.mark.parametrize(("monotone", "curve"), [(True, PchipInterpolator), (False, CubicSpline)])
def test_the_cubics_are_scipys(levels, monotone, curve):
    random = np.random.default_rng(levels)
    nodes, values = np.cumsum(random.uniform(0.1, 2, levels)), random.normal(size=(40, levels, 2))
    values[0, 1] = values[0, 0]
    between = np.interp(np.arange(3 * levels - 2) / 3, np.arange(levels), nodes)
    theirs = curve(nodes, values, axis=1)(between)
    assert cubics.refined(nodes, values, 1, 3, monotone) == pytest.approx(theirs, abs=1e-10)


@pytest.mark.parametrize("radius", [0.5, 2.0, 3.3, 9.0])
def test_many_cases_that_share_the_first_axis_equal_each_alone(radius):
    random = np.random.default_rng(0)
    nodes = [np.array([1.0, 2, 4, 8]), np.array([0.1, 0.4, 0.8])]
    grid = Grid(nodes, [np.log, linear], random.uniform(1, 2, (4, 3, 2)))
    depths = random.uniform(0, 1, 300)
    alone = [grid(radius, depth) for depth in depths]
    np.testing.assert_allclose(grid(radius, depths), alone, rtol=1e-12)
