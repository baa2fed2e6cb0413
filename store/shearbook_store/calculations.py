"""What a chunk of each kind of job calculates."""

import json
from dataclasses import dataclass
from uuid import UUID

from sqlalchemy.orm import Session, sessionmaker

from shearbook.catalogue import MODELS
from shearbook.comparing import frame_differences
from shearbook.optimisation.searching import conclude, sweep
from shearbook.tables.parquet import from_parquet, to_parquet
from shearbook.tables.results import result_frame
from shearbook.tables.table import Table
from shearbook.validation.validating import summarise
from shearbook_store import attachments, errands, jobs, records, replays
from shearbook_store.batches import Batch
from shearbook_store.optimisations import Optimisation
from shearbook_store.records import Revision
from shearbook_store.validations import comparisons
from shearbook_store.work import Work


@dataclass(frozen=True)
class Output:
    content: bytes
    rows: int = 0
    invalid: int = 0


def calculate_chunk(sessions: sessionmaker[Session], record: Revision, position: int) -> Output:
    read = attachments.reader(sessions, record.id)
    match record.kind:
        case "batch" | "validation":
            return _table(Batch.model_validate(record.content), position, read)
        case "optimisation":
            return _optimisation(Optimisation.model_validate(record.content), position, read)
        case "replay":
            return _replay(sessions, UUID(record.content["subject_id"]), position, read)
        case _:
            return Output(errands.run(sessions, record), rows=1)


def _table(batch: Batch, position: int, read: attachments.Read) -> Output:
    if position == len(batch.input_sha256):
        return Output(summarise(comparisons(batch, read)).model_dump_json().encode())
    table = Table(batch.layout, from_parquet(read("input", position)))
    results = result_frame(table, [MODELS[model.id] for model in batch.models], batch.settings, batch.supply)
    invalid = int((results["status"] == "invalid").sum()) // len(batch.models)
    return Output(to_parquet(results), table.cells.height, invalid)


def _optimisation(optimisation: Optimisation, position: int, read: attachments.Read) -> Output:
    space, starts = optimisation.space, optimisation.sweeps
    if position == len(starts):
        sweeps = (from_parquet(read("output", earlier)) for earlier in range(position))
        return Output(conclude(space, sweeps).model_dump_json().encode())
    start, stop = starts[position], min(starts[position] + starts.step, space.size)
    return Output(to_parquet(sweep(space, start, stop)), rows=stop - start)


def _replay(
    sessions: sessionmaker[Session], subject_id: UUID, position: int, read: attachments.Read
) -> Output:
    with sessions() as session:
        subject = jobs.of_record(session, records.get_for_worker(session, subject_id))
    if position == subject.chunks:
        work = Work.model_validate(subject.record.content)
        findings = [
            replays.Findings.model_validate_json(read("output", earlier)) for earlier in range(position)
        ]
        return Output(
            replays.report(subject.record, work.models, work.package_version, findings)
            .model_dump_json()
            .encode()
        )
    stored = attachments.reader(sessions, subject_id)("output", position)
    again = calculate_chunk(sessions, subject.record, position)
    if stored.startswith(b"{"):
        found = replays.compare_documents(json.loads(stored), json.loads(again.content))
    else:
        frames = from_parquet(stored), from_parquet(again.content)
        count, first = frame_differences(*frames, replays.TOLERANCE, replays.DIFFERENCES_LISTED)
        found = replays.Findings(count=count, first=first)
    return Output(found.model_dump_json().encode(), again.rows, again.invalid)
