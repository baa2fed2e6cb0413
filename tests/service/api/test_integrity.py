"""Damage in the database or on the disk is never shown as sound."""

import errno
import os
from uuid import UUID

import pytest
from sqlalchemy import text

from shearbook_store.access import keys
from shearbook_store.errors import KeyringError
from shearbook_store.proof import sealing
from shearbook_store.proof.seals import Keyring
from shearbook_store.records import approvals, records, results
from tests.service.api.test_proof import DOUBLED, case  # noqa: F401
from tests.support.beams import MARI_PLAIN, mari_csv
from tests.support.deployment import Deployment
from tests.support.member_records import FORCES, MEMBER
from tests.support.processes import eventually, run

# ruff: noqa: F811


def actor_of(session, client):
    return keys.authenticate(session, client.headers["Authorization"].split()[1])


def reject(session, case, checker, keyring):
    actor, result = actor_of(session, checker), records.get_for_worker(session, UUID(case.ids["result"]))
    return approvals.decide(session, actor, result, results.changes_to_judge, "rejected", None, keyring)[1]


def refused(response):
    return (response.status_code, response.json()["code"]) == (500, "corrupt_record")


def test_no_download_is_served_once_it_and_the_hash_beside_it_have_changed(case):
    client, batch = case.client, f"/v1/jobs/{case.ids['batch']}"
    accepted = client.post(f"/v1/projects/{case.ids['project']}/exports")
    file = UUID(client.conclude(accepted)["id"])
    paths = [f"{accepted.headers['Location']}/file", f"{batch}/file", f"/v1/tests/{case.ids['test']}/file"]
    paths += [f"{batch}/results?format={format}" for format in ("json", "csv", "parquet", "xlsx")]
    assert {client.get(path).status_code for path in paths} == {200}
    case.sql(
        f"UPDATE job_files SET {DOUBLED} WHERE id = :file",
        f"UPDATE attachments SET {DOUBLED} WHERE record_id IN (:batch, :test) AND role = 'upload'",
        # A sound chunk, in another's place.
        "UPDATE attachments SET (content, sha256) = (SELECT content, sha256 FROM attachments WHERE "
        "record_id = :batch AND role = 'output' AND position = 0) "
        "WHERE record_id = :batch AND role = 'output'",
        file=file,
    )
    assert [path for path in paths if not refused(client.get(path))] == []


@pytest.mark.parametrize("seal", ["none", "another approval's", "another key's"])
def test_a_forged_approval_is_not_shown_and_lifts_no_rejection(case, seal, tmp_path):
    client, result = case.client, f"/v1/results/{case.ids['result']}"
    client.colleague("checker", "approver").create(f"{result}/approvals", {"decision": "rejected"})
    with case.service.sessions.begin() as session:
        actor = actor_of(session, client.colleague("checker", "approver"))
        subject = records.get_for_worker(session, UUID(case.ids["result"]))
        forged, _ = approvals.decide(
            session, actor, subject, lambda *_: [], "approved", None, Keyring(tmp_path)
        )
    if seal == "none":
        case.sql("DELETE FROM seals WHERE record_id = :id", id=forged.id)
    elif seal == "another approval's":
        real = "SELECT content FROM seals WHERE record_id = :approval"
        case.sql(f"UPDATE seals SET content = ({real}) WHERE record_id = :id", id=forged.id)
    assert client.get(result).json()["approval"] == "rejected"
    assert refused(client.get(f"/v1/approvals/{forged.id}"))
    assert refused(client.get(f"{result}/approvals"))
    assert "has no valid seal" in client.get(f"{result}/report").text
    assert client.get(f"/v1/projects/{case.ids['project']}/summary").json()["counts"]["rejected"] == 1


def test_a_shared_seal_vouches_for_its_own_approvals_only(case):
    client, project = case.client, f"/v1/projects/{case.ids['project']}"
    made = client.create(f"/v1/beams/{case.ids['beam']}/results", {"models": ["mari2014", "ec2_2004"]})[
        "results"
    ]
    client.colleague("checker", "approver").create(
        f"{project}/approvals", {"result_ids": [one["id"] for one in made]}
    )
    case.sql(
        "UPDATE seals SET content = (SELECT content FROM seals JOIN records ON id = record_id "
        "WHERE parent_id = :first) WHERE record_id = :approval",
        first=UUID(made[0]["id"]),
    )
    shown = client.every(f"/v1/beams/{case.ids['beam']}/results")
    assert [one["approval"] for one in shown] == [None, "approved", "approved"]


def test_an_approval_does_not_cover_a_result_that_was_changed_after_it(case):
    result = f"/v1/results/{case.ids['result']}"
    assert case.client.get(result).json()["approval"] == "approved"
    higher = """replace(content, 'design_kn"\\:84', 'design_kn"\\:94')"""
    digest = f"encode(sha256(convert_to({higher}, 'UTF8')), 'hex')"
    case.sql(f"UPDATE revisions SET content = {higher}, sha256 = {digest} WHERE record_id = :result")
    assert case.client.get(result).json()["approval"] is None


