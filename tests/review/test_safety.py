"""Every request goes to a server that the test itself started on 127.0.0.1."""

import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest
from campaigns import add_series, put

from shiguchi.decision import DECISIONS
from shiguchi.review.server import start
from shiguchi.text import InputError


@pytest.fixture
def root(tmp_path):
    add_series(tmp_path / "campaign", "nail")
    put(tmp_path / "campaign", "results/report.html", "the report")
    put(tmp_path, "outside.txt", "not the campaign's")
    return tmp_path / "campaign"


def test_it_listens_on_the_loopback_alone_with_a_new_token_each_time(root, serve):
    first, second = serve(root), serve(root)
    assert first.server.socket.getsockname()[0] == "127.0.0.1"
    assert first.token != second.token
    assert len(first.token) >= 32


def test_nothing_is_answered_without_the_token(root, serve):
    page = serve(root)
    assert page.request(f"/?token={page.token}")[0] == 200
    assert page.request(f"/{page.token}/results/report.html") == (200, "the report")
    wrong = page.token[:-1]
    for path in ("/", "/?token=", f"/?token={wrong}", "/?token=%E6%9C%A8", "/static/main.js", "/favicon.ico"):
        assert page.request(path)[0] == 403
    for path in ("view/overview", "results/report.html", "static/main.js"):
        assert page.request(f"/{wrong}/{path}")[0] == 403


@pytest.mark.parametrize(
    "headers", [{"Host": "example.test"}, {"Origin": "http://example.test"}, {"Origin": "null"}]
)
def test_another_host_or_origin_is_refused(root, serve, headers):
    page = serve(root)
    assert page.request(f"/?token={page.token}", **headers)[0] == 403
    assert page.request(f"/{page.token}/choose_language", {"language": "ja"}, **headers)[0] == 403
    assert not (root / DECISIONS).exists()


def test_nothing_outside_the_campaign_is_served(root, serve):
    page, outside = serve(root), root.parent / "outside.txt"
    if sys.platform != "win32":
        (root / "results/link.txt").symlink_to(outside)
    for path in ("../../outside.txt", "..%2f..%2foutside.txt", "link.txt", outside.as_posix(), "%00"):
        status, body = page.request(f"/{page.token}/results/{path}")
        assert status in (308, 404)
        assert "campaign's" not in body
    assert page.request(f"/{page.token}/static/..%2fserver.py")[0] == 404
    assert "outside" not in page.html("series", series="nail", file="../outside.txt")


def test_a_port_in_use_is_said_plainly(root):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="cannot be used"):
        start(root, taken.getsockname()[1])


def test_the_command_prints_its_address_and_a_saved_decision_outlives_it(root):
    command = [sys.executable, "-m", "shiguchi", "review", str(root), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            site = address.replace("?token=", "")
            build_opener(ProxyHandler({})).open(f"{site}/choose_language", b"language=ja").close()
        finally:
            process.kill()
    assert "language: ja" in (root / DECISIONS).read_text("utf-8")


def test_a_plain_run_imports_nothing_of_the_page():
    code = (
        "import sys, shiguchi.cli, shiguchi.campaign.run.running, shiguchi.analysis.series.summary;"
        "print([m for m in sys.modules if m.startswith(('shiguchi.review', 'flask', 'plotly'))])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"
