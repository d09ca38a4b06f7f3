"""Where a life asks of its law what the law does not know."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from workbench.core.arrays import Array, Values
from workbench.core.findings import Finding, that_apply
from workbench.fatigue.driving_force import DrivingForce
from workbench.fatigue.through_wall import Course, Stage
from workbench.materials.growth import Fitted, GrowthLaw, Hydrogen
from workbench.materials.rate_table import RateTable
from workbench.model.body import Body

_R_SLACK = 0.01
_MATTERS = 0.05  # of the growth
_USUAL_R, _WELL_ABOVE = 0.1, 0.1  # of a test
_WELL_BELOW = 0.9  # of the least ΔK of a test
_MOST_RAISED = 3  # a threshold falls by about that much from R = 0 to 1


def _beyond(drive: DrivingForce, body: Body, low: float, high: float) -> tuple[Array, Array]:
    """The share of the growth that cycles outside this range of R may cause, and their mean R.

    The law cannot tell that itself: a cycle below its threshold may be above that of a higher R.
    So such a cycle counts at the ΔK that Walker's law, with γ = 0.5, would give it.
    """

    def within(law: GrowthLaw, dK: Array, R: Array, size: Array) -> Values:
        return law.rate(dK, R, size) * ((R >= low) & (R <= high))

    def outside(law: GrowthLaw, dK: Array, R: Array, size: Array) -> Values:
        raised = dK * np.clip(np.sqrt(max(1 - high, 0) / (1 - R)), 1, _MOST_RAISED)
        return law.rate(raised, R, size) * ((R < low) | (R > high))

    def by_R(law: GrowthLaw, dK: Array, R: Array, size: Array) -> Values:
        return outside(law, dK, R, size) * np.abs(R)

    rest, beyond, moment = (
        drive.growth(body, rate).sum(axis=0) for rate in (within, outside, by_R)
    )
    share, R = (np.nan_to_num(x).max(axis=0) for x in (beyond / (rest + beyond), moment / beyond))
    return share, R


def outside_its_R(drive: DrivingForce, body: Body) -> list[Finding]:
    """Every record has small cycles at any R, so those count only if they may do harm."""
    low, high = drive.law.R_range
    if (low, high) == (-np.inf, np.inf):
        return []
    share, _ = _beyond(drive, body, low - _R_SLACK, high + _R_SLACK)
    side = f"below {low:g}" if high == np.inf else f"above {high:g}"
    text = (
        f"Cycles with R {side} are outside this growth law, and may cause {{:.0f}} % of the growth."
    )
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


def _beyond_its_tests(stage: Stage) -> Iterator[Finding]:
    """The conditions of measured rates: an R well above theirs, today or later; a lower ΔK."""
    drive, law, body = stage.drive, stage.drive.law, stage.flaws.body
    if not isinstance(law, Fitted | RateTable):
        return
    first = np.array([*map(stage.flaws.each, body.extent)])
    if isinstance(law, Fitted):
        least = drive.greatest(body.grown_to(*first), lambda _, each: (each.dK,))[0].max(axis=0)
        text = "if the law, measured down to ΔK = {:.3g}, holds at {:.3g} MPa√m"
        low = law.measured[0]
        yield Finding((least > 0) & (least < _WELL_BELOW * low), text, [low, least])
    known = law.measured_R if isinstance(law, Fitted) else law.R_range if law.knows_R else None
    tested = _USUAL_R if known is None else known[1]
    said = "whose R is not given" if known is None else f"measured up to R = {tested:.2f}"
    sizes = (first, np.sqrt(first * stage.lives.sizes), stage.lives.sizes)
    found = [_beyond(drive, body.grown_to(*x), -np.inf, tested + _WELL_ABOVE) for x in sizes]
    share, R = np.max(found, axis=0)
    yield Finding(share > _MATTERS, f"if the law, {said}, holds at R = {{:.2f}}", [R])


def _past_its_toughness(stage: Stage) -> Iterator[Finding]:
    """A law's K_c ends the life at the top of a cycle, but the peaks meet only K_mat."""
    if (Kc := getattr(stage.drive.law, "Kc", None)) is not None:
        last = stage.flaws.with_body(stage.flaws.body.grown_to(*stage.lives.sizes))
        K = last.in_each_state(lambda x: x.each(x.acting * x.K.max(axis=0))).max(axis=0)
        text = (
            "if K_mat holds under the peak, whose K reaches {:.3g} against the law's Kc of {:.3g}"
        )
        yield Finding(K > 1.02 * Kc, text + " MPa√m", [K, Kc])


def conditions_of_law(course: Course) -> Iterator[Finding]:
    """Of the given crack; and of the one through the wall, where they are new."""

    def of_all_cases(stage: Stage, values: Any) -> Array:
        whole = np.zeros(course.given.flaws.count)
        whole[stage.cases] = values
        return whole

    said: dict[str, Any] = {}
    for stage in filter(None, (course.given, course.through)):
        for each in (*_beyond_its_tests(stage), *_past_its_toughness(stage)):
            where = of_all_cases(stage, each.where) > said.get(each.text, 0)
            said[each.text] = where
            yield Finding(where, each.text, [of_all_cases(stage, x) for x in each.values])
