"""Formulas as trees of allowed operations, evaluated with exact derivatives.

A tree keeps the user's own arrangement, and its cost is bounded by its size; a computer algebra
system would rewrite it, and would try to work out 9**9**9 exactly.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Node:
    """`kind` is number, column, parameter, neg, one of + - * / ^, or a function's name.

    A `call` is a user's own `function` of its children, and is differentiated by differences.
    """

    kind: str
    children: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    function: Callable[..., Any] | None = None

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def names(self, kind: str) -> list[str]:
        """The columns or parameters, in order of appearance."""
        return [name for of_kind, name in self._named if of_kind == kind]

    @cached_property
    def parameters(self) -> frozenset[str]:
        own = frozenset([self.name] * (self.kind == "parameter"))
        return own.union(*(child.parameters for child in self.children))

    @cached_property
    def _named(self) -> list[tuple[str, str]]:
        return list(dict.fromkeys((node.kind, node.name) for node in self.walk() if node.name))


def number(value: float) -> Node:
    return Node("number", value=float(value))


def apply(kind: str, *children: Node) -> Node:
    return Node(kind, children)


# Each function with its derivative, given the argument and the value.
FUNCTIONS: dict[str, tuple[Callable[[Any], Any], Callable[[Any, Any], Any]]] = {
    "exp": (np.exp, lambda x, f: f),
    "log": (np.log, lambda x, f: 1 / x),
    "log10": (np.log10, lambda x, f: 1 / (x * np.log(10))),
    "sqrt": (np.sqrt, lambda x, f: 0.5 / f),
    "abs": (np.abs, lambda x, f: np.sign(x)),
    "sin": (np.sin, lambda x, f: np.cos(x)),
    "cos": (np.cos, lambda x, f: -np.sin(x)),
    "tan": (np.tan, lambda x, f: 1 + f**2),
    "asin": (np.arcsin, lambda x, f: 1 / np.sqrt(1 - x**2)),
    "acos": (np.arccos, lambda x, f: -1 / np.sqrt(1 - x**2)),
    "atan": (np.arctan, lambda x, f: 1 / (1 + x**2)),
    "sinh": (np.sinh, lambda x, f: np.cosh(x)),
    "cosh": (np.cosh, lambda x, f: np.sinh(x)),
    "tanh": (np.tanh, lambda x, f: 1 - f**2),
}
_UNARY = FUNCTIONS | {"neg": (np.negative, lambda x, f: -1.0)}
# Each operator with its derivatives by the left and the right operand.
_BINARY: dict[str, tuple[Callable[..., Any], ...]] = {
    "+": (np.add, lambda a, b, f: 1.0, lambda a, b, f: 1.0),
    "-": (np.subtract, lambda a, b, f: 1.0, lambda a, b, f: -1.0),
    "*": (np.multiply, lambda a, b, f: b, lambda a, b, f: a),
    "/": (np.divide, lambda a, b, f: 1 / b, lambda a, b, f: -f / b),
    "^": (
        np.power,
        lambda a, b, f: b * a ** (b - 1),
        lambda a, b, f: np.where(f == 0, 0, f * np.log(a)),
    ),
    "min": (np.minimum, lambda a, b, f: 1.0 * (a <= b), lambda a, b, f: 1.0 * (a > b)),
    "max": (np.maximum, lambda a, b, f: 1.0 * (a >= b), lambda a, b, f: 1.0 * (a < b)),
}
CHOOSERS = ("min", "max")
Slopes = dict[str, Any]


def _differences(node: Node, arguments: list[Any], by: Collection[str]) -> Slopes:
    assert node.function is not None
    slopes = {}
    for place, child in enumerate(node.children):
        if child.kind == "parameter" and child.name in by:
            step = 1e-5 * abs(arguments[place]) or 1e-8
            ends = [
                [*arguments[:place], arguments[place] + h, *arguments[place + 1 :]]
                for h in (step, -step)
            ]
            slopes[child.name] = (node.function(*ends[0]) - node.function(*ends[1])) / (2 * step)
    return slopes


def _value(node: Node, columns: Mapping[str, Any], values: Mapping[str, Any]) -> Any:
    kind, children = node.kind, node.children
    if kind in _BINARY:
        first, second = children
        return _BINARY[kind][0](_value(first, columns, values), _value(second, columns, values))
    if kind == "number":
        return np.float64(node.value)
    if kind in ("column", "parameter"):
        return (columns if kind == "column" else values)[node.name]
    function = node.function or _UNARY[kind][0]
    return function(*(_value(child, columns, values) for child in children))


def _forward(
    node: Node, columns: Mapping[str, Any], values: Mapping[str, Any], by: Collection[str]
) -> tuple[Any, Slopes]:
    if not by or node.parameters.isdisjoint(by):
        return _value(node, columns, values), {}
    if node.kind == "parameter":
        return values[node.name], {node.name: 1.0}
    operands = [_forward(child, columns, values, by) for child in node.children]
    arguments = [value for value, _ in operands]
    if node.function is not None:
        return node.function(*arguments), _differences(node, arguments, by)
    rules: Any = _BINARY.get(node.kind) or _UNARY[node.kind]
    function, *derivatives = rules
    result = function(*arguments)
    slopes: Slopes = {}
    for (_, inner), derivative in zip(operands, derivatives, strict=True):
        factor = derivative(*arguments, result) if inner else 1.0
        unit = isinstance(factor, float) and factor == 1
        for name, slope in inner.items():
            term = slope if unit else factor * slope
            if node.kind not in ("+", "-", "neg") and np.isnan(term).any():
                # Zero times infinity, as for √(b x) at 0 or past an overflow, is zero here.
                term = np.where((slope == 0) | (factor == 0), 0, term)
            slopes[name] = slopes[name] + term if name in slopes else term
    return result, slopes


def differentiate(
    node: Node, columns: Mapping[str, Any], values: Mapping[str, Any], by: Collection[str]
) -> tuple[Any, Slopes]:
    """The value, and its derivative by each of the parameters `by`."""
    try:
        with np.errstate(all="ignore", over="raise"):
            return _forward(node, columns, {k: np.float64(x) for k, x in values.items()}, by)
    except FloatingPointError:  # an inner exponential may overflow in a model that stays finite
        with np.errstate(all="ignore"):
            wide = {name: np.asarray(x, dtype=np.longdouble) for name, x in columns.items()}
            value, slopes = _forward(
                node, wide, {k: np.longdouble(x) for k, x in values.items()}, by
            )
            return np.float64(value), {name: np.float64(slope) for name, slope in slopes.items()}


def evaluate(node: Node, columns: Mapping[str, Any], values: Mapping[str, Any]) -> Any:
    return differentiate(node, columns, values, ())[0]


def substituted(node: Node, values: Mapping[str, float]) -> Node:
    """With numbers in place of some parameters."""
    if node.kind == "parameter" and node.name in values:
        return number(values[node.name])
    if not values:
        return node
    return replace(node, children=tuple(substituted(child, values) for child in node.children))


def slope_along(
    node: Node, column: str, columns: Mapping[str, Any], values: Mapping[str, Any]
) -> Any:
    """The derivative by a column."""
    if node.function is not None:
        step = 1e-5 * np.where(columns[column] == 0, 1e-3, np.abs(columns[column]))
        ends = [
            evaluate(node, {**columns, column: columns[column] + h}, values) for h in (step, -step)
        ]
        return (ends[0] - ends[1]) / (2 * step)

    def shifted(part: Node) -> Node:
        if part.kind == "column" and part.name == column:
            return apply("+", part, Node("parameter", name="~"))
        return replace(part, children=tuple(map(shifted, part.children)))

    slope = differentiate(shifted(node), columns, {**values, "~": 0.0}, {"~"})[1].get("~", 0.0)
    return np.broadcast_to(slope, np.shape(columns[column]))


def _degree(node: Node, parameters: Collection[str]) -> int:
    """0 if free of the parameters, 1 if linear in them together, more otherwise."""
    if node.parameters.isdisjoint(parameters):
        return 0
    if node.kind == "parameter":
        return 1
    degrees = [_degree(child, parameters) for child in node.children]
    if node.kind in ("+", "-", "neg"):
        return max(degrees)
    if node.kind == "*":
        return sum(degrees)
    if node.kind == "/" and not degrees[1]:
        return degrees[0]
    return 2 * any(degrees)


def linear_parameters(node: Node, candidates: Collection[str]) -> list[str]:
    """As many of the candidates as can be found together by one linear solve."""
    if _degree(node, set(candidates)) <= 1:
        return list(candidates)
    chosen: list[str] = []
    for name in candidates:
        if _degree(node, {*chosen, name}) <= 1:
            chosen.append(name)
    return chosen


def solve_for(left: Node, right: Node, column: str) -> Node | None:
    """The column's value where left = right, if it occurs once and each step can be undone."""
    if sum(node.kind == "column" and node.name == column for node in left.walk()) != 1:
        return None
    while left.kind != "column":
        first = column in left.children[0].names("column")
        other = left.children[-1 if first else 0]
        undone = {
            "neg": apply("neg", right),
            "log": right.children[0] if right.kind == "log" else apply("exp", right),
            "exp": apply("log", right),
            "log10": right.children[0] if right.kind == "log10" else apply("^", number(10), right),
            "sqrt": apply("^", right, number(2)),
            "+": apply("-", right, other),
            "*": apply("/", right, other),
            "-": apply("+", right, other) if first else apply("-", other, right),
            "/": apply("*", right, other) if first else apply("/", other, right),
            "^": apply("^", right, apply("/", number(1), other)) if first else None,
        }.get(left.kind)
        if undone is None:
            return None
        left, right = left.children[0 if first else 1], undone
    return right
