"""Every answer does what it shows. All the records here are synthetic."""

import json
import shutil

import numpy as np
import pytest
import yaml
from answers import DECISIONS, check_campaign, decide, tables
from campaigns import add_series, configure, put
from pytest import approx
from random_records import Joint
from synthetic import WORKED, cyclic, write

from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.answers import with_reason
from shiguchi.config.sources import load_settings

SIDES = [None, "+", "-", "weaker", "mean"]
PY, K, DU = 226 / 37, 1.75648, 68 / 3  # of WORKED, by hand
D = np.linspace(0, 26, 261)
P = np.interp(D, *WORKED)
DROP = np.array([(0, 0), (2, 5), (6, 8), (16, 10), (16.05, 6), (18, 9), (24, 9), (28, 7)]).T  # 16.025, or 26
BRITTLE = np.array([(0, 0), (2, 5), (6, 8), (10, 9), (11, 5), (28, 1)]).T  # δu 10.45


def faulty(d, p, joint, random):
    """One thing that goes wrong in a lab, or none."""
    at = int(np.argmax(p > random.uniform(0.5, 0.9) * joint.peak))
    later, minus = np.arange(len(d)) > at, d < 0
    dip = (d > 1.02 * joint.d_peak) & (d < 1.1 * joint.d_peak)
    faults = [
        lambda: (d, p),
        lambda: (d - 0.5 * joint.knee, p),
        lambda: (d - later * d[at], p),
        lambda: (np.append(np.zeros(6), d[:-6]), p),
        lambda: (d, np.where(np.arange(len(d)) == at, 2 * joint.peak, p)),
        lambda: (d, np.where(dip, 0.6 * p, p)),
        lambda: (d, np.where(minus, 0.5 * p, p)),
        lambda: (d, np.where(d < -0.6 * joint.d_peak, 0.3 * p, p)),
        lambda: (np.maximum(d, -2 * joint.knee), np.where(minus, 0.5 * p, p)),
        lambda: (d + np.sign(d) * joint.knee * np.minimum(np.abs(d) / (0.05 * joint.knee), 1), p),
        lambda: (d, 2.5 * p),
    ]
    return faults[random.integers(len(faults))]()


def add_random(root, seed, side):
    random = np.random.default_rng(seed)
    joint = Joint(*random.uniform((1, 10, 0.1, 0.3, 5), (2.5, 16, 0.5, 0.9, 20)))
    for i in range(3):
        d, p = faulty(*joint.cyclic(random, 60, repeats=1), joint, random)
        write(root / f"raw/s/s-{i}.csv", d, p * random.uniform(0.95, 1.05))
    configure(root, series={"s": {"level": 50} | ({"side": side} if side else {})})


@pytest.mark.parametrize("side", SIDES)
def test_on_random_campaigns(tmp_path, side):
    taken = []
    for seed in range(3):
        add_random(tmp_path / str(seed), 10 * SIDES.index(side) + seed, side)
        taken += check_campaign(tmp_path / str(seed))
    assert len(set(taken)) >= 2


@pytest.mark.parametrize("side", SIDES)
def test_on_the_curves_that_go_wrong(tmp_path, lab_data, side):
    for file in (lab_data.parent / "faults").rglob("curves/*.csv"):
        (tmp_path / "raw" / file.stem).mkdir(parents=True)
        shutil.copy(file, tmp_path / "raw" / file.stem)
    configure(tmp_path, series={"*": {"factor": 1} | ({"side": side} if side else {})})
    assert check_campaign(tmp_path)


def test_on_the_campaigns_that_go_wrong(tmp_path, lab_data):
    taken = set()
    for folder in (lab_data.parent / "faults/campaigns").iterdir():
        root = shutil.copytree(folder, tmp_path / folder.name, copy_function=shutil.copyfile)
        for each in (root, root / "config"):
            each.exists() and each.chmod(0o755)
        taken |= {*check_campaign(root)}
    assert taken >= {"du-past-failure", "key-dropped", "likely-pilot", "stopped-side", "which-zero"}


