import numpy as np
import pytest
from reading import lab_files
from reading.lab_files import HEADER, LOAD, SLIP, assert_curve, lines, notes, write

from shiguchi.analysis.specimen.evaluation import history_of
from shiguchi.checks.record import record_doubts
from shiguchi.config.reading import ReadSpec
from shiguchi.results.questions import Finding

FINE = np.linspace(0, 26, 400)


def read(path, keep=None, **spec):
    """With what is suspected of its sensors among its flags and notes."""
    record = lab_files.read(path, keep=keep, **spec)
    found = record_doubts(history_of(record, ReadSpec.model_validate(spec)))
    plain = [doubt for doubt in found if doubt.sure and doubt.flag != "noisy"]
    return record.noting(*(Finding(doubt.flag, doubt.text) for doubt in plain))


def backbone(slip):
    return np.interp(slip, SLIP, LOAD)


@pytest.fixture
def logged(tmp_path):
    return lambda slip, load, **spec: read(write(tmp_path, HEADER + lines(slip=slip, load=load)), **spec)


def cycles(amplitudes, steps, reversed_too=True):
    """An elasto-plastic spring, 5 kN/mm up to 8 kN, taken through the amplitudes."""
    tips = [0, *(tip for a in amplitudes for tip in (a, -a if reversed_too else a - 1.5))]
    slip = np.interp(np.arange(0, len(tips) - 1, 1 / steps), range(len(tips)), tips)
    load = [0.0]
    for step in np.diff(slip):
        load.append(np.clip(load[-1] + 5 * step, -8, 8))
    return slip, np.array(load)


def sound_records():
    noise = np.random.default_rng(1).normal
    long, brittle = np.linspace(0, 26, 20_000), np.where(FINE < 9, backbone(FINE), 0.3)
    relaxing = backbone(FINE[199]) * (0.8 + 0.2 * np.exp(-np.arange(300) / 60))
    held = np.insert(FINE, 200, np.full(300, FINE[199])), np.insert(backbone(FINE), 200, relaxing)
    return {
        "four points": ([0, 2, 6, 16], [0, 5, 8, 10]),
        "typed without the origin": ([2, 6, 16, 26], [5, 8, 10, 7]),
        "coarse and brittle": ([0, 1, 2, 3, 4, 5, 6, 7, 8], [0, 2, 4, 6, 8, 10, 3, 2.5, 2]),
        "brittle": (FINE, brittle),
        "brittle, then at rest": (np.minimum(FINE, 9), brittle),
        "the gauge flies off at failure": (np.append(FINE, 80), np.append(backbone(FINE), 0)),
        "slack start": (FINE, backbone(FINE - 3)),
        "friction at the start": (
            np.append([0] * 20, FINE),
            np.append(np.linspace(0, 2, 20), 2 + backbone(FINE)),
        ),
        "a hold with relaxation": held,
        "rounded to 0.1 mm": (np.round(long, 1), backbone(long)),
        "stiff and rounded": (np.round(long / 10, 1), backbone(long)),
        "force control, rounded": (np.round(np.interp(long / 2.6, LOAD[:9], SLIP[:9]), 1), long / 2.6),
        "noisy": (long + noise(0, 0.05, len(long)), backbone(long) + noise(0, 0.2, len(long))),
        "reversed cycles": cycles([1, 2, 4, 8, 16], 50),
        "reversed cycles, coarse": cycles([1, 2, 4, 8, 16], 2),
        "one-way cycles, tips only": cycles([2, 4, 6, 8, 10, 12], 1, reversed_too=False),
        "unloading in one step": (np.insert(FINE, 100, FINE[99] - 2), np.insert(backbone(FINE), 100, 0)),
        "negative side first": tuple(-each for each in cycles([1, 2, 4, 8], 50)),
    }


@pytest.mark.parametrize("name", sound_records())
def test_a_sound_record_gets_no_flag(logged, name):
    assert logged(*sound_records()[name]).flags == ()


@pytest.mark.parametrize(("slip", "load"), [(2, 0), (-3, 0), (0, 1.5), (4, 1)])
def test_an_offset_is_flagged_and_left_in(logged, slip, load):
    record = logged(FINE + slip, backbone(FINE) + load)
    assert (record.flags, record.displacement[0], record.load[0]) == (("not-zeroed",), slip, load)


def test_the_config_removes_or_confirms_an_offset(logged):
    assert_curve(logged(np.add(SLIP, 50), LOAD, displacement={"zero": True}))
    assert logged(np.add(SLIP, 50), LOAD, displacement={"zero": False}).flags == ()


@pytest.mark.parametrize(
    ("at", "value"), [([150], 12), ([150, 151], 40), ([300], 0), ([20], -25), ([399], 30)]
)
def test_a_spike_is_flagged_and_left_in_until_its_row_is_dropped(logged, at, value):
    load = backbone(FINE)
    load[at] = value
    record = logged(FINE, load)
    assert (record.flags, record.load[at[0]]) == (("spike",), value)
    assert f"row {at[0] + 2}" in notes(record)
    assert logged(FINE, load, keep=lambda part, rows: ~np.isin(rows, np.add(at, 2))).flags == ()


def test_a_spike_is_seen_in_a_short_record_and_in_the_displacement(logged):
    assert logged(SLIP, [*LOAD[:7], 25, *LOAD[8:]]).flags == ("spike",)
    assert logged(np.where(np.arange(400) == 100, 60, FINE), backbone(FINE)).flags == ("spike",)


@pytest.mark.parametrize(("start", "stop"), [(5, 99), (2, 6), (0.0, 4), (12, 99)])
@pytest.mark.parametrize("jitter", [0, 0.005])
def test_a_gauge_that_sticks_is_flagged(logged, start, stop, jitter):
    slip = np.where((start < FINE) & (stop > FINE), start, FINE) + np.random.default_rng(2).normal(
        0, jitter, 400
    )
    assert "gauge-stuck" in logged(slip, backbone(FINE)).flags


@pytest.mark.parametrize("second", ["-{d}", "0"])
def test_a_mean_does_not_hide_a_bad_gauge(tmp_path, second):
    path = write(tmp_path, "a,b,c,Load (kN)\n" + lines("{d},{d}," + second + ",{p}"))
    assert "gauges-disagree" in read(path, displacement={"mean": ["a", "b", "c"], "unit": "mm"}).flags


def test_specimens_that_follow_one_another_in_a_file_are_a_restart(tmp_path):
    assert "restart" in read(write(tmp_path, HEADER + lines() + "\n" + lines())).flags


def test_a_real_spike_and_a_real_stuck_gauge_are_found(lab_data):
    wall = {"load": {"column": "CH_000", "unit": "kgf"}, "displacement": {"column": "GAMMA", "unit": "rad"}}
    assert "538–540" in notes(read(lab_data / "campaign/raw/mud-5/No5a.dat", **wall))
    gauges = {"difference": ["変位計1", "変位計2"], "unit": "mm", "over_mm": 2425}
    brace = {"load": {"column": "荷重0", "unit": "kgf"}, "displacement": gauges}
    assert "gauge-stuck" in read(lab_data / "awkward/AS2M1.csv", **brace).flags
