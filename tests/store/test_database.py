from dataclasses import replace
from uuid import uuid4

import pytest
from sqlalchemy import text
from sqlalchemy.exc import OperationalError

from shearbook.calculation.catalogue import select_models
from shearbook_store.database import outages, tables
from shearbook_store.database.copying import copy_rows
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds import batches
from shearbook_store.records import approvals
from tests.support.beams import mari_csv


def test_a_direct_connection_prepares_its_statements(store):
    with store.sessions() as session:
        counts = [session.scalar(text("SELECT count(*) FROM pg_prepared_statements")) for _ in range(10)]
    assert counts[-1] > 0


def test_a_report_reads_more_jobs_than_postgres_takes_parameters(call, actor, project):
    upload = batches.prepare(mari_csv(1), None, chunk_rows=1)
    record = call(batches.submit, actor, batches.BATCH, project.id, upload, select_models("mari2014")).record
    others = [replace(record, id=uuid4()) for _ in range(66_000)]
    assert len(call(approvals.standing, others)) == len(others)
    assert len(call(jobs.of_records, [record] * 66_000)) == 66_000


@pytest.mark.parametrize(
    ("setting", "cause"),
    [("transaction_read_only = on", "read-only"), ("ROLE pg_read_all_data", "privilege")],
)
def test_a_refused_write_is_an_outage_with_its_cause(store, setting, cause):
    rows = [{"id": uuid4(), "name": str(number)} for number in range(20)]
    for write in (outages.try_writing, lambda session: copy_rows(session, tables.organisations, rows)):
        with store.sessions() as session:
            session.execute(text(f"SET LOCAL {setting}"))
            with pytest.raises(OperationalError) as refused:
                write(session)
        assert cause in outages.cause(refused.value)
