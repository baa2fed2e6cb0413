"""The pages of the quick check, mixes, optimisations and proof, each with an accessibility scan."""

from tests.support.beams import MARI_PLAIN, ROOT
from tests.support.browser import assert_accessible

MARKUP = '<img src=x onerror="alert(1)">'


def assert_drawn(tab):
    """An image that the policy or its own markup has broken has no size."""
    tab.wait_for_load_state()
    widths = tab.locator("figure img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert widths
    assert all(widths)


def test_a_beam_is_checked_by_keyboard(browse, client):
    tab = browse(client, viewport={"width": 768, "height": 1024})
    tab.goto("/app/check")
    tab.get_by_role("link", name="open an example").click()
    tab.get_by_label("Name of the beam").fill(MARKUP)
    tab.locator("[name=v_ed_kn]").fill("400,5")
    tab.keyboard.press("Enter")
    tab.get_by_text("Fails by recommended").wait_for()
    assert ("v_ed_kn=400%2C5" in tab.url, "=&" in tab.url) == (True, False)
    assert tab.evaluate("document.documentElement.scrollWidth") == 768
    assert_drawn(tab)
    assert_accessible(tab)


def test_a_prism_is_uploaded_drawn_and_excluded(browse, client, project):
    tab = browse(client)
    tab.goto(f"/app/projects/{project}/mixes")
    assert_accessible(tab)
    tab.get_by_label("Name of the mix").fill(MARKUP)
    tab.get_by_role("button", name="Add the mix").click()
    tab.get_by_label("EN 14651 bending file").set_input_files(ROOT / "examples/prism.csv")
    tab.get_by_label("Name of the specimen").fill(MARKUP)
    tab.get_by_role("button", name="Upload").click()
    tab.get_by_text("Exclude", exact=True).click()
    tab.get_by_label("Reason").fill(MARKUP)
    tab.keyboard.press("Enter")
    tab.get_by_text("0 of 1 specimens count").wait_for()
    assert_drawn(tab)
    assert_accessible(tab)


def test_a_search_is_followed_and_adopted_and_the_trail_verifies(browse, client):
    project = client.new_project(governing_model="ec2_2004")
    client.create(f"/v1/projects/{project}/beams", MARI_PLAIN | {"name": MARKUP, "v_ed_kn": 200})
    tab = browse(client)
    tab.goto(f"/app/projects/{project}/optimisations/new")
    assert_accessible(tab)
    tab.get_by_role("button", name="Start the search").click()
    adopt = tab.get_by_role("button", name="Adopt the best design")
    adopt.wait_for()
    assert_drawn(tab)
    assert_accessible(tab)
    adopt.click()
    tab.get_by_text("The design is adopted").wait_for()
    tab.get_by_role("link", name="Audit trail").click()
    tab.get_by_text("Beam revised (revision 2)").wait_for()
    assert_accessible(tab)
    tab.get_by_role("link", name="Verify the trail").click()
    tab.get_by_role("button", name="Verify now").click()
    tab.get_by_text("Intact", exact=True).wait_for()
    assert_accessible(tab)
