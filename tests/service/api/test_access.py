import json
import re

import pytest

from tests.support.beams import MARI_PLAIN, ROOT
from tests.support.deployment import Client
from tests.support.member_records import MEMBER
from tests.support.records import one_of_each

PATHS = json.loads((ROOT / "openapi/openapi.json").read_text())["paths"]
ROUTES = [(method, path) for path, methods in PATHS.items() for method in methods if path.startswith("/v1")]


ROLES = ["viewer", "engineer", "approver", "admin"]
CALCULATES_AND_STORES_NOTHING = (
    "/v1/checks",
    "/v1/member-checks",
    "/v1/member-checks/stations",
    "/v1/designs",
    "/v1/members/{member_id}/design",
    *("/v1/studies", "/v1/studies/table", "/v1/studies/figure"),
    "/v1/results/{result_id}/replay",
)


def least_role(method, path):
    if path.startswith("/v1/keys"):
        return "admin"
    if path.startswith("/v1/webhooks"):
        return "engineer"
    if method == "get" or path in CALCULATES_AND_STORES_NOTHING:
        return "viewer"
    return "approver" if path.endswith("/approvals") else "engineer"


@pytest.fixture(scope="module")
def owned(service):
    return one_of_each(service.client("Owner"))


def send(client, method, path, owned):
    """With a body that is valid, so that only the key can be at fault."""
    named, last = {"name": "Taken"}, path.rpartition("/")[2]
    calibration = {**named, "validation_id": owned["validation_id"]}
    mapping = {**named, "mapping": {}}
    bodies = {
        **dict.fromkeys(["{project_id}", "mixes", "{mix_id}"], named),
        **dict.fromkeys(["calibrations", "{calibration_id}"], calibration),
        **dict.fromkeys(["mappings", "{mapping_id}"], mapping),
        **dict.fromkeys(["beams", "{beam_id}"], MARI_PLAIN),
        **dict.fromkeys(["members", "{member_id}"], MEMBER),
        **{last: {"specimen_id": "any", "reason": "Taken"} for last in ("exclusions", "inclusions")},
    }
    query = {"post tests": "?kind=splitting", "get snapshot": "?at=2100-01-01"}.get(f"{method} {last}", "")
    body = None if method == "get" else bodies.get(last, {})
    if path == "/v1/projects/{project_id}/approvals":
        body = {"result_ids": [owned["result_id"]]}
    if last in ("stations", "schedule"):
        owned = {**owned, "result_id": owned["member_result_id"], "job_id": owned["member_batch_id"]}
    return client.request(method, path.format(**owned) + query, json=body, headers={"If-Match": '"1"'})


@pytest.mark.parametrize("authorization", [None, "Bearer sbk_unknown", "Bearer", "Basic YTpi"])
def test_every_route_needs_a_key(service, owned, authorization):
    with Client(service.url, "") as stranger:
        stranger.headers = {"Authorization": authorization} if authorization else {}
        responses = [send(stranger, method, path, owned) for method, path in ROUTES]
    assert {(response.status_code, response.headers["WWW-Authenticate"]) for response in responses} == {
        (401, "Bearer")
    }


@pytest.mark.parametrize("role", ROLES)
def test_every_route_refuses_a_lower_role_and_hides_another_organisations_ids(service, owned, role):
    insider, outsider = service.client("Owner", role, role), service.client(role=role)
    for method, path in ROUTES:
        if ROLES.index(role) < ROLES.index(least_role(method, path)):
            assert send(insider, method, path, owned).status_code == 403, (method, path)
        elif "{" in path:
            assert send(outsider, method, path, owned).status_code == 404, (method, path)
        else:
            assert send(outsider, method, path, owned).status_code in (200, 201, 422), (method, path)


def test_a_viewer_reads_everything_but_the_keys(service, owned):
    viewer = service.client("Owner", "reader", "viewer")
    for method, path in ROUTES:
        if method == "get" and least_role(method, path) == "viewer":
            assert send(viewer, method, path, owned).status_code == 200, path


def test_projects_are_shared_within_an_organisation_only(service, client, owned):
    assert client.every("/v1/projects") == []
    colleague = service.client("Owner", user="checker")
    assert [project["id"] for project in colleague.every("/v1/projects")] == [owned["project_id"]]


def test_an_id_of_another_kind_is_not_found(service, owned):
    assert service.client("Owner").get(f"/v1/beams/{owned['project_id']}").status_code == 404


def test_health_and_the_api_page_need_no_key_and_no_internet(service):
    with Client(service.url, "") as stranger:
        stranger.headers = {}
        assert [stranger.get(f"/health/{probe}").json() for probe in ("live", "ready")] == [
            {"status": "ok"}
        ] * 2
        links = re.findall(r"""(?:src|href)=["']([^"']+)""", stranger.get("/docs").text)
        assert len(links) == 3
        for link in links:
            assert link.startswith("/docs/")
            assert stranger.get(link).raise_for_status().content
