"""Each chunk of another job again, compared with what it stored; the last chunk sums up."""

import json
from uuid import UUID

from shearbook.batches.replaying import chunk_differences
from shearbook.comparing import frame_differences
from shearbook.files.parquet import from_parquet
from shearbook.members import checking
from shearbook_store.jobs import jobs
from shearbook_store.jobs.content import JobContent
from shearbook_store.jobs.kinds.batches import Batch
from shearbook_store.records import attachments, records, replays
from shearbook_worker.calculating import Chunk, Output, calculate_chunk


def calculate(chunk: Chunk) -> Output:
    subject_id, position = UUID(chunk.record.content["subject_id"]), chunk.position
    with chunk.sessions() as session:
        subject = jobs.of_record(session, records.get_for_worker(session, subject_id))
    if position == subject.chunks:
        then = JobContent.model_validate(subject.record.content)
        findings = [
            replays.Findings.model_validate_json(chunk.read("output", one)) for one in range(position)
        ]
        replay = replays.report(subject.record, then.models, then.package_version, findings)
        if (today := subject.kind.rules_version) > 1:
            rules = replays.Versions(model=subject.kind.name, stored=then.rules_version, replayed=today)
            replay = replay.model_copy(update={"models": [*replay.models, rules]})
        if stored_rules := then.member_rules_version:
            rules = replays.Versions(model="member", stored=stored_rules, replayed=checking.RULES_VERSION)
            replay = replay.model_copy(update={"models": [*replay.models, rules]})
        return Output.of(replay)
    stored = attachments.reader(chunk.sessions, subject_id)("output", position)
    again = calculate_chunk(chunk.sessions, subject.record, position)
    if stored.startswith(b"{"):
        found = replays.compare_documents(json.loads(stored), json.loads(again.content))
    else:
        frames = from_parquet(stored), from_parquet(again.content)
        limits = replays.TOLERANCE, replays.DIFFERENCES_LISTED
        if subject.kind.has_table:
            layout = Batch.model_validate(subject.record.content).layout
            count, first = chunk_differences(*frames, layout, *limits)
        else:
            count, first = frame_differences(*frames, *limits)
        found = replays.Findings(count=count, first=first)
    return Output.of(found, again.rows, again.invalid)
