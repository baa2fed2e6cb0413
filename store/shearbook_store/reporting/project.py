"""The report of a whole project: its verdict, a schedule of all beams and members, and their sheets."""

from collections.abc import Iterator, Sequence
from uuid import UUID

from sqlalchemy.orm import Session

from shearbook import Settings
from shearbook.reports import beam_sheet
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.options import UnitSystem
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import catalogue, jobs
from shearbook_store.jobs.kinds import batches, calculations, member_batches
from shearbook_store.jobs.kinds.whole_project import MOST_AT_ONCE, Sheets, refuse_too_many
from shearbook_store.records import approvals, bulk, mix_changes, records, rejections, results, standings
from shearbook_store.records.revision import Revision
from shearbook_store.reporting.schedule import Schedule
from shearbook_store.reporting.single import member_blocks
from shearbook_store.reporting.standing import alarms, name_of, provenance, result_of, signatures, titled

BATCHES = (batches.BATCH.name, member_batches.MEMBER_BATCH.name)
LEFT_OUT = {"failing": "Only results that fail have a sheet.", "none": "This report has no sheets."}


def of_project(
    session: Session,
    actor: Actor,
    project_id: UUID,
    most: int = MOST_AT_ONCE,
    units: UnitSystem = "si",
    sheets: Sheets = "all",
) -> Block:
    """From the records, not their index. The sheets are made as they are written, in this session."""
    project = records.get(session, actor, "project", project_id)
    schedule, wanted = Schedule(results.governing_model(project), units), []
    for ids in bulk.batched(results.subject_ids(session, project), standings.AT_A_TIME):
        some = list(standings.of_ids(session, actor, project, ids))
        for latest, said in (pair for one in some for pair in schedule.add(one)):
            if sheets == "all" or (sheets == "failing" and said.fails):
                wanted.append((latest.record.id, latest.changed))
        refuse_too_many(len(wanted), most)
        _add_answered(session, schedule, some)
    has_batches = any(records.children(session, actor, kind, project, limit=1) for kind in BATCHES)
    blocks = [
        *alarms(session, project, []),
        schedule.verdict(calculations.left_out(session, project), has_batches=has_batches),
        *schedule.tables(),
        *([doc.paragraph(LEFT_OUT[sheets])] if sheets in LEFT_OUT else []),
        doc.sign_off(project.content["name"], (None, None), (None, None)),
        *_project_records(session, actor, project),
        *provenance(session, project, {}),
    ]

    def their_sheets() -> Iterator[Block]:
        for result_id, changed in wanted:
            record = records.get(session, actor, "result", result_id)
            yield from _project_sheet(session, actor, record, changed, units)

    front = titled(project.content["name"], f"Project report · revision {project.number}", project, blocks)
    return doc.followed_by(front, their_sheets)


def _add_answered(session: Session, schedule: Schedule, some: Sequence[standings.Standing]) -> None:
    """Those that no approver has judged since. A report without sheets would not show them otherwise."""
    subjects = {one.subject.id: one.subject for one in some if not one.subject.archived}
    unjudged = [
        latest.record
        for one in some
        for latest in one.latest.values()
        if one.subject.id in subjects and latest.approval is None
    ]
    answered = rejections.answered(session, subjects.values(), unjudged)
    for result in unjudged:
        for earlier in answered.get(result.id, []):
            schedule.add_answered(subjects[result.parent_id], result.content["result"]["model"], earlier)


def _project_sheet(
    session: Session, actor: Actor, record: Revision, changed: Sequence[str], units: UnitSystem
) -> Iterator[Block]:
    then, stored = results.pinned_inputs(session, actor, record), record.content["result"]
    if then.subject.kind == "member":
        findings, body = member_blocks(record, then, units)
    else:
        found, settings = [result_of(record)], Settings.model_validate(record.content["basis"]["settings"])
        findings = beam_sheet.findings(found, units)
        body = beam_sheet.body(then.fields, then.supply, found, settings, units, design_only=True)
    yield doc.heading(
        f"{name_of(then.subject)}, revision {then.subject.number}, by {stored['model']}", new_page=True
    )
    yield from alarms(session, record, changed)
    yield from findings
    yield from signatures(session, record, then.project.content["name"])
    yield from body
    yield doc.facts(
        {"Result": f"{record.id}, model version {stored['model_version']}", "SHA-256": record.sha256}
    )


def _project_records(session: Session, actor: Actor, project: Revision) -> Iterator[Block]:
    rows: list[list[object]] = [
        [
            mix.content["mix"]["name"],
            mix.number,
            mix.content["model_code_class"],
            mix_changes.specimen_count(mix),
            mix.id,
        ]
        for mix in records.children(session, actor, "mix", project)
    ]
    yield from doc.section(
        "Mixes", doc.table(["Mix", "Revision", "Class", "Specimens", "Id"], rows, wide=["Mix"])
    )
    found = [
        record
        for kind in catalogue.calculations()
        for record in records.children(session, actor, kind, project)
    ]
    decisions = approvals.standing(session, found)
    rows = [
        [
            job.record.kind.replace("_", " "),
            job.record.content.get("filename"),
            job.record.author,
            f"{job.rows_total:,}",
            state,
            decisions[job.record.id],
            job.record.id,
        ]
        for job in jobs.of_records(session, found)
        for state in ["out of date" if jobs.changes(session, job.record) else job.state]
    ]
    headings = ["Job", "File", "Author", "Rows", "State", "Approval", "Id"]
    yield from doc.section(
        "Jobs, whose rows the verdict above does not cover",
        doc.table(headings, rows, right=["Rows"], wide=["File", "Author"]),
    )
