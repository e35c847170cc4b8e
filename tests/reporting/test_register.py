import io

import openpyxl
import pytest
from campaigns import add_series, configure, put, row, run_here
from pytest import approx

from shiguchi.analysis.register import read_register
from shiguchi.reporting.figures.register_charts import register_charts
from shiguchi.results.register import Entry
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen


def series(name, *specimens):
    rows = (Specimen(s, "", "+", {"Pmax": 10.0 + i, "Py": 6.0 + i}) for i, s in enumerate(specimens))
    return Series(name, kind="joint", units={"Pmax": "kN", "Py": "kN"}, specimens=tuple(rows))


SERIES = (series("nail", "nail-1", "nail-2", "001"), series("釘", "釘-1", "001", "002"))


def register(root, contents, encoding="utf-8", merged=()):
    (root / "config").mkdir(exist_ok=True)
    if isinstance(contents, str):
        (root / "config/specimens.csv").write_bytes(contents.encode(encoding))
    else:
        book = openpyxl.Workbook()
        for name, rows in contents.items():
            sheet = book.create_sheet(name)
            for cells in rows:
                sheet.append(cells)
            for cell in (c for cells in sheet.iter_rows() for c in cells if c.value == 0.125):
                cell.number_format = "0.0%"
            for cells in merged:
                sheet.merge_cells(cells)
        book.save(root / "config/specimens.xlsx")
    return read_register(root, SERIES)


def cells(found):
    assert [str(problem.text) for problem in found.problems] == []
    return {key: {column: entry.cell for column, entry in row.items()} for key, row in found.rows.items()}


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_a_japanese_register_as_excel_saves_it(tmp_path, encoding):
    text = '試験体台帳,,,\r\n試験体名,"密度\n(kg/m3)",含水率,破壊性状\r\n'
    text += '釘－１,412,12.5%,"割裂, 引抜け"\r\n,,,\r\n'
    assert cells(register(tmp_path, text, encoding)) == {
        ("釘", "釘-1"): {"密度 (kg/m3)": 412, "含水率": "12.5%", "破壊性状": "割裂, 引抜け"}
    }


def test_a_german_register_has_semicolons_decimal_commas_and_a_row_of_units(tmp_path):
    text = "Prüfkörper;Dichte;Bemerkung\n;g/cm³;\nnail-1;0,45;Riß, 3 mm\nnail-2;-;\n"
    assert cells(register(tmp_path, text, "cp1252")) == {
        ("nail", "nail-1"): {"Dichte (g/cm³)": 0.45, "Bemerkung": "Riß, 3 mm"},
        ("nail", "nail-2"): {"Dichte (g/cm³)": "-"},
    }


def test_words_that_hold_numbers_do_not_split_a_row(tmp_path):
    found = register(tmp_path, "specimen,failure\nnail-1,split at 3 mm\nnail-2,crack; 4; 5\n")
    assert [row["failure"] for row in cells(found).values()] == ["split at 3 mm", "crack; 4; 5"]


def test_codes_stay_as_typed(tmp_path):
    found = register(tmp_path, "series,specimen,lot,lot\nnail,001,007,a\n釘,001,120,b\n")
    assert cells(found) == {
        ("nail", "001"): {"lot": "007", "lot 2": "a"},
        ("釘", "001"): {"lot": "120", "lot 2": "b"},
    }


def test_a_workbook_may_have_a_sheet_for_each_series_and_percentages(tmp_path):
    sheets = {
        "釘": [["試験体", "含水率"], [1, 0.125], [2, 0.25]],  # Excel has dropped the zeros of 001
        "failures": [["specimen", "mode"], ["002", "split"]],
        "memo": [["call the mill"]],
    }
    found = register(tmp_path, sheets)
    assert found.rows["釘", "001"] == {"含水率": Entry("12.5%", 12.5)}
    assert cells(found)["釘", "002"] == {"含水率": 0.25, "mode": "split"}
    assert "memo" in str(found.notes[0])


