"""After any change, results/ is what a run from scratch gives. test_workflow.py does it through Snakemake."""

import os
import pickle
import shutil
import unicodedata
import zipfile
from pathlib import Path

import pytest
from campaigns import add_series, configure, contents, put, run_here, table
from synthetic import WORKED, write

from shiguchi.campaign import jobs
from shiguchi.campaign.job_cache import Receipt, is_intact, pack, receipt_in, value_in
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.run.reruns import set_clocks
from shiguchi.config.sources import load_settings

pytestmark = pytest.mark.xdist_group("reruns")
SMALL = {"figures": {"dpi": 72}}
REPORTS = [("tables", "all"), ("workbook", "all"), ("report", "all")]
SERIES_A = [("fit", "a"), ("plot", "a"), *REPORTS]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    root = tmp_path_factory.mktemp("finished")
    add_series(root, "a", [1, 1.1])
    add_series(root, "b")
    configure(root, **SMALL)
    run_here(root)
    return root


@pytest.fixture
def root(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "moved")


def from_scratch(root):
    clean = root.parent / "clean"
    for folder in ("raw", "config"):
        shutil.copytree(root / folder, clean / folder)
    run_here(clean)
    return contents(clean / "results")


def replace_with_older(root):
    path = root / "raw/a/a-1.csv"
    path.write_bytes(path.read_bytes().replace(b"6,8", b"6,9"))
    os.utime(path, (1e9, 1e9))


def damage_a_stored_value(root):
    data = bytearray((root / ".shiguchi/fit/a.zip").read_bytes())
    data[len(data) // 2] ^= 1
    (root / ".shiguchi/fit/a.zip").write_bytes(data)


def rename(path, name):
    """In two steps, since Wine ignores a change of case alone."""
    path.rename(path.with_name("between")).rename(path.with_name(name))


CHANGES = {
    "moved": (lambda root: None, []),
    "added": (lambda root: add_series(root, "a", [1, 1.1, 1.2]), SERIES_A),
    "deleted": (lambda root: (root / "raw/a/a-2.csv").unlink(), SERIES_A),
    "series deleted": (lambda root: shutil.rmtree(root / "raw/a"), REPORTS),
    "renamed": (lambda root: rename(root / "raw/a/a-2.csv", "A-2.csv"), SERIES_A),
    "replaced": (replace_with_older, SERIES_A),
    "setting": (lambda root: configure(root, **SMALL, series={"a": {"limit": 12}}), SERIES_A),
    "title": (lambda root: configure(root, **SMALL, title="New"), REPORTS[1:]),
    "series renamed": (
        lambda root: rename(root / "raw/a", "A"),
        [("fit", "A"), ("plot", "A"), *REPORTS],
    ),
    "result deleted": (
        lambda root: shutil.rmtree(root / "results/figures/series/a"),
        [SERIES_A[1], REPORTS[2]],
    ),
    "cache damaged": (damage_a_stored_value, SERIES_A),
}


@pytest.mark.parametrize("name", CHANGES)
def test_only_what_changed_is_redone_and_the_results_equal_a_clean_run(root, name):
    change, redone = CHANGES[name]
    change(root)
    raw = contents(root / "raw")
    assert run_here(root) == redone
    assert contents(root / "results") == from_scratch(root)
    assert contents(root / "raw") == raw


def test_an_edited_result_is_written_again_and_kept_under_another_name(root):
    put(root, "results/tables/series.csv", "my edit")
    assert run_here(root) == REPORTS[:1]
    assert contents(root / "results") == from_scratch(root) | {"tables/series-edited-1.csv": b"my edit"}


def test_a_flipped_bit_anywhere_in_a_cache_file_is_noticed(tmp_path):
    pack(path := tmp_path / "p.zip", Receipt("done"), result=[1.5, 2.5])
    whole = path.read_bytes()
    assert (receipt_in(path).digest, value_in(path, "result")) == ("done", [1.5, 2.5])
    assert is_intact(path)
    for at, byte in enumerate(whole):
        path.write_bytes(whole[:at] + bytes([byte ^ 1 << at % 8]) + whole[at + 1 :])
        assert not is_intact(path)
        assert receipt_in(path) in (Receipt(), Receipt("done"))


def test_whatever_stands_in_the_place_of_the_cache_is_replaced(root):
    shutil.rmtree(root / ".shiguchi/plot")
    (root / ".shiguchi/fit/a.zip").unlink()
    for name in ("plot", "fit/a.zip/x", "out-of-date/x"):
        put(root, f".shiguchi/{name}", "x")
    (root / ".shiguchi/fit/b.zip").chmod(0o444)
    before = contents(root / "results")
    set_clocks(Plan(root, *load_settings(root)))
    assert run_here(root) == [*SERIES_A[:2], ("plot", "b"), *REPORTS]
    assert contents(root / "results") == before


def test_an_upgrade_redoes_everything(root, monkeypatch):
    monkeypatch.setattr(jobs, "code_digest", lambda: "a later version")
    assert len(run_here(root)) == 7


def test_a_file_that_the_workflow_did_not_make_is_never_removed(root):
    shutil.rmtree(root / ".shiguchi")
    put(root, "results/figures/series/a/mine.png", "mine")
    put(root, "results/envelopes/a/a-1.csv", "my own now")
    shutil.rmtree(root / "raw/a")
    run_here(root)
    left = {name for name, data in contents(root / "results").items() if data and "/a/" in name}
    assert left == {"figures/series/a/mine.png", "envelopes/a/a-1.csv"}


def test_names_that_one_system_confuses_keep_results_of_their_own(root):
    names = ["x", "X", "が", unicodedata.normalize("NFD", "が"), "a.b {c} 'd'"]
    names += [] if os.name == "nt" else ["con"]
    for i, name in enumerate(names):
        write(root / f"raw/b/{name}.csv", WORKED[0], WORKED[1] * (2 + i))
    write(root / "raw/b/x.txt", *WORKED * 0.5)
    count = len(list((root / "raw/b").iterdir()))  # fewer where the file system itself confuses them
    run_here(root)
    made = [path.name for path in (root / "results/figures/series/b/specimens").iterdir()]
    assert len({unicodedata.normalize("NFC", name).casefold() for name in made}) == count
    assert len(table(root, "specimens", series="b")) == count
    assert contents(root / "results") == from_scratch(root)


def test_a_table_that_excel_holds_stays_whole_and_is_written_next_time(root, monkeypatch):
    def locked(source, target):
        if target.name == "series.csv":
            raise PermissionError(13, "Permission denied")
        return os.replace(source, target)  # noqa: PTH105 - this stands in for Path.replace

    before = (root / "results/tables/series.csv").read_bytes()
    replace_with_older(root)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        run_here(root)
    assert receipt_in(root / ".shiguchi/tables/all.zip").refused == {"tables/series.csv": "Permission denied"}
    assert (root / "results/tables/series.csv").read_bytes() == before
    assert run_here(root) == REPORTS[:1]
    assert contents(root / "results") == from_scratch(root)


def test_an_emptied_raw_folder_leaves_no_old_numbers_and_says_what_to_do(root):
    shutil.rmtree(root / "raw")
    run_here(root)
    assert table(root, "specimens") == []
    assert "Put each specimen's file in raw/" in table(root, "problems")[0]["problem"]


def test_a_cache_file_cannot_name_a_function(tmp_path):
    with zipfile.ZipFile(tmp_path / "p.zip", "w") as parcel:
        parcel.writestr("result", pickle.dumps(print))
    with pytest.raises(pickle.UnpicklingError):
        value_in(tmp_path / "p.zip", "result")
