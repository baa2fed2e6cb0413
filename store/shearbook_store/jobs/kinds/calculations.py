"""Jobs that calculate a project's stored beams and members. An import first stores them."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid4

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from shearbook import Notice
from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import MODELS
from shearbook.members.reading import MemberOptions
from shearbook.result import Frozen
from shearbook_store.access import audit, idempotency
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.errors import PlanChangedError
from shearbook_store.importing import omissions, plan, preview
from shearbook_store.importing.omissions import Omission
from shearbook_store.importing.plan import ImportPlan
from shearbook_store.importing.rows import Rows
from shearbook_store.jobs import jobs
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.jobs.content import JobContent, pinned, pins_of
from shearbook_store.proof.seals import PublicKeys
from shearbook_store.records import attachments, records, standing_index
from shearbook_store.records.attachments import Blob, File, ForcesFile
from shearbook_store.records.bulk import batched
from shearbook_store.records.calculating import Brief, NotCalculated
from shearbook_store.records.revision import JobName, Revision

# Results in one chunk. The project's other writers wait while they are stored.
BEAMS_IN_A_CHUNK, MEMBERS_IN_A_CHUNK = 250, 25


class Calculated(Frozen):
    calculated: int = Field(description="How many results were stored.")
    skipped: list[NotCalculated] = Field(
        description="Invalid with their mix or their forces as they are now."
    )


class Imported(Calculated, ImportPlan):
    pass


IMPORT = JobKind(JobName("import"), order=9, conclusion=Imported)
CALCULATION = JobKind(JobName("calculation"), order=10, conclusion=Calculated)


class Calculation(JobContent):
    """The ids of each chunk are its input. The last chunk's input is an import's plan."""

    brief: Brief
    chunk_rows: list[int]
    key_id: UUID  # the results are stored as the work of whoever submitted the job
    public_keys: dict[str, str]


class Import(Calculation):
    counts: dict[str, int]
    omissions: list[Omission]
    supply: Supply | None
    filename: str | None
    file_sha256: str
    upload_parts: int
    forces_file: ForcesFile | None
    options: MemberOptions


@dataclass(frozen=True)
class Upload:
    file: File
    forces: File | None
    rows: Rows
    options: MemberOptions
    supply: Supply | None
    mapping: Revision | None
    archive_missing: bool
    plan_sha256: str | None = None  # of the dry run that it must match

    @property
    def mix_id(self) -> str | None:
        return self.supply.mix_id if self.supply else None


def submit(session: Session, actor: Actor, project: Revision, brief: Brief, keys: PublicKeys) -> jobs.Job:
    standing_index.catch_up(session, actor, project.id, keys)
    due = _due(session, project, brief)
    chunks = _chunks(session, due, brief)
    content = Calculation(**_shared(actor, project, brief, keys, chunks), pins=[], warnings=[])
    return _create(session, actor, CALCULATION, content, project, uuid4(), chunks, b"{}", len(due), {})


def compare(
    session: Session, actor: Actor, project: Revision, upload: Upload
) -> tuple[ImportPlan, plan.Changes]:
    records.refuse_archived(project)
    return plan.compare(
        session, actor, project, upload.rows, upload.mix_id, archive_missing=upload.archive_missing
    )


def dry_run(
    session: Session, actor: Actor, project: Revision, upload: Upload, brief: Brief
) -> preview.ImportPreview:
    found, changes = compare(session, actor, project, upload)
    hashed = _digest(found, changes, upload, brief)
    return preview.of_plan(session, found, changes, upload.rows.rows, upload.mix_id, hashed)


def _digest(found: ImportPlan, changes: plan.Changes, upload: Upload, brief: Brief) -> str:
    given = {
        "files": [one.sha256 for one in (upload.file, upload.forces) if one],
        "options": upload.options.model_dump(mode="json"),
        "supply": upload.supply and upload.supply.model_dump(mode="json"),
        "models": brief.models,
    }
    return preview.digest(found, changes, given)


def submit_import(
    session: Session, actor: Actor, project: Revision, upload: Upload, brief: Brief, keys: PublicKeys
) -> jobs.Job:
    """Every valid row is stored, or none is. The caller has just brought the project's index up to date."""
    job_id = uuid4()
    files, forces_file = attachments.add_schedule(session, job_id, upload.file, upload.forces)
    audit.lock(session, project.id)
    if actor.claim:
        # First, so that a retry whose answer was lost is led to the job and not to a beam.
        idempotency.mark_written(session, actor.claim, job_id)
    found, changes = compare(session, actor, project, upload)
    if upload.plan_sha256 and upload.plan_sha256 != _digest(found, changes, upload, brief):
        raise PlanChangedError(
            "Nothing was imported: the files, the options or the project have changed since the preview."
        )
    ids = plan.write(session, actor, project, upload.rows, changes, upload.mix_id)
    chunks = _chunks(
        session, ids + _due(session, project, brief, [one.id for one in changes.unchanged]), brief
    )
    content = Import(
        **_shared(actor, project, brief, keys, chunks),
        pins=pins_of(upload.supply, upload.mapping),
        warnings=found.warnings,
        counts=found.counts,
        omissions=omissions.after(
            _omitted(session, project)[1],
            found,
            has_forces=any(row.forces is not None for row in upload.rows.rows),
        ),
        supply=upload.supply,
        filename=upload.file.name,
        file_sha256=upload.file.sha256,
        upload_parts=len(upload.file.starts),
        forces_file=forces_file,
        options=upload.options,
    )
    last, rows = found.model_dump_json().encode(), len(upload.rows.rows)
    return _create(session, actor, IMPORT, content, project, job_id, chunks, last, rows, files)


