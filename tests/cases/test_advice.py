"""Whatever an error tells the user to type works when it is typed."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import workbench as wb

FAULTS = Path(__file__).parents[1] / "faults"
LINE = FAULTS / "lists/line.toml"
FLAG = re.compile(
    r"--(?:map|label|decimal|last-line)[ =](?:'(?:[^']|'\"'\"')*'|[^\s;,]+?(?=\.?(?:[\s;,]|$)))"
)


def error_of(ran):
    found = ran.json
    return found.get("error") or next((r["error"] for r in found["cases"] if r.get("error")), "")


def offers(error):
    return [shlex.split(flag) for flag in FLAG.findall(error) if "=NAME" not in flag]


@pytest.mark.parametrize(
    "content",
    [
        "D,L\n4,100\n",
        "d (in),L (in)\n0.2,4\n",
        "Depth (%),Length (mm)\n0.7,200\n",
        "id;Depth (%);Length (mm);Pressure (psi)\nF1;70;200;1,160\n",
        "Depth,Length\n0.08 in,2 in\n0.26,8\n",
        "Depth,Length (in)\n0.26,8\n",
        "a,length,Cv (J),SF\n4,100,27,1.5\n",
        "a,length,Op. press = MAOP (bar)\n4,100,70\n",
        "a,length,Owner's dia. (mm)\n4,100,508\n",
        "a,length,-P (bar)\n4,100,70\n",
        "a,length,Kind\n4,100,X42\n",
        "a,length,Type\n4,100,Circ.\n",
        "a,length,Grade\n4,100,S355\n",
        'a (in),"Length (in, axial)"\n0.2,4\n',
        "Depth (fraction),length\n0.7,100\n",
        "Wall loss (%),length\n70,100\n",
        "a,length,Station MAOP psi\n4,100,900\n",
        "Depth (mm),Max depth (mm),length\n3,4,100\n",
        "Tiefe (mm),Länge (mm),Druck (bar)\n4,100,70\n",
    ],
)
def test_each_flag_that_a_list_asks_for(cli, tmp_path, content):
    (tmp_path / "list.csv").write_text(content, "utf-8")

    def run(flags):
        return cli("assess --json --cases list.csv", LINE, *flags)

    first = error_of(run([]))
    assert offers(first)
    for offer in offers(first):  # each one settles what it was offered for
        assert offer not in offers(error := error_of(run(offer)))
        assert error != first
    flags = []
    while error := error_of(run(flags)):  # and the first of each leads to a verdict
        assert offers(error)[0][-1] not in flags
        flags += offers(error)[0]
    assert run(flags).status == 0


@pytest.mark.parametrize(
    ("heading", "offer"),
    [
        ("Length (in. axial)", "=length (in.)'"),
        ("Length (furlongz)", "=length (UNIT)'"),
        ("Pressure (psi max)", "=pressure (psi)'"),
        ("Depth (fraction)", "=a_t (fraction)'"),
        ("Depth (% remaining)", "=NAME"),
        ("Wall loss", "=a'"),
        *[(each, "=NAME") for each in ("Length/2 (in)", "Semi-length (in)", "Axial length (in)")],
        *[(each, "=NAME") for each in ("Pressure (psi x 100)", "Depth (1/32 in)")],
        ("Residual stress (ksi)", "=secondary_membrane'"),
        *[
            (each, "=NAME")
            for each in ("Axial stress (ksi)", "Hoop stress", "Dent depth (%)", "Burst pressure")
        ],
        ("Remaining wall (mm)", "=NAME"),
        ("Depth tolerance (%)", "=NAME"),
    ],
)
def test_no_advice_goes_against_the_heading(cli, tmp_path, heading, offer):
    (tmp_path / "list.csv").write_text(f"od,{heading}\n610,0.7\n")
    assert offer in cli("assess --json --cases list.csv", LINE).json["error"]


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("history_no_header", None),
        ("history-tag-heading", None),
        ("history-grouped-thousands", 559_702),
    ],
)
def test_the_table_that_a_history_asks_for(cli, tmp_path, name, right):
    for file in FAULTS.glob(f"cases/{name}.*"):
        shutil.copy(file, tmp_path)
    case = tomllib.loads((tmp_path / f"{name}.toml").read_text("utf-8"))
    offer = re.search(r"history = \{.*\}", cli(f"life --json {name}.toml").json["error"])[0]
    case["cycling"] |= tomllib.loads(offer)
    assert wb.life(case).cycles == approx(right, rel=0.01) if right else wb.life(case).cycles > 0


@pytest.mark.parametrize(
    ("name", "units"),
    [
        *(
            (name, units)
            for name in ("bare_sd", "bare_sizes_with_psi")
            for units in ("US", "metric")
        ),
        ("twc_bare_moment", "metric"),
    ],
)
def test_saying_the_units_ends_the_doubt(cli, name, units):
    path = FAULTS / f"cases/{name}.toml"
    assert f'"{units}"' in cli("assess --json", path).json["error"]
    assert cli("assess --units", units, path).status == 0


def test_each_cov_that_is_offered(cli):
    case = tomllib.loads((path := FAULTS / "cases/cov_ten.toml").read_text("utf-8"))
    meant, _ = re.findall(r'cov = "(.*?)"', cli("assess --json", path).json["error"])
    case["component"]["a"]["cov"] = meant
    assert wb.assess(case).reserve_factor == approx(0.787, abs=1e-3)


def test_extrapolate_where_it_is_offered(cli):
    for words in (
        ["assess", FAULTS / "cases/profile_short.toml"],
        ["eval", "plate-surface", "t=10", "a=9", "c=20", "membrane=100"],
    ):
        assert "--extrapolate" in cli("", *words).err
        assert "Extrapolated" in cli("", *words, "--extrapolate", "--json").json["warnings"][0]


def test_the_name_that_is_suggested(cli):
    words = "eval plate-through t=10 c=5 --json"
    name = re.search("did you mean '(.*)'", cli(words, "membran=100").json["error"])[1]
    assert cli(words, f"{name}=100").status == 0
