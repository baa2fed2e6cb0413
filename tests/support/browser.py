"""The system's Chromium, driven by Playwright, and axe-core's scan of a page."""

from contextlib import contextmanager
from functools import cache
from importlib.resources import files

from tests.support.processes import PATIENCE
from tests.support.programs import program

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Chromium logs each page that answers 4xx, which a form with a wrong field rightly does.
REFUSED = "Failed to load resource: the server responded with a status of 4"


@contextmanager
def chromium():
    path = program("chromium")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@contextmanager
def watched_tab(browser, url, **options):
    """It fails on a script's error, a breach of the content security policy, a dialog or a missing file."""
    with browser.new_context(base_url=url, **options) as context:
        context.set_default_timeout(1000 * PATIENCE)
        tab, faults = context.new_page(), []

        def on_console(message):
            if message.type == "error" and not message.text.startswith(REFUSED):
                faults.append(message.text)

        def on_response(response):
            if response.status >= 400 and not response.request.is_navigation_request():
                faults.append(f"{response.status} from {response.url}")

        tab.on("console", on_console)
        tab.on("response", on_response)
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("dialog", lambda dialog: (faults.append(f"a dialog: {dialog.message}"), dialog.dismiss()))
        yield tab
        assert faults == []


def sign_in(tab, key, root="/app"):
    tab.goto(f"{root}/sign-in")
    tab.get_by_label("API key").fill(key)
    tab.keyboard.press("Enter")
    tab.get_by_role("button", name="Sign out").wait_for()


@cache
def _axe():
    return (files("axe_playwright_python") / "axe.min.js").read_text()


def violations(tab):
    """By all of axe's default rules, which are WCAG's A and AA and its own best practices."""
    tab.wait_for_load_state()
    tab.evaluate(_axe())
    found = tab.evaluate("axe.run({iframes: false, preload: false, resultTypes: ['violations']})")
    return {one["id"]: [node["html"] for node in one["nodes"][:3]] for one in found["violations"]}


def assert_accessible(tab):
    assert violations(tab) == {}, tab.url
