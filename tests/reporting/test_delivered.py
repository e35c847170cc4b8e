"""What a client is given: the printed report, the Word file and the check sheets."""

import io
import os
import re
import shutil
import subprocess
from html import unescape
from pathlib import Path
from zipfile import ZipFile

import docx
import numpy as np
import openpyxl
import pytest
import synthetic
from campaigns import add_series, configure, put, run_here, shiguchi
from PIL import Image

from shiguchi.campaign.job_cache import receipt_in
from shiguchi.decision import Decision
from shiguchi.reporting.page.questions import _line
from shiguchi.reporting.words import language

pytestmark = pytest.mark.xdist_group("delivered")
ODD = '<w:b/> & "{ DDEAUTO x }" \x0b\x01=1+1'
# With 0.75 as the factor, P0 is 8.9166 kN. Over 1.96 kN/m × 0.91 m, that is 4.9992.
WALL = "specimen,Py (kN),0.2Pu/Ds (kN),Pmax (kN),P_at_1/150 (kN)\n1,11.8888,20,40,30\n"
HOLDDOWN = "specimen,Py (kN),Pmax (kN),specific_gravity\n1,40,90,0.4\n"
ENVELOPE = [[0, 0], [2.25, 5.125], [6.25, 8.125], [12.25, 10.125], [25.25, 7.125]]
SERIES = {
    "capped": {"form": "table", "kind": "wall", "factor": 0.75, "length_m": 0.91, "multiplier_cap": 7}
    | {"true_shear": True},
    "holddown": {"form": "table", "factor": 0.75, "fasteners": 2, "n_value": True, "alpha": 0.8},
    "nail": {"description": ODD, "specimens": {"nail-1": {"envelope": ENVELOPE, "reason": f"slipped {ODD}"}}},
    "wall": {"length_m": 1.82},
}
COVER = {"formats": ["html", "docx"], "client": ODD, "tested_by": "The tester", "logo": "config/logo.png"}


def made(root, code):
    add_series(root, "nail", [1, 1.02])
    add_series(root, "wall", [1], (synthetic.WORKED[0] / 450, synthetic.WORKED[1]), "Angle (rad),Load (kN)")
    d = np.arange(261) / 10  # loses a quarter of its load at 10 mm, and regains most: an open question
    load = np.interp(d, [0, 2, 6, 10, 10.1, 16, 26], [0, 5, 8, 10, 7.5, 9.5, 6.5])
    synthetic.write(root / "raw/nail/nail-3.csv", d, load)
    put(root, "raw/capped/a.csv", WALL)
    put(root, "raw/holddown/a.csv", HOLDDOWN)
    configure(
        root,
        language=code,
        title=ODD,
        report=COVER,
        series=SERIES,
        mixes={"doubled": {"parts": [{"series": "wall", "count": 1}, {"series": "wall", "count": 1}]}},
        plots={"both": {"series": ["nail"], "labels": {"nail": "CN50"}, "width_mm": 300, "formats": ["svg"]}},
        comparisons={"guess": {"model": "given", "series": "wall", "parameters": {"values": {"Py": "5 kN"}}}},
    )
    for name in ("config/logo.png", "raw/nail/nail-2.jpg"):
        Image.new("RGB", (40, 30), "red").save(root / name)
    run_here(root)
    return root


@pytest.fixture(scope="module")
def roots(tmp_path_factory):
    return {code: made(tmp_path_factory.mktemp(code), code) for code in ("en", "ja")}


def printed(root):
    """The HTML page, without the part that is shown only on the screen."""
    return (root / "results/report.html").read_text(encoding="utf-8").partition('<section id="engineer">')[0]


def text_of(markup):
    return " ".join(unescape(re.sub("(?s)<head>.*</head>|<[^>]*>", " ", markup)).split())


def word(root):
    return docx.Document(root / "results/report.docx")


def word_text(root):
    parts = word(root).element.body.iter("{*}t", "{*}p", "{*}br")
    return " ".join("".join(part.text if part.tag.endswith("}t") else " " for part in parts).split())


