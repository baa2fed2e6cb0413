import hashlib
import json
import statistics

import pytest

from shearbook.calculation.catalogue import MODELS
from shearbook_store.records import attachments
from tests.support.beams import (
    EXAMPLES,
    HEADINGS,
    MARI_PLAIN,
    MARI_ROW,
    capacity,
    csv_rows,
    mari_csv,
    published,
)
from tests.support.processes import run


@pytest.mark.parametrize(
    "sent",
    [
        {"content": mari_csv(1), "headers": {"Content-Type": "text/csv"}},
        {"content": mari_csv(1), "headers": {"Content-Type": "application/x-www-form-urlencoded"}},
        {"files": {"file": ("beams.csv", mari_csv(1))}},
        {"json": [MARI_PLAIN]},
        {"files": {"table": ("beams.json", json.dumps([MARI_PLAIN]).encode())}},
    ],
    ids=["CSV", "curl's default type", "form", "JSON", "JSON in a form"],
)
def test_each_way_of_sending_a_table(client, project, sent):
    response = client.post(f"/v1/projects/{project}/batches?models=mari2014", **sent)
    assert (response.status_code, response.headers["Location"]) == (202, f"/v1/jobs/{response.json()['id']}")
    assert [float(row["mean_kn"]) for row in csv_rows(client.csv(response.json()["id"]))] == [capacity(155.7)]


def test_chunks_come_back_once_and_in_order_as_csv_and_as_pages(client, project):
    job = client.submit(project, mari_csv(250), models="mari2014,sturm2021")
    expected = [
        (index + 2, f"B{index}", model) for index in range(250) for model in ("mari2014", "sturm2021")
    ]
    rows = csv_rows(client.csv(job))
    items = client.every(f"/v1/jobs/{job}/results", limit=130)
    assert [(int(row["row"]), row["name"], row["model"]) for row in rows] == expected
    assert [(item["row"], item["name"], item["model"]) for item in items] == expected
    assert [item["mean_kn"] for item in items] == [float(row["mean_kn"]) for row in rows]


def test_a_batch_is_on_record(service, client):
    project = client.new_project(settings={"gamma_r": 2})
    job = client.finish(client.submit(project, mari_csv(250)))
    assert (job["state"], job["rows_total"], job["rows_done"], job["rows_invalid"]) == (
        "succeeded",
        250,
        250,
        0,
    )
    model = {"id": "mari2014", "version": MODELS["mari2014"].info.version}
    assert (job["models"], job["settings"]["gamma_r"]) == ([model], 2)
    assert job["file_sha256"] == hashlib.sha256(mari_csv(250)).hexdigest()
    assert float(csv_rows(client.csv(job["id"]))[-1]["design_kn"]) == capacity(0.81 * 155.7 / 2)
    assert client.every(f"/v1/projects/{project}/batches") == [job]

    _, created, *chunks, ended = client.intact_chain(project)
    assert (created["details"]["sha256"], ended["action"], len(chunks)) == (job["sha256"], "job.succeeded", 3)
    with service.sessions() as session:
        for chunk in chunks:
            stored = attachments.read(session, job["id"], "output", chunk["details"]["position"])
            assert (
                chunk["details"]["files"][f"output-{chunk['details']['position']}"]
                == hashlib.sha256(stored).hexdigest()
            )


def test_a_wrong_row_is_marked_and_the_others_are_computed(client, project):
    job = client.submit(project, mari_csv(250).replace(b"B148,300", b"B148,0.3"), models="sturm2021,mari2014")
    rows = csv_rows(client.csv(job))
    assert client.finish(job)["rows_invalid"] == 1
    assert sum(row["status"] == "ok" for row in rows) == 2 * 249
    reason = "invalid_value: Row 150, column B: b_mm must be a number from 25 to 10,000 mm. Found: 0.3"
    assert [(row["mean_kn"], row["warnings"]) for row in rows if row["status"] == "invalid"] == [
        ("", reason)
    ] * 2


