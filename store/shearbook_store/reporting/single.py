"""The report of one result, mix, optimisation or validation."""

from collections.abc import Iterable
from uuid import UUID

from sqlalchemy.orm import Session

from shearbook.calculation.catalogue import MODELS
from shearbook.checking import check_beam
from shearbook.reports import beam_sheet, member_sheet, mix_sheet, optimum_sheet, validation_sheet
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.options import UnitSystem
from shearbook.reports.validation_figure import validation_figure
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds import optimisations, validations
from shearbook_store.jobs.kinds.batches import Batch
from shearbook_store.records import attachments, mixes, records, results
from shearbook_store.records.revision import Revision
from shearbook_store.reporting.standing import (
    alarms,
    member_result_of,
    name_of,
    project_name,
    provenance,
    rejection_of,
    result_of,
    same_basis,
    signatures,
    titled,
)

# What a sheet has before the signatures, and after them.
Halves = tuple[Iterable[Block], Iterable[Block]]


def of_result(session: Session, actor: Actor, result_id: UUID, units: UnitSystem = "si") -> Block:
    record = records.get(session, actor, "result", result_id)
    then, now = results.pinned_inputs(session, actor, record), results.current_inputs(session, actor, record)
    subject, stored, kind = then.subject, record.content["result"], then.subject.kind
    if kind == "member":
        findings, body = member_blocks(record, then, units)
    else:
        findings, body = _beam_blocks(session, actor, record, then, units)
    pins = {
        kind.title(): f"{subject.id}, revision {subject.number}, by {subject.author}",
        f"{kind.title()}'s SHA-256": subject.sha256,
        "Forces' SHA-256": then.forces_sha256,
        "Mix": f"{then.supply.mix_id}, revision {then.supply.mix_revision}" if then.supply else None,
        "Calculated with": f"{stored['model']} version {stored['model_version']}",
        "Shearbook": record.content["basis"]["package_version"],
    }
    is_archived = now.subject.archived or now.project.archived
    blocks = [
        *alarms(session, record, now.changes_since(record), is_archived=is_archived),
        *findings,
        *signatures(session, record, then.project.content["name"]),
        *body,
        *provenance(session, record, pins),
    ]
    subtitle = f"Shear calculation · {then.project.content['name']} · {kind} revision {subject.number}"
    return titled(name_of(subject), subtitle, record, blocks)


def member_blocks(record: Revision, then: results.Inputs, units: UnitSystem) -> Halves:
    found = [member_result_of(record)]
    body = member_sheet.body(then.fields, then.supply, found, then.settings, units)
    return member_sheet.findings(found, units), body


def _beam_blocks(
    session: Session, actor: Actor, record: Revision, then: results.Inputs, units: UnitSystem
) -> Halves:
    result, fields = result_of(record), then.fields
    beside = {
        other.content["result"]["model"]: other
        for other in (*records.children(session, actor, "result", then.subject), record)
        if same_basis(other, record)
    }
    rejected = [name for name, other in beside.items() if rejection_of(session, other)]
    model = MODELS[result.model]
    if model.info.version == result.model_version:
        [drawn] = check_beam(fields, [model], then.settings, then.supply, curves=True)
        result = result.model_copy(update={"curves": drawn.curves})
    compared = beam_sheet.side_by_side(
        [result_of(other) for other in beside.values()], fields.get("v_ed_kn"), rejected, units
    )
    body = beam_sheet.body(fields, then.supply, [result], then.settings, units, compared)
    return beam_sheet.findings([result], units), body


def of_mix(session: Session, actor: Actor, mix_id: UUID) -> Block:
    record = mixes.get(session, actor, mix_id)
    mix = mixes.Mix.model_validate(record.content)
    tests = records.children(session, actor, "test", record)
    files = [
        f"{test.content['filename'] or test.id}: SHA-256 {test.content['file_sha256']}" for test in tests
    ]
    blocks = [
        *mix_sheet.of_mix(mix, mix.specimens),
        *doc.section("Raw files", doc.bullets(files)),
        *provenance(session, record, {"Calculated with": f"Shearbook {mix.package_version}"}),
    ]
    return titled(
        mix.mix["name"], f"Mix · {project_name(session, record)} · revision {record.number}", record, blocks
    )


def of_optimisation(session: Session, actor: Actor, optimisation_id: UUID) -> Block:
    job = jobs.get(session, actor, optimisation_id, optimisations.OPTIMISATION.name)
    record, found = job.record, optimisations.optimum(session, job)
    pins = (f"{pin['kind']} {pin['id']}, revision {pin['revision']}" for pin in record.content["pins"])
    body = [
        *optimum_sheet.of_optimum(found, record.content["search"]),
        *doc.section("It was made from", doc.bullets(pins)),
    ]
    return of_job(session, record, "Shear design", optimum_sheet.optimum_verdict(found), body)


def of_validation(session: Session, actor: Actor, validation_id: UUID) -> Block:
    job = jobs.get(session, actor, validation_id, validations.VALIDATION.name)
    record, found = job.record, validations.outcome(session, job)
    compared = validations.comparisons(
        Batch.model_validate(record.content),
        lambda role, position: attachments.read(session, record.id, role, position),
    )
    figures = {one.model: validation_figure(one) for one in compared if one.counted.any()}
    return of_job(
        session,
        record,
        "Validation",
        validation_sheet.validation_verdict(found),
        list(validation_sheet.of_validation(found, figures)),
    )


def of_job(
    session: Session,
    record: Revision,
    title: str,
    verdict: Block,
    body: list[Block],
    sheets: Iterable[Block] = (),
) -> Block:
    content, forces = record.content, record.content.get("forces_file") or {}
    models = ", ".join(f"{model['id']} version {model['version']}" for model in content["models"])
    pins = {
        "Calculated with": f"{models}; Shearbook {content['package_version']}",
        "Settings": f"Those of the project's revision {content['project_revision']}",
        "File": content.get("filename"),
        "File's SHA-256": content.get("file_sha256"),
        "Forces": forces.get("filename"),
        "Forces' SHA-256": forces.get("sha256"),
    }
    blocks = [
        *alarms(session, record, jobs.changes(session, record)),
        verdict,
        *signatures(session, record, project_name(session, record)),
        *body,
        *provenance(session, record, pins),
        *sheets,
    ]
    return titled(title, project_name(session, record), record, blocks)
