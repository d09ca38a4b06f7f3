"""`eval`: one case, or one for each row of a table, with a comparison if asked."""

from argparse import Namespace
from typing import Any

from workbench.assessment.evaluate import evaluate_case
from workbench.cases.door import make_case
from workbench.cases.given import from_keywords
from workbench.cli.inputs import pairs, refuse_without_cases
from workbench.cli.output import Output
from workbench.core.blocks import Block, Bullets, Listing, Text, shown
from workbench.core.errors import InputError
from workbench.model.glossary import LOAD_UNIT, RESULTS
from workbench.report.own_units import OwnUnits


def run(arguments: Namespace) -> Output:
    given = from_keywords(arguments.solution, pairs(arguments.inputs), arguments.units)
    if arguments.out and not arguments.against:
        raise InputError("--out goes with --against; use --csv or --json to keep the results.")
    if arguments.cases is not None:
        from workbench.cli.lists import evaluated_list  # brings pandas

        return evaluated_list(given, arguments)
    refuse_without_cases(arguments)
    case = make_case(given, "eval")
    solution, result = case.solution, evaluate_case(case, arguments.extrapolate)
    units = {name: unit for name, unit in solution.result_units.items() if name in result}
    own = OwnUnits(case.units)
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
    blocks += [Text(f"Assumed: {text}", "unsure") for text in result.assumed]
    blocks += [
        Text(text, "caution") for text in [*result.warnings, *case.notes, *solution.cautions]
    ]
    notes = [*solution.notes, *solution.cautions]
    return Output(result.as_dict() | {"units": units, "notes": [*notes, *case.notes]}, blocks)
