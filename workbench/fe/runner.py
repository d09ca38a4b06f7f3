"""Running the cases of a grid on the local cores or on a Dask cluster."""

import math
import multiprocessing
import os
import pickle
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from functools import partial
from typing import Any

from workbench.core.errors import InputError, NoSolutionError
from workbench.fe.isolated import DIED, fingerprint, run_isolated
from workbench.fe.model import Model, Row
from workbench.fe.store import TableStore

WAIT_FOR_WORKERS, WAIT_FOR_SCHEDULER = 20, 10  # seconds
Job = tuple[Row, bool]  # a case, and whether to use the fine mesh
Outcome = list[Row] | str  # rows, or the reason that there are none


def solve_case(model: Model, case: Row, fine: bool) -> Outcome:
    """One case. Whatever goes wrong becomes a reason, never a number."""
    try:
        rows = model.solve(case, model.meshes[fine])
    except NoSolutionError as error:
        return str(error)
    except Exception as error:  # noqa: BLE001 - NGSolve raises bare exceptions from C++
        return f"The solver failed ({type(error).__name__}: {error})."
    if not all(isinstance(v, str) or math.isfinite(v) for row in rows for v in row.values()):
        return "The solve gave a result that is not a number."
    return rows


def pending(store: TableStore) -> list[Job]:
    """The cases of the grid, then the fine-mesh checks, that the store does not hold yet."""
    jobs = [(case, False) for case in store.model.grid]
    jobs += [(case, True) for case in store.model.checks]
    return [(case, fine) for case, fine in jobs if store.key(case) not in store.cases[fine]]


def _die_with_parent() -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run_locally(model: Model, jobs: Sequence[Job], workers: int) -> Iterator[tuple[Job, Outcome]]:
    """Yield each job as it ends. One pool a worker, so that a crash costs one case only."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cases are the parallelism

    def new_pool() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _die_with_parent)

    pools: queue.SimpleQueue[ProcessPoolExecutor] = queue.SimpleQueue()
    for _ in range(workers):
        pools.put(new_pool())

    def run(job: Job) -> Outcome:
        pool = pools.get()
        try:
            return pool.submit(solve_case, model, *job).result()
        except BrokenProcessPool:
            pool = new_pool()
            return DIED
        finally:
            pools.put(pool)

    threads = ThreadPoolExecutor(workers)
    try:
        futures = {threads.submit(run, job): job for job in jobs}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        threads.shutdown(cancel_futures=True)
        while not pools.empty():
            pools.get().shutdown()


def _check_workers(client: Any, address: str, say: Callable[[str], None]) -> None:
    if not client.nthreads():
        say(f"The scheduler at {address} has no workers; waiting {WAIT_FOR_WORKERS} s for one.")
        try:
            client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS)
        except TimeoutError as error:
            raise InputError(
                f"The scheduler at {address} has no workers; start some with `dask worker "
                f"{address}`."
            ) from error
    try:
        versions = client.run(fingerprint)
    except Exception as error:  # Dask passes on whatever the worker raised
        raise InputError(
            f"A worker lacks version {fingerprint()} of this package ({error}); install it there."
        ) from error
    for worker, version in versions.items():
        if version != fingerprint():
            raise InputError(
                f"The worker {worker} has version {version} of this package, and this is "
                f"{fingerprint()}; their results must not share a table."
            )


def _gathered(
    client: Any, futures: dict[Any, Job], address: str, say: Callable[[str], None]
) -> Iterator[tuple[Job, Outcome]]:
    import distributed

    while futures:
        try:
            done = distributed.wait(list(futures), WAIT_FOR_WORKERS, "FIRST_COMPLETED").done
        except TimeoutError:
            _check_workers(client, address, say)  # they may all have gone
            continue
        for future in done:
            try:
                outcome = future.result()
            except CancelledError:  # the scheduler's fault, and not the case's
                raise
            except Exception as error:  # noqa: BLE001 - such as a worker that was lost
                outcome = f"The cluster could not run the case ({type(error).__name__}: {error})."
            yield futures.pop(future), outcome


def run_on_cluster(
    model: Model, jobs: Sequence[Job], address: str, say: Callable[[str], None] = print
) -> Iterator[tuple[Job, Outcome]]:
    """Yield each job as a Dask worker ends it. The workers need this package installed."""
    import distributed

    try:
        client = distributed.Client(address, timeout=WAIT_FOR_SCHEDULER)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}.") from error
    with client:
        try:
            _check_workers(client, address, say)
            version, small = fingerprint(), replace(model, grid=[], checks=[])
            calls = [pickle.dumps(partial(solve_case, small, *job)) for job in jobs]
            futures = client.map(run_isolated, calls, expected=version, pure=False)
            yield from _gathered(client, dict(zip(futures, jobs, strict=True)), address, say)
        except Exception as error:
            # Dask tells of a lost scheduler in many ways, some of them bare exceptions.
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise NoSolutionError(
                f"The Dask scheduler at {address} stopped answering. The cases that had ended are "
                "saved; run the same command again to go on."
            ) from error
