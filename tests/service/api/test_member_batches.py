"""Schedules of members through the queue, with a real worker and several chunks."""

import io
import json
import zipfile

import openpyxl
import polars as pl
import pytest

from shearbook_store.hashing import sha256
from shearbook_store.proof.archive import verify_export
from tests.support import floor
from tests.support.beams import csv_rows, mari_csv
from tests.support.member_records import FORCES, MEMBER, RESISTANCE_KN, forces
from tests.support.processes import run
from tests.support.reports import MARKUP, assert_in_order

FAILING = {"B6", "B11", "G3", "S6"}
FLOOR = {
    "file": ("schedule.csv", floor.SCHEDULE.read_bytes()),
    "forces": ("f.csv", floor.FORCES.read_bytes()),
}


def table(rows):
    return pl.DataFrame(rows).write_csv().encode()


def files(members, **loads):
    """Each keyword is a member's name, with its uniform load."""
    rows = [{"name": name, **row} for name, w in loads.items() for row in forces(w)]
    return {"file": table([MEMBER | one for one in members]), "forces": table(rows)}


def send(client, project, files, **params):
    path = f"/v1/projects/{project}/member-batches"
    return client.post(path, params={"models": "ec2_2004", **params}, files=files)


def finished(client, accepted):
    assert accepted.status_code == 202, accepted.text
    job = client.finish(accepted.json()["id"])
    assert job["state"] == "succeeded", job
    return f"/v1/jobs/{job['id']}"


def test_the_floor_fails_and_its_design_mends_it(client, project):
    check = finished(client, send(client, project, FLOOR))
    assert client.get(f"{check}/summary").json() == {
        "verdict": "fail",
        "counts": {"pass": 26, "fail": 4, "incomplete": 0, "not_calculated": 0},
    }
    failing = csv_rows(client.get(f"{check}/results?format=csv&only=noncompliant").content)
    assert {row["name"] for row in failing} == FAILING
    local = run("members", floor.SCHEDULE, "--forces", floor.FORCES, "--models=ec2_2004", "--format=json")
    assert client.every(f"{check}/results", limit=7) == json.loads(local.stdout)

    design = finished(client, send(client, project, FLOOR, solve="stirrups", max_zones=3))
    assert client.get(f"{design}/summary").json()["verdict"] == "pass"
    designs = client.every(f"{design}/results")
    assert all(1 <= len(one["zones"]) <= 3 for one in designs)
    assert all(row["stirrup_zones"] for row in csv_rows(client.get(f"{design}/results?format=csv").content))
    stations = csv_rows(client.get(f"{design}/stations?name=B6").content)
    assert {(row["name"], row["verdict"]) for row in stations} == {("B6", "pass")}

    mended = finished(
        client, send(client, project, FLOOR | {"file": client.get(f"{design}/schedule").content})
    )
    assert [(one["verdict"], one["utilisation"]) for one in client.every(f"{mended}/results")] == [
        ("pass", pytest.approx(one["utilisation"])) for one in designs
    ]
    assert client.conclude(client.post(f"{design}/replay"))["identical"]
    report = client.get(f"/v1/member-batches/{check[-36:]}/report").content
    assert_in_order(report, "Some members fail", "Forces' SHA-256", sha256(FLOOR["forces"][1]), "Elevation")

    stored = [event for event in client.intact_chain(project) if event["action"] == "job.chunk_stored"]
    assert sum(event["subject_id"] == check[-36:] for event in stored) > 1
    assert [client.get(f"{check}/file?part={part}").content for part in FLOOR] == [
        content for _, content in FLOOR.values()
    ]
    assert client.get(f"/v1/projects/{project}/audit/verify").json()["intact"]
    assert verify_export(io.BytesIO(client.get(f"/v1/projects/{project}/export").content))[0].intact


