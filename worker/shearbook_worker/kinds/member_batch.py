"""A chunk of whole members: checked by every model, or designed by one."""

from shearbook.design.zones import design_members
from shearbook.files.parquet import to_parquet
from shearbook.members.checking import check_schedule
from shearbook_store.jobs.kinds.member_batches import MemberBatch, output_frame
from shearbook_worker.calculating import Chunk, Output


def calculate(chunk: Chunk) -> Output:
    batch = MemberBatch.model_validate(chunk.record.content)
    schedule, models = batch.schedule(chunk.read, chunk.position), batch.chosen
    if batch.limits:
        results = output_frame(
            design_members(schedule, models[0], batch.settings, batch.limits, batch.supply)
        )
    else:
        results = output_frame(check_schedule(schedule, models, batch.settings, batch.supply))
    invalid = int((results["status"] == "invalid").sum()) // len(models)
    return Output(to_parquet(results), len(schedule.entries), invalid)
