"""Members as records."""

import hashlib
import io
import zipfile

import pytest

from shearbook_service.backups import restore_backup, write_backup
from shearbook_store.hashing import canonical, sha256
from shearbook_store.proof.archive import verify_export
from tests.support.beams import MARI_STIRRUPS, beams_as_tested, csv_rows
from tests.support.deployment import Deployment
from tests.support.member_records import FORCES, MEMBER, RESISTANCE_KN, forces
from tests.support.reports import MARKUP, assert_in_order

EC2 = {"models": ["ec2_2004"]}


def add(client, project, **changes):
    body = {**MEMBER, "forces": FORCES, **changes}
    return "/v1/members/" + client.create(f"/v1/projects/{project}/members", body)["id"]


def edit(client, member, **changes):
    read = client.get(member)
    return client.put(
        member, json=read.json()["member"] | changes, headers={"If-Match": read.headers["ETag"]}
    )


def calculate(client, member):
    return "/v1/results/" + client.create(f"{member}/results", EC2)["results"][0]["id"]


def shears(client, member, **params):
    return [row["v_ed_kn"] for row in client.get(f"{member}/forces", params=params).json()["forces"]]


@pytest.fixture
def member(client, project):
    return add(client, project)


class TestRevisions:
    def test_forces_are_stored_once_and_kept_by_an_edit(self, client, project, member):
        first = client.get(member).json()["forces"]
        assert (first["rows"], first["combinations"], first["revision"]) == (5, 1, 1)
        assert edit(client, member, stirrups="H10@150").json()["forces"] == first
        assert edit(client, member, forces=FORCES).json()["forces"] == first
        assert edit(client, member, forces=forces(60)).json()["forces"]["revision"] == 4
        assert edit(client, member, forces=FORCES).json()["forces"] == first
        files = [event["details"].get("files") for event in client.intact_chain(project)[1:]]
        assert [one and list(one) for one in files] == [["forces-1"], None, None, ["forces-4"], None]
        assert files[0]["forces-1"] == first["sha256"]
        assert (shears(client, member)[0], shears(client, member, revision=4)[0]) == (150, 180)
        assert client.get(f"/v1/projects/{project}/audit/verify").json()["intact"]

    def test_only_an_empty_list_removes_the_forces(self, client, member):
        assert edit(client, member, forces=None).json()["forces"]
        assert edit(client, member, forces=[]).json()["forces"] is None
        assert shears(client, member) == csv_rows(client.get(f"{member}/forces?format=csv").content) == []
        assert client.get(calculate(client, member)).json()["verdict"] == "incomplete"

    def test_an_edit_must_fit_the_forces_that_it_keeps(self, client, member):
        [error] = edit(client, member, length_mm=5000).json()["errors"]
        assert (error["field"], "row 5" in error["message"]) == ("forces.x_mm", True)

    def test_the_forces_are_downloaded_and_can_be_sent_back(self, client, member):
        stored = client.get(member).json()["forces"]
        parquet = client.get(f"{member}/forces?format=parquet").content
        assert hashlib.sha256(parquet).hexdigest() == stored["sha256"]
        rows = csv_rows(client.get(f"{member}/forces?format=csv").content)
        assert [(row["name"], float(row["v_ed_kn"])) for row in rows[:2]] == [("B1", 150), ("B1", 75)]
        assert edit(client, member, **client.get(f"{member}/forces").json()).json()["forces"] == stored

    def test_a_stale_edit_stores_nothing(self, client, project, member):
        body = {**MEMBER, "forces": forces(60)}
        assert client.put(member, json=body).status_code == 428
        assert client.put(member, json=body, headers={"If-Match": '"1"'}).status_code == 200
        body = {**MEMBER, "forces": forces(70)}
        assert client.put(member, json=body, headers={"If-Match": '"1"'}).status_code == 412
        assert client.get(f"/v1/projects/{project}/audit/verify").json()["files"] == 2

    def test_history_lists_and_archiving(self, client, project, member):
        record, listed = member.replace("members", "records"), f"/v1/projects/{project}/members"
        other = add(client, project, name="B2")
        client.put(f"{member}?reason=Wider", json={**MEMBER, "b_mm": 350}, headers={"If-Match": "1"})
        assert [one["reason"] for one in client.every(f"{member}/revisions", limit=1)] == [None, "Wider"]
        assert client.get(f"{record}/diff").json()["differences"] == [
            {"field": "member.b_mm", "before": 300, "after": 350}
        ]
        assert [one["id"] for one in client.get(f"{listed}?name=B2").json()["items"]] == [other[-36:]]
        client.post(f"{record}/archive")
        assert [one["member"]["name"] for one in client.every(listed)] == ["B2"]
        assert edit(client, member, forces=forces(60)).status_code == 409
        assert client.post(f"{member}/results").status_code == 409

    def test_a_retry_creates_nothing(self, client, project):
        path, body = f"/v1/projects/{project}/members", {**MEMBER, "forces": FORCES}
        first, second = (client.post(path, json=body, headers={"Idempotency-Key": "1"}) for _ in range(2))
        assert client.every(path) == [first.json()] == [second.json()]


