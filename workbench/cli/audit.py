"""`audit`: the suspect cells of a table."""

from argparse import Namespace

from workbench.audit.cells import audit_table
from workbench.cli.output import Output
from workbench.cli.tables import table_named
from workbench.core.blocks import Block, Listing, Text, shown, shown_point
from workbench.core.errors import InputError


def run(arguments: Namespace) -> Output:
    arguments.value, *others = dict.fromkeys(arguments.value)
    if others:
        raise InputError("An audit checks one column at a time, so takes one --value.")
    table = table_named(arguments.table, arguments, arguments.value, as_printed=True)
    found = audit_table(table, arguments.value, arguments.variables)
    faults = len(found.suspects) + len(found.missing)
    summary = (
        f"{len(found.suspects)} suspect cell(s) among {len(table.frame)} rows, by the trend in "
        f"{', '.join(found.variables)}."
    )
    rows = [
        [s.row, shown_point(s.at, 8), shown(s.value, 8), shown(s.expected, 4), s.reason]
        for s in found.suspects
    ]
    blocks: list[Block] = [
        Text(summary, "bad" if faults else "good"),
        Listing(["Row", "At", "Value", "Expected", "Likely cause"], rows),
        Listing(
            [], [[shown_point(point, 8)] for point in found.missing], "Grid points with no row"
        ),
        *(Text(text, "caution") for text in found.warnings),
    ]
    return Output(found.as_dict(), blocks, int(faults > 0))
