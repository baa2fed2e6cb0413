"""The sign of a table's axial force. Shearbook counts compression as positive, and most programs tension."""

import re
from collections.abc import Sequence

from shearbook.tables.options import ReadOptions
from shearbook.tables.symbols import parted
from shearbook.tables.table import Axial, Heading

AXIAL_OPTIONS = "Give the option axial=tension-positive or axial=compression-positive."
OF_SAF = {"resulton", "resultfor", "sectionat"}


def program_of(titles: Sequence[str]) -> str | None:
    """The layouts that are known to count tension as positive."""
    symbols = {parted(title)[0] for title in titles}
    if {"p", "v2"} <= symbols and symbols & {"v3", "m2", "m3"}:
        return "ETABS or SAP2000"
    return "SAF" if {"n", "vz"} <= symbols and symbols & OF_SAF else None


def axial_sign(heading: Heading, options: ReadOptions, program: str | None) -> Axial | None:
    """The option holds for any column, and a program's convention for its own. None if nothing says."""
    symbol = parted(heading.text)[0]
    if options.axial:
        return options.axial
    if program and symbol in ("p", "n"):
        return "tension-positive"
    return "compression-positive" if re.fullmatch(r"n(ed|sd|u)", symbol) else None
