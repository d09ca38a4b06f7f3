"""The grid runner, on a model whose solve is instant."""

import json
import os
from dataclasses import replace

import distributed
import pytest

from workbench import InputError
from workbench.fe import isolated, runner
from workbench.fe.models import MODELS
from workbench.fe.resolution import FINE, FINEST
from workbench.fe.runner import pending, run_locally, run_on_cluster, solve_case
from workbench.fe.store import TableStore

pytestmark = pytest.mark.solves  # `compute` asks for NGSolve before it starts

TOY = """
import os, time
from workbench.fe.model import Model

class Toy(Model):
    def solve(self, case, mesh):
        x = case["x"]
        time.sleep(8 * (x == 7))
        if x == 5:
            os._exit(1)
        return [case | {"y": 1 / (x - 2) * (float("nan") if x == 3 else 1 + 0.01 * mesh.layers)}]

def toy(*xs):
    grid = [{"x": x} for x in xs]
    return Toy("toy", "toy", "", "arithmetic", {"x": (0, 9)}, grid, grid[:1], ["y"])
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """In a module of its own, so that other processes can import it."""
    (tmp_path / "toy_model.py").write_text(TOY)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv(
        "PYTHONPATH", os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    )
    from toy_model import toy

    return toy


def test_failed_cases_are_recorded_and_the_rest_go_on(cli, toy, tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "toy", toy(1, 2, 3, 5, 4))
    ran = cli("compute toy --out grid --json")
    assert (ran.status, ran.json["x"]) == (1, [1, 4])
    record = json.loads((tmp_path / "grid/toy.json").read_text())
    for case, cause in (
        ("x=2", "ZeroDivisionError"),
        ("x=3", "not a number"),
        ("x=5", "process died"),
    ):
        assert cause in record["failures"][case]
    assert record["discretisation_error_pct"] == {"y": round(100 * (1 - 1.02 / 1.03), 2)}


def test_a_stopped_run_resumes_to_the_same_table(cli, toy, tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "toy", model := toy(1, 4, 6))
    store = TableStore(model, tmp_path / "stopped")
    job, rows = next(run_locally(model, pending(store)[2:], 1))
    store.add(*job, rows)
    assert cli("compute toy --out stopped").err.count("saved") == 3  # two cases and the fine check
    assert "Nothing was left" in cli("compute toy --out stopped").out
    cli("compute toy --out whole")
    assert (tmp_path / "stopped/toy.csv").read_text() == (tmp_path / "whole/toy.csv").read_text()


def test_a_loopback_cluster(cli, toy, monkeypatch):
    monkeypatch.setitem(MODELS, "toy", toy(1, 2, 4))
    options = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(
        **options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
    ) as cluster:
        found = cli(f"compute toy --out grid --json --scheduler {cluster.scheduler_address}").json
        ((_, rows),) = run_on_cluster(
            MODELS["ellipse"], [({"a_l": 0.5}, False)], cluster.scheduler_address
        )
    assert (found["x"], list(found["failures"])) == ([1, 4], ["x=2"])
    assert rows[0]["K"] == pytest.approx(2 / 3.14159, rel=0.01)  # the penny-shaped crack


def test_a_scheduler_that_stops(cli, toy, tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "toy", toy(1, 7))
    monkeypatch.setattr(runner, "WAIT_FOR_SCHEDULER", 2)
    options = {"n_workers": 1, "threads_per_worker": 3, "host": "127.0.0.1", "processes": False}
    with distributed.LocalCluster(
        **options,
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        save = TableStore.add

        def save_and_stop(store, case, fine, outcome):
            save(store, case, fine, outcome)
            if not fine:
                cluster.sync(cluster.scheduler.close)

        monkeypatch.setattr(TableStore, "add", save_and_stop)
        ran = cli(f"compute toy --out grid --scheduler {cluster.scheduler_address}")
    assert (ran.status, "stopped answering" in ran.err) == (1, True)
    assert [row["x"] for row in TableStore(toy(1, 7), tmp_path / "grid").rows()] == ["1"]
    assert not json.loads((tmp_path / "grid/toy.json").read_text())["failures"]


def test_a_table_of_an_earlier_mesh_opens_whole_and_takes_no_more(cli, toy, tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "toy", toy(1, 4))
    before = cli("compute toy --out grid --json").json
    monkeypatch.setitem(MODELS, "toy", replace(toy(1, 4, 6), meshes=(FINE, FINEST)))
    assert cli("compute toy --out grid --json").json == before
    assert "another mesh" in cli("compute toy --out grid").out
    assert "another mesh" in cli("compute toy x=6 --out grid").err
    assert len((tmp_path / "grid/toy.csv").read_text().splitlines()) == 3


def test_a_foreign_table_is_left_alone(toy, tmp_path):
    (tmp_path / "toy.csv").write_text("mine")
    with pytest.raises(InputError, match="not written by `compute`"):
        TableStore(toy(1), tmp_path)


def test_a_geometry_that_cannot_be_meshed_gives_a_reason():
    outcome = solve_case(
        MODELS["surface"], {"orientation": "axial", "ri_t": 10, "a_t": 1.2, "a_l": 1}, fine=False
    )
    assert isinstance(outcome, str)


def test_two_runs_on_one_folder_keep_each_others_results(toy, tmp_path):
    model = toy(1, 4)
    stores = [TableStore(model, tmp_path), TableStore(model, tmp_path)]
    for store, case in zip(stores, model.grid, strict=True):
        store.add(case, False, solve_case(model, case, fine=False))
    assert [row["x"] for row in TableStore(model, tmp_path).rows()] == ["1", "4"]


@pytest.mark.parametrize(
    ("workers", "message"), [(0, "has no workers"), (1, "must not share a table")]
)
def test_a_cluster_that_cannot_serve_is_refused(toy, monkeypatch, workers, message):
    monkeypatch.setattr(runner, "WAIT_FOR_WORKERS", 0.2)
    monkeypatch.setattr(isolated, "__version__", "0.0.0")
    options = {"n_workers": workers, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(
            **options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
        ) as cluster,
        pytest.raises(InputError, match=message),
    ):
        list(run_on_cluster(toy(1), [({"x": 1}, False)], cluster.scheduler_address))
