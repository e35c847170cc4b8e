"""Times "Update the report" on the tutorial, in Chromium, beside a Snakemake run of one empty rule.

python benchmarks/measure.py update
"""

import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from measure import Line
from playwright.sync_api import Page, sync_playwright

from shiguchi.campaign import folders

_REPEATS = 3
_USER_PAUSE_S = 5  # between a save and the click; the page starts the next run's process meanwhile
_EMPTY_RULE = "rule empty:\n    input: []\n"
_TUTORIAL_SETTINGS = """
series:
  synthetic-wall:
    load: {column: CH000, unit: kN}
    displacement: {difference: [CH001, CH002], unit: mm, over_mm: 2730}
    length_m: 1.82
    specimens:
      wall-2: {skip_rows: [554], reason: Electrical noise in one reading}
"""


def make_tutorial(root: Path) -> None:
    folders.create(root, example=False, tutorial=True)
    shutil.move(root / "tutorial-files" / "synthetic-wall", root / "raw")
    (root / "config" / "config.yaml").write_text(_TUTORIAL_SETTINGS, encoding="utf-8")


def time_empty_rule(folder: Path) -> float:
    (folder / "Snakefile").write_text(_EMPTY_RULE, encoding="utf-8")
    start = time.perf_counter()
    command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def save_a_decision(tab: Page, du: float) -> None:
    """Override one wall's ultimate angle, which changes its fit and its figures."""
    tab.evaluate("location.hash = '#specimen?series=synthetic-wall&specimen=wall-1'")
    tab.fill("[name=du]", str(du))
    tab.fill("[name=reason]", "A benchmark")
    with tab.expect_response("**/prepare"):
        tab.press("[name=reason]", "Enter")


def time_update(tab: Page) -> float:
    """Return the seconds from the click until the new report is shown."""
    tab.click("nav a[href='#report']")
    button = tab.wait_for_selector(".primary[data-post=run]")
    assert button
    time.sleep(_USER_PAUSE_S)
    start = time.perf_counter()
    button.click()
    # A selector would be tried again only twice a second.
    tab.wait_for_function(
        "() => document.querySelector('#up-to-date ~ iframe')?.contentDocument?.querySelector('h1')"
    )
    return time.perf_counter() - start


def update(folder: Path) -> Iterator[Line]:
    root = folder / "tutorial"
    make_tutorial(root)
    command = [sys.executable, "-m", "shiguchi", "review", str(root), "--no-browser"]
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    ours, theirs = [], []
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"]) as browser,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server,
    ):
        try:
            assert server.stdout
            tab = browser.new_page(bypass_csp=True)  # for the timing script
            tab.set_default_timeout(120_000)
            tab.goto(server.stdout.readline().strip())
            time_update(tab)  # the first report
            for repeat in range(_REPEATS):
                save_a_decision(tab, (60 - repeat) / 1000)
                time.sleep(_USER_PAUSE_S)  # so that the peer has the machine to itself
                theirs.append(time_empty_rule(folder))
                ours.append(time_update(tab))
        finally:
            server.kill()
    work = "*Update the report* on the tutorial, after one saved decision, until it is shown"
    yield work, "A Snakemake run of one empty rule", statistics.median(ours), statistics.median(theirs), 1.5
