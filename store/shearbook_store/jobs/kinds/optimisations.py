"""Optimisations: the search, the beams, members and mixes as they stood, and the adoption of a design."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from pydantic import Field
from sqlalchemy.orm import Session

from shearbook import InputError, Settings
from shearbook.beam.mix_supply import Supply
from shearbook.design.zones.brief import Zoning
from shearbook.members import checking
from shearbook.members.fields import LOADS
from shearbook.members.schedule import Schedule
from shearbook.optimisation import Optimum, Search
from shearbook.optimisation.concretes import Member
from shearbook.optimisation.outcome import MemberChoice
from shearbook.optimisation.searching import RULES_VERSION
from shearbook.optimisation.space import MOST_BEAMS, Space
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.errors import JobStateError, OutOfDateError
from shearbook_store.jobs import jobs
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.jobs.content import JobContent, Pin, pinned
from shearbook_store.records import history, members, mixes, records
from shearbook_store.records.revision import JobName, Kind, Revision

OPTIMISATION = JobKind(
    JobName("optimisation"),
    order=2,
    conclusion=Optimum,
    is_calculation=True,
    rules_version=RULES_VERSION,
    size=lambda content: Optimisation.model_validate(content).size,
)
# A candidate needs no reading or writing, so a chunk holds more checks than a batch's has rows.
CHECKS_PER_BATCH_ROW = 20
# A member's design takes as long as a batch's row for each row of its forces, and never less than this many.
LEAST_ROWS_OF_A_MEMBER = 500


class Optimisation(JobContent):
    """The content of an optimisation's record."""

    search: Search
    members: list[Member]  # the beams
    mixes: list[Supply]
    chunk_candidates: int
    spans: list[Member] = Field(default_factory=list)  # the whole members; their pins name their forces
    chunk_castings: int = 1

    @cached_property
    def space(self) -> Space:
        return Space(self.search, self.members, self.mixes, self.settings, self.spans)

    @property
    def sweeps(self) -> range:
        """Where each of the beams' chunks starts. The members' follow, and one more concludes them all."""
        return range(0, self.space.size, self.chunk_candidates)

    @property
    def span_sweeps(self) -> range:
        return range(0, self.space.span_castings, self.chunk_castings)

    @property
    def size(self) -> tuple[int, int]:
        """Its rows and chunks."""
        return self.space.candidate_count, len(self.sweeps) + len(self.span_sweeps) + 1


@dataclass(frozen=True)
class Pour:
    project: Revision
    beams: list[Revision]
    members: list[Revision]
    supplies: dict[str, Supply]  # by the id as it was given


def read_pour(
    session: Session,
    actor: Actor,
    project_id: UUID,
    beam_ids: Sequence[str] | None,
    member_ids: Sequence[str] | None,
    search: Search,
) -> Pour:
    """With neither list of ids, it is the whole project."""
    project = records.get(session, actor, "project", project_id)

    def read(kind: Kind, ids: Sequence[str] | None) -> list[Revision]:
        if beam_ids is None and member_ids is None:
            return records.children(session, actor, kind, project, after=0, limit=MOST_BEAMS + 1)
        named = (
            records.of_project(session, actor, kind, project_id, one, field=f"{kind}_ids.{index}")
            for index, one in enumerate(ids or ())
        )
        return list({one.id: one for one in named}.values())

    beams, spans = read("beam", beam_ids), read("member", member_ids)
    names = {one.content["mix_id"] for one in (*beams, *spans)}
    found = {name: mixes.supply_of(session, actor, name) for name in names}
    for index, option in enumerate(search.mixes):
        found[option.mix_id] = mixes.supply(
            session, actor, project_id, option.mix_id, field=f"mixes.{index}.mix_id"
        )
    return Pour(project, beams, spans, {name: supply for name, supply in found.items() if supply})


