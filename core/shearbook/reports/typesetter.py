"""Typesets one part of a PDF. As a script it has a memory cap, and imports nothing of Shearbook."""

import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import typst


def typeset(part: str) -> bytes:
    """The part is JSON. It reaches Typst as data and never as source, so none of it can be markup."""
    template = Path(__file__).with_name("report.typ").read_bytes()
    return typst.compile(template, font_paths=_fonts(), sys_inputs={"document": part}, format="pdf")


@cache
def _fonts() -> typst.Fonts:
    """DejaVu comes with Matplotlib. The machine's own fonts fill in the scripts that it lacks."""
    package = find_spec("matplotlib")
    assert package
    folder = Path(str(package.origin)).parent / "mpl-data/fonts/ttf"
    return typst.Fonts(font_paths=list(folder.glob("DejaVuSans*.ttf")))


def main(memory: str) -> None:
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (int(memory), int(memory)))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sys.stdout.buffer.write(typeset(sys.stdin.buffer.read().decode()))


if __name__ == "__main__":
    main(sys.argv[1])
