"""The one walk along a chain, for a database and for an export alike."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from pydantic import BaseModel, Field

from shearbook_store.hashing import sha256
from shearbook_store.proof.seals import PublicKeys, Seal

Event = dict[str, Any]
FINAL = ("result", "test", "approval", "archiving", "restoring")  # never revised


class Mismatch(BaseModel):
    sequence: int | None = Field(default=None, description="The event at which the walk stopped.")
    record_id: str | None = None
    action: str | None = None
    message: str


class ChainVerification(BaseModel):
    intact: bool
    project_id: str
    events: int = Field(description="Those that were found sound.")
    files: int
    head_sha256: str | None
    sealed_to: int = Field(
        description="The last event that an earlier signature vouches for; 0 if none does."
    )
    first_mismatch: Mismatch | None


class MismatchError(Exception):
    def __init__(self, message: str, record_id: object = None) -> None:
        super().__init__(message)
        self.record_id = record_id


@dataclass(frozen=True)
class Held:
    """A revision as its holder has it. Each fact must equal that of its event."""

    content: bytes
    facts: dict[str, object]


class Source(Protocol):
    def events(self) -> Iterator[bytes]: ...

    def revision(self, event: Event) -> Held | None: ...

    def file_sha256(self, record_id: str, name: str) -> str | None: ...

    def check_event(self, event: Event, digest: str) -> None:
        """Raise MismatchError if anything else that the source holds of this event differs."""

    def check_nothing_is_left(self) -> None: ...


def facts_of(event: Event) -> dict[str, object]:
    return {
        "id": event["subject_id"],
        "kind": event["action"].partition(".")[0],
        "parent_id": event["details"]["parent_id"],
        "revision": event["details"]["revision"],
        "author": event["author"],
        "author_id": event["author_id"],
        "created_at": event["at"],
        "reason": event["reason"],
    }


def has_revision(event: Event) -> bool:
    return "revision" in event["details"]


def verify(source: Source, chain_id: str, seals: Iterable[Seal], keys: PublicKeys) -> ChainVerification:
    walk = _Walk(source, chain_id, keys)
    for seal in seals:
        walk.seals[seal.sequence].append(seal)
    mismatch = None
    try:
        for text in source.events():
            walk.step(text)
        walk.finish()
    except MismatchError as error:
        event = walk.event or {}
        mismatch = Mismatch(
            sequence=walk.count + 1 if error.record_id is None else None,
            record_id=str(error.record_id or event.get("subject_id") or "") or None,
            action=event.get("action"),
            message=str(error),
        )
    return ChainVerification(
        intact=mismatch is None,
        project_id=chain_id,
        events=walk.count,
        files=walk.files,
        head_sha256=walk.head,
        sealed_to=walk.sealed_to,
        first_mismatch=mismatch,
    )


class _Walk:
    def __init__(self, source: Source, chain_id: str, keys: PublicKeys) -> None:
        self.source, self.chain_id, self.keys = source, chain_id, keys
        self.seals: dict[int, list[Seal]] = defaultdict(list)
        self.count = self.files = self.sealed_to = 0
        self.unsigned: dict[int, int] = {}  # approvals' events, by the event that must be sealed
        self.begun: set[str] = set()  # jobs that have stored a chunk, or ended
        self.head: str | None = None
        self.event: Event | None = None

    def step(self, text: bytes) -> None:
        number, digest = self.count + 1, sha256(text)
        try:
            event = json.loads(text)
            if (event["chain_id"], event["sequence"]) != (self.chain_id, number):
                raise MismatchError(f"Event {number} is missing.")
            self.event = {name: str(event[name]) for name in ("subject_id", "action")}
            if event["previous_sha256"] != self.head:
                raise MismatchError(f"Event {number} does not follow the one before it: one has changed.")
            self.source.check_event(event, digest)
            self._check_content(event)
            if event["action"].startswith("job."):
                self.begun.add(event["subject_id"])
            if event["action"].startswith("approval."):
                # Approvals that were made together share the seal of the last one's event.
                self.unsigned.setdefault(max(int(event["details"].get("sealed_at", 0)), number), number)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise MismatchError(f"Event {number} cannot be read.") from error
        self._check_seals(number, digest)
        self.count, self.head, self.event = number, digest, None

    def finish(self) -> None:
        if self.seals:
            raise MismatchError(
                f"The chain ends at event {self.count}, but was signed at event {max(self.seals)}."
            )
        if self.unsigned:
            raise MismatchError(f"The approval at event {min(self.unsigned.values())} has no signature.")
        self.source.check_nothing_is_left()

    def _check_content(self, event: Event) -> None:
        if has_revision(event):
            facts, held = facts_of(event), self.source.revision(event)
            named = f"Revision {facts['revision']} of {facts['kind']} {facts['id']}"
            if held is None:
                raise MismatchError(f"{named} is missing.")
            if facts["revision"] != 1 and not self._may_be_revised(facts["kind"], event["subject_id"]):
                raise MismatchError(f"{named} cannot exist: such a record is never revised.")
            if changed := [
                name for name in {**facts, **held.facts} if held.facts.get(name) != facts.get(name)
            ]:
                raise MismatchError(f"{named} differs from its event in: {', '.join(changed)}.")
            if sha256(held.content) != event["details"]["sha256"]:
                raise MismatchError(f"{named} has changed.")
        for name, digest in event["details"].get("files", {}).items():
            if self.source.file_sha256(event["subject_id"], name) != digest:
                raise MismatchError(
                    f"The file {name} of record {event['subject_id']} is missing or has changed."
                )
            self.files += 1

    def _may_be_revised(self, kind: object, record_id: str) -> bool:
        """An upgrade revises a job that has not begun."""
        return kind not in FINAL and record_id not in self.begun

    def _check_seals(self, number: int, digest: str) -> None:
        seals = self.seals.pop(number, [])
        if (first := self.unsigned.pop(number, None)) and not any(
            seal.purpose == "approval" for seal in seals
        ):
            raise MismatchError(f"The approval at event {first} has no signature.")
        for seal in seals:
            if seal.chain_id != self.chain_id or not seal.is_signed_by(self.keys):
                raise MismatchError(f"The signature at event {number} is not valid for any trusted key.")
            if seal.sha256 != digest:
                raise MismatchError(
                    f"The chain is not the one that was signed: it was rewritten between events "
                    f"{self.sealed_to + 1} and {number}."
                )
        self.sealed_to = number if seals else self.sealed_to
