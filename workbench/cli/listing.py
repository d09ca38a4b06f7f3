"""`list`: everything that has a name."""

from argparse import Namespace

from workbench.bodies import all_solutions
from workbench.cli.catalogue import describe_datasets, describe_recipes, describe_solution
from workbench.cli.output import Output
from workbench.core.blocks import Listing, Text
from workbench.fe.models import MODELS
from workbench.fitting.laws import LAWS
from workbench.materials.named_laws import LAWS as GROWTH_LAWS


def run(_: Namespace) -> Output:
    solutions = {name: describe_solution(each) for name, each in all_solutions().items()}
    tables, recipes = describe_datasets(), describe_recipes()
    models = {name: {"inputs": dict(m.inputs), "cases": len(m.grid)} for name, m in MODELS.items()}
    rows = [
        [
            name,
            about["title"],
            ", ".join(
                f"{key} ({each['unit']})"
                for key, each in about["inputs"].items()
                if each["required"] or key in about["loads"]
            ),
            ", ".join(f"{span.name} {span.span}" for span in all_solutions()[name].ranges),
        ]
        for name, about in solutions.items()
    ]
    blocks = (
        Listing(["Name", "Body", "Sizes and loads", "Range"], rows, "Solutions"),
        Listing(
            ["Name", "Kind", "Content"],
            [[k, v["kind"], v["title"]] for k, v in tables.items()],
            "Datasets",
        ),
        Listing(
            ["Name", "Fit"],
            [[name, recipe.get("title")] for name, recipe in recipes.items()],
            "Recipes",
        ),
        Listing(
            ["Name", "Law", "Equation"],
            [[name, law.title, law.text] for name, law in LAWS.items()],
            "Laws, for fit --model",
        ),
        Listing(
            ["Name", "Law"], [[k, law[2]] for k, law in GROWTH_LAWS.items()], "Laws, for [growth]"
        ),
        Listing(
            ["Name", "Inputs", "Cases"],
            [[k, " ".join(m.inputs), len(m.grid)] for k, m in MODELS.items()],
            "Finite-element models",
        ),
        Text("\n`show NAME` tells more; a recipe is shown as NAME.toml."),
    )
    return Output(
        {"solutions": solutions, "datasets": tables, "recipes": recipes, "models": models}
        | {
            "laws": {name: {"title": law.title, "equation": law.text} for name, law in LAWS.items()}
        },
        blocks,
    )