def test_the_decimal_mark_of_the_whole_file_holds_in_every_chunk(client, project):
    lines = [f"{HEADINGS},v_ed_kn", f"A,{MARI_ROW},0#5", *[f"B,{MARI_ROW},84#100"] * 150]
    content = "\n".join(lines).replace(",", ";").replace("#", ",")
    assert float(csv_rows(client.csv(client.submit(project, content)))[-1]["utilisation"]) == capacity(1)


def test_unused_columns_are_reported_and_kept(client, project):
    job = client.submit(project, f"{HEADINGS},fyy_mpa\n=B1,{MARI_ROW},500\n")
    [row] = csv_rows(client.csv(job))
    assert (row["name"], row["fyy_mpa"]) == ("'=B1", "500")
    assert "nearest field is fy_mpa" in client.finish(job)["warnings"][0]["message"]


def test_the_service_and_the_command_line_write_the_same_csv(client, project):
    served = client.csv(client.submit(project, EXAMPLES.read_bytes(), models="all"))
    assert (
        served.decode().splitlines()
        == run("check", EXAMPLES, "--models=all", "--format=csv").stdout.splitlines()
    )


@pytest.mark.parametrize(
    ("sent", "status", "code"),
    [
        ({"content": b""}, 422, "empty_table"),
        ({"content": b"name,b_mm\nB,300\n"}, 422, "missing_column"),
        ({"content": bytes(range(256))}, 422, "unsupported_format"),
        ({"content": mari_csv(1), "params": {"models": "mari"}}, 422, "unknown_model"),
        ({"content": mari_csv(1), "params": {"model": "mari2014"}}, 422, "invalid_input"),
        ({"files": {"a": ("a", mari_csv(1)), "b": ("b", mari_csv(1))}}, 422, "invalid_form"),
        (
            {"content": b"--a\r\n", "headers": {"Content-Type": "multipart/form-data; boundary=a"}},
            422,
            "invalid_form",
        ),
        ({"content": b"x", "headers": {"Content-Type": "multipart/form-data"}}, 422, "invalid_form"),
        ({"content": b"x" * 2_000_001}, 413, "too_large"),
        ({"files": {"file": ("a", b"x" * 2_000_001)}}, 413, "too_large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refused_file_stores_nothing(client, project, sent, status, code):
    response = client.post(f"/v1/projects/{project}/batches", **sent)
    assert (response.status_code, response.json()["code"]) == (status, code)
    assert len(client.intact_chain(project)) == 1


def test_a_finished_job_cannot_be_cancelled(client, project):
    job = client.finish(client.submit(project, mari_csv(1)))["id"]
    assert client.post(f"/v1/jobs/{job}/cancel").status_code == 409
    assert client.finish(job)["state"] == "succeeded"


def test_an_unknown_format_names_those_that_exist(client, project):
    response = client.get(f"/v1/jobs/{client.submit(project, mari_csv(1))}/results?format=pdf")
    [error] = response.json()["errors"]
    assert (response.status_code, error["field"]) == (422, "format")
    assert error["message"] == "must be one of json, csv, xlsx, parquet"


@pytest.mark.parametrize(("model", "mean", "cov"), [("mari2014", 1.057, 0.133), ("sturm2021", 1.104, 0.275)])
def test_published_tests_through_a_worker(client, project, model, mean, cov):
    rows = csv_rows(client.csv(client.submit(project, published("rc_slender.csv").read_bytes(), model)))
    ratios = [float(row["test_over_prediction"]) for row in rows]
    found = statistics.mean(ratios), statistics.stdev(ratios) / statistics.mean(ratios)
    assert (len(rows), found) == (256, pytest.approx((mean, cov), abs=0.0005))
    for row in rows:
        assert ("size_effect" in row["warnings"]) == (model == "sturm2021" and float(row["d_mm"]) >= 600)
