"""`design_members`: the lightest stirrups for each member, with the check of the member that has them."""

from collections.abc import Iterator, Sequence
from typing import Any

from shearbook.beam.mix_supply import Supply
from shearbook.calculation.verdicts import BEYOND_RANGE
from shearbook.design.brief import Brief
from shearbook.design.remedies import remedies
from shearbook.design.room import DEPTH_LOWERED
from shearbook.design.unknowns import choose_unknown
from shearbook.design.zones.brief import MemberDesign, ZoneLimits
from shearbook.design.zones.catalogue import Offer
from shearbook.design.zones.choosing import OWN, choose
from shearbook.design.zones.drafts import with_zones
from shearbook.design.zones.partition import Partition
from shearbook.design.zones.searching import Found, search
from shearbook.design.zones.trials import Case, Terms
from shearbook.members.checking import check_schedule
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Entry, Schedule
from shearbook.result import Notice
from shearbook.settings import Settings
from shearbook.sheet.model import Model

WITHOUT_NUMBERS = ("invalid", "not_applicable")
BEYOND_STIRRUPS = (
    "No stirrups within the limits mend {}. Make the web wider or deeper, or the concrete stronger; or offer "
    "other diameters, legs and spacings."
)
SWAYED = {"tension_bars": "tension bars", "torsion_bars": "bars for the torque"}


def design_members(
    schedule: Schedule,
    model: Model,
    settings: Settings,
    limits: ZoneLimits | None = None,
    supply: Supply | None = None,
) -> list[MemberDesign]:
    """One for each entry. A member that cannot be calculated keeps its result, and has no zones."""
    choose_unknown(model, Brief(solve="stirrups"), settings)  # refuses a model that reads no stirrups
    limits = limits or ZoneLimits()
    terms = Terms([model], settings, supply, Offer.of(limits), limits)
    designs = {
        place: _design(found)
        for place, found in search(schedule, terms, lambda case: choose(case.table, case.kg_per_mm))
        if found.results[0][0].status not in WITHOUT_NUMBERS
    }
    if len(designs) < len(schedule.entries):
        for place, result in enumerate(check_schedule(schedule, [model], settings, supply)):
            designs.setdefault(place, _undesigned(result))
    return [designs[place] for place in range(len(schedule.entries))]


def designed_entries(schedule: Schedule, designs: Sequence[MemberDesign]) -> list[Entry]:
    """Each entry with its new zones in place of its old stirrups. One without a design stays as it is."""
    return [
        with_zones(entry, design.zones, design.changed_fields) if design.zones else entry
        for entry, design in zip(schedule.entries, designs, strict=True)
    ]


def cautions(case: Case, option: Partition) -> Iterator[Notice]:
    """Of what the new stirrups do to the member's other fields."""
    changed, draft = case.changed(option), case.draft
    if "d_mm" in changed:
        yield DEPTH_LOWERED
    for name, strength in draft.steel.items():
        said = f"{name} is set to {strength:g} MPa, which the old stirrups' letter suggested. Check it."
        yield Notice(code="steel_kept", message=said)
    given = {name for name, value in draft.entry.fields.items() if value is not None}
    kept = given & {"z_mm"} | (given & {"d_mm"} if "cover_mm" not in given else set())
    if kept and case.catalogue.diameter[list(option.candidates)].max() > draft.thickest_before_mm + 0.5:
        said = f"The stirrups are thicker than before, but these stay as given: {', '.join(sorted(kept))}."
        yield Notice(code="depth_kept", message=f"{said} Check that there is room.")


def what_must_change(result: MemberResult) -> Iterator[str]:
    failing = [check for check in result.checks if check.state == "fail"]
    for check, remedy in zip(failing, remedies(failing), strict=True):
        place = "" if check.x_mm is None else f" at {check.x_mm:.0f} mm"
        yield remedy.message.replace(" fails", f" fails{place}", 1)
    if own := [check.id for check in failing if check.id in OWN]:
        yield BEYOND_STIRRUPS.format(" and ".join(own))
    for remedy in remedies([check for check in result.checks if check.state == "not_checked"]):
        yield remedy.message.replace(BEYOND_RANGE, BEYOND_RANGE.replace("beam", "member"))


def _design(found: Found) -> MemberDesign:
    case, choice, [[result]] = found.case, found.choice, found.results
    zones, mass = case.zones(choice.best), choice.best.total(case.ends, case.kg_per_mm)
    said = [f"The member needs {', '.join(map(str, zones))}: {mass:,.1f} kg."]
    if not mass:
        said = [f"The member {'gets' if result.verdict == 'fail' else 'needs'} no stirrups."]
    if (least := choice.for_shear.total(case.ends, case.kg_per_mm)) < mass - 0.05:
        causes = " and the ".join(SWAYED.get(id, f"check {id}") for id in choice.governed_by)
        said.append(f"That is for the sake of the {causes}: the shear alone needs {least:,.1f} kg.")
    fields: dict[str, Any] = dict(result) | {"warnings": [*result.warnings, *cautions(case, choice.best)]}
    return MemberDesign(
        **fields,
        zones=zones,
        reason=" ".join([*said, *what_must_change(result)]),
        stirrups_kg=mass,
        stirrups_before_kg=case.draft.before_kg,
        changed_fields=case.changed(choice.best),
    )


def _undesigned(result: MemberResult) -> MemberDesign:
    why = [notice.message for notice in result.warnings]
    if result.status not in WITHOUT_NUMBERS:
        why = ["The model can calculate the member with none of the stirrups that are offered."]
    said = why if result.status == "invalid" else why[:1]
    return MemberDesign(**dict(result), zones=[], reason=" ".join(["Nothing was designed.", *said]))