class TestResults:
    def test_a_result_pins_what_it_read_and_goes_out_of_date(self, client, project, member):
        path, stored = calculate(client, member), client.get(member).json()
        result = client.get(path).json()
        assert result["utilisation"] == pytest.approx(150 / RESISTANCE_KN)
        assert (result["member_sha256"], result["forces_sha256"], result["changed"]) == (
            stored["sha256"],
            stored["forces"]["sha256"],
            [],
        )
        edit(client, member, stirrups="H10@250")
        assert client.get(path).json()["changed"] == ["member"]
        edit(client, member, forces=forces(60))
        settings = {"name": "P", "settings": {"ec2_2004": {"gamma_s": 1.0}}}
        client.put(f"/v1/projects/{project}", json=settings, headers={"If-Match": "1"})
        assert client.get(path).json()["changed"] == ["member", "forces", "settings"]

        assert client.post(f"{path}/replay").json()["identical"]
        rows = csv_rows(client.get(f"{path}/stations").content)
        assert max(float(row["utilisation"] or 0) for row in rows) == pytest.approx(150 / RESISTANCE_KN)

        [new] = client.post(f"/v1/projects/{project}/recompute").json()["member_results"]
        assert (new["supersedes"], new["out_of_date"]) == (result["id"], False)
        assert new["utilisation"] == pytest.approx(180 / (RESISTANCE_KN * 1.15 * 200 / 250))
        assert [one["id"] for one in client.every(f"{member}/results")] == [result["id"], new["id"]]
        assert client.post(f"/v1/projects/{project}/recompute").json()["member_results"] == []

    def test_a_mix_supplies_a_member_and_may_make_it_wrong(self, client, project):
        mix = client.create(f"/v1/projects/{project}/mixes", {"name": "M", "fck_mpa": 30})["id"]
        lacking = client.post(f"/v1/projects/{project}/members", json={**MEMBER, "concrete": None})
        assert lacking.json()["errors"][0]["code"] == "missing_value"
        member = add(client, project, concrete=None, mix_id=mix)
        result = calculate(client, member)
        assert [client.get(result).json()[name] for name in ("verdict", "mix_id")] == ["pass", mix]
        client.put(f"/v1/mixes/{mix}", json={"name": "M"}, headers={"If-Match": "1"})
        assert client.get(result).json()["changed"] == ["mix"]
        [skipped] = client.post(f"/v1/projects/{project}/recompute").json()["skipped_members"]
        assert skipped["member_id"] == member[-36:]
        assert client.post(f"{result}/replay").json()["identical"]

    def test_a_projects_calibration_reaches_its_members(self, client, project, member):
        validation = client.validate(project, beams_as_tested(6, 1))["id"]
        body = {"name": "C", "validation_id": validation}
        calibration = client.create(f"/v1/projects/{project}/calibrations", body)["id"]
        revised = {"name": "P", "calibration_id": calibration}
        client.put(f"/v1/projects/{project}", json=revised, headers={"If-Match": "1"}).raise_for_status()
        [result] = client.create(f"{member}/results", {"models": ["mari2014"]})["results"]
        assert result["settings"]["calibration"]["id"] == calibration
        # The tests had no stirrups.
        assert "calibration_not_used" in [one["code"] for one in result["warnings"]]

    def test_a_result_of_other_rules_is_out_of_date_and_has_no_stations(self, service, client, member):
        result = calculate(client, member)
        [record] = client.every(f"/v1/records/{result[-36:]}/revisions")
        record["content"]["result"] |= {"rules_version": 0, "utilisation": 0.5}
        content = canonical(record["content"])
        change = "UPDATE revisions SET content = :content, sha256 = :sha256 WHERE record_id = :id"
        service.unguarded(change, content=content, sha256=sha256(content), id=record["id"])
        assert client.get(result).json()["changed"] == ["rules"]
        assert client.get(f"{result}/stations").status_code == 409
        replay = client.post(f"{result}/replay").json()
        assert [one["field"] for one in replay["differences"]] == ["utilisation"]
        assert (replay["models"][-1]["model"], replay["models"][-1]["stored"]) == ("member", 0)

    def test_approval(self, client, member):
        result, checker = calculate(client, member), client.colleague("checker", "approver")
        assert checker.create(f"{result}/approvals")["seal"]
        assert client.get(result).json()["approval"] == "approved"
        edit(client, member, forces=forces(60))
        assert checker.post(f"{result}/approvals").json()["code"] == "out_of_date"
        assert checker.create(f"{result}/approvals", {"decision": "rejected"})["decision"] == "rejected"

    @pytest.mark.parametrize("format", ["html", "pdf"])
    def test_the_sheet(self, client, project, format):
        member = add(client, project, name=MARKUP)
        result, digest = calculate(client, member), client.get(member).json()["forces"]["sha256"]
        edit(client, member, name="Renamed")
        sheet = client.get(f"{result}/report", params={"format": format}).raise_for_status().content
        phrases = "member revision 1", "Out of date", "Passes by ec2_2004", "Elevation and shear envelope"
        assert_in_order(sheet, MARKUP, *phrases, "Forces' SHA-256", digest)


