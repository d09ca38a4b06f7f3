"""`refit`: the main job."""

from argparse import Namespace
from pathlib import Path

from workbench.cli.output import Output
from workbench.core.blocks import Block, Text
from workbench.core.files import write_report
from workbench.refit import run_checks
from workbench.report.findings import fit_errors, in_a_table
from workbench.report.front_page import verdict_counts
from workbench.report.handbook import report_files


def run(arguments: Namespace) -> Output:
    result = run_checks(arguments.names)
    blocks: list[Block] = [
        fit_errors(result.fits.values()),
        in_a_table(result.findings),
        verdict_counts(result),
    ]
    if result.failures:
        return Output(result.as_dict, blocks, 1, [*result.failures, "No report was written."])
    blocks.append(Text(f"\nAll {len(result.claims)} verdicts are as recorded.", "good"))
    # A part of the report must not replace the whole by default.
    folder = arguments.out or (None if arguments.names else Path("reports"))
    if folder is not None:
        write_report(folder, report_files(result))
        blocks.append(Text(f"The report is {folder / 'index.html'}."))
    return Output(result.as_dict, blocks)
