"""A table's stored results, a chunk at a time: as a page of JSON, or as a file."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import IO, Any, get_args

import polars as pl
from litestar import Response
from pydantic import BaseModel

from shearbook.batches import excel
from shearbook.batches.results import Only, is_wanted
from shearbook.batches.stored import flat, in_full, stored_results, without_checks
from shearbook.batches.tally import Tally
from shearbook.files.parquet import from_parquet
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.paging import Page, Paging
from shearbook_service.api.files.frames import frames_as_file, workbook
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds.batches import Batch
from shearbook_store.records import attachments

FILTERS = list(get_args(Only))


def stored_table(backend: Backend, job: jobs.Job) -> tuple[Batch, attachments.Read]:
    return Batch.model_validate(job.record.content), attachments.reader(
        backend.blocking_sessions, job.record.id
    )


def page_of_rows(backend: Backend, job: jobs.Job, paging: Paging, only: Collection[Only]) -> Page[Any]:
    batch, read = stored_table(backend, job)
    return page_of_chunks(
        read,
        [rows * len(batch.models) for rows in batch.chunk_rows],
        paging,
        lambda frame: is_wanted(in_full(frame, batch.layout), only),
        lambda frame: stored_results(frame, batch.layout),
    )


def page_of_chunks(
    read: attachments.Read,
    sizes: Sequence[int],
    paging: Paging,
    wanted: Callable[[pl.DataFrame], pl.Series],
    show: Callable[[pl.DataFrame], Iterable[BaseModel]],
) -> Page[Any]:
    """The cursor is a place among all the rows, whatever the filter."""
    items: list[BaseModel] = []
    for position, (start, end) in enumerate(pairwise(accumulate(sizes, initial=0))):
        if end > paging.after:
            frame = from_parquet(read("output", position))
            places = wanted(frame).arg_true()
            places = places.filter(places >= max(paging.after - start, 0))
            room = paging.size - len(items)
            items += show(frame[places.head(room)])
            if len(places) > room:
                return Page(items=items, next=str(start + places[room]))
    return Page(items=items, next=None)


def count_verdicts(backend: Backend, job: jobs.Job) -> Counter[str]:
    batch, read = stored_table(backend, job)
    counts, models = Counter[str](), len(batch.models)
    for position in range(len(batch.chunk_rows)):
        frame = in_full(without_checks(read("output", position)), batch.layout)
        tally = Tally.of_frame(frame, models)
        counts.update({"pass": tally.passing, "fail": tally.failing, "incomplete": tally.incomplete})
        unjudged = frame["verdict"].is_null() & frame["demand_kn"].is_not_null()
        counts["not_calculated"] += int(unjudged.sum()) // models
    return counts


async def as_file(
    backend: Backend, job: jobs.Job, format: str, only: Collection[Only], *, bom: bool = False
) -> Response[Any]:
    name = f"results-{job.record.id}"
    if format != "xlsx":
        return await frames_as_file(_frames(backend, job, only), name, format, bom=bom)
    if not only:
        excel.refuse_too_many(job.rows_total * len(job.record.content["models"]))
    return await workbook(backend, partial(_write_workbook, backend, job, only), name)


def _frames(backend: Backend, job: jobs.Job, only: Collection[Only]) -> Iterator[pl.DataFrame]:
    batch, read = stored_table(backend, job)
    first: pl.Schema | None = None
    for position in range(len(batch.chunk_rows)):
        whole = flat(without_checks(read("output", position)), batch.layout, like=first)
        first = whole.schema
        yield whole.filter(is_wanted(whole, only)) if only else whole


def _write_workbook(backend: Backend, job: jobs.Job, only: Collection[Only], file: IO[bytes]) -> None:
    batch, _ = stored_table(backend, job)
    excel.write_results(_frames(backend, job, only), batch.layout, about(job, "Beams", only), file)


def about(job: jobs.Job, rows: str, only: Collection[Only]) -> dict[str, object]:
    """For a workbook's summary."""
    content, forces = job.record.content, job.record.content.get("forces_file")
    return {
        "Rows shown": " and ".join(only) or "all",
        f"{rows} in the file": job.rows_total,
        "File": content["filename"],
        "File's SHA-256": content["file_sha256"],
        **({"Forces": forces["filename"], "Forces' SHA-256": forces["sha256"]} if forces else {}),
        "Job": str(job.record.id),
        "Submitted": f"{job.record.author}, {job.record.created_at:%Y-%m-%d %H:%M} UTC",
        "Shearbook": content["package_version"],
    }