def test_a_project_is_green_only_while_every_member_is(client, project):
    def says(*phrases):
        assert_in_order(client.get(f"/v1/projects/{project}/report").content, *phrases)

    beam = client.create(f"/v1/projects/{project}/beams", {**MARI_STIRRUPS, "v_ed_kn": 50})["id"]
    client.create(f"/v1/beams/{beam}/results", {"models": ["mari2014"]})
    says("Every beam passes")
    member = add(client, project, forces=[])
    says("Not settled", "Not calculated: 1")
    calculate(client, member)
    says("Not settled", "Incomplete: 1")
    edit(client, member, forces=forces(140))
    says("Not settled", "Out of date: 1")
    failure = calculate(client, member)
    says("Some members fail", "Members", "B1", f"{420 / RESISTANCE_KN:.3f}", "FAILS")
    client.post(f"/v1/records/{failure[-36:]}/archive")
    says("Not settled", "Archived failures that are still current: 1")
    edit(client, member, forces=FORCES)
    result = calculate(client, member)
    says("Every beam and member passes", "B1, revision 3, by ec2_2004", "Elevation")
    client.colleague("checker", "approver").create(f"{result}/approvals", {"decision": "rejected"})
    calculate(client, member)
    says("Not settled", "Rejected: 1")


def test_the_export_holds_the_forces_and_changed_forces_are_found(service, client, project, member):
    edit(client, member, forces=forces(60))
    export = io.BytesIO(client.get(f"/v1/projects/{project}/export").content)
    verification, _ = verify_export(export)
    assert (verification.intact, verification.files) == (True, 2)
    held = zipfile.ZipFile(export).read(f"files/{member[-36:]}/forces-2.parquet")
    assert held == client.get(f"{member}/forces?format=parquet").content

    lighter = client.get(f"{member}/forces?format=parquet&revision=1").content
    change = "UPDATE attachments SET content = :content, sha256 = :sha256 WHERE record_id = :id"
    service.unguarded(change, content=lighter, sha256=sha256(lighter), id=member[-36:])
    assert client.post(f"{member}/results").json()["code"] == "corrupt_record"
    mismatch = client.get(f"/v1/projects/{project}/audit/verify").json()["first_mismatch"]
    assert (mismatch["record_id"], "forces-2" in mismatch["message"]) == (member[-36:], True)


def test_a_member_comes_back_from_a_backup(servers, tmp_path):
    def restore(deployment):
        restore_backup(deployment.engine, deployment.signing_dir, None, tmp_path / "backup.zip")

    with Deployment(servers.new_database(), servers.new_queue()) as first:
        first.start_api()
        client = first.client("Firm")
        result = calculate(client, member := add(client, client.new_project()))
        with (tmp_path / "backup.zip").open("wb") as file:
            write_backup(first.engine, first.signing_dir, None, file)
    with Deployment(servers.new_database(), servers.new_queue(), prepare=restore) as second:
        second.start_api()
        client = second.client("Firm")
        assert shears(client, member) == [150, 75, 0, -75, -150]
        assert client.post(f"{result}/replay").json()["identical"]
