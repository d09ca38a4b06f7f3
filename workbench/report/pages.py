"""Blocks as HTML pages that open offline, and as Markdown for a git host."""

import base64
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context, select_autoescape
from jinja2.runtime import Context
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from workbench import __version__
from workbench.core.blocks import Block, Chart, Folded, Gallery, Link, Name, Sketch, Verbatim, shown
from workbench.core.names import printable
from workbench.core.parallel import workers
from workbench.report.charts import as_svg
from workbench.report.drawing import view_as_svg
from workbench.report.typeset import typeset

_NUMBER = re.compile(r"[-+−±]?[\d.]+(e[-+]?\d+)?( %)?|–")
Figure = Chart | Sketch


@dataclass(frozen=True)
class Page:
    """A page of a site. One with a `menu` entry is linked from every other."""

    name: str
    title: str
    blocks: Sequence[Block]
    menu: str = ""
    files: Mapping[str, str] = field(default_factory=dict)  # that it links to


def _markdown_escape(text: str) -> str:
    return re.sub(r"([\\`*|<>\[\]$~&]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def anchor(heading: object) -> str:
    """As a git host makes it from the heading once that is typeset."""
    plain = re.sub(r"</?su[bp]>", "", typeset(str(heading), str))
    return re.sub(r"[^\w-]", "", plain.lower().replace(" ", "-"))


def _file(page: str, markdown: bool) -> str:
    return f"{'README' if page == 'index' else page}.md" if markdown else f"{page}.html"


def _escaped(text: str, markdown: bool) -> str:
    return _markdown_escape(text) if markdown else str(escape(text))


def _inline(value: Any, is_ours: bool, markdown: bool) -> str:
    if isinstance(value, Link):
        text = _inline(value.text, is_ours, markdown)
        target = value.page if "." in value.page else _file(value.page, markdown)
        target += "#" * bool(value.anchor) + value.anchor
        return f"[{text}]({target})" if markdown else f'<a href="{target}">{text}</a>'
    if isinstance(value, Name):
        return f"`{value}`" if markdown else f"<code>{_escaped(value, markdown)}</code>"
    if isinstance(value, Verbatim) or not is_ours:
        return _escaped(shown(value), markdown)
    return _typeset(shown(value), markdown)


@lru_cache(maxsize=4096)
def _typeset(text: str, markdown: bool) -> str:
    return typeset(text, partial(_escaped, markdown=markdown))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("workbench.report"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )

    @pass_context
    def text(context: Context, value: Any) -> Markup:
        return Markup(_inline(value, context["is_ours"], str(context.name).endswith(".md")))

    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "text": text,
        "md": _markdown_escape,
        "summary": lambda value: _inline(value, is_ours=True, markdown=False),
        "anchor": anchor,
        # Equations are the project's own text. A user's formula is shown as Code.
        "mathml": lambda latex: Markup(convert(latex, display="block")),
    }
    environment.tests["numeric"] = lambda cell: bool(_NUMBER.fullmatch(shown(cell)))
    environment.tests["wordy"] = lambda row: sum(len(shown(cell)) > 12 for cell in row) > 1
    return environment


def _render(template: str, title: str, blocks: Sequence[Block], **more: Any) -> str:
    settings = {"version": __version__, "menu": (), "sheet": False, "is_ours": True} | more
    page = _environment().get_template(template)
    return printable(page.render(title=title, blocks=blocks, **settings))


def _svg(figure: Figure) -> bytes:
    return as_svg(figure) if isinstance(figure, Chart) else view_as_svg(figure.view)


def _path(figure: Figure) -> str:
    return f"figures/{figure.name}.svg"


def _embedded(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(_svg(figure)).decode()


def single_page(title: str, blocks: Sequence[Block], *, sheet: bool = False) -> str:
    """One HTML file with its figures inside. A `sheet` is typeset, and set tight for A4."""
    return _render(
        "page.html", Verbatim(title), blocks, source=_embedded, sheet=sheet, is_ours=sheet
    )


def fragment(blocks: Sequence[Block]) -> str:
    """Text and tables as HTML with no page round them, so that a notebook keeps its own style."""
    return single_page("", blocks).partition("<main>")[2].rpartition("</main>")[0]


def _figures(blocks: Sequence[Block]) -> Iterator[Figure]:
    for block in blocks:
        if isinstance(block, Folded | Gallery):
            yield from _figures(block.blocks)
        elif isinstance(block, Figure):
            yield block


def site(pages: Iterable[Page], in_parallel: bool = False) -> dict[str, str | bytes]:
    """Each page as HTML and Markdown, and the figures that they share, by file name.

    The figures of one page are drawn while the next is worked out.
    """
    files: dict[str, str | bytes] = {}
    with workers(in_parallel) as pool:
        made, drawings = [], dict[str, Future[bytes]]()
        for page in pages:
            made.append(page)
            drawings |= {_path(each): pool.submit(_svg, each) for each in _figures(page.blocks)}
        menu = [Link(page.menu, page.name) for page in made if page.menu]
        for page in made:
            files |= page.files
            for template in ("page.html", "page.md"):
                text = _render(template, page.title, page.blocks, source=_path, menu=menu)
                files[_file(page.name, template == "page.md")] = text
        return files | {name: drawing.result() for name, drawing in drawings.items()}
