"""Webhooks from end to end: the API, the worker, and a receiver on loopback."""

import io
import threading
import zipfile

import pytest
from sqlalchemy import select
from standardwebhooks import Webhook, WebhookVerificationError

from shearbook_store.database import tables
from tests.support.beams import MARI_PLAIN, mari_csv
from tests.support.deployment import Client
from tests.support.member_records import FORCES, MEMBER
from tests.support.processes import eventually
from tests.support.receiver import Receiver, answer

BEAM = {**MARI_PLAIN, "v_ed_kn": 100}


@pytest.fixture
def inbox(service, client):
    return service.receiver.inbox().subscribe(client)


def log_of(client, inbox):
    return client.every(f"/v1/webhooks/{inbox.id}/deliveries", limit=2)


def edit(client, path, body):
    client.put(path, json=body, headers={"If-Match": client.get(path).headers["ETag"]}).raise_for_status()


def test_a_jobs_end_and_each_decision_are_told_and_signed(service, client, project):
    earlier = client.finish(client.submit(project, mari_csv(1)))["id"]
    inbox, checker = service.receiver.inbox().subscribe(client), client.colleague("Ann", "approver")
    rejections = service.receiver.inbox().subscribe(client, events=["approval.rejected"])
    job = client.finish(client.submit(project, mari_csv(3)))["id"]
    approval = checker.create(f"/v1/jobs/{job}/approvals")["id"]
    checker.create(f"/v1/jobs/{earlier}/approvals", {"decision": "rejected"})

    ended, approved, rejected = inbox.messages(3)
    event = [one for one in client.intact_chain(project) if one["action"] == "job.succeeded"][1]
    shared = {"project_id": project, "sequence": event["sequence"], "author": None}
    facts = {"job_id": job, "kind": "batch", "rows_total": 3, "rows_invalid": 0, "error": None}
    assert ended == {"type": "job.succeeded", "timestamp": event["at"], "data": shared | facts}
    assert (approved["type"], approved["data"]["author"]) == ("approval.approved", "Ann")
    assert approved["data"]["approvals"] == [{"id": approval, "subject_id": job, "subject_kind": "batch"}]
    assert (rejected["type"], rejections.messages(1)) == ("approval.rejected", [rejected])

    eventually(lambda: [one["state"] for one in log_of(client, inbox)] == ["delivered"] * 3)
    logged = [(one["id"], one["payload"]) for one in log_of(client, inbox)]
    assert logged == [
        (call[0]["webhook-id"], one) for call, one in zip(inbox.calls, inbox.messages(3), strict=True)
    ]
    with pytest.raises(WebhookVerificationError):
        Webhook(rejections.secret).verify(*reversed(inbox.calls[0]))


def test_each_kind_of_edit_tells_of_just_the_results_that_it_put_out_of_date(client, project, inbox):
    base = f"/v1/projects/{project}"
    mix = client.create(f"{base}/mixes", {"name": "M", "fcm_mpa": 35})["id"]
    of_mix = {**{name: BEAM[name] for name in BEAM.keys() - {"fcm_mpa"}}, "mix_id": mix}
    beams = [client.create(f"{base}/beams", one)["id"] for one in (BEAM, of_mix, BEAM)]
    member = client.create(f"{base}/members", {**MEMBER, "forces": FORCES})["id"]
    paths = [*(f"/v1/beams/{one}" for one in beams), f"/v1/members/{member}"]
    results = [client.create(f"{one}/results", {"models": ["ec2_2004"]})["results"][0]["id"] for one in paths]

    edit(client, base, {"name": "Renamed"})
    edit(client, paths[0], {**BEAM, "b_mm": 310})
    edit(client, paths[0], {**BEAM, "b_mm": 320})
    edit(client, f"/v1/mixes/{mix}", {"name": "M", "fcm_mpa": 30})
    edit(client, paths[3], {**MEMBER, "stirrups": "H10@125"})
    edit(client, base, {"name": "Renamed", "settings": {"ec2_2004": {"alpha_cc": 0.85}}})

    told = [
        [(one["id"], one["changed"]) for one in message["data"]["results"]] for message in inbox.messages(4)
    ]
    causes = (0, "beam"), (1, "mix"), (3, "member"), (2, "settings")
    assert told == [[(results[place], [cause])] for place, cause in causes]


