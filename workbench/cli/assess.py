"""`assess`: one flaw, or the flaws of an inspection."""

from argparse import Namespace
from pathlib import Path

from workbench.assessment.assess import assess, assess_table
from workbench.assessment.case import Case, load_case
from workbench.blocks import Block, Text
from workbench.cli.cases import cases_output
from workbench.cli.inputs import read_options
from workbench.cli.output import Output, as_json_text
from workbench.errors import InputError
from workbench.files import write_report
from workbench.report import calculation_sheet as sheet
from workbench.tables.documents import safe_csv
from workbench.tables.reader import read

_DETAILS = (
    "K K_mat Kr_curve collapse_Lr Lr_max limit_load reference_load Lr_basis collapse_basis curve"
)


def _save(folder: Path, case: Case, blocks: list[Block], results: dict[str, str]) -> None:
    from workbench.report.pages import single_page

    page = single_page(case.title or f"Flaw assessment: {case.solution.title}", blocks, sheet=True)
    write_report(folder, {**results, "index.html": page})


def run(arguments: Namespace) -> Output:
    folder = arguments.out
    closing = [Text(f"\n{sheet.DISCLAIMER}")]
    closing += [Text(f"The calculation sheet is {folder / 'index.html'}.")] if folder else []
    if arguments.cases is not None:
        case = load_case(arguments.case)
        table = read(arguments.cases, read_options(arguments))
        flaws = assess_table(case, table, arguments.extrapolate)
        if folder:
            blocks = sheet.inspection_blocks(case, flaws, len(table.frame.columns))
            _save(folder, case, blocks, {"results.csv": safe_csv(flaws)})
        hidden = [*_DETAILS.split(), *flaws.columns[flaws.isna().all()]]
        return cases_output(flaws, arguments.csv, hidden, [sheet.tally(flaws), *closing])
    if arguments.csv:
        raise InputError("--csv goes with --cases; use --json for one flaw.")
    result = assess(arguments.case, extrapolate=arguments.extrapolate)
    if folder:
        _save(
            folder,
            result._flaws.case,
            sheet.sheet_blocks(result),
            {"result.json": as_json_text(result.as_dict())},
        )
    return Output(result.as_dict(), [sheet.verdict(result), *sheet.result_blocks(result), *closing])
