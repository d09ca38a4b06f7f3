"""One paper's page of the report."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from workbench.bodies import find_solution
from workbench.cases.door import make_case
from workbench.cases.given import from_keywords
from workbench.claims.base import Checked, Paper
from workbench.core.blocks import (
    Block,
    Chart,
    Folded,
    Gallery,
    Heading,
    Listing,
    Name,
    Sketch,
    Text,
    shown,
    span,
)
from workbench.datasets.manifest import computation, datasets, errata, load_table, sources
from workbench.model.body import (
    Body,
)
from workbench.refit import Refit
from workbench.report.fit_charts import fit_chart
from workbench.report.fit_page import fit_blocks
from workbench.report.pages import Page
from workbench.report.typeset import as_tex


def sketches_of(body: Body, name: str) -> Gallery:
    views = enumerate(body.sketch(), 1)
    return Gallery([Sketch(f"sketch-{name}-{number}", view) for number, view in views])


def example_sketches(name: str) -> Gallery:
    example = from_keywords(name, find_solution(name).example)
    return sketches_of(make_case(example, "eval").body, name)


def _claim(claim: Checked) -> Folded:
    size = "" if claim.difference_pct is None else f" ({span([claim.difference_pct], '+.3g')} %)"
    rows: list[list[str | None]] = [
        ["Where", claim.where],
        ["Published" if claim.where else "Expected", claim.published],
        ["Obtained", claim.obtained],
        ["Tolerance", claim.tolerance],
        ["Cause", claim.cause],
        ["Id", Name(claim.id)],
    ]
    return Folded(
        claim.statement + size, [Listing([], [row for row in rows if row[1]])], claim.verdict
    )


def _findings(paper: Paper, result: Refit) -> Iterator[Block]:
    rows = []
    for name, claims in result.findings.items():
        if claims[0].source == paper.source:
            sizes = [claim.difference_pct for claim in claims if claim.difference_pct is not None]
            places = "; ".join(dict.fromkeys(claim.where or "" for claim in claims))
            rows.append([result.verdict_on(name), claims[0].cause, places, span(sizes, "+.3g")])
    if rows:
        yield Listing(["Verdict", "Cause", "Where", "Difference (%)"], rows)
    rows = [
        [e.where, e.printed, e.used, e.evidence, "our copy" if e.garbled else "the print"]
        for e in errata()
        if e.source == paper.source
    ]
    if rows:
        yield Listing(
            ["Where", "Printed", "Used", "Evidence", "At fault"], rows, "Corrections", True
        )


def computed_tables(names: Iterable[str]) -> Iterator[Block]:
    rows = []
    for name in (name for name in names if datasets()[name].kind == "computed"):
        record, spread = computation(name), load_table(name).get("domain_spread_pct")
        changes = record["discretisation_error_pct"].items()
        errors = ", ".join(f"{k} {v}" for k, v in changes if v is not None) or "–"
        counts = [record["cases"], record["cases_on_fine_mesh"]]
        domains = shown(None if spread is None else spread.max(), 2)
        rows.append([Name(name), record["method"], *counts, errors, domains])
    if rows:
        headings = ["Table", "Method", "Cases", "On the fine mesh", "Largest change there (%)"]
        yield Listing([*headings, "Change of J on a smaller domain (%)"], rows, "Computed tables")


def _with_symbols(chart: Chart) -> Chart:
    panels = [
        replace(
            panel,
            x_label=as_tex(panel.x_label),
            y_label=as_tex(panel.y_label),
            series=[replace(series, label=as_tex(series.label)) for series in panel.series],
        )
        for panel in chart.panels
    ]
    return replace(chart, panels=panels, typeset=True)


def recipe_blocks(source: str, result: Refit) -> Iterator[Block]:
    for name, run in result.fits.items():
        if run.recipe.source == source:
            yield Heading(run.recipe.title, 3)
            yield _with_symbols(fit_chart(name, run))
            detail = f"Formula, coefficients and error of the recipe {name}"
            yield Folded(detail, [*fit_blocks(run)], is_open=bool(run.recipe.published.parameters))


def _blocks(paper: Paper, result: Refit) -> Iterator[Block]:
    yield Text(f"{sources()[paper.source].citation}.")
    yield example_sketches(paper.solution)
    yield Heading("Equations, as used")
    yield from paper.equations
    yield Heading("Coefficients and fits")
    yield from recipe_blocks(paper.source, result)
    yield Heading("Figures and tables")
    for exhibit in paper.exhibits:
        yield from exhibit()
    yield from computed_tables(
        name for name, entry in datasets().items() if entry.source == paper.source
    )
    yield Heading("Findings")
    yield from _findings(paper, result)
    claims = [claim for claim in result.claims if claim.source == paper.source]
    yield Heading("The paper's claims")
    yield from (_claim(claim) for claim in claims if claim.where)
    if own := [_claim(claim) for claim in claims if not claim.where]:
        yield Heading("Checks of our own")
        yield Text("The paper claims none of these, and they are not in its count.")
        yield from own


def paper_page(paper: Paper, result: Refit) -> Page:
    return Page(
        paper.source, paper.heading, [*_blocks(paper, result)], f"{paper.source.capitalize()} paper"
    )
