"""`life`: how long one flaw lasts, or each flaw of an inspection."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable

from workbench.cases.case_file import from_case
from workbench.cli.assess import closing_lines, one_case, save_sheet
from workbench.cli.inputs import refuse_without_cases
from workbench.cli.output import Output, as_json_text
from workbench.core.progress import listening
from workbench.fatigue.life import life_of
from workbench.report import life_sheet as sheet
from workbench.report.calculation_sheet import assumptions

_PATIENCE = 2.0  # seconds between lines of progress


def _progress() -> Callable[[str], None]:
    last = time.monotonic()

    def show(text: str) -> None:
        nonlocal last
        if time.monotonic() - last > _PATIENCE:
            last = time.monotonic()
            print(text, file=sys.stderr, flush=True)

    return show


def run(arguments: Namespace) -> Output:
    with listening(_progress()):
        return _run(arguments)


def _run(arguments: Namespace) -> Output:
    given, folder = from_case(arguments.case).in_units(arguments.units), arguments.out
    if arguments.cases is not None:
        from workbench.cli.lists import judged_list  # pandas is slow to load

        return judged_list(given, "life", arguments)
    refuse_without_cases(arguments)
    result = life_of(one_case(given, "life"), arguments.extrapolate)
    if folder:
        title = given.title or f"Remaining life: {result._case.solution.title}"
        files = {"result.json": as_json_text(result.as_dict())}
        save_sheet(folder, title, sheet.sheet_blocks(result), files)
    said = [sheet.verdict(result), *assumptions(result.assumed)]
    return Output(result.as_dict(), [*said, *sheet.result_blocks(result), *closing_lines(folder)])
