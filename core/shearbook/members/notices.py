"""What a member's result says of its faults, and of the rules that its stations went through."""

import numpy as np

from shearbook.arrays import Mask
from shearbook.beam.notes import Kind, Note
from shearbook.members.code_rules import rules_of
from shearbook.members.fields import BAR_AMOUNTS
from shearbook.members.judging import Checked, Judged
from shearbook.members.schedule import Entry
from shearbook.members.sections import FACES
from shearbook.members.spans import LONGEST, shortest
from shearbook.members.stations import REDUCED_SHEAR, SLIGHT_TENSION_MPA, SLIGHT_TORQUE
from shearbook.members.zoning import Plan
from shearbook.result import Notice


def faults_of(entry: Entry, plan: Plan) -> list[Notice]:
    """A row that its reader found wrong keeps only those reasons: its other faults may follow from them."""
    if entry.faults:
        return list(entry.faults)
    faults = []
    for code, field, message in plan.problems:
        parts = field.split(".")
        names = field, f"{parts[0]}.{parts[-1]}", parts[0]
        column = next((f", column {entry.columns[name]}" for name in names if name in entry.columns), "")
        place = "" if entry.row is None else f"Row {entry.row}{column}: "
        faults.append(Notice(code=code, message=f"{place}{field} {message}."))
    return faults


def of_stations(judged: Judged, checked: Checked) -> tuple[list[Note], list[Note]]:
    """The warnings and the assumptions."""
    stations, info, plans = checked.stations, judged.model.info, judged.loaded.plans
    notes = []

    def note(kind: Kind, rows: Mask, code: str, message: str) -> None:
        if rows.any():
            notes.append(Note(kind, Notice(code=code, message=message), rows))

    is_direct = np.array([plan.fields.get("direct_support") is True for plan in plans])[stations.member]
    if allowance := rules_of(info).allowance:
        said = (
            f"Beside a direct support the shear is reduced by {allowance.clause}, and the struts carry "
            "all of it. The loads must be on top, the support must press on the web, and the bars must be "
            "anchored."
        )
        note(Kind.ASSUMPTION, stations.role == REDUCED_SHEAR, "reduced_at_support", said)
    else:
        note(Kind.WARNING, is_direct, "direct_support_ignored", "The model has no rule for direct_support.")
    said = (
        f"The shear span is M/V, kept within {shortest(info):g}·d to {LONGEST:g}·d, and at least the "
        "combination's greatest moment over its greatest shear."
    )
    note(Kind.ASSUMPTION, np.full(len(stations.x), info.kind == "research"), "assumed_a_mm", said)
    said = f"A torque below {SLIGHT_TORQUE:.0%} of the cracking torque is left out."
    note(Kind.ASSUMPTION, (stations.torque != 0) & np.isnan(stations.t_ed_knm), "slight_torque", said)
    said = f"An axial tension below {SLIGHT_TENSION_MPA:g} MPa is left out."
    note(Kind.ASSUMPTION, (stations.axial != 0) & np.isnan(stations.n_ed_kn), "slight_tension", said)
    shared = [
        any(name in p.fields for name in BAR_AMOUNTS) and not any(map(p.describes, FACES)) for p in plans
    ]
    if any(shared):
        sags, hogs = (
            np.bincount(stations.member[stations.by_moment & (stations.is_top == top)], minlength=len(plans))
            > 0
            for top in (False, True)
        )
        said = "The member sags and hogs, so its bars count at both faces. If not, give top and bottom."
        note(Kind.WARNING, (sags & hogs & shared)[stations.member], "bars_at_both_faces", said)
    calculation = checked.calculation
    return (
        [*calculation.warnings, *(one for one in notes if one.kind is Kind.WARNING)],
        [*(one for one in notes if one.kind is Kind.ASSUMPTION), *calculation.assumptions],
    )
