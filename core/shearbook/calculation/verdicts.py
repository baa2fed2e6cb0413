"""The checks of a calculated beam, and the verdict that they give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Mask, known
from shearbook.beam import statics
from shearbook.beam.columns import Beams
from shearbook.beam.notes import Kind
from shearbook.codes.clauses import torsion
from shearbook.models import detailing
from shearbook.result import Check, CheckId, Verdict
from shearbook.settings import Settings
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ModelInfo

VERDICTS: tuple[Verdict | None, ...] = (*get_args(Verdict), None)
PASS, FAIL, INCOMPLETE, NO_DEMAND = range(len(VERDICTS))
NO_CAPACITY = "The model gives this beam no capacity: see the warnings."
BEYOND_RANGE = "The beam is outside the model's range, so its capacity may be too high: see the warnings."
BEYOND_SPAN = "It needs m_ed_knm: the capacity is for the shear span's moment, and m_max_knm is more."


@dataclass(frozen=True)
class Compliance:
    """Every check of a batch. Only the `judged` beams have them: the valid ones with a shear force."""

    findings: Sequence[Finding]
    judged: Mask
    has_demand: Mask

    def __getitem__(self, id: CheckId) -> Finding:
        return next(finding for finding in self.findings if finding.id == id)

    def __contains__(self, id: CheckId) -> bool:
        """The checks of a torque or a flange are there only if some beam has one."""
        return any(finding.id == id for finding in self.findings)

    @cached_property
    def verdict(self) -> NDArray[np.uint8]:
        """Indices in VERDICTS."""
        fails, is_open = np.zeros(len(self.judged), dtype=bool), ~self.judged
        for finding in self.findings:
            fails |= finding.fails
            is_open |= finding.is_open
        fails &= self.judged
        code = fails.view(np.uint8) * np.uint8(FAIL) + (is_open & ~fails).view(np.uint8) * np.uint8(
            INCOMPLETE
        )
        code[~self.has_demand] = NO_DEMAND
        return code

    def checks(self, index: int) -> list[Check]:
        listed = (one for one in self.findings if one.concerns is None or one.concerns[index])
        return [finding.at(index) for finding in listed] if self.judged[index] else []


Judge = Callable[[Beams], Compliance]


def find_all(
    info: ModelInfo,
    beam: Beams,
    sheet: Sheet,
    settings: Settings,
    capacity: Capacity,
    *,
    is_ok: Mask,
    has_numbers: Mask,
) -> list[Finding]:
    has_demand = known(beam.v_ed_kn)
    newtons = capacity.design if has_numbers.all() else np.where(has_numbers, capacity.design, np.nan)
    if capacity.checks:
        others = capacity.checks(sheet.on("design").only(has_demand))
    else:
        others = detailing.check(info, beam, sheet.only(has_demand), settings, newtons)
        if capacity.arches is not None and capacity.arches.any():
            others = [
                detailing.with_arch(one, beam, sheet, capacity.arches) if one.id == "tension_bars" else one
                for one in others
            ]
    if not has_numbers.all():
        # The pull on the bars follows from how the beam carries its force.
        others = [
            replace(one, not_checked=[(~has_numbers, NO_CAPACITY), *one.not_checked])
            if one.id in ("tension_bars", *torsion.CHECKS)
            else one
            for one in others
        ]
    design = newtons / 1000
    demand = beam.shear_kn
    fails = (demand > design) | (design == 0)
    lacking = [(~has_numbers, NO_CAPACITY), (~is_ok & ~fails, BEYOND_RANGE)]
    lacking += [(note.rows & ~fails, note.notice.message) for note in sheet.notes if note.kind is Kind.DOUBT]
    if "m_max_knm" in beam.columns and "a_mm" in info.inputs:
        beyond = np.abs(beam.m_max_knm) * 1e6 > 1.05 * beam.shear_n * statics.moment_arm(beam)
        lacking.append((beyond & ~known(beam.m_ed_knm) & ~fails, BEYOND_SPAN))
    clause = info.source.rstrip(".") if info.kind == "code" else f"{info.id}: a research model, not a code"
    found = [Finding("resistance", clause, "kN", demand, design, fails, (), lacking), *others]
    if "member_type" in beam.columns:
        # A code warns of its minimum before it knows that the member is excused.
        excused = next(one.is_waived for one in others if one.id == "minimum_stirrups")
        sheet.withdraw("minimum_stirrups_required", excused & has_demand)
    return found
