"""Shear capacity of reinforced and steel-fibre concrete beams."""

from importlib.metadata import version
from typing import TYPE_CHECKING

from shearbook import old_paths  # first, so that it sees every other module load
from shearbook.beam.record import Beam
from shearbook.checking import check
from shearbook.errors import InputError
from shearbook.members.api import check_members
from shearbook.members.record import Member
from shearbook.members.result import MemberResult
from shearbook.result import Notice, Result, Step
from shearbook.settings import Settings

if TYPE_CHECKING:
    from shearbook.studies import study

__version__ = version("shearbook")
__all__ = [
    "Beam",
    "InputError",
    "Member",
    "MemberResult",
    "Notice",
    "Result",
    "Settings",
    "Step",
    "__version__",
    "check",
    "check_members",
    "study",
]


def __getattr__(name: str) -> object:
    """A study needs Polars, which is slow to import."""
    if name != "study":
        return old_paths.moved_submodule(__name__, name)
    from shearbook.studies import study

    return study
