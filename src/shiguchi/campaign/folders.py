"""Makes a new campaign, and starts the workflow in one."""

import gc
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from shiguchi.campaign.launchers import launchers
from shiguchi.config.loading import CONFIG
from shiguchi.text import InputError, Text

PACKAGE = Path(__file__).resolve().parents[1]
_BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
"""The wheel's copy of the workflow and the example, or else the checkout."""
WORKFLOW = _BUNDLE / "workflow"
SCRIPTS = WORKFLOW / "scripts"
TUTORIAL_FILES = PACKAGE / "campaign" / "tutorial-files"
_PROFILE = Path("profiles", "default")
_SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
_SNAKEFILE = """# raw/ → results/, by the installed shiguchi. The settings are in config/config.yaml.

from shiguchi.campaign.folders import snakefile


include: snakefile()


rule results:
    input:
        rules.all.input,
        # The outputs of your own rules go here.
"""
_CONFIG = """# A file whose header names its columns and units needs no settings.
format: 1
# language: ja                # English otherwise

series:
#  "wall-*":                  # a folder in raw/, or a glob
#    kind: wall
#    length_m: 1.82
#    load: {column: CH_000, unit: kgf}
#    displacement: {difference: [d1, d2], unit: mm, over_mm: 2425}
#    exclude: {wall-3: gauge came loose}
"""


def snakefile() -> str:
    """Every campaign's Snakefile calls this, so its name and place are a public promise."""
    return str(_BUNDLE / "Snakefile")


@contextmanager
def importing() -> Iterator[None]:
    """Imported modules are never freed. Searching them for garbage would take a fifth of a short run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def create(root: Path, *, example: bool, tutorial: bool = False) -> list[str]:
    """Nothing is overwritten. Returns the files that were there already."""
    if example and ((root / CONFIG).exists() or any((root / "raw").glob("*"))):
        raise InputError(Text("It holds a campaign already. Make the example in a new folder."))
    files = {
        "Snakefile": _SNAKEFILE.encode(),
        CONFIG: _CONFIG.encode(),
        ".gitignore": b"/results/\n/logs/\n.shiguchi/\n.snakemake/\n",
    } | launchers()
    copied = [*_BUNDLE.glob("profiles/*/config.yaml"), *(_BUNDLE.glob("config/*.*") if example else [])]
    files |= {path.relative_to(_BUNDLE).as_posix(): path.read_bytes() for path in copied}
    for path in TUTORIAL_FILES.glob("*/*.csv") if tutorial else ():
        files[path.relative_to(TUTORIAL_FILES.parent).as_posix()] = path.read_bytes()
    kept = [name for name in files if (root / name).exists()]
    for name in files.keys() - kept:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch(0o777 if files[name].startswith(b"#!") else 0o666)
        (root / name).write_bytes(files[name])
    (root / "raw").mkdir(exist_ok=True)
    if example:
        shutil.copytree(_BUNDLE / "raw", root / "raw", dirs_exist_ok=True, copy_function=shutil.copyfile)
    return kept


def own_code(root: Path) -> dict[str, bytes]:
    """The files that would make a run do more than shiguchi's own workflow."""

    def statements(data: bytes) -> list[bytes]:
        lines = (line.partition(b"#")[0].rstrip() for line in data.splitlines())
        # Comments do not count, except one that sets the file's encoding.
        return [line for line in lines if line] + re.findall(rb"coding[:=]", data)

    found = {}
    own = _snakefile_in(root)
    if (
        own
        and not own.samefile(snakefile())
        and statements(own.read_bytes()) != statements(_SNAKEFILE.encode())
    ):
        found[own.relative_to(root).as_posix()] = own.read_bytes()
    # A profile can name another Snakefile, or a command.
    usual = {*statements((_BUNDLE / _PROFILE / "config.yaml").read_bytes()), b"rerun-triggers: mtime"}
    for path in filter(Path.is_file, sorted((root / _PROFILE).glob("[!.]*"))):
        if not usual.issuperset(statements(data := path.read_bytes())):
            found[path.relative_to(root).as_posix()] = data
    return found


def _snakefile_in(root: Path) -> Path | None:
    return next((root / name for name in _SNAKEFILES if (root / name).is_file()), None)


def run(root: Path, arguments: Sequence[str]) -> None:
    """With the campaign's own Snakefile and profile, if it has them. Ends with Snakemake's exit code."""
    if not (root / "raw").is_dir():
        raise InputError(Text("It has no raw/ folder. Make a campaign with: shiguchi init DIR"))
    with importing():
        from snakemake.cli import main

    os.chdir(root)
    profile = _PROFILE if _PROFILE.is_dir() else _BUNDLE / _PROFILE
    main(
        [
            "--snakefile",
            str(_snakefile_in(Path()) or snakefile()),
            "--workflow-profile",
            str(profile),
            *arguments,
        ]
    )
