"""A database superuser, with the triggers off, changes a project. Each change must be found."""

import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from uuid import UUID

import pytest
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from sqlalchemy import text

from shearbook_store.access import keys
from shearbook_store.hashing import canonical, sha256
from shearbook_store.jobs import job_files
from shearbook_store.proof.archive import verify_export
from shearbook_store.proof.seals import Keyring
from shearbook_store.records import records
from tests.support.beams import MARI_PLAIN, mari_csv
from tests.support.processes import run


@dataclass
class Case:
    service: object
    client: object
    ids: dict
    approval: dict

    def sql(self, *statements, **values):
        with self.service.engine.begin() as connection:
            connection.execute(text("SET LOCAL session_replication_role = replica"))
            for statement in statements:
                found = connection.execute(
                    text(statement), {name: UUID(value) for name, value in self.ids.items()} | values
                )
            return found.all() if found.returns_rows else None

    def verify(self):
        return self.client.get(f"/v1/projects/{self.ids['project']}/audit/verify").raise_for_status().json()

    def export(self):
        return self.client.get(f"/v1/projects/{self.ids['project']}/export").raise_for_status().content

    def rewrite(self, record, old, new):
        """Change a record, and make every hash in the database agree."""
        [(content, before)] = self.sql(f"SELECT content, sha256 FROM revisions WHERE record_id = :{record}")
        content = content.replace(old, new)
        self.sql(
            f"UPDATE revisions SET content = :c, sha256 = :s WHERE record_id = :{record}",
            c=content,
            s=sha256(content),
        )
        previous = None
        for sequence, event in self.sql(
            "SELECT sequence, content FROM audit_events WHERE chain_id = :project ORDER BY 1"
        ):
            event = canonical(
                json.loads(event.replace(before, sha256(content))) | {"previous_sha256": previous}
            )
            previous = sha256(event)
            statement = (
                "UPDATE audit_events SET content=:c, sha256=:s WHERE chain_id=:project AND sequence=:n"
            )
            self.sql(statement, c=event, s=previous, n=sequence)

    def remove_approval(self):
        self.sql(
            "DELETE FROM audit_events WHERE chain_id = :project AND sequence = :n",
            "DELETE FROM seals WHERE record_id = :approval",
            "DELETE FROM revisions WHERE record_id = :approval",
            "DELETE FROM records WHERE id = :approval",
            n=self.approval["seal"]["sequence"],
        )


@pytest.fixture
def case(service, client, project):
    beam = client.create(f"/v1/projects/{project}/beams", {**MARI_PLAIN, "name": "Träger\u2028一"})["id"]
    result = client.create(f"/v1/beams/{beam}/results", {"models": ["mari2014"]})["results"][0]["id"]
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "M"})["id"]
    test = client.create(f"/v1/mixes/{mix}/tests?kind=splitting", {"fsp_mpa": 3})["id"]
    batch = client.finish(client.submit(project, mari_csv(150)))["id"]
    approval = client.colleague("checker", "approver").create(f"/v1/results/{result}/approvals")
    ids = {
        "project": project,
        "beam": beam,
        "result": result,
        "test": test,
        "batch": batch,
        "approval": approval["id"],
    }
    return Case(service, client, ids, approval)


DOUBLED = "content = content || content, sha256 = encode(sha256(content || content), 'hex')"
HIGHER = """replace(content, 'design_kn"\\:84', 'design_kn"\\:94')"""
CHANGES = {
    "a result": ("result", f"UPDATE revisions SET content = {HIGHER} WHERE record_id = :result"),
    "a result and its hash": (
        "result",
        f"UPDATE revisions SET content = {HIGHER}, "
        f"sha256 = encode(sha256(convert_to({HIGHER}, 'UTF8')), 'hex') WHERE record_id = :result",
    ),
    "the project itself": ("project", "UPDATE revisions SET content = '{}' WHERE record_id = :project"),
    "a chunk": (
        "batch",
        f"UPDATE attachments SET {DOUBLED} WHERE record_id = :batch AND role = 'output'",
    ),
    "a raw file": ("test", f"UPDATE attachments SET {DOUBLED} WHERE record_id = :test"),
    "a lost input": ("batch", "DELETE FROM attachments WHERE record_id = :batch AND role = 'input'"),
    "a time": ("beam", "UPDATE revisions SET created_at = '2001-01-01' WHERE record_id = :beam"),
    "a result's beam": ("result", "UPDATE records SET parent_id = :project WHERE id = :result"),
    "a job's count": ("batch", "UPDATE jobs SET rows_invalid = 7 WHERE id = :batch"),
    "a job's end": ("batch", "UPDATE jobs SET finished_at = '2001-01-01' WHERE id = :batch"),
    "an added revision": (
        "beam",
        "INSERT INTO revisions (record_id, number, content, sha256, author_id, created_at) "
        "SELECT record_id, 2, content, sha256, author_id, created_at FROM revisions WHERE record_id = :beam",
    ),
}
NOT_EXPORTED = ("a job's end", "a job's count", "an added revision")


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_found_and_its_record_named(case, change):
    record, statement = CHANGES[change]
    case.sql(statement)
    found = case.verify()
    assert (found["intact"], found["first_mismatch"]["record_id"], found["seal"]) == (
        False,
        case.ids[record],
        None,
    )
    if change not in NOT_EXPORTED:
        assert verify_export(io.BytesIO(case.export()))[0].first_mismatch.record_id == case.ids[record]


