"""Blocks as an HTML page that opens offline, and as Markdown for a git host."""

import base64
import re
from collections.abc import Callable, Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape
from latex2mathml.converter import convert
from markupsafe import Markup

from workbench import __version__
from workbench.blocks import Block, Chart, shown
from workbench.names import printable
from workbench.report.charts import as_svg

_NUMBER = re.compile(r"[-+−±]?[\d.]+(e[-+]?\d+)?|–")


def _markdown_text(value: Any) -> str:
    return re.sub(r"([\\`*|<>\[\]$~&]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(shown(value).split()))


def _render(template: str, title: str, blocks: Sequence[Block], **more: Any) -> str:
    environment = Environment(
        loader=PackageLoader("workbench.report"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "shown": shown,
        "md": _markdown_text,
        "anchor": lambda text: re.sub(r"[^\w-]", "", text.lower().replace(" ", "-")),
        # Equations are the project's own text. A user's formula is shown as Code.
        "mathml": lambda latex: Markup(convert(latex, display="block")),
    }
    environment.tests["numeric"] = lambda cell: bool(_NUMBER.fullmatch(shown(cell)))
    page = environment.get_template(template)
    return printable(page.render(title=title, blocks=blocks, version=__version__, **more))


def _figure_path(chart: Chart) -> str:
    return f"figures/{chart.name}.svg"


def _embedded(chart: Chart) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(as_svg(chart)).decode()


def _html(title: str, blocks: Sequence[Block], source: Callable[[Chart], str], sheet: bool) -> str:
    return _render("page.html", title, blocks, source=source, sheet=sheet)


def single_page(title: str, blocks: Sequence[Block], *, sheet: bool = False) -> str:
    """One HTML file with its figures inside. A `sheet` is set tight, to print on one page."""
    return _html(title, blocks, _embedded, sheet)


def site(title: str, blocks: Sequence[Block]) -> dict[str, str | bytes]:
    """index.html, README.md and the figures that they share, by file name."""
    files: dict[str, str | bytes] = {
        _figure_path(b): as_svg(b) for b in blocks if isinstance(b, Chart)
    }
    files["README.md"] = _render("page.md", title, blocks, source=_figure_path)
    files["index.html"] = _html(title, blocks, _figure_path, sheet=False)
    return files
