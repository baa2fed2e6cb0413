"""A key that is limited to some projects, against every operation of the OpenAPI document."""

import json
from uuid import uuid4

import pytest

from tests.service.api.test_access import PATHS, send
from tests.support.beams import MARI_PLAIN, ROOT, beams_as_tested
from tests.support.deployment import Client
from tests.support.member_records import FORCES, MEMBER
from tests.support.processes import run
from tests.support.records import one_of_each

SCHEMAS = json.loads((ROOT / "openapi/openapi.json").read_text())["components"]["schemas"]
OPERATIONS = {
    found["operationId"]: (method, path, found)
    for path, methods in PATHS.items()
    for method, found in methods.items()
}
# An operation with an id in its path must answer 404. Every other is in one of these three.
READS_NO_PROJECT = {
    *("live", "ready", "metrics", "listModels", "getTemplate", "listSigningKeys"),
    *("checkBeam", "checkMember", "checkMemberStations", "designBeams"),
    *("studyBeam", "tabulateStudy", "drawStudy"),
}
FORBIDDEN = {"createProject", "issueKey", "listKeys", "listKeyEvents", "getKey", "revokeKey"}
TESTED_APART = {"listProjects", "createWebhook", "listWebhooks"}  # the last two in test_webhooks.py

UPLOADS = {
    "createBatch": [MARI_PLAIN],
    "createImport": [MARI_PLAIN],
    "createValidation": beams_as_tested(6, 1),
    "createMemberBatch": [{**MEMBER, "forces": FORCES}],
}
# By operation and field, what a request holds that names this id outside its path.
NAMING = {
    **{
        (operation, field): lambda one, field=field, body=body: {"json": body, "params": {field: one}}
        for operation, body in UPLOADS.items()
        for field in ("mix_id", "mapping_id")
    },
    **{
        (verb + kind, field): lambda one, field=field, body=body: {"json": {**body, field: one}}
        for verb in ("create", "revise")
        for kind, field, body in (
            ("Project", "calibration_id", {"name": "P"}),
            ("Beam", "mix_id", MARI_PLAIN),
            ("Member", "mix_id", MEMBER),
            ("Calibration", "validation_id", {"name": "C"}),
        )
    },
    **{
        (operation, field): lambda one, field=field: {"params": {field: one}}
        for operation, field in (
            ("createImport", "upload_id"),
            ("getUpload", "mix_id"),
            ("getUpload", "mapping_id"),
        )
    },
    ("excludeSpecimen", "specimen_id"): lambda one: {"json": {"specimen_id": one, "reason": "Cracked"}},
    ("includeSpecimen", "specimen_id"): lambda one: {"json": {"specimen_id": one, "reason": "Sound"}},
    ("createOptimisation", "beam_ids"): lambda one: {"json": {"beam_ids": [one]}},
    ("createOptimisation", "member_ids"): lambda one: {"json": {"member_ids": [one]}},
    ("createOptimisation", "mix_id"): lambda one: {"json": {"mixes": [{"mix_id": one}]}},
    ("judgeResults", "result_ids"): lambda one: {"json": {"result_ids": [one]}},
    ("compareRevisions", "from_id"): lambda one: {"params": {"from_id": one}},
    ("issueKey", "project_ids"): lambda one: {"json": {"user": "me", "role": "admin", "project_ids": [one]}},
}


def fields_of(schema, seen):
    if isinstance(schema, list):
        for part in schema:
            yield from fields_of(part, seen)
    elif isinstance(schema, dict):
        if (name := schema.get("$ref", "").rpartition("/")[2]) and name not in seen:
            yield from fields_of(SCHEMAS[name], seen | {name})
        yield from schema.get("properties", ())
        yield from fields_of(list(schema.values()), seen)


@pytest.fixture(scope="module")
def admin(service):
    return service.client(user="boss", role="admin")


@pytest.fixture(scope="module")
def mine(admin):
    return one_of_each(admin)


@pytest.fixture(scope="module")
def theirs(admin):
    return one_of_each(admin)


@pytest.fixture(scope="module")
def limited(service, admin, mine):
    """With the highest role, so that only the limit can refuse it."""
    body = {"user": "outsider", "role": "admin", "project_ids": [mine["project_id"]]}
    with Client(service.url, admin.create("/v1/keys", body)["key"]) as client:
        yield client


def test_every_operation_answers_as_if_another_project_did_not_exist(service, limited, theirs):
    stranger = service.client(role="admin")
    for name, (method, path, _) in OPERATIONS.items():
        if name in FORBIDDEN:
            refused = (
                limited.post(path, json={"name": "P"})
                if name == "createProject"
                else send(limited, method, path, theirs)
            )
            assert (refused.status_code, "is limited" in refused.text) == (403, True), name
        elif "{" in path:
            answer = send(limited, method, path, theirs)
            assert answer.status_code == 404, name
            assert answer.json() == send(stranger, method, path, theirs).json(), name
        else:
            assert name in READS_NO_PROJECT | TESTED_APART, f"Say here what {name} gives a limited key."


