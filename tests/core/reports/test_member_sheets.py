"""The span is 6 m under 100 kN/m, so V = 300 − 0.1·x kN and the greatest moment is 450 kN·m.

By EN 1992-1-1 with cot θ = 2.5, H8@300 under 4H32 has d = 600 − 30 − 8 − 16 = 546 mm, and carries
100.53/300 × 0.9 × 546 × 434.8 × 2.5 = 179.0 kN. H10@150 has d = 544 mm, and carries 557.3 kN.
"""

import polars as pl
import pytest

from shearbook import Settings
from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook.design.zones import design_members
from shearbook.members.checking import check_schedule
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Schedule
from shearbook.reports import member_sheet
from shearbook.reports.options import SheetOptions
from shearbook.reports.rendering import render
from tests.support.members_on_sheets import SPAN, WEAK, blocks, figures, traced
from tests.support.reports import MARKUP, assert_in_order, plain, text_of

NO_LOAD = {name: value for name, value in SPAN.items() if name != "w_ed_kn_m"}
DIRECT = SPAN | {"direct_support": True, "support_start_mm": 200, "support_end_mm": 200}


def sheet(fields, *models, forces=None, supply=None, **options):
    results = traced(fields, *models, forces=forces, supply=supply)
    return member_sheet.of_member(fields, results, Settings(), SheetOptions(**options), supply)


def assert_says(document, *phrases):
    for format in ("html", "pdf"):
        assert_in_order(render(document, format), *phrases)


def words(document):
    return text_of(render(document, "html"))


def rows(document, *headings):
    """Of every table that starts with these headings."""
    return [
        ["".join(cell) for cell in row]
        for table in blocks(document, "table")
        if tuple(column["text"] for column in table["columns"][: len(headings)]) == headings
        for row in table["rows"]
    ]


def test_a_failing_members_sheet_in_its_order():
    assert_says(
        sheet(WEAK, job="Car park"),
        *("Fails by ec2_2004", "Failed: shear resistance.", "governs at x = 600 mm"),
        *(
            "179.0 kN against a demand of 240.0 kN, a utilisation of 1.341",
            "Shear resistance 240 179 kN 1.341 FAILS 600",
        ),
        *("Bending 450", "3,000", "Job Car park", "fails from about 600 to 1,210."),
        *("Z1 0 600 600 2H16 4H32 H10@150", "Z2 600 4,500 3,900 2H16 4H32 H8@300", "Assumptions"),
        *("Web width b 350 mm b_mm member", "100 kN/m w_ed_kn_m", "Section 1 by ec2_2004, at x = 600 mm"),
        *("shear 240 kN, moment 162 kN·m", "4H32 at the bottom; d = 546 mm; stirrups H8@300"),
        *("600 − 30 − 8 − 32/2", "z = 0.9·d = 0.9×546 = 491.4 mm", "= 179 kN Eq. 6.13"),
        *("VEd ≤ VRd 240 179 kN 1.341 FAILS", "MRd =", "at x = 3,000 mm", "MEd ≤ MRd 450"),
    )


def test_us_units():
    """600 mm is 1.97 ft, 240 kN is 53.95 kip, and 100 kN/m is 6.8522 kip/ft."""
    document = sheet(WEAK, units="us")
    assert_says(document, "at x = 1.97 ft", "53.95 40.24 kip 1.341 FAILS 1.97", "6.8522 kip/ft 100 kN/m")
    assert {"V, kip", "x, ft", "12.80", "53.95 / 40.24 kip = 1.341 at x = 1.97"} <= figures(document)[
        0
    ].labels


@pytest.mark.parametrize(
    ("fields", "models", "tone", "said"),
    [
        (SPAN, ["ec2_2004"], "good", ["Passes by ec2_2004", "against a demand of 150.0 kN"]),
        (WEAK, ["ec2_2004"], "bad", ["Fails by ec2_2004"]),
        (SPAN | {"bottom": "4H25"}, ["ec2_2004"], "bad", ["What governs is the", "at x = 3,000 mm"]),
        (SPAN | {"top": None, "m_start_knm": -50}, ["ec2_2004"], "doubt", ["Incomplete by", "It needs top"]),
        (SPAN, ["ec2_2004", "aci318_19"], "bad", ["Fails by aci318_19", "harshest of 2 models"]),
        (SPAN | {"w_ed_kn_m": 40}, ["mari2014"], "good", ["Passes by mari2014 (not a design code)"]),
        (
            SPAN | {"w_ed_kn_m": 20},
            ["rilem2003"],
            "doubt",
            ["does not apply to some or all", "there is no working"],
        ),
        (NO_LOAD, ["ec2_2004"], "doubt", ["Incomplete: nothing was checked", "has no forces", "Z2"]),
        (SPAN | {"b_mm": "wide"}, ["ec2_2004"], "bad", ["Invalid: nothing was checked", "b_mm", "b_mm wide"]),
        (SPAN | {"point_loads": 7}, ["ec2_2004"], "bad", ["Invalid", "point_loads 7"]),
    ],
)
def test_only_a_pass_is_green(fields, models, tone, said):
    document = sheet(fields, *models)
    assert [block["tone"] for block in blocks(document, "verdict")] == [tone]
    assert_says(document, *said)


