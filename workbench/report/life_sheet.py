"""What is said of a remaining life: in the terminal, and on its sheet."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.assess import curve_points
from workbench.core import sketches
from workbench.core.blocks import (
    Block,
    Chart,
    Gallery,
    Heading,
    Listing,
    Panel,
    Series,
    Sketch,
    Text,
    Verbatim,
    shown,
)
from workbench.core.units import conversion
from workbench.fatigue.life import Life
from workbench.fatigue.service import FAILS, LASTS, NOT_SHOWN
from workbench.model.glossary import INPUTS
from workbench.report import calculation_sheet as sheet
from workbench.report.own_units import OwnUnits

_FRONTS = 7
_OF_THE_SERVICE = {
    LASTS: " It lasts the service.",
    NOT_SHOWN: " It is NOT SHOWN to last the service.",
    FAILS: " It does NOT last the service.",
}


def clock_of(result: Any) -> str:
    return "hours" if "hours" in result else "cycles"


def rounded_down(value: float) -> str:
    """Three digits, rounded down: a life is never overstated."""
    if not 1000 <= value < 1e12:
        return shown(value, 3)
    step = 10 ** (len(str(int(value))) - 3)
    return f"{int(value // step * step):,}"


def _span(result: Life, of: str = "") -> str:
    clock = clock_of(result)
    years = f" ({rounded_down(result[f'years{of}'])} years)" if f"years{of}" in result else ""
    return f"{rounded_down(result[clock + of])} {clock}{years}"


def verdict(result: Life) -> Text:
    clock, at_medians = clock_of(result), " at the median inputs" * ("samples" in result)
    life, leak = result[clock], result.get(f"{clock}_to_leak", np.inf)
    text = f"The life is {'at least ' * result.lower_bound}{_span(result)}{at_medians}, "
    text += f"ended by {result.ended_by}."
    if np.isinf(life):
        text = f"The crack does not grow to failure{at_medians}."
    elif life == 0 and result.ended_by in ("fracture", "collapse"):
        text = f"NOT ACCEPTABLE as it is, by {result.ended_by}: the flaw has no life."
    if leak < life:
        text += f" It may LEAK after {_span(result, '_to_leak')}." if leak else " It may LEAK now."
    if result.get(f"{clock}_bearing_then", life) < life:
        text += f" It would bear the last loads for {_span(result, '_bearing_then')}."
    if "service" in result:
        text += _OF_THE_SERVICE[result.service]
    text += f" That is so {sheet.provided(result)}." * bool(result.conditions)
    if failing := result.get("failure_probability"):
        text += f" The probability of failure is {failing:.3g}."
    tone = sheet.tone_of(result, result.get("lasts_service", None if life else False))
    unsure = result.get("service") == NOT_SHOWN or (tone == "good" and leak < life)
    return Text(text + " EXTRAPOLATED." * result.extrapolated, "unsure" if unsure else tone)


def record_rows(facts: Mapping[str, Any]) -> list[list[str]]:
    rows = [["Readings", f"{facts['readings']:,}, and {facts['missing']:,} missing"]]
    if "start" in facts:
        ends = " to ".join(shown(facts[end]).replace("T", " ") for end in ("start", "end"))
        rows.append(["Time covered", f"{_hours(facts['hours_covered'])}, from {ends}"])
        gaps = sorted(facts["longest_gaps"], key=lambda gap: -gap["hours"])
        text = f"{facts['gaps']}, with {_hours(facts['hours_missing'])} missing in all"
        if gaps:
            text += f"; the longest is {_hours(gaps[0]['hours'])}, from {shown(gaps[0]['from'])}"
        rows.append(["Gaps", text.replace("T", " ") if facts["hours_missing"] else "none"])
    return rows


def _hours(hours: float) -> str:
    return f"{shown(hours, 4)} h" if hours < 100 else f"{shown(hours / 24, 4)} days"


def _spectrum(result: Life) -> tuple[pd.DataFrame, str]:
    """With its ranges in the user's own unit, and their heading."""
    table, load = pd.DataFrame(result.spectrum), result.spectrum_of
    units, like = OwnUnits(result._case.units), (INPUTS[load].unit, load)
    table["range"] = table["range"] / conversion(unit := units.unit(*like), like[0], load)
    return table, f"{load} range ({unit.replace('*', '·')})"


def _sizes(result: Life, prefix: str) -> str:
    units, names = OwnUnits(result._case.units), result._case.solution.sizes
    parts = []
    for size in "ac":
        if (value := result.get(f"{prefix}_{size}")) is not None:
            parts.append(f"{size} = {units.text(value, 'mm', size, 'length', *names)}")
    return ", ".join(parts)