@pytest.mark.parametrize(
    ("tamper", "said"),
    [
        (
            lambda case: case.sql("DELETE FROM audit_events WHERE chain_id = :project AND sequence = 3"),
            "Event 3 is missing",
        ),
        (Case.remove_approval, "but was signed at event 11"),
        (lambda case: case.rewrite("result", '"design_kn":84', '"design_kn":94'), "rewritten"),
        (lambda case: (case.remove_approval(), case.rewrite("beam", "300", "900")), "was signed at"),
    ],
    ids=["delete an event", "cut off the tail", "rebuild the chain", "rebuild it without the approval"],
)
def test_a_changed_chain_is_found_in_the_database_and_in_its_export(case, tamper, said):
    tamper(case)
    assert said in case.verify()["first_mismatch"]["message"]
    assert said in verify_export(io.BytesIO(case.export()))[0].first_mismatch.message


def test_events_cut_from_an_unsealed_tail_leave_their_records_uncovered(case):
    late = case.client.create(f"/v1/projects/{case.ids['project']}/beams", MARI_PLAIN)["id"]
    case.sql("DELETE FROM audit_events WHERE chain_id = :project AND sequence = 12")
    assert case.verify()["first_mismatch"]["record_id"] == late


def test_a_replay_shows_what_an_older_model_gave(case):
    case.rewrite("result", '"design_kn":84', '"design_kn":94')
    case.rewrite("result", '"model_version":2', '"model_version":0')
    case.rewrite("batch", '"gamma_r":1.5', '"gamma_r":3.0')
    replay = case.client.post(f"/v1/results/{case.ids['result']}/replay").json()
    assert [(one["field"], round(one["before"]), round(one["after"])) for one in replay["differences"]] == [
        ("design_kn", 94, 84)
    ]
    assert (replay["identical"], replay["models"]) == (
        False,
        [{"model": "mari2014", "stored": 0, "replayed": 2}],
    )
    assert case.client.get(f"/v1/results/{case.ids['result']}").json()["changed"] == ["model"]
    replay = case.client.conclude(case.client.post(f"/v1/jobs/{case.ids['batch']}/replay"))
    assert (replay["difference_count"], replay["differences"][0]["field"]) == (150, "2.mari2014.design_kn")


def test_the_chain_stays_whole_under_concurrent_writers_and_verifiers(case):
    def write(index):
        case.client.create(f"/v1/projects/{case.ids['project']}/beams", MARI_PLAIN)
        return case.verify()["intact"] if index % 4 == 0 else True

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(write, range(40)))
    assert (case.verify()["events"], case.verify()["sealed_to"]) == (51, 51)


def test_an_export_can_be_read_and_checked_without_shearbook(case):
    with zipfile.ZipFile(io.BytesIO(case.export())) as export:
        manifest = json.loads(export.read("manifest.json"))
        records = [json.loads(line) for line in export.read("records.jsonl").split(b"\n")[:-1]]
        assert export.read(f"files/{case.ids['batch']}/upload") == mari_csv(150)
        assert sha256(export.read("events.jsonl").split(b"\n")[-2]) == manifest["head"]["sha256"]
    assert records[1]["content"]["beam"]["name"] == "Träger\u2028一"
    signature = bytes.fromhex(manifest["head"].pop("signature"))
    key = load_pem_public_key(manifest["public_keys"][manifest["head"]["key_id"]].encode())
    key.verify(signature, json.dumps(manifest["head"], sort_keys=True, separators=(",", ":")).encode())


