"""A document's blocks as HTML."""

import base64
from collections.abc import Iterator, Sequence
from functools import cache

import jinja2

from shearbook.reports.document import Block, text
from shearbook.reports.mathml import mathml


def page(document: Block) -> Iterator[str]:
    return _templates().get_template("report.html").generate(document)


def fragment(
    title: str | None, blocks: Sequence[Block], folded: Sequence[tuple[str, list[Block]]] = ()
) -> str:
    """For a page that is someone else's, such as a notebook."""
    return _templates().get_template("fragment.html").render(title=text(title), blocks=blocks, folded=folded)


def bare(blocks: Sequence[Block]) -> str:
    """For a page that may have no inline style. It links `styles`, and gives the class `shearbook`."""
    return str(_templates().get_template("blocks.html").module.show(blocks))  # type: ignore[attr-defined]


@cache
def styles() -> str:
    return _templates().get_template("report.css").render()


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("shearbook.reports", "."),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["base64"] = lambda svg: base64.b64encode(svg.encode()).decode()
    environment.filters["mathml"] = mathml
    return environment
