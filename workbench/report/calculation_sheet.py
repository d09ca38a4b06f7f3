"""An assessment as a sheet that another engineer can check."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from workbench.assessment.assess import Assessment
from workbench.assessment.diagram import Flaws
from workbench.assessment.results import Result
from workbench.assessment.steps import working
from workbench.bodies import find_solution
from workbench.cases.given import Given
from workbench.cases.material import strengths_implied
from workbench.core.blocks import (
    Block,
    Bullets,
    Chart,
    Gallery,
    Heading,
    Listing,
    Name,
    Panel,
    Series,
    Sketch,
    Text,
    Tone,
    Verbatim,
    shown,
    span,
)
from workbench.core.names import shorten
from workbench.datasets.manifest import errata, sources
from workbench.materials.toughness import Tearing
from workbench.model.glossary import INPUTS
from workbench.model.solution import Solution
from workbench.report.own_units import OwnUnits
from workbench.report.working import steps_listing

DISCLAIMER = "This is an estimate by the cited methods. It is not a certification to any code."
_CURVES = {
    "general": "the general curve (Option 1 of BS 7910, 2013), from E, sigma_y and sigma_u; "
    "with a yield plateau, its form for one",
    "stress-strain": "from the stress-strain curve, by Eq. 20 of "
    "Kasivitamnuay and Singhatanadgid (2018)",
    "J": "√(J_elastic/J), from the solution's own J",
}


def verdict(result: Assessment) -> Text:
    reserve = shown(result.reserve_factor, 4) if np.isfinite(result.reserve_factor) else "unlimited"
    at_medians = " at the median inputs" * ("failure_probability" in result)
    word = ("ACCEPTABLE" if result.acceptable else "NOT ACCEPTABLE") + at_medians
    mode = f" ({result.collapse_mode})" * (result.governed_by == "collapse")
    margin = f"reserve factor on load is {reserve}, governed by {result.governed_by}{mode}."
    text = (
        f"{word} {provided(result)}. The {margin}" if result.conditions else f"{word}: the {margin}"
    )
    return Text(text + " EXTRAPOLATED." * result.extrapolated, tone_of(result, result.acceptable))


def provided(result: Result) -> str:
    """The conditions of a verdict, to follow it in its own line."""
    return "; and ".join(result.conditions)


def tone_of(result: Result, passes: bool | None) -> Tone:
    if passes is False:
        return "bad"
    return "unsure" if result.conditions else "good" if passes else ""


def assumptions(texts: Iterable[str]) -> list[Block]:
    return [Text(Verbatim(f"Assumed: {text}"), "unsure") for text in texts]


def warnings(result: Result) -> list[Block]:
    return cautions(text for text in result.warnings if text not in result.assumed)


def sampling_rows(result: Result) -> list[list[Any]]:
    rows: list[list[Any]] = []
    if "failure_probability" in result:
        rows += [
            ["Failure probability", span(result.failure_probability_bounds, ".3g")],
            ["95 % confidence", span(result.confidence_interval, ".3g")],
        ]
    if "samples" in result:
        shares = ", ".join(f"{each['input']} {each['share']:.0%}" for each in result.influence)
        rows += [
            [
                "Samples",
                f"{result.samples}, seed {result.seed}; {result.samples_out_of_range} out of range",
            ],
            ["Influence", Verbatim(shares)],
        ]
    return rows


def cautions(texts: Iterable[str]) -> list[Block]:
    """They may quote the user's own names."""
    return [Text(Verbatim(text), "caution") for text in texts]


def result_blocks(result: Assessment) -> Iterator[Block]:
    units, size = OwnUnits(result._case.units), result._case.solution.sizes[0]
    as_load = (result.units["load"], result.critical_load_of)
    as_size, as_K = (result.units["size"], size), ("MPa√m", "K_mat")

    def bounded(name: str, like: tuple[str, ...]) -> str:
        for side in ("above", "below"):
            if f"{name}_{side}" in result:
                return f"{side} {units.text(result[f'{name}_{side}'], *like)}, the end of the range"
        return units.text(result[name], *like)

    collapse = f"{shown(result.collapse_Lr, 4)} ({result.collapse_basis})"
    rows: list[list[Any]] = [
        ["Lr", f"{shown(result.Lr, 4)} ({result.Lr_basis})"],
        [
            "Kr",
            f"{shown(result.Kr, 4)}; K = {units.text(result.K, *as_K)}, K_mat = "
            f"{units.text(result.K_mat, *as_K)}",
        ],
        ["Curve at Lr", f"{shown(result.Kr_curve, 4)} ({result.curve})"],
        ["Collapse check", f"{collapse}; cut-off {shown(result.Lr_max, 4)}"],
        ["Critical load", f"{bounded('critical_load', as_load)} ({result.critical_load_of})"],
        [f"Critical {size}", bounded("critical_size", as_size)],
    ]
    if worst := [name for name in result._case.solution.loads if f"{name}_used" in result]:
        loads = (f"{k} = {units.text(result[f'{k}_used'], INPUTS[k].unit, k)}" for k in worst)
        rows.insert(0, ["The worst of the loads", ", ".join(loads)])
    optional = [
        ("K_secondary", "K of the secondary stress", as_K),
        ("phi_deg", "Worst point of the front", ("deg",)),
        ("limit_load", "Limit load", as_load),
        ("reference_load", "Reference load", as_load),
        ("initiation_load", "Load at initiation", as_load),
        ("instability_load", "Load at instability", as_load),
        ("tearing_at_instability", "Tearing at instability", ("mm", "a")),
    ]
    rows += [[label, bounded(name, like)] for name, label, like in optional if name in result]
    if "leak_or_break" in result:
        text = result.leak_or_break
        if "through_wall_reserve_factor" in result:
            length = units.text(result.through_wall_length, "mm", "length")
            reserve = shown(result.through_wall_reserve_factor, 3)
            text += f": the through-wall crack is {length} long, with a reserve factor of {reserve}"
        rows.append(["If the ligament fails", text])
    yield Listing([], rows + sampling_rows(result))
    yield from warnings(result)


