"""Which addresses are called, and one attempt against receivers that behave badly."""

import asyncio
from types import SimpleNamespace

import pytest

from shearbook import InputError
from shearbook_store.config import Config, ConfigError
from shearbook_store.webhooks import targets
from shearbook_store.webhooks.deliveries import Lease, Outcome
from shearbook_store.webhooks.subscriptions import new_secret
from shearbook_worker.webhooks.sending import send
from tests.support.receiver import Receiver, answer

# These are only compared as text. Nothing connects to them.
HOSTS = ("localhost", "127.0.0.1:8080", "[::1]:8080")


@pytest.mark.parametrize(
    ("url", "parts"),
    [
        ("HTTPS://LocalHost/In?A=b@c", ("https", "localhost", 443, "/In?A=b@c")),
        ("https://localhost:443?a", ("https", "localhost", 443, "/?a")),
        ("http://127.0.0.1:8080", ("http", "127.0.0.1", 8080, "/")),
        ("https://[::1]:8080/", ("https", "[::1]", 8080, "/")),
    ],
)
def test_a_listed_host_is_allowed(url, parts):
    assert targets.allowed(url, HOSTS) == targets.Target(*parts)


@pytest.mark.parametrize(
    "url",
    [
        *("http://localhost/", "http://localhost:443/", "https://localhost:8080/", "https://localhost:0/"),
        *("http://127.0.0.1/", "http://127.0.0.1:808/", "http://127.0.0.2:8080/", "http://127.1:8080/"),
        *("https://localhost@127.0.0.2/", "https://me:secret@localhost/", "https://localhost\\@127.0.0.2/"),
        *(
            "https://localhost#@127.0.0.2/",
            "https://localhost./",
            "https://a.localhost/",
            "https://localhoſt/",
        ),
        *("https://localhost/a b", "https://localhost/\n", "ftp://localhost/", "//localhost/", ""),
    ],
)
def test_any_other_address_is_refused(url):
    with pytest.raises(InputError) as refused:
        targets.allowed(url, HOSTS)
    assert refused.value.field == "url"


def test_webhooks_are_off_until_hosts_are_listed_and_a_wrong_list_stops_the_start(monkeypatch, tmp_path):
    monkeypatch.setenv("SHEARBOOK_DATABASE_URL", f"postgresql:///none?host={tmp_path}")
    monkeypatch.setenv("SHEARBOOK_REDIS_URL", f"unix://{tmp_path}/none")
    with pytest.raises(InputError, match="webhooks are off"):
        targets.allowed("https://localhost/", Config.from_environment().webhook_hosts)
    monkeypatch.setenv("SHEARBOOK_WEBHOOK_HOSTS", "LocalHost, 127.0.0.1:8080,[::1]:8080")
    assert Config.from_environment().webhook_hosts == HOSTS
    for wrong in ("*", "*.localhost", "https://localhost", "localhost/in", "localhost:70000", "localhost,"):
        monkeypatch.setenv("SHEARBOOK_WEBHOOK_HOSTS", wrong)
        with pytest.raises(ConfigError, match="SHEARBOOK_WEBHOOK_HOSTS"):
            Config.from_environment()


@pytest.fixture
def receiver():
    with Receiver() as started:
        yield started


def attempt(inbox, hosts, seconds=30):
    inbox.secret = new_secret()
    lease = Lease(SimpleNamespace(id="msg_1", body='{"name":"Träger"}'), inbox.url, inbox.secret, None)
    return asyncio.run(send(lease, hosts, seconds))


def endless(opening, piece):
    def respond(handler):
        handler.wfile.write(opening)
        while not handler.server.closing.wait(0.02):
            handler.wfile.write(piece)

    return respond


def test_proxy_variables_are_ignored(receiver, monkeypatch):
    with Receiver() as proxy:
        for name in ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"):
            monkeypatch.setenv(name, f"http://{proxy.host}")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        assert attempt(inbox := receiver.inbox(), [receiver.host]) == Outcome(204)
    assert (inbox.messages(1), proxy.strays.calls) == ([{"name": "Träger"}], [])


def test_a_host_that_has_left_the_list_is_not_called(receiver):
    outcome = attempt(inbox := receiver.inbox(), ["127.0.0.1"])
    assert (f"does not list {receiver.host}" in outcome.error, inbox.calls) == (True, [])


def test_an_endless_body_is_not_read(receiver):
    inbox = receiver.inbox(endless(b"HTTP/1.1 200 OK\r\n\r\n", b"x" * 1000))
    assert attempt(inbox, [receiver.host]) == Outcome(200)


@pytest.mark.parametrize(
    "respond", [endless(b"HTTP/1.1 200 OK\r\nA: ", b"a"), endless(b"", b"HTTP/1.1 102 Processing\r\n\r\n")]
)
def test_an_answer_that_never_comes_to_the_point_is_cut_off(receiver, respond):
    outcome = attempt(receiver.inbox(respond), [receiver.host], 0.3)
    assert outcome == Outcome(error="There was no answer within 0.3 s.")


def test_what_a_receiver_says_is_not_repeated(receiver):
    outcome = attempt(
        receiver.inbox(lambda handler: handler.wfile.write(b"private\r\n\r\n")), [receiver.host]
    )
    assert outcome == Outcome(error="The connection broke, or the answer was not HTTP.")


@pytest.mark.parametrize(("given", "seconds"), [("120", 120), ("soon", 0), ("-1", 0)])
def test_retry_after_is_read(receiver, given, seconds):
    outcome = attempt(receiver.inbox(answer(503, Retry_After=given)), [receiver.host])
    assert outcome == Outcome(503, "The receiver answered 503.", seconds)
