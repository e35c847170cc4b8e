"""The commands, in processes of their own, through Snakemake."""

import base64
import json
import os
import runpy
import shutil
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from campaigns import add_series, configure, contents, put, python, row, run_here, shiguchi
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from pytest import approx
from synthetic import WORKED, write

from shiguchi.campaign import folders
from shiguchi.campaign.run import hooks
from shiguchi.reporting.names import short_names

UNREADABLE = "x,y\n0,0\n1,2\n2,3\n3,3\n"
OWN_RULE = """
rule mine:
    input: "results/tables/specimens.csv"
    output: "mine.csv"
    run: Path(output[0]).write_bytes(Path(input[0]).read_bytes())
onsuccess: print("my own hook")
"""
RELEASED_PROFILE = """{cores: all, scheduler: greedy, force-use-threads: true, nolock: true,
rerun-incomplete: true, rerun-triggers: mtime}"""


def snakemake(root, *arguments):
    return python("snakemake", *arguments, cwd=root)


@pytest.fixture(autouse=True)
def own_settings_folder(tmp_path_factory, monkeypatch):
    """`init` notes its Python there."""
    for name in ("XDG_CONFIG_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path_factory.getbasetemp() / "settings"))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    root = tmp_path_factory.mktemp("finished")
    folders.create(root, example=False)
    add_series(root, "a")
    configure(root, figures={"dpi": 72})
    run_here(root)
    return root


@pytest.fixture
def root(finished, tmp_path):
    """Up to date, but without Snakemake's metadata."""
    return shutil.copytree(finished, tmp_path / "copy")


def test_a_new_campaign_runs_reruns_and_fails_until_its_file_is_mended(tmp_path):
    root = tmp_path / "my {lab} 試験"
    assert shiguchi("init", root).returncode == 0
    add_series(root, "{a} b's")
    put(root, "raw/{a} b's/bad.csv", UNREADABLE)
    for _ in range(2):  # the second has nothing to do, and fails all the same
        failed = shiguchi("run", root)
        assert failed.returncode == 1
        assert "bad.csv" in failed.stderr
        assert "Traceback" not in failed.stderr
    assert row(root, "specimens")["Py"] == approx(6.10811, rel=1e-5)

    (root / "raw/{a} b's/bad.csv").unlink()
    mended = snakemake(root)
    assert (mended.returncode, "Problems: 0" in mended.stderr) == (0, True)
    assert len(mended.stderr.splitlines()) < 20
    assert "rule fit" in max((root / ".snakemake/log").iterdir()).read_text(
        errors="replace", encoding="utf-8"
    )
    whole = contents(root / "results")
    assert "Nothing to be done" in snakemake(root).stderr

    (root / "results/results.xlsx").unlink()
    (root / "results/results.xlsx").mkdir()  # unwritable on any system, even to root
    refused = snakemake(root)
    assert (refused.returncode, "results/results.xlsx cannot be written" in refused.stderr) == (1, True)
    (root / "results/results.xlsx").rmdir()
    assert snakemake(root).returncode == 0
    assert contents(root / "results") == whole


def test_a_rule_of_ones_own_follows_a_replaced_record_under_the_released_profile(root):
    put(root, "profiles/default/config.yaml", RELEASED_PROFILE)
    put(root, "Snakefile", (root / "Snakefile").read_text(encoding="utf-8") + OWN_RULE)
    os.utime(write(root / "raw/a/a-1.csv", WORKED[0], 2 * WORKED[1]), (1e9, 1e9))
    os.utime(root / "config/config.yaml", (4e9, 4e9))  # saved by a machine whose clock is ahead
    done = shiguchi("run", root, "--", "mine.csv")
    assert (done.returncode, "my own hook" in done.stdout) == (0, True)
    assert row(root, "specimens")["Py"] == approx(2 * 6.10811, rel=1e-5)
    assert (root / "mine.csv").read_bytes() == (root / "results/tables/specimens.csv").read_bytes()


def test_as_a_module_with_its_own_hook_a_run_still_fails_on_an_unreadable_file(root, tmp_path):
    put(root, "raw/a/bad.csv", UNREADABLE)
    module = f"""from shiguchi.campaign.folders import snakefile
module lab:
    snakefile: snakefile()
    prefix: "{root.name}"
    config: {{"language": "ja"}}
use rule * from lab as lab_*
onsuccess: print("my own hook")
"""
    put(tmp_path, "Snakefile", module)
    failed = snakemake(tmp_path, f"{root.name}/results/series/a.csv", "-c1", "--force-use-threads")
    assert (failed.returncode, "bad.csv" in failed.stderr, "問題: 1 件" in failed.stderr) == (1, True, True)


def test_odd_names_a_labs_own_modules_and_an_unreadable_result_stop_no_other_job(root):
    add_series(root, "w" * 35)
    put(root, "raw/a/IMG_0001.AAE", '<?xml version="1.0"?><plist/>')
    for module in ("statistics", "signal", "numbers", "zoneinfo"):
        put(root, f"{module}.py", "raise SystemExit('my own module was run')")
    put(root, "helpers.py", "WORDS = 'my own helper'")
    put(root, "Snakefile", (root / "Snakefile").read_text("utf-8") + "import helpers\nprint(helpers.WORDS)")
    write(root / "raw/a/a-1.csv", WORKED[0], 2 * WORKED[1])
    (root / "results/series/a.csv").unlink()
    (root / "results/series/a.csv").mkdir()  # unreadable on any system, even to root
    done = subprocess.run([sys.executable, "-P", "-m", "snakemake"], cwd=root, capture_output=True, text=True)
    assert (done.returncode, "results/series/a.csv cannot be written" in done.stderr) == (1, True)
    assert ("Problems: 0" in done.stderr, "my own helper" in done.stdout) == (True, True)
    assert row(root, "specimens", series="a")["Py"] == approx(2 * 6.10811, rel=1e-5)
    assert row(root, "specimens", series="w" * 35)["Py"] == approx(6.10811, rel=1e-5)
    # As the launchers of the first release call it.
    assert "12.22 kN" in shiguchi("fit", "raw/a/a-1.csv", cwd=root).stdout


def test_a_snakemake_without_the_parts_that_we_use_is_answered_with_the_version_to_install(capsys):
    pinned = (Path(__file__).parents[2] / "constraints.txt").read_text(encoding="utf-8").split()
    with pytest.raises(SystemExit):
        hooks.attach(SimpleNamespace(), {})
    assert capsys.readouterr().err.split()[-1] == next(pin for pin in pinned if pin.startswith("snakemake=="))


def test_every_dependency_has_one_tested_version_within_its_range():
    checkout = Path(__file__).parents[2]
    project = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = (checkout / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pinned = dict(line.split("==") for line in lines if not line.startswith("#"))
    for needed in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["test"]]):
        assert pinned[canonicalize_name(needed.name)] in needed.specifier


