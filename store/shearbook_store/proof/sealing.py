"""Seals every chain that has grown, so that no event stays unsigned for long."""

import json
import logging
from datetime import UTC, datetime, timedelta
from uuid import UUID

from sqlalchemy import func, select, union_all
from sqlalchemy.orm import Session, sessionmaker

from shearbook_store.database.tables import audit_events, organisations, records
from shearbook_store.errors import KeyringError
from shearbook_store.hashing import sha256
from shearbook_store.proof.seals import Keyring, Seal

PAGE = 1000
# No transaction that holds a chain's lock is still open after this.
ABANDONED = timedelta(hours=1)

logger = logging.getLogger(__name__)


class Sealer:
    """Any number of processes may run one, on the same signing folder."""

    def __init__(self, sessions: sessionmaker[Session], keyring: Keyring) -> None:
        self._sessions, self._keyring = sessions, keyring
        self._done: dict[UUID, int] = {}  # so that an idle chain costs no look at the disk

    def seal_changed(self) -> None:
        with self._sessions() as session:
            heads = _heads(session)
        for chain_id, head in heads.items():
            if self._done.get(chain_id) != head:
                try:
                    with self._sessions() as session:
                        if self._seal(session, chain_id):
                            self._done[chain_id] = head
                except KeyringError as error:
                    logger.error("Chain %s cannot be sealed. %s", chain_id, error)

    def _seal(self, session: Session, chain_id: UUID) -> bool:
        """Only where the new events follow from the last seal: a rewritten chain must not be signed."""
        settled = [self._settle(session, seal) for seal in self._keyring.staged(chain_id)]
        last = self._keyring.newest(chain_id)
        head = _followed(session, chain_id, last)
        if head is None:
            logger.error(
                "Chain %s does not follow from its last seal, and is not sealed. Verify it.", chain_id
            )
            return False
        if head[0] > (last.sequence if last else 0):
            # Release 0.1.0 reads an export only if it knows the purpose of every seal in it.
            self._keyring.advance(self._keyring.sign("verification", chain_id, *head))
        return all(settled)

    def _settle(self, session: Session, staged: Seal) -> bool:
        """The copy of an approval's seal, whose process stopped before it could confirm it."""
        if _holds(session, staged):
            self._keyring.confirm(staged)
        elif datetime.now(UTC) - datetime.fromisoformat(staged.signed_at) > ABANDONED:
            self._keyring.discard(staged)
        else:
            return False
        return True


def _heads(session: Session) -> dict[UUID, int]:
    chains = union_all(select(records.c.id).filter_by(kind="project"), select(organisations.c.id)).subquery()
    head = select(func.max(audit_events.c.sequence)).where(audit_events.c.chain_id == chains.c.id)
    return {row[0]: row[1] for row in session.execute(select(chains.c.id, head.scalar_subquery())) if row[1]}


def _holds(session: Session, seal: Seal) -> bool:
    event = select(audit_events.c.content).filter_by(chain_id=UUID(seal.chain_id), sequence=seal.sequence)
    return sha256(session.scalar(event) or "") == seal.sha256


def _followed(session: Session, chain_id: UUID, last: Seal | None) -> tuple[int, str] | None:
    """The head's sequence and hash; None where a link is broken."""
    if last and not _holds(session, last):
        return None
    sequence, digest = (last.sequence, last.sha256) if last else (0, "")
    events = select(audit_events).filter_by(chain_id=chain_id).order_by(audit_events.c.sequence).limit(PAGE)
    while page := session.execute(events.where(audit_events.c.sequence > sequence)).all():
        for row in page:
            try:
                follows = (json.loads(row.content)["previous_sha256"] or "") == digest
            except (ValueError, KeyError, TypeError):
                return None
            sequence, digest = sequence + 1, sha256(row.content)
            if not follows or (row.sequence, row.sha256) != (sequence, digest):
                return None
    return sequence, digest
