"""A batch: a table of beams, stored in chunks together with all that its results rest on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal
from uuid import UUID, uuid4

import polars as pl
from sqlalchemy.orm import Session

from shearbook.model import Model
from shearbook.supply import Supply
from shearbook.tables.options import ReadOptions
from shearbook.tables.parquet import from_parquet, to_parquet
from shearbook.tables.reading import scan_file
from shearbook.tables.table import Layout, Table
from shearbook.validation.tested import read_tests, refuse_too_many_tests
from shearbook_store import attachments, jobs, records
from shearbook_store.attachments import Blob, File
from shearbook_store.audit import Actor
from shearbook_store.work import Pin, Work, pinned

FULL_CHUNK_MODELS = 5
TableKind = Literal["batch", "validation"]


class Batch(Work):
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
    kind: TableKind
    file: File
    supply: Supply | None
    options: ReadOptions
    layout: Layout
    chunk_rows: list[int]
    chunks: list[Blob]


def prepare(
    kind: TableKind,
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
    if kind == "validation":
        refuse_too_many_tests(sum(heights))
        cells = pl.concat((from_parquet(chunk.content) for chunk in chunks), how="diagonal")
        read_tests(Table(layout, cells), supply)
    return Upload(kind, File.of(content, filename), supply, options or ReadOptions(), layout, heights, chunks)


def rows_per_chunk(most: int, models: Sequence[Model]) -> int:
    """Fewer with many models, so that a chunk's results stay small."""
    return max(most * FULL_CHUNK_MODELS // max(len(models), FULL_CHUNK_MODELS), 1)


def submit(
    session: Session, actor: Actor, project_id: UUID, upload: Upload, models: Sequence[Model]
) -> jobs.Job:
    project = records.get(session, actor, "project", project_id)
    batch_id = uuid4()
    attachments.add_upload(session, batch_id, upload.file)
    for position, chunk in enumerate(upload.chunks):
        attachments.add(session, batch_id, "input", position, chunk)
    batch = Batch(
        **pinned(project, models),
        pins=[Pin(kind="mix", id=mix.mix_id, revision=mix.mix_revision)] if (mix := upload.supply) else [],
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
    files = {attachments.UPLOAD: upload.file.sha256} | {
        f"input-{place}": digest for place, digest in enumerate(batch.input_sha256)
    }
    record = records.create(
        session, actor, upload.kind, batch.model_dump(mode="json"), project, batch_id, files
    )
    concludes = upload.kind == "validation"
    return jobs.create(
        session,
        record,
        rows=sum(upload.chunk_rows),
        chunks=len(upload.chunks) + concludes,
        last_waits=concludes,
    )
