"""Many revisions of one project's records at once, each with its own event as if it were written alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar
from uuid import UUID, uuid4

from sqlalchemy.orm import Session

from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.copying import copy_rows
from shearbook_store.hashing import canonical, sha256
from shearbook_store.records import records
from shearbook_store.records.revision import Kind

AT_A_TIME = 1000
Item = TypeVar("Item")


def batched(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


@dataclass(frozen=True)
class Draft:
    kind: Kind
    parent_id: UUID
    text: str
    id: UUID = field(default_factory=uuid4)
    number: int = 1
    details: Mapping[str, object] = field(default_factory=dict)  # for its event

    @classmethod
    def of(cls, kind: Kind, parent_id: UUID, content: Mapping[str, object]) -> "Draft":
        return cls(kind, parent_id, canonical(content))


def write(session: Session, actor: Actor, project_id: UUID, drafts: Sequence[Draft]) -> None:
    """The session is a blocking one. Its caller holds the lock, and has seen that no parent is archived."""
    records.refuse_archived(records.get(session, actor, "project", project_id))
    place = {"organisation_id": actor.organisation_id, "project_id": project_id}
    for some in batched(drafts, AT_A_TIME):
        digests = [sha256(one.text) for one in some]
        events = [
            (
                f"{one.kind}.{'created' if one.number == 1 else 'revised'}",
                one.id,
                {"revision": one.number, "sha256": digest, "parent_id": str(one.parent_id), **one.details},
            )
            for one, digest in zip(some, digests, strict=True)
        ]
        made = {"created_at": audit.append_all(session, project_id, events, actor), "reason": actor.reason}
        new = [
            {"id": one.id, "kind": one.kind, "parent_id": one.parent_id} for one in some if one.number == 1
        ]
        copy_rows(session, tables.records, [row | place for row in new])
        revised = [
            {"record_id": one.id, "number": one.number, "content": one.text, "sha256": digest}
            for one, digest in zip(some, digests, strict=True)
        ]
        copy_rows(session, tables.revisions, [{**row, **made, "author_id": actor.user_id} for row in revised])
