"""How far a flaw is from failing: in load, in size, and in stable tearing."""

from typing import Any

import numpy as np

from workbench.arrays import Array
from workbench.assessment.case import Tearing
from workbench.assessment.diagram import Flaws, bisect
from workbench.solutions.base import Finding, Results
from workbench.solutions.glossary import INPUTS

_SMALLEST_SCALE = 1e-4  # where a range starts at zero size
_SIZE_STEPS = 16


def _scaled(flaws: Flaws, scale: Array) -> Flaws:
    """The same cracks at another size; a surface crack keeps its shape."""
    return flaws.changed(**{name: flaws.values[name] * scale for name in flaws.case.solution.sizes})


def scale_limits(flaws: Flaws) -> tuple[Array, Array]:
    """The least and greatest factor on the crack size that stay within the solution's range."""
    low, high = np.zeros(flaws.count), np.full(flaws.count, np.inf)
    doubled = _scaled(flaws, np.array(2.0)).values
    for span in flaws.case.solution.ranges:
        value = span.value(flaws.values)
        if value is not None and np.allclose(span.value(doubled), 2 * value):
            low, high = np.maximum(low, span.low / value), np.minimum(high, span.high / value)
    return np.where(low > 0, low, _SMALLEST_SCALE * np.minimum(high, 1)), high


def critical_size(flaws: Flaws) -> Results:
    """The nearest size at which the verdict changes, or the bound that the range sets on it."""
    acceptable, (low, high) = flaws.acceptable(), scale_limits(flaws)
    end = np.where(acceptable, np.maximum(high, 1), np.minimum(low, 1))

    def same_verdict(scale: Array) -> Any:
        """A size that the curve from J does not cover ends the search like a change."""
        utilisation = _scaled(flaws, scale).utilisation().max(axis=1)
        return ((utilisation < 1) == acceptable) & ~np.isnan(utilisation)

    same, changed = np.ones(flaws.count), np.full(flaws.count, np.nan)
    for step in range(1, _SIZE_STEPS + 1):
        scale = 1 + (end - 1) * step / _SIZE_STEPS
        still = same_verdict(scale)
        changed = np.where(np.isnan(changed) & ~still, scale, changed)
        same = np.where(np.isnan(changed), scale, same)
    found = ~np.isnan(changed)
    scale = bisect(same_verdict, same, np.where(found, changed, same), steps=30)
    just_past = np.where(found, scale + (end - 1) * 1e-6, 1)
    found &= ~np.isnan(_scaled(flaws, just_past).utilisation().max(axis=1))
    size = flaws.values[flaws.case.solution.sizes[0]] * scale
    return {
        "critical_size": np.where(found, size, np.nan),
        "critical_size_above": np.where(~found & acceptable, size, np.nan),
        "critical_size_below": np.where(~found & ~acceptable, size, np.nan),
    }


def leading_load(flaws: Flaws) -> Array:
    """The load that margins are quoted on: of several, the largest."""
    loads = np.array(
        [np.broadcast_to(flaws.values[n], flaws.count) for n in flaws.case.solution.loads]
    )
    return np.asarray(loads[np.abs(loads).argmax(axis=0), np.arange(flaws.count)])


def _under_load(flaws: Flaws) -> Flaws:
    """A critical load does not depend on the present one, which may be zero."""
    solution = flaws.case.solution
    if not solution.has_limit_load:
        return flaws
    load = flaws.values[solution.loads[0]]
    return flaws.changed(**{solution.loads[0]: np.where(load > 0, load, 1.0)})


