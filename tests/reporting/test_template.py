"""The lab's own Word document, with its markers filled. All records and documents here are made up."""

import io
import re
import zipfile

import docx
import numpy as np
import pytest
import synthetic
from campaigns import add_series, configure, put, run_here, table
from docx.enum.section import WD_ORIENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm
from PIL import Image

from shiguchi.campaign.collecting import collect, pictures_of
from shiguchi.campaign.plan import Plan
from shiguchi.config.sources import load_settings
from shiguchi.reporting.word import template, text
from shiguchi.reporting.word.file import word_report
from shiguchi.reporting.word.markers import campaign_markers
from shiguchi.reporting.word.starter import starter_bytes

pytestmark = pytest.mark.xdist_group("template")
NAME = "config/template.docx"
ODD = '<w:b/> & {{date}} "{ DDEAUTO x }"'
# With 0.75 as the factor, P0 is 8.9166 kN. Over 1.96 kN/m × 0.91 m, that is 4.9992.
WALL = "specimen,Py (kN),0.2Pu/Ds (kN),Pmax (kN),P_at_1/120 (kN)\n1,11.8888,20,40,30\n"
RATED = {"form": "table", "kind": "wall", "factor": 0.75, "length_m": 0.91}
NAMESPACES = nsdecls("w") + ' xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'


class Lab:
    """A finished campaign, whose report is made again for each template."""

    def __init__(self, root, cracked):
        add_series(root, "nail", [1, 1.02, 0.5])
        if cracked:  # it loses a quarter of its load at 10 mm, and regains most: an open question
            d = np.arange(261) / 10
            load = np.interp(d, [0, 2, 6, 10, 10.1, 16, 26], [0, 5, 8, 10, 7.5, 9.5, 6.5])
            synthetic.write(root / "raw/nail/nail-4.csv", d, load)
        put(root, "raw/wall-a/a.csv", WALL)
        put(root, "raw/capped/a.csv", WALL)
        configure(
            root,
            title="Plywood",
            report={"template": NAME, "client": ODD, "number": "R-7", "logo": "config/logo.png"},
            figures={"dpi": 72},
            series={
                "wall-a": RATED,
                "capped": RATED | {"multiplier_cap": 4},
                "nail": {"exclude": {"nail-3": "it was loaded twice"}},
            },
            plots={"fig-3": {"series": ["nail"], "dpi": 72, "caption": "fig-3"}},
        )
        Image.new("RGB", (40, 30), "red").save(root / "config/logo.png")
        document().save(root / NAME)
        run_here(root)
        self.root = root

    @property
    def work(self):
        return Plan(self.root, *load_settings(self.root)).jobs["word", "all"].work()

    def fill(self, made):
        """Return the report as python-docx reads it. Its problems are in `self.problems`."""
        if isinstance(made, bytes):
            (self.root / NAME).write_bytes(made)
        else:
            made.save(self.root / NAME)
        before = (self.root / NAME).read_bytes()
        work = self.work
        self.data, problems = word_report(collect(work), pictures_of(work), work.task.appearance, self.root)
        self.problems = [str(problem.text) for problem in problems]
        assert (self.root / NAME).read_bytes() == before
        return docx.Document(io.BytesIO(self.data))


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return Lab(tmp_path_factory.mktemp("finished"), cracked=False)


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    return Lab(tmp_path_factory.mktemp("draft"), cracked=True)


def document(*lines):
    file = docx.Document()
    for line in lines:
        if line.startswith("# "):
            file.add_heading(line[2:], 1)
        else:
            file.add_paragraph(line)
    return file


def caption(file, before, sequence, title, shown="1", switches=""):
    paragraph = file.add_paragraph(style="Caption")
    text.add(paragraph._p, "bookmarkStart", id=len(file.paragraphs), name=f"_Ref{title}")
    text.write(paragraph, before)
    text.field(paragraph, rf"SEQ {sequence} \* ARABIC {switches}", shown)
    text.add(paragraph._p, "bookmarkEnd", id=len(file.paragraphs))
    text.write(paragraph, f" {title}")
    return paragraph


