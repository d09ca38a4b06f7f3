"""From arguments to an exit status. An error is a sentence, never a traceback."""

import contextlib
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TextIO

from workbench.cli.arguments import COMMANDS, overview, parser_of
from workbench.cli.output import Output, emit
from workbench.core.errors import InputError, NoSolutionError, RangeError
from workbench.core.names import nearest, printable, unknown


def _run(words: list[str]) -> Output:
    command = next((word for word in words if word != "--json"), "--help")
    if command not in COMMANDS:
        raise unknown("command", overview().parse_args([command]).command, COMMANDS)
    words.remove(command)
    parser = parser_of(command)
    arguments, unused = parser.parse_known_intermixed_args(words)
    if unused:
        near = nearest(unused[0], [f"--{name}".replace("_", "-") for name in vars(arguments)], 0.75)
        parser.error(
            f"'{unused[0]}' is not expected here" + f" (did you mean {near}?)" * bool(near)
        )
    if command == "refit":  # it makes millions of small objects, and little garbage
        gc.set_threshold(100_000)
    try:
        output: Output = import_module(f"workbench.cli.{COMMANDS[command][0]}").run(arguments)
    except RangeError as error:
        if error.can_extrapolate and "extrapolate" in arguments:
            raise RangeError(f"{error} --extrapolate gives a result with a warning.") from error
        raise
    return output


def _silence(stream: TextIO) -> None:
    """So that Python's last flush, on leaving, has nothing to complain of."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _delivered(output: Output, as_json: bool) -> int:
    """Print, and give the exit status."""
    status, messages = output.status, list(output.messages)
    try:
        emit(output, as_json)
    except OSError as error:
        _silence(sys.stdout)
        if not isinstance(error, BrokenPipeError):  # a closed pipe, as of `| head`, is no fault
            status, messages = 2, [*messages, f"error: Cannot write the output: {error.strerror}."]
    try:
        for message in messages:
            print(printable(message), file=sys.stderr)
    except OSError:
        _silence(sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a file gets UTF-8 whatever the locale
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        output = _run(words)
    except (InputError, NoSolutionError) as error:
        status = 2 if isinstance(error, InputError) else 1
        output = Output({"error": str(error)}, status=status, messages=[f"error: {error}"])
    except KeyboardInterrupt:
        output = Output({"error": "Interrupted."}, status=130, messages=["Interrupted."])
    except SystemExit as leaving:  # after --help
        raise SystemExit(_delivered(Output({}), as_json=False) or leaving.code) from None
    return _delivered(output, as_json="--json" in words)
