"""Reads the lab's Word template, and finds its mistakes. The file is never written to."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from shiguchi.config.appearance import Appearance
from shiguchi.reporting.word.elements import Element, W, enclosing, text_of, text_pieces
from shiguchi.reporting.word.markers import Markers, find_markers, half_marker
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Problem
from shiguchi.text import InputError, Text, placed, unopenable

MOST_BYTES = 50_000_000
_MOST_UNPACKED_BYTES = 300_000_000
_MOST_XML_BYTES = 30_000_000  # parsed, it needs about ten times as much memory
_WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml."
_MAIN_TYPE = f"{_WORD}document.main+xml"
TEXT_TYPES = (_MAIN_TYPE, *(f"{_WORD}{part}+xml" for part in ("header", "footer", "footnotes", "endnotes")))
"""The content types of the parts in which markers are filled."""
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"  # how a .doc file begins, and a .docx file with a password
_OUR_BOOKMARK = re.compile(r"_[0-9a-f]{12}")  # as `text.bookmark_name` makes them
_DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, KeyError, EOFError, RuntimeError, ValueError, OSError)


@dataclass(frozen=True)
class Template:
    data: bytes
    texts: tuple[Element, ...]
    """The XML of the main text, and of each header, footer and list of notes."""


def read_template(root: Path, name: str) -> Template:
    """Read the file that `report.template` names. Raises InputError if it cannot be used."""
    path = root / name.replace("\\", "/")
    try:
        if path.resolve().is_relative_to((root / "results").resolve()):
            raise InputError(Text("A run replaces the files in results/. Move the template to config/."))
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except (FileNotFoundError, ValueError):
        missing = Text(
            "report → template: there is no such file. Give its path, such as config/template.docx."
        )
        raise InputError(missing) from None
    except OSError as error:
        raise InputError(unopenable(error)) from None
    return open_template(data)


def open_template(data: bytes) -> Template:
    """Check that the bytes are a whole .docx file of a usual size. Raises InputError if they are not."""
    if len(data) > MOST_BYTES:
        raise InputError(_too_large())
    if data.startswith(_OLD_OR_LOCKED):
        raise InputError(Text("It is an old .doc file, or it has a password. Save it as .docx, without one."))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            _check_sizes(package)
            if package.testzip():
                raise InputError(damaged())
            return Template(data, _texts_in(package))
    except _DAMAGE:
        raise InputError(damaged()) from None


def damaged() -> Text:
    return Text("It is damaged, or it is not a Word file. Open it in Word, and save it again as .docx.")


def _too_large() -> Text:
    return Text(
        "It is too large: the limit is {limit} MB. Compress its pictures in Word, or remove some.",
        limit=MOST_BYTES // 10**6,
    )


def _check_sizes(package: zipfile.ZipFile) -> None:
    parts = package.infolist()
    unpacked = sum(part.file_size for part in parts)
    xml = sum(part.file_size for part in parts if part.filename.endswith((".xml", ".rels")))
    if unpacked > _MOST_UNPACKED_BYTES or xml > _MOST_XML_BYTES:
        raise InputError(_too_large())


def _texts_in(package: zipfile.ZipFile) -> tuple[Element, ...]:
    """Parse every XML part, so that damage anywhere is seen, and return those that hold text."""
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    parts = {}
    for name in package.namelist():
        if name.endswith((".xml", ".rels")) and not name.startswith("customXml/"):
            parts[name] = etree.fromstring(package.read(name), parser)
    texts = []
    for entry in parts["[Content_Types].xml"]:
        name = entry.get("PartName", "").lstrip("/")
        if entry.get("ContentType") in TEXT_TYPES and name in parts:
            texts.append(parts[name])
    if not any(text.find(W + "body") is not None for text in texts):
        raise InputError(Text("It is not a plain Word document. Save it as Word Document (.docx)."))
    return tuple(texts)


def with_template_problems(campaign: Campaign, appearance: Appearance, root: Path) -> Campaign:
    """Add the template's mistakes to the campaign's problems."""
    name = appearance.report.template
    if not name:
        return campaign
    try:
        mistakes = list(_mistakes(read_template(root, name), Markers(campaign, appearance)))
    except InputError as error:
        mistakes = [error.text]
    problems = (Problem(name, text) for text in dict.fromkeys(mistakes))
    return replace(campaign, problems=(*campaign.problems, *problems))


def _mistakes(template: Template, markers: Markers) -> Iterator[Text]:
    if _is_a_finished_report(template):
        yield Text(
            "It is a finished report with no markers, so its numbers would never be updated."
            " Replace its results with markers, or choose the template that it was made from."
        )
    for part in template.texts:
        for paragraph in part.iter(W + "p"):
            text = text_of(text_pieces(paragraph))
            for typed in find_markers(text):
                try:
                    if markers.read(typed[1]).stands_alone:
                        check_place(paragraph, typed[0])
                except InputError as error:
                    yield placed(typed[0], error.text)
            if half := half_marker(text):
                yield placed(half, Text("A marker needs two braces on each side."))


def _is_a_finished_report(template: Template) -> bool:
    """Tell whether shiguchi wrote this document, and it has no marker to fill."""
    was_written_by_us = False
    for part in template.texts:
        for paragraph in part.iter(W + "p"):
            if find_markers(text_of(text_pieces(paragraph))):
                return False
        for bookmark in part.iter(W + "bookmarkStart"):
            if _OUR_BOOKMARK.fullmatch(bookmark.get(W + "name", "")):
                was_written_by_us = True
    return was_written_by_us


def check_place(paragraph: Element, typed: str) -> None:
    """Raise InputError unless tables and figures can take the place of this marker's paragraph."""
    if text_of(text_pieces(paragraph)).strip() != typed:
        raise InputError(Text("It must stand alone in its paragraph. Press Enter before it and after it."))
    if enclosing(paragraph, "body") is None or enclosing(paragraph, "txbxContent") is not None:
        raise InputError(Text("It must be in the main text, not in a header, footer, note or text box."))