def test_merged_cells_hold_for_all_that_they_cover(tmp_path):
    rows = [
        ["シリーズ", "試験体", "寸法", None, "備考"],
        [None, None, "幅", "せい", None],
        ["釘", "001", 105, 120, "節"],
        [None, "002", 105, 150, None],
    ]
    found = register(tmp_path, {"a": rows}, merged=("A1:A2", "B1:B2", "C1:D1", "E1:E2", "A3:A4"))
    assert cells(found) == {
        ("釘", "001"): {"寸法 (幅)": 105, "寸法 (せい)": 120, "備考": "節"},
        ("釘", "002"): {"寸法 (幅)": 105, "寸法 (せい)": 150},
    }


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (",nail-3,1", 'row 3: No such specimen: "nail-3" is unknown. Did you mean "nail-2"?'),
        ("釘,nail-2,1", "row 3: No such specimen"),
        ("nails,nail-2,1", 'row 3: No such series: "nails" is unknown. Did you mean "nail"?'),
        (",001,1", 'row 3: "001" may be any of: nail / 001, 釘 / 001.'),
        (",,1", "row 3: it names no specimen."),
        (",nail-2,1\n,nail-2,2", "row 3; row 4: nail-2 is listed more than once."),
    ],
)
def test_a_row_that_is_not_of_one_specimen_is_a_problem_and_the_rest_are_kept(tmp_path, line, said):
    found = register(tmp_path, f"series,specimen,density\n,nail-1,400\n{line}\n")
    (problem,) = found.problems
    assert (problem.file, str(problem.text)[: len(said)]) == ("config/specimens.csv", said)
    assert list(found.rows) == [("nail", "nail-1")]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "no column has the heading specimen"),
        ("name,density\nnail-1,400\n", "no column has the heading specimen"),
        ('specimen,remark\nnail-1,"split\nnail-2,bent\n', "row 2 has a quotation mark"),
        ("specimen,remark,density\nnail-1,split, bent,400\n", "row 2 has more cells"),
        ("PK\x03\x04 damaged", "cannot be opened"),
    ],
)
def test_a_register_that_cannot_be_read_is_one_problem(tmp_path, text, said):
    found = register(tmp_path, text)
    assert ([said in str(problem.text) for problem in found.problems], found.rows) == ([True], {})


def test_two_registers_are_a_problem(tmp_path):
    register(tmp_path, "specimen,density\nnail-1,400\n")
    (problem,) = register(tmp_path, {"a": [["specimen", "density"], ["nail-1", 410]]}).problems
    assert "Keep one" in str(problem.text)


def test_strength_is_plotted_against_each_numeric_column_that_varies(tmp_path):
    text = "No.,specimen,density,length,mode,year\n"
    text += "1,nail-1,400,50,a,2026\n2,nail-2,450,50,b,2026\n3,釘-1,,65,,2026\n"
    charts = register_charts(SERIES, register(tmp_path, text))
    assert {name: [c.name for c in found] for name, found in charts.items()} == {
        "nail": ["nail-density"],
        "": ["length"],
    }
    within, across = ([(t.label, t.x, t.y) for t in charts[key][0].panels[0].traces] for key in ("nail", ""))
    assert within == [("Pmax", [400, 450], [10, 11]), ("Py", [400, 450], [6, 7])]
    assert across == [("nail", [50, 50], [10, 11]), ("釘", [65], [10])]


def test_a_formulas_result_is_shown_in_four_figures_and_kept_whole(tmp_path):
    found = register(tmp_path, {"nail": [["specimen", "density", "mass"], ["nail-1", 3 / 7, 1234.56]]})
    assert found.report_table("nail").rows == (("nail-1", "0.4286", "1234.56"),)
    assert cells(found)["nail", "nail-1"]["density"] == approx(3 / 7, rel=1e-12)


def test_an_axis_of_percentages_has_their_sign(tmp_path):
    found = register(tmp_path, "specimen,moisture\nnail-1,12%\nnail-2,14%\n")
    assert str(register_charts(SERIES, found)["nail"][0].panels[0].x.label) == "moisture (%)"


def test_columns_reach_the_table_and_the_workbook_beside_the_results(tmp_path):
    add_series(tmp_path, "nail", [1, 1.1])
    configure(tmp_path, language="ja")
    put(
        tmp_path,
        "config/specimens.csv",
        "specimen,密度,Py,register_Py,model,remark\nnail-1,412,99,x,007,=1+1\n",
    )
    run_here(tmp_path, only=("fit", "register", "tables", "workbook"))
    first = row(tmp_path, "specimens", specimen="nail-1")
    assert (first["Py"], first["密度"], first["remark"]) == (approx(6.10811, rel=1e-5), 412, "'=1+1")
    assert (first["register_Py"], first["register_register_Py"]) == ("x", 99)
    assert row(tmp_path, "specimens", specimen="nail-2")["密度"] is None
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "results/results.xlsx").read_bytes()))
    shown = dict(zip(*list(book["試験体"].values)[:2], strict=True))
    assert (shown["密度"], shown["model"], shown["remark"]) == (412, "007", "=1+1")
