import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

import workbench
from workbench.cli.main import main
from workbench.datasets.manifest import ROOT

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(word):
            raise AssertionError(f"{word} is not JSON")

        return json.loads(self.out, parse_constant=refuse)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder. The first text is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def run(words, *more):
        status = main([*words.split(), *map(str, more)])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def copy_of_project(tmp_path):
    """The package with its data in a folder where they may be damaged, and a way to run it."""
    package = tmp_path / "workbench"
    shutil.copytree(Path(workbench.__file__).parent, package)
    for name in ("data", "fits"):
        shutil.copytree(ROOT / name, package / name, dirs_exist_ok=True)

    def run(words):
        done = subprocess.run(
            [sys.executable, "-m", "workbench", *words.split()],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": ""},
            capture_output=True,
            encoding="utf-8",
        )
        return Ran(done.returncode, done.stdout, done.stderr)

    return package, run


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[1]


@pytest.fixture
def elbow_case():
    return {
        "solution": "elbow",
        "component": {
            "rm": 150,
            "t": 15,
            "bend_radius": 450,
            "theta_deg": 45,
            "pressure": "120 bar",
        },
        "material": {
            "E": "200 GPa",
            "sigma_y": 300,
            "sigma_u": 520,
            "alpha": 1,
            "n": 5,
            "K_mat": 150,
        },
    }


def pytest_collection_modifyitems(items):
    if find_spec("ngsolve") is None:
        skip = pytest.mark.skip(reason="NGSolve has no wheel for this platform")
        for item in items:
            if item.get_closest_marker("solves"):
                item.add_marker(skip)
