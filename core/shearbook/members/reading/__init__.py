"""A schedule and its forces as people type them and programs export them, read into members."""

from shearbook.members.reading.assembling import Understood, read_schedule, understand
from shearbook.members.reading.joining import WITHOUT_MEMBER
from shearbook.members.reading.options import MemberOptions, read_mapping
from shearbook.members.reading.writing import schedule_frame

__all__ = [
    "WITHOUT_MEMBER",
    "MemberOptions",
    "Understood",
    "read_mapping",
    "read_schedule",
    "schedule_frame",
    "understand",
]
