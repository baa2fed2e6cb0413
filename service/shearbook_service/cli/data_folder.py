"""Where the commands look for the data of `shearbook serve`, and for the signing key."""

import os
from pathlib import Path
from typing import Annotated

from typer import Option

from shearbook_service.errors import CommandError

DEFAULT_DATA_DIR = Path("shearbook-data")
DataDir = Annotated[
    Path,
    Option(
        help="The folder of shearbook serve. SHEARBOOK_DATABASE_URL and SHEARBOOK_SIGNING_DIR replace it."
    ),
]


def is_served(data_dir: Path) -> bool:
    """Whether the keys are those of `serve` in this folder, and not those of an `api` on its own."""
    if data_dir != DEFAULT_DATA_DIR or not os.environ.get("SHEARBOOK_DATABASE_URL"):
        return True
    return (data_dir / "signing").is_dir() and not os.environ.get("SHEARBOOK_SIGNING_DIR")


def signing_folder(data_dir: Path, *, must_exist: bool = False) -> Path:
    from shearbook_store.config import default_signing_dir

    folder = Path(
        os.environ.get("SHEARBOOK_SIGNING_DIR")
        or (data_dir / "signing" if is_served(data_dir) else default_signing_dir())
    )
    if must_exist and not folder.is_dir():
        raise CommandError(
            f"There is no signing folder {folder}. Give --data-dir, or set SHEARBOOK_SIGNING_DIR."
        )
    return folder
