"""Faults of sensors and files in synthetic records: the question, and the value that its answer gives."""

import numpy as np
import pytest
from campaigns import configure
from pytest import approx
from random_records import Joint, any_record, with_hold, with_noise
from synthetic import WORKED, write

from shiguchi import evaluate
from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.loading import load_config
from shiguchi.flags import FLAGS

JACK = np.linspace(0, 26, 261)
LOAD = np.interp(JACK, *WORKED)
WORKED_DU, WORKED_K = 22.667, 1.75648
OF_SENSORS = {"jig-bears", *(code for code, flag in FLAGS.items() if flag.concerns == "sensor" and flag.asks)}


def questions(root):
    (job,) = Plan(root, load_config(root)).series.values()
    return analyse(job.task, root)[0].questions


def with_gauges(root, load, slip, **others):
    """The questions on a file whose gauge is `Slip`. The others are given by their headings."""
    (root / "raw/s").mkdir(parents=True)
    table, header = (
        np.column_stack([load, slip, *others.values()]),
        ",".join(["Load (kN),Slip (mm)", *others]),
    )
    np.savetxt(root / "raw/s/a.csv", table, fmt="%.6g", delimiter=",", header=header, comments="")
    configure(root, series={"s": {"displacement": {"column": "Slip"}, "side": "+" if load[1] > 0 else "-"}})
    return questions(root)


def own_keys(answer):
    return {
        each.key: each.value
        for each in answer.decisions
        if each.specimen == "a" and not (each.is_bookkeeping or answer.only_excludes)
    }


def flags(d, p, way=1):
    return OF_SENSORS & set(evaluate(way * d, way * p, "+" if way > 0 else "-").flags)


def rounded(values, step):
    return np.round(values / step) * step


FLICKER = rounded(np.random.default_rng(0).normal(0, 0.005, 261), 0.01)


@pytest.mark.parametrize(
    ("heading", "second", "way"),
    [("Jack (mm)", JACK, 1), ("Target (cm)", 40 - JACK / 10, 1), ("B7 (in)", JACK / 25.4, -1)],
)
def test_a_column_that_goes_on_is_offered_whatever_its_name(tmp_path, heading, second, way):
    slip = np.minimum(JACK, 15.5) + FLICKER
    (asked,) = with_gauges(tmp_path, way * LOAD, way * slip, **{heading: second, "Dead (mm)": FLICKER})
    assert (asked.flag, asked.quantity, asked.alternative) == (
        "gauge-stuck",
        "du",
        approx(WORKED_DU, rel=0.002),
    )
    assert [own_keys(a) for a in asked.answers] == [{"displacement": {"then": heading.split()[0]}}, {}]


def test_only_the_second_gauge_shows_a_stop_on_a_plateau(tmp_path):
    load, slip = np.interp(JACK, [0, 2, 6, 23, 23.1], [0, 5, 9.9, 10, 2]), np.minimum(JACK, 12)
    assert flags(slip, load) == set()
    (asked,) = with_gauges(tmp_path, load, slip, **{"Jack (mm)": JACK})
    assert asked.alternative == approx(23.025)


def test_a_gauge_that_sticks_in_mid_range_hands_over_there(tmp_path):
    slip = np.where(JACK < 8, JACK, np.maximum(8, JACK - 6))
    (asked,) = with_gauges(tmp_path, LOAD, slip, **{"Jack (mm)": JACK})
    assert own_keys(asked.answers[0])["displacement"]["then"] == {"column": "Jack", "at": approx(8, rel=0.01)}
    assert (asked.quantity, asked.alternative) == ("K", approx(WORKED_K, rel=0.002))


def test_a_gauge_that_is_dead_at_first_is_replaced(tmp_path):
    found = with_gauges(tmp_path, LOAD, np.maximum(JACK - 5, 0), **{"Jack (cm)": JACK / 10})
    asked = next(q for q in found if q.flag == "gauge-stuck")
    assert own_keys(asked.answers[0]) == {"displacement": {"column": "Jack", "unit": "cm"}}


def test_in_cycles_the_second_gauge_gives_the_sound_values(tmp_path):
    d, p = Joint(2, 15, 0.3, 0.5, 10).cyclic(np.random.default_rng(0), 100)
    (asked,) = with_gauges(tmp_path, p, np.minimum(d, 12), **{"Jack (mm)": d})
    assert asked.alternative == approx(getattr(evaluate(d, p), asked.quantity), rel=0.01)


def test_a_clock_a_counter_or_a_column_with_no_unit_is_not_offered(tmp_path):
    others = {"Time (s)": JACK, "No": np.arange(261), "Stroke": JACK}
    (asked,) = with_gauges(tmp_path, LOAD, np.minimum(JACK, 15.5) + FLICKER, **others)
    assert (asked.flag, [a.only_excludes for a in asked.answers]) == ("gauge-stuck", [True])


@pytest.mark.parametrize(
    ("slip", "jack"),
    [
        (JACK + FLICKER, JACK + LOAD + 3 * (JACK > 0)),
        (rounded(JACK, 0.5), JACK + LOAD),
        (np.minimum(JACK, 23), JACK),
    ],
    ids=["a soft rig with play", "a coarse gauge", "out of stroke after failure"],
)
def test_a_jack_that_moves_farther_than_the_gauge_is_no_fault(tmp_path, slip, jack):
    assert with_gauges(tmp_path, LOAD, slip, **{"Jack (mm)": jack}) == ()


