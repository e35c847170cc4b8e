"""The template that a lab can start from: the chapters of a test report, with prompts and markers.

The prompts follow what Japanese reports on walls hold, and the list in ISO/IEC 17025:2017, 7.8.2.1.
A report that is made from it does not conform to that standard by this alone.
"""

from collections.abc import Sequence
from dataclasses import replace

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, RGBColor
from docx.text.paragraph import Paragraph

from shiguchi.reporting.word import text
from shiguchi.reporting.word.body import Body, usual_form
from shiguchi.reporting.word.captions import Kind
from shiguchi.reporting.word.markers import Marker
from shiguchi.reporting.word.package import file_bytes, new_file
from shiguchi.reporting.word.styles import PARAGRAPHS, Style, paragraph_style_xml, plain_heading
from shiguchi.reporting.word.tables import frame, whole_row
from shiguchi.reporting.words import Language, language
from shiguchi.results.labels import meaning
from shiguchi.results.series import Series
from shiguchi.text import Text, Words

_TEXT_PT = 10
_MARGIN_MM, _WIDTH_MM, _LABEL_MM = 20, 170, 50
_CENTRE, _RIGHT = '<w:jc w:val="center"/>', '<w:jc w:val="right"/>'
_PROMPT_COLOUR = "0072B2"
_HEADING_PT = (13, 11, 10)
_STYLES = {
    "Normal": Style(),
    "Body Text": Style(_TEXT_PT, after=6),
    "Cell": Style(9, before=2, after=2),
    "Letterhead": Style(bold=True, after=110),
    "Subtitle": Style(14, after=12, late=_CENTRE),
    "Title": Style(22, bold=True, after=110, late=_CENTRE),
    "TOC Heading": Style(13, bold=True, after=6, early="<w:pageBreakBefore/>"),
    "toc 1": Style(_TEXT_PT, after=0),
    "toc 2": PARAGRAPHS["toc 2"],
    "caption": replace(PARAGRAPHS["caption"], size=9, late=_CENTRE),
    "header": Style(8, late=_RIGHT),
    "footer": Style(8, late=_CENTRE),
    "End": Style(_TEXT_PT, before=12, late=_RIGHT),
}
_CHAPTERS = {
    "general": Text("General"),
    "specimens": Text("Specimens"),
    "test": Text("Test method"),
    "evaluation": Text("Method of evaluation"),
    "results": Text("Test results"),
    "failure": Text("How the specimens failed"),
    "conclusion": Text("Conclusion"),
    "appendix": Text("Appendix"),
}


def starter_bytes(code: str, series: Sequence[Series] = ()) -> bytes:
    """Return the starter template in one language. Its conclusion has a sentence for each rated series."""
    starter = _Starter(language(code))
    starter.add_cover()
    starter.add_contents()
    starter.add_general()
    starter.add_specimens()
    starter.add_test_method()
    starter.add_results()
    starter.add_conclusion(series)
    return file_bytes(starter.file)


def _marker(key: str, name: str = "") -> str:
    return str(Marker(key, name))


def _write_prompt(paragraph: Paragraph, prompt: str) -> None:
    """Add a placeholder of Word's. One click selects it, and the text that is typed over it is not blue."""
    run = text.write(paragraph, f"[{prompt}]")
    run.font.color.rgb = RGBColor.from_string(_PROMPT_COLOUR)
    control = text.add(paragraph._p, "sdt")
    properties = text.add(control, "sdtPr")
    text.add(properties, "temporary")
    text.add(properties, "showingPlcHdr")
    text.add(control, "sdtContent").append(run._r)


