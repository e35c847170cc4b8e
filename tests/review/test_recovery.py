"""A campaign in a shared folder: no decision is lost, and none is ignored without a word.

The nails are WORKED, scaled by 1, 1.02 and 1.04. Without a decision, δu is 22.67.
"""

import re
import shutil
from html import unescape

import pytest
import yaml
from campaigns import add_series, configure, contents, numbers_of, put, row, shiguchi, table
from pytest import approx

from shiguchi.campaign import history
from shiguchi.campaign.safeguards import guard_decisions
from shiguchi.config.sources import load_settings
from shiguchi.decision import DECISIONS
from shiguchi.text import InputError

NAIL_1 = {"series": "nail", "specimen": "nail-1"}
THEIRS = "series: {nail: {exclude: {nail-3: gauge came loose}}}"


@pytest.fixture
def root(tmp_path):
    add_series(tmp_path, "nail", (1, 1.02, 1.04))
    return tmp_path


@pytest.fixture
def page(root, serve):
    """The page, after δu of nail-1 was set to 18."""
    page = serve(root)
    assert "error" not in page.save("specimen", {"du": "18", "reason": "split"}, **NAIL_1)
    return page


def saved(root):
    return yaml.safe_load((root / DECISIONS).read_text("utf-8")) or {}


def buttons(html, label):
    return [unescape(found) for found in re.findall(rf'name="action" value="([^"]*)">{label}', html)]


def press(page, label, view="overview"):
    return page.ask("recover", {"action": buttons(page.html(view), label)[0]})


def undo(page):
    return page.ask("undo", page.form("decisions"))


def du_of(root):
    return {r["specimen"]: r["du"] for r in table(numbers_of(root), "specimens")}


def said_by_a_run(root):
    return "\n".join(map(str, guard_decisions(root)))


def test_undo_says_what_it_undoes_and_works_after_a_restart(root, page, serve):
    first = (root / DECISIONS).read_bytes()
    page.save("specimen", {"exclude": "on", "reason": "loose"}, series="nail", specimen="nail-2")
    shutil.rmtree(root / ".shiguchi")
    page = serve(root)
    assert "nail / nail-2: Excluded" in page.ask("view/overview")["nav"]
    assert undo(page)["said"] == "Undone: nail / nail-2: Excluded"
    assert (root / DECISIONS).read_bytes() == first
    assert undo(serve(root))["said"] == "Undone: nail / nail-1: Side +: δu: 18 mm"
    assert not (root / DECISIONS).exists()
    assert "Undo the last save" not in page.ask("view/overview")["nav"]


def test_undo_does_not_go_round_in_circles_when_a_version_comes_again(root, page):
    for du in ("17", "18", "17"):
        page.save("specimen", {"du": du, "reason": "split"}, **NAIL_1)
    seen = []
    for _ in range(3):
        undo(page)
        seen.append(page.form("specimen", **NAIL_1)["du"])
    assert seen == ["18", "17", "18"]
    undo(page)
    assert not (root / DECISIONS).exists()


def test_undo_goes_back_to_this_computers_version_when_two_saved_at_once(root, page, serve, tmp_path_factory):
    first = (root / DECISIONS).read_bytes()
    other_pc = shutil.copytree(root, tmp_path_factory.mktemp("pc") / "campaign")
    serve(other_pc).save("specimen", {"du": "16", "reason": "crack"}, **NAIL_1)
    page.save("specimen", {"du": "17", "reason": "knot"}, **NAIL_1)
    theirs = history.versions(other_pc)[-1]
    shutil.copy(theirs.path, root / history.HISTORY / theirs.path.name.replace(theirs.time[:4], "2001", 1))
    undo(page)
    assert (root / DECISIONS).read_bytes() == first


