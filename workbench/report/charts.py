"""A `Chart` as SVG, with the same bytes each time."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from workbench.core.blocks import Chart, Panel
from workbench.core.names import printable, shorten

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
_POINTS = {"linestyle": "none", "markersize": 3.5, "markeredgewidth": 0.7}
_MARKS: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": "--"},
    "dotted": {"linestyle": ":"},
    "wide": {"linewidth": 4.5, "alpha": 0.5},
    "bar": {"linewidth": 8, "solid_capstyle": "butt"},
    "dots": _POINTS | {"marker": "o", "markersize": 3},
    "rings": _POINTS | {"marker": "o", "markersize": 5, "fillstyle": "none"},
    "squares": _POINTS | {"marker": "s", "markersize": 6},
    "star": _POINTS | {"marker": "*", "markersize": 12},
}
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titley": 1.0,  # a fixed place spares a pass over every tick
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-3, 5),
    "lines.linewidth": 1.2,
    "svg.hashsalt": "workbench",
}
_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW = 0.72, 0.12, 0.5, 0.28, 0.2  # inches
_LABEL = 75  # characters in a legend entry
_ROW_NAMES = 0.65  # further inches on the left
_PANEL = {0: (4.0, 3.6), 1: (6.2, 3.9), 2: (4.3, 3.1), 3: (3.0, 2.7), 4: (2.4, 2.4)}


def _draw(axes: Axes, panel: Panel, width: float) -> dict[str, Any]:
    handles = {}
    for series in panel.series:
        colour = "#222222" if series.colour is None else _COLOURS[series.colour % len(_COLOURS)]
        line: Any
        if series.mark == "band":  # its points are an outline
            (line,) = axes.fill(series.x, series.y, color=colour, alpha=0.2, linewidth=0)
        else:
            (line,) = axes.plot(series.x, series.y, color=colour, **_MARKS[series.mark])
        if series.label:
            handles[printable(shorten(series.label, _LABEL))] = line
    x_label, y_label, title = (
        printable(shorten(t, 45)) for t in (panel.x_label, panel.y_label, panel.title)
    )
    axes.set(xlabel=x_label, ylabel=y_label, title=title)
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if name in panel.log:
            axes.set(**{f"{name}scale": "log"})
            low, high = axis.get_view_interval()
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_locator(NullLocator())
        else:
            axis.set_major_locator(MaxNLocator(5 if width < 4 else 7, steps=[1, 2, 5, 10]))
    axes.xaxis.set_label_coords(0.5, -0.27 / (axes.bbox.height / axes.figure.dpi))
    axes.yaxis.set_label_coords(-0.5 / width, 0.5)
    if panel.from_zero:
        axes.set(xlim=(0, None), ylim=(0, None))
    if panel.y_range:
        axes.set_ylim(panel.y_range)
    if panel.rows:
        axes.set_yticks(range(0, -len(panel.rows), -1), panel.rows, fontsize=8)
    if panel.legend:
        axes.legend([*handles.values()], [*handles], loc=panel.legend, frameon=False, fontsize=8)
        return {}
    return handles


@contextmanager
def _styled(chart: Chart) -> Iterator[None]:
    """The user's own matplotlibrc must not change the report."""
    style = {**matplotlib.rcParamsDefault, **_STYLE, "text.parse_math": chart.typeset}
    del style["backend"]
    with (
        matplotlib.rc_context(style),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        yield


class _Figure(Figure):
    def _repr_svg_(self) -> str:
        """A notebook shows it without pyplot."""
        self.savefig(svg := io.StringIO(), format="svg")
        return svg.getvalue()


def as_figure(chart: Chart) -> Figure:
    columns = min(chart.columns or 1, len(chart.panels))
    rows, (width, height) = math.ceil(len(chart.panels) / columns), _PANEL[chart.columns]
    shared = [panel for panel in chart.panels if not panel.legend]
    left = _LEFT + _ROW_NAMES * any(panel.rows for panel in chart.panels)
    labels = {shorten(s.label, _LABEL) for panel in shared for s in panel.series if s.label}
    fitting = int(
        columns * width / (0.55 + 0.068 * max((len(s.replace("$", "")) for s in labels), default=0))
    )
    legend_rows = math.ceil(len(labels) / max(1, fitting))
    legend_height = legend_rows * _LEGEND_ROW + 0.1 * bool(labels)
    size = (columns * width, rows * height + legend_height)
    inner = (width - left - _RIGHT, height - _BELOW - _ABOVE)
    with _styled(chart):
        figure, handles = _Figure(figsize=size), dict[str, Any]()
        for place, panel in enumerate(chart.panels):
            row, column = divmod(place, columns)
            corner = (column * width + left, (rows - 1 - row) * height + _BELOW + legend_height)
            box = (corner[0] / size[0], corner[1] / size[1], inner[0] / size[0], inner[1] / size[1])
            handles |= _draw(figure.add_axes(box), panel, inner[0])
        if handles:
            layout: dict[str, Any] = {
                "loc": "lower center",
                "ncols": math.ceil(len(handles) / legend_rows),
            }
            figure.legend(list(handles.values()), list(handles), frameon=False, **layout)
    return figure


def as_svg(chart: Chart) -> bytes:
    figure, svg = as_figure(chart), io.BytesIO()
    with _styled(chart):
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    return svg.getvalue()
