"""The site that `refit` writes."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from workbench.core.errors import NoSolutionError
from workbench.core.files import write_report
from workbench.reading.documents import safe_csv
from workbench.refit import Refit, run_checks
from workbench.report.fit_page import coefficient_table
from workbench.report.front_page import front_page
from workbench.report.pages import Page, site
from workbench.report.paper_page import paper_page
from workbench.report.solution_page import own_tables_page, solution_pages


def _pages(result: Refit) -> Iterator[Page]:
    yield front_page(result)
    yield from (paper_page(paper, result) for paper in result.papers)
    if result.whole or any(run.recipe.source == "workbench" for run in result.fits.values()):
        yield own_tables_page(result)
    if result.whole:
        yield from solution_pages(result)


def report_files(result: Refit) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {
        f"coefficients/{name}.csv": safe_csv(coefficient_table(run), digits=9)
        for name, run in result.fits.items()
    }
    claims = pd.DataFrame([asdict(claim) for claim in result.claims])
    files["claims.csv"] = safe_csv(claims.drop(columns="load_range_pct", errors="ignore"))
    return files | site(_pages(result), in_parallel=result.whole)


def refit(out: str | Path | None = None, *, names: str | Sequence[str] = ()) -> Refit:
    """The main job: run the recipes and check the papers' claims, or only those that `names` names.

    With `out`, the report is written to that folder. A verdict that is not as recorded is an error.

    >>> refit(names="weld").findings[0].id
    'weld.agreement'
    """
    result = run_checks([names] if isinstance(names, str) else names)
    if result.failures:
        raise NoSolutionError(" ".join([*result.failures, "No report was written."]))
    if out is not None:
        write_report(Path(out), report_files(result))
    return result
