"""Who makes a request, and in what role."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args
from uuid import UUID

from shearbook_store.access import idempotency
from shearbook_store.errors import LimitedKeyError

# Each role may do all that those before it may.
Role = Literal["viewer", "engineer", "approver", "admin"]


@dataclass(frozen=True)
class Actor:
    user_id: UUID
    name: str
    organisation_id: UUID
    key_id: UUID
    role: Role
    project_ids: Sequence[UUID] | None = None  # the only ones that it reaches; None for all
    reason: str | None = None  # for what this request writes
    claim: idempotency.Claim | None = None

    @classmethod
    def reading(cls, organisation_id: UUID) -> "Actor":
        """A worker that reads for an organisation. It is no user, so it can write nothing."""
        return cls(UUID(int=0), "", organisation_id, UUID(int=0), "viewer")

    def holds(self, role: Role) -> bool:
        return get_args(Role).index(self.role) >= get_args(Role).index(role)

    def refuse_if_limited(self, deed: str) -> None:
        """For what concerns the whole organisation."""
        if self.project_ids is not None:
            raise LimitedKeyError(f"This key is limited to some projects, so it cannot {deed}.")


def identity(name: str) -> str:
    """Case and spacing make no second person, who could approve the first one's work."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
