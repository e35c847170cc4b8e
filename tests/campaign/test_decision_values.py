"""Decisions as values: how an entry is read into them, and written from them."""

import random

import pytest

from shiguchi.analysis.decisions import answered, series_task
from shiguchi.config.decisions import decisions_in, with_decisions
from shiguchi.config.differences import differences
from shiguchi.config.entries import read_entry, read_settings, write_entry
from shiguchi.config.layers import settings_from
from shiguchi.config.loading import config_of
from shiguchi.config.series import SeriesSettings
from shiguchi.decision import CONFIG, DECISIONS, REMARK, Decision, made_on, seen_in
from shiguchi.files.raw_file import RawFile

ENTRY = {
    "limit": "1/15",
    "length_m": 1.82,
    "reason": "as drawn",
    "reasons": {"limit": "as agreed"},
    "accept": {"drop": "knots"},
    "exclude": {"w-3": "loose"},
    "specimens": {
        "w-1": {
            "skip_rows": [4, [7, 9]],
            "sides": {"+": {"du": 18, "accept": ["spike"]}},
            "reason": "split",
            "reasons": {"skip_rows": "glitch", "sides.+.du": "photo", "remark": "wet"},
        },
        "w-2": {"reason": "from another batch"},
    },
    "seen": {"drop": ["w-1.csv"]},
    "checksums": {"raw/w/w-1.csv": "abc"},
}
DECIDED = [
    Decision("limit", "1/15", reason="as agreed"),
    Decision("length_m", 1.82, reason="as drawn"),
    Decision("accept", "drop", reason="knots"),
    Decision("exclude", True, "w-3", reason="loose"),
    Decision("skip_rows", [4, [7, 9]], "w-1", reason="glitch"),
    Decision("du", 18, "w-1", "+", reason="photo"),
    Decision("accept", "spike", "w-1", "+", reason="split"),
    Decision(REMARK, True, "w-1", reason="wet"),
    Decision(REMARK, True, "w-2", reason="from another batch"),
    seen_in("drop", ("w-1.csv",)),
    made_on("raw/w/w-1.csv", "abc"),
]


def task_of(root, config, decided):
    both = with_decisions(config_of({"series": config}), decisions_in({"series": decided}))
    files = (RawFile("raw/w/w-1.csv", "w-1"),)
    return series_task("w", files, {"raw/w/w-1.csv": "abc"}, both, {"w": ["w-1"]}, "w", root)


def test_an_entry_is_read_into_decisions_and_written_back():
    assert read_entry(ENTRY) == DECIDED
    assert write_entry(DECIDED) == ENTRY


def test_any_of_the_decisions_in_any_order_keep_their_reasons():
    choose = random.Random(0)
    for _ in range(200):
        some = choose.sample(DECIDED, choose.randrange(len(DECIDED)))
        some += choose.sample([Decision("side", "+"), Decision(REMARK, reason="looked again")], 1)
        assert sorted(map(repr, read_entry(write_entry(some)))) == sorted(map(repr, some))


@pytest.mark.parametrize(
    "keys",
    [
        {"kind": "floor", "limit": "none", "load_at": ["1 / 50", 2], "criteria": "Py", "sheet": "02"},
        {"load": {"sum": {"a": "1/3", 2: -1}, "sign": "yes"}, "displacement": {"column": 1, "then": "jack"}},
        ENTRY,
    ],
)
def test_checked_settings_mean_the_same_when_they_are_read_again(keys):
    settings = SeriesSettings.model_validate(keys)
    without_reasons = {"reason": True, "reasons": True, "specimens": {"__all__": {"reason", "reasons"}}}
    again = settings_from(read_settings(settings))
    assert again.model_dump(exclude=without_reasons) == settings.model_dump(exclude=without_reasons)


def test_a_save_leaves_the_other_entries_as_they_were_typed():
    typed = {"specimens": {"n-1": {"accept": "drop", "reason": "knot", "reasons": {"dU": "mistyped"}}}}
    saved = decisions_in({"series": {"n": typed}})
    draft = saved.with_series("w", [Decision("length_m", 1.82)])
    assert draft.as_yaml() == {"series": {"n": typed, "w": {"length_m": 1.82}}}
    assert [(one.before, one.after.key) for one in differences(saved, draft)] == [(None, "length_m")]


def test_a_task_knows_each_decisions_reason_and_file(tmp_path):
    config = {"w*": {"specimens": {"w-1": {"slack": 1, "du": 20, "reason": "hole"}}}}
    task = task_of(tmp_path, config, {"w": {"specimens": {"w-1": {"du": 18, "reason": "split"}}}})
    assert [(one.key, one.value, one.reason, one.source) for one in task.decisions_on("w-1")] == [
        ("du", 18, "split", DECISIONS),
        ("slack", 1, "hole", CONFIG),
    ]


def test_an_answer_adds_to_what_is_saved(tmp_path):
    task = task_of(tmp_path, {"w": {"load": {"column": "P"}}}, {"w": ENTRY})
    answer = [Decision("skip_rows", [[4, 4], 12], "w-1"), Decision("load", {"zero": True})]
    settings = answered(task, answer).settings
    assert settings.specimens["w-1"].skip_rows == ((4, 4), (7, 9), (12, 12))
    assert (settings.load.column, settings.load.zero) == ("P", True)


def test_a_specimen_without_a_name_is_not_taken_for_the_series(tmp_path):
    task = task_of(tmp_path, {"w": {"specimens": {"": {"limit": 5, "reason": "typo"}}}}, {})
    assert task.settings.limit == "usual"


def test_a_reason_that_was_left_behind_accepts_nothing(tmp_path):
    keys = {"du": 18, "reason": "split", "reasons": {"accept.drop": "its line was deleted"}}
    task = task_of(tmp_path, {}, {"w": {"specimens": {"w-1": keys}}})
    assert [one.key for one in task.decisions_on("w-1")] == ["du"]
