"""Organisations, their users and their API keys. Only a key's hash is stored."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, bindparam, func, select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from shearbook import InputError
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor, Role, identity
from shearbook_store.database.tables import api_keys, key_revocations, organisations, records, users
from shearbook_store.errors import NotFoundError
from shearbook_store.hashing import sha256

SECRET_PATTERN = r"sbk_[A-Za-z0-9_-]{43}"
KEYS_WITH_OWNERS = api_keys.join(users).outerjoin(key_revocations)
IS_LIVE = key_revocations.c.key_id.is_(None) & (
    api_keys.c.expires_at.is_(None) | (api_keys.c.expires_at > func.now())
)
# Each row is the arguments of an Actor.
HOLDERS = (
    select(*users.c["id", "name", "organisation_id"], *api_keys.c["id", "role", "project_ids"])
    .select_from(KEYS_WITH_OWNERS)
    .where(IS_LIVE)
)
HOLDER = HOLDERS.where(api_keys.c.sha256 == bindparam("digest"))


@dataclass(frozen=True)
class KeyInfo:
    id: UUID
    serial: int
    organisation: str
    organisation_id: UUID
    user: str
    user_id: UUID
    role: Role
    project_ids: list[UUID] | None
    created_at: datetime
    expires_at: datetime | None
    revoked_at: datetime | None


def new_secret() -> str:
    """256 random bits cannot be guessed, so a plain SHA-256 protects them as well as a slow hash would."""
    return f"sbk_{secrets.token_urlsafe(32)}"


def organisation_id(session: Session, name: str) -> UUID:
    """It is created if it is new."""
    session.execute(insert(organisations).values(id=uuid4(), name=name).on_conflict_do_nothing())
    found: UUID = session.execute(select(organisations.c.id).filter_by(name=name)).scalar_one()
    return found


def register(
    session: Session,
    secret: str,
    organisation: UUID,
    user: str,
    role: Role,
    *,
    expires_at: datetime | None = None,
    project_ids: Sequence[UUID] | None = None,
    actor: Actor | None = None,
) -> KeyInfo:
    """Make `secret` a key of the user, who is created if new. A known key stays as it is, even if revoked."""
    audit.lock(session, organisation)
    is_this = api_keys.c.sha256 == sha256(secret)
    if known := find(session, is_this):
        return known[0]
    limit = None if project_ids is None else _own_projects(session, organisation, project_ids)
    key_id, user_id = uuid4(), _user_id(session, organisation, user)
    details = {
        "user": user,
        "user_id": str(user_id),
        "role": role,
        "expires_at": expires_at and audit.timestamp(expires_at),
        **({} if limit is None else {"project_ids": [str(one) for one in limit]}),
    }
    now = audit.append(session, organisation, "key.issued", key_id, details, actor)
    row = {"id": key_id, "user_id": user_id, "sha256": sha256(secret), "role": role, "expires_at": expires_at}
    session.execute(insert(api_keys).values(**row, project_ids=limit, created_at=now))
    return find(session, is_this)[0]


def get(session: Session, actor: Actor | None, key_id: UUID) -> KeyInfo:
    """The command line has no actor, and sees every organisation."""
    found = find(session, api_keys.c.id == key_id)
    if not found or (actor and found[0].organisation_id != actor.organisation_id):
        raise NotFoundError(f"There is no key {key_id}.")
    return found[0]


def revoke(session: Session, actor: Actor | None, key_id: UUID) -> KeyInfo:
    organisation = get(session, actor, key_id).organisation_id
    audit.lock(session, organisation)
    if not get(session, actor, key_id).revoked_at:
        now = audit.append(session, organisation, "key.revoked", key_id, {}, actor)
        session.execute(insert(key_revocations).values(key_id=key_id, created_at=now))
    return get(session, actor, key_id)


def authenticate(session: Session, secret: str) -> Actor | None:
    return holder(session, sha256(secret))


def holder(session: Session, digest: str) -> Actor | None:
    row = session.execute(HOLDER, {"digest": digest}).one_or_none()
    return Actor(*row) if row else None


def of_organisation(
    session: Session, actor: Actor, user: str | None, *, after: int, limit: int
) -> list[KeyInfo]:
    of_user = [] if user is None else [users.c.identity == identity(user)]
    return find(
        session,
        users.c.organisation_id == actor.organisation_id,
        api_keys.c.serial > after,
        *of_user,
        limit=limit,
    )


def find(session: Session, *conditions: ColumnElement[bool], limit: int | None = None) -> list[KeyInfo]:
    rows = session.execute(
        select(
            *api_keys.c["id", "serial", "user_id", "role", "project_ids", "created_at", "expires_at"],
            organisations.c.name.label("organisation"),
            users.c.organisation_id,
            users.c.name.label("user"),
            key_revocations.c.created_at.label("revoked_at"),
        )
        .select_from(KEYS_WITH_OWNERS.join(organisations))
        .where(*conditions)
        .order_by(api_keys.c.serial)
        .limit(limit)
    )
    return [KeyInfo(**row._asdict()) for row in rows]


def _own_projects(session: Session, organisation: UUID, named: Sequence[UUID]) -> list[UUID]:
    if not named:
        message = "must name a project; leave it out for a key that reaches them all"
        raise InputError(message, code="invalid_value", field="project_ids")
    projects = select(records.c.id).filter_by(kind="project", organisation_id=organisation)
    own = set(session.scalars(projects.where(records.c.id.in_(named))))
    for index, one in enumerate(named):
        if one not in own:
            message = f"must be the id of one of the organisation's projects, which {one} is not"
            raise InputError(message, code="invalid_value", field=f"project_ids.{index}")
    return list(dict.fromkeys(named))


def _user_id(session: Session, organisation: UUID, name: str) -> UUID:
    known = {"organisation_id": organisation, "identity": identity(name)}
    session.execute(insert(users).values(id=uuid4(), name=name.strip(), **known).on_conflict_do_nothing())
    found: UUID = session.execute(select(users.c.id).filter_by(**known)).scalar_one()
    return found