def check_sheets(root):
    book = openpyxl.load_workbook(root / "results/results.xlsx", data_only=True)
    sheets = [sheet for sheet in book if sheet.title.endswith((" check", " 検算"))]
    return " ".join(cell for sheet in sheets for row in sheet.values for cell in row if isinstance(cell, str))


def codes_in(text, code):
    """Flags, columns and config keys. In Japanese, any English word that is not a symbol is one too."""
    flags = [flag for flag in language("en").flags if "-" in flag or code == "ja"]
    return re.findall(rf"`|\w+_\w+|\b(?:{'|'.join([*flags, *['mean'] * (code == 'ja')])})\b", text, re.ASCII)


@pytest.mark.parametrize("code", ["en", "ja"])
def test_a_client_reads_no_codes(roots, code):
    root, reason = roots[code], "slipped"
    for text in (text_of(printed(root)), word_text(root), check_sheets(root)):
        assert reason in text
        assert codes_in(text.replace("capped", ""), code) == []  # the name of a series
    assert codes_in("too-few, P_at_half_d_Pmax, mean", "ja") == ["too-few", "P_at_half_d_Pmax", "mean"]


def test_walls_are_described_in_their_own_terms(roots):
    root = roots["ja"]
    for text in (text_of(printed(root)), word_text(root)):
        assert "真のせん断変形角（capped）、見かけのせん断変形角（wall）" in text
        assert all(
            term in text for term in ("短期基準せん断耐力 P0", "短期基準耐力 P0", "γu: 終局変形角", "比重")
        )
    assert all(term in check_sheets(root) for term in ("短期基準せん断耐力", "真のせん断変形角", "見かけの"))


def test_the_first_page_has_results_studies_and_questions_but_no_decision(roots):
    root = roots["en"]
    for text in (text_of(printed(root)), word_text(root)):
        first, _, rest = text.partition(" Contents ")
        # Twice the worked curve has Py = 2 × 6.108 kN, and 6.108 / 5 = 1.22.
        assert re.search(r"doubled Py \(Method A\) 12.2 kN.* guess Py 5.00 kN 6.11 kN 1.22 .* Q1 ", first)
        assert "slipped" not in first
        beside, _, appendix = rest.rpartition("The engineer's decisions")
        assert (beside.count("slipped"), appendix.count("slipped")) == (1, 1)


def test_a_plot_is_in_the_report_at_the_usual_size(roots):
    root = roots["en"]
    assert all(
        re.search(r"Fig. \d+ Load–deformation curves: CN50", text)
        for text in (text_of(printed(root)), word_text(root))
    )
    widths = {alt: width for width, alt in re.findall(r'width="(\d+)" [^>]*alt="([^"]*)"', printed(root))}
    assert widths["Load–deformation curves: CN50"] == widths["Envelopes"]


def test_a_multiplier_is_never_shown_rounded_up(roots):
    first, _, rest = text_of(printed(roots["en"])).partition(" Contents ")
    assert "Wall multiplier 4.9 " in first
    assert "4.999" not in first
    assert re.search("Wall multiplier 4.999 .*rounded down 4.9 .*capped 4.9 ", rest)
    assert "quoted as 4.9" in check_sheets(roots["en"])


def test_the_values_of_one_fastener_are_on_the_first_page(roots):
    # P0 = 0.75 × 40 kN, Pa = 0.8 P0, and N = Pa / 5.3 kN; there are two fasteners.
    row = re.search("(?s)>holddown<.*?</tr>", printed(roots["en"]))[0]
    names, values = (cell.split("\n") for cell in re.findall(">([^<]+\n[^<]+)<", row)[:2])
    assert dict(zip(names, values, strict=True)) == {
        "Pa": "24.00 kN",
        "N value": "4.528",
        "P0/fastener": "15.00 kN",
        "Pa/fastener": "12.00 kN",
        "N/fastener": "2.264",
    }


def test_no_page_prints_the_points_of_an_edited_envelope(roots):
    root = roots["en"]
    for text in (text_of(printed(root)), word_text(root), check_sheets(root)):
        assert "Envelope given by the engineer" in text
        assert "8.125" not in text
    assert _line("a", (Decision("envelope", ENVELOPE, "a-1", "+"),), "why") == ""


