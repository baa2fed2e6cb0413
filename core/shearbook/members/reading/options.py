"""What settles a schedule and its forces, where they could be read in more than one way."""

from typing import Literal, Self

from pydantic import ConfigDict, Field

from shearbook.tables.options import ReadOptions

ADDED_UP = ("column", "forces_column", "set")


class MemberOptions(ReadOptions):
    """Saved for many files, these are a mapping. So a misspelt one is refused."""

    model_config = ConfigDict(extra="forbid")

    sheet: str | None = Field(default=None, description="Else the one sheet that has a schedule.")
    column: list[str] = Field(
        default_factory=list,
        description="Such as `G:top_start`, `G:length (m)` or `G:ignore`: read the schedule's column G by "
        "that heading.",
    )
    headings: dict[str, str] = Field(
        default_factory=dict,
        description='As `column`, but by the headings of either table, such as `{"Fy": "v_ed (kN)"}`. '
        "A unit that the file states wins.",
    )
    set: list[str] = Field(
        default_factory=list,
        description="Such as `cover_mm=30` or `concrete=C30/37`: for every member whose row lacks it.",
    )
    forces_sheet: str | None = Field(default=None, description="Else the one sheet that has forces.")
    forces_column: list[str] = Field(
        default_factory=list, description="As `column`, for the table of forces: `C:x (m)`."
    )
    forces_units: str | None = Field(
        default=None, description="Such as `kN,m,kNm`: of the forces, stations and moments that name none."
    )
    moments: Literal["sagging-positive", "hogging-positive"] | None = Field(
        default=None, description="The sign of the tables' bending moments. Else sagging is positive."
    )
    combinations: list[str] = Field(
        default_factory=list,
        description="Only these, by name or with `*` and `?`, with commas between. "
        "An unfactored case is checked only under its whole name.",
    )

    @property
    def is_for_members(self) -> bool:
        """Whether it has an option that a table of beams does not take."""
        return any(value for name, value in self if name not in ReadOptions.model_fields)

    def over(self, mapping: ReadOptions) -> Self:
        """These options, with a saved mapping's for what they leave open."""
        saved = dict(mapping)
        own = {name: value for name, value in self if value}
        own |= {name: saved.get(name, []) + getattr(self, name) for name in ADDED_UP}
        return self.model_validate(saved | own | {"headings": mapping.headings | self.headings})


def read_mapping(text: bytes) -> MemberOptions:
    return MemberOptions.of_mapping_file(text)
