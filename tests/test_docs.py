"""The manual's commands run as written and print what it says."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import workbench
from workbench.datasets.manifest import errata
from workbench.model.glossary import NAMED_INPUTS, RESULTS

TOP = Path(__file__).parents[1]
PAGES = {
    str(p.relative_to(TOP)): p.read_text("utf-8")
    for p in [TOP / "README.md", *sorted(TOP.glob("docs/**/*.md"))]
}


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if "```console" in text])
def test_commands(page, cli, tmp_path):
    shutil.copytree(TOP / "docs/examples", tmp_path / "docs/examples")
    sessions = "".join(re.findall(r"```console\n(.*?)```", PAGES[page], re.DOTALL))
    for step in sessions.split("$ python -m workbench ")[1:]:
        command, *expected = step.splitlines()
        ran = cli("", *shlex.split(command))
        assert ran.status == (1 if command.startswith("audit") else 0), ran.err
        for line in expected:
            assert line in " ".join(ran.out.split()), command


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if "```pycon" in text])
def test_python(page):
    assert doctest.testfile(str(TOP / page), module_relative=False, encoding="utf-8").failed == 0


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target in re.findall(r"\]\(([^)#]+)", PAGES[page]):
        assert ((TOP / page).parent / target).exists()


def test_every_example_is_run():
    for path in TOP.glob("docs/examples/*.toml"):
        assert f" docs/examples/{path.name}" in PAGES["docs/examples/README.md"]


def test_the_reference_pages_say_what_the_code_does():
    for name, term in (NAMED_INPUTS | RESULTS).items():
        assert f"`{name}`" in PAGES["docs/glossary.md"]
        assert term.meaning in PAGES["docs/glossary.md"]
    for erratum in errata():
        assert (
            f"| {erratum.used} | {erratum.evidence} | `{erratum.claim}` |"
            in PAGES["docs/errata.md"]
        )
    for name in dir(workbench):
        assert f"`{name}`" in PAGES["docs/interface.md"]
        assert callable(getattr(workbench, name))


def test_the_readme_counts_the_reports_verdicts():
    overview = (TOP / "reports/README.md").read_text("utf-8")
    in_report = re.findall(r"\d+", re.search(r"\| All \|.*", overview)[0])
    counts = re.findall(
        r"\d+", re.search(r"confirm \d+ claims.*?\n\n", PAGES["README.md"], re.DOTALL)[0]
    )
    assert counts == in_report
