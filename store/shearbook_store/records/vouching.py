"""Which approvals their seals vouch for, without a walk along the whole chain."""

import json
from collections.abc import Collection, Mapping
from threading import Lock
from uuid import UUID

from sqlalchemy import select, tuple_
from sqlalchemy.orm import Session

from shearbook_store.access import audit
from shearbook_store.database.conditions import among
from shearbook_store.database.tables import audit_events, seals
from shearbook_store.hashing import canonical, sha256
from shearbook_store.proof import chain
from shearbook_store.proof.seals import PublicKeys, Seal, read_seal
from shearbook_store.records.revision import Revision

# In a session's `info`: the trusted keys, or a function that gives them. Without it no approval counts.
KEYS = "public_keys"
PAGE, SHARED_SEALS_KEPT = 500, 32

# By the hash that was signed, which fixes the events behind it for good.
_shared: dict[str, set[str]] = {}
_shared_lock = Lock()


def valid_seals(session: Session, approvals: Collection[Revision]) -> dict[UUID, Seal]:
    """By approval, where a trusted key signed an event that tells of exactly this record."""
    if not approvals:
        return {}
    rows = session.execute(select(seals).where(among(seals.c.record_id, [one.id for one in approvals])))
    texts: dict[UUID, str] = {row.record_id: row.content for row in rows}
    keys = _trusted_keys(session)
    signed = {
        text: seal
        for text in set(texts.values())
        if (seal := read_seal(text)) and seal.purpose == "approval" and seal.is_signed_by(keys)
    }
    heads = _events_at(session, signed.values())
    covered = {text: _covered(session, seal, heads) for text, seal in signed.items()}
    return {
        one.id: signed[text]
        for one in approvals
        if (text := texts.get(one.id, "")) in signed and _claim_of(one) in covered[text]
    }


def _trusted_keys(session: Session) -> PublicKeys:
    held = session.info.get(KEYS, {})
    keys: PublicKeys = held() if callable(held) else held
    return keys


def _events_at(session: Session, signed: Collection[Seal]) -> dict[str, str]:
    """By their true hashes."""
    places = [(UUID(seal.chain_id), seal.sequence) for seal in signed]
    key, found = tuple_(audit_events.c.chain_id, audit_events.c.sequence), dict[str, str]()
    for start in range(0, len(places), PAGE):
        texts = session.scalars(select(audit_events.c.content).where(key.in_(places[start : start + PAGE])))
        found |= {sha256(text): text for text in texts}
    return found


def _covered(session: Session, seal: Seal, heads: Mapping[str, str]) -> set[str]:
    """Approvals that were made together share the seal of the last one's event."""
    if seal.sha256 not in heads:
        return set()
    event = json.loads(heads[seal.sha256])
    if "sealed_at" not in event["details"]:
        return {_claim_in(event)}
    if claims := _shared.get(seal.sha256):
        return claims
    claims, earlier = set(), dict[str, str]()
    while event["details"].get("sealed_at") == seal.sequence:
        claims.add(_claim_in(event))
        if event["previous_sha256"] not in earlier:
            before = audit_events.c.sequence.between(event["sequence"] - PAGE, event["sequence"] - 1)
            page = select(audit_events.c.content).filter_by(chain_id=UUID(seal.chain_id)).where(before)
            earlier = {sha256(text): text for text in session.scalars(page)}
        if event["previous_sha256"] not in earlier:
            return claims
        event = json.loads(earlier[event["previous_sha256"]])
    with _shared_lock:
        _shared[seal.sha256] = claims
        if len(_shared) > SHARED_SEALS_KEPT:
            del _shared[next(iter(_shared))]
    return claims


def _claim_in(event: chain.Event) -> str:
    facts = {**chain.facts_of(event), "sha256": event["details"]["sha256"], "project": event["chain_id"]}
    return sha256(canonical(facts))


def _claim_of(approval: Revision) -> str:
    facts = {
        "id": str(approval.id),
        "kind": approval.kind,
        "parent_id": str(approval.parent_id),
        "revision": approval.number,
        "author": approval.author,
        "author_id": str(approval.author_id),
        "created_at": audit.timestamp(approval.created_at),
        "reason": approval.reason,
        "sha256": approval.sha256,
        "project": str(approval.project_id),
    }
    return sha256(canonical(facts))
