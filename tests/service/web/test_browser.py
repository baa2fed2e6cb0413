"""The pages in Chromium. Every tab also fails on an error in its console or a breach of its policy."""

import csv
import io

import pypdf
import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_accessible, sign_in, violations
from tests.support.infrastructure import Nginx
from tests.support.member_records import MEMBER, RESISTANCE_KN, forces
from tests.support.pages import key_of
from tests.support.programs import program
from tests.support.projects import BEAM, beams_csv, imported, standing

MARKUP = """<img src=x onerror=alert(1)>"'><b id=planted>{{7*7}}&amp;"""
DROP = """(zone, text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "schedule.csv"));
    zone.dispatchEvent(new DragEvent("drop", {dataTransfer, cancelable: true}));
}"""


def as_csv(rows):
    writer = csv.DictWriter(text := io.StringIO(), rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).click()


def follow(tab, name):
    tab.get_by_role("link", name=name, exact=True).click()


def row(tab, name):
    return tab.get_by_role("row").filter(has=tab.get_by_role("link", name=name, exact=True))


def test_a_job_goes_from_import_through_a_mended_failure_to_an_approved_report(browse, client):
    # B2 has B1's d, and 300 kN at its supports. Stirrups at 300 mm carry 256 kN, and at 200 mm 384 kN.
    second = {**MEMBER, "name": "B2", "top": "4H25", "bottom": "4H25", "h_mm": 552.5, "stirrups": "H10@300"}
    schedule = as_csv([MEMBER, second])
    loads = as_csv([{"name": name, **one} for name, w in (("B1", 50), ("B2", 100)) for one in forces(w)])
    engineer = browse(client)
    follow(engineer, "New project")
    engineer.get_by_label("Name").fill("Car park")
    engineer.keyboard.press("Enter")
    follow(engineer, "Import a file")
    engineer.wait_for_load_state()
    engineer.locator("[data-drop]").first.evaluate(DROP, schedule)
    upload = {"name": "forces.csv", "mimeType": "text/csv", "buffer": loads.encode()}
    engineer.get_by_label("Forces (optional)").set_input_files(upload)
    press(engineer, "Preview")
    press(engineer, "Import 2 members")
    expect(engineer.get_by_role("heading", level=1)).to_have_text("Imported")
    follow(engineer, "Open the project")
    worst = engineer.locator("tbody tr").first
    expect(worst).to_contain_text(f"B2 Fail {300 / (RESISTANCE_KN * 200 / 300):.3f} Shear resistance")

    follow(engineer, "B2")
    follow(engineer, "Edit")
    engineer.locator("[name=stirrups]").fill("H10@200")
    engineer.get_by_label("Reason for the change").fill("Closer stirrups")
    press(engineer, "Save and calculate")
    follow(engineer, "Members")
    expect(row(engineer, "B2")).to_contain_text(f"Pass {300 / RESISTANCE_KN:.3f}")

    checker = browse(client.colleague("Ann Checker", "approver"))
    follow(checker, "Car park")
    follow(checker, "Review")
    for name in ("B1", "B2"):
        checker.get_by_role("checkbox", name=name).check()
    press(checker, "Approve the ticked")
    follow(checker, "Members")
    expect(row(checker, "B2")).to_contain_text("Approved")
    [project] = client.every("/v1/projects")
    assert standing(client, project["id"]) == ("pass", {"pass": 2, "approved": 2})

    follow(checker, "Report and proof")
    checker.get_by_label("Sheets").select_option("none")
    with checker.expect_download() as download:
        press(checker, "Download the report")
    report = " ".join(pypdf.PdfReader(download.value.path()).pages[0].extract_text().split())
    assert "Car park" in report
    assert "Every member passes Passes: 2. Approved: 2." in report
    assert f"{300 / RESISTANCE_KN:.3f}" in report


@pytest.fixture
def proxy(service, tmp_path):
    program("nginx")
    nginx = Nginx(tmp_path, service.url)
    with nginx.running():
        yield nginx.url


