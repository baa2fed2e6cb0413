"""One turn of work on a job: lease a chunk, calculate it, store it."""

import faulthandler
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from uuid import UUID

from polars.exceptions import PanicException
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session, sessionmaker

from shearbook.errors import printable
from shearbook.members import checking
from shearbook_store.database import schema
from shearbook_store.jobs import catalogue, jobs, leases
from shearbook_store.jobs.content import JobContent
from shearbook_store.records.attachments import Blob
from shearbook_worker.calculating import calculate_chunk

WHOLE_PROJECT_SECONDS = 3600
STANDARD_ERROR = 2  # Celery replaces sys.stderr

logger = logging.getLogger(__name__)


def run_chunk(sessions: sessionmaker[Session], job_id: UUID, lease_seconds: float) -> bool:
    """Returns whether the job has another chunk waiting."""
    with sessions.begin() as session:
        if fault := schema.fault(session):
            logger.error("Job %s waits. %s", job_id, fault)
            return False
        lease = leases.claim(session, job_id, lease_seconds)
    if lease is None:
        return False
    try:
        _work(sessions, lease, lease_seconds)
    except OperationalError:
        raise
    # A panic in Polars is no Exception. The worker's own exit is left to the lease.
    except (Exception, PanicException) as error:
        logger.exception("Chunk %d of job %s failed on attempt %d", lease.position + 1, job_id, lease.attempt)
        with sessions.begin() as session:
            leases.release(session, lease, printable(f"{type(error).__name__}: {error}", 500))
    with sessions.begin() as session:
        return leases.has_free_chunk(session, job_id)


def _work(sessions: sessionmaker[Session], lease: leases.Lease, seconds: float) -> None:
    with sessions.begin() as session:
        if lease.exhausted:
            leases.give_up(session, lease)
            return
        if mismatch := _version_mismatch(JobContent.model_validate(lease.record.content), lease.record.kind):
            jobs.end(session, lease.record, "failed", error=mismatch)
            return

    is_long = catalogue.kinds()[lease.record.kind].reads_project
    with _watched(sessions, lease, seconds, WHOLE_PROJECT_SECONDS if is_long else max(3 * seconds, 60)):
        output = calculate_chunk(sessions, lease.record, lease.position)
    blob = Blob.of(output.content) if isinstance(output.content, bytes) else output.content
    with sessions.begin() as session:
        leases.complete(session, lease, blob, rows=output.rows, invalid=output.invalid)


@contextmanager
def _watched(
    sessions: sessionmaker[Session], lease: leases.Lease, seconds: float, limit: float
) -> Iterator[None]:
    """Keep the lease while this process lives, and end the process, with a traceback, at the time limit."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(seconds / 3):
            with suppress(OperationalError), sessions.begin() as session:
                leases.renew(session, lease, seconds)

    renewing = threading.Thread(target=renew, daemon=True)
    renewing.start()
    faulthandler.dump_traceback_later(limit, exit=True, file=STANDARD_ERROR)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
        done.set()
        renewing.join()


def _version_mismatch(content: JobContent, kind: str) -> str | None:
    """A job must not mix the numbers of two versions of a model, as it could during an upgrade."""
    stale = [(model.version, model.id) for model in content.models if not model.is_current]
    if content.rules_version != catalogue.kinds()[kind].rules_version:
        stale.append((content.rules_version, f"the rules of {kind}"))
    if content.member_rules_version not in (None, checking.RULES_VERSION):
        stale.append((content.member_rules_version or 0, "the rules for members"))
    for version, name in stale:
        return (
            f"The job needs version {version} of {name}, which the worker does not have. "
            "Run the same release in the API and the workers, and submit it again."
        )
    return None