def test_undo_never_takes_back_what_was_typed_by_hand(root, page):
    put(root, DECISIONS, THEIRS)
    assert undo(page)["changed"]
    page.save("specimen", {"du": "17", "reason": "split"}, **NAIL_1)
    undo(page)
    assert undo(page)["changed"]
    assert (root / DECISIONS).read_text("utf-8") == THEIRS


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (b"", "It is empty, but it held decisions"),
        (b"\xef\xbb\xbf\r\n", "It is empty, but it held decisions"),
        (bytes(400), "It is damaged"),
        (b"series:\n  nail:\n" + bytes(400), "It is damaged"),
        (b"series: {nail: {specimens: [", "not valid YAML"),
    ],
)
def test_a_damaged_file_stops_a_run_and_the_page_restores_it(root, page, serve, damage, said):
    whole = (root / DECISIONS).read_bytes()
    shutil.rmtree(root / ".shiguchi")
    (root / DECISIONS).write_bytes(damage)
    with pytest.raises(InputError, match=rf"(?s)config/decisions.yaml: .*{said}.*can restore") as error:
        guard_decisions(root)
    assert "UTF-8" not in str(error.value)
    assert "is restored" in press(serve(root), "Restore")["said"]
    assert (root / DECISIONS).read_bytes() == whole
    assert damage in [version.contents() for version in history.versions(root)]


def test_a_real_run_on_an_emptied_file_changes_no_result(root, page):
    before = contents(numbers_of(root) / "results")
    put(root, DECISIONS, "")
    done = shiguchi("run", root)
    assert done.returncode != 0
    assert "It is empty, but it held decisions" in done.stdout + done.stderr
    assert contents(root / "results") == before


@pytest.mark.parametrize("left", [None, "# nothing\nseries:\n"])
def test_decisions_that_were_deleted_by_hand_are_missed_once_and_can_be_restored(root, serve, left):
    put(root, DECISIONS, THEIRS)
    assert said_by_a_run(root) == ""
    (root / DECISIONS).unlink() if left is None else put(root, DECISIONS, left)
    assert "are gone" in said_by_a_run(root)
    assert said_by_a_run(root) == ""
    press(serve(root), "Restore")
    assert (root / DECISIONS).read_text("utf-8") == THEIRS


@pytest.mark.parametrize("lines_left", [0, 1])
def test_a_user_who_wants_no_decisions_is_left_in_peace(root, page, lines_left):
    put(root, DECISIONS, "".join((root / DECISIONS).read_text("utf-8").splitlines(True)[:lines_left]))
    press(page, "Go on without")
    assert "are gone" not in page.html("overview")
    assert said_by_a_run(root) == ""
    page.save("specimen", {"du": "18", "reason": "split"}, **NAIL_1)
    undo(page)
    assert "are gone" not in page.html("overview") + said_by_a_run(root)


def test_a_campaign_that_never_had_decisions_may_have_an_empty_file(root):
    put(root, DECISIONS, "")
    assert said_by_a_run(root) == ""
    assert not (root / history.HISTORY).exists()


def test_a_version_that_was_itself_damaged_is_not_offered(root, page):
    first = (root / DECISIONS).read_bytes()
    page.save("specimen", {"du": "17", "reason": "split"}, **NAIL_1)
    for path in (history.versions(root)[-1].path, root / DECISIONS):
        path.write_bytes(b"")
    press(page, "Restore")
    assert (root / DECISIONS).read_bytes() == first


def test_a_button_does_nothing_if_the_file_has_changed_since_it_was_drawn(root, page):
    put(root, DECISIONS, "")
    (restore,) = buttons(page.html("overview"), "Restore")
    put(root, DECISIONS, THEIRS)
    assert page.ask("recover", {"action": restore})["changed"]
    assert (root / DECISIONS).read_text("utf-8") == THEIRS


def test_a_mistake_in_the_config_is_not_blamed_on_the_decisions(root, page):
    put(root, "config/config.yaml", "titel: A")
    assert page.ask("view/overview")["error"].startswith("config/config.yaml")


@pytest.mark.parametrize(
    "name",
    [
        "decisions-DESKTOP-AB12CD3.yaml",  # OneDrive
        "decisions (Lab PC's conflicted copy 2026-04-01).yaml",  # Dropbox
        "decisions (実験室 の競合コピー 2026-04-01).yaml",
        "decisions (1).yaml",  # Google Drive
        "decisions.yaml のコピー",
        "decisions_PC1_Apr-01-101500-2026_Conflict.yaml",  # Synology
        "decisions.sync-conflict-20260401-101500-ABCDEFG.yaml",  # Syncthing
        "decisions - Copy.yaml",  # Explorer
        "decisions - コピー (2).yaml",
        "Copy of Decisions.yaml",
    ],
)
def test_a_conflict_copy_is_named_in_the_terminal(root, name):
    put(root, f"config/{name}", THEIRS)
    assert f"config/{name} holds decisions" in said_by_a_run(root)


