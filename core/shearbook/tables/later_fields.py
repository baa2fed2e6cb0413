"""Fields that came after the first release, which carried their columns through unread.

Such a column never refuses a file, or makes invalid a row that has its numbers: see `leniency`.
JSON is as strict about these fields as about any.
"""

import re

from shearbook.beam.fields import GROUPS, MATERIALS
from shearbook.tables.table import Heading

# A test holds this to the fields that the first release lacks.
LATER_FIELDS = (
    *("member_type", "m_max_knm", "z_mm", "cover_mm", "stirrup_diameter_mm", "as2_mm2", "t_ed_knm"),
    *MATERIALS,
    *(
        field.name
        for group in ("Notation", "Flanges", "Prestress", "Short spans", "Unfactored dead load")
        for field in GROUPS[group]
    ),
)
# These ease a check, so a wrong guess would pass a beam. "Mmax" is often the design moment, or of the other
# sign, and a schedule's "Slab" or "Minor" need not be what a code excuses from stirrups. "z" may be a level.
BY_NAME_ONLY = ("member_type", "m_max_knm", "z_mm")
# Short symbols that also stand for a thickness, a temperature or a length. Their unit tells.
SHORT_SYMBOLS = ("t", "mt", "z", "ap", "ep", "dp", "cc")
NO_FORCE = re.compile(r"°?[cfk]|°|deg[cf]?|s|sec|min|h|d|days?")
# Headings that are no field's, but whose numbers could lower a capacity.
LOOKALIKES = {
    "t_ed_knm": re.compile(
        r"tor(sion|que)|^((max|min)_)?t_?(u|ed|sd)(_|max|min|$)|^(m_?x|m_?tor|twist)(_|$)"
    ),
    "prestress_kn": re.compile(r"pre_?stress|(jacking|tendon|pt)_force|^(pe|pm0?|fse|fpe)(_|$)"),
    "duct_widths_mm": re.compile(r"(^|_)ducts?(_|$)"),
    "tendon_slope_deg": re.compile(r"slope|inclination"),
    "recycled_aggregate_pct": re.compile(r"recycled_(coarse_|concrete_)?agg|(^|_)rca(_|$)"),
    "transmission_ratio": re.compile(r"transmission|transfer_length"),
}


def lookalike(name: str) -> str | None:
    """The field that a heading, as `plain_name` gives it, may be about."""
    return next((field for field, pattern in LOOKALIKES.items() if pattern.search(name)), None)


def left_out(heading: Heading, why: str, may_hold: str | None = None) -> Heading:
    return Heading(
        text=heading.text,
        field=None,
        letter=heading.letter,
        place=heading.place,
        why_unused=why,
        may_hold=may_hold or heading.field,
    )