def series_of(root):
    (job,) = Plan(root, *load_settings(root)).series.values()
    return analyse(job.task, root)[0]


def asked(root):
    return [question for question in series_of(root).questions if question.is_open]


def flags(root):
    return [question.flag for question in asked(root)]


def take(root, answer, reason="as the photo shows"):
    decide(root, {"s": with_reason(answer.decisions, reason)})
    return series_of(root)


def add_reversed(root, name, plus, minus):
    legs = [np.column_stack([c, [c[0, -1] - c[1, -1] / 10, 0], [0, 0]]) for c in (minus, plus)]
    write(root / f"raw/s/{name}.csv", *np.hstack([-legs[0], legs[1][:, 1:-1]]))


def du_by_side(series):
    return {row.side: row.values["du"] for row in series.specimens}


def test_a_du_for_one_side_stays_there_when_the_weaker_side_is_rated(tmp_path):
    add_reversed(tmp_path, "a", DROP, BRITTLE)
    for question in asked(tmp_path):
        series = take(tmp_path, question.answers[0])
    assert du_by_side(series) == approx({"+": 26, "-": 10.45, "weaker": 10.45}, abs=0.01)
    assert not series.questions


@pytest.mark.parametrize(
    ("side", "keys", "on"),
    [("weaker", {"du": 26}, "-"), ("-", {"du": 26}, "-"), ("weaker", {"sides": {"-": {"du": 20}}}, "-")],
)
def test_a_du_past_the_failure_is_kept_and_asked_about(tmp_path, side, keys, on):
    add_reversed(tmp_path, "a", DROP, BRITTLE)
    configure(tmp_path, series={"s": {"side": side, "specimens": {"a": keys | {"reason": "slipped"}}}})
    (question,) = (q for q in asked(tmp_path) if q.flag == "du-past-failure")
    assert (question.side, question.used > 19, question.alternative) == (on, True, approx(10.45))


def test_accepting_a_question_on_one_side_leaves_the_other_sides_open(tmp_path):
    add_reversed(tmp_path, "a", DROP, DROP)
    take(tmp_path, asked(tmp_path)[0].acceptance)
    configure(tmp_path, series={"s": {"side": "weaker"}})
    assert [(q.flag, q.side) for q in asked(tmp_path)] == [("drop", "-")]


@pytest.mark.parametrize(("side", "flag"), [({}, "other-side"), ({"side": "weaker"}, "stopped-side")])
def test_a_weak_side_that_was_stopped_can_be_counted(tmp_path, side, flag):
    add_reversed(tmp_path, "a", WORKED, WORKED[:, :3] * [[1], [0.5]])
    configure(tmp_path, series={"s": {"criteria": ["2/3Pmax", "P_at_10"], "factor": 1} | side})
    (question,) = asked(tmp_path)
    assert (question.flag, question.used) == (flag, approx(2 / 3 * 10))
    # It carried half as much. So it would peak at 5 kN, and it had reached 4 kN when it was stopped.
    assert [answer.code for answer in question.answers] == ["continue", "count"]
    assert [answer.value for answer in question.answers] == approx([2 / 3 * 5, 2 / 3 * 4])


def test_a_du_on_a_gauge_that_starts_off_zero_moves_no_other_value(tmp_path):
    write(tmp_path / "raw/s/a.csv", D + 10, P)
    configure(tmp_path, series={"s": {"specimens": {"a": {"du": 18, "reason": "split"}}}})
    assert series_of(tmp_path).rated[0].values["K"] == approx(K, rel=1e-4)
    (question,) = asked(tmp_path)
    assert (question.flag, [answer.value for answer in question.answers]) == ("which-zero", [8, 18])
    series = take(tmp_path, question.answers[0])
    assert (series.rated[0].values["K"], series.questions) == (approx(K, rel=1e-4), ())