def test_settings_on_the_command_line_are_laid_over_the_config_as_typed(root):
    put(root, "other.yaml", "title: 2024.10\nlanguage: en\nseries: {a: {limit: 12}}")
    given = ["--configfile", "other.yaml", "--config", "language=ja", "my_own=1"]
    assert snakemake(root, "results/report.html", "tables", *given).returncode == 0
    page = (root / "results/report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ('lang="ja"', "<title>2024.10", "other.yaml"))
    assert row(root, "specimens")["Py"] == approx(5)
    slip = snakemake(root, "--config", "langauge=ja")
    assert (slip.returncode, 'Did you mean "language"' in slip.stderr) == (1, True)


def test_a_dry_run_names_the_record_and_touch_hides_no_change(root):
    write(root / "raw/a/a-1.csv", WORKED[0], 2 * WORKED[1])
    before = contents(root / "results")
    assert snakemake(root, "--touch").returncode == 0
    plan = snakemake(root, "--dry-run").stdout
    assert all(words in plan for words in ("input: raw/a/a-1.csv", "output: results/series/a.csv"))
    assert contents(root / "results") == before


def test_deleting_all_output_leaves_only_the_users_own_files(root):
    put(root, "results/figures/mine.png", "mine")
    put(root, "results/results.xlsx", "my edit")
    done = snakemake(root, "--delete-all-output")
    assert (done.returncode, "kept as results/results-edited-1.xlsx" in done.stderr) == (0, True)
    left = {"figures": False, "figures/mine.png": b"mine", "results-edited-1.xlsx": b"my edit"}
    assert contents(root / "results") == left


def test_snakemakes_paths_fit_windows_in_a_folder_of_120_characters():
    names = short_names(["試" * 40, "試" * 39 + "験", "x" * 39 + "y", "{a}", "_a_"])
    assert (len(set(names.values())), names["x" * 39 + "y"]) == (5, "x" * 39 + "y")
    for name in names.values():
        longest = base64.b64encode(f".shiguchi/plot/comparisons/{name}.zip".encode())
        assert 120 + len("/.snakemake/incomplete/") + len(longest) < 260


@pytest.mark.skipif(sys.platform != "linux", reason="a script stands in for the browser")
def test_the_launcher_opens_the_report_but_never_a_stale_one(root, monkeypatch):
    put(root, "browser", f'#!/bin/sh\necho "$1" >> {root}/opened\n')
    (root / "browser").chmod(0o755)
    monkeypatch.setenv("BROWSER", str(root / "browser"))
    assert subprocess.run([root / "run.sh"], capture_output=True).returncode == 0
    put(root, "config/config.yaml", "series: {a: {limt: 5}}")
    stopped = subprocess.run([root / "run.sh"], capture_output=True, text=True)
    assert (stopped.returncode, 'Did you mean "limit"' in stopped.stderr) == (1, True)
    assert "Traceback" not in stopped.stderr
    assert (root / "opened").read_text(encoding="utf-8").split() == [(root / "results/report.html").as_uri()]


def test_run_py_asks_the_windows_launcher_for_a_python_that_snakemake_installs_on():
    choose = runpy.run_path(str(Path(__file__).parents[2] / "run.py"))["suitable_python"]
    installed = {sys.executable: "3.14", "-3.12": "3.12"}
    choose.__globals__["version_of"] = lambda command: installed.get(command[-1], "")
    assert choose(windows=True) == ["py", "-3.12"]
    installed[sys.executable] = "3.13"
    assert choose(windows=True, versions=("3.12",)) == ["py", "-3.12"]
    installed[sys.executable] = "3.14"
    del installed["-3.12"]
    with pytest.raises(SystemExit, match=r"OpenSees needs Python 3\.12"):
        choose(windows=True, versions=("3.12",))
    with pytest.raises(SystemExit, match=r"Install Python 3\.13"):
        choose(windows=True)


@pytest.mark.parametrize("code_page", ["cp932", "cp1252"])
def test_help_is_printed_in_any_code_page(code_page):
    command, environment = (
        [sys.executable, "-m", "shiguchi", "fit", "--help"],
        {"PYTHONIOENCODING": code_page},
    )
    shown = subprocess.run(command, capture_output=True, env=os.environ | environment, check=True).stdout
    assert (b"--zero load|displacement" in shown, b"<bool>" in shown) == (True, False)


@pytest.mark.skipif(os.name == "nt", reason="stops and kills a process group")
def test_a_second_run_is_refused_and_a_killed_one_needs_no_unlocking(tmp_path):
    root = tmp_path / "killed"
    add_series(root, "a")
    clean = shutil.copytree(root, tmp_path / "clean")
    command = [sys.executable, "-m", "shiguchi", "run", root]
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL) as first:
        while first.poll() is None and not any(root.glob("logs/plot/*")):
            time.sleep(0.02)
        os.killpg(first.pid, signal.SIGSTOP)
        second = shiguchi("run", root)
        os.killpg(first.pid, signal.SIGKILL)
    assert (second.returncode, "Another run is active" in second.stderr) == (1, True)
    assert shiguchi("run", root, "--", "--cores", "2").returncode == 0
    run_here(clean)
    assert contents(root / "results") == contents(clean / "results")


