"""`match`: the specimen for a component."""

from argparse import Namespace
from typing import Any

from workbench.assessment.matching import BETA_STEP, match
from workbench.bodies import find_solution
from workbench.cli.inputs import pairs
from workbench.cli.output import Output
from workbench.core.blocks import Block, Listing, Text
from workbench.core.names import unknown


def run(arguments: Namespace) -> Output:
    given: dict[str, Any] = pairs(arguments.inputs)
    solution = find_solution(arguments.solution)
    known = [*solution.inputs, *solution.stand_ins]
    if strange := [name for name in given if name not in known]:
        raise unknown(f"input of {arguments.solution}", strange[0], known)
    options = {
        name: getattr(arguments, name) for name in ("specimen", "limit_factor", "extrapolate")
    }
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
