import re
from xml.etree import ElementTree

import numpy as np
import pytest

import workbench as wb
from workbench.datasets.manifest import bundled_recipes


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def test_the_whole_report(cli, tmp_path, checkout):
    ran = cli("refit --json")
    assert ran.status == 0
    assert set(ran.json["fits"]) == set(bundled_recipes())
    assert {"id", "source", "statement", "published", "obtained", "verdict"} <= set(
        ran.json["claims"][0]
    )
    files, committed = files_in(tmp_path / "reports"), checkout / "reports"
    page, markdown = (
        "".join(files[name].decode() for name in files if name.endswith(kind))
        for kind in (".html", ".md")
    )
    figures, pages = ({name for name in files if name.endswith(kind)} for kind in (".svg", ".html"))
    tables = {name for name in files if name.endswith(".csv") and "/" in name}
    assert (
        set(re.findall(r'(?:src|href)="([^#"]+)', page)) == figures | pages | tables
    )  # none from outside
    assert set(re.findall(r"\]\((figures/.*?)\)", markdown)) == figures
    assert not re.search(r"\b[LK]_r\b", re.sub(r'alt=".*?"', "", page))
    assert all(ElementTree.fromstring(files[name]).tag.endswith("svg") for name in figures)
    for target, anchor in re.findall(r'href="([^#"]+)#([^"]+)', page):
        assert f'id="{anchor}"' in files[target].decode()
    assert "<math" in page
    assert "`" not in page
    assert "\\" not in page  # no TeX was left untypeset
    assert set(files) == set(files_in(committed))
    stored = files_in(committed)
    assert not [
        n for n in files if n.endswith((".md", ".html", "claims.csv")) and files[n] != stored[n]
    ]
    front = files["README.md"].decode()
    assert not [name for name in bundled_recipes() if name in front]
    assert (
        front.index("Eq. 24 to 29")
        < front.index("k<sub>ij</sub> surfaces")
        < front.index("## Findings")
    )


def test_a_second_run_gives_the_same_bytes_and_keeps_other_files(copy_of_project, tmp_path):
    _, run = copy_of_project
    assert run("refit weld --out out").status == 0
    (tmp_path / "out/notes.txt").write_text("mine")
    first = files_in(tmp_path / "out")
    assert run("refit weld --out out").status == 0
    assert files_in(tmp_path / "out") == first


@pytest.mark.parametrize(
    ("table", "old", "new", "named"),
    [
        ("elbow_k", "0.866", "0.867", "Claim elbow.k-coefficients is recorded as 'confirmed'"),
        ("constraint_3", "5196", "5296", "Claim constraint.table-3-load"),
        ("axial_h1", "0.186", "0.187", "published/axial_h1.csv no longer has the digits"),
    ],
)
def test_one_altered_digit_fails_and_leaves_the_report(
    copy_of_project, tmp_path, table, old, new, named
):
    package, run = copy_of_project
    path, report = package / f"data/published/{table}.csv", tmp_path / "out"
    path.write_text(path.read_text().replace(old, new, 1))
    report.mkdir()
    (report / "index.html").write_text("earlier")
    ran = run(f"refit {table.partition('_')[0]} --out out")
    assert ran.status == 1
    assert named in ran.err
    assert files_in(report) == {"index.html": b"earlier"}


def test_a_part_does_not_replace_the_whole_report(cli, tmp_path):
    assert list(cli("refit elbow_k --json").json["fits"]) == ["elbow_k"]
    assert not (tmp_path / "reports").exists()


def test_the_main_job_in_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [*wb.refit(names="elbow_k").as_dict()["fits"]] == ["elbow_k"]
    assert not files_in(tmp_path)
    assert wb.refit("out", names=["weld"]).counts()["confirmed"] == 5
    assert "weld.html" in files_in(tmp_path / "out")
    monkeypatch.setattr("workbench.claims.weld.examples.within", lambda *_: True)
    with pytest.raises(wb.NoSolutionError, match=r"weld\.agreement"):
        wb.refit(names="weld")


def test_a_solutions_curves_are_its_factors(checkout):
    """The committed report is the fresh one, as above."""
    through, surface = (
        wb.read_table(checkout / f"reports/tables/factors-plate-{name}.csv")
        for name in ("through", "surface")
    )
    assert through.value.to_numpy() == pytest.approx(
        np.cos(np.pi * through.x / 2) ** -0.5, rel=1e-4
    )
    row = surface[surface.curve == "a/c = 0.2"].iloc[20]
    assert row.value == pytest.approx(wb.plate_surface(t=1, a=row.x, c=5 * row.x).G0, rel=1e-4)
