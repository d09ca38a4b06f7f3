"""`life`: how long one flaw lasts, or each flaw of an inspection."""

import sys
import time
from argparse import Namespace

from workbench.cases.case import load_case
from workbench.cli.assess import closing_lines, save_sheet
from workbench.cli.cases import cases_output
from workbench.cli.inputs import column_choices, listed, refuse_without_cases
from workbench.cli.output import Output, as_json_text
from workbench.fatigue.life import Progress, life_of, life_table
from workbench.reading.documents import safe_csv
from workbench.report import life_sheet as sheet
from workbench.report.calculation_sheet import list_blocks

_PATIENCE = 2.0  # seconds between lines of progress


def _progress() -> Progress:
    last = time.monotonic()

    def show(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _PATIENCE:
            last = time.monotonic()
            print(f"{done:,} of {total:,} lives", file=sys.stderr, flush=True)

    return show


def run(arguments: Namespace) -> Output:
    case, folder = load_case(arguments.case), arguments.out
    title = case.title or f"Remaining life: {case.solution.title}"
    if arguments.cases is not None:
        table = listed(arguments)
        flaws = life_table(case, table, arguments.extrapolate, column_choices(arguments))
        if folder:
            shown = [sheet.clock_of(flaws), "ended_by", "leak_or_break"]
            blocks = [sheet.tally(flaws), *list_blocks(case, flaws, table.frame.shape[1], shown)]
            save_sheet(folder, title, blocks, {"results.csv": safe_csv(flaws)})
        hidden = list(flaws.columns[flaws.isna().all()])
        closing = [sheet.tally(flaws), *closing_lines(folder)]
        return cases_output(flaws, case.solution, arguments.csv, hidden, closing)
    refuse_without_cases(arguments)
    result = life_of(case, arguments.extrapolate, _progress())
    if folder:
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
