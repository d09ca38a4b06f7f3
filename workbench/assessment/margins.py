"""How far a flaw is from failing: in load, in size, and in stable tearing."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.assessment.diagram import Flaws, bisect
from workbench.core.arrays import Array, Mask, Values
from workbench.core.findings import Finding
from workbench.materials.toughness import Tearing
from workbench.model.body import NO_ENDS

_WIDEST_SCALE = 1e4  # where a range starts at zero size, or has no end
_SIZE_STEPS = 16


@dataclass
class Margins:
    """Named results with one entry for each case; NaN where one is left out."""

    results: dict[str, Array] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


def scale_limits(flaws: Flaws) -> tuple[Array, Array]:
    """The least and greatest factor on the crack size that stay within the body's range."""
    low, high = np.zeros(flaws.count), np.full(flaws.count, _WIDEST_SCALE**2)
    for span in flaws.body.RANGES:
        if span.rises_with and not span.falls_with:
            value = span.of(flaws.body)
            low, high = np.fmax(low, span.low / value), np.fmin(high, span.high / value)
    return np.where(low > 0, low, np.minimum(high, 1) / _WIDEST_SCALE), high


def critical_scale(flaws: Flaws) -> tuple[Array, Mask]:
    """The nearest factor on the size at which the verdict changes, and whether there is one.

    Where there is none, it is the factor at the end of the range.
    """
    acceptable, (low, high) = flaws.utilisation() < 1, scale_limits(flaws)
    end = np.log(np.where(acceptable, np.maximum(high, 1), np.minimum(low, 1)))

    def utilisation(some: Flaws, log_scale: Array) -> Array:
        return some.with_body(some.body.scaled(np.exp(log_scale))).utilisation()

    def same_verdict(cases: Mask) -> Callable[[Array], Mask]:
        """A size that the curve from J does not cover ends the search like a change."""
        some, verdict = flaws if cases.all() else flaws.part(cases), acceptable[cases]

        def at(log_scale: Array) -> Mask:
            found = utilisation(some, log_scale)
            return ((found < 1) == verdict) & ~np.isnan(found)

        return at

    last, changed = np.zeros(flaws.count), np.full(flaws.count, np.nan)
    for step in range(1, _SIZE_STEPS + 1):
        if not (going := np.isnan(changed)).any():
            break
        trial = end[going] * step / _SIZE_STEPS
        same = same_verdict(going)(trial)
        last[going], changed[going] = (
            np.where(same, trial, last[going]),
            np.where(same, np.nan, trial),
        )
    if (found := ~np.isnan(changed)).any():
        last[found] = bisect(same_verdict(found), last[found], changed[found], steps=28)
    beyond = utilisation(flaws, np.where(found, last + end * 1e-6, 0))
    return np.exp(last), found & ~np.isnan(beyond)


def tearing_factors(flaws: Flaws, law: Tearing, unit_load: Values) -> Margins:
    """The greatest load that the growing crack can bear on its J-R curve."""
    body, toughness = flaws.body, flaws.material.toughness
    if not body.TEARS or toughness is None:
        text = (
            "Tearing is followed for through-wall cracks only; this one is assessed at initiation."
        )
        return Margins(findings=[Finding(True, text)])
    (size,) = body.extent
    room = np.minimum((np.minimum(scale_limits(flaws)[1], 100) - 1) * size, law.limit or np.inf)
    first, last = np.full(flaws.count, law.initiation), np.maximum(room, law.initiation)

    def bearable(growth: Array) -> Array:
        material = replace(flaws.material, toughness=replace(toughness, value=law.J(growth)))
        grown = body.advanced(np.minimum(growth, room))
        return replace(flaws, body=grown, material=material).critical_factor() * unit_load

    low, high, cases = first, last, np.arange(flaws.count)
    for points in (13, 7, 7, 7, 7):
        growths = np.geomspace(low, high, points)
        loads = np.array([bearable(growth) for growth in growths])
        best = loads.argmax(axis=0)
        low, high = (
            growths[np.maximum(best - 1, 0), cases],
            growths[np.minimum(best + 1, points - 1), cases],
        )
    growth, initiation = growths[best, cases], flaws.critical_factor() * unit_load
    stable, load = growth >= last * (1 - 1e-9), np.maximum(loads[best, cases], initiation)
    results = {
        "initiation_load": initiation,
        "instability_load": np.where(stable, np.nan, load),
        "instability_load_above": np.where(stable, load, np.nan),
        "tearing_at_instability": np.where(stable, np.nan, growth),
    }
    unlimited = (
        "J_R has no limit, so it was followed to {:.3g} mm of tearing; check that the test "
        "reached that."
    )
    still = "Tearing is still stable where the J-R curve or the solution's range ends."
    return Margins(
        results, [Finding(law.limit is None, unlimited, [growth]), Finding(stable, still)]
    )


def leak_or_break(flaws: Flaws, *, with_reserve: bool = True) -> Margins:
    """Whether the through-wall crack that a failed ligament leaves bears the same loads."""
    if isinstance(left := flaws.through_the_wall(), str):
        return Margins({"leak_or_break": flaws.each("break")} if left == NO_ENDS else {})
    left = left.with_body(through := left.body.raised_into_range())
    # A crack too long for the range breaks if the longest in the range does.
    longest = np.minimum(scale_limits(left)[1], 1)
    left = left.with_body(through.scaled(longest))
    known = left.usable
    for fault in left.body.faults(""):
        known = known & ~fault.where
    for stress in flaws.loading.stresses:
        known = known & stress.reaches(flaws.body.thickness)
    stable = left.utilisation() < 1
    verdict = np.where(
        known & ~stable, "break", np.where(known & (longest == 1), "leak", "unknown")
    )
    results = {"leak_or_break": verdict}
    if with_reserve:
        reserve = left.reserves().min(axis=0)
        results["through_wall_length"] = flaws.each(2 * through.extent[0])
        results["through_wall_reserve_factor"] = np.where(known & (longest == 1), reserve, np.nan)
    return Margins(results)
