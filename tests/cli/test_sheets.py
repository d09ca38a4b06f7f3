import subprocess
import sys

import pytest


@pytest.mark.parametrize("command", ["assess", "life"])
def test_a_users_text_stays_text(command, cli, tmp_path, checkout):
    case = (checkout / "docs/examples/hydrogen-life.toml").read_text("utf-8").partition("\n")[2]
    (tmp_path / "case.toml").write_text(f'title = "<b>L_r</b> a^2"\n{case}', "utf-8")
    assert cli(f"{command} case.toml --out sheet").status == 0
    page = (tmp_path / "sheet/index.html").read_text("utf-8")
    assert "<h1>&lt;b&gt;L_r&lt;/b&gt; a^2</h1>" in page
    assert "K<sub>r</sub>" in page


def test_results_come_in_the_users_units(cli, checkout):
    path = checkout / "docs/examples/pipeline.toml"
    found, text = cli("assess --json", path).json, cli("assess", path).out
    assert f"{found['critical_load'] / 0.006894757:.0f} psig" in text
    assert f"{found['critical_size'] / 25.4:.4g} in" in text


def test_a_closed_pipe_ends_quietly():
    words = [sys.executable, "-m", "workbench", "show", "surface_G", "--csv"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_solution_is_shown_with_its_own_equations(cli, checkout):
    assert "Feddersen" in cli("show plate-through").out.split("Input")[0]
    assert "Without W the plate is endless" in (
        checkout / "reports/solution-plate-through.md"
    ).read_text("utf-8")
