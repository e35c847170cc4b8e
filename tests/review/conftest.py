import json
import shutil
import threading
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest
from review_pages import Fields

from shiguchi.review.server import start


class Served:
    """A server of the test's own on 127.0.0.1, and a client of it."""

    def __init__(self, root):
        self.server, self.site, self.address = start(root)
        self.port, self.token = urlsplit(self.address).port, self.address.partition("token=")[2]
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()

    def request(self, path, form=None, raw=False, **headers):
        connection = HTTPConnection("127.0.0.1", self.port)
        headers |= {"Content-Type": "application/x-www-form-urlencoded"}
        connection.request("GET" if form is None else "POST", path, urlencode(form or {}, True), headers)
        with connection.getresponse() as response:
            return response.status, response.read() if raw else response.read().decode()

    def ask(self, path, form=None):
        return json.loads(self.request(f"/{self.token}/{path}", form)[1])

    def html(self, view, **keys):
        return self.ask(f"view/{view}?{urlencode(keys)}")["main"]

    def form(self, view, **keys):
        return Fields(self.html(view, **keys)).values

    def save(self, view, changes, **keys):
        return self.ask(f"save/{view}", self.form(view, **keys) | changes)


@pytest.fixture
def serve():
    started = []
    yield lambda root: started.append(Served(root)) or started[-1]
    for served in started:
        served.server.shutdown()
        served.site.close()


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with (
        pytest.importorskip("playwright.sync_api").sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=flags) as launched,
    ):
        yield launched
