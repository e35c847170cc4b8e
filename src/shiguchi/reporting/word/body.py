"""The report's blocks as Word's paragraphs, tables and pictures."""

import io
from collections.abc import Iterable, Sequence
from itertools import count

from docx.document import Document
from docx.shared import Mm
from docx.table import _Cell
from docx.text.paragraph import Paragraph
from PIL import Image

from shiguchi.reporting.names import fit_for_xml
from shiguchi.reporting.page import document as blocks
from shiguchi.reporting.page.grids import Entry, Grid
from shiguchi.reporting.word import text
from shiguchi.reporting.word.captions import CaptionForm, Kind
from shiguchi.reporting.word.styles import OWN_ROOM, PADDING_MM
from shiguchi.reporting.word.tables import add_grid, frame, whole_row
from shiguchi.reporting.words import Language
from shiguchi.text import Text

_WIDE, _TALLEST = 0.93, 0.82  # the greatest size of a figure, as shares of the page's text
_NARROWEST_PAIR_MM = 140  # on a narrower page, two figures side by side would be too small to read
_SINGLE_MM = 86  # the width of a figure that has one panel
_PHOTOS_ACROSS, _PHOTO_HEIGHT_MM = 3, 42


def add_picture(paragraph: Paragraph, data: bytes, width_mm: float, height_mm: float, alt: str) -> None:
    """Add a picture, as large as fits that width and height."""
    across, down = Image.open(io.BytesIO(data)).size
    width = Mm(min(width_mm, height_mm * across / down))
    inline = paragraph.add_run().add_picture(io.BytesIO(data), width)._inline
    inline.attrib.update({"distL": "0", "distR": "0"})  # or LibreOffice adds a margin
    inline.docPr.set("descr", fit_for_xml(alt))


def usual_form(kind: Kind, words: Language) -> CaptionForm:
    """Return our own way to write a caption's label."""
    if kind == "table":
        label, sequence = Text("Table {number}", number=""), Text("Table")
    else:
        label, sequence = Text("Fig. {number}", number=""), Text("Figure")
    return CaptionForm(words(label), rf"SEQ {words(sequence)} \* ARABIC")


