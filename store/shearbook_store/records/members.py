"""Members. A revision holds the fields, and names its forces, which are stored once as Parquet."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any
from uuid import UUID, uuid4

import polars as pl
from pydantic import Field
from sqlalchemy.orm import Session

from shearbook.files.parquet import from_parquet, to_parquet
from shearbook.members.schedule import MEMBER, Schedule, as_forces
from shearbook.result import Frozen
from shearbook_store.access.actor import Actor
from shearbook_store.errors import CorruptRecordError
from shearbook_store.hashing import sha256
from shearbook_store.records import attachments, readings, records
from shearbook_store.records.attachments import Blob
from shearbook_store.records.revision import Revision


class StoredForces(Frozen):
    rows: int
    combinations: int
    sha256: str = Field(description="Of the Parquet file, as the audit chain holds it.")
    revision: int = Field(description="The member's revision that stored them.")


def create(
    session: Session,
    actor: Actor,
    project: Revision,
    fields: Mapping[str, Any],
    mix_id: str | None,
    forces: pl.DataFrame | None = None,
) -> Revision:
    member_id = uuid4()
    stored, files = keep(session, member_id, 1, forces)
    content = {"member": fields, "mix_id": mix_id, "forces": stored}
    return records.create(session, actor, "member", content, project, member_id, files)


def revise(
    session: Session,
    actor: Actor,
    latest: Revision,
    fields: Mapping[str, Any],
    mix_id: str | None,
    forces: pl.DataFrame | None = None,
    *,
    based_on: Collection[int],
    optimisation_id: str | None = None,
) -> Revision:
    """Without `forces`, the member keeps those that it has. An empty frame removes them."""
    records.refuse_stale(session, latest, based_on)
    stored, files = latest.content["forces"], dict[str, str]()
    if forces is not None and not has_forces(session, latest, forces):
        stored, files = keep(session, latest.id, latest.number + 1, forces)
    content = {"member": fields, "mix_id": mix_id, "forces": stored}
    content |= {"optimisation_id": optimisation_id} if optimisation_id else {}
    return records.revise(session, actor, latest, content, based_on=based_on, files=files)


def forces_file(session: Session, member: Revision) -> bytes | None:
    """This revision's forces, as they are stored."""
    if (stored := member.content["forces"]) is None:
        return None
    content = attachments.read(session, member.id, "forces", stored["revision"])
    if sha256(content) != stored["sha256"]:
        raise CorruptRecordError(f"The forces of member {member.id} have changed.")
    return content


def forces_of(session: Session, member: Revision) -> pl.DataFrame:
    """The columns of FORCES but `member` and `row`. It has no rows where the member has no forces."""
    content = forces_file(session, member)
    return own_forces(as_forces()) if content is None else from_parquet(content)


def has_forces(session: Session, member: Revision, forces: pl.DataFrame) -> bool:
    """By their values, since another release of Polars may write the same frame as other bytes."""
    return forces_of(session, member).equals(own_forces(forces))


def schedule_of(session: Session, members: Sequence[Revision]) -> Schedule:
    forces = [forces_of(session, member).with_row_index("row", offset=1) for member in members]
    plain = Schedule.of([member.content["member"] for member in members], forces)
    entries = [
        entry.model_copy(update={kind: tuple(said) for kind, said in readings.of(member)})
        for entry, member in zip(plain.entries, members, strict=True)
    ]
    return Schedule(entries, plain.forces)


def own_forces(forces: pl.DataFrame) -> pl.DataFrame:
    """Without their place in a schedule or a file, which moves when other members change."""
    return as_forces(forces).drop(MEMBER, "row")


def as_file(own: pl.DataFrame) -> Blob:
    return Blob.of(to_parquet(own))


def keep(
    session: Session, member_id: UUID, revision: int, forces: pl.DataFrame | None, file: Blob | None = None
) -> tuple[dict[str, Any] | None, dict[str, str]]:
    """What the revision says of its forces, and the hash of any new file, for its event."""
    if forces is None or forces.is_empty():
        return None, {}
    own = own_forces(forces)
    blob = file or as_file(own)
    earlier = attachments.position_of(session, member_id, "forces", blob) if revision > 1 else None
    if earlier is None:
        attachments.add(session, member_id, "forces", revision, blob)
    stored = StoredForces(
        rows=own.height,
        combinations=own["combination"].n_unique(),
        sha256=blob.sha256,
        revision=earlier or revision,
    )
    return stored.model_dump(), {} if earlier else {f"forces-{revision}": blob.sha256}
