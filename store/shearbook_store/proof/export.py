"""A project as a zip, written as a stream. Nothing is checked on the way, so damage stays visible."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain as chained
from uuid import UUID

from sqlalchemy.orm import Session, sessionmaker

import shearbook
from shearbook_store.hashing import canonical
from shearbook_store.proof import archive
from shearbook_store.proof.chain import Event, has_revision
from shearbook_store.proof.seals import PublicKeys, Seal
from shearbook_store.proof.stored import StoredChain

PIECE_BYTES = 1_000_000


class _Outflow(io.RawIOBase):
    def __init__(self) -> None:
        self.waiting = bytearray()

    def write(self, content: bytes) -> int:  # type: ignore[override]
        self.waiting += content
        return len(content)

    def take(self) -> bytes:
        taken, self.waiting = bytes(self.waiting), bytearray()
        return taken


def export(
    sessions: sessionmaker[Session], head: Seal, remembered: Iterable[Seal], keys: PublicKeys
) -> Iterator[bytes]:
    """Everything up to `head`. Records never change, so later writers do not matter."""
    outflow = _Outflow()
    with (
        sessions() as session,
        zipfile.ZipFile(outflow, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped,
    ):
        source = StoredChain(session, UUID(head.chain_id), head.sequence)
        seals = {seal.signature: seal for seal in (*remembered, *source.seals())}
        manifest = archive.Manifest(
            format=archive.FORMAT,
            package_version=shearbook.__version__,
            head=head,
            seals=list(seals.values()),
            public_keys=dict(keys),
        )
        for name, parts in _members(source, manifest):
            with zipped.open(name, "w", force_zip64=True) as member:
                for part in parts:
                    member.write(part)
                    if len(outflow.waiting) >= PIECE_BYTES:
                        # A slow reader must not hold a connection.
                        session.rollback()
                        yield outflow.take()
    yield outflow.take()


def _members(source: StoredChain, manifest: archive.Manifest) -> Iterator[tuple[str, Iterable[bytes]]]:
    yield archive.GUIDE, [archive.GUIDE_TEXT.encode()]
    yield archive.MANIFEST, [manifest.model_dump_json(indent=1).encode()]
    yield archive.EVENTS, (text + b"\n" for text in source.events(with_revisions=False))
    held = (source.revision(event) for event in _readable(source.events()) if has_revision(event))
    yield (
        archive.RECORDS,
        (canonical(one.facts)[:-1].encode() + archive.CONTENT + one.content + b"}\n" for one in held if one),
    )
    for event in _readable(text for text in source.events(with_revisions=False) if b'"files":' in text):
        for name in event["details"].get("files", {}):
            parts = (content for content, _ in source.file(event["subject_id"], name))
            if (first := next(parts, None)) is not None:
                yield archive.file_path(event["subject_id"], name, first), chained([first], parts)


def _readable(texts: Iterable[bytes]) -> Iterator[Event]:
    for text in texts:
        try:
            event = json.loads(text)
        except ValueError:
            continue
        if isinstance(event, dict) and isinstance(event.get("details"), dict) and "subject_id" in event:
            yield event
