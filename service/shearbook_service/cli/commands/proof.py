"""`shearbook verify` and `shearbook signing`: exports, and the key that signs them."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from shearbook_service.cli.data_folder import DEFAULT_DATA_DIR, DataDir, signing_folder
from shearbook_service.cli.inputs import Format, read_input, refusing_bad_input
from shearbook_service.errors import CommandError, Exit

if TYPE_CHECKING:
    from shearbook_store.proof.seals import Keyring, Seal

signing = typer.Typer(help="Show or rotate the key that signs approvals and exports.", no_args_is_help=True)


@refusing_bad_input()
def verify(
    export: Annotated[Path, Argument(exists=True, dir_okay=False, help="A project's exported zip.")],
    public_key: Annotated[
        list[Path] | None, Option(help="A trusted PEM file. One of them must have signed the export.")
    ] = None,
    seal: Annotated[
        list[Path] | None, Option(help="An earlier approval, or its seal, that the chain must hold.")
    ] = None,
    output: Annotated[Format, Option("--format", help="How the finding is written.")] = Format.table,
) -> None:
    """Check an exported project with no server. The exit code is 1 if it is not intact."""
    from shearbook.errors import printable
    from shearbook_store.proof.archive import verify_export

    trusted = dict(map(_public_key, public_key)) if public_key else None
    found, manifest = verify_export(export, trusted, [_seal(file) for file in seal or []])
    signer = {
        "key_id": manifest.head.key_id,
        "signed_at": manifest.head.signed_at,
        "key_is_trusted": bool(trusted),
    }
    said = found.first_mismatch.message if found.first_mismatch else None
    if output is Format.json:
        print(json.dumps(found.model_dump() | signer))
    elif output is Format.csv:
        import polars as pl

        from shearbook.batches.writing import to_csv

        sys.stdout.buffer.write(
            to_csv(pl.DataFrame([found.model_dump() | signer | {"first_mismatch": said}]))
        )
    elif said:
        print(f"NOT intact. {printable(said, 500)}")
    else:
        print(f"Intact: {found.events:,} events and {found.files:,} files.")
        print(f"Project {printable(found.project_id)}.")
        print(f"Signed at {printable(manifest.head.signed_at)} with the key {manifest.head.key_id}.")
    if found.intact and not trusted:
        print(
            "The key came with the export, so anyone could have made it. Give --public-key.", file=sys.stderr
        )
    raise typer.Exit(Exit.DONE if found.intact else Exit.FAILED)


def _public_key(file: Path) -> tuple[str, str]:
    from shearbook_store.proof.seals import key_id

    try:
        pem = read_input(file).decode()
        return key_id(pem), pem
    except ValueError:
        raise CommandError(f"{file} does not hold an Ed25519 public key as PEM.") from None


def _seal(file: Path) -> "Seal":
    from shearbook_store.proof.seals import Seal

    try:
        held = json.loads(read_input(file))
        return Seal.model_validate(held.get("seal", held))
    except (ValueError, AttributeError, RecursionError):
        raise CommandError(f"{file} does not hold a seal as JSON.") from None


@signing.command()
def show(data_dir: DataDir = DEFAULT_DATA_DIR) -> None:
    """Print the current public key, to give to whoever checks your exports."""
    with _keyring(data_dir) as keyring:
        print(keyring.public_keys()[keyring.current_key_id()], end="")


@signing.command()
def rotate(data_dir: DataDir = DEFAULT_DATA_DIR) -> None:
    """Sign with a new key from now on. Earlier signatures still verify."""
    with _keyring(data_dir) as keyring:
        print(f"The signing key is now {keyring.rotate()}.")


@contextmanager
def _keyring(data_dir: Path) -> Iterator["Keyring"]:
    from shearbook_store.errors import KeyringError
    from shearbook_store.proof.seals import Keyring

    try:
        yield Keyring(signing_folder(data_dir, must_exist=True))
    except KeyringError as error:
        raise CommandError(str(error)) from None
