"""`audit`: the suspect cells of a table."""

from argparse import Namespace
from typing import Any

from workbench.blocks import Block, Listing, Text, shown
from workbench.cli.inputs import table_named
from workbench.cli.output import Output
from workbench.tables.audit import audit_table


def _at(point: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {shown(value, 8)}" for name, value in point.items())


def run(arguments: Namespace) -> Output:
    table = table_named(arguments.table, arguments, arguments.value, as_printed=True)
    found = audit_table(table, arguments.value, arguments.variables)
    faults = len(found.suspects) + len(found.missing)
    summary = (
        f"{len(found.suspects)} suspect cell(s) among {len(table.frame)} rows, by the trend in "
        f"{', '.join(found.variables)}."
    )
    rows = [
        [s.row, _at(s.at), shown(s.value, 8), shown(s.expected, 4), s.reason]
        for s in found.suspects
    ]
    blocks: list[Block] = [
        Text(summary, "bad" if faults else "good"),
        Listing(["Row", "At", "Value", "Expected", "Likely cause"], rows),
        Listing([], [[_at(point)] for point in found.missing], "Grid points with no row"),
        *(Text(text, "caution") for text in found.warnings),
    ]
    return Output(found.as_dict(), blocks, int(faults > 0))