def test_a_result_that_archiving_or_restoring_brings_back_out_of_date_is_told(client, project, inbox):
    base = f"/v1/projects/{project}"
    away, redone, sound = (client.create(f"{base}/beams", BEAM)["id"] for _ in range(3))

    def calculate(beam):
        return client.create(f"/v1/beams/{beam}/results", {"models": ["ec2_2004"]})["results"][0]["id"]

    def mark(record, *verbs):
        for verb in verbs:
            client.post(f"/v1/records/{record}/{verb}").raise_for_status()

    missed, older = calculate(away), calculate(redone)
    mark(away, "archive")
    edit(client, base, {"name": "P", "settings": {"ec2_2004": {"alpha_cc": 0.85}}})
    newer = calculate(redone)
    # None of these changes which result is the latest, or leaves that one out of date.
    current = calculate(sound)
    mark(sound, "archive", "restore")
    mark(older, "archive", "restore")
    mark(project, "archive", "restore")
    mark(away, "restore")
    mark(newer, "archive")
    edit(client, f"/v1/beams/{sound}", {**BEAM, "b_mm": 310})

    told = [[(one["id"], one["changed"]) for one in each["data"]["results"]] for each in inbox.messages(4)]
    assert told[:3] == [[(one, ["settings"])] for one in (older, missed, older)]
    assert told[3:] == [[(current, ["beam"])]]


def test_an_import_and_a_bulk_approval_are_told_in_lists(service, client, project):
    base = f"/v1/projects/{project}"

    def import_beams(**changed):
        beams = [{**BEAM, "name": f"B{number}", **changed} for number in range(130)]
        client.conclude(client.post(f"{base}/imports", json=beams, params={"models": "mari2014"}))

    inbox = service.receiver.inbox().subscribe(client, events=["approval.approved", "result.out_of_date"])
    import_beams()
    results = [one["id"] for one in client.every(f"{base}/results", limit=1000)]
    client.colleague("Ann", "approver").post(
        f"{base}/approvals", json={"result_ids": results}
    ).raise_for_status()
    import_beams(b_mm=310)

    told = [one["data"] for one in inbox.messages(4)]
    assert [len(one.get("approvals") or one["results"]) for one in told] == [100, 30, 100, 30]
    assert [one["subject_id"] for data in told[:2] for one in data["approvals"]] == results
    assert [one["id"] for data in told[2:] for one in data["results"]] == results


def test_a_webhook_hears_only_what_its_key_may_read_while_that_is_valid(service):
    admin, stranger = service.client(role="admin"), service.client()
    mine, theirs = admin.new_project(), admin.new_project()
    issued = admin.create("/v1/keys", {"user": "Client", "role": "admin", "project_ids": [mine]})
    whole, foreign = (service.receiver.inbox().subscribe(one) for one in (admin, stranger))
    with Client(service.url, issued["key"]) as limited:
        narrow = service.receiver.inbox().subscribe(limited)
        for project in (theirs, admin.new_project(), mine):
            admin.finish(admin.submit(project, mari_csv(1)))
        whole.messages(3)
        assert [one["data"]["project_id"] for one in narrow.until_test(limited)] == [mine]
        assert [(one["id"], one["project_ids"]) for one in limited.every("/v1/webhooks")] == [
            (narrow.id, [mine])
        ]
    assert foreign.until_test(stranger) == []
    assert admin.colleague("other").every("/v1/webhooks") == []

    admin.delete(f"/v1/keys/{issued['id']}").raise_for_status()
    admin.finish(admin.submit(mine, mari_csv(1)))
    whole.messages(4)
    assert (len(log_of(admin, narrow)), len(narrow.calls)) == (2, 2)
    assert [one["id"] for one in admin.get("/v1/webhooks?state=ended").json()["items"]] == [narrow.id]
    for action in ("test", "resume"):
        assert admin.post(f"/v1/webhooks/{narrow.id}/{action}").json()["code"] == "webhook_state"


