import base64
import io
import re
import subprocess
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.datasets.manifest import stored_text

ELBOW = "eval elbow rm=150 t=15 bend_radius=450"


def test_eval_with_units(cli):
    found = cli(
        "eval elbow rm=0.15m t=15 --json bend_radius=450 theta_deg=45 pressure=2250psi"
    ).json
    assert found["K"] == approx(
        wb.elbow(rm=150, t=15, bend_radius=450, theta_deg=45, pressure=15.5132).K
    )
    assert (found["warnings"], "J" in found) == ([], False)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (
            f"{ELBOW} theta_deg=100",
            "theta_deg = 100 is outside the range of elbow, 22.5 to 90. --extrapolate",
        ),
        (f"{ELBOW} theta_deg=-1 --extrapolate", "impossible"),
        (f"{ELBOW} theta_deg=nan", "not a finite number"),
        (ELBOW, "needs theta_deg"),
        (f"{ELBOW} theta_deg=45 presure=1", "did you mean 'pressure'"),
        (f"{ELBOW} theta_deg=45 pressure=1mm", "pressure needs a unit like MPa"),
        (f"{ELBOW} theta_deg=45 t=3", "t is given twice"),
        (f"{ELBOW} theta_deg=45 extrapolate=1", "Unknown input"),
        (f"{ELBOW} 45", "not of the form name=value"),
        (f"{ELBOW} --extrapolat", "did you mean --extrapolate"),
        ("eval elbo", "did you mean 'elbow'"),
        ("evl", "did you mean 'eval'"),
        ("refit elbow_q", "did you mean"),
        ("show elbow --csv", "not one"),
        ("match senb a=1 W=10", "--specimen"),
        ("fit absent.csv --model y~a", "Cannot read absent.csv"),
        ("fit elbow_k --search 3", "needs --value"),
        ("fit elbow_k --model k~a --bounds a=1", "LOW:HIGH"),
        ("fit elbow_k --objective minimax", "does not go with a recipe"),
        ("audit elbow_k --value kk", "did you mean 'k'"),
        ("assess .", "Cannot read"),
        ("compute elbow rm_t=10", "needs bend_rm, theta_pi"),
        ("compute elbow rm_t=1 bend_rm=3 theta_pi=0.25", "outside the range of the model"),
        ("compute pipe-weld t=500", "rm/t"),
        ("compute elbow --only rm_t=11", "No case"),
    ],
)
def test_bad_input_is_a_sentence_and_status_2(cli, words, message):
    ran = cli(words)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
    assert message in cli(f"{words} --json").json["error"]


def test_a_batch_with_a_bad_row(cli, tmp_path):
    (tmp_path / "cases.csv").write_text("id;A;Load (kN)\n=1+1;2,5;1\nb;12;1\n")
    command = "eval senb W=10 B=5 --cases cases.csv"
    ran = cli(f"{command} --json")
    good, bad = ran.json["cases"]
    assert ran.status == 2
    assert (good["K"], good["error"], bad["K"]) == (
        approx(wb.senb(a=2.5, W=10, B=5, load=1e3).K),
        None,
        None,
    )
    assert "Row 2: a = 12, W = 10 is impossible" in cli(command).err
    assert pd.read_csv(io.StringIO(cli(f"{command} --csv").out)).id[0] == "'=1+1"


def test_everything_listed_can_be_shown(cli):
    listed = cli("list --json").json
    assert listed["solutions"]["elbow"]["ranges"]["rm/t"] == [5, 30]
    assert "pipe-weld" in cli("list").out
    for name in [
        *listed["solutions"],
        *listed["datasets"],
        *(f"{name}.toml" for name in listed["recipes"]),
    ]:
        assert len(cli("show", name).out) > 100
    assert cli("show elbow_k --csv").out == stored_text("elbow_k")
    assert [
        cli(f"show sent_clamped_f --csv{more}").out.split()[1][-5:]
        for more in ("", " --as-printed")
    ] == ["1.122", "0.122"]


def test_match(cli):
    (found,) = cli(
        "match senb a=1.669 W=10 --specimen sent-clamped --limit-factor 0.95 --json"
    ).json["matches"]
    assert (found["a_W"], found["W"]) == approx((0.4419, 7.38), rel=1e-3)
    assert cli("match senb a=5 W=10 --specimen sent-clamped").status == 1


