"""One turn of work on a job: lease a chunk, calculate it, store it."""

import faulthandler
import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from uuid import UUID

from polars.exceptions import PanicException
from psycopg.errors import DiskFull
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session, sessionmaker

from shearbook.errors import InputError, printable
from shearbook_store.database import schema
from shearbook_store.errors import ArchivedError
from shearbook_store.jobs import catalogue, jobs, leases, long_jobs, upgrades
from shearbook_store.records.attachments import Blob
from shearbook_worker.calculating import calculate_chunk
from shearbook_worker.long_slots import LongSlots

WHOLE_PROJECT_SECONDS = 3600
SLOW_SECONDS = 6 * 3600  # the most sheets that a report may have take over an hour
WATCH_SECONDS = 1
INTERRUPT = signal.SIGURG  # Celery has its own uses for SIGUSR1 and SIGUSR2
STANDARD_ERROR = 2  # Celery replaces sys.stderr

logger = logging.getLogger(__name__)


class JobEnded(BaseException):
    """Interrupts a chunk whose job was cancelled. It is no Exception, so that no calculation catches it."""


def take_turn(
    sessions: sessionmaker[Session], job_id: UUID, lease_seconds: float, slots: LongSlots
) -> list[UUID]:
    """Returns the jobs to wake. A long job that must wait is woken when another ends."""
    with sessions.begin() as session:
        if fault := schema.fault(session):
            logger.error("Job %s waits. %s", job_id, fault)
            return []
        kind = long_jobs.kind_of(session, job_id)
    if not (kind and kind.reads_project):
        return [job_id] * run_chunk(sessions, job_id, lease_seconds)
    with slots.taken() if kind.is_slow else nullcontext(enter_result=True) as has_slot:
        with sessions.begin() as session:
            may_start = has_slot and long_jobs.may_start(session, job_id)
            lease = leases.claim(session, job_id, lease_seconds) if may_start else None
        if lease is not None:
            _attempt(sessions, lease, lease_seconds)
        elif not (kind.is_slow and has_slot):
            return []
    # A slot that was held for nothing, as for a cancelled job, may also have turned another away.
    with sessions.begin() as session:
        return [one for one in long_jobs.next_after(session, job_id) if lease or one != job_id]


def run_chunk(sessions: sessionmaker[Session], job_id: UUID, lease_seconds: float) -> bool:
    """Returns whether the job has another chunk waiting."""
    with sessions.begin() as session:
        lease = leases.claim(session, job_id, lease_seconds)
    if lease is None:
        return False
    _attempt(sessions, lease, lease_seconds)
    with sessions.begin() as session:
        return leases.has_free_chunk(session, job_id)


def _attempt(sessions: sessionmaker[Session], lease: leases.Lease, lease_seconds: float) -> None:
    job_id = lease.record.id
    try:
        _work(sessions, lease, lease_seconds)
    except OperationalError as error:
        if isinstance(error.orig, DiskFull):
            with sessions.begin() as session:
                leases.excuse(session, lease)
        raise
    except JobEnded:
        logger.info("Job %s has ended, so chunk %d was given up", job_id, lease.position + 1)
    except (InputError, ArchivedError) as error:
        # Another attempt would meet the same input.
        with sessions.begin() as session:
            jobs.end(session, lease.record, "failed", error=printable(str(error), 500))
    # A panic in Polars is no Exception. The worker's own exit is left to the lease.
    except (Exception, PanicException) as error:
        logger.exception("Chunk %d of job %s failed on attempt %d", lease.position + 1, job_id, lease.attempt)
        with sessions.begin() as session:
            leases.release(session, lease, printable(f"{type(error).__name__}: {error}", 500))


def _work(sessions: sessionmaker[Session], lease: leases.Lease, seconds: float) -> None:
    with sessions.begin() as session:
        if lease.exhausted:
            leases.give_up(session, lease)
            return
        if upgrades.mismatches(lease.record):
            upgrades.renew_or_fail(session, lease.record)
            return

    kind = catalogue.kinds()[lease.record.kind]
    limit = WHOLE_PROJECT_SECONDS if kind.reads_project else max(3 * seconds, 60)
    with _watched(sessions, lease, seconds, SLOW_SECONDS if kind.is_slow else limit):
        output = calculate_chunk(sessions, lease.record, lease.position)
    blob = output.write or Blob.of(output.content)
    with sessions.begin() as session:
        leases.complete(session, lease, blob, rows=output.rows, invalid=output.invalid)


@contextmanager
def _watched(
    sessions: sessionmaker[Session], lease: leases.Lease, seconds: float, limit: float
) -> Iterator[None]:
    """Keep the lease while this process lives, and end the process, with a traceback, at the time limit.

    If the job ends meanwhile, a signal interrupts the work, and ends any child that it waits for.
    """
    done, working = threading.Event(), threading.main_thread()
    can_interrupt = threading.current_thread() is working

    def interrupt(*_: object) -> None:
        if not done.is_set():
            raise JobEnded

    def renew() -> None:
        while not done.wait(min(seconds / 3, WATCH_SECONDS)):
            with suppress(OperationalError), sessions.begin() as session:
                leases.renew(session, lease, seconds)
                if can_interrupt and jobs.ended(session, [lease.record.id]):
                    signal.pthread_kill(working.ident or 0, INTERRUPT)

    if can_interrupt:
        signal.signal(INTERRUPT, interrupt)
    renewing = threading.Thread(target=renew, daemon=True)
    renewing.start()
    faulthandler.dump_traceback_later(limit, exit=True, file=STANDARD_ERROR)
    try:
        yield
    finally:
        done.set()
        faulthandler.cancel_dump_traceback_later()
        renewing.join()
