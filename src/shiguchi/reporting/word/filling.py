"""Fills the markers of a lab's Word document. Everything else in it stays as the lab made it."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import count

import docx
from docx.document import Document as File
from docx.opc.exceptions import OpcError
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.exceptions import XmlchemyError
from docx.parts.story import StoryPart
from docx.text.paragraph import Paragraph

from shiguchi.reporting.page.document import Document
from shiguchi.reporting.word.body import add_picture
from shiguchi.reporting.word.draft import mark_every_page
from shiguchi.reporting.word.elements import Element, W, replace_text, text_of, text_pieces, value_at
from shiguchi.reporting.word.fields import fields_in
from shiguchi.reporting.word.layout import Styles, room_at
from shiguchi.reporting.word.markers import Marker, Markers, find_markers
from shiguchi.reporting.word.package import LOGO_MM
from shiguchi.reporting.word.parts import blocks_for, what_must_be_added
from shiguchi.reporting.word.styles import Room
from shiguchi.reporting.word.template import TEXT_TYPES, Template, check_place, damaged
from shiguchi.reporting.word.template_body import TemplateBody
from shiguchi.reporting.words import Language
from shiguchi.text import InputError

# What python-docx raises when a part is missing, or is not as Word writes it.
_DAMAGE = (OpcError, XmlchemyError, zipfile.BadZipFile, SyntaxError, LookupError, ValueError, AttributeError)
_MORE_THAN_TEXT = ".//w:sectPr | .//w:br[@w:type] | .//w:drawing | .//w:pict | .//w:object | .//w:fldChar"


@dataclass(frozen=True)
class _Slot:
    """A paragraph that holds only the marker of a part."""

    paragraph: Element
    marker: Marker
    room: Room
    heading_level: int
    """The level of the lab's last heading before it, or 0."""
    follows_heading: bool
    """No text stands between that heading and the marker."""


def filled(template: Template, document: Document, markers: Markers, words: Language) -> File:
    """Return the template with its markers filled. Raises InputError if it is damaged.

    A marker with a mistake stays as it was typed. `template.with_template_problems` names it.
    """
    try:
        file = docx.Document(io.BytesIO(template.data))
        file.element.body.get_or_add_sectPr()
        # Found first, so that a value that looks like a marker stays text.
        slots = list(_slots(file, markers))
        _fill_all_values(file, markers, document.cover.logo)
        body = TemplateBody(file, words)
    except _DAMAGE:
        raise InputError(damaged()) from None
    for slot in slots:
        part = blocks_for(slot.marker, document, slot.follows_heading)
        _put_in_place(body.write(part, slot.room, slot.heading_level), slot.paragraph)
    missing = what_must_be_added(document, {slot.marker for slot in slots})
    body.write(missing, room_at(file.element.body.sectPr), below_level=0)
    body.finish()
    _ask_for_new_contents(file)
    _give_pictures_their_own_ids(file)
    if document.draft:
        mark_every_page(file, document.draft)
    return file


def _slots(file: File, markers: Markers) -> Iterator[_Slot]:
    styles = Styles(file.styles.element)
    level, follows_heading = 0, False
    for paragraph in file.element.body.iter(W + "p"):
        text = text_of(text_pieces(paragraph))
        if not text.strip():
            continue
        marker = _part_marker(paragraph, text, markers)
        if marker is not None:
            yield _Slot(paragraph, marker, room_at(paragraph), level, follows_heading)
        follows_heading = marker is None and styles.heading_level(paragraph) > 0
        if follows_heading:
            level = styles.heading_level(paragraph)


def _part_marker(paragraph: Element, text: str, markers: Markers) -> Marker | None:
    """Return the marker of a part, if the paragraph is one and is in a place that a part can take."""
    found = find_markers(text)
    if not found:
        return None
    try:
        marker = markers.read(found[0][1])
        check_place(paragraph, found[0][0])
    except InputError:
        return None
    return marker if marker.stands_alone else None


