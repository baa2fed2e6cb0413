"""A seal is a chain's head, signed. The key and a copy of every seal are kept outside the database."""

import fcntl
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal
from uuid import UUID

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from pydantic import BaseModel, Field, ValidationError

from shearbook_store.errors import KeyringError
from shearbook_store.hashing import canonical, sha256
from shearbook_store.private_files import write_private

Purpose = Literal["approval", "export", "verification"]
PublicKeys = Mapping[str, str]  # PEM text, by key id
STAGED, SCHEDULED = ".staged", "scheduled.json"


class Seal(BaseModel):
    chain_id: str
    sequence: int
    sha256: str = Field(description="Of the event at `sequence`, and so of every one before it.")
    purpose: Purpose
    signed_at: str
    key_id: str
    signature: str = Field(description="Ed25519, in hex, of the other fields as canonical JSON.")

    @property
    def message(self) -> bytes:
        return canonical(self.model_dump(exclude={"signature"})).encode()

    def is_signed_by(self, keys: PublicKeys) -> bool:
        try:
            _public_key(keys[self.key_id]).verify(bytes.fromhex(self.signature), self.message)
        except (KeyError, ValueError, InvalidSignature):
            return False
        return True


def read_seal(text: str) -> Seal | None:
    """A damaged seal is no seal."""
    try:
        return Seal.model_validate_json(text)
    except ValidationError:
        return None


def key_id(pem: str) -> str:
    """Raises ValueError for anything but an Ed25519 public key."""
    return sha256(_public_key(pem).public_bytes_raw())[:32]


def _public_key(pem: str) -> Ed25519PublicKey:
    try:
        key = serialization.load_pem_public_key(pem.encode())
    except UnsupportedAlgorithm:
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise ValueError("It is not an Ed25519 public key.")
    return key


def _public_pem(key: Ed25519PrivateKey) -> str:
    public = key.public_key()
    return public.public_bytes(
        serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
    ).decode()


class Keyring:
    """Every call reads the folder, so that all processes follow a rotation at once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._private = folder / "private.pem"

    def current_key_id(self) -> str:
        with self._held():
            return key_id(_public_pem(self._signing_key()))

    def rotate(self) -> str:
        """The old private key is destroyed. Its public key stays, so its seals still verify."""
        with self._held():
            return key_id(_public_pem(self._new_key()))

    def public_keys(self) -> dict[str, str]:
        with self._held():
            self._signing_key()
            pems = [path.read_text() for path in sorted((self.folder / "public").glob("*.pem"))]
            return {key_id(pem): pem for pem in pems}

    def sign(self, purpose: Purpose, chain_id: UUID, sequence: int, digest: str) -> Seal:
        with self._held():
            key = self._signing_key()
        seal = Seal(
            chain_id=str(chain_id),
            sequence=sequence,
            sha256=digest,
            purpose=purpose,
            signed_at=datetime.now(UTC).isoformat(timespec="seconds"),
            key_id=key_id(_public_pem(key)),
            signature="",
        )
        return seal.model_copy(update={"signature": key.sign(seal.message).hex()})

    def seal(self, purpose: Purpose, chain_id: UUID, sequence: int, digest: str) -> Seal:
        """Sign and remember a head that is already committed."""
        seal = self.sign(purpose, chain_id, sequence, digest)
        self.remember(seal)
        return seal

    def remember(self, seal: Seal) -> None:
        """Only once the sealed event is committed."""
        with self._held():
            if not (path := self._path(seal)).exists():
                write_private(path, seal.model_dump_json().encode())

    def stage(self, seal: Seal) -> None:
        """Before the sealed event is committed, so that a full disk refuses the two together.

        It does not count yet: if the commit failed, it would make the chain look cut short.
        """
        with self._held():
            write_private(self._path(seal).with_suffix(STAGED), seal.model_dump_json().encode())

    def confirm(self, seal: Seal) -> None:
        """Once the event is committed. If this fails, the next scheduled sealing does it."""
        with suppress(KeyringError), self._held():
            self._path(seal).with_suffix(STAGED).rename(self._path(seal))

    def discard(self, seal: Seal) -> None:
        with self._held():
            self._path(seal).with_suffix(STAGED).unlink(missing_ok=True)

    def staged(self, chain_id: UUID) -> list[Seal]:
        return self._read(chain_id, f"*{STAGED}")

    def advance(self, seal: Seal) -> None:
        """A scheduled seal replaces the one before it, whose events it covers too."""
        with self._held():
            path = self._path(seal).with_name(SCHEDULED)
            if not path.exists() or Seal.model_validate_json(path.read_bytes()).sequence < seal.sequence:
                write_private(path, seal.model_dump_json().encode())

    def newest(self, chain_id: UUID) -> Seal | None:
        with self._held():
            folder = self.folder / "seals" / str(chain_id)
            paths = [*sorted(folder.glob("[0-9]*.json"))[-1:], *folder.glob(SCHEDULED)]
            found = [Seal.model_validate_json(path.read_bytes()) for path in paths]
        return max(found, key=lambda seal: seal.sequence, default=None)

    def sealed_chains(self) -> set[UUID]:
        with self._held():
            return {UUID(path.parent.name) for path in self.folder.glob("seals/*/*.json")}

    def remembered(self, chain_id: UUID) -> list[Seal]:
        return self._read(chain_id, "*.json")

    def _path(self, seal: Seal) -> Path:
        name = f"{seal.sequence:012}-{seal.purpose}-{seal.sha256[:16]}.json"
        return self.folder / "seals" / seal.chain_id / name

    def _read(self, chain_id: UUID, pattern: str) -> list[Seal]:
        with self._held():
            paths = sorted((self.folder / "seals" / str(chain_id)).glob(pattern))
            return [Seal.model_validate_json(path.read_bytes()) for path in paths]

    @contextmanager
    def _held(self) -> Iterator[None]:
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with (self.folder / "lock").open("a") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                yield
        except (OSError, ValueError, TypeError) as error:
            reason = error.strerror if isinstance(error, OSError) else "a file in it is damaged"
            raise KeyringError(
                f"The signing folder cannot be used: {reason}. See SHEARBOOK_SIGNING_DIR."
            ) from error

    def _signing_key(self) -> Ed25519PrivateKey:
        if not self._private.exists():
            return self._new_key()
        key = serialization.load_pem_private_key(self._private.read_bytes(), None)
        if not isinstance(key, Ed25519PrivateKey):
            raise TypeError("It is not an Ed25519 key.")
        self._publish(key)
        return key

    def _new_key(self) -> Ed25519PrivateKey:
        key = Ed25519PrivateKey.generate()
        self._publish(key)
        pem = key.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        write_private(self._private, pem)
        return key

    def _publish(self, key: Ed25519PrivateKey) -> None:
        pem = _public_pem(key)
        if not (path := self.folder / "public" / f"{key_id(pem)}.pem").exists():
            write_private(path, pem.encode())
