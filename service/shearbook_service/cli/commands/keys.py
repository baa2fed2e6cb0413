"""`shearbook keys`: issue, list and revoke API keys."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal
from uuid import UUID

import typer
from typer import Option

from shearbook_service.cli.data_folder import DEFAULT_DATA_DIR, DataDir
from shearbook_service.errors import CommandError

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

NAME_LENGTH = 200

app = typer.Typer(help="Issue, list and revoke API keys.", no_args_is_help=True)


def _checked_name(name: str) -> str:
    if not name.strip() or not name.isprintable() or len(name) > NAME_LENGTH:
        raise typer.BadParameter(f"must be 1 to {NAME_LENGTH} printable characters")
    return name


def _projects(project_ids: list[UUID] | None) -> str:
    return "all" if project_ids is None else ", ".join(map(str, project_ids))


@app.command()
def create(
    user: Annotated[str, Option(callback=_checked_name, help="The person or system that records will name.")],
    organisation: Annotated[str, Option(callback=_checked_name, help="Created if it is new.")] = "default",
    role: Annotated[
        Literal["viewer", "engineer", "approver", "admin"], Option(help="What the key may do.")
    ] = "engineer",
    days: Annotated[int | None, Option(min=1, max=36_500, help="It expires after this many days.")] = None,
    project: Annotated[
        list[UUID] | None, Option(help="Limit it to the project with this id. Repeat it for several.")
    ] = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Print a new key. It cannot be shown again."""
    from shearbook import InputError
    from shearbook_store.access import keys

    secret, expires_at = keys.new_secret(), datetime.now(UTC) + timedelta(days) if days else None
    with _transaction(data_dir) as session:
        owner = keys.organisation_id(session, organisation)
        try:
            key = keys.register(
                session, secret, owner, user, role, expires_at=expires_at, project_ids=project
            )
        except InputError as error:
            raise CommandError(f"--project {error.message}. The organisation is {organisation}.") from None
    limit = f", in {_projects(key.project_ids)} only" if project else ""
    print(f"Key {key.id} belongs to {key.user} of {organisation}, as {role}{limit}.", file=sys.stderr)
    print(secret)


@app.command("list")
def list_keys(data_dir: DataDir = DEFAULT_DATA_DIR) -> None:
    """List the keys by their ids."""
    from shearbook_service.cli.printing import print_table
    from shearbook_store.access import keys

    with _transaction(data_dir) as session:
        found = keys.find(session)
    print_table(
        ["Id", "Organisation", "User", "Role", "Issued", "Expires", "Revoked", "Projects"],
        [
            [
                str(key.id),
                key.organisation,
                key.user,
                key.role,
                str(key.created_at.date()),
                str(key.expires_at.date()) if key.expires_at else "",
                "yes" if key.revoked_at else "no",
                _projects(key.project_ids),
            ]
            for key in found
        ],
    )


@app.command()
def revoke(
    key_id: Annotated[UUID, typer.Argument(help="As keys list shows it.")],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Revoke a key, at once and for good."""
    from shearbook_store.access import keys

    with _transaction(data_dir) as session:
        keys.revoke(session, None, key_id)


@contextmanager
def _transaction(data_dir: Path) -> Iterator["Session"]:
    from sqlalchemy.orm import Session

    from shearbook_service.cli.database import open_database

    url = None if os.environ.get("SHEARBOOK_DATABASE_URL") else _embedded_url(data_dir)
    with open_database(url) as engine, Session(engine) as session, session.begin():
        yield session


def _embedded_url(data_dir: Path) -> str:
    from shearbook_service.serve.folders import run_folder_in_use
    from shearbook_service.serve.postgres import database_url

    if (run := run_folder_in_use(data_dir)) is None:
        raise CommandError(
            f"No shearbook serve of this user runs in {data_dir}. "
            "Give its --data-dir, or set SHEARBOOK_DATABASE_URL."
        )
    return database_url(run)
