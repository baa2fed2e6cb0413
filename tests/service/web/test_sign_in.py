import hashlib

import pytest
from sqlalchemy import select

from shearbook_store.access import keys, sign_ins
from shearbook_store.database import tables
from tests.support.pages import Pages, key_of, text_of, token_of


@pytest.fixture
def stranger(service):
    with Pages(service.url) as pages:
        yield pages


def key_id(service, client):
    with service.sessions() as session:
        return keys.authenticate(session, key_of(client)).key_id


def is_signed_in(pages):
    return pages.get("/app").url.path == "/app"


def test_a_stranger_signs_in_and_comes_to_the_page_asked_for(stranger, client):
    asked = stranger.get("/app?cursor=0")
    assert (asked.url.path, asked.url.params["next"]) == ("/app/sign-in", "?cursor=0")
    wrong = stranger.sign_in("sbk_wrong")
    assert wrong.status_code == 403
    assert "unknown, revoked or expired" in text_of(wrong)
    assert "sbk_wrong" not in wrong.text
    assert stranger.sign_in(key_of(client), next="?cursor=0").headers["Location"] == "/app?cursor=0"
    assert stranger.get("/").url.path == "/app"


@pytest.mark.parametrize(
    "following", ["//a.invalid", "https://a.invalid", "/../v1", "/%2e%2e/v1", "/\\a", "/a\nb"]
)
def test_a_sign_in_leads_only_to_a_page_of_ours(stranger, client, following):
    assert stranger.sign_in(key_of(client), next=following).headers["Location"] == "/app"


def test_the_cookie_holds_no_key_and_only_its_hash_is_stored(service, stranger, client):
    first, *attributes = stranger.sign_in(key_of(client)).headers["Set-Cookie"].split("; ")
    token = first.removeprefix("shearbook_sign_in=")
    assert set(attributes) == {"HttpOnly", "Max-Age=43200", "Path=/app", "SameSite=lax"}
    assert key_of(client).removeprefix("sbk_") not in token
    with service.sessions() as session:
        [row] = session.execute(select(tables.sign_ins).filter_by(key_id=key_id(service, client)))
    assert row.sha256 == hashlib.sha256(token.encode()).hexdigest()
    assert token not in str(row)


def test_the_api_takes_no_cookie(pages):
    token = pages.cookies["shearbook_sign_in"]
    for headers in ({"Cookie": f"shearbook_sign_in={token}"}, {"Authorization": f"Bearer {token}"}):
        assert pages.get("/v1/projects", headers=headers).status_code == 401


@pytest.mark.parametrize(
    "statement",
    [
        "INSERT INTO key_revocations VALUES (:key, now())",
        "UPDATE api_keys SET expires_at = now() WHERE id = :key",
        "UPDATE sign_ins SET expires_at = now() WHERE key_id = :key",
    ],
)
def test_a_sign_in_ends_with_its_key_or_its_time(service, client, pages, statement):
    assert is_signed_in(pages)
    service.unguarded(statement, key=key_id(service, client))
    assert not is_signed_in(pages)
    assert "Your sign-in has ended" in text_of(pages.submit("/app/sign-out"))


def test_signing_out_ends_the_sign_in_on_the_server(pages, stranger):
    stranger.headers["Cookie"] = f"shearbook_sign_in={pages.cookies['shearbook_sign_in']}"
    assert stranger.get("/app", follow_redirects=False).status_code == 200
    pages.submit("/app/sign-out")
    assert "shearbook_sign_in" not in pages.cookies
    assert stranger.get("/app", follow_redirects=False).status_code == 303


def test_a_link_survives_a_preview_and_works_once(service, stranger, client):
    with service.sessions.begin() as session:
        token = sign_ins.start(session, key_id(service, client), "link")
    link, as_cookie = f"/app/sign-in/{token}", {"Cookie": f"shearbook_sign_in={token}"}
    assert stranger.get("/app", headers=as_cookie, follow_redirects=False).status_code == 303
    assert [stranger.get(link).status_code for _ in range(2)] == [200, 200]
    assert stranger.submit(link).url.path == "/app"
    for again in (stranger.get(link), stranger.submit(link)):
        assert again.status_code == 410
        assert "Sign in with a key" in text_of(again)


def test_a_forged_form_changes_nothing(pages, signed_in, stranger, client):
    anothers = token_of(signed_in(client).get("/app"))
    forged = [
        pages.post("/app/sign-out"),
        pages.post("/app/sign-out", data={"csrf_token": anothers}),
        pages.post("/app/sign-out", data={"csrf_token": "é"}),
        pages.submit("/app/sign-out", headers={"Sec-Fetch-Site": "same-site"}),
        stranger.post("/app/sign-in", data={"key": key_of(client), "csrf_token": anothers}),
    ]
    assert [(one.status_code, "Nothing was changed" in text_of(one)) for one in forged] == [(403, True)] * 5
    assert is_signed_in(pages)
    assert not is_signed_in(stranger)


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/app", 200),
        ("/app/nothing", 404),
        ("/app/static/nothing.css", 404),
        (f"/app/jobs/{'0' * 32}/progress", 404),
    ],
)
def test_pages_and_errors_are_html_under_a_strict_policy(pages, path, status):
    page = pages.get(path)
    assert (page.status_code, page.headers["Content-Type"]) == (status, "text/html; charset=utf-8")
    assert page.headers["Cache-Control"] == "no-store"
    assert page.headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in page.headers["Content-Security-Policy"]
