"""The data folder, which one instance holds at a time, and the run folder for its sockets."""

import fcntl
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from shearbook_service.errors import CommandError
from shearbook_service.waiting import RELEASE_SECONDS, wait_until

RUN_LINK = "run"
RUN_PREFIX = "shearbook-run-"
ORPHAN_SECONDS = 90


@dataclass(frozen=True)
class Folders:
    data: Path
    run: Path
    children_lock: int  # every child inherits it, so it stays locked until the last one has gone

    def log(self, name: str) -> Path:
        return self.data / f"{name}.log"


@contextmanager
def claim_folders(data: Path) -> Iterator[Folders]:
    data = data.resolve()
    try:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        own_lock, children_lock = (_open_lock(data / name) for name in ("serve.lock", "children.lock"))
    except OSError as error:
        raise CommandError(f"The data folder {data} cannot be used: {error.strerror}.") from None
    _exclude_other_instances(data, own_lock)
    _outwait_orphans(data, children_lock)

    link = data / RUN_LINK
    _remove_abandoned_run_folder(link)
    # Not in the data folder or TMPDIR: a socket's path must be short, and Postgres' user must reach it.
    with tempfile.TemporaryDirectory(prefix=RUN_PREFIX, dir="/tmp") as name:
        run = Path(name)
        run.chmod(0o711)
        _try_lock(os.open(run, os.O_RDONLY))
        link.symlink_to(run)
        try:
            yield Folders(data, run, children_lock)
        finally:
            link.unlink(missing_ok=True)


def run_folder_in_use(data: Path) -> Path | None:
    """That of the `serve` which runs on this data folder now, if this user may reach it."""
    try:
        descriptor = os.open(data / RUN_LINK, os.O_RDONLY)
    except OSError:
        return None
    try:
        return None if _try_lock(descriptor) else (data / RUN_LINK).resolve()
    finally:
        os.close(descriptor)


def _open_lock(path: Path) -> int:
    return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _exclude_other_instances(data: Path, lock: int) -> None:
    if not wait_until(lambda: _try_lock(lock), RELEASE_SECONDS):
        holder = os.pread(lock, 20, 0).decode()
        raise CommandError(
            f"The data folder {data} is already in use by another shearbook serve (process {holder}). "
            "Stop it, or choose another folder with --data-dir."
        )
    os.ftruncate(lock, 0)
    os.pwrite(lock, str(os.getpid()).encode(), 0)


def _outwait_orphans(data: Path, lock: int) -> None:
    if _try_lock(lock):
        return
    print("Waiting for the servers of an earlier instance to stop.", file=sys.stderr)
    if not wait_until(lambda: _try_lock(lock), ORPHAN_SECONDS):
        raise CommandError(
            f"The data folder {data} is still in use by the servers of an earlier instance. "
            f"Stop the processes that have {data / 'children.lock'} open."
        )


def _remove_abandoned_run_folder(link: Path) -> None:
    """A killed instance leaves its run folder. In a copied data folder, the link leads to a living one's."""
    if not link.is_symlink():
        if link.exists():
            raise CommandError(f"{link} is not Shearbook's. Choose a folder of its own with --data-dir.")
        return
    with suppress(OSError):
        folder = link.readlink()
        if folder.name.startswith(RUN_PREFIX) and _try_lock(os.open(folder, os.O_RDONLY)):
            shutil.rmtree(folder)
    link.unlink()
