"""The styles of the Word file. All formatting is in them, so that a lab can change it in one place."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from xml.sax.saxutils import quoteattr

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls


@dataclass(frozen=True)
class Room:
    """The space for tables and figures on a page."""

    width_mm: float
    height_mm: float


OWN_ROOM = Room(178, 268)
"""On A4, with the margins of our own layout."""
TABLE_PT = 7.5
PADDING_MM = 1.0
"""On each side of a cell."""
RED = "B3261E"
_NAVY, _GREY, _AMBER, _RULE = "17375E", "585F66", "8A5300", "D5D9DD"
# Windows and Office for Mac both have these. Word takes each character from the one that suits it.
_FONTS = 'w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial" w:eastAsia="Yu Gothic"'


def _border(side: str, colour: str, eighths: int = 4, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def _fill(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def _underlined(eighths: int) -> str:
    return f"<w:pBdr>{_border('bottom', _NAVY, eighths, 1)}</w:pBdr>"


def _boxed(colour: str, fill: str) -> str:
    return f"<w:keepLines/><w:pBdr>{_border('left', colour, 18, 4)}</w:pBdr>{_fill(fill)}"


def _tab(kind: str, at_mm: float) -> str:
    return f'<w:tabs><w:tab w:val="{kind}" w:pos="{twips(at_mm)}"/></w:tabs>'


def twips(mm: float) -> int:
    return round(mm * 1440 / 25.4)


@dataclass(frozen=True)
class Style:
    """Lengths are in points. Word needs its XML in a fixed order: `early`, the spacing, then `late`."""

    size: float = 0
    """Zero takes the size of the document's plain text."""
    colour: str = ""
    bold: bool = False
    before: float = 0
    after: float = 3
    early: str = ""
    late: str = ""
    font: str = ""
    fill: str = ""

    def letters(self) -> str:
        """Return the XML for the font, size and colours."""
        xml = ""
        if self.font:
            xml += f'<w:rFonts w:ascii="{self.font}" w:hAnsi="{self.font}"/>'
        if self.bold:
            xml += "<w:b/>"
        if self.colour:
            xml += f'<w:color w:val="{self.colour}"/>'
        if self.size:
            xml += f'<w:sz w:val="{round(2 * self.size)}"/>'
        if self.fill:
            xml += _fill(self.fill)
        return f"<w:rPr>{xml}</w:rPr>"

    def lines(self) -> str:
        """Return the XML for the spacing, indent and alignment.

        A lab's plain text is often indented, justified and set on a grid. A style undoes all three.
        """
        if self.size:  # Yu Gothic would double the height of a line that is not fixed
            height = f'w:line="{round(27 * self.size)}" w:lineRule="exact"'
        else:
            height = 'w:line="240" w:lineRule="auto"'
        space = f'w:before="{round(20 * self.before)}" w:after="{round(20 * self.after)}" {height}'
        late = self.late
        if "<w:ind " not in late:
            late = _indent(0) + late
        if "<w:jc " not in late and "<w:outlineLvl " not in late:
            late += '<w:jc w:val="left"/>'
        return f'<w:pPr>{self.early}<w:snapToGrid w:val="0"/><w:spacing {space}/>{late}</w:pPr>'


def _indent(left: int, hanging: int = 0) -> str:
    first = f'w:hanging="{hanging}"' if hanging else 'w:firstLine="0"'
    return f'<w:ind w:leftChars="0" w:left="{left}" w:firstLineChars="0" {first}/>'


_KEEP, _CENTRE = "<w:keepNext/>", '<w:jc w:val="center"/>'
_INDENT, _HANGING = _indent(120), _indent(340, hanging=340)
PARAGRAPHS = {
    "Normal": Style(),
    "Body Text": Style(8.5),
    "Title": Style(17, _NAVY, True, after=5),
    "Subtitle": Style(10, _GREY, after=0),
    "heading 1": Style(12, _NAVY, True, 9, 4, _KEEP + _underlined(12), '<w:outlineLvl w:val="0"/>'),
    "heading 2": Style(10.5, _NAVY, True, 9, 3, _KEEP + _underlined(4), '<w:outlineLvl w:val="1"/>'),
    "caption": Style(8, bold=True, before=4, after=3, early="<w:keepLines/>"),
    "header": Style(8, _GREY, early=_tab("right", OWN_ROOM.width_mm)),
    "footer": Style(8, _GREY, after=0, early=_tab("right", OWN_ROOM.width_mm)),
    "TOC Heading": Style(12, _NAVY, True, 9, 4, _KEEP + _underlined(12)),
    "toc 1": Style(9, after=0),
    "toc 2": Style(8.5, after=0, late=_indent(240)),
    "Letterhead": Style(0, _NAVY, True, after=6, early=_underlined(12)),
    "Picture": Style(before=3, after=0, early=_KEEP, late=_CENTRE),
    "Photo Title": Style(7.5, _GREY, late=_CENTRE),
    "Table Text": Style(TABLE_PT, after=0),
    "Table Number": Style(TABLE_PT, after=0, late='<w:jc w:val="right"/>'),
    "Gap": Style(2, after=0),
    "Basis": Style(8),
    "Note": Style(7, _GREY, before=2),
    "Footnote": Style(7.5, after=1, late=_HANGING),
    "Step": Style(8.5, after=1, late=_HANGING),
    "Warning": Style(9, before=4, early=_boxed("E69F00", "FFF4DC"), late=_INDENT),
    "Open": Style(8, early=_boxed("E69F00", "FFF4DC"), late=_INDENT),
    "Decision": Style(8, early=_boxed("0072B2", "EAF4FB"), late=_INDENT),
    "Problem": Style(8, early=_boxed(RED, "FDECEB"), late=_INDENT),
}
_CHARACTERS = {
    "Strong": Style(bold=True),
    "Small": Style(6.5, _GREY),
    "Code": Style(6.5, font="Consolas"),
    "Asked": Style(colour=_AMBER, bold=True, fill="FFE3A8"),
    "Draft": Style(colour=RED, bold=True),
}
_MARGINS = "".join(f'<w:{side} w:w="{twips(PADDING_MM)}" w:type="dxa"/>' for side in ("left", "right"))
_TABLES = {
    "Frame": f"<w:tblPr><w:tblCellMar>{_MARGINS}</w:tblCellMar></w:tblPr>",
    "Results": f"""
<w:tblPr><w:tblBorders>{_border("top", _NAVY)}{_border("bottom", _NAVY)}{_border("insideH", _RULE)}
</w:tblBorders><w:tblCellMar><w:top w:w="8" w:type="dxa"/>{_MARGINS}</w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow">
<w:tcPr><w:tcBorders>{_border("bottom", _NAVY)}</w:tcBorders>{_fill("EDF1F6")}</w:tcPr></w:tblStylePr>""",
}
_NORMAL_TABLE = f"""<w:style w:type="table" w:default="1" w:styleId="TableNormal">
<w:name w:val="Normal Table"/>{_TABLES["Frame"]}</w:style>"""
_ONLY_IN_OUR_LAYOUT = ("Normal", "Title", "Subtitle", "header", "footer", "TOC Heading", "toc 1", "toc 2")
_OURS = "Shiguchi "
HEADING_LEVELS = 9


