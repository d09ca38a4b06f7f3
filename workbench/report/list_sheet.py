"""What is said of a list of flaws: its tally, and its sheet."""

import pandas as pd

from workbench.cases.values import CaseValues
from workbench.core.blocks import Block, Heading, Listing, Text, Verbatim, shown
from workbench.core.names import shorten
from workbench.fatigue.service import FAILS, NOT_SHOWN
from workbench.report.calculation_sheet import assumptions, cautions, input_listing, method_blocks
from workbench.report.life_sheet import clock_of, rounded_down

_MOST_ROWS = 15


def tally(flaws: pd.DataFrame) -> Text:
    refused, passed = int((flaws.error != "").sum()), int(flaws.acceptable.sum())
    unsure = int((flaws.acceptable & flaws.conditions.map(bool)).sum())
    text = f"Of {len(flaws)} flaws: {passed} acceptable"
    text += f" ({unsure} ONLY ON A CONDITION)" * bool(unsure) + ", "
    text += f"{len(flaws) - refused - passed} NOT ACCEPTABLE, {refused} not assessed."
    return Text(
        text + lines_skipped(flaws),
        "bad" if passed < len(flaws) else "unsure" if unsure else "good",
    )


def lines_skipped(flaws: pd.DataFrame) -> str:
    count = len(flaws.attrs["skipped"])
    return f" {count} line(s) of the file were skipped." * bool(count)


def list_blocks(
    case: CaseValues, flaws: pd.DataFrame, given: int, results: list[str]
) -> list[Block]:
    """The sheet of a list of flaws, whose first `given` columns are the user's own.

    Those that could not be assessed are shown, then those with the least of the first `results`.
    """
    judged = flaws[flaws.error == ""]
    of_all = [
        text
        for text in next(iter(judged.assumed), ())
        if all(text in row for row in judged.assumed)
    ]
    blocks = [
        *assumptions(of_all),
        Heading("Inputs, where a row gives none"),
        input_listing(case.given, case.values),
        *cautions(note for note in flaws.attrs["notes"] if note not in of_all),
    ]
    results = [name for name in results if name in flaws]
    unsure = judged[judged.conditions.map(bool)].head(_MOST_ROWS)
    least = judged.sort_values(results[:1], kind="stable").head(_MOST_ROWS)
    worst = pd.concat(
        [
            flaws[flaws.error != ""].head(_MOST_ROWS),
            least,
            unsure.drop(least.index, errors="ignore"),
        ]
    )
    names = [*flaws.columns[: min(given, 3)], *results]
    rows = [
        [
            row + 1,
            *(Verbatim(shorten(shown(cell, 4), 20)) for cell in cells),
            Verbatim(f"NOT ASSESSED: {error}" if error else "; and ".join(conditions)),
        ]
        for row, error, conditions, *cells in worst[["error", "conditions", *names]].itertuples()
    ]
    headings = ["Row", *(Verbatim(shorten(name, 20)) for name in names), ""]
    warned = int(flaws.warnings.map(bool).sum())
    closing = (
        f"{warned} of the flaws have warnings. results.csv has every flaw, assumption and warning."
    )
    blocks += [
        Heading("The worst flaws"),
        Listing(headings, rows),
        Text(closing, "caution" if warned else ""),
    ]
    curves = list(flaws.curve.dropna().unique()) if "curve" in flaws else []
    return [*blocks, *method_blocks(case.solution, curves)]


def life_tally(flaws: pd.DataFrame) -> Text:
    clock, judged = clock_of(flaws), flaws[flaws.error == ""]
    text = f"Of {len(flaws)} flaws, {len(flaws) - len(judged)} could not be assessed."
    shortest = float(judged[clock].min()) if len(judged) else 0.0
    text += f" The shortest life is {rounded_down(shortest)} {clock}." * bool(len(judged))
    verdicts = judged.service.tolist() if "service" in flaws else []
    short, open_ended = verdicts.count(FAILS), verdicts.count(NOT_SHOWN)
    text += f" {short} do NOT last the service." * bool(short)
    text += f" {open_ended} are NOT SHOWN to last the service." * bool(open_ended)
    unsure = int(judged.conditions.map(bool).sum())
    text += f" {unsure} of the lives hold ONLY ON A CONDITION." * bool(unsure) + lines_skipped(
        flaws
    )
    return Text(
        text,
        "bad"
        if len(judged) < len(flaws) or short or not shortest
        else "unsure"
        if unsure or open_ended
        else "",
    )
