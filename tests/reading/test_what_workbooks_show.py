"""Hidden sheets, rows and columns, error cells, merged headings and percent formats, in each workbook."""

import re
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from reading.lab_files import (
    LOAD,
    SLIP,
    assert_curve,
    keys_of,
    lines,
    notes,
    read,
    read_all,
    refusal,
    rows,
    write,
)
from reading.workbook_files import FORMATS, Page, save

from shiguchi.config.reading import ReadSpec
from shiguchi.decision import Decision, exclusion
from shiguchi.records.reader import read_records

NAMES = ["Slip (mm)", "Load (kN)"]
each_format = pytest.mark.parametrize("kind", FORMATS)
with_sheets = pytest.mark.parametrize("kind", [kind for kind in FORMATS if kind != "html"])


@with_sheets
def test_a_hidden_sheet_is_passed_over_unless_it_is_named(tmp_path, kind):
    path = save(tmp_path, kind, data=Page([NAMES, *rows()]), old=Page([NAMES, *rows(2)], hidden=True))
    assert_curve(record := read(path), flags=("passed-over",))
    assert (record.part, record.doubts, record.questions("a")) == ("", set(), ())
    assert "old" in notes(record)
    assert_curve(read(path, sheet="old"), scale=2)


def test_a_hidden_sheet_is_read_where_it_holds_the_only_record(tmp_path):
    path = save(tmp_path, "xlsx", cover=Page([["Nail test"]]), log=Page([NAMES, *rows()], hidden=True))
    assert_curve(record := read(path))
    assert "hidden" in notes(record)


@each_format
@pytest.mark.parametrize("tail", [["#N/A", "#N/A"], [12, "#DIV/0!"], ["#N/A"]])
def test_error_cells_at_the_end_are_rows_left_out(tmp_path, kind, tail):
    record = read(save(tmp_path, kind, log=Page([NAMES, *rows()[:7], *[tail] * 5])))
    assert (list(record.load), record.flags) == (LOAD[:7], ("rows-left-out",))
    assert "9–13" in str(record.questions("a")[0].text)


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, change(data) if "worksheets/" in name else data)
    return path


@pytest.mark.parametrize(
    "change",
    [lambda xml: xml.replace(b"#N/A", b"#SPILL!"), lambda xml: re.sub(rb' r="\w+"', b"", xml)],
    ids=["a newer error", "cells that do not say where they are"],
)
def test_errors_are_found_however_they_are_saved(tmp_path, change):
    path = save(tmp_path, "xlsx", log=Page([NAMES, ["#N/A", "#N/A"], *rows(), ["#N/A", "#N/A"]]))
    assert_curve(record := read(rewritten(path, change)), flags=("rows-left-out",))
    assert "(2, 15)" in notes(record)
    assert record.questions("a") == ()  # the specimen had failed by then


@each_format
def test_a_heading_merged_over_two_gauges_is_asked_about(tmp_path, kind):
    grid = [["荷重 (kN)", "変位 (mm)", None], *([p, 1.3 * d, 0.7 * d] for d, p in rows())]
    path = save(tmp_path, kind, log=Page(grid, merged=(0, 1, 2)))
    assert "{mean: [2, 3]}" in refusal(path)
    assert_curve(read(path, displacement={"mean": [2, 3]}))


def test_the_same_heading_saved_as_csv_is_a_question(tmp_path):
    path = write(
        tmp_path, "荷重 (kN),変位 (mm),\n" + "".join(f"{p},{1.3 * d},{0.7 * d}\n" for d, p in rows())
    )
    (question,) = read(path).questions("a")
    assert_curve(read(path, **keys_of(question.answers[0])))


@each_format
def test_a_percent_format_counts_as_it_shows(tmp_path, kind):
    grid = [["Drift (%)", "Load (kN)"], *([d / 1000, p] for d, p in rows())]
    page = Page(grid, percent=[(row, 0) for row in range(1, 13)])
    record = read(save(tmp_path, kind, log=page))
    assert (record.displacement[-1], record.flags) == (pytest.approx(0.026), ())  # shown as 2.6 %
    grid[0][0] = "Drift (rad)"
    assert read(save(tmp_path, kind, log=page)).displacement[-1] == pytest.approx(0.026)


