"""What every figure shares: its look, and its way to SVG."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib as mpl
from matplotlib.figure import Figure

INK, GREY, BLUE, RED, AMBER = "#1c2733", "#8a94a0", "#1f5f99", "#b3261e", "#b26a00"
STYLE: dict[str, object] = {
    "font.size": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,
    # The same figure gives the same bytes.
    "svg.hashsalt": "shearbook",
}

# Matplotlib's settings and font cache are shared by all threads.
_drawing = threading.Lock()


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Figure]:
    """In inches."""
    with _drawing, mpl.rc_context(STYLE):  # type: ignore[arg-type]
        yield Figure(figsize=(width, height), layout="constrained")


def to_svg(figure: Figure) -> str:
    buffer = io.StringIO()
    figure.savefig(
        buffer, format="svg", dpi=150, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return buffer.getvalue()