def repacked(content, name, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for member, held in ({one: old.read(one) for one in old.namelist()} | {name: change(old)}).items():
            new.writestr(member, held)
    return buffer


def test_a_changed_export_is_found(case):
    content = case.export()
    for name, change in (
        (
            "records.jsonl",
            lambda old: old.read("records.jsonl").replace(b'"design_kn":84', b'"design_kn":94'),
        ),
        ("records.jsonl", lambda old: old.read("records.jsonl").replace(b'"checker"', b'"someone"')),
        ("records.jsonl", lambda old: old.read("records.jsonl") * 2),
        ("events.jsonl", lambda old: old.read("events.jsonl").rsplit(b"\n", 2)[0]),
        ("events.jsonl", lambda _: b"[]\n"),
        (f"files/{case.ids['test']}/upload", lambda _: b"other"),
        ("files/extra", lambda _: b"other"),
    ):
        assert not verify_export(repacked(content, name, change))[0].intact, name
    assert verify_export(repacked(content, "README.txt", lambda _: b""))[0].intact


def test_the_command_with_a_trusted_key_after_a_rotation(case, tmp_path):
    folder = {"SHEARBOOK_SIGNING_DIR": str(case.service.signing_dir)}
    (tmp_path / "earlier.zip").write_bytes(case.export())
    (tmp_path / "old.pem").write_text(run("signing", "show", **folder).stdout)
    run("signing", "rotate", **folder)
    [current] = [key for key in case.client.every("/v1/signing-keys") if key["current"]]
    (tmp_path / "new.pem").write_text(current["public_key"])
    (tmp_path / "later.zip").write_bytes(case.export())
    (tmp_path / "approval.json").write_text(json.dumps(case.approval))
    assert case.verify()["intact"]

    def exit_code(export, key):
        return run(
            "verify", tmp_path / export, "--public-key", tmp_path / key, "--seal", tmp_path / "approval.json"
        ).returncode

    tried = (
        ("earlier.zip", "old.pem"),
        ("later.zip", "new.pem"),
        ("later.zip", "old.pem"),
        ("old.pem", "old.pem"),
    )
    assert [exit_code(*pair) for pair in tried] == [0, 0, 1, 2]


def test_a_seal_by_another_key_is_refused(case, tmp_path):
    seal = case.approval["seal"]
    forged = Keyring(tmp_path).sign("approval", UUID(seal["chain_id"]), seal["sequence"], seal["sha256"])
    case.sql("UPDATE seals SET content = :c WHERE record_id = :approval", c=forged.model_dump_json())
    assert "not valid for any trusted key" in case.verify()["first_mismatch"]["message"]


def test_long_ones_run_as_jobs(case):
    client, project = case.client, f"/v1/projects/{case.ids['project']}"
    assert client.conclude(client.post(f"{project}/verifications"))["intact"]
    accepted = client.post(f"{project}/exports")
    file, path = client.conclude(accepted), f"{accepted.headers['Location']}/file"
    content = client.get(path).content
    assert (sha256(content), verify_export(io.BytesIO(content))[0].intact) == (file["sha256"], True)
    case.sql(
        "UPDATE job_files SET created_at = now() - interval '8 days' WHERE id = :file", file=UUID(file["id"])
    )
    with case.service.sessions.begin() as session:
        job_files.remove_old_files(session)
    assert (client.get(path).status_code, case.verify()["intact"]) == (404, True)
    assert client.get(f"/v1/jobs/{case.ids['batch']}/file").content == mari_csv(150)


@pytest.mark.parametrize("of_another_project", [False, True])
def test_a_row_that_hides_a_beam_is_found(case, of_another_project):
    [(added,)] = case.sql(
        "INSERT INTO records (id, kind, organisation_id, project_id, parent_id) SELECT gen_random_uuid(), "
        "'archiving', organisation_id, :home, id FROM records WHERE id = :beam RETURNING id",
        home=UUID(case.client.new_project() if of_another_project else case.ids["project"]),
    )
    assert case.verify()["first_mismatch"]["record_id"] == str(added)


@pytest.mark.parametrize("revised", [False, True])
def test_an_export_does_not_make_a_forged_approval_valid(case, revised):
    with case.service.sessions.begin() as session:
        actor = keys.authenticate(session, case.client.headers["Authorization"].split()[1])
        real = records.get(session, actor, "approval", UUID(case.ids["approval"]))
        if revised:
            records.revise(session, actor, real, real.content, based_on=[1])
        else:
            records.create(
                session, actor, "approval", real.content, records.get_for_worker(session, real.parent_id)
            )
    assert not verify_export(io.BytesIO(case.export()))[0].intact
    assert case.verify()["first_mismatch"]["sequence"] == 12


def test_an_export_of_a_damaged_head_does_not_condemn_the_mended_chain(case):
    flip = "UPDATE audit_events SET sha256 = reverse(sha256) WHERE chain_id = :project AND sequence = 11"
    case.sql(flip)
    case.export()
    case.sql(flip)
    assert case.verify()["intact"]
