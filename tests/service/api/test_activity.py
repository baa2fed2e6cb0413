from uuid import UUID

import pytest
from sqlalchemy import select

from shearbook_store.access import audit
from shearbook_store.database.tables import audit_events
from tests.support.beams import MARI_PLAIN


@pytest.fixture(scope="module")
def busy(service):
    """Seven events: the project; B1, its result and a rejection; B2 and its renaming; a mix."""
    ann = service.client(user="Ann")
    project = ann.new_project()
    beam = {**MARI_PLAIN, "v_ed_kn": 100}
    first = ann.create(f"/v1/projects/{project}/beams", beam | {"name": "B1"})["id"]
    [result] = ann.create(f"/v1/beams/{first}/results", {"models": ["mari2014"]})["results"]
    checker = ann.colleague("Bo Li", "approver")
    checker.create(f"/v1/results/{result['id']}/approvals", {"decision": "rejected", "comment": "No."})
    second = ann.create(f"/v1/projects/{project}/beams", beam | {"name": "old name"})["id"]
    ann.put(f"/v1/beams/{second}", json=beam | {"name": "B2"}, headers={"If-Match": '"1"'})
    ann.create(f"/v1/projects/{project}/mixes", {"name": "F30"})
    return ann, project


def listed(busy, **query):
    client, project = busy
    return client.get(f"/v1/projects/{project}/activity", params=query).raise_for_status().json()["items"]


def test_activity_is_the_chain_backwards_in_any_size_of_page(busy):
    client, project = busy
    paged = client.every(f"/v1/projects/{project}/activity", limit=2)
    assert [one["event"] for one in paged] == client.intact_chain(project)[::-1]


def test_each_event_names_its_record_and_those_above_it(busy):
    assert [[(one["kind"], one["name"]) for one in item["about"]] for item in listed(busy)] == [
        [("mix", "F30")],
        [("beam", "B2")],
        [("beam", "B2")],
        [("approval", "rejected"), ("result", "mari2014"), ("beam", "B1")],
        [("result", "mari2014"), ("beam", "B1")],
        [("beam", "B1")],
        [("project", "Tests")],
    ]


@pytest.mark.parametrize(
    ("query", "sequences"),
    [
        ({"kind": "beam"}, [6, 5, 2]),
        ({"kind": "b"}, []),
        ({"kind": "%"}, []),
        ({"author": "bo  li"}, [4]),
        ({"author": "nobody"}, []),
        ({"name": "B1"}, [4, 3, 2]),
        ({"name": "B2", "author": "Ann", "kind": "beam"}, [6, 5]),
        ({"name": "B3"}, []),
    ],
)
def test_activity_is_filtered(busy, query, sequences):
    assert [one["event"]["sequence"] for one in listed(busy, **query)] == sequences


def test_a_period_includes_its_start_and_not_its_end(busy):
    at = {one["event"]["sequence"]: one["event"]["at"] for one in listed(busy)}
    assert [one["event"]["sequence"] for one in listed(busy, since=at[3], before=at[5])] == [4, 3]
    client, project = busy
    assert client.get(f"/v1/projects/{project}/activity?since=Monday").json()["errors"][0]["field"] == "since"


def test_events_can_be_picked_by_more_subjects_than_postgres_takes_parameters(service, busy):
    subjects = [*(UUID(int=number) for number in range(70_000)), UUID(busy[1])]
    with service.sessions() as session:
        found = session.scalars(select(audit_events.c.sequence).where(audit.is_about_any(subjects)))
        assert found.all() == [1]
