"""What versioned resources share: their common fields, ETag and If-Match."""

import re
from collections.abc import Callable
from datetime import datetime
from operator import attrgetter
from typing import Annotated, Any, TypeVar
from uuid import UUID

from litestar import Response
from litestar.exceptions import HTTPException
from litestar.params import HeaderParameter
from pydantic import BaseModel, ConfigDict, Field

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.paging import Listing, Page
from shearbook_store.records import history, mix_changes
from shearbook_store.records.revision import Revision

Body = TypeVar("Body")

IfMatch = Annotated[
    str | None, HeaderParameter(name="If-Match", description="The ETag of the revision that was edited.")
]
AN_ID = r"^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$"
NOT_BLANK = r"^[^\x00]*[^\s\x00][^\x00]*$"
# A proxy that compresses an answer makes its tag weak, or adds the coding's name to it.
TAG = re.compile(r'(?:W/)?"?([0-9]{1,9})(?:[-;+]{1,2}(?:gzip|deflate|br|zstd))?"?')
BY_SERIAL, BY_NUMBER = attrgetter("serial"), attrgetter("number")


class RequestBody(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Stored(BaseModel):
    id: UUID
    author: str
    created_at: datetime
    sha256: str = Field(description="The hash of the content, as the audit chain holds it.")
    reason: str | None
    archived: bool


class Versioned(Stored):
    revision: int = Field(description="Counts from 1. The author, time and hash are this revision's.")


def stored_fields(revision: Revision) -> dict[str, Any]:
    return {
        "id": revision.id,
        "author": revision.author,
        "created_at": revision.created_at,
        "sha256": revision.sha256,
        "reason": revision.reason,
        "archived": revision.archived,
    }


def versioned_fields(revision: Revision) -> dict[str, Any]:
    return {**stored_fields(revision), "revision": revision.number, "project_id": revision.project_id}


def plural(kind: str) -> str:
    """As a path has it."""
    return kind.replace("_", "-") + ("es" if kind.endswith(("x", "ch")) else "s")


def capitalised(name: str) -> str:
    """As an operation's id has it."""
    return re.sub("[-_]", "", name.title())


async def in_full(backend: Backend, found: list[Revision]) -> list[Revision]:
    """A large mix's revision stores only what changed."""
    return (
        await backend.run_blocking(mix_changes.in_full, found) if mix_changes.any_is_short(found) else found
    )


async def list_revisions(
    backend: Backend,
    listing: Listing,
    record: Revision,
    show: Callable[[Revision], Body],
    *,
    as_stored: bool = False,
) -> Page[Body]:
    found = await backend.run(
        history.revisions, record, listing.only, after=listing.after, limit=listing.limit
    )
    return listing.page(found if as_stored else await in_full(backend, found), show, BY_NUMBER)


def tagged(body: Body, revision: Revision, *, created: bool = False) -> Response[Body]:
    location = {"Location": f"/v1/{plural(revision.kind)}/{revision.id}"} if created else {}
    return Response(body, headers={"ETag": f'"{revision.number}"', **location})


def edited_revisions(if_match: str | None) -> list[int]:
    """`*` does not count: it would lose edits."""
    if if_match is None or if_match.strip() == "*":
        raise HTTPException("Send If-Match with the ETag of the revision that you edited.", status_code=428)
    tags = (TAG.fullmatch(tag.strip()) for tag in if_match.split(","))
    return [int(tag[1]) for tag in tags if tag]