def test_a_failure_is_logged_and_tried_again_under_the_same_id(service, client):
    elsewhere = service.receiver.inbox()
    inbox = service.receiver.inbox(answer(307, Location=elsewhere.url), answer(410)).subscribe(client)
    webhook = f"/v1/webhooks/{inbox.id}"
    client.post(f"{webhook}/test").raise_for_status()
    eventually(lambda: log_of(client, inbox)[0]["attempts"])
    client.post(f"{webhook}/resume").raise_for_status()
    eventually(lambda: client.get(webhook).json()["paused_because"] == "gone")
    assert log_of(client, inbox)[0]["next_attempt_at"] is None
    assert client.post(f"{webhook}/resume").json()["state"] == "active"
    eventually(lambda: log_of(client, inbox)[0]["state"] == "delivered")

    [delivery] = log_of(client, inbox)
    assert [one["status"] for one in delivery["attempts"]] == [307, 410, 204]
    assert {headers["webhook-id"] for headers, _ in inbox.calls} == {delivery["id"]}
    assert (inbox.messages(3), elsewhere.calls) == ([delivery["payload"]] * 3, [])


def test_silent_receivers_hold_up_no_job_and_no_other_receiver(service, client, project):
    released = threading.Event()
    silent = [service.receiver.inbox(lambda _: released.wait(60)).subscribe(client) for _ in range(4)]
    for one in silent:
        client.post(f"/v1/webhooks/{one.id}/test").raise_for_status()
    for one in silent:
        one.messages(1)
    inbox = service.receiver.inbox().subscribe(client)
    client.submit(project, mari_csv(1))
    assert inbox.messages(1)[0]["type"] == "job.succeeded"
    # Their first attempts are still open, and none has been given a second connection.
    assert [(len(one.calls), log_of(client, one)[0]["attempts"]) for one in silent] == [(1, [])] * 4
    released.set()
    for one in silent:
        client.delete(f"/v1/webhooks/{one.id}").raise_for_status()
    assert [one["id"] for one in client.every("/v1/webhooks")] == [inbox.id]


def test_the_secret_is_shown_once_and_kept_in_one_place(service):
    admin, inbox = service.client(role="admin"), service.receiver.inbox()
    request = {"json": {"url": inbox.url}, "headers": {"Idempotency-Key": "hook"}}
    made, again = (admin.post("/v1/webhooks", **request) for _ in range(2))
    assert (made.json(), made.headers["Cache-Control"]) == (again.json(), "no-store")
    inbox.id, inbox.secret, project = made.json()["id"], made.json()["secret"], admin.new_project()
    inbox.until_test(admin)
    service.worker_process.wait_for(inbox.id)

    exported = zipfile.ZipFile(io.BytesIO(admin.get(f"/v1/projects/{project}/export").content))
    events, logs = admin.every("/v1/keys/audit"), service.api.output + service.worker_process.output
    with service.engine.connect() as connection:
        kept = connection.execute(select(tables.requests).filter_by(name="hook")).all()
    places = [admin.every("/v1/webhooks"), log_of(admin, inbox), [*map(exported.read, exported.namelist())]]
    assert inbox.secret.removeprefix("whsec_") not in f"{places}{events}{logs}{kept}"
    assert [one["action"] for one in events] == ["key.issued", "webhook.created", "webhook.tested"]
    assert "token=" not in f"{events}{logs}"


def test_a_wrong_request_names_its_field_and_a_key_has_ten(service, client):
    with Receiver() as unlisted:
        refused = client.post("/v1/webhooks", json={"url": unlisted.inbox().url}).json()
    assert (refused["code"], refused["errors"][0]["field"]) == ("host_not_allowed", "url")
    url = service.receiver.inbox().url
    for events, field in (([], "events"), (["job.ended"], "events.0")):
        refused = client.post("/v1/webhooks", json={"url": url, "events": events}).json()
        assert [one["field"] for one in refused["errors"]] == [field]
    answers = [client.post("/v1/webhooks", json={"url": url}) for _ in range(11)]
    assert ([one.status_code for one in answers[:10]], answers[10].json()["code"]) == (
        [201] * 10,
        "too_many_webhooks",
    )
