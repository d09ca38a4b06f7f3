"""The report's first page: what was checked, the two refits, and the findings."""

from collections.abc import Iterator

from workbench.claims.base import MEANINGS, VERDICTS
from workbench.core.blocks import Block, Bullets, Folded, Heading, Link, Listing, Text
from workbench.refit import Refit
from workbench.report.findings import UNSEEN, fit_errors, in_brief
from workbench.report.pages import Page


def verdict_counts(result: Refit) -> Listing:
    rows = [[Link(p.heading, p.source), *result.counts(p.source).values()] for p in result.papers]
    caption = "Claims that hold or need data, and findings of each other kind"
    return Listing(["Paper", *VERDICTS], [*rows, ["All", *result.counts().values()]], caption)


def _introduction(result: Refit) -> str:
    claims, papers = sum(bool(claim.where) for claim in result.claims), len(result.papers)
    unsafe = sum((each.load_effect_pct or 0) >= 5 for each in result.findings)
    return (
        "Engineers judge cracked pipes with tables and fitted formulas copied from papers. This "
        f"report checks {papers} such paper{'s' * (papers != 1)}. We store their tables as "
        "printed, fit their formulas again with lmfit, and solve their cracked bodies with our "
        f"own finite elements. Each of their {claims} testable statements is then held to a "
        f"stated tolerance: {result.counts()['confirmed']} are confirmed, and those that differ, "
        f"grouped by their cause, come to {len(result.findings)} findings, of which {unsafe} "
        "overstate a load by 5 % or more. We read the papers as extracted text with no figures, "
        "so a fault may be our copy's, or our model's."
    )


def _blocks(result: Refit) -> Iterator[Block]:
    if result.papers:
        yield Text(_introduction(result))
        yield Text(Link("Go to the findings", "index", "findings"))
    for paper in result.papers:
        for headline in paper.headlines:
            yield from headline()
    if result.papers:
        yield Heading("Findings")
        yield Text(
            "They are ranked by what the printed value does to the load at a given J, at its worst "
            "point. Above zero it overstates that load, which is unsafe; those come first."
        )
        yield from map(in_brief, result.findings)
        yield Heading("The papers")
        yield verdict_counts(result)
        yield Bullets([f"{verdict.capitalize()}: {MEANINGS[verdict]}." for verdict in VERDICTS])
    if result.fits:
        yield Folded("The error of every fit", [Text(UNSEEN), fit_errors(result.fits.values())])


def front_page(result: Refit) -> Page:
    return Page("index", "The papers, refitted and checked", [*_blocks(result)], "Overview")