def lines(element):
    return ["".join(t.text or "" for t in p.iter("{*}t")) for p in element.iter("{*}p")]


def all_text(file):
    return "\n".join(lines(file.element))


def labels(file, pattern):
    return [found[0].strip() for line in lines(file.element) if (found := re.match(pattern, line))]


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("{{multiplier: wall-a}}", "4.9"),  # 4.9992 is rounded down
        ("{{multiplier: capped}}", "4.0"),
        ("{{P0: wall-a}}", "8.917 kN"),
        ("｛｛Ｐ０：　ｗａｌｌ－ａ｝｝", "8.917 kN"),
        ("{{P0: wallーa}}, {{P0: wall−a}}, {{P0: wall–a}}", "8.917 kN, 8.917 kN, 8.917 kN"),
        ("{{ Title }}, {{number}}", "Plywood, R-7"),
        ("{{multiplier: nail}}", "–"),
        ("{{approved_by}}", "–"),
        ("{{client}}", ODD),
    ],
)
def test_a_value_is_printed_as_on_the_first_page(lab, typed, printed):
    assert lab.fill(document(f"It is {typed}.")).paragraphs[0].text == f"It is {printed}."
    assert lab.problems == []


def test_a_marker_that_word_has_split_takes_its_own_formatting(lab):
    file = document("It is ")
    for piece in ("{", "{multi", "plier: wa", "ll-a}"):
        file.paragraphs[0].add_run(piece).bold = True
    file.paragraphs[0].add_run("}, and P0 is {{P0:").italic = True
    file.paragraphs[0].add_run(" wall-a}}.")
    runs = [(run.text, run.bold, run.italic) for run in lab.fill(file).paragraphs[0].runs if run.text]
    assert runs == [
        ("It is ", None, None),
        ("4.9", True, None),
        (", and P0 is 8.917 kN", None, True),
        (".", None, None),
    ]


def text_box(inside):
    box = f"<w:txbxContent>{inside}</w:txbxContent>"
    both = f'<mc:Choice Requires="w">{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>'
    return parse_xml(f"<w:r {NAMESPACES}><mc:AlternateContent>{both}</mc:AlternateContent></w:r>")


def test_values_are_filled_in_tables_headers_and_text_boxes(lab):
    file = document("{{num")
    file.paragraphs[0]._p.append(text_box("<w:p><w:r><w:t>{{title}}</w:t></w:r></w:p>"))
    file.paragraphs[0].add_run("ber}}")
    file.add_table(1, 1).cell(0, 0).text = "{{P0: wall-a}}"
    file.sections[0].header.paragraphs[0].text = "a {{logo}} b {{number}}"
    file.sections[0].footer.paragraphs[0].text = "{{title}}"
    made = lab.fill(file)
    assert [piece.text for piece in made.element.iter("{*}t")][:5] == [
        "R-7",
        "Plywood",
        "Plywood",
        None,
        "8.917 kN",
    ]
    header = made.sections[0].header.paragraphs[0]._p
    assert [piece.text for piece in header[-1]] == ["a ", None, " b R-7"]
    assert header[-1][1].tag.endswith("drawing")
    assert made.sections[0].footer.paragraphs[0].text == "Plywood"


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("{{multiplir: wall-a}}", 'Did you mean "multiplier"?'),
        ("{{P0: wall-b}}", 'Did you mean "wall-a"?'),
        ("{{plot: fig3}}", 'Did you mean "fig-3"?'),
        ("{{P0}}", "It needs a name"),
        ("{{method: nail}}", "It takes no name"),
        ("See {{results}}", "It must stand alone"),
        ("{{P0: wall-a}", "two braces on each side"),
        ("{{7*7}}", "is unknown"),
        ("{{title.__class__}}", "is unknown"),
    ],
)
def test_a_wrong_marker_stays_and_is_a_problem(lab, typed, said):
    made = lab.fill(document(typed, "{{title}}"))
    (problem,) = lab.problems
    assert said in problem
    assert typed.removeprefix("See ") in problem
    assert lines(made.element)[:2] == [typed, "Plywood"]
    assert "DRAFT" in lines(made.sections[0].header._element)


