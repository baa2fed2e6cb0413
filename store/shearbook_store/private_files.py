"""Writes a file whole or not at all, for its owner alone."""

import os
import tempfile
from pathlib import Path


def write_private(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as private:
        private.write(content)
        private.flush()
        os.fsync(private.fileno())
    Path(private.name).rename(path)
