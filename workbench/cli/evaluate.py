"""`eval`: one case, or one for each row of a table, with a comparison if asked."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.assessment.comparison import Comparison, compare, named_by
from workbench.bodies import find_solution
from workbench.cases.batch import evaluate_table
from workbench.cli.cases import cases_output
from workbench.cli.inputs import column_choices, listed, pairs, refuse_without_cases
from workbench.cli.output import Output
from workbench.core.blocks import Block, Bullets, Chart, Listing, Panel, Series, Text, shown, span
from workbench.core.errors import InputError
from workbench.core.files import write_report
from workbench.core.units import unit_of
from workbench.model.glossary import LOAD_UNIT, RESULTS
from workbench.model.solution import Solution
from workbench.reading.documents import safe_csv
from workbench.report.own_units import OwnUnits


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


def _table(solution: Solution, given: dict[str, str], arguments: Namespace) -> Output:
    table, choices = listed(arguments), column_choices(arguments)
    if arguments.against is None:
        cases = evaluate_table(solution, table, given, arguments.extrapolate, choices)
        cases.attrs["notes"] += solution.cautions
        return cases_output(cases, solution, arguments.csv)
    column, result = named_by(arguments.against, table)
    choices = replace(choices, labels=[*choices.labels, column])
    cases = evaluate_table(solution, table, given, arguments.extrapolate, choices)
    found = compare(table, cases, column, result, solution.result_units[result])
    cases.attrs["notes"] += solution.cautions
    cases.insert(cases.shape[1] - 2, "error_pct", found.errors_pct, allow_duplicates=True)
    closing = _agreement(found)
    if arguments.out:
        from workbench.report.pages import single_page

        page = single_page(f"{solution.name} against {table.name}", [_parity(found), *closing])
        write_report(arguments.out, {"results.csv": safe_csv(cases), "index.html": page})
        closing.append(Text(f"\nThe page is {arguments.out / 'index.html'}."))
    return cases_output(
        cases, solution, arguments.csv, (), closing, {"comparison": found.as_dict()}
    )


def run(arguments: Namespace) -> Output:
    solution, given = find_solution(arguments.solution), pairs(arguments.inputs)
    if arguments.out and not arguments.against:
        raise InputError("--out goes with --against; use --csv or --json to keep the results.")
    if arguments.cases is not None:
        return _table(solution, given, arguments)
    refuse_without_cases(arguments)
    solution.check_names(list(given))
    result = solution(**given, extrapolate=arguments.extrapolate)
    units = {name: unit for name, unit in solution.result_units.items() if name in result}
    own = OwnUnits({name: unit_of(value) for name, value in given.items()})
    rows: list[list[Any]] = []
    for name, unit in units.items():
        like = solution.loads[:1] if RESULTS[name].unit == LOAD_UNIT else ()
        value = shown(own.number(result[name], unit, *like), 6)
        rows.append([name, value, own.unit(unit, *like), RESULTS[name].meaning])
    rows += [[name, value, "", ""] for name, value in result.items() if name not in RESULTS]
    blocks: list[Block] = [
        Listing(["Result", "Value", "Unit", ""], rows),
        Text(""),
        Bullets(solution.notes),
    ]
    blocks += [Text(text, "caution") for text in [*result.warnings, *solution.cautions]]
    notes = [*solution.notes, *solution.cautions]
    return Output(
        {**result, "units": units, "notes": notes, "warnings": list(result.warnings)}, blocks
    )
