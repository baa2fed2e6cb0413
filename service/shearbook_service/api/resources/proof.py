"""Verification and export of a project, at once or as jobs."""

import asyncio
from typing import Annotated, Any
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from litestar.response import Stream
from pydantic import BaseModel, Field

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Page, Paging
from shearbook_service.api.files.downloads import answers_with, attachment
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.resources.jobs import Job, accepted
from shearbook_store.access.actor import Actor
from shearbook_store.jobs.job_files import ZIP
from shearbook_store.jobs.kinds import whole_project
from shearbook_store.proof import stored
from shearbook_store.proof.chain import ChainVerification
from shearbook_store.proof.export import export
from shearbook_store.proof.seals import Seal
from shearbook_store.records import records, standing_index


class SigningKey(BaseModel):
    id: str
    public_key: str = Field(description="PEM.")
    current: bool


class SealedVerification(ChainVerification):
    seal: Seal | None = Field(description="An intact chain is signed at its head.")


async def _held_outside(backend: Backend, project_id: UUID) -> dict[str, Any]:
    """Before the database is read, so that no seal is newer than what is read there."""
    keyring = backend.keyring
    return await asyncio.to_thread(
        lambda: {"seals": keyring.remembered(project_id), "public_keys": keyring.public_keys()}
    )


async def _sealed_export(backend: Backend, project_id: UUID) -> dict[str, Any]:
    outside = await _held_outside(backend, project_id)
    sequence, digest, is_sound = await backend.run(stored.sound_head, project_id)
    # The seal of a damaged head is not kept, or it would condemn the chain once that is mended.
    head = await asyncio.to_thread(
        backend.keyring.seal if is_sound else backend.keyring.sign, "export", project_id, sequence, digest
    )
    return {**outside, "head": head, "public_keys": await asyncio.to_thread(backend.keyring.public_keys)}


@get(
    "/projects/{project_id:uuid}/audit/verify",
    operation_id="verifyProject",
    summary="Check every record and file against the chain and its seals",
    responses=errors(401, 404, 503),
)
async def verify_project(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], project_id: FromPath[UUID]
) -> SealedVerification:
    await backend.run(records.require, actor, "project", project_id)
    outside = await _held_outside(backend, project_id)
    # No hash covers the index, so it is made again from what is verified.
    await backend.run(standing_index.forget, project_id)
    return await backend.documents.run(_verify, backend, project_id, outside)


def _verify(backend: Backend, project_id: UUID, outside: dict[str, Any]) -> SealedVerification:
    found = stored.verify(backend.blocking_sessions, project_id, outside["seals"], outside["public_keys"])
    seal = (
        backend.keyring.seal("verification", project_id, found.events, found.head_sha256 or "")
        if found.intact
        else None
    )
    return SealedVerification(**dict(found), seal=seal)


@get(
    "/projects/{project_id:uuid}/export",
    operation_id="exportProject",
    summary="Download a project as a signed zip",
    media_type=ZIP,
    responses=errors(401, 404, 503),
    operation_class=answers_with(ZIP),
)
async def export_project(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], project_id: FromPath[UUID]
) -> Stream:
    """`shearbook verify` checks it with no server."""
    await backend.run(records.require, actor, "project", project_id)
    sealed = await _sealed_export(backend, project_id)
    pieces = export(backend.blocking_sessions, sealed["head"], sealed["seals"], sealed["public_keys"])
    return Stream(pieces, media_type=ZIP, headers=attachment(f"project-{project_id}.zip"))


@post(
    "/projects/{project_id:uuid}/verifications",
    operation_id="createVerification",
    summary="Verify a large project as a job",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=errors(401, 404, 409, 422, 503),
)
async def create_verification(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], project_id: FromPath[UUID]
) -> Response[Job]:
    project = await backend.run(records.get, author, "project", project_id)
    outside = await _held_outside(backend, project_id)
    await backend.run(standing_index.forget, project_id)
    return await accepted(
        backend,
        await backend.run(whole_project.submit, author, project, whole_project.VERIFICATION, **outside),
    )


@post(
    "/projects/{project_id:uuid}/exports",
    operation_id="createExport",
    summary="Export a large project as a job",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=errors(401, 404, 409, 422, 503),
)
async def create_export(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], project_id: FromPath[UUID]
) -> Response[Job]:
    """The zip is the job's `file`. It holds the project as it is now."""
    project = await backend.run(records.get, author, "project", project_id)
    sealed = await _sealed_export(backend, project_id)
    return await accepted(
        backend, await backend.run(whole_project.submit, author, project, whole_project.EXPORT, **sealed)
    )


@get(
    "/signing-keys",
    operation_id="listSigningKeys",
    summary="List the public keys that seals verify with",
    responses=errors(401, 422, 503),
)
async def list_signing_keys(
    backend: NamedDependency[Backend],
    paging: NamedDependency[Paging],
    current: Annotated[bool | None, QueryParameter()] = None,
) -> Page[SigningKey]:
    pems, in_use = await asyncio.to_thread(
        lambda: (backend.keyring.public_keys(), backend.keyring.current_key_id())
    )
    keys = (SigningKey(id=name, public_key=pem, current=name == in_use) for name, pem in pems.items())
    return paging.cut([key for key in keys if current in (None, key.current)])


router = Router(
    "/",
    route_handlers=[verify_project, export_project, create_verification, create_export, list_signing_keys],
    tags=["Audit"],
)
