"""An export's layout, and its verification with no server."""

import hashlib
import json
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from pydantic import BaseModel

from shearbook import InputError
from shearbook_store.access.audit import UPLOADS
from shearbook_store.proof import chain
from shearbook_store.proof.chain import ChainVerification, Event, Held, MismatchError
from shearbook_store.proof.seals import PublicKeys, Seal, key_id

FORMAT = 1
MANIFEST, EVENTS, RECORDS, GUIDE = "manifest.json", "events.jsonl", "records.jsonl", "README.txt"
CONTENT = b',"content":'  # the last member of a record's line, which holds the hashed bytes as they are
LONGEST_LINE = 200_000_000
UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)
GUIDE_TEXT = f"""This is one project from Shearbook. Check it with: shearbook verify FILE

{EVENTS}    The audit chain. Each line's SHA-256 is the next line's previous_sha256.
{RECORDS}   Every revision, in the order of its event. The SHA-256 of the bytes of "content"
                is that event's details.sha256.
files/          Uploads as they were received, members' forces as Parquet, and jobs' chunks as
                Parquet or JSON. Their SHA-256 are in their events' details.files.
{MANIFEST}   The signed head of the chain, every earlier seal, and the public keys. A seal is an
                Ed25519 signature of its other fields, as JSON with sorted keys and no spaces.
"""


class Manifest(BaseModel):
    format: int
    package_version: str
    head: Seal
    seals: list[Seal]
    public_keys: dict[str, str]


def file_path(record_id: str, name: str, start: bytes) -> str:
    """`start` is the file's first bytes. An upload's own name is in its record."""
    extension = "" if name in UPLOADS else ".parquet" if start.startswith(b"PAR1") else ".json"
    return f"files/{record_id}/{name}{extension}"


def verify_export(
    file: Path | IO[bytes], trusted: PublicKeys | None = None, held: Sequence[Seal] = ()
) -> tuple[ChainVerification, Manifest]:
    """Without `trusted`, the export's own keys are used. The chain must pass through the seals `held`."""
    try:
        with zipfile.ZipFile(file) as archive:
            with archive.open(MANIFEST) as member:
                manifest = _manifest(member.read(LONGEST_LINE))
            keys = {key_id(pem): pem for pem in manifest.public_keys.values()}
            # The trusted key signs the head, which vouches for the keys of the seals before it.
            if trusted is not None and not manifest.head.is_signed_by(trusted):
                keys = dict(trusted)
            source, seals = _Archive(archive, manifest.head), [manifest.head, *manifest.seals, *held]
            return chain.verify(source, manifest.head.chain_id, seals, {**keys, **(trusted or {})}), manifest
    except InputError:
        raise
    except (*UNREADABLE, KeyError, ValueError) as error:
        raise InputError("The file is not a whole Shearbook export.", code="invalid_export") from error


def _manifest(content: bytes) -> Manifest:
    stated = json.loads(content)
    if isinstance(stated, dict) and stated.get("format") != FORMAT:
        raise InputError(
            f"This release reads exports of format {FORMAT}. Upgrade Shearbook.", code="newer_export"
        )
    return Manifest.model_validate(stated)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (*UNREADABLE, KeyError) as error:
        raise MismatchError(f"{name} is missing or damaged.") from error


class _Archive:
    def __init__(self, archive: zipfile.ZipFile, head: Seal) -> None:
        self._archive, self._head = archive, head
        self._records = self._lines(RECORDS)
        self._unread = Counter(name for name in archive.namelist() if not name.endswith("/"))
        self._unread.subtract([MANIFEST, EVENTS, RECORDS, GUIDE])

    def events(self) -> Iterator[bytes]:
        return self._lines(EVENTS)

    def revision(self, event: Event) -> Held | None:
        facts, found, content = next(self._records, b"").partition(CONTENT)
        return Held(content[:-1], json.loads(facts + b"}")) if found and content.endswith(b"}") else None

    def file_sha256(self, record_id: str, name: str) -> str | None:
        for path in {file_path(record_id, name, start) for start in (b"PAR1", b"")}:
            if self._unread[path] > 0:
                self._unread[path] -= 1
                with _reading(path), self._archive.open(path) as member:
                    return hashlib.file_digest(cast(zipfile.ZipExtFile, member), "sha256").hexdigest()
        return None

    def check_event(self, event: Event, digest: str) -> None:
        if event["sequence"] > self._head.sequence:
            raise MismatchError(f"Event {event['sequence']} comes after the signed head.")

    def check_nothing_is_left(self) -> None:
        if next(self._records, None) is not None:
            raise MismatchError(f"{RECORDS} has a line that no event covers.")
        if extra := +self._unread:
            raise MismatchError(f"No event covers the file {next(iter(extra))!r}.")

    def _lines(self, name: str) -> Iterator[bytes]:
        with _reading(name), self._archive.open(name) as member:
            while line := member.readline(LONGEST_LINE):
                yield line.removesuffix(b"\n")
