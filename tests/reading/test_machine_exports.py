"""Synthetic files in the shapes that testing machines and dial gauges give."""

import numpy as np
import pytest
from reading.lab_files import LOAD, SLIP, assert_curve, lines, notes, read, read_all, refusal, rows, write

from shiguchi.units import parse_unit

FINE_SLIP = np.linspace(0, 26, 200)
FINE_LOAD = np.interp(FINE_SLIP, SLIP, LOAD)
NOISE = np.random.default_rng(0).normal(0, 0.002, 200)


def columns(folder, named):
    body = (",".join(f"{value:.4f}" for value in row) for row in zip(*named.values(), strict=True))
    return write(folder, "\n".join([",".join(named), *body]))


@pytest.mark.parametrize("name", ["4410_30mm_A1", "2024-05-A", 4410])
def test_a_sheet_of_results_is_skipped_though_its_names_begin_with_digits(tmp_path, name):
    results = [[None, "Specimen designation", "Fmax", "d0"], [None, None, "N", "mm"], [None, name, 9984, 12]]
    record = read(write(tmp_path, {"Results": results, "Values": [["Slip (mm)", "Load (kN)"], *rows()]}))
    assert_curve(record)
    assert "Sheets with no record were skipped: Results." in notes(record)


@pytest.mark.parametrize("time", ["{t} sec", "10:00:{i:02} AM"])
def test_a_time_in_each_row_is_no_specimens_name(tmp_path, time):
    slip = [0, 2, -2, 4, -4, 6, -6, 3]
    text = "Time,Slip (mm),Load (kN)\n" + lines(time + ",{d},{p}", slip, slip)
    assert read(write(tmp_path, text)).displacement.tolist() == slip


def test_of_two_lengths_the_one_that_is_named_as_a_gauge_is_suggested(tmp_path):
    named = {"Force (kN)": LOAD, "Grip separation (mm)": np.add(SLIP, 200), "Standard travel (mm)": SLIP}
    assert 'displacement: {column: "Standard travel"}' in refusal(columns(tmp_path, named))


@pytest.mark.parametrize("as_workbook", [False, True])
def test_gauges_that_are_headed_by_serial_numbers_keep_them(tmp_path, as_workbook):
    grid = [["Force", "Stroke", 5510021, 5510022], ["kN", "mm", "mm", "mm"]]
    grid += [[p, 1.5 * d, 0.9 * d, 1.1 * d] for d, p in rows()]
    text = "\n".join(",".join(map(str, row)) for row in grid)
    path = write(tmp_path, {"Data": grid} if as_workbook else text)
    assert '2 "Stroke" (mm), 3 "5510021" (mm), 4 "5510022" (mm)' in refusal(path)
    assert_curve(read(path, displacement={"mean": ["5510021", 5510022]}))
    assert read(path, displacement={"column": "Stroke"}).displacement[-1] == 39


@pytest.mark.parametrize(
    ("heading", "step_mm"),
    [
        ("Slip x0.01 mm", 0.01),
        ("Slip (0.01 mm)", 0.01),
        ("Slip ×0.01 (mm)", 0.01),
        ("変位×0.01mm", 0.01),
        ("Weg [0,01 mm]", 0.01),
        ("Deflection 0.001″", 0.0254),
        ("Deflection (0.001 in.)", 0.0254),
        ("Deflection 1/1000''", 0.0254),
    ],
)
def test_a_dial_gauge_is_read_in_its_divisions(tmp_path, heading, step_mm):
    divisions = [round(d / step_mm) for d in SLIP]
    record = read(write(tmp_path, f"{heading}\tLoad (kN)\n" + lines("{d}\t{p}", divisions)))
    assert (record.displacement, record.flags) == (pytest.approx(SLIP, abs=step_mm), ())


def test_a_heading_that_may_give_only_the_resolution_is_asked_about(tmp_path):
    path = write(tmp_path, "Slip (0.01 mm),Load (kN)\n" + lines())
    (asked,) = read(path).findings
    assert (asked.flag, asked.asks) == ("unit-doubtful", True)
    assert_curve(read(path, displacement={"unit": "mm"}))


def test_inches_for_thousandths_are_asked_about(tmp_path):
    path = write(tmp_path, "Slip 0.001″,Load (kN)\n" + lines(slip=range(0, 1200, 100)))
    assert read(path, displacement={"unit": "in"}).flags == ("unit-doubtful",)


def test_a_row_of_resolutions_is_not_taken_for_the_units(tmp_path):
    assert_curve(read(write(tmp_path, "Slip (mm),Load (kN)\n0.01 mm,0.1 kN\n" + lines())))


@pytest.mark.parametrize("text", ['"', "″", "0.05 mm", "0.01"])
def test_a_ditto_mark_and_a_length_are_no_units(text):
    assert parse_unit(text) is None


def test_grams_force_are_converted(tmp_path):
    record = read(write(tmp_path, "Slip (mm),Load (gf)\n" + lines(load=[1e4 * p for p in LOAD])))
    assert record.load.max() == pytest.approx(0.980665)  # 100 kgf


@pytest.mark.parametrize("idle", ["Load cell small (kN)", "Torque (kN·mm)"])
@pytest.mark.parametrize("readings", [NOISE, 0 * NOISE + 0.3])
def test_an_idle_load_cell_does_not_compete(tmp_path, idle, readings):
    named = {idle: readings, "Stroke (mm)": FINE_SLIP, "Axial force (kN)": FINE_LOAD}
    record = read(columns(tmp_path, named))
    assert record.load.max() == pytest.approx(10, abs=0.02)
    assert "These were not" in notes(record)


@pytest.mark.parametrize(
    ("named", "suggestion"),
    [
        ({"Load (kN)": NOISE, "Bolt force (kN)": FINE_LOAD}, 'load: {column: "Bolt force"}'),
        ({"Load A (kN)": FINE_SLIP / 1e3, "Load B (kN)": FINE_LOAD}, 'load: {column: "Load B"}'),
        ({"Load (kN)": FINE_LOAD, "LVDT (mm)": NOISE}, 'displacement: {column: "Stroke"}'),
    ],
)
def test_a_failed_or_drifting_sensor_is_asked_about_and_the_live_one_is_suggested(
    tmp_path, named, suggestion
):
    assert suggestion in refusal(columns(tmp_path, named | {"Stroke (mm)": FINE_SLIP}))


def test_a_load_with_four_readings_a_cycle_is_not_taken_for_noise(tmp_path):
    tips = np.tile([0, 1, 0, -1], 10) * np.linspace(1, 10, 40)
    named = {"Lateral load (kN)": tips, "Vertical load (kN)": np.linspace(50, 60, 40), "Slip (mm)": 3 * tips}
    assert "the load could be any of" in refusal(columns(tmp_path, named))


def test_blocks_are_numbered_from_the_top_whatever_their_headers(tmp_path):
    text = "Slip (mm),Load (N)\n" + lines("{d},{n}", SLIP[:8], LOAD[:8])
    for scale in (2, 3):
        text += "\nSlip (mm),Load (kN)\n" + lines(load=[scale * p for p in LOAD])
    path = write(tmp_path, text)
    peaks = {record.part: record.load.max() for record in read_all(path, block="split")}
    assert peaks == {"block1": 9.75, "block2": 20, "block3": 30}
    assert read(path, block=1).load.max() == 9.75
