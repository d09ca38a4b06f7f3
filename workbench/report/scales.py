"""The scales of a panel that is drawn once.

Matplotlib still chooses the ticks and their numbers. But it makes five artists of each, so that a
figure can be panned, and that is a sixth of the time that drawing takes.
"""

from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.transforms import offset_copy

_GAP = 7  # points, from an axis to its numbers
_BELOW, _ABOVE = (1, -0.1, "right", "top"), (0, 1.01, "left", "bottom")  # a multiplier, as 1e-7


def _ticks(axis: Any) -> tuple[list[float], list[str]]:
    low, high = sorted(axis.get_view_interval())
    slack = (high - low) * 1e-10 if axis.get_scale() == "linear" else low * 1e-10
    places = axis.get_majorticklocs()
    labels = axis.get_major_formatter().format_ticks(places)
    seen = [i for i, place in enumerate(places) if low - slack <= place <= high + slack]
    return [places[i] for i in seen], [labels[i] for i in seen]


def fix_scales(axes: Axes, grid: bool) -> None:
    """Replace both axes by their marks, numbers, multipliers and labels."""
    for axis, along, mark, (dx, dy), aligned, corner in (
        (axes.xaxis, 1, TICKDOWN, (0, -_GAP), ("center", "top"), _BELOW),
        (axes.yaxis, -1, TICKLEFT, (-_GAP, 0), ("right", "center_baseline"), _ABOVE),
    ):  # fmt: skip
        places, labels = _ticks(axis)
        frame = axes.get_xaxis_transform() if along == 1 else axes.get_yaxis_transform()
        feet = (places, [0] * len(places))[::along]
        marks: dict[str, Any] = {"marker": mark, "markersize": 3.5, "markeredgewidth": 0.8}
        axes.add_artist(Line2D(*feet, ls="none", c="k", transform=frame, clip_on=False, **marks))
        beside = offset_copy(frame, cast(Figure, axes.figure), dx, dy, "points")
        for x, y, label in zip(*feet, labels, strict=True):
            axes.text(x, y, label, transform=beside, ha=aligned[0], va=aligned[1])
        for place in places * grid:
            ends = ([place] * 2, [0, 1])[::along]
            axes.add_artist(Line2D(*ends, c="#b0b0b0", lw=0.3, transform=frame, zorder=1))
        if multiplier := axis.get_major_formatter().get_offset():
            axes.text(*corner[:2], multiplier, transform=axes.transAxes, ha=corner[2], va=corner[3])
        axes.add_artist(axis.label).set_clip_on(False)
        axis.set_visible(False)