def style_id(name: str) -> str:
    return name.title().replace(" ", "")


def plain_heading(level: int, size: float = 0) -> Style:
    """Return a black heading, which suits any document."""
    return Style(size, bold=True, before=9, after=4, early=_KEEP, late=f'<w:outlineLvl w:val="{level - 1}"/>')


def _style_xml(kind: str, name: str, properties: str, based_on: str = "") -> str:
    attributes = f'w:type="{kind}" w:styleId="{style_id(name)}"'
    if name == "Normal":
        attributes += ' w:default="1"'
    elif based_on:
        properties = f"<w:basedOn w:val={quoteattr(based_on)}/><w:qFormat/>{properties}"
    return f'<w:style {nsdecls("w")} {attributes}><w:name w:val="{name}"/>{properties}</w:style>'


def paragraph_style_xml(name: str, style: Style, based_on: str = "Normal") -> str:
    return _style_xml("paragraph", name, style.lines() + style.letters(), based_on)


def set_styles(file: Document, language: str, styles: Iterable[str], size: float) -> None:
    """Replace the styles that python-docx starts with. `size` is that of the plain text."""
    # Without the East Asian language, Word would draw kanji in their Chinese forms.
    spoken = f'<w:lang w:val="{"en-GB" if language == "ja" else language}" w:eastAsia="ja-JP"/>'
    letters = f'<w:rPr><w:rFonts {_FONTS}/><w:sz w:val="{round(2 * size)}"/>{spoken}</w:rPr>'
    defaults = f"<w:docDefaults><w:rPrDefault>{letters}</w:rPrDefault></w:docDefaults>"
    xml = "".join((defaults, *styles, _NORMAL_TABLE))
    file.styles.element[:] = parse_xml(f"<w:styles {nsdecls('w')}>{xml}</w:styles>")


def own_styles() -> list[str]:
    """Return the XML of each style of our own layout."""
    styles = [paragraph_style_xml(name, style) for name, style in PARAGRAPHS.items()]
    styles += [_style_xml("character", name, style.letters()) for name, style in _CHARACTERS.items()]
    styles += [_style_xml("table", name, properties) for name, properties in _TABLES.items()]
    return styles


def add_to_template(file: Document, id_of: Callable[[str], str]) -> Mapping[str, str]:
    """Add the styles that a lab's document lacks. Return its id for each of our styles' ids.

    `id_of` finds one of the document's styles by name. Headings and captions take the lab's styles. Others
    have "Shiguchi" before their name, so that no style of the lab's is changed or taken by mistake.
    """
    plain = id_of("Normal")
    wanted = {}  # for each of our names: its name in the document, and its XML
    for name, style in PARAGRAPHS.items():
        if name not in _ONLY_IN_OUR_LAYOUT:
            if name in ("Body Text", "Step"):
                style = replace(style, size=0)
            wanted[name] = _OURS + name, paragraph_style_xml(_OURS + name, style, plain)
    for name, style in _CHARACTERS.items():
        wanted[name] = _OURS + name, _style_xml("character", _OURS + name, style.letters())
    for name, properties in _TABLES.items():
        wanted[name] = _OURS + name, _style_xml("table", _OURS + name, properties)
    wanted["caption"] = "caption", paragraph_style_xml("caption", PARAGRAPHS["caption"], plain)
    for level in range(1, HEADING_LEVELS + 1):
        name = f"heading {level}"
        wanted[name] = name, paragraph_style_xml(name, plain_heading(level), plain)

    ids = {}
    for name, (name_there, xml) in wanted.items():
        ids[style_id(name)] = id_of(name_there) or style_id(name_there)
        if not id_of(name_there):
            file.styles.element.append(parse_xml(xml))
    return ids
