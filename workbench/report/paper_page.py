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
    Code,
    Folded,
    Gallery,
    Heading,
    Link,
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
from workbench.report.findings import in_full, own_error, unseen_error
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
    rows: list[list[object]] = [
        ["Where", claim.where],
        ["Published" if claim.where else "Expected", claim.published],
        ["Obtained", claim.obtained],
        ["Tolerance", claim.tolerance],
        ["Effect on the load", claim.load_range_pct and f"{span(claim.load_range_pct, '+.3g')} %"],
        ["Cause", claim.cause],
        ["Id", Name(claim.id)],
    ]
    return Folded(
        claim.statement + size, [Listing([], [row for row in rows if row[1]])], claim.verdict
    )


def _corrections(paper: Paper) -> Iterator[Block]:
    rows = [
        [e.where, e.printed, e.used, e.evidence, "our copy" if e.garbled else "the print"]
        for e in errata()
        if e.source == paper.source
    ]
    if rows:
        yield Listing(
            ["Where", "Printed", "Used", "Evidence", "At fault"], rows, "Corrections", True
        )


def _in_words(column: str) -> str:
    for ending, words in (("_mid", " at mid-wall"), ("_mean", " as a mean"), ("_from_J", " load")):
        column = column.replace(ending, words)
    return column.replace("T_stress", "T")


def computed_tables(names: Iterable[str]) -> Iterator[Block]:
    rows = []
    for name in (name for name in names if datasets()[name].kind == "computed"):
        record, spread = computation(name), load_table(name).get("domain_spread_pct")
        changes = record["discretisation_error_pct"].items()
        errors = ", ".join(f"{_in_words(k)} {v}" for k, v in changes if v is not None) or "–"
        counts = [record["cases"], record["cases_on_fine_mesh"]]
        domains = shown(None if spread is None else spread.max(), 2)
        rows.append([datasets()[name].title, record["method"], *counts, errors, domains])
    if rows:
        headings = ["Table", "Method", "Cases", "On the fine mesh", "Largest change there (%)"]
        yield Listing([*headings, "Change of J on a smaller domain (%)"], rows, "Computed tables")


def _for_the_handbook(chart: Chart) -> Chart:
    panels = [
        replace(
            panel,
            x_label=as_tex(panel.x_label),
            y_label=as_tex(panel.y_label),
            series=[replace(series, label=as_tex(series.label)) for series in panel.series],
        )
        for panel in chart.panels
        if panel.title != "parity"  # too close to the line, for a smooth table, to show anything
    ]
    return replace(chart, panels=panels, columns=2, typeset=True)


def recipe_blocks(source: str, result: Refit) -> Iterator[Block]:
    for name, run in result.fits.items():
        if run.recipe.source == source:
            yield Heading(run.recipe.title, 3)
            yield Text(
                f"Its error is {own_error(run)} on its own table, and {unseen_error(run)} at "
                f"points that it never saw. {run.recipe.note}"
            )
            yield _for_the_handbook(fit_chart(name, run))
            detail = [
                *fit_blocks(replace(run, recipe=run.recipe.model_copy(update={"note": ""}))),
                Text(Link("The coefficients as CSV", f"coefficients/{name}.csv")),
                Code(f"python -m workbench fit {name} --export spreadsheet"),
            ]
            yield Folded("Its formula and coefficients", detail)


def _blocks(paper: Paper, result: Refit) -> Iterator[Block]:
    yield Text(f"{sources()[paper.source].citation}.")
    yield example_sketches(paper.solution)
    yield Heading("Findings")
    for found in result.findings:
        yield from in_full(found) if found.paper is paper else ()
    yield from _corrections(paper)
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
