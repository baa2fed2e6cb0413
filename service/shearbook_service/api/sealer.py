"""Seals changed chains on a schedule. It runs in the API, which has the signing folder."""

import asyncio
import logging
from typing import NoReturn

from sqlalchemy.exc import OperationalError

from shearbook_service.api.backend import Backend
from shearbook_store.proof.sealing import Sealer

logger = logging.getLogger(__name__)


async def seal_for_ever(backend: Backend) -> NoReturn:
    sealer = Sealer(backend.blocking_sessions, backend.keyring)
    while True:
        await asyncio.sleep(backend.config.seal_seconds)
        try:
            await asyncio.to_thread(sealer.seal_changed)
        except OperationalError as error:
            logger.warning("The sealer cannot use Postgres: %s", error.orig)
        except Exception:
            logger.exception("The sealer failed, and will try again")