@pytest.mark.parametrize(
    ("d", "p"),
    [
        (JACK[80:180], 1.2 * LOAD[80:180]),
        (np.linspace(26.1, 30, 40), np.linspace(11, 12, 40)),
        (np.linspace(8, 17, 40), np.linspace(7.2, 12, 40)),
        (JACK, 1.2 * LOAD),
    ],
    ids=["from its middle", "at the same pace", "at the same load", "from its start"],
)
def test_rows_of_an_older_test_are_cut_off(tmp_path, d, p):
    write(tmp_path / "raw/s/a.csv", np.append(JACK, d), np.append(LOAD, p))
    (asked,) = questions(tmp_path)
    assert (asked.flag, own_keys(asked.answers[0])) == ("restart", {"rows": [2, 262]})


def test_the_last_row_is_exact_in_a_long_log(tmp_path):
    d = np.linspace(0, 26, 80_001)
    p = np.interp(d, *WORKED)
    write(tmp_path / "raw/s/a.csv", np.append(d, d[30_000:60_000]), np.append(p, 1.2 * p[30_000:60_000]))
    assert own_keys(questions(tmp_path)[0].answers[0]) == {"rows": [2, 80_002]}


def test_after_a_stopped_test_a_jump_may_be_older_rows_too(tmp_path):
    write(
        tmp_path / "raw/s/a.csv", np.append(JACK[:161], JACK[80:120]), np.append(LOAD[:161], LOAD[80:120] + 2)
    )
    asked = next(q for q in questions(tmp_path) if q.flag == "gauge-jump")
    assert {"rows": [2, 162]} in map(own_keys, asked.answers)


def test_a_sorted_sheet_gets_that_question_alone(tmp_path):
    d, p = Joint(2, 15, 0.3, 0.5, 10).cyclic(np.random.default_rng(0), 50)
    write(tmp_path / "raw/s/a.csv", d[d.argsort()], p[d.argsort()])
    (asked,) = questions(tmp_path)
    assert "out of order" in str(asked.text)


def test_a_jig_that_bears_is_cut_off_in_the_whole_series(tmp_path):
    for name, scale in zip("abc", (0.97, 1, 1.03), strict=True):
        write(tmp_path / f"raw/s/{name}.csv", JACK[:201], scale * np.interp(JACK[:201], *BEARING))
    (asked,) = questions(tmp_path)
    assert (asked.flag, own_keys(asked.answers[0])) == ("jig-bears", {"limit": 18})
    # Py = 6.108 governs, with a CV of 3 % and k = 3.152.
    assert asked.alternative == approx(6.10811 * (1 - 3.1518 * 0.03), rel=1e-3)


BEARING = ([0, 2, 6, 16, 18, 20], [0, 5, 8, 10, 9.9, 18])


@pytest.mark.parametrize("seed", range(12))
def test_each_fault_is_found_in_any_shape_scale_and_side(seed):
    d, p, joint, random = any_record(seed)
    way, top = (-1) ** (seed // 3), p.argmax()
    shot = p + 2 * np.maximum(d - joint.d_peak, 0) * joint.strength / joint.knee
    end = int(np.argmax(shot > 1.8 * joint.peak))
    order = p.argsort() if seed % 3 == 0 else (way * d).argsort()
    faults = {
        "restart": (np.append(d, d[top // 2 :]), np.append(p, 1.2 * p[top // 2 :])),
        "jig-bears": (d[:end], shot[:end]),
    }
    for flag, record in faults.items():
        assert flag in flags(*(with_noise(*record, joint, random) if seed % 2 else record), way)
    assert flags(d[order], p[order], way) == {"rows-sorted"}


@pytest.mark.parametrize("seed", range(45))
def test_noise_rounding_and_a_first_reading_one_count_off_raise_nothing(seed):
    d, p, joint, random = any_record(seed)
    if seed % 2:
        d, p = with_noise(*with_hold(d, p, int(p.argmax() * 0.8), random), joint, random)
    count = joint.peak * random.uniform(0.005, 0.07)
    d, p = rounded(d, joint.knee * random.uniform(0.001, 0.1)), rounded(p, count)
    p[0] = random.choice([-count, count])
    assert flags(d, p, (-1) ** (seed // 3)) == set()


@pytest.mark.parametrize("rows", [-12, 12])
def test_a_gauge_that_is_early_or_late_is_moved_by_that_many_rows(tmp_path, rows):
    d, p = Joint(2, 15, 0.3, 0.5, 10).cyclic(np.random.default_rng(0), 200)
    d, p = (np.pad(each, 20, mode="edge") for each in (d, p))
    write(tmp_path / "raw/s/a.csv", np.roll(d, rows)[15:-15], p[15:-15])
    asked = next(q for q in questions(tmp_path) if q.flag == "gauge-lags")
    assert own_keys(asked.answers[0]) == {"lag_rows": rows}


def test_a_position_that_is_zeroed_under_load_is_a_jump(tmp_path):
    write(tmp_path / "raw/s/a.csv", np.where(JACK < 8.05, JACK + 50, JACK - 8), LOAD)
    asked = next(q for q in questions(tmp_path) if q.flag == "gauge-jump")
    assert asked.alternative == approx(WORKED_DU, rel=0.002)