@pytest.mark.parametrize("fault", ["gauge-lags", "gauge-jump"])
def test_a_correction_repairs_both_sides_and_the_cycles(tmp_path, fault):
    d, p = cyclic(step=0.05, repeats=1)
    write(tmp_path / "sound/raw/s/a.csv", d, p)
    at = int(np.argmax(d > 6))
    logged = (
        (np.append(np.zeros(40), d[:-40]), p)
        if fault == "gauge-lags"
        else (d - d[at] * (np.arange(len(d)) > at), p)
    )
    write(tmp_path / "raw/s/a.csv", *logged)
    (question,) = (q for q in asked(tmp_path) if q.flag == fault)
    repaired, sound = take(tmp_path, question.answers[0]), series_of(tmp_path / "sound")
    assert repaired.questions == ()
    for ours, theirs in zip(repaired.specimens, sound.specimens, strict=True):
        assert [ours.values[k] for k in ("Pu", "du")] == approx(
            [theirs.values[k] for k in ("Pu", "du")], rel=0.01
        )
    energies = ([cycle["energy"] for cycle in one.tables["cycles"]] for one in (repaired, sound))
    assert next(energies)[-4:-1] == approx(next(energies)[-4:-1], rel=0.01)


def test_the_answer_on_an_offset_says_its_size_and_is_drawn_without_it(tmp_path):
    write(tmp_path / "raw/s/a.csv", D - 0.9, P)
    (question,) = asked(tmp_path)
    assert "-0.9 mm" in str(question.answers[0].label)
    assert (question.other.origin, question.other.fit.K) == ((0, 0), approx(K, rel=1e-4))


@pytest.mark.parametrize(("scale", "again"), [(10, True), (2, True), (1.4, True), (1.01, False)])
@pytest.mark.parametrize("released", [False, True])
def test_a_new_file_opens_an_accepted_question_if_it_alters_it(tmp_path, scale, again, released):
    add_series(tmp_path, "s", (1, 1.02, 2.4))
    (question,) = asked(tmp_path)
    keys = with_reason(question.keeps, "denser timber")
    decide(tmp_path, {"s": {key: value for key, value in keys.items() if key != "seen" or not released}})
    assert flags(tmp_path) == []
    write(tmp_path / "raw/s/s-4.csv", DROP[0], scale * DROP[1])
    assert ("two-groups" in flags(tmp_path)) == again
    # A decision on the new file brings its checksum, and that accepts nothing else.
    take(tmp_path, next(q for q in asked(tmp_path) if q.flag == "drop").acceptance)
    assert ("two-groups" in flags(tmp_path)) == again


def test_a_shared_acceptance_does_not_cover_a_file_that_comes_later(tmp_path):
    add_series(tmp_path, "s", (1, 1.02), (D - 0.9, P))
    take(tmp_path, asked(tmp_path)[0].acceptance)
    write(tmp_path / "raw/s/s-3.csv", D - 1.5, P)
    (question,) = asked(tmp_path)
    assert [part.specimen for part in question.parts] == ["s-3"]


def test_an_acceptance_without_checksums_stays_in_force(tmp_path):
    add_series(tmp_path, "s", (1, 1.02, 2.4, 10))
    write(tmp_path / "raw/s/s-5.csv", *DROP)
    decide(tmp_path, {"s": {"accept": {"two-groups": "two batches", "no-such-flag": "once raised"}}})
    (question,) = asked(tmp_path)
    assert [q.is_open for q in take(tmp_path, question.answers[0]).questions] == [False]


def test_a_pasted_answer_is_set_aside_when_its_file_is_replaced(tmp_path):
    write(tmp_path / "raw/s/a.csv", *DROP)
    (row,) = tables(tmp_path, "s")["questions"]
    decide(tmp_path, json.loads(row["answers"])[0]["config"])
    write(tmp_path / "raw/s/a.csv", *BRITTLE)
    assert (du_by_side(series_of(tmp_path)), flags(tmp_path)) == ({"+": approx(10.45)}, ["file-changed"])


