"""A member batch: a schedule and its forces, stored in chunks of whole members, to check or to design."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from uuid import UUID, uuid4

import polars as pl
from sqlalchemy.orm import Session

from shearbook import Notice, Settings
from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import MODELS
from shearbook.design.zones import MemberDesign, ZoneLimits, designed_entries
from shearbook.files.parquet import from_parquet, to_parquet
from shearbook.members.checking import RULES_VERSION
from shearbook.members.reading import MemberOptions, read_schedule
from shearbook.members.reading.drafts import TableEntry
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Entry, Schedule
from shearbook.sheet.model import Model
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import jobs
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.jobs.content import JobContent, pinned, pins_of
from shearbook_store.records import attachments, member_work, records
from shearbook_store.records.attachments import Blob, File, ForcesFile, Read
from shearbook_store.records.revision import JobName, Revision

MEMBER_BATCH = JobKind(
    JobName("member_batch"), order=8, conclusion=None, is_calculation=True, rules_version=RULES_VERSION
)
# A section needs no reading or writing of its own, so a chunk holds more than a batch's has rows.
# With the dearest model, it must still end well within a worker's time limit.
SECTIONS_PER_BATCH_ROW, DESIGN_SECTIONS_PER_BATCH_ROW = 8, 25
# A chunk's output has a row for each member and model. `result` is JSON.
OUTPUT = pl.Schema(
    {"row": pl.Int64(), **dict.fromkeys(("name", "model", "status", "verdict", "result"), pl.String())}
)


class MemberBatch(JobContent):
    """The content of a member batch's record."""

    supply: Supply | None
    filename: str | None
    file_sha256: str
    upload_parts: int
    forces_file: ForcesFile | None
    chunk_rows: list[int]  # members
    force_rows: int
    options: MemberOptions
    limits: ZoneLimits | None  # of the design, if it is one

    @cached_property
    def chosen(self) -> list[Model]:
        return [MODELS[model.id] for model in self.models]

    def schedule(self, read: Read, position: int) -> Schedule:
        """One chunk's members and forces, as the files gave them."""
        entries = [_entry_of(text) for text in from_parquet(read("input", position))["entry"]]
        return Schedule(entries, from_parquet(read("forces", position)), self.warnings)

    def checked_schedule(self, read: Read, position: int) -> Schedule:
        """The members that the results are of: in a design, those with their new stirrups."""
        given = self.schedule(read, position)
        if not self.limits:
            return given
        return replace(given, entries=designed_entries(given, self.results(output(read, position))))

    def results(self, output: pl.DataFrame) -> list[Any]:
        """Each is a `MemberDesign` in a design, and else a `MemberResult`."""
        kind = MemberDesign if self.limits else MemberResult
        return [kind.model_validate_json(text) for text in output["result"]]

    def refuse_other_versions(self) -> None:
        member_work.refuse_other_versions({one.id: one.version for one in self.models}, self.rules_version)


@dataclass(frozen=True)
class Request:
    models: Sequence[Model]
    options: MemberOptions
    limits: ZoneLimits | None
    supply: Supply | None
    mapping: Revision | None


@dataclass(frozen=True)
class Upload:
    file: File
    forces: File | None
    warnings: Sequence[Notice]
    force_rows: int
    chunk_rows: list[int]
    chunks: list[tuple[Blob, Blob]]  # the members, and their forces


def prepare(file: File, forces: File | None, asked: Request, chunk_rows: int) -> Upload:
    """All the slow work of accepting the files; it needs no database."""
    supplied = asked.supply.fields if asked.supply else ()
    schedule = read_schedule(file.content, forces.content if forces else None, asked.options, supplied)
    member_work.refuse_too_much(schedule, len(asked.models), asked.limits)
    sections = chunk_rows * (DESIGN_SECTIONS_PER_BATCH_ROW if asked.limits else SECTIONS_PER_BATCH_ROW)
    counts, chunks = [], []
    for part in member_work.parts_of(schedule, sections // len(asked.models), asked.limits):
        entries = pl.DataFrame({"entry": list(map(_text_of, part.entries))})
        chunks.append((Blob.of(to_parquet(entries)), Blob.of(to_parquet(part.forces))))
        counts.append(entries.height)
    return Upload(file, forces, schedule.warnings, schedule.forces.height, counts, chunks)


def submit(session: Session, actor: Actor, project_id: UUID, upload: Upload, asked: Request) -> jobs.Job:
    project, job_id = records.get(session, actor, "project", project_id), uuid4()
    if asked.limits:
        member_work.model_to_design_by(asked.models, Settings.model_validate(project.content["settings"]))
    files, forces_file = attachments.add_schedule(session, job_id, upload.file, upload.forces)
    for position, (entries, own_forces) in enumerate(upload.chunks):
        attachments.add(session, job_id, "input", position, entries)
        attachments.add(session, job_id, "forces", position, own_forces)
        files |= {f"input-{position}": entries.sha256, f"forces-{position}": own_forces.sha256}
    batch = MemberBatch(
        **pinned(project, asked.models),
        pins=pins_of(asked.supply, asked.mapping),
        warnings=list(upload.warnings),
        rules_version=RULES_VERSION,
        supply=asked.supply,
        filename=upload.file.name,
        file_sha256=upload.file.sha256,
        upload_parts=len(upload.file.starts),
        forces_file=forces_file,
        chunk_rows=upload.chunk_rows,
        force_rows=upload.force_rows,
        options=asked.options,
        limits=asked.limits,
    )
    rows, chunks = sum(upload.chunk_rows), len(upload.chunks)
    return jobs.create(
        session, actor, MEMBER_BATCH, batch, project, rows=rows, chunks=chunks, job_id=job_id, files=files
    )


def output_frame(results: Sequence[MemberResult]) -> pl.DataFrame:
    rows = [(one.row, one.name, one.model, one.status, one.verdict, one.model_dump_json()) for one in results]
    return pl.DataFrame(rows, schema=OUTPUT, orient="row")


def output(read: Read, position: int) -> pl.DataFrame:
    return from_parquet(read("output", position))


def _text_of(entry: Entry) -> str:
    """Not by pydantic, which writes a wrong number such as infinity as null: as if it were not given."""
    return json.dumps(entry.model_dump(), separators=(",", ":"))


def _entry_of(text: str) -> Entry:
    return TableEntry.model_validate(json.loads(text))
