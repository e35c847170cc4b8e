"""The judge's rules, on synthetic records whose values are known by hand."""

import numpy as np
import pytest
from answers import decide
from campaigns import configure, put
from pytest import approx
from synthetic import WORKED, write

from shiguchi import evaluate
from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.single_file import as_text, fit_file
from shiguchi.config.answers import with_reason
from shiguchi.config.sources import load_settings
from shiguchi.rating.design import Rule
from shiguchi.rating.sample import Sample

PY = 226 / 37  # of WORKED, by hand
D = np.linspace(0, 26, 261)
P = np.interp(D, *WORKED)
DROP = np.array([(0, 0), (2, 5), (6, 8), (16, 10), (16.05, 6), (18, 9), (24, 9), (28, 7)]).T
MEAN_STRENGTH = {"criteria": ["2/3Pmax"], "factor": 1}  # P0 is then 2/3 of the mean of Pmax


def series_of(root, **keys):
    if keys:
        configure(root, series={"s": keys})
    (job,) = Plan(root, *load_settings(root)).series.values()
    return analyse(job.task, root)[0]


def asked(series):
    return [(one.flag, one.specimen) for one in series.questions if one.is_open]


def take(root, answer):
    decide(root, {"s": with_reason(answer.decisions, "as the photo shows")})
    return series_of(root)


def add_offsets(root, *offsets):
    """Three or more specimens that peak at 10 kN, and whose load cells start at these loads."""
    for number, offset in enumerate(offsets):
        write(root / f"raw/s/s-{number}.csv", D * (1 + number / 50), P + offset)


def add_reversed(root, name, plus, minus):
    """Side − is loaded first, and then side +."""
    legs = [np.column_stack([c, [c[0, -1] - c[1, -1] / 10, 0], [0, 0]]) for c in (minus, plus)]
    write(root / f"raw/s/{name}.csv", *np.hstack([-legs[0], legs[1][:, 1:-1]]))


def times(share, curve=WORKED):
    return curve * [[1], [share]]


@pytest.mark.parametrize(("offset", "is_asked"), [(0.25, False), (0.35, True), (-0.35, False)])
def test_a_reading_that_lowers_p0_by_over_3_percent_is_asked_about_and_one_that_raises_it_is_not(
    tmp_path, offset, is_asked
):
    add_offsets(tmp_path, offset)  # 0.25 / 10.25 is 2.4 %, and 0.35 / 10.35 is 3.4 %
    assert bool(series_of(tmp_path, **MEAN_STRENGTH).questions) == is_asked


@pytest.mark.parametrize(("dip_ends", "is_asked"), [(17.3, False), (17.9, True)])
def test_a_value_that_is_no_criterion_is_asked_about_if_it_changes_by_over_a_tenth(
    tmp_path, dip_ends, is_asked
):
    # The first fall is at 16.025 mm, and the last is 8 % or 12 % farther.
    corners = [(0, 0), (2, 5), (6, 8), (16, 10), (16.05, 6), (16.5, 9), (dip_ends, 8), (dip_ends + 1, 4)]
    write(tmp_path / "raw/s/a.csv", *np.transpose(corners))
    assert asked(series_of(tmp_path, **MEAN_STRENGTH)) == ([("drop", "a")] if is_asked else [])


def test_small_offsets_that_add_up_are_one_question(tmp_path):
    add_offsets(tmp_path, 0.4, 0.4, 0.4)  # each lowers P0 by 1.3 %
    (question,) = series_of(tmp_path, **MEAN_STRENGTH).questions
    assert (question.flag, len(question.parts)) == ("not-zeroed", 3)
    assert (question.used, question.alternative) == approx((2 / 3 * 10.4, 2 / 3 * 10))
    assert take(tmp_path, question.answers[0]).questions == ()


def test_one_small_offset_among_three_specimens_is_not_asked_about(tmp_path):
    add_offsets(tmp_path, 0.4, 0, 0)
    assert series_of(tmp_path, **MEAN_STRENGTH).questions == ()


def test_an_accepted_joint_question_stays_accepted(tmp_path):
    add_offsets(tmp_path, 0.4, 0.4, 0.4)
    (question,) = series_of(tmp_path, **MEAN_STRENGTH).questions
    assert [one.reason for one in take(tmp_path, question.acceptance).questions] == ["as the photo shows"]


def test_an_offset_is_asked_about_if_it_moves_only_the_load_at_a_small_displacement(tmp_path):
    add_offsets(tmp_path, -0.15)  # at 0.4 mm the load is 0.85 kN, and should be 1 kN
    (question,) = series_of(tmp_path, criteria=["P_at_0.4"], factor=1).questions
    (answer,) = question.answers
    (moved,) = answer.moved
    assert (moved.name, moved.specimen, moved.before, moved.after) == (
        "P_at_0.4",
        "s-0",
        approx(0.85),
        approx(1),
    )
    assert answer.raises_p0


