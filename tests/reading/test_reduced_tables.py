import openpyxl
import pytest
from reading.lab_files import write
from reading.workbook_files import FORMATS, Page, save

from shiguchi.analysis.series.tabulated import reduce_table, unclear_rows
from shiguchi.config.reading import ReadSpec
from shiguchi.config.series import SeriesSettings
from shiguchi.decision import exclusion
from shiguchi.files.raw_file import RawFile
from shiguchi.records.tables import read_table
from shiguchi.text import InputError


def table_of(folder, content, **spec):
    return read_table(write(folder, content), ReadSpec.model_validate(spec), "walls")


def test_names_units_numbers_and_texts(tmp_path):
    table = table_of(
        tmp_path,
        "# Toda, 2005, table 2\nPegged tenons\n\nspecimen,Py (kgf),density (kg/m³),failure mode\n"
        '01,"1,250.5",420,peg\n\n# retested\n#2,n.d.,,tenon\nmean,1250.5,420,\n',
    )
    assert table.rows == (5, 8, 9)
    assert [(c.name, c.unit) for c in table.columns] == [
        ("specimen", ""),
        ("Py", "kgf"),
        ("density", "kg/m³"),
        ("failure mode", ""),
    ]
    assert table.columns[0].texts == ("01", "#2", "mean")
    assert table.columns[1].numbers == (1250.5, None, 1250.5)


def test_symbols_stay_whole(tmp_path):
    names = ["P_at_1/120", "P_at_1/100", "0.2Pu/Ds", "2/3Pmax", "d_Pmax", "P(1/150)", "P at 10"]
    for unit in ("", " (kN)"):
        table = table_of(tmp_path, ",".join(name + unit for name in names) + "\n1,2,3,4,5,6,7\n")
        assert [column.name for column in table.columns] == names


@pytest.mark.parametrize(
    "content",
    [
        "specimen;Py;mu\n;kN;-\nA;6,5;4\n",
        "Source,Toda\nYear,2005\nspecimen,Py_kN,mu\nA,6.5,4\n",
        "specimen   Py (kN)   mu\nA   6.5   4\n",
        {
            "Notes": [["Tested in May"]],
            "Results": [[], [None, "specimen", "Py [kN]", "mu"], [None, "A", 6.5, 4]],
        },
    ],
)
def test_a_table_of_one_row_in_any_dialect(tmp_path, content):
    columns = table_of(tmp_path, content).columns
    assert [(c.name, c.unit, c.numbers) for c in columns] == [
        ("specimen", "", (None,)),
        ("Py", "kN", (6.5,)),
        ("mu", "", (4,)),
    ]


def test_a_first_specimen_without_results_is_no_row_of_units(tmp_path):
    assert table_of(tmp_path, "specimen,Py (kN),mu\nA,-,-\nB,6.5,4\n").columns[0].texts == ("A", "B")


def test_a_column_may_be_called_unit(tmp_path):
    columns = table_of(tmp_path, "quantity,unit,mean,n\nPy,kN,18.07,6\n").columns
    assert [column.texts for column in columns] == [("Py",), ("kN",), ("18.07",), ("6",)]


def test_several_tables_need_a_sheet(tmp_path):
    book = {name: [["specimen", "Py (kN)"], ["A", value]] for name, value in (("old", 1), ("new", 2))}
    with pytest.raises(InputError, match='sheet: "old"'):
        table_of(tmp_path, book)
    assert table_of(tmp_path, book, sheet="new").columns[1].numbers == (2,)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("specimen,Py (kN)\n", "no table"),
        ("specimen,Py (kgf),Pu (kgf)\nA,1,250,1,900\n", "more cells"),
        ("specimen,Py (kN)\nA,6.5\n\nspecimen,Py (kgf)\nB,650\n", "second table"),
        ("specimen,Py (kN)\n,kgf\nA,6.5\n", "Keep only one"),
        ("specimen\tPy (kgf)\nA\t1,250\n", "decimal"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        table_of(tmp_path, text)


def reduced(path):
    settings = SeriesSettings(form="table")
    return reduce_table(read_table(path, settings, "walls"), RawFile(path.name, "a"), settings)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("name", ["cv (%)", "cv"])
def test_a_cv_in_percent_format_is_what_it_shows(tmp_path, kind, name):
    page = Page([["quantity", "unit", "mean", name, "n"], ["Py", "kN", 6.27, 0.16, 6]], percent=[(1, 3)])
    assert reduced(save(tmp_path, kind, table=page)).statistics[0].cv == pytest.approx(0.16)


def test_percentages_as_text_and_in_a_column_of_angles(tmp_path):
    text = "specimen,Py (kN),dy (%),moisture (%),ratio\nA,6,0.8%,12.5 %,95%\nB,6,0.8,12.5,0.95\n"
    for specimen in reduced(write(tmp_path, text)).specimens:
        values = [specimen.values[name] for name in ("dy", "moisture", "ratio")]
        assert values == pytest.approx([0.008, 12.5, 0.95])


def test_no_in_any_spelling(tmp_path):
    words = {
        "No": 0,
        "NO": 0,
        "ｎｏ": 0,
        "×": 0,
        "否": 0,
        "FALSE": 0,
        "0": 0,
        "Yes": 1,
        "○": 1,
        "可": 1,
        "": 1,
    }
    text = "specimen,Py (kN),Rated\n" + "".join(f"s{i},6,{word}\n" for i, word in enumerate(words))
    assert [each.rated for each in reduced(write(tmp_path, text)).specimens] == list(words.values())
    rows = reduced(write(tmp_path, "specimen,Py (kN),採否\nA,6,x\nB,6,可\n")).specimens
    (question,) = unclear_rows(rows)
    assert (rows[0].rated, rows[0].labels) == (True, {"採否": "x"})
    assert question.answers[0].decisions == (exclusion("A"),)


def test_a_no_that_is_merged_over_two_rows_holds_for_both(tmp_path):
    path = write(tmp_path, {"T": [["specimen", "Py (kN)", "rated"], ["A", 6, "×"], ["B", 6], ["C", 6]]})
    book = openpyxl.load_workbook(path)
    book["T"].merge_cells("C2:C3")
    book.save(path)
    assert [each.rated for each in reduced(path).specimens] == [False, False, True]


def test_errors_and_what_is_hidden_in_a_table_are_told(tmp_path):
    grid = [["specimen", "Py (kN)", "Pmax (kN)"], ["A", "#N/A", 9], ["B", 6, 10], ["mean", "#DIV/0!", 9.5]]
    old = Page([["specimen", "Py (kN)"], ["A", 1]], hidden=True)
    found = reduced(save(tmp_path, "xlsx", new=Page(grid, hidden_rows=(2,)), old=old))
    assert [(s.values["Py"], s.flags) for s in found.specimens] == [
        (None, ("error-cell",)),
        (6, ("hidden-rows",)),
    ]
    assert "Hidden sheets were skipped: old" in " ".join(map(str, found.notes))


@pytest.mark.parametrize(
    "label",
    [
        "Ave.",
        "S.D.",
        "Std. Dev.",
        "COV (%)",
        "95% lower limit",
        "lower limit 50%",
        "50%下限値",
        "平 均",
        "変動係数(%)",
    ],
)
def test_a_row_of_statistics_is_no_specimen(tmp_path, label):
    found = reduced(write(tmp_path, f"specimen,Py (kN)\nA,6\nSD1,7\n{label},6.5\n"))
    assert [specimen.name for specimen in found.specimens] == ["A", "SD1"]
