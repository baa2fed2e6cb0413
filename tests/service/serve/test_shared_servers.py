"""A Postgres and a Redis that others look after: elaborate URLs, neighbours, and refused writes."""

import json
from contextlib import ExitStack, contextmanager
from urllib.parse import quote, urlencode

import psycopg
import pytest
import redis
from sqlalchemy import text

from shearbook_store.database_url import database_parameters
from shearbook_store.jobs.leases import MAX_ATTEMPTS
from tests.support.beams import mari_csv
from tests.support.deployment import Deployment
from tests.support.infrastructure import redis_server
from tests.support.processes import eventually, free_port
from tests.support.serving import runs_a_batch

PASSWORD = "open; s@same"
# Another app's task, which has run for longer than Shearbook lets one of its own.
OTHERS_TASK = json.dumps([{"headers": {}, "properties": {"delivery_info": {}}}, "", "celery"])


@pytest.fixture(scope="module")
def service(servers, tmp_path_factory):
    folder, direct = tmp_path_factory.mktemp("shared"), servers.new_database()
    server = database_parameters(direct)
    query = {
        "options": "-c search_path=ours",
        "host": f"{folder},{server['host']}",
        "port": server.get("port", 5432),
    }
    user = f"{server['user']}:{quote(server.get('password', PASSWORD))}"
    with ExitStack() as running:
        admin = running.enter_context(psycopg.connect(direct, autocommit=True))
        admin.execute("CREATE SCHEMA ours")
        port = running.enter_context(redis_server(folder, PASSWORD))
        queue = running.enter_context(redis.Redis("127.0.0.1", port, db=2, password=PASSWORD))
        queue.hset("unacked", "theirs", OTHERS_TASK)
        queue.zadd("unacked_index", {"theirs": 1})
        deployment = running.enter_context(
            Deployment(
                f"postgresql://{user}@/{server['dbname']}?{urlencode(query, quote_via=quote)}",
                f"redis://:{quote(PASSWORD)}@127.0.0.1:{port}?db=2&health_check_interval=30",
                lease_seconds=0.5,
                trusted_proxies="192.0.2.0/24",
            )
        )
        deployment.variables |= {
            "CELERY_BROKER_URL": f"redis+socket://{folder}/absent",
            "CELERY_RESULT_BACKEND": "absent://",
            "CELERY_CONFIG_MODULE": "absent",
            "DJANGO_SETTINGS_MODULE": "absent",
        }
        deployment.admin, deployment.queue = admin, queue
        deployment.running_worker = running.enter_context(deployment.worker())
        deployment.start_api()
        yield deployment
        assert "s%40same" not in (logs := deployment.api.output + deployment.running_worker.output)
        assert "s@same" not in logs


def readiness(client):
    return client.get("/health/ready").json().get("detail", "ready")


def test_elaborate_urls_are_obeyed_and_celerys_variables_are_not(service, client):
    assert (readiness(client), runs_a_batch(client)) == ("ready", True)
    assert service.admin.execute("SELECT count(*) FROM ours.jobs").fetchone()[0]
    assert list(service.queue.info("keyspace")) == ["db2"]


def test_another_celery_apps_running_task_is_left_alone(service, client):
    assert runs_a_batch(client)
    assert [
        key for key in service.queue.scan_iter() if b"shearbook" not in key and b"unacked" not in key
    ] == []
    assert (service.queue.hkeys("unacked"), service.queue.zcard("unacked_index")) == ([b"theirs"], 1)


def test_forwarded_headers_from_an_untrusted_address_are_ignored(service, client):
    forwarded = {"X-Forwarded-Prefix": "/shearbook", "X-Forwarded-Proto": "https"}
    assert client.get("/openapi.json", headers=forwarded).json()["servers"] == [{"url": "/"}]
    assert "secure" not in client.get("/app/sign-in", headers=forwarded).headers["Set-Cookie"].lower()
    assert service.api.output.count("127.0.0.1 is not in SHEARBOOK_TRUSTED_PROXIES") == 1


@contextmanager
def read_only(admin):
    alter = f"ALTER DATABASE {admin.info.dbname} SET default_transaction_read_only = "
    admin.execute(alter + "on")
    try:
        others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        admin.execute(f"SELECT pg_terminate_backend(pid, 5000) {others}")
        yield
    finally:
        admin.execute(alter + "off")


def test_a_read_only_database_is_named_still_read_and_written_again_afterwards(service, client, project):
    with read_only(service.admin):
        refused = client.post("/v1/projects", json={"name": "Car park"})
        assert (refused.status_code, "read-only" in refused.json()["detail"]) == (503, True)
        assert "read-only" in readiness(client)
        assert (client.head("/health/ready").status_code, client.head("/health/live").status_code) == (
            503,
            200,
        )
        assert client.get(f"/v1/projects/{project}").status_code == 200
    eventually(lambda: client.head("/health/ready").status_code == 200)
    assert runs_a_batch(client)


@contextmanager
def full_disk(admin):
    """Postgres' own error, for a new file and for a chunk's output. A sequence counts the latter."""
    full = "RAISE 'No space left on device' USING ERRCODE = 'disk_full'"
    admin.execute(f"""
        CREATE SCHEMA fault;
        CREATE SEQUENCE fault.refusals;
        CREATE FUNCTION fault.row() RETURNS trigger LANGUAGE plpgsql
            AS $$ BEGIN PERFORM nextval('fault.refusals'); {full}; END $$;
        CREATE TRIGGER no_room BEFORE INSERT ON ours.attachments
            FOR EACH ROW WHEN (NEW.role = 'output') EXECUTE FUNCTION fault.row();
        CREATE FUNCTION fault.file() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN {full}; END $$;
        CREATE EVENT TRIGGER no_room ON ddl_command_start
            WHEN TAG IN ('CREATE TABLE AS') EXECUTE FUNCTION fault.file()
    """)
    try:
        yield lambda: admin.execute("SELECT last_value FROM fault.refusals").fetchone()[0]
    finally:
        admin.execute("DROP SCHEMA fault CASCADE")


def test_a_full_disk_is_named_and_costs_a_job_no_attempt(service, client, project):
    with full_disk(service.admin) as refusals:
        job = client.submit(project, mari_csv(1))
        eventually(lambda: refusals() > MAX_ATTEMPTS)
        eventually(lambda: "disk is full" in readiness(client))
    assert (client.finish(job)["state"], readiness(client)) == ("succeeded", "ready")
    with service.sessions() as session:
        assert session.scalar(text("SELECT attempts FROM job_chunks WHERE job_id = :id"), {"id": job}) == 1


def test_a_worker_outlives_the_demotion_of_redis(service, client, project):
    assert runs_a_batch(client)
    service.queue.replicaof("127.0.0.1", free_port())
    try:
        assert readiness(client).startswith("Redis refuses to write")
        job = client.submit(project, mari_csv(1))
        service.running_worker.wait_for("Redis refuses to write")
    finally:
        service.queue.replicaof("NO", "ONE")
    assert (client.finish(job)["state"], readiness(client)) == ("succeeded", "ready")
