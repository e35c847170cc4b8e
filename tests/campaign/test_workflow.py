"""The commands, in processes of their own, through Snakemake."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
from campaigns import add_series, contents, put, row, run_here, shiguchi
from pytest import approx
from synthetic import WORKED, write


def snakemake(root):
    return subprocess.run([sys.executable, "-m", "snakemake"], cwd=root, capture_output=True, text=True)


def test_a_new_campaign_runs_reruns_and_fails_until_its_file_is_mended(tmp_path):
    root = tmp_path / "my {lab} 試験"
    assert shiguchi("init", root).returncode == 0
    add_series(root, "{a} b's")
    put(root, "raw/{a} b's/bad.csv", "x,y\n0,0\n1,2\n2,3\n3,3\n")
    for _ in range(2):
        failed = shiguchi("run", root)
        assert failed.returncode == 1
        assert "bad.csv" in failed.stderr
        assert "Traceback" not in failed.stderr
    assert row(root, "specimens")["Py"] == approx(6.10811, rel=1e-5)

    (root / "raw/{a} b's/bad.csv").unlink()
    mended = snakemake(root)
    assert (mended.returncode, "Problems: 0" in mended.stderr) == (0, True)
    assert len(mended.stderr.splitlines()) < 15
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
    assert (second.returncode, "Another run is at work" in second.stderr) == (1, True)
    assert shiguchi("run", root, "--", "--cores", "2").returncode == 0
    run_here(clean)
    assert contents(root / "results") == contents(clean / "results")


def test_an_invalid_config_stops_the_run_with_its_cure(tmp_path):
    add_series(tmp_path, "a")
    put(tmp_path, "config/config.yaml", "series: {a: {limt: 5}}")
    stopped = shiguchi("run", tmp_path)
    assert (stopped.returncode, 'Did you mean "limit"' in stopped.stderr) == (1, True)
    assert "Traceback" not in stopped.stderr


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
    assert "6.108 kN" in shiguchi("fit", path, *flags).stdout
    unread = shiguchi("fit", path)
    assert (unread.returncode, "--load" in unread.stderr, unread.stdout) == (1, True, "")
