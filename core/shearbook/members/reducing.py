"""From the stations' checks to each member's result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shearbook.arrays import Column, Indices, Mask
from shearbook.beam.json_values import is_text
from shearbook.calculation.running import STATUSES
from shearbook.members import notices
from shearbook.members.judging import Checked, Judged
from shearbook.members.result import Governing, MemberCheck, MemberResult
from shearbook.members.segments import greatest_at, is_first, run_of
from shearbook.members.stations import REDUCED_SHEAR
from shearbook.result import CheckId, Notice, Verdict
from shearbook.sheet.checks import Finding

RULES_VERSION = 1
NO_FORCES = Notice(
    code="no_forces", message="The member has no forces: give a table of them, or w_ed_kn_m or point_loads."
)


@dataclass(frozen=True)
class Worst:
    """Of each member that has stations, in their order."""

    judged: Judged
    checked: Checked

    @cached_property
    def _opens(self) -> Mask:
        return is_first(self.checked.stations.member)

    @cached_property
    def starts(self) -> Indices:
        return np.flatnonzero(self._opens)

    @cached_property
    def members(self) -> list[int]:
        return [int(one) for one in self.checked.stations.member[self.starts]]

    @cached_property
    def _run(self) -> Indices:
        return run_of(self._opens)

    @cached_property
    def _precedence(self) -> Column:
        """Among equals the greater shear wins, then one that is not reduced, then the nearer to an end."""
        stations = self.checked.stations
        shear, along = stations.v_ed_kn, stations.x / self.judged.loaded.length[stations.member]
        order: Column = shear / (shear + 100) + 2e-3 * (stations.role != REDUCED_SHEAR)
        return 1e-9 * (order + 1e-3 * np.abs(along - 0.5))

    @cached_property
    def rows(self) -> dict[CheckId, Indices]:
        """The station of each check: one that fails, else one that is not checked, and then the most used."""
        return {one.id: self._of(one) for one in self.checked.compliance.findings}

    def _of(self, finding: Finding) -> Indices:
        assert finding.concerns is not None
        rank = finding.concerns.view(np.uint8) + (~finding.is_waived).view(np.uint8)
        rank += finding.is_open.view(np.uint8) + 2 * finding.fails.view(np.uint8)
        used = np.clip(finding.demand / (finding.demand + finding.limit), 0, 1)
        used[np.isnan(used) | finding.is_waived] = 0
        return greatest_at(2 * rank + used + self._precedence, self.starts, self._run)

    def greatest(self, values: Column) -> Column:
        """Of the stations at which the resistance counts."""
        return np.fmax.reduceat(np.where(self.checked.carries_shear, values, np.nan), self.starts)

    def any(self, rows: Mask) -> Mask:
        return np.logical_or.reduceat(rows & self.checked.carries_shear, self.starts)

    def checks(self) -> list[list[MemberCheck]]:
        stations, names = self.checked.stations, self.judged.loaded.combinations
        found: list[list[MemberCheck]] = [[] for _ in self.members]
        for finding in self.checked.compliance.findings:
            assert finding.concerns is not None
            rows = self.rows[finding.id]
            columns = (
                one.tolist()
                for one in (rows, finding.concerns[rows], stations.combination[rows], stations.x[rows])
            )
            for checks, row, counts, combination, x in zip(found, *columns, strict=True):
                if counts:
                    checks.append(
                        MemberCheck(**finding.fields_at(row), combination=names[combination], x_mm=x)
                    )
        return found


def results_of(judged: Judged) -> tuple[list[MemberResult], Worst | None]:
    with np.errstate(all="ignore"):
        worst = Worst(judged, judged.checked) if judged.checked else None
        found = dict(zip(worst.members, _checked(worst), strict=True)) if worst else {}
    return [found.get(place) or _unchecked(judged, place) for place in range(len(judged.loaded.plans))], worst


def _identity(judged: Judged, place: int) -> dict[str, object]:
    entry, length, info = judged.loaded.entries[place], judged.loaded.length[place], judged.model.info
    name = entry.fields.get("name")
    return {
        "name": name if is_text(name) else None,
        "row": entry.row,
        "model": info.id,
        "model_version": info.version,
        "rules_version": RULES_VERSION,
        "length_mm": None if np.isnan(length) else length,
    }


def _checked(worst: Worst) -> Iterator[MemberResult]:
    judged, checked = worst.judged, worst.checked
    loaded, stations, resistance = judged.loaded, checked.stations, checked.compliance["resistance"]
    utilisation, status = (
        worst.greatest(resistance.demand / resistance.limit),
        worst.greatest(checked.calculation.status.astype(float)),
    )
    counts = np.diff(worst.starts, append=len(stations.x))
    combinations = np.add.reduceat(
        is_first(stations.combination) | is_first(stations.member), worst.starts, dtype=np.intp
    )
    warnings, assumptions = (
        [(note.notice, worst.any(note.rows)) for note in notes]
        for notes in notices.of_stations(judged, checked)
    )
    for place, (member, checks) in enumerate(zip(worst.members, worst.checks(), strict=True)):
        entry, plan = loaded.entries[member], loaded.plans[member]
        doubts = [*entry.doubts, *plan.doubts]
        if doubts and checks[0].state == "pass":
            doubted = {"state": "not_checked", "reason": doubts[0].message, "utilisation": None}
            checks[0] = checks[0].model_copy(update=doubted)
        yield MemberResult.model_validate(
            _identity(judged, member)
            | {
                "status": STATUSES[int(status[place])],
                "verdict": _verdict(checks),
                "utilisation": utilisation[place] if np.isfinite(utilisation[place]) else None,
                "governing": _governing(checks),
                "checks": checks,
                "combinations": combinations[place],
                "stations": counts[place],
                "warnings": [
                    *doubts,
                    *(one for one, has in warnings if has[place]),
                    *plan.warnings,
                    *entry.warnings,
                ],
                "assumptions": [
                    *entry.assumptions,
                    *plan.assumptions,
                    *(one for one, has in assumptions if has[place]),
                ],
            }
        )


def _verdict(checks: Sequence[MemberCheck]) -> Verdict:
    states = {one.state for one in checks}
    return "fail" if "fail" in states else "incomplete" if "not_checked" in states else "pass"


def _governing(checks: Sequence[MemberCheck]) -> Governing:
    """`resistance` is the first."""
    failing = [one for one in checks if one.state == "fail"]
    found = checks[0]
    if failing and found.state != "fail":
        found = max(failing, key=lambda one: np.inf if one.utilisation is None else one.utilisation)
    return Governing(check=found.id, combination=found.combination, x_mm=found.x_mm)


def _unchecked(judged: Judged, place: int) -> MemberResult:
    entry, plan = judged.loaded.entries[place], judged.loaded.plans[place]
    faults = notices.faults_of(entry, plan)
    absent = dict.fromkeys(("demand", "limit", "utilisation", "combination", "x_mm"))
    unmade = {
        "id": "resistance",
        "clause": "none",
        "state": "not_checked",
        "unit": "kN",
        "reason": NO_FORCES.message,
    }
    return MemberResult.model_validate(
        _identity(judged, place)
        | {
            "status": "invalid" if faults else "not_applicable",
            "verdict": "incomplete",
            "utilisation": None,
            "governing": None,
            "checks": [] if faults else [unmade | absent],
            "combinations": 0,
            "stations": 0,
            "warnings": [*(faults or [NO_FORCES, *plan.warnings]), *entry.doubts, *entry.warnings],
            "assumptions": [] if faults else [*entry.assumptions, *plan.assumptions],
        }
    )
