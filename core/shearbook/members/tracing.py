"""What a member's sheet shows: its zones, its envelope, and its governing sections step by step."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from shearbook.beam.columns import Beams
from shearbook.beam.record import derived, record_of
from shearbook.members.adjusting import CONCRETE, SECTION, STRUTS
from shearbook.members.judging import ORIGINS, Checked, check_stations
from shearbook.members.reducing import Worst
from shearbook.members.result import Envelope, MemberResult, Section, Zone
from shearbook.members.sections import FACES, HAS_BARS
from shearbook.members.segments import is_first, is_last
from shearbook.members.stations import COMPRESSED_FACE, REDUCED_SHEAR, WHOLE_SHEAR
from shearbook.members.zoning import Plan
from shearbook.result import CheckId, Step
from shearbook.settings import Settings

MOST_POINTS = 400  # of an envelope, beside its jumps


def layout_of(plan: Plan) -> dict[str, Any]:
    if plan.problems or np.isnan(plan.length):
        return {}
    zones = [
        Zone(from_mm=start, to_mm=end, **{kind: piece.text for kind, piece in pieces.items()})
        for start, end, pieces in plan.stretches
    ]
    faces = plan.fields.get("support_start_mm", 0), plan.length - plan.fields.get("support_end_mm", 0)
    return {"reinforcement": zones, "faces_mm": [float(one) for one in faces]}


def traced(result: MemberResult, worst: Worst, place: int, settings: Settings) -> MemberResult:
    """`place` is the member's among those that have stations."""
    governed: dict[int, list[CheckId]] = {}
    for check in result.checks:
        if check.state != "not_required":
            governed.setdefault(int(worst.rows[check.id][place]), []).append(check.id)
    sections = [_section(worst, row, ids, result.name, settings) for row, ids in governed.items()]
    return result.model_copy(update={"sections": sections, "envelope": _envelope(worst, place)})


def _section(worst: Worst, row: int, governs: list[CheckId], name: str | None, settings: Settings) -> Section:
    loaded, station = worst.judged.loaded, worst.checked.stations.take(np.array([row]))
    section = int(station.section[0])
    checked = check_stations(loaded, station, worst.judged.model, settings, traced=True)
    record = loaded.sections.records[section] | record_of(Beams(1, checked.actions), 0)
    # A lone beam says where each of its numbers came from.
    origins = [one.notice for one in derived(record, loaded.supply).notes if one.notice.code in ORIGINS]
    result = checked.calculation.result(0, name)
    return Section(
        governs=governs,
        combination=loaded.combinations[station.combination[0]],
        x_mm=station.x[0],
        face=FACES[section % 2],
        remarks=list(_remarks(worst, row, governs, result.steps)),
        beam=record,
        result=result.model_copy(update={"assumptions": [*origins, *result.assumptions]}),
    )


def _remarks(worst: Worst, row: int, governs: list[CheckId], steps: list[Step]) -> Iterator[str]:
    checked, stations = worst.checked, worst.checked.stations
    role, shear, face = stations.role[row], abs(stations.shear[row]), FACES[stations.section[row] % 2]
    if role == REDUCED_SHEAR and stations.v_ed_kn[row] < shear:
        yield f"Beside a direct support, {shear:.5g} kN is reduced to {stations.v_ed_kn[row]:.5g} kN."
    if role == WHOLE_SHEAR:
        yield "These checks take the whole shear. The resistance is checked for the reduced one."
    if "resistance" in governs and checked.resisted_by[row] != SECTION:
        yield _beside_support(checked, row, steps)
    if np.isnan(stations.moment[row]):
        yield "The forces give no moment, so the worse face is taken."
    elif not stations.by_moment[row] and role != COMPRESSED_FACE:
        yield "The moment is near zero, so each face that is in tension beside this section is checked."
    if worst.judged.loaded.sections.lacks[stations.section[row]] != HAS_BARS:
        yield f"There are no {face} bars here, so the other face's are used, with no moment."
    if "tension_bars" not in governs:
        return
    own, lone = (
        one["tension_bars"].demand[row] for one in (checked.compliance, checked.calculation.compliance)
    )
    if not own < lone:
        return
    moment, depth = abs(stations.moment[row]), worst.judged.loaded.sections.beams.d_mm[stations.section[row]]
    if role == COMPRESSED_FACE and np.isclose(own, max(lone - 1000 * moment / depth, 0)):
        working = (
            "The moment compresses this face: max(F_td − M/d, 0) = "
            f"max({lone:.5g} − {moment:.5g}/{depth / 1000:.4g}, 0)"
        )
    else:
        working = (
            f"The top bars carry no more than over the support: {stations.peak[row]:.5g} kN·m over "
            "0.9·d or z_mm, with half of any tension"
        )
    yield f"{working}. That gives {own:.5g} kN, in place of the section's {lone:.5g} kN."


