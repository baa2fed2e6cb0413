"""The report of a member batch: every verdict, and the sheets of the worst members."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from uuid import UUID

import polars as pl
from sqlalchemy.orm import Session

from shearbook import InputError
from shearbook.members.result import MemberResult
from shearbook.members.schedule import MEMBER, Schedule
from shearbook.reports import document as doc
from shearbook.reports import schedule_sheet
from shearbook.reports.document import Block
from shearbook.reports.options import UnitSystem
from shearbook_store.access.actor import Actor
from shearbook_store.errors import OutOfDateError
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds.member_batches import MEMBER_BATCH, MemberBatch, output
from shearbook_store.records import attachments
from shearbook_store.records.attachments import Read
from shearbook_store.reporting.single import of_job

MOST_RESULTS = 20_000
MOST_SHEETS = 30  # results. Each takes about half a second as PDF, while the request waits


def of_member_batch(session: Session, actor: Actor, job_id: UUID, units: UnitSystem = "si") -> Block:
    job = jobs.get(session, actor, job_id, MEMBER_BATCH.name)
    job.require_success()
    batch, read = MemberBatch.model_validate(job.record.content), partial(attachments.read, session, job_id)
    if job.rows_total * len(batch.models) > MOST_RESULTS:
        message = f"The job has over {MOST_RESULTS:,} results. Download them as xlsx or csv."
        raise InputError(message, code="report_too_large")
    results = [one for position in range(job.chunks) for one in batch.results(output(read, position))]
    verdict, *summary = schedule_sheet.summary(results, batch.warnings, units)
    title = "Stirrup design of members" if batch.limits else "Shear calculations of members"
    return of_job(session, job.record, title, verdict, summary, _sheets(batch, read, results, units))


def _sheets(
    batch: MemberBatch, read: Read, results: Sequence[MemberResult], units: UnitSystem
) -> Iterator[Block]:
    try:
        batch.refuse_other_versions()
    except OutOfDateError:
        yield doc.paragraph(
            "There are no sheets: this release calculates by other versions than the job did."
        )
        return
    each = len(batch.models)
    members = schedule_sheet.by_member(results, each)
    shown = sorted(schedule_sheet.worst_first(members)[: max(MOST_SHEETS // each, 1)])
    if len(shown) < len(members):
        yield doc.paragraph(f"Only the worst {len(shown):,} of the {len(members):,} members have a sheet.")
    chosen = [result for place in shown for result in members[place]]
    yield from schedule_sheet.sheets(_some(batch, read, shown), chosen, batch.settings, units, batch.supply)


def _some(batch: MemberBatch, read: Read, places: Sequence[int]) -> Schedule:
    """The members at these rising places in the whole schedule, with one chunk in memory at a time."""
    starts = list(accumulate(batch.chunk_rows, initial=0))
    chunk = lru_cache(maxsize=1)(partial(batch.schedule, read))
    entries, forces = [], []
    for index, place in enumerate(places):
        position = bisect_right(starts, place) - 1
        alone = chunk(position).part(place - starts[position], place - starts[position] + 1)
        entries.append(alone.entries[0])
        forces.append(alone.forces.with_columns(pl.col(MEMBER) + index))
    return Schedule(entries, pl.concat(forces))
