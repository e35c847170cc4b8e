"""Each kind of question: that it is asked, with both values, and that its answers settle it."""

import numpy as np
import pytest
import yaml
from campaigns import add_series, configure, numbers_of, row, shiguchi, table
from pytest import approx
from random_records import Joint, with_noise
from synthetic import WORKED, write

from shiguchi import evaluate
from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.answers import config_lines
from shiguchi.config.loading import load_config

RISE = [(0, 0), (2, 5), (6, 8), (16, 10)]
WORKED_K, WORKED_PY, WORKED_DU = 1.75648, 6.10811, 22.667


def dense(*corners, step=0.05):
    """Straight between the corners, in the order given."""
    corners = np.array(corners, dtype=float)
    along = np.append(0, np.cumsum(np.maximum(np.round(np.abs(np.diff(corners[:, 0])) / step), 1)))
    return tuple(np.interp(np.arange(along[-1] + 1), along, each) for each in corners.T)


def then(record, *rows):
    return tuple(np.append(old, new) for old, new in zip(record, np.transpose(rows), strict=True))


D, P = dense(*WORKED.T)
# The record, and the quantity with its values as used and by the other reading, all worked by hand.
CASES = {
    "drop": (dense(*RISE, (16.05, 6), (18, 9), (24, 9), (28, 7)), "du", 16.025, 26),
    "split": (dense((0, 0), (2, 5), (6, 9), (6.05, 5.4), (16, 10), (26, 7)), "du", WORKED_DU, 6.025),
    "gauge-leap": (then(dense(*RISE), (36, 0)), "du", 20, 16),
    "gauge-jump": ((np.where(D > 10.01, D - 10, D), P), "du", WORKED_DU - 10, WORKED_DU),
    "not-zeroed": ((D - 1, P), "K", None, WORKED_K),
    "slack": ((D, np.interp(D - 1, *WORKED)), "K", None, WORKED_K),
    "fragile-du": (dense(*RISE, (18, 8.05), (25, 8.05), (26, 6)), "du", 25.024, 17.949),
    "weak-cycle": (dense((0, 0), (1, 6), (3, 10), (2, 0), (3, 5), (8, 6), (12, 9.5), (22, 7)), "du", 18, 3),
    "spike": ((D, np.where(np.isclose(D, 10), 20, P)), None, None, None),
}


def series_of(root):
    (job,) = Plan(root, load_config(root)).series.values()
    return analyse(job.task, root)[0]


def answered(root, answer):
    configure(root, series=yaml.safe_load(config_lines("s", answer.decisions, "seen in the photo")))
    return series_of(root)


@pytest.mark.parametrize("flag", CASES)
def test_both_readings_are_shown_and_either_answer_settles_it(tmp_path, flag):
    record, quantity, used, alternative = CASES[flag]
    write(tmp_path / "raw/s/a.csv", *record)
    question = next(q for q in series_of(tmp_path).questions if q.flag == flag)
    assert flag in evaluate(*record, limit=30).flags
    if quantity:
        assert (question.quantity, question.alternative) == (quantity, approx(alternative, rel=0.01))
        assert question.used == approx(used or question.used, rel=0.01)
    kept = answered(tmp_path, question.acceptance)
    assert [q.reason for q in kept.questions if q.flag == flag] == ["seen in the photo"]
    assert kept.rated[0].values[question.quantity] == approx(question.used)
    changed = answered(tmp_path, question.answers[0])
    assert (changed.questions, changed.problems) == ((), ())
    assert changed.rated[0].values[question.quantity] == approx(question.alternative, rel=0.01)


@pytest.mark.parametrize(
    "record",
    [dense(*RISE, (16.05, 7.5), (16.5, 8.2), (17, 7)), (D + 0.1, P), (D, np.interp(D - 0.1, *WORKED))],
    ids=["fall", "offset", "slack"],
)
def test_a_difference_under_a_tenth_is_not_asked_about(record):
    assert evaluate(*record).flags == ()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("noisy", [False, True])
