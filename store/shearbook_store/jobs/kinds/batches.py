"""A batch: a table of beams, stored in chunks together with all that its results rest on."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID, uuid4

import polars as pl
from sqlalchemy.orm import Session

from shearbook.beam.mix_supply import Supply
from shearbook.files.parquet import to_parquet
from shearbook.sheet.model import Model
from shearbook.tables.options import ReadOptions
from shearbook.tables.reading import scan_file
from shearbook.tables.table import Layout
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import jobs
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.jobs.content import JobContent, pinned, pins_of
from shearbook_store.records import attachments, records
from shearbook_store.records.attachments import Blob, File
from shearbook_store.records.revision import JobName, Revision

BATCH = JobKind(JobName("batch"), order=1, conclusion=None, is_calculation=True, has_table=True)
FULL_CHUNK_MODELS = 5


class Batch(JobContent):
    """The content of a batch's or a validation's record."""

    supply: Supply | None
    filename: str | None
    file_sha256: str
    upload_parts: int
    input_sha256: list[str]
    chunk_rows: list[int]
    options: ReadOptions
    layout: Layout


@dataclass(frozen=True)
class Upload:
    file: File
    supply: Supply | None
    options: ReadOptions
    layout: Layout
    chunk_rows: list[int]
    chunks: list[Blob]


def prepare(
    content: bytes,
    filename: str | None,
    chunk_rows: int,
    supply: Supply | None = None,
    options: ReadOptions | None = None,
) -> Upload:
    """All the slow work of accepting a file; it needs no database."""
    chunks, heights = list[Blob](), list[int]()

    def keep(block: pl.DataFrame) -> None:
        chunks.append(Blob.of(to_parquet(block)))
        heights.append(block.height)

    layout = scan_file(content, keep, options, supply.fields if supply else (), chunk_rows)
    return Upload(File.of(content, filename), supply, options or ReadOptions(), layout, heights, chunks)


def rows_per_chunk(most: int, models: Sequence[Model]) -> int:
    """Fewer with many models, so that a chunk's results stay small."""
    return max(most * FULL_CHUNK_MODELS // max(len(models), FULL_CHUNK_MODELS), 1)


def submit(
    session: Session,
    actor: Actor,
    kind: JobKind,
    project_id: UUID,
    upload: Upload,
    models: Sequence[Model],
    mapping: Revision | None = None,
) -> jobs.Job:
    project = records.get(session, actor, "project", project_id)
    batch_id = uuid4()
    attachments.add_upload(session, batch_id, upload.file)
    for position, chunk in enumerate(upload.chunks):
        attachments.add(session, batch_id, "input", position, chunk)
    batch = Batch(
        **pinned(project, models),
        pins=pins_of(upload.supply, mapping),
        warnings=list(upload.layout.warnings),
        supply=upload.supply,
        filename=upload.file.name,
        file_sha256=upload.file.sha256,
        upload_parts=len(upload.file.starts),
        input_sha256=[chunk.sha256 for chunk in upload.chunks],
        chunk_rows=upload.chunk_rows,
        options=upload.options,
        layout=upload.layout,
    )
    files = {audit.UPLOAD: upload.file.sha256} | {
        f"input-{place}": digest for place, digest in enumerate(batch.input_sha256)
    }
    concludes = kind.conclusion is not None
    rows, chunks = sum(upload.chunk_rows), len(upload.chunks) + concludes
    return jobs.create(
        session,
        actor,
        kind,
        batch,
        project,
        rows=rows,
        chunks=chunks,
        last_waits=concludes,
        job_id=batch_id,
        files=files,
    )
