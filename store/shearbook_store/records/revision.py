"""One revision of a record, and the kinds of record."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NewType
from uuid import UUID

SubjectKind = Literal["project", "beam", "result", "mix", "test", "calibration", "mapping", "member"]
# These say something of their parent.
RemarkKind = Literal["approval", "archiving", "restoring"]
# Each kind of job declares its own.
JobName = NewType("JobName", str)
Kind = SubjectKind | JobName | RemarkKind


@dataclass(frozen=True)
class Revision:
    id: UUID  # of the record
    serial: int  # orders the records of one parent
    kind: Kind
    project_id: UUID
    parent_id: UUID  # a project is its own parent
    number: int
    content: dict[str, Any]
    sha256: str
    author: str
    author_id: UUID
    organisation_id: UUID
    created_at: datetime
    reason: str | None
    archived: bool  # now, not at this revision