def test_a_fault_is_found_in_any_shape_scale_and_rate(seed, noisy):
    random = np.random.default_rng(seed)
    joint = Joint.random(random)
    d, p = joint.monotonic(int(10 ** random.uniform(2.2, 3.3)))
    top, at = p.argmax(), int(p.argmax() * random.uniform(0.4, 0.7))
    healing = np.clip(1 - (d - d[at]) / (0.25 * joint.d_peak), 0, 1) * (d > d[at])
    faults = {
        "split": (d, p * (1 - 0.3 * healing)),
        "gauge-leap": (np.append(d[:top], 2.5 * d[top]), np.append(p[:top], 0)),
        "gauge-jump": (np.where(d > d[at], d - d[at], d), p),
        "not-zeroed": (d - 0.4 * joint.knee, p),
        "gauge-stuck": (np.minimum(d, d[at]), p),
    }
    for flag, record in faults.items():
        assert flag in evaluate(*(with_noise(*record, joint, random) if noisy else record)).flags
    assert "load-clipped" in evaluate(d, np.minimum(p, 0.9 * joint.peak)).flags


@pytest.mark.parametrize("curve", [lambda d: 1 - np.exp(-d), np.tanh, lambda d: d / (1 + d)])
@pytest.mark.parametrize("digits", [3, 12])
def test_a_curve_that_levels_off_is_not_clipped(curve, digits):
    assert evaluate(D, curve(D).round(digits), limit=25).flags in ((), ("limited",))


@pytest.mark.parametrize("digit", [0.02, 0.1, 0.2])
@pytest.mark.parametrize("step", [0.02, 0.5])
def test_a_rounded_load_is_clipped_only_if_its_top_outlasts_the_rounding(digit, step):
    d, p = dense(*WORKED.T, step=step)
    p = np.round(p / digit) * digit
    assert "load-clipped" not in evaluate(d, p).flags
    assert "load-clipped" in evaluate(d, np.minimum(p, 8)).flags


@pytest.mark.parametrize("jitter", [0, 0.01])
def test_a_gauge_out_of_stroke_is_found_in_cycles(jitter):
    random = np.random.default_rng(0)
    d, p = Joint(2, 15, 0.3, 0.5, 10).cyclic(random, 200)
    assert "gauge-stuck" in evaluate(np.minimum(d, 15) + random.normal(0, jitter, len(d)), p).flags


@pytest.mark.parametrize(("rows", "width"), [(20, 2), (40, 0)])
def test_very_many_equal_cycles_are_no_fault_of_the_gauge(rows, width):
    t = np.arange(2000 * rows) * 2 * np.pi / rows
    flags = evaluate(5 * np.sin(t), 8 * np.sin(t) + width * np.cos(t) * np.minimum(t / 2, 1)).flags
    assert not {"gauge-stuck", "restart"} & set(flags)


def test_a_gauge_out_of_step_is_asked_about():
    d, p = Joint(2, 15, 0.3, 0.5, 10).cyclic(np.random.default_rng(0), 200)
    assert "gauge-lags" in evaluate(d[:-15], p[15:]).flags


@pytest.mark.parametrize(
    ("corners", "flag"),
    [
        ([(0, 0), (0.5, 2), (0.8, 2.4), (2.7, 7.8), (3.8, 9.6), (10, 10), (20, 7)], "Py-out-of-range"),
        ([(0, 0), (1, 6), (3, 9), (4, 1), (18, 1), (19, 10), (20, 1)], "Pu-under-Py"),
        (RISE, "stopped-early"),
    ],
)
def test_a_model_that_does_not_describe_its_curve_says_so(corners, flag):
    assert flag in evaluate(*np.transpose(corners)).flags


def test_a_slide_under_friction_is_slack_too(tmp_path):
    write(tmp_path / "raw/s/a.csv", D + 0, np.maximum(np.interp(D - 2, *WORKED), 1.5 * (D > 0)))
    configure(tmp_path, series={"s": {"specimens": {"a": {"slack": "auto", "reason": "oversize hole"}}}})
    values = series_of(tmp_path).rated[0].values
    assert (values["slack"], values["Py"]) == approx((2, WORKED_PY), rel=0.005)


