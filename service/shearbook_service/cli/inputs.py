"""What the commands that need no server share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from shearbook_service.errors import CommandError

if TYPE_CHECKING:
    from shearbook import Settings

SettingChanges = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="A setting, such as ec2_2004.gamma_c=1.2.")
]


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    from shearbook import InputError

    try:
        yield
    except InputError as error:
        raise CommandError(str(error)) from None


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


def read_input(file: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    except OSError as error:
        raise CommandError(f"{file} cannot be read: {error.strerror}.") from None


def write_output(file: Path, content: bytes) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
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
