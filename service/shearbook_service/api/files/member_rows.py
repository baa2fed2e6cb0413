"""A member batch's stored results, a chunk at a time: as a page of JSON, or as files."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from typing import IO, Any

import polars as pl
from litestar import Response

from shearbook.batches.excel import write_sheets
from shearbook.batches.results import Only
from shearbook.design.zones.frames import design_frame
from shearbook.errors import InputError
from shearbook.members.checking import station_blocks
from shearbook.members.frames import result_frame
from shearbook.members.reading import schedule_frame
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.paging import Page, Paging
from shearbook_service.api.files.frames import frames_from_a_child, workbook
from shearbook_service.api.files.result_rows import about, page_of_chunks
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds.member_batches import MemberBatch, output
from shearbook_store.records import attachments

KEPT_BY = {"noncompliant": pl.col("verdict") != "pass", "invalid": pl.col("status") == "invalid"}
FILTERS = list(KEPT_BY)


def _stored(backend: Backend, job: jobs.Job) -> tuple[MemberBatch, attachments.Read]:
    read = attachments.reader(backend.blocking_sessions, job.record.id)
    return MemberBatch.model_validate(job.record.content), read


def _is_wanted(results: pl.DataFrame, only: Collection[Only]) -> pl.Series:
    kinds = [KEPT_BY[name] for name in only] or [pl.col("verdict").is_not_null()]
    return results.select(pl.any_horizontal(kinds)).to_series()


def page_of_rows(backend: Backend, job: jobs.Job, paging: Paging, only: Collection[Only]) -> Page[Any]:
    batch, read = _stored(backend, job)
    sizes = [rows * len(batch.models) for rows in batch.chunk_rows]
    return page_of_chunks(read, sizes, paging, partial(_is_wanted, only=only), batch.results)


def count_verdicts(backend: Backend, job: jobs.Job) -> Counter[str]:
    """A member counts once, under the worst verdict that a model gives it."""
    batch, read = _stored(backend, job)
    worst_first = "fail", "incomplete", "pass"
    counts = Counter(dict.fromkeys(("pass", "fail", "incomplete", "not_calculated"), 0))
    for position in range(job.chunks):
        verdicts = output(read, position)["verdict"].to_numpy().reshape(-1, len(batch.models))
        counts.update(min(own, key=worst_first.index) for own in verdicts)
    return counts


async def as_file(
    backend: Backend, job: jobs.Job, format: str, only: Collection[Only], *, bom: bool = False
) -> Response[Any]:
    name = f"results-{job.record.id}"
    if format != "xlsx":
        return await frames_from_a_child(backend, partial(_frames, backend, job, only), name, format, bom=bom)
    return await workbook(backend, partial(_write_workbook, backend, job, only), name)


def _frames(backend: Backend, job: jobs.Job, only: Collection[Only]) -> Iterator[pl.DataFrame]:
    batch, read = _stored(backend, job)
    outputs = (output(read, position) for position in range(job.chunks))
    flat = design_frame if batch.limits else result_frame
    return (flat(batch.results(one.filter(_is_wanted(one, only)))) for one in outputs)


def _write_workbook(backend: Backend, job: jobs.Job, only: Collection[Only], file: IO[bytes]) -> None:
    batch, _ = _stored(backend, job)
    facts = [*about(job, "Members", only).items(), *(("Warning", one.message) for one in batch.warnings)]
    said = pl.DataFrame(
        [(what, str(fact)) for what, fact in facts if fact], ["About", "These results"], orient="row"
    )
    write_sheets({"Results": _frames(backend, job, only), "About": [said]}, file)


def stations(backend: Backend, job: jobs.Job, name: str | None) -> Iterator[pl.DataFrame]:
    batch, read = _stored(backend, job)
    batch.refuse_other_versions()
    is_found = False
    for position in range(job.chunks):
        if name is None:
            parts = [batch.checked_schedule(read, position)]
        else:
            places = (output(read, position)["name"][:: len(batch.models)] == name).arg_true()
            parts = [batch.checked_schedule(read, position).part(place, place + 1) for place in places]
        for part in parts:
            is_found = True
            yield from station_blocks(part, batch.chosen, batch.settings, batch.supply)
    if not is_found:
        raise InputError("must be the name of one of the job's members", code="invalid_value", field="name")


def schedule(backend: Backend, job: jobs.Job) -> Iterator[pl.DataFrame]:
    """Whole, since its columns depend on all of its members."""
    batch, read = _stored(backend, job)
    chunks = (batch.checked_schedule(read, position) for position in range(job.chunks))
    yield schedule_frame(entry for chunk in chunks for entry in chunk.entries)
