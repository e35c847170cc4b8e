"""results/report.html: one file, with no script and nothing to fetch."""

import re
from base64 import b64encode
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from shiguchi.config.appearance import Appearance
from shiguchi.reporting.names import fit_for_xml
from shiguchi.reporting.page import outline
from shiguchi.reporting.page.document import Document, Heading
from shiguchi.reporting.page.html_blocks import HtmlWriter, numbered_title
from shiguchi.reporting.page.pictures import Pictures
from shiguchi.reporting.words import Language, language
from shiguchi.results.campaign import Campaign

_IMAGE_PLACEHOLDER = re.compile(rb"<(\d+)>")


def page_bytes(campaign: Campaign, pictures: Pictures, appearance: Appearance) -> bytes:
    """Return the report as HTML. While it is too large to mail, it is made again with fewer images."""
    room = outline.room_for_images(campaign)
    while True:
        document = outline.outline(campaign, pictures, appearance, room)
        page, image_bytes = _page(document, language(appearance.language))
        excess = len(page) - outline.MOST_BYTES
        if excess <= 0 or image_bytes <= 0:
            return page
        room = image_bytes - excess


def _page(document: Document, words: Language) -> tuple[bytes, int]:
    """Return the page, and how many bytes its figures and photos have."""
    writer = HtmlWriter(words)
    text = _template().render(
        document=document,
        first_headings=[block for block in document.first_page if isinstance(block, Heading)],
        language=words.code,
        t=words.translated,
        blocks=writer.blocks,
        title=numbered_title,
        base64=writer.image_placeholder,
    )
    page = fit_for_xml(text).encode()
    page = _IMAGE_PLACEHOLDER.sub(lambda found: b64encode(writer.images[int(found[1])]), page)
    image_bytes = sum(len(image) for image in writer.images) - len(document.cover.logo)
    return page, image_bytes


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["css_string"] = _css_string
    return environment.get_template("report.html")


def _css_string(text: str) -> Markup:
    """Quote a text for CSS. Nothing in it can end the string, or the style sheet."""
    escaped = ""
    for character in fit_for_xml(text):
        escaped += character if character.isalnum() else f"\\{ord(character):06x}"
    return Markup(f'"{escaped}"')
