"""decisions.yaml in a run, with no page. WORKED is (2, 5), (6, 8), (16, 10), (26, 7): δu is 22.67."""

import hashlib

import pytest
import yaml
from campaigns import add_series, configure, numbers_of, put, row, table
from pytest import approx

from shiguchi.analysis.decided_files import keys_for
from shiguchi.config.decisions import decisions_in, read_decisions, with_decisions
from shiguchi.config.keys import Config
from shiguchi.config.layers import settings_of
from shiguchi.config.sources import load_settings
from shiguchi.decision import DECISIONS
from shiguchi.files.raw_file import RawFile
from shiguchi.text import InputError

FILE = "raw/nail/nail-1.csv"


def merged(config, decisions, name="nail", stems=None):
    both = with_decisions(Config(series=config), decisions_in({"series": decisions}))
    return settings_of(name, both, stems or {"nail": ["nail-1", "nail-2"]})


def sha(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def decide(root, **entry):
    put(root, DECISIONS, yaml.safe_dump({"series": {"nail": entry}}))


def test_a_decision_adds_to_what_the_config_says_of_a_specimen():
    given = {"slack": 1, "du": 20, "skip_rows": [4], "accept": "spike", "sides": {"-": {"du": 9}}}
    decided = {"du": 18, "skip_rows": [7], "accept": ["drop"], "sides": {"-": {"Py": 3}}}
    one = merged(
        {"nail": {"specimens": {"nail-1": given | {"reason": "oversize hole"}}}},
        {"nail": {"specimens": {"nail-1": decided | {"reason": "split"}}}},
    ).specimens["nail-1"]
    assert (one.slack, one.du, one.skip_rows, one.accept) == (1, 18, ((4, 4), (7, 7)), ("spike", "drop"))
    assert (one.sides["-"].du, one.sides["-"].Py, one.slack) == (9, 3, 1)
    assert one.reason == "split"
    assert one.reasons.keys() == {"slack", "accept.spike", "sides.-.du", "skip_rows"}
    assert (one.reasons["slack"], one.reasons["skip_rows"]) == ("oversize hole", "oversize hole; split")


def test_within_the_config_a_later_entry_still_replaces_a_specimen():
    entries = {
        "n*": {"specimens": {"nail-1": {"slack": 1, "reason": "a"}}},
        "nail": {"specimens": {"nail-1": {"du": 18, "reason": "b"}}},
    }
    one = merged(entries, {}).specimens["nail-1"]
    assert (one.slack, one.du, one.reason) == (None, 18, "b")


def test_exclusions_acceptances_and_reasons_add_up():
    settings = merged(
        {"nail": {"exclude": {"nail-1": "a"}, "accept": {"spike": "b"}, "limit": 20, "reason": "c"}},
        {"nail": {"exclude": {"nail-1": "d", "nail-2": "e"}, "accept": {}, "limit": 25, "reason": "f"}},
    )
    assert (settings.exclude, settings.accept) == ({"nail-1": "a; d", "nail-2": "e"}, {"spike": "b"})
    assert (settings.limit, settings.reason) == (25, "f")


def test_a_channel_is_mended_unless_it_names_columns():
    config = {"nail": {"load": {"column": "P", "unit": "kgf"}, "displacement": {"column": 2, "over_mm": 9}}}
    settings = merged(config, {"nail": {"load": {"zero": True}, "displacement": {"column": 3}}})
    assert settings.load.model_dump(exclude_none=True) == {"column": "P", "unit": "kgf", "zero": True}
    assert settings.displacement.model_dump(exclude_none=True) == {"column": 3}


def test_the_name_of_a_series_is_no_glob():
    stems = {"w[1]": ["a"], "w1": ["b"]}
    assert [merged({}, {"w[1]": {"limit": 9}}, name, stems).limit for name in stems] == [9, "usual"]


def test_the_configs_language_comes_first():
    chosen = decisions_in({"language": "ja"})
    assert [with_decisions(c, chosen).language for c in (Config(), Config(language="en"))] == ["ja", "en"]


def test_the_other_keys_are_laid_over_the_configs(tmp_path):
    both = {"parts": [{"series": "nail"}], "tested": "joint"}
    configure(tmp_path, title="A", report={"client": "B", "date": "C"}, mixes={"old": both, "both": both})
    mixes = {"old": None, "both": {"tested": None, "match": False}}
    put(tmp_path, DECISIONS, yaml.safe_dump({"title": "D", "report": {"date": "E"}, "mixes": mixes}))
    config = load_settings(tmp_path)[0]
    assert (config.title, config.report.client, config.report.date) == ("D", "B", "E")
    assert config.mixes == {"both": {"parts": [{"series": "nail"}], "match": False}}
    assert load_settings(tmp_path, {"title": "F"})[0].title == "F"


def test_a_mistake_in_another_key_names_its_file(tmp_path):
    add_series(tmp_path, "nail")
    put(tmp_path, DECISIONS, "mixes: {both: {parts: []}}")
    assert row(numbers_of(tmp_path), "problems")["file"] == DECISIONS
    put(tmp_path, DECISIONS, "titel: A")
    with pytest.raises(InputError, match=r'decisions.yaml: titel: .* "title"'):
        load_settings(tmp_path)


def test_a_mistake_is_named_and_an_emptied_file_is_none(tmp_path):
    for empty in ("", "# nothing\nseries:\n", "series:\n  nail:\n"):
        put(tmp_path, DECISIONS, empty)
        assert read_decisions(tmp_path).series == {}
    put(tmp_path, DECISIONS, "series:\n  nail:\n    exclude:\n    specimens:\n    side:\n")
    assert read_decisions(tmp_path).series["nail"] == {"side": None}
    put(tmp_path, DECISIONS, "series: {nail: {specimens: {nail-1: {du: 18}}}}")
    with pytest.raises(InputError, match="series → nail → specimens → nail-1 → reason"):
        read_decisions(tmp_path)


@pytest.mark.parametrize(("where", "key"), [("decisions", FILE), ("config", FILE), ("config", "nail-1.csv")])
def test_a_decision_on_a_file_that_has_changed_is_set_aside_and_asked(tmp_path, where, key):
    add_series(tmp_path, "nail", (1, 1.02, 1.04))
    entry = {
        "specimens": {name: {"du": 18, "reason": "split"} for name in ("nail-1", "nail-2")},
        "checksums": {key: sha(tmp_path / FILE), "nail-2.csv": sha(tmp_path / "raw/nail/nail-2.csv")},
    }
    decide(tmp_path, **entry) if where == "decisions" else configure(tmp_path, series={"nail": entry})
    assert row(numbers_of(tmp_path), "specimens", specimen="nail-1")["du"] == 18
    assert table(tmp_path, "questions", flag="file-changed") == []

    add_series(tmp_path, "nail", (1.01,))
    assert [r["du"] for r in table(numbers_of(tmp_path), "specimens")] == approx([68 / 3, 18, 68 / 3], 1e-4)
    question = row(tmp_path, "questions", flag="file-changed")
    assert (question["specimen"], question["status"]) == ("nail-1", "open")


@pytest.mark.parametrize(
    ("key", "named"),
    [
        ("./raw/nail/a.csv", ["raw/nail/a.txt"]),  # since saved in another format
        ("a", ["raw/nail/a.txt"]),
        ("raw\\nail\\b.csv", ["raw/nail/b.csv"]),
        ("1.5", ["raw/nail/1.5.csv"]),
        ("raw/bolt/a.txt", []),
    ],
)
def test_a_checksum_follows_its_specimen_and_no_other(key, named):
    specimens = {
        "a.txt": "a",
        "aa.txt": "aa",
        "b.csv": "b.csv",
        "b.xls": "b.xls",
        "1.csv": "1",
        "1.5.csv": "1.5",
    }
    files = [RawFile(f"raw/nail/{name}", specimen) for name, specimen in specimens.items()]
    assert [file.path for file in files if keys_for(file, {key: ""})] == named


def test_only_what_stands_beside_the_checksum_is_set_aside(tmp_path):
    add_series(tmp_path, "nail", (1, 1.02))
    configure(tmp_path, series={"nail": {"specimens": {"nail-1": {"du": 20, "reason": "crack"}}}})
    decide(tmp_path, limit=25, exclude={"nail-1": "loose"}, checksums={FILE: "a" * 64})
    first = row(numbers_of(tmp_path), "specimens", specimen="nail-1")
    assert first["du"] == 20
    assert "excluded" not in first["flags"]
