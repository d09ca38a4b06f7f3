"""A view of a body as SVG, to scale."""

import re
from html import escape

import numpy as np

from workbench.core.arrays import Array
from workbench.core.sketches import Shape, View

_WIDTH, _TALLEST, _MARGIN = 340, 170, np.array([56, 32])
_STYLES = {
    "solid": 'fill="#dde3e8" stroke="#333"',
    "hole": 'fill="#fff" stroke="#333"',
    "weld": 'fill="#f0c36d" stroke="#333"',
    "crack": 'fill="#d55e00" stroke="#d55e00" stroke-width="1.5"',
    "slit": 'stroke="#d55e00" stroke-width="3"',
    "front": 'stroke="#d55e00"',
    "axis": 'stroke="#777" stroke-width=".6" stroke-dasharray="5 3"',
    "dimension": 'stroke="#111" stroke-width=".7"',
    "load": 'stroke="#0072b2" stroke-width="1.8"',
}


def _path(points: Array, style: str, closed: bool = False) -> str:
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<{"polygon" if closed else "polyline"} points="{corners}" {style}/>'


def _unit(step: Array) -> Array:
    return step / (np.hypot(*step) or 1)


def _arrowhead(tail: Array, tip: Array, style: str) -> str:
    along = _unit(tip - tail) * 5
    across = along[::-1] * [0.45, -0.45]
    return _path(np.array([tip - along + across, tip, tip - along - across]), style)


def _label(at: Array, text: str, anchor: str = "middle") -> str:
    lowered = r'<tspan dy="3" font-size="9">\1</tspan><tspan dy="-3">\2</tspan>'
    content = re.sub(r"_(\w+)(.*)", lowered, escape(text))
    return f'<text x="{at[0]:.1f}" y="{at[1] + 4:.1f}" text-anchor="{anchor}">{content}</text>'


def _dimension(shape: Shape, points: Array) -> str:
    along, style = _unit(points[1] - points[0]), _STYLES["dimension"]
    left = np.array([along[1], -along[0]])
    start, end = points + shape.offset * left
    outwards = left * (np.sign(shape.offset) or 1)
    if np.hypot(*(end - start)) < 14:  # no room for the arrows between the ends
        line = _path(np.array([start - 8 * along, end + 8 * along]), style)
        line += _arrowhead(start - along, start, style) + _arrowhead(end + along, end, style)
    else:
        line = _path(np.array([start, end]), style)
        line += _arrowhead(end, start, style) + _arrowhead(start, end, style)
    if not shape.offset and np.hypot(*(end - start)) < 50:
        return line + _label(end + 11 * along, shape.label, "start")
    if abs(outwards[0]) > 0.9:
        anchor = "start" if outwards[0] > 0 else "end"
        return line + _label((start + end) / 2 + 4 * outwards, shape.label, anchor)
    return line + _label((start + end) / 2 + 10 * outwards, shape.label)


def _drawn(shape: Shape, points: Array) -> str:
    if shape.kind == "label":
        return _label(points[0], shape.label)
    if shape.kind == "dimension":
        return _dimension(shape, points)
    style = _STYLES[shape.kind]
    drawn = _path(points, style, closed=style.startswith("fill"))
    if shape.kind == "load":
        middle = points[(len(points) - 1) // 2 : len(points) // 2 + 1].mean(axis=0)
        drawn += _arrowhead(points[-2], points[-1], style)
        drawn += _label(middle + np.array([9, -9]), shape.label)
    return drawn


def view_as_svg(view: View) -> bytes:
    outlines = [np.asarray(shape.points, dtype=float) * [1, -1] for shape in view.shapes]
    every = np.concatenate(outlines)
    least, size = every.min(axis=0), np.maximum(np.ptp(every, axis=0), 1e-12)
    scale = min((_WIDTH - 2.6 * _MARGIN[0]) / size[0], _TALLEST / size[1])
    height = round(scale * size[1] + 2 * _MARGIN[1])
    corner = np.array([(_WIDTH - scale * size[0]) / 2, _MARGIN[1]])
    parts = [
        _drawn(shape, corner + scale * (points - least))
        for shape, points in zip(view.shapes, outlines, strict=True)
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" fill="none"><style>text{{font:11px sans-serif;fill:#111;'
        "stroke:#fff;stroke-width:3;paint-order:stroke}</style>"
        f'<rect width="100%" height="100%" fill="#fff"/>{"".join(parts)}</svg>\n'
    ).encode()
