"""Each chunk of another job again, compared with what it stored; the last chunk sums up."""

import json
from typing import Any
from uuid import UUID

from shearbook.batches.replaying import chunk_differences
from shearbook.comparing import frame_differences
from shearbook.files.parquet import from_parquet
from shearbook.members import checking
from shearbook.validation.outcome import without_later_counts
from shearbook_store.jobs import jobs
from shearbook_store.jobs.content import JobContent
from shearbook_store.jobs.kinds.batches import Batch
from shearbook_store.jobs.kinds.member_batches import MEMBER_BATCH
from shearbook_store.jobs.kinds.validations import VALIDATION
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
        rules = []
        if (today := subject.kind.rules_version) > 1:
            rules.append(replays.Versions(model=subject.kind.name, stored=then.rules_version, replayed=today))
        if version := then.member_rules_version:
            rules.append(replays.Versions(model="member", stored=version, replayed=checking.RULES_VERSION))
        return Output.of(replays.report(subject.record, then.models, then.package_version, findings, rules))
    stored = attachments.reader(chunk.sessions, subject_id)("output", position)
    again = calculate_chunk(chunk.sessions, subject.record, position)
    if stored.startswith(b"{"):
        before, after = json.loads(stored), json.loads(again.content)
        if subject.kind is VALIDATION:
            after = without_later_counts(before, after)
        found = replays.compare_documents(before, after)
    elif subject.kind is MEMBER_BATCH:
        found = replays.compare_documents(_by_member(stored), _by_member(again.content))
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


def _by_member(output: bytes) -> dict[str, Any]:
    """So that a difference's path starts with its row, its member and its model."""
    found: dict[str, Any] = {}
    for one in from_parquet(output).iter_rows(named=True):
        key = f"{one['row']}.{one['name']}.{one['model']}"
        while key in found:
            key += "+"
        found[key] = json.loads(one["result"])
    return found
