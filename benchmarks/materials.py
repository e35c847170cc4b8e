"""Calibrates OpenSees materials to real records, and prints the tables of docs/opensees.md.

python benchmarks/materials.py LAB_DATA [SHEETS]

LAB_DATA holds the campaigns `campaign/` and `screws/`. A line with each record's errors and checks comes
first. A contact sheet of each set's loops is written to the folder SHEETS. Times are processor times, with
the child process; Windows does not report that one.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from statistics import median
from time import process_time

from matplotlib.figure import Figure

from shiguchi.analysis.materials import cyclic_history
from shiguchi.analysis.series.sources import readable_records
from shiguchi.campaign.plan import Plan
from shiguchi.config.loading import load_config
from shiguchi.opensees import replayer
from shiguchi.opensees.calibration import calibrate
from shiguchi.opensees.fits import MaterialFit
from shiguchi.opensees.history import Errors, History
from shiguchi.opensees.materials import MATERIALS

SETS = {
    "campaign": (("No", "AS1R", "SPC"), {"pinching4": 5.5, "saws": 7.7, "dowel-type": 4.3}),
    "screws": (("O", "P"), {"pinching4": 8.7, "saws": 10.7, "dowel-type": 9}),
}
"""For each set: how the names of its records start, and the target of the median rms in per cent."""
REPLAYS = 30
CHECKS = ("step-dependent", "creates-energy", "force-jumps", "analysis-stopped")
ERROR_HEADINGS = (
    "Median `rms` (worst), %",
    "Target",
    "Worst energy, %",
    "Worst peak, %",
    "Time in replays (worst)",
)


@dataclass(frozen=True)
class Timed:
    fit: MaterialFit
    errors: Errors
    replays: float
    """The time of the fit, counted in plain replays of the fitted material in this process."""


def histories(root: Path, starts: tuple[str, ...]) -> Iterator[tuple[str, History]]:
    """Read the cyclic records of a campaign whose names begin with one of `starts`."""
    for job in Plan(root, load_config(root)).series.values():
        for name, record in readable_records(job.task, root).items():
            history = cyclic_history(record) if name.startswith(starts) else None
            if history is not None:
                yield name, history


def timed(material: str, name: str, history: History) -> Timed:
    """Fit one record, and print its line."""
    start = sum(os.times()[:4])
    fit = calibrate(material, name, {name: history})
    seconds = sum(os.times()[:4]) - start

    ops = replayer.load()
    path = history.displacement.tolist()
    start = process_time()
    for _ in range(REPLAYS):
        replayer.replay(ops, fit.command, path)
    replays = seconds / (process_time() - start) * REPLAYS

    errors = fit.errors
    assert errors
    print(
        f"{name:12}{material:11} rms {errors.rms:5.1%}, energy {errors.energy:+5.1%},"
        f" peak {errors.peak:+6.1%},"
        f" least damping {fit.least_damping:+6.2%}, greatest jump {fit.greatest_jump:5.2%},"
        f" trial {'finished' if fit.converged else 'STOPPED'}, {seconds:.1f} s, {replays:.0f} replays",
        *fit.flags,
        flush=True,
    )
    return Timed(fit, errors, replays)


def error_cells(results: Sequence[Timed], target: float) -> list[str]:
    rms = [100 * each.errors.rms for each in results]
    replays = [each.replays for each in results]
    return [
        f"{median(rms):.1f} ({max(rms):.1f})",
        f"{target:g}, {'met' if median(rms) <= target else '**missed**'}",
        f"{100 * max(abs(each.errors.energy) for each in results):.1f}",
        f"{100 * max(abs(each.errors.peak) for each in results):.1f}",
        f"{median(replays):,.0f} ({max(replays):,.0f})",
    ]


def check_cells(results: Sequence[Timed]) -> list[str]:
    """Count the fits that each check flagged."""
    return [str(sum(flag in each.fit.flags for each in results)) for flag in CHECKS]


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    headings = ("Records", "Material", *headings)
    print("\n| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |")


def contact_sheet(results: Sequence[Timed], path: Path) -> None:
    """Draw each test's loops in grey, and its material's in red."""
    rows = ceil(len(results) / 6)
    figure = Figure((21, 3 * rows), layout="constrained")
    for number, result in enumerate(results, 1):
        fit = result.fit
        history = fit.histories[fit.specimen]
        axes = figure.add_subplot(rows, 6, number)
        axes.plot(history.displacement, history.load, color="0.6", linewidth=0.7)
        axes.plot(history.displacement, fit.forces[fit.specimen], color="C3", linewidth=0.6)
        axes.set_title(f"{fit.specimen}: {result.errors.rms:.1%} {' '.join(fit.flags)}", size=9)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90)


def main(folder: str, sheets: str = "") -> None:
    error_rows = []
    check_rows = []
    for name, (starts, targets) in SETS.items():
        records = dict(histories(Path(folder) / name, starts))
        for material, target in targets.items():
            results = [timed(material, specimen, history) for specimen, history in records.items()]
            head = [f"{len(results)} of `{name}`", MATERIALS[material].name]
            error_rows.append(head + error_cells(results, target))
            check_rows.append(head + check_cells(results))
            if sheets:
                contact_sheet(results, Path(sheets) / f"{name}-{material}.png")
    print_table(ERROR_HEADINGS, error_rows)
    print_table([f"`{flag}`" for flag in CHECKS], check_rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
