"""The launchers of a campaign that has moved to another PC."""

import os
import shlex
import subprocess
import sys

import pytest
from campaigns import put

from shiguchi.campaign import folders, launchers

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it runs run.sh")
RELEASED_SHELL = """#!/bin/sh
python=/home/pc1/shiguchi/.venv/bin/python
[ -x "$python" ] || python=python3
exec "$python" -P -m shiguchi run --open "$(dirname "$0")"
"""
RELEASED_BATCH = b"""@echo off\r
set "python=C:\\Users\\pc1\\shiguchi\\.venv\\Scripts\\python.exe"\r
if not exist "%python%" set "python=py"\r
"%python%" -P -m shiguchi review "%~dp0."\r
if errorlevel 1 pause\r
"""


def program(path, code):
    put(path.parent, path.name, f"#!/bin/sh\n{code}\n")
    path.chmod(0o755)


@pytest.fixture
def moved(tmp_path, monkeypatch):
    """A campaign from a PC whose Python is not here. The `python3` of this PC has no shiguchi."""
    with monkeypatch.context() as first_pc:
        first_pc.setattr(sys, "executable", "/home/pc 1/.venv/bin/python")
        folders.create(tmp_path / "my lab's", example=False)
    program(tmp_path / "bin/python3", "echo No module named shiguchi >&2; exit 1")
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}/usr/bin{os.pathsep}/bin")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))
    return tmp_path / "my lab's"


def start(launcher):
    return subprocess.run([launcher], capture_output=True, encoding="utf-8")


@on_linux
def test_without_shiguchi_a_launcher_says_what_to_do_in_both_languages(moved):
    done = start(moved / "run.sh")
    assert (done.returncode, "No module named" in done.stderr) == (1, False)
    assert all(words in done.stderr for words in ("was not found", "見つかりません", "run.py install"))


@on_linux
def test_a_launcher_finds_the_installation_that_this_pc_has_noted(moved, tmp_path, monkeypatch):
    program(tmp_path / "pc 2/python", 'echo "$@"')
    monkeypatch.setattr(sys, "executable", str(tmp_path / "pc 2/python"))
    launchers.note_this_python()
    assert start(moved / "review.sh").stdout == f"-P -m shiguchi review {moved}\n"


@on_linux
def test_a_launcher_finds_the_command_on_the_path(moved, tmp_path):
    program(tmp_path / "bin/shiguchi", 'echo "$@"')
    assert start(moved / "run.sh").stdout == f"run --open {moved}\n"


@on_linux
def test_init_renews_stale_launchers_but_no_edited_one(moved):
    put(moved, "run.sh", RELEASED_SHELL)
    (moved / "review.bat").write_bytes(RELEASED_BATCH)
    (moved / "run.bat").write_bytes(mine := (moved / "run.bat").read_bytes() + b"rem my own line\r\n")
    assert sorted(folders.create(moved, example=False).renewed) == ["review.bat", "review.sh", "run.sh"]
    for name in ("run.sh", "review.sh"):
        assert f"python={shlex.quote(sys.executable)}\n" in (moved / name).read_text(encoding="utf-8")
        assert os.access(moved / name, os.X_OK)
    batch = (moved / "review.bat").read_text(encoding="cp932")
    assert all(words in batch for words in (r"C:\Users\pc1", "was not found", "見つかりません"))
    assert (moved / "run.bat").read_bytes() == mine
    assert folders.create(moved, example=False).renewed == []


@on_linux
def test_init_keeps_a_python_that_is_on_this_pc(moved, tmp_path):
    program(chosen := tmp_path / "chosen/python", "")
    put(moved, "run.sh", RELEASED_SHELL.replace("/home/pc1/shiguchi/.venv/bin/python", str(chosen)))
    folders.create(moved, example=False)
    assert str(chosen) in (moved / "run.sh").read_text(encoding="utf-8")


def test_no_japanese_letter_of_a_batch_file_is_a_sign_of_cmd_in_another_code_page():
    for line in launchers.launchers()["run.bat"].splitlines():
        if line.startswith(b"echo"):
            assert not set(line) & set(b"|&<>^%")
