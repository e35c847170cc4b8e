"""Text in a Word file. It is never read as markup or as a field."""

from collections.abc import Iterable
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from shiguchi.reporting.names import digest, fit_for_xml
from shiguchi.reporting.page.grids import Span
from shiguchi.reporting.word.styles import style_id

_STYLES = {
    "strong": "Strong",
    "code": "Code",
    "asked": "Asked",
    "note": "Small",
    "mark": "Small",
    "tag": "Small",
}


def add(parent: Any, tag: str, **attributes: object) -> Any:
    """Add an element that python-docx has no method for, and return it."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    parent.append(element)
    return element


def styled(paragraph: Paragraph, style: str) -> Paragraph:
    """Set the style by its id, since python-docx is slow to find it by name."""
    paragraph._p.style = style_id(style)
    return paragraph


def write(paragraph: Paragraph, text: str, style: str = "", link: str = "") -> Run:
    """Add text in a character style. `link` is the anchor that it leads to."""
    run = paragraph.add_run(fit_for_xml(text))
    if style:
        run._r.style = style
    if link:
        add(paragraph._p, "hyperlink", anchor=bookmark_name(link)).append(run._r)
    return run


def write_spans(paragraph: Paragraph, spans: Iterable[Span]) -> None:
    for span in spans:
        if span.look in ("asked", "mark", "tag") and paragraph.text:
            write(paragraph, " ")
        text = {"tag": f"[{span.text}]", "label": f"{span.text}\t"}.get(span.look, span.text)
        write(paragraph, text, _STYLES.get(span.look, ""), span.link)


def bookmark_name(anchor: str) -> str:
    """Return a name that Word accepts: at most 40 letters and digits. The underscore hides it."""
    return f"_{digest(anchor, 12)}"


def bookmark(paragraph: Paragraph, anchor: str, number: int) -> None:
    add(paragraph._p, "bookmarkStart", id=number, name=bookmark_name(anchor))
    add(paragraph._p, "bookmarkEnd", id=number)


def begin_field(paragraph: Paragraph, code: str) -> None:
    add(paragraph.add_run()._r, "fldChar", fldCharType="begin")
    add(paragraph.add_run()._r, "instrText").text = code
    add(paragraph.add_run()._r, "fldChar", fldCharType="separate")


def end_field(paragraph: Paragraph) -> None:
    add(paragraph.add_run()._r, "fldChar", fldCharType="end")


def field(paragraph: Paragraph, code: str, shown: str = "1") -> None:
    """Add a field. `shown` stands there until Word updates it."""
    begin_field(paragraph, code)
    write(paragraph, shown)
    end_field(paragraph)


def page_number(paragraph: Paragraph) -> None:
    """Add the page's number and the count of pages, as in "3 / 12"."""
    field(paragraph, "PAGE")
    write(paragraph, " / ")
    field(paragraph, "NUMPAGES")
