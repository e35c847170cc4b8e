"""Starts and saves a Word file, so that the same inputs give the same bytes."""

import io
from collections.abc import Iterable
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import docx
from docx.document import Document as File
from docx.oxml.ns import qn
from docx.shared import Mm

from shiguchi.reporting.names import fit_for_xml
from shiguchi.reporting.word.styles import set_styles

LOGO_MM = (45, 11)
"""The greatest width and height of the lab's logo."""
_NO_DATE = datetime(2000, 1, 1)
_LEFTOVERS = ("/thumbnail", "/stylesWithEffects")  # of the document that python-docx starts from


def new_file(title: str, language: str, styles: Iterable[str], text_pt: float) -> File:
    """Return an empty A4 document with these styles."""
    file = docx.Document()
    set_styles(file, language, styles, text_pt)
    file.part.numbering_part.element.clear()
    for part in (file.part, file.part.package):
        for key, relation in list(part.rels.items()):
            if relation.reltype.endswith(_LEFTOVERS):
                del part.rels[key]
    for mode in file.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens it in compatibility mode
    for zoom in file.settings.element.xpath("w:zoom"):
        zoom.set(qn("w:percent"), "100")  # the schema needs it
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    about = file.core_properties
    about.title, about.language = fit_for_xml(title)[:255], language
    about.author, about.comments = "shiguchi", ""
    about.created = about.modified = _NO_DATE
    return file


def file_bytes(file: File) -> bytes:
    """Save the file, and pack it again without the time of day that python-docx gives each part."""
    dated, undated = io.BytesIO(), io.BytesIO()
    file.save(dated)
    with ZipFile(dated) as source, ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return undated.getvalue()
