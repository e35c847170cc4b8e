"""Reads and changes the text in Word's XML."""

from collections.abc import Sequence
from typing import Any

Element = Any
"""An element of lxml, which has no types of its own."""
W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_EQUATION_TEXT = "{http://schemas.openxmlformats.org/officeDocument/2006/math}t"
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def enclosing(element: Element, *names: str) -> Element | None:
    """Return the nearest element around this one that has one of the names."""
    return next(element.iterancestors(*(W + name for name in names)), None)


def value_at(element: Element, path: str, attribute: str = "val") -> str:
    """Return an attribute of the element at a path such as `pPr/pStyle`, or "" if there is none."""
    found = element.find("/".join(W + name for name in path.split("/")))
    if found is None:
        return ""
    return str(found.get(W + attribute, ""))


def text_pieces(paragraph: Element) -> list[Element]:
    """Return the elements that hold a paragraph's text. A text box in it has paragraphs of its own."""
    pieces = paragraph.iter(W + "t", _EQUATION_TEXT)
    return [piece for piece in pieces if enclosing(piece, "p") is paragraph]


def text_of(pieces: Sequence[Element]) -> str:
    return "".join(piece.text or "" for piece in pieces)


def replace_text(pieces: Sequence[Element], start: int, end: int, new: str) -> Element:
    """Replace a part of the text, which Word may have split over several pieces.

    The new text goes into the piece where that part began, and takes its formatting. Return that piece.
    """
    first = None
    offset = 0
    for piece in pieces:
        old = piece.text or ""
        if offset < end and offset + len(old) > start:
            before, after = old[: max(0, start - offset)], old[end - offset :]
            if first is None:
                first = piece
                before += new
            piece.text = before + after
            piece.set(_SPACE, "preserve")
        offset += len(old)
    return first
