"""The OpenAPI document against the live service."""

import importlib
import io
import json
import subprocess

from tests.support.beams import MARI_PLAIN, ROOT, capacity, csv_rows, mari_csv
from tests.support.member_records import FORCES, MEMBER
from tests.support.processes import BIN, environment
from tests.support.records import one_of_each

DOCUMENT = ROOT / "openapi/openapi.json"
SPEC = json.loads(DOCUMENT.read_text())
OPERATIONS = [
    (method, path, found) for path, methods in SPEC["paths"].items() for method, found in methods.items()
]
CONFORMING = "status_code", "content_type", "response_headers", "response_schema"
CHECKS = ",".join(["not_a_server_error", *(f"{part}_conformance" for part in CONFORMING)])


def tool(*command, cwd):
    ended = subprocess.run(
        [BIN / command[0], *command[1:]], cwd=cwd, env=environment(), capture_output=True, text=True
    )
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout + ended.stderr


def test_the_service_serves_the_committed_document(client):
    assert client.get("/openapi.json").json() == client.get("/docs/openapi.json").json() == SPEC


def test_every_list_has_a_cursor_and_a_filter_and_every_creation_a_retry_key():
    for _, path, found in OPERATIONS:
        named = {one["name"] for one in found.get("parameters", []) if one["in"] != "path"}
        if 'Page"' in json.dumps(found["responses"]):
            assert named > {"cursor", "limit"}, path
        if found["responses"].keys() & {"201", "202"}:
            assert "Idempotency-Key" in named, path


def test_no_optional_field_of_a_request_has_a_default_which_typescript_would_require():
    schemas = SPEC["components"]["schemas"]
    for name in (*(name for name in schemas if name.endswith("Request")), "Beam", "Settings", "Ec2004"):
        assert [field for field, found in schemas[name]["properties"].items() if "default" in found] == []
    assert schemas["Ec2004"]["properties"]["gamma_c"]["description"].endswith("Default: `1.5`.")


def test_every_example_works(service):
    admin = service.client(role="admin")
    ids, checker = one_of_each(admin), admin.colleague("second checker", "approver")
    ids["url"] = service.receiver.inbox().url
    ids["result_ids"] = [ids["member_result_id"]]
    ids["record_id"] = admin.create(f"/v1/projects/{ids['project_id']}/beams", MARI_PLAIN)["id"]
    admin.post(f"/v1/records/{ids['record_id']}/archive").raise_for_status()
    # Judging and adopting come before the edits that would put their subjects out of date.
    for method, path, found in sorted(
        OPERATIONS, key=lambda one: ("approvals" not in one[1], "adopt" not in one[1])
    ):
        if "requestBody" in found:
            example = found["requestBody"]["content"]["application/json"]["example"]
            body = example | {name: ids[name] for name in example.keys() & ids}
            url = path.format(**ids) + "?kind=en14651" * path.endswith("tests")
            headers = {"If-Match": admin.get(url).headers["ETag"]} if method == "put" else {}
            answer = (checker if path.endswith("approvals") else admin).request(
                method, url, json=body, headers=headers
            )
            assert answer.is_success, (path, answer.text)


def test_schemathesis_finds_no_server_error_and_no_mismatch(service, tmp_path):
    admin = service.client(role="admin")
    ids = one_of_each(admin) | {"record_id": admin.new_project(), "If-Match": "1"}
    known = "".join(f'"{name}" = "{value}"\n' for name, value in ids.items())
    (tmp_path / "schemathesis.toml").write_text(f"[parameters]\n{known}")
    bounds = "--phases examples,fuzzing --seed 1 --max-examples 4 --no-shrink --request-timeout 60"
    options = f"--url {service.url} --checks {CHECKS} --generation-database none --suppress-health-check all"
    key = f"--header=Authorization: {admin.headers['Authorization']}"
    report = tool("schemathesis", "run", DOCUMENT, key, *bounds.split(), *options.split(), cwd=tmp_path)
    assert f"Tested: {len(OPERATIONS)}" in report


def test_a_generated_client_drives_a_whole_flow(service, client, tmp_path, monkeypatch):
    config = ROOT / "openapi/python-client.json"
    options = "--path", DOCUMENT, "--meta", "none", "--output-path", "generated", "--config", config
    assert "Warning" not in tool("openapi-python-client", "generate", *options, cwd=tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    package, models, types = (
        importlib.import_module(f"generated{name}") for name in ("", ".models", ".types")
    )
    key = client.headers["Authorization"].split()[1]

    with package.AuthenticatedClient(service.url, token=key, httpx_args={"trust_env": False}) as generated:

        def call(operation, *ids, **arguments):
            answer = importlib.import_module(f"generated.api.{operation}").sync_detailed(
                *ids, client=generated, **arguments
            )
            assert answer.status_code < 300, answer.content
            return answer.parsed

        project = call(
            "projects.create_project", body=models.ProjectRequest(name="Car park"), idempotency_key="1"
        ).id
        mix = call(
            "mixes.create_mix", project, body=models.MixRequest(name="C27", fcm_mpa=35, aggregate_mm=20)
        ).id
        fields = models.BeamRequest(b_mm=300, h_mm=500, d_mm=450, a_mm=1575, as_mm2=2454, mix_id=str(mix))
        beam = call("beams.create_beam", project, body=fields).id
        [result] = call("results.create_results", beam, body=models.ModelChoice(models=["mari2014"])).results
        assert (result.mean_kn, result.mix_id) == (capacity(155.7), mix)
        job = call(
            "batches.create_batch", project, body=types.File(io.BytesIO(mari_csv(2))), models=["mari2014"]
        ).id
        assert call("jobs.get_job", job, wait=60).state == "succeeded"
        assert [row.mean_kn for row in call("jobs.get_job_results", job).items] == capacity([155.7] * 2)
        table = call("jobs.get_job_results_file", job).payload.read()
        assert [row["name"] for row in csv_rows(table)] == ["B0", "B1"]
        typed = models.CreateBatchJsonBody([models.Beam.from_dict(MARI_PLAIN)])
        assert call("batches.create_batch", project, body=typed).rows_total == 1
        report = call("reports.get_result_report", result.id, format_=models.GetResultReportFormat.PDF)
        assert report.payload.read().startswith(b"%PDF")
        body = models.MemberRequest.from_dict({**MEMBER, "forces": FORCES})
        member = call("members.create_member", project, body=body).id
        [of_member] = call(
            "results.create_member_results", member, body=models.ModelChoice(["ec2_2004"])
        ).results
        assert call("results.get_result", of_member.id).member_id == member
        assert call("results.get_result", result.id).beam_id == beam
        schedule = models.CreateMemberBatchJsonBody.from_dict({"members": [body.to_dict()]})
        job = call("members.create_member_batch", project, body=schedule, models=["ec2_2004"]).id
        assert call("jobs.get_job", job, wait=60).state == "succeeded"
        assert call("jobs.get_job_results", job).items[0].governing == of_member.governing
        assert call("audit.verify_project", project).intact
