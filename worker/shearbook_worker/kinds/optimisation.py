"""Ranges of the beams' candidates, then of the members in their concretes; a last chunk merges them."""

from shearbook.files.parquet import from_parquet, to_parquet
from shearbook.optimisation.searching import conclude, sweep
from shearbook.optimisation.spans import SpanSweep, spans_in, sweep_spans
from shearbook_store.jobs.kinds.optimisations import Optimisation, pinned_members
from shearbook_worker.calculating import Chunk, Output


def calculate(chunk: Chunk) -> Output:
    optimisation = Optimisation.model_validate(chunk.record.content)
    space, starts, position = optimisation.space, optimisation.sweeps, chunk.position
    if position < len(starts):
        start, stop = starts[position], min(starts[position] + starts.step, space.size)
        return Output(to_parquet(sweep(space, start, stop)), rows=stop - start)
    if position - len(starts) < len(optimisation.span_sweeps):
        start = optimisation.span_sweeps[position - len(starts)]
        castings = range(space.span_castings)[start : start + optimisation.chunk_castings]
        with chunk.sessions() as session:
            schedule = pinned_members(session, optimisation, spans_in(space, castings))
        return Output.of(sweep_spans(space, castings, schedule), rows=len(castings) * space.layouts)
    sweeps = (from_parquet(chunk.read("output", earlier)) for earlier in range(len(starts)))
    of_spans = (
        SpanSweep.model_validate_json(chunk.read("output", one)) for one in range(len(starts), position)
    )
    return Output.of(conclude(space, sweeps, of_spans))
