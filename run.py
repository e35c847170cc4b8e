"""Runs shiguchi on a machine that has only Python.

python run.py [SNAKEMAKE ARGS]     the analysis
python run.py test [PYTEST ARGS]   lint, types and tests
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(*arguments: str) -> int:
    return subprocess.run([str(PYTHON), "-m", *arguments], cwd=ROOT, check=False).returncode


def install(extra: str) -> None:
    """Again only when the dependencies have changed or the folder has moved."""
    stamp = VENV / f"installed{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    if python("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extra}"):
        sys.exit("The installation failed: see above. Check the network, then run this again.")
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an old Python meets first
        sys.exit("shiguchi needs Python 3.11 or later.")
    if arguments[:1] != ["test"]:
        install("")
        return python("snakemake", *arguments)
    install("[test]")
    checks = [
        ("ruff", "check"),
        ("ruff", "format", "--check"),
        ("snakefmt", "--check", "Snakefile", "workflow"),
        ("mypy",),
        ("pytest", "--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadgroup", *arguments[1:]),
    ]
    failed = [check[0] for check in checks if python(*check)]
    if failed:
        print("Failed:", ", ".join(failed))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
