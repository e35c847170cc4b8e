"""The steps of docs/tutorial.md in a browser. Each control is found by the words that the reader sees."""

import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page

from shiguchi.campaign import folders
from shiguchi.reporting.words import Language, language
from shiguchi.review.server import start
from shiguchi.text import Text

SERIES = "synthetic-wall"
TYPED = {
    "en": {
        "reason": "Electrical noise in one reading",
        "title": "Wall test (tutorial)",
        "laboratory": "Timber laboratory",
        "number": "T-1",
    },
    "ja": {
        "reason": "1点だけの電気的ノイズ",
        "title": "耐力壁の面内せん断試験（練習）",
        "laboratory": "木質構造研究室",
        "number": "T-1",
    },
}


@dataclass
class Walk:
    tab: Page
    words: Language
    look: Callable[[str, Page], None]
    """Called wherever the tutorial has a screenshot, with its name."""
    used: set[str] = field(default_factory=set)
    """The words that were clicked or typed. The tutorial must have them all."""

    def said(self, words: Text | str) -> str:
        said = self.words(words)
        self.used.add(said)
        return said

    def wait(self) -> None:
        self.tab.evaluate("new Promise((done) => setTimeout(done, 30))")
        self.tab.wait_for_selector("[aria-busy=true]", state="detached")

    def show(self, name: str) -> None:
        self.wait()
        self.look(name, self.tab)

    def control(self, words: Text | str, within: str = "main") -> Locator:
        controls = self.tab.locator(within).locator("a, button, label.answer")
        return controls.filter(has_text=self.said(words)).first

    def click(self, words: Text | str, within: str = "main") -> None:
        self.control(words, within).click()
        self.wait()

    def type(self, label: Text | str, text: str) -> None:
        self.tab.get_by_label(self.said(label)).first.fill(self.said(text))

    def pick(self, channel: Text, *choices: Text | str) -> None:
        """One for each list that the channel shows."""
        box = self.tab.get_by_role("group", name=self.said(channel), exact=True)
        for number, choice in enumerate(choices):
            menu: Locator = box.locator("select:visible").nth(number)
            options = menu.locator("option").all_text_contents()
            wanted = self.said(choice)
            menu.select_option(index=[wanted in (one, one.split()[-1]) for one in options].index(True))

    def pick_columns(self) -> None:
        self.show("overview")
        if self.words.code != "en":
            with self.tab.expect_navigation():
                self.control(Text("Use this language for the report too")).click()
        self.click(Text("Start with the problems"))
        self.pick(Text("Load"), Text("One column"), "CH000", "kN")
        self.pick(Text("Displacement"), Text("Difference of two"), "CH001", "CH002", "mm")
        self.type(Text("÷ height or span, for an angle"), "2730")
        self.type(self.words.keys["length_m"], "1.82")
        self.show("columns")
        self.click(Text("Save"))

    def answer(self) -> None:
        self.click(Text("Do not use those rows"))
        self.type(Text("Reason"), TYPED[self.words.code]["reason"])
        self.show("question")
        self.click(Text("Save and go on"))

    def check_a_specimen(self) -> None:
        self.click(Text("Overview"), "nav")
        self.click("wall-2")
        self.show("specimen")

    def add_cover(self) -> None:
        self.click(Text("Cover and settings"), "nav")
        for key in ("title", "laboratory", "number"):
            self.type(self.words.keys[key], TYPED[self.words.code][key])
        self.show("cover")
        self.click(Text("Save"))

    def make_report(self) -> None:
        self.click(Text("Report"), "nav")
        self.update(Text("Update, with a Word file"))
        self.show("report")

    def use_the_starter_template(self) -> None:
        self.click(self.words.keys["template"], "nav")
        self.click(Text("Use the starter template"))
        self.show("template")
        self.click(Text("Go to the report"))

    def update(self, button: Text) -> None:
        self.click(button)
        self.tab.wait_for_selector("#up-to-date, #failed")
        self.tab.frame_locator("iframe").locator("h1").wait_for()


@contextmanager
def walked(browser: Browser, root: Path, code: str, look: Callable[[str, Page], None]) -> Iterator[Walk]:
    """Makes the tutorial's folder at `root`, and does every step before the report."""
    folders.create(root, example=False, tutorial=True)
    server, site, address = start(root)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    shutil.move(root / folders.TUTORIAL_FILES.name / SERIES, root / "raw")
    try:
        with browser.new_context(viewport={"width": 1200, "height": 760}, locale=code) as context:
            walk = Walk(context.new_page(), language(code), look)
            walk.tab.set_default_timeout(120_000)
            walk.tab.goto(address)
            walk.pick_columns()
            walk.answer()
            walk.check_a_specimen()
            walk.add_cover()
            yield walk
    finally:
        server.shutdown()
        site.close()