def tearing_loads(flaws: Flaws, law: Tearing) -> tuple[Results, list[Finding]]:
    """The greatest load that the growing crack can bear on its J-R curve."""
    solution, flaws = flaws.case.solution, _under_load(flaws)
    per_mm = solution.size_per_mm(flaws.values)
    if per_mm is None:
        text = (
            f"Tearing is followed for through-wall cracks only; {solution.name} is assessed "
            "at initiation."
        )
        return {}, [Finding(True, text)]
    size = flaws.values[solution.sizes[0]]
    room = np.minimum((scale_limits(flaws)[1] - 1) * size / per_mm, law.limit or np.inf)
    first, last = np.full(flaws.count, law.initiation), np.maximum(room, law.initiation)

    def bearable(growth: Array) -> Array:
        grown = _scaled(flaws, 1 + np.minimum(growth, room) * per_mm / size)
        factors = grown.changed(J_mat=law.C * growth**law.m).reserve_factors()
        return np.asarray(factors.min(axis=1) * leading_load(flaws))

    low, high, cases = first, last, np.arange(flaws.count)
    for points in (13, 7, 7, 7, 7):
        growths = np.geomspace(low, high, points)
        loads = np.array([bearable(growth) for growth in growths])
        best = loads.argmax(axis=0)
        low, high = (
            growths[np.maximum(best - 1, 0), cases],
            growths[np.minimum(best + 1, points - 1), cases],
        )
    growth, load = growths[best, cases], loads[best, cases]
    stable = growth >= last * (1 - 1e-9)
    initiation = flaws.reserve_factors().min(axis=1) * leading_load(flaws)
    load = np.maximum(load, initiation)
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
    return results, [Finding(law.limit is None, unlimited, [growth])]


def margins(flaws: Flaws) -> tuple[Results, list[Finding]]:
    """Every result of an assessment at each flaw's worst point, and the warnings."""
    solution, loaded = flaws.case.solution, _under_load(flaws)
    factors = loaded.reserve_factors()
    worst = factors.argmin(axis=1)

    def at_worst(values: Array) -> Array:
        return np.asarray(np.broadcast_to(values, factors.shape)[np.arange(flaws.count), worst])

    reserve = np.where(
        (leading_load(flaws) == 0) & solution.has_limit_load, np.inf, at_worst(factors)
    )
    collapses = at_worst(factors * loaded.collapse_Lr / loaded.Lr_max) > 1 - 1e-8
    results = {
        "acceptable": flaws.acceptable(),
        "Lr": at_worst(flaws.Lr),
        "Kr": at_worst(flaws.Kr),
        "reserve_factor": reserve,
        "critical_load": at_worst(factors)
        * np.where(np.isfinite(at_worst(factors)), leading_load(loaded), 1),
        **critical_size(flaws),
        "governed_by": np.where(collapses, "collapse", "fracture"),
        "K": at_worst(flaws.response["K"]),
        "K_mat": at_worst(flaws.K_mat),
        "Kr_curve": at_worst(flaws.height(1.0)),
        "collapse_Lr": at_worst(flaws.collapse_Lr),
        "Lr_max": at_worst(flaws.Lr_max),
    }
    results |= {
        k: at_worst(flaws.response[k])
        for k in ("limit_load", "reference_load", "phi_deg")
        if k in flaws.response
    }
    results["Lr_basis"] = results["collapse_basis"] = np.full(
        flaws.count, "limit load" if solution.has_limit_load else "given"
    )
    if "reference_load" in results:
        results["Lr_basis"] = np.full(flaws.count, "reference load")
        lower = results["reference_load"] < results["limit_load"]
        results["collapse_basis"] = np.where(lower, "reference load", "limit load")

    findings = list(flaws.response.get("findings", ()))
    if flaws.curve == "J":
        with np.errstate(all="ignore"):
            at_failure = loaded.J_results(factors).get("findings", ())
        fresh = [f for f in at_failure if f.text not in {earlier.text for earlier in findings}]
        findings += [Finding(at_worst(finding.where), finding.text) for finding in fresh]
    if not solution.has_limit_load:
        findings.append(
            Finding(True, "The given Lr is held constant while the critical size is sought.")
        )
    if flaws.case.tearing is not None:
        torn, notes = tearing_loads(flaws, flaws.case.tearing)
        results, findings = results | torn, findings + notes
    return results, findings


def units_of(flaws: Flaws) -> dict[str, str]:
    """The units of the results that depend on the solution."""
    solution = flaws.case.solution
    return {"load": INPUTS[solution.loads[0]].unit, "size": INPUTS[solution.sizes[0]].unit}