def test_a_sections_other_checks_are_not_shown():
    """The member takes 300 − 0.1 × (200 + 546) = 225.4 kN. A section that fails alone is added to it."""
    fields = DIRECT | {"stirrups_start": "H8@225", "stirrups_end": "H8@225"}
    [result] = traced(fields)
    at_face = result.sections[0].model_copy(
        update={"governs": ["bars_fit"], "result": traced(WEAK)[0].sections[0].result}
    )
    assert (result.verdict, at_face.result.verdict) == ("pass", "fail")
    result = result.model_copy(update={"sections": [*result.sections, at_face]})
    document = member_sheet.of_member(fields, [result], Settings())
    assert "FAILS" not in words(document)
    assert [row[2] for row in rows(document, "Check", "Rule") if row[0] == "Shear resistance"] == ["225.4"]
    assert {"Force that is checked", "Greatest shear"} <= figures(document)[0].labels


def test_the_members_figures_stand_where_the_struts_govern():
    """The face has 330 × 1.35 = 445.5 kN, and the section is worked for the shear at d."""
    fields = DIRECT | {"b_mm": 200, "length_mm": 3000, "w_ed_kn_m": 330, "bottom": "2H32 / 2H32"}
    fields |= {"support_start_mm": 150, "support_end_mm": 150, "stirrups_mid": "H10@100"}
    fields |= {"stirrups_start": "H12@100", "stirrups_end": "H12@100", "concrete": "C25/30"}
    assert_says(
        sheet(fields), "Section 1", "The struts govern", "VEd ≤ VRd 445.5", "FAILS", "the member's figures"
    )


def test_a_face_without_bars_is_not_drawn_or_worked_with_the_others():
    document = sheet(SPAN | {"top": "none", "m_start_knm": -120})
    assert_says(document, "of the other face, since the top has none", "MEd ≤ MRd 120 0 kN·m FAILS")
    assert "MRd=" not in words(document)
    assert not any("hogging" in block["caption"] for block in blocks(document, "figure"))


def test_a_failure_has_the_steps_that_chose_its_formula():
    """ACI halves the spacing, to d/4 = 136 mm, where the stirrups must carry much."""
    document = sheet(SPAN | {"w_ed_kn_m": 180}, "aci318_19")
    assert_says(document, "Vs,req", "Vs,half", "Stirrup spacing s ≤ smax")


@pytest.mark.parametrize("model", ["ec2_2004", "ec2_2023", "aci318_19", "mc2010_loa2", "recommended"])
def test_each_check_is_worked_once_from_a_stored_result(model):
    [result] = traced(DIRECT | {"m_start_knm": -40}, model)
    stored = MemberResult.model_validate_json(result.model_dump_json())
    document = member_sheet.of_member(DIRECT, [stored], Settings())
    worked = {row[0]: row[2:7] for row in rows(document, "Check", "Rule")}
    listed = {row[0]: row[1:6] for row in rows(document, "Check", "Demand") if row[5] != "not required"}
    assert worked == listed
    assert len(rows(document, "Check", "Rule")) == len(listed)
    steps = {said for block in blocks(document, "steps") for row in block["rows"] for said in row["results"]}
    for name in ("Shear resistance", "Bending", "Stirrup spacing"):
        assert f"{listed[name][1]} {listed[name][2]}" in steps
    assert "Mean resistance" not in words(document)


def test_a_mix_and_bars_in_numbers():
    supply = Supply(mix_id="m", mix_revision=1, fields={"fck_mpa": 40, "aggregate_mm": 20}, warnings=[])
    fields = {"b_mm": 300, "h_mm": 600, "d_mm": 540, "as_mm2": 1963, "length_mm": 6000, "w_ed_kn_m": 20}
    assert_says(sheet(fields, supply=supply), "as in the inputs as in the inputs none", "40 MPa fck_mpa mix")
    graded = words(sheet(fields | {"concrete": "C30/37"}, supply=supply))
    assert plain("30 MPa fck_mpa concrete") in graded
    assert plain("40 MPa") not in graded


def test_a_design_is_never_taken_for_the_member_as_given():
    schedule = Schedule.of([WEAK])
    [design] = design_members(schedule, MODELS["ec2_2004"], Settings())
    document = member_sheet.of_member(WEAK, [design], Settings())
    assert_says(document, "Passes by ec2_2004, with the designed stirrups", "Stirrup schedule", "not traced")
    assert [row[3] for row in rows(document, "From, mm")] == [zone.stirrups for zone in design.zones]
    assert "stirrups_mid" not in words(document)


def test_users_text_stays_text():
    forces = pl.DataFrame(
        {"combination": [MARKUP] * 2 + ["b"] * 2, "x_mm": [0, 6000] * 2, "v_ed_kn": [300, -300, 9, -9]}
    )
    named = sheet(NO_LOAD | {"name": MARKUP}, forces=forces, job=MARKUP)
    assert_says(
        named,
        MARKUP,
        f"in the combination “{MARKUP}”",
        "0 (1)",
        f"Combination (1) {MARKUP}",
        f"Job {MARKUP}",
        "Section 1",
        MARKUP,
    )
    assert_says(sheet(SPAN | {"top": MARKUP, MARKUP: 1}), "Invalid", f"top {MARKUP}", f"{MARKUP} 1")


def test_a_notebook_shows_a_member():
    [result] = traced(WEAK | {"name": MARKUP})
    [untraced] = check_schedule(Schedule.of([WEAK]), select_models(["ec2_2004"]), Settings())
    assert_in_order(result._repr_html_().encode(), MARKUP, "Fails by ec2_2004", "from about 600 to 1,210")
    assert_in_order(untraced._repr_html_().encode(), "Fails by ec2_2004", "240 179 kN 1.341 FAILS")