def test_nothing_is_dropped_in_silence(client, project):
    members = [{"name": "=A"}, {"name": "Thin", "b_mm": 3}, {"name": "Bare"}]
    sent = files(members, **{"=A": 50, "Thin": 50, "Stray": 50})
    job = finished(client, send(client, project, sent, models="ec2_2004,aci318_19"))
    shown = client.get(job).json()
    assert (shown["rows_total"], shown["rows_invalid"], shown["force_rows"]) == (3, 1, 10)
    [stray] = (one["message"] for one in shown["warnings"] if one["code"] == "forces_without_member")
    assert "Stray" in stray
    first, second, thin, _, bare, _ = client.every(f"{job}/results", limit=1)
    assert first["utilisation"] == pytest.approx(150 / RESISTANCE_KN)
    assert (thin["status"], thin["row"], bare["verdict"]) == ("invalid", 3, "incomplete")
    assert len(client.get(f"{job}/results?only=invalid").json()["items"]) == 2
    assert client.get(f"{job}/results?only=failing").status_code == 422

    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{job}/results?format=xlsx").content))
    assert (book["Results"]["B2"].value, book["Results"]["B2"].data_type) == ("=A", "s")
    assert ("Warning", stray) in book["About"].values
    stations = pl.read_parquet(client.get(f"{job}/stations?format=parquet").content)
    assert set(stations["name"]) == {"=A"}
    assert stations.height == first["stations"] + second["stations"]
    assert client.get(f"{job}/stations?name=Stray").status_code == 422


def test_forces_without_a_member_withhold_the_jobs_pass(client, project):
    job = finished(client, send(client, project, files([{"name": MARKUP}], **{MARKUP: 50, "Stray": 50})))
    summary = client.get(f"{job}/summary").json()
    assert (summary["verdict"], summary["counts"]["pass"]) == ("incomplete", 1)
    report = client.get(f"/v1/member-batches/{job[-36:]}/report?format=pdf").content
    assert_in_order(report, "Not settled", "Stray", MARKUP)
    assert_in_order(client.get(f"/v1/projects/{project}/report").content, "does not cover", "member batch")


def test_one_workbook_is_the_whole_body(client, project):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for sheet, rows in (
        (book.active, [MEMBER]),
        (book.create_sheet(), [{"name": "B1", **r} for r in FORCES]),
    ):
        for row in (rows[0], *(one.values() for one in rows)):
            sheet.append(list(row))
    book.save(content)
    path = f"/v1/projects/{project}/member-batches"
    job = finished(client, client.post(f"{path}?models=ec2_2004", content=content.getvalue()))
    assert client.every(f"{job}/results")[0]["utilisation"] == pytest.approx(150 / RESISTANCE_KN)
    assert client.get(f"{job}/file?part=forces").status_code == 404
    assert [one["kind"] for one in client.every(path)] == ["member_batch"]


def test_a_mapping_and_a_mix_are_used_and_pinned(client, project):
    sent = {
        "file": table([{name: MEMBER[name] for name in MEMBER if name not in ("cover_mm", "concrete")}]),
        "forces": table([{"name": "B1", **row} for row in FORCES + forces(90, "Other")]).replace(
            b"v_ed_kn", b"Q9"
        ),
    }
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "M", "fck_mpa": 30})["id"]
    body = {"name": "Weekly", "mapping": {"headings": {"Q9": "v_ed (kN)"}, "set": ["cover_mm=30"]}}
    mapping = client.create(f"/v1/projects/{project}/mappings", body)
    assert mapping["mapping"]["set"] == ["cover_mm=30"]
    options = {"mapping_id": mapping["id"], "mix_id": mix, "combinations": "ULS"}
    tried = send(client, project, sent, dry_run=True, **options).json()
    assert (tried["force_rows"], tried["force_columns"][3]["field"], tried["errors"]) == (5, "v_ed_kn", [])
    job, checker = finished(client, send(client, project, sent, **options)), client.colleague("C", "approver")
    assert client.every(f"{job}/results")[0]["utilisation"] == pytest.approx(150 / RESISTANCE_KN)
    assert checker.create(f"{job}/approvals")["decision"] == "approved"

    body["mapping"]["set"] = ["cover_mm=40"]
    client.put(f"/v1/mappings/{mapping['id']}", json=body, headers={"If-Match": "1"})
    client.put(f"/v1/mixes/{mix}", json={"name": "M", "fck_mpa": 20}, headers={"If-Match": "1"})
    assert client.get(job).json()["changed"] == ["mix", "mapping"]
    assert checker.post(f"{job}/approvals").json()["code"] == "out_of_date"
    assert client.conclude(client.post(f"{job}/replay"))["identical"]
    of_beams = client.post(f"/v1/projects/{project}/batches?mapping_id={mapping['id']}", content=mari_csv(1))
    assert of_beams.json()["errors"][0]["field"] == "mapping_id"
    for wrong in ({"set": ["cover_mm=thick"]}, {"forces_column": ["C:nothing"]}):
        assert (
            client.post(f"/v1/projects/{project}/mappings", json=body | {"mapping": wrong}).status_code == 422
        )


