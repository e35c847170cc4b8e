import io
import time
import zipfile

import openpyxl
import pytest
import synthetic
from campaigns import add_series, configure, run_here, table
from pytest import approx

from shiguchi.reporting.workbook.sheets import Book

pytestmark = pytest.mark.xdist_group("workbook")
NAMES = ("=1+1", "001", "a!B1", "(1) x", "<r>&")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("workbook")
    for name in NAMES[:-1]:  # Windows has no such file name as the last
        add_series(root, name, [0.9, 1.1])
    for i in (1, 2):
        d, p = synthetic.cyclic(0.2)
        synthetic.write(
            root / f"raw/synthetic-壁-{i}.csv", d / 450, p * (1 + i / 10), "Angle (rad),Load (kN)"
        )
    configure(root, language="ja", units={"load": "kgf"}, series={"synthetic-壁": {"length_m": 1.82}})
    run_here(root, only=("fit", "tables", "workbook"))
    return root


@pytest.fixture(scope="module")
def book(root):
    return openpyxl.load_workbook(root / "results/results.xlsx")


def test_numbers_are_numbers_in_the_tables_units_under_frozen_headings(book):
    sheet = book["試験体"]
    py = sheet.cell(2, [cell.value for cell in sheet[1]].index("降伏耐力 Py") + 1)
    assert (py.value, py.number_format) == (approx(0.9 * 6.10811, rel=1e-5), "0.000")
    assert sheet.freeze_panes == "C2"


def test_a_sheet_holds_every_cell_of_its_table(root, book):
    headings, *rows = book["サイクル"].values
    cycles = table(root, "cycles")
    assert (len(rows), len(headings)) == (len(cycles), len(cycles[0]))
    at = headings.index("吸収エネルギー")
    assert [cells[at] for cells in rows] == approx([cycle["energy"] for cycle in cycles])


@pytest.mark.parametrize("name", NAMES[:-1])
def test_a_chart_carries_its_values_and_its_title_whatever_the_series_is_called(book, name):
    (chart,) = book[name.replace("(", "_")]._charts
    envelope, model, *_ = chart.series
    assert [point.v for point in envelope.xVal.numRef.numCache.pt] == [0, 2, 6, 16, 26]
    assert [cell.value for cell in book[name.replace("(", "_")]["B"][2:7]] == [0, 2, 6, 16, 26]
    assert model.yVal.numRef.numCache.pt[1].v == approx(0.9 * 9.00328, rel=1e-4)
    title = chart.title.tx
    assert (title.strRef.strCache.pt[0].v if title.strRef else title.rich.p[0].r[0].t) == name


def test_a_reversed_record_has_both_sides_in_its_chart(book):
    (chart,) = book["synthetic-壁"]._charts
    assert len(chart.series) == 8  # two specimens, two sides, envelope and model


def test_text_is_never_a_formula_a_link_or_a_number():
    texts = [*NAMES, "{=A1}", "https://example.org", "1e3", " a ", "<r><t>a</t></r>", "TRUE", "#N/A"]
    book = Book()
    sheet = book.sheet("a")
    sheet.head([texts], [], 0)
    sheet.fill(1, [texts, ["a\x00\ud800b", float("nan"), 0.0, 3]])
    read = openpyxl.load_workbook(io.BytesIO(book.saved())).active
    for cells in read[1], read[2]:
        assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(text, "s", None) for text in texts]
    assert [cell.value for cell in read[3][:4]] == ["a  b", "nan", 0, 3]


def test_sheets_get_names_that_excel_allows():
    book = Book()
    names = ("History", "a/b", "A:B", "'q'", "𠮷" * 20, "x" * 40, "x" * 41)
    titles = [book.sheet(name).cells.name for name in names]
    assert titles == ["History 2", "a_b", "A_B 2", "_q_", "𠮷" * 13, "x" * 26, "x" * 26 + " 2"]


def test_the_bytes_hold_no_time(root):
    with zipfile.ZipFile(root / "results/results.xlsx") as file:
        assert {part.date_time[0] for part in file.infolist()} == {1980}
        assert time.strftime("%Y-", time.gmtime()) not in file.read("docProps/core.xml").decode()
