"""Findings and the errors of fits, as the report and the terminal show them."""

import re
from collections.abc import Iterable, Iterator

from workbench.claims.findings import Found
from workbench.core.blocks import Block, Folded, Heading, Link, Listing, Text, shown, span
from workbench.fitting.recipe import RecipeRun
from workbench.report.fit_page import error_span
from workbench.report.pages import anchor

UNSEEN = (
    "The error is fit/table − 1. Where a form's terms were chosen on the same points, its note "
    "says so, and the error at unseen points flatters it."
)


def _effect(found: Found) -> str:
    if (effect := found.load_effect_pct) is None:
        return "no load follows"
    size = span([effect], "+.0f" if abs(effect) >= 10 else "+.1f")
    return f"{size} % in load, {'unsafe' if effect > 0 else 'on the safe side'}"


def in_a_table(findings: Iterable[Found]) -> Listing:
    rows = [[each.about.title, _effect(each), each.verdict] for each in findings]
    return Listing(["Finding", "Effect", "Verdict"], rows, "Findings, the unsafe ones first")


def in_brief(found: Found) -> Folded:
    more = Link("The evidence", found.paper.source, anchor(found.about.title))
    blocks = [Text(" ".join(found.sentences.values())), Text(more)]
    unsafe = (found.load_effect_pct or 0) > 0
    return Folded(f"{found.about.title}: {_effect(found)}", blocks, found.verdict, unsafe)


def in_full(found: Found) -> Iterator[Block]:
    parts = (re.split(r" and (?=Table|appendix)|, (?=Fig)", c.where or "") for c in found.claims)
    places = "; ".join(dict.fromkeys(place for some in parts for place in some))
    yield Heading(found.about.title, 3)
    yield Text(" ".join(found.sentences.values()))
    cause = "Likely cause" if found.trials else "Cause"
    rows = [
        ["Verdict", f"{found.verdict}; {_effect(found)}"],
        ["Where", places],
        [cause, found.about.cause],
    ]
    yield Listing([], rows)
    if found.trials:
        yield Listing(["Cause tried", "Outcome", "Evidence"], found.trials)


def unseen_error(run: RecipeRun) -> str:
    """At points that the fit never saw: those held out, else each left out in turn."""
    if run.held_out.any():
        return f"{span(run.errors_pct[run.held_out], '+.3g')} %"
    if run.recipe.judge_absolute:
        return f"up to {run.cross_validated_absolute:.2g}"
    return f"up to {shown(run.result.cross_validated_error_pct, 3)} %"


def own_error(run: RecipeRun) -> str:
    if run.recipe.judge_absolute:
        return span(run.result.absolute_error, "+.2g")
    return f"{error_span(run.result)} %"


def fit_errors(runs: Iterable[RecipeRun], caption: str = "") -> Listing:
    rows = [
        [
            Link(run.recipe.title, page_of(run.recipe.source), anchor(run.recipe.title)),
            own_error(run),
            unseen_error(run),
        ]
        for run in runs
    ]
    return Listing(["Fit", "On its own table", "At points that it never saw"], rows, caption)


def page_of(source: str) -> str:
    return "ordinary" if source == "workbench" else source
