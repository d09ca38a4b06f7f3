"""`fit`: a model, a recipe or a search."""

import math
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench.cli.inputs import pairs
from workbench.cli.output import Output, as_json_text
from workbench.cli.tables import column_choices, read_options, table_named
from workbench.core.blocks import Block, Code, Heading, Text
from workbench.core.errors import InputError
from workbench.core.files import write_report
from workbench.core.units import quantity
from workbench.datasets.manifest import bundled_recipes
from workbench.fitting.engine import fit_best
from workbench.fitting.growth import WEIGHT, as_growth_fit
from workbench.fitting.recipe import (
    Recipe,
    RecipeRun,
    recipe_files,
    recipe_path,
    response_name,
    run_recipe,
    run_recipe_file,
)
from workbench.fitting.search import Search, search_table
from workbench.reading.reader import ReadOptions, read
from workbench.report.fit_page import export_blocks, export_text, fit_blocks, search_blocks

if TYPE_CHECKING:
    from workbench.fatigue.measured_rates import Measured

_OF_A_MODEL = (
    "model",
    "start",
    "bounds",
    "weights",
    "sigma",
    "absolute_sigma",
    "censored",
    "survival",
    "confidence",
    "by",
    "case",
    "map",
    "label",
)
_OF_A_SEARCH = ("search", "value", "variables")


def _refuse(arguments: Namespace, names: tuple[str, ...], mode: str) -> None:
    for name in names:
        if getattr(arguments, name) not in (None, [], False):
            raise InputError(f"--{name.replace('_', '-')} does not go with {mode}.")


def _listed(words: list[str]) -> dict[str, str]:
    """Both `a=1 b=2` and `a=1,b=2`."""
    return pairs(
        [part for word in words for part in (word.split(",") if word.count("=") > 1 else [word])]
    )


def _bounds(name: str, text: str) -> tuple[float, float]:
    ends = text.replace("..", ":").split(":")
    if len(ends) != 2:
        raise InputError(
            f"Write the bounds of {name} as {name}=LOW:HIGH; either end may be left out."
        )
    low, high = (
        limit if end.strip() in ("", str(limit)) else quantity(end, "1", f"The bound of {name}")
        for end, limit in zip(ends, (-math.inf, math.inf), strict=True)
    )
    return low, high


def _measured(arguments: Namespace) -> "Measured | None":
    if not (arguments.case and arguments.model) or arguments.table.lower().endswith(".toml"):
        return None
    from workbench.cases.case_file import from_case
    from workbench.fatigue.measured_rates import rates_from_lengths

    lengths = read(arguments.table, read_options(arguments))
    return rates_from_lengths(from_case(arguments.case), lengths, column_choices(arguments))


def _fitted(arguments: Namespace, measured: "Measured | None") -> tuple[RecipeRun, Search | None]:
    name = arguments.table
    if name.lower().endswith(".toml") or (
        name in bundled_recipes() and not (arguments.model or arguments.search)
    ):
        _refuse(arguments, (*_OF_A_MODEL, *_OF_A_SEARCH, "objective"), "a recipe; edit the recipe")
        if read_options(arguments) != ReadOptions():
            raise InputError("A recipe takes its reading options from its own [read] table.")
        return run_recipe_file(recipe_path(name)), None
    if arguments.search is not None:
        _refuse(arguments, _OF_A_MODEL, "--search")
        if not arguments.value:
            raise InputError("--search needs --value, the column to find a formula for.")
        table = table_named(name, arguments, arguments.value)
        search = search_table(
            table, arguments.value, arguments.search, arguments.variables, arguments.objective
        )
        recipe = Recipe(model=search.fit.model, objective=search.fit.objective)
        return RecipeRun(recipe, table, search.fit), search
    if arguments.model is None:
        raise InputError("fit needs --model 'y ~ …', or --value and --search, or a recipe file.")
    _refuse(arguments, ("variables",), "--model")
    settings: dict[str, Any] = {
        "start": {
            k: quantity(v, "1", f"The start of {k}") for k, v in _listed(arguments.start).items()
        },
        "bounds": {k: _bounds(k, text) for k, text in _listed(arguments.bounds).items()},
    }
    settings |= {
        k: v
        for k in ("objective", "weights", "sigma", "absolute_sigma", "censored", "by")
        if (v := getattr(arguments, k)) is not None
    }
    settings |= {
        k: quantity(v, "1", f"The {k}")
        for k in ("survival", "confidence")
        if (v := getattr(arguments, k)) is not None
    }
    models = list(dict.fromkeys(arguments.model))
    if measured is not None:
        table = measured.rates
        if settings.keys().isdisjoint(["objective", "weights", "sigma"]):
            settings["weights"] = WEIGHT
    elif arguments.map or arguments.label:
        raise InputError("--map and --label go with --case.")
    else:
        table = table_named(name, arguments, arguments.value or response_name(models[0]))
    recipe = Recipe(model=models[0], **settings)
    if len(models) == 1:
        return run_recipe(recipe, table), None
    best, model, own = fit_best(table, models, recipe.settings, recipe.by)
    chosen = {"model": model, "start": own.start, "bounds": own.bounds}
    return RecipeRun(recipe.model_copy(update=chosen), table, best), None


def _save(
    arguments: Namespace,
    fitted: RecipeRun,
    search: Search | None,
    document: dict[str, Any],
    of_record: list[Block],
) -> None:
    from workbench.report.fit_charts import fit_chart, search_chart
    from workbench.report.pages import single_page

    blocks = [*fit_blocks(fitted), fit_chart("table", fitted), *of_record]
    if search is not None:
        blocks += [*search_blocks(search), search_chart(search)]
    blocks += [Heading("The formula, to copy"), *export_blocks(fitted)]
    page = single_page(fitted.recipe.title or f"Fit of {Path(fitted.table.name).name}", blocks)
    write_report(
        arguments.out,
        {**recipe_files(fitted), "fit.json": as_json_text(document), "index.html": page},
    )


def run(arguments: Namespace) -> Output:
    fitted, search = _fitted(arguments, measured := _measured(arguments))
    growth = as_growth_fit(fitted.result, fitted.recipe, fitted.table)
    of_growth, of_record = growth and growth.as_dict(), list[Block]()
    if measured and growth and of_growth:
        from workbench.report import growth_records as records

        of_growth["records"] = records.agreement(measured, growth)
        of_record = [records.record_text(measured, growth), records.record_chart(measured, growth)]

    def document() -> dict[str, Any]:
        return (search or fitted).as_dict() | ({"growth": of_growth} if growth else {})

    status = int(not fitted.result.converged)
    messages = [
        "The fit did not converge" + ", so nothing was saved" * bool(arguments.out) + "."
    ] * status
    blocks: list[Block] = [*fit_blocks(fitted), *(search_blocks(search) if search else ())]
    blocks += of_record[:1]
    if arguments.out and not status:
        _save(arguments, fitted, search, document(), of_record)
        blocks.append(
            Text(f"\nSaved {arguments.out / 'recipe.toml'} and {arguments.out / 'index.html'}.")
        )
    if arguments.export:
        blocks = [Code(export_text(fitted, arguments.export))]
        messages += [f"Warning: {text}" for text in fitted.result.warnings]
        if any(fit.censored for fit in fitted.fits.values()):
            messages.append("Warning: This is the mean curve, and no design curve.")
    return Output(document, blocks, status, messages)
