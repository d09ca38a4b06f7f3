"""`eval`: one case, or one for each row of a table."""

from argparse import Namespace

from workbench.blocks import Block, Bullets, Listing, Text, shown
from workbench.cli.cases import cases_output
from workbench.cli.inputs import pairs, read_options
from workbench.cli.output import Output
from workbench.errors import InputError
from workbench.solutions import find_solution
from workbench.solutions.batch import evaluate_table
from workbench.solutions.glossary import INPUTS, LOAD_UNIT, RESULTS
from workbench.tables.reader import read


def run(arguments: Namespace) -> Output:
    solution, given = find_solution(arguments.solution), pairs(arguments.inputs)
    if arguments.cases is not None:
        table = read(arguments.cases, read_options(arguments))
        cases = evaluate_table(solution, table, given, arguments.extrapolate)
        cases.attrs["notes"] += solution.cautions
        return cases_output(cases, arguments.csv)
    if arguments.csv:
        raise InputError("--csv goes with --cases; use --json for one case.")
    solution.check_names(list(given))
    result = solution(**given, extrapolate=arguments.extrapolate)
    units = {name: RESULTS[name].unit for name in result if name in RESULTS}
    units |= {name: INPUTS[solution.loads[0]].unit for name in units if units[name] == LOAD_UNIT}
    rows = [
        [name, shown(result[name], 6), units[name] * (units[name] != "1"), RESULTS[name].meaning]
        for name in RESULTS
        if name in result
    ]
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