def _fill_all_values(file: File, markers: Markers, logo: bytes) -> None:
    for part in list(file.part.package.iter_parts()):
        if isinstance(part, StoryPart) and part.content_type in TEXT_TYPES:
            for paragraph in list(part.element.iter(W + "p")):
                _fill_values(Paragraph(paragraph, part), markers, logo)
        elif part.content_type in TEXT_TYPES:  # footnotes and endnotes, which python-docx keeps as bytes
            notes = parse_xml(part.blob)
            for paragraph in notes.iter(W + "p"):
                _fill_values(Paragraph(paragraph, file), markers, logo=b"")
            part._blob = serialize_part_xml(notes)


def _fill_values(paragraph: Paragraph, markers: Markers, logo: bytes) -> None:
    pieces = text_pieces(paragraph._p)
    for typed in reversed(find_markers(text_of(pieces))):  # from the end, so that the places stay right
        try:
            marker = markers.read(typed[1])
        except InputError:
            continue
        if marker.key == "logo":
            _put_logo(paragraph, pieces, typed, logo)
        elif not marker.stands_alone:
            piece = replace_text(pieces, typed.start(), typed.end(), markers.value(marker))
            _unbind(piece)


def _put_logo(paragraph: Paragraph, pieces: Sequence[Element], typed: re.Match[str], logo: bytes) -> None:
    """Put the picture where the marker was. With no logo, the place stays empty."""
    piece = replace_text(pieces, typed.start(), typed.end(), "")
    if not logo:
        return
    length_before = typed.start() - len(text_of(pieces[: pieces.index(piece)]))
    rest = deepcopy(piece)
    piece.text, rest.text = piece.text[:length_before], piece.text[length_before:]
    add_picture(paragraph, logo, *LOGO_MM, "")
    picture_run = paragraph._p[-1]
    piece.addnext(rest)
    piece.addnext(picture_run[-1])
    paragraph._p.remove(picture_run)


def _unbind(piece: Element) -> None:
    """Word's cover pages tie their text to the file's properties, and would put the marker back."""
    for control in piece.iterancestors(W + "sdt"):
        for tie in control.xpath("*[local-name()='sdtPr']/*[local-name()='dataBinding']"):
            tie.getparent().remove(tie)


def _put_in_place(elements: Sequence[Element], paragraph: Element) -> None:
    """Put the elements where the marker's paragraph is. That stays only if it holds more than the marker."""
    pieces = text_pieces(paragraph)
    replace_text(pieces, 0, len(text_of(pieces)), "")
    if _starts_a_page(paragraph):
        for element in reversed(elements):
            paragraph.addnext(element)
        return
    for element in elements:
        paragraph.addprevious(element)
    if not paragraph.xpath(_MORE_THAN_TEXT):
        for bookmark in paragraph.xpath("w:bookmarkStart | w:bookmarkEnd"):
            paragraph.addprevious(bookmark)
        paragraph.getparent().remove(paragraph)


def _starts_a_page(paragraph: Element) -> bool:
    """Tell whether a page break stands before the marker, in the marker's own paragraph."""
    if paragraph.xpath("w:pPr/w:sectPr"):  # what follows it would be in the next section
        return False
    if paragraph.xpath("w:pPr/w:pageBreakBefore"):
        return value_at(paragraph, "pPr/pageBreakBefore") not in ("0", "false")
    return bool(paragraph.xpath("(.//w:br[@w:type] | .//w:t)[1]")[0].tag == W + "br")


def _ask_for_new_contents(file: File) -> None:
    """Only Word knows the page numbers. It updates a list with this mark when it opens the file."""
    for field in fields_in(file.element.body):
        if field.kind == "TOC":
            field.start.set(W + "dirty", "true")


def _give_pictures_their_own_ids(file: File) -> None:
    """python-docx may give a new picture the id of one in a header. Word may then call the file damaged."""
    pictures = []
    for part in file.part.package.iter_parts():
        if isinstance(part, StoryPart):
            pictures += part.element.xpath("//wp:docPr")
    ids = {picture.get("id") for picture in pictures}
    free_ids = (str(number) for number in count(1) if str(number) not in ids)
    seen = set()
    for picture in pictures:
        if picture.get("id") in seen:
            picture.set("id", next(free_ids))
        seen.add(picture.get("id"))
