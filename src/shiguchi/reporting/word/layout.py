"""What the lab's document has set up: its styles, its headings and the size of its pages."""

import re
from collections.abc import Iterator

from shiguchi.reporting.word.elements import Element, W, enclosing, value_at
from shiguchi.reporting.word.styles import HEADING_LEVELS, OWN_ROOM, Room

_MM_A_TWIP = 25.4 / 1440
_CELL_MARGINS_MM = 4  # Word's usual margins of a cell, left and right together
_COLUMN_GAP_TWIPS = 720  # Word's usual
_SMALLEST_MM = 30  # a size below this was not meant


class Styles:
    """The styles of a document. Japanese Word gives them ids such as `a3`, so they are found by name."""

    def __init__(self, element: Element) -> None:
        styles = element.findall(W + "style")
        self._by_id = {style.get(W + "styleId"): style for style in styles}
        self._ids = {value_at(style, "name").lower(): style.get(W + "styleId") for style in styles}

    def id_of(self, name: str) -> str:
        """Return "" if the document has no style of that name."""
        return str(self._ids.get(name.lower(), ""))

    def heading_level(self, paragraph: Element) -> int:
        """Return 1 for a chapter's heading, 2 for a section's, and so on. Other paragraphs have 0."""
        for source in self._sources(paragraph):
            if outline := value_at(source, "pPr/outlineLvl"):
                level = int(outline) + 1
                return level if level <= HEADING_LEVELS else 0
            if named := re.fullmatch(r"heading (\d)", value_at(source, "name").lower()):
                return int(named[1])
        return 0

    def is_numbered(self, paragraph: Element) -> bool:
        for source in self._sources(paragraph):
            if numbering := value_at(source, "pPr/numPr/numId"):
                return numbering != "0"
        return False

    def is_centred(self, paragraph: Element) -> bool:
        for source in self._sources(paragraph):
            if alignment := value_at(source, "pPr/jc"):
                return alignment == "center"
        return False

    def _sources(self, paragraph: Element) -> Iterator[Element]:
        """Yield the paragraph, its style, and the styles that this is based on."""
        yield paragraph
        style_id, seen = value_at(paragraph, "pPr/pStyle"), set()
        while style_id in self._by_id and style_id not in seen:
            seen.add(style_id)
            yield self._by_id[style_id]
            style_id = value_at(self._by_id[style_id], "basedOn")


def room_at(paragraph: Element) -> Room:
    """Return the size of the text at a paragraph: that of its page, its column or its cell."""
    section = _section_of(paragraph)
    if section is None:
        return OWN_ROOM
    width = _mm(section, "pgSz", "w") - sum(
        _mm(section, "pgMar", side) for side in ("left", "right", "gutter")
    )
    height = _mm(section, "pgSz", "h") - sum(_mm(section, "pgMar", side) for side in ("top", "bottom"))
    width = _column_mm(section, width)
    if (cell := enclosing(paragraph, "tc")) is not None:
        width = min(width, _cell_mm(cell) - _CELL_MARGINS_MM)
    if min(width, height) < _SMALLEST_MM:
        return OWN_ROOM
    return Room(width, height)


def _section_of(paragraph: Element) -> Element | None:
    """A section's set-up is stored at its end. The last one's stands for the end of the document."""
    found = paragraph.xpath("(self::w:sectPr | w:pPr/w:sectPr | following::w:sectPr)[1]")
    return found[0] if found else None


def _column_mm(section: Element, text_mm: float) -> float:
    if unequal := section.findall(f"{W}cols/{W}col"):
        return min(_length_mm(column.get(W + "w", "")) for column in unequal)
    columns = max(1, int(value_at(section, "cols", "num") or 1))
    gap = _length_mm(value_at(section, "cols", "space") or str(_COLUMN_GAP_TWIPS))
    return (text_mm - gap * (columns - 1)) / columns


def _cell_mm(cell: Element) -> float:
    """Add up the columns of the table's grid that the cell covers."""
    columns = cell.xpath("ancestor::w:tbl[1]/w:tblGrid/w:gridCol")
    first = sum(_span(other) for other in cell.itersiblings(W + "tc", preceding=True))
    return sum(_length_mm(column.get(W + "w", "")) for column in columns[first : first + _span(cell)])


def _span(cell: Element) -> int:
    return int(value_at(cell, "tcPr/gridSpan") or 1)


def _mm(section: Element, name: str, attribute: str) -> float:
    return _length_mm(value_at(section, name, attribute))


def _length_mm(twips: str) -> float:
    """Return 0 for a length that is missing, or that is not in Word's usual unit."""
    try:
        return abs(float(twips)) * _MM_A_TWIP
    except ValueError:
        return 0
