"""`compute`: finite elements, for one case or a whole table."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from workbench.cli.inputs import pairs
from workbench.cli.output import Output
from workbench.core.blocks import Listing, Text
from workbench.core.errors import InputError, NoSolutionError
from workbench.core.names import unknown
from workbench.datasets.manifest import DATA
from workbench.fe.model import Model
from workbench.fe.models import MODELS
from workbench.fe.runner import Job, Outcome, pending, run_locally, run_on_cluster
from workbench.fe.store import TableStore, label


def _solved(
    model: Model, jobs: Sequence[Job], arguments: Namespace
) -> Iterator[tuple[Job, Outcome]]:
    if not find_spec("distributed" if arguments.scheduler else "ngsolve"):
        raise InputError(
            "compute needs the extra `fe`: in the checkout, run pip install '.[fe]'. "
            "NGSolve has no wheel for Linux on ARM."
        )
    if arguments.scheduler:
        return run_on_cluster(model, jobs, arguments.scheduler, partial(print, file=sys.stderr))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return run_locally(model, jobs, min(len(jobs), arguments.workers or cores or 1))


def _columns(model: Model, rows: Sequence[dict[str, Any]]) -> dict[str, list[Any]]:
    def typed(cell: Any) -> Any:
        try:
            return float(cell)
        except ValueError:
            return cell

    return {
        name: [typed(row[name]) for row in rows] for name in (rows[0] if rows else model.inputs)
    }


def _one_case(model: Model, arguments: Namespace) -> Output:
    case = model.case(pairs(arguments.inputs))
    store = arguments.out and TableStore(model, arguments.out)
    if store:
        store.check_mesh()
    ((job, rows),) = _solved(model, [(case, arguments.fine)], arguments)
    if isinstance(rows, str):
        raise NoSolutionError(f"{label(case)}: {rows}")
    if store:
        store.add(*job, rows)
    results = [name for name in rows[0] if name not in case]
    table = Listing(results, [[row[name] for name in results] for row in rows], label(case))
    return Output(_columns(model, rows), [table])


def _whole_table(model: Model, arguments: Namespace) -> Output:
    if arguments.fine:
        raise InputError("--fine goes with one case; a table solves its own fine-mesh checks.")
    part = model.checked(pairs(arguments.only)).items()
    if not any(part <= case.items() for case in model.grid):
        raise InputError(f"No case of the table {model.table} has {label(dict(part))}.")
    store = TableStore(model, arguments.out or DATA / "computed")
    if store.has_other_mesh:
        return Output({**_columns(model, store.rows()), "failures": {}}, [Text(store.other_mesh)])
    if jobs := [job for job in pending(store) if part <= job[0].items()]:
        outcomes, console = (
            _solved(model, jobs, arguments),
            Console(stderr=True, markup=False, highlight=False),
        )
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*columns, console=console, disable=not console.is_terminal) as progress:
            for done, (job, outcome) in enumerate(
                progress.track(outcomes, len(jobs), description=model.name), 1
            ):
                store.add(*job, outcome)
                state = f"failed: {outcome}" if isinstance(outcome, str) else "saved"
                console.print(f"{done}/{len(jobs)} {label(*job)}: {state}", soft_wrap=True)
    text = (
        f"{store.folder / model.table}.csv holds {len(store.cases[False])} of "
        f"{len(model.grid)} cases."
    )
    text += " Nothing was left to solve; --out with a new folder starts afresh." * (not jobs)
    failures = [f"{len(store.failures)} case(s) failed; the next run tries them again."] * bool(
        store.failures
    )
    return Output(
        {**_columns(model, store.rows()), "failures": store.failures},
        [Text(text)],
        len(failures),
        failures,
    )


def run(arguments: Namespace) -> Output:
    if arguments.model not in MODELS:
        raise unknown("model", arguments.model, MODELS)
    if arguments.workers is not None and arguments.workers < 1:
        raise InputError(f"--workers must be 1 or more, not {arguments.workers}.")
    if arguments.inputs and arguments.only:
        raise InputError("Give either the inputs of one case or --only, not both.")
    return (_one_case if arguments.inputs else _whole_table)(MODELS[arguments.model], arguments)