def test_a_key_that_a_later_entry_drops_stays_dropped_and_is_asked_about(tmp_path):
    add_series(tmp_path, "s", (1, 1.02))

    def entries(later):
        first = {"specimens": {"s-1": {"du": 18, "reason": "split"}}}
        return {"*": first, "s": {"specimens": {"s-1": later | {"reason": "looked at it"}}}}

    configure(tmp_path, series=entries({"accept": ["spike"]}))
    assert series_of(tmp_path).rated[0].values["du"] == approx(DU)
    (question,) = asked(tmp_path)
    series = take(tmp_path, question.answers[0])
    assert (question.flag, series.rated[0].values["du"], series.questions) == ("key-dropped", 18, ())
    (tmp_path / DECISIONS).unlink()
    for later in ({"du": None}, {"du": 19}):
        configure(tmp_path, series=entries(later))
        assert flags(tmp_path) == []


def test_each_decision_keeps_its_own_reason(tmp_path):
    write(tmp_path / "raw/s/a.csv", *DROP)
    configure(tmp_path, series={"s": {"specimens": {"a": {"Py": 6, "reason": "read from the chart"}}}})
    decisions = {"s": {"specimens": {"a": {"accept": ["drop"], "reason": "a real crack"}}}}
    put(tmp_path, DECISIONS, yaml.safe_dump({"series": decisions}))
    series = series_of(tmp_path)
    assert [(str(one.action), one.reason) for one in series.overrides] == [
        ("Py set to 6 kN", "read from the chart")
    ]
    assert [question.reason for question in series.questions] == ["a real crack"]


def test_questions_come_by_their_effect_and_an_unknown_one_first(tmp_path):
    write(tmp_path / "raw/s/a.csv", *DROP)  # δu is no criterion of a joint
    write(tmp_path / "raw/s/b.csv", D, np.where(np.isclose(D, 10), 13, P))
    write(tmp_path / "raw/s/c.csv", np.minimum(D, 12), P)
    found = [(q.flag, q.minor) for q in asked(tmp_path)]
    assert found == [("gauge-stuck", False), ("spike", False), ("drop", True)]


@pytest.mark.parametrize("factor", [0.1, 10])
def test_one_gauge_with_a_wrong_coefficient_is_asked_about(tmp_path, factor):
    add_series(tmp_path, "s", (1, 1.02, 0.97), WORKED * [[0.1], [1]])
    write(tmp_path / "raw/s/s-4.csv", 0.1 * factor * D, P)
    assert [(q.flag, q.specimen) for q in asked(tmp_path)] == [("odd-gauge", "s-4")]


def test_one_monotonic_test_among_cyclic_ones_is_offered_as_the_pilot(tmp_path):
    d, p = cyclic(step=0.2)
    for i in (1, 2, 3):
        write(tmp_path / f"raw/s/s-{i}.csv", d, p * (1 + i / 50))
    write(tmp_path / "raw/s/s-0.csv", D, P)
    (question,) = asked(tmp_path)
    assert [row.name for row in take(tmp_path, question.answers[0]).rated] == ["s-1", "s-2", "s-3"]


SPLIT = np.array([(0, 0), (2, 5), (6, 9), (10, 9.2), (10.05, 5.4), (16, 10), (26, 7)]).T
MOVED = {
    "not-zeroed": lambda d, p: (d - 1.5, p),
    "gauge-jump": lambda d, p: (d - 4 * (d > 4), p),
    "slack": lambda d, p: (np.append(0, d + 1.8), np.append(0, p)),
}


