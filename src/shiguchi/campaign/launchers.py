"""Files to double-click, for those who never open a terminal.

A campaign moves between PCs, so a launcher takes the first shiguchi that starts: the one that wrote it, the
one that `note_this_python` has noted on this PC, and then those on the PATH.
"""

import os
import re
import shlex
import sys
from contextlib import suppress
from pathlib import Path

from shiguchi.campaign.safe_writing import write_whole

_COMMANDS = {"run": "run --open", "review": "review"}
_ON_WINDOWS = os.name == "nt"
_PYTHON = b"<python>"

# -P keeps a lab's own modules out. cmd.exe reads each line in the console's code page, which is 932 in Japan.
# The window of run.bat stays open, because the run's last lines may list a P0 that has changed.
_BATCH = r"""@echo off
setlocal
set "python=<python>"
set shiguchi="%python%" -P -m shiguchi
%shiguchi% --version >nul 2>nul
if %errorlevel%==0 goto found

if exist "%LOCALAPPDATA%\shiguchi\python.txt" set /p python=<"%LOCALAPPDATA%\shiguchi\python.txt"
set shiguchi="%python%" -P -m shiguchi
%shiguchi% --version >nul 2>nul
if %errorlevel%==0 goto found

set shiguchi=shiguchi.exe
%shiguchi% --version >nul 2>nul
if %errorlevel%==0 goto found

set shiguchi=py.exe -P -m shiguchi
%shiguchi% --version >nul 2>nul
if %errorlevel%==0 goto found

set shiguchi=python.exe -P -m shiguchi
%shiguchi% --version >nul 2>nul
if not %errorlevel%==0 goto missing

:found
%shiguchi% <command> "%~dp0."
set code=%errorlevel%
<pause>
exit /b %code%

:missing
chcp 932 >nul 2>nul
echo shiguchi was not found on this PC.
echo Download shiguchi, and double-click "install" in its folder. Then start this file again.
echo この PC には shiguchi が見つかりません。
echo shiguchi を入手し、その中の install を実行してから、もう一度このファイルを開いてください。
pause
exit /b 1
"""
_PAUSES = {"run": "pause", "review": "if not %code%==0 pause"}
_SHELL = """#!/bin/sh
python=<python>
folder=$(dirname "$0")
noted=$(cat "${XDG_CONFIG_HOME:-$HOME/.config}/shiguchi/python.txt" 2>/dev/null)

start() {
    if "$@" --version >/dev/null 2>&1; then
        exec "$@" <command> "$folder"
    fi
}

start "$python" -P -m shiguchi
start "$noted" -P -m shiguchi
start shiguchi
start python3 -P -m shiguchi

echo 'shiguchi was not found on this computer.' >&2
echo 'Download shiguchi, and run "python3 run.py install" in its folder. Then start this file again.' >&2
echo 'このコンピューターには shiguchi が見つかりません。' >&2
echo 'shiguchi を入手して python3 run.py install を実行し、もう一度このファイルを開いてください。' >&2
exit 1
"""
_EARLIER_BATCH = """@echo off
set "python=<python>"
if not exist "%python%" set "python=py"
"%python%" -P -m shiguchi <command> "%~dp0."
if errorlevel 1 pause
"""
_EARLIER_SHELL = """#!/bin/sh
python=<python>
[ -x "$python" ] || python=python3
exec "$python" -P -m shiguchi <command> "$(dirname "$0")"
"""
_EARLIER_FORMS = (
    _EARLIER_BATCH,
    _EARLIER_SHELL,
    _EARLIER_BATCH.replace(" -P", ""),
    _EARLIER_SHELL.replace(" -P", ""),
)
"""What earlier releases wrote. When a launcher's text changes, add the old text here."""


def launchers() -> dict[str, bytes]:
    """Return the launchers by file name. Those for Windows are always among them, as a lab shares folders."""
    return {name: _launcher(name, _this_python(name)) for name in _names()}


def renewed_launcher(path: Path) -> bytes | None:
    """Return the launcher as it should be now. None if it is so already, was edited, or is no launcher."""
    if path.name not in _names():
        return None
    data = path.read_bytes()
    python = _python_if_unedited(path.name, data)
    if python is None:
        return None
    if _is_for_this_system(path.name) and not _is_on_this_pc(python):
        python = _this_python(path.name)
    renewed = _launcher(path.name, python)
    if renewed == data:
        return None
    return renewed


def note_this_python() -> None:
    """Note in the user's settings where shiguchi is installed, for launchers that another PC wrote."""
    with suppress(OSError, KeyError, RuntimeError):  # without the note, a launcher says what to do
        if _ON_WINDOWS:
            settings = Path(os.environ["LOCALAPPDATA"])
            python = sys.executable.encode("oem", "replace")
        else:
            settings = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
            python = os.fsencode(sys.executable)
        write_whole(settings / "shiguchi" / "python.txt", python + os.linesep.encode())


def _names() -> list[str]:
    endings = ["bat"]
    if sys.platform == "darwin":
        endings.append("command")
    elif not _ON_WINDOWS:
        endings.append("sh")
    return [f"{stem}.{ending}" for stem in _COMMANDS for ending in endings]


def _is_batch(name: str) -> bool:
    return name.endswith(".bat")


def _is_for_this_system(name: str) -> bool:
    return _is_batch(name) == _ON_WINDOWS


def _this_python(name: str) -> bytes:
    """Return this Python's path, quoted as the launcher of that name needs it."""
    if not _is_for_this_system(name):
        return b"py"
    if _ON_WINDOWS:
        return sys.executable.replace("%", "%%").encode("oem", "replace")
    return os.fsencode(shlex.quote(sys.executable))


def _is_on_this_pc(quoted_python: bytes) -> bool:
    if _ON_WINDOWS:
        path = quoted_python.decode("oem", "replace").replace("%%", "%")
    else:
        path = os.fsdecode(quoted_python.strip(b"'"))
    return os.access(path, os.X_OK)


def _launcher(name: str, python: bytes) -> bytes:
    if _is_batch(name):
        return _filled(_BATCH, name).replace(b"\n", b"\r\n").replace(_PYTHON, python)
    return _filled(_SHELL, name).replace(_PYTHON, python)


def _filled(form: str, name: str) -> bytes:
    """Return the form with all but its Python filled in."""
    stem = Path(name).stem
    text = form.replace("<command>", _COMMANDS[stem]).replace("<pause>", _PAUSES[stem])
    return text.encode("cp932" if _is_batch(name) else "utf-8")


def _python_if_unedited(name: str, data: bytes) -> bytes | None:
    """Return the Python that the launcher names, if all its other text is as some release wrote it."""
    current_form = _BATCH if _is_batch(name) else _SHELL
    for form in (current_form, *_EARLIER_FORMS):
        before, _, after = _filled(form, name).partition(_PYTHON)
        match = re.fullmatch(re.escape(before) + b"(.*)" + re.escape(after), data.replace(b"\r\n", b"\n"))
        if match:
            return match[1]
    return None