class Body:
    """Adds blocks at the end of a Word file.

    Tables stand one below the other, never inside another table, so that each can be copied.
    """

    def __init__(self, file: Document, words: Language, first_bookmark: int = 0) -> None:
        self.file = file
        self.words = words
        self.room = OWN_ROOM
        self._bookmark_ids = count(first_bookmark)

    def add(self, found: Iterable[blocks.Block]) -> None:
        for block in found:
            match block:
                case blocks.Heading():
                    self._heading(block)
                case blocks.Paragraph():
                    self._paragraph(block, self.file)
                case Grid():
                    self._table(block)
                case blocks.ReportFigure():
                    self._figure(block)
                case blocks.Gallery():
                    self._photos(block.photos)
                case blocks.Group(blocks=[blocks.ReportFigure() as left, blocks.ReportFigure() as right]):
                    self._pair(left, right)
                case blocks.Group():
                    self._group(block)

    def paragraph(self, style: str, place: Document | _Cell | None = None) -> Paragraph:
        """Add an empty paragraph to a cell, or else to the file."""
        return text.styled((place or self.file).add_paragraph(), style)

    def _group(self, group: blocks.Group) -> None:
        body = self.file.element.body
        first = len(body) - 1  # the body's last element is its page set-up
        self.add(group.blocks)
        if group.look == "opening":
            for element in body[first:-1]:
                Paragraph(element, self.file).paragraph_format.keep_with_next = True

    def _mark(self, paragraph: Paragraph, anchor: str) -> None:
        if anchor:
            text.bookmark(paragraph, anchor, next(self._bookmark_ids))

    def _heading(self, heading: blocks.Heading) -> None:
        paragraph = self.paragraph(f"heading {heading.level}")
        self._mark(paragraph, heading.anchor)
        text.write(paragraph, f"{heading.number} {heading.title}".strip())
        if heading.tag:
            text.write(paragraph, f" [{heading.tag}]", "Small")

    def _paragraph(self, block: blocks.Paragraph, place: Document | _Cell) -> None:
        paragraph = self.paragraph(block.look or "Body Text", place)
        self._mark(paragraph, block.anchor)
        text.write_spans(paragraph, block.spans)

    def _label(self, paragraph: Paragraph, kind: Kind, number: int) -> None:
        """Write the start of a caption. Its number is a field, so it follows when a lab adds a caption."""
        form = usual_form(kind, self.words)
        text.write(paragraph, form.before)
        text.field(paragraph, form.code, str(number))

    def _table(self, grid: Grid) -> None:
        if grid.caption:
            caption = self.paragraph("caption")
            caption.paragraph_format.keep_with_next = True
            self._label(caption, "table", grid.number)
            text.write(caption, f"  {grid.caption}")
        add_grid(self.file, grid, self.room.width_mm, self._finish_cell)
        # Word joins two tables that have no paragraph between them.
        text.write(self.paragraph("Note" if grid.note else "Gap"), grid.note)

    def _finish_cell(self, paragraph: Paragraph, entry: Entry) -> None:
        self._mark(paragraph, entry.anchor)

    def _figure(self, figure: blocks.ReportFigure) -> None:
        width = _WIDE * self.room.width_mm
        if not figure.picture.is_wide:
            width = min(width, _SINGLE_MM)
        self._captioned_picture(figure, width, self.paragraph("Picture"), self.file)
        self._photos(figure.photos)

    def _pair(self, *figures: blocks.ReportFigure) -> None:
        if self.room.width_mm < _NARROWEST_PAIR_MM:
            self.add(figures)
            return
        width = min(self._cell_mm(len(figures)), _SINGLE_MM)
        for figure, (paragraph, cell) in zip(figures, self._picture_row(len(figures)), strict=True):
            self._captioned_picture(figure, width, paragraph, cell)

    def _captioned_picture(
        self, figure: blocks.ReportFigure, width_mm: float, paragraph: Paragraph, place: Document | _Cell
    ) -> Paragraph:
        """Fill the paragraph with the picture, and add its caption and remarks. Return the caption."""
        self._mark(paragraph, figure.anchor)
        add_picture(paragraph, figure.picture.png, width_mm, _TALLEST * self.room.height_mm, figure.caption)
        caption = self.paragraph("caption", place)
        self._label(caption, "figure", figure.number)
        text.write(caption, f"  {figure.caption}")
        text.write_spans(caption, figure.marks)
        for remark in figure.remarks:  # on the next page, it would seem to belong to the next figure
            place.paragraphs[-1].paragraph_format.keep_with_next = place is self.file
            self._paragraph(remark, place)
        return caption

    def _photos(self, photos: Sequence[blocks.Snapshot]) -> None:
        width = self._cell_mm(_PHOTOS_ACROSS)
        for start in range(0, len(photos), _PHOTOS_ACROSS):
            row = self._picture_row(_PHOTOS_ACROSS)
            for photo, (paragraph, cell) in zip(photos[start:], row, strict=False):
                add_picture(paragraph, photo.jpeg, width, _PHOTO_HEIGHT_MM, photo.alt)
                text.write(self.paragraph("Photo Title", cell), photo.title)

    def _cell_mm(self, across: int) -> float:
        """Return the width for each of so many pictures in a row."""
        return self.room.width_mm / across - 3 * PADDING_MM

    def _picture_row(self, across: int) -> list[tuple[Paragraph, _Cell]]:
        """Add a row of cells. Return each with its paragraph for a picture."""
        cells = whole_row(frame(self.file, [self.room.width_mm / across] * across))
        self.paragraph("Gap")
        row = []
        for cell in cells:
            paragraph = text.styled(cell.paragraphs[0], "Picture")
            paragraph.paragraph_format.keep_with_next = False  # or the row would cling to what follows it
            row.append((paragraph, cell))
        return row
