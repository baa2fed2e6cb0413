"""Reports of stored records: what was calculated, with who did it, its approvals and its hashes."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from uuid import UUID

from sqlalchemy.orm import Session

from shearbook import InputError, Result, Settings
from shearbook.catalogue import MODELS
from shearbook.checking import check_beam
from shearbook.reports import beam_sheet, summaries
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.validation_figure import validation_figure
from shearbook_store import (
    approvals,
    attachments,
    audit,
    jobs,
    mixes,
    optimisations,
    records,
    results,
    validations,
)
from shearbook_store.audit import Actor
from shearbook_store.batches import Batch
from shearbook_store.records import Revision

# Results in a project's report.
MOST_AT_ONCE, MOST_IN_A_JOB = 100, 2000
SAME_BASIS = ("beam_revision", "mix_id", "mix_revision", "settings")


def of_result(session: Session, actor: Actor, result_id: UUID) -> Block:
    record = records.get(session, actor, "result", result_id)
    then, now = (
        results.pinned_inputs(session, actor, record),
        results.inputs(session, actor, record.parent_id),
    )
    result, fields, basis = _result(record), then.beam.content["beam"], record.content["basis"]
    beside = {
        other.content["result"]["model"]: _result(other)
        for other in (*records.children(session, actor, "result", now.beam), record)
        if all(other.content["basis"][name] == basis[name] for name in SAME_BASIS)
    }
    model = MODELS[result.model]
    if model.info.version == result.model_version:
        [drawn] = check_beam(fields, [model], then.settings, then.supply, curves=True)
        result = result.model_copy(update={"curves": drawn.curves})
    pins = {
        "Beam": f"{then.beam.id}, revision {then.beam.number}, by {then.beam.author}",
        "Beam's SHA-256": then.beam.sha256,
        "Mix": f"{then.supply.mix_id}, revision {then.supply.mix_revision}" if then.supply else None,
        "Calculated with": f"{result.model} version {result.model_version}",
        "Shearbook": basis["package_version"],
    }
    blocks = [
        beam_sheet.verdict(result, fields.get("v_ed_kn")),
        *_standing(session, record, now.changes_since(record)),
        *beam_sheet.inputs(fields, then.supply, result),
        *beam_sheet.side_by_side(list(beside.values()), fields.get("v_ed_kn")),
        *beam_sheet.calculation(result, then.settings),
        *_provenance(session, record, pins),
    ]
    subtitle = f"Shear calculation · {then.project.content['name']} · beam revision {then.beam.number}"
    return _document(_beam_name(then.beam), subtitle, record, blocks)


def of_mix(session: Session, actor: Actor, mix_id: UUID) -> Block:
    record = records.get(session, actor, "mix", mix_id)
    mix = mixes.Mix.model_validate(record.content)
    tests = records.children(session, actor, "test", record, only=records.Filter(include_archived=True))
    files = [
        f"{test.content['filename'] or test.id}: SHA-256 {test.content['file_sha256']}" for test in tests
    ]
    blocks = [
        *summaries.of_mix(mix, mix.specimens),
        *doc.section("Raw files", doc.bullets(files)),
        *_provenance(session, record, {"Calculated with": f"Shearbook {mix.package_version}"}),
    ]
    return _document(
        mix.mix["name"], f"Mix · {_project_name(session, record)} · revision {record.number}", record, blocks
    )


def of_optimisation(session: Session, actor: Actor, optimisation_id: UUID) -> Block:
    record = records.get(session, actor, "optimisation", optimisation_id)
    found = optimisations.optimum(session, jobs.of_record(session, record))
    pins = (f"{pin['kind']} {pin['id']}, revision {pin['revision']}" for pin in record.content["pins"])
    body = [
        *summaries.of_optimum(found, record.content["search"]),
        *doc.section("It was made from", doc.bullets(pins)),
    ]
    return _of_job(session, record, "Shear design", summaries.optimum_verdict(found), body)


def of_validation(session: Session, actor: Actor, validation_id: UUID) -> Block:
    record = records.get(session, actor, "validation", validation_id)
    found = validations.outcome(session, jobs.of_record(session, record))
    compared = validations.comparisons(
        Batch.model_validate(record.content),
        lambda role, position: attachments.read(session, record.id, role, position),
    )
    figures = {one.model: validation_figure(one) for one in compared if one.counted.any()}
    return _of_job(
        session,
        record,
        "Validation",
        summaries.validation_verdict(found),
        list(summaries.of_validation(found, figures)),
    )


def of_project(session: Session, actor: Actor, project_id: UUID, most: int = MOST_AT_ONCE) -> Block:
    """Each beam's latest result by each model."""
    project, sheets = records.get(session, actor, "project", project_id), list[Block]()
    rows: list[list[object]] = []
    failing = unsettled = 0
    for beam in records.children(session, actor, "beam", project):
        now, latest = (
            results.inputs(session, actor, beam.id),
            list(results.latest(session, actor, beam).values()),
        )
        if len(rows) + len(latest) > most:
            message = f"The project has over {most:,} results. A report job takes {MOST_IN_A_JOB:,}."
            raise InputError(message, code="report_too_large")
        rows += [[_beam_name(beam), beam.number, "", "", "", "not calculated", ""]] * (not latest)
        unsettled += not latest
        for record, decision in zip(latest, approvals.standing(session, latest).values(), strict=True):
            result, changed = _result(record), now.changes_since(record)
            said = "out of date" if changed else beam_sheet.short_verdict(result)
            failing += said == "FAILS"
            unsettled += said not in ("FAILS", "passes") or decision == "rejected"
            numbers = beam_sheet.kilonewtons(result.design_kn), beam_sheet.utilisation(result)
            rows.append(
                [
                    _beam_name(beam),
                    record.content["basis"]["beam_revision"],
                    result.model,
                    *numbers,
                    said,
                    decision,
                ]
            )
            sheets += _project_sheet(session, actor, record, changed)
    said = f"Checks: {len(rows):,}. Failing: {failing:,}. "
    said += f"Rejected, out of date or without a plain pass: {unsettled:,}."
    headline = (
        "Some beams fail in shear"
        if failing
        else "Not settled"
        if unsettled or not rows
        else "Every beam passes in shear"
    )
    headings = ["Beam", "Revision", "Model", "Design, kN", "Utilisation", "Verdict", "Approval"]
    blocks = [
        doc.verdict("bad" if failing else "doubt" if unsettled or not rows else "good", headline, said),
        *doc.section("Beams", doc.table(headings, rows, right=["Revision", *headings[3:5]], wide=["Beam"])),
        *_project_records(session, actor, project),
        *_provenance(session, project, {}),
        *sheets,
    ]
    return _document(project.content["name"], f"Project report · revision {project.number}", project, blocks)