def test_a_copy_with_nothing_new_is_not_mentioned(root):
    ours = "series: {nail: {limit: 25, specimens: {nail-1: {skip_rows: [4, 7], reason: glitch}}}}"
    put(root, DECISIONS, ours)
    put(root, "config/decisions-PC1.yaml", ours.replace("4, 7", "4").replace("limit: 25, ", ""))
    put(root, "config/decisions-PC2.yaml", "")
    put(root, "config/decisions.yaml.bak", THEIRS)
    assert said_by_a_run(root) == ""


def test_the_page_copies_in_what_is_ticked_and_keeps_the_copy(root, page, serve, tmp_path_factory):
    other_pc = shutil.copytree(root, tmp_path_factory.mktemp("pc") / "campaign")
    colleague = serve(other_pc)
    colleague.save("specimen", {"du": "16", "reason": "crack"}, **NAIL_1)
    colleague.save("specimen", {"du": "19", "reason": "knot"}, series="nail", specimen="nail-2")
    colleague.save("settings", {"report.client": "Kiso Timber"})
    theirs = (other_pc / DECISIONS).read_bytes()
    (root / "config/decisions-PC1.yaml").write_bytes(theirs)
    assert "config/decisions-PC1.yaml holds decisions" in page.html("specimen", **NAIL_1)

    (key,) = re.findall('name="copy" value="(.*?)"', page.html("history"))
    assert "error" not in page.save("history", {"copy": key})  # what clashes is not ticked
    assert du_of(root) == approx({"nail-1": 18, "nail-2": 19, "nail-3": 68 / 3}, 1e-4)
    assert saved(root)["report"] == {"client": "Kiso Timber"}
    assert list(saved(root)["series"]["nail"]["checksums"]) == ["raw/nail/nail-1.csv", "raw/nail/nail-2.csv"]
    assert "decisions-PC1" not in page.html("overview") + said_by_a_run(root)
    assert theirs in contents(root / history.HISTORY).values()


def test_a_copied_decision_on_another_version_of_a_file_is_asked_about(root, page):
    entry = {"exclude": {"nail-1": "loose"}, "checksums": {"raw/nail/nail-1.csv": "a" * 64}}
    put(root, "config/decisions-PC1.yaml", yaml.safe_dump({"series": {"nail": entry}}))
    (key,) = re.findall('name="copy" value="(.*?)"', page.html("history"))
    page.save("history", {"copy": key})
    assert row(numbers_of(root), "questions", flag="file-changed")["specimen"] == "nail-1"


def test_a_renamed_file_is_offered_its_decisions(root, page):
    configure(root, plots={"fig": {"specimens": ["nail/nail-1"]}})
    (root / "raw/nail/nail-1.csv").rename(root / "raw/nail/釘A.csv")
    page.save(
        "series", {"limit": "29", "reason": "as agreed"}, series="nail"
    )  # it gives every file a checksum
    html = page.html("overview")
    assert "raw/nail/nail-1.csv → raw/nail/釘A.csv" in html
    assert "Did you mean" not in html.partition("<table")[2]
    press(page, "Give them their decisions")
    assert du_of(root)["釘A"] == 18
    assert table(root, "problems") == []
    assert load_settings(root)[0].plots == {"fig": {"specimens": ["nail/釘A"]}}


def test_files_that_swap_their_names_keep_their_decisions(root, page):
    page.save("specimen", {"du": "19", "reason": "knot"}, series="nail", specimen="nail-2")
    for old, new in (("nail-1", "x"), ("nail-2", "nail-1"), ("x", "nail-2")):
        (root / f"raw/nail/{old}.csv").rename(root / f"raw/nail/{new}.csv")
    press(page, "Give them their decisions")
    assert du_of(root) == approx({"nail-1": 19, "nail-2": 18, "nail-3": 68 / 3}, 1e-4)
    assert table(root, "questions", flag="file-changed") == []


def test_a_file_that_takes_a_deleted_ones_name_does_not_take_its_decisions(root, page):
    page.save("specimen", {"exclude": "on", "reason": "loose"}, series="nail", specimen="nail-2")
    (root / "raw/nail/nail-1.csv").replace(root / "raw/nail/nail-2.csv")
    assert "other decisions on nail-2" in press(page, "Give them their decisions")["error"]


