"""A campaign on a NAS or in a synced folder, whose results are edited in Word and Excel."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from campaigns import add_series, configure, contents, put, row, run_here, table
from pytest import approx
from synthetic import WORKED, write

from shiguchi.campaign import fitting, folders
from shiguchi.campaign.checksums import checksum_of_code
from shiguchi.campaign.last_run import P0, P0Change, begin_run, last_run, p0_changes
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.run.ending import finish
from shiguchi.campaign.run.reruns import is_up_to_date
from shiguchi.campaign.run.running import Run
from shiguchi.config.appearance import DisplayUnits
from shiguchi.config.sources import load_settings

pytestmark = pytest.mark.xdist_group("shared-folder")
NUMBERS = ("fit", "tables")
MANIFEST = "results/.made-by-shiguchi.json"
PY = 6.10811
"""Of the worked example. Three equal values have no scatter, so it is their P0 too."""


def plan_of(root):
    return Plan(root, *load_settings(root))


def run_and_finish(root, capsys, only=NUMBERS):
    """The steps of a run without Snakemake. Returns whether all is well, and what the terminal shows."""
    begin_run(root)
    run_here(root, only)
    capsys.readouterr()
    return finish(Run(plan_of(root))), capsys.readouterr().err


def add_alike(root, scale):
    """Three records that differ only after their peak."""
    for number in range(3):
        displacement = WORKED[0].copy()
        displacement[-1] += number
        write(root / f"raw/a/a-{number + 1}.csv", displacement, scale * WORKED[1])


def edited(root):
    return {name: data for name, data in contents(root / "results").items() if "-edited-" in name}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    root = tmp_path_factory.mktemp("finished")
    folders.create(root, example=False)
    add_alike(root, 1)
    configure(root, figures={"dpi": 72}, report={"formats": ["docx"]}, series={"a": {"criteria": ["Py"]}})
    run_here(root)
    finish(Run(plan_of(root)))
    return root


@pytest.fixture
def root(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


@pytest.mark.parametrize(
    ("name", "kept", "rule"),
    [("report.docx", "report-edited-1.docx", "word"), ("results.xlsx", "results-edited-1.xlsx", "workbook")],
)
def test_an_edited_result_is_kept_and_the_run_says_so_once(root, capsys, name, kept, rule):
    made = (root / "results" / name).read_bytes()
    put(root, f"results/{name}", "a day's work")
    is_well, said = run_and_finish(root, capsys, only=[rule])
    assert (is_well, f"It is kept as results/{kept}." in said) == (True, True)
    assert (edited(root), (root / "results" / name).read_bytes()) == ({kept: b"a day's work"}, made)
    assert kept in str(last_run(root).kept_texts()[0])
    assert "kept" not in run_and_finish(root, capsys)[1].replace(str(root), "")


def test_a_second_edit_does_not_replace_the_first(root):
    for text in ("first", "second"):
        put(root, "results/tables/series.csv", text)
        run_here(root, NUMBERS)
    assert edited(root) == {"tables/series-edited-1.csv": b"first", "tables/series-edited-2.csv": b"second"}


def test_a_kept_name_that_was_freed_is_announced_again(root, capsys):
    for _ in range(2):
        put(root, "results/tables/series.csv", "my edit")
        assert "kept as results/tables/series-edited-1.csv" in run_and_finish(root, capsys)[1]
        (root / "results/tables/series-edited-1.csv").unlink()


def test_a_users_file_is_kept_when_a_new_result_needs_its_name(root):
    put(root, "results/envelopes/a/a-4.csv", "picked by hand")
    write(root / "raw/a/a-4.csv", WORKED[0], 1.1 * WORKED[1])
    run_here(root, NUMBERS)
    assert edited(root) == {"envelopes/a/a-4-edited-1.csv": b"picked by hand"}


ACCIDENTS = {
    "manifest deleted": lambda root: (root / MANIFEST).unlink(),
    "manifest filled with NULs": lambda root: put(root, MANIFEST, "\0" * 500),
    "cache deleted": lambda root: shutil.rmtree(root / ".shiguchi"),
    "cache deleted, and manifest in conflict": lambda root: (
        shutil.rmtree(root / ".shiguchi"),
        (root / MANIFEST).rename(root / "results/.made-by-shiguchi-DESKTOP-AB12CD3.json"),
        put(root, MANIFEST, json.dumps({"tables/series.csv": ["1-00000000"]})),
    ),
}


@pytest.mark.parametrize("accident", ACCIDENTS)
def test_own_results_are_still_told_from_edited_ones(root, accident):
    put(root, "results/tables/specimens.csv", "my edit")
    ACCIDENTS[accident](root)
    add_alike(root, 2)
    run_here(root, NUMBERS)
    assert edited(root) == {"tables/specimens-edited-1.csv": b"my edit"}


def test_with_no_record_of_what_was_written_every_file_that_differs_is_kept(root):
    before = (root / "results/tables/series.csv").read_bytes()
    (root / MANIFEST).unlink()
    shutil.rmtree(root / ".shiguchi")
    add_alike(root, 2)
    run_here(root, NUMBERS)
    assert edited(root)["tables/series-edited-1.csv"] == before
    assert "tables/mixes-edited-1.csv" not in edited(root)


def test_an_edited_result_that_is_still_open_stays_as_it_is(root, capsys, monkeypatch):
    def locked(source, target):
        raise PermissionError(13, "Permission denied")

    put(root, "results/tables/series.csv", "my edit")
    monkeypatch.setattr(Path, "rename", locked)
    is_well, said = run_and_finish(root, capsys)
    assert (is_well, "results/tables/series.csv cannot be written" in said) == (False, True)
    assert (root / "results/tables/series.csv").read_bytes() == b"my edit"


@pytest.mark.parametrize("deleted", ["logs", "results", ".shiguchi"])
def test_a_changed_p0_is_listed_once_with_both_values(root, capsys, deleted):
    shutil.rmtree(root / deleted, ignore_errors=True)
    add_alike(root, 2)
    assert "a: 6.108 kN → 12.22 kN" in run_and_finish(root, capsys)[1]
    (change,) = last_run(root).p0_changes
    assert (change.before.value, change.after.value) == approx((PY, 2 * PY), rel=1e-5)
    assert "P0 differs" not in run_and_finish(root, capsys)[1]


def test_a_p0_that_a_killed_run_changed_is_listed_by_the_next(root, capsys):
    add_alike(root, 2)
    run_here(root, NUMBERS)
    assert "a: 6.108 kN → 12.22 kN" in run_and_finish(root, capsys)[1]


def test_a_p0_that_comes_or_goes_is_a_change_but_a_new_series_is_not():
    ten, blank = P0(10.0, "kN"), P0(None, "kN")
    before = {"same": ten, "lost": ten, "gained": blank, "deleted": ten, "blank": blank}
    after = {"same": P0(10 + 1e-9, "kN"), "lost": blank, "gained": ten, "new": ten}
    assert [change.series for change in p0_changes(before, after)] == ["lost", "gained", "deleted"]
    small = P0Change("a", ten, P0(10.0004, "kN"))
    assert str(small.text(DisplayUnits(load="N"))) == "a: 10000.0 N → 10000.4 N"


CHANGES = {
    "photo": lambda root: put(root, "raw/a/a-1.jpg", "x"),
    "register": lambda root: put(root, "config/specimens.csv", "specimen,density\na-1,400\n"),
    "results deleted": lambda root: shutil.rmtree(root / "results"),
    "figure edited": lambda root: put(root, "results/figures/series/a/specimens/a-1.png", "x"),
    "record": lambda root: add_alike(root, 2),
}


@pytest.mark.parametrize("change", CHANGES)
def test_up_to_date_means_that_a_run_would_do_nothing(root, change):
    assert is_up_to_date(plan_of(root))
    CHANGES[change](root)
    before = contents(root)
    assert not is_up_to_date(plan_of(root))
    assert contents(root) == before


def test_a_template_asks_for_the_word_file_and_is_its_input(tmp_path):
    add_series(tmp_path, "a")
    configure(tmp_path, report={"template": "config\\form.docx"})
    digests = set()
    for text in ("one", "another"):
        put(tmp_path, "config/form.docx", text)
        digests.add(plan_of(tmp_path).jobs["word", "all"].digest)
    assert len(digests) == 2


def test_a_file_that_grows_is_a_problem_for_that_file_only(root, capsys, monkeypatch):
    def while_logging(*arguments):
        with growing.open("a", encoding="utf-8") as file:
            file.write("30,1\n")
        return analyse(*arguments)

    analyse, growing = fitting.analyse, write(root / "raw/a/a-4.csv", WORKED[0], 3 * WORKED[1])
    planned = growing.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(fitting, "analyse", while_logging)
        run_here(root, NUMBERS)
    problem = row(root, "problems")
    assert (problem["file"], "changed during the run" in problem["problem"]) == ("raw/a/a-4.csv", True)
    assert [one["specimen"] for one in table(root, "specimens")] == ["a-1", "a-2", "a-3"]
    assert row(root, "series", quantity="P0")["value"] is None

    growing.write_bytes(planned)  # even with the same contents as were planned, it is tried again
    assert run_and_finish(root, capsys)[0]
    assert len(table(root, "specimens")) == 4


def test_a_file_that_changes_after_its_job_is_named_at_the_end(root, capsys):
    plan = plan_of(root)
    assert is_up_to_date(plan)
    write(root / "raw/a/a-1.csv", WORKED[0], 2 * WORKED[1])
    assert not finish(Run(plan))
    assert "raw/a/a-1.csv: It changed during the run" in capsys.readouterr().err


def test_through_snakemake_a_busy_logger_stops_neither_the_report_nor_the_keeping_of_an_edit(root):
    def log():
        while not ended.wait(0.001):
            with growing.open("a", encoding="utf-8") as file:
                file.write("30,1\n")

    growing, ended = write(root / "raw/a/a-4.csv", *WORKED), threading.Event()
    put(root, "results/report.docx", "my edit")
    logger = threading.Thread(target=log)
    logger.start()
    done = subprocess.run(run_command(root), capture_output=True, encoding="utf-8", env=utf_8())
    ended.set()
    logger.join()
    assert (done.returncode, "Traceback" in done.stderr, "Problems: 1" in done.stderr) == (1, False, True)
    assert "a: 6.108 kN → no P0" in done.stderr
    assert "It changed during the run" in (root / "results/report.html").read_text(encoding="utf-8")
    assert edited(root) == {"report-edited-1.docx": b"my edit"}


def run_command(root):
    return [sys.executable, "-m", "shiguchi", "run", str(root)]


def utf_8():
    return os.environ | {"PYTHONIOENCODING": "utf-8"}


@pytest.mark.parametrize("litter", ["@eaDir/a-1.csv@SynoEAStream", "#recycle/a-9.csv", "$RECYCLE.BIN/x.csv"])
def test_what_a_nas_or_a_system_adds_is_no_series(root, litter):
    for folder in ("raw", "raw/a"):
        put(root, f"{folder}/{litter}", "x")
    assert is_up_to_date(plan_of(root))


@pytest.mark.skipif(sys.platform != "linux", reason="it mounts a small disk of its own")
def test_a_disk_that_is_full_or_fills_up_gives_one_sentence(root, tmp_path):
    (tmp_path / "disk").mkdir()
    mount = ["unshare", "-rm", "sh", "-c"]
    mounting = "mount -t tmpfs -o size=3m none disk"
    if not shutil.which("unshare") or subprocess.run([*mount, mounting], cwd=tmp_path).returncode:
        pytest.skip("this user cannot mount a disk")
    write(root / "raw/a/a-4.csv", WORKED[0], 1.1 * WORKED[1])
    steps = f"""{mounting}; cp -r copy disk; cd disk/copy
        head -c 40000 /dev/zero > ../room; cat /dev/zero > ../filling 2> /dev/null
        "$0" -m shiguchi run; echo "ended with $?"
        rm ../room; "$0" -m snakemake results/tables/series.csv; echo "ended with $?"
    """
    done = subprocess.run([*mount, steps, sys.executable], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout.count("ended with 1"), done.stderr.count("The disk is full")) == (2, 2)
    assert "Traceback" not in done.stderr
    assert "Error" not in done.stderr


SIGNAL_WHILE_LOCKED = """
import os, signal
from snakemake.scheduling.job_scheduler import JobScheduler