@pytest.mark.parametrize("with_its_users", [False, True])
def test_a_project_that_was_moved_to_another_organisation_does_not_verify(case, with_its_users):
    home = "(SELECT organisation_id FROM records WHERE id = :{})".format
    case.client = case.service.client(user="newcomer")
    moved = f"SET organisation_id = {home('other')}"
    statements = [f"UPDATE users {moved} WHERE organisation_id = {home('project')}"] * with_its_users
    other = UUID(case.client.new_project())
    case.sql(*statements, f"UPDATE records {moved} WHERE project_id = :project", other=other)
    assert "moved to another organisation" in case.verify()["first_mismatch"]["message"]


def test_with_a_full_disk_an_approval_is_not_stored(case, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    checker, folder = case.client.colleague("checker", "approver"), case.service.signing_dir
    before = set(folder.rglob("*"))
    monkeypatch.setattr(os, "fsync", full)
    with case.service.sessions() as session, pytest.raises(KeyringError, match="No space"):
        reject(session, case, checker, Keyring(folder))
    assert len(checker.every(f"/v1/results/{case.ids['result']}/approvals")) == 1
    assert set(folder.rglob("*")) == before


def test_an_approval_whose_seal_cannot_be_copied_is_refused_whole(service, client, project):
    job = client.finish(client.submit(project, mari_csv(1)))["id"]
    (blocked := service.signing_dir / "seals" / project).parent.mkdir(exist_ok=True)
    blocked.touch()
    answer = client.colleague("checker", "approver").post(f"/v1/jobs/{job}/approvals")
    blocked.unlink()
    assert (answer.status_code, client.every(f"/v1/jobs/{job}/approvals")) == (503, [])


@pytest.mark.parametrize("is_committed", [False, True])
def test_a_copy_that_was_left_staged_counts_only_if_its_approval_was_stored(case, is_committed, monkeypatch):
    keyring, project = Keyring(case.service.signing_dir), UUID(case.ids["project"])
    checker = case.client.colleague("checker", "approver")
    with case.service.sessions() as session:
        seal = reject(session, case, checker, keyring)
        if is_committed:
            session.commit()
    monkeypatch.setattr(sealing, "ABANDONED", -sealing.ABANDONED)
    monkeypatch.setattr(sealing, "_heads", lambda _: {project: 1})
    sealing.Sealer(case.service.sessions, keyring).seal_changed()
    assert (seal in keyring.remembered(project), keyring.staged(project)) == (is_committed, [])
    assert case.verify()["intact"]


def test_chains_are_sealed_on_a_schedule_and_a_restore_names_one_that_is_gone(servers, tmp_path):
    with Deployment(servers.new_database(), servers.new_queue(), seal_seconds=0.1) as service:
        service.start_api()
        client, keyring = service.client(), Keyring(service.signing_dir)
        project = UUID(client.new_project())

        def wait_until_sealed(sequence):
            eventually(lambda: [seal.sequence for seal in keyring.remembered(project)] == [sequence])

        wait_until_sealed(1)
        beam = client.create(f"/v1/projects/{project}/beams", MARI_PLAIN)["id"]
        wait_until_sealed(2)
        service.unguarded("DELETE FROM revisions WHERE record_id = :id", id=UUID(beam))
        service.unguarded("DELETE FROM records WHERE id = :id", id=UUID(beam))
        service.unguarded("DELETE FROM audit_events WHERE chain_id = :id AND sequence = 2", id=project)
        for _ in range(2):
            client.create(f"/v1/projects/{project}/beams", MARI_PLAIN)
        service.api.wait_for("does not follow from its last seal")
        assert (
            "rewritten"
            in client.get(f"/v1/projects/{project}/audit/verify").json()["first_mismatch"]["message"]
        )
        for table in ("revisions", "records"):
            service.unguarded(f"DELETE FROM {table}")
        assert run("backup", tmp_path / "b.zip", **service.variables).returncode == 0
    fresh = {
        "SHEARBOOK_DATABASE_URL": servers.new_database(),
        "SHEARBOOK_SIGNING_DIR": str(tmp_path / "signing"),
    }
    restored = run("restore", tmp_path / "b.zip", **fresh)
    assert restored.returncode == 1
    assert restored.stdout.splitlines()[1:] == [
        f"Project {project}: It has seals, but no records in this backup."
    ]


def test_what_promises_to_store_nothing_keeps_no_answer(case):
    member = {"member": MEMBER, "forces": FORCES, "models": ["ec2_2004"]}
    beam = {"beam": {**MARI_PLAIN, "v_ed_kn": 200, "fyw_mpa": 500}}
    bodies = {
        "checks": beam,
        "designs": {**beam, "model": "ec2_2004", "solve": "stirrups"},
        "member-checks": member,
        "member-checks/stations": member,
        f"results/{case.ids['result']}/replay": None,
    }
    for path, body in bodies.items():
        answer = case.client.post(f"/v1/{path}", json=body, headers={"Idempotency-Key": "nothing kept"})
        assert answer.status_code == 200, answer.text
    with case.service.engine.connect() as connection:
        assert not connection.scalar(text("SELECT count(*) FROM requests WHERE name = 'nothing kept'"))
