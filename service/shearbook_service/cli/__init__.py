"""The `shearbook` command. Each command imports what it needs when it runs, so that all start quickly."""

import atexit
import gc
import sys
import traceback
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from shearbook_service.cli.commands import (
    backup,
    check,
    design,
    keys,
    material,
    members,
    proof,
    running,
    study,
    submit,
    validate,
)
from shearbook_service.cli.standard_output import guard_standard_output
from shearbook_service.errors import EXIT_CODES, CommandError, Exit

OPERATING = "Operating a service"
GROUPS: dict[str, list[Callable[..., None]]] = {
    "With no server": [
        check.check,
        design.design,
        members.members,
        material.material,
        validate.validate,
        study.study,
        proof.verify,
        check.template,
    ],
    "With a service": [running.serve, submit.submit],
    OPERATING: [running.api, running.worker, running.migrate, backup.backup, backup.restore],
}

app = typer.Typer(
    epilog=EXIT_CODES, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
for group, commands in GROUPS.items():
    for command in commands:
        app.command(rich_help_panel=group, epilog=EXIT_CODES)(command)
app.command(hidden=True)(running.demo)
app.add_typer(keys.app, name="keys", rich_help_panel=OPERATING)
app.add_typer(proof.signing, name="signing", rich_help_panel=OPERATING)


def _print_version(asked: bool) -> None:
    if asked:
        print(version("shearbook"))
        raise typer.Exit


@app.callback()
def shearbook(
    _: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Shear capacity of reinforced and steel-fibre concrete beams."""


def main() -> None:
    # Spares the last collection of every module's objects, a fifth of a short command's time.
    atexit.register(gc.freeze)
    guard_standard_output()
    try:
        try:
            app(prog_name="shearbook")
        finally:
            sys.stdout.flush()
    except CommandError as error:
        _end(str(error), error.exit_code)
    except OSError as error:
        _end(f"{error.filename or 'A file'} cannot be used: {error.strerror or error}.", Exit.BAD_INPUT)
    except Exception:
        # Python's own exit code, 1, would say that a beam fails.
        _end(traceback.format_exc(), Exit.UNAVAILABLE)


def _end(message: str, code: Exit) -> None:
    print(message, file=sys.stderr)
    sys.exit(code)