@pytest.mark.parametrize("code", ["en", "ja"])
def test_the_word_file_has_the_headings_captions_tables_and_pictures_of_the_page(roots, code):
    page, file = re.sub("(?s)<nav.*</nav>", "", printed(roots[code])), word(roots[code])
    paragraphs = [docx.text.paragraph.Paragraph(p, file) for p in file.element.body.iter("{*}p")]

    def styled(*names):
        return [" ".join(p.text.split()) for p in paragraphs if p.style.name in names]

    assert styled("Heading 1", "Heading 2") == list(map(text_of, re.findall("<h[23].*</h[23]>", page)))
    captions = list(map(text_of, re.findall("<caption>.*?</caption>|<figcaption><b>[^<]*</b>[^<\n]*", page)))
    assert [a[: len(b)] for a, b in zip(styled("Caption"), captions, strict=True)] == captions
    assert len(file.inline_shapes) == page.count("<img")
    assert sum(table.style.name == "Results" for table in file.tables) == page.count("<table>")
    links, marks = (set(file.element.xpath(f"//w:{at}")) for at in ("*/@w:anchor", "bookmarkStart/@w:name"))
    assert links <= marks


def test_users_text_stays_text_in_word(roots):
    file = word(roots["ja"])
    assert file.paragraphs[2].text == '<w:b/> & "{ DDEAUTO x }"   =1+1'
    assert {code.split()[0] for code in file.element.xpath("//w:instrText/text()")} == {"TOC", "SEQ"}


def test_word_marks_every_page_of_a_draft_and_knows_that_the_text_is_japanese(roots):
    file = word(roots["ja"])
    (pages,) = file.sections
    assert all("草案" in header.paragraphs[0].text for header in (pages.first_page_header, pages.header))
    assert file.styles.element.xpath("w:docDefaults//@w:eastAsia") == ["Yu Gothic", "ja-JP"]


def test_libreoffice_opens_the_word_file(roots, tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("LibreOffice or Poppler is not installed")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "pdf", "--outdir", tmp_path, roots["ja"] / "results/report.docx"]
    subprocess.run(["soffice", profile, *convert], check=True, capture_output=True)
    text = subprocess.run(
        ["pdftotext", "-layout", tmp_path / "report.pdf", "-"], check=True, capture_output=True
    )
    pages = text.stdout.decode().replace(" ", "").split("\f")[:-1]
    assert all(term in pages[0] for term in ("依頼者", "holddown", "doubled", "guess", "Q1"))
    assert all("草案" in page and f"{i}/{len(pages)}" in page for i, page in enumerate(pages, 1))


def test_the_word_file_is_repeatable_safe_while_open_and_removed_when_not_wanted(tmp_path, monkeypatch):
    def locked(source, target):
        if target.name == "report.docx":
            raise PermissionError(13, "Permission denied")
        return os.replace(source, target)  # noqa: PTH105 - this stands in for Path.replace

    def settings(**more):
        configure(tmp_path, series={"holddown": SERIES["holddown"]}, **more)

    put(tmp_path, "raw/holddown/a.csv", HOLDDOWN)
    settings(report={"formats": "docx"})
    assert shiguchi("run", tmp_path).returncode == 0
    file = tmp_path / "results/report.docx"
    first = file.read_bytes()
    assert {part.date_time[0] for part in ZipFile(io.BytesIO(first)).infolist()} == {1980}
    assert "DRAFT" not in word(tmp_path).sections[0].header._element.xml
    file.unlink()
    assert run_here(tmp_path) == [("word", "all")]
    assert file.read_bytes() == first

    settings(report={"formats": "docx"}, title="New")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        run_here(tmp_path)
    assert receipt_in(tmp_path / ".shiguchi/word/all.zip").refused == {"report.docx": "Permission denied"}
    assert file.read_bytes() == first
    assert run_here(tmp_path) == [("word", "all")]

    settings()
    run_here(tmp_path)
    assert not file.exists()
