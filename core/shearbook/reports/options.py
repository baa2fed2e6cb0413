"""What the person who asks for a sheet may choose."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from shearbook.reports import document as doc

UnitSystem = Literal["si", "us"]


class SheetOptions(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    units: UnitSystem = "si"
    job: str | None = None
    author: str | None = None
    checker: str | None = None

    def sign_off(self) -> doc.Block:
        """A sheet that is not a stored record leaves the dates to be written in."""
        return doc.sign_off(self.job, (self.author, None), (self.checker, None))


DEFAULT_OPTIONS = SheetOptions()
