"""Marks every page of a draft."""

from html import escape

from docx.document import Document as File
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.parts.hdrftr import HeaderPart
from docx.text.paragraph import Paragraph

from shiguchi.reporting.word.styles import RED

# Word's own watermark is a shape with this id, in the header.
_WATERMARK = """<w:pict {namespaces} xmlns:v="urn:schemas-microsoft-com:vml">
<v:shapetype id="_x0000_t136" coordsize="21600,21600" o:spt="136" path="m0,0l21600,0m0,21600l21600,21600e"
xmlns:o="urn:schemas-microsoft-com:office:office"><v:path textpathok="t"/><v:textpath on="t" fitshape="t"/>
</v:shapetype>
<v:shape id="PowerPlusWaterMarkObject{number}" type="#_x0000_t136" fillcolor="#b3261e" stroked="f"
style="position:absolute;width:300pt;height:110pt;rotation:330;z-index:-1;mso-position-horizontal:center;
mso-position-horizontal-relative:margin;mso-position-vertical:center;mso-position-vertical-relative:margin">
<v:fill opacity=".1"/><v:textpath style="font-family:'Yu Gothic';font-size:1pt" string="{mark}"/></v:shape>
</w:pict>"""
# A frame in the page's top corner. It takes no room, so the lab's pages break as they did.
_CORNER = """<w:p {namespaces}><w:pPr>
<w:framePr w:w="1700" w:wrap="around" w:vAnchor="page" w:hAnchor="margin" w:xAlign="right" w:y="280"/>
<w:snapToGrid w:val="0"/><w:spacing w:before="0" w:after="0" w:line="240" w:lineRule="exact"/>
<w:jc w:val="right"/></w:pPr>
<w:r><w:rPr><w:b/><w:color w:val="{colour}"/><w:sz w:val="20"/></w:rPr><w:t>{mark}</w:t></w:r></w:p>"""


def add_watermark(paragraph: Paragraph, mark: str, number: int) -> None:
    """Anchor the large, pale mark in a paragraph of a header. Each header needs its own `number`."""
    shape = _WATERMARK.format(namespaces=nsdecls("w"), number=number, mark=escape(mark))
    paragraph.add_run()._r.append(parse_xml(shape.replace(";\n", ";")))


def mark_every_page(file: File, mark: str) -> None:
    """Put the mark in every header of a lab's document: those of first, odd and even pages."""
    first = file.sections[0]  # a later section that lacks a header takes the one before it
    for header in (first.header, first.first_page_header, first.even_page_header):
        if header.is_linked_to_previous:
            header.is_linked_to_previous = False
            header.paragraphs[0]._p.style = None  # the lab's document may lack python-docx's style
    headers = [part for part in file.part.package.iter_parts() if isinstance(part, HeaderPart)]
    for number, part in enumerate(headers, 1):
        corner = _CORNER.format(namespaces=nsdecls("w"), colour=RED, mark=escape(mark))
        part.element.insert(0, parse_xml(corner))
        unframed = part.element.xpath("w:p[not(w:pPr/w:framePr)]")
        anchor = unframed[0] if unframed else part.element.add_p()
        add_watermark(Paragraph(anchor, file), mark, number)
