import numpy as np
import pandas as pd
import pytest

from workbench import audit
from workbench.audit.covariance import Covariance

AXES, ROW = ["x", "y"], 20


def wide(seed=0):
    """Four columns that share a roughness of 4 %, in which a slip of 10 % is lost."""
    random = np.random.default_rng(seed)
    table = pd.MultiIndex.from_product([range(6), range(6)], names=AXES).to_frame(index=False)
    shared = 0.2 * table.x + np.sin(table.y / 3) + random.normal(0, 0.04, len(table))
    for i in range(4):
        own = 0.02 * i * table.y + random.normal(0, 0.002, len(table))
        table[f"G{i}"] = np.exp((1 - 0.1 * i) * shared + own) / (1 + i)
    return table


def slipped(table, *columns, by=1.1, row=ROW):
    table.loc[row, list(columns)] *= by
    return table


def suspects(table, variables=AXES):
    return [suspect.row - 1 for suspect in audit(table, "G0", variables=variables).suspects]


@pytest.mark.parametrize("seed", range(3))
def test_columns_side_by_side_show_a_slip_that_one_alone_hides(seed):
    table = slipped(wide(seed), "G0")
    assert suspects(table[[*AXES, "G0"]]) == []
    (found,) = audit(table, "G0").suspects
    assert found.row == ROW + 1
    assert found.expected == pytest.approx(wide(seed).G0[ROW], rel=0.01)


def test_sisters_under_a_label_in_any_order_and_with_gaps():
    table = (
        slipped(wide(), "G0").melt(AXES, var_name="i").drop([40, 77]).sample(frac=1, random_state=0)
    )
    assert [s.at for s in audit(table, "value").suspects] == [{"x": 3, "y": 2, "i": "G0"}]


def test_sisters_along_an_axis_of_numbers():
    table = slipped(wide(), "G1").rename(columns={f"G{i}": i for i in range(4)})
    table = table.melt(AXES, var_name="n").astype({"n": int})
    assert [s.at for s in audit(table, "value").suspects] == [{"x": 3, "y": 2, "n": 1}]


@pytest.mark.parametrize("by", [1.1, 0.7, 10, -1, np.nan])
@pytest.mark.parametrize("sisters", [["G1"], ["G1", "G2", "G3"]])
def test_a_slip_in_a_sister_accuses_no_sound_cell(sisters, by):
    assert suspects(slipped(wide(), "G1", by=by)[[*AXES, "G0", *sisters]]) == []


def test_nor_does_a_slip_in_every_sister():
    assert suspects(slipped(wide(), "G1", "G2", "G3", by=1.3)) == []


@pytest.mark.parametrize("row", [0, ROW])
def test_sisters_do_not_excuse_a_row_that_is_wrong_throughout(row):
    assert suspects(slipped(wide(), "G0", "G1", "G2", "G3", by=10, row=row)) == [row]


@pytest.mark.parametrize("seed", range(3))
def test_unrelated_columns_do_no_harm(seed):
    random, count = np.random.default_rng(seed), len(wide())
    others = {
        "id": np.arange(count),
        "noise": random.normal(size=count),
        "serial": random.permutation(count) * 1e12,
        "constant": 7.0,
        "sparse": np.where(np.arange(count) < 3, 1.0, np.nan),
        "remark": ["n/a", *random.random(count - 1)],
    }
    assert suspects(wide(seed)[[*AXES, "G0"]].assign(**others)) == []
    assert suspects(slipped(wide(seed), "G0").assign(**others)) == [ROW]


def test_a_column_derived_from_the_value_does_not_hide_its_slip():
    table = slipped(wide(), "G0", by=2)[[*AXES, "G0"]]
    assert suspects(table.assign(same=table.G0, in_ksi=table.G0 / 6.895)) == [ROW]


def test_the_gradient_of_the_covariance():
    random = np.random.default_rng(0)
    covariance = Covariance(wide()[AXES].to_numpy() / 5)
    settings, weights = random.normal(-0.5, 0.5, 9), np.cov(random.normal(size=(36, 5)))
    slopes = [
        np.sum(weights * (covariance(settings + step)[0] - covariance(settings - step)[0])) / 2e-5
        for step in 1e-5 * np.eye(9)
    ]
    assert covariance(settings)[1](weights) == pytest.approx(slopes, rel=1e-4)
