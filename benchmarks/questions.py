"""Times one series of synthetic walls, with a question on a third of them, at two sizes.

python benchmarks/questions.py [SPECIMENS]    (default: 15, and then ten times as many)

Ten times the specimens should take at most twelve times as long. docs/questions.md has the figures.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
import yaml
from numpy.typing import NDArray

from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.answers import with_reason
from shiguchi.config.sources import load_settings
from shiguchi.results.series import Series

Array = NDArray[np.float64]
Fault = Callable[[Array, Array], tuple[Array, Array]]
_AMPLITUDES = (1 / 450, 1 / 300, 1 / 200, 1 / 150, 1 / 100, 1 / 75, 1 / 50, 1 / 30, 1 / 15)  # rad
_ROWS_IN_A_STROKE = 60


def wall(random: np.random.Generator) -> tuple[Array, Array]:
    """Return the angles and loads of a reversed test with one pinched loop at each amplitude."""
    knee, strength = random.normal(0.006, 0.0002), random.normal(20, 0.6)

    def backbone(angle: Array) -> Array:
        softening = 1 - 12 * np.maximum(angle - 0.035, 0)
        return np.asarray(strength * (1 - np.exp(-angle / knee)) * softening)

    angles, loads, reached = [np.zeros(1)], [np.zeros(1)], 1e-9
    for amplitude in _AMPLITUDES:
        out = np.linspace(0, amplitude, _ROWS_IN_A_STROKE)[1:]
        loading = backbone(np.maximum(out, reached)) * np.minimum(out / reached, 1) ** 2
        back = np.linspace(amplitude, 0, _ROWS_IN_A_STROKE)[1:]
        for sign in (1, -1):
            angles += [sign * out, sign * back]
            loads += [sign * loading, sign * loading[-1] * (back / amplitude) ** 6]
        reached = amplitude
    return np.concatenate(angles), np.concatenate(loads)


def with_spike(angle: Array, load: Array) -> tuple[Array, Array]:
    return angle, np.where(np.arange(len(load)) == load.argmax(), 2 * load, load)


def with_drop(angle: Array, load: Array) -> tuple[Array, Array]:
    return angle, np.where((angle > 0.037) & (angle < 0.040), 0.7 * load, load)


def with_weak_side(angle: Array, load: Array) -> tuple[Array, Array]:
    return angle, np.where(angle < 0, 0.6 * load, load)


FAULTS: dict[str, Fault | None] = {
    "none": None,
    "a spike, which needs a correction": with_spike,
    "a drop, which needs an override": with_drop,
    "a weak side, which needs a setting": with_weak_side,
}


def write_series(root: Path, count: int, fault: Fault | None) -> None:
    """Write a campaign of one series. Every third specimen has the fault."""
    random = np.random.default_rng(0)
    folder = root / "raw" / "synthetic"
    folder.mkdir(parents=True)
    for number in range(count):
        record = wall(random)
        if fault and number % 3 == 0:
            record = fault(*record)
        table = np.column_stack(record)
        np.savetxt(
            folder / f"w-{number}.csv", table, "%.6g", ",", header="Angle (rad),Load (kN)", comments=""
        )
    (root / "config").mkdir()
    (root / "config" / "config.yaml").write_text("series: {synthetic: {length_m: 1.82}}", encoding="utf-8")


def accept_all(root: Path, series: Series) -> None:
    """Accept every question, as the review page would."""
    decisions = [decision for question in series.questions for decision in question.keeps]
    entries = {"series": {series.name: with_reason(decisions, "as seen")}}
    (root / "config" / "decisions.yaml").write_text(yaml.safe_dump(entries), encoding="utf-8")


def timed(root: Path, repeats: int) -> tuple[float, Series]:
    """Return the median processor time from the files to the answers, and the series."""
    task = Plan(root, *load_settings(root)).series["synthetic"].task
    times = []
    for _ in range(repeats):
        start = time.process_time()
        series = analyse(task, root)[0]
        times.append(time.process_time() - start)
    return median(times), series


def measure(count: int, fault: Fault | None, repeats: int) -> dict[str, tuple[float, int]]:
    """Return the seconds, and the number of specimens that are asked about, before and after accepting."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        write_series(root, count, fault)
        seconds, series = timed(root, repeats)
        asked = {part.specimen for question in series.questions for part in (question, *question.parts)}
        asked.discard("")
        found = {"open": (seconds, len(asked))}
        if series.questions:
            accept_all(root, series)
            found["accepted"] = timed(root, repeats)[0], len(asked)
    return found


def main(count: int = 15) -> None:
    measure(3, with_spike, repeats=1)  # the first call also imports libraries
    print(f"| Fault | Questions | Asked about | {count} walls | {10 * count} walls | Ratio |")
    print("|---|---|---|---|---|---|")
    for name, fault in FAULTS.items():
        few, many = measure(count, fault, repeats=5), measure(10 * count, fault, repeats=1)
        for state, (seconds, asked) in few.items():
            longer, more = many[state]
            cells = (name, state, f"{asked} and {more}", f"{seconds:.2f} s", f"{longer:.1f} s")
            print(f"| {' | '.join(cells)} | {longer / seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
