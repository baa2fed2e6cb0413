import html
import re

import pytest

from tests.support.pages import text_of
from tests.support.projects import BEAM, beams_csv, imported


@pytest.fixture
def project(client):
    return client.new_project(governing_model="ec2_2004")


def names(page):
    return re.findall(r'<th scope="row".*?<bdi>(.*?)</bdi>', page.text)


def test_an_engineer_creates_a_project(pages, client):
    assert "No projects yet" in text_of(pages.get("/app"))
    blank = pages.submit("/app/new-project", {"name": " ", "governing_model": "aci318_19"})
    assert (blank.status_code, "Must not be blank" in text_of(blank)) == (422, True)
    assert 'value="aci318_19" selected' in blank.text
    made = pages.submit("/app/new-project", {"name": "Car park", "governing_model": "aci318_19"})
    [stored] = client.every("/v1/projects")
    assert (made.url.path, stored["governing_model"]) == (f"/app/projects/{stored['id']}", "aci318_19")
    assert "No members or beams yet" in text_of(made)


def test_the_worst_come_first_and_the_pages_keep_the_filter(pages, client, project):
    # The stirrups carry 384 kN.
    imported(client, project, beams_csv({f"B{n}": 100 + n for n in range(52)} | {"C1": 100, "B99": 450}))
    first = pages.get(f"/app/projects/{project}", params={"search": "b", "scope": "ignored"})
    assert names(first)[:3] == ["B99", "B51", "B50"]
    assert re.search(r"1 to 50 of 53 .* B99 Fail 1\.17\d Shear resistance", text_of(first))
    following = html.unescape(re.search(r'rel="next" href="(.*?)"', first.text)[1])
    assert names(pages.get(following)) == ["B2", "B1", "B0"]
    assert "Nothing matches" in text_of(pages.get(f"/app/projects/{project}?state=incomplete"))
    assert "Tests Fail ec2_2004 54 1 0 0 0 0" in text_of(pages.get("/app"))


def test_what_has_no_current_result_is_no_pass_until_it_is_calculated(pages, client, project):
    imported(client, project, beams_csv({"B1": 100}))
    [beam] = client.every(f"/v1/projects/{project}/beams")
    client.put(
        f"/v1/beams/{beam['id']}", json={**BEAM, "name": "B1", "v_ed_kn": 450}, headers={"If-Match": "1"}
    )
    client.create(f"/v1/projects/{project}/beams", {**BEAM, "name": "B2", "v_ed_kn": 100})
    said = text_of(pages.get(f"/app/projects/{project}"))
    assert said.startswith("Tests Incomplete")
    assert "B1 Out of date – Changed since it was calculated: beam Not reviewed B2 Not calculated –" in said
    started = pages.submit(f"/app/projects/{project}/calculate")
    client.finish(job := started.url.params["job"])
    said = text_of(pages.get(started.url))
    assert re.search("Calculated 2 results.* B1 Fail .* B2 Pass", said)
    late = pages.submit(f"/app/jobs/{job}/cancel", {"next": f"/projects/{project}"})
    assert "had already ended" in text_of(late)
    assert "had already ended" not in text_of(pages.get(late.url))


def test_a_pass_with_a_grave_warning_is_not_shown_green(pages, client, project):
    deep_slab = {**BEAM, "name": "B1", "v_ed_kn": 100, "member_type": "slab"}
    client.create(f"/v1/beams/{client.create(f'/v1/projects/{project}/beams', deep_slab)['id']}/results")
    for page in (pages.get("/app"), pages.get(f"/app/projects/{project}")):
        assert "Tests Pass, with warnings" in text_of(page)
        assert "badge good" not in page.text


def test_a_viewer_is_offered_no_action_and_is_refused_each(signed_in, client, project):
    client.create(f"/v1/projects/{project}/beams", BEAM)
    viewer, path = signed_in(client.colleague("reader", "viewer")), f"/app/projects/{project}"
    for page in ("/app", "/app/new-project", path, f"{path}/settings"):
        assert re.findall(r'method="post" action="(.*?)"', viewer.get(page).text) == ["/app/sign-out"]
    for action in ("/app/new-project", f"{path}/calculate", f"{path}/settings"):
        refused = viewer.submit(action, {"name": "Taken", "revision": "1"})
        assert (refused.status_code, "needs the role engineer" in text_of(refused)) == (403, True)


def test_a_sign_in_sees_only_its_keys_projects(signed_in, service, client, project):
    other = client.create("/v1/projects", {"name": "Other"})["id"]
    limited = signed_in(client.colleague("outside", "engineer", [project]))
    listed = limited.get("/app")
    assert (names(listed), "New project" in listed.text) == (["Tests"], False)
    for pages in (limited, signed_in(service.client())):
        assert pages.get(f"/app/projects/{other}").status_code == 404


def test_another_annex_brings_its_values_and_keeps_the_projects_own(pages, client):
    project = client.new_project(settings={"gamma_r": 2, "ec2_2004": {"annex": "de", "gamma_s": 1.2}})
    path, form = f"/app/projects/{project}/settings", {"name": "Renamed", "annex": "", "revision": "1"}
    assert "ec2_2004.gamma_s 1.2" in text_of(pages.get(path))
    assert client.get(f"/v1/projects/{project}").json()["settings"]["ec2_2004"]["alpha_cc"] == 0.85
    assert "settings are saved" in text_of(pages.submit(path, form))
    settings = client.get(f"/v1/projects/{project}").json()["settings"]
    own = settings["ec2_2004"]
    assert (settings["gamma_r"], own["annex"], own["gamma_s"], own["alpha_cc"]) == (2, None, 1.2, 1)
    stale = pages.submit(path, {**form, "name": "Typed meanwhile"})
    assert (stale.status_code, 'value="Typed meanwhile"' in stale.text) == (412, True)
    assert client.get(f"/v1/projects/{project}").json()["name"] == "Renamed"
