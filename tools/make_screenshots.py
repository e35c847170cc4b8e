"""Redraws the tutorial's screenshots in each language, and docs/review.png. It needs Chromium."""

import io
import shutil
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, sync_playwright
from tutorial_walk import walked

from shiguchi.text import LANGUAGES

DOCS = Path(__file__).parents[1] / "docs"
_HEIGHTS = {"overview": 300, "cover": 420}
"""In pixels, of the views whose lower part is not needed."""
_TEMPLATE_ON_WINDOWS = r"C:\shiguchi\tutorial\config\template.docx"


def save(code: str, name: str, tab: Page) -> None:
    tab.mouse.move(0, 0)
    for path_shown in tab.locator(".path").all():  # the tutorial's place, and not a temporary folder's
        path_shown.evaluate("(element, text) => element.textContent = text", _TEMPLATE_ON_WINDOWS)
    picture = Image.open(io.BytesIO(tab.screenshot(style="#notice { display: none }"))).convert("RGB")
    picture = picture.crop((0, 0, picture.width, _HEIGHTS.get(name, picture.height)))
    folder = DOCS if code == "en" else DOCS / code
    path = folder / "review.png" if name == "specimen" else folder / "tutorial" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    picture.quantize(255, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(path, optimize=True)


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    flags = ["--disable-lcd-text", "--disable-gpu", "--disable-background-networking"]
    with sync_playwright() as tools, tools.chromium.launch(executable_path=chromium, args=flags) as browser:
        for code in LANGUAGES:
            with (
                TemporaryDirectory() as folder,
                walked(browser, Path(folder, "tutorial"), code, partial(save, code)) as walk,
            ):
                walk.make_report()
                walk.use_the_starter_template()
                print(f"Drawn: {code}")


if __name__ == "__main__":
    main()
