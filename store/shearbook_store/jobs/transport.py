"""Connects Celery to Redis with Shearbook's reading of the URL. Its own differs from redis-py's."""

from typing import Any

import redis
from kombu.transport import redis as kombu_redis

from shearbook_store.redis_url import RedisServer

CONNECTIONS = {
    "redis": redis.Connection,
    "rediss": redis.SSLConnection,
    "unix": redis.UnixDomainSocketConnection,
}


def client_of(server: RedisServer) -> redis.Redis:
    return redis.Redis.from_pool(redis.ConnectionPool(CONNECTIONS[server.scheme], **server.parameters))


def try_writing(client: redis.Redis) -> None:
    """A replica, or a server whose memory or disk is full, still answers a ping."""
    client.set("shearbook.probe", "", ex=1)


class Channel(kombu_redis.Channel):  # type: ignore[misc]
    # Under kombu's own names, every Celery app in the database would put back the others' running tasks.
    unacked_key = "shearbook.unacked"
    unacked_index_key = "shearbook.unacked_index"
    unacked_mutex_key = "shearbook.unacked_mutex"

    def __init__(self, connection: Any, **options: Any) -> None:
        self._server: RedisServer = connection.client.transport_options["server"]
        self.connection_class = CONNECTIONS[self._server.scheme]
        try:
            with client_of(self._server) as client:
                try_writing(client)
        except redis.ResponseError as error:
            # Celery then pauses between its tries, as for a server that is away.
            raise redis.ConnectionError(f"Redis refuses to write: {error}") from None
        super().__init__(connection, **options)

    def _connparams(self, asynchronous: bool = False) -> dict[str, Any]:
        return {
            **self._server.parameters,
            "connection_class": super()._connparams(asynchronous)["connection_class"],
        }


class Transport(kombu_redis.Transport):  # type: ignore[misc]
    Channel = Channel
