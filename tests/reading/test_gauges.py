"""A crosshead's position, a second gauge that takes over, and one specimen's own channels."""

import numpy as np
import pytest
from reading.lab_files import HEADER, LOAD, SLIP, assert_curve, lines, notes, read, refusal, rows, write

from shiguchi.config.reading import DisplacementChannel, LoadChannel, ReadSpec
from shiguchi.decision import Decision
from shiguchi.records.channels.signs import are_opposed
from shiguchi.records.preview import preview
from shiguchi.records.reader import read_records
from shiguchi.text import InputError

FINE = np.linspace(0, 26, 261)
FINE_LOAD = np.interp(FINE, SLIP, LOAD)


@pytest.mark.parametrize("start", [412.5, 50, 12, -10, -30])
@pytest.mark.parametrize(("way", "pull"), [(1, 1), (-1, -1), (-1, 1), (1, -1)])
@pytest.mark.parametrize("preload", [0, 5])
def test_a_crossheads_position_is_counted_from_its_first_reading(tmp_path, start, way, pull, preload):
    slip, load = FINE[preload:] - FINE[preload], FINE_LOAD[preload:]
    record = read(write(tmp_path, HEADER + lines(slip=start + way * slip, load=pull * load)))
    side = -1 if way == pull == -1 else 1
    np.testing.assert_allclose([record.displacement, record.load], [side * slip, side * load], atol=1e-9)
    assert "absolute-position" in record.flags
    # Only a record that could be a deformation after all is worth a question.
    assert bool(record.questions("a")) == (abs(start) < 20)


def test_rows_that_begin_in_mid_test_are_no_position(tmp_path):
    path = write(tmp_path, HEADER + lines() + lines(slip=np.add(SLIP, 20)))
    assert read(path, keep=lambda _, rows: rows > 13).displacement[0] == 20


def test_zero_settles_a_position_either_way(tmp_path):
    path = write(tmp_path, HEADER + lines(slip=np.add(SLIP, 50)))
    assert_curve(read(path, displacement={"zero": True}))
    assert read(path, displacement={"zero": False}).displacement[0] == 50


@pytest.mark.parametrize(
    ("slip", "load"),
    [
        ([5, 10, 15, 20], [4, 8, 10, 9]),
        ([-26, -16, -6, 0, 6, 16, 26], [-2, -10, -8, 0, 8, 10, 7]),
        ([50, *SLIP], [0, *LOAD]),
        ([4, 5, 6, 5, 4, 5, 6.2], [6, 8, 10, 8, 6, 8, 10]),
    ],
    ids=["begun late", "an envelope of both sides", "a stray first reading", "loops under load"],
)
def test_a_curve_that_starts_away_from_the_origin_is_no_position(tmp_path, slip, load):
    assert list(read(write(tmp_path, HEADER + lines(slip=slip, load=load))).displacement) == slip


@pytest.mark.parametrize("steps", [8, 20, 49.9, 50, 50.1, 100, 101])
@pytest.mark.parametrize("lag", [0, 0.3, 1.2])
def test_equal_cycles_run_the_right_way_however_they_are_sampled(steps, lag):
    phase = 2 * np.pi * np.arange(int(2000 * steps) + 1) / steps
    slip, load = np.sin(phase), np.sin(phase + lag)
    assert (are_opposed(slip, load), are_opposed(-slip, load)) == (False, True)


def test_a_reversed_gauge_is_a_question_only_where_it_decides_the_side(tmp_path):
    assert read(write(tmp_path, HEADER + lines("-{d},{p}"))).questions("a") == ()
    wave = np.sin(np.linspace(0, 12, 200))
    (question,) = read(write(tmp_path, HEADER + lines(slip=-wave, load=wave))).questions("a")
    assert question.answers[0].decisions == (Decision("load", {"sign": -1}, "a"),)


def two_gauges(folder, first, second, load=FINE_LOAD):
    body = "".join(f"{p},{a},{b}\n" for p, a, b in zip(load, first, second, strict=True))
    return write(folder, "Load (kN),LVDT (mm),Stroke (cm)\n" + body)


@pytest.mark.parametrize(
    "first",
    [
        np.minimum(FINE, 10),
        [f"{d}" if d <= 10 else "OVER" for d in FINE],
        np.minimum(FINE, 10) + np.random.default_rng(1).normal(0, 0.003, 261),
    ],
    ids=["at its stop", "over range", "noisy"],
)
@pytest.mark.parametrize("way", [1, -1])
def test_the_second_gauge_takes_over_where_the_first_ran_out(tmp_path, first, way):
    record = read(two_gauges(tmp_path, first, 30 + way * FINE / 10), displacement={"then": "Stroke"})
    np.testing.assert_allclose(record.displacement, FINE, atol=0.02)
    assert (record.flags, record.questions("a")) == (("handed-over",), ())
    assert "(row 10" in notes(record)


