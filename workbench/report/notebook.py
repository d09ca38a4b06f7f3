"""A result in a notebook: as a table, and as a figure."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import escape

from workbench.assessment.assess import Assessment
from workbench.assessment.results import Result
from workbench.core.blocks import Chart, Panel, Series, shown
from workbench.core.errors import InputError
from workbench.fatigue.life import Life
from workbench.model.glossary import INPUTS
from workbench.report import calculation_sheet, life_sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _cell(value: Any) -> str:
    return np.array2string(value, precision=4, threshold=8) if np.ndim(value) else shown(value)


def _lines(result: Result) -> Iterator[str]:
    if isinstance(result, Assessment | Life) and not result._case.shape:
        said = (
            life_sheet.verdict(result)
            if isinstance(result, Life)
            else calculation_sheet.verdict(result)
        )
        yield f"<p><b>{escape(said.text)}</b></p>"
    else:
        yield from (f"<p><b>Only {escape(text)}</b></p>" for text in result.get("conditions", ()))
    yield from (f"<p>Assumed: {escape(text)}</p>" for text in result.assumed)
    yield "<table><caption>In mm, N, MPa and MPa√m</caption>"
    for name, value in result.items():
        if not isinstance(value, list | dict):
            yield f"<tr><th>{escape(name)}</th><td>{escape(_cell(value))}</td></tr>"
    yield "</table>"
    warnings = (text for text in result.warnings if text not in result.assumed)
    yield from (f"<p>Warning: {escape(text)}</p>" for text in warnings)


def as_html(result: Result) -> str:
    return "\n".join(_lines(result))


def _against_input(result: Result, name: str) -> Panel:
    """One result of an array of flaws, against the first input that varies."""
    case = result._case
    varied, values = next((k, v) for k, v in case.values.items() if isinstance(v, np.ndarray))
    unit = INPUTS[varied].unit
    mark: Any = "line" if len(case.shape) == 1 and (np.diff(values) > 0).all() else "dots"
    series = [Series(values, np.ravel(result[name]), "", mark, 0)]
    if name == "reserve_factor":
        series.append(Series([values.min(), values.max()], [1, 1], "", "dotted"))
    return Panel(varied + f" ({unit})" * (unit != "1"), name.replace("K", "K (MPa√m)"), series)


def _along_front(result: Result) -> Panel:
    body, loading = result._case.body, result._case.loading
    assert loading is not None
    K, angles = np.ravel(body.K(loading)), body.front_angles()
    if angles is not None:
        return Panel("φ (deg)", "K (MPa√m)", [Series(np.ravel(angles), K, "", "line", 0)])
    shares = np.linspace(0, 1, 2)
    series = [
        Series(shares, shares * result.K, "", "line", 0),
        Series([1], [result.K], "", "star", 1),
    ]
    return Panel("share of the load", "K (MPa√m)", series, from_zero=True)


def figure_of(result: Result) -> "Figure":
    from workbench.report.charts import as_figure

    if isinstance(result, Assessment | Life) and not result._case.shape:
        return as_figure(
            life_sheet.growth_chart(result)
            if isinstance(result, Life)
            else calculation_sheet.diagram(result)
        )
    name = next((k for k in ("reserve_factor", "hours", "cycles", "K") if k in result), None)
    if name is None:
        raise InputError("There is nothing to plot without a load.")
    panel = _against_input(result, name) if result._case.shape else _along_front(result)
    return as_figure(Chart("result", "", [panel], 1, typeset=False))
