"""What the commands that need no server share."""

import io
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from shearbook_service.cli.flags import as_flags
from shearbook_service.errors import CommandError

if TYPE_CHECKING:
    from shearbook import Settings
    from shearbook.tables.options import ReadOptions

FILES = "Reading the file"
Models = Annotated[
    list[str] | None, Option(help="Model ids with commas between, or all.", show_default="recommended")
]
Sheet = Annotated[str | None, Option(help="The sheet of a workbook.", rich_help_panel=FILES)]
Decimal = Annotated[Literal["point", "comma"] | None, Option(help="The decimal mark.", rich_help_panel=FILES)]
Strength = Annotated[
    Literal["mean", "characteristic"] | None, Option(help="What fc or f'c stands for.", rich_help_panel=FILES)
]
Columns = Annotated[
    list[str] | None,
    Option(metavar="LETTER:FIELD", help="Read a column as this field, or ignore it.", rich_help_panel=FILES),
]
Conventions = Annotated[
    list[str] | None,
    Option(
        metavar="WORDS",
        help="What ambiguous notation means: us_bars, soft_metric_bars, jis_bars or mm_bars; "
        "cube or cylinder; mm, cm or in; legs or links.",
        rich_help_panel=FILES,
    ),
]
AxialSign = Annotated[
    Literal["tension-positive", "compression-positive"] | None,
    Option(help="The sign of the table's axial force.", rich_help_panel=FILES),
]
Mapping = Annotated[
    Path | None, Option(help="A JSON file of these options, as --save-mapping writes.", rich_help_panel=FILES)
]
Bom = Annotated[bool, Option("--bom", help="Mark CSV as UTF-8, so that Excel shows every name rightly.")]
SettingChanges = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="A setting, such as ec2_2004.gamma_c=1.2.")
]


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    from shearbook import InputError

    try:
        yield
    except InputError as error:
        raise CommandError(as_flags(str(error))) from None


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


class Rows(StrEnum):
    noncompliant = "noncompliant"
    failing = "failing"
    invalid = "invalid"
    no_verdict = "no_verdict"


OnlyRows = Annotated[
    list[Rows] | None,
    Option(help="Keep only these rows. noncompliant goes by the verdict; failing and no_verdict, by passes."),
]


def read_input(file: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    except OSError as error:
        raise CommandError(f"{file} cannot be read: {error.strerror}.") from None


def read_options(
    sheet: Sheet,
    decimal: Decimal,
    fc: Strength,
    column: Columns,
    notation: Conventions,
    axial: AxialSign,
    mapping: Mapping,
) -> "ReadOptions":
    from shearbook.tables.mapping import read_mapping
    from shearbook.tables.options import ReadOptions

    options = ReadOptions(
        sheet=sheet, decimal=decimal, fc=fc, column=column or [], notation=notation or [], axial=axial
    )
    return options.over(read_mapping(read_input(mapping))) if mapping else options


def format_of(file: Path, *formats: str) -> str:
    if (format := file.suffix.lower().removeprefix(".")) not in formats:
        raise CommandError(f"The name {file} must end in .{' or .'.join(formats)}.")
    return format


def write_output(file: Path, content: bytes | IO[bytes]) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("wb") as output:
            shutil.copyfileobj(io.BytesIO(content) if isinstance(content, bytes) else content, output)
    except OSError as error:
        raise CommandError(f"{file} cannot be written: {error.strerror}.") from None


def name_and_value(change: str) -> tuple[str, str]:
    name, equals, value = change.partition("=")
    if not equals:
        raise CommandError(f"--set needs NAME=VALUE, not {change!r}.")
    return name, value


def read_settings(changes: list[str] | None) -> "Settings":
    from pydantic import ValidationError

    from shearbook import Settings

    nested: dict[str, Any] = {}
    for path, value in map(name_and_value, changes or []):
        group, _, name = path.rpartition(".")
        within = nested.setdefault(group, {}) if group else nested
        if not isinstance(within, dict):
            raise CommandError(f"--set {group} is a group: set its members, as in {path}.")
        within[name] = value
    try:
        return Settings.model_validate(nested)
    except ValidationError as error:
        wrong = error.errors()[0]
        raise CommandError(f"--set {'.'.join(map(str, wrong['loc']))}: {wrong['msg']}.") from None


def sheet_options(report: Path | None, what: str, **given: str | None) -> dict[str, str]:
    """Those that were given. `what` is what --report writes."""
    options = {name: value for name, value in given.items() if value is not None}
    if options and not report:
        raise CommandError(f"--{next(iter(options))} is for {what}. Add --report FILE.")
    return options


def refuse_two_formats(file: Path | None, format: Format) -> None:
    if file and format is not Format.table and file.suffix.lower() != f".{format.value}":
        raise CommandError("The name of --output sets its format. Leave --format out.")
