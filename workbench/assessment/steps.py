"""The steps from one flaw's inputs to its L_r and K_r, for a sheet to be checked by hand."""

from dataclasses import replace
from typing import Any

import numpy as np

from workbench.assessment.curves import interaction_rho, interaction_V
from workbench.assessment.diagram import Flaws
from workbench.assessment.verdict import worst_points
from workbench.cases.case import CheckedCase
from workbench.core.working import Step, Working
from workbench.materials.laws import RambergOsgood
from workbench.model.body import Body
from workbench.model.glossary import INPUTS
from workbench.model.loading import Loading
from workbench.model.material import Material


def _secondary(flaws: Flaws, note: Working) -> None:
    assert flaws.K_secondary is not None
    note.look_up(
        "K_s", "of the secondary stress, as K is of the primary", flaws.K_secondary, "MPa√m"
    )
    chi = note.look_up("χ", "K_s L_r/|K|, with |K|/L_r at least 0.2 σ_y √(π a)", flaws.chi)
    note.look_up(
        "V",
        "min(1 + 0.2 L_r + 0.02 χ (1 + 2 L_r), 3.1 − 2 L_r); 1 past L_r = 1.05",
        interaction_V(flaws.Lr, chi),
    )
    note.look_up(
        "ρ",
        "0.1 χ^0.714 − 0.007 χ² + 0.00003 χ⁵, falling to 0 from L_r = 0.8 to 1.05",
        interaction_rho(flaws.Lr, chi),
    )
    note.step("K_r", "max((max(K, 0) + V*K_s)/K_mat, (max(K, 0) + K_s)/K_mat + ρ)", flaws.Kr(1.0))


def _curve(flaws: Flaws, note: Working) -> None:
    height, metal = flaws.height(1.0), flaws.metals[0]
    alone = len(flaws.metals) == 1 and not flaws.body.UNDERESTIMATES_J and metal.plateau is None
    if alone and flaws.curve == "general":
        note.step(
            "μ", "min(0.001*E/sigma_y, 0.6)", np.minimum(0.001 * metal.E / metal.sigma_y, 0.6)
        )
        note.step("N", "0.3*(1 - sigma_y/sigma_u)", 0.3 * (1 - metal.sigma_y / metal.sigma_u))
        below = "(0.3 + 0.7*exp(-μ*L_r^6))/sqrt(1 + L_r^2/2)"
        beyond = "(0.3 + 0.7*exp(-μ))/sqrt(1.5)*L_r^((N - 1)/(2*N))"
        note.step("f_r", below if np.max(flaws.Lr) <= 1 else beyond, height)
    elif alone and flaws.curve == "stress-strain" and metal.law is not None:
        ratio = metal.law.compliance_ratio(flaws.Lr)
        if isinstance(metal.law, RambergOsgood):
            note.step("e", "1 + alpha*L_r^(n - 1)", ratio)
        else:
            note.look_up("e", "E ε/σ on the measured curve at σ_ref", ratio)
        note.step("f_r", "1/sqrt(e + L_r^2/(2*e))", height)
    else:
        note.look_up("f_r", "the lowest of the curves under Method and sources", height)


def _known(body: Body, loading: Loading, material: Material) -> dict[str, Any]:
    given = (vars(body) | vars(material)).items()
    known = {name: value for name, value in given if name in INPUTS and value is not None}
    return known | {"pressure": loading.pressure, "moment": loading.moment, "load": loading.force}


def working_of_body(case: CheckedCase) -> list[Step]:
    """To K at its greatest, and to the reference stress."""
    body, loading = case.body, case.loading
    assert loading is not None
    with np.errstate(all="ignore"):
        note = Working(_known(body, loading, case.material), int(np.argmax(body.K(loading))))
        body.K(loading, note)
        note.look_up(
            "σ_ref", "the reference stress, L_r σ_y", body.reference(loading, note).stress, "MPa"
        )
    return note.steps


def working(case: CheckedCase) -> list[Step]:
    """At the worst point of the front, with the partial factors applied."""
    with np.errstate(all="ignore"):
        flaws = Flaws.of(case, 1)
        point = int(worst_points(flaws, flaws.critical_factor())[0])
        flaws = replace(flaws, loading=flaws.loading.scaled(flaws.acting))
        body, loading, material = flaws.body, flaws.loading, flaws.material
        toughness = material.toughness
        assert toughness is not None
        known = _known(body, loading, material)
        known |= {toughness.kind: toughness.value, "temperature": toughness.temperature}
        note = Working(known | {"toughness_factor": toughness.factor}, point)
        body.K(loading, note)
        body.reference(loading, note)
        body.collapses(loading, note)
        basis = np.ravel(flaws.reference.basis)[0]
        note.look_up("σ_ref", f"the reference stress ({basis})", flaws.reference.stress, "MPa")
        if len(flaws.metals) > 1:
            note.look_up("sigma_y", "of the weaker metal", flaws.sigma_y, "MPa")
            note.look_up("σ_f", "the lower of the two flow stresses", flaws.flow_stress, "MPa")
        else:
            note.step("σ_f", "(sigma_y + sigma_u)/2", flaws.flow_stress, "MPa")
        note.step("L_r", "σ_ref/sigma_y", flaws.Lr)
        toughness.K(flaws.setting, note)
        if flaws.K_secondary is None:
            note.step("K_r", "max(K, 0)/K_mat", flaws.Kr(1.0))
        else:
            _secondary(flaws, note)
        _curve(flaws, note)
        note.step("U_fracture", "K_r/f_r", flaws.Kr(1.0) / flaws.height(1.0))
        note.look_up(
            "σ_c", "the greatest of the collapse stresses above", flaws.collapse_stress, "MPa"
        )
        note.step("U_collapse", "σ_c/σ_f", flaws.collapse(1.0))
    return note.steps
