import pytest

from shearbook.calculation.catalogue import MODELS
from tests.support.beams import HEADINGS, MARI_ROW, MARI_STIRRUPS, STURM_ANALYSIS, beams_as_tested
from tests.support.processes import run
from tests.support.reports import MARKUP, assert_in_order, text_of

# It carries its shear force, but its bars cannot carry the truss's pull.
WEAK_BARS = {
    **{"b_mm": 300, "h_mm": 600, "d_mm": 540, "fck_mpa": 30, "as_mm2": 402},
    **{"asw_mm2": 157, "stirrup_spacing_mm": 200, "v_ed_kn": 400, "m_ed_knm": 0},
}
SOUND = WEAK_BARS | {"as_mm2": 1963, "v_ed_kn": 250}


def assert_says(client, path, *phrases, **options):
    for format in ("html", "pdf"):
        answer = client.get(f"/v1/{path}/report", params={"format": format, **options})
        assert_in_order(answer.raise_for_status().content, *phrases)


def calculated(client, project, beam, *models):
    stored = client.create(f"/v1/projects/{project}/beams", beam)["id"]
    return client.create(f"/v1/beams/{stored}/results", {"models": models})["results"]


def test_a_results_sheet_in_its_order(client, project):
    result, _ = calculated(
        client, project, {**STURM_ANALYSIS, "name": MARKUP, "v_ed_kn": 200}, "sturm2021", "ec2_2004"
    )
    client.colleague("checker", "approver").create(
        f"/v1/results/{result['id']}/approvals", {"comment": "Seen\x1b"}
    )
    assert_says(
        client,
        f"results/{result['id']}",
        *(
            MARKUP,
            "Tests · beam revision 1",
            "by sturm2021 (not a design code)",
            "Checker checker",
            "Approved by checker",
            "Seen\ufffd",
        ),
        *(
            "critical crack of sturm2021, 44.4°",
            "Web width b 300 mm b_mm",
        ),
        *(
            f"sturm2021 {MODELS['sturm2021'].info.version} 524.5",
            f"ec2_2004 {MODELS['ec2_2004'].info.version}",
        ),
        *(
            "no tests of fibres with stirrups",
            "es_mpa was not given",
            "225.2 mm Eq. 24",
            "Cracking load and sliding",
        ),
        result["sha256"],
    )


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"v_ed_kn": 300}, "Fails by mari2014"),
        ({"v_ed_kn": 10, "a_mm": 900}, "Incomplete by mari2014"),
        ({"n_ed_kn": -5, "a_mm": None}, "No verdict: mari2014 does not apply"),
        ({"load": "uniform", "span_mm": 6000}, "no v_ed_kn was given"),
    ],
)
def test_only_a_pass_reads_as_one(client, project, changes, verdict):
    [result] = calculated(client, project, MARI_STIRRUPS | changes, "mari2014")
    assert_says(client, f"results/{result['id']}", verdict)


def test_a_section_whose_member_would_fail_in_bending_is_not_green(client, project):
    beam = {**MARI_STIRRUPS, "v_ed_kn": 100, "m_ed_knm": 100, "m_max_knm": 900}
    [result] = calculated(client, project, beam, "ec2_2004")
    assert_says(client, f"results/{result['id']}", "Passes by ec2_2004, but see the warnings")
    assert_says(client, f"projects/{project}", "Not settled", "passes, but see warnings")


def test_an_old_result_shows_its_own_inputs_and_that_it_is_out_of_date(client, project):
    [result] = calculated(client, project, {**MARI_STIRRUPS, "v_ed_kn": 100}, "mari2014")
    assert_says(client, f"projects/{project}", "Every beam passes", "not design codes: mari2014")
    client.put(
        f"/v1/beams/{result['beam_id']}", json={**MARI_STIRRUPS, "b_mm": 150}, headers={"If-Match": "1"}
    )
    assert_says(client, f"results/{result['id']}", "Out of date", "300 mm b_mm")
    assert_says(client, f"projects/{project}", "Not settled", "out of date")


