"""From values in standard units to a body, a loading and a material, and their faults."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from workbench.cases.case import Setup
from workbench.cases.cycling import check_for_a_life, cycling_of
from workbench.cases.growth import law_of
from workbench.cases.load_states import at_greatest, cycled_loads, states_of, steady_loads
from workbench.cases.material import curve_of, material_of, strengths_implied
from workbench.cases.vocabulary import (
    RESIDUAL_SHARES,
    STATED_STRESS,
    TURNED,
    Inputs,
    Purpose,
    is_specified,
    under_own_names,
)
from workbench.core.arrays import Array, Values, anywhere
from workbench.core.errors import InputError
from workbench.core.findings import Finding, literal, that_apply
from workbench.materials.named_laws import STEADY
from workbench.model.body import Body
from workbench.model.glossary import INPUTS
from workbench.model.loading import TERMS, WALL_STRESSES, Loading, LoadStates, Secondary, WallStress
from workbench.model.material import Material
from workbench.model.ranges import out_of_range
from workbench.model.solution import Solution

_OVER_CRACK = tuple(f"A{i}" for i in range(TERMS))
_WALL = {
    prefix: [prefix + name for name in (*WALL_STRESSES, "profile")] for prefix in ("", "secondary_")
}
ABOVE_SPECIFIED = 69.0  # MPa by which a real yield stress may pass the specified one (API 579)
_DEPTHS_AGREE = 0.02  # of the wall; a report rounds each of the two


def _trimmed(terms: list[Values]) -> list[Values]:
    while len(terms) > 1 and not anywhere(terms[-1]):
        terms.pop()
    return terms


def _wall_stress(inputs: Mapping[str, Any], body: Body, prefix: str = "") -> WallStress | None:
    """From membrane, bending, S0 … S4 and profile; None if there are none."""
    if inputs.keys().isdisjoint(_WALL[prefix]):
        return None
    wall, profile = body.thickness, inputs.get(prefix + "profile")
    membrane, bending, *terms = (inputs.get(name, 0.0) for name in _WALL[prefix][:-1])
    terms[0], terms[1] = terms[0] + membrane + bending, terms[1] - 2 * bending
    if profile is None:
        return WallStress(_trimmed(terms), wall)
    if profile.face is not None and body.cracked_face is None:
        raise InputError(
            f"The depth of {profile.name} runs from the {profile.face} face, and this body has no "
            "inside or outside. Measure it from the cracked face, and head it 'depth'."
        )
    step = wall if profile.in_walls else 1.0
    if profile.face in (None, body.cracked_face):
        return WallStress(_trimmed(terms), wall, profile, step=step)
    return WallStress(_trimmed(terms), wall, profile, origin=wall, step=-step)


def loading_of(inputs: Mapping[str, Any], body: Body) -> Loading:
    """A stress in x/a is written for this crack, and stays where it is when the crack grows."""
    if turned := inputs.get(TURNED):
        inputs = dict(inputs) | {name: -inputs[name] for name in turned if name in inputs}
    if inputs.keys().isdisjoint(_OVER_CRACK):
        stress = _wall_stress(inputs, body)
    else:
        terms = _trimmed([inputs.get(name, 0.0) for name in _OVER_CRACK])
        stress = WallStress(terms, body.depth, given_to=body.depth if terms[1:] else np.inf)
    return Loading(
        pressure=inputs.get("pressure", 0.0),
        force=inputs.get("force", inputs.get("load", 0.0)),
        moment=inputs.get("moment", 0.0),
        stress=stress,
        face_pressure=inputs.get("Ap", 0.0),
        closed_ends=inputs.get("ends") != "open",
    )


def _secondary(inputs: Inputs, body: Body, material: Material, specified: bool) -> Secondary | None:
    if share := RESIDUAL_SHARES.get(inputs.get("weld", "")):
        yields = [metal.sigma_y for metal in material.metals()]
        strongest = reduce(np.maximum, yields[1:], yields[0] + ABOVE_SPECIFIED * specified)
        residual = inputs.get("secondary_membrane", 0.0) + share * strongest
        inputs = inputs | {"secondary_membrane": residual}
    stress = _wall_stress(inputs, body, "secondary_")
    if stress is None and "secondary_K" not in inputs:
        return None
    if stress is not None and not body.TAKES_WALL_STRESS:
        raise InputError(
            "This body has no K for a stress through its wall; give the secondary K itself."
        )
    return Secondary(stress, inputs.get("secondary_K", 0.0))


def _stated_stress(
    solution: Solution,
    inputs: Inputs,
    body: Body,
    loading: Loading,
    nominal: Mapping[str, Any] | None,
) -> Values | None:
    """A given reference stress belongs to the `nominal` loads, and follows them from there."""
    if not (stated := [name for name in STATED_STRESS if name in inputs]):
        return None
    if not solution.takes_stated_stress:
        raise InputError(f"{solution.name} has its own limit load, so takes no {stated[0]}.")
    if len(stated) > 1:
        raise InputError("Give either Lr or reference_stress.")
    own = {} if nominal is None else strengths_implied(nominal) | dict(nominal)
    own = at_greatest(solution, own)
    stress = inputs[stated[0]] * (own.get("sigma_y", inputs["sigma_y"]) if stated == ["Lr"] else 1)
    if not (own_loads := {name: own[name] for name in solution.loads if name in own}):
        return stress
    now, then = (body.reference(each).stress for each in (loading, loading_of(own_loads, body)))
    return stress * np.where(then > 0, now / then, 1)


def _leading_load(solution: Solution, inputs: Inputs) -> tuple[str, Values]:
    """The first load that acts; of several stresses, the largest."""
    given = [name for name in solution.loads if name in inputs]
    acting = [name for name in given if np.any(inputs[name])]
    if "profile" in inputs and not acting:
        return "profile", np.abs(inputs["profile"].stress).max()
    if not given:
        name = solution.loads[0]
        raise InputError(f"An assessment needs {name} ({INPUTS[name].meaning}), or another load.")
    name = (acting or given)[0]
    if name not in ("pressure", "force", "moment", "load"):
        name = max(acting or given, key=lambda name: np.abs(inputs[name]).max())
    return name, inputs[name]


def _impossible(values: Mapping[str, Any], places: Mapping[str, str]) -> Iterator[Finding]:
    """The values that their quantity can never take."""
    for name, value in values.items():
        term = INPUTS.get(name)
        if term is None or (type(value) is np.float64 and term.least <= value <= term.most):
            continue
        said = f"{literal(places.get(name, name))} = {{:g}} is"
        yield Finding(~np.isfinite(value), f"{said} not a finite number.", [value])
        bad = (value < term.least) | (value > term.most)
        yield Finding(bad, f"{said} impossible: it must be {term.rule}.{term.advice}", [value])


def _screened(
    solution: Solution, values: Inputs, inputs: Inputs, places: Mapping[str, str], setup: Setup
) -> Iterator[Finding]:
    body, loading = setup.body, setup.loading
    yield from _impossible(values, places)
    yield from _impossible(
        {k: inputs[k] for k in solution.geometry if k in inputs and k not in values}, {}
    )
    if "a" in values and "a_t" in values:
        text = "The depths of {:.4g} mm and of {:.3g} % of a wall of {:.4g} mm disagree."
        apart = abs(values["a"] / body.thickness - values["a_t"]) > _DEPTHS_AGREE
        yield Finding(apart, text, [values["a"], 100 * values["a_t"], body.thickness])
    if setup.curve:
        yield from setup.material.impossible()
    yield from body.faults(solution.name)
    for stress in loading.stresses if loading else ():
        if stress.profile is not None:
            text = "The crack is {:.4g} mm deep, and the profile ends at {:.4g} mm."
            beyond = (body.depth > stress.known_to * (1 + 1e-6)) & ~np.array(
                stress.reaches(body.thickness)
            )
            yield Finding(beyond, text, [body.depth, stress.known_to], True)
    if setup.curve in ("", "J"):
        yield from out_of_range(solution.J_ranges, setup.material, solution.name)


def _loaded(
    solution: Solution,
    inputs: Inputs,
    setup: Setup,
    anchor: Body,
    nominal: Mapping[str, Any] | None,
    specified: bool,
) -> Setup:
    loading = loading_of(inputs, anchor)
    stated = _stated_stress(solution, inputs, anchor, loading, nominal)
    leading, load = _leading_load(solution, inputs)
    acts: Any = "profile" in inputs or (stated is not None and stated > 0)
    acts = reduce(np.logical_or, (inputs.get(name, 0) != 0 for name in solution.loads), acts)
    if not np.all(acts):
        load = np.where(acts, load, 1.0)
        loading = loading_of(inputs | {leading: load}, anchor)
    secondary = _secondary(inputs, setup.unfactored, setup.material, specified)
    loading, factor = (
        replace(loading, stated_stress=stated, secondary=secondary),
        inputs.get("load_factor"),
    )
    return replace(
        setup,
        loading=loading if factor is None else loading.scaled(factor),
        acting=acts * 1.0,
        leading=leading,
        leading_load=load,
        load_factor=1.0 if factor is None else factor,
    )


def _for_verdict(
    solution: Solution,
    inputs: Inputs,
    setup: Setup,
    anchor: Body,
    nominal: Mapping[str, Any] | None,
    specified: bool,
    for_life: bool,
) -> Setup:
    """Today's flaw must bear what comes `then` too; in a life, that is kept apart."""

    def loaded(loads: Mapping[str, Values], nominal: Mapping[str, Any] | None) -> Setup:
        return _loaded(solution, inputs | dict(loads), setup, anchor, nominal, specified)

    def as_states(loads: Mapping[str, Array]) -> tuple[LoadStates, str]:
        each, rows = loaded(loads, nominal or inputs), [*loads.values()]
        assert each.loading is not None
        parts = each.loading, each.acting, each.leading_load
        return LoadStates(len(rows[0]), *parts, tuple(loads), [*rows]), each.leading

    loads = states_of(solution, inputs, with_then=not for_life)
    found = loaded({name: rows[0] for name, rows in loads.items()}, nominal)
    if any(len(rows) > 1 for rows in loads.values()):
        states, leading = as_states(loads)
        found = replace(found, states=states, leading=leading)
    if for_life and any(name.startswith("then_") for name in inputs):
        found = replace(found, final_states=as_states(states_of(solution, inputs, True))[0])
    body = setup.body
    return replace(
        found,
        body=body.scaled(inputs["size_factor"]) if "size_factor" in inputs else body,
        curve=curve_of(inputs, setup.material),
        tearing=inputs.get("J_R"),
    )


