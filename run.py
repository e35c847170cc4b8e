"""Runs shiguchi on a machine that has only Python.

python run.py [SNAKEMAKE ARGS]     the analysis
python run.py install              only installs, and makes the folders of docs/tutorial.md
python run.py install opensees     the same, with OpenSees
python run.py test [PYTEST ARGS]   lint, types and tests
"""

from __future__ import annotations  # this file is what an old Python meets first

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Snakemake needs the package `immutables`, which from 3.14 on has to be compiled.
VERSIONS = ("3.13", "3.12", "3.11")
OPENSEES_ON_WINDOWS = ("3.12",)
_INSTALLING = "インストールしています。初回だけ数分かかります。"
_FAILED = "インストールに失敗しました。インターネット接続を確かめて、もう一度実行してください。"


def both(english: str, japanese: str) -> str:
    """Join both languages, as shiguchi is not installed yet. Japanese that cannot be printed is left out."""
    try:
        japanese.encode(sys.stdout.encoding)
    except UnicodeError:
        return english
    return f"{english}\n{japanese}"


def python(*arguments: str) -> int:
    """Run a module with the Python of .venv, and return its exit code."""
    return subprocess.run([str(PYTHON), "-P", "-m", *arguments], cwd=ROOT, check=False).returncode


def version_of(command: list[str]) -> str:
    """Return the version, such as "3.12", or "" if there is no such Python."""
    try:
        asked = [*command, "-c", "import sys; print(*sys.version_info[:2], sep='.')"]
        return subprocess.run(asked, input=b"", capture_output=True, check=True).stdout.decode().strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def suitable_python(windows: bool = os.name == "nt", versions: tuple[str, ...] = VERSIONS) -> list[str]:
    """Return the command of a Python of one of these versions, or exit and say which to install."""
    commands = [[sys.executable]]
    for version in versions:
        commands.append(["py", f"-{version}"] if windows else [f"python{version}"])
    for command in commands:
        if version_of(command) in versions:
            return command
    if versions == OPENSEES_ON_WINDOWS:
        sys.exit(
            "On Windows, OpenSees needs Python 3.12. Install its 64-bit version from"
            " https://www.python.org/downloads/ (your other Pythons can stay), then run this again."
        )
    if sys.version_info[:2] > (3, 13) and not windows:  # where a compiler is usually at hand
        return [sys.executable]
    sys.exit(
        f"shiguchi needs Python {VERSIONS[-1]} to {VERSIONS[0]}. Install Python {VERSIONS[0]} from"
        " https://www.python.org/downloads/ (your other Pythons can stay), then run this again."
    )


def make_venv(versions: tuple[str, ...]) -> None:
    """Make .venv anew, unless its Python is of one of these versions."""
    if version_of([str(PYTHON)]) in versions:
        return
    command = [*suitable_python(versions=versions), "-m", "venv", "--clear", str(VENV)]
    if subprocess.run(command, check=False).returncode:
        sys.exit("The folder .venv could not be made: see above.")


def install(extra: str, *, optional: bool = False) -> None:
    """Install into .venv. This is repeated only if the dependencies have changed or the folder has moved."""
    stamp = VENV / f"installed{extra}"
    lists = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    wanted = hashlib.sha256(lists + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    make_venv(VERSIONS)
    print(both("Installing into .venv. This takes a few minutes, once.", _INSTALLING), flush=True)
    options = ("--quiet", "--disable-pip-version-check", "--constraint", "constraints.txt")
    if python("pip", "install", *options, "--editable", f".{extra}"):
        if optional:
            print(f"The extra {extra} cannot be installed here. Its tests will be skipped.", flush=True)
            return
        sys.exit(both("The installation failed: see above. Check the network, then run this again.", _FAILED))
    stamp.write_text(wanted, encoding="ascii")


def make_folders() -> int:
    """Make an empty campaign to copy, and the tutorial's. With their launchers, no terminal is needed."""
    empty = [str(PYTHON), "-P", "-m", "shiguchi", "init", str(ROOT / "new-campaign")]
    made = subprocess.run(empty, stdout=subprocess.DEVNULL, check=False)
    if made.returncode:
        return made.returncode
    return python("shiguchi", "init", str(ROOT / "tutorial"), "--tutorial")


def run_checks(pytest_arguments: list[str]) -> int:
    """Run the linters, mypy and the tests, and return the exit code."""
    install("[test]")
    install("[opensees]", optional=True)
    checks = [
        ("ruff", "check"),
        ("ruff", "format", "--check"),
        ("snakefmt", "--check", "Snakefile", "workflow"),
        ("mypy",),
        ("pytest", "--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadgroup", *pytest_arguments),
    ]
    failed = [check[0] for check in checks if python(*check)]
    if failed:
        print("Failed:", ", ".join(failed))
        return 1
    return 0


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["test"]:
        return run_checks(arguments[1:])
    if arguments == ["install", "opensees"]:
        if os.name == "nt":
            make_venv(OPENSEES_ON_WINDOWS)
        install("")
        install("[opensees]")
        return make_folders()
    install("")
    if arguments == ["install"]:
        return make_folders()
    return python("snakemake", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
