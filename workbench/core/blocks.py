"""The parts of a page, as data. All text is plain; the renderers escape it."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from workbench.core.sketches import View

Mark = Literal[
    "line", "dashed", "dotted", "dots", "rings", "squares", "star", "wide", "band", "mesh"
]
Tone = Literal["", "good", "bad", "unsure", "caution"]


class Verbatim(str):
    """Text that may be a user's, and so is never typeset."""


class Name(str):
    """One of the program's own names, to be shown as it is typed."""


@dataclass(frozen=True)
class Link:
    """To another page of the report, or to one of its files; in a terminal, plain text."""

    text: str
    page: str
    anchor: str = ""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Text:
    """A paragraph; with a tone, a banner."""

    text: "str | Link"
    tone: Tone = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str | Link]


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
    z: Any = None  # in a panel with a z_label; for a mesh, x, y and z are grids


@dataclass(frozen=True)
class Panel:
    x_label: str
    y_label: str
    series: Sequence[Series]
    title: str = ""
    log: Literal["", "x", "y", "xy"] = ""
    from_zero: bool = False
    y_range: tuple[float, float] | None = None
    legend: Any = ""  # the corner for a legend of its own
    z_label: str = ""  # makes it a picture in three dimensions
    ends: bool = False  # each curve is named at its end, as in a handbook, and not in a legend


@dataclass(frozen=True)
class Chart:
    """Panels in rows of `columns`, over one legend; 0 columns is one picture of a gallery.

    Only a `typeset` chart reads $…$ as TeX.
    """

    name: str
    caption: str
    panels: Sequence[Panel]
    columns: int = 3
    typeset: bool = True


@dataclass(frozen=True)
class Sketch:
    name: str
    view: "View"

    @property
    def caption(self) -> str:
        return f"{self.view.title[0].upper()}{self.view.title[1:]}. To scale, in mm."


@dataclass(frozen=True)
class Gallery:
    """Figures side by side, as far as the page is wide."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Folded:
    """Detail that is hidden until the reader opens it. `tag` is a verdict."""

    summary: str
    blocks: Sequence["Block"]
    tag: str = ""
    is_open: bool = False


Block = Heading | Text | Bullets | Equation | Code | Listing | Chart | Sketch | Gallery | Folded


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
    >>> span([-0.0, 2817], "+.3g")
    '0 to +2820'
    """
    known = [float(value) for value in values if not math.isnan(value)]
    ends = [format(min(known), form), format(max(known), form)] if known else ["–"]
    # No sign on a zero, and no exponent on a few thousand.
    ends = [re.sub(r"^[-+](?=0\.?0*$)", "", end) for end in ends]
    ends = [f"{float(end):{form[0].strip('.')}.0f}" if "e+03" in end else end for end in ends]
    return " to ".join(dict.fromkeys(ends)).replace("-", "−").replace("e−", "e-")
