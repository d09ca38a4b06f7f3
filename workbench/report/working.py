"""The steps of a calculation, as a table."""

from collections.abc import Iterable

from workbench.core.blocks import Listing, shown
from workbench.core.working import Step


def _arithmetic(text: str) -> str:
    text = text.replace("theta_deg", "θ°")
    return text.replace("*", " · ").replace("sqrt", "√").replace(" - ", " − ")


def steps_listing(steps: Iterable[Step]) -> Listing:
    rows = [
        [
            step.symbol,
            _arithmetic(step.formula) if step.numbers else step.formula,
            _arithmetic(step.numbers),
            f"{shown(step.value)} {step.unit}",
        ]
        for step in steps
    ]
    return Listing(["", "Equation or source", "With numbers", "Result"], rows)