def _beside_support(checked: Checked, row: int, steps: list[Step]) -> str:
    resistance, clear = checked.compliance["resistance"], checked.stations.clear_span[row]
    demand, limit = resistance.demand[row], resistance.limit[row]
    if checked.resisted_by[row] == STRUTS:
        same = [one.symbol for one in steps if np.isclose(one.value, limit)]
        source = same[0] if same else "the code's limit for the web with its safety factor, at 45° in a truss"
        return f"The struts govern, with the whole {demand:.5g} kN against {limit:.5g} kN: {source}."
    carrier = (
        "The section without its stirrups"
        if checked.resisted_by[row] == CONCRETE
        else "0.75·a_v·(A_sw/s)·f_ywd·sin α"
    )
    return (
        f"A load is at a_v = {clear:.5g} mm from the face, so β = a_v/(2·d) on its share leaves "
        f"{demand:.5g} kN. {carrier} gives {limit:.5g} kN."
    )


def _envelope(worst: Worst, place: int) -> Envelope:
    """Each combination and face is straight between its stations."""
    checked, stations = worst.checked, worst.checked.stations
    rows = np.flatnonzero((stations.member == worst.members[place]) & checked.carries_shear)
    resistance, x = checked.compliance["resistance"], np.round(stations.x[rows], 3)
    # The right side of a position is a hair further on, so that interpolation keeps a step.
    along = x + 1e-4 * ~stations.is_before[rows]
    diagram, places = stations.diagram[rows], np.unique(along)
    if len(places) > MOST_POINTS:
        is_new = is_first(np.round(places, 3))
        keep = ~(is_new & is_last(is_new)) | is_first(np.floor(places / places[-1] * MOST_POINTS))
        keep[[-1, *np.searchsorted(places, along[rows == worst.rows["resistance"][place]])]] = True
        places = places[keep]
    with np.errstate(all="ignore"):
        values = np.array([np.abs(stations.shear[rows]), resistance.demand[rows], resistance.limit[rows]])
        used = np.nan_to_num(values[1] / values[2], nan=1, posinf=np.inf)
        shear, best, worst_use = np.zeros(len(places)), np.zeros((2, len(places))), np.full(len(places), -1.0)
        for number in np.unique(diagram):
            own = np.flatnonzero(diagram == number)
            own = own[np.lexsort((-used[own], along[own]))]
            own = own[is_first(along[own])]
            force, demand, limit = (np.interp(places, along[own], one[own]) for one in values)
            is_within = (places >= x[own[0]]) & (places <= x[own[-1]] + 1e-3)
            use = np.where(is_within, np.nan_to_num(demand / limit, nan=1, posinf=np.inf), -1)
            best, worst_use = np.where(use > worst_use, [demand, limit], best), np.maximum(use, worst_use)
            shear = np.maximum(shear, force * is_within)
    return Envelope(
        x_mm=np.round(places, 3).tolist(),
        shear_kn=np.round(shear, 3).tolist(),
        demand_kn=np.round(best[0], 3).tolist(),
        design_kn=[one if np.isfinite(one) else None for one in np.round(best[1], 3).tolist()],
    )