def diagram(result: Assessment) -> Chart:
    reach = result.reserve_factor if np.isfinite(result.reserve_factor) else 1.0
    flaws, Lr, Kr = Flaws.of(result._case, 1), result.Lr, result.Kr
    series = [Series(*result.curve_points(), "assessment curve", "line", 0)]
    factors = np.linspace(0, max(reach, 1), 40)
    path = factors * Kr
    if "K_secondary" in result:  # the secondary stress does not follow the load
        with np.errstate(all="ignore"):
            path = np.array([np.max(flaws.Kr(factor * flaws.acting)) for factor in factors])
    series += [
        Series(factors * Lr, path, "load line", "dashed"),
        Series([reach * Lr], [np.interp(reach, factors, path)], "failure", "rings"),
        Series([Lr], [Kr], "this flaw", "star", 2 if result.acceptable else 1),
    ]
    caption = "The failure assessment diagram. A flaw inside the curve is acceptable."
    return Chart("diagram", caption, [Panel("$L_r$", "$K_r$", series, from_zero=True)], 2)


def _as_used(name: str, value: Any) -> str:
    if name in INPUTS:
        return f"{shown(float(value), 6)} {INPUTS[name].unit * (INPUTS[name].unit != '1')}".strip()
    if isinstance(value, Tearing):
        extent = f"from {value.initiation:g} mm" + (
            f" to {value.limit:g} mm" if value.limit else ""
        )
        return f"{value.C:g} Δa^{value.m:g} N/mm, {extent}"
    return (
        str(value).lower()
        if isinstance(value, bool)
        else shown(value)
        if isinstance(value, str | float | int)
        else ""
    )


def _as_typed(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_as_typed(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return f"[{'; '.join(map(_as_typed, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def input_listing(given: Given, values: Mapping[str, Any]) -> Listing:
    """Each input as it was used and as it was typed, then those that were implied or left out."""
    solution = find_solution(given.solution)
    typed = {name: shorten(_as_typed(entry.value), 300) for name, entry in given.entries.items()}
    implied = {name: v for name, v in strengths_implied(values).items() if name not in values}
    defaults = {
        name: value
        for name, value in solution.defaults.items()
        if value not in (None, 0) and name not in (*solution.body.POINT_CHOICES, *values)
    }
    source = f"from {'the grade' if 'grade' in values else 'the curve'}"
    typed |= dict.fromkeys(implied, source) | dict.fromkeys(defaults, "default")
    rows = [[Name("units"), Verbatim(str(given.units)), ""]] * (given.units is not None)
    for name, value in (dict(values) | implied | defaults).items():
        used, as_given = (
            _as_used(name, value),
            typed.get(name, typed.get(name.removesuffix("_t"), "")),
        )
        if used or as_given:
            same = as_given in (used, used.split(" ")[0])
            rows.append([Name(name), Verbatim(used), Verbatim("" if same else as_given)])
    return Listing(["Input", "Used", "As given"], rows)


def _steps(result: Assessment) -> Iterator[Block]:
    yield Text(
        "At the worst point of the front, with any partial factors applied, in mm, N and MPa. "
        "The flaw is acceptable while both utilisations U are below 1."
    )
    yield steps_listing(working(result._case))


def method_blocks(solution: Solution, curves: list[str], *more: str) -> Iterator[Block]:
    works = [solution.source, *solution.references]
    works += ["elbow"] * ("stress-strain" in curves) + ["bs7910"] * ("general" in curves)
    used = [e for e in errata() if solution.name in e.solutions]
    yield Heading("Method and sources")
    yield Bullets(
        [
            f"{solution.name}: {solution.title}. {' '.join(solution.notes)}",
            *(f"Curve: {_CURVES[curve]}; cut off at (sigma_y + sigma_u) / 2." for curve in curves),
            *more,
            *(f"{sources()[name].citation}." for name in dict.fromkeys(works)),
            *(
                f"Correction to {sources()[e.source].short}, {e.where}: {e.used}; printed: "
                f"{e.printed}."
                for e in used
            ),
        ]
    )
    yield Text(DISCLAIMER, "caution")


def sheet_blocks(result: Assessment) -> list[Block]:
    case, views = result._case, result._case.body.sketch()
    return [
        verdict(result),
        *assumptions(result.assumed),
        Gallery([*(Sketch("flaw", view) for view in views), diagram(result)]),
        Heading("Inputs"),
        input_listing(case.given, case.values),
        Heading("Results"),
        *result_blocks(result),
        Heading("Steps"),
        *_steps(result),
        *method_blocks(case.solution, [result.curve]),
    ]
