import pandas as pd
import pytest

from workbench import InputError, audit, load_table


def test_the_clean_elbow_table_raises_no_alarm():
    found = audit(load_table("elbow_k"), "k")
    assert (found.suspects, found.missing) == ([], [])


def test_the_two_known_cases():
    first = audit(load_table("sent_clamped_f", as_printed=True), "f").suspects[0]
    assert (first.row, first.value) == (1, 0.122)
    assert first.expected == pytest.approx(1.122, rel=0.03)
    assert audit(load_table("axial_h1"), "h1").suspects[0].value == 4.883


@pytest.mark.parametrize(
    ("row", "typed", "cause"),
    [(31, 8.66, "decimal"), (31, -0.866, "sign"), (33, 2.103, "swapped"), (35, 1.319, "copied")],
)
def test_a_planted_fault_ranks_first_with_its_cause(row, typed, cause):
    table = load_table("elbow_k")
    true, table.loc[row, "k"] = table.k[row], typed
    before = table.copy()
    first = audit(table, "k").suspects[0]
    assert (first.row, first.value) == (row + 1, typed)
    assert first.expected == pytest.approx(true, rel=0.02)
    assert cause in first.reason
    assert table.equals(before)


def test_duplicate_and_missing_grid_points():
    table = load_table("elbow_k")
    found = audit(pd.concat([table.drop(7), table.iloc[[50]]]), "k")
    assert found.missing == [{"rm_t": 5, "bend_rm": 3, "theta_pi": 0.3}]
    assert [(s.row, "duplicate" in s.reason) for s in found.suspects] == [(100, True)]


def test_too_few_rows():
    with pytest.raises(InputError, match="at least 5"):
        audit(pd.DataFrame({"x": [1, 2, 3], "y": [1, 2, 3]}), "y")
