import re
import shutil
import subprocess
from html import unescape

import numpy as np
import openpyxl
import pytest
import synthetic
import yaml
from campaigns import add_series, configure, put, row, run_here, table
from pytest import approx

from shiguchi.config.appearance import Appearance, DisplayUnits
from shiguchi.reporting.numbers import one_over, significant
from shiguchi.reporting.page import outline
from shiguchi.reporting.page.grids import Formatter
from shiguchi.reporting.page.questions import all_asked
from shiguchi.reporting.words import language
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Finding
from shiguchi.results.series import Series
from shiguchi.text import Text

pytestmark = pytest.mark.xdist_group("report")
NAMES = ("=1+1", "<b>x", "a$_^$")


@pytest.fixture(scope="module")
def japanese(tmp_path_factory):
    root = tmp_path_factory.mktemp("japanese")
    for name in NAMES:
        add_series(root, name, [0.9, 1.1])
    for i in (1, 2):
        d, p = synthetic.cyclic(0.2)
        synthetic.write(
            root / f"raw/synthetic-壁-{i}.csv", d / 450, p * (1 + i / 10), "Angle (rad),Load (kN)"
        )
    series = {"=1+1": {"exclude": {"=1+1-2": "<script>@x"}}, "synthetic-壁": {"length_m": 1.82}}
    headings = ",".join(f"破壊性状{i}" for i in range(20))
    put(root, "config/specimens.csv", f"試験体,{headings},備考\n<b>x-1,{'引抜け,' * 20}{'W' * 200}\n")
    report = {"number": '"</style><script>'}
    configure(root, language="ja", units={"load": "kgf"}, figures={"dpi": 72}, series=series, report=report)
    run_here(root)
    return root


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as browser:
        yield browser


def cracked(root):
    """The last of three specimens loses a quarter of its load at 10 mm, and regains most."""
    add_series(root, "a", [1, 1.02])
    corners = np.transpose([(0, 0), (2, 5), (6, 8), (10, 10), (10.1, 7.5), (16, 9.5), (26, 6.5)])
    d = np.arange(261) / 10
    synthetic.write(root / "raw/a/a-3.csv", d, np.interp(d, *corners))
    configure(root, figures={"dpi": 72})
    run_here(root)


def html(root):
    return (root / "results/report.html").read_text(encoding="utf-8")


def text_of(markup):
    return " ".join(unescape(re.sub("(?s)<head>.*</head>|<[^>]*>", " ", markup)).split())


def test_the_example_runs_clean_and_draws_every_mix_and_comparison(example):
    assert table(example, "problems") == []
    for section, column in (("mixes", "mix"), ("comparisons", "comparison")):
        for name in {r[column] for r in table(example, section)}:
            assert any((example / "results/figures" / section / name).glob("*.png")), name
    drawn = {path.stem for path in (example / "results/figures/mixes/synthetic-nails-and-bolt").iterdir()}
    assert drawn >= {"sum-1", "slip", "bilinear", "sweep", "sweep-curves"}
    assert "Do not design from them" in html(example)


def test_every_flag_in_the_examples_tables_is_explained(example):
    names = [path.stem for path in (example / "results/tables").iterdir()]
    flags = {flag for name in names for r in table(example, name) for flag in r.get("flags", ())}
    assert flags
    assert flags <= language("en").flags.keys()


def test_the_japanese_report_speaks_the_trades_terms_in_the_chosen_units(japanese):
    terms = "包絡線 完全弾塑性モデル 降伏耐力 終局耐力 塑性率 構造特性係数"
    terms += " ばらつき係数 短期基準耐力 壁倍率 模擬データ"
    assert [term for term in terms.split() if term not in html(japanese)] == []
    assert "622.9" in html(japanese)  # the mean Py, 6.10811 kN, in kgf


def test_users_text_stays_text(japanese):
    assert "&lt;b&gt;x" in html(japanese)
    assert "<b>x" not in html(japanese)
    assert "<script>" not in html(japanese)
    assert row(japanese, "specimens", specimen="'=1+1-1")["side"] == "+"


def test_a_register_wider_than_the_page_is_printed_in_pieces(japanese):
    """That the pieces fit is seen in the browser, below."""
    assert html(japanese).count("試験体台帳</caption>") > 1
    assert [html(japanese).count(f">破壊性状{i}<") for i in range(20)] == [1] * 20