def test_an_answer_that_lowers_p0_a_little_shows_no_criterion_and_no_rise(tmp_path):
    add_offsets(tmp_path, 0.4)
    (question,) = series_of(tmp_path, **MEAN_STRENGTH).questions
    assert [(answer.moved, answer.raises_p0) for answer in question.answers] == [((), False)]


def test_the_terminal_shows_a_criterion_that_an_answer_moves(tmp_path):
    path = write(tmp_path / "a.csv", D, np.interp(D - 1, *WORKED))  # 1 mm of slack
    series, _ = fit_file(path, {"criteria": ["P_at_2"], "factor": 1})
    assert "P_at_2 of a goes from 2.500 kN to 5.000 kN." in as_text(series)
    assert "It raises P0 to 5.000 kN." in as_text(series)


@pytest.mark.parametrize(("offset", "is_asked"), [(0.12, False), (0.35, True)])
def test_one_specimen_is_judged_by_its_smallest_criterion_in_a_campaign_and_by_evaluate(
    tmp_path, offset, is_asked
):
    add_offsets(tmp_path, offset)  # Py is the smallest, and rises by about the offset: 2 % and 5 %
    assert bool(series_of(tmp_path).questions) == is_asked
    assert ("not-zeroed" in evaluate(D, P + offset, limit=30).flags) == is_asked


def test_an_accepted_question_hides_nothing(tmp_path):
    d = np.arange(0, 28.01, 0.05)
    write(tmp_path / "raw/s/a.csv", d, np.interp(d, *DROP) + 1)
    offset = next(one for one in series_of(tmp_path).questions if one.flag == "not-zeroed")
    assert asked(take(tmp_path, offset.acceptance)) == [("drop", "a")]


def test_a_slack_that_removes_an_offset_needs_no_question(tmp_path):
    write(tmp_path / "raw/s/a.csv", D + 1, P)
    series = series_of(tmp_path, specimens={"a": {"slack": 1, "reason": "the gauge was not zeroed"}})
    assert (asked(series), series.rated[0].values["Py"]) == ([], approx(PY))


def test_a_question_that_half_of_the_specimens_have_can_be_answered_for_all(tmp_path):
    for number in range(3):
        write(tmp_path / f"raw/s/s-{number}.csv", *times(1 + number / 50, DROP))
    questions = series_of(tmp_path).questions
    assert [answer.code for answer in questions[0].answers] == ["last-fall", "last-fall-on-all"]
    series = take(tmp_path, questions[0].answers[1])
    assert ([row.values["du"] for row in series.rated], series.questions) == (approx([26] * 3, rel=1e-3), ())


@pytest.mark.parametrize("side", [{}, {"side": "+"}])
@pytest.mark.parametrize(("share", "is_asked"), [(0.92, False), (0.88, True)])
def test_the_other_side_is_asked_about_if_it_lowers_p0_by_over_a_tenth(tmp_path, side, share, is_asked):
    add_reversed(tmp_path, "a", WORKED, times(share))
    questions = series_of(tmp_path, factor=1, **side).questions
    expected = [("other-side", approx(share * PY))] if is_asked else []
    assert [(one.flag, one.alternative) for one in questions] == expected


def test_a_side_that_broke_early_is_not_asked_about_if_p0_does_not_depend_on_that(tmp_path):
    brittle = np.array([(0, 0), (2, 5), (6, 8), (10, 10), (11, 5), (14, 1)]).T
    add_reversed(tmp_path, "a", WORKED, brittle)
    assert series_of(tmp_path, **MEAN_STRENGTH).questions == ()
    assert asked(series_of(tmp_path, criteria=["0.2Pu/Ds"], factor=1)) == [("other-side", "a")]


@pytest.mark.parametrize(("share", "is_asked"), [(1, False), (0.8, False), (0.7, True)])
def test_a_stopped_side_is_compared_only_as_far_as_it_went(tmp_path, share, is_asked):
    add_reversed(tmp_path, "a", WORKED, times(share, WORKED[:, :3]))
    assert bool(series_of(tmp_path, **MEAN_STRENGTH).questions) == is_asked


@pytest.mark.parametrize(("until", "is_asked"), [((1.6, 4), False), ((3, 5.75), True)])
def test_a_side_that_was_stopped_under_half_of_pmax_shows_nothing(tmp_path, until, is_asked):
    stopped = np.array([point for point in WORKED.T if point[0] < until[0]] + [until]).T
    add_reversed(tmp_path, "a", WORKED, times(0.5, stopped))
    assert bool(series_of(tmp_path, side="weaker", **MEAN_STRENGTH).questions) == is_asked


def test_a_continued_side_is_the_other_side_times_the_measured_ratio(tmp_path):
    add_reversed(tmp_path, "a", WORKED, times(0.6, WORKED[:, :3]))
    (question,) = series_of(tmp_path, side="weaker", factor=1).questions
    series = take(tmp_path, question.answers[0])
    (weaker,) = series.rated
    assert [weaker.values[name] for name in ("Py", "Pmax", "du")] == approx([0.6 * PY, 6, 68 / 3])
    assert (series.questions, [row.side for row in series.counted_sides("a")]) == ((), ["+", "-"])
    assert "overridden" in weaker.flags
    assert any("inferred" in str(note) for note in weaker.notes)