def test_a_part_cannot_stand_in_a_header(lab):
    file = document("a")
    file.sections[0].header.paragraphs[0].text = "{{results}}"
    lab.fill(file)
    assert "must be in the main text" in lab.problems[0]


def repacked(data, changes):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed := io.BytesIO(), "w", 8) as new:
        for name, part in ({name: old.read(name) for name in old.namelist()} | changes).items():
            if part is not None:
                new.writestr(name, part)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda data: b"", "damaged"),
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: b"\xd0\xcf\x11\xe0" + data, "old .doc"),
        (lambda data: repacked(data, {"word/styles.xml": b"<w:styles"}), "damaged"),
        (lambda data: repacked(data, {"word/styles.xml": None}), "damaged"),
        (lambda data: repacked(data, {"word/big.xml": b" " * 31_000_000}), "too large"),
        (lambda data: data + bytes(template.MOST_BYTES), "too large"),
    ],
)
def test_a_damaged_template_gives_a_problem_and_a_draft_in_our_layout(lab, spoil, said):
    made = lab.fill(spoil(starter_bytes("en")))
    assert said in lab.problems[0]
    assert "8.917 kN" in all_text(made)
    assert "DRAFT" in made.sections[0].header.paragraphs[0].text


def test_parts_go_below_the_labs_headings(lab):
    made = lab.fill(document("# Tests", "{{results: nail}}", "{{plot: fig-3}}", "# How", "{{method}}", "End"))
    found = [(p.style.name, p.text) for p in made.paragraphs if p.style.name.startswith("Heading")]
    assert found[:3] == [("Heading 1", "Tests"), ("Heading 2", "nail"), ("Heading 1", "How")]
    assert "wall-a" not in all_text(made)
    assert "fig-3" in all_text(made)
    assert "{{" not in all_text(made)


