"""A test's record of crack lengths beside the law that was fitted to it."""

from typing import Any

import numpy as np

from workbench.core.blocks import Chart, Panel, Series, Text, span
from workbench.fatigue.measured_rates import Measured
from workbench.fitting.growth import GrowthFit

_MOST_DRAWN = 80  # specimens
_MOST_RINGS = 60  # more would hide the curve


def agreement(measured: Measured, law: GrowthFit) -> list[dict[str, Any]]:
    """For each specimen, the cycles that it took and that the mean curve takes for that growth."""
    return [
        {
            "specimen": each.name or None,
            "measured_cycles": each.end - each.start,
            "fitted_cycles": float(each.predicted(law)[-1]) - each.start,
        }
        for each in measured.specimens
    ]


def record_text(measured: Measured, law: GrowthFit) -> Text:
    errors = [
        100 * (x["fitted_cycles"] / x["measured_cycles"] - 1) for x in agreement(measured, law)
    ]
    said = (
        f"The mean curve, integrated over the record, is {span(errors, '+.2g')} % from its cycles."
    )
    return Text(" ".join([*measured.methods, said]))


def record_chart(measured: Measured, law: GrowthFit) -> Chart:
    drawn = measured.specimens[:_MOST_DRAWN]

    def joined(parts: list[Any]) -> Any:
        return np.concatenate([np.append(part, np.nan) for part in parts])

    every = sum(len(each.size) for each in drawn) // (_MOST_RINGS + 10 * len(drawn)) + 1
    readings = [
        joined([x.cycles[::every] for x in drawn]),
        joined([x.size[::every] for x in drawn]),
    ]
    curves = joined([each.predicted(law) for each in drawn]), joined([x.along[0] for x in drawn])
    series = [
        Series(readings[0], readings[1], "measured", "rings", 0),
        Series(*curves, "the fitted law", "line", 1),
    ]
    caption = "The record, and the fitted law integrated from its first reading."
    caption += f" One reading in {every} is drawn." * (every > 1)
    return Chart("record", caption, [Panel("cycles", "crack size (mm)", series)], 2, typeset=False)
