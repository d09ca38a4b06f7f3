"""From the named values of a case, a row or a sample to flaws that can be judged."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from workbench.assessment.diagram import Flaws
from workbench.cases.case import RESIDUAL_SHARES, STATED, Case
from workbench.core.arrays import Mask, Values
from workbench.core.errors import InputError
from workbench.core.findings import Finding, that_apply
from workbench.materials.toughness import KINDS, Toughness
from workbench.model.body import (
    Body,
)
from workbench.model.glossary import INPUTS
from workbench.model.loading import Loading, Secondary, WallStress
from workbench.model.material import Material, TrueCurve
from workbench.model.naming import Inputs
from workbench.model.solution import Posed, loading_of


@dataclass(frozen=True)
class Posing:
    """Flaws, and what ties them back to the inputs that they were made from."""

    flaws: Flaws
    inputs: Inputs  # under the body's own names, before partial factors
    leading: str  # the load that margins are quoted on
    leading_load: Values
    faults: list[Finding]  # what is impossible, then what is out of range
    enlarged: Mask  # the cracks that were raised to the edge of the range
    stress_written_for: Body

    @property
    def load_unit(self) -> str:
        return INPUTS[self.leading].unit if self.leading in INPUTS else "MPa"


def _curve(case: Case, material: Material) -> str:
    hardening, measured = material.hardening is not None, material.measured is not None
    curve = case.curve or ("stress-strain" if hardening or measured else "general")
    if curve == "stress-strain" and not (hardening or measured):
        raise InputError("The stress-strain curve needs alpha and n, or a measured curve.")
    if curve == "J" and not hardening:
        raise InputError("The curve from J needs alpha and n, as h1 holds for Ramberg-Osgood only.")
    return curve


def _toughness(case: Case, inputs: Inputs) -> Toughness:
    kinds, factor = [name for name in KINDS if name in inputs], inputs.get("toughness_factor", 1.0)
    if len(kinds) + (case.tearing is not None) != 1:
        raise InputError(f"An assessment needs one toughness: {', '.join(KINDS)} or J_R.")
    master_curve = kinds in (["T0"], ["T27J"])
    if master_curve and "temperature" not in inputs:
        raise InputError(f'{kinds[0]} needs the service temperature, as in temperature = "-10 C".')
    if "fractile" in inputs and not master_curve:
        raise InputError("fractile goes with T0 or T27J.")
    if "temperature" in inputs and not {"T0", "T27J", "charpy", "CTOD"} & set(kinds):
        raise InputError(
            "temperature goes with T0, T27J, charpy or CTOD; it would change nothing here."
        )
    if case.tearing is not None:
        return Toughness("J_mat", case.tearing.J(case.tearing.initiation), factor=factor)
    temperature, fractile = inputs.get("temperature", 0.0), inputs.get("fractile", 0.05)
    return Toughness(kinds[0], inputs[kinds[0]], temperature, fractile, case.upper_shelf, factor)


def _material(case: Case, inputs: Inputs, known: Material) -> Material:
    test = case.tensile
    return replace(
        known,
        sigma_u=inputs.get("sigma_u"),
        weld_sigma_u=inputs.get("weld_sigma_u"),
        measured=TrueCurve(test.true_stress / test.sigma_y, test.true_plastic_strain)
        if test
        else None,
        plateau=case.plateau,
        toughness=_toughness(case, inputs),
    )


def _secondary(case: Case, inputs: Inputs, body: Body, material: Material) -> Secondary | None:
    if case.weld is not None:
        strongest = reduce(np.maximum, (metal.sigma_y for metal in material.metals()))
        residual = inputs.get("secondary_membrane", 0.0) + RESIDUAL_SHARES[case.weld] * strongest
        inputs = inputs | {"secondary_membrane": residual}
    stress = WallStress.of(inputs, body.thickness, "secondary_")
    if stress is None and "secondary_K" not in inputs:
        return None
    if stress is not None and not body.TAKES_WALL_STRESS:
        raise InputError(
            "This body has no K for a stress through its wall; give the secondary K itself."
        )
    return Secondary(stress, inputs.get("secondary_K", 0.0))


def _stated_stress(
    case: Case, inputs: Inputs, body: Body, loading: Loading, follows: bool
) -> Values | None:
    """A given reference stress belongs to the case's own loads, and follows them from there."""
    solution, stated = case.solution, [name for name in STATED if name in inputs]
    if not stated:
        return None
    if len(stated) > 1 or not solution.takes_stated_stress:
        raise InputError(
            "Give either Lr or reference_stress."
            if solution.takes_stated_stress
            else f"{solution.name} has its own limit load, so takes no {stated[0]}."
        )
    nominal = at_greatest(case, case.given.values) if follows else inputs
    stress = inputs[stated[0]] * (
        nominal.get("sigma_y", inputs["sigma_y"]) if stated == ["Lr"] else 1
    )
    own_loads = {name: nominal[name] for name in solution.loads if name in nominal}
    if not (follows and own_loads):
        return stress
    now, then = (body.reference(each).stress for each in (loading, loading_of(body, own_loads)))
    return stress * np.where(then > 0, now / then, 1)


