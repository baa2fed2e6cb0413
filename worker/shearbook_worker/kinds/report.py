"""A project's report, as HTML or PDF."""

from functools import partial
from tempfile import TemporaryFile

from shearbook_store.access.actor import Actor
from shearbook_store.jobs.job_files import keep
from shearbook_store.jobs.kinds.whole_project import MOST_IN_A_JOB, ProjectJob
from shearbook_store.proof.export import PIECE_BYTES
from shearbook_store.records import vouching
from shearbook_worker.calculating import Chunk, Output


def calculate(chunk: Chunk) -> Output:
    # Only this needs the drawing and typesetting libraries, which are slow to load and large.
    from shearbook.reports.rendering import MEDIA_TYPES, write
    from shearbook_store.reporting.project import of_project

    record, asked = chunk.record, ProjectJob.model_validate(chunk.record.content)
    format = asked.format
    with chunk.sessions(info={vouching.KEYS: asked.public_keys}) as session, TemporaryFile() as made:
        document = of_project(
            session,
            Actor.reading(record.organisation_id),
            record.project_id,
            MOST_IN_A_JOB,
            asked.units,
            asked.sheets,
        )
        write(document, format, made)
        made.seek(0)
        pieces = iter(partial(made.read, PIECE_BYTES), b"")
        file = keep(chunk.sessions, pieces, f"project-{record.project_id}.{format}", MEDIA_TYPES[format])
    return Output.of(file, rows=1)
