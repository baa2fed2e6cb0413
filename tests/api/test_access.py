import json
import re

import pytest

from tests.support.beams import MARI_PLAIN, ROOT, beams_as_tested, mari_csv
from tests.support.deployment import Client

PATHS = json.loads((ROOT / "openapi/openapi.json").read_text())["paths"]
ROUTES = [(method, path) for path, methods in PATHS.items() for method in methods if path.startswith("/v1")]


@pytest.fixture(scope="module")
def owned(service):
    owner = service.client("Owner")
    project = owner.new_project()
    beam = owner.create(f"/v1/projects/{project}/beams", MARI_PLAIN)["id"]
    result = owner.create(f"/v1/beams/{beam}/results")["results"][0]["id"]
    job = owner.finish(owner.submit(project, mari_csv(1)))["id"]
    mix = owner.create(f"/v1/projects/{project}/mixes", {"name": "M"})["id"]
    test = owner.create(f"/v1/mixes/{mix}/tests?kind=splitting", {"fsp_mpa": 3})["id"]
    owner.create(f"/v1/projects/{project}/beams", {**MARI_PLAIN, "v_ed_kn": 100})
    search = {"beam_ids": [owner.every(f"/v1/projects/{project}/beams")[1]["id"]], "models": ["ec2_2004"]}
    validation = owner.validate(project, beams_as_tested(6, 1))["id"]
    calibration = {"name": "C", "validation_id": validation}
    return {
        "validation_id": validation,
        "model": "mari2014",
        "calibration_id": owner.create(f"/v1/projects/{project}/calibrations", calibration)["id"],
        "optimisation_id": owner.optimise(project, search)["id"],
        "mix_id": mix,
        "test_id": test,
        "project_id": project,
        "beam_id": beam,
        "result_id": result,
        "job_id": job,
    }


def send(client, method, path, owned):
    bodies = {
        "/v1/projects/{project_id}/calibrations": {"name": "Taken", "validation_id": owned["validation_id"]},
        "/v1/calibrations/{calibration_id}": {"name": "Taken", "validation_id": owned["validation_id"]},
        "/v1/projects/{project_id}": {"name": "Taken"},
        "/v1/projects/{project_id}/mixes": {"name": "Taken"},
        "/v1/mixes/{mix_id}": {"name": "Taken"},
        "/v1/beams/{beam_id}/results": {},
        "/v1/projects/{project_id}/optimisations": {},
        "/v1/optimisations/{optimisation_id}/adopt": {},
        "/v1/mixes/{mix_id}/exclusions": {"specimen_id": "any", "reason": "Taken"},
    }
    body = None if method == "get" else bodies.get(path, MARI_PLAIN)
    path += "?kind=splitting" * path.endswith("/tests")
    return client.request(method, path.format(**owned), json=body, headers={"If-Match": '"1"'})


@pytest.mark.parametrize("authorization", [None, "Bearer sbk_unknown", "Bearer", "Basic YTpi"])
def test_every_route_needs_a_key(service, owned, authorization):
    with Client(service.url, "") as stranger:
        stranger.headers = {"Authorization": authorization} if authorization else {}
        responses = [send(stranger, method, path, owned) for method, path in ROUTES]
    assert {(response.status_code, response.headers["WWW-Authenticate"]) for response in responses} == {
        (401, "Bearer")
    }


@pytest.mark.parametrize(("method", "path"), [route for route in ROUTES if "{" in route[1]])
def test_another_organisations_ids_are_not_found(client, owned, method, path):
    assert send(client, method, path, owned).status_code == 404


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
