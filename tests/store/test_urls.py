import pytest

from shearbook_store.config import Config, ConfigError
from shearbook_store.database_url import database_parameters
from shearbook_store.redis_url import redis_server


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        (
            "postgres://u:a%20b%40@h:6432/d",
            {"user": "u", "password": "a b@", "host": "h", "port": "6432", "dbname": "d"},
        ),
        (
            "postgresql+psycopg://me@firm:a/b?c#d+@h/d",
            {"user": "me@firm", "password": "a/b?c#d+", "host": "h"},
        ),
        ("postgresql://u:p@h/a@b?application_name=c@d", {"dbname": "a@b", "application_name": "c@d"}),
        ("postgresql://h/d?user=me@firm&password=a@b", {"user": "me@firm", "password": "a@b"}),
        ("postgresql://h/d?connect_timeout=2.5", {"connect_timeout": "2.5"}),
        ("postgresql://h/d?connect_timeout=-1", {"connect_timeout": "-1"}),
        ("postgresql://u@/d?host=/run/a%20b", {"host": "/run/a b"}),
        ("postgresql://%2Frun%2Fpostgresql/d", {"host": "/run/postgresql"}),
        ("postgresql://h/d?options=-c%20search_path%3Dx", {"options": "-c search_path=x"}),
        ("postgresql://a:1,[::1]:2/d", {"host": "a,::1", "port": "1,2", "target_session_attrs": "primary"}),
        ("postgresql://a,b:2/d?target_session_attrs=any", {"port": "2", "target_session_attrs": "any"}),
        ("postgresql:///d?host=a,b&port=1", {"host": "a,b", "port": "1"}),
        ("postgresql:///d?host=a:1&host=b:2", {"host": "a,b", "port": "1,2"}),
        (
            "postgresql://?connect_timeout=9&client_encoding=latin1",
            {"connect_timeout": "9", "client_encoding": "utf8"},
        ),
    ],
)
def test_a_database_url(url, expected):
    assert database_parameters(url).items() >= expected.items()


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("redis://", {"host": "localhost", "port": 6379, "db": 0}),
        (
            "redis://u:a@b%2F;@[::1]:1/3",
            {"username": "u", "password": "a@b/;", "host": "::1", "port": 1, "db": 3},
        ),
        ("redis://h?db=2&health_check_interval=30", {"db": 2, "health_check_interval": 30}),
        ("rediss://h/2?db=2&ssl_cert_reqs=CERT_REQUIRED", {"db": 2, "ssl_cert_reqs": "required"}),
        (
            "rediss://h?ssl_cert_reqs=none&ssl_check_hostname=False",
            {"ssl_cert_reqs": "none", "ssl_check_hostname": False},
        ),
        (
            "unix://:p@/run/r.sock?socket_timeout=1.5&db=4",
            {"path": "/run/r.sock", "password": "p", "db": 4, "socket_timeout": 1.5},
        ),
    ],
)
def test_a_redis_url(url, expected):
    assert redis_server(url).parameters.items() >= expected.items()


@pytest.mark.parametrize(
    ("server", "url", "said"),
    [
        ("DATABASE", "mysql://u:secret@h/d", "must look like"),
        ("DATABASE", "postgresql://u:secret/d", "must look like"),
        ("DATABASE", "postgresql://u:a@secret@h/d", "%40"),
        ("DATABASE", "postgresql://u:a@secret/b@h/d", "%40"),
        ("DATABASE", "postgresql://u:a@secret?b@h/d", "%40"),
        ("DATABASE", "postgresql://h:5432/d?user=me@firm&password=secret", "%40 for each @"),
        ("DATABASE", "postgresql://h:5432/d?application_name=a@b&password=secret", "%40 for each @"),
        ("DATABASE", "postgresql://h:5432/d?password=a@secret", "%40 for each @"),
        ("DATABASE", "postgresql://h/d?connect_timeout=secret", "whole number"),
        ("DATABASE", "postgresql://h/d?password=a&secret=b", "does not know"),
        ("DATABASE", "postgresql://u:secret@h/d?ssl_mode=require", "nearest is sslmode"),
        ("DATABASE", "postgresql://h/d?sslmode=secret", "verify-full"),
        ("DATABASE", "postgresql://h/d?password=secret&password=b", "password once"),
        ("DATABASE", "postgresql://u:secret@h:70000/d", "port from 1"),
        ("REDIS", "amqp://u:secret@h", "must look like"),
        ("REDIS", "redis://:secret/a@h", "%2F"),
        ("REDIS", "redis://:1/secret@h", "%2F"),
        ("REDIS", "redis://:1#secret@h", "%23"),
        ("REDIS", "redis://:1?secret=a@h", "unknown parameter"),
        ("REDIS", "redis://:secret@h/1?db=2", "two values of db"),
        ("REDIS", "redis://:secret@h?ssl_cert_reqs=required", "unknown parameter"),
        ("REDIS", "rediss://h?ssl_cert_reqs=secret", "required, optional or none"),
        ("REDIS", "rediss://h?ssl_ca_certs=/absent/secret", "a path that exists"),
    ],
)
def test_a_wrong_url_is_refused_at_the_start_and_never_quoted(monkeypatch, server, url, said):
    for name, value in {"DATABASE": "postgresql://", "REDIS": "redis://", server: url}.items():
        monkeypatch.setenv(f"SHEARBOOK_{name}_URL", value)
    with pytest.raises(ConfigError, match=f"^SHEARBOOK_{server}_URL: .*{said}") as refused:
        Config.from_environment()
    assert "secret" not in str(refused.value)
