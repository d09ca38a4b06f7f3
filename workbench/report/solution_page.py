"""The handbook: a page for each solution, made from the solution itself."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.assessment.evaluate import solution_function
from workbench.assessment.steps import working_of_body
from workbench.bodies import all_solutions
from workbench.cases.door import make_case
from workbench.cases.given import from_keywords
from workbench.claims import surface_J, surface_K
from workbench.core.blocks import (
    Block,
    Bullets,
    Chart,
    Code,
    Equation,
    Gallery,
    Heading,
    Link,
    Listing,
    Name,
    Panel,
    Series,
    Text,
    shown,
)
from workbench.datasets.manifest import datasets, errata, load_table, sources, stored_text
from workbench.model.glossary import INPUTS, RESULTS
from workbench.model.solution import Curves, Solution
from workbench.reading.documents import safe_csv
from workbench.refit import Refit
from workbench.report.findings import UNSEEN, fit_errors, in_brief
from workbench.report.pages import Page
from workbench.report.paper_page import computed_tables, example_sketches, recipe_blocks
from workbench.report.typeset import as_tex
from workbench.report.working import steps_listing

_POINTS = 41  # of a curve


def _ranges(solution: Solution) -> str:
    return "; ".join(f"{each.name} {each.span}" for each in solution.ranges)


def _factors(solution: Solution, curves: Curves) -> pd.DataFrame:
    """One column for each value of the parameter."""
    x, function = np.linspace(*curves.along[1:], _POINTS), solution_function(solution.name)
    columns = {
        f"{curves.parameter} = {value:g}" if curves.parameter else "": function(
            **curves.inputs(x, value)
        )[curves.result]
        for value in curves.values
    }
    return pd.DataFrame(columns, x)


def _charts(solution: Solution, factors: list[pd.DataFrame]) -> Iterator[Chart]:
    for number, (curves, table) in enumerate(zip(solution.curves, factors, strict=True), 1):
        series = [
            Series(table.index, table[name], name.rpartition("= ")[2], "line", colour)
            for colour, name in enumerate(table)
        ]
        panel = Panel(as_tex(curves.along[0]), as_tex(curves.symbol), series, ends=True)
        named = f"; each curve is named by its {curves.parameter}" * bool(curves.parameter)
        caption = ", ".join(filter(None, [curves.symbol, curves.title])) + f"{named}."
        yield Chart(f"factor-{solution.name}-{number}", caption, [panel], 0)


def _factors_csv(solution: Solution, factors: list[pd.DataFrame]) -> str:
    rows = [
        (curves.symbol, curves.title, name, curves.along[0], x, value)
        for curves, table in zip(solution.curves, factors, strict=True)
        for name in table
        for x, value in table[name].items()
    ]
    columns = ["factor", "of", "curve", "against", "x", "value"]
    return safe_csv(pd.DataFrame(rows, columns=columns), digits=5)


def _range_and_error(solution: Solution, result: Refit) -> Iterator[Block]:
    yield Text(f"{_ranges(solution)}. Outside that range the solution refuses.")
    yield Bullets(solution.notes)
    yield from (Text(text, "caution") for text in solution.cautions)
    yield from computed_tables(solution.tables)
    for table in solution.tables:
        yield from surface_K.between_nodes(table)
    if findings := [each for each in result.findings if solution.name in each.solutions]:
        yield Heading("What the checks of its paper found", 3)
        yield Text("The solution has each erratum put right. The other findings stand.")
        yield from map(in_brief, findings)
    if solution.recipes:
        yield Heading("Closed forms, to copy", 3)
        yield Text(UNSEEN)
        yield fit_errors(result.fits[name] for name in solution.recipes)


def _worked_example(solution: Solution) -> Iterator[Block]:
    words = " ".join(f"{name}={shown(value, 9)}" for name, value in solution.example.items())
    yield Code(f"python -m workbench eval {solution.name} {words}")
    steps = working_of_body(make_case(from_keywords(solution.name, solution.example), "eval"))
    result, units = solution_function(solution.name)(**solution.example), solution.result_units
    yield Text("In mm, N and MPa, as an assessment works, at the point where K is greatest:")
    yield steps_listing(steps)
    said = "σ_ref sets the diagram's L_r. Any other way to collapse is checked beside it."
    if shown(result["K"]) != shown(next(step.value for step in steps if step.symbol == "K")):
        said += (
            f" The command prints K = {shown(result['K'])} MPa√m, since it keeps to the paper's "
            "point and values."
        )
    yield Text(said)
    rows = [
        [Name(name), shown(result[name]), units[name] * (units[name] != "1"), term.meaning]
        for name, term in RESULTS.items()
        if name in result
    ]
    yield Listing(["Result", "Value", "Unit", "Meaning"], rows, "What the command prints", True)


def _inputs(solution: Solution) -> Listing:
    rows = [
        [
            Name(name),
            INPUTS[name].unit if name in INPUTS and INPUTS[name].unit != "1" else "",
            shown(solution.defaults[name]) if name in solution.defaults else "required",
            solution.meaning(name),
        ]
        for name in solution.inputs
    ]
    return Listing(["Input", "Unit", "Default", "Meaning"], rows, "Every input", True)


def _table_csv(name: str) -> tuple[str, str]:
    """Its text, and its kind. Nobody may copy a known misprint from it unawares."""
    mended = {each.column for each in errata() if each.table == name}
    if not mended:
        return stored_text(name), datasets()[name].kind
    printed = load_table(name, as_printed=True)[sorted(mended)].add_suffix("_as_printed")
    return safe_csv(load_table(name).join(printed)), "published, with its errata put right"


def _page(solution: Solution, result: Refit) -> Page:
    factors = [_factors(solution, curves) for curves in solution.curves]
    tables = {name: _table_csv(name) for name in solution.tables}
    files = {f"tables/{name}.csv": text for name, (text, _) in tables.items()}
    links = [
        Link(f"{datasets()[name].title} ({kind})", f"tables/{name}.csv")
        for name, (_, kind) in tables.items()
    ]
    files[own := f"tables/factors-{solution.name}.csv"] = _factors_csv(solution, factors)
    paragraphs = re.sub(r"\s*Range:.*", "", solution.method.replace("`", ""), flags=re.DOTALL)
    blocks: list[Block] = [
        example_sketches(solution.name),
        Heading("Formula"),
        Equation(solution.formula),
        *[Code("\n".join(solution.written_out))] * bool(solution.written_out),
        *(
            Text(" ".join(paragraph.split()))
            for paragraph in paragraphs.split("\n\n")
            if paragraph.strip()
        ),
        _inputs(solution),
        Heading("Its factors"),
        Gallery([*_charts(solution, factors)]),
        Heading("Range and error"),
        *_range_and_error(solution, result),
        Heading("A worked example"),
        *_worked_example(solution),
        Heading("Tables, as CSV"),
        Bullets([Link("The curves above", own), *links]),
        Heading("Sources"),
        Bullets(
            [f"{sources()[name].citation}." for name in (solution.source, *solution.references)]
        ),
    ]
    return Page(f"solution-{solution.name}", solution.title, blocks, files=files)


def own_tables_page(result: Refit) -> Page:
    checks = [
        *surface_K.exhibits(),
        *surface_J.exhibits(),
        Heading("Closed forms"),
        *recipe_blocks("workbench", result),
    ]
    return Page("ordinary", "Plates and pipes: our own tables, checked", checks, "Plates and pipes")


def solution_pages(result: Refit) -> Iterator[Page]:
    solutions = all_solutions()
    rows = [
        [Link(each.title, f"solution-{name}"), Name(name), _ranges(each)]
        for name, each in solutions.items()
    ]
    yield Page("solutions", "Solutions", [Listing(["Body", "Name", "Range"], rows)], "Solutions")
    yield from (_page(each, result) for each in solutions.values())