def test_one_specimen_with_no_yield_point_is_shown_a_way_to_a_design_value(tmp_path):
    add_series(tmp_path, "s", (1, 1.05))
    write(tmp_path / "raw/s/s-3.csv", *np.transpose([(0, 0), (4.75, 9.5), (10, 10), (20, 7)]))
    series = series_of(tmp_path)
    (question,) = series.questions
    assert "no steeper" in str(question.text)
    assert series.quantity("P0").value is None
    half = next(a for a in question.answers if a.code == "yield-half-Pmax")
    assert half.value == 5
    after = answered(tmp_path, half)
    assert [s.values["Py"] for s in after.rated] == approx([WORKED_PY, 1.05 * WORKED_PY, 5], rel=1e-5)
    assert after.quantity("P0").value > 0


def test_what_a_series_has_in_common_is_one_question_and_flags_its_design_value(tmp_path):
    add_series(tmp_path, "s", (1, 1.02, 0.97), (D, P + 1.5))
    question = row(numbers_of(tmp_path), "questions")
    assert [question[k] for k in ("specimen", "side", "flag", "status")] == [None, None, "not-zeroed", "open"]
    assert "open-question" in row(tmp_path, "series", quantity="P0")["flags"]
    configure(tmp_path, series={"s": {"accept": {"not-zeroed": "clamped under load"}}})
    question = row(numbers_of(tmp_path), "questions")
    assert (question["status"], question["reason"]) == ("accepted", "clamped under load")
    assert not row(tmp_path, "series", quantity="P0")["flags"] & {"open-question", "doubtful-data"}


@pytest.mark.parametrize(
    ("scales", "flags"),
    [
        ((1, 1.1, 0.9, 1.2, 0.85, 1.05), []),
        ((1, 2), ["two-groups"]),
        ((1, 1.02, 2), ["two-groups"]),
        ((1, 1.02, 10, 10.3), ["two-groups"]),
        ((1, 1.02, 1.04, 1.4, 1.42, 1.45), ["two-groups"]),
        ((1, 1.4, 1.9, 2.6, 3.5), ["scatter"]),
    ],
)
def test_a_series_that_is_not_one_population_is_asked_about(tmp_path, scales, flags):
    add_series(tmp_path, "s", scales)
    assert [question.flag for question in series_of(tmp_path).questions] == flags


@pytest.mark.parametrize(
    ("minus", "asked"),
    [([(2, 5), (6, 8)], 0), ([(2, 2.5), (6, 4)], 1), ([(2, 5), (6, 8), (7, 8.2), (7.1, 2), (9, 2)], 1)],
)
def test_an_unrated_side_that_is_weak_or_broke_is_asked_about(tmp_path, minus, asked):
    back = [(-d, -p) for d, p in minus]
    corners = (0, 0), (2, 5), (6, 8), (3, 0), (0, 0), *back, (1 - minus[-1][0], 0), (0, 0), *WORKED.T[2:]
    write(tmp_path / "raw/s/a.csv", *dense(*corners))
    assert [question.flag for question in series_of(tmp_path).questions] == ["other-side"] * asked


def test_an_excluded_specimen_raises_no_question(tmp_path):
    add_series(tmp_path, "s", (1, 1.05))
    write(tmp_path / "raw/s/s-3.csv", *CASES["drop"][0])
    configure(tmp_path, series={"s": {"exclude": {"s-3": "knot"}}})
    assert table(numbers_of(tmp_path), "questions") == []


def test_fit_prints_its_questions_and_succeeds(tmp_path):
    done = shiguchi("fit", write(tmp_path / "a.csv", *CASES["drop"][0]))
    assert done.returncode == 0
    assert all(words in done.stdout for words in ("Question on a", "26.00 mm", "accept: [drop]", "du: 2"))