def at_greatest(case: Case, inputs: Inputs) -> Inputs:
    """With each load that cycles at its greatest, unless the component bears a higher one."""
    inputs = dict(inputs)
    for load in case.cycling.loads:
        sequence = case.cycling.sequence
        greatest = sequence[load][1].max() if sequence else inputs[f"{load}_greatest"]
        inputs[load] = np.maximum(inputs.get(load, greatest), greatest)
    return inputs


def _leading_load(case: Case, inputs: Inputs) -> tuple[str, Values]:
    """The first load that acts; of several stresses, the largest."""
    given = [name for name in case.solution.loads if name in inputs]
    acting = [name for name in given if np.any(inputs[name])]
    if "profile" in inputs and not acting:
        return "profile", np.abs(inputs["profile"].stress).max()
    if not given:
        name = case.solution.loads[0]
        raise InputError(f"An assessment needs {name} ({INPUTS[name].meaning}), or another load.")
    name = (acting or given)[0]
    if name not in ("pressure", "force", "moment", "load"):
        name = max(acting or given, key=lambda name: np.abs(inputs[name]).max())
    return name, inputs[name]


def pose(
    case: Case,
    given: Mapping[str, object],
    count: int = 1,
    *,
    stress_written_for: Body | None = None,
    own_stated_stress: bool = False,
    raised: bool = False,
) -> Posing:
    """`given` has one value, or one for each case, under each name.

    A stress in x/a is anchored to the crack `stress_written_for`, if that is not each case's own.
    With `raised`, a crack that is too small for the range is enlarged to its edge.
    """
    solution = case.solution
    numbers = {
        k: np.atleast_1d(v) if k in INPUTS else v for k, v in at_greatest(case, dict(given)).items()
    }
    solution.check_names(
        [name for name in numbers if name in (*solution.inputs, *solution.stand_ins)]
    )
    inputs = solution.own_inputs(numbers)
    body, _, material = solution.pose(inputs)
    material = _material(case, inputs, material)
    material.metals()  # names whatever is missing
    anchor = body if stress_written_for is None else body.grown_to(*stress_written_for.extent)
    loading = loading_of(anchor, inputs)
    stated = _stated_stress(case, inputs, anchor, loading, follows=not own_stated_stress)

    leading, load = _leading_load(case, inputs)
    acts: Mask | bool = reduce(
        np.logical_or, (inputs.get(name, 0) != 0 for name in solution.loads), "profile" in inputs
    )
    acts = np.logical_or(acts, stated is not None and stated > 0)
    if not np.all(acts):
        load = np.where(acts, load, 1.0)
        loading = loading_of(anchor, inputs | {leading: load})
    loading = replace(
        loading, stated_stress=stated, secondary=_secondary(case, inputs, body, material)
    )
    if "load_factor" in inputs:
        loading = loading.scaled(inputs["load_factor"])
    if "size_factor" in inputs:
        body = body.scaled(inputs["size_factor"])
    drawn, body = body, body.raised_into_range() if raised else body
    enlarged = reduce(np.logical_or, map(np.greater, body.extent, drawn.extent))

    flaws = Flaws(body, loading, material, _curve(case, material), count, acts * 1.0)
    faults = solution.screen(
        numbers, inputs, Posed(body, loading, material), with_J=flaws.curve == "J"
    )
    faults = sorted(
        [*faults, *that_apply(material.impossible())], key=lambda fault: fault.out_of_range
    )
    return Posing(flaws, inputs, leading, load, faults, enlarged, anchor)
