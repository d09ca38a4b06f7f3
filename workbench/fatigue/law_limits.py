"""Where a life asks of its law what the law does not know."""

from collections.abc import Iterator

import numpy as np

from workbench.core.findings import Finding, that_apply
from workbench.fatigue.driving_force import DrivingForce, Ranges
from workbench.fatigue.through_wall import Stage
from workbench.materials.growth import Fitted, Hydrogen
from workbench.materials.rate_table import RateTable
from workbench.model.body import Body

_R_SLACK = 0.01
_MATTERS = 0.05  # of the growth


def outside_its_R(drive: DrivingForce, body: Body) -> list[Finding]:
    """Every record has small cycles at any R, so those count only if they do harm."""
    low, high = drive.law.R_range
    if (low, high) == (-np.inf, np.inf):
        return []

    def outside(each: Ranges) -> np.ndarray:
        return (each.R < low - _R_SLACK) | (each.R > high + _R_SLACK)

    grown, beyond = (drive.growth(body, which).sum(axis=0) for which in (None, outside))
    share = np.nan_to_num(beyond / grown).max(axis=0)
    side = f"below {low:g}" if high == np.inf else f"above {high:g}"
    text = f"Cycles with R {side} are outside this growth law, and cause {{:.0f}} % of the growth."
    return that_apply([Finding(share > _MATTERS, text, [100 * share], out_of_range=True)])


def law_cautions(stage: Stage) -> Iterator[Finding]:
    drive, law, first = stage.drive, stage.drive.law, stage.flaws.body
    if isinstance(law, Hydrogen):
        text = "The hydrogen law is for ferritic steel; the toughness must be that in hydrogen too."
        yield Finding(True, text)
    if not isinstance(law, Fitted | RateTable):
        return
    (spans, ratios), (later, _) = (
        drive.greatest(first.grown_to(*sizes), lambda _, each: (each.dK, each.R))
        for sizes in ([*map(stage.flaws.each, first.extent)], stage.lives.sizes)
    )
    least, most = spans.min(axis=0), np.maximum(spans, later).max(axis=0)
    if isinstance(law, RateTable):
        start = float(np.exp(law.curves.measured[:, 0].max()))
        text = "ΔK starts at {:.3g} MPa√m, where the table of rates may not reach; its first slope "
        yield Finding(
            least < start, text + "was carried on, with no threshold of its own.", [least]
        )
        return
    text = (
        "ΔK runs from {:.3g} to {:.3g} MPa√m, past the {:.3g} to {:.3g} that were measured; "
        "the fitted law is extrapolated there."
    )
    low, high = law.measured
    yield Finding((least < low) | (most > high), text, [least, most, low, high])
    if law.measured_R is not None:
        R, text = ratios.max(axis=0), "R reaches {:.2f}, above the {:.2f} that was measured."
        yield Finding(law.measured_R[1] + _R_SLACK < R, text, [R, law.measured_R[1]])


def of_a_fit(stage: Stage) -> Iterator[Finding]:
    """The condition of a fitted law that is used well above the R of its tests."""
    law, body = stage.drive.law, stage.flaws.body
    if isinstance(law, Fitted) and law.measured_R is not None:
        R = stage.drive.largest_cycle(body.grown_to(*map(stage.flaws.each, body.extent)))[1]
        text = "if the law, measured up to R = {:.2f}, holds at R = {:.2f}"
        yield Finding(R > law.measured_R[1] + 0.1, text, [law.measured_R[1], R])
