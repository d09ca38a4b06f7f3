"""`assess`: one flaw, or the flaws of an inspection."""

from argparse import Namespace
from pathlib import Path

import numpy as np

from workbench.assessment.assess import assess_case
from workbench.cases.case import CheckedCase
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case
from workbench.cases.given import Given
from workbench.cases.vocabulary import Purpose
from workbench.cli.inputs import refuse_without_cases
from workbench.cli.output import Output, as_json_text
from workbench.core.blocks import Block, Text
from workbench.core.errors import InputError
from workbench.core.files import write_report
from workbench.report import calculation_sheet as sheet


def save_sheet(folder: Path, title: str, blocks: list[Block], results: dict[str, str]) -> None:
    from workbench.report.pages import single_page

    write_report(folder, {**results, "index.html": single_page(title, blocks, sheet=True)})


def closing_lines(folder: Path | None) -> list[Block]:
    saved = [Text(f"The calculation sheet is {folder / 'index.html'}.")] if folder else []
    return [Text(f"\n{sheet.DISCLAIMER}"), *saved]


def one_case(given: Given, purpose: Purpose) -> CheckedCase:
    case = make_case(given, purpose)
    if case.shape:
        several = [k for k in given.entries if type(case.values.get(k)) is np.ndarray]
        place = given.entries[several[0]].place if several else "An input"
        raise InputError(
            f"{place} has several values, and a case file holds one flaw. Give the one that "
            "governs, or list them in a file for --cases."
        )
    return case


def run(arguments: Namespace) -> Output:
    given, folder = from_case(arguments.case).in_units(arguments.units), arguments.out
    if arguments.cases is not None:
        from workbench.cli.lists import judged_list  # brings pandas

        return judged_list(given, "assess", arguments)
    refuse_without_cases(arguments)
    result = assess_case(one_case(given, "assess"), arguments.extrapolate)
    if folder:
        title = given.title or f"Flaw assessment: {result._case.solution.title}"
        files = {"result.json": as_json_text(result.as_dict())}
        save_sheet(folder, title, sheet.sheet_blocks(result), files)
    said = [sheet.verdict(result), *sheet.assumptions(result.assumed)]
    return Output(result.as_dict(), [*said, *sheet.result_blocks(result), *closing_lines(folder)])
