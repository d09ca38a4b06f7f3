"""`assess`: one flaw, or the flaws of an inspection."""

from argparse import Namespace
from pathlib import Path

from workbench.assessment.assess import assess, assess_table
from workbench.cases.case import load_case
from workbench.cli.cases import cases_output
from workbench.cli.inputs import column_choices, listed, refuse_without_cases
from workbench.cli.output import Output, as_json_text
from workbench.core.blocks import Block, Text
from workbench.core.files import write_report
from workbench.reading.documents import safe_csv
from workbench.report import calculation_sheet as sheet

_DETAILS = [
    *("K", "K_mat", "Kr_curve", "collapse_Lr", "Lr_max", "limit_load", "reference_load", "curve"),
    *("Lr_basis", "collapse_basis", "reference_stress", "phi_deg", "through_wall_length"),
    "through_wall_reserve_factor",
]


def save_sheet(folder: Path, title: str, blocks: list[Block], results: dict[str, str]) -> None:
    from workbench.report.pages import single_page

    write_report(folder, {**results, "index.html": single_page(title, blocks, sheet=True)})


def closing_lines(folder: Path | None) -> list[Block]:
    saved = [Text(f"The calculation sheet is {folder / 'index.html'}.")] if folder else []
    return [Text(f"\n{sheet.DISCLAIMER}"), *saved]


def run(arguments: Namespace) -> Output:
    folder = arguments.out
    if arguments.cases is not None:
        case, table = load_case(arguments.case), listed(arguments)
        flaws = assess_table(case, table, arguments.extrapolate, column_choices(arguments))
        if folder:
            shown = ["reserve_factor", "Lr", "Kr"]
            blocks = [
                sheet.tally(flaws),
                *sheet.list_blocks(case, flaws, table.frame.shape[1], shown),
            ]
            title = case.title or f"Flaw assessment: {case.solution.title}"
            save_sheet(folder, title, blocks, {"results.csv": safe_csv(flaws)})
        hidden = [*_DETAILS, *flaws.columns[flaws.isna().all()]]
        closing = [sheet.tally(flaws), *closing_lines(folder)]
        return cases_output(flaws, case.solution, arguments.csv, hidden, closing)
    refuse_without_cases(arguments)
    result = assess(arguments.case, extrapolate=arguments.extrapolate)
    if folder:
        title = result._case.title or f"Flaw assessment: {result._case.solution.title}"
        save_sheet(
            folder,
            title,
            sheet.sheet_blocks(result),
            {"result.json": as_json_text(result.as_dict())},
        )
    return Output(
        result.as_dict(),
        [sheet.verdict(result), *sheet.result_blocks(result), *closing_lines(folder)],
    )
