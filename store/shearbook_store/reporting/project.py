"""The report of a whole project: each beam's and member's latest result by each model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import UUID

from sqlalchemy.orm import Session

from shearbook import InputError, Settings
from shearbook.calculation.catalogue import MODELS
from shearbook.reports import beam_sheet, member_verdicts, verdicts
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import force, unit_of
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import catalogue, jobs
from shearbook_store.jobs.kinds import batches, member_batches
from shearbook_store.records import approvals, mix_changes, records, results
from shearbook_store.records.revision import Revision
from shearbook_store.reporting.single import member_blocks
from shearbook_store.reporting.standing import (
    alarms,
    member_result_of,
    name_of,
    provenance,
    rejection_of,
    result_of,
    signatures,
    titled,
)

# Results in one report.
MOST_AT_ONCE, MOST_IN_A_JOB = 100, 2000
BATCHES = (batches.BATCH.name, member_batches.MEMBER_BATCH.name)
EVERYTHING = records.Filter(include_archived=True)


@dataclass
class _Findings:
    """Of the project's beams and members together."""

    tally: Counter[str] = field(default_factory=Counter)  # all that bears on the verdict
    archived: Counter[str] = field(default_factory=Counter)  # by kind
    failing: set[str] = field(default_factory=set)  # kinds
    models: set[str] = field(default_factory=set)
    rows: dict[str, list[list[object]]] = field(default_factory=dict)  # by kind
    sheets: list[Block] = field(default_factory=list)


class _Said(NamedTuple):
    fails: bool
    verdict: str
    with_cause: str
    design_kn: float | None
    utilisation: str


def of_project(
    session: Session, actor: Actor, project_id: UUID, most: int = MOST_AT_ONCE, units: UnitSystem = "si"
) -> Block:
    project, found = records.get(session, actor, "project", project_id), _Findings()
    for kind in results.CALCULATED:
        for subject in records.children(session, actor, kind, project, only=EVERYTHING):
            if subject.archived:
                found.archived[kind] += 1
            else:
                _add(session, actor, results.inputs(session, actor, kind, subject.id), found, most, units)
    has_batches = any(records.children(session, actor, kind, project, limit=1) for kind in BATCHES)
    blocks = [
        *alarms(session, project, []),
        _verdict(found, has_batches=has_batches),
        *(block for kind, rows in found.rows.items() for block in _table(kind.title(), rows, units)),
        doc.sign_off(project.content["name"], (None, None), (None, None)),
        *_project_records(session, actor, project),
        *provenance(session, project, {}),
        *found.sheets,
    ]
    return titled(project.content["name"], f"Project report · revision {project.number}", project, blocks)


def _add(
    session: Session, actor: Actor, now: results.Inputs, found: _Findings, most: int, units: UnitSystem
) -> None:
    subject, kind = now.subject, now.subject.kind
    latest, rows = results.latest(session, actor, subject), found.rows.setdefault(kind, [])
    if sum(map(len, found.rows.values())) + len(latest) > most:
        message = f"The project has over {most:,} results. A report job takes {MOST_IN_A_JOB:,}."
        raise InputError(message, code="report_too_large")
    found.models.update(latest)
    if not latest:
        rows.append([name_of(subject), subject.number, "", "", "", "not calculated", ""])
        found.tally["not calculated"] += 1
    for record in records.children(session, actor, "result", subject, only=EVERYTHING):
        if record.archived and _said(record).fails and not now.changes_since(record):
            found.tally["archived failures that are still current"] += 1
    decisions = approvals.standing(session, latest.values())
    for model, record in latest.items():
        said, changed = _said(record), now.changes_since(record)
        decision = "rejected" if rejection_of(session, record) else decisions[record.id]
        found.tally.update(
            ["out of date" if changed else said.verdict, *["rejected"] * (decision == "rejected")]
        )
        if said.fails and not changed:
            found.failing.add(kind)
        rows.append(
            [
                name_of(subject),
                record.content["basis"][f"{kind}_revision"],
                model,
                force(said.design_kn, units),
                said.utilisation,
                "out of date" if changed else said.with_cause,
                decision,
            ]
        )
        found.sheets += _project_sheet(session, actor, record, changed, units)


def _said(record: Revision) -> _Said:
    """A member's design resistance is the one where its utilisation is greatest."""
    if results.subject_kind(record) == "beam":
        beam = result_of(record)
        words = verdicts.short_verdict(beam), verdicts.with_cause(beam)
        return _Said(verdicts.fails(beam), *words, beam.design_kn, verdicts.utilisation(beam))
    member = member_result_of(record)
    words = member_verdicts.short_verdict(member), member_verdicts.with_cause(member)
    check = member_verdicts.check_of(member, "resistance")
    return _Said(
        member.verdict == "fail", *words, check.limit if check else None, member_verdicts.utilisation(member)
    )


def _table(kind: str, rows: list[list[object]], units: UnitSystem) -> list[Block]:
    numbers = [f"Design, {unit_of('kN', units)[0]}", "Utilisation"]
    headings = [kind, "Revision", "Model", *numbers, "Verdict", "Approval"]
    return doc.section(
        f"{kind}s", doc.table(headings, rows, right=["Revision", *numbers], wide=[kind, "Verdict"])
    )


def _verdict(found: _Findings, *, has_batches: bool) -> Block:
    counts = {**found.tally, **{f"archived {kind}s, left out": n for kind, n in found.archived.items()}}
    said = " ".join(f"{name.capitalize()}: {count:,}." for name, count in counts.items())
    said = said or "It has no beams or members."
    if research := sorted(name for name in found.models if MODELS[name].info.kind != "code"):
        said += f" Research models, which are not design codes: {', '.join(research)}."
    said += " This does not cover the rows of the project's batches, which may fail." * has_batches
    if found.failing:
        return doc.verdict("bad", f"Some {'s and '.join(sorted(found.failing))}s fail", said)
    if found.tally.keys() == {"passes"}:
        return doc.verdict("good", f"Every {' and '.join(found.rows)} passes", said)
    return doc.verdict("doubt", "Not settled", said)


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
