"""A document as one self-contained HTML or PDF file."""

import base64
import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Literal

import jinja2
import matplotlib as mpl
import typst

from shearbook.reports.document import Block

Format = Literal["html", "pdf"]
MEDIA_TYPES = {"html": "text/html", "pdf": "application/pdf"}


def render(document: Block, format: Format) -> bytes:
    if format == "html":
        return _page().render(document).encode()
    # The text reaches Typst as data and never as source, so none of it can be markup.
    template, inputs = (files(__package__) / "report.typ").read_bytes(), {"document": json.dumps(document)}
    return typst.compile(template, font_paths=_fonts(), sys_inputs=inputs, format="pdf")


@cache
def _page() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["base64"] = lambda svg: base64.b64encode(svg.encode()).decode()
    return environment.from_string((files(__package__) / "report.html").read_text(encoding="utf-8"))


@cache
def _fonts() -> typst.Fonts:
    """DejaVu comes with Matplotlib. The machine's own fonts fill in the scripts that it lacks."""
    return typst.Fonts(font_paths=list(Path(mpl.get_data_path(), "fonts", "ttf").glob("DejaVuSans*.ttf")))
