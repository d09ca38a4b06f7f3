"""`read` shows how a file is understood."""

from pathlib import Path

import pytest

FAULTS = Path(__file__).parents[1] / "faults"


def meanings(ran):
    return [(column["input"] or column["role"], column["unit"]) for column in ran.json["columns"]]


@pytest.mark.parametrize(
    ("name", "kind", "right"),
    [
        (
            "lists/list_unit_row.csv",
            "list",
            [("not used", None), ("a", "inches"), ("length", "inches")],
        ),
        ("cases/profile_swapped.csv", "profile", [("stress", None), ("depth", None)]),
        (
            "cases/profile_from_od.csv",
            "profile",
            [("depth from the outside face", "mm"), ("stress", "MPa")],
        ),
    ],
)
def test_each_column(cli, name, kind, right):
    ran = cli("read --json --as", kind, FAULTS / name)
    assert (ran.status, meanings(ran)) == (0, right)
    assert right[0][0] in cli("read --as", kind, FAULTS / name).out


def test_a_history_and_a_tensile_test(cli, checkout, tmp_path):
    (tmp_path / "log.csv").write_text("hour,PT-101\n0,50\n1,70\n2,40\n")
    ran = cli("read --json --as history log.csv --map", "PT-101=pressure (bar)")
    assert meanings(ran) == [("time", None), ("pressure", "bar")]
    ran = cli("read --json --as tensile --area 78.54", checkout / "docs/examples/tensile.csv")
    assert ("force or stress", "kN") in meanings(ran)


def test_what_would_stop_a_run(cli):
    ran = cli("read --json", FAULTS / "lists/list_unit_row_short.csv")
    assert (ran.status, "--map D=a" in ran.json["errors"][0]) == (2, True)
    ran = cli(
        "read --json", FAULTS / "lists/list_direction.csv", "--case", FAULTS / "lists/girth.toml"
    )
    assert (ran.status, "oblique" in ran.json["errors"][0]) == (2, True)
