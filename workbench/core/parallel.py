"""Work shared among the cores, where that costs no second start-up."""

import gc
import multiprocessing
import os
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from typing import Any


class _AtOnce(Executor):
    def submit(self, job: Any, /, *arguments: Any, **named: Any) -> Future[Any]:
        done: Future[Any] = Future()
        done.set_result(job(*arguments, **named))
        return done


def workers(in_parallel: bool) -> Executor:
    """Processes where they can be forked, and so need not import everything again."""
    count, may_fork = min(os.cpu_count() or 1, 4), not multiprocessing.current_process().daemon
    if in_parallel and may_fork and sys.platform == "linux" and count > 1:
        return ProcessPoolExecutor(count, multiprocessing.get_context("fork"), gc.freeze)
    return _AtOnce()