def result_blocks(result: Life) -> Iterator[Block]:
    clock = clock_of(result)
    rows: list[list[Any]] = [["Law", Verbatim(result.law)], ["Final size", _sizes(result, "final")]]
    if np.isfinite(result[clock]):
        rows.append(["Leak or break", result.leak_or_break])
    if "repeats" in result:
        rows.append(["Repeats of the sequence", rounded_down(result.repeats)])
    if largest := _sizes(result, "largest"):
        rows.append(["Largest flaw that lasts the service", largest])
    for share, value in result.get(f"{clock}_quantiles", {}).items():
        rows.append([f"{100 * float(share):g} % have ended by", f"{rounded_down(value)} {clock}"])
    if "leak_probability" in result:
        rows.append(["Probability of a leak", shown(result.leak_probability, 3)])
    rows += record_rows(result.record) if "record" in result else []
    yield Listing([], rows + sheet.sampling_rows(result))
    if result.get("spectrum"):
        table, heading = _spectrum(result)
        table["share_of_growth"] = (100 * table.share_of_growth).round(1)
        headings = [f"Up to this {heading}", "Cycles a repeat", "Share of the growth (%)"]
        yield Listing(headings, table.to_numpy().tolist()[::-1], "The spectrum")
    yield from sheet.warnings(result)


def growth_chart(result: Life) -> Chart:
    history = pd.DataFrame(result.history)
    clock, units = clock_of(result), OwnUnits(result._case.units)
    sizes, like = [size for size in "ac" if size in history], ("mm", "a", "c", "length")
    series = [
        Series(history[clock], units.number(history[size], *like), size, "line", colour)
        for colour, size in enumerate(sizes)
    ]
    if result._band:
        lives, depths = (np.array(part) for part in zip(*result._band, strict=True))
        marks = np.linspace(np.median(depths[0]), np.median(depths[-1]), 30)
        reached = np.array(
            [np.interp(marks, depth, life) for life, depth in zip(lives.T, depths.T, strict=True)]
        )
        early, late = np.quantile(reached, [0.05, 0.95], axis=0, method="lower")
        outline = np.append(early, late[::-1]), units.number(np.append(marks, marks[::-1]), *like)
        if np.isfinite(outline[0]).all():
            series.insert(0, Series(*outline, f"{sizes[0]}, 5 to 95 %", "band", 0))
    panel = Panel(clock, f"size ({units.unit(*like)})", series, from_zero=True)
    return Chart("growth", "The crack's size through its life.", [panel], 2, typeset=False)


def _fronts(result: Life, history: pd.DataFrame) -> Iterator[Sketch]:
    body = result._case.body.for_growth()
    sizes = [size for size in "ac" if size in history]
    if len(sizes) < 2:
        yield from (Sketch("flaw", view) for view in result._case.body.sketch())
        return
    history = history[history.a < np.ravel(body.thickness)[0]]
    counts = history[clock_of(result)]
    marks = np.linspace(0, counts.iloc[-1], _FRONTS)
    fronts = zip(*(np.interp(marks, counts, history[size]) for size in sizes), strict=True)
    yield Sketch(
        "fronts", sketches.growing_front(sketches.number(getattr(body, body.WALL)), [*fronts])
    )


def _pictures(result: Life) -> Iterator[Block]:
    history, clock = pd.DataFrame(result.history), clock_of(result)
    if history.empty:
        return
    yield growth_chart(result)
    yield from _fronts(result, history)
    series = [
        Series(*curve_points(result._case), "assessment curve", "line", 0),
        Series(history.Lr, history.Kr, "path", "dashed"),
        Series(history.Lr[:1], history.Kr[:1], "today", "star", 2),
        Series(history.Lr[-1:], history.Kr[-1:], "end", "rings", 1),
    ]
    panel = Panel("$L_r$", "$K_r$", series, from_zero=True)
    yield Chart("path", "The path on the assessment diagram, under the worst loads.", [panel], 2)
    if len(result.get("spectrum", ())) > 1:
        table, heading = _spectrum(result)
        shares = [100 * table["count"] / table["count"].sum(), 100 * table.share_of_growth]
        series = [
            Series(table["range"], shares[0], "of the cycles", "rings"),
            Series(table["range"], shares[1], "of the growth", "squares", 1),
        ]
        panel = Panel(heading, "share (%)", series, from_zero=True)
        yield Chart("spectrum", "Which ranges make the crack grow.", [panel], 2, typeset=False)
    if "failure_curve" in result:
        curve = pd.DataFrame(result.failure_curve).query("probability > 0")
        panel = Panel(
            clock, "probability", [Series(curve[clock], curve.probability, "", "line", 1)], log="xy"
        )
        yield from [Chart("ended", "The share of lives that have ended.", [panel], 2)] * (
            len(curve) > 1
        )


def sheet_blocks(result: Life) -> list[Block]:
    history = pd.DataFrame(result.history)
    shown_rows = (
        history.iloc[np.unique(np.linspace(0, len(history) - 1, 8).round().astype(int))]
        if len(history)
        else history
    )
    growth = "Growth: each tip by its own ΔK and R, with secondary stress in R; no retardation."
    if f"{clock_of(result)}_to_leak" in result:
        growth += " Through the wall, each end is further on by the ligament, or by half the wall."
    return [
        verdict(result),
        *sheet.assumptions(result.assumed),
        Gallery([*_pictures(result)]),
        Heading("Inputs"),
        sheet.input_listing(result._case.given, result._case.values),
        Heading("Results"),
        *result_blocks(result),
        Listing([*shown_rows], shown_rows.to_numpy().tolist(), "Along the life, in mm and MPa√m"),
        *sheet.method_blocks(result._case.solution, [result.curve], growth),
    ]