def test_a_weak_side_with_no_yield_point_is_offered_another_method(tmp_path):
    straight = np.array([(0, 0), (5.7, 5.7), (12, 6), (24, 4.2)]).T
    for number in range(3):
        add_reversed(tmp_path, f"s-{number}", times(1 + number / 50), times(1 + number / 50, straight))
    (question,) = series_of(tmp_path, **MEAN_STRENGTH).questions
    series = take(tmp_path, question.answers[0])
    assert (series.quantity("P0").value, series.questions) == (approx(2 / 3 * 6 * 1.02), ())


@pytest.mark.parametrize(("plus", "flags"), [(1, []), (0.2, ["odd-gauge"])])
def test_a_gauge_that_reads_normally_on_one_side_is_not_blamed(tmp_path, plus, flags):
    for number in range(3):
        add_reversed(tmp_path, f"s-{number}", times(1 + number / 50), times(1 + number / 50))
    add_reversed(tmp_path, "s-3", WORKED * [[plus], [1]], WORKED * [[0.2], [0.95]])
    assert [flag for flag, _ in asked(series_of(tmp_path, side="weaker"))] == flags


@pytest.mark.parametrize("side", ["weaker", "mean"])
def test_a_side_that_was_loaded_after_the_failure_keeps_its_row_and_can_be_counted(tmp_path, side):
    plus = np.column_stack([WORKED, [25, 0], [0, 0]])
    write(tmp_path / "raw/s/a.csv", *np.hstack([plus, -times(0.7)[:, 1:]]))
    series = series_of(tmp_path, side=side, factor=1)
    assert [row.side for row in series.specimens] == ["+", "-", "weaker"]
    (question,) = (one for one in series.questions if one.flag == "side-after-failure")
    counted = {"weaker": 0.7 * PY, "mean": 0.85 * PY}[side]
    assert (question.used, question.alternative) == approx((PY, counted), rel=1e-3)


@pytest.mark.parametrize(("minus", "is_asked"), [(9.2, False), (8.8, True)])
def test_the_other_side_of_a_table_is_asked_about_by_the_same_rule(tmp_path, minus, is_asked):
    put(tmp_path, "raw/s/t.csv", f"specimen,side,Pmax (kN)\na,+,10\na,-,{minus}\nb,+,10\nb,-,{minus}\n")
    questions = series_of(tmp_path, form="table", **MEAN_STRENGTH).questions
    assert [one.alternative for one in questions] == ([approx(2 / 3 * minus)] if is_asked else [])


@pytest.mark.parametrize(
    ("weights", "is_asked"),
    [
        ((1 / 2730, -1 / 2730, -1 / 1820, 1 / 1820), True),
        ((1 / 1820, -1 / 1820, -1 / 1820, 1 / 1820), True),
        ((1 / 5460, -1 / 2730, 1 / 5460), False),
    ],
)
def test_weights_that_remove_the_rocking_are_asked_about_in_any_unit(tmp_path, weights, is_asked):
    names = [f"d{number}" for number in range(len(weights))]
    gauges = [
        5 * D if number == 0 or weights[number] == weights[0] else D / 10 for number in range(len(names))
    ]
    rows = [",".join(map(str, row)) for row in zip(P, *gauges, strict=True)]
    put(tmp_path, "raw/s/a.csv", "\n".join([",".join(["Load (kN)", *names]), *rows]))
    displacement = {"sum": dict(zip(names, weights, strict=True)), "unit": "rad"}
    series = series_of(tmp_path, length_m=1.82, displacement=displacement)
    assert (series.problems, ("which-shear", "") in asked(series)) == ((), is_asked)


def test_a_question_with_no_other_answer_says_why(tmp_path):
    for number, share in enumerate((1, 1.4, 1.9, 2.6, 3.5)):
        write(tmp_path / f"raw/s/s-{number}.csv", *times(share))
    (question,) = series_of(tmp_path).questions
    assert (question.flag, question.answers) == ("scatter", ())
    assert "no specimen stands apart" in str(question.why_no_answer)


def test_a_sample_gives_p0_with_a_specimen_changed_or_left_out():
    sample = Sample({"a": {"Py": 9}, "b": {"Py": 10}, "c": {"Py": 11}}, Rule("wall", ("Py",), 50))
    # At the 50 % level, k is 0.471 for three specimens, and 1/√2 for two.
    assert sample.p0 == approx(10 - 0.4714, abs=1e-3)
    assert sample.p0_with({"a": {"Py": 12}}) == approx(11 - 0.4714, abs=1e-3)
    assert sample.p0_with({"b": None}) == approx(10 - 1)
    assert sample.p0_with({"b": {"Py": None}}) is None


def test_evaluate_asks_about_the_other_side_as_a_campaign_does():
    legs = [np.column_stack([curve, [25, 0], [0, 0]]) for curve in (times(0.8), WORKED)]
    assert evaluate(*np.hstack([-legs[0], legs[1][:, 1:-2]])).flags == ("other-side",)
