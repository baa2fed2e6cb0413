"""What a chunk of each kind of job calculates."""

from dataclasses import dataclass

from shearbook.catalogue import MODELS
from shearbook.optimisation.searching import conclude, sweep
from shearbook.tables.parquet import from_parquet, to_parquet
from shearbook.tables.results import result_frame
from shearbook.tables.table import Table
from shearbook.validation.validating import summarise
from shearbook_store.attachments import Read
from shearbook_store.batches import Batch
from shearbook_store.optimisations import Optimisation
from shearbook_store.records import Revision
from shearbook_store.validations import comparisons


@dataclass(frozen=True)
class Output:
    content: bytes
    rows: int
    invalid: int = 0


def calculate_chunk(record: Revision, position: int, read: Read) -> Output:
    if record.kind == "optimisation":
        return _optimisation(Optimisation.model_validate(record.content), position, read)
    return _batch(Batch.model_validate(record.content), position, read)


def _batch(batch: Batch, position: int, read: Read) -> Output:
    if position == len(batch.input_sha256):
        return Output(summarise(comparisons(batch, read)).model_dump_json().encode(), rows=0)
    table = Table(batch.layout, from_parquet(read("input", position)))
    results = result_frame(table, [MODELS[model.id] for model in batch.models], batch.settings, batch.supply)
    invalid = int((results["status"] == "invalid").sum()) // len(batch.models)
    return Output(to_parquet(results), table.cells.height, invalid)


def _optimisation(optimisation: Optimisation, position: int, read: Read) -> Output:
    space, starts = optimisation.space, optimisation.sweeps
    if position == len(starts):
        sweeps = (from_parquet(read("output", earlier)) for earlier in range(position))
        return Output(conclude(space, sweeps).model_dump_json().encode(), rows=0)
    start, stop = starts[position], min(starts[position] + starts.step, space.size)
    return Output(to_parquet(sweep(space, start, stop)), rows=stop - start)
