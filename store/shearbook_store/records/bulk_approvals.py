"""One decision on many results: all or none, each judged and recorded on its own, under one seal."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from sqlalchemy.orm import Session

from shearbook.errors import printable
from shearbook.wording import listed
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.copying import copy_rows
from shearbook_store.errors import ArchivedError, NotFoundError, OutOfDateError, OwnWorkError, RejectedError
from shearbook_store.proof.seals import Keyring, Seal
from shearbook_store.records import approvals, bulk, records, rejections, results
from shearbook_store.records.revision import Revision

MOST = 10_000
AT_A_TIME, NAMED = 200, 20
REFUSALS: dict[type[Exception], str] = {
    NotFoundError: "These are no results of this project",
    OwnWorkError: "These are your own work, which someone else must judge",
    ArchivedError: "These are archived, or their beams or members are",
    OutOfDateError: "These are out of date",
    RejectedError: "These are rejected, which only an approval of each by itself overrules",
}


@dataclass(frozen=True)
class Decided:
    ids: dict[UUID, UUID]  # of the approvals, by result
    seal: Seal


def decide(
    session: Session,
    actor: Actor,
    project_id: UUID,
    result_ids: Sequence[UUID],
    decision: approvals.Decision,
    comment: str | None,
    keyring: Keyring,
    *,
    only_current: bool = False,
) -> Decided:
    """The caller has the keyring confirm the seal, once this is committed."""
    records.require(session, actor, "project", project_id)
    audit.lock(session, project_id)
    project, of = records.get(session, actor, "project", project_id), tables.records.c
    refused: dict[type[Exception], list[str]] = {error: [] for error in REFUSALS}
    drafts, is_strict = [], only_current or decision == "approved"
    for some in bulk.batched(list(dict.fromkeys(result_ids)), AT_A_TIME):
        found = records.find(session, of.id.in_(some), of.kind == "result", limit=None, with_steps=False)
        by_id = {one.id: one for one in found if one.project_id == project_id}
        subjects = records.latest_for_worker(session, {one.parent_id for one in by_id.values()})
        inputs = {one.subject.id: one for one in results.inputs_of(session, actor, project, subjects)}
        rejected = rejections.of_results(session, by_id.values()) if decision == "approved" else {}
        for result_id in some:
            if (result := by_id.get(result_id)) is None:
                refused[NotFoundError].append(str(result_id))
            elif error := _refusal(actor, result, now := inputs[result.parent_id], is_strict, rejected):
                refused[error].append(f"{result_id} ({printable(now.fields.get('name') or 'no name')})")
            else:
                content = approvals.content_of(session, result, decision, comment)
                drafts.append(bulk.Draft.of("approval", result_id, content))
    _refuse(refused)
    sealed_at = {"sealed_at": audit.head(session, project_id)[0] + len(drafts)}
    bulk.write(session, actor, project_id, [replace(one, details=sealed_at) for one in drafts])
    seal = keyring.sign("approval", project_id, *audit.head(session, project_id))
    text = seal.model_dump_json()
    copy_rows(session, tables.seals, [{"record_id": one.id, "content": text} for one in drafts])
    keyring.stage(seal)
    return Decided({one.parent_id: one.id for one in drafts}, seal)


def _refusal(
    actor: Actor,
    result: Revision,
    now: results.Inputs,
    must_be_current: bool,
    rejected: Container[UUID],
) -> type[Exception] | None:
    """By the rules of a single decision. But a list may be older than a rejection, so it overrules none."""
    if result.author_id == actor.user_id:
        return OwnWorkError
    if result.archived or now.subject.archived:
        return ArchivedError
    if must_be_current and now.changes_since(result):
        return OutOfDateError
    return RejectedError if result.id in rejected else None


def _refuse(refused: dict[type[Exception], list[str]]) -> None:
    """Every cause is said. The first gives the status."""
    said = {error: f"{REFUSALS[error]}: {listed(named, NAMED)}." for error, named in refused.items() if named}
    if said:
        raise next(iter(said))(" ".join(["Nothing was judged.", *said.values()]))
