"""Dimensioned views of cracked bodies, to scale, as data. Lengths are in mm, and y points up."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from workbench.core.arrays import Array

Kind = Literal[
    "solid", "hole", "crack", "weld", "slit", "front", "axis", "dimension", "load", "label"
]


@dataclass(frozen=True)
class Shape:
    """A dimension stands `offset` pixels to the left of the line between its two points."""

    kind: Kind
    points: Any
    label: str = ""
    offset: float = 0


@dataclass(frozen=True)
class View:
    title: str
    shapes: Sequence[Shape]


def number(value: Any) -> float:
    return float(np.ravel(value)[0])


def _dimension(name: str, value: float, start: Any, end: Any, offset: float = 0) -> Shape:
    return Shape("dimension", [start, end], f"{name} = {value:.4g}", offset)


def _box(kind: Kind, left: float, right: float, bottom: float, top: float) -> Shape:
    return Shape(kind, [(left, bottom), (right, bottom), (right, top), (left, top)])


def _polar(radius: Any, angle: Any) -> Array:
    """The angle is from the top, clockwise."""
    return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)


def _sector(kind: Kind, inner: Any, outer: Any, angles: Array) -> Shape:
    return Shape(kind, np.concatenate([_polar(outer, angles), _polar(inner, angles)[::-1]]))


def pipe_section(rm: float, t: float, *cracks: Shape, load: str = "") -> View:
    """Across a pipe, with its crack at the top."""
    round_it = np.linspace(-np.pi, np.pi, 73)
    inner, outer = rm - t / 2, rm + t / 2
    shapes = [
        Shape("solid", _polar(outer, round_it)),
        Shape("hole", _polar(inner, round_it)),
        *cracks,
        _dimension("r_m", rm, (0, 0), _polar(rm, -2.3)),
        _dimension("t", t, (inner, 0), (outer, 0)),
    ]
    if load:
        shapes.append(Shape("load", [_polar(0.45 * inner, 2.6), _polar(inner, 2.6)], load))
    return View("across the pipe", shapes)


def through_arc(rm: float, t: float, theta_deg: float) -> list[Shape]:
    theta = np.radians(theta_deg)
    return [
        _sector("crack", rm - t / 2, rm + t / 2, np.linspace(-theta, theta, 25)),
        Shape("axis", [_polar(rm, -theta), (0, 0), _polar(rm, theta)]),
        Shape("label", [(0, 0.55 * rm)], f"2θ = {2 * theta_deg:.4g}°"),
    ]


def surface_arc(face: float, depth: float, c: float | None) -> Shape:
    """From the face with this radius; `depth` is negative inwards. Without c it is a ring."""
    along = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 61))
    if c is None:
        return _sector("crack", face, face + depth, np.linspace(-np.pi, np.pi, 73))
    return _sector("crack", face, face + depth * np.sqrt(1 - along**2), along * c / face)


def radial_slit(face: float, depth: float) -> Shape:
    return Shape("slit", [(0, face), (0, face + depth)])


def crack_plane(
    t: float, a: float | None, c: float | None, face: str, W: float | None = None
) -> View:
    """The wall in the plane of the crack: through it if there is no a, endless if there is no c."""
    half = 2 * t if c is None else max(1.25 * c, c + 0.6 * t)
    half = W / 2 if W is not None and 6 * half > W else half
    shapes = [_box("solid", -half, half, 0, t), _dimension("t", t, (half, 0), (half, t), -10)]
    if a is None or c is None:
        shapes.append(_box("crack", -(c or half), c or half, 0, a or t))
    else:
        phi = np.linspace(0, np.pi, 61)
        shapes.append(Shape("crack", np.column_stack([c * np.cos(phi), a * np.sin(phi)])))
    if a is not None:
        shapes += [
            Shape("axis", [(-half, a), (0, a)]),
            _dimension("a", a, (-half, 0), (-half, a), 10),
        ]
    if c is not None:
        shapes.append(_dimension("2c", 2 * c, (-c, 0), (c, 0), -14))
    if W is not None and half == W / 2:
        shapes.append(_dimension("W", W, (-half, t), (half, t), 12))
    cut = f", cut from W = {W:.4g}" if W is not None and half < W / 2 else ""
    return View(f"the crack's plane, {face} below{cut}", shapes)


def growing_front(t: float, fronts: Sequence[tuple[float, float]]) -> View:
    """Each front is a depth and a half length; the first is filled."""
    phi = np.linspace(0, np.pi, 61)
    outlines = [np.column_stack([c * np.cos(phi), a * np.sin(phi)]) for a, c in fronts]
    frame = [shape for shape in crack_plane(t, *fronts[-1], "").shapes if shape.kind != "crack"]
    shapes = [*frame, Shape("crack", outlines[0]), *(Shape("front", each) for each in outlines[1:])]
    return View("the front at equal steps of the life", shapes)


def loaded_strip(
    width: float, crack: tuple[float, float], load: str, weld: float | None = None
) -> View:
    """A pipe or a plate from the side, with the crack across it between two heights."""
    half = 0.9 * width
    shapes = [
        _box("solid", -half, half, -width / 2, width / 2),
        Shape("axis", [(-half, 0), (half, 0)]),
    ]
    if weld is not None:
        shapes.append(_box("weld", -weld / 2, weld / 2, -width / 2, width / 2))
        shapes.append(_dimension("L_w", weld, (-weld / 2, -width / 2), (weld / 2, -width / 2), -10))
    shapes.append(Shape("slit", [(0, crack[0]), (0, crack[1])]))
    for side in (-1, 1):
        arrow: Any = [(side * half, 0), (side * 1.35 * half, 0)]
        if load == "M":  # it opens the top
            turn = np.linspace(1, -1, 15)
            arrow = np.column_stack(
                [side * half * (1.05 + 0.2 * np.sin(1.1 * (turn + 1))), 0.4 * width * turn]
            )
        shapes.append(Shape("load", arrow, load))
    return View("from the side", shapes)


def elbow_side(rm: float, t: float, bend_radius: float, theta_deg: float) -> View:
    outer, turn = rm + t / 2, np.linspace(0, np.pi / 2, 25)
    near, far = bend_radius - outer, bend_radius + outer
    shapes = [
        _sector("solid", near, far, turn),
        _box("solid", -2 * outer, 0, near, far),
        Shape("axis", [(-2 * outer, bend_radius), *_polar(bend_radius, turn)]),
        Shape("slit", [(0, far), (0, bend_radius + outer * np.cos(np.radians(theta_deg)))]),
        _dimension("R", bend_radius, (0, 0), _polar(bend_radius, 0.9)),
    ]
    return View("from the side", shapes)


def specimen_side(a: float, W: float, B: float, length: float, bent: bool) -> View:
    half = length / 2
    shapes = [
        _box("solid", -half, half, 0, W),
        Shape("slit", [(0, 0), (0, a)]),
        Shape("axis", [(-half, a), (0, a)]),
        _dimension("a", a, (-half, 0), (-half, a), 10),
        _dimension("W", W, (half, 0), (half, W), -10),
    ]
    if bent:
        shapes.append(Shape("load", [(0, 1.8 * W), (0, W)], "P"))
        shapes += [Shape("load", [(x, -0.6 * W), (x, 0)]) for x in (-0.98 * half, 0.98 * half)]
    else:
        shapes += [Shape("load", [(0.6 * x, 1.4 * W), (x, 1.4 * W)], "P") for x in (-half, half)]
    return View(f"from the side; B = {B:.4g}", shapes)
