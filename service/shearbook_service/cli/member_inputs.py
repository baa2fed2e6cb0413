"""The options for members, which `members` and `submit` share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from shearbook_service.cli.inputs import format_of, read_input
from shearbook_service.errors import CommandError

if TYPE_CHECKING:
    from shearbook.design.zones import ZoneLimits
    from shearbook.members.reading import MemberOptions
    from shearbook.tables.options import ReadOptions

FORCES, DESIGN = "Reading the forces", "Designing the stirrups"
LIMITS = {
    "stirrup_diameters_mm": "--diameters",
    "stirrup_legs": "--legs",
    "spacing_step_mm": "--spacing-step",
    "min_spacing_mm": "--min-spacing",
    "max_spacing_mm": "--max-spacing",
    "max_zones": "--max-zones",
    "min_zone_mm": "--min-zone",
    "zone_step_mm": "--zone-step",
    "one_size": "--mixed-sizes",
    "allow_none": "--stirrups-throughout",
}


def of_design(said: str, *names: str) -> Any:
    return Option(*names, help=said, rich_help_panel=DESIGN)


def _of_forces(said: str, metavar: str | None = None) -> Any:
    return Option(help=said, metavar=metavar, rich_help_panel=FORCES)


Solve = Annotated[Literal["stirrups"] | None, of_design("Find the lightest zones of stirrups.")]
Diameters = Annotated[str | None, of_design("Stirrup diameters in mm, with commas between.")]
Legs = Annotated[str | None, of_design("Counts of legs, with commas between.")]
SpacingStep = Annotated[float | None, of_design("Spacings are multiples of this, in mm.")]
MinSpacing = Annotated[float | None, of_design("The closest spacing, in mm.")]
MaxSpacing = Annotated[float | None, of_design("The widest spacing, in mm.")]
MaxZones = Annotated[int | None, of_design("The most zones in a member.")]
MinZone = Annotated[float | None, of_design("The least length of a zone, in mm.")]
ZoneStep = Annotated[float | None, of_design("Zones end at multiples of this, in mm.")]
MixedSizes = Annotated[bool, of_design("Zones may differ in diameter and legs.", "--mixed-sizes")]
Throughout = Annotated[bool, of_design("Leave no stretch without stirrups.", "--stirrups-throughout")]
Combinations = Annotated[
    list[str] | None, _of_forces("Only these, with commas between. * and ? are wildcards.", "NAMES")
]
ForcesSheet = Annotated[str | None, _of_forces("The sheet that has the forces.")]
ForcesColumns = Annotated[list[str] | None, _of_forces("As --column.", "LETTER:FIELD")]
ForcesUnits = Annotated[
    str | None, _of_forces("For the forces, stations and moments that name none.", "kN,m,kNm")
]
MomentSign = Annotated[
    Literal["sagging-positive", "hogging-positive"] | None, _of_forces("The sign of the bending moments.")
]
Forces = Annotated[
    Path | None, Option(help="Their forces, unless the schedule's own file has those or the loads.")
]


def read_limits(
    solve: str | None, lists: Sequence[str | None], numbers: Sequence[float | None], flags: Sequence[bool]
) -> "ZoneLimits | None":
    """The values are in the order of LIMITS."""
    from pydantic import ValidationError

    from shearbook.design.zones import ZoneLimits

    values = (
        *(one and one.split(",") for one in lists),
        *numbers,
        *(False if one else None for one in flags),
    )
    given = {name: value for name, value in zip(LIMITS, values, strict=True) if value is not None}
    if given and not solve:
        raise CommandError(f"{LIMITS[next(iter(given))]} is for a design. Add --solve stirrups.")
    try:
        return ZoneLimits.model_validate(given) if solve else None
    except ValidationError as error:
        wrong = error.errors()[0]
        flag = LIMITS[str(wrong["loc"][0])] if wrong["loc"] else "--spacing-step"
        raise CommandError(f"{flag}: {wrong['msg']}.") from None


def read_member_options(of_any_table: "ReadOptions", mapping: Path | None, **own: object) -> "MemberOptions":
    """`own` are the options that only members have, each None where it was not given."""
    from shearbook.members.reading import MemberOptions, read_mapping

    given = {name: value for name, value in own.items() if value is not None}
    options = MemberOptions.model_validate(dict(of_any_table) | given)
    return options.over(read_mapping(read_input(mapping))) if mapping else options


def refuse_outputs(
    written: dict[str, tuple[Path | None, tuple[str, ...]]], schedule: Path, forces: Path | None
) -> None:
    """Before the work, so that none is lost."""
    if str(schedule) == str(forces) == "-":
        raise CommandError("Only one of the schedule and the forces can be standard input.")
    taken = {
        file.resolve(): name for name, file in (("the forces", forces), ("the schedule", schedule)) if file
    }
    for flag, (file, formats) in written.items():
        if file and format_of(file, *formats) and (other := taken.setdefault(file.resolve(), flag)) != flag:
            raise CommandError(f"{flag} must not be the file of {other}.")