def test_a_file_that_moves_to_another_series_takes_its_decisions_along(root, page):
    add_series(root, "screw", (2, 2.04))
    (root / "raw/nail/nail-1.csv").rename(root / "raw/screw/screw-3.csv")
    press(page, "Give them their decisions")
    assert list(saved(root)["series"]) == ["screw"]
    assert du_of(root)["screw-3"] == 18


def test_the_decisions_on_a_deleted_file_are_withdrawn_together(root, page):
    page.save("specimen", {"exclude": "on", "reason": "loose"}, **NAIL_1)
    page.save("specimen", {"du": "19", "reason": "knot"}, series="nail", specimen="nail-2")
    (root / "raw/nail/nail-1.csv").unlink()
    press(page, "Withdraw those decisions")
    assert "nail-1" not in (root / DECISIONS).read_text("utf-8")
    assert du_of(root)["nail-2"] == 19


@pytest.mark.parametrize("view", ["overview", "decisions"])
def test_the_decisions_of_a_deleted_series_are_withdrawn_together(root, page, view):
    add_series(root, "bolt", (2, 2.04))
    page.save("series", {"limit": "25", "reason": "as agreed"}, series="nail")
    page.save("series", {"limit": "20", "reason": "as agreed"}, series="bolt")
    shutil.rmtree(root / "raw/nail")
    press(page, "Withdraw all of them", view)
    assert list(saved(root)["series"]) == ["bolt"]
    assert "Withdrawn: nail" in undo(page)["said"]


def test_a_cleared_key_that_then_leaves_the_config_does_nothing(root, serve):
    configure(root, units={"load": "kgf"}, mixes={"both": {"parts": [{"series": "nail"}]}})
    page = serve(root)
    page.save("settings", {"units.load": ""})
    page.save("entry", {"entry:delete": "on"}, key="mixes", name="both")
    assert saved(root) == {"units": {"load": None}, "mixes": {"both": None}}
    configure(root)
    assert "main" in page.ask("view/settings")
    assert table(numbers_of(root), "problems") == []
    assert load_settings(root)[0].units.load == "kN"


def test_an_edit_of_a_mix_or_plot_that_then_leaves_the_config_does_nothing(root, serve):
    entries = {"mixes": {"both": {"parts": [{"series": "nail"}]}}, "plots": {"fig": {"series": "nail"}}}
    edits = {"mixes": {"both": {"tested": "nail"}}, "plots": {"fig": {"caption": "Nails"}}}
    put(root, DECISIONS, yaml.safe_dump(edits))
    configure(root)
    assert table(numbers_of(root), "problems") == []
    assert "name=both" not in serve(root).html("decisions")
    configure(root, **entries)
    assert load_settings(root)[0].mixes["both"]["tested"] == "nail"


def test_a_misspelt_key_of_a_saved_mix_is_still_a_problem(root):
    put(root, DECISIONS, "mixes: {both: {part: [{series: nail}]}}")
    assert "parts" in table(numbers_of(root), "problems")[0]["problem"]


def test_a_saved_key_that_clashes_with_an_edit_of_the_config_stops_only_its_series(root, serve):
    rows = "".join(f"{top},0,0,0,{top / 10}\n" for top in range(20))
    put(root, "raw/wall/wall-1.csv", "a,b,c,d,Load (kN)\n" + rows)
    put(root, DECISIONS, "series: {wall: {displacement: {over_mm: 2730}}}")
    gauges = {"top": 1, "bottom": 2, "left": 3, "right": 4, "height_mm": 2730, "distance_mm": 1820}
    configure(root, series={"wall": {"displacement": {"shear_gauges": gauges, "unit": "mm"}}})
    page = serve(root)
    assert "already gives an angle" in page.html("overview")
    assert "main" in page.ask("view/series?series=wall")
    assert row(numbers_of(root), "specimens", specimen="nail-1")["Pmax"] == 10


def test_a_null_still_cancels_what_a_case_takes_from_its_comparison(root):
    comparison = {"model": "given", "parameters": {"K": 1}, "cases": {"a": {"parameters": {"K": None}}}}
    put(root, DECISIONS, yaml.safe_dump({"comparisons": {"c": comparison}}))
    assert load_settings(root)[0].comparisons == {"c": comparison}
