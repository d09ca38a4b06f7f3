"""An assessment as a sheet that another engineer can check."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.assess import Assessment, CaseResult
from workbench.assessment.steps import working
from workbench.cases.case import Case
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
    Verbatim,
    shown,
    span,
)
from workbench.core.names import shorten
from workbench.datasets.manifest import errata, sources
from workbench.model.glossary import INPUTS
from workbench.report.own_units import OwnUnits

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
    text = (
        f"{word}: the reserve factor on load is {reserve}, governed by {result.governed_by}{mode}."
    )
    return Text(
        text + " EXTRAPOLATED." * result.extrapolated, "good" if result.acceptable else "bad"
    )


def sampling_rows(result: CaseResult) -> list[list[Any]]:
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
    units, size = OwnUnits(result._case.given.units), result._case.solution.sizes[0]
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
    yield from cautions(result.warnings)


def diagram(result: Assessment) -> Chart:
    reach = result.reserve_factor if np.isfinite(result.reserve_factor) else 1.0
    flaws, Lr, Kr = result._posing.flaws, result.Lr, result.Kr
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


def input_listing(case: Case) -> Listing:
    solution, given = case.solution, case.given
    defaults = {
        name: value
        for name, value in solution.defaults.items()
        if value not in (None, 0) and name not in (*solution.body.POINT_CHOICES, *given.values)
    }
    rows: list[list[Any]] = []
    for name, value in (given.values | defaults).items():
        unit = INPUTS[name].unit if name in INPUTS and INPUTS[name].unit != "1" else ""
        used, typed = (
            getattr(value, "name", None) or shown(value, 6),
            given.as_given.get(name, "default"),
        )
        rows.append(
            [
                Name(name),
                Verbatim(f"{used} {unit}"),
                Verbatim("" if typed in (used, str(value)) else typed),
            ]
        )
    if (law := case.tearing) is not None:
        extent = f"from {law.initiation:g} mm" + (f" to {law.limit:g} mm" if law.limit else "")
        rows.append([Name("J_R"), f"{law.C:g} Δa^{law.m:g} N/mm", extent])
    return Listing(["Input", "Used", "As given"], rows)


def _steps(result: Assessment) -> Iterator[Block]:
    def arithmetic(text: str) -> str:
        return text.replace("*", " · ").replace("sqrt", "√").replace(" - ", " − ")

    rows = [
        [
            step.symbol,
            arithmetic(step.formula) if step.numbers else step.formula,
            arithmetic(step.numbers),
            f"{shown(step.value)} {step.unit}",
        ]
        for step in working(result._posing)
    ]
    yield Text(
        "At the worst point of the front, with any partial factors applied, in mm, N and MPa. "
        "The flaw is acceptable while both utilisations U are below 1."
    )
    yield Listing(["", "Equation or source", "With numbers", "Result"], rows)


def method_blocks(case: Case, curves: list[str], *more: str) -> Iterator[Block]:
    solution = case.solution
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
    case, views = result._case, result._posing.flaws.body.sketch()
    return [
        verdict(result),
        Gallery([*(Sketch("flaw", view) for view in views), diagram(result)]),
        Heading("Inputs"),
        input_listing(case),
        Heading("Results"),
        *result_blocks(result),
        Heading("Steps"),
        *_steps(result),
        *method_blocks(case, [result.curve]),
    ]


def tally(flaws: pd.DataFrame) -> Text:
    refused = int((flaws.error != "").sum())
    passed = int(flaws.acceptable.eq(True).sum()) if "acceptable" in flaws else 0
    failed = len(flaws) - refused - passed
    text = f"Of {len(flaws)} flaws: {passed} acceptable, {failed} NOT ACCEPTABLE"
    text += f", {refused} not assessed."
    return Text(text, "good" if passed == len(flaws) else "bad")


def list_blocks(case: Case, flaws: pd.DataFrame, given: int, results: list[str]) -> list[Block]:
    """The sheet of a list of flaws, whose first `given` columns are the user's own.

    The flaws with the least of the first of `results` are shown.
    """
    blocks = [
        Heading("Inputs, where a row gives none"),
        input_listing(case),
        *cautions(flaws.attrs["notes"]),
    ]
    if results[0] not in flaws:
        return [*blocks, *method_blocks(case, [])]
    worst = flaws.dropna(subset=results[0]).sort_values(results[0], kind="stable").head(15)
    names = [*flaws.columns[: min(given, 3)], *results]
    rows = [
        [row + 1, *(Verbatim(shorten(shown(cell, 4), 20)) for cell in cells)]
        for row, *cells in worst[names].itertuples()
    ]
    headings = ["Row", *(Verbatim(shorten(name, 20)) for name in names)]
    warned = int(flaws.warnings.map(bool).sum())
    closing = f"{warned} of the flaws have warnings. results.csv has every flaw and warning."
    blocks += [Heading("The worst flaws"), Listing(headings, rows)]
    blocks.append(Text(closing, "caution" if warned else ""))
    curves = list(flaws.curve.dropna().unique()) if "curve" in flaws else []
    return [*blocks, *method_blocks(case, curves)]
