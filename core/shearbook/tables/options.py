"""What settles a file that could be read in more than one way."""

from typing import Literal

from pydantic import Field

from shearbook.result import Frozen


class ReadOptions(Frozen):
    sheet: str | None = Field(default=None, description="Else the one sheet that has a table of beams.")
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="Else the file's numbers show it."
    )
    fc: Literal["mean", "characteristic"] | None = Field(
        default=None, description="What `fc` or `f'c` stands for."
    )
    column: list[str] = Field(
        default_factory=list,
        description="Such as `G:fck_mpa`, `G:b (cm)` or `G:ignore`: read column G by that heading.",
    )