def left_out(session: Session, project: Revision) -> list[Notice]:
    """What imports could not store. The project cannot pass while it lacks that."""
    latest, omitted = _omitted(session, project)
    return omissions.notices(omitted, f"Import a corrected file, or archive the import {latest}.")


def not_imported(session: Session, project: Revision) -> list[str]:
    """The names of the rows that were invalid. What is stored under one is older than its file."""
    return omissions.invalid_names(_omitted(session, project)[1])


def _omitted(session: Session, project: Revision) -> tuple[UUID | None, list[Omission]]:
    """The latest import carries those of the earlier ones."""
    of = tables.records.c
    imports = (of.parent_id == project.id, of.kind == IMPORT.name)
    serial = select(func.max(of.serial)).where(*imports).correlate(None).scalar_subquery()
    found = records.find(session, *imports, of.serial == serial)
    if not found or found[0].archived:
        return None, []
    return found[0].id, [Omission(**one) for one in found[0].content["omissions"]]


def _due(
    session: Session, project: Revision, brief: Brief, among: Sequence[UUID] | None = None
) -> list[UUID]:
    stale = standing_index.staleness(session, project.id)
    return [one for one in (stale if among is None else among) if brief.due(stale.get(one, {}))]


def _chunks(session: Session, ids: Sequence[UUID], brief: Brief) -> list[Sequence[UUID]]:
    of, wanted = tables.records.c, set(ids)
    member_ids = set(session.scalars(select(of.id).where(among(of.id, wanted), of.kind == "member")))
    sizes = {False: BEAMS_IN_A_CHUNK, True: MEMBERS_IN_A_CHUNK}
    return [
        chunk
        for is_member, size in sizes.items()
        for chunk in batched(
            [one for one in ids if (one in member_ids) == is_member], max(size // (len(brief.models) or 1), 1)
        )
    ]


def _shared(
    actor: Actor, project: Revision, brief: Brief, keys: PublicKeys, chunks: Sequence[Collection[UUID]]
) -> dict[str, Any]:
    return {
        **pinned(project, [MODELS[name] for name in brief.models]),
        "brief": brief,
        "chunk_rows": list(map(len, chunks)),
        "key_id": actor.key_id,
        "public_keys": dict(keys),
    }


def _create(
    session: Session,
    actor: Actor,
    kind: JobKind,
    content: Calculation,
    project: Revision,
    job_id: UUID,
    chunks: Sequence[Collection[UUID]],
    last: bytes,
    rows: int,
    files: dict[str, str],
) -> jobs.Job:
    inputs = [*(json.dumps(list(map(str, chunk))).encode() for chunk in chunks), last]
    for position, blob in enumerate(map(Blob.of, inputs)):
        attachments.add(session, job_id, "input", position, blob)
        files[f"input-{position}"] = blob.sha256
    return jobs.create(
        session,
        actor,
        kind,
        content,
        project,
        rows=rows,
        chunks=len(inputs),
        last_waits=True,
        job_id=job_id,
        files=files,
    )
