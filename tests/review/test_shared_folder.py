"""The page in a folder that others change too. The records are synthetic."""

import re
import shutil
from html import unescape

import openpyxl
import pytest
import yaml
from campaigns import add_series, configure, numbers_of, put, row, run_here, table
from PIL import Image

from shiguchi.campaign.last_run import P0, LastRun, P0Change, begin_run, next_run, store_run
from shiguchi.config.sources import load_settings
from shiguchi.decision import DECISIONS
from shiguchi.review.own_files import write_under_free_name


@pytest.fixture
def root(tmp_path):
    add_series(tmp_path, "nail", (1, 1.02))
    return tmp_path


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    root = tmp_path_factory.mktemp("finished")
    add_series(root, "nail")
    configure(root, figures={"dpi": 72})
    run_here(root)
    return root


def add_photo(root, name="nail-1"):
    Image.new("RGB", (8, 8)).save(root / f"raw/nail/{name}.jpg")


def text_of(html, element_id):
    found = re.search(rf'id="{element_id}">(.*?)</div>', html, re.DOTALL)
    return found and unescape(re.sub("<.*?>", " ", found[1]))


CHANGES = {
    "a photo": add_photo,
    "a register": lambda root: put(root, "config/specimens.csv", "specimen,density\nnail-1,400\n"),
    "a record": lambda root: add_series(root, "screw"),
    "results deleted": lambda root: shutil.rmtree(root / "results"),
    "one figure deleted": lambda root: next((root / "results/figures").rglob("*.png")).unlink(),
    "the report edited": lambda root: put(root, "results/report.html", "edited"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_report_is_up_to_date_only_while_a_run_would_do_nothing(finished, tmp_path, serve, change):
    root = shutil.copytree(finished, tmp_path / "copy")
    page = serve(root)
    view = page.ask("view/report")
    assert 'id="up-to-date"' in view["main"]  # though this page has run nothing
    assert page.ask("stamp")["stamp"] == view["stamp"]
    CHANGES[change](root)
    assert page.ask("stamp")["stamp"] != view["stamp"]
    assert 'id="up-to-date"' not in page.html("report")


def test_a_logo_outside_config_is_watched_too(root, serve):
    configure(root, report={"logo": "art\\logo.png"})
    page = serve(root)
    stamp = page.ask("view/overview")["stamp"]
    assert page.ask("stamp")["stamp"] == stamp
    put(root, "art/logo.png", "a logo")
    assert page.ask("stamp")["stamp"] != stamp


@pytest.mark.parametrize("view", ["overview", "report"])
def test_each_p0_that_differs_from_the_last_runs_is_listed(tmp_path, serve, view):
    put(tmp_path, "raw/pin/results.csv", "specimen,Py (kN),Pmax (kN)\na,6,12\nb,6,12\nc,6,12\n")
    configure(tmp_path, series={"pin": {"form": "table", "kind": "joint"}})
    page = serve(tmp_path)
    assert text_of(page.html(view), "p0-since") is None
    made = P0Change("pin", P0(4, "kN"), P0(5, "kN"))
    store_run(tmp_path, LastRun({"pin": P0(5, "kN")}, (made,), newly_kept=("report (edited).docx",)))
    html = page.html(view)
    assert "pin: 5.000 kN → 6.000 kN" in text_of(html, "p0-since")  # with no scatter, P0 is Py
    assert "pin: 4.000 kN → 5.000 kN" in text_of(html, "p0-made")
    assert "results/report (edited).docx" in text_of(html, "kept")


def test_a_file_that_arrives_does_not_refuse_a_save_of_the_cover(root, serve):
    page = serve(root)
    form = page.form("settings") | {"report.client": "A client"}
    add_series(root, "screw")
    add_series(root, "nail", (1, 1.02, 1.04))
    assert "error" not in page.ask("save/settings", form)
    assert load_settings(root)[0].report.client == "A client"


def test_a_multiplier_just_under_two_is_not_shown_as_two(tmp_path, serve):
    """With no scatter, the multiplier is Py ÷ (1.96 × 1 m) = 3.9141 ÷ 1.96 = 1.997."""
    heading = "specimen,Py (kN),0.2Pu/Ds (kN),Pmax (kN),P_at_1/120 (kN)\n"
    put(tmp_path, "raw/wall/results.csv", heading + "".join(f"{n},3.9141,5,9,5\n" for n in "abc"))
    configure(tmp_path, series={"wall": {"form": "table", "kind": "wall", "length_m": 1}})
    page = serve(tmp_path)
    preview = page.ask("preview/specimen", page.form("specimen", series="wall", specimen="a"))["html"]
    for html in (page.html("overview"), preview):
        assert ">1.997<" in html


@pytest.mark.parametrize(("code", "density"), [("en", "Density (kg/m³)"), ("ja", "密度 (kg/m³)")])
def test_the_page_makes_a_register_that_a_run_reads(root, serve, code, density):
    for name in ("007", "=1-2", "nail-1"):
        put(root, f"raw/screw/{name}.csv", (root / "raw/nail/nail-1.csv").read_text() + f"{26 + len(name)},6")
    configure(root, language=code)
    page = serve(root)
    raw_files = sorted(root.glob("raw/**/*"))
    assert "error" not in page.ask("make_register", {})
    assert page.html("overview").count('class="problem"') == 1  # only the form's own, which is hidden

    book = openpyxl.load_workbook(root / "config/specimens.xlsx")
    heading, *rows = book.active.iter_rows()
    assert (len(heading), heading[3].value) == (6, density)
    assert {(cells[0].value, cells[1].value, cells[1].data_type) for cells in rows} == {
        ("nail", "nail-1", "s"),
        ("nail", "nail-2", "s"),
        *(("screw", name, "s") for name in ("007", "=1-2", "nail-1")),
    }
    rows[1][3].value = 412
    book.save(root / "config/specimens.xlsx")
    filled = (root / "config/specimens.xlsx").read_bytes()
    assert "error" in page.ask("make_register", {})
    assert (root / "config/specimens.xlsx").read_bytes() == filled
    assert ">412<" in page.html("register")
    assert row(numbers_of(root), "specimens", specimen="nail-2")[density] == 412
    assert table(root, "problems") == []
    assert sorted(root.glob("raw/**/*")) == raw_files


def test_no_register_is_made_beside_the_labs_own(root, serve):
    put(root, "config/specimens.csv", "specimen,density\nnail-1,400\n")
    assert "register already" in serve(root).ask("make_register", {})["error"]
    assert not (root / "config/specimens.xlsx").exists()


def test_a_new_file_never_takes_an_old_ones_place(tmp_path):
    put(tmp_path, "config/template.docx", "the lab's")
    names = [write_under_free_name(tmp_path, "config/template.docx", data) for data in (b"a", b"b", b"a")]
    assert names == ["config/template-2.docx", "config/template-3.docx", "config/template-2.docx"]
    assert (tmp_path / "config/template.docx").read_text() == "the lab's"


def test_a_photos_caption_is_typed_and_cleared(root, serve):
    add_photo(root)
    add_photo(root, "nail-2")
    configure(root, captions={"raw/nail/nail-2.jpg": "Old"})
    page = serve(root)
    page.save("photos", {"caption:raw/nail/nail-1.jpg": " Split <b> ", "caption:raw/nail/nail-2.jpg": ""})
    assert load_settings(root)[0].captions == {"raw/nail/nail-1.jpg": "Split <b>"}
    assert list(yaml.safe_load((root / DECISIONS).read_text("utf-8"))) == ["captions"]
    assert "Nothing has been changed" in page.save("photos", {})["error"]


def test_only_the_campaigns_photos_are_served(root, serve):
    add_photo(root)
    Image.new("RGB", (8, 8)).save(root / "private.jpg")
    page = serve(root)
    assert page.request(f"/{page.token}/photo?path=raw/nail/nail-1.jpg", raw=True)[1][:2] == b"\xff\xd8"
    assert page.request(f"/{page.token}/photo?path=private.jpg")[0] == 404


def test_a_file_kept_by_an_earlier_run_is_no_news_after_the_cache_is_deleted(tmp_path):
    put(tmp_path, "results/report-edited-1.docx", "last month's edit")
    begin_run(tmp_path)
    put(tmp_path, "results/report-edited-2.docx", "today's edit")
    assert next_run(tmp_path, {}).newly_kept == ("report-edited-2.docx",)
