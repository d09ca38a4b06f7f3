"""The parts of a page, as data. All text is plain; the renderers escape it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Mark = Literal["line", "dashed", "dotted", "dots", "rings", "squares", "star"]
Tone = Literal["", "good", "bad", "caution"]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Text:
    """A paragraph; with a tone, a banner."""

    text: str
    tone: Tone = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Equation:
    latex: str
    label: str = ""


@dataclass(frozen=True)
class Code:
    text: str
    label: str = ""


@dataclass(frozen=True)
class Listing:
    """A table. A `folded` one is closed until the reader opens it."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""
    folded: bool = False


@dataclass(frozen=True)
class Series:
    x: Any
    y: Any
    label: str = ""
    mark: Mark = "line"
    colour: int | None = None  # a place in the palette; None is black


@dataclass(frozen=True)
class Panel:
    x_label: str
    y_label: str
    series: Sequence[Series]
    title: str = ""
    log: Literal["", "x", "y", "xy"] = ""
    from_zero: bool = False
    y_range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Chart:
    """Panels in rows of `columns`, over one legend. Only a `typeset` chart reads $…$ as TeX."""

    name: str
    caption: str
    panels: Sequence[Panel]
    columns: int = 3
    typeset: bool = True


Block = Heading | Text | Bullets | Equation | Code | Listing | Chart


def shown(value: Any, digits: int = 5) -> str:
    """A cell or a result as people read it."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        whole = 10**digits <= abs(value) < 1e9
        return f"{value:.0f}" if whole else f"{value + 0:.{digits}g}"
    if isinstance(value, list | tuple):
        return ", ".join(shown(item, digits) for item in value)
    return str(value)


def shown_point(point: Mapping[str, Any], digits: int = 5) -> str:
    return ", ".join(f"{name} = {shown(value, digits)}" for name, value in point.items())


def span(values: Iterable[float], form: str = "+.1f") -> str:
    """The least and the greatest of some numbers.

    >>> span([11.38, -7.58, 0])
    '−7.6 to +11.4'
    """
    known = [float(value) for value in values if not math.isnan(value)]
    ends = [format(min(known), form), format(max(known), form)] if known else ["–"]
    return " to ".join(dict.fromkeys(ends)).replace("-", "−").replace("e−", "e-")