finish_jobs = JobScheduler._finish_jobs

def interrupted(scheduler):
    if any(job.name == "fit" for job in scheduler._tofinish):
        os.kill(os.getpid(), signal.SIGTERM)
    finish_jobs(scheduler)

JobScheduler._finish_jobs = interrupted
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM to handle")
def test_sigterm_ends_the_run_and_its_workers_even_while_snakemake_holds_its_lock(root):
    put(root, "Snakefile", (root / "Snakefile").read_text(encoding="utf-8") + SIGNAL_WHILE_LOCKED)
    put(root, "results/report.docx", "my edit")
    add_alike(root, 2)
    with subprocess.Popen(run_command(root), stderr=subprocess.PIPE, start_new_session=True) as run:
        try:
            said = run.communicate(timeout=120)[1]  # the workers share this pipe, so it waits for them too
        except subprocess.TimeoutExpired:
            os.killpg(run.pid, signal.SIGKILL)
            raise
    assert (run.returncode, b"The run stopped early" in said, b"Traceback" in said) == (1, True, False)
    assert (root / "results/report.docx").read_bytes() == b"my edit"


def test_the_checksum_of_the_code_depends_on_the_code_alone(tmp_path):
    for place, ending in (("here", b"\n"), ("there", b"\r\n"), ("other", b" \n")):
        (tmp_path / place).mkdir()
        (tmp_path / place / "a.py").write_bytes(b"x = 1" + ending)
    for litter in ("._a.py", "__pycache__/a.py", "bundle/a.py", "a.pyc"):
        put(tmp_path, f"there/{litter}", "x")
    here, there, other = (checksum_of_code(tmp_path / place) for place in ("here", "there", "other"))
    assert here == there != other