def test_the_other_reports(client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": MARKUP})["id"]
    prisms = [{"fr1_mpa": value, "fr3_mpa": value} for value in (3.8, 3.9, 4, 4, 4.1, 4.2)]
    client.create(f"/v1/mixes/{mix}/tests?kind=en14651", prisms)
    assert_says(client, f"mixes/{mix}", MARKUP, "Class 3c", "fr1_mpa 6 4")
    calculated(client, project, {**MARI_STIRRUPS, "name": MARKUP, "v_ed_kn": 200}, "mari2014")
    design = client.optimise(project, {"models": ["ec2_2004"]})["id"]
    assert_says(client, f"optimisations/{design}", "least cost", "only examples", MARKUP, "legs of")
    validation = client.validate(project, beams_as_tested(6, 0.5))["id"]
    assert_says(client, f"validations/{validation}", "Tests failed below a design value", "mari2014 6 0.500")
    assert_says(
        client,
        f"projects/{project}",
        "Some beams fail",
        MARKUP,
        "3c",
        "optimisation",
        "Resistance by mari2014",
    )

    accepted = client.post(f"/v1/projects/{project}/reports?format=pdf")
    assert client.conclude(accepted)["media_type"] == "application/pdf"
    assert "Somebeamsfail" in text_of(client.get(f"{accepted.headers['Location']}/file").content)


def test_the_command_line_writes_a_report(tmp_path):
    table = f"{HEADINGS}\nB1,{MARI_ROW}\nB2,{MARI_ROW.replace('450', '0.45')}\n"
    assert run("check", "-", "--models=all", "--report", tmp_path / "sheet.pdf", stdin=table).stdout
    text = text_of((tmp_path / "sheet.pdf").read_bytes())
    assert ("155.8" in text, "d_mmmustbe" in text) == (True, True)
    assert run("check", "-", "--report", tmp_path / "sheet.doc", stdin=table).returncode == 2


def test_neither_archiving_nor_calculating_again_makes_a_project_green(client, project):
    failing, passing = calculated(client, project, {**MARI_STIRRUPS, "v_ed_kn": 180}, "mari2014", "ec2_2004")
    client.post(f"/v1/records/{failing['id']}/archive")
    assert_says(client, f"projects/{project}", "Not settled", "Archived failures that are still current: 1")
    client.colleague("checker", "approver").create(
        f"/v1/results/{passing['id']}/approvals", {"decision": "rejected"}
    )
    [again] = client.create(f"/v1/beams/{passing['beam_id']}/results", {"models": ["ec2_2004"]})["results"]
    assert_says(client, f"results/{again['id']}", "The same calculation was rejected", "Passes by")
    assert_says(client, f"results/{failing['id']}", "Archived", "Fails by", "REJECTED")


def test_a_project_goes_by_verdicts_and_not_by_resistance(client, project):
    calculated(client, project, SOUND, "ec2_2004")
    assert_says(client, f"projects/{project}", "Every beam passes", "Checks by ec2_2004")
    [weak] = calculated(client, project, WEAK_BARS, "ec2_2004")
    assert weak["passes"]
    assert_says(client, f"projects/{project}", "Some beams fail", "0.965 FAILS: force in the bars")
    client.create(f"/v1/beams/{weak['beam_id']}/results", {"models": ["mc2010_loa1"]})
    client.post(f"/v1/records/{weak['id']}/archive")
    assert_says(client, f"projects/{project}", "Archived failures that are still current: 1")


def test_an_incomplete_result_keeps_a_project_from_green(client, project):
    calculated(client, project, SOUND | {"m_ed_knm": None}, "ec2_2004")
    assert_says(client, f"projects/{project}", "Not settled", "Incomplete: 1", "It needs m_ed_knm")


def test_only_an_approval_that_stands_names_a_checker(client, project):
    [result] = calculated(client, project, SOUND, "ec2_2004")
    path, checker = f"results/{result['id']}", client.colleague("carla", "approver")
    assert_says(client, path, "Job Tests", "Checker Date Signature", "None yet")
    checker.create(f"/v1/{path}/approvals", {})
    assert_says(client, path, "Checker carla Date 20")
    checker.create(f"/v1/{path}/approvals", {"decision": "rejected"})
    assert_says(client, path, "Rejected", "Checker Date Signature")


def test_us_units(client, project):
    [result] = calculated(client, project, SOUND, "ec2_2004")
    assert_says(
        client, f"results/{result['id']}", "93.2 kip", "11.811 in", "= 414.7 kN = 93.22 kip", units="us"
    )
    assert_says(client, f"projects/{project}", "Design, kip", "93.2 0.603 passes", units="us")
    accepted = client.post(f"/v1/projects/{project}/reports?units=us")
    client.conclude(accepted)
    assert_in_order(client.get(f"{accepted.headers['Location']}/file").content, "Design, kip")
    assert client.get(f"/v1/results/{result['id']}/report?units=imperial").status_code == 422
