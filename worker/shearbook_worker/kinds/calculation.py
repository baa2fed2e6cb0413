"""A chunk of a project's stored beams or members. The last chunk adds the others up."""

import json
from uuid import UUID

from sqlalchemy.orm import Session, sessionmaker

from shearbook_store.access.actor import Actor
from shearbook_store.jobs.kinds.calculations import Calculated, Calculation
from shearbook_store.records import calculating, standing_index
from shearbook_worker.calculating import Chunk, Output


def calculate(chunk: Chunk) -> Output:
    record, job = chunk.record, Calculation.model_validate(chunk.record.content)
    actor = Actor(
        record.author_id, record.author, record.organisation_id, job.key_id, "engineer", reason=record.reason
    )
    sessions = sessionmaker(chunk.sessions.kw["bind"], info={"public_keys": job.public_keys})
    given = json.loads(chunk.read("input", chunk.position))
    if chunk.position < len(job.chunk_rows):
        work = calculating.calculate(sessions, actor, record.project_id, list(map(UUID, given)), job.brief)

        def store(session: Session) -> bytes:
            session.info["public_keys"] = job.public_keys
            stored = calculating.store(session, actor, record.project_id, work, job.brief)
            return Calculated(calculated=stored, skipped=work.skipped).model_dump_json().encode()

        return Output(b"", len(given), len(work.skipped), store)

    # Here, so that the first summary after the job need not wait for it.
    with sessions.begin() as session:
        standing_index.catch_up(session, actor, record.project_id, job.public_keys)
    parts = [Calculated.model_validate_json(chunk.read("output", place)) for place in range(chunk.position)]
    whole = Calculated(
        calculated=sum(part.calculated for part in parts),
        skipped=[one for part in parts for one in part.skipped],
    )
    counts = given.get("counts", {})
    rest = sum(counts.values()) - counts["missing"] - sum(job.chunk_rows) if counts else 0
    return Output(json.dumps(given | whole.model_dump(mode="json")).encode(), rest, counts.get("invalid", 0))
