"""A project with one record of every kind."""

from tests.support.beams import MARI_PLAIN, beams_as_tested, mari_csv
from tests.support.member_records import FORCES, MEMBER


def one_of_each(owner):
    """The ids, by the names that the routes give them."""
    project, admin = owner.new_project(), owner.colleague("checker", "admin")
    mix = owner.create(f"/v1/projects/{project}/mixes", {"name": "M"})["id"]
    test = owner.create(f"/v1/mixes/{mix}/tests?kind=splitting", {"fsp_mpa": 3})
    beam = owner.create(f"/v1/projects/{project}/beams", {**MARI_PLAIN, "v_ed_kn": 100})["id"]
    result = owner.create(f"/v1/beams/{beam}/results")["results"][0]["id"]
    member = owner.create(f"/v1/projects/{project}/members", {**MEMBER, "forces": FORCES})["id"]
    [of_member] = owner.create(f"/v1/members/{member}/results", {"models": ["ec2_2004"]})["results"]
    of_members = owner.post(f"/v1/projects/{project}/member-batches", json=[{**MEMBER, "forces": FORCES}])
    validation = owner.validate(project, beams_as_tested(6, 1))["id"]
    calibration = {"name": "C", "validation_id": validation}
    inbox = owner.receiver.inbox().subscribe(owner, events=["approval.rejected"])
    owner.post(f"/v1/webhooks/{inbox.id}/test").raise_for_status()
    return {
        "project_id": project,
        "beam_id": beam,
        "record_id": beam,
        "result_id": result,
        "member_id": member,
        "member_result_id": of_member["id"],
        "member_batch_id": owner.finish(of_members.json()["id"])["id"],
        "mix_id": mix,
        "test_id": test["id"],
        "specimen_id": test["specimen_ids"][0],
        "validation_id": validation,
        "model": "mari2014",
        "job_id": owner.finish(owner.submit(project, mari_csv(1)))["id"],
        "optimisation_id": owner.optimise(project, {"models": ["ec2_2004"]})["id"],
        "calibration_id": owner.create(f"/v1/projects/{project}/calibrations", calibration)["id"],
        "upload_id": owner.create(f"/v1/projects/{project}/uploads", [MEMBER])["id"],
        "mapping_id": owner.create(f"/v1/projects/{project}/mappings", {"name": "M", "mapping": {}})["id"],
        "approval_id": admin.create(f"/v1/results/{result}/approvals")["id"],
        "webhook_id": inbox.id,
        "key_id": admin.create("/v1/keys", {"user": "robot", "role": "viewer"})["id"],
    }