def test_the_hand_over_may_be_given_and_is_continuous(tmp_path):
    path = two_gauges(tmp_path, np.where(FINE < 12, FINE, 0), 0.11 * FINE)  # the gauge falls off
    record = read(path, displacement={"column": "LVDT", "then": {"column": "Stroke", "at": 8.05}})
    np.testing.assert_allclose(record.displacement, np.where(FINE <= 8, FINE, 8 + 1.1 * (FINE - 8)))
    assert "up to 8 mm (row 82)" in notes(record)


def test_cycles_pass_to_the_second_gauge_on_the_side_that_runs_out(tmp_path):
    slip = np.interp(np.arange(0, 7, 0.02), range(8), [0, 4, -4, 8, -8, 16, -16, 0])
    path = two_gauges(tmp_path, np.maximum(slip, -6), slip / 10, load=np.tanh(slip / 4))
    np.testing.assert_allclose(read(path, displacement={"then": 3}).displacement, slip, atol=1e-9)


def test_a_gauge_that_never_runs_out_is_read_throughout(tmp_path):
    first = [f"{d}" if not 5 < d < 7 else "" for d in FINE]
    record = read(two_gauges(tmp_path, first, 0.12 * FINE), displacement={"then": "Stroke"})
    assert (record.displacement[-1], "did not need" in notes(record)) == (26, True)


def test_a_second_gauge_that_moves_otherwise_is_asked_about_or_refused(tmp_path):
    path = two_gauges(tmp_path, np.minimum(FINE, 10), FINE)
    assert [q.flag for q in read(path, displacement={"then": "Stroke"}).questions("a")] == ["gauges-unlike"]
    assert "then: NUMBER" in refusal(path, displacement={"then": "Jack"})
    assert "never move" in refusal(two_gauges(tmp_path, FINE, 0 * FINE), displacement={"then": 3})


def test_one_specimen_of_a_file_has_channels_of_its_own(tmp_path):
    names = ["Load (kN)", "Slip (mm)", "Stroke (mm)"]
    sheets = {name: [names, *([k * p, d, 2 * d] for d, p in rows())] for k, name in enumerate("AB", 1)}
    spec = ReadSpec.model_validate({"displacement": {"mean": ["Slip"], "over_mm": 1000}})
    own = {"a-B": (LoadChannel(unit="N"), DisplacementChannel(column="Stroke"))}
    first, second = read_records(write(tmp_path, sheets), spec, own=own)
    assert (first.displacement[-1], first.load.max()) == (0.026, 10)
    assert (second.displacement[-1], second.load.max()) == (0.052, 0.02)


def test_one_of_several_side_by_side_keeps_the_columns_that_it_does_not_name(tmp_path):
    path = write(
        tmp_path, "Load 1 (kN),Slip 1 (mm),Load 2 (kN),Slip 2 (mm),x\n" + lines("{p},{d},{n},{d},{t}")
    )
    own = {"a-2": (None, DisplacementChannel(column="x", unit="mm"))}
    first, second = read_records(path, ReadSpec(), own=own)
    assert (first.displacement[-1], second.displacement[-1], second.load.max()) == (26, 5.5, 10_000)


@pytest.mark.parametrize(
    ("header", "spec", "asked"),
    [
        ("Slip,Load,x", {}, "--load-unit UNIT --displacement-unit UNIT"),
        ("Slip 1,Load,Slip 2", {}, '--displacement "Slip 1" --displacement-unit UNIT --load-unit UNIT'),
        (
            "a,b,c",
            {"load": {"column": "b"}},
            "--displacement NUMBER --displacement-unit UNIT --load-unit UNIT",
        ),
        ("Slip,b,c", {"load": {"column": "P"}}, "--load NUMBER --load-unit UNIT --displacement-unit UNIT"),
    ],
)
def test_all_that_is_missing_is_asked_for_at_once(tmp_path, header, spec, asked):
    with pytest.raises(InputError, match=asked):
        read_records(write(tmp_path, header + "\n" + lines("{d},{p},{t}")), ReadSpec.model_validate(spec))


def test_a_preview_shows_what_the_reader_sees(tmp_path):
    seen = preview(write(tmp_path, "Nail test\nCH,CH,Load (kN)\n" + lines("{i},{d},{p}")), ReadSpec(), rows=2)
    assert [(c.reference, c.unit) for c in seen.columns] == [(1, ""), (2, ""), ("Load", "kN")]
    assert seen.rows == (("1", "0.0", "0.0"), ("2", "0.5", "1.25"))


def test_the_way_home_does_not_hide_a_position(tmp_path):
    slip, load = np.append(FINE, np.linspace(26, -120, 60)), np.append(FINE_LOAD, np.zeros(60))
    record = read(write(tmp_path, HEADER + lines(slip=slip + 20, load=load)))
    assert (record.displacement[0], record.flags) == (0, ("absolute-position", "not-zeroed"))
