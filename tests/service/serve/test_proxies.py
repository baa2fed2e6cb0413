"""Behind a real nginx, with TLS and a path prefix, and through a real PgBouncer in transaction mode."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import httpx
import psycopg
import pytest
from sqlalchemy import make_url

from tests.support.beams import MARI_PLAIN, mari_csv
from tests.support.deployment import Deployment
from tests.support.infrastructure import Nginx, pgbouncer
from tests.support.pages import Pages, key_of
from tests.support.processes import run
from tests.support.programs import program
from tests.support.projects import beams_csv, imported
from tests.support.serving import runs_a_batch

PASSWORD, IN_A_URL = "open s@same", "open%20s%40same"


@pytest.fixture(scope="module")
def service(servers, tmp_path_factory):
    program("nginx")
    direct = servers.new_database()
    with psycopg.connect(direct, autocommit=True) as connection:
        for setting in ("DateStyle = 'SQL, DMY'", "TimeZone = 'Asia/Kathmandu'"):
            connection.execute(f"ALTER DATABASE {connection.info.dbname} SET {setting}")
    with ExitStack() as running:
        port = running.enter_context(pgbouncer(direct, PASSWORD))
        pooled = f"postgresql://shearbook:{IN_A_URL}@127.0.0.1:{port}/"
        deployment = running.enter_context(
            Deployment(pooled + "shearbook", servers.new_queue(), chunk_rows=100, receives=True)
        )
        running.enter_context(deployment.worker())
        deployment.start_api()
        nginx = Nginx(tmp_path_factory.mktemp("nginx"), deployment.url)
        running.enter_context(nginx.running())
        deployment.pooled, deployment.nginx, deployment.api_url = pooled, nginx, deployment.url
        deployment.url, deployment.client_options = nginx.url, {"verify": nginx.trust}
        yield deployment


def test_many_requests_share_the_pools_connections(client, project):
    def write_and_read(_):
        beam = client.create(f"/v1/projects/{project}/beams", MARI_PLAIN)
        return client.get(f"/v1/beams/{beam['id']}").status_code

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(write_and_read, range(50))) == [200] * 50
    assert len(client.intact_chain(project)) == 51
    assert client.get("/health/ready").status_code == 200


def test_jobs_copies_backups_and_restores_go_through_the_pool(service, servers, client, project, tmp_path):
    assert runs_a_batch(client)
    imported(client, project, beams_csv({f"B{number}": 50 for number in range(30)}))
    assert len(client.every(f"/v1/projects/{project}/beams")) == 30
    assert client.get(f"/v1/projects/{project}/audit/verify").json()["intact"]
    assert run("backup", tmp_path / "backup.zip", **service.variables).returncode == 0
    empty = service.pooled + make_url(servers.new_database()).database
    restored = run(
        "restore",
        tmp_path / "backup.zip",
        SHEARBOOK_DATABASE_URL=empty,
        SHEARBOOK_SIGNING_DIR=str(tmp_path / "signing"),
    )
    assert re.fullmatch(r"Projects restored: ([1-9])\. Intact: \1\.\n", restored.stdout), restored.stderr


def test_webhooks_go_through_the_pool(service, client, project):
    inbox = service.receiver.inbox().subscribe(client, events=["result.out_of_date"])
    for shear in (50, 60):
        imported(client, project, beams_csv({"B1": shear}))
    assert [one["name"] for one in inbox.messages(1)[0]["data"]["results"]] == ["B1"]
    assert len(inbox.until_test(client)) == 1


def test_times_are_utc_whatever_the_databases_style_and_zone(service):
    admin = service.client(role="admin")
    key = admin.create("/v1/keys", {"user": "robot", "role": "viewer", "expires_at": "2140-02-03T23:00:00Z"})
    [listed] = [one for one in admin.every("/v1/keys") if one["id"] == key["id"]]
    assert listed["expires_at"] == "2140-02-03T23:00:00Z"
    assert abs(datetime.fromisoformat(listed["created_at"]) - datetime.now(UTC)) < timedelta(hours=1)


def test_a_location_leads_to_the_record_and_a_compressed_tag_edits_it(client):
    once = {"Idempotency-Key": str(uuid4())}
    first, again = (client.post("/v1/projects", json={"name": "Car park"}, headers=once) for _ in range(2))
    assert (
        first.headers["Location"]
        == again.headers["Location"]
        == f"/shearbook/v1/projects/{first.json()['id']}"
    )
    read = client.get(first.url.join(first.headers["Location"]))
    assert (read.headers["Content-Encoding"], read.headers["ETag"]) == ("gzip", 'W/"1"')
    assert client.put(read.url, json={"name": "Garage"}, headers={"If-Match": 'W/"1"'}).status_code == 200


def test_the_api_page_and_document_keep_the_prefix(client):
    page = client.get("/docs")
    links = re.findall(r"""(?:src|href)=["']([^"']+)""", page.text)
    assert [client.get(page.url.join(link)).status_code for link in links] == [200] * 3
    assert '"servers":[{"url":"/shearbook"}]' in page.text
    for path in ("/openapi.json", "/docs/openapi.json"):
        forged = {"X-Forwarded-Prefix": "/other"}
        assert client.get(path, headers=forged).json()["servers"] == [{"url": "/shearbook"}]


def test_the_metrics_are_not_passed_on(service):
    with httpx.Client(base_url=service.url, trust_env=False, **service.client_options) as stranger:
        assert [stranger.get(path).status_code for path in ("/health/live", "/metrics", "/metrics/")] == [
            200,
            404,
            404,
        ]


def test_a_reader_signs_in_to_the_pages_with_a_secure_cookie(service, client, project):
    with Pages(service.url, **service.client_options) as pages:
        assert pages.get(service.url).url.path == "/shearbook/app/sign-in"
        signed_in = pages.sign_in(key_of(client))
        assert signed_in.headers["Location"].startswith("/shearbook/app")
        assert {(one.secure, one.path) for one in pages.cookies.jar} == {(True, "/shearbook/app")}
        home = pages.get("/app")
        links = set(re.findall(r'(?:src|href|action)="(/[^"]*)', home.text))
        assert f"/shearbook/app/projects/{project}" in links
        assert [link for link in links if not link.startswith("/shearbook/")] == []
        assert pages.get(f"/app/projects/{project}").status_code == 200


def test_submit_passes_the_manuals_proxy_and_names_one_that_refuses_the_size(
    service, client, project, tmp_path
):
    (beams := tmp_path / "beams.csv").write_bytes(mari_csv(1) + b"\n" * 1_100_000)

    def submit(nginx, trusted):
        variables = {
            "SHEARBOOK_URL": nginx.url,
            "SHEARBOOK_KEY": key_of(client),
            "SSL_CERT_FILE": str(trusted.certificate),
        }
        return run("submit", beams, "--project", project, "--output", tmp_path / "results.csv", **variables)

    assert (passed := submit(service.nginx, service.nginx)).returncode == 0, passed.stderr
    plain = Nginx(tmp_path, service.api_url)
    plain.site = plain.site.replace("client_max_body_size", "#")
    with plain.running():
        refused, distrusted = submit(plain, plain), submit(plain, service.nginx)
    assert (distrusted.returncode, "SSL_CERT_FILE" in distrusted.stderr) == (5, True), distrusted.stderr
    assert (refused.returncode, "client_max_body_size" in refused.stderr) == (2, True), refused.stderr
