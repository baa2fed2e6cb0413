"""The `shearbook` command. Each command imports what it needs when it runs, so that all start quickly."""

import io
import sys

import typer

from shearbook_service.cli import check, design, keys, material, proof, running, validate
from shearbook_service.errors import CommandError, Exit

app = typer.Typer(
    help="Shear capacity of reinforced and steel-fibre concrete beams.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    running.serve,
    check.check,
    check.template,
    design.design,
    validate.validate,
    proof.verify,
    material.material,
    running.api,
    running.worker,
    running.migrate,
):
    app.command()(command)
app.command(hidden=True)(running.demo)
app.add_typer(keys.app, name="keys")
app.add_typer(proof.signing, name="signing")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal may have no Greek letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="shearbook")
    except CommandError as error:
        print(error, file=sys.stderr)
        sys.exit(Exit.BAD_INPUT)
