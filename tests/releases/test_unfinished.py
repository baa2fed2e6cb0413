"""A backup that release 0.1.0 wrote while a job of each of its kinds was queued. It holds no private key."""

from pathlib import Path
from uuid import UUID

import pytest

from shearbook.calculation.catalogue import MODELS
from shearbook_service.backups import restore_backup
from shearbook_store.access import keys
from shearbook_store.proof.archive import verify_export
from shearbook_store.records import records
from tests.support.beams import capacity, csv_rows, mari_csv
from tests.support.deployment import Deployment

BACKUP = Path(__file__).parent / "unfinished/0.1.0.zip"
KINDS = "batch", "optimisation", "validation", "replay", "verification", "export", "report"


@pytest.fixture(scope="module")
def client(servers):
    def restore(deployment):
        restore_backup(deployment.engine, deployment.signing_dir, None, BACKUP)

    urls = servers.new_database(), servers.new_queue()
    with Deployment(*urls, prepare=restore, lease_seconds=4) as deployment, deployment.worker():
        deployment.start_api()
        yield deployment.client("default", role="admin")


@pytest.fixture(scope="module")
def project(client):
    [found] = client.every("/v1/projects")
    return f"/v1/projects/{found['id']}"


@pytest.fixture(scope="module")
def jobs(client, project):
    """The last of each kind."""
    records = client.get(f"{project}/snapshot?at=2999-01-01").json()["items"]
    return {record["kind"]: client.finish(record["id"]) for record in records if record["kind"] in KINDS}


def test_every_queued_job_succeeds(jobs):
    assert {kind: job["state"] for kind, job in jobs.items()} == dict.fromkeys(KINDS, "succeeded")


def test_the_batch_gives_the_papers_capacity_and_replays(client, jobs):
    batch = jobs["batch"]["id"]
    assert [float(row["mean_kn"]) for row in csv_rows(client.csv(batch))] == [capacity(155.7)] * 25
    assert client.conclude(client.post(f"/v1/jobs/{batch}/replay"))["differences"] == []


def test_the_project_verifies_and_prints(client, project, jobs, tmp_path):
    verified = client.get(f"{project}/audit/verify").json()
    assert verified["intact"], verified
    export = tmp_path / "export.zip"
    export.write_bytes(client.get(f"/v1/jobs/{jobs['export']['id']}/file").raise_for_status().content)
    assert verify_export(export, None)[0].intact
    assert "Tests" in client.get(f"/v1/jobs/{jobs['report']['id']}/file").raise_for_status().text
    for kind in ("optimisation", "validation"):
        assert client.get(f"/v1/{kind}s/{jobs[kind]['id']}/report").status_code == 200, kind


def test_a_job_says_that_an_upgrade_overtook_it_and_stays_its_submitters_work(client, jobs):
    batch = jobs["batch"]
    assert ([one["code"] for one in batch["warnings"]], batch["out_of_date"]) == (["upgraded"], False)
    revisions = client.every(f"/v1/records/{batch['id']}/revisions")
    assert [one["content"]["models"][0]["version"] for one in revisions] == [
        1,
        MODELS["mari2014"].info.version,
    ]
    approvals = f"/v1/jobs/{batch['id']}/approvals"
    assert client.colleague("admin", "admin").post(approvals).status_code == 403
    assert client.post(approvals).status_code == 201


def test_a_job_that_has_begun_is_never_revised(service):
    client = service.client()
    job = client.finish(client.submit(project := client.new_project(), mari_csv(1)))["id"]
    with service.sessions.begin() as session:
        actor = keys.authenticate(session, client.headers["Authorization"].split()[1])
        record = records.get_for_worker(session, UUID(job))
        records.revise(session, actor, record, record.content, based_on=[1])
    found = client.get(f"/v1/projects/{project}/audit/verify").json()["first_mismatch"]
    assert found["message"] == f"Revision 2 of batch {job} cannot exist: such a record is never revised."
