"""The site that `refit` writes, and its first page."""

from collections.abc import Iterator
from dataclasses import asdict
from statistics import mode

import numpy as np
import pandas as pd

from workbench.claims.base import MEANINGS, VERDICTS
from workbench.core.blocks import (
    Block,
    Bullets,
    Chart,
    Folded,
    Gallery,
    Heading,
    Link,
    Listing,
    Name,
    Panel,
    Series,
    Text,
    shown,
    span,
)
from workbench.reading.documents import safe_csv
from workbench.refit import Refit
from workbench.report.fit_page import coefficient_table, error_span
from workbench.report.pages import Page, site
from workbench.report.paper_page import paper_page
from workbench.report.solution_page import solution_pages


def verdict_counts(result: Refit) -> Listing:
    rows = [[Link(p.heading, p.source), *result.counts(p.source).values()] for p in result.papers]
    caption = "Claims that hold or need data, and findings of each other kind"
    return Listing(["Paper", *VERDICTS], [*rows, ["All", *result.counts().values()]], caption)


def _printed_error(result: Refit, name: str) -> list[float]:
    printed = result.fits[name].recipe.published
    return [end for end in (printed.error_min_pct, printed.error_max_pct) if end is not None]


def fit_errors(result: Refit) -> Listing:
    rows = []
    for name, run in result.fits.items():
        absolute = f"{span(run.result.absolute_error, '+.2g')} (absolute)"
        judged = (
            [absolute, "–"]
            if run.recipe.judge_absolute
            else [error_span(run.result), shown(run.result.cross_validated_error_pct, 3)]
        )
        held_out = span(run.errors_pct[run.held_out], "+.3g")
        rows.append([Name(name), span(_printed_error(result, name), "+g"), *judged, held_out])
    headings = ["Recipe", "Published", "Refitted", "Cross-validated peak", "Held out"]
    return Listing(headings, rows, "Published against refitted error (fit/table − 1, %)")


def _error_bars(result: Refit) -> Iterator[Chart]:
    """Each recipe of a paper that printed its error, beside that error."""
    printed = {
        run.recipe.source: ends
        for name, run in result.fits.items()
        if len(ends := _printed_error(result, name)) == 2
    }
    # A paper's own form is the one that most of its recipes refit.
    forms = {
        source: mode(
            run.recipe.model for run in result.fits.values() if run.recipe.source == source
        )
        for source in printed
    }
    bars: list[tuple[str, list[float], int | None]] = []
    for source, ends in printed.items():
        bars.append((f"{source}, printed", ends, None))
        bars += [
            (
                name,
                [run.result.error_min_pct, run.result.error_max_pct],
                4 if run.recipe.model == forms[source] else 0,
            )
            for name, run in result.fits.items()
            if run.recipe.source == source
        ]
    series = [
        Series(np.array(ends), [-row, -row], "", "bar", colour)
        for row, (_, ends, colour) in enumerate(bars)
    ]
    if series:
        series.append(Series([0, 0], [0.5, 0.5 - len(bars)], "", "dotted"))
        panel = Panel(
            "fit / table − 1 (%)",
            "",
            series,
            "Printed and refitted error",
            rows=[bar[0] for bar in bars],
        )
        caption = (
            "The error that the paper prints (black), of its form refitted (orange), and of our "
            "other fits (blue)."
        )
        yield Chart("errors", caption, [panel], 0)


def _consequences(result: Refit) -> list[Link]:
    """The findings that change an answer, the largest first."""
    claims, found = {claim.id: claim for claim in result.claims}, []
    for paper in result.papers:
        for name, finding in paper.findings.items():
            claim = claims.get(f"{paper.source}.{finding.measured_by or name}")
            if finding.consequence and claim and claim.finding and claim.difference_pct:
                size = abs(claim.difference_pct)
                found.append(
                    (
                        size,
                        Link(finding.consequence.format(f"{size:.0f}"), paper.source, "findings"),
                    )
                )
    return [link for _, link in sorted(found, key=lambda pair: -pair[0])]


def _first_page(result: Refit) -> Iterator[Block]:
    pictures: list[Block] = [
        Chart(f"headline-{paper.source}", f"{paper.heading}.", [headline()], 0)
        for paper in result.papers
        for headline in paper.headlines
    ]
    yield Gallery([*pictures, *_error_bars(result)])
    if consequences := _consequences(result):
        yield Heading("Findings that change an answer")
        yield Bullets(consequences)
    yield Heading("The papers")
    yield verdict_counts(result)
    meanings = Bullets([f"{verdict.capitalize()}: {MEANINGS[verdict]}." for verdict in VERDICTS])
    yield Folded(
        "What the verdicts mean", [meanings, Text("Claims with one cause count as one finding.")]
    )
    if result.fits:
        yield Folded("The error of every fit", [fit_errors(result)])


def _pages(result: Refit) -> Iterator[Page]:
    yield Page("index", "The papers, refitted and checked", [*_first_page(result)], "Overview")
    yield from (paper_page(paper, result) for paper in result.papers)
    if result.whole or any(run.recipe.source == "workbench" for run in result.fits.values()):
        yield from solution_pages(result)


def report_files(result: Refit) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {
        f"coefficients/{name}.csv": safe_csv(coefficient_table(run), digits=9)
        for name, run in result.fits.items()
    }
    files["claims.csv"] = safe_csv(pd.DataFrame([asdict(claim) for claim in result.claims]))
    return files | site(_pages(result), in_parallel=result.whole)
