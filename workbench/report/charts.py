"""A `Chart` as SVG, with the same bytes each time."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from workbench.core.blocks import Chart, Panel, Series
from workbench.core.names import printable, shorten
from workbench.report.scales import fix_scales
from workbench.report.typeset import with_little_tex

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
_POINTS = {"linestyle": "none", "markersize": 3.5, "markeredgewidth": 0.7}
_MARKS: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": "--"},
    "dotted": {"linestyle": ":"},
    "wide": {"linewidth": 4.5, "alpha": 0.5},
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
    "svg.fonttype": "none",  # text stays text, which is quicker than outlines and can be searched
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # of nearly the same widths
    "mathtext.default": "regular",
    "svg.hashsalt": "workbench",
}
_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW = 0.72, 0.12, 0.5, 0.28, 0.2  # inches
_LABEL = 75  # characters in a legend entry
_END_LABEL = 0.2  # of a panel's width
_PANEL = {0: (4.0, 3.6), 1: (6.2, 3.9), 2: (4.3, 3.1), 3: (3.0, 2.7), 4: (2.4, 2.4)}


def _colour(series: Series) -> str:
    return "#222222" if series.colour is None else _COLOURS[series.colour % len(_COLOURS)]


def _name_at_ends(axes: Axes, lines: dict[str, Any]) -> None:
    """To the right of the panel, and moved apart where they would overlap."""
    to_axes, last = axes.transScale + axes.transLimits, -1.0
    axes.autoscale_view()
    heights = {name: to_axes.transform(line.get_xydata()[-1])[1] for name, line in lines.items()}
    lift = max([0, *(h + 0.075 * i - 1.05 for i, h in enumerate(sorted(heights.values())[::-1]))])
    for name in sorted(lines, key=heights.__getitem__):
        last = max(heights[name] - lift, last + 0.075)
        axes.text(
            1,
            last,
            name,
            transform=axes.transAxes,
            color=lines[name].get_color(),
            va="center",
            size=8,
        )


def _draw_in_space(axes: Any, panel: Panel) -> dict[str, Any]:
    handles = {}
    for series in panel.series:
        if series.mark == "mesh":
            drawn = axes.plot_wireframe(
                series.x, series.y, series.z, color=_colour(series), linewidth=0.5
            )
        else:
            (drawn,) = axes.plot(
                series.x, series.y, series.z, color=_colour(series), **_MARKS[series.mark]
            )
        handles[series.label] = drawn
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label, zlabel=panel.z_label, title=panel.title)
    axes.view_init(20, -125)
    axes.tick_params(pad=0)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_pane_color("white")
        axis.labelpad = 0
    return handles


def _draw(axes: Axes, panel: Panel, width: float) -> dict[str, Any]:
    handles = {}
    for series in panel.series:
        colour = _colour(series)
        line: Any
        if series.mark == "band":  # its points are an outline
            outline = np.column_stack([series.x, series.y])
            line = axes.add_artist(Polygon(outline, color=colour, alpha=0.2, linewidth=0))
            axes.update_datalim(outline)  # `fill` would go through it point by point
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
    if panel.ends:
        axes.grid(linewidth=0.3)
    if panel.y_range:
        axes.set_ylim(panel.y_range)
    if panel.ends:
        _name_at_ends(axes, handles)
        return {}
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


def _with_little_tex(panel: Panel) -> Panel:
    names = ("x_label", "y_label", "z_label", "title")
    texts: Any = {name: with_little_tex(getattr(panel, name)) for name in names}
    series = [replace(each, label=with_little_tex(each.label)) for each in panel.series]
    return replace(panel, series=series, **texts)


def _laid_out(chart: Chart) -> Figure:
    if chart.typeset:
        chart = replace(chart, panels=[*map(_with_little_tex, chart.panels)])
    columns = min(chart.columns or 1, len(chart.panels))
    rows, (width, height) = math.ceil(len(chart.panels) / columns), _PANEL[chart.columns]
    shared = [panel for panel in chart.panels if not (panel.legend or panel.ends)]
    labels = {shorten(s.label, _LABEL) for panel in shared for s in panel.series if s.label}
    fitting = int(
        columns * width / (0.55 + 0.068 * max((len(s.replace("$", "")) for s in labels), default=0))
    )
    legend_rows = math.ceil(len(labels) / max(1, fitting))
    legend_height = legend_rows * _LEGEND_ROW + 0.1 * bool(labels)
    size = (columns * width, rows * height + legend_height)
    inner = (width - _LEFT - _RIGHT, height - _BELOW - _ABOVE)
    figure, handles = _Figure(figsize=size), dict[str, Any]()
    for place, panel in enumerate(chart.panels):
        row, column = divmod(place, columns)
        corner = (column * width + _LEFT, (rows - 1 - row) * height + _BELOW + legend_height)
        box = (corner[0] / size[0], corner[1] / size[1], inner[0] / size[0], inner[1] / size[1])
        if panel.z_label:
            whole = (
                column / columns,
                corner[1] / size[1] - 0.08,
                0.92 / columns,
                box[3] + 0.12,
            )
            handles |= _draw_in_space(figure.add_axes(whole, projection="3d"), panel)
        else:
            narrowed = (*box[:2], box[2] * (1 - _END_LABEL * panel.ends), box[3])
            handles |= _draw(figure.add_axes(narrowed), panel, inner[0] * narrowed[2] / box[2])
    if handles:
        layout: dict[str, Any] = {
            "loc": "lower center",
            "ncols": math.ceil(len(handles) / legend_rows),
        }
        figure.legend(list(handles.values()), list(handles), frameon=False, **layout)
    return figure


def as_figure(chart: Chart) -> Figure:
    with _styled(chart):
        return _laid_out(chart)


def as_svg(chart: Chart) -> bytes:
    with _styled(chart):
        figure, svg = _laid_out(chart), io.BytesIO()
        for axes, panel in zip(figure.axes, chart.panels, strict=True):
            if not panel.z_label:
                fix_scales(axes, grid=panel.ends)
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    return svg.getvalue()
