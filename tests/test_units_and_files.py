import pytest

from workbench import InputError
from workbench.core.files import write_files, write_report
from workbench.core.units import quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("2250psi", "MPa", 15.5132),
        ("120 bar", "MPa", 12),
        ("9 kN·m", "N*mm", 9e6),
        ("9kNm", "N*mm", 9e6),
        ("2 in", "mm", 50.8),
        ("1 rad", "deg", 57.2958),
        ("100 kJ/m^2", "N/mm", 100),
        ("100 ksi*in^0.5", "MPa√m", 109.884),
        ("1000 MPa√mm", "MPa√m", 31.6228),
        ("300 mpa", "MPa", 300),
    ],
)
def test_units(text, unit, value):
    assert quantity(text, unit, "x") == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    "text", ["3 mm", "nan", "inf", "1e999", "1,5", "3 furlongz", "9**9**9", True]
)
def test_bad_values_are_refused_by_name(text):
    with pytest.raises(InputError, match="pressure"):
        quantity(text, "MPa", "pressure")


def test_a_failed_write_changes_nothing(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "b").mkdir()
    with pytest.raises(InputError):
        write_files(tmp_path, {"a": "new", "b": "new"})
    assert (tmp_path / "a").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def test_a_report_replaces_its_own_files_and_no_others(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    write_report(tmp_path, {"index.html": "first"})
    write_report(tmp_path, {"index.html": "second", "README.md": "mine"})
    with pytest.raises(InputError, match=r"README\.md was not written by this program"):
        write_report(tmp_path, {"index.html": "third", "README.md": "theirs"})
    assert [(tmp_path / name).read_text() for name in ("index.html", "README.md")] == [
        "second",
        "mine",
    ]
