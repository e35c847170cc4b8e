"""Puts the report's blocks into a lab's document, below its headings and among its captions."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from docx.document import Document as File
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.table import _Cell
from docx.text.paragraph import Paragraph

from shiguchi.reporting.page import document as blocks
from shiguchi.reporting.page.grids import Entry
from shiguchi.reporting.word import text
from shiguchi.reporting.word.body import Body, usual_form
from shiguchi.reporting.word.captions import Kind, caption_form, number_captions, typed_numbers
from shiguchi.reporting.word.elements import Element, W, replace_text, text_of, text_pieces, value_at
from shiguchi.reporting.word.layout import Styles
from shiguchi.reporting.word.markers import DASH
from shiguchi.reporting.word.parts import headings
from shiguchi.reporting.word.styles import HEADING_LEVELS, Room, add_to_template
from shiguchi.reporting.words import Language

_KINDS: tuple[Kind, ...] = ("table", "figure")


class TemplateBody(Body):
    """Call `write` for each part, put its elements in their place, and call `finish` once."""

    def __init__(self, file: File, words: Language) -> None:
        body = file.element.body
        bookmark_ids = [int(found) for found in body.xpath("//w:bookmarkStart/@w:id")]
        # Headers and notes have bookmarks too, and Word numbers them all from zero.
        super().__init__(file, words, first_bookmark=max(bookmark_ids, default=0) + 10_000)
        self._style_ids = add_to_template(file, Styles(file.styles.element).id_of)
        self._forms = {kind: caption_form(body, kind, usual_form(kind, words)) for kind in _KINDS}
        self._typed_numbers = {kind: typed_numbers(body, kind) for kind in _KINDS}
        self._level_shift = 0
        self._anchors: set[str] = set()
        self._captions: dict[Element, Kind] = {}
        self._figure_captions: dict[str, Element] = {}
        """The caption of each figure, by the figure's anchor."""
        self._references: list[tuple[Element, str]] = []
        """Each cell that names a figure or a section by its number, with the anchor that it leads to."""
        self._written: list[Element] = []

    def write(self, part: Sequence[blocks.Block], room: Room, below_level: int) -> list[Element]:
        """Return the paragraphs and tables of a part. Its headings are one level below `below_level`."""
        body = self.file.element.body
        first = len(body) - 1  # the body's last element is its page set-up
        top_level = min((heading.level for heading in headings(part)), default=1)
        self.room, self._level_shift = room, below_level + 1 - top_level
        self.add(part)
        elements: list[Element] = body[first:-1]
        for element in elements:
            for style in element.iter(W + "pStyle", W + "rStyle", W + "tblStyle"):
                style.set(W + "val", self._style_ids[style.get(W + "val")])
        self._written += elements
        return elements

    def finish(self) -> None:
        """Number the captions, and make each reference agree with them."""
        styles = Styles(self.file.styles.element)
        for caption, kind in self._captions.items():
            self._take_look(caption, self._forms[kind].example)
            if kind == "table" and styles.is_centred(caption):
                caption.getnext().tblPr.alignment = WD_TABLE_ALIGNMENT.CENTER
        labels = number_captions(self.file.element.body, self._captions, self._typed_numbers, styles)
        for cell, anchor in self._references:
            caption = self._figure_captions.get(anchor)
            label = DASH if anchor else ""  # our sections have no numbers of their own here
            pieces = text_pieces(cell)
            replace_text(pieces, 0, len(text_of(pieces)), labels.get(caption, label))
        self._remove_dead_links()

    def _mark(self, paragraph: Paragraph, anchor: str) -> None:
        """A part may stand twice, but a bookmark may not."""
        if anchor not in self._anchors:
            self._anchors.add(anchor)
            super()._mark(paragraph, anchor)

    def _heading(self, heading: blocks.Heading) -> None:
        level = min(heading.level + self._level_shift, HEADING_LEVELS)
        super()._heading(replace(heading, level=level, number=""))  # the lab's style numbers it, or does not

    def _label(self, paragraph: Paragraph, kind: Kind, number: int) -> None:
        form = self._forms[kind]
        text.write(paragraph, form.before)
        if form.chapter_code:
            text.field(paragraph, form.chapter_code)
            text.write(paragraph, form.after_chapter)
        text.field(paragraph, form.code, str(number))
        self._captions[paragraph._p] = kind

    def _captioned_picture(
        self, figure: blocks.ReportFigure, width_mm: float, paragraph: Paragraph, place: File | _Cell
    ) -> Paragraph:
        caption = super()._captioned_picture(figure, width_mm, paragraph, place)
        self._figure_captions.setdefault(figure.anchor, caption._p)
        return caption

    def _finish_cell(self, paragraph: Paragraph, entry: Entry) -> None:
        super()._finish_cell(paragraph, entry)
        if entry.look == "index" and entry.text:
            self._references.append((paragraph._p, entry.link))

    def _take_look(self, caption: Element, example: Element | None) -> None:
        """Give one of our captions the style and alignment of the lab's."""
        if example is None:
            return
        if style := value_at(example, "pPr/pStyle"):
            caption.style = style
        alignment = example.find(f"{W}pPr/{W}jc")
        if alignment is not None:
            caption.pPr._insert_jc(deepcopy(alignment))

    def _remove_dead_links(self) -> None:
        """A link to a part that the template leaves out becomes plain text."""
        bookmarks = {text.bookmark_name(anchor) for anchor in self._anchors}
        for element in self._written:
            for link in list(element.iter(W + "hyperlink")):
                if link.get(W + "anchor") not in bookmarks:
                    for run in list(link):
                        link.addprevious(run)
                    link.getparent().remove(link)