@pytest.mark.parametrize("flag", MOVED)
@pytest.mark.parametrize(("curve", "du"), [(DROP, 26), (SPLIT, 10.024)])
@pytest.mark.parametrize("order", ["together", "the curve first"])
def test_answers_on_the_record_and_on_its_curve_agree_in_any_order(tmp_path, flag, curve, du, order):
    d = np.arange(0, curve[0, -1] + 0.01, 0.05)
    write(tmp_path / "raw/s/a.csv", *MOVED[flag](d, np.interp(d, *curve)))
    questions = asked(tmp_path)
    if order != "together":  # as the engineer reads it from the figure, before the record is repaired
        place = float(np.interp(du, d, MOVED[flag](d, d)[0][-len(d) :]))
        keys = {"du" if curve is DROP else "limit": place, "reason": "as seen"}
        configure(tmp_path, series={"s": {"specimens": {"a": keys}}})
        questions = asked(tmp_path)
    taken = []
    while questions and len(taken) < 4:
        for question in questions:
            series = take(tmp_path, question.answers[0])
            taken.append(question.flag)
        questions = series.questions
    assert flag in taken
    assert (series.rated[0].values["du"], series.questions) == (approx(du, rel=0.005), ())


def test_a_question_that_a_spike_causes_waits_for_the_answer_on_the_spike(tmp_path):
    write(tmp_path / "raw/s/a.csv", D, np.where(np.isclose(D, 8), 30, P))
    (question,) = asked(tmp_path)
    assert take(tmp_path, question.answers[0]).rated[0].values["Py"] == approx(PY, rel=1e-3)
    (tmp_path / DECISIONS).unlink()
    take(tmp_path, question.acceptance)
    assert flags(tmp_path) == ["jig-bears"]  # the spike looks like a jig that bears
    take(tmp_path, asked(tmp_path)[0].acceptance)
    assert "no-yield-point" in flags(tmp_path)


def test_an_acceptance_does_not_cover_a_specimen_that_was_excluded_then(tmp_path):
    add_series(tmp_path, "s", (1, 1.02, 2.4, 24))
    configure(tmp_path, series={"s": {"exclude": {"s-4": "wrong unit"}}})
    take(tmp_path, asked(tmp_path)[0].acceptance)
    configure(tmp_path)
    assert flags(tmp_path) == ["two-groups"]


def test_new_files_that_make_the_small_group_the_large_one_open_it_again(tmp_path):
    add_series(tmp_path, "s", (1, 1.02, 2.4))
    take(tmp_path, asked(tmp_path)[0].acceptance)
    add_series(tmp_path, "s", (1, 1.02, 2.4, 2.42, 2.44, 2.46))
    assert flags(tmp_path) == ["two-groups"]


def test_a_du_that_ends_a_stopped_side_still_gives_the_mean(tmp_path):
    add_reversed(tmp_path, "a", WORKED, WORKED[:, :4] * [[1], [0.8]])
    configure(tmp_path, series={"s": {"side": "mean", "specimens": {"a": {"du": 12, "reason": "split"}}}})
    (rated,) = series_of(tmp_path).rated
    assert (rated.side, rated.values["Pmax"]) == ("mean", approx(9))


def test_two_groups_that_a_spike_causes_wait_for_the_answer_on_the_spike(tmp_path):
    add_series(tmp_path, "s", (1, 1.02))
    write(tmp_path / "raw/s/s-3.csv", D, np.where(np.isclose(D, 8), 30, P))
    (question,) = asked(tmp_path)
    take(tmp_path, question.acceptance)
    assert "two-groups" in flags(tmp_path)


def test_a_file_that_changes_a_second_time_is_asked_about_again(tmp_path):
    write(tmp_path / "raw/s/a.csv", *DROP)
    configure(tmp_path, series={"s": with_reason(asked(tmp_path)[0].answers[0].decisions, "slipped")})
    write(tmp_path / "raw/s/a.csv", *BRITTLE)
    take(tmp_path, asked(tmp_path)[0].acceptance)
    assert flags(tmp_path) == []
    write(tmp_path / "raw/s/a.csv", *WORKED)
    assert flags(tmp_path) == ["file-changed"]
