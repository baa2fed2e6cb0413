import pytest

from tests.support.pages import text_of

MARKUP = '<img src=x onerror="alert(1)">'
# By EN 1992-1-1, Eq. 6.8: 157.08/200 · 0.9·500 · 500/1.15 · 2.5 is 384.2 kN.
BEAM = "b_mm=300&h_mm=550&cover_mm=30&concrete=C30/37&bars=4H20&stirrups=H10@200&models=ec2_2004"


@pytest.fixture
def viewer(signed_in, client):
    return signed_in(client.colleague("reader", "viewer"))


def test_a_viewer_checks_a_beam_from_its_address_and_nothing_is_stored(viewer, client):
    page = viewer.get(f"/app/check?{BEAM}&v_ed_kn=400,5&name={MARKUP}")
    said = text_of(page)
    assert "Fails by ec2_2004" in said
    assert "resistance is 384.2 kN, against a demand of 400.5 kN: a utilisation of 1.043" in said
    assert (MARKUP in said, MARKUP in page.text, "<style" in page.text) == (True, False, False)
    assert client.every("/v1/projects") == []


def test_several_models_stand_side_by_side_under_the_harshest_verdict(viewer):
    said = text_of(viewer.get(f"/app/check?{BEAM}&models=aci318_19,mari2014&v_ed_kn=300&a_mm=1500"))
    assert "The models side by side" in said
    assert "harshest of 3 models" in said
    assert "Fails by" in said


def test_the_example_passes(viewer):
    empty = viewer.get("/app/check").text
    address = empty.partition('">open an example')[0].rpartition('"')[2].replace("&amp;", "&")
    assert "Passes by" in text_of(viewer.get(address))


def test_blank_boxes_leave_the_address(viewer):
    moved = viewer.get("/app/check?name=&b_mm=300&d_mm=+&concrete=C30/37&settings=", follow_redirects=False)
    assert moved.headers["Location"] == "/app/check?b_mm=300&concrete=C30%2F37"


@pytest.mark.parametrize(
    ("extra", "said"),
    [
        ("v_ed=400", "v_ed is not a field of this form; the nearest is v_ed_kn"),
        ("t_ed_kmn=", "t_ed_kmn is not a field"),
        ("v_ed_kn=100&v_ed_kn=400", "is given twice"),
        ("v_ed_kn=1,250", "could mean 1250 or 1.25"),
        ("d_mm=0.5", "must be a number from 30 to 10,000 mm"),
        ("load=even", "must be one of point, uniform"),
        ("models=ec2", 'has no model "ec2"'),
        ("settings=fr", "settings must be uk, de, se"),
        ("settings=uk&settings=de", "settings is given twice"),
        ("steel=%00", "( steel )"),
    ],
)
def test_an_address_with_a_fault_gives_no_result(viewer, extra, said):
    page = viewer.get(f"/app/check?{BEAM}&{extra}")
    assert (page.status_code, said in text_of(page), "384.2" in page.text) == (422, True, False)
    assert 'value="H10@200"' in page.text


def test_a_projects_settings_are_used_only_within_its_organisation(viewer, client, service):
    own, other = (
        one.new_project(settings={"ec2_2004": {"cot_theta": 1}}) for one in (client, service.client())
    )
    assert "resistance is 153.7 kN" in text_of(viewer.get(f"/app/check?{BEAM}&settings={own}"))
    assert viewer.get(f"/app/check?{BEAM}&settings={other}").status_code == 422
