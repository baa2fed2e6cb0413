"""Records of release 0.1.0 have no fingerprints, and must stand as today's do."""

from pathlib import Path
from uuid import UUID

import pytest

from shearbook_service.backups import restore_backup
from shearbook_store.access import keys
from shearbook_store.proof.seals import Keyring
from shearbook_store.records import approvals, records
from tests.releases.record import ORGANISATION
from tests.releases.test_releases import recorded
from tests.support.deployment import Deployment

RELEASE = Path(__file__).parent / "0.1.0"
IDS = recorded(RELEASE, "answers.json")["ids"]
PROJECT, RESULT = f"/v1/projects/{IDS['project_id']}", f"/v1/results/{IDS['result_id']}"


@pytest.fixture(scope="module")
def old(servers):
    def restore(deployment):
        restore_backup(deployment.engine, deployment.signing_dir, None, RELEASE / "backup.zip")

    with Deployment(servers.new_database(), servers.new_queue(), prepare=restore) as deployment:
        deployment.start_api()
        yield deployment


def test_its_approval_holds_and_its_rejection_outlives_an_edit_and_a_new_version(old, monkeypatch):
    client = old.client(ORGANISATION, "newcomer", "approver")
    assert client.get(RESULT).json()["approval"] == "approved"
    *_, beam = client.every(f"{PROJECT}/beams")
    path = f"/v1/beams/{beam['id']}"
    result = client.every(f"{path}/results")[0]
    as_released = {"decision": "rejected", "comment": None, "subject_sha256": result["sha256"]}
    monkeypatch.setattr(approvals, "content_of", lambda *_: as_released)
    with old.sessions.begin() as session:
        actor = keys.authenticate(session, client.headers["Authorization"].split()[1])
        subject = records.get_for_worker(session, UUID(result["id"]))
        approvals.decide(session, actor, subject, lambda *_: [], "rejected", None, Keyring(old.signing_dir))
    client.put(path, json=beam["beam"], headers={"If-Match": '"1"'}).raise_for_status()
    assert client.get(f"/v1/results/{result['id']}").json()["changed"] == ["model"]
    [again] = (
        one
        for one in client.post(f"{PROJECT}/recompute").json()["results"]
        if one["supersedes"] == result["id"]
    )
    assert again["approval"] == "rejected"
    assert client.get(f"{PROJECT}/results?approval=rejected").json()["items"][0]["id"] == again["id"]


def test_its_project_does_not_verify_in_another_organisation_even_with_its_users(old):
    assert old.client(ORGANISATION).get(f"{PROJECT}/audit/verify").json()["intact"]
    stranger, home = old.client("Other", "stranger"), "(SELECT id FROM organisations WHERE name = :name)"
    for table in ("users", "records"):
        old.unguarded(f"UPDATE {table} SET organisation_id = {home}", name="Other")
    found = stranger.get(f"{PROJECT}/audit/verify").json()
    for table in ("users", "records"):
        old.unguarded(f"UPDATE {table} SET organisation_id = {home}", name=ORGANISATION)
    assert "moved to another organisation" in found["first_mismatch"]["message"]
