"""`--cases`: the rows of a table, for `eval`, `assess` and `life`."""

from argparse import Namespace
from dataclasses import replace
from typing import Literal

import numpy as np

from workbench.assessment.comparison import Comparison, compare, named_by
from workbench.assessment.lists import assess_table, evaluate_table
from workbench.bodies import find_solution
from workbench.cases.door import read_values
from workbench.cases.given import Given
from workbench.cli.assess import closing_lines, save_sheet
from workbench.cli.cases import cases_output
from workbench.cli.output import Output
from workbench.cli.tables import column_choices, listed
from workbench.core.blocks import Block, Chart, Listing, Panel, Series, Text, span
from workbench.core.files import write_report
from workbench.fatigue.lists import life_table
from workbench.reading.documents import safe_csv
from workbench.report import list_sheet
from workbench.report.life_sheet import clock_of

_DETAILS = [
    *("K", "K_mat", "Kr_curve", "collapse_Lr", "Lr_max", "limit_load", "reference_load", "curve"),
    *("Lr_basis", "collapse_basis", "reference_stress", "phi_deg", "through_wall_length"),
    "through_wall_reserve_factor",
]


def _agreement(found: Comparison) -> list[Block]:
    facts = found.as_dict()
    worst = [[*row.values()] for row in facts["worst_rows"]]
    rows = [
        ["Rows compared", facts["compared"]],
        ["Error", f"{span(found.errors_pct, '+.3g')} %"],
        ["Median", f"{span([facts['error_median_pct']], '+.3g')} %"],
        ["Median, without sign", f"{facts['error_median_absolute_pct']:.3g} %"],
    ]
    return [
        Listing([], rows, f"Our {found.result} / {found.column} − 1"),
        Listing(["Row", "Given", "Ours", "Error (%)"], worst, "The worst rows"),
    ]


def _parity(found: Comparison) -> Chart:
    ends = [np.nanmin(found.theirs), np.nanmax(found.theirs)]
    ours = [Series(found.theirs, found.ours, "", "dots", 0), Series(ends, ends, "", "dotted")]
    errors = [
        Series(found.theirs, found.errors_pct, "", "dots", 0),
        Series(ends, [0, 0], "", "dotted"),
    ]
    panels = [
        Panel(found.column, f"our {found.result}", ours),
        Panel(found.column, "error (%)", errors),
    ]
    return Chart("parity", "Our results against the table's.", panels, 2, typeset=False)


def evaluated_list(given: Given, arguments: Namespace) -> Output:
    solution = find_solution(given.solution)
    table, choices = listed(arguments), column_choices(arguments)
    if arguments.against is None:
        cases = evaluate_table(given, table, arguments.extrapolate, choices)
        cases.attrs["notes"] += solution.cautions
        return cases_output(cases, solution, arguments.csv)
    column, result = named_by(arguments.against, table)
    choices = replace(choices, labels=[*choices.labels, column])
    cases = evaluate_table(given, table, arguments.extrapolate, choices)
    found = compare(table, cases, column, result, solution.result_units[result])
    cases.attrs["notes"] += solution.cautions
    cases.insert(cases.shape[1] - 3, "error_pct", found.errors_pct, allow_duplicates=True)
    closing = _agreement(found)
    if arguments.out:
        from workbench.report.pages import single_page

        page = single_page(f"{solution.name} against {table.name}", [_parity(found), *closing])
        write_report(arguments.out, {"results.csv": safe_csv(cases), "index.html": page})
        closing.append(Text(f"\nThe page is {arguments.out / 'index.html'}."))
    return cases_output(
        cases, solution, arguments.csv, (), closing, {"comparison": found.as_dict()}
    )


def judged_list(given: Given, purpose: Literal["assess", "life"], arguments: Namespace) -> Output:
    table, folder, own = (
        listed(arguments),
        arguments.out,
        read_values(given, purpose, complete=False),
    )
    judge = assess_table if purpose == "assess" else life_table
    flaws = judge(given, table, arguments.extrapolate, column_choices(arguments))
    if purpose == "assess":
        tally, shown, title = (
            list_sheet.tally(flaws),
            ["reserve_factor", "Lr", "Kr"],
            "Flaw assessment",
        )
    else:
        shown, title = [clock_of(flaws), "ended_by", "leak_or_break"], "Remaining life"
        tally = list_sheet.life_tally(flaws)
    if folder:
        blocks = [tally, *list_sheet.list_blocks(own, flaws, table.frame.shape[1], shown)]
        title = given.title or f"{title}: {own.solution.title}"
        save_sheet(folder, title, blocks, {"results.csv": safe_csv(flaws)})
    hidden = [*_DETAILS * (purpose == "assess"), *flaws.columns[flaws.isna().all()]]
    return cases_output(flaws, own.solution, arguments.csv, hidden, [tally, *closing_lines(folder)])
