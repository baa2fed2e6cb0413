"""Verifications, exports and reports of a whole project, which all store the same content."""

from typing import Literal

from pydantic import Field
from sqlalchemy.orm import Session

from shearbook import InputError
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import jobs
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.jobs.content import JobContent, pinned
from shearbook_store.jobs.job_files import JobFile
from shearbook_store.proof.chain import ChainVerification
from shearbook_store.proof.seals import Seal
from shearbook_store.records.revision import JobName, Revision

VERIFICATION = JobKind(JobName("verification"), order=5, conclusion=ChainVerification, reads_project=True)
EXPORT = JobKind(JobName("export"), order=6, conclusion=JobFile, reads_project=True)
REPORT = JobKind(JobName("report"), order=7, conclusion=JobFile, reads_project=True, is_slow=True)

Sheets = Literal["all", "failing", "none"]
# Sheets in one report. Its schedule may have any size.
MOST_AT_ONCE, MOST_IN_A_JOB = 100, 10_000


class ProjectJob(JobContent):
    """Workers have no signing folder, so the API hands them what they need of it."""

    seals: list[Seal] = Field(default_factory=list)
    public_keys: dict[str, str] = Field(default_factory=dict)
    head: Seal | None = None
    format: Literal["html", "pdf"] = "html"
    units: Literal["si", "us"] = "si"
    sheets: Sheets = "all"


def refuse_too_many(sheets: int, most: int) -> None:
    if sheets > most:
        job = f", or submit it as a job, which takes {MOST_IN_A_JOB:,}" * (most < MOST_IN_A_JOB)
        message = f"The report would have over {most:,} sheets. Ask for sheets=failing or sheets=none{job}."
        raise InputError(message, code="report_too_large")


def submit(session: Session, actor: Actor, project: Revision, kind: JobKind, /, **needs: object) -> jobs.Job:
    content = ProjectJob.model_validate({**pinned(project, []), "pins": [], "warnings": [], **needs})
    return jobs.create(session, actor, kind, content, project, rows=1, chunks=1)