def test_the_page_works_offline_in_a_real_browser(example, japanese, browser):
    tab, heard = browser.new_page(), []
    tab.on("console", lambda message: heard.append(message.text))
    tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or heard.append(r.url))
    for root in (example, japanese):
        tab.emulate_media(media="screen")
        tab.goto((root / "results/report.html").as_uri())
        dead = "[...document.links].filter(a => !document.getElementById(a.hash.slice(1))).map(a => a.href)"
        assert tab.evaluate(dead) == []
        assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        for width, media in ((375, "screen"), (1280, "screen"), (680, "print")):  # 680 px: A4 less margins
            tab.set_viewport_size({"width": width, "height": 900})
            tab.emulate_media(media=media)
            assert tab.evaluate("document.documentElement.scrollWidth") <= width
    assert heard == []


def test_a_page_too_large_to_mail_keeps_the_figures_in_question(tmp_path, monkeypatch):
    cracked(tmp_path)
    whole = html(tmp_path)
    monkeypatch.setattr(outline, "MOST_BYTES", most := len(whole.encode()) - 1)
    (tmp_path / "results/report.html").unlink()
    run_here(tmp_path)
    assert len(html(tmp_path).encode()) <= most
    assert html(tmp_path).count("<img") < whole.count("<img")
    assert 'alt="a-3"' in html(tmp_path)
    assert "small enough to mail" in html(tmp_path)


def test_an_open_question_is_on_the_first_page_and_its_line_of_the_config_closes_it(tmp_path):
    cracked(tmp_path)
    first = html(tmp_path).partition("<nav")[0]
    assert "DRAFT" in first
    asked = re.search('(?s)id="question-1">.*?</tr>', first)[0]
    # 0.8 Pmax is first reached at 10 + 0.1 × 2/2.5 mm, and for good at 16 + 10 × 1.5/3.
    assert re.search(r"δu 10\.1 mm 21\.0 mm", text_of(asked))
    (figure,) = set(re.findall('href="#(figure-\\d+)"', asked))
    assert re.search(f'id="{figure}">\\s*<div[^>]*>\\s*<img[^>]*alt="a-3"', html(tmp_path))

    keep = unescape(re.findall("<code>([^<]*accept:[^<]*)<", html(tmp_path))[0])
    line = keep.replace("your reason", "the photo shows the crack")
    put(tmp_path, "config/config.yaml", f"figures: {{dpi: 72}}\nseries:\n  {line}\n")
    run_here(tmp_path)
    assert "draft" not in text_of(html(tmp_path)).casefold()
    assert "DRAFT" not in html(tmp_path).partition("</head>")[0]
    first, body, appendix = map(text_of, re.split('<nav|id="appendix"', html(tmp_path)))
    assert "the photo shows" not in first
    assert "Decisions by the engineer: 1." in first
    assert re.search(
        r"Fig. \d+ a-3 [^.]*Accepted[^:]*: [^:]*δu 10.1 mm, not 21.0 mm.*the photo shows the crack", body
    )
    assert re.search("a a-3 Accepted.*21.0 mm the photo shows the crack", appendix)
    *_, (last, *_) = openpyxl.load_workbook(tmp_path / "results/results.xlsx")["a check"].values
    assert re.fullmatch("a-3: Accepted.*the photo shows the crack", last)


def test_the_cover_prints_what_is_given_and_nothing_else(tmp_path, japanese):
    add_series(tmp_path, "a")
    keys = "{client: A & B, number: 0012, date: 2026-12-01, tested_by: The tester, laboratory: }"
    put(
        tmp_path,
        "config/config.yaml",
        f"report: {keys}\nfigures: {{dpi: 72}}\nseries: {{a: {{description: CN50}}}}",
    )
    run_here(tmp_path)
    cover, _, rest = text_of(html(tmp_path)).partition(" Design values")
    assert cover.endswith("Test report Client A & B Report number 0012 Date 2026-12-01 Tested by The tester")
    assert "1.1 a CN50 Joint" in rest
    assert 'class="signature"' not in html(japanese)


def test_a_reason_given_for_a_mere_note_is_printed_too(tmp_path):
    add_series(tmp_path, "a", [1, 1.02])
    configure(tmp_path, figures={"dpi": 72}, series={"a": {"accept": {"too-few": "only two were made"}}})
    run_here(tmp_path)
    assert "Few specimens only two were made" in text_of(html(tmp_path).partition('id="appendix"')[2])


