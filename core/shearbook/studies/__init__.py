"""Parameter studies: one beam, one field swept over a range, and several models."""

from shearbook.studies.outcome import Study, StudyPoint
from shearbook.studies.sweep import Sweep
from shearbook.studies.sweeping import study

__all__ = ["Study", "StudyPoint", "Sweep", "study"]
