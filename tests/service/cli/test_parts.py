"""The commands for a deployment with its own Postgres and Redis."""

import http.client
import json
import re

import pytest

from tests.support.beams import mari_csv
from tests.support.deployment import Client, Deployment
from tests.support.processes import Process, run


def test_a_key_works_until_it_is_revoked(service):
    created = run("keys", "create", "--user=checker", "--organisation=Keyed", **service.variables)
    key_id = re.search(r"Key (\S+)", created.stderr)[1]
    with Client(service.url, created.stdout.strip()) as client:
        assert client.create("/v1/projects", {"name": "P"})["author"] == "checker"
        assert run("keys", "revoke", key_id, **service.variables).returncode == 0
        assert client.get("/v1/projects").status_code == 401
    assert re.search(
        rf"{key_id} +Keyed +checker +engineer +\S+ +yes", run("keys", "list", **service.variables).stdout
    )


@pytest.mark.parametrize("command", ["api", "worker", "migrate"])
def test_a_wrong_url_is_named_but_not_shown(command):
    ended = run(command, SHEARBOOK_DATABASE_URL="sqlite://user:secret@/file")
    assert (ended.returncode, ended.stderr.split(":")[0]) == (2, "SHEARBOOK_DATABASE_URL")
    assert "secret" not in ended.stderr


def test_a_database_that_is_down_gets_no_traceback(tmp_path):
    ended = run("migrate", SHEARBOOK_DATABASE_URL=f"postgresql:///absent?host={tmp_path}")
    assert (ended.returncode, ended.stderr.split(":")[0]) == (5, "The database cannot be used")


def test_the_api_asks_for_the_migration(servers):
    urls = {"SHEARBOOK_DATABASE_URL": servers.new_database(), "SHEARBOOK_REDIS_URL": servers.new_queue()}
    with (
        Process("shearbook", "api", "--port=0", variables=urls) as api,
        Client(api.wait_for(r"http://\S+")[0], "key") as client,
    ):
        for response in (client.get("/health/ready"), client.get("/v1/projects")):
            assert (response.status_code, response.json()["detail"]) == (
                503,
                "The database has no tables. Run shearbook migrate.",
            )


def test_requests_that_a_stop_cuts_off_get_their_answers(servers):
    with Deployment(servers.new_database(), servers.new_queue()) as deployment:
        deployment.start_api()
        client = deployment.client()
        project = client.new_project()
        job = client.submit(project, mari_csv(1))
        waiting, uploading = (http.client.HTTPConnection("127.0.0.1", client.base_url.port) for _ in range(2))
        headers = {"Authorization": client.headers["Authorization"]}
        waiting.request("GET", f"/v1/jobs/{job}?wait=3600", headers=headers)
        uploading.request(
            "POST", f"/v1/projects/{project}/batches", b"half", {**headers, "Content-Length": "8"}
        )
        client.get("/health/ready").raise_for_status()
        deployment.api.popen.terminate()
        assert json.load(waiting.getresponse())["state"] == "queued"
        assert json.load(uploading.getresponse())["status"] == 503


def test_keys_need_a_database(tmp_path):
    ended = run("keys", "list", "--data-dir", tmp_path)
    assert ended.returncode == 2
    assert "SHEARBOOK_DATABASE_URL" in ended.stderr


def test_the_help_loads_no_model_and_no_server():
    loaded = set(run("--help", PYTHONPROFILEIMPORTTIME="1").stderr.split())
    assert "typer" in loaded
    assert not loaded & {"shearbook", "numpy", "pydantic", "sqlalchemy", "litestar"}