def test_init_overwrites_nothing(tmp_path):
    put(tmp_path, "config/config.yaml", "language: ja")
    assert shiguchi("init", tmp_path, "--example").returncode == 1
    assert shiguchi("init", tmp_path).returncode == 0
    assert (tmp_path / "config/config.yaml").read_text(encoding="utf-8") == "language: ja"


def test_fit_prints_rows_and_draws(tmp_path):
    path = write(tmp_path / "t.csv", WORKED[0], 1000 * WORKED[1], "a,b")
    flags = ["--load", "2", "--load-unit", "N", "--displacement", "a", "--displacement-unit", "mm"]
    done = shiguchi("fit", path, *flags, "--limit", "12", "--json", "--plot", tmp_path / "t.svg")
    (found,) = json.loads(done.stdout)
    assert (found["specimen"], found["Py"], found["flags"], found["sheet"]) == (
        "t",
        approx(5),
        "limited",
        None,
    )
    assert "<svg" in (tmp_path / "t.svg").read_text(encoding="utf-8")
    turned = write(tmp_path / "turned.csv", 100 - WORKED[0], -1000 * WORKED[1], "a,b")
    flags += ["--zero", "displacement", "--sign", "displacement", "--sign", "load"]
    assert "6.108 kN" in shiguchi("fit", turned, *flags).stdout
    unread = shiguchi("fit", path)
    assert (unread.returncode, "--load" in unread.stderr, unread.stdout) == (1, True, "")
