import io
import zipfile

import pytest

from tests.support.beams import MARI_PLAIN
from tests.support.pages import text_of

MARKUP = "<b>B1</b>"


@pytest.fixture
def beam(client, project):
    body = MARI_PLAIN | {"name": MARKUP, "v_ed_kn": 100}
    beam = client.create(f"/v1/projects/{project}/beams?reason=<i>Drawn</i>", body)["id"]
    [result] = client.create(f"/v1/beams/{beam}/results", {"models": ["mari2014"]})["results"]
    client.colleague("<u>Bo</u>", "approver").create(
        f"/v1/results/{result['id']}/approvals", {"comment": "<s>Sound</s>"}
    )
    return beam


def test_the_trail_is_in_words_the_newest_first_and_filters(pages, client, project, beam):
    address = f"/app/projects/{project}/audit"
    page = pages.get(address)
    said = text_of(page)
    lines = [
        f"<u>Bo</u> Approved beam {MARKUP} › result mari2014 <s>Sound</s>",
        "Calculated",
        "Beam added",
        "<i>Drawn</i>",
    ]
    assert sorted(lines, key=said.index) == lines
    assert not any(markup in page.text for markup in (MARKUP, "<u>", "<i>", "<s>"))
    assert "Calculated" not in text_of(pages.get(address, params={"author": "<u>Bo</u>", "kind": ""}))
    day = client.every(f"/v1/projects/{project}/audit")[-1]["at"][:10]
    assert "Approved" in text_of(pages.get(address, params={"from": day, "to": day, "name": MARKUP}))
    assert "No event matches" in text_of(pages.get(address, params={"to": "2001-01-01"}))
    for wrong in ({"to": "soon"}, {"to": "9999-12-31"}, {"user": "Bo"}, {"kind": "any"}, {"cursor": "x"}):
        assert pages.get(address, params=wrong).status_code == 422, wrong


def test_a_viewer_verifies_and_downloads_but_starts_no_job(signed_in, service, client, project, beam):
    viewer, address = signed_in(client.colleague("reader", "viewer")), f"/app/projects/{project}/proof"
    assert "Run as a job" not in viewer.get(address).raise_for_status().text
    assert viewer.submit(f"{address}/jobs/export").status_code == 403
    assert "Intact Every record" in text_of(viewer.submit(f"{address}/verify"))
    assert "README.txt" in zipfile.ZipFile(io.BytesIO(viewer.submit(f"{address}/export").content)).namelist()
    report = viewer.submit(f"{address}/report", {"format": "html", "units": "us"})
    assert (report.headers["Content-Disposition"][:10], " kip" in report.text) == ("attachment", True)

    service.unguarded("UPDATE revisions SET content = content || ' ' WHERE record_id = :id", id=beam)
    said = text_of(viewer.submit(f"{address}/verify"))
    assert ("Not intact" in said, beam in said, "Intact" in said) == (True, True, False)


def test_a_report_with_too_many_sheets_offers_a_job_and_a_long_trail_is_paged(pages, client, project):
    beams = [MARI_PLAIN | {"name": f"B{number}", "v_ed_kn": 10} for number in range(101)]
    client.conclude(client.post(f"/v1/projects/{project}/imports", json={"beams": beams}))
    client.conclude(client.post(f"/v1/projects/{project}/calculations", json={"models": ["kwak2002"]}))
    refused = pages.submit(f"/app/projects/{project}/proof/report", {"format": "html"})
    assert (refused.status_code, "Ask for fewer, or run it as a job" in text_of(refused)) == (422, True)
    assert '<option value="html" selected>' in refused.text

    first = pages.get(f"/app/projects/{project}/audit?kind=beam").text
    following = first.partition('rel="next" href="')[2].partition('"')[0].replace("&amp;", "&")
    assert [page.count("Beam added") for page in (first, pages.get(following).text)] == [50, 50]


@pytest.mark.parametrize(
    ("kind", "said", "start"),
    [
        ("report", "Download the report", b"<!"),
        ("export", "Download the export", b"PK"),
        ("verification", "Intact", None),
    ],
)
def test_each_runs_as_a_job(pages, client, project, kind, said, start):
    address = f"/app/projects/{project}/proof"
    started = pages.submit(f"{address}/jobs/{kind}", {"format": "html"}).url.path
    client.finish(started.rpartition("/")[2])
    assert said in text_of(pages.get(started))
    assert started in pages.get(address).text
    file = pages.get(f"{started}/file")
    assert file.content.startswith(start) if start else file.status_code == 404
