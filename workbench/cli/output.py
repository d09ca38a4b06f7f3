"""What a command hands back, and printing it."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from workbench.core.blocks import Block, Bullets, Code, Heading, Listing, Text, shown
from workbench.core.names import printable

_STYLES = {
    "": "",
    "good": "bold green",
    "bad": "bold red",
    "unsure": "bold yellow",
    "caution": "yellow",
}


@dataclass(frozen=True)
class Output:
    """`document` is for --json, and a function where it is costly; `blocks` are for people."""

    document: Mapping[str, Any] | Callable[[], Mapping[str, Any]]
    blocks: Iterable[Block] = ()
    status: int = 0
    messages: Sequence[str] = ()  # for standard error


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity: they become null."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str | int | None):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else str(value)


def as_json_text(document: Mapping[str, Any]) -> str:
    return json.dumps(_plain(document), indent=2, allow_nan=False) + "\n"


def _print_blocks(blocks: Iterable[Block]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    width = None if sys.stdout.isatty() else 200
    console = Console(markup=False, highlight=False, emoji=False, width=width)

    def write(*parts: Any, **options: Any) -> None:
        with console.capture() as captured:  # Rich itself would exit on a closed pipe
            console.print(*parts, **options)
        sys.stdout.write(captured.get())

    for block in blocks:
        if isinstance(block, Code):
            print(printable(str(block.text)).rstrip("\n"))
        elif isinstance(block, Heading | Text):
            style = "bold" if isinstance(block, Heading) else _STYLES[block.tone]
            text = "Warning: " * (style == "yellow") + printable(str(block.text))
            write(text, style=style, soft_wrap=True)
        elif isinstance(block, Bullets):
            print("\n".join(f"- {printable(str(item))}" for item in block.items))
        elif isinstance(block, Listing) and block.rows:
            headings = block.headings or [""] * len(block.rows[0])
            columns = [Column(printable(heading), overflow="fold") for heading in headings]
            table = Table(
                *columns,
                box=box.SIMPLE_HEAD,
                show_header=bool(block.headings),
                show_edge=False,
                pad_edge=False,
            )
            for row in block.rows:
                table.add_row(*(printable(shown(cell)) for cell in row))
            write(f"\n{block.caption}" if block.caption else "", style="bold")
            write(table)


def emit(output: Output, as_json: bool) -> None:
    if as_json:
        sys.stdout.write(
            as_json_text(output.document() if callable(output.document) else output.document)
        )
    elif output.blocks:
        _print_blocks(output.blocks)
    sys.stdout.flush()