class _Starter(Body):
    def __init__(self, words: Language) -> None:
        styles = [paragraph_style_xml(name, style) for name, style in _STYLES.items()]
        for level, size in enumerate(_HEADING_PT, 1):
            heading = plain_heading(level, size)
            numbered = f'<w:numPr><w:ilvl w:val="{level - 1}"/><w:numId w:val="1"/></w:numPr>'
            styles.append(
                paragraph_style_xml(f"heading {level}", replace(heading, early=heading.early + numbered))
            )
        super().__init__(new_file("", words.code, styles, _TEXT_PT), words)
        self._number_the_headings()
        self._set_up_pages()

    def _number_the_headings(self) -> None:
        levels = ""
        for level, label in enumerate(("%1", "%1.%2", "%1.%2.%3")):
            levels += (
                f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
                f'<w:pStyle w:val="Heading{level + 1}"/><w:suff w:val="space"/>'
                f'<w:lvlText w:val="{label}"/></w:lvl>'
            )
        numbering = self.file.part.numbering_part.element
        numbering.append(
            parse_xml(f'<w:abstractNum {nsdecls("w")} w:abstractNumId="0">{levels}</w:abstractNum>')
        )
        numbering.add_num(0)

    def _set_up_pages(self) -> None:
        page = self.file.sections[0]
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(_MARGIN_MM)
        page.header_distance = page.footer_distance = Mm(10)
        text.write(page.header.paragraphs[0], _marker("number"))
        text.page_number(page.footer.paragraphs[0])

    def add_cover(self) -> None:
        self._say(f"{_marker('logo')} {_marker('laboratory')}", "Letterhead")
        self._say(Text("Test report"), "Subtitle")
        self._say(_marker("title"), "Title")
        self._add_rows(
            (Text("Client"), _marker("client")),
            (Text("Report number"), _marker("number")),
            (Text("Date of issue"), _marker("date")),
            (Text("Tested by"), _marker("tested_by")),
            (Text("Approved by"), _marker("approved_by")),
        )
        how = Text(
            "Replace or delete all text in blue. Leave the names in double braces: shiguchi fills them in."
        )
        self._prompt(how)

    def add_contents(self) -> None:
        self._say(Text("Contents"), "TOC Heading")
        for number, (anchor, title) in enumerate(_CHAPTERS.items(), 1):
            line = self.paragraph("toc 1")
            if number == 1:
                text.begin_field(line, r'TOC \o "1-2" \h')
            text.write(line, f"{number} {self.words(title)}", link=f"starter-{anchor}")
        text.end_field(self.paragraph("Normal"))

    def add_general(self) -> None:
        self._chapter("general").paragraph_format.page_break_before = True
        self._add_rows(
            (Text("Name of the test"), _marker("title")),
            (Text("Client"), _marker("client")),
            (Text("The client's contact"), Text("Address and telephone")),
            (Text("The laboratory"), _marker("laboratory")),
            (Text("Place of the test"), Text("The laboratory's address, and the place if it differs")),
            (Text("Date of receipt"), Text("When the specimens arrived")),
            (Text("Dates of the test"), Text("The first and the last day")),
        )

    def add_specimens(self) -> None:
        self._chapter("specimens")
        self._prompt(Text("Give the number of specimens, who made them, and how they were sampled."))
        self._caption("table", Text("Make-up of the specimens")).paragraph_format.keep_with_next = True
        self._add_rows(
            (Text("Sheathing"), Text("Material, grade and size")),
            (Text("Frame members"), Text("Species, grade, section, density and moisture content")),
            (Text("Nails, screws and hardware"), Text("Type, size and spacing")),
        )
        self._prompt(Text("Put the drawing of the specimen here."))
        self._caption("figure", Text("The specimen and its dimensions"))

    def add_test_method(self) -> None:
        self._chapter("test")
        self._prompt(Text("Name the manual or standard that was followed."))
        self._prompt(Text("Describe the rig, how the specimen was mounted, the gauges and the loading."))
        self._prompt(Text("List each deviation from the method, or say that there was none."))
        self._chapter("evaluation")
        self._say(_marker("method"))

    def add_results(self) -> None:
        self._chapter("results")
        self._say(_marker("summary"))
        self._say(_marker("results"))
        self._chapter("failure")
        self._prompt(Text("Describe how each specimen failed."))

    def add_conclusion(self, series: Sequence[Series]) -> None:
        self._chapter("conclusion")
        for one in series:
            can_be_named = not set(one.name) & set("{}｛｝")
            if one.form != "data" and can_be_named:
                self._say(_conclusion_on(one))
        self._say(Text("The results concern only the items that were tested."))
        self._chapter("appendix")
        self._say(_marker("appendix"))
        self._say(Text("End of the report"), "End")

    def _say(self, words: Words, style: str = "Body Text") -> Paragraph:
        paragraph = self.paragraph(style)
        text.write(paragraph, self.words(words))
        return paragraph

    def _prompt(self, prompt: Text) -> None:
        _write_prompt(self.paragraph("Body Text"), self.words(prompt))

    def _chapter(self, anchor: str) -> Paragraph:
        heading = self._say(_CHAPTERS[anchor], "heading 1")
        self._mark(heading, f"starter-{anchor}")
        return heading

    def _caption(self, kind: Kind, caption: Text) -> Paragraph:
        form, paragraph = usual_form(kind, self.words), self.paragraph("caption")
        text.write(paragraph, form.before)
        text.field(paragraph, form.code)
        text.write(paragraph, f"  {self.words(caption)}")
        return paragraph

    def _add_rows(self, *rows: tuple[Text, Words]) -> None:
        """Add a table of two columns. A `Text` in the second column is a prompt."""
        table = frame(self.file, [_LABEL_MM, _WIDTH_MM - _LABEL_MM], "TableNormal")
        borders = parse_xml(f"<w:tblBorders {nsdecls('w')}/>")
        for side in ("top", "left", "bottom", "right", "insideH", "insideV"):
            text.add(borders, side, val="single", sz=4, color="8D949B")
        table._tbl.tblPr.xpath("w:tblLayout")[0].addprevious(borders)
        for label, value in rows:
            left, right = (cell.paragraphs[0] for cell in whole_row(table))
            text.write(text.styled(left, "Cell"), self.words(label))
            if isinstance(value, Text):
                _write_prompt(text.styled(right, "Cell"), self.words(value))
            else:
                text.write(text.styled(right, "Cell"), value)
        self.paragraph("Normal")


def _conclusion_on(series: Series) -> Text:
    name, p0 = series.name, _marker("P0", series.name)
    if series.kind != "wall":
        return Text("P0 of {name} is {p0}.", name=name, p0=p0)
    return Text(
        "P0 of {name} is {p0}. {term}: {multiplier}.",
        name=name,
        p0=p0,
        term=meaning("multiplier", series),
        multiplier=_marker("multiplier", name),
    )