def build(
    solution: Solution,
    values: Inputs,
    purpose: Purpose,
    places: Mapping[str, str],
    nominal: Mapping[str, Any] | None = None,
    sample_of: Body | None = None,
    raised: bool = False,
) -> tuple[Setup, list[Finding]]:
    """The parts, and the cases that are impossible or out of range.

    A stress in x/a stays where it was written, for the crack that these are a `sample_of`. With
    `raised`, a crack that is too small for the range is enlarged to its edge.
    """
    inputs = strengths_implied(values) | under_own_names(solution, values)
    for_verdict, for_life = purpose in ("assess", "life"), purpose == "life"
    steady_law = for_life and inputs["growth"].name == STEADY
    if steady_law and any(name.startswith(("secondary_", "weld")) for name in inputs):
        inputs.setdefault(solution.loads[0], np.zeros(1))  # residual stress may act alone
    cycled = {} if purpose == "eval" else cycled_loads(solution, inputs)
    body = solution.body(**{name: inputs[name] for name in solution.geometry if name in inputs})
    anchor = body if sample_of is None else body.grown_to(*sample_of.extent)
    setup = Setup(
        body=body, loading=None, material=material_of(inputs, for_verdict), unfactored=body
    )
    if for_verdict:
        specified = is_specified(values)
        setup = _for_verdict(solution, inputs, setup, anchor, nominal, specified, for_life)
    else:
        loads = inputs if purpose == "eval" else at_greatest(solution, inputs)
        if "profile" in loads or not loads.keys().isdisjoint(solution.loads):
            setup = replace(setup, loading=loading_of(loads, anchor))
    if cycled or for_life:
        kept = {name: inputs[name] for name in ("ends", TURNED) if name in inputs}
        steady, *units = (
            loading_of(some, anchor).scaled(setup.load_factor)
            for some in (
                inputs | steady_loads(solution, inputs),
                *(kept | {k: 1.0} for k in cycled),
            )
        )
        steady = replace(steady, secondary=setup.loading.secondary if setup.loading else None)
        setup = replace(setup, cycling=cycling_of(inputs, cycled, setup.body, steady, units))
    if for_life:
        check_for_a_life(solution, inputs, setup, steady_law)
        setup = replace(setup, law=law_of(solution, inputs))
    if raised:
        inside = setup.body.raised_into_range()
        enlarged = reduce(np.logical_or, map(np.greater, inside.extent, setup.body.extent))
        setup = replace(setup, body=inside, enlarged=enlarged)
    return setup, that_apply(_screened(solution, values, inputs, places, setup))
