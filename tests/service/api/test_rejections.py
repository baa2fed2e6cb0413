"""A rejection or a failure cannot be washed away, from a beam or from a member."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pytest

from tests.support.member_records import FORCES, MEMBER, forces
from tests.support.reports import assert_in_order

SECTION = {name: MEMBER[name] for name in ("name", "b_mm", "h_mm", "cover_mm", "concrete", "stirrups")}
BEAM = {**SECTION, "bars": "4H20", "v_ed_kn": 150, "m_ed_knm": 100}
SOUND = {"beam": BEAM, "member": {**MEMBER, "forces": FORCES}}
# The stirrups carry 384 kN.
OVERLOADED = {"beam": {"v_ed_kn": 450}, "member": {"forces": forces(150)}}
UNLOADED = {"beam": {"v_ed_kn": None}, "member": {"forces": []}}


@dataclass
class Office:
    client: object
    checker: object
    project: str
    kind: str

    def add(self, **changes):
        return self.client.create(f"{self.project}/{self.kind}s", SOUND[self.kind] | changes)["id"]

    def put(self, subject, **changes):
        path = f"/v1/{self.kind}s/{subject}"
        tag = {"If-Match": self.client.get(path).headers["ETag"]}
        self.client.put(path, json=SOUND[self.kind] | changes, headers=tag).raise_for_status()

    def set_project(self, **fields):
        tag = {"If-Match": self.client.get(self.project).headers["ETag"]}
        self.client.put(self.project, json={"name": "P", **fields}, headers=tag).raise_for_status()

    def calculate(self, subject, model="ec2_2004"):
        return self.client.create(f"/v1/{self.kind}s/{subject}/results", {"models": [model]})["results"][0]

    def recompute(self):
        answer = self.client.post(f"{self.project}/recompute").raise_for_status().json()
        return answer["results"] + answer["member_results"]

    def judge(self, result, decision):
        body = {"decision": decision, "comment": "Too narrow"}
        return self.checker.create(f"/v1/results/{result['id']}/approvals", body)

    def rejected(self):
        result = self.calculate(subject := self.add())
        assert (result["verdict"], self.summary()) == ("pass", ("pass", {"pass": 1}))
        return subject, result, self.judge(result, "rejected")

    def archive(self, record, action="archive"):
        self.client.post(f"/v1/records/{record}/{action}?reason=Not built").raise_for_status()

    def read(self, result):
        return self.client.get(f"/v1/results/{result['id']}").raise_for_status().json()

    def summary(self):
        found = self.client.get(f"{self.project}/summary").raise_for_status().json()
        return found["verdict"], {name: count for name, count in found["counts"].items() if count}


@pytest.fixture(params=["beam", "member"])
def office(request, client):
    project = f"/v1/projects/{client.new_project(governing_model='ec2_2004')}"
    return Office(client, client.colleague("checker", "approver"), project, request.param)


def test_an_edit_that_changes_nothing_outdates_nothing(office):
    mixes = f"{office.project}/mixes"
    mix = office.client.create(mixes, {"name": "M"})["id"]
    result = office.calculate(subject := office.add(mix_id=mix))
    office.judge(result, "approved")
    office.put(subject, mix_id=mix, b_mm=300.0)
    office.client.put(f"/v1/mixes/{mix}", json={"name": "N"}, headers={"If-Match": '"1"'}).raise_for_status()
    assert (office.read(result)["changed"], office.recompute()) == ([], [])
    assert office.summary() == ("pass", {"pass": 1, "approved": 1})


def there_and_back(office, subject, _):
    office.put(subject, b_mm=350)
    office.recompute()
    office.put(subject)


def anew(office, subject, _):
    office.archive(subject)
    office.checker.create(f"/v1/records/{subject}/archive/approvals")
    return office.add(name="B1a")


WASHES = {
    "the same again": lambda office, subject, _: office.put(subject),
    "a new name": lambda office, subject, _: office.put(subject, name="B2"),
    "archiving the result": lambda office, _, result: office.archive(result["id"]),
    "another code's setting": lambda office, *_: office.set_project(settings={"gamma_r": 2}),
    "there and back": there_and_back,
    "a new record": anew,
}


@pytest.mark.parametrize("wash", WASHES)
def test_a_rejection_shows_on_every_repeat_until_an_approver_lifts_it(office, wash):
    subject, result, rejection = office.rejected()
    subject = WASHES[wash](office, subject, result) or subject
    assert all(one["approval"] == "rejected" for one in office.recompute())
    again = office.calculate(subject)
    [listed] = office.client.get(f"{office.project}/results?approval=rejected").json()["items"]
    for shown in (again, office.read(again), listed):
        assert (shown["approval"], shown["rejection"]["id"]) == ("rejected", rejection["id"])
    assert office.summary() == ("incomplete", {"pass": 1, "rejected": 1})
    office.judge(again, "approved")
    assert (office.read(again)["approval"], office.summary()[0]) == ("approved", "pass")


def test_a_twin_that_was_there_before_is_judged_on_its_own(office):
    one, twin = (office.calculate(office.add(name=name)) for name in ("B1", "B2"))
    office.judge(one, "rejected")
    assert (office.read(twin)["approval"], office.summary()[1]) == (None, {"pass": 2, "rejected": 1})


@pytest.mark.parametrize("as_new_record", [False, True])
def test_an_answered_rejection_is_shown_with_the_difference_until_an_approval(office, as_new_record):
    subject, _, rejection = office.rejected()
    if as_new_record:
        office.archive(subject)
        subject = office.add()
    office.put(subject, b_mm=350)
    result = office.calculate(subject)
    [listed] = office.client.get(f"{office.project}/results").json()["items"]
    [earlier] = result["answered_rejections"]
    assert (result["approval"], earlier["id"], listed["answered_rejections"]) == (
        None,
        rejection["id"],
        [earlier],
    )
    assert earlier["differences"] == [{"field": f"{office.kind}.b_mm", "before": 300, "after": 350}]
    sheet = office.client.get(f"/v1/results/{result['id']}/report").content
    assert_in_order(sheet, "was rejected by", "checker", "Too narrow", "Web width was 300 mm, and is 350 mm")
    front = f"{office.project}/report?sheets=none"
    assert_in_order(
        office.client.get(front).content,
        "not reviewed since",
        "B1",
        "Too narrow",
        "Web width was 300 mm, and is 350 mm",
    )
    office.judge(result, "approved")
    assert "Too narrow" not in office.client.get(front).text
    assert office.calculate(subject)["answered_rejections"] == []


@pytest.mark.parametrize(
    ("fault", "archived"),
    [("fails", "result"), ("fails", "both"), ("rejected", "subject"), ("rejected", "result")],
)
def test_archiving_a_fault_is_not_green_until_an_approver_accepts_it(office, fault, archived):
    office.calculate(office.add(name="Sound", b_mm=320))
    changes = {"name": "Doubtful", **(OVERLOADED[office.kind] if fault == "fails" else {})}
    result = office.calculate(subject := office.add(**changes))
    if fault == "rejected":
        office.judge(result, "rejected")
    office.put(subject, **changes)
    gone = {"subject": [subject], "result": [result["id"]], "both": [result["id"], subject]}[archived]
    accept = f"/v1/records/{gone[-1]}/archive/approvals"
    assert office.checker.post(accept).json()["code"] == "archived"
    for record in gone:
        office.archive(record)
    office.recompute()
    assert office.summary() == ("incomplete", {"pass": 1, "archived_failing": 1})
    assert office.client.colleague("engineer", "approver").post(accept).json()["code"] == "own_work"
    office.checker.create(accept, {"decision": "rejected"})
    assert office.summary()[1]["archived_failing"] == 1
    office.checker.create(accept)
    assert office.summary()[1] == {"pass": 1} | ({"not_calculated": 1} if archived == "result" else {})
    office.archive(gone[-1], "restore")
    office.archive(gone[-1])
    assert office.summary()[1]["archived_failing"] == 1
    assert office.client.get(f"{office.project}/audit/verify").json()["intact"]


def test_an_archived_failure_does_not_hide_one_that_stands(office):
    office.calculate(subject := office.add(**OVERLOADED[office.kind]))
    office.archive(repeat := office.calculate(subject)["id"])
    assert office.summary() == ("fail", {"fail": 1})
    [named] = office.client.get(f"{office.project}/summary").json()["archived_failing"]
    assert (named["id"], named["why"]) == (repeat, "fails")
    office.checker.create(f"/v1/records/{repeat}/archive/approvals")
    found = office.client.get(f"{office.project}/summary").json()
    assert (found["verdict"], found["archived_failing"]) == ("fail", [])


def test_neither_an_edit_nor_another_governing_model_sheds_an_archived_failure(office):
    office.calculate(subject := office.add(**OVERLOADED[office.kind]))
    office.put(subject)
    office.archive(subject)
    office.set_project(governing_model="aci318_19")
    assert office.summary()[1] == {"archived_failing": 1}


def test_a_failure_that_an_undone_edit_brings_back_counts_when_archived(office):
    office.calculate(subject := office.add(**OVERLOADED[office.kind]))
    office.put(subject)
    assert office.calculate(subject)["verdict"] == "pass"
    office.put(subject, **OVERLOADED[office.kind])
    office.archive(subject)
    assert office.summary()[1] == {"archived_failing": 1}


def test_approving_a_list_overrules_no_rejection(office):
    _, result, _ = office.rejected()
    other = office.calculate(office.add(name="B2", b_mm=320))
    bob, ids = office.client.colleague("bob", "approver"), [other["id"], result["id"]]
    answer = bob.post(f"{office.project}/approvals", json={"result_ids": ids})
    assert (answer.status_code, answer.json()["code"]) == (409, "rejected")
    assert f"{result['id']} (B1)" in answer.text
    assert other["id"] not in answer.text
    assert office.summary() == ("incomplete", {"pass": 2, "rejected": 1})
    bob.create(f"/v1/results/{result['id']}/approvals")
    bob.create(f"{office.project}/approvals", {"result_ids": ids})
    assert office.summary() == ("pass", {"pass": 2, "approved": 2})


@pytest.mark.parametrize("fault", ["fails", "rejected"])
def test_removing_the_force_settles_no_fault_but_a_pass_does(office, fault):
    result = office.calculate(subject := office.add(**(OVERLOADED[office.kind] if fault == "fails" else {})))
    if fault == "rejected":
        office.judge(result, "rejected")
    office.put(subject, **UNLOADED[office.kind])
    assert office.calculate(subject)["verdict"] in (None, "incomplete")
    office.calculate(subject, "aci318_19")
    office.archive(subject)
    for model in ("aci318_19", "ec2_2004"):
        office.set_project(governing_model=model)
        [named] = office.client.get(f"{office.project}/summary").json()["archived_failing"]
        assert (named["name"], named["why"]) == ("B1", fault)
    office.archive(subject, "restore")
    office.put(subject, b_mm=350)
    office.calculate(subject)
    office.archive(subject)
    assert office.summary() == (None, {})


def test_a_pass_under_a_factor_that_was_taken_back_settles_no_failure(office):
    # Stirrups at 350 carry 220 kN, and 252 kN with no factor on the steel.
    load = {"beam": {"v_ed_kn": 235}, "member": {"forces": forces(78), "top": "4H25", "bottom": "4H25"}}
    subject = office.add(stirrups="H10@350", **load[office.kind])
    assert office.calculate(subject)["verdict"] == "fail"
    office.set_project(settings={"ec2_2004": {"gamma_s": 1.0}})
    assert office.calculate(subject)["verdict"] == "pass"
    office.archive(subject)
    assert office.summary() == (None, {})
    office.set_project(settings={})
    assert office.summary() == ("incomplete", {"archived_failing": 1})


def test_a_refused_removal_blocks_and_is_named_until_it_is_accepted(office):
    office.calculate(office.add(name="Sound"))
    office.archive(subject := office.add(name="Doubtful"))
    assert office.summary() == ("pass", {"pass": 1})
    office.checker.create(judge := f"/v1/records/{subject}/archive/approvals", {"decision": "rejected"})
    assert office.summary() == ("incomplete", {"pass": 1, "archived_failing": 1})
    office.archive(subject, "restore")
    office.archive(subject)
    [named] = office.client.get(f"{office.project}/summary").json()["archived_failing"]
    assert (named["name"], named["why"]) == ("Doubtful", "refused")
    report = office.client.get(f"{office.project}/report?sheets=none").content
    assert_in_order(report, "Not settled", "Doubtful", "An approver refused its removal")
    office.checker.create(judge)
    assert office.summary() == ("pass", {"pass": 1})


def test_a_rejection_stays_while_the_numbers_come_out_the_same(office):
    subject, _, rejection = office.rejected()
    of_its_kind = {
        "beam": [{"n_ed_kn": 0}, {"t_ed_knm": 0}, {"member_type": "beam"}],
        "member": [{"forces": FORCES[::-1]}, {"forces": forces(combination="ULS-1")}],
    }
    office.set_project(settings={"fibre_characteristic_ratio": 0.61})
    for edit in [{}, {"stirrups": "H10@20cm"}, *of_its_kind[office.kind]]:
        office.put(subject, **edit)
        again = office.calculate(subject)
        assert (again["approval"], again["answered_rejections"]) == ("rejected", []), edit
        assert again["rejection"]["id"] == rejection["id"]
        assert office.summary() == ("incomplete", {"pass": 1, "rejected": 1})
    office.judge(again, "approved")
    assert office.summary() == ("pass", {"pass": 1, "approved": 1})
    office.put(subject)
    assert office.calculate(subject)["approval"] is None


def test_recomputes_at_once_store_each_result_once(office):
    for width in range(300, 306):
        office.calculate(office.add(b_mm=width))
    office.set_project(settings={"ec2_2004": {"gamma_c": 1.4}})
    with ThreadPoolExecutor(3) as pool:
        stored = [one for answer in pool.map(lambda _: office.recompute(), range(3)) for one in answer]
    assert len(stored) == len({one["supersedes"] for one in stored}) == 6
