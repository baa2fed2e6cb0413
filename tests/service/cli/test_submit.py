import openpyxl

from tests.support import floor
from tests.support.beams import HEADINGS, MARI_ROW, csv_rows, mari_csv
from tests.support.deployment import Deployment
from tests.support.processes import Process, free_port, run
from tests.support.projects import beams_csv, standing


def test_it_saves_the_results_and_names_a_mistake(service, client, tmp_path):
    (beams := tmp_path / "beams.csv").write_text(f"{HEADINGS},v_ed_kn\nB,{MARI_ROW},500\n")
    variables = {"SHEARBOOK_URL": service.url, "SHEARBOOK_KEY": client.headers["Authorization"].split()[1]}

    def submit(*options, **changed):
        return run(
            "submit",
            beams,
            "--project",
            "Car park",
            "--output",
            tmp_path / "r.xlsx",
            *options,
            **variables | changed,
        )

    assert "--create" in submit().stderr
    assert submit("--create").returncode == 1
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["Results"].max_row == 3
    for refused, said in (
        (submit("--models=mari"), "nearest is mari2014"),
        (submit(SHEARBOOK_KEY="x"), "unknown"),
    ):
        assert (refused.returncode, said in refused.stderr, "Traceback" in refused.stderr) == (2, True, False)


def test_it_survives_an_outage(servers, tmp_path):
    (beams := tmp_path / "beams.csv").write_bytes(mari_csv(50))
    with Deployment(servers.new_database(), servers.new_queue()) as deployment:
        deployment.start_api(port := free_port())
        client = deployment.client()
        (tmp_path / "key").write_text(client.headers["Authorization"].split()[1])
        options = (
            beams,
            "--project",
            (project := client.new_project()),
            "--url",
            deployment.url,
            "--key-file",
            tmp_path / "key",
        )
        with Process("shearbook", "submit", *options, cwd=tmp_path) as submitting:
            submitting.wait_for("Job ")
            deployment.api.popen.kill()
            submitting.wait_for("Trying again")
            assert run("submit", *options, "--patience=0", "--output", tmp_path / "none.csv").returncode == 5
            with deployment.worker():
                deployment.start_api(port)
                assert submitting.popen.wait() == 0
        assert len(csv_rows((tmp_path / "beams-results.csv").read_bytes())) == 50
        assert len(client.every(f"/v1/projects/{project}/batches")) == 1


def test_it_checks_and_designs_members(service, client, project, tmp_path):
    variables = {"SHEARBOOK_URL": service.url, "SHEARBOOK_KEY": client.headers["Authorization"].split()[1]}
    results, mended, stations = (tmp_path / f"{name}.csv" for name in ("results", "mended", "stations"))
    common = "--forces", floor.FORCES, "--project", project, "--models=ec2_2004", "--output", results

    checked = run("submit", floor.SCHEDULE, *common, "--only=noncompliant", **variables)
    assert (checked.returncode, "30 members: 26 pass, 4 fail." in checked.stderr) == (1, True)
    assert len(csv_rows(results.read_bytes())) == 4

    design = "--solve=stirrups", "--stirrups-throughout", "--diameters=10,12", "--write-schedule", mended
    assert (
        run("submit", floor.SCHEDULE, *common, *design, "--stations", stations, **variables).returncode == 0
    )
    assert {row["stirrups"].partition("-")[2][:3] for row in csv_rows(stations.read_bytes())} <= {
        "H10",
        "H12",
    }
    assert run("members", mended, "--forces", floor.FORCES, "--models=ec2_2004").returncode == 0
    limits = client.every(f"/v1/projects/{project}/member-batches")[-1]["limits"]
    assert (limits["allow_none"], limits["stirrup_diameters_mm"]) == (False, [10, 12])

    refused = run("submit", mended, *common, "--write-schedule", mended, **variables)
    assert (refused.returncode, "must not be the file of the schedule" in refused.stderr) == (2, True)


def test_it_imports_a_table_and_follows_the_projects_verdict(service, client, tmp_path):
    variables = {"SHEARBOOK_URL": service.url, "SHEARBOOK_KEY": client.headers["Authorization"].split()[1]}
    project = client.new_project(governing_model="ec2_2004")

    def submit(forces, *options):
        (table := tmp_path / "beams.csv").write_text(beams_csv(forces))
        return run("submit", table, "--project", project, *options, **variables)

    first = submit({"B1": 100, "B2": 450}, "--import")
    assert (first.returncode, "New beams: 2 (B1, B2)" in first.stdout) == (1, True), first.stderr
    dry = submit({"B2": 200, "B3": "lots"}, "--import", "--dry-run")
    assert (dry.returncode, "Missing beams: 1 (B1)" in dry.stdout, "B3 is not stored" in dry.stderr) == (
        3,
        True,
        True,
    )
    assert standing(client, project) == ("fail", {"pass": 1, "fail": 1})
    assert "needs --import" in submit({"B1": 100}, "--dry-run").stderr
