"""The report that `refit` writes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import pandas as pd

from workbench.blocks import Block, Heading, Listing, Text, shown, span
from workbench.claims.base import NOT_REPRODUCED, VERDICTS, Checked, Paper
from workbench.claims.refit import Refit
from workbench.fitting.recipe import RecipeRun
from workbench.report.fit_charts import fit_chart
from workbench.report.fit_page import coefficient_table, error_span, fit_blocks
from workbench.report.pages import site
from workbench.tables.datasets import computation, datasets, errata, load_table, sources
from workbench.tables.documents import safe_csv


def verdict_counts(result: Refit) -> Listing:
    counts = Counter((claim.source, claim.verdict) for claim in result.claims)
    rows = [[p.heading, *(counts[p.source, v] for v in VERDICTS)] for p in result.papers]
    rows.append(["All", *(sum(claim.verdict == v for claim in result.claims) for v in VERDICTS)])
    return Listing(["Paper", *VERDICTS], rows, "Claims by verdict")


def fit_errors(result: Refit) -> Listing:
    rows = []
    for name, run in result.fits.items():
        printed = [run.recipe.published.error_min_pct, run.recipe.published.error_max_pct]
        rows.append(
            [
                name,
                span((end for end in printed if end is not None), "+g"),
                error_span(run.result),
                shown(run.result.cross_validated_error_pct, 3),
                span(run.errors_pct[run.held_out], "+.3g"),
            ]
        )
    headings = ["Recipe", "Published", "Refitted", "Cross-validated peak", "Held out"]
    return Listing(headings, rows, "Published against refitted error (fit/table − 1, %)")


def _claims(claims: Sequence[Checked], caption: str, *, brief: bool = False) -> Listing:
    rows = [[c.id, c.statement, c.published, c.obtained, c.tolerance, c.verdict] for c in claims]
    headings = ["Claim", "Statement", "Published", "Obtained", "Tolerance, and why", "Verdict"]
    kept = 4 if brief else 6
    return Listing(headings[:kept], [row[:kept] for row in rows], caption)


def _summary(result: Refit) -> Iterator[Block]:
    yield Heading("What to know first")
    yield verdict_counts(result)
    yield Text(
        "Erratum: the print is wrong, and the correction is shown to work. Not reproduced: we find "
        "otherwise, and the cause is unknown. Needs data: the test needs what was never printed. "
        "The papers were read as extracted text, so a fault in an equation may be the extraction's."
    )
    checked = {claim.id for claim in result.claims}
    serious = [e for e in errata() if e.changes_answer and e.claim in checked]
    rows = [[e.source, e.where, e.printed, e.used, e.evidence] for e in serious]
    if rows:
        headings = ["Paper", "Where", "Printed", "Used", "Evidence"]
        yield Listing(headings, rows, "Errata that change an answer")
    if result.fits:
        yield fit_errors(result)
    if differing := [claim for claim in result.claims if claim.verdict == NOT_REPRODUCED]:
        yield _claims(differing, "What was not reproduced", brief=True)


def _computed_tables(source: str) -> Iterator[Block]:
    rows = []
    for name, entry in datasets().items():
        if entry.kind == "computed" and entry.source == source:
            record = computation(name)
            errors = ", ".join(f"{k} {v}" for k, v in record["discretisation_error_pct"].items())
            spread = load_table(name).get("domain_spread_pct")
            counts = [record["cases"], record["cases_on_fine_mesh"]]
            domains = shown(None if spread is None else spread.max(), 2)
            rows.append([name, record["method"], *counts, errors, domains])
    if rows:
        headings = ["Table", "Method", "Cases", "On the fine mesh", "Largest change there (%)"]
        headings.append("Change of J on a smaller domain (%)")
        yield Listing(headings, rows, "Computed tables")


def _recipe(name: str, run: RecipeRun) -> Iterator[Block]:
    yield Heading(f"Recipe {name}: {run.recipe.title}", 3)
    yield from fit_blocks(run)
    yield fit_chart(name, run)


def _paper(paper: Paper, result: Refit) -> Iterator[Block]:
    yield Heading(paper.heading)
    yield Text(
        f"{sources()[paper.source].citation}. The equations are shown as used, with errata applied."
    )
    yield from paper.equations
    yield _claims([claim for claim in result.claims if claim.source == paper.source], "Claims")
    yield from _computed_tables(paper.source)
    for exhibit in paper.exhibits:
        yield from exhibit()


def report_files(result: Refit) -> dict[str, str | bytes]:
    blocks, papers = list(_summary(result)), {paper.source: paper for paper in result.papers}
    for source in dict.fromkeys([*papers, *(run.recipe.source for run in result.fits.values())]):
        blocks += _paper(papers[source], result) if source in papers else [Heading("Other recipes")]
        for name, run in result.fits.items():
            if run.recipe.source == source:
                blocks += _recipe(name, run)
    files: dict[str, str | bytes] = {
        f"coefficients/{name}.csv": safe_csv(coefficient_table(run), digits=9)
        for name, run in result.fits.items()
    }
    files["claims.csv"] = safe_csv(pd.DataFrame([asdict(claim) for claim in result.claims]))
    return files | site("Fracture Workbench: the papers, checked", blocks)
