"""Records what this release stores and answers. Run once for a release: python -m tests.releases.record"""

import json
import shutil
import tempfile
import zipfile
from pathlib import Path

import shearbook
from shearbook_service.backups import write_backup
from tests.support.beams import EXAMPLES, FIBRE_BEAM, ROOT
from tests.support.deployment import Deployment
from tests.support.floor import FORCES, SCHEDULE
from tests.support.processes import eventually
from tests.support.projects import imported
from tests.support.records import one_of_each
from tests.support.servers import start_servers

ORGANISATION = "Fixture"


def fill(client):
    ids = one_of_each(client)
    project = f"/v1/projects/{ids['project_id']}"
    mix = client.create(f"{project}/mixes", {"name": "Fibres", "fck_mpa": 35, "fibre_dosage_kg_m3": 30})["id"]
    for name in ("prism.csv", "prisms.csv"):
        client.post(
            f"/v1/mixes/{mix}/tests?kind=en14651", content=(ROOT / "examples" / name).read_bytes()
        ).raise_for_status()
    client.post(f"/v1/optimisations/{ids['optimisation_id']}/adopt").raise_for_status()
    calibrated = {"name": "Träger", "settings": {"gamma_r": 1.6}, "calibration_id": ids["calibration_id"]}
    client.put(f"{project}?reason=Own tests", json=calibrated, headers={"If-Match": "1"}).raise_for_status()
    beam = client.create(f"{project}/beams", {**FIBRE_BEAM, "rho_w_pct": 0.2, "v_ed_kn": 200, "mix_id": mix})[
        "id"
    ]
    results = client.create(
        f"/v1/beams/{beam}/results", {"models": ["recommended", "sturm2021", "ec2_2023"]}
    )["results"]
    client.post(f"/v1/records/{results[1]['id']}/archive").raise_for_status()
    batch = client.finish(client.submit(ids["project_id"], EXAMPLES.read_bytes(), "recommended,ec2_2004"))[
        "id"
    ]
    client.colleague("checker", "approver").create(f"/v1/jobs/{batch}/approvals", {"decision": "rejected"})
    client.conclude(client.post(f"/v1/jobs/{ids['job_id']}/replay"))
    client.conclude(client.post(f"{project}/verifications"))
    # The test event and the rejection.
    delivered = f"/v1/webhooks/{ids['webhook_id']}/deliveries?state=delivered"
    eventually(lambda: len(client.get(delivered).json()["items"]) == 2)
    return ids


def fill_floor(client):
    """An imported floor, with a checker's decisions, an edit, and a key that sees nothing else."""
    project_id = client.new_project(name="Floor", governing_model="ec2_2004")
    project = f"/v1/projects/{project_id}"
    imported(client, project_id, {"file": SCHEDULE.read_bytes(), "forces": FORCES.read_bytes()})
    checker = client.colleague("outside checker", "approver", [project_id])
    passing, failing = (
        checker.get(f"{project}/results", params={"verdict": verdict}).json()["items"]
        for verdict in ("pass", "fail")
    )
    checker.create(f"{project}/approvals", {"result_ids": [one["id"] for one in passing]})
    checker.create(
        f"/v1/results/{failing[0]['id']}/approvals", {"decision": "rejected", "comment": "Too few links"}
    )
    path = f"/v1/members/{failing[1]['member_id']}"
    deeper = client.get(path).json()["member"] | {"h_mm": 900}
    client.put(f"{path}?reason=Deeper", json=deeper, headers={"If-Match": "1"}).raise_for_status()
    return project_id


def answers(client, ids):
    """Of every route that reads a stored record as JSON."""
    paths = json.loads((ROOT / "openapi/openapi.json").read_text())["paths"]
    stored = [
        path.format(**ids)
        for path, methods in paths.items()
        if "{" in path and "get" in methods and not path.endswith(("verify", "snapshot", "{upload_id}"))
        if "application/json" in methods["get"]["responses"]["200"]["content"]
    ]
    stored += [f"/v1/projects/{ids['floor_id']}/{part}" for part in ("summary", "standings", "imports")]
    stored += [f"/v1/results/{ids['member_result_id']}", f"/v1/jobs/{ids['member_batch_id']}/results"]
    return {path: client.get(path).raise_for_status().json() for path in stored}


def main():
    folder = Path(__file__).parent / shearbook.__version__
    folder.mkdir()
    with (
        tempfile.TemporaryDirectory() as name,
        start_servers(Path(name)) as servers,
        Deployment(servers.new_database(), servers.new_queue(), receives=True) as deployment,
        deployment.worker(),
    ):
        deployment.start_api()
        client = deployment.client(ORGANISATION, role="admin")
        # The floor comes first, so that the webhook of `fill` hears nothing of it.
        ids, kept = {"floor_id": fill_floor(client), **fill(client)}, {}
        kept["answers.json"] = json.dumps({"ids": ids, "answers": answers(client, ids)})
        kept["openapi.json"] = (ROOT / "openapi/openapi.json").read_text()
        (folder / "export.zip").write_bytes(client.get(f"/v1/projects/{ids['project_id']}/export").content)
        shutil.copy(next(deployment.signing_dir.glob("public/*.pem")), folder / "public.pem")
        (deployment.signing_dir / "private.pem").unlink()
        with (folder / "backup.zip").open("wb") as file:
            write_backup(deployment.engine, deployment.signing_dir, None, file)
    with zipfile.ZipFile(folder / "contract.zip", "w", zipfile.ZIP_DEFLATED) as contract:
        for name, content in kept.items():
            contract.writestr(name, content)


if __name__ == "__main__":
    main()
