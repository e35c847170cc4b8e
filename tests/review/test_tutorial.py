"""docs/tutorial.md, step by step in Chromium. The values are worked out by hand from the backbone."""

import re
from contextlib import contextmanager

import docx
import make_tutorial_records
from campaigns import row
from manual_pages import ROOT, read
from pytest import approx

from shiguchi.campaign.folders import TUTORIAL_FILES
from shiguchi.text import Text

PAGES = {"en": ROOT / "docs/tutorial.md", "ja": ROOT / "docs/ja/tutorial.md"}
PY = 2000 * 8 / (2000 - 500)  # where P = 2000 γ crosses P = 8 + 500 γ
P0 = PY * (1 - 0.4714 * 0.05)


def in_bold(code):
    """Without a column's number, or the unit of a label."""
    return set(re.findall(r"\*\*(?:\d )?(.+?)(?: \(m\))?\*\*", read(PAGES[code])))


@contextmanager
def followed(browser, root, code):
    """Holds the page to the tutorial: its controls, its one question and its numbers."""
    from tutorial_walk import walked

    seen = {}

    def look(name, tab):
        seen[name] = tab.inner_text("main"), tab.inner_text("#open-questions")

    with walked(browser, root, code, look) as walk:
        yield walk
    assert walk.used - in_bold(code) == set()
    assert [seen[name][1] for name in ("question", "specimen")] == ["1", "0"]
    answers = re.findall(r"^\| [12] (.+) \| (.+) \| (.+) \| (.+) \|$", read(PAGES[code]), re.MULTILINE)
    assert len(answers) == 2
    assert re.search(".*".join(map(re.escape, sum(answers, ()))), seen["question"][0], re.DOTALL)
    assert re.search(r"20\.0.*10\.7.*0\.0640", seen["specimen"][0], re.DOTALL)
    assert f"{P0:.2f} kN" in in_bold(code)


def downloaded_word_file(walk):
    with walk.tab.expect_download() as download:
        walk.click("↓ Word")
    return "".join(docx.Document(download.value.path()).element.body.xpath(".//w:t/text()"))


def test_the_japanese_steps_lead_to_the_report_and_its_word_file(tmp_path, browser):
    from tutorial_walk import TYPED

    with followed(browser, tmp_path, "ja") as walk:
        walk.make_report()
        frame = walk.tab.frames[1]
        report = frame.inner_text("body")
        frame.evaluate("() => { window.print = () => { window.printed = true } }")
        walk.click(Text("Print to PDF"))
        assert frame.evaluate("window.printed")
        word = downloaded_word_file(walk)
        walk.use_the_starter_template()
        assert walk.tab.is_visible("#out-of-date")
        walk.update(Text("Update the report"))
        from_template = downloaded_word_file(walk)

    second = row(tmp_path, "specimens", specimen="wall-2", side="+")
    assert (second["Pmax"], second["Py"], second["du"]) == approx((20, PY, 0.064), 2e-3)
    assert row(tmp_path, "series", quantity="P0")["value"] == approx(P0, 1e-3)
    assert row(tmp_path, "series", quantity="multiplier_rounded")["value"] == 2.9
    assert "耐力低下\n" not in report  # no cycle is repeated, so no figure shows that
    for wanted in (f"{P0:.2f}", "模擬データ", "(CH001 - CH002) [mm] ÷ 2730 mm", *TYPED["ja"].values()):
        assert wanted in report
        assert wanted in word
        assert wanted in from_template
    assert "一般事項" in from_template
    assert "{{" not in from_template
    assert re.search(r"synthetic-wall[^。]*壁倍率[^。]*2\.9[^\d。]*。", from_template)


def test_the_english_steps_lead_as_far_as_the_report(tmp_path, browser):
    """A run takes most of the time, so it is made in only one language."""
    with followed(browser, tmp_path, "en") as walk:
        walk.click(Text("Report"), "nav")
        assert walk.control(Text("Update, with a Word file")).is_visible()
        walk.use_the_starter_template()
        assert walk.control(Text("Update the report")).is_visible()
    assert {"Print to PDF", "↓ Word"} <= in_bold("en")


def test_the_records_are_those_of_the_backbone_that_the_tutorial_prints(tmp_path):
    make_tutorial_records.write(tmp_path)
    shipped = {path.name: read(path) for path in TUTORIAL_FILES.glob("*/*")}
    assert {path.name: read(path) for path in tmp_path.iterdir()} == shipped
    printed = re.findall(r"^\| (?:Angle γ|Load P) \(\w+\) \|(.+)\|$", read(PAGES["en"]), re.MULTILINE)
    assert tuple((0, *map(float, line.split("|"))) for line in printed) == make_tutorial_records.BACKBONE