def test_every_id_in_a_body_or_a_query_is_refused_as_an_unknown_one_is(limited, mine, theirs):
    for name, (method, path, found) in OPERATIONS.items():
        in_query = [one["name"] for one in found.get("parameters", []) if one["in"] == "query"]
        for field in {*in_query, *fields_of(found.get("requestBody"), set())}:
            # The next test has this one, which is a filter and refuses nothing.
            if not field.endswith(("_id", "_ids")) or (name, field) == ("listStandings", "subject_id"):
                continue
            assert (name, field) in NAMING, f"Say here how {name} is given its {field}."
            url, answers = path.format(**mine), []
            headers = {"If-Match": limited.get(url).headers["ETag"]} if method == "put" else {}
            for one in theirs[field.removesuffix("s").replace("from_", "beam_")], str(uuid4()):
                answer = limited.request(method, url, headers=headers, **NAMING[name, field](one))
                assert answer.status_code in (403, 404, 422), (name, field, answer.text)
                assert name in FORBIDDEN or one in answer.text or field in answer.text, answer.text
                answers.append(answer.text.replace(one, "ID"))
            assert answers[0] == answers[1], (name, field)


def test_a_filter_by_another_projects_beam_finds_nothing(limited, mine, theirs):
    standings = f"/v1/projects/{mine['project_id']}/standings"
    own, other, unknown = (
        limited.get(standings, params={"subject_id": one}).raise_for_status().json()
        for one in (mine["beam_id"], theirs["beam_id"], str(uuid4()))
    )
    assert (len(own["items"]), other["items"], other) == (1, [], unknown)


def test_it_reads_its_own_project_whole_and_no_answer_names_another(limited, mine, theirs):
    assert [project["id"] for project in limited.every("/v1/projects")] == [mine["project_id"]]
    hidden = set(theirs.values()) - set(mine.values())
    for name, (method, path, _) in OPERATIONS.items():
        if method == "get" and name not in FORBIDDEN | {"getWebhook", "listWebhookDeliveries"}:
            answer = send(limited, method, path, mine)
            assert answer.status_code == 200, name
            assert not [one for one in hidden if one.encode() in answer.content], name


def test_it_works_in_its_own_project(limited, mine):
    project = mine["project_id"]
    limited.create(f"/v1/projects/{project}/beams", {**MARI_PLAIN, "mix_id": mine["mix_id"]})
    assert limited.conclude(limited.post(f"/v1/projects/{project}/calculations", json={}))
    limited.create(f"/v1/jobs/{mine['job_id']}/approvals")
    assert limited.get(f"/v1/projects/{project}/audit/verify").json()["intact"]


def test_it_gets_no_answer_that_was_kept_for_another_key_of_its_user(admin, mine, theirs):
    wide, narrow = admin.colleague("twice"), admin.colleague("twice", "engineer", [mine["project_id"]])
    request = {"json": {"name": "M"}, "headers": {"Idempotency-Key": "one"}}
    answers = [one.post(f"/v1/projects/{theirs['project_id']}/mixes", **request) for one in (wide, narrow)]
    assert [answer.status_code for answer in answers] == [201, 404]


def test_the_limit_is_listed_and_is_in_the_keys_event(admin, limited, mine):
    keys = {key["user"]: key for key in admin.every("/v1/keys")}
    events = {event["subject_id"]: event["details"] for event in admin.every("/v1/keys/audit")}
    assert (keys["outsider"]["project_ids"], keys["boss"]["project_ids"]) == ([mine["project_id"]], None)
    assert events[keys["outsider"]["id"]]["project_ids"] == [mine["project_id"]]
    assert "project_ids" not in events[keys["boss"]["id"]]


def test_a_limit_must_name_the_organisations_own_projects(admin, mine, project):
    for wrong, field in (
        ([], "project_ids"),
        (["none"], "project_ids.0"),
        ([mine["beam_id"]], "project_ids.0"),
        ([mine["project_id"], project], "project_ids.1"),
    ):
        refused = admin.post("/v1/keys", json={"user": "Ann", "role": "viewer", "project_ids": wrong})
        assert [error["field"] for error in refused.json()["errors"]] == [field]


def test_the_command_line_limits_a_key(service):
    owner = service.client(organisation := str(uuid4()))
    first, _, third = (owner.new_project() for _ in range(3))
    command = "keys", "create", "--user=Ann", f"--project={first}", f"--project={third}"
    issued = run(*command, f"--organisation={organisation}", **service.variables)
    with Client(service.url, issued.stdout.strip()) as ann:
        assert [project["id"] for project in ann.every("/v1/projects")] == [first, third]
    refused = run(*command, **service.variables)
    assert (refused.returncode, refused.stdout, f"{first} is not" in refused.stderr) == (2, "", True)
