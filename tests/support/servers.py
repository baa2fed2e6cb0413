"""A real Postgres and Redis: in containers where a Docker engine answers, else the embedded ones."""

import os
from contextlib import contextmanager
from itertools import count, cycle

import docker
import psycopg
import redis
from sqlalchemy import make_url

from shearbook_service.serve.folders import claim_folders
from shearbook_service.serve.postgres import MAJOR_VERSION, database_url, embedded_postgres
from shearbook_service.serve.redis import embedded_redis, redis_url


class Servers:
    def __init__(self, postgres_url, redis_url_pattern):
        self._postgres_url = postgres_url
        self._redis_url_pattern = redis_url_pattern
        self._databases = count()
        self._queues = cycle(range(1, 16))

    def new_database(self):
        name = f"test_{next(self._databases)}"
        with psycopg.connect(self._postgres_url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return make_url(self._postgres_url).set(database=name).render_as_string(hide_password=False)

    def new_queue(self, *, lasting=False):
        """Redis has sixteen databases. The first is for the one deployment that lasts the whole run."""
        url = self._redis_url_pattern.format(0 if lasting else next(self._queues))
        with redis.Redis.from_url(url) as client:
            client.flushdb()
        return url


@contextmanager
def start_servers(folder):
    with _containers() if _docker_answers() else _embedded(folder) as servers:
        yield servers


def _docker_answers():
    if os.environ.get("SHEARBOOK_TEST_SERVERS") == "embedded":
        return False
    try:
        return docker.from_env(timeout=5).ping()
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def _containers():
    from testcontainers.community.postgres import PostgresContainer
    from testcontainers.community.redis import RedisContainer

    with (
        PostgresContainer(f"postgres:{MAJOR_VERSION}", driver=None) as postgres,
        RedisContainer("redis:8") as queue,
    ):
        address = f"{queue.get_container_host_ip()}:{queue.get_exposed_port(6379)}"
        yield Servers(postgres.get_connection_url(), f"redis://{address}/{{}}")


@contextmanager
def _embedded(folder):
    with claim_folders(folder) as folders, embedded_postgres(folders), embedded_redis(folders):
        yield Servers(database_url(folders.run), redis_url(folders.run) + "?db={}")