def test_a_designs_limits_are_query_parameters(client, project):
    limits = {"stirrup_diameters_mm": "12,16", "stirrup_legs": 2, "max_zones": 1, "max_spacing_mm": 150}
    job = finished(client, send(client, project, files([{}], B1=50), solve="stirrups", **limits))
    assert client.every(f"{job}/results")[0]["zones"] == [
        {"from_mm": 0, "to_mm": 6000, "stirrups": "2L-H12@150"}
    ]


@pytest.mark.parametrize(
    ("params", "field"),
    [
        ({"max_zones": 2}, "max_zones"),
        ({"solve": "stirrups", "max_zones": 0}, "max_zones"),
        ({"solve": "stirrups", "stirrup_legs": "two"}, "stirrup_legs.0"),
        ({"solve": "stirrups", "models": "all"}, "models"),
        ({"solve": "stirrups", "models": "kwak2002"}, "model"),
        ({"moments": "up"}, "moments"),
        ({"set": "cover_mm=thick"}, "set"),
    ],
)
def test_a_wrong_option_is_named_and_stores_nothing(client, project, params, field):
    assert send(client, project, files([{}], B1=50), **params).json()["errors"][0]["field"] == field
    assert len(client.intact_chain(project)) == 1


@pytest.mark.parametrize("parts", [["forces"], ["file", "loads"], ["file", "forces", "forces"]])
def test_a_form_with_other_parts_is_refused(client, project, parts):
    assert send(client, project, [(part, b"a,b\n1,2\n") for part in parts]).json()["code"] == "invalid_form"


def test_a_replay_and_the_chain_find_a_changed_result(service, client, project):
    job = finished(client, send(client, project, files([{}], B1=140)))
    export = client.get(f"/v1/projects/{project}/export").content
    file = zipfile.ZipFile(io.BytesIO(export)).read(f"files/{job[-36:]}/output-0.parquet")
    stored = pl.read_parquet(file)
    passing = pl.col("result").str.replace('"verdict":"fail"', '"verdict":"pass"')
    stored.with_columns(passing).write_parquet(changed := io.BytesIO())
    change = "UPDATE attachments SET content = :c, sha256 = :s WHERE record_id = :id AND role = :role"
    values = {"c": changed.getvalue(), "s": sha256(changed.getvalue()), "id": job[-36:]}
    service.unguarded(change, **values, role="forces_upload")
    mismatch = client.get(f"/v1/projects/{project}/audit/verify").json()["first_mismatch"]
    assert "forces_upload" in mismatch["message"]

    service.unguarded(change, **values, role="output")
    assert "CorruptRecordError" in client.finish(client.post(f"{job}/replay").json()["id"])["error"]
    # With the chain's own hash changed too, only the calculation shows it.
    rehash = "UPDATE audit_events SET content = replace(content, :old, :new) WHERE strpos(content, :id) > 0"
    service.unguarded(rehash, old=sha256(file), new=values["s"], id=values["id"])
    assert client.conclude(client.post(f"{job}/replay"))["differences"] == [
        {"field": "2.B1.ec2_2004.verdict", "before": "pass", "after": "fail"}
    ]