def test_a_percent_sign_that_is_only_printed_changes_nothing_and_a_mixed_column_is_asked_about(tmp_path):
    path = write(tmp_path, {"Log": [["Drift (%)", "Load (kN)"], *rows()]})
    for code, flags in (('0.0"%"', False), (r"0.0\%", False), ("0.0%", True)):
        book = openpyxl.load_workbook(path)
        book["Log"]["A13"].number_format = code
        book.save(path)
        assert ("unit-doubtful" in read(path).flags) == flags
        assert read(path).displacement[-1] == pytest.approx(26 if flags else 0.26)


@each_format
def test_hidden_rows_are_read_and_asked_about_only_if_they_hold_an_extreme(tmp_path, kind):
    record = read(save(tmp_path, kind, log=Page([NAMES, *rows()], hidden_rows=(3, 4))))
    assert_curve(record, flags=("hidden-rows",))
    assert ("4–5" in notes(record), record.questions("a")) == (True, ())
    (question,) = read(save(tmp_path, kind, log=Page([NAMES, *rows()], hidden_rows=(9,)))).questions("a")
    assert question.answers[0].decisions == (Decision("skip_rows", [[10, 10]], "a"),)


@each_format
def test_a_hidden_column_is_no_rival_but_may_be_named(tmp_path, kind):
    grid = [["Slip (mm)", "Load (kN)", "Load 2 (kN)"], *([d, 2 * p, p] for d, p in rows())]
    path = save(tmp_path, kind, log=Page(grid, hidden_columns=(1,)))
    assert_curve(read(path), flags=("hidden-columns",))
    assert_curve(read(path, load={"column": "Load"}), scale=2)


def test_a_page_as_machines_write_it(tmp_path):
    body = lines("<TR><TD>&nbsp;{p}<TD align=right x:num='{d}'>{d:.0f}")
    page = (
        '<HTML><HEAD><meta charset="Shift_JIS"><title>1, 2</title><style>td {color: red}</style></HEAD>'
        "<h1>釘①</h1><table><tr><td>幅<td>105</table>"
        f"<TABLE><TR><TH rowspan=2>荷重<br>(kN)<TH>変位<TR><TH>(mm){body}</TABLE>"
    )
    assert_curve(read(write(tmp_path, page, "a.xls", "cp932")))
    assert_curve(read(write(tmp_path, page, "a.xls", "utf-16")))
    assert "no table" in refusal(write(tmp_path, "<html><frameset></frameset></html>", "a.xls"))


def test_text_that_only_begins_with_a_bracket_is_no_page(tmp_path):
    assert_curve(read(write(tmp_path, "<Header>\nOperator,Ito\n<Data>\nSlip (mm),Load (kN)\n" + lines())))


def test_a_sheet_is_called_by_what_was_typed(tmp_path):
    book = xlwt.Workbook()
    for scale, name in enumerate(("1", "01", "02", "2"), 1):
        sheet = book.add_sheet(name)
        for (r, c), value in np.ndenumerate(np.array([NAMES, *rows(scale)], object)):
            sheet.write(r, c, value)
    book.save(path := tmp_path / "a.xls")
    assert [read(path, sheet=each).source["sheet"] for each in ("02", "03", "2", 2)] == [
        "02",
        "02",
        "2",
        "01",
    ]
    assert 'The sheet called "2"' in notes(read(path, sheet=2))


def cyclic(scale=1):
    """Pinched loops out to each point of the curve, on both sides."""
    shares = (0.25, 0.5, 0.75, 1, 0.8, 0)
    return [[s * k * d, s * k**4 * p] for d, p in rows(scale)[1:] for s in (1, -1) for k in shares]


