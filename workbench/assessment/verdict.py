"""Every result of an assessment, at each flaw's worst point, and what must be said with it."""

from typing import Any

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.assessment.margins import Margins, critical_scale, leak_or_break, tearing_factors
from workbench.cases.case import CheckedCase
from workbench.core.arrays import Array, Index, Mask
from workbench.core.findings import Finding, that_apply
from workbench.materials.laws import PROOF_STRAIN, RambergOsgood
from workbench.model.body import (
    LIMIT_LOAD,
    REFERENCE_LOAD,
)


def worst_points(flaws: Flaws, factor: Array) -> Index:
    """Under the critical `factor`; where collapse governs, the point nearest to fracture too."""
    finite = np.where(np.isfinite(factor), factor, 1)
    fracture = np.minimum(flaws.fracture(finite), 1e3)
    nearness = np.maximum(fracture, flaws.collapse(finite)) + 1e-9 * fracture
    return flaws.each(nearness.argmax(axis=0))


def breakdown(case: CheckedCase) -> list[Finding]:
    """The cases for which the body's formulas, or its table of h1, give nothing."""
    flaws = Flaws.of(case, case.count)
    found = [Finding(~flaws.usable, case.solution.breakdown)]
    if flaws.curve == "J":
        missing = np.isnan(flaws.own_J(1.0).total + 0 * flaws.K).any(axis=0)
        text = f"{case.solution.name} has no h1 for this n and crack size; choose another curve."
        found.append(Finding(flaws.each(missing), text))
    return that_apply(found)


def of_method(flaws: Flaws) -> list[Finding]:
    """What the conversions of these inputs assume."""
    material = flaws.material
    assert material.toughness is not None
    found = [*material.toughness.assumptions()]
    for stress in flaws.loading.stresses:
        found += stress.cautions(flaws.body.depth)
    if material.weld_sigma_y is not None and material.weld_sigma_u is None:
        text = "weld_sigma_u was not given, and was taken as {:.4g} MPa."
        found.append(Finding(True, text, [flaws.metals[1].sigma_u]))
    return that_apply(found)


def material_notes(flaws: Flaws) -> list[Finding]:
    """The assumptions of the method are among them."""
    assert flaws.material.toughness is not None
    found = [*of_method(flaws), *flaws.material.toughness.notes()]
    for metal in flaws.metals:
        if isinstance(law := metal.law, RambergOsgood):
            ratio = (PROOF_STRAIN * metal.E / (law.alpha * metal.sigma_y)) ** (1 / law.n)
            text = (
                f"{metal.prefix}alpha and {metal.prefix}n put the 0.2 % proof stress at {{:.2f}} "
                "times "
                f"{metal.prefix}sigma_y, so the curve takes credit for more than that strength."
            )
            found.append(Finding(ratio > 1.15, text, [ratio]))
    return found


def _size_margins(case: CheckedCase, flaws: Flaws, acceptable: Mask) -> Margins:
    body = flaws.body
    scale, found = critical_scale(flaws)
    size = getattr(case.unfactored, body.SIZES[0]) * scale
    results = {
        "critical_size": np.where(found, size, np.nan),
        "critical_size_above": np.where(~found & acceptable, size, np.nan),
        "critical_size_below": np.where(~found & ~acceptable, size, np.nan),
    }
    depth, findings = body.scaled(scale).depth, []
    for stress in flaws.loading.stresses:
        text = (
            "The stress was given to a depth of {:.4g} mm. The critical size carries it on to "
            "{:.4g} mm, where it may not hold."
        )
        findings.append(
            Finding(depth > stress.known_to * (1 + 1e-6), text, [stress.known_to, depth])
        )
        findings += [
            caution._replace(where=caution.where & found) for caution in stress.cautions(depth)
        ]
    return Margins(results, findings)


def margins(case: CheckedCase, flaws: Flaws) -> Margins:
    load, acting = case.leading_load, flaws.acting
    factor, cases = flaws.critical_factor(), np.arange(flaws.count)
    worst = worst_points(flaws, factor)
    acceptable = (flaws.utilisation() < 1) & (factor > acting * (1 - 1e-9))

    def at_worst(values: Any) -> Any:
        return np.broadcast_to(values, (len(flaws.K), flaws.count))[worst, cases]

    stresses = np.array([at_worst(each.stress) for each in flaws.collapses])
    # Among equals the first counts, and each body lists its uncracked self last.
    governing = (stresses >= stresses.max(axis=0) * (1 - 1e-12)).argmax(axis=0)
    sizes = _size_margins(case, flaws, acceptable)
    results = {
        "acceptable": acceptable,
        "Lr": at_worst(acting * flaws.Lr),
        "Kr": at_worst(flaws.Kr(acting)),
        "reserve_factor": np.where(factor > 0, factor / acting, 0),
        "critical_load": factor * np.where(np.isfinite(factor), load, 1),
        **sizes.results,
        "governed_by": np.where(
            at_worst(flaws.collapse(factor)) > 1 - 1e-8, "collapse", "fracture"
        ),
        "collapse_mode": np.array([each.mode for each in flaws.collapses])[governing],
        "K": at_worst(acting * flaws.K),
        "K_mat": at_worst(flaws.K_mat),
        "Kr_curve": at_worst(flaws.height(acting)),
        "reference_stress": at_worst(acting * flaws.reference.stress),
        "collapse_Lr": at_worst(acting * flaws.collapse_stress / flaws.sigma_y),
        "Lr_max": at_worst(flaws.flow_stress / flaws.sigma_y),
        "Lr_basis": at_worst(flaws.reference.basis),
        "collapse_basis": np.array([each.basis or each.mode for each in flaws.collapses])[
            governing
        ],
    }
    factored = load * case.load_factor
    for each, stress in zip(flaws.collapses, stresses, strict=True):
        if each.basis in (LIMIT_LOAD, REFERENCE_LOAD):
            results[each.basis.replace(" ", "_")] = factored * flaws.sigma_y / stress
    if flaws.K_secondary is not None:
        results["K_secondary"] = at_worst(flaws.K_secondary)
    if (angles := flaws.body.front_angles()) is not None:
        results["phi_deg"] = at_worst(angles)

    findings = [*flaws.body.cautions(flaws.loading), *material_notes(flaws), *sizes.findings]
    if flaws.curve == "J":
        at_failure = flaws.own_J(np.where(np.isfinite(factor), factor, 1)).findings
        said = {finding.text for finding in findings}
        findings += [
            each._replace(where=at_worst(each.where), values=[*map(at_worst, each.values)])
            for each in at_failure
            if each.text not in said
        ]
    further = [leak_or_break(flaws)]
    if case.tearing is not None:
        further.append(tearing_factors(flaws, case.tearing, load))
    for more in further:
        results, findings = results | more.results, findings + more.findings
    return Margins(results, that_apply(findings))
