"""Two neighbours typed in each other's place."""

import numpy as np
import pandas as pd
import pytest

from workbench import audit
from workbench.audit.swaps import swapped_pairs

X, Y = (each.ravel() for each in np.meshgrid(np.linspace(0.1, 0.8, 8), [1.0, 2, 3, 4, 5]))
F = np.round(1 + 2.5 * X**1.7 * (1 + Y / 10), 3)


@pytest.mark.parametrize("first", [2, 11, 20, 37])
def test_both_cells_are_named_with_each_others_value(first):
    typed = F.copy()
    typed[[first, first + 1]] = F[[first + 1, first]]
    found = audit(pd.DataFrame({"x": X, "y": Y, "F": typed}), "F").suspects
    assert {each.row - 1: each.expected for each in found} == {k: F[k] for k in (first, first + 1)}


def test_scatter_is_seldom_taken_for_a_swap():
    x = np.arange(20_000.0)
    noisy = (1 + x % 20 / 10) * (1 + np.random.default_rng(0).normal(0, 0.05, len(x)))
    assert len([*swapped_pairs(x[:, None], noisy)]) < 10