@pytest.mark.parametrize(
    ("name", "extract"),
    [
        ("Sheet2", [NAMES, *rows()]),
        ("Sheet2", [["Slip (cm)", "Load (N)"], *([-d / 10, round(-1001 * p)] for d, p in rows())]),
        ("Sheet2", [NAMES, *cyclic()[::3]]),
        ("Sheet2", [NAMES, *cyclic()[:100]]),
        ("包絡線", [NAMES, *rows(0.93)]),
        ("Bilinear model", [["δ", "P"], [0, 0], [3, 9], [24, 9]]),
        ("グラフ用", [NAMES, [0, 0], *cyclic()]),
    ],
    ids=["envelope", "other side and units", "thinned", "trimmed", "mean of both sides", "no units", "whole"],
)
def test_what_the_lab_drew_from_a_record_is_no_specimen(tmp_path, name, extract):
    record = read(write(tmp_path, {name: extract, "Log": [NAMES, [0, 0], *cyclic()]}))
    assert (record.part, record.source["sheet"], record.flags) == ("", "Log", ("passed-over",))
    assert name in notes(record)


def test_an_envelope_beside_the_record_on_its_sheet_is_no_specimen(tmp_path):
    beside = [[*row, None, *(rows()[i] if i < 12 else ())] for i, row in enumerate([[0, 0], *cyclic()])]
    assert len(read(write(tmp_path, {"Log": [[*NAMES, None, *NAMES], *beside]})).load) == 133


def test_specimens_that_are_much_alike_stay_specimens(tmp_path):
    sheets = {"A": [NAMES, *cyclic()], "B": [NAMES, *cyclic(1.01)[:-9]], "C": [NAMES, *cyclic()]}
    sheets["D"] = [NAMES, *([d, p + 0.01 * (-1) ** i] for i, (d, p) in enumerate(cyclic()))]
    flags = {record.part: record.flags for record in read_all(write(tmp_path, sheets))}
    assert flags == {"A": (), "B": (), "C": ("likely-copy",), "D": ()}


def test_a_short_curve_of_unknown_origin_is_counted_and_asked_about(tmp_path):
    log, short = read_all(write(tmp_path, {"A": [NAMES, *cyclic()], "B": [NAMES, *rows(0.93)]}))
    assert log.questions("a-A") == ()
    assert short.questions("a-B")[0].answers[0].decisions == (exclusion("a-B"),)


def test_the_config_has_the_last_word_and_its_names_stay(tmp_path):
    path = write(tmp_path, {"Log": [NAMES, *cyclic()], "包絡線": [NAMES, *rows()]})
    assert [record.part for record in read_all(path, sheet=["Log", "包絡線"])] == ["Log", "包絡線"]
    assert [each.part for each in read_records(path, ReadSpec(), named={"a-包絡線"})] == ["Log", "包絡線"]
    assert [each.part for each in read_records(path, ReadSpec(), named={"a-Log"})] == ["Log"]
    assert list(read(path, sheet="包絡線").displacement) == SLIP


def test_a_rounded_envelope_a_model_and_a_mean_are_no_specimens(tmp_path):
    slip = np.linspace(0, 26, 131)
    curve = np.array([slip, 0.987 * np.interp(slip, SLIP, LOAD)]).T
    sheets = {
        "A": curve,
        "B": curve * [1, 1.2],
        "平均": curve * [1, 1.1],
        "typed": curve[::9].round(1),
        "Sheet5": np.array([[0, 0], [4, 9], [23, 9]]),
    }
    records = read_all(write(tmp_path, {name: [NAMES, *each.tolist()] for name, each in sheets.items()}))
    assert [(each.part, each.questions("a")) for each in records] == [("A", ()), ("B", ())]


def test_a_whole_record_with_the_name_of_a_chart_is_asked_about(tmp_path):
    record = read(write(tmp_path, {"Control": [NAMES, *rows()], "Plot 1": [NAMES, *rows(1.2)]}))
    assert [question.flag for question in record.questions("a")] == ["passed-over"]
