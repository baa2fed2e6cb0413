import json
import os
import re
import shutil
import signal
import socket
import stat
import subprocess
from contextlib import ExitStack, suppress
from uuid import UUID

import httpx
import psutil
import pytest
from sqlalchemy import text

from shearbook_service.cli.commands.demo import run_demo
from shearbook_service.serve.postgres import database_url
from shearbook_store.access import audit
from tests.support.beams import EXAMPLES, MARI_PLAIN, csv_rows, mari_csv
from tests.support.deployment import Client, Deployment
from tests.support.pages import Pages, text_of
from tests.support.processes import environment, eventually, is_gone, run
from tests.support.serving import READY, answers, child, connect, runs_a_batch, start, suspended


class TestOneInstance:
    @pytest.fixture(scope="class")
    @classmethod
    def folder(cls, tmp_path_factory):
        # Too long for a socket's path, and under a folder that only its owner can enter.
        return tmp_path_factory.mktemp("serve") / ("a long name " * 10).strip()

    @pytest.fixture(scope="class")
    @classmethod
    def server(cls, folder):
        with start(folder, "--demo", SHEARBOOK_LEASE_SECONDS="8", SHEARBOOK_CHUNK_ROWS="10") as started:
            started.wait_for(READY)
            yield started

    @pytest.fixture
    def client(self, server, folder):
        with connect(server, folder) as connected:
            yield connected

    def test_the_demo_prints_a_short_summary_and_links_that_sign_in(self, server):
        # The schedule gives B6 light stirrups all along, and B11 stirrups at 450 mm in the middle.
        assert re.search(r"B6 +fails: shear resistance", server.output)
        assert re.search(r"B11 +fails: stirrup spacing", server.output)
        for person, role in (("Engineer", "engineer"), ("Checker", "approver")):
            link = httpx.URL(re.search(rf"{person}: +(\S+)", server.output)[1])
            with Pages(server.wait_for(READY)[1]) as pages:
                assert f"with the role {role}" in text_of(pages.get(link))
                assert "B11" in text_of(pages.submit(link.path, dict(link.params)))
        assert "{" not in server.output
        assert len(server.output.splitlines()) <= 25

    def test_a_second_demo_stores_nothing_again(self, server, client, folder, capsys, monkeypatch):
        [project] = client.get("/v1/projects", params={"name": "Example office floor"}).json()["items"]
        before = client.every(f"/v1/projects/{project['id']}/audit", 1000)
        monkeypatch.setenv(
            "SHEARBOOK_DATABASE_URL", child(server, " api ").environ()["SHEARBOOK_DATABASE_URL"]
        )
        run_demo(server.wait_for(READY)[1], folder / "admin.key")
        links = re.findall(r"/app/sign-in/\S+", capsys.readouterr().out)
        assert [link.endswith(project["id"]) and link not in server.output for link in links] == [True, True]
        assert client.every(f"/v1/projects/{project['id']}/audit", 1000) == before

    @pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
    def test_the_demos_curl_line_works(self, server):
        line = re.search(r"^curl .*", server.output, re.MULTILINE)[0]
        fetched = subprocess.run(line, shell=True, env=environment(), capture_output=True, check=True)
        assert json.loads(fetched.stdout)["verdict"] == "fail"

    def test_only_loopback_is_open_and_the_key_is_private(self, server, folder):
        sockets = [
            found for process in (server.popen, *server.family()) for found in process.net_connections()
        ]
        assert len({found.laddr for found in sockets if found.status == psutil.CONN_LISTEN}) == 1
        assert {found.laddr.ip for found in sockets} == {"127.0.0.1"}
        assert stat.S_IMODE((folder / "admin.key").stat().st_mode) == 0o600
        assert stat.S_IMODE(folder.stat().st_mode) == stat.S_IMODE(folder.parent.stat().st_mode) == 0o700
        assert (folder / "admin.key").read_text().strip() not in server.output
        assert child(server, "bin/postgres").uids().real != 0

    def test_a_second_instance_is_refused_the_folder(self, server, folder, client):
        ended = run("serve", "--data-dir", folder, "--port=0")
        assert ended.returncode == 2
        assert f"already in use by another shearbook serve (process {server.popen.pid})" in ended.stderr
        assert answers(client, "/health/ready")

    def test_keys_reach_the_embedded_database(self, client, folder):
        key = run("keys", "create", "--user=checker", "--data-dir", folder).stdout.strip()
        with Client(client.base_url, key) as colleague:
            assert colleague.every("/v1/projects")[0]["name"] == "Example office floor"

    def test_a_busy_worker_goes_on_after_redis_is_killed(self, server, client, folder):
        project, worker, queue = (
            client.new_project(),
            child(server, "shearbook_worker"),
            child(server, "valkey-server"),
        )
        with (
            suspended(server.popen),
            Deployment(database_url((folder / "run").resolve()), "redis://") as store,
        ):
            with store.sessions.begin() as session:
                with suspended(worker):
                    job = client.submit(project, mari_csv(100))
                    audit.lock(session, UUID(project))
                # Both of the worker's children wait for the lock, with unacknowledged messages.
                eventually(
                    lambda: session.scalar(text("SELECT count(*) FROM pg_locks WHERE NOT granted")) == 2
                )
                queue.kill()
                eventually(lambda: is_gone(queue))
            server.wait_for("Couldn't ack")
        assert len(csv_rows(client.csv(job))) == 100


