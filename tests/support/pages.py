"""The web pages over plain HTTP, which costs far less than a browser."""

import html
import re

import httpx

from tests.support.processes import PATIENCE


def key_of(client):
    return client.headers["Authorization"].removeprefix("Bearer ")


def text_of(response):
    """What the page's main part says, with single spaces."""
    main = re.search(r"<main.*</main>", response.text, re.DOTALL)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())


def token_of(response):
    return re.search(r'name="csrf_token" value="(\w+)"', response.text)[1]


class Pages(httpx.Client):
    """It keeps cookies and follows redirects, as a browser does."""

    def __init__(self, url, **options):
        super().__init__(
            base_url=url, follow_redirects=True, timeout=2 * PATIENCE, trust_env=False, **options
        )

    def submit(self, path, fields=None, **options):
        token = token_of(self.get("/app/sign-in"))
        return self.post(path, data={"csrf_token": token, **(fields or {})}, **options)

    def sign_in(self, key, **fields):
        return self.submit("/app/sign-in", {"key": key, **fields}, follow_redirects=False)