def prepare(pour: Pour, search: Search, lengths_mm: Mapping[str, float], chunk_rows: int) -> Optimisation:
    if lengths_mm.keys() - {str(beam.id) for beam in pour.beams}:
        raise InputError(
            "must have only the ids of this pour's beams", code="invalid_value", field="lengths_mm"
        )

    def cast_in(one: Revision) -> Member:
        supply = pour.supplies.get(one.content["mix_id"])
        return Member(
            id=str(one.id), fields=one.content[one.kind], supply=supply, length_mm=lengths_mm.get(str(one.id))
        )

    beams, spans = list(map(cast_in, pour.beams)), list(map(cast_in, pour.members))
    rows = max([LEAST_ROWS_OF_A_MEMBER, *map(_rows_of_forces, pour.members)])
    offered = [pour.supplies[option.mix_id] for option in search.mixes]
    settings = Settings.model_validate(pour.project.content["settings"])
    models = Space(search, beams, offered, settings, spans).models
    stated = {
        "models": [model.info.id for model in models],
        "zones": search.zones or Zoning() if spans else None,
    }
    return Optimisation(
        **pinned(pour.project, models),
        pins=[
            *(Pin(kind="beam", id=str(beam.id), revision=beam.number) for beam in pour.beams),
            *(Pin(kind="member", id=str(member.id), revision=member.number) for member in pour.members),
            *(Pin(kind="mix", id=mix.mix_id, revision=mix.mix_revision) for mix in pour.supplies.values()),
        ],
        warnings=[],
        rules_version=RULES_VERSION,
        member_rules_version=checking.RULES_VERSION if spans else None,
        search=search.model_copy(update=stated),
        members=beams,
        mixes=offered,
        chunk_candidates=max(CHECKS_PER_BATCH_ROW * chunk_rows // len(models), 1),
        spans=spans,
        chunk_castings=max(chunk_rows // rows // len(models), 1),
    )


def _rows_of_forces(member: Revision) -> int:
    fields, forces = member.content["member"], member.content["forces"]
    if not forces and all(fields.get(name) in (None, []) for name in LOADS):
        message = (
            f"Member {member.id} has no forces to design for. Give it some, or name the pour in member_ids."
        )
        raise InputError(message, code="missing_demand")
    return int(forces["rows"]) if forces else 0


def submit(session: Session, actor: Actor, project: Revision, optimisation: Optimisation) -> jobs.Job:
    rows, chunks = optimisation.size
    return jobs.create(
        session, actor, OPTIMISATION, optimisation, project, rows=rows, chunks=chunks, last_waits=True
    )


def pinned_members(session: Session, optimisation: Optimisation, places: range) -> Schedule:
    """These of its members with their forces, as they stood."""
    pins = [pin for pin in optimisation.pins if pin.kind == "member"][places.start : places.stop]
    then = [
        history.revision(session, records.get_for_worker(session, UUID(pin.id)), pin.revision) for pin in pins
    ]
    return members.schedule_of(session, then)


def optimum(session: Session, job: jobs.Job) -> Optimum:
    return Optimum.model_validate_json(jobs.conclusion(session, job))


def adopt(session: Session, actor: Actor, optimisation_id: UUID, point: int | None) -> list[Revision]:
    """Every beam and member of the design gets its new revision, or none does."""
    record = records.get(session, actor, OPTIMISATION.name, optimisation_id)
    audit.lock(session, record.project_id)
    job = jobs.of_record(session, record)
    found = optimum(session, job)
    if found.best is None:
        raise JobStateError("The optimisation found nothing feasible, so there is no design to adopt.")
    if changed := jobs.changes(session, record):
        raise OutOfDateError(
            f"The optimisation is out of date, through its {' and '.join(changed)}. Run it again."
        )
    if point is not None and point >= len(found.front):
        raise InputError(f"must be from 0 to {len(found.front) - 1}", code="invalid_value", field="point")
    design, revisions = found.best if point is None else found.front[point], []
    for choice in design.beams:
        beam = records.get(session, actor, "beam", UUID(choice.beam_id))
        content = {"beam": choice.beam, "mix_id": choice.mix_id, "optimisation_id": str(optimisation_id)}
        is_adopted = beam.content == content
        revisions.append(
            beam if is_adopted else records.revise(session, actor, beam, content, based_on=[beam.number])
        )
    return revisions + [_adopt_member(session, actor, one, optimisation_id) for one in design.members or ()]


def _adopt_member(session: Session, actor: Actor, choice: MemberChoice, optimisation_id: UUID) -> Revision:
    """It keeps its forces."""
    member = records.get(session, actor, "member", UUID(choice.member_id))
    content = {"member": choice.member, "mix_id": choice.mix_id, "optimisation_id": str(optimisation_id)}
    if member.content == member.content | content:
        return member
    return members.revise(
        session,
        actor,
        member,
        choice.member,
        choice.mix_id,
        based_on=[member.number],
        optimisation_id=str(optimisation_id),
    )
