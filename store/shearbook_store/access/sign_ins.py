"""Sign-ins to the web pages, and the one-time links that start one. Only a token's hash is stored."""

import secrets
from datetime import timedelta
from typing import Literal
from uuid import UUID

from sqlalchemy import ColumnElement, delete, func, insert, select
from sqlalchemy.orm import Session

from shearbook_store.access import keys
from shearbook_store.access.actor import Actor
from shearbook_store.database.tables import api_keys, sign_ins
from shearbook_store.hashing import sha256

Kind = Literal["cookie", "link"]
LIFE = timedelta(hours=12)


def start(session: Session, key_id: UUID, kind: Kind = "cookie") -> str:
    """The new token, which is known only to the caller."""
    session.execute(delete(sign_ins).where(sign_ins.c.expires_at < func.now()))
    token = secrets.token_urlsafe(32)
    session.execute(
        insert(sign_ins).values(sha256=sha256(token), kind=kind, key_id=key_id, expires_at=func.now() + LIFE)
    )
    return token


def holder(session: Session, token: str, kind: Kind = "cookie") -> Actor | None:
    """The key is asked each time, so a sign-in ends with it and never has more rights than it."""
    digest = session.scalar(select(api_keys.c.sha256).join(sign_ins).where(_is_live(token, kind)))
    return keys.holder(session, digest) if digest else None


def end(session: Session, token: str, kind: Kind = "cookie") -> bool:
    """Whether it was this call that ended it."""
    ended = delete(sign_ins).where(_is_live(token, kind)).returning(sign_ins.c.key_id)
    return session.scalar(ended) is not None


def spend_link(session: Session, link: str) -> Actor | None:
    actor = holder(session, link, "link")
    return actor if end(session, link, "link") else None


def _is_live(token: str, kind: Kind) -> ColumnElement[bool]:
    is_this = (sign_ins.c.sha256 == sha256(token)) & (sign_ins.c.kind == kind)
    return is_this & (sign_ins.c.expires_at > func.now())
