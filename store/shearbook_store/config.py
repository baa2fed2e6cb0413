"""A deployment's settings, from environment variables that start with SHEARBOOK_."""

import os
import re
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from shearbook_store.database_url import database_parameters
from shearbook_store.redis_url import redis_server

PREFIX = "SHEARBOOK_"
HOST_AND_PORT = r"(?P<host>[a-z0-9_][a-z0-9_.-]*|\[[0-9a-f:.]+\])(?::(?P<port>[1-9][0-9]{0,4}))?"


class ConfigError(Exception):
    pass


def default_signing_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "shearbook/signing"


class DatabaseConfig(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    database_url: str = Field(repr=False)

    @field_validator("database_url")
    @classmethod
    def _readable_database(cls, url: str) -> str:
        database_parameters(url)
        return url

    @classmethod
    def from_environment(cls) -> Self:
        try:
            return cls()  # type: ignore[call-arg]
        except ValidationError as error:
            # The values stay out of the message, because a URL may hold a password.
            lines = (f"{PREFIX}{str(wrong['loc'][0]).upper()}: {wrong['msg']}." for wrong in error.errors())
            raise ConfigError("\n".join(lines).replace("Value error, ", "")) from None


class Config(DatabaseConfig):
    redis_url: str = Field(repr=False)
    max_upload_mb: int = Field(default=200, ge=1, le=500)
    max_queued_jobs: int = Field(default=100, ge=1)
    requests_per_minute: int = Field(default=12_000, ge=1)
    chunk_rows: int = Field(default=10_000, ge=1, le=100_000)
    job_parallelism: int = Field(default=8, ge=1)
    heavy_processes: int = Field(default=2, ge=1)
    lease_seconds: float = Field(default=20, gt=0, le=3600)
    seal_seconds: float = Field(default=120, gt=0, le=86_400)
    signing_dir: Path = Field(default_factory=default_signing_dir)
    log_level: Literal["info", "warning", "error"] = "info"
    heartbeat_file: Path | None = None
    webhook_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    trusted_proxies: Annotated[tuple[str, ...], NoDecode] = ("127.0.0.1", "::1")

    @field_validator("redis_url")
    @classmethod
    def _readable_redis(cls, url: str) -> str:
        redis_server(url)
        return url

    @field_validator("webhook_hosts", mode="before")
    @classmethod
    def _hosts(cls, given: str | tuple[str, ...]) -> tuple[str, ...]:
        names = [name.strip().lower() for name in (given.split(",") if isinstance(given, str) else given)]
        for name in names:
            if not (found := re.fullmatch(HOST_AND_PORT, name)) or int(found["port"] or 0) > 65_535:
                raise ValueError("must look like hooks.example.com,10.0.0.5:8080, with no scheme or wildcard")
        return tuple(names)

    @field_validator("trusted_proxies", mode="before")
    @classmethod
    def _networks(cls, given: str | tuple[str, ...]) -> tuple[str, ...]:
        if given == "none":
            return ()
        names = given.split(",") if isinstance(given, str) else given
        return tuple(str(ip_network(name.strip())) for name in names)
