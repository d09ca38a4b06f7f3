"""`assess`: one flaw, or the flaws of an inspection."""

from argparse import Namespace
from pathlib import Path

from workbench.assessment.assess import assess_case
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case
from workbench.cli.inputs import refuse_without_cases
from workbench.cli.output import Output, as_json_text
from workbench.core.blocks import Block, Text
from workbench.core.files import write_report
from workbench.report import calculation_sheet as sheet


def save_sheet(folder: Path, title: str, blocks: list[Block], results: dict[str, str]) -> None:
    from workbench.report.pages import single_page

    write_report(folder, {**results, "index.html": single_page(title, blocks, sheet=True)})


def closing_lines(folder: Path | None) -> list[Block]:
    saved = [Text(f"The calculation sheet is {folder / 'index.html'}.")] if folder else []
    return [Text(f"\n{sheet.DISCLAIMER}"), *saved]


def run(arguments: Namespace) -> Output:
    given, folder = from_case(arguments.case).in_units(arguments.units), arguments.out
    if arguments.cases is not None:
        from workbench.cli.lists import judged_list  # brings pandas

        return judged_list(given, "assess", arguments)
    refuse_without_cases(arguments)
    result = assess_case(make_case(given, "assess"), arguments.extrapolate)
    if folder:
        title = given.title or f"Flaw assessment: {result._case.solution.title}"
        files = {"result.json": as_json_text(result.as_dict())}
        save_sheet(folder, title, sheet.sheet_blocks(result), files)
    said = [sheet.verdict(result), *sheet.assumptions(result.assumed)]
    return Output(result.as_dict(), [*said, *sheet.result_blocks(result), *closing_lines(folder)])
