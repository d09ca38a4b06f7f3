"""The report's pages of the solutions, each made from the solution itself."""

from collections.abc import Iterator

from workbench.assessment.evaluate import solution_function
from workbench.bodies import all_solutions
from workbench.claims import surface_J, surface_K
from workbench.core.blocks import Block, Bullets, Code, Heading, Link, Listing, Name, Text, shown
from workbench.datasets.manifest import sources
from workbench.model.glossary import INPUTS, RESULTS
from workbench.model.solution import Solution
from workbench.refit import Refit
from workbench.report.pages import Page
from workbench.report.paper_page import computed_tables, example_sketches, recipe_blocks


def _ranges(solution: Solution) -> str:
    return "; ".join(f"{each.name} {each.span}" for each in solution.ranges)


def _worked_call(solution: Solution) -> Iterator[Block]:
    words = " ".join(f"{name}={shown(value, 9)}" for name, value in solution.example.items())
    yield Code(f"python -m workbench eval {solution.name} {words}")
    result, units = solution_function(solution.name)(**solution.example), solution.result_units
    rows = [
        [Name(name), shown(result[name]), units[name] * (units[name] != "1"), term.meaning]
        for name, term in RESULTS.items()
        if name in result
    ]
    yield Listing(["Result", "Value", "Unit", "Meaning"], rows)


def _blocks(solution: Solution) -> Iterator[Block]:
    yield example_sketches(solution.name)
    for paragraph in solution.method.strip().split("\n\n"):
        yield Text(" ".join(paragraph.split()))
    yield Heading("Inputs")
    rows = [
        [
            Name(name),
            INPUTS[name].unit if name in INPUTS and INPUTS[name].unit != "1" else "",
            shown(solution.defaults[name]) if name in solution.defaults else "required",
            solution.meaning(name),
        ]
        for name in solution.inputs
    ]
    yield Listing(["Input", "Unit", "Default", "Meaning"], rows)
    yield Heading("Range")
    yield Text(f"{_ranges(solution)}. Outside it the solution refuses.")
    yield Heading("Source and error")
    yield Bullets(
        [
            *(f"{sources()[name].citation}." for name in (solution.source, *solution.references)),
            *solution.notes,
        ]
    )
    yield from (Text(text, "caution") for text in solution.cautions)
    yield from computed_tables(solution.tables)
    yield Heading("A worked call")
    yield from _worked_call(solution)


def solution_pages(result: Refit) -> list[Page]:
    solutions = all_solutions()
    rows = [
        [Link(Name(name), f"solution-{name}"), each.title, _ranges(each)]
        for name, each in solutions.items()
    ]
    checks = [
        *surface_K.exhibits(),
        *surface_J.exhibits(),
        Heading("Closed forms"),
        *recipe_blocks("workbench", result),
    ]
    return [
        Page("ordinary", "Plates and pipes: our own tables, checked", checks, "Plates and pipes"),
        Page("solutions", "Solutions", [Listing(["Name", "Body", "Range"], rows)], "Solutions"),
        *(
            Page(f"solution-{name}", each.title, [*_blocks(each)])
            for name, each in solutions.items()
        ),
    ]
