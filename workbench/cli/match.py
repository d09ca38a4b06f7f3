"""`match`: the specimen for a component."""

from argparse import Namespace
from typing import Any

from workbench.assessment.matching import BETA_STEP, match
from workbench.bodies import find_solution
from workbench.cases.vocabulary import check_names
from workbench.cli.inputs import pairs
from workbench.cli.output import Output
from workbench.core.blocks import Block, Listing, Text


def run(arguments: Namespace) -> Output:
    given: dict[str, Any] = pairs(arguments.inputs)
    options = {
        k: getattr(arguments, k) for k in ("specimen", "limit_factor", "extrapolate", "units")
    }
    check_names(find_solution(arguments.solution), given, "eval", complete=False)
    found = match(arguments.solution, **options, **given)
    rows = [
        [each.a_W, each.W, each.a, f"{each.W_sensitivity_pct:+.1f} %"] for each in found.matches
    ]
    blocks: list[Block] = [
        Text(
            f"{found.specimen} specimens with the component's β_T of {found.beta_T:.4f} and its K:"
        ),
        Listing(["a/W", "W (mm)", "a (mm)", f"W for {BETA_STEP} more β_T"], rows),
        *(Text(text, "caution") for text in found.warnings),
    ]
    return Output(found.as_dict(), blocks)