def _project_sheet(
    session: Session, actor: Actor, record: Revision, changed: Sequence[str]
) -> Iterator[Block]:
    then, result = results.pinned_inputs(session, actor, record), _result(record)
    fields = then.beam.content["beam"]
    yield doc.heading(
        f"{_beam_name(then.beam)}, revision {then.beam.number}, by {result.model}", new_page=True
    )
    yield beam_sheet.verdict(result, fields.get("v_ed_kn"))
    yield from _standing(session, record, changed)
    yield from beam_sheet.inputs(fields, then.supply, result)
    yield from beam_sheet.calculation(result, Settings.model_validate(record.content["basis"]["settings"]))
    yield doc.facts(
        {"Result": f"{record.id}, model version {result.model_version}", "SHA-256": record.sha256}
    )


def _project_records(session: Session, actor: Actor, project: Revision) -> Iterator[Block]:
    rows: list[list[object]] = [
        [
            mix.content["mix"]["name"],
            mix.number,
            mix.content["model_code_class"],
            len(mix.content["specimens"]),
            mix.id,
        ]
        for mix in records.children(session, actor, "mix", project)
    ]
    yield from doc.section(
        "Mixes", doc.table(["Mix", "Revision", "Class", "Specimens", "Id"], rows, wide=["Mix"])
    )
    found = [
        record for kind in jobs.CALCULATIONS for record in records.children(session, actor, kind, project)
    ]
    decisions = approvals.standing(session, found)
    rows = [
        [
            job.record.kind,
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


def _of_job(session: Session, record: Revision, title: str, verdict: Block, body: list[Block]) -> Block:
    content = record.content
    models = ", ".join(f"{model['id']} version {model['version']}" for model in content["models"])
    pins = {
        "Calculated with": f"{models}; Shearbook {content['package_version']}",
        "Settings": f"Those of the project's revision {content['project_revision']}",
        "File": content.get("filename"),
        "File's SHA-256": content.get("upload_sha256"),
    }
    blocks = [
        verdict,
        *_standing(session, record, jobs.changes(session, record)),
        *body,
        *_provenance(session, record, pins),
    ]
    return _document(title, _project_name(session, record), record, blocks)


def _standing(session: Session, record: Revision, changed: Sequence[str]) -> Iterator[Block]:
    if changed:
        yield doc.verdict(
            "bad", "Out of date", f"Since this was calculated, these have changed: {', '.join(changed)}."
        )
    decisions = approvals.of_subjects(session, [record])[record.id]
    if decisions and decisions[-1].content["decision"] == "rejected":
        yield doc.verdict("bad", "Rejected", decisions[-1].content["comment"] or "")
    yield doc.facts({"Calculated by": _signed(record), **({} if decisions else {"Approval": "None yet"})})
    for approval in approvals.with_seals(session, decisions):
        seal, content = approval.seal, approval.record.content
        yield doc.facts(
            {
                f"{content['decision'].capitalize()} by": _signed(approval.record),
                "Comment": content["comment"],
                "Sealed": f"Event {seal.sequence}, with the key {seal.key_id}"
                if seal
                else "THE SEAL IS MISSING",
            }
        )


def _provenance(session: Session, record: Revision, pins: dict[str, str | None]) -> list[Block]:
    sequence, digest = audit.head(session, record.project_id)
    facts = {
        "Record": f"{record.kind} {record.id}, revision {record.number}{', archived' * record.archived}",
        "Record's SHA-256": record.sha256,
        "Stored by": _signed(record),
        "Reason": record.reason,
        **pins,
        "Project": record.project_id,
        f"Chain at event {sequence}": digest,
        "Printed": _time(datetime.now(UTC)),
    }
    return doc.section("Versions and hashes", doc.facts(facts))


def _document(title: str, subtitle: str, record: Revision, blocks: list[Block]) -> Block:
    return doc.document(title, subtitle, f"{summaries.FOOTER} {record.kind.capitalize()} {record.id}", blocks)


def _result(record: Revision) -> Result:
    return Result.model_validate(record.content["result"])


def _beam_name(beam: Revision) -> str:
    return str(beam.content["beam"].get("name") or f"Beam {str(beam.id)[:8]}")


def _project_name(session: Session, record: Revision) -> str:
    return str(records.get_for_worker(session, record.project_id).content["name"])


def _signed(record: Revision) -> str:
    return f"{record.author}, {_time(record.created_at)}"


def _time(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


REPORTS: dict[str, Callable[[Session, Actor, UUID], Block]] = {
    "result": of_result,
    "mix": of_mix,
    "optimisation": of_optimisation,
    "validation": of_validation,
    "project": of_project,
}
