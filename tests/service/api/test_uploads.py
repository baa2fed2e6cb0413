"""Held files, their columns, and an import that is held to its preview."""

import pytest

from tests.support import floor
from tests.support.projects import beams_csv, imported

UNITLESS = b"name,x,V\nB1,0,100\nB1,6,-100\n"


def held(client, project, **files):
    return client.post(f"/v1/projects/{project}/uploads", files=files).raise_for_status().json()["id"]


def fields(table):
    return {one["letter"]: (one["field"], one["unit"]) for one in table["columns"]}


def test_an_import_of_held_files_does_only_what_its_preview_showed(client, project):
    imported(client, project, beams_csv({"B1": 100}))
    upload = held(client, project, file=("week 2.csv", beams_csv({"B1": 200, "B2": 100}).encode()))

    def send(**query):
        return client.post(f"/v1/projects/{project}/imports", params={"upload_id": upload, **query})

    seen = send(dry_run=True).json()
    assert seen["differences"] == {"B1": [{"field": "v_ed_kn", "before": 100, "after": 200}]}
    assert send(plan_sha256=seen["plan_sha256"], column="J:v_ed (kip)").json()["code"] == "plan_changed"
    # B1 is still listed as changed, but the import would now replace an edit that nobody was shown.
    imported(client, project, beams_csv({"B1": 150}))
    refused = send(plan_sha256=seen["plan_sha256"])
    assert (refused.status_code, len(client.every(f"/v1/projects/{project}/beams"))) == (409, 1)
    accepted = send(plan_sha256=send(dry_run=True).json()["plan_sha256"])
    assert (accepted.json()["filename"], client.conclude(accepted)["new"]) == ("week 2.csv", ["B2"])


def test_an_upload_belongs_to_its_project_and_takes_no_second_body(client, project):
    upload, other = held(client, project, file=("a.csv", b"name\nB1\n")), client.new_project()
    assert client.get(f"/v1/projects/{other}/uploads/{upload}").status_code == 404
    assert client.post(f"/v1/projects/{other}/imports?upload_id={upload}").status_code == 404
    both = client.post(f"/v1/projects/{project}/imports?upload_id={upload}", content=beams_csv({"B1": 1}))
    assert both.json()["errors"][0]["field"] == "upload_id"


def test_the_columns_of_refused_files_are_shown_and_follow_the_options(client, project):
    upload = held(client, project, file=("s.csv", floor.SCHEDULE.read_bytes()), forces=("f.csv", UNITLESS))
    path = f"/v1/projects/{project}/uploads/{upload}"
    assert client.post(f"/v1/projects/{project}/imports?upload_id={upload}&dry_run=true").status_code == 422
    found = client.get(path).json()
    assert (found["kind"], fields(found["table"])["D"]) == ("members", ("length_mm", "m"))
    assert fields(found["forces"]) == {"A": ("name", None), "B": ("x_mm", None), "C": ("v_ed_kn", None)}
    assert found["forces"]["columns"][2]["cells"] == ["100", "-100"]
    mended = client.get(path, params={"forces_units": "kip,ft", "column": "K:ignore"}).json()
    assert (fields(mended["forces"])["C"], fields(mended["table"])["K"]) == (("v_ed_kn", "kip"), (None, None))
    assert fields(client.get(path, params={"column": "ZZ:nothing"}).json()["table"]) == fields(found["table"])


@pytest.mark.parametrize("content", [b"", b"\n\n", b"\x00\xff", b"[{", b"name\n"])
def test_a_file_with_no_table_is_held_and_then_refused(client, project, content):
    upload = held(client, project, file=("a.csv", content))
    assert client.get(f"/v1/projects/{project}/uploads/{upload}").json()["files"]["file"]["size"] == len(
        content
    )
    assert client.post(f"/v1/projects/{project}/imports?upload_id={upload}").status_code == 422


def test_a_design_envelopes_columns_are_shown_as_it_is_read(client, project):
    envelope = b"Label,Location,Shear Force (kN)\n" + b"B3,End-I,90\nB3,Middle,40\nB3,End-J,95\n"
    # The second schedule is refused, for its two widths.
    for schedule in (floor.SCHEDULE.read_bytes(), b"name,b,b,h,top\nB3,300,300,500,2H20\n"):
        upload = held(client, project, file=("s.csv", schedule), forces=("f.csv", envelope))
        found = client.get(f"/v1/projects/{project}/uploads/{upload}").json()["forces"]
        assert (found["is_fixed"], fields(found)["C"]) == (True, ("shear_kn", "kn"))