def marked_up_pages(client):
    """Paths below /app, of a project in which every name, reason and comment is markup."""
    project = client.create("/v1/projects", {"name": MARKUP, "governing_model": "ec2_2004"})["id"]
    path, loads = f"/projects/{project}", forces(200, MARKUP)
    files = {"file": (MARKUP, as_csv([{**MEMBER, "name": MARKUP}, {**MEMBER, "b_mm": MARKUP}]))}
    files["forces"] = (MARKUP, as_csv([{"name": MARKUP, **one} for one in loads]))
    upload = client.post(f"/v1{path}/uploads", files=files).raise_for_status().json()["id"]
    job = client.post(f"/v1{path}/imports", files=files, params={"reason": MARKUP}).json()["id"]
    client.finish(job)
    [member] = client.every(f"/v1{path}/standings")
    rejection = {"decision": "rejected", "comment": MARKUP}
    client.colleague("Second", "approver").create(
        f"/v1/results/{member['result']['id']}/approvals", rejection
    )
    beam = client.create(f"/v1{path}/beams", {**BEAM, "name": MARKUP, "v_ed_kn": 100})["id"]
    client.create(f"/v1/beams/{beam}/results")
    return path, [
        *("", "/new-project", path, f"{path}/settings", f"{path}/review", "/nothing"),
        *(f"{path}/import", f"{path}/import/{upload}", f"{path}/imports/{job}"),
        *(f"/members/{member['id']}{tab}" for tab in ("", "/sheet", "/models", "/history", "/edit")),
        *(f"/beams/{beam}{tab}" for tab in ("", "/edit")),
    ]


def test_under_a_prefix_every_page_is_accessible_and_markup_stays_text(browse, client, proxy):
    """On a tablet, behind nginx with TLS. The mixes' and optimisations' pages have a scan of their own."""
    project, paths = marked_up_pages(client.colleague(MARKUP, "engineer"))
    tab = browse(ignore_https_errors=True, viewport={"width": 820, "height": 1100})
    tab.goto(proxy)
    assert_accessible(tab)
    sign_in(tab, key_of(client.colleague(f"{MARKUP}2", "approver")), f"{proxy}/app")
    others = [f"{project}/{name}" for name in ("mixes", "optimisations", "audit", "proof")] + ["/check"]
    faults = []
    for path in paths + others:
        assert tab.goto(f"{proxy}/app{path}").status == (404 if path == "/nothing" else 200), path
        assert tab.locator("#planted, img[src=x]").count() == 0, path
        addresses = tab.evaluate(
            "['href', 'src', 'action', 'formaction'].flatMap("
            "name => [...document.querySelectorAll(`[${name}]`)].map(one => one.getAttribute(name)))"
        )
        assert [one for one in addresses if not one.startswith(("/shearbook/", "#", "data:"))] == [], path
        if tab.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append((path, "is wider than the screen"))
        faults += [(path, *one) for one in violations(tab).items()] if path in paths else []
    assert faults == []
    tab.goto(f"{proxy}/app{project}")
    assert [one.inner_text() for one in tab.locator("h1, tbody th").all()] == [MARKUP] * 3


def test_a_form_from_elsewhere_changes_nothing_even_with_the_token(browse, service, client):
    tab = browse(client)
    token = tab.locator("[name=csrf_token]").first.input_value()
    assert tab.evaluate("document.cookie") == ""
    tab.goto("about:blank")
    fields = (
        f'<input name="csrf_token" value="{token}"><input name="name" value="Forged"><button>Win</button>'
    )
    tab.set_content(f'<form method="post" action="{service.url}/app/new-project">{fields}</form>')
    press(tab, "Win")
    expect(tab.get_by_role("alert")).to_contain_text("othing was changed")
    assert client.every("/v1/projects") == []


def test_a_running_job_shows_its_progress_until_it_ends_or_is_cancelled(browse, service, client, project):
    imported(client, project, beams_csv({"B1": 100}), models="ec2_2004")
    client.create(f"/v1/projects/{project}/beams", BEAM)
    [job] = client.every(f"/v1/projects/{project}/imports")

    def set_job(changes):
        """Its chunks are done, so no worker takes it up."""
        service.unguarded(f"UPDATE jobs SET {changes} WHERE id = :id", id=job["id"])

    running = "state = 'running', finished_at = NULL, rows_total = 2000, rows_done = 500"
    set_job(running)
    tab = browse(client)
    tab.goto(f"/app/projects/{project}")
    set_job("rows_done = 1500")
    expect(tab.get_by_role("status")).to_have_text("1,500 of 2,000")
    assert_accessible(tab)
    set_job("state = 'succeeded', finished_at = now()")
    expect(tab.get_by_role("button", name="Calculate 1")).to_be_visible()

    set_job(running)
    scriptless = browse(client, java_script_enabled=False)
    scriptless.goto(f"/app/projects/{project}")
    press(scriptless, "Cancel")
    expect(scriptless.get_by_role("button", name="Calculate 1")).to_be_visible()
    assert client.finish(job["id"])["state"] == "cancelled"
