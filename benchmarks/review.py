"""Times the review page on a synthetic record of 1,000,000 rows, in Chromium. measure.py runs it."""

import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import records
from measure import RUNS, Line, medians, python, seconds
from playwright.sync_api import Browser, Page, sync_playwright

import shiguchi

ROWS = 1_000_000
# From the pointer's move until the new values are on the page and the chart is redrawn.
DRAG = """() => new Promise((done) => {
    const form = document.querySelector("form");
    addEventListener("pointermove", () => {
        const start = performance.now();
        new MutationObserver((_, watch) => {
            if (form.ariaBusy === "true") return;
            watch.disconnect();
            window.took = (performance.now() - start) / 1000;
        }).observe(form, { attributeFilter: ["aria-busy"] });
    }, { once: true, capture: true });
    done((window.took = 0));
})"""


def dragged(tab: Page) -> float:
    """Return the median seconds of ten moves of δu."""
    tab.hover("[data-field=du]")
    box = tab.locator("[data-field=du]").bounding_box()
    assert box
    tab.mouse.down()
    times = []
    for step in range(1, 11):
        tab.evaluate(DRAG)
        tab.mouse.move(box["x"] - 8 * step, box["y"])
        times.append(tab.wait_for_function("() => window.took").json_value())
    tab.mouse.up()
    return float(statistics.median(times))


def session(browser: Browser, root: Path) -> tuple[float, float]:
    """Return the seconds from the command's start until the specimen is drawn, and those of a drag."""
    command = [sys.executable, "-m", "shiguchi", "review", str(root), "--no-browser"]
    with browser.new_context(bypass_csp=True) as context:  # for the timing script; it has an empty cache
        tab, start = context.new_page(), time.perf_counter()
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                assert server.stdout
                tab.goto(server.stdout.readline().strip() + "#specimen?series=synthetic&specimen=long-1")
                tab.wait_for_selector("[data-field=du]", timeout=120_000)
                return time.perf_counter() - start, dragged(tab)
            finally:
                server.kill()


def review(folder: Path) -> Iterator[Line]:
    path = folder / "raw/synthetic/long-1.csv"
    records.write(path, ROWS, seed=0)
    d, p = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(-2, -1)).T.copy()
    fit = seconds(python("-m", "shiguchi", "fit", path), RUNS)
    evaluate = seconds(lambda: shiguchi.evaluate(d, p), 7)
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as browser:
        opening, drag = medians([list(session(browser, folder)) for _ in range(RUNS)])
    yield "`shiguchi review` until 1,000,000 rows are drawn", "`shiguchi fit`", opening, fit, 3
    yield "A drag of δu on them, until redrawn", "`shiguchi.evaluate` + 50 ms", drag, evaluate + 0.05, 1
