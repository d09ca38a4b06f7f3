"""The specimen with a component's constraint and K (constraint paper, section 2)."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from workbench.assessment.evaluate import evaluate_case
from workbench.bodies import find_solution
from workbench.bodies.specimens.edge_cracked import SPECIMENS, Specimen
from workbench.cases.building import loading_of
from workbench.cases.door import make_case
from workbench.cases.given import from_keywords
from workbench.core.errors import InputError, NoSolutionError
from workbench.core.names import unknown
from workbench.core.units import quantity
from workbench.model.body import (
    MM_PER_M_ROOT,
)
from workbench.model.material import Material

BETA_STEP = 0.01  # 3 MPa of T at σ_y = 300 MPa: about the accuracy of the polynomials
_SENSITIVE_PCT = 10


@dataclass(frozen=True)
class Match:
    """A specimen, sizes in mm. `W_sensitivity_pct` is the change of W for 0.01 more in β_T."""

    a_W: float
    W: float
    a: float
    W_sensitivity_pct: float


@dataclass(frozen=True)
class Matching:
    """Every matching specimen, shallowest crack first."""

    specimen: str
    beta_T: float
    limit_factor: float
    matches: list[Match]
    warnings: list[str]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def _roots_within(polynomial: Polynomial, deepest: float) -> list[float]:
    roots = polynomial.roots()
    real = roots[np.abs(roots.imag) < 1e-9].real
    return sorted(float(x) for x in real if 1e-9 < x <= deepest * (1 + 1e-9))


def match_specimen(
    specimen: Specimen, beta_T: float, K_over_yield: float, factor: float
) -> list[Match]:
    """`K_over_yield` is K/σ_y in √mm at the component's limit load."""
    beta = factor * Polynomial(specimen.beta_coefficients)

    def width(x: float) -> float:
        return float((K_over_yield / (factor * specimen.limit(x) * specimen.K_factor(x))) ** 2)

    matches = []
    for x in _roots_within(beta - beta_T, specimen.deepest_beta):
        log_slope = np.log(width(x * 1.0001) / width(x * 0.9999)) / (0.0002 * x)
        matches.append(
            Match(x, width(x), x * width(x), float(100 * log_slope * BETA_STEP / beta.deriv()(x)))
        )
    if not matches:
        turns = [0, specimen.deepest_beta, *_roots_within(beta.deriv(), specimen.deepest_beta)]
        reach = beta(np.array(turns))
        raise NoSolutionError(
            f"No {specimen.name} specimen can match: the component's β_T is {beta_T:.3f}, and the "
            f"specimen's runs from {reach.min():.3f} to {reach.max():.3f} for a/W up to "
            f"{specimen.deepest_beta}."
        )
    return matches


def match(
    solution: str,
    /,
    *,
    specimen: str,
    limit_factor: float = 1.0,
    extrapolate: bool = False,
    units: str | None = None,
    **inputs: Any,
) -> Matching:
    """Choose a/W for equal β_T, load both bodies to their limits, and choose W for equal K.

    `limit_factor` is the specimen's true limit load over its closed form. The result depends on
    the component's shape and size only, so loads, σ_y and a specimen's B may be left out.

    >>> found = match("senb", a=1.669, W=10, specimen="sent-clamped").matches[0]
    >>> round(found.a_W, 4), round(found.W, 2)
    (0.5005, 6.29)
    """
    component = find_solution(solution)
    if specimen not in SPECIMENS:
        raise unknown("specimen", specimen, SPECIMENS)
    factor = quantity(limit_factor, "1", "limit_factor")
    if not 0.5 <= factor <= 1.5:
        raise InputError(
            f"limit_factor = {factor:g} is outside 0.5 to 1.5; it corrects a limit load."
        )
    # Every input is checked, even those that cancel; then the body alone counts.
    thickness = {"B": "1 mm"} if "B" in component.inputs else {}
    case = make_case(from_keywords(solution, thickness | inputs, units), "eval")
    said = evaluate_case(case, extrapolate=True).assumed
    unit_load = loading_of({component.loads[0]: 1.0}, case.body)
    alone = replace(case, loading=unit_load, material=Material(sigma_y=1.0), assumed=())
    result = evaluate_case(alone, extrapolate)
    if "beta_T" not in result:
        reason = f"{solution} has no T-stress here, so nothing can be matched to it."
        raise InputError(" ".join([reason, *result.warnings]))
    if np.ndim(result.K):
        raise InputError("match takes one component, not arrays.")
    K_over_yield = result.K * result.limit_load * MM_PER_M_ROOT
    matches = match_specimen(SPECIMENS[specimen], result.beta_T, K_over_yield, factor)
    sensitive = [
        f"At a/W = {found.a_W:.3f} the size is ill-determined: {BETA_STEP} in β_T, about the "
        f"accuracy of the closed forms, moves W by {abs(found.W_sensitivity_pct):.0f} %."
        for found in matches
        if abs(found.W_sensitivity_pct) > _SENSITIVE_PCT
    ]
    cautions = [d.text for d in SPECIMENS[specimen].beta_cautions(matches[-1].a_W) if d.where]
    warnings = list(dict.fromkeys([*said, *result.warnings, *sensitive, *cautions]))
    return Matching(specimen, result.beta_T, factor, matches, warnings)