def test_the_first_page_says_why_a_series_has_no_design_value(tmp_path):
    tables = {
        "alone": "a,3,6",
        "broken": "a,3,6\nb,3.1,6.1",
        "gap": "a,3,6\nb,,6.1\nc,3.1,6.2",
        "wide": "a,3,6\nb,4.5,9",  # CV = 0.28, and k = 5.12
    }
    for name, rows in tables.items():
        put(tmp_path, f"raw/{name}/results.csv", f"specimen,Py (kN),Pmax (kN)\n{rows}\n")
    put(tmp_path, "raw/broken/more.csv", "nothing\n")
    put(tmp_path, "raw/no-py/results.csv", "specimen,Pmax (kN)\na,6\nb,6.1\n")
    configure(tmp_path, series={"*": {"form": "table"}})
    run_here(tmp_path)
    assert re.findall("No value: ([^<]*)", html(tmp_path).partition("<nav")[0]) == [
        "one specimen gives no lower limit",
        "a file or setting could not be used",
        "Py not found for b",
        "no specimen has Py",
        "the scatter is too large for a lower limit",
    ]


def test_a_shared_question_leads_to_the_specimen_that_it_changes_most():
    parts = tuple(Finding("slack", Text("x"), specimen=name) for name in "ba")
    series = Series("s", questions=(Finding("slack", Text("x"), parts=parts),))
    (asked,) = all_asked(Campaign((series,), (), (), (), (), {}), Formatter(Appearance()))
    assert (asked.example, asked.names("a"), asked.names("c")) == ("b", True, False)


def test_a_folder_with_nothing_to_rate_gets_a_draft_that_says_so(tmp_path):
    (tmp_path / "raw").mkdir()
    run_here(tmp_path)
    assert re.search("DRAFT.*There is no series to rate.*There is no record here", text_of(html(tmp_path)))


def test_a_client_reads_no_jargon(example, japanese):
    for root in (example, japanese):
        client, engineer = map(text_of, html(root).split('id="sources"'))
        assert re.findall(r"`|config|\.yaml|\w+_\w+", client) == []
        assert "`" not in engineer


def test_the_real_campaign_prints_on_24_numbered_pages_each_marked_as_a_draft(lab_data, tmp_path, browser):
    if not shutil.which("pdftotext"):
        pytest.skip("Poppler is not installed")
    shutil.copytree(lab_data / "campaign/raw", tmp_path / "raw")
    config = yaml.safe_load((lab_data / "campaign/config/config.yaml").read_text(encoding="utf-8"))
    configure(tmp_path, **config | {"figures": {"dpi": 72}})
    run_here(tmp_path, only=("fit", "plot", "report"))
    tab = browser.new_page()
    tab.goto((tmp_path / "results/report.html").as_uri())
    pdf = tab.pdf(prefer_css_page_size=True)
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
    pages = text.decode().split("\f")[:-1]
    assert len(pages) <= 24
    assert all(name in pages[0] for name in ("brace-AS1", "mud-7", "Q1"))
    for number, printed in enumerate(pages, 1):
        *_, last, foot = (line.strip() for line in printed.splitlines() if line.strip())
        assert foot == f"{number} / {len(pages)}"
        assert "DRAFT" in printed
        assert not re.fullmatch(r"\d\.\d+ +\w+-\w+", last), "a heading ends the page"


def test_display_units_reach_quotients_and_moments():
    units = DisplayUnits(load="kgf", displacement="cm")
    assert units.shown("kN/mm") == ("kgf/cm", approx(1019.716))
    assert units.shown("kN·m/rad") == ("kgf·m/rad", approx(101.9716))
    assert units.shown("MPa") == ("MPa", 1)


def test_numbers_have_sensible_figures():
    assert [significant(x) for x in (0.0083333, 9.996, 1234.5, 0)] == ["0.00833", "10.0", "1234", "0"]
    assert (one_over(1 / 120), one_over(1 / 15), one_over(0)) == ("1/120", "1/15", "")


def test_a_client_reads_no_config_key_and_no_json(tmp_path):
    cracked(tmp_path)
    add_series(tmp_path, "wall")
    put(tmp_path, "raw/logged/a.csv", "CH0,CH1\n" + "".join(f"{n},{n}\n" for n in range(20)))
    configure(tmp_path, series={"wall": {"length_m": 1.82}}, figures={"dpi": 72})
    run_here(tmp_path)
    printed, _, notes = text_of(html(tmp_path)).rpartition("Notes for the engineer")
    assert "Wall length" in printed
    for key in ("length_m", "over_mm", "column:"):
        assert (key in printed, key in notes) == (False, True)
    book = openpyxl.load_workbook(tmp_path / "results/results.xlsx")
    cells = [str(cell) for sheet in book for line in sheet.values for cell in line]
    assert table(tmp_path, "questions")
    assert [cell for cell in cells if '"config"' in cell] == []
