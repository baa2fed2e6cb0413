"""What every stored record's report says of it: who made it, its approvals, and its hashes."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from sqlalchemy.orm import Session

from shearbook import Result
from shearbook.errors import printable
from shearbook.members.result import MemberResult
from shearbook.reports import changes
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook_store.access import audit
from shearbook_store.records import approvals, records, rejections
from shearbook_store.records.revision import Revision

SAME_BASIS = ("beam_revision", "member_revision", "mix_id", "mix_revision", "settings")


def rejection_of(session: Session, record: Revision) -> Revision | None:
    """Calculating the same result again does not shed its rejection: only a later approval does."""
    last = approvals.last_decisions(session, [record]).get(record.id)
    return last if last and last.content["decision"] == "rejected" else None


def same_basis(one: Revision, other: Revision) -> bool:
    return all(one.content["basis"].get(name) == other.content["basis"].get(name) for name in SAME_BASIS)


def alarms(
    session: Session, record: Revision, changed: Sequence[str], *, is_archived: bool = False
) -> Iterator[Block]:
    if changed:
        yield doc.verdict(
            "bad", "Out of date", f"Since this was calculated, these have changed: {', '.join(changed)}."
        )
    if rejection := rejection_of(session, record):
        what = "Rejected" if rejection.parent_id == record.id else "The same calculation was rejected"
        yield doc.verdict(
            "bad", what, f"By {_signed(rejection)}. {printable(rejection.content['comment'] or '', 300)}"
        )
    if record.kind == "result":
        subject = records.get_for_worker(session, record.parent_id)
        for earlier in rejections.answered(session, [subject], [record]).get(record.id, []):
            yield doc.facts(
                {
                    "An earlier result was rejected by": _signed(earlier.rejection),
                    "Because": earlier.rejection.content["comment"],
                    "Changed since": changes_since(earlier),
                }
            )
    if is_archived or record.archived:
        yield doc.verdict("doubt", "Archived", "This record, or what it belongs to, is no longer in use.")


def changes_since(earlier: rejections.Answered) -> str:
    found = changes.in_words(one.model_dump() for one in earlier.differences)
    said = "; ".join(f"{one.label} was {one.before}, and is {one.after}" for one in found)
    return printable(said.replace("\u00a0", " "), 1000)


def signatures(session: Session, record: Revision, job: str) -> Iterator[Block]:
    """The checker is whoever approved it, unless a rejection came later."""
    decisions = approvals.of_subjects(session, [record])[record.id]
    last = approvals.last_decisions(session, [record]).get(record.id)
    checker = (
        (last.author, _time(last.created_at)) if last and last.content["decision"] == "approved" else None
    )
    yield doc.sign_off(job, (record.author, _time(record.created_at)), checker or (None, None))
    if not decisions:
        yield doc.facts({"Approval": "None yet"})
    for approval in approvals.with_seals(session, decisions):
        seal, content = approval.seal, approval.record.content
        if not seal and content["decision"] != "rejected":
            said = (
                f"An approval in the name of {approval.record.author} has no valid seal, and does not count."
            )
            yield doc.verdict("bad", "Not sealed", said)
            continue
        yield doc.facts(
            {
                f"{content['decision'].capitalize()} by": _signed(approval.record),
                "Comment": content["comment"],
                "Sealed": f"Event {seal.sequence}, with the key {seal.key_id}"
                if seal
                else "THE SEAL IS MISSING OR NOT VALID",
            }
        )


def provenance(session: Session, record: Revision, pins: dict[str, str | None]) -> list[Block]:
    sequence, digest = audit.head(session, record.project_id)
    facts = {
        "Record": f"{record.kind} {record.id}, revision {record.number}{', archived' * record.archived}",
        "Record's SHA-256": record.sha256,
        "Stored by": _signed(record),
        "Reason": record.reason,
        **pins,
        "Project": record.project_id,
        f"Chain at event {sequence}": digest,
        "Printed": _time(datetime.now(UTC)),
    }
    return doc.section("Versions and hashes", doc.facts(facts))


def titled(title: str, subtitle: str, record: Revision, blocks: list[Block]) -> Block:
    return doc.document(
        title, subtitle, f"{doc.FOOTER} {record.kind.capitalize().replace('_', ' ')} {record.id}", blocks
    )


def result_of(record: Revision) -> Result:
    return Result.model_validate(record.content["result"])


def member_result_of(record: Revision) -> MemberResult:
    return MemberResult.model_validate(record.content["result"])


def name_of(subject: Revision) -> str:
    """A beam's or a member's."""
    return str(subject.content[subject.kind].get("name") or f"{subject.kind.title()} {str(subject.id)[:8]}")


def project_name(session: Session, record: Revision) -> str:
    return str(records.get_for_worker(session, record.project_id).content["name"])


def _signed(record: Revision) -> str:
    return f"{record.author}, {_time(record.created_at)}"


def _time(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"
