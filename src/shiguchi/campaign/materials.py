"""The jobs for the OpenSees materials of one series."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from subprocess import list2cmdline
from typing import Any

from shiguchi.analysis.materials import SpecimensTask, WholeSeriesTask
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.campaign.jobs import Job
from shiguchi.files.raw_file import RawFile
from shiguchi.opensees.fits import MaterialFit
from shiguchi.opensees.scripts import python_script, tcl_script
from shiguchi.opensees.study import replays
from shiguchi.reporting.names import digest, file_names
from shiguchi.reporting.tables.results import csv_bytes
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.text import Text

_ON_WINDOWS = "3.12"
"""The only Python for which OpenSees is built on Windows."""


@dataclass(frozen=True)
class ScriptsTask:
    """What the job that writes a series' scripts needs, beside the series and its fits."""

    folder: str
    version: str
    """The version of OpenSees."""
    height_mm: float | None = None
    """The height that a wall's drift was divided by, if the series' keys give one."""


def missing_engine(series: str, cause: Text) -> Problem:
    """Make the problem of a series whose materials need OpenSees, with steps that install it."""
    version = "{}.{}".format(*sys.version_info)
    advice = installing(sys.platform, version, Path(sys.executable))
    text = Text("No OpenSees material was fitted. {cause} {advice}", cause=cause, advice=advice)
    return Problem(f"raw/{series}", text)


def installing(platform: str, version: str, python: Path) -> Text:
    """Say how to install OpenSees for a Python of this version."""
    if platform != "win32" or version == _ON_WINDOWS:
        return Text(
            "Install openseespy (the extra opensees) with this command, or remove the key:\n{command}",
            command=list2cmdline([str(python), "-m", "pip", "install", "openseespy"]),
        )
    # pip would install it for this Python too, but it would not load.
    run_py = python.parent.parent.with_name("run.py")  # beside .venv/Scripts/python.exe
    script = str(run_py) if run_py.is_file() else "run.py"
    return Text(
        "On Windows, OpenSees needs Python 3.12, and this is Python {version}. Remove the key, or do these"
        " steps. 1. Install Python 3.12 (64-bit) from python.org. Your other Pythons can stay."
        " 2. Close shiguchi. 3. Install openseespy with this command, in shiguchi's folder:\n{command}",
        version=version,
        command=list2cmdline(["py", f"-{_ON_WINDOWS}", script, "install", "opensees"]),
    )


def material_jobs(
    fit: Job[SeriesTask], files: Sequence[RawFile], materials: Sequence[str], task: ScriptsTask
) -> list[Job[Any]]:
    """List the jobs that calibrate each material, and a last one that writes the results.

    Only the last needs `fit`, so a new description or α calibrates nothing again.
    """

    def scripts_task(_: object) -> ScriptsTask:
        return replace(task, height_mm=fit.task.settings.displacement.divisor_mm)

    jobs: list[Job[Any]] = []
    for material in materials:
        jobs += _calibrations(fit, files, material, task.version)
    makes = tuple(f"opensees/{task.folder}{ending}" for ending in (".py", ".tcl", "/"))
    return [*jobs, Job(fit.root, "opensees", fit.subject, fit.name, scripts_task, (), (fit, *jobs), makes)]


def material_files(series: Series, fits: Sequence[MaterialFit], task: ScriptsTask) -> dict[str, bytes]:
    """Make a series' two scripts, and a table of replayed forces for each specimen, by their paths."""
    if not fits:
        return {}
    place = f"opensees/{task.folder}"
    files = {
        f"{place}.py": python_script(series, fits, task.version, task.height_mm).encode(),
        f"{place}.tcl": tcl_script(series, fits, task.version, task.height_mm).encode(),
    }
    tables = {name: csv_bytes(head, rows) for name, head, rows in replays(series, fits)}
    for name, stem in file_names(tables).items():
        files[f"{place}/{stem}.csv"] = tables[name]
    return files


def _calibrations(
    fit: Job[SeriesTask], files: Sequence[RawFile], material: str, version: str
) -> Iterator[Job[Any]]:
    """Make the jobs of one material: one for each file, and then one for the whole series."""

    def of_file(file: RawFile) -> Job[SpecimensTask]:
        def task(_: object) -> SpecimensTask:
            return SpecimensTask.of(material, version, fit.task, file)

        # The name is short, since Windows limits the length of a path.
        name = f"{fit.name}/{material}-{digest(file.label, 8)}"
        return Job(fit.root, "calibrate", f"{file.label}, {material}", name, task, (file.path,))

    def whole(_: object) -> WholeSeriesTask:
        return WholeSeriesTask.of(material, fit.task)

    own = tuple(of_file(file) for file in files)
    yield from own
    subject = f"{fit.subject}, {material}"
    yield Job(fit.root, "calibrate", subject, f"{fit.name}/{material}", whole, fit.files, own)