def test_each_signal_stops_everything_and_the_same_bytes_are_served_after_a_restart(tmp_path):
    with ExitStack() as running:
        server = running.enter_context(start(tmp_path))
        client = running.enter_context(connect(server, tmp_path))
        project = client.new_project()
        beam = client.create(f"/v1/projects/{project}/beams", MARI_PLAIN)["id"]
        client.create(f"/v1/beams/{beam}/results")
        job = client.finish(client.submit(project, EXAMPLES.read_bytes(), "all"))["id"]
        paths = [f"/v1/jobs/{job}{part}" for part in ("", "/results", "/results?format=csv")]
        paths += [f"/v1/beams/{beam}/results", f"/v1/projects/{project}/audit"]
        before = [client.get(path).raise_for_status().content for path in paths]

        for stop, exit_code in ((signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGKILL, -signal.SIGKILL)):
            family, run_folder = server.family(), (tmp_path / "run").resolve()
            server.popen.send_signal(stop)
            assert server.popen.wait() == exit_code
            assert "Traceback" not in server.output

            server = running.enter_context(start(tmp_path, port=client.base_url.port))
            server.wait_for(READY)
            assert [process for process in family if not is_gone(process)] == []
            assert not run_folder.exists()
            assert [client.get(path).content for path in paths] == before


def test_it_waits_for_the_children_of_a_killed_instance(tmp_path):
    with start(tmp_path) as first:
        first.wait_for(READY)
        slow = child(first, "bin/postgres").children()[0]
        slow.suspend()
        first.popen.kill()
    try:
        with start(tmp_path) as second:
            second.wait_for("Waiting for the servers of an earlier instance")
            assert not re.search(READY, second.output)
            slow.resume()
            with connect(second, tmp_path) as client:
                assert runs_a_batch(client)
    finally:
        with suppress(psutil.NoSuchProcess):
            slow.resume()


def test_a_start_that_was_cut_off_and_a_damaged_queue_do_no_harm(tmp_path):
    with start(tmp_path) as first:
        eventually((tmp_path / "postgres.unfinished/PG_VERSION").exists)
        first.popen.kill()
    queue = tmp_path / "redis" / "appendonlydir"
    queue.mkdir(parents=True)
    (queue / "appendonly.aof.manifest").write_bytes(bytes(512))
    with start(tmp_path) as second, connect(second, tmp_path) as client:
        assert runs_a_batch(client)


def test_another_programs_postgres_folder_is_left_alone(tmp_path):
    theirs = tmp_path / "postgres" / "postmaster.pid"
    theirs.parent.mkdir(mode=0o755)
    theirs.write_text("1")
    before = theirs.parent.stat()
    ended = run("serve", "--data-dir", tmp_path, "--port=0")
    assert (ended.returncode, theirs.read_text(), theirs.parent.stat()) == (2, "1", before)
    assert "is not Shearbook's" in ended.stderr


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ended = run("serve", "--data-dir", tmp_path, "--port", port)
    assert ended.returncode == 2
    assert ended.stderr.startswith(f"Port {port} on 127.0.0.1 is already in use")


def test_a_file_is_no_data_folder():
    ended = run("serve", "--data-dir", os.devnull, "--port=0")
    assert (ended.returncode, ended.stderr.split(":")[0]) == (
        2,
        f"The data folder {os.devnull} cannot be used",
    )


def test_with_urls_it_uses_those_servers(servers, tmp_path):
    urls = {"SHEARBOOK_DATABASE_URL": servers.new_database(), "SHEARBOOK_REDIS_URL": servers.new_queue()}
    with start(tmp_path, **urls) as server, connect(server, tmp_path) as client:
        assert runs_a_batch(client)
        assert len(server.popen.children()) == 2
    assert not (tmp_path / "postgres").exists()
    assert " admin " in run("keys", "list", **urls).stdout
