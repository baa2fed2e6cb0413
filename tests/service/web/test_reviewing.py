"""The checker's page."""

import pytest

from tests.support.page_forms import form_of, sent
from tests.support.pages import text_of
from tests.support.projects import beams_csv, imported, standing

MARKUP = "<img src=x onerror=alert(1)>"
APPROVE, REJECT = {"decision": "approved"}, {"decision": "rejected"}


@pytest.fixture
def project(client):
    project = client.new_project(governing_model="ec2_2004")
    imported(client, project, beams_csv({"B1": 100, MARKUP: 110, "Fails": 450, "No force": ""}))
    return project


@pytest.fixture
def checker(signed_in, client):
    return signed_in(client.colleague("Ann", "approver"))


def latest(client, project):
    return {one["name"]: one for one in client.every(f"/v1/projects/{project}/results")}


def test_only_passes_are_ticked_and_only_the_ticked_are_approved(checker, client, project):
    review = f"/app/projects/{project}/review"
    page = checker.get(review)
    assert form_of(page, "shown")[1]["result_ids"] == []
    assert "Tick the results first" in text_of(sent(checker, page, "shown", APPROVE))
    assert MARKUP in text_of(page)
    assert "<img src=x" not in page.text
    page = checker.get(f"{review}?tick=passing")
    imported(client, project, beams_csv({"Later": 100}))
    assert "2 results are approved" in text_of(sent(checker, page, "shown", APPROVE | {"comment": "Fine"}))
    assert {name for name, one in latest(client, project).items() if one["approval"]} == {"B1", MARKUP}


def test_a_result_that_has_changed_since_it_was_shown_is_refused_by_name(checker, client, project):
    page = checker.get(f"/app/projects/{project}/review?tick=passing")
    alone = checker.get(f"/app/beams/{latest(client, project)['B1']['beam_id']}")
    imported(client, project, beams_csv({"B1": 300}))
    refused = sent(checker, page, "shown", APPROVE | {"comment": "Fine"})
    assert (refused.status_code, "These are out of date: B1." in text_of(refused)) == (409, True)
    kept = form_of(refused, "shown")[1]
    assert (kept["result_ids"], kept["comment"]) == ([latest(client, project)[MARKUP]["id"]], "Fine")
    assert sent(checker, page, "shown", REJECT | {"comment": "Too light"}).status_code == 409
    assert "no longer current" in text_of(sent(checker, alone, "result_id", APPROVE))
    assert not any(one["approval"] for one in latest(client, project).values())


def test_a_rejection_is_shown_until_its_answer_is_approved(checker, client, project):
    review, one = f"/app/projects/{project}/review", {"result_ids": latest(client, project)["B1"]["id"]}
    page = checker.get(review)
    assert "Say in the comment why" in text_of(sent(checker, page, "shown", REJECT | one))
    page = sent(checker, page, "shown", REJECT | one | {"comment": "Plant load is missing"})
    assert "Rejected, and not yet answered (1)" in text_of(page)
    imported(client, project, beams_csv({"B1": 140}))
    page = checker.get(f"{review}?tick=passing")
    for said in ("Answers a rejection", "Plant load is missing", "100 kN → became 140 kN"):
        assert said in text_of(page)
    answer = latest(client, project)["B1"]
    assert answer["id"] not in form_of(page, "shown")[1]["result_ids"]
    sent(checker, checker.get(f"/app/beams/{answer['beam_id']}"), "result_id", APPROVE).raise_for_status()
    imported(client, project, beams_csv({"B1": 150}))
    said = text_of(checker.get(review))
    assert ("Approved by Ann" in said, "140 kN → became 150 kN" in said) == (True, True)
    assert "Answers a rejection" not in said


def test_an_approval_does_not_overrule_a_rejection_that_was_not_shown(checker, client, project):
    result = latest(client, project)["B1"]
    page = checker.get(f"/app/beams/{result['beam_id']}")
    client.colleague("Ben", "approver").create(f"/v1/results/{result['id']}/approvals", REJECT)
    page = sent(checker, page, "result_id", APPROVE)
    assert "rejected since you were shown it" in text_of(page)
    assert "The result is approved" in text_of(sent(checker, page, "result_id", APPROVE))


def test_a_removal_awaits_acceptance(pages, checker, client, project):
    beam = latest(client, project)["Fails"]["beam_id"]
    sent(
        pages, pages.get(f"/app/beams/{beam}/history"), "/archive", {"reason": "Not built"}
    ).raise_for_status()
    page = checker.get(f"/app/projects/{project}/review")
    assert ("Fails It failed by engineer" in text_of(page), "Not built" in text_of(page)) == (True, True)
    for step in ("restore", "archive?reason=Another reason"):
        client.post(f"/v1/records/{beam}/{step}").raise_for_status()
    page = sent(checker, page, "at", APPROVE)
    assert (page.status_code, standing(client, project)[1]["archived_failing"]) == (409, 1)
    assert "The removal is accepted" in text_of(sent(checker, page, "at", APPROVE))
    assert "archived_failing" not in standing(client, project)[1]


def test_nobody_decides_without_the_role_or_on_their_own_work(signed_in, client, project):
    review, ids = f"/app/projects/{project}/review", {"result_ids": latest(client, project)["B1"]["id"]}
    engineer, author = (
        signed_in(client.colleague(*who)) for who in (("Ben", "engineer"), ("engineer", "admin"))
    )
    for pages, said in ((engineer, "Only an approver can decide"), (author, "is not listed: 4")):
        page = pages.get(review)
        assert (said in text_of(page), "checkbox" in page.text) == (True, False)
        assert pages.submit(review, APPROVE | ids).status_code == 403
