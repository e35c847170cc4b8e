"""Makes a new campaign, and starts the workflow in one."""

import os
import re
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from shiguchi.campaign.installation import BUNDLE, PACKAGE, importing
from shiguchi.campaign.launchers import launchers, renewed_launcher
from shiguchi.campaign.run.workers import shared_workers
from shiguchi.campaign.safe_writing import DISK_FULL, write_whole
from shiguchi.decision import CONFIG
from shiguchi.text import InputError, Text

TUTORIAL_FILES = PACKAGE / "campaign" / "tutorial-files"
_PROFILE = Path("profiles", "default")
_USUAL_RULES = ("fit", "plot", "tables", "workbook", "report")
_LEAST_FREE_BYTES = 100_000
"""With less room than this, Snakemake fails before it reads the Snakefile, and prints tracebacks."""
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


@dataclass(frozen=True)
class Existing:
    """The files that `create` found in the folder."""

    kept: list[str]
    renewed: list[str]
    """Launchers that an earlier `init` wrote, and that nobody had edited."""


def snakefile() -> str:
    """Return the path of the workflow. Every campaign's Snakefile calls this, so it is a public promise."""
    return str(BUNDLE / "Snakefile")


def create(root: Path, *, example: bool, tutorial: bool = False) -> Existing:
    """Write the files of a campaign that are missing, and renew its launchers. No user's file is replaced."""
    files = _campaign_files(root, example=example, tutorial=tutorial)
    existing = Existing([], [])
    for name, data in files.items():
        path = root / name
        if not path.exists():
            _write(path, data)
            continue
        renewed = renewed_launcher(path)
        if renewed is None:
            existing.kept.append(name)
        else:
            _write(path, renewed)
            existing.renewed.append(name)
    (root / "raw").mkdir(exist_ok=True)
    if example:
        shutil.copytree(BUNDLE / "raw", root / "raw", dirs_exist_ok=True, copy_function=shutil.copyfile)
    return existing


def _campaign_files(root: Path, *, example: bool, tutorial: bool) -> dict[str, bytes]:
    if example and ((root / CONFIG).exists() or any((root / "raw").glob("*"))):
        raise InputError(Text("It holds a campaign already. Make the example in a new folder."))
    files = {
        "Snakefile": _SNAKEFILE.encode(),
        CONFIG: _CONFIG.encode(),
        ".gitignore": b"/results/\n/logs/\n.shiguchi/\n.snakemake/\n",
        **launchers(),
    }
    bundled = list(BUNDLE.glob("profiles/*/config.yaml"))
    if example:
        bundled += BUNDLE.glob("config/*.*")
    for path in bundled:
        files[path.relative_to(BUNDLE).as_posix()] = path.read_bytes()
    if tutorial:
        for path in TUTORIAL_FILES.glob("*/*.csv"):
            files[path.relative_to(TUTORIAL_FILES.parent).as_posix()] = path.read_bytes()
    return files


def _write(path: Path, data: bytes) -> None:
    write_whole(path, data)
    if data.startswith(b"#!"):
        mode = path.stat().st_mode
        readers = mode & 0o444
        with suppress(OSError):  # a USB stick has no such permissions
            path.chmod(mode | readers >> 2)  # whoever may read it may run it


def own_code(root: Path) -> dict[str, bytes]:
    """Return the files that would make a run do more than shiguchi's own workflow, by name."""
    found = {}
    own_snakefile = _snakefile_in(root)
    if own_snakefile is not None and not own_snakefile.samefile(snakefile()):
        data = own_snakefile.read_bytes()
        if _statements(data) != _statements(_SNAKEFILE.encode()):
            found[own_snakefile.relative_to(root).as_posix()] = data

    # A profile can name another Snakefile, or a command.
    usual = set(_statements((BUNDLE / _PROFILE / "config.yaml").read_bytes()))
    usual.add(b"rerun-triggers: mtime")  # the first release wrote this
    for path in sorted((root / _PROFILE).glob("[!.]*")):
        if not path.is_file():
            continue
        data = path.read_bytes()
        if not usual.issuperset(_statements(data)):
            found[path.relative_to(root).as_posix()] = data
    return found


def _statements(code: bytes) -> list[bytes]:
    """Return the lines without their comments. A comment that sets the file's encoding does count."""
    lines = [line.partition(b"#")[0].rstrip() for line in code.splitlines()]
    return [line for line in lines if line] + re.findall(rb"coding[:=]", code)


def _snakefile_in(root: Path) -> Path | None:
    for name in _SNAKEFILES:
        if (root / name).is_file():
            return root / name
    return None


def prepare() -> None:
    """Do the slow part of starting a run: start the workers, and import. No campaign's file is read."""
    shared_workers().warm_up(_USUAL_RULES)
    with importing():
        import snakemake.cli

        from shiguchi.campaign.checksums import code_digest
        from shiguchi.campaign.run import hooks  # noqa: F401

        snakemake.cli.get_argument_parser()  # it imports the plugins
        with suppress(ImportError):
            import_module("smart_open")  # Snakemake imports it when it opens the Snakefile
    code_digest()


def run(root: Path, arguments: Sequence[str], on_progress: Callable[[int, int], None] | None = None) -> None:
    """Run the workflow, with the campaign's own Snakefile and profile if it has them. Raises SystemExit.

    `on_progress` is called with the steps done and their total, in place of the terminal's lines.
    """
    if not (root / "raw").is_dir():
        raise InputError(Text("It has no raw/ folder. Make a campaign with: shiguchi init DIR"))
    usage = shutil.disk_usage(root)
    if usage.total and usage.free < _LEAST_FREE_BYTES:  # some network drives report no size
        raise InputError(DISK_FULL)
    prepare()
    from snakemake.cli import main

    from shiguchi.campaign.run import progress

    if on_progress is not None:
        progress.listeners.append(on_progress)
    os.chdir(root)
    own_snakefile = _snakefile_in(Path())
    profile = _PROFILE if _PROFILE.is_dir() else BUNDLE / _PROFILE
    main(["--snakefile", str(own_snakefile or snakefile()), "--workflow-profile", str(profile), *arguments])