def test_the_labs_styles_and_pictures_stay_as_they_were(lab):
    file = document("{{summary}}", "{{results}}", "{{results: nail}}", "{{method}}", "{{appendix}}")
    Image.new("RGB", (9, 9), "blue").save(drawing := io.BytesIO(), "png")
    file.add_picture(drawing)
    file.sections[0].header.paragraphs[0].text = "{{logo}}"
    made = lab.fill(file)
    assert made.styles.element.xml.startswith(file.styles.element.xml.removesuffix("</w:styles>\n"))
    assert drawing.getvalue() in [image.blob for image in made.part.package.image_parts]
    used = set(made.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val"))
    assert used <= set(made.styles.element.xpath("w:style/@w:styleId"))
    pictures = [
        *made.element.xpath("//wp:docPr/@id"),
        *made.sections[0].header._element.xpath("//wp:docPr/@id"),
    ]
    assert len(pictures) == len(set(pictures))
    marks = made.element.xpath("//w:bookmarkStart/@w:name")
    assert len(marks) == len(set(marks))
    assert set(made.element.xpath("//w:hyperlink/@w:anchor")) <= set(marks)
    first = lab.data
    lab.fill(file)
    assert lab.data == first


def test_tables_and_figures_fit_the_section_or_cell_that_they_are_in(lab):
    file = document("{{results: nail}}")
    narrow = file.sections[0]
    narrow.page_width, narrow.left_margin, narrow.right_margin = Mm(182), Mm(30), Mm(32)
    wide = file.add_section()
    wide.orientation, wide.page_width = WD_ORIENT.LANDSCAPE, Mm(297)
    file.add_paragraph("{{summary}}")
    file.add_table(1, 2).cell(0, 1).text = "{{appendix}}"
    made = lab.fill(file)
    first = made.element.xpath("//w:tbl[following::w:pPr/w:sectPr]")
    second = made.element.xpath("//w:body/w:tbl[preceding::w:pPr/w:sectPr]")

    def width_mm(table):
        return sum(column.w.mm for column in table.tblGrid.gridCol_lst)

    assert max(map(width_mm, first)) == pytest.approx(120, abs=0.2)
    assert width_mm(second[0]) == pytest.approx(235, abs=0.2)
    assert max(map(width_mm, made.element.xpath("//w:tc/w:tbl"))) <= 235 / 2
    assert max(shape.width.mm for shape in made.inline_shapes) <= 120


def test_our_captions_continue_the_labs_and_its_references_follow(lab):
    file = document()
    caption(file, "表-", "表", "frame")
    caption(file, "図-", "図", "drawing")
    file.add_paragraph("{{results: wall-a}}")
    file.add_paragraph("{{plot: fig-3}}")
    caption(file, "表-", "表", "failures", shown="2")
    caption(file, "図-", "図", "cracks", shown="2")
    text.field(file.add_paragraph("See "), r"REF _Reffailures \h", "表-2")
    made = lab.fill(file)
    tables = labels(made, r"表-\d+")
    assert len(tables) > 2
    assert tables == [f"表-{n}" for n in range(1, len(tables) + 1)]
    assert labels(made, r"図-\d+ +\S{5}") == ["図-1 drawi", "図-2  fig-3", "図-3 crack"]
    assert f"See {tables[-1]}" in lines(made.element)


def test_typed_caption_numbers_stay_and_ours_go_around_them(lab):
    made = lab.fill(document("図１　試験体", "図2\t装置", "{{plot: fig-3}}", "図３　破壊", "{{plot: fig-3}}"))
    assert labels(made, r"図\d") == ["図１", "図2", "図４", "図３", "図５"]
    assert made.element.xpath("//w:instrText/text()")[0].endswith(r"\r 4")


def test_captions_that_count_within_a_chapter_go_on_doing_so(lab):
    file = document()
    for title in ("Specimens", "Results"):
        file.add_heading(title, 1)._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = 1
        paragraph = file.add_paragraph("Figure ")
        text.field(paragraph, r"STYLEREF 1 \s", "1" if title == "Specimens" else "2")
        text.write(paragraph, ".")
        text.field(paragraph, r"SEQ Figure \* ARABIC \s 1")
    file.add_paragraph("{{plot: fig-3}}")
    assert labels(lab.fill(file), r"Figure [\d.]+") == ["Figure 1.1", "Figure 2.1", "Figure 2.2"]


def test_a_question_points_to_its_figures_new_number(draft):
    file = document()
    caption(file, "Figure ", "Figure", "drawing")
    for line in ("{{summary}}", "{{results}}"):
        file.add_paragraph(line)
    found = lines(draft.fill(file).element)
    (reference,) = [line for line in found if re.fullmatch(r"Figure \d+", line)]
    assert [line for line in found if line.startswith(f"{reference}  ") and "nail-4" in line]
    numbers = [int(line.split()[1]) for line in found if re.match(r"Figure \d+ ", line)]
    assert numbers == list(range(1, len(numbers) + 1))


def test_decisions_questions_and_the_version_cannot_be_left_out(draft):
    said = all_text(draft.fill(document("P0 is {{P0: nail}}.")))
    assert all(part in said for part in ("it was loaded twice", "Q1", "nail-4", "shiguchi 0."))
    said = all_text(draft.fill(document("{{summary}}", "{{method}}", "{{appendix}}", "End")))
    assert said.endswith("\nEnd")
    assert (said.count("it was loaded twice"), said.count("shiguchi 0.")) == (1, 1)


def test_every_header_of_a_draft_is_marked(lab, draft):
    file = document("a")
    file.sections[0].different_first_page_header_footer = True
    file.add_section().header.is_linked_to_previous = False
    for section in draft.fill(file).sections:
        for header in (section.header, section.first_page_header, section.even_page_header):
            assert lines(header._element).count("DRAFT") == 1
    assert "DRAFT" not in lines(lab.fill(file).sections[1].header._element)


def test_a_page_break_before_a_marker_stays_before_its_part(lab):
    file = document("a")
    run = file.add_paragraph().add_run()
    run.add_break(docx.enum.text.WD_BREAK.PAGE)
    run.add_text("{{method}}")
    made = lab.fill(file)
    assert made.paragraphs[1]._p.xpath(".//w:br")
    assert made.paragraphs[2].text == "Method"


@pytest.mark.parametrize(("code", "heading"), [("en", "Test method"), ("ja", "一般事項")])
def test_the_starter_is_filled_without_a_problem(lab, code, heading):
    made = lab.fill(starter_bytes(code, collect(lab.work).series))
    assert lab.problems == []
    assert heading in [p.text for p in made.paragraphs if p.style.name == "Heading 1"]
    assert [line for line in lines(made.element) if "wall-a" in line and "8.917 kN" in line and "4.9" in line]
    assert made.element.xpath("//w:fldChar/@w:dirty") == ["true"]  # Word then adds the contents' pages


def test_what_is_added_at_the_end_fits_the_page_too(lab):
    made = document("{{title}}")
    page = made.sections[0]
    page.page_width, page.left_margin, page.right_margin = Mm(182), Mm(30), Mm(32)
    decisions = lab.fill(made).tables[-1]
    assert sum(column.width.mm for column in decisions.columns) == pytest.approx(120, abs=0.2)


def test_a_finished_report_is_no_template(lab):
    lab.fill(document("A letterhead, with no marker yet"))
    assert lab.problems == []
    lab.fill(document("{{summary}}", "It is {{multiplier: wall-a}}."))
    lab.fill(lab.data)
    assert "its numbers would never be updated" in str(lab.problems[0])


def test_every_marker_that_the_page_lists_is_filled(lab):
    offered = campaign_markers(collect(lab.work), lab.work.task.appearance)
    assert {"{{results: nail}}", "{{plot: fig-3}}", "{{multiplier: wall-a}}"} <= {one.text for one in offered}
    lab.fill(document(*(one.text for one in offered)))
    assert lab.problems == []


def test_the_page_lists_a_blank_multiplier_and_not_the_one_by_the_old_rule(tmp_path):
    put(
        tmp_path, "raw/wall-a/a.csv", "specimen,Pmax (kN),P_at_1/120 (kN),P_at_half_d_Pmax (kN)\n1,40,30,35\n"
    )
    configure(tmp_path, series={"wall-a": RATED})
    run_here(tmp_path)
    work = Plan(tmp_path, *load_settings(tmp_path)).jobs["report", "all"].work()
    offered = {one.text: one.value for one in campaign_markers(collect(work), work.task.appearance)}
    assert offered["{{multiplier: wall-a}}"] == "–"
    assert "{{multiplier_before_2000: wall-a}}" not in offered


def test_a_run_follows_the_template_and_lists_its_mistakes(tmp_path):
    put(tmp_path, "raw/wall-a/a.csv", WALL)
    configure(tmp_path, report={"template": NAME}, series={"wall-a": RATED})
    run_here(tmp_path)
    assert "no such file" in table(tmp_path, "problems")[0]["problem"]
    document("{{multiplier: wall-a}}").save(tmp_path / NAME)
    run_here(tmp_path)
    assert table(tmp_path, "problems") == []
    configure(tmp_path, report={"template": NAME}, series={"wall-a": RATED | {"alpha": 0.5}})
    run_here(tmp_path)
    assert docx.Document(tmp_path / "results/report.docx").paragraphs[0].text == "2.4"
    configure(tmp_path, report={"template": "results/report.docx"}, series={"wall-a": RATED})
    run_here(tmp_path)
    assert "Move the template" in table(tmp_path, "problems")[0]["problem"]
