"""The Word file when there is no template: our pages, cover and table of contents around the report."""

from docx.document import Document as File
from docx.shared import Mm, Pt
from docx.table import _Cell

from shiguchi.reporting.page.document import Cover, Document
from shiguchi.reporting.word import text
from shiguchi.reporting.word.body import Body, add_picture
from shiguchi.reporting.word.draft import add_watermark
from shiguchi.reporting.word.package import LOGO_MM, new_file
from shiguchi.reporting.word.styles import OWN_ROOM, own_styles
from shiguchi.reporting.word.tables import frame, whole_row
from shiguchi.reporting.words import Language
from shiguchi.text import Text

_TEXT_PT = 9
_LABEL_MM, _SIGNATURE_MM = 26, 40
_LONGEST_HEAD = 50  # characters


def in_own_layout(document: Document, words: Language) -> File:
    """Return the whole report as a Word file."""
    body = Body(new_file(document.cover.title, words.code, own_styles(), _TEXT_PT), words)
    _add_margins(body.file, document)
    _add_cover(body, document.cover)
    body.add(document.first_page)
    _add_contents(body, document)
    body.add(document.body)
    return body.file


def _add_margins(file: File, document: Document) -> None:
    """Set the margins, and put the running head, the page numbers and the draft mark in them."""
    page = file.sections[0]
    page.left_margin = page.right_margin = Mm((210 - OWN_ROOM.width_mm) / 2)
    page.top_margin, page.bottom_margin = Mm(15), Mm(14)
    page.header_distance = page.footer_distance = Mm(8)
    page.different_first_page_header_footer = True
    heads = ((page.first_page_header, ""), (page.header, document.running_head))
    for number, (header, head) in enumerate(heads, 1):
        line = header.paragraphs[0]
        text.write(line, _shortened(head) + "\t")
        if document.draft:
            text.write(line, document.draft, "Draft")
            add_watermark(line, document.draft, number)
    for footer in (page.first_page_footer, page.footer):
        line = footer.paragraphs[0]
        text.write(line, _shortened(document.cover.laboratory) + "\t")
        text.page_number(line)


def _shortened(line: str) -> str:
    line = " ".join(line.split())
    return line if len(line) <= _LONGEST_HEAD else line[:_LONGEST_HEAD] + "…"


def _add_cover(body: Body, cover: Cover) -> None:
    if cover.logo or cover.laboratory:
        _add_letterhead(body, cover)
    if cover.genre:
        text.write(body.paragraph("Subtitle"), cover.genre)
    text.write(body.paragraph("Title"), cover.title)
    if not (cover.facts or cover.signers):
        return
    boxes = [_SIGNATURE_MM] * len(cover.signers)
    facts, *cells = whole_row(frame(body.file, [OWN_ROOM.width_mm - sum(boxes), *boxes]))
    for i, (name, value) in enumerate(cover.facts):
        line = text.styled(facts.add_paragraph() if i else facts.paragraphs[0], "Body Text")
        line.paragraph_format.left_indent = Mm(_LABEL_MM)
        line.paragraph_format.first_line_indent = Mm(-_LABEL_MM)
        text.write(line, f"{name}\t{value}")
    for cell, (role, name) in zip(cells, cover.signers, strict=True):
        _add_signature_box(body, cell, role, name)
    body.paragraph("Gap")


def _add_letterhead(body: Body, cover: Cover) -> None:
    letterhead, name = body.paragraph("Letterhead"), cover.laboratory
    if cover.logo:
        add_picture(letterhead, cover.logo, *LOGO_MM, "")
        name = f"  {name}"
    text.write(letterhead, name).font.size = Pt(11)


def _add_signature_box(body: Body, cell: _Cell, role: str, name: str) -> None:
    borders = text.add(cell._tc.tcPr, "tcBorders")
    for side in ("top", "left", "bottom", "right"):
        text.add(borders, side, val="single", sz=4, color="8D949B")
    text.write(text.styled(cell.paragraphs[0], "Table Text"), f"{role}\n\n\n", "Small")
    text.write(body.paragraph("Table Text", cell), name)


def _add_contents(body: Body, document: Document) -> None:
    """List the chapters. When the field is updated, Word adds the sections and the page numbers."""
    text.write(body.paragraph("TOC Heading"), body.words(Text("Contents")))
    for i, (chapter, _) in enumerate(document.contents):
        line = body.paragraph("toc 1")
        line.paragraph_format.keep_with_next = True
        if i == 0:
            text.begin_field(line, r'TOC \o "1-2" \h')
        text.write(line, f"{chapter.number} {chapter.title}".strip(), link=chapter.anchor)
    text.end_field(body.paragraph("Gap"))
