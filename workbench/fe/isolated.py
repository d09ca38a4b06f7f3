"""One solve in a process of its own. NGSolve is not safe in the threads of a Dask worker."""

import hashlib
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

from workbench import __version__

DIED = "The solver's process died, perhaps for want of memory."


def fingerprint() -> str:
    """The version, and a digest of the code that decides a computed number."""
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), here.parent / "formulas/conventions.py"]
    digest = hashlib.sha256("".join(path.read_text("utf-8") for path in sources).encode())
    return f"{__version__} ({digest.hexdigest()[:8]})"


def run_isolated(call: bytes, expected: str) -> Any:
    """The result of a pickled call, or the reason that there is none."""
    if fingerprint() != expected:  # a worker that joined after the run began
        return f"The worker has version {fingerprint()} of this package, not {expected}."
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), *sys.path]))
    done = subprocess.run(
        [sys.executable, "-m", __name__],
        input=call,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    return DIED if done.returncode else pickle.loads(done.stdout)


if __name__ == "__main__":
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever the solver prints must not mix with the answer
    pickle.dump(pickle.load(sys.stdin.buffer)(), answer)
    answer.close()
