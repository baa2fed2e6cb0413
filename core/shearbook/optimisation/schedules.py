"""`optimise_members`: the optimisation of a schedule, with no server."""

from collections.abc import Mapping, Sequence
from typing import Any

from shearbook.beam.fields import FIBRE_FIELDS, FIELDS, GROUPS
from shearbook.beam.mix_supply import Supply
from shearbook.beam.record import refuse_faults
from shearbook.errors import InputError, printable
from shearbook.members.notices import faults_of
from shearbook.members.schedule import Schedule
from shearbook.members.screening import screened
from shearbook.optimisation.concretes import Member
from shearbook.optimisation.outcome import Optimum
from shearbook.optimisation.request import MixOption, Search
from shearbook.optimisation.searching import conclude
from shearbook.optimisation.space import Space
from shearbook.optimisation.spans import sweep_spans
from shearbook.settings import Settings

OF_A_MIX = (*(field.name for field in GROUPS["Concrete"]), *FIBRE_FIELDS)
RATES = ("cost_per_m3", "carbon_per_m3")


def optimise_members(
    members: Schedule | Sequence[Mapping[str, Any]],
    settings: Settings | None = None,
    *,
    mixes: Mapping[str, Mapping[str, Any]] | None = None,
    **search: Any,
) -> Optimum:
    """The keywords are the fields of `Search`, and a member's id is its place, from 1.

    `mixes` has, by name, each mix's fields as a beam would give them, and perhaps its rates per m³.
    """
    schedule = members if isinstance(members, Schedule) else Schedule.of(members)
    _refuse_undesignable(schedule)
    offered = [_mix(name, fields) for name, fields in (mixes or {}).items()]
    space = Space(
        Search(mixes=[option for option, _ in offered], **search),
        [],
        [supply for _, supply in offered],
        Settings.model_validate(settings or {}),
        [Member(id=str(place), fields=entry.fields) for place, entry in enumerate(schedule.entries, start=1)],
    )
    found = conclude(space, [], [sweep_spans(space, range(space.span_castings), schedule)])
    return found.model_copy(update={"warnings": [*schedule.warnings, *found.warnings]})


def _mix(name: str, given: Mapping[str, Any]) -> tuple[MixOption, Supply]:
    fields = {key: value for key, value in given.items() if key not in RATES and value is not None}
    for key in fields:
        if key not in OF_A_MIX:
            message = "is not a field of a concrete or its fibres, such as fck_mpa or fr3k_mpa"
            raise InputError(message, code="unknown_field", field=printable(f"mixes.{name}.{key}"))
    refuse_faults(fields, may_lack=FIELDS)
    option = MixOption(mix_id=name, **{key: given.get(key) for key in RATES})
    return option, Supply(mix_id=name, mix_revision=1, fields=fields, warnings=[])


def _refuse_undesignable(schedule: Schedule) -> None:
    """A pour's cost would be wrong without one of its members."""
    starts, (plans, _) = schedule.starts(), screened(schedule)
    for place, (entry, plan) in enumerate(zip(schedule.entries, plans, strict=True)):
        name = printable(str(entry.fields.get("name") or place + 1))
        if faults := faults_of(entry, plan):
            raise InputError(f"Member {name} is invalid. {faults[0].message}", code=faults[0].code)
        if starts[place] == starts[place + 1] and not plan.has_loads:
            raise InputError(f"Member {name} has no forces to design for.", code="missing_demand")