def test_audit(cli):
    ran = cli("audit sent_clamped_f --value f --json")
    assert (ran.status, ran.json["suspects"][0]["row"]) == (1, 1)
    assert cli("audit elbow_k --value K").status == 0


@pytest.mark.parametrize(
    "options",
    [
        "--model k~a+b*theta_pi^c --start c=1 --bounds c=0: --by rm_t --objective upper",
        "--value k --search 4",
    ],
)
def test_a_saved_fit_runs_again_from_anywhere(cli, tmp_path, options):
    wb.load_table("elbow_k").to_csv(tmp_path / "k.csv", sep=";", decimal=",", index=False)
    first = cli(f"fit k.csv {options} --out saved --json").json
    (tmp_path / "k.csv").unlink()
    (tmp_path / "saved").rename(tmp_path / "moved")
    assert cli("fit moved/recipe.toml --json").json["parameters"] == approx(first["parameters"])
    assert cli("fit moved/recipe.toml --out moved --export python").out.count("def k") >= 1


def test_a_users_names_stay_text(cli, tmp_path):
    x, y = "=cmd() <script>alert(1)</script>", r"$\bad{$ [/red] y"
    pd.DataFrame({x: [1, 2, 3, 4, 5], y: [2, 4.1, 6, 8.2, 10]}).to_csv(
        tmp_path / "t.csv", index=False
    )
    ran = cli("fit t.csv --out saved --model", f"`{y}` ~ b*`{x}`")
    assert (ran.status, y in ran.out) == (0, True)
    page = (tmp_path / "saved/index.html").read_text("utf-8")
    figure = base64.b64decode(re.search('base64,(.*?)"', page)[1]).decode()
    assert "<script" not in page + figure
    assert {x, y} <= set(ElementTree.fromstring(figure).itertext())
    assert (tmp_path / "saved/data.csv").read_text().startswith("'=cmd()")
    assert cli("fit saved/recipe.toml").status == 0


def test_the_calculation_sheet(cli, tmp_path, checkout):
    ran = cli("assess --out sheet", checkout / "docs/examples/pipe-fcc.toml")
    assert (ran.status, ran.out.startswith("NOT ACCEPTABLE")) == (0, True)
    page = (tmp_path / "sheet/index.html").read_text("utf-8")
    for text in (
        "200 kN",
        "200000 N",
        "Gintalas",
        "Eq. A.21",
        "not a certification",
        "<img",
        wb.__version__,
    ):
        assert text in page


def test_the_sheet_of_an_inspection_names_the_worst_flaw_first(cli, tmp_path, checkout):
    (tmp_path / "flaws.csv").write_text("flaw,a,c\nround,5,23\n<b>long,7,120\nthrough,11,50\n")
    ran = cli("assess --cases flaws.csv --out sheet", checkout / "docs/examples/axial-surface.toml")
    page = (tmp_path / "sheet/index.html").read_text("utf-8")
    assert ran.status == 2
    assert "1 acceptable, 1 NOT ACCEPTABLE, 1 not assessed" in page
    assert page.index("<td>&lt;b&gt;long") < page.index("<td>round")
    assert "2 of the flaws have warnings" in page


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        ("--help", "lmfit pandas matplotlib numpy"),
        ("fit --help", "lmfit pandas matplotlib numpy"),
        (f"{ELBOW} theta_deg=45", "lmfit matplotlib ngsolve pandas scipy"),
        (
            "eval pipe-surface od=36in t=0.4in a=20% c=1in pressure=840psi orientation=axial "
            "side=inside",
            "pandas scipy pint pydantic",
        ),
        ("refit weld", "ngsolve"),
    ],
)
def test_a_command_imports_only_what_it_needs(words, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "workbench", *words.split()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & set(unwanted.split())


def test_groups_state_their_own_ranges_and_a_change_of_sign_its_plain_error(cli, tmp_path):
    x = [-2, -1, 1, 2, 3, 4, 5, 6]
    y = [-2.1, -0.9, 0.9, 2.1, 3, 4, 5, 6]
    pd.DataFrame({"g": list("aaaabbbb"), "x": x, "y": y}).to_csv(tmp_path / "t.csv", index=False)
    text = " ".join(cli("fit t.csv --by g --model y~b*x").out.split())
    assert ("x -2 to 2" in text, "x 3 to 6" in text, "-2 to 6" in text) == (True, True, False)
    assert "fit − table −0.12 to +0.12" in text  # b = 1.02
