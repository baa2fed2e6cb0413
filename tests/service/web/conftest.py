from contextlib import ExitStack

import pytest

from tests.support.browser import chromium, sign_in, watched_tab
from tests.support.pages import Pages, key_of


@pytest.fixture
def signed_in(service):
    """`signed_in(client)` is an HTTP client for the pages, signed in with that client's key."""
    with ExitStack() as stack:

        def start(client):
            pages = stack.enter_context(Pages(service.url))
            assert pages.sign_in(key_of(client)).status_code == 303
            return pages

        yield start


@pytest.fixture
def pages(signed_in, client):
    return signed_in(client)


@pytest.fixture(scope="package")
def browser():
    """Shared by this folder only: while Playwright runs, no test of its process can start an event loop."""
    with chromium() as started:
        yield started


@pytest.fixture
def browse(browser, service):
    """`browse(client)` is a tab of its own, signed in with that client's key."""
    with ExitStack() as stack:

        def start(client=None, **options):
            tab = stack.enter_context(watched_tab(browser, service.url, **options))
            if client:
                sign_in(tab, key_of(client))
            return tab

        yield start
