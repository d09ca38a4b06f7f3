"""`show`: one solution, dataset or recipe."""

from argparse import Namespace
from typing import Any

from workbench.bodies import all_solutions
from workbench.bodies.derived import any_table
from workbench.cli.catalogue import describe_datasets, describe_recipes, describe_solution
from workbench.cli.output import Output
from workbench.core.blocks import Block, Bullets, Code, Heading, Listing, Text
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.datasets.manifest import bundled_recipes, computation, datasets, stored_text
from workbench.model.solution import Solution
from workbench.reading.documents import safe_csv

_SHOWN_ROWS = 20


def _errata(about: dict[str, Any]) -> Listing:
    rows = [[e["where"], e["printed"], e["used"]] for e in about.get("errata", ())]
    return Listing(["Where", "Printed", "Used"], rows, "Errata")


def _solution(solution: Solution) -> Output:
    about = describe_solution(solution)
    inputs = [
        [name, each["unit"], "required" if each["required"] else each["default"], each["meaning"]]
        for name, each in about["inputs"].items()
    ]
    blocks = (
        Heading(f"{solution.name}: {solution.title}"),
        Text(f"{about['source']}.\n"),
        Code(solution.method),
        Bullets(about["notes"]),
        Listing(["Input", "Unit", "Default", "Meaning"], inputs),
        Listing([], [[name, f"in place of {meant}"] for name, meant in solution.stand_ins.items()]),
        Listing([], [[span.name, span.span] for span in solution.ranges], "Range"),
        _errata(about),
    )
    return Output({"name": solution.name, **about}, blocks)


def _dataset(name: str, about: dict[str, Any], as_csv: bool, as_printed: bool) -> Output:
    table = any_table(name, as_printed=as_printed)
    if about["kind"] == "computed":
        about = about | {"computation": computation(name)}
    document = {"name": name, **about, "rows": table.to_dict("records")}
    if as_csv:
        untouched = name in datasets() and (as_printed or not about["errata"])
        return Output(document, [Code(stored_text(name) if untouched else safe_csv(table, 10))])
    origin = " ".join(filter(None, [about.get("source"), about.get("table"), about.get("note")]))
    units = about.get("columns", {})
    headings = [
        c + f" ({units[c]})" * (units.get(c, "1") not in ("1", "text")) if c in units else c
        for c in table
    ]
    blocks: list[Block] = [Heading(f"{name} ({about['kind']}): {about['title']}"), Text(origin)]
    if record := about.get("computation"):
        changes = record["discretisation_error_pct"].items()
        errors = ", ".join(f"{k} {v} %" for k, v in changes if v is not None) or "not measured"
        blocks.append(Text(f"{record['method']}. Largest change on the fine mesh: {errors}."))
    blocks += [Listing(headings, table.head(_SHOWN_ROWS).to_numpy().tolist()), _errata(about)]
    if len(table) > _SHOWN_ROWS:
        blocks.append(
            Text(f"\nThese are {_SHOWN_ROWS} of {len(table)} rows; --csv prints them all.")
        )
    return Output(document, blocks)


def run(arguments: Namespace) -> Output:
    name, tables, recipes = arguments.name, describe_datasets(), describe_recipes()
    stem = name.removesuffix(".toml")
    if name in tables:
        return _dataset(name, tables[name], arguments.csv, arguments.as_printed)
    if name not in all_solutions() and stem not in recipes:
        raise unknown("name", name, [*all_solutions(), *tables, *recipes])
    if arguments.csv:
        raise InputError(f"--csv prints a dataset, and {name} is not one; `list` names them.")
    if name in all_solutions():
        return _solution(all_solutions()[name])
    return Output(
        {"name": stem, **recipes[stem]}, [Code(bundled_recipes()[stem].read_text(encoding="utf-8"))]
    )
