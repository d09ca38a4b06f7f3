"""An assessment as a sheet that another engineer can check."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.assess import Assessment
from workbench.assessment.case import Case
from workbench.blocks import (
    Block,
    Bullets,
    Chart,
    Heading,
    Listing,
    Panel,
    Series,
    Text,
    shown,
    span,
)
from workbench.names import shorten
from workbench.solutions.glossary import INPUTS
from workbench.tables.datasets import errata, sources

DISCLAIMER = "This is an estimate by the cited methods. It is not a certification to any code."
_CURVES = {
    "general": "the general curve (Option 1 of R6 and BS 7910), from E, sigma_y and sigma_u",
    "stress-strain": "from the stress-strain curve, by the elbow paper's Eq. 20",
    "J": "√(J_elastic/J), from the solution's own J",
}


def verdict(result: Assessment) -> Text:
    reserve = shown(result.reserve_factor, 4) if np.isfinite(result.reserve_factor) else "unlimited"
    at_medians = " at the median inputs" * ("failure_probability" in result)
    word = ("ACCEPTABLE" if result.acceptable else "NOT ACCEPTABLE") + at_medians
    stretched = " EXTRAPOLATED." * any(text.startswith("Extrapolated") for text in result.warnings)
    text = (
        f"{word}: the reserve factor on load is {reserve}, governed by "
        f"{result.governed_by}.{stretched}"
    )
    return Text(text, "good" if result.acceptable else "bad")


def _bounded(result: Assessment, name: str, unit: str) -> str:
    for side in ("above", "below"):
        if f"{name}_{side}" in result:
            return f"{side} {shown(result[f'{name}_{side}'], 4)} {unit}, the end of the range"
    return f"{shown(result[name], 4)} {unit}"


def result_blocks(result: Assessment) -> Iterator[Block]:
    load, size = result.units["load"], result.units["size"]

    def number(name: str, unit: str = "") -> str:
        return f"{shown(result[name], 4)} {unit}".strip()

    rows = [
        ["Lr", f"{number('Lr')} ({result.Lr_basis})"],
        ["Kr", f"{number('Kr')} = {number('K')} / {number('K_mat', 'MPa√m')}"],
        ["Curve at Lr", f"{number('Kr_curve')} ({result.curve})"],
        [
            "Collapse check",
            f"{number('collapse_Lr')} ({result.collapse_basis}); cut-off {number('Lr_max')}",
        ],
        ["Critical load", number("critical_load", load)],
        [
            f"Critical {result._flaws.case.solution.sizes[0]}",
            _bounded(result, "critical_size", size),
        ],
    ]
    optional = [
        ("phi_deg", "Worst point of the front", "deg"),
        ("limit_load", "Limit load", load),
        ("reference_load", "Reference load", load),
        ("initiation_load", "Load at initiation", load),
        ("tearing_at_instability", "Tearing at instability", "mm"),
    ]
    rows += [[label, number(name, unit)] for name, label, unit in optional if name in result]
    if "instability_load" in result:
        rows.append(["Load at instability", _bounded(result, "instability_load", load)])
    if "failure_probability" in result:
        rows += [
            ["Failure probability", span(result.failure_probability_bounds, ".3g")],
            ["95 % confidence", span(result.confidence_interval, ".3g")],
            [
                "Samples",
                f"{result.samples}, seed {result.seed}; {result.samples_out_of_range} out of range",
            ],
            [
                "Influence",
                ", ".join(f"{each['input']} {each['share']:.0%}" for each in result.influence),
            ],
        ]
    yield Listing([], rows)
    yield from (Text(text, "caution") for text in result.warnings)


def diagram(result: Assessment) -> Chart:
    reach = result.reserve_factor if np.isfinite(result.reserve_factor) else 1.0
    Lr, Kr, furthest = result.Lr, result.Kr, max(reach, 1)
    series = [
        Series(*result.curve_points(), "assessment curve", "line", 0),
        Series([0, furthest * Lr], [0, furthest * Kr], "load line", "dashed"),
        Series([reach * Lr], [reach * Kr], "failure", "rings"),
        Series([Lr], [Kr], "this flaw", "star", 2 if result.acceptable else 1),
    ]
    caption = "The failure assessment diagram. A flaw inside the curve is acceptable."
    return Chart("diagram", caption, [Panel("$L_r$", "$K_r$", series, from_zero=True)], 2)


def _inputs(case: Case) -> Listing:
    defaults = {
        name: value for name, value in case.solution.defaults.items() if value not in (None, 0)
    }
    if case.solution.front is not None:  # the whole front is assessed
        defaults = {
            name: value for name, value in defaults.items() if name not in ("phi_deg", "point")
        }
    rows: list[list[Any]] = []
    for name, value in (
        case.values | {k: v for k, v in defaults.items() if k not in case.values}
    ).items():
        unit = INPUTS[name].unit if name in INPUTS and INPUTS[name].unit != "1" else ""
        given = case.as_given.get(name, "default")
        rows.append(
            [
                name,
                f"{shown(value, 6)} {unit}",
                "" if given in (shown(value, 6), str(value)) else given,
            ]
        )
    if (law := case.tearing) is not None:
        extent = f"from {law.initiation:g} mm" + (f" to {law.limit:g} mm" if law.limit else "")
        rows.append(["J_R", f"{law.C:g} Δa^{law.m:g} N/mm", extent])
    return Listing(["Input", "Used", "As given"], rows)


def _method(case: Case, curves: list[str]) -> Iterator[Block]:
    solution = case.solution
    # Eq. 20 and the optimised reference load are the elbow paper's.
    borrowed = ["elbow"] * (
        "stress-strain" in curves or any("elbow paper" in n for n in solution.notes)
    )
    used = [e for e in errata() if solution.name in e.solutions]
    yield Heading("Method and sources")
    yield Bullets(
        [
            f"{solution.name}: {solution.title}. {' '.join(solution.notes)}",
            *(f"Curve: {_CURVES[curve]}; cut off at (sigma_y + sigma_u) / 2." for curve in curves),
            *(
                f"{sources()[name].citation}."
                for name in dict.fromkeys([solution.source, *borrowed])
            ),
            *(f"Erratum, {e.where}: {e.used}; printed: {e.printed}." for e in used),
        ]
    )
    yield Text(DISCLAIMER, "caution")


def sheet_blocks(result: Assessment) -> list[Block]:
    case = result._flaws.case
    return [
        verdict(result),
        Heading("Inputs"),
        _inputs(case),
        Heading("Results"),
        *result_blocks(result),
        diagram(result),
        *_method(case, [result.curve]),
    ]


def tally(flaws: pd.DataFrame) -> Text:
    refused = int((flaws.error != "").sum())
    passed = int(flaws.acceptable.eq(True).sum()) if "acceptable" in flaws else 0
    failed = len(flaws) - refused - passed
    text = (
        f"Of {len(flaws)} flaws: {passed} acceptable, {failed} NOT ACCEPTABLE, {refused} "
        "not assessed."
    )
    return Text(text, "good" if passed == len(flaws) else "bad")


def inspection_blocks(case: Case, flaws: pd.DataFrame, given: int) -> list[Block]:
    """The sheet of a list of flaws; its first `given` columns are the user's own."""
    blocks: list[Block] = [
        tally(flaws),
        Heading("Inputs, where a row gives none"),
        _inputs(case),
    ]
    blocks += [Text(text, "caution") for text in flaws.attrs["notes"]]
    if "reserve_factor" not in flaws:
        return [*blocks, *_method(case, [])]
    worst = (
        flaws.reset_index(drop=True).nsmallest(15, "reserve_factor").dropna(subset="reserve_factor")
    )
    names = [*flaws.columns[: min(given, 3)], "Lr", "Kr", "reserve_factor"]
    rows = [
        [row + 1, *(shorten(shown(cell, 4), 20) for cell in cells)]
        for row, *cells in worst[names].itertuples()
    ]
    headings = ["Row", *(shorten(name, 20) for name in names[:-1]), "Reserve"]
    warned = int(flaws.warnings.map(bool).sum())
    closing = f"{warned} of the flaws have warnings. results.csv has every flaw and warning."
    blocks += [Heading("The least margins"), Listing(headings, rows)]
    blocks.append(Text(closing, "caution" if warned else ""))
    return [*blocks, *_method(case, list(flaws.curve.dropna().unique()))]
